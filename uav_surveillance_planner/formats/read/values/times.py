"""Times as people type them: seconds, a time of day, or a date and a time."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import Any

from ....values import validation as check
from ....values.errors import InputError
from .numbers import tidy
from .units import TIMES, parse_quantity

DAY = timedelta(days=1)
_CLOCK_TIME = re.compile(
    r"(?:(?P<date>\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-./]\d\d?[-./]\d{4})(?:T|,? ))?"
    r"(?P<hour>\d\d?)(?=:| ?[AP])(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"(?: ?(?P<half>[AP])\.?M\.?)?"
    r"(?: ?(?P<utc>Z|UTC|GMT))?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hours>\d\d?)(?::?(?P<zone_minutes>\d\d))?)?",
    re.ASCII,
)
# Such as 0930, 14h and 14h30, which some read as a time of day and others as a length of time.
_DOUBTFUL = re.compile(r"0\d{3}|\d\d?H(\d\d)?", re.ASCII)
_LOCAL_DATE = re.compile(r"\d\d?[-./]\d\d?[-./]\d\d(\d\d)?,? \d\d?:.*", re.ASCII)
_NAMED_ZONE = re.compile(r".*:\d\d ?(?![AP]M$)[A-Z][A-Z_/]+", re.ASCII)
_NUMBER = re.compile(r"[-+]?[\d.,' _]+(E[-+]?\d+)?(?P<unit>[A-Z]*)", re.ASCII)
# In the order in which they are tried, since a hyphen may also be part of a date or a time zone.
_RANGE_MARKS = (r" (?:to|until) |\.\.", r" - ", r"/", r"-", r",", r" ")
_MOST_CHARACTERS = 100
_WIDEST_ZONE = timedelta(hours=14)


@dataclass(frozen=True)
class ClockTime:
    """A time of day, with as much of its date and its time zone as was typed.

    Attributes:
        since_midnight: up to a whole day, for "24:00".
        day: its date, if it has one.
        zone: its time zone, if it has one.
        other_day: the other date that it may mean, if it was typed like 01/06/2027.
    """

    since_midnight: timedelta
    day: date | None = None
    zone: tzinfo | None = None
    other_day: date | None = None

    def on(self, day: date, zone: tzinfo | None) -> datetime:
        """Return it as a moment, with a day and a time zone for those that it lacks."""
        return datetime.combine(self.day or day, time(), self.zone or zone) + self.since_midnight


# A number is seconds from time zero.
TypedTime = float | ClockTime


def _zone_in(typed: re.Match[str]) -> tzinfo | None:
    if not typed["sign"]:
        return timezone.utc if typed["utc"] else None
    minutes = int(typed["zone_minutes"] or 0)
    offset = timedelta(hours=int(typed["zone_hours"]), minutes=minutes)
    if offset > _WIDEST_ZONE or minutes > 59:
        raise ValueError("no such time zone")
    return timezone(-offset if typed["sign"] == "-" else offset)


def _since_midnight(typed: re.Match[str]) -> timedelta:
    hour = int(typed["hour"])
    minute = int(typed["minute"] or 0)
    second = float((typed["second"] or "0").replace(",", "."))
    if typed["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("no such hour")
        hour = hour % 12 + (12 if typed["half"] == "P" else 0)
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second >= 60 or since_midnight > DAY:
        raise ValueError("no such time of day")
    return since_midnight


def _days_in(text: str) -> list[date]:
    """Return the one or two dates that some digits may mean. Those with points begin with the day everywhere."""
    first, second, third = map(int, re.split("[-./]", text))
    readings = [(third, second, first)]
    if first > 31:
        readings = [(first, second, third)]
    elif "." not in text and first != second:
        readings.append((third, first, second))
    days = []
    for year, month, day in readings:
        # Sums of days must stay within the calendar.
        if 1900 < year < 9000:
            with suppress(ValueError):
                days.append(date(year, month, day))
    if not days:
        raise ValueError("no such date")
    return days


def clock_time_in(text: str) -> ClockTime | None:
    """Return the time of day that some text gives, with any date and time zone, or None if it gives none."""
    typed = _CLOCK_TIME.fullmatch(tidy(text).upper())
    # Without a date, "09:00-10:00" is two times, and not one in Hawaii.
    if typed is None or (typed["sign"] == "-" and not (typed["date"] or typed["utc"])):
        return None
    try:
        if not typed["date"]:
            return ClockTime(_since_midnight(typed), None, _zone_in(typed))
        day, *other_day = _days_in(typed["date"])
        return ClockTime(_since_midnight(typed), day, _zone_in(typed), *other_day)
    except ValueError:
        return None


def refuse_local_forms(field: str, text: str) -> None:
    """Refuse a date or a time zone that means different things in different countries."""
    if _LOCAL_DATE.fullmatch(tidy(text)):
        complaint = "{given} could begin with its day or its month; begin with the year, as in 2027-06-01 14:30"
    elif _NAMED_ZONE.fullmatch(tidy(text).upper()):
        complaint = "{given} names a time zone; give its hours from UTC, as in 2027-06-01 14:30+02:00"
    else:
        return
    raise InputError(check.wrong("bad_time", field, complaint, given=check.shown(text)))


def parse_time(field: str, value: Any, decimal_marks: str = ".", bare_unit: float = 1.0) -> TypedTime:
    """Read seconds, a length of time with its unit, or a clock time. `bare_unit` is the seconds in a bare 1."""
    if isinstance(value, (datetime, time)):
        value = value.isoformat()
    if not isinstance(value, str):
        return check.number(field, value) * bare_unit
    if clock_time := clock_time_in(value):
        return clock_time
    text = tidy(value).upper()
    if _DOUBTFUL.fullmatch(text):
        complaint = "{given} could be a time of day or a length of time; write it like 09:30, or like 90 min"
        raise InputError(check.wrong("bad_time", field, complaint, given=check.shown(value)))
    number = _NUMBER.fullmatch(text)
    if number and number["unit"].lower() in ("", *TIMES):
        return parse_quantity(field, value, TIMES, decimal_marks, bare_unit)
    refuse_local_forms(field, value)
    complaint = "must be seconds, a time such as 14:30, or a date and time such as 2027-06-01 14:30, not {given}"
    raise InputError(check.wrong("bad_time", field, complaint, given=check.shown(value)))


def is_time(text: str) -> bool:
    try:
        parse_time("time", text)
    except InputError:
        return False
    return True


def _style_of(text: str) -> str:
    """Name a time's style. Both ends of a range need the same, or "2-3 pm" would open after 2 seconds."""
    if typed := _CLOCK_TIME.fullmatch(text.upper()):
        return "12 hours" if typed["half"] else "24 hours"
    return "with a unit" if text[-1].isalpha() else "bare"


def ends_of_range(text: str) -> tuple[str | None, str | None] | None:
    """Split text such as "14:30-15:00", "600 to 900" or "after 14:30" into its two times, or return None."""
    body = tidy(text.replace("—", "-")).strip("[]() ").lower()
    word, _, rest = body.partition(" ")
    if word in ("from", "after") and is_time(rest):
        return rest, None
    if word in ("until", "before", "by") and is_time(rest):
        return None, rest
    body = body.removeprefix("from ")
    if len(body) > _MOST_CHARACTERS:
        return None
    for mark in _RANGE_MARKS:
        for found in re.finditer(mark, body):
            first = body[: found.start()].strip("\"' ")
            last = body[found.end() :].strip("\"' ")
            if is_time(first) and is_time(last) and _style_of(first) == _style_of(last):
                return first, last
    return None
