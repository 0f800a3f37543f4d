"""The one-call entry to planning."""

from collections.abc import Callable
from dataclasses import replace

from .. import validation as check
from ..compute.budget import Budget, Progress
from ..errors import InfeasibleError, InputError
from ..mission import Mission
from ..plan import Plan
from .advice.diagnosis import ADVICE_SECONDS, diagnosed
from .assembly.assemble import assemble, closing_seconds
from .assembly.other_zones import clear_of_other_zones
from .methods import method_for
from .problem.fallbacks import prepared
from .problem.feasibility import check_targets, mission_warnings
from .problem.options import Options
from .problem.problem import Problem
from .problem.wishes import stops_of
from .routes.planner import plan_routes
from .warmup import load_kernels

_UNBENT_SHARE = 0.85


def start_clock(
    mission: Mission,
    options: Options,
    time_limit: float | None,
    cancelled: Callable[[], bool] | None,
    on_progress: Callable[[Progress], None] | None,
) -> Budget:
    """Loading the kernels comes first, and does not count."""
    if options.method != "best" and not mission.is_one_tour:
        raise InputError(
            f"method '{options.method}' plans one tour of every target; "
            "a base, max_tour_time, priorities and fleets need method 'best'"
        )
    load_kernels((mission, options.method), lambda: Budget(None, None, on_progress).report("compiling", 0.0))
    return Budget(time_limit, cancelled, on_progress)


def begin(
    mission: Mission,
    options: Options,
    cancelled: Callable[[], bool] | None,
    on_progress: Callable[[Progress], None] | None,
) -> tuple[Problem, Budget]:
    """Refuse what needs no search to refuse, load the kernels, and start the clock."""
    check.instance("mission", mission, Mission)
    checking = Budget()
    check_targets(mission)
    spent = checking.seconds_used()
    budget = start_clock(mission, options, options.time_limit, cancelled, on_progress)
    problem = prepared(mission, budget)
    budget.reserve(spent + closing_seconds(problem))
    return problem, budget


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
        return plan_or_refuse(changed, replace(options, time_limit=seconds), cancelled=cancelled)

    try:
        return plan_or_refuse(mission, options, warm_start, on_progress, cancelled)
    except InfeasibleError as error:
        raise diagnosed(error, mission, trial, Budget(ADVICE_SECONDS, cancelled, on_progress)) from None


def plan_or_refuse(
    mission: Mission,
    options: Options,
    warm_start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Plan as `plan_tour` does, but refuse at once, with no search for a fix. An aircraft in flight cannot wait."""

    def plan(mission: Mission, time_limit: float | None) -> Plan:
        if not mission.is_one_tour:
            return plan_routes(
                mission, options.seed, start_clock(mission, options, time_limit, cancelled, on_progress), warm_start
            )
        problem, budget = begin(mission, replace(options, time_limit=time_limit), cancelled, on_progress)
        chosen = method_for(problem, options, budget)
        warm_starts = [stops_of(problem, route) for route in warm_start.routes] if warm_start else []
        bends = problem.hills is not None and options.method == "best"
        tour = chosen.solve(mission.max_initial_time, budget.share(_UNBENT_SHARE) if bends else budget, warm_starts)
        if bends and problem.hills:
            from .search.bends import bent

            problem, tour = bent(problem, problem.hills, tour, mission.max_initial_time is not None, budget)
        warnings = options.warnings() + mission_warnings(mission) + chosen.warnings
        return assemble(problem, mission, tour, warnings, budget)

    return clear_of_other_zones(mission, options.time_limit, plan)
