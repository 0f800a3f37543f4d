"""With `laps: max`, the fewest sorties that image as much as any number does.

The search shortens the longest lap, and another sortie always shortens that. So it is given no more than it needs.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ..compute.budget import Budget
from ..values.errors import InfeasibleError
from ..values.flight_parts import MOST_LAPS
from ..values.mission import Mission
from ..values.plan import Plan

# Of the time that is left, for each number of sorties. One sortie is tried first, and usually does.
_FIRST_FRACTION = 0.5
_NEXT_FRACTION = 0.35
_OVERTIME_FRACTION = 0.05
_ROUNDING = 1e-9


def _sorties_an_aircraft(plan: Plan) -> int:
    return max(Counter(route.aircraft for route in plan.routes).values())


def _images_as_much(plan: Plan, other: Plan) -> bool:
    gaps, other_gaps = (round(sum(gap.size for gap in each.gaps)) for each in (plan, other))
    return plan.priority >= other.priority * (1 - _ROUNDING) and gaps <= other_gaps


def with_fewest_sorties(mission: Mission, search: Callable[[Mission, Budget], Plan], budget: Budget) -> Plan:
    """Return the first plan of a mission. Only with `laps: max` does that take more than one search."""
    if mission.laps != MOST_LAPS or mission.max_sorties == 1:
        return search(mission, budget)

    def planned(sorties: int, fraction: float) -> Plan:
        own = budget.share(fraction) if budget.seconds_left() > 0 else budget.overtime(_OVERTIME_FRACTION)
        plan = search(replace(mission, max_sorties=sorties), own)
        return replace(plan, mission=replace(plan.mission, max_sorties=mission.max_sorties))

    worthwhile = {target.name for target in mission.targets if target.priority != 0}
    single = None
    with suppress(InfeasibleError):
        single = planned(1, _FIRST_FRACTION)
    if single and not (single.gaps or worthwhile.intersection(each.target for each in single.skipped)):
        return single
    best = planned(mission.max_sorties, _NEXT_FRACTION)
    if single and _images_as_much(single, best):
        return single
    too_few = 1
    while _sorties_an_aircraft(best) > too_few + 1:
        sorties = (too_few + _sorties_an_aircraft(best)) // 2
        fewer = None
        with suppress(InfeasibleError):
            fewer = planned(sorties, _NEXT_FRACTION)
        if fewer and _images_as_much(fewer, best):
            best = fewer
        else:
            too_few = sorties
    return best
