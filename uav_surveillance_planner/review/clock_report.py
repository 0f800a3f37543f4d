"""A flight's times against the mission's clock, in words and as plain values."""

from itertools import groupby
from typing import Any

from ..faults import Fault
from ..geometry.measures.clock import launch_time_of, time_text, window_text
from ..values.mission import Mission
from ..values.validation import counted
from .alignment import FlownWait
from .flight_clock import FlightClock
from .outcome import FlightReview
from .windows import TOLERANCE_SECONDS, WindowReview

_ON_TIME = {"lift-off": "the lift-off", "start": "the plan's start", "visit": "the first logged visit"}


def _early_or_late(seconds: float) -> str:
    if not round(seconds):
        return "on time"
    return f"{abs(seconds):.0f} s {'late' if seconds > 0 else 'early'}"


def _clock_line(review: FlightReview, clock: FlightClock) -> str:
    mission = review.plan.mission
    planned = launch_time_of(review.plan.route)
    if clock.anchor == "lift-off":
        return f"clock: the lift-off is taken to be on time, at {time_text(mission, planned)}"
    if not clock.is_measured:
        return f"clock: {_ON_TIME[clock.anchor]} is taken to be on time"
    if clock.lift_off is None:
        return "clock: the log's own"
    lateness = _early_or_late(clock.lift_off - planned)
    return f"clock: the log's own, by which it lifted off at {time_text(mission, clock.lift_off)}, {lateness}"


def _window_line(mission: Mission, visits: list[WindowReview]) -> str:
    """Word some visits of one target to one window, such as the lanes of an area."""
    first = visits[0]
    begins = time_text(mission, first.begins)
    ends = time_text(mission, visits[-1].ends)
    imaged = f"at {begins}" if begins == ends else f"from {begins} to {ends}"
    tightest = min(visits, key=lambda visit: visit.room)
    if tightest.is_met:
        before = max(first.room_before, 0.0)
        after = max(visits[-1].room_after, 0.0)
        verdict = f"met, {before:.0f} s after it opened and {after:.0f} s before it closed"
    else:
        verdict = f"MISSED, {-tightest.room:.0f} s {'early' if tightest.is_early else 'late'}"
    return f"window of '{first.target}', {window_text(mission, first.window)}: imaged {imaged}; {verdict}"


def _window_lines(review: FlightReview) -> list[str]:
    mission = review.plan.mission
    windowed = {target.name for target in mission.targets if target.windows}
    lines = []
    for target in review.targets:
        if target.name in windowed and not target.windows:
            lines.append(f"window of '{target.name}': NOT MET, since nothing shows it imaged")
        for _, visits in groupby(target.windows, lambda visit: visit.window):
            lines.append(_window_line(mission, list(visits)))
    return lines


def _wait_line(wait: FlownWait) -> str:
    flown = f"{counted(wait.turns, 'turn')} in {wait.seconds:.0f} s"
    return f"wait before '{wait.target}': {flown}, planned {wait.planned_turns} in {wait.planned_seconds:.0f} s"


def _landing_line(mission: Mission, land_by: float, room: float | None) -> str:
    heading = f"land_by {time_text(mission, land_by)}"
    if room is None:
        return f"{heading}: no touchdown is recorded"
    verdict = (
        f"met, with {max(room, 0.0):.0f} s to spare" if room > -TOLERANCE_SECONDS else f"MISSED, {-room:.0f} s late"
    )
    return f"{heading}: touched down at {time_text(mission, land_by - room)}; {verdict}"


def clock_lines(review: FlightReview) -> list[str]:
    """Return what sets a flight's clock, its waits, and how it kept each window and `land_by`."""
    mission = review.plan.mission
    waits = [_wait_line(wait) for wait in review.waits]
    if review.clock is None or not mission.has_clock:
        return waits
    lines = [_clock_line(review, review.clock), *waits, *_window_lines(review)]
    if mission.land_by is not None:
        lines.append(_landing_line(mission, mission.land_by, review.landing_room))
    return lines


def clock_caveats(review: FlightReview) -> list[Fault]:
    """Return what was assumed of a real flight's clock, or why its times are not judged."""
    mission = review.plan.mission
    clock = review.clock
    if not mission.has_clock or (clock and clock.is_measured):
        return []
    if review.recording.is_only_pictures:
        wording = "a camera's clock cannot be trusted, so the windows and {key.land_by} are judged only from a log"
        return [Fault("clock_not_judged", wording)]
    if clock is None:
        return [Fault("clock_not_judged", "shows too little of the plan to judge its windows and {key.land_by}")]
    if mission.start_time is None:
        wording = "is timed as if {moment} was on time, since the mission has no {key.start_time}"
    else:
        wording = "holds no date and time, so it is timed as if {moment} was on time"
    return [Fault("clock_assumed", wording, moment=_ON_TIME[clock.anchor])]


def clock_document(review: FlightReview) -> dict[str, Any]:
    """Return the same as `clock_lines`, for JSON. Times are seconds from time zero."""
    clock = review.clock
    window_keys = "target", "visit", "begins", "ends", "window", "room_before", "room_after", "is_met"
    return {
        "clock": clock and clock.anchor,
        "lift_off": clock and clock.lift_off,
        "touchdown": clock.at(review.touchdown.time) if clock and review.touchdown else None,
        "landing_room": review.landing_room,
        "windows": [{key: getattr(visit, key) for key in window_keys} for visit in review.windows],
        "waits": [vars(wait) for wait in review.waits],
    }
