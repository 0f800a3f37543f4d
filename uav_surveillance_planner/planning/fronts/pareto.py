"""The one-call entry to both fronts."""

from collections.abc import Callable, Iterable

from ...compute.budget import Budget, Progress
from ...faults import Fault
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.plan import Plan
from ..assemble.assemble import verified
from ..assemble.other_zones import clear_of_other_zones
from ..bounding import checked_bound
from ..problem.kinds import check_has_front
from ..problem.options import Options
from ..separation.by_space.separating import separated_plan
from ..solve import Request, as_planned, first_router, start_clock, with_run, with_viewpoints_in_reach
from .bounds import with_bounds
from .initial_time import initial_time_front
from .priority import priority_front


def trades_priority(mission: Mission, has_initial_times: bool) -> bool:
    """Tell whether a mission's front is of priority against the tour time, and not of the initial time."""
    return not has_initial_times and any(target.priority for target in mission.targets)


def _series(name: str, values: Iterable[float] | None) -> list[float] | None:
    if values is None:
        return None
    series = sorted({check.number(name, value, 0) for value in values})
    if not check.whole(f"the number of {name}", len(series), 0, limits.PARETO_POINTS):
        raise InputError(Fault("planning_options_conflict", "{option} is empty", option=name))
    return series


def pareto_front(
    mission: Mission,
    *,
    initial_times: Iterable[float] | None = None,
    tour_times: Iterable[float] | None = None,
    method: str = "best",
    spacing: int | None = None,
    samples: int | None = None,
    solver: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    bound: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> list[Plan]:
    """Plan a mission for a series of limits, and keep the plans that no other beats.

    The limits are on the initial time. For a mission with priorities and no `initial_times`, they are on the tour
    time. By default they are round numbers, from the smallest that can be met to where the limit stops mattering.

    Args:
        mission: what to plan.
        initial_times: the values of `max_initial_time` to try, in seconds.
        tour_times: the values of `max_tour_time` to try, in seconds. Only for a mission with priorities.
        method: as for `plan_tour`.
        spacing: as for `plan_tour`.
        samples: as for `plan_tour`.
        solver: as for `plan_tour`.
        time_limit: seconds for the whole front. Without it the effort is fixed.
        seed: as for `plan_tour`.
        bound: at most how many more seconds to spend, in all, on proving each plan's `lower_bound` for its own limit.
        on_progress: as for `plan_tour`.
        cancelled: as for `plan_tour`.

    Returns:
        Verified plans, with rising initial times and falling tour times, or with rising tour times and priorities.

    Raises:
        InputError: if an argument is wrong.
        InfeasibleError: if no limit can be met.
        CancelledError: if `cancelled` returned True.
    """
    options = Options(method, spacing, samples, solver, time_limit, seed)
    bound = checked_bound(bound)
    check.instance("mission", mission, Mission)
    check_has_front(mission)
    if initial_times is not None and tour_times is not None:
        raise InputError(Fault("planning_options_conflict", "give initial_times or tour_times, not both"))
    is_of_priority = trades_priority(mission, initial_times is not None)
    if tour_times is not None and not is_of_priority:
        raise InputError(
            Fault("planning_options_conflict", "tour_times are traded against priority, and no target has one")
        )
    series = _series("tour_times", tour_times) or _series("initial_times", initial_times)
    request = Request(options, on_progress=on_progress, cancelled=cancelled)
    mission = as_planned(mission, request.flown)
    mission, searching = with_viewpoints_in_reach(mission, request)

    def front(mission: Mission, time_limit: float | None) -> list[Plan]:
        budget = start_clock(mission, searching, time_limit)
        router = first_router(mission, options)

        def planner(limited: Mission, warm_start: Plan | None, own: Budget) -> Plan:
            return verified(separated_plan(limited, router, router.takeovers, warm_start, own), own)

        if is_of_priority:
            plans = priority_front(mission, series, planner, budget)
        else:
            plans = initial_time_front(mission, series, router, budget)
        return [with_run(plan, options, budget) for plan in plans]

    plans = clear_of_other_zones(mission, options.time_limit, front)
    if bound is None:
        return plans
    return with_bounds(plans, bound, request)
