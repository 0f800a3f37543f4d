"""Builds a plan of what a solver has found."""

from collections.abc import Mapping
from dataclasses import replace

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...faults import Fault
from ...faults.parts import subjects_of
from ...values.plan import Continuation, Plan, Route, Skipped
from ...values.validation import listing
from ..problem.feasibility import mission_warnings
from ..problem.vehicle_problems import RoutingTask, VehicleProblem, why_unserved
from ..refusing.skipping import has_no_route, skipped_because
from ..solvers.choice import Solution
from .assemble import route_of

_LISTED = 5


def _route(
    vehicle_problem: VehicleProblem, tour: Records, continuation: Continuation | None, may_bend: bool, budget: Budget
) -> Route:
    problem = vehicle_problem.problem
    if problem.terrain_model and may_bend and not problem.mission.has_scans:
        from ..solvers.tour.bends import bent

        is_due = problem.mission.max_initial_time is not None or continuation is not None
        problem, tour = bent(problem, problem.terrain_model, tour, is_due, budget)
    return replace(
        route_of(problem, problem.mission, tour, budget), aircraft=vehicle_problem.aircraft, continuation=continuation
    )


def _left_out_warnings(task: RoutingTask, found: Solution, imaged: set[str]) -> list[Fault]:
    targets = task.targets
    left_out = [index for index, target in enumerate(targets) if target.name not in imaged]
    unserved = [index for index in left_out if all(index in each.barred for each in task.vehicle_problems)]
    warnings = []
    for index in unserved[:_LISTED]:
        if refusal := why_unserved(task.vehicle_problems, index):
            warnings.append(skipped_because(targets[index].name, refusal))
    if unreached := [targets[index].name for index in left_out if found.added_times.get(index, 0.0) is None]:
        warning = Fault(
            "target_skipped",
            "skipped {names}: {reason}",
            subjects=subjects_of("target", unreached),
            names=listing(f"'{name}'" for name in unreached),
            reason="no route was found there, though one may exist",
        )
        warnings.append(warning)
    return warnings


def _idle_warnings(task: RoutingTask, routes: list[Route]) -> list[Fault]:
    flown = {route.aircraft for route in routes}
    return [
        has_no_route(str(each.aircraft), each.grounded.refusals[0] if each.grounded else "")
        for each in task.vehicle_problems
        if each.aircraft not in flown
    ]


def plan_of(found: Solution, continuations: Mapping[int, Continuation], budget: Budget, *, may_bend: bool) -> Plan:
    """Return a plan that is yet to be verified. `continuations` are for the routes that continue a flight."""
    task = found.task
    flown = [index for index, tour in enumerate(found.tours) if len(tour)]
    routes = []
    for done, index in enumerate(flown):
        share = budget.portion(1 / (len(flown) - done))
        routes.append(
            _route(task.vehicle_problems[index], found.tours[index], continuations.get(index), may_bend, share)
        )
    return plan_with(found, routes)


def plan_with(found: Solution, routes: list[Route]) -> Plan:
    """Return the plan of a solution's routes, with what they leave out."""
    task = found.task
    imaged = {name for route in routes for name in route.order}
    skipped = {
        target.name: Skipped(target.name, found.added_times.get(index))
        for index, target in enumerate(task.targets)
        if target.name not in imaged
    }
    warnings = [
        *mission_warnings(task.mission),
        *_left_out_warnings(task, found, imaged),
        *_idle_warnings(task, routes),
    ]
    return Plan(task.mission, routes, list(dict.fromkeys([*warnings, *found.warnings])), list(skipped.values()))
