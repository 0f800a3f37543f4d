"""An earlier plan's routes, as first tours for a search."""

from dataclasses import replace

import numpy as np

from ...compute.arrays import Records
from ...values.plan import Plan, Route
from ..problem.pose_projection import stops_of
from ..problem.problem import Problem
from ..problem.routing import Routing
from ..problem.viewpoints import can_fly_on
from ..space.seams.stops import STOP


def _routes_for(routing: Routing, plan: Plan) -> list[Route | None]:
    """Return an earlier route for each of the problem's: the aircraft's own, or else one that no other has."""
    spare = list(plan.routes)
    routes: list[Route | None] = []
    for vehicle_problem in routing.vehicle_problems:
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
    return _without_dead_ends(problem, stops_of(problem, route))


def warm_starts_from(routing: Routing, plan: Plan | None) -> list[list[Records]]:
    """Return the warm starts that a plan gives, each with a tour for every route.

    A lone route gets one from each of the plan's routes.
    """
    if plan is None:
        return []
    first = routing.vehicle_problems[0].problem
    if len(routing.vehicle_problems) > 1:
        routes = zip(routing.vehicle_problems, _routes_for(routing, plan), strict=True)
        return [[_stops_of(own.problem, route) if route else np.zeros(0, STOP) for own, route in routes]]
    if any(visit.scan for route in plan.routes for visit in route.visits):
        # Each route has only some of the scans.
        visits = [visit for route in plan.routes for visit in route.visits]
        return [[_stops_of(first, replace(plan.routes[0], visits=visits))]]
    return [[_stops_of(first, route)] for route in plan.routes]
