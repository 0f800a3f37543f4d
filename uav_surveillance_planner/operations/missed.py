"""What some reviewed flights have left to image, as a mission."""

import math
from collections.abc import Sequence
from dataclasses import replace

import shapely

from ..geometry.geodesy import LocalFrame, frame_of
from ..planning.replan.changes import is_same_work
from ..planning.solve import as_planned
from ..review.outcome import FlightReview
from ..review.routes.verdicts import unimaged_targets
from ..values.flight_state import FlownSoFar
from ..values.mission import Mission
from ..values.mission_parts import Target, extent_in
from ..values.plan import Plan
from .resuming import from_where_they_are

_GAP_EDGE_METRES = 0.01


def _in_order(shapes: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """Order pieces roughly from the west, to number them. The slant keeps those in one row or column from tying."""
    return sorted(shapes, key=lambda shape: shape.centroid.x + shape.centroid.y / math.pi)


def _gaps_as_targets(target: Target, flights: Sequence[FlightReview]) -> list[Target]:
    """Return what some flights have left missed or thin in their own shares of a line or an area."""
    from ..geometry.scans.shapes import parts_of, plain_targets

    gaps = [
        shape for flight in flights for own in flight.targets if own.name == target.name for shape in own.left_shapes
    ]
    if gaps and not extent_in(target).is_bare_line:
        gaps = parts_of(shapely.union_all(gaps), extent_in(target))
    return plain_targets(target, _in_order(gaps))


def _uncovered(target: Target, flown: Plan, flights: Sequence[FlightReview]) -> list[Target]:
    """Return what is left of a line or an area after some flights: what is missed or thin, or was not theirs."""
    from ..geometry.scans.gaps import parts_left
    from ..geometry.scans.shapes import ground_of_shapes, parts_of, plain_targets, shapes_of

    extent = extent_in(target)
    earlier = next((each for each in flown.mission.targets if each.name == target.name), None)
    if earlier is None or not is_same_work(target, earlier):
        return [target]
    if target.name in flown.imaged:
        return []
    # An earlier replan has left out what had been imaged by then.
    left = shapes_of(earlier)
    for flight in flights:
        for own in (each for each in flight.targets if each.name == target.name):
            gaps = ground_of_shapes(list(own.left_shapes)).buffer(_GAP_EDGE_METRES, join_style="mitre")
            left = parts_left(left, target, flight.plan.route.visits, gaps)
    if left and not extent.is_bare_line:
        left = parts_of(shapely.union_all(left), extent)
    return plain_targets(target, _in_order(left))


def mission_of_missed(plan: Plan, flights: Sequence[FlightReview]) -> Mission | None:
    """Return the plan's mission with only the targets that these flights did not image; None if there are none."""
    missed = {target.name for flight in flights for target in flight.targets if target.fault}
    targets = []
    for target in plan.mission.targets:
        if target.extent:
            targets += _gaps_as_targets(target, flights)
        elif target.name in missed:
            targets.append(target)
    return from_where_they_are(replace(plan.mission, targets=targets), flights) if targets else None


def imaged_in(plan: Plan, flights: Sequence[FlightReview]) -> list[str]:
    """Return the targets that some flights have imaged, after any that were imaged before their plan began."""
    unimaged = unimaged_targets(plan, flights)
    judged = [target.name for flight in flights for target in flight.targets]
    return [*plan.imaged, *(name for name in judged if name not in unimaged)]


def without_imaged(mission: Mission, flown: Plan, flights: Sequence[FlightReview]) -> Mission | None:
    """Return what is left of a mission; None if nothing is. A target that has changed since the flight is left in."""
    mission = as_planned(mission, FlownSoFar(flown))
    imaged = imaged_in(flown, flights)
    frames = frame_of(flown), LocalFrame(mission.origin or frame_of(flown).origin)
    earlier = {target.name: target for target in flown.mission.targets if target.name in imaged}

    def is_imaged(target: Target) -> bool:
        old = earlier.get(target.name)
        if old is None or old.extent:
            return False
        is_in_place = math.dist(frames[1].to_local(*frames[0].place(old.x, old.y)), (target.x, target.y)) < 1.0
        angles = [[*each.tilt, *(each.azimuth or (0, 0))] for each in (old, target)]
        has_view = all(abs(math.remainder(a - b, math.tau)) < 0.01 for a, b in zip(*angles, strict=True))
        keys = ("view", "loops", "dwell_time", "height", "max_range", "resolution", "min_share")
        return is_in_place and has_view and all(getattr(old, key) == getattr(target, key) for key in keys)

    targets = []
    for target in mission.targets:
        if target.extent:
            is_in_place = math.hypot(*frames[1].to_local(*frames[0].place(0.0, 0.0))) < 1.0
            targets += _uncovered(target, flown, flights) if is_in_place else [target]
        elif not is_imaged(target):
            targets.append(target)
    return replace(mission, targets=targets) if targets else None


def left_to_fly(plan: Plan, flights: Sequence[FlightReview], *, is_whole_plan: bool = True) -> Mission | None:
    """Return a mission for what some flights missed, from where they left the aircraft; None if nothing is left.

    If they stand for the whole plan, it also holds the targets of the routes that none of them flew.
    """
    flown = [flight.plan.route for flight in flights]
    if not is_whole_plan or all(route in flown for route in plan.routes):
        return mission_of_missed(plan, flights)
    left = without_imaged(plan.mission, plan, flights)
    return left and from_where_they_are(left, flights)
