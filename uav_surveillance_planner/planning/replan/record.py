"""A replan as it is stored: a valid plan of its own mission.

The search is told what is wanted by a `Demand` for each target, and the mission stays as it was given. But a plan must
image every required target of its mission, and keep its limits. So where a replan cannot, its own mission says less.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from ...values.extent import amended
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan, Skipped
from ..assemble.assemble import with_any_gaps
from ..problem.routing import Demand
from .homeward import allowing_ways_home

# What is asked of some targets, by name, in place of what their mission asks.
Demands = Mapping[str, Demand]

_GREATEST_PRIORITY = 1e9


def as_many_as_fit(mission: Mission) -> dict[str, Demand]:
    """Return demands by which required targets may be left out, though each is worth more than all optional ones."""
    above_all = min(1 + sum(target.priority or 0 for target in mission.targets), _GREATEST_PRIORITY)
    return {each.name: Demand(above_all if each.priority is None else each.priority) for each in mission.targets}


def targets_finished_in(plan: Plan) -> set[str]:
    """Return the targets whose dwell a replan finishes, and that it has no visit to."""
    resumed = {route.continuation.target for route in plan.routes if route.continuation}
    return {name for name in resumed - {name for route in plan.routes for name in route.order} if name}


def priority_left_out(plan: Plan) -> float:
    """Return the priorities of the targets that a recorded plan skips, or images only in part."""
    names = {each.target for each in plan.skipped} | {gap.target for gap in plan.gaps}
    return math.fsum(target.priority or 0.0 for target in plan.mission.targets if target.name in names)


def _with_gaps_allowed(target: Target) -> Target:
    return replace(target, extent=amended(target.extent, allow_gaps=True)) if target.extent else target


def _with_gaps_found(plan: Plan) -> Plan:
    """Return a replan with its gaps. Any line or area may have some, once an aircraft that shared it goes home."""
    lenient = replace(plan.mission, targets=list(map(_with_gaps_allowed, plan.mission.targets)))
    return replace(with_any_gaps(replace(plan, mission=lenient)), mission=plan.mission)


def recorded(plan: Plan, mission: Mission, demands: Demands) -> Plan:
    """Return the plan of some demands as a valid plan, whose mission differs as little as it can from the one given.

    A target that is not wanted gets the priority 0. A required target that is left out, or is imaged only in part,
    gets the priority of its demand. A flight that only goes home gets the endurance and the time that it needs.
    """
    visited = {name for route in plan.routes for name in route.order}
    searched = {each.target: each for each in plan.skipped}
    skipped = [searched.get(each.name, Skipped(each.name)) for each in mission.targets if each.name not in visited]
    plan = replace(plan, mission=mission, skipped=skipped)
    if not demands:
        return plan
    plan = _with_gaps_found(plan)
    in_part = {gap.target for gap in plan.gaps}
    finished = targets_finished_in(plan)
    targets = []
    for target in mission.targets:
        priority = 0.0 if target.name in finished else demands[target.name].priority
        if target.name not in visited:
            target = replace(target, priority=priority)
        elif target.name in in_part and target.extent and not target.extent.allow_gaps:
            target = replace(_with_gaps_allowed(target), priority=priority)
        targets.append(target)
    plan = replace(plan, mission=replace(mission, targets=targets))
    return allowing_ways_home(plan)
