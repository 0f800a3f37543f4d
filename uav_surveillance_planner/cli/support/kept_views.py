"""What `plan --keep-views` does before and after it plans."""

from dataclasses import replace
from pathlib import Path

from ...formats.read.plan_file import load_plan_for_its_order
from ...planning.problem.options import Options
from ...values import validation as check
from ...values.errors import InfeasibleError
from ...values.mission import Mission
from ...values.plan import Plan
from .common import ProgressPrinter

# The plan that is made for comparison gets this share of a time limit, on top of it.
_COMPARISON_SHARE = 0.25


def with_views_of(mission: Mission, path: Path) -> tuple[Mission, Plan]:
    """Return the mission with an earlier plan's views, and that plan, whose order is a good one to begin from."""
    from ...operations.keeping_views import keep_views

    earlier = load_plan_for_its_order(path)
    with check.located(str(path)):
        mission = keep_views(mission, earlier)
    return mission, earlier


def _seconds_of(plan: Plan) -> float:
    """Return the seconds that it takes to image everything once: the tours, or whole flights of one lap."""
    seconds = 0.0
    for route in plan.routes:
        if flight := route.flight:
            seconds += flight.flight_time - (flight.laps - 1) * route.tour_time
        else:
            seconds += route.tour_time
    return seconds


def cost_of_views(plan: Plan, options: Options) -> str:
    """Plan the same mission with free views, and say what the viewpoints cost."""
    from ...planning.solve import Request, solve

    targets = [replace(target, viewpoint=None) for target in plan.mission.targets]
    options = replace(options, time_limit=options.time_limit and _COMPARISON_SHARE * options.time_limit)
    try:
        free = solve(replace(plan.mission, targets=targets), Request(options, plan, on_progress=ProgressPrinter()))
    except InfeasibleError:
        return "what the views cost is not known, as no plan was found with free views"
    if free.priority > plan.priority:
        return f"the views cost priority: with free views it is {free.priority:g}, and not {plan.priority:g}"
    added = _seconds_of(plan) - _seconds_of(free)
    if added < 0.05:
        return "the views cost nothing: no shorter plan was found with free views"
    routes = ""
    if len(free.routes) != len(plan.routes):
        routes = f", on {check.counted(len(free.routes), 'route')}"
    share = added / _seconds_of(free)
    return f"the views cost {added:.1f} s, or {share:.1%}: with free views it takes {_seconds_of(free):.1f} s{routes}"
