"""The aims by which finished plans are compared. The search has its own, in `evaluate/objective.py`."""

from typing import NamedTuple

from ..values.plan import Plan
from .replan.record import priority_left_out


class Aims(NamedTuple):
    """What a plan achieves, in the order of the aims. Lower is better."""

    priority_left_out: float
    lines_and_areas_left_out: int
    unscanned: float
    minus_laps: int
    last_end_or_routes: float
    total_time: float


def aims_of(plan: Plan) -> Aims:
    """Return the key by which the least of several plans for one mission is the best."""
    flights = [route.flight for route in plan.routes if route.flight]
    skipped = {each.target for each in plan.skipped}
    return Aims(
        priority_left_out(plan),
        sum(bool(target.extent and target.priority) for target in plan.mission.targets if target.name in skipped),
        round(sum(gap.size for gap in plan.gaps)),
        -min((flight.laps for flight in flights), default=1),
        (plan.last_touchdown or plan.longest_time) if plan.mission.fleet else len(plan.routes),
        sum(route.flight.flight_time if route.flight else route.tour_time for route in plan.routes),
    )
