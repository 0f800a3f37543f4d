"""Keeps aircraft apart over terrain, by planning each in turn above or below the tracks of those before it."""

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


def _share_of(plan: Plan, aircraft: str) -> Plan:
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


def layered(
    plan: Plan, planner: Planner, tracks: Tracks, given: Confinements, side: int, keeps_low: bool, budget: Budget
) -> Plan:
    """Return the plan with the same shares, and other routes where they were too close.

    Each aircraft flies on `side` of those before it. With `keeps_low`, it leaves room for those after it.
    """
    apart = plan.mission.separation or Separation(0, 0)
    own = {str(part.route.aircraft): part.mission for part in plan.parts}
    names = sorted(own, key=lambda name: (side * (own[name].start.z or 0), side * own[name].vehicle.altitude))
    placed: list[Plan] = []
    routes: list[Route] = []
    skipped: list[Skipped] = list(plan.skipped)
    for done, name in enumerate(names):
        share = _share_of(plan, name)
        left = len(names) - done
        headroom = (left - 1) * (apart.vertical + _SPARE_METRES) if keeps_low else 0.0
        if headroom or any(any(close_pairs([other, part], apart)) for part in tracks(share) for other in placed):
            budget.check_time()
            layer = Confinement(layers=(Layer(tuple(placed), apart, side, headroom),))
            share = planner(share.mission, {name: given.get(name, FREE) + layer}, share, budget.share(1 / left))
            skipped += share.skipped
        placed += tracks(share)
        routes += share.routes
    routes.sort(key=lambda route: plan.mission.aircraft_names.index(route.aircraft))
    return replace(plan, routes=routes, skipped=skipped)
