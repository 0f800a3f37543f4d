"""When a plan's flights begin and end."""

from ...geometry.measures.clock import launch_time_of, time_text
from ...values.mission import Mission
from ...values.plan import Plan


def first_launch(plan: Plan) -> float:
    """Return the seconds from time zero at which a timed plan's first route begins. For any other plan it is 0."""
    if not plan.mission.is_timed:
        return 0.0
    return min(map(launch_time_of, plan.routes))


def span_words(plan: Plan) -> str:
    """Say when a timed plan's first flight begins and its last one lands. For any other plan, say nothing."""
    mission = plan.mission
    if not mission.is_timed:
        return ""
    return f"{time_text(mission, first_launch(plan))} to {time_text(mission, plan.last_touchdown or 0.0)}"


def day_words(mission: Mission) -> str:
    """Say which day and zone a mission's clock times are of, as in "2027-06-01, UTC+02:00"."""
    if mission.start_time is None:
        return ""
    return f"{mission.start_time:%Y-%m-%d}, {mission.start_time.tzname()}"
