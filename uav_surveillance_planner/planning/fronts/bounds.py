"""Lower bounds for the plans of a front."""

import math
from dataclasses import replace

from ...compute.budget import Budget, Progress
from ...values.errors import CancelledError
from ...values.plan import Plan
from ...verification.checks.bound import what_bars_a_bound
from ..bounding import load_bound_kernels, with_bound
from ..solve import Request
from .initial_time import undominated

# The bound for the loosest limit holds for all the others, so it gets at least this fraction of the time.
_LOOSEST_FRACTION = 0.25


def _limit_of(plan: Plan) -> float:
    limit = plan.mission.max_initial_time
    return math.inf if limit is None else limit


def with_bounds(front: list[Plan], seconds: float, request: Request) -> list[Plan]:
    """Return the front with each plan's bound for its own limit, proven in so many seconds in all."""
    if what_bars_a_bound(front[0].mission):
        return [with_bound(plan, seconds, request) for plan in front]
    load_bound_kernels(front[0].mission, request)
    budget = Budget(seconds, None, request.on_progress)

    def report(progress: Progress) -> None:
        budget.report(progress.stage, budget.share_used(), progress.tour_time, progress.lower_bound)

    # Each plan's proof would report its own fraction of time, from 0 again.
    request = replace(request, on_progress=report)
    bounded: list[Plan] = []
    proven = 0.0
    for plan in sorted(front, key=_limit_of, reverse=True):
        fraction = 1 / (len(front) - len(bounded))
        if not bounded:
            fraction = max(fraction, _LOOSEST_FRACTION)
        if not bounded or budget.seconds_left() > 0:
            plan = _with_own_bound(plan, fraction * max(budget.seconds_left(), 1e-3), request)
        proven = max(proven, plan.lower_bound or 0.0)
        bounded.append(replace(plan, lower_bound=proven))
    # A shorter tour that a bound met may beat those of looser limits.
    return undominated(bounded)


def _with_own_bound(plan: Plan, seconds: float, request: Request) -> Plan:
    try:
        return with_bound(plan, seconds, request)
    except CancelledError as error:
        # One plan is no front so far.
        error.plan = None
        raise
