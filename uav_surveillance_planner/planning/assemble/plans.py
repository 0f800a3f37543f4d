"""Builds a plan of what a solver has found."""

from ...faults import Fault
from ...faults.parts import subjects_of
from ...values.plan import Plan, Route, Skipped
from ...values.validation import listing
from ..problem.feasibility import mission_warnings
from ..problem.routing import Routing
from ..problem.vehicle_problems import why_unserved
from ..refusing.skipping import has_no_route, skipped_because
from ..search.solver import Solution

_LISTED = 5


def _left_out_warnings(routing: Routing, found: Solution, imaged: set[str]) -> list[Fault]:
    targets = routing.mission.targets
    left_out = [index for index, target in enumerate(targets) if target.name not in imaged]
    unserved = [index for index in left_out if all(index in each.barred for each in routing.vehicle_problems)]
    warnings = []
    for index in unserved[:_LISTED]:
        if refusal := why_unserved(routing.vehicle_problems, index):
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


def _idle_warnings(routing: Routing, routes: list[Route]) -> list[Fault]:
    flown = {route.aircraft for route in routes}
    return [
        has_no_route(str(each.aircraft), each.grounded.refusals[0] if each.grounded else "")
        for each in routing.vehicle_problems
        if each.aircraft not in flown
    ]


def plan_with(found: Solution, routes: list[Route]) -> Plan:
    """Return the plan of a solution's routes, with what they leave out."""
    routing = found.routing
    imaged = {name for route in routes for name in route.order}
    skipped = {
        target.name: Skipped(target.name, found.added_times.get(index))
        for index, target in enumerate(routing.mission.targets)
        if target.name not in imaged
    }
    warnings = [
        *mission_warnings(routing.mission),
        *_left_out_warnings(routing, found, imaged),
        *_idle_warnings(routing, routes),
    ]
    return Plan(routing.mission, routes, list(dict.fromkeys([*warnings, *found.warnings])), list(skipped.values()))
