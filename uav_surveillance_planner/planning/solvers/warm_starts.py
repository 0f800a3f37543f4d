"""An earlier plan's routes, as first tours for a search."""

from dataclasses import replace

import numpy as np

from ...compute.arrays import Records
from ...values.plan import Plan, Route
from ..problem.first_stops import airfield_stop
from ..problem.pose_projection import stops_of
from ..problem.problem import Problem
from ..problem.vehicle_problems import RoutingTask
from ..problem.viewpoints import can_fly_on
from ..space.seams.stops import STOP


def _routes_for(task: RoutingTask, plan: Plan) -> list[Route | None]:
    """Return an earlier route for each of the task's: the aircraft's own, or else one that no other has."""
    spare = list(plan.routes)
    routes: list[Route | None] = []
    for vehicle_problem in task.vehicle_problems:
        own = next((route for route in spare if route.aircraft == vehicle_problem.aircraft), None)
        routes.append(own)
        if own:
            spare.remove(own)
    return [route or (spare.pop(0) if spare else None) for route in routes]


def _without_dead_ends(problem: Problem, stops: Records) -> Records:
    """Leave out the stops at viewpoints whose earlier heading now faces a zone. The search puts them in afresh."""
    held = {index for index, target in enumerate(problem.targets) if target.viewpoint}
    is_usable = [stop["target"] not in held or can_fly_on(problem, stop) for stop in stops]
    return stops[np.array(is_usable, bool)]


def _stops_of(problem: Problem, route: Route) -> Records:
    stops = _without_dead_ends(problem, stops_of(problem, route))
    if not problem.kernel_data.airfields["is_present"]:
        return stops
    return np.append(airfield_stop(problem), stops[stops["target"] != problem.base_index])


def warm_starts_from(task: RoutingTask, plan: Plan | None) -> list[list[Records]]:
    """Return the warm starts that a plan gives, each with a tour for every route.

    A lone route gets one from each of the plan's routes.
    """
    if plan is None:
        return []
    if task.is_plain_tour and task.mission.has_scans and len(plan.routes) > 1:
        # Each route has only a share of the scans.
        visits = [visit for route in plan.routes for visit in route.visits]
        return [[_stops_of(task.vehicle_problems[0].problem, replace(plan.routes[0], visits=visits))]]
    if task.is_plain_tour:
        return [[_stops_of(task.vehicle_problems[0].problem, route)] for route in plan.routes]
    tours = []
    taken: list[int] = []
    for vehicle_problem, route in zip(task.vehicle_problems, _routes_for(task, plan), strict=True):
        stops = _stops_of(vehicle_problem.problem, route) if route else np.zeros(0, STOP)
        stops = stops[~np.isin(stops["target"], [*taken, *vehicle_problem.barred])]
        points = stops["target"][stops["scan"] == 0].tolist()
        taken += [target for target in points if target < vehicle_problem.problem.base_index]
        tours.append(stops)
    return [tours]
