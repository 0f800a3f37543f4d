"""Proofs that zones leave no route, and for each target, places that they leave usable."""

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Change, Fault, Figure, Remedy, Subject
from ....faults.fault import changed
from ....faults.phrases import phrase
from ....geometry.airspace import Barrier, barriers
from ....geometry.geodesy import LocalFrame
from ....geometry.regions import Region
from ....geometry.timing import ground_radius
from ....values.errors import InfeasibleError, Move
from ....values.mission import Mission
from ....values.mission_parts import Point, Target
from ...refusing.advice import advised, guessed

_OUTLINE_POINTS = 181
_TURN_ROOM_RADII = 2.5


def _names(found: Iterable[Barrier]) -> str:
    titles = [barrier.title for barrier in found]
    return " and ".join(titles[:4]) + (f" and {len(titles) - 4} more" if len(titles) > 4 else "")


def _misplaced_refusal(
    mission: Mission, found: Sequence[Barrier], place: Point, what: str, cause: Fault
) -> InfeasibleError:
    """Return the refusal for a start or a base that is in a zone.

    Advise the nearest place that has room to turn on any heading, in the open ground that most targets are in.
    """
    parts = _divide_ground(tuple(found), mission.clearance).parts
    targets = shapely.points([(target.x, target.y) for target in mission.targets])
    home = min(parts, key=lambda part: float(shapely.distance(part, targets).sum()), default=None)
    if home is None or (roomy := home.buffer(-_TURN_ROOM_RADII * ground_radius(mission), 4)).is_empty:
        return InfeasibleError(cause)
    x, y = shapely.get_coordinates(shapely.shortest_line(roomy, shapely.Point(place)))[0].round().tolist()
    advice = f"x: {x:.0f}, y: {y:.0f}"
    if mission.origin:
        lat, lon = LocalFrame(mission.origin).place(x, y)
        advice = f"lat: {lat:.6f}, lon: {lon:.6f}"
    remedy = Remedy([Change((what,), {"x": x, "y": y})])
    fault = changed(advised(cause, "move it"), typed=", such as to {place}", place=advice, remedies=[remedy])
    error = InfeasibleError(fault)
    error.move = Move(what, {"x": x, "y": y})
    return error


def room_at(mission: Mission, found: Sequence[Barrier], place: Point, what: str) -> float:
    """Return how far the "start" or the "base" is beyond the clearance, or raise if it is not."""
    point = shapely.Point(place)
    nearest = min(found, key=lambda barrier: barrier.gap(point))
    gap = nearest.gap(point)
    if gap > 1e-3 and gap >= mission.clearance:
        return gap - mission.clearance
    position = phrase("{side} {zone}", side="outside" if nearest.is_boundary else "inside", zone=nearest.title)
    if gap > 1e-3:
        position = phrase(
            "{gap:.1f} from {zone}, inside the {key.clearance} of {clearance}",
            gap=Figure(gap, "m"),
            zone=nearest.title,
            clearance=Figure(mission.clearance, "m", "clearance"),
        )
    cause = Fault(
        "station_in_zone",
        "the {station} is {position}",
        subjects=[Subject(what), nearest.subject],
        path=(what,),
        station=what,
        position=position,
    )
    raise _misplaced_refusal(mission, found, place, what, cause)


class _Ground(NamedTuple):
    """The ground that each barrier bars, the ground that is left free, and the free ground's connected parts."""

    barred: list[shapely.Geometry]
    free: shapely.Geometry
    parts: list[shapely.Geometry]


@functools.lru_cache(4)
def _divide_ground(found: tuple[Barrier, ...], clearance: float) -> _Ground:
    world = shapely.box(-1e9, -1e9, 1e9, 1e9)
    barred = [barrier.barred(clearance, world) for barrier in found]
    free = world.difference(shapely.union_all(barred))
    return _Ground(barred, free, list(shapely.get_parts(free)))


class FreeSpace:
    """The ground that the zones leave free.

    Free ground is never underestimated here, so finding none proves that there is none. The start must be free.
    """

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self._barriers = barriers(mission)
        self._barred, self._free, parts = _divide_ground(tuple(self._barriers), mission.clearance)
        self._reachable = self._free
        if len(parts) > 1:
            self._reachable = min(parts, key=shapely.Point(mission.start.x, mission.start.y).distance)

    def _refusal(self, target: Target, how: str, shape: shapely.Geometry) -> InfeasibleError:
        """Return the refusal for a target that is cut off by the barriers which touch a shape."""
        walls = list(itertools.compress(self._barriers, shapely.dwithin(self._barred, shape, 0.01)))
        fault = Fault(
            "target_barred",
            "no route exists to target '{name}': {how} by {zones}",
            subjects=[barrier.subject for barrier in walls],
            name=target.name,
            how=how,
            zones=_names(walls),
        )
        return guessed(InfeasibleError(fault), [target.name])

    def _orbit_radii(self, target: Target, region: Region) -> list[float]:
        """Return a radius in each band that no barrier crosses."""
        near = itertools.compress(
            self._barriers,
            shapely.dwithin(self._barred, shapely.Point(target.x, target.y), 2 * region.far + self._mission.clearance),
        )
        bands = sorted(barrier.barred_radii((target.x, target.y), self._mission.clearance) for barrier in near)
        radii = []
        low = max(region.near, ground_radius(self._mission))
        for nearest, farthest in [*bands, (math.inf, math.inf)]:
            if low <= min(nearest, region.far) + 1e-6:
                radii.append((low + min(nearest, region.far)) / 2)
            low = max(low, farthest)
        return radii

    def places_for(self, target: Target, region: Region) -> Floats | None:
        """Return rows of x, y and radius that should be clear, or None if the whole region is. Raise if no place is."""
        outer, *holes = region.outlines(_OUTLINE_POINTS)
        sagitta = region.far * (1 - math.cos(math.pi / (_OUTLINE_POINTS - 1))) + 0.01
        area = shapely.make_valid(shapely.Polygon(outer, holes)).buffer(sagitta)
        reachable = shapely.make_valid(shapely.clip_by_rect(self._reachable, *area.envelope.buffer(2.0, 1).bounds))
        if reachable.contains(area.buffer(1.0)):
            return None
        if not reachable.intersects(area) and not self._free.intersects(area):
            raise self._refusal(target, "its whole visibility region is barred", area)
        if not reachable.intersects(area):
            pocket = min(shapely.get_parts(self._free), key=area.distance)
            smaller = min(pocket, self._reachable, key=shapely.area)
            raise self._refusal(target, "it is sealed off from the start", smaller)
        orbits = []
        if target.dwells:
            orbits = [(target.x, target.y, radius) for radius in self._orbit_radii(target, region)]
        if target.dwells and target.view == "full":
            if not orbits:
                raise self._refusal(target, "every orbit in its tilt range is barred", area)
            return np.array(orbits)
        radius = ground_radius(self._mission) if target.dwells else 0.0
        room = reachable.intersection(area).buffer(-radius, 4)
        centres = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(room)))
        return np.array([*((x, y, radius) for x, y in centres), *orbits]).reshape(-1, 3)
