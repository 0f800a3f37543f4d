"""The optional targets that a plan had no time for, each with the longer limits that would take it in."""

import math
from dataclasses import replace

from ...faults import Change, Fault, Figure, Remedy, Subject
from ...faults.parts import subjects_of
from ...geometry.scans.plots import for_plots
from ...values import validation as check
from ...values.flight_parts import MOST_LAPS
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan, Skipped
from ..refusing.limits import longer_limit
from ..refusing.unfit_windows import unfit_window
from ..shortfall.room import endurance_for, with_room

_LISTED = 5


def _longer_limits(mission: Mission, part: Plan, added_time: float) -> list[Change]:
    """Return the changes that give one route room for so many more seconds in each of its laps."""
    own = part.mission
    route = part.route
    changes: list[Change] = []
    tour_time = with_room(mission, route.tour_time + added_time)
    if own.max_tour_time and own.max_tour_time < tour_time:
        changes += longer_limit(mission, "max_tour_time", tour_time).changes
    if route.flight and own.vehicle.endurance:
        laps = 1 if own.laps == MOST_LAPS else route.flight.laps
        endurance = math.ceil(endurance_for(own, with_room(mission, route.flight.endurance_used + laps * added_time)))
        if own.vehicle.endurance < endurance:
            changes += longer_limit(mission, "endurance", endurance).changes
    return changes


def _remedies(mission: Mission, parts: list[Plan], target: Target, added_time: float) -> list[Remedy]:
    """Return the remedy that requires a target, and gives room for it to the fullest route that may take it."""
    able = [part for part in parts if target.is_open_to(part.route.aircraft)]
    # The limits of a replan are what is left of the mission's, and with a clock longer limits may not be enough.
    if not able or mission.has_clock or any(part.route.continuation for part in parts):
        return []
    fullest = max(
        able, key=lambda part: part.route.flight.endurance_used if part.route.flight else part.route.tour_time
    )
    required = Change(("priority",), "required", Subject("target", target.name))
    return [Remedy([*_longer_limits(mission, fullest, added_time), required])]


def _fault(mission: Mission, parts: list[Plan], target: Target, skipped: Skipped) -> Fault:
    subjects = [Subject("target", target.name)]
    if skipped.added_time is None or target.priority == 0:
        reason = "its priority is 0" if target.priority == 0 else "no way was found to image it"
        return Fault("target_skipped", "skipped '{name}': {reason}", subjects=subjects, name=target.name, reason=reason)
    return Fault(
        "target_skipped",
        "skipped '{name}': it is optional, and the {added:.0f} that it would add do not fit",
        subjects=subjects,
        remedies=_remedies(mission, parts, target, skipped.added_time),
        name=target.name,
        added=Figure(skipped.added_time, "s"),
    )


def _untold(plan: Plan) -> list[Skipped]:
    """Return what a plan leaves out with no warning that says why."""
    told = {subject for each in plan.warnings if each.code == "target_skipped" for subject in each.subjects}
    return [each for each in plan.skipped if Subject("target", each.target) not in told]


def with_window_warnings(plan: Plan) -> Plan:
    """Return a plan with warnings of the optional targets with windows that it leaves out."""
    targets = {target.name: target for target in plan.mission.targets if target.windows and target.priority}
    untold = [each for each in _untold(plan) if each.target in targets]
    if not untold:
        return plan
    warnings: list[Fault] = []
    crowded_out = []
    for each in untold:
        target = targets[each.target]
        unfit = unfit_window(plan.mission, target)
        if unfit and len(warnings) < _LISTED:
            wording = "skipped '{name}': {reason}"
            subjects = unfit.cause.subjects
            warnings.append(Fault("target_skipped", wording, subjects=subjects, name=target.name, reason=unfit.cause))
        else:
            crowded_out.append(target.name)
    if crowded_out:
        warning = Fault(
            "target_skipped",
            "skipped {names}: no flight was found that has time to be there within the {key.window}",
            subjects=subjects_of("target", crowded_out),
            names=check.listing(f"'{name}'" for name in crowded_out),
        )
        warnings.append(warning)
    return replace(plan, warnings=[*plan.warnings, *for_plots(plan.mission, warnings)])


def skipped_faults(plan: Plan) -> list[Fault]:
    """Return a fault for each target that a plan leaves out, unless one of its warnings already says why.

    They are not among the plan's warnings, since its summaries list what it skips.
    """
    untold = _untold(plan)
    if not untold:
        return []
    parts = list(plan.parts)
    targets = {target.name: target for target in plan.mission.targets}
    return for_plots(plan.mission, [_fault(plan.mission, parts, targets[each.target], each) for each in untold])
