"""The paper's step 5: join legs and dwell loops into a plan, and have it verified."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...geometry.measures.clearance import clearance_warnings
from ...geometry.timing import lap_time, path_time
from ...mission import Mission
from ...mission_parts import Pose
from ...plan import Dwell, Plan, Route, Segment, Visit
from ...verification import verify_plan
from ..model.problem import Pieces, Problem, no_route
from ..space.seams.records import BLOCKED
from ..space.seams.stops import poses_of
from .other_zones import check_other_zones

# Kept back from a time limit for assembling and verifying the plan.
_CLOSING_SECONDS = 0.002
_CLOSING_SECONDS_A_TARGET = 1.2e-4
_CLOSING_SECONDS_A_GATE = 4e-6
_CLOSING_SECONDS_A_HILL_TARGET = 8e-3
# For the search's last step, which cannot be broken off.
_STEP_SECONDS_A_GATE = 4e-5


def closing_seconds(problem: Problem) -> float:
    mission = problem.mission
    each = _CLOSING_SECONDS_A_TARGET * (1 + bool(mission.wind.speed) + 4 * mission.has_zones)
    each += _CLOSING_SECONDS_A_GATE * len(problem.world.routes) + _CLOSING_SECONDS_A_HILL_TARGET * bool(mission.terrain)
    return _CLOSING_SECONDS + _STEP_SECONDS_A_GATE * len(problem.world.routes) + each * len(mission.targets)


def segments_of(problem: Problem, pieces: Pieces) -> list[Segment]:
    joined: Pieces = []
    for side, length in pieces:
        if joined and joined[-1][0] == side:
            joined[-1] = side, joined[-1][1] + length
        elif length > 1e-11:
            joined.append((side, length))
    return [Segment(side / problem.radius, length * problem.radius) for side, length in joined]


def _segments(problem: Problem, leg: tuple[float, Pieces], between: str, ends: Sequence[str]) -> list[Segment]:
    if leg[0] >= BLOCKED:
        raise no_route(between, problem.mission, ends)
    return segments_of(problem, leg[1])


def _flat_route(
    problem: Problem, tour: Records, names: list[str], budget: Budget
) -> tuple[float | None, list[Segment], list[Pose], list[list[Segment]]]:
    legs = []
    for source, goal in zip(tour, np.roll(tour, -1), strict=True):
        budget.check_cancel()
        legs.append(problem.leg(source, goal))
    if not tour["radius"].any() and sum(length for _, pieces in legs for _, length in pieces) < 1:
        cost, pieces = problem.lap(tour[0])
        legs[-1] = cost + legs[-1][0], legs[-1][1] + pieces
    ends = zip(names, names[1:] + names[:1], strict=True)
    segments = [
        _segments(problem, leg, f"from target '{a}' to target '{b}'", (a, b))
        for leg, (a, b) in zip(legs, ends, strict=True)
    ]
    initial = _segments(problem, problem.leg(problem.start[0], tour[0]), "from the start to any target", names[:1])
    return None, initial, [problem.from_unit(*pose[:3]) for pose in poses_of(tour)], segments


def route_of(problem: Problem, mission: Mission, tour: Records, budget: Budget) -> Route:
    """Return the route that flies to the tour's first stop and round. Bends become part of their legs."""
    is_visit = tour["target"] < len(problem.names)
    names = [problem.names[target] for target in tour["target"][is_visit][np.cumsum(is_visit) - 1]]
    if tour["dwell"].max() >= BLOCKED:
        name = names[tour["dwell"].argmax()]
        raise no_route(f"to target '{name}'", mission, [name])
    if problem.hills:
        from .hill_routes import hill_route

    start_z, initial, poses, legs = (
        hill_route(problem, problem.hills, tour, names, budget)
        if problem.hills
        else _flat_route(problem, tour, names, budget)
    )
    unit_lap, lap_cost = lap_time(mission, problem.radius), math.tau * problem.world.air["mean"]
    visits, tour_time = [], 0.0
    for first, last in pairwise([*np.flatnonzero(is_visit).tolist(), len(tour)]):
        budget.check_cancel()
        (radius, cost), dwell = tour[["radius", "dwell"]][first].item(), None
        if radius:
            dwell = Dwell(round(cost / (abs(radius) * lap_cost)), 1 / (radius * problem.radius))
            tour_time += dwell.loops * abs(radius) * unit_lap
        visits.append(Visit(names[first], poses[first], dwell, [each for leg in legs[first:last] for each in leg]))
        tour_time += path_time(mission, visits[-1].pose.yaw, visits[-1].leg)
    return Route(path_time(mission, mission.start.yaw, initial), tour_time, initial, visits, start_z=start_z)


def verified(plan: Plan, budget: Budget) -> Plan:
    check_other_zones(plan)
    budget.wait_for(lambda: verify_plan(plan))
    return replace(plan, warnings=[*plan.warnings, *clearance_warnings(plan)])
