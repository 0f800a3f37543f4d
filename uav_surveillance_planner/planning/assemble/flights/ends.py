"""The two ends of a whole flight: the best take-off for its first visit, and the best landing after its last."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....compute.arrays import Floats, Record, Records
from ....compute.budget import Budget
from ....geometry.pose_batches import BATCH_SIZE
from ....values.flight_parts import AIRFIELD
from ....values.mission_parts import Pose
from ....values.plan import Plan, Segment, Visit, flight_in
from ...problem.costs import open_sky_matrix
from ...problem.problem import Problem
from ...space.airfields.choices import height_change_seconds
from ...space.airfields.ways import Way
from ...space.seams.records import BLOCKED
from .climbs import HeightChange

# Stretching a leg is slow, and one way is then about as good as another.
_MOST_STRETCHED = 3
_GOOD_ENOUGH_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class End:
    """One end of a flight.

    Attributes:
        way: its take-off or its landing.
        stop: where that meets the leg, in the kernels' units.
        seconds: how long the way and the leg take.
        segments: over flat ground, the leg. Over terrain that waits for the visit's final height.
    """

    way: Way
    stop: Record
    seconds: float
    segments: list[Segment]


def least_seconds(problem: Problem, visits: Records, *, is_landing: bool) -> tuple[Floats, Floats]:
    """Return bounds on an end's seconds, with a row for each visit and a column for each way.

    The first allows for any change of height over flat ground, and the second does not.
    """
    own = problem.landings if is_landing else problem.takeoffs
    costs = open_sky_matrix(problem, visits, own.stops) if is_landing else open_sky_matrix(problem, own.stops, visits).T
    onward = own.stops["x"] - visits["x"][:, None]
    drift = problem.kernel_data.air["ratio"] * (onward if is_landing else -onward)
    legs = (costs - drift) * problem.seconds
    ways = np.array([way.seconds for way in own.ways])
    least = height_change_seconds(problem.mission, own.ways[0], problem.level_metres)
    return np.maximum(legs, least) + ways, legs + ways


def _end_by(problem: Problem, way: Way, stop: Record, visit: Record, *, is_landing: bool) -> End | None:
    if problem.terrain_model:
        source, goal = (visit, stop) if is_landing else (stop, visit)
        cost = problem.leg(source, goal)[0]
        seconds = (cost - problem.kernel_data.air["ratio"] * (goal["x"] - source["x"])) * problem.seconds
        return End(way, stop, way.seconds + seconds, []) if cost < BLOCKED else None
    rise = problem.mission.vehicle.altitude - problem.mission.turn_height if way.slope else 0.0
    if is_landing and not rise:
        # With no descent to tell the direction by, the leg is simply the planner's own.
        change = HeightChange(problem, visit, stop, 0.0)
    else:
        change = HeightChange(problem, stop, visit, -rise if is_landing else rise)
    segments = change.segments()
    return None if segments is None else End(way, stop, way.seconds + change.seconds(segments), segments)


def best_end(problem: Problem, visit: Records, budget: Budget, *, is_landing: bool) -> End | None:
    """Return the quickest end at the visit in an array of one stop, or None if no leg joins it to any way."""
    own = problem.landings if is_landing else problem.takeoffs
    (bounds,), (unstretched,) = least_seconds(problem, visit, is_landing=is_landing)
    best = None
    stretched = 0
    # Of those that the change of height holds back alike, the longest needs the least stretching.
    for index in np.lexsort((-unstretched, bounds.round(6))).tolist()[: 4 * BATCH_SIZE]:
        budget.check_cancel()
        needs_stretching = bounds[index] > unstretched[index]
        if bounds[index] > (best.seconds if best else math.inf) - _GOOD_ENOUGH_SECONDS:
            break
        if best and needs_stretching and stretched >= _MOST_STRETCHED:
            continue
        stretched += int(needs_stretching)
        end = _end_by(problem, own.ways[index], own.stops[index], visit[0], is_landing=is_landing)
        if end and (best is None or end.seconds < best.seconds):
            best = end
    return best


def visit_at_start(pose: Pose) -> Visit:
    """Return the one visit of a flight that only goes home. It images nothing, and is where the way home begins."""
    return Visit(AIRFIELD, pose, None, [])


def with_return_height(part: Plan) -> Plan:
    """Return one flight with its `return_z` worked out afresh. Over flat ground it has none."""
    terrain = part.mission.terrain
    home = part.mission.landing_field
    if terrain is None or home is None:
        return part
    # Flat missions do not wait for the modules of terrain.
    from .return_height import return_height

    flight = replace(flight_in(part.route), return_z=return_height(part, home, terrain.min_height))
    return replace(part, routes=[replace(part.route, flight=flight)])
