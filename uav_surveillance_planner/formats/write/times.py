"""Times as a person reads them in a mission file: times of day, where the mission has a `start_time`."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from ...values.clock import NEVER, Window, moment_at
from ...values.errors import InputError
from ..read.values.times import parse_time
from ..read.values.windows import Clock


def _spellings(start_time: datetime | None, seconds: float) -> tuple[str | float, str | float]:
    """Return a time without its date, and with it. A fraction of a second is best left as a number."""
    if start_time is None or not float(seconds).is_integer() or start_time.microsecond:
        return seconds, seconds
    moment = moment_at(start_time, seconds)
    of_day = f"{moment:%H:%M:%S}".removesuffix(":00")
    return of_day, f"{moment:%Y-%m-%d} {of_day}"


def time_entry(start_time: datetime | None, seconds: float) -> str | float:
    """Return a time such as `land_by`, with its date only if it would be misread without."""
    short, dated = _spellings(start_time, seconds)
    return short if Clock(start_time).seconds("time", parse_time("time", short)) == seconds else dated


def _is_read_as(start_time: datetime | None, ends: list[Any], window: Window) -> bool:
    try:
        return Clock(start_time).window(*(None if end is None else parse_time("window", end) for end in ends)) == window
    except InputError:
        return False


def _window(start_time: datetime | None, window: Window) -> list[Any]:
    opens, closes = window
    opening = _spellings(start_time, opens)
    closing = (None, None) if closes == NEVER else _spellings(start_time, closes)
    short = [opening[0], closing[0]]
    dated = [opening[1], closing[1]]
    return short if _is_read_as(start_time, short, window) else dated


def window_entry(start_time: datetime | None, windows: Sequence[Window]) -> list[Any]:
    """Return a target's `window`: one pair of times, or a list of them."""
    entries = [_window(start_time, window) for window in windows]
    return entries if len(entries) > 1 else entries[0]
