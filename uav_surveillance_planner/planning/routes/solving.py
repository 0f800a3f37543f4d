"""From a mission to routes that keep to their limits. They are not yet kept apart."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...mission import Mission
from ...plan import Plan, Route, Skipped
from ...validation import listing
from ..assembly.assemble import closing_seconds, route_of
from ..problem.costs import arrival_costs
from ..problem.feasibility import mission_warnings
from ..problem.wishes import stops_of
from ..search.fixed_order import started_soonest
from ..sharing.flyers import Confine, Flyer, Task, task_for, why_unserved
from ..sharing.search import SharingSearch
from ..world.stops import STOP
from .shortfall import fitting_after_all, nothing_fits

_UNBENT_SHARE = 0.88
_SECONDS_A_SKIPPED_TARGET = 3e-4
_TIGHTENINGS = 3
_LISTED = 5


def _warm_tour(flyer: Flyer, route: Route, taken: set[int], budget: Budget) -> Records:
    """Return what is still of use in a route, and add its targets to `taken`."""
    stops, count = stops_of(flyer.problem, route), len(flyer.problem.mission.targets)
    is_free = np.append(np.isfinite(flyer.dwell_seconds()), True)
    is_free[list(taken)] = False
    stops = stops[is_free[stops["target"]]]
    taken.update(stops["target"][stops["target"] < count].tolist())
    may_lead = flyer.first_stops.row_of[stops["target"][:1]] >= 0
    stops["is_first"][:1] = may_lead & (arrival_costs(flyer.problem, stops[:1], budget) <= flyer.first_stops.limit)
    return stops


def _warm_tours(task: Task, plan: Plan, budget: Budget) -> list[Records]:
    """An aircraft takes its own earlier route, or else one that no other has."""
    named = {route.aircraft: route for route in plan.routes if route.aircraft}
    routes = [named.pop(flyer.aircraft, None) if flyer.aircraft else None for flyer in task.flyers]
    spare, taken = [*named.values(), *(route for route in plan.routes if not route.aircraft)], set[int]()
    routes = [route or (spare.pop(0) if spare else None) for route in routes]
    return [
        _warm_tour(flyer, route, taken, budget) if route else np.zeros(0, STOP)
        for flyer, route in zip(task.flyers, routes, strict=True)
    ]


def _route(flyer: Flyer, tour: Records, budget: Budget) -> Route:
    problem = flyer.problem
    tour = started_soonest(problem, tour, budget)
    if problem.hills:
        from ..search.bends import bent

        problem, tour = bent(problem, problem.hills, tour, problem.mission.max_initial_time is not None, budget)
    return replace(route_of(problem, problem.mission, tour, budget), aircraft=flyer.aircraft)


def _warnings(task: Task, routes: list[Route]) -> list[str]:
    targets, flown = task.mission.targets, {route.aircraft for route in routes}
    unserved = [k for k, target in enumerate(targets) if all(k in each.barred for each in task.flyers)]
    warnings = [f"skipped '{targets[k].name}': {why_unserved(task.flyers, k)}" for k in unserved[:_LISTED]]
    warnings += [
        f"aircraft '{each.aircraft}' has no route" + (f": {each.grounded}" if each.grounded else "")
        for each in task.flyers
        if each.aircraft not in flown
    ]
    return list(dict.fromkeys(mission_warnings(task.mission) + warnings))


def solve(
    mission: Mission,
    seed: int,
    budget: Budget,
    warm_start: Plan | None,
    confinements: Mapping[str | None, Confine],
) -> Plan:
    task = task_for(mission, budget, confinements)
    optional = sum(target.priority is not None for target in mission.targets)
    budget.reserve(1.5 * closing_seconds(task.flyers[0].problem) + _SECONDS_A_SKIPPED_TARGET * optional)
    warm = _warm_tours(task, warm_start, budget) if warm_start else []
    for _ in range(_TIGHTENINGS):
        search = SharingSearch(task, seed)
        shares = search.run(budget.share(_UNBENT_SHARE if mission.terrain else 1.0), warm)
        shares, added = search.added_times(
            shares if shares.fits else fitting_after_all(task, shares, seed, budget), budget
        )
        if not (flown := [index for index, tour in enumerate(shares.tours) if len(tour)]):
            raise nothing_fits(task, added)
        routes = [
            _route(task.flyers[index], shares.tours[index], budget.portion(1 / (len(flown) - done)))
            for done, index in enumerate(flown)
        ]
        # Over terrain, a leg that is built may be a little longer than the search found it.
        excess = max(
            route.tour_time - (task.flyers[index].problem.mission.max_tour_time or route.tour_time)
            for index, route in zip(flown, routes, strict=True)
        )
        if excess <= 0:
            break
        task, warm = replace(task, limits=[limit - 2 * excess for limit in task.limits]), shares.tours
    imaged = {name for route in routes for name in route.order}
    skipped = [Skipped(each.name, added.get(k)) for k, each in enumerate(mission.targets) if each.name not in imaged]
    warnings = _warnings(task, routes)
    if unreached := [
        f"'{mission.targets[k].name}'" for k in added if added[k] is None and mission.targets[k].name not in imaged
    ]:
        warnings.append(f"skipped {listing(unreached)}: no route was found there, though one may exist")
    return Plan(mission, routes, warnings, skipped)
