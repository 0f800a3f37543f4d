"""Turns a tour of stops over terrain into a route: its legs are bent to their best, and then given heights."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...compute.arrays import Floats, Records
from ...compute.budget import Budget
from ...mission_parts import Pose
from ...plan import Segment
from ..problem.problem import Problem, blocked_legs, no_route
from ..terrain.hills import Corridor, Hills
from ..terrain.profile import reach_at_end, repeating_profile, segments_along, straightened
from ..world.records import CEILING, FLOOR

# To save a change of slope, the height may be this share of the altitude off.
_TOLERANCE = 0.15


def _tolerance(problem: Problem) -> float:
    return _TOLERANCE * problem.mission.vehicle.altitude


def hill_leg(
    problem: Problem, hills: Hills, corridor: Corridor, ends: tuple[float, float]
) -> tuple[float, list[Segment]]:
    """Return the height at which it begins, and its segments."""
    heights = straightened(corridor, ends, hills.preferred(corridor.places), _tolerance(problem))
    return float(heights[0]), segments_along(corridor, heights, problem.radius)


def _stop_heights(problem: Problem, hills: Hills, tour: Records, legs: list[Corridor], initial: Corridor) -> Floats:
    """The search left them wherever the tour was shortest. Most can move together without lengthening it."""
    allowed, start = hills.serving_heights(problem.world, tour), initial.places.copy()
    if not math.isnan(start_z := float(problem.start["z"][0])):
        start[0, [FLOOR, CEILING]] = start_z
    low, high = reach_at_end(start)
    allowed[0] = max(allowed[0, 0], low), min(allowed[0, 1], high)
    # Rounding must not shut out the height that is known to work.
    allowed = np.column_stack([np.minimum(allowed[:, 0], tour["z"]), np.maximum(allowed[:, 1], tour["z"])])
    places = np.concatenate([leg.places[:-1] for leg in legs])
    rows = np.cumsum([0, *(len(leg.lengths) for leg in legs[:-1])]) % len(places)
    np.maximum.at(places[:, FLOOR], rows, allowed[:, 0])
    np.minimum.at(places[:, CEILING], rows, allowed[:, 1])
    return repeating_profile(places, hills.preferred(places))[rows]


def hill_route(
    problem: Problem, hills: Hills, tour: Records, names: list[str], budget: Budget
) -> tuple[float, list[Segment], list[Pose], list[list[Segment]]]:
    """Return the start's height, the initial manoeuvre, and each stop's pose and leg."""
    mission, legs = problem.mission, []
    for (a, source), (b, goal) in pairwise([*zip(names, tour, strict=True), (names[0], tour[0])]):
        budget.check_cancel()
        if (corridor := hills.corridor(source, goal)) is None:
            raise blocked_legs(problem, [tour]) or no_route(f"from target '{a}' to target '{b}'", mission, (a, b))
        legs.append(corridor)
    if (initial := hills.corridor(problem.start[0], tour[0])) is None:
        raise no_route("from the start to any target", mission, names[:1])
    heights = tour["z"]
    if sum(leg.lengths.sum() for leg in legs) >= 1:
        heights = _stop_heights(problem, hills, tour, legs, initial)
    start_z, first = hill_leg(problem, hills, initial, (float(problem.start["z"][0]), heights[0]))
    ends = zip(heights.tolist(), np.roll(heights, -1).tolist(), strict=True)
    segments = [hill_leg(problem, hills, leg, own)[1] for leg, own in zip(legs, ends, strict=True)]
    if not tour["radius"].any() and sum(leg.lengths.sum() for leg in legs) < 1:
        _, pieces = problem.lap(tour[0])
        if not pieces or pieces[0][1] != math.tau or (lap := hills.corridor(tour[0], tour[0], pieces[0][0])) is None:
            raise no_route(f"round target '{names[0]}'", mission, names[:1])
        segments[-1] += hill_leg(problem, hills, lap, (heights[0], heights[0]))[1]
    poses = [replace(problem.from_unit(*stop.item()[:3]), z=z) for stop, z in zip(tour, heights.tolist(), strict=True)]
    return start_z, first, poses, segments
