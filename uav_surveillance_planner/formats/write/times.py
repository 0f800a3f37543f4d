"""Times as a person reads them in a mission file: times of day, where the mission has a `start_time`."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from ...values.clock import NEVER, Window, moment_at
from ...values.errors import InputError
from ..read.values.times import parse_time
from ..read.values.windows import Clock


def _spellings(start_time: datetime | None, seconds: float) -> list[str]:
    """Return the ways to write a time, the shortest first. A fraction of a second is best left as a number."""
    if start_time is None or not float(seconds).is_integer() or start_time.microsecond:
        return []
    moment = moment_at(start_time, seconds)
    of_day = f"{moment:%H:%M:%S}".removesuffix(":00")
    dated = f"{moment:%Y-%m-%d} {of_day}"
    return [of_day, dated] if moment.date() == start_time.date() else [dated]


def time_entry(start_time: datetime | None, seconds: float) -> str | float:
    """Return a time such as `land_by`, in the shortest form that is read back as the same."""
    for text in _spellings(start_time, seconds):
        if Clock(start_time).seconds("time", parse_time("time", text)) == seconds:
            return text
    return seconds


def _is_read_as(start_time: datetime | None, ends: list[Any], window: Window) -> bool:
    try:
        return Clock(start_time).window(*(None if end is None else parse_time("window", end) for end in ends)) == window
    except InputError:
        return False


def _window(start_time: datetime | None, window: Window) -> list[Any]:
    opens, closes = window
    ends = [time_entry(start_time, opens), None if closes == NEVER else time_entry(start_time, closes)]
    if _is_read_as(start_time, ends, window):
        return ends
    # One end's date may give the other its own.
    return [[seconds, *_spellings(start_time, seconds)][-1] for seconds in window]


def window_entry(start_time: datetime | None, windows: Sequence[Window]) -> list[Any]:
    """Return a target's `window`: one pair of times, or a list of them."""
    entries = [_window(start_time, window) for window in windows]
    return entries if len(entries) > 1 else entries[0]
