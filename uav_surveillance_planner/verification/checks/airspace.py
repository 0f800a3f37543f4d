"""Whether an arc or a line keeps its distance from every zone and the boundary, exactly."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...faults import Fault, Subject
from ...faults.phrases import phrase
from ...values.mission import Mission
from ...values.mission_parts import CircleZone, Point, Zone
from .shapes import Piece

Points = NDArray[np.complex128]


def _to_segments(points: Points | complex, starts: Points | complex, spans: Points | complex) -> NDArray[np.float64]:
    along = np.real((points - starts) * np.conj(spans)) / np.maximum(np.abs(spans) ** 2, 1e-30)
    return np.abs(points - starts - np.clip(along, 0, 1) * spans)


def _line_distances(piece: Piece, starts: Points, spans: Points) -> NDArray[np.float64]:
    chord = piece.end - piece.start
    # Where the edge's own line meets this one; if they are parallel, any point will do.
    slant = np.imag(chord * np.conj(spans))
    meeting = np.clip(np.imag((starts - piece.start) * np.conj(spans)) / np.where(slant == 0, 1, slant), 0, 1)
    own = [_to_segments(point, starts, spans) for point in (piece.start, piece.end, piece.start + meeting * chord)]
    return np.min([*own, *(_to_segments(end, piece.start, chord) for end in (starts, starts + spans))], axis=0)


def _arc_distances(piece: Piece, starts: Points, spans: Points) -> NDArray[np.float64]:
    """Return the distance from an arc to each edge.

    The arc is nearest an edge at an end, abreast of the edge's end, or parallel to or crossing it.
    """
    centre = piece.centre
    radius = 1 / abs(piece.curvature)
    normal = np.angle(spans) + math.pi / 2
    crossing = np.arccos(np.clip(np.real((starts - centre) * np.exp(-1j * normal)) / radius, -1, 1))
    abreast = np.angle([starts - centre, starts + spans - centre])
    bearings = np.array([*abreast, normal, normal + math.pi, normal + crossing, normal - crossing])
    turned = (bearings - np.angle(piece.start - centre)) * np.sign(piece.curvature) % math.tau
    points = np.where(turned * radius <= piece.length, centre + radius * np.exp(1j * bearings), piece.start)
    ends = [_to_segments(end, starts, spans) for end in (piece.start, piece.end)]
    return np.min([*_to_segments(points, starts, spans), *ends], axis=0)


def _ring(zone: Zone) -> Sequence[Point]:
    return [(zone.x, zone.y)] if isinstance(zone, CircleZone) else zone.polygon


def _radius(zone: Zone) -> float:
    return zone.radius if isinstance(zone, CircleZone) else 0.0


def _title(zone: Zone) -> Fault:
    return phrase("keep-out zone '{name}'", subjects=[Subject("zone", zone.name)], name=zone.name)


class Barriers:
    """The edges of some zones and a boundary, as arrays."""

    def __init__(self, zones: Sequence[Zone], boundary: Sequence[Point] | None, clearance: float) -> None:
        self._clearance = clearance
        self._has_boundary = boundary is not None
        self._zones = zones
        corners = [
            np.array([complex(*corner) for corner in ring], complex) for ring in (*map(_ring, zones), boundary or ())
        ]
        self._starts = np.concatenate(corners)
        self._ends = np.concatenate([np.roll(ring, -1) for ring in corners])
        self._owners = np.repeat(np.arange(len(corners)), [len(ring) for ring in corners])
        self._radii = np.array([*map(_radius, zones), 0.0])[self._owners]

    def _holding(self, point: complex) -> NDArray[np.bool_]:
        """Tell which barriers have a point on their wrong side."""
        turns = np.angle((self._ends - point) * np.conj(self._starts - point))
        inside = np.abs(np.bincount(self._owners, turns, len(self._zones) + 1)) > math.pi
        inside[-1] = self._has_boundary and not inside[-1]
        return inside

    def violated_by(self, piece: Piece, slack: float) -> list[Fault]:
        if not len(self._starts):
            return []
        starts = self._starts
        spans = self._ends - self._starts
        # No point of a piece is farther than half its length from its middle.
        gaps = _to_segments(piece.point(piece.length / 2), starts, spans) - self._radii
        near = gaps < piece.length / 2 + self._clearance + abs(slack) + 1
        is_arc = abs(piece.curvature) * piece.length**2 > 1e-4
        distances = (_arc_distances if is_arc else _line_distances)(piece, starts[near], spans[near])
        violated = self._holding(piece.start)
        violated[self._owners[near][distances - self._radii[near] < max(self._clearance - slack, 1e-6)]] = True
        titles = [_title(self._zones[index]) for index in np.flatnonzero(violated[:-1]).tolist()]
        if violated[-1]:
            titles.append(phrase("the boundary", subjects=[Subject("boundary")]))
        return titles


class Airspace:
    """A mission's zones and boundary, to test pieces of track against."""

    def __init__(self, mission: Mission) -> None:
        self.has_barriers = mission.has_zones or bool(mission.other_zones)
        self._planned = Barriers(mission.keep_out, mission.boundary, mission.clearance)
        self._others = mission.other_zones
        self._clearance = mission.clearance
        # There can be thousands of others, so each is first seen as a circle round its first corner.
        self._centres = np.array([complex(*_ring(zone)[0]) for zone in self._others], complex)
        self._sizes = np.array([_radius(z) + max(math.dist(_ring(z)[0], c) for c in _ring(z)) for z in self._others])

    def other_zones_met(self, piece: Piece, slack: float) -> list[Zone]:
        if not self._others:
            return []
        gaps = np.abs(self._centres - piece.point(piece.length / 2)) - self._sizes - piece.length / 2
        near = (self._others[index] for index in np.flatnonzero(gaps < self._clearance + abs(slack) + 1).tolist())
        return [zone for zone in near if Barriers([zone], None, self._clearance).violated_by(piece, slack)]

    def violated_by(self, piece: Piece, slack: float) -> list[Fault]:
        """Name what a piece touches, enters, or passes more than `slack` too close to."""
        others = [_title(zone) for zone in self.other_zones_met(piece, slack)]
        return self._planned.violated_by(piece, slack) + others
