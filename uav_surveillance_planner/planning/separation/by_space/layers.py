"""Keeps aircraft apart over terrain, by planning each in turn above or below the tracks that are already placed."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from ....compute.budget import Budget
from ....values.extent import amended
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan, Route, Skipped, strips_of
from ....verification.checks.separation import close_pairs
from ...problem.confinement import FREE, Confinement, Layer

Confinements = Mapping[str | None, Confinement]
# Plans a mission within some confinements, from a warm start.
Planner = Callable[[Mission, Confinements, Plan | None, Budget], Plan]
# Returns each route of a plan with all that its aircraft flies.
Tracks = Callable[[Plan], list[Plan]]
_SPARE_METRES = 3.0


def _own_plan(plan: Plan, aircraft: str) -> Plan:
    """Return one aircraft's routes, in a mission of only its targets."""
    routes = [route for route in plan.routes if route.aircraft == aircraft]
    imaged = {name for route in routes for name in route.order}
    targets = [replace(target, aircraft=None) for target in plan.mission.targets if target.name in imaged]
    for index, target in enumerate(targets):
        if target.extent:
            own = amended(target.extent, only_within=strips_of(target, routes), allow_gaps=False)
            is_shared = any(target.name in route.order for route in plan.routes if route.aircraft != aircraft)
            targets[index] = replace(target, extent=own, priority=None if is_shared else target.priority)
    fleet = [member for member in plan.mission.fleet if member.name == aircraft]
    return Plan(replace(plan.mission, fleet=fleet, targets=targets), routes)


def plan_in_layers(
    plan: Plan, planner: Planner, tracks: Tracks, given: Confinements, side: int, keeps_low: bool, budget: Budget
) -> Plan:
    """Return a plan with the same assignment of targets, and other routes where the old routes were too close.

    Each aircraft flies on `side` of the earlier aircraft. With `keeps_low`, it leaves room for the later aircraft.
    """
    apart = plan.mission.separation or Separation(0, 0)
    own = {str(part.route.aircraft): part.mission for part in plan.parts}
    names = sorted(own, key=lambda name: (side * (own[name].start.z or 0), side * own[name].vehicle.altitude))
    placed: list[Plan] = []
    routes: list[Route] = []
    skipped: list[Skipped] = list(plan.skipped)
    for done, name in enumerate(names):
        own_plan = _own_plan(plan, name)
        left = len(names) - done
        headroom = (left - 1) * (apart.vertical + _SPARE_METRES) if keeps_low else 0.0
        if headroom or any(any(close_pairs([other, part], apart)) for part in tracks(own_plan) for other in placed):
            budget.check_time()
            layer = Confinement(layers=(Layer(tuple(placed), apart, side, headroom),))
            confinements: Confinements = {name: given.get(name, FREE) + layer}
            own_plan = planner(own_plan.mission, confinements, own_plan, budget.share(1 / left))
            skipped += own_plan.skipped
        placed += tracks(own_plan)
        routes += own_plan.routes
    routes.sort(key=lambda route: plan.mission.aircraft_names.index(route.aircraft))
    return replace(plan, routes=routes, skipped=skipped)
