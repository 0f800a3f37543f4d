"""The properties that say when a target may be imaged: a `window`, or when it `opens` and `closes`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import timezone
from typing import Any

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ..features.feature import Feature
from ..values.fields import is_null
from ..values.headings import key_of, squeezed
from ..values.mission_keys import ANY_TIME
from ..values.times import ClockTime, TypedTime, parse_time
from ..values.windows import Clock, is_any_time, window_ends
from .columns import is_given

WINDOW_COLUMNS = ("window", "opens", "closes")
# What people put in a cell that is to say nothing.
_BLANKS = ("-", "–", "—", "n/a", "none")
_UNIT = re.compile(r"(?<![a-z])(s|sec|seconds|min|minutes|h)(?![a-z])", re.IGNORECASE)


def has_window(feature: Feature) -> bool:
    return any(key_of(heading) in WINDOW_COLUMNS and is_given(value) for heading, value in feature.properties.items())


def _time(field: str, heading: str, value: Any, decimal_marks: str) -> TypedTime | None:
    """Return one end of a window, in the unit or the time zone that its heading names."""
    if is_null(value) or is_any_time(value):
        return None
    word = squeezed(heading)
    typed = parse_time(field, value, decimal_marks, 60.0 if word.endswith(("min", "minutes")) else 1.0)
    if isinstance(typed, ClockTime) and typed.zone is None and word.endswith("utc"):
        return replace(typed, zone=timezone.utc)
    return typed


def _refuse_if_too_short(opens: TypedTime | None, closes: TypedTime | None) -> None:
    """Refuse the numbers that a spreadsheet keeps times as, which count days, and times typed as 14.30."""
    first = 0.0 if opens is None else opens
    if isinstance(first, float) and isinstance(closes, float) and 0 < closes - first < 1:
        wording = "a window from {opens:g} to {closes:g} lasts under a second; write a time of day like 14:30"
        raise InputError(Fault("bad_window", wording, opens=first, closes=closes))


def _names_a_unit(heading: str, value: Any) -> bool:
    return bool(_UNIT.search(heading) or _UNIT.search(str(value)))


def _looks_like_time_of_day(end: TypedTime | None) -> bool:
    """Tell whether some seconds have the digits of a time of day by daylight, as 930 and 1430 have."""
    return isinstance(end, float) and end.is_integer() and 500 <= end <= 2400 and end % 100 < 60


def _warn_if_colons_are_missing(opens: TypedTime | None, closes: TypedTime | None) -> None:
    """Warn of a window such as 1430 to 1500, which plans well, but for the wrong time."""
    ends = [end for end in (opens, closes) if end is not None]
    if ends and all(map(_looks_like_time_of_day, ends)):
        wording = "{number} is taken as seconds after the {key.start_time}; write a time of day like 14:30"
        check.notice(Fault("ambiguous_value", wording, number=f"{ends[0]:g}"))


def window_keys(feature: Feature, columns: Mapping[str, str], clock: Clock) -> dict[str, Any]:
    """Return a feature's `window` as a mission file would give it, if it has one. `columns` has each heading."""
    given = {key: feature.properties[heading] for key, heading in columns.items() if key in WINDOW_COLUMNS}
    given = {key: value for key, value in given.items() if str(value).strip().lower() not in _BLANKS}
    if not given:
        return {}
    if "window" in given and len(given) > 1:
        others = " and ".join(check.shown(columns[key]) for key in given if key != "window")
        wording = "give {column}, or {others}, not both"
        raise InputError(Fault("ambiguous_columns", wording, column=check.shown(columns["window"]), others=others))
    if all(map(is_any_time, given.values())):
        return {"window": ANY_TIME}
    marks = "." if feature.decimal_marks is None else feature.decimal_marks
    if "window" in given:
        pairs = window_ends(given["window"], clock)
        windows = [[_time("window", columns["window"], end, marks) for end in pair] for pair in pairs]
    else:
        windows = [[_time(key, columns.get(key, ""), given.get(key), marks) for key in ("opens", "closes")]]
    is_bare = not any(_names_a_unit(columns[key], value) for key, value in given.items())
    for opens, closes in windows:
        _refuse_if_too_short(opens, closes)
        if clock.start_time and is_bare:
            _warn_if_colons_are_missing(opens, closes)
    return {"window": windows}
