"""The trade between the longest tour that is allowed and the priority that is imaged."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...compute.budget import Budget
from ...errors import TourTimeError
from ...mission import Mission
from ...plan import Plan

# Plans a mission from a warm start.
Planner = Callable[[Mission, Plan | None, Budget], Plan]

_STEPS = 10


def longest_tour(plan: Plan) -> float:
    return max(route.tour_time for route in plan.routes)


def _limited(mission: Mission, limit: float | None) -> Mission:
    return replace(mission, max_tour_time=limit, fleet=[replace(each, max_tour_time=None) for each in mission.fleet])


def _limits(mission: Mission, planner: Planner, budget: Budget) -> tuple[list[float], list[Plan]]:
    """Return even steps from what the required targets take to what all do, and the plan for all."""
    whole, least = planner(_limited(mission, None), None, budget.portion(0.1)), 0.0
    try:
        planner(_limited(mission, 0.01), None, budget.portion(0.05))
    except TourTimeError as error:
        least = error.smallest
    # With no limit, one sortie takes in everything that several could share.
    most = whole.longest_time * min(1.5 / mission.max_sorties, 1.0)
    limits = {math.ceil(least + max(most - least, 0) * step / _STEPS) for step in range(_STEPS)}
    return sorted({*limits, *filter(None, [mission.max_tour_time])}), [whole]


def priority_front(mission: Mission, limits: list[float] | None, planner: Planner, budget: Budget) -> list[Plan]:
    """Return plans whose longest tours and priorities both rise. A limit applies to every aircraft."""
    (limits, plans), last, refusals = (limits, []) if limits else _limits(mission, planner, budget), None, []
    for done, limit in enumerate(limits):
        budget.report("front", done / len(limits))
        try:
            plans.append(last := planner(_limited(mission, limit), last, budget.portion(1 / (len(limits) - done))))
        except TourTimeError as error:
            refusals.append(error)
    front: list[Plan] = []
    for plan in sorted(plans, key=longest_tour):
        if not front or plan.priority > front[-1].priority:
            front.append(plan)
    if not front:
        raise refusals[-1]
    return front
