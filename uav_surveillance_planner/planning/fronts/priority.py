"""The trade between the longest tour that is allowed and the priority that is imaged."""

import math
from collections.abc import Callable

from ...compute.budget import Budget
from ...values.errors import TourTimeError
from ...values.mission import Mission
from ...values.plan import Plan

# Plans a mission from a warm start.
Planner = Callable[[Mission, Plan | None, Budget], Plan]

_STEPS = 10


def longest_tour(plan: Plan) -> float:
    return max(route.tour_time for route in plan.routes)


def _even_limits(mission: Mission, unlimited: Plan, planner: Planner, budget: Budget) -> list[float]:
    """Return even steps from the seconds that the required targets take, to those that all take."""
    least = 0.0
    try:
        planner(mission.with_tour_limit(0.01), None, budget.portion(0.05))
    except TourTimeError as error:
        least = error.smallest
    # With no limit, one sortie takes in everything that several could share.
    most = unlimited.longest_time * min(1.5 / mission.max_sorties, 1.0)
    limits: set[float] = {math.ceil(least + max(most - least, 0) * step / _STEPS) for step in range(_STEPS)}
    if mission.max_tour_time:
        limits.add(mission.max_tour_time)
    return sorted(limits)


def priority_front(mission: Mission, limits: list[float] | None, planner: Planner, budget: Budget) -> list[Plan]:
    """Return plans whose longest tours and priorities both rise. A limit applies to every aircraft."""
    plans = []
    if not limits:
        plans.append(planner(mission.with_tour_limit(None), None, budget.portion(0.1)))
        limits = _even_limits(mission, plans[0], planner, budget)
    last = None
    refusals = []
    for done, limit in enumerate(limits):
        budget.report("front", done / len(limits))
        try:
            last = planner(mission.with_tour_limit(limit), last, budget.portion(1 / (len(limits) - done)))
            plans.append(last)
        except TourTimeError as error:
            refusals.append(error)
    front: list[Plan] = []
    for plan in sorted(plans, key=longest_tour):
        if not front or plan.priority > front[-1].priority:
            front.append(plan)
    if not front:
        raise refusals[-1]
    return front
