"""The parts of a mission that say when. Times are seconds from time zero, which `start_time` may fix."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, timezone

from ..faults.fault import Fault
from ..faults.parts import Figure
from . import limits
from . import validation as check
from .errors import InputError

# When a window opens, and when it closes.
Window = tuple[float, float]

MOST_TIME_MARGIN = 0.5
# What `time_margin: auto` stands for. It covers the flights in docs/flight_tests.md.
AUTOMATIC_TIME_MARGIN = 0.08
# The closing of a window that stays open.
NEVER = limits.SECONDS


def clock_time(field: str, value: object) -> float:
    """Check a time. It may be before time zero, as the opening of a window is once a flight is under way."""
    return check.number(field, value, -limits.SECONDS, limits.SECONDS)


def moment_at(start_time: datetime, seconds: float) -> datetime:
    """Return the date and time that is some seconds from time zero, in the time zone of the `start_time`."""
    return start_time + timedelta(seconds=seconds)


def seconds_text(start_time: datetime | None, seconds: float) -> str:
    """Word a time from time zero: as "14:30:15" if there is a `start_time`, and otherwise as "5415 s".

    A time on another day than the `start_time` has its date, as in "2027-06-02 00:30:00".
    """
    if start_time is None:
        return f"{round(seconds)} s"
    moment = moment_at(start_time, seconds + 0.5)
    if moment.date() == start_time.date():
        return f"{moment:%H:%M:%S}"
    return f"{moment:%Y-%m-%d %H:%M:%S}"


def stays_open(window: Window) -> bool:
    """Tell whether a window has no closing. In a replan that is a little less than `NEVER`."""
    return window[1] > 0.9 * NEVER


def checked_start_time(start_time: datetime) -> datetime:
    """Return a start time with a fixed offset from UTC, so that it is the same once it has been saved and read."""
    check.instance("start_time", start_time, datetime)
    offset = start_time.utcoffset()
    if offset is None:
        complaint = "has no time zone, which a flight's log is read by"
        raise InputError(check.wrong("time_zone_needed", "start_time", complaint, typed="; give it a tzinfo"))
    return start_time.replace(tzinfo=timezone(offset))


def checked_windows(windows: Sequence[Window]) -> tuple[Window, ...]:
    """Return a target's windows in order, with those that overlap joined."""
    check.instance("window", windows, Iterable)
    pairs = [check.pair("window", window) for window in windows]
    check.whole("the number of windows", len(pairs), 0, limits.WINDOWS)
    joined: list[Window] = []
    for opens, closes in sorted((clock_time("window", first), clock_time("window", last)) for first, last in pairs):
        if closes <= opens:
            fault = Fault(
                "bad_window",
                "a window must close after it opens, not go from {opens} to {closes}",
                opens=Figure(opens, "s"),
                closes=Figure(closes, "s"),
            )
            raise InputError(fault, field="window")
        if joined and opens <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], closes)
        else:
            joined.append((opens, closes))
    return tuple(joined)
