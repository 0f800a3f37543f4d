"""Windows as people type them, and the clock that turns their times into seconds from time zero."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.clock import NEVER, Window, seconds_text
from ....values.errors import InputError
from .mission_keys import ANY_TIME
from .times import (
    DAY,
    ClockTime,
    TypedTime,
    clock_time_in,
    ends_of_range,
    is_time,
    refuse_local_forms,
)

_HALF_A_DAY = timedelta(hours=12)
_A_WEEK = timedelta(days=7)
_BETWEEN_WINDOWS = re.compile(r"[;|&\n]| and | or |(?<=[\])]) ?, ?(?=[\[(])")


def _day_meant(field: str, days: list[date], zero: date) -> date:
    """Return the reading of a date such as 01/06/2027 that is near time zero. The two are weeks apart."""
    for day in days:
        if abs(day - zero) <= _A_WEEK:
            return day
    complaint = "could be on {first} or on {second}; begin with the year, as in 2027-06-01 14:30"
    raise InputError(check.wrong("bad_time", field, complaint, first=str(days[0]), second=str(days[1])))


@dataclass(frozen=True)
class Clock:
    """Turns typed times into seconds from time zero.

    Attributes:
        start_time: the mission's, if it has a sound one.
        refusal: the fault of a `start_time` that was refused, so that it is not also called missing.
    """

    start_time: datetime | None = None
    refusal: Fault | None = None

    def _zero(self, field: str) -> datetime:
        if self.refusal:
            raise check.AlreadyRefusedError(self.refusal)
        if self.start_time is None:
            complaint = "has a time of day, so the mission needs a {key.start_time}"
            typed = ", as in 'start_time: 2027-06-01 13:00+02:00'; or give seconds from time zero"
            raise InputError(check.wrong("start_time_needed", field, complaint, typed=typed))
        return self.start_time

    def _moment(self, field: str, typed: ClockTime) -> datetime:
        """Return a time of day on the day of time zero, or on the next if it would be over half a day before that."""
        zero = self._zero(field)
        if typed.day and typed.other_day:
            typed = replace(typed, day=_day_meant(field, [typed.day, typed.other_day], zero.date()))
        moment = typed.on(zero.astimezone(typed.zone or zero.tzinfo).date(), zero.tzinfo)
        if typed.day is None and moment < zero - _HALF_A_DAY:
            return moment + DAY
        return moment

    def seconds(self, field: str, typed: TypedTime) -> float:
        if not isinstance(typed, ClockTime):
            return check.number(field, typed, -limits.SECONDS, limits.SECONDS)
        seconds = (self._moment(field, typed) - self._zero(field)).total_seconds()
        if abs(seconds) > limits.SECONDS:
            complaint = "is {days} days from the {key.start_time}; check the dates"
            raise InputError(check.wrong("bad_time", field, complaint, days=round(abs(seconds) / DAY.total_seconds())))
        return seconds

    def window(self, opening: TypedTime | None, closing: TypedTime | None) -> Window:
        """Return a window's seconds. With no opening it is open from time zero, and with no closing it stays open."""
        closes = NEVER if closing is None else self.seconds("window", closing)
        opens = min(0.0, closes - 1) if opening is None else self.seconds("window", opening)
        if isinstance(opening, ClockTime) and isinstance(closing, ClockTime) and not (opening.day and closing.day):
            opens, closes = self._with_their_days(opening, closing, opens, closes)
        if closes <= opens:
            raise InputError(self._backwards(opens, closes), field="window")
        return opens, closes

    def _with_their_days(self, opening: ClockTime, closing: ClockTime, opens: float, closes: float) -> Window:
        """Put an end that has no date within a day of the other end, so that a window may run past midnight."""
        day = DAY.total_seconds()
        length = (closes - opens) % day
        if (opening.since_midnight, closing.since_midnight) == (timedelta(), DAY):
            length = day
        has_two_zones = opening.zone != closing.zone
        is_past_midnight = closing.since_midnight < opening.since_midnight and not has_two_zones
        if (is_past_midnight or has_two_zones) and length > _HALF_A_DAY.total_seconds():
            # More likely its ends were swapped.
            length -= day
        if opening.day:
            return opens, opens + length
        if is_past_midnight and closing.day is None and closes <= 0 < length:
            closes += day
        return closes - length, closes

    def _backwards(self, opens: float, closes: float) -> Fault:
        advice = "; write an afternoon like 14:30. One of over 12 hours that runs past midnight needs its dates"
        return Fault(
            "bad_window",
            "a window must close after it opens, not go from {opens} to {closes}{advice}",
            opens=seconds_text(self.start_time, opens),
            closes=seconds_text(self.start_time, closes),
            advice=advice if self.start_time else "",
        )


NO_CLOCK = Clock()


def _not_windows(value: Any) -> InputError:
    complaint = "must be an opening and a closing, such as 14:30 to 15:00, or a list of them, not {given}"
    typed = "; as in 'window: [600, 900]' or 'window: [\"14:30\", \"15:00\"]'"
    return InputError(check.wrong("bad_window", "window", complaint, typed=typed, given=check.shown(value)))


def _ranges_in(text: str) -> list[list[Any]]:
    """Return the ends of each window in some text, such as "09:00-10:00; 14:00-15:00"."""
    ranges: list[list[Any]] = []
    # GDAL writes a list of two as (2:600,900).
    body = text.removeprefix("(2:") if " " not in text else text
    for part in filter(str.strip, _BETWEEN_WINDOWS.split(body)):
        found = [ends_of_range(part)]
        if found == [None]:
            # The lines of a spreadsheet's cell arrive with spaces between them.
            found = [ends_of_range(each) for each in part.split("," if "," in part else None)]
        if None in found or (is_time(part) and not clock_time_in(part)):
            refuse_local_forms("window", part)
            raise _not_windows(text)
        ranges += [list(ends) for ends in found if ends]
    if not ranges:
        raise _not_windows(text)
    return ranges


def _is_one_time(value: Any, clock: Clock) -> bool:
    """Tell whether an entry of a list is an end of a window, and not a whole window."""
    if not isinstance(value, str):
        return not isinstance(value, list)
    typed = clock_time_in(value)
    if typed and typed.day and "T" not in value.upper() and ends_of_range(value):
        # "2027-06-01 09:00-10:00" is an hour long, but in Hawaii.
        return clock.start_time is not None and typed.zone == clock.start_time.tzinfo
    return is_time(value) or not ends_of_range(value)


def window_ends(value: Any, clock: Clock) -> list[list[Any]]:
    """Return the two ends of each window that a key or a cell gives, as they were typed."""
    if isinstance(value, str):
        return _ranges_in(value)
    if not isinstance(value, list) or not value:
        raise _not_windows(value)
    check.whole("the number of windows", len(value), 1, limits.WINDOWS)
    if not all(_is_one_time(entry, clock) for entry in value):
        return [ends for entry in value for ends in window_ends(entry, clock)]
    if len(value) != 2:
        raise _not_windows(value)
    return [value]


def is_any_time(value: Any) -> bool:
    return str(value).strip().lower() in (ANY_TIME, "any time", "anytime", "always")
