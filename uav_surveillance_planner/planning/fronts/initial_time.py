"""The trade between reaching the first target soon and flying a short tour."""

import math

import numpy as np

from ...compute.budget import Budget
from ...values.errors import InfeasibleError, InitialTimeError, SeparationError, TourTimeError
from ...values.mission import Mission
from ...values.plan import Plan
from ..assemble.assemble import verified
from ..baselines.method import sampled_method
from ..problem.tasks.task_set import smallest_initial_limit
from ..router import Router
from ..search.solver import WarmStart
from ..separation.by_space.crowding import close_groups
from ..separation.by_space.separating import separated_plan

_MOST_STEPS = {"best": 40, "paper": 10, "greedy": 1}
# Where targets are assigned to routes, or may be left out, each point takes a whole search.
_MOST_STEPS_WITH_CHOICES = 5
# Each point starts from its neighbour's tour, so it needs only a fraction of a whole search.
_EFFORT_A_POINT = 0.12
_SAME_TOUR = 1e-5


class _Sweep:
    """Plans for one limit after another, reusing what the earlier ones found."""

    def __init__(self, mission: Mission, router: Router, budget: Budget) -> None:
        self._router = router
        self.routing = router.routing(mission, {}, budget)
        self._tours: list[WarmStart] = []
        self.plans: list[Plan] = []

    def smallest_limit(self, budget: Budget) -> float:
        options = self._router.options
        if options.method == "best":
            return smallest_initial_limit(self.routing, budget)
        return sampled_method(self.routing, options, budget).smallest_initial_time(budget)

    def add(self, limit: float | None, budget: Budget) -> None:
        routing = self.routing.with_initial_limit(limit)
        router = self._router
        if close_groups(routing.mission):
            plan = separated_plan(routing.mission, router, router.takeovers, next(reversed(self.plans), None), budget)
        else:
            # It resumes from the last limit's tour, and from the shortest of all.
            warm_starts = self._tours[-1:] + self._tours[:1]
            effort = 1.0 if limit is None else _EFFORT_A_POINT
            if routing.has_choices:
                effort = 1.0
            plan, tours = router.plan(routing, warm_starts, budget, router.options.seed + len(self._tours), effort)
            self._tours.append(tours)
        self.plans.append(verified(plan, budget))


def _round_limits(low: float, high: float, most: int) -> list[float]:
    """Return `low` and the round numbers from there to `high`."""
    if high <= low:
        return []
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = max(next(k * decade for k in (1, 2, 5, 10) if (high - low) / (k * decade) <= most), 0.1)
    return [low, *np.round(step * np.arange(math.floor(low / step) + 1, math.ceil(high / step)), 6).tolist()]


def _is_better(plan: Plan, other: Plan) -> bool:
    if plan.priority != other.priority:
        return plan.priority > other.priority
    return plan.longest_time < other.longest_time * (1 - _SAME_TOUR)


def undominated(plans: list[Plan]) -> list[Plan]:
    front: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (plan.longest_initial_time, plan.longest_time)):
        if not front or _is_better(plan, front[-1]):
            if front and plan.longest_initial_time - front[-1].longest_initial_time < 0.005:
                front.pop()
            front.append(plan)
    return front


def initial_time_front(mission: Mission, series: list[float] | None, router: Router, budget: Budget) -> list[Plan]:
    """Return plans whose initial times rise, and whose tours get better. A limit applies to every aircraft."""
    method = router.options.method
    sweep = _Sweep(mission, router, budget)
    sweep.add(None, budget.portion(0.2))
    free = sweep.plans[0].longest_initial_time
    latest = math.inf if series is None else series[-1]
    if series is None:
        steps = _MOST_STEPS_WITH_CHOICES if sweep.routing.has_choices else _MOST_STEPS[method]
        series = _round_limits(sweep.smallest_limit(budget), free, steps)
        if series and mission.max_initial_time is not None and series[0] < mission.max_initial_time < free:
            series = sorted({*series, mission.max_initial_time})
    series = [limit for limit in series if limit < free]
    if method == "best" and not sweep.routing.has_choices:
        # Down and up again: a good first target found at one limit then gets its turn at the others.
        series = series[::-1] + series
    refusals: list[InfeasibleError] = []
    for done, limit in enumerate(series):
        budget.report("front", done / len(series))
        if budget.seconds_left() <= 0 and (len(sweep.plans) > 1 or free <= latest):
            break
        try:
            sweep.add(limit, budget.portion(1 / (len(series) - done)))
        except (InitialTimeError, TourTimeError, SeparationError) as error:
            refusals.append(error)
    front = undominated([plan for plan in sweep.plans if plan.longest_initial_time <= latest + 1e-3])
    if not front:
        raise refusals[-1]
    return front
