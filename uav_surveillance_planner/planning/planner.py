"""The one-call entry to planning."""

from collections.abc import Callable
from dataclasses import replace

from .. import validation as check
from ..compute.budget import Budget, Progress
from ..errors import InfeasibleError
from ..mission import Mission
from ..plan import Plan
from .advice.diagnosis import ADVICE_SECONDS, diagnosed, unhurried
from .model.options import Options
from .solve import Request, solve


def plan_tour(
    mission: Mission,
    *,
    method: str = "best",
    spacing: int | None = None,
    samples: int | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    warm_start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Return a verified plan, or raise a `PlannerError` that says what to change.

    `method` is "best", or the paper's "paper" or "greedy", which sample by `spacing` (1 to 7) or
    by `samples` a target; "paper" solves its graph with `solver` "lkh", "lns" or "exact".
    Without `time_limit` the effort is fixed and `seed` fixes the plan. "best" can resume from the
    order and poses of a `warm_start`. `on_progress` runs on this thread; any thread may poll `cancelled`.
    """
    options = Options(method, spacing, samples, solver, time_limit, seed)
    check.instance("mission", mission, Mission)
    check.instance("warm_start", warm_start, Plan, type(None))

    def trial(changed: Mission, seconds: float) -> Plan:
        return solve(changed, Request(replace(options, time_limit=seconds), cancelled=cancelled))

    try:
        return solve(mission, Request(options, warm_start, on_progress=on_progress, cancelled=cancelled))
    except InfeasibleError as error:
        budget = Budget(ADVICE_SECONDS, cancelled, on_progress)
        raise diagnosed(unhurried(error, mission, trial, options.time_limit), mission, trial, budget) from None
