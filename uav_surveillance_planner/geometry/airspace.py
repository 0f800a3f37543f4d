"""Zones and the boundary as shapes, in metres."""

import itertools
import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ..compute.arrays import Floats
from ..faults import Fault, Subject
from ..values import limits
from ..values import validation as check
from ..values.errors import InfeasibleError
from ..values.mission import Mission
from ..values.mission_parts import CircleZone, Point, Zone, checked_ring
from .regions import circle_outline

_MOST_GROWN_CORNERS = 500


@dataclass(frozen=True)
class Barrier:
    """A polygon, or a point grown by `radius`. The boundary bars its outside, and a zone its inside."""

    title: str
    shape: shapely.Geometry
    radius: float = 0.0
    is_boundary: bool = False
    zone_name: str = ""

    @property
    def subject(self) -> Subject:
        return Subject("boundary") if self.is_boundary else Subject("zone", self.zone_name)

    def corners(self, tolerance: float = 0.0) -> Floats:
        """List them with barred ground on the left. A tolerance gives fewer, which bar no less."""
        shape = self.shape
        if isinstance(shape, shapely.Point):
            return shapely.get_coordinates(shape)
        if tolerance and len(shape.exterior.coords) > 7:
            # Simplified first, since growing a ragged outline can take seconds.
            grown = shape.simplify(tolerance).buffer(-tolerance if self.is_boundary else tolerance, join_style="mitre")
            if isinstance(grown, shapely.Polygon) and not grown.is_empty:
                shape = grown
        return np.array(orient(shape, -1 if self.is_boundary else 1).exterior.coords)[:-1]

    def gap(self, other: shapely.Geometry) -> float:
        """Return a shape's distance from barred ground: 0 or less if it enters."""
        if self.is_boundary:
            return float(self.shape.exterior.distance(other)) if self.shape.contains(other) else 0.0
        return float(self.shape.distance(other)) - self.radius

    def barred(self, clearance: float, world: shapely.Geometry) -> shapely.Geometry:
        """Return the barred part of `world`. Curves are cut by chords, so it errs on the small side."""
        shape = self.shape
        tolerance = 0.0
        # Growing a long, ragged outline can take seconds. What simplifying may add is taken off again.
        while shapely.count_coordinates(shape) > _MOST_GROWN_CORNERS:
            tolerance = 2 * tolerance or 0.25
            shape = self.shape.simplify(tolerance)
        chords = 64 if shapely.count_coordinates(shape) < 12 else 8
        if self.is_boundary:
            return world.difference(shape.buffer(tolerance * 1.01 - clearance, chords))
        return shape.buffer(self.radius + clearance - tolerance * 1.01, chords)

    def barred_radii(self, centre: Point, clearance: float) -> tuple[float, float]:
        """Return the radii between which a circle about a point is barred."""
        nearest = self.gap(shapely.Point(centre)) - clearance
        farthest = float(np.hypot(*(shapely.get_coordinates(self.shape) - centre).T).max()) + self.radius + clearance
        return nearest, math.inf if self.is_boundary else farthest

    def outline(self) -> Floats:
        """Return a closed ring for drawing."""
        corners = self.corners()
        if self.radius:
            return circle_outline(corners[0, 0], corners[0, 1], self.radius, 73)
        return np.vstack([corners, corners[:1]])


def barrier_of(zone: Zone) -> Barrier:
    if isinstance(zone, CircleZone):
        return Barrier(f"keep-out zone '{zone.name}'", shapely.Point(zone.x, zone.y), zone.radius, zone_name=zone.name)
    return Barrier(f"keep-out zone '{zone.name}'", shapely.Polygon(zone.polygon), zone_name=zone.name)


def barriers(mission: Mission) -> list[Barrier]:
    found = [barrier_of(zone) for zone in mission.keep_out]
    if mission.boundary:
        found.append(Barrier("the boundary", shapely.Polygon(mission.boundary), is_boundary=True))
    return found


def other_zone_gaps(mission: Mission, place: shapely.Geometry) -> Floats:
    """Return how far each of the other zones, with its clearance, is from a shape."""
    found = [barrier_of(zone) for zone in mission.other_zones]
    gaps = shapely.distance(place, [each.shape for each in found]) - np.array([each.radius for each in found])
    return np.asarray(gaps - mission.clearance)


def with_zones_near(mission: Mission, place: shapely.Geometry, reach: float) -> Mission:
    """Move the other zones that are within reach of a shape to `keep_out`, nearest first, as far as they fit."""
    if not mission.other_zones:
        return mission
    gaps = other_zone_gaps(mission, place)
    kept = list(mission.keep_out)
    moved = set()
    corners = len(mission.boundary or ()) + sum(len(getattr(zone, "polygon", ())) for zone in kept)
    count = min((gaps <= reach).sum(), limits.ZONES - len(kept))
    for index in np.argsort(gaps, kind="stable")[:count].tolist():
        corners += len(getattr(mission.other_zones[index], "polygon", ()))
        if corners <= limits.ZONE_CORNERS:
            kept.append(mission.other_zones[index])
            moved.add(index)
    others = [zone for index, zone in enumerate(mission.other_zones) if index not in moved]
    return replace(mission, keep_out=kept, other_zones=others)


def _shared_boundary(mission: Mission, other: Sequence[Point] | None) -> Sequence[Point] | None:
    """Return the outline of the ground inside both boundaries; of several pieces, the one nearest the start."""
    if not mission.boundary or not other or tuple(other) == mission.boundary:
        return mission.boundary or other
    shared = shapely.Polygon(mission.boundary).intersection(shapely.Polygon(checked_ring("boundary", other)))
    pieces = [piece for piece in shapely.get_parts(shared) if piece.area]
    if not pieces:
        raise InfeasibleError(
            Fault(
                "boundaries_apart",
                "the mission's boundary and the airspace's have no ground in common; move one of them",
                subjects=[Subject("boundary")],
                path=("boundary",),
            )
        )
    nearest = min(pieces, key=shapely.Point(mission.start.x, mission.start.y).distance)
    corners: list[Point] = shapely.get_coordinates(nearest.exterior).tolist()
    return corners


def _new_zones(mission: Mission, zones: Sequence[Zone], own: Container[Zone]) -> list[Zone]:
    """Return those that are not among its `own`, each with a name that the mission does not use."""
    taken = {each.name for each in (*mission.keep_out, *mission.other_zones)}
    taken.update(limit.name for limit in mission.height_limits)
    added = []
    for zone in zones:
        if zone not in own:
            numbered = (f"{zone.name[: limits.NAME_CHARACTERS - 10]} ({number})" for number in itertools.count(2))
            name = next(each for each in itertools.chain([zone.name], numbered) if each not in taken)
            taken.add(name)
            added.append(replace(zone, name=name))
    return added


def with_other_zones(mission: Mission, zones: Sequence[Zone]) -> Mission:
    """Return a mission whose track is also checked against these."""
    added = _new_zones(mission, zones, {*mission.keep_out, *mission.other_zones})
    return replace(mission, other_zones=[*mission.other_zones, *added])


def with_more_airspace(
    mission: Mission, keep_out: Sequence[Zone], boundary: Sequence[Point] | None, clearance: float
) -> Mission:
    """Return a mission that keeps to its own zones and boundary and to these, by the larger clearance."""
    added = _new_zones(mission, keep_out, set(mission.keep_out))
    joined = replace(
        mission,
        boundary=_shared_boundary(mission, boundary),
        clearance=max(mission.clearance, check.number("clearance", clearance, 0, 1e5)),
        other_zones=added,
    )
    # What does not fit among the planned zones is still checked against the track.
    joined = with_zones_near(joined, shapely.multipoints(mission.anchors), math.inf)
    planned = {zone.name for zone in joined.keep_out}
    in_order = [zone for zone in (*mission.keep_out, *added) if zone.name in planned]
    return replace(joined, keep_out=in_order, other_zones=[*joined.other_zones, *mission.other_zones])
