"""The fields that hold times: `start_time`, `land_by` and `window`.

A clock time is stored as it was typed, so that it stays the same time of day when the `start_time` changes. Whether the
times fit together is for the mission's reader to say, so they can be typed in any order.
"""

import re
from contextlib import suppress
from typing import Any

from ...formats.read.clock import clock_in
from ...formats.read.values.fields import Fields, as_number, is_null
from ...formats.read.values.mission_keys import ANY_TIME, MISSION_KEYS
from ...formats.read.values.times import ClockTime, is_time, parse_time
from ...formats.read.values.windows import NO_CLOCK, Clock, is_any_time, window_ends
from ...values import validation as check
from ...values.clock import clock_time
from ...values.errors import InputError

TIME_KEYS = ("start_time", "land_by", "window")
_OPEN_ENDED = re.compile(r"(?P<word>from|after|until|before|by) +(?P<time>.+)", re.IGNORECASE)
_WITH_BOTH_ENDS = re.compile(r"from +(?P<range>.+ (to|until) .+)", re.IGNORECASE)


def clock_of(start_time: Any) -> Clock:
    """Return the clock of a mission whose `start_time` has some value, which may be None or wrong."""
    if start_time is None:
        return NO_CLOCK
    faults = check.Faults()
    return clock_in(Fields({"start_time": start_time}, MISSION_KEYS, faults), faults)


def _start_time_entered(text: str) -> str:
    refusal = clock_of(text).refusal
    # One that only lacks its zone is taken, since its fault offers this computer's.
    if refusal and refusal.code != "time_zone_needed":
        raise InputError(refusal)
    return text


def _time_entered(key: str, text: str) -> str | float:
    typed = parse_time(key, text, decimal_marks=".,")
    if isinstance(typed, ClockTime):
        return text
    seconds = round(clock_time(key, typed), 6)
    return int(seconds) if seconds.is_integer() else seconds


def _ends_in(text: str) -> list[list[Any]]:
    """Return the ends of the windows in one part of a field. An end that is left open is None."""
    if both := _WITH_BOTH_ENDS.fullmatch(text):
        return window_ends(both["range"], NO_CLOCK)
    typed = _OPEN_ENDED.fullmatch(text)
    if typed is None:
        return window_ends(text, NO_CLOCK)
    if typed["word"].lower() in ("from", "after"):
        return [[typed["time"], None]]
    return [[None, typed["time"]]]


def _windows_entered(text: str) -> Any:
    if is_any_time(text):
        return ANY_TIME
    windows = []
    for part in [part.strip() for part in text.split(";") if part.strip()] or [text]:
        for ends in _ends_in(part):
            windows.append([None if is_null(end) else _time_entered("window", end) for end in ends])
    return windows[0] if len(windows) == 1 else windows


def times_entered(key: str, text: str) -> Any:
    """Return the value that some text gives one of the `TIME_KEYS`."""
    with check.in_field(key):
        if key == "start_time":
            return _start_time_entered(text)
        if key == "window":
            return _windows_entered(text)
        return _time_entered(key, text)


def _time_text(value: Any) -> str:
    with suppress(InputError):
        return f"{as_number('it', value):.10g} s"
    return str(value)


def _window_text(opening: Any, closing: Any) -> str:
    if is_null(opening) and is_null(closing):
        return ANY_TIME
    if is_null(opening):
        return f"until {_time_text(closing)}"
    if is_null(closing):
        return f"from {_time_text(opening)}"
    return f"{_time_text(opening)} to {_time_text(closing)}"


def times_text(key: str, value: Any) -> str | None:
    """Return the value of one of the `TIME_KEYS` as it would be typed, or None if it is of no such form."""
    if key == "window" and isinstance(value, list):
        if len(value) == 2 and all(isinstance(end, str) and is_time(end) for end in value):
            return _window_text(*value)
        with suppress(InputError):
            return "; ".join(_window_text(*ends) for ends in window_ends(value, NO_CLOCK))
    if isinstance(value, (list, dict)):
        return None
    return _time_text(value) if key == "land_by" else str(value)
