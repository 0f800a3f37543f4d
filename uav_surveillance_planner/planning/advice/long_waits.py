"""The warning of a flight that circles for long, where its aircraft could land and be launched again."""

from collections import Counter

from ...faults import Fault, Figure
from ...faults.parts import subjects_of
from ...geometry.measures.clock import waits_of
from ...values.plan import Plan

# A landing and a launch take about this many seconds, besides the turnaround.
_LANDING_AND_LAUNCH = 300.0


def long_wait_warnings(plan: Plan) -> list[Fault]:
    """Return a warning for each flight with a wait that a spare sortie might save. Few sorties are the greater aim."""
    mission = plan.mission
    if not mission.has_clock or mission.laps != 1:
        return []
    sorties = Counter(route.aircraft for route in plan.routes)
    warnings = []
    for part, title in zip(plan.parts, plan.titles, strict=True):
        if sorties[part.route.aircraft] >= mission.max_sorties:
            continue
        longest = max((wait.seconds for wait in waits_of(part) if wait.after is not None), default=0.0)
        if longest > mission.turnaround + _LANDING_AND_LAUNCH:
            warning = Fault(
                "long_wait",
                "a flight circles for {seconds:.0f}, although its aircraft has a sortie to spare. "
                "A {key.max_tour_time} shorter than that makes it land and launch again, if the windows allow",
                subjects=subjects_of("route", [title]),
                seconds=Figure(longest, "s"),
            )
            warnings.append(warning)
    return warnings
