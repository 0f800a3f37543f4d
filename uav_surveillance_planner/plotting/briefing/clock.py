"""The times that a crew must keep: the launch, the touchdown, the windows and the waits."""

from ...geometry.measures.clock import launch_time_of, time_text, waits_of, window_text
from ...values.clock import stays_open
from ...values.mission import Mission
from ...values.plan import Flight, Plan
from ..timing.span import day_words
from ..timing.waits import circles_words
from ..timing.windows import WindowUse, use_words, window_uses
from .words import duration, place


def when(mission: Mission, seconds: float) -> str:
    """Word a time from time zero: as a clock time if there is a `start_time`, and else as a length of time."""
    return time_text(mission, seconds) if mission.start_time else duration(seconds)


def _moment(mission: Mission, seconds: float) -> str:
    if mission.start_time:
        return time_text(mission, seconds)
    return f"{duration(abs(seconds))} {'after' if seconds >= 0 else 'before'} time zero"


def time_in_flight(part: Plan, seconds_aloft: float) -> str:
    """Word a moment of one route: from time zero if its mission is timed, and else from its own start."""
    if part.mission.is_timed:
        return when(part.mission, launch_time_of(part.route) + seconds_aloft)
    return duration(seconds_aloft)


def times_explained(mission: Mission) -> str:
    """Say what a timed mission's times count from."""
    if mission.start_time:
        return f"Clock times are on {day_words(mission)}."
    return "Times count from the mission's time zero."


def timed_rows(part: Plan, flight: Flight, *, is_kept_apart: bool) -> list[tuple[str, str]]:
    """Return the rows that say when a timed flight begins and lands."""
    mission = part.mission
    begins = _moment(mission, flight.launch_time)
    launch = f"At {begins}." if flight.takeoff else f"It is already in the air, and at its start at {begins}."
    if flight.takeoff and (mission.has_clock or is_kept_apart):
        launch += " Keep to that, since its other times follow from it."
    touchdown = f"At {_moment(mission, flight.touchdown_time)}."
    if mission.land_by is not None:
        touchdown += f" It must be down by {_moment(mission, mission.land_by)}."
    rows = [("Launch", launch), ("Touchdown", touchdown)]
    if mission.has_clock:
        margin = f"Its times hold if it flies up to {100 * mission.time_margin:g}% early or late."
        rows.append(("Margin", margin if mission.time_margin else "None is planned for flying early or late."))
    return rows


def _room(use: WindowUse) -> str:
    """Say how much sooner or later a window's visits may be than they are planned."""
    if not use.visits or use.is_missed:
        return ""
    opens, closes = use.window
    early = f"{duration(max(use.begins - opens, 0))} early"
    if stays_open(use.window):
        return early
    return f"{early}, or {duration(max(closes - use.ends, 0))} late"


def window_rows(part: Plan) -> list[tuple[str, str, str, str]]:
    """Return each window's target, its times, when it is met, and how early or late that may be."""
    mission = part.mission
    return [
        (use.target, window_text(mission, use.window), use_words(mission, use), _room(use)) for use in window_uses(part)
    ]


def wait_rows(part: Plan) -> list[tuple[str, str, str, str]]:
    """Return when each wait begins, how long it lasts, the target that follows it, and where it is flown."""
    rows = []
    for wait in waits_of(part):
        following = "the way home" if part.mission.is_base(wait.target) else wait.target
        circles = f"{circles_words(wait)} about {place(part, wait.x, wait.y)}"
        rows.append((time_in_flight(part, wait.begins), duration(wait.seconds), following, circles))
    return rows
