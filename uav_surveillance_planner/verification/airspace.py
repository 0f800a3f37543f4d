"""Whether an arc or a line keeps its distance from every zone and the boundary, exactly."""

import math

import numpy as np
from numpy.typing import NDArray

from ..mission import CircleZone, Mission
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
    """The arc is nearest an edge at an end, abreast of the edge's end, or parallel to or crossing it."""
    centre, radius = piece.centre, 1 / abs(piece.curvature)
    normal = np.angle(spans) + math.pi / 2
    crossing = np.arccos(np.clip(np.real((starts - centre) * np.exp(-1j * normal)) / radius, -1, 1))
    abreast = np.angle([starts - centre, starts + spans - centre])
    bearings = np.array([*abreast, normal, normal + math.pi, normal + crossing, normal - crossing])
    turned = (bearings - np.angle(piece.start - centre)) * np.sign(piece.curvature) % math.tau
    points = np.where(turned * radius <= piece.length, centre + radius * np.exp(1j * bearings), piece.start)
    ends = [_to_segments(end, starts, spans) for end in (piece.start, piece.end)]
    return np.min([*_to_segments(points, starts, spans), *ends], axis=0)


class Airspace:
    def __init__(self, mission: Mission) -> None:
        self._clearance, self._has_boundary = mission.clearance, mission.boundary is not None
        self.has_barriers = mission.has_zones
        self._titles = [f"keep-out zone '{zone.name}'" for zone in mission.keep_out] + ["the boundary"]
        rings = [[(z.x, z.y)] if isinstance(z, CircleZone) else z.polygon for z in mission.keep_out]
        corners = [
            np.array([complex(*corner) for corner in ring], complex) for ring in (*rings, mission.boundary or ())
        ]
        self._starts = np.concatenate(corners)
        self._ends = np.concatenate([np.roll(ring, -1) for ring in corners])
        self._owners = np.repeat(np.arange(len(corners)), [len(ring) for ring in corners])
        radii = [zone.radius if isinstance(zone, CircleZone) else 0.0 for zone in mission.keep_out]
        self._radii = np.array([*radii, 0.0])[self._owners]

    def _holding(self, point: complex) -> NDArray[np.bool_]:
        """Tell which barriers have a point on their wrong side."""
        turns = np.angle((self._ends - point) * np.conj(self._starts - point))
        inside = np.abs(np.bincount(self._owners, turns, len(self._titles))) > math.pi
        inside[-1] = self._has_boundary and not inside[-1]
        return inside

    def violated_by(self, piece: Piece, slack: float) -> list[str]:
        """Name what a piece touches, enters, or passes more than `slack` too close to."""
        if not self.has_barriers:
            return []
        starts, spans = self._starts, self._ends - self._starts
        # No point of a piece is farther than half its length from its middle.
        gaps = _to_segments(piece.point(piece.length / 2), starts, spans) - self._radii
        near = gaps < piece.length / 2 + self._clearance + abs(slack) + 1
        is_arc = abs(piece.curvature) * piece.length**2 > 1e-4
        distances = (_arc_distances if is_arc else _line_distances)(piece, starts[near], spans[near])
        violated = self._holding(piece.start)
        violated[self._owners[near][distances - self._radii[near] < max(self._clearance - slack, 1e-6)]] = True
        return [self._titles[index] for index in np.flatnonzero(violated)]
