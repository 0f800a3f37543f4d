"""The parts of a mission that say when. Times are seconds from time zero, which `start_time` may fix."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from ..faults.fault import Fault
from ..faults.parts import Figure
from . import limits
from . import validation as check
from .errors import InputError

# When a window opens, and when it closes.
Window = tuple[float, float]

MOST_TIME_MARGIN = 0.5


def clock_time(field: str, value: object) -> float:
    """Check a time. It may be before time zero, as the opening of a window is once a flight is under way."""
    return check.number(field, value, -limits.SECONDS, limits.SECONDS)


def moment_at(start_time: datetime, seconds: float) -> datetime:
    """Return the date and time that is some seconds from time zero, in the time zone of the `start_time`."""
    return start_time + timedelta(seconds=seconds)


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
