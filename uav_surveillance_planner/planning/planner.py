"""The one-call entry to planning."""

from collections.abc import Callable
from dataclasses import replace

from ..compute.budget import Budget, Progress
from ..values import validation as check
from ..values.errors import InfeasibleError
from ..values.mission import Mission
from ..values.plan import Plan
from .advice.diagnosis import ADVICE_SECONDS, diagnosed, unhurried, with_time_limit_named
from .advice.long_waits import long_wait_warnings
from .advice.skipped import with_window_warnings
from .bounding import checked_bound, with_bound
from .problem.options import Options
from .separation.by_time.timetable import margin_warnings
from .solve import Request, as_planned, solve


def plan_tour(
    mission: Mission,
    *,
    method: str = "best",
    spacing: int | None = None,
    samples: int | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    bound: float | None = None,
    warm_start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Plan the shortest tours that a mission allows, and verify them.

    Args:
        mission: what to plan.
        method: "best", or one of the paper's methods, "paper" and "greedy".
        spacing: for the paper's methods, the grid that poses are sampled on, from 1 (coarse) to 7 (fine).
        samples: for the paper's methods, how many poses to draw for each target, in place of a grid.
        solver: for "paper", the solver of its generalised TSP: "lkh", "lns" or "exact".
        time_limit: seconds to plan for. Without it the effort is fixed, and the seed fixes the plan.
        seed: the seed of the random numbers.
        bound: at most how many more seconds to spend on proving the plan's `lower_bound`. A shorter tour that is met
            becomes the plan. For any mission but one closed tour through points, the plan gets a warning instead.
        warm_start: an earlier plan, from whose order and poses "best" resumes.
        on_progress: called on this thread, about ten times a second.
        cancelled: polled from any thread. Planning stops once it returns True.

    Returns:
        A plan that has passed `verify_plan`.

    Raises:
        InputError: if an argument is wrong.
        InfeasibleError: if no plan is found. The message says what to change.
        CancelledError: if `cancelled` returned True. During the bound, its `plan` has what was proven so far.
    """
    options = Options(method, spacing, samples, solver, time_limit, seed)
    bound = checked_bound(bound)
    check.instance("mission", mission, Mission)
    check.instance("warm_start", warm_start, Plan, type(None))

    def trial(changed: Mission, seconds: float) -> Plan:
        return solve(changed, Request(replace(options, time_limit=seconds), cancelled=cancelled))

    request = Request(options, warm_start, on_progress=on_progress, cancelled=cancelled)
    mission = as_planned(mission, request.flown)
    try:
        plan = with_window_warnings(solve(mission, request))
    except InfeasibleError as error:
        budget = Budget(ADVICE_SECONDS, cancelled, on_progress)
        refusal = diagnosed(unhurried(error, mission, trial, options.time_limit), mission, trial, budget)
        raise with_time_limit_named(refusal, options.time_limit) from None
    if warnings := [*margin_warnings(plan), *long_wait_warnings(plan)]:
        plan = replace(plan, warnings=[*plan.warnings, *warnings])
    if bound is None:
        return plan
    return with_bound(plan, bound, request)
