"""The paper's step 5: join legs and dwell loops into a plan, and have it verified."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...compute.arrays import Record, Records
from ...compute.budget import Budget
from ...geometry.measures.clearance import clearance_warnings
from ...geometry.measures.runway_wind import runway_wind_warnings
from ...geometry.measures.scans import slow_camera_warnings
from ...geometry.timing import lap_time, path_time
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import Dwell, Plan, Route, Segment, Visit
from ...verification import verify_plan
from ..problem.problem import Pieces, Problem, no_route
from ..space.airfields.go_arounds import blind_landing_warnings
from ..space.seams.records import BLOCKED
from ..space.seams.stops import poses_of
from .other_zones import check_other_zones

# Kept back from a time limit for assembling and verifying the plan.
_CLOSING_SECONDS = 0.002
_CLOSING_SECONDS_A_TARGET = 1.2e-4
_CLOSING_SECONDS_A_GATE = 4e-6
_CLOSING_SECONDS_A_CAMERA_TARGET = 8e-4
_CLOSING_SECONDS_A_TERRAIN_TARGET = 8e-3
# For the search's last step, which cannot be broken off.
_STEP_SECONDS_A_GATE = 4e-5


def closing_seconds(problem: Problem) -> float:
    """Return about how long it takes to assemble and verify a plan."""
    mission = problem.mission
    gates = len(problem.kernel_data.routes)
    each = _CLOSING_SECONDS_A_TARGET + _CLOSING_SECONDS_A_GATE * gates
    if mission.wind.speed:
        each += _CLOSING_SECONDS_A_TARGET
    if problem.has_camera:
        each += _CLOSING_SECONDS_A_CAMERA_TARGET
    if mission.has_zones:
        each += 4 * _CLOSING_SECONDS_A_TARGET
    if mission.terrain:
        each += _CLOSING_SECONDS_A_TERRAIN_TARGET
    return _CLOSING_SECONDS + _STEP_SECONDS_A_GATE * gates + each * len(mission.targets)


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


def flat_legs(problem: Problem, tour: Records, names: list[str], count: int, budget: Budget) -> list[list[Segment]]:
    """Return the segments of a tour's first `count` legs. A closed tour that would be a point gets a circle."""
    legs = []
    for source, goal in zip(problem.exits_of(tour)[:count], np.roll(tour, -1), strict=False):
        budget.check_cancel()
        legs.append(problem.leg(source, goal))
    has_track = tour["radius"].any() or tour["scan"].any()
    is_point = not has_track and sum(length for _, pieces in legs for _, length in pieces) < 1
    if is_point and count == len(tour):
        cost, pieces = problem.lap(tour[0])
        legs[-1] = cost + legs[-1][0], legs[-1][1] + pieces
    ends = zip(names, names[1:] + names[:1], strict=True)
    return [
        _segments(problem, leg, f"from target '{a}' to target '{b}'", (a, b))
        for leg, (a, b) in zip(legs, ends, strict=False)
    ]


def _flat_route(
    problem: Problem, tour: Records, names: list[str], budget: Budget
) -> tuple[float | None, list[Segment], list[Pose], list[list[Segment]]]:
    segments = flat_legs(problem, tour, names, len(tour), budget)
    initial = _segments(problem, problem.leg(problem.start[0], tour[0]), "from the start to any target", names[:1])
    return None, initial, [problem.from_unit(*pose[:3]) for pose in poses_of(tour)], segments


def _dwell_of(problem: Problem, stop: Record) -> Dwell | None:
    radius = float(stop["radius"])
    if not radius:
        return None
    lap_cost = math.tau * problem.kernel_data.air["mean"]
    loops = round(float(stop["dwell"]) / (abs(radius) * lap_cost))
    return Dwell(loops, 1 / (radius * problem.radius))


def check_dwells(problem: Problem, tour: Records) -> None:
    if tour["dwell"].max() >= BLOCKED:
        name = problem.names_along(tour)[tour["dwell"].argmax()]
        raise no_route(f"to target '{name}'", problem.mission, [name])


def visits_of(problem: Problem, tour: Records, poses: list[Pose], legs: list[list[Segment]]) -> list[Visit]:
    """Return a tour's visits, given each stop's pose and leg. Bends become part of their legs."""
    names = problem.names_along(tour)
    visit_stops = np.flatnonzero(tour["target"] < len(problem.names)).tolist()
    visits = []
    for first, last in pairwise([*visit_stops, len(tour)]):
        leg = [segment for part in legs[first:last] for segment in part]
        if placed := problem.scan_at(tour[first]):
            visits.append(replace(placed.visit, leg=leg))
        else:
            visits.append(Visit(names[first], poses[first], _dwell_of(problem, tour[first]), leg))
    return visits


def route_of(problem: Problem, mission: Mission, tour: Records, budget: Budget) -> Route:
    """Return the route that flies to the tour's first stop and round."""
    check_dwells(problem, tour)
    names = problem.names_along(tour)
    start_z: float | None
    if problem.terrain_model:
        from .terrain_routes import terrain_route

        start_z, initial, poses, legs = terrain_route(problem, problem.terrain_model, tour, names, budget)
    else:
        start_z, initial, poses, legs = _flat_route(problem, tour, names, budget)
    unit_lap = lap_time(mission, problem.radius)
    visits = visits_of(problem, tour, poses, legs)
    tour_time = 0.0
    for visit, radius in zip(visits, tour["radius"][tour["target"] < len(problem.names)].tolist(), strict=True):
        budget.check_cancel()
        if visit.dwell:
            tour_time += visit.dwell.loops * abs(radius) * unit_lap
        tour_time += path_time(mission, visit.pose.yaw, [*visit.scan.track, *visit.leg] if visit.scan else visit.leg)
    return Route(path_time(mission, mission.start.yaw, initial), tour_time, initial, visits, start_z=start_z)


def with_any_gaps(plan: Plan) -> Plan:
    if not any(target.extent and target.extent.allow_gaps for target in plan.mission.targets):
        return plan
    from ...geometry.scans.gaps import with_gaps

    return with_gaps(plan)


def with_flight_warnings(plan: Plan) -> Plan:
    """Return a valid plan with a warning of each thing that may still go wrong when it is flown."""
    warnings = [*clearance_warnings(plan), *runway_wind_warnings(plan), *blind_landing_warnings(plan)]
    warnings += slow_camera_warnings(plan)
    return replace(plan, warnings=[*plan.warnings, *warnings])


def verified(plan: Plan, budget: Budget) -> Plan:
    check_other_zones(plan)
    plan = budget.wait_for(lambda: with_any_gaps(plan))
    budget.wait_for(lambda: verify_plan(plan))
    return with_flight_warnings(plan)
