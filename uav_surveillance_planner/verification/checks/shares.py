"""Whether a plan's routes share the targets out as its mission allows."""

from collections import Counter
from typing import Any

from ...faults import Fault, Subject
from ...values.mission import Mission
from ...values.plan import Plan, Route


def _passes_base(mission: Mission, route: Route) -> bool:
    """Tell whether a route passes the base once, first, and images something.

    A route that continues a flight joins its tour where the round has got to.
    """
    passes = [index for index, name in enumerate(route.order) if mission.is_base(name)]
    return len(passes) == 1 and len(route.visits) > 1 and (passes == [0] or route.continuation is not None)


def _of(kind: str, name: str | None, wording: str, **figures: Any) -> Fault:
    """Return a fault in what is assigned to one "aircraft", or in who images one "target"."""
    return Fault("invalid_routes", wording, subjects=[Subject(kind, str(name))], name=str(name), **figures)


def _route_faults(plan: Plan) -> list[Fault]:
    mission = plan.mission
    count = len(plan.routes)
    flown = Counter(route.aircraft for route in plan.routes)
    members = {member.name for member in mission.fleet}
    faults = [
        _of("aircraft", name, "the fleet has no aircraft '{name}'") for name in flown if members and name not in members
    ]
    if members:
        for name in flown:
            if flown[name] > mission.max_sorties:
                faults.append(_of("aircraft", name, "aircraft '{name}' has {count} routes", count=flown[name]))
    if not members and count > mission.max_sorties:
        wording = "it has {count} routes, and {key.max_sorties} is {most}"
        faults.append(Fault("invalid_routes", wording, count=count, most=mission.max_sorties))
    if mission.base and not all(_passes_base(mission, route) for route in plan.routes):
        faults.append(Fault("invalid_routes", "a tour must begin with a pass over the base, and then image a target"))
    return faults


def share_faults(plan: Plan) -> list[Fault]:
    if faults := _route_faults(plan):
        return faults
    targets = {target.name: target for target in plan.mission.targets}
    imaged = [(name, route.aircraft) for route in plan.routes for name in route.order if not plan.mission.is_base(name)]
    counts = Counter(name for name, _ in imaged)
    faults += [
        _of("target", name, "target '{name}' is visited {count} times", count=counts[name])
        for name, target in targets.items()
        if (counts[name] > 1 and not target.extent) or (not counts[name] and target.priority is None)
    ]
    faults += [_of("target", name, "the mission has no target '{name}'") for name in counts if name not in targets]
    faults += [
        _of("target", name, "target '{name}' may not be imaged by '{aircraft}'", aircraft=str(aircraft))
        for name, aircraft in imaged
        if name in targets and not targets[name].is_open_to(aircraft)
    ]
    left_out = [*(each.target for each in plan.skipped), *plan.imaged]
    if not faults and sorted(left_out) != sorted(targets.keys() - counts.keys()):
        faults.append(Fault("invalid_routes", "skipped does not list the targets that are left out"))
    return faults
