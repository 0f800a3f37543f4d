"""Checks on single values, with messages that name the field.

Readers import it as `check`, so it also offers what `fault_finding` has for them.
"""

import difflib
import math
import numbers
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..faults.fault import Fault, changed
from ..faults.parts import Figure
from . import limits
from .errors import InputError, LimitError
from .fault_finding import MOST_LISTED
from .fault_finding import AlreadyRefusedError as AlreadyRefusedError
from .fault_finding import Faults as Faults
from .fault_finding import as_shorthand as as_shorthand
from .fault_finding import by_name as by_name
from .fault_finding import file_error as file_error
from .fault_finding import in_field as in_field
from .fault_finding import in_file as in_file
from .fault_finding import in_mission as in_mission
from .fault_finding import key_here as key_here
from .fault_finding import located as located
from .fault_finding import notice as notice
from .fault_finding import notices_to as notices_to
from .fault_finding import recorded_notices as recorded_notices
from .fault_finding import refusal_of as refusal_of
from .fault_finding import remedies_here as remedies_here
from .fault_finding import titled as titled
from .fault_finding import together as together
from .fault_finding import with_keys as with_keys
from .fault_finding import without_notices as without_notices

# 2π, as people round it.
_WHOLE_TURN = 6.3


def wrong(code: str, field: str, complaint: str, **parts: Any) -> Fault:
    """Return the fault of one field, whose name comes before the `complaint`. Each float is a value of that field.

    A field that is described in words, such as "a corner", is no key and has no path.
    """
    key = key_here(field) if field.isidentifier() else None
    for name, part in parts.items():
        if isinstance(part, float):
            parts[name] = Figure(part, key=key.name if key else "")
    return Fault(code, "{field} " + complaint, path=(field,) if key else (), field=key or field, **parts)


def listing(items: Iterable[str], separator: str = ", ") -> str:
    """Join some items for a message, and count those that are too many to show."""
    named = list(items)
    if len(named) > MOST_LISTED:
        named[MOST_LISTED:] = [f"and {len(named) - MOST_LISTED} more"]
    return separator.join(named)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def shown(value: object) -> str:
    """Quote a user's value, cut short enough for a message."""
    if isinstance(value, (dict, list)):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that a misspelt one most likely stands for."""
    by_lower_case = {each.lower(): each for each in known}
    close = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return by_lower_case[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = closest(word, choices)
    return f"did you mean '{close}'?" if close else f"expected one of {', '.join(choices)}"


def number(field: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(wrong("not_a_number", field, "must be a number, not {given}", given=shown(value)))
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(wrong("not_a_number", field, "must be a finite number, not {given}", given=str(result)))
    if result < low:
        complaint = "must be at least {low}, not {given}"
        raise InputError(wrong("out_of_range", field, complaint, low=float(low), given=result))
    if result > high:
        complaint = "must be at most {high}, not {given}"
        raise InputError(wrong("out_of_range", field, complaint, high=float(high), given=result))
    return result


def optional_number(field: str, value: object, low: float, high: float) -> float | None:
    return None if value is None else number(field, value, low, high)


def whole(field: str, value: object, low: int, limit: int) -> int:
    result = number(field, value, low)
    if not result.is_integer():
        raise InputError(wrong("not_whole", field, "must be a whole number, not {given}", given=result))
    if result > limit:
        complaint = "is {given:.0f}; the limit is {limit:.0f}"
        raise LimitError(wrong("over_limit", field, complaint, given=result, limit=float(limit)))
    return int(result)


def radians_advice(degrees: float) -> str:
    return f"angles are radians, and {degrees:g}° is {math.radians(degrees):.4f}"


def with_radians_advice(fault: Fault, degrees: float) -> Fault:
    """Return the fault of an angle, with advice for a program that gave degrees."""
    return changed(fault, typed="; {advice}", advice=radians_advice(degrees))


def direction(field: str, value: object, most: float = 1e6) -> float:
    """Check a direction in radians. A round figure of more than a whole turn is allowed, but looks like degrees."""
    radians = number(field, value)
    if _WHOLE_TURN < abs(radians) <= 720 and radians == round(radians, 2):
        doubt = wrong("looks_like_degrees", field, "is {given}, which looks like degrees", given=radians)
        if abs(radians) > most:
            raise InputError(with_radians_advice(doubt, radians))
        notice(with_radians_advice(doubt, radians))
    return number(field, radians, -most, most)


def angle(field: str, value: object, least_deg: float, most_deg: float) -> float:
    """Check an angle in radians against limits in degrees."""
    radians = number(field, value)
    degrees = round(math.degrees(radians), 9)
    if least_deg <= degrees <= most_deg:
        return radians
    fault = wrong(
        "out_of_range",
        field,
        "must be from {low} to {high}, not {given}",
        low=Figure(least_deg, "°"),
        high=Figure(most_deg, "°"),
        given=Figure(degrees, "°"),
    )
    if least_deg <= radians <= most_deg:
        fault = with_radians_advice(fault, radians)
    raise InputError(fault)


def coordinate(field: str, value: object) -> float:
    return number(field, value, -limits.COORDINATE_METRES, limits.COORDINATE_METRES)


def choice(field: str, value: object, known: Iterable[str]) -> str:
    if isinstance(value, str) and value in known:
        return str(value)
    choices = list(known)
    close = closest(str(value), choices)
    raise InputError(
        wrong(
            "unknown_word",
            field,
            "cannot be {given}; {hint}",
            remedies=remedies_here({field: close}) if close else (),
            given=shown(value),
            hint=suggestion(str(value), choices),
            choices=choices,
        )
    )


def label(field: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(wrong("wrong_type", field, "must be some text, not {given}", given=shown(value)))
    if len(value) > limits.NAME_CHARACTERS:
        complaint = "{given} is over {limit} characters"
        raise LimitError(wrong("over_limit", field, complaint, given=shown(value), limit=limits.NAME_CHARACTERS))
    # XML cannot carry these, and a terminal would act on some.
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in value):
        raise InputError(wrong("control_character", field, "{given} holds a control character", given=shown(value)))
    return str(value)


def pair(field: str, value: object) -> tuple[object, object]:
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, (str, dict)) else []
    if len(items) != 2:
        raise InputError(wrong("wrong_type", field, "must be two numbers, not {given}", given=shown(value)))
    return items[0], items[1]


def instance(field: str, value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        complaint = "must be a {kind}, not {given}"
        raise InputError(wrong("wrong_type", field, complaint, kind=kinds[0].__name__, given=shown(value)))


def store(frozen: object, **values: object) -> None:
    """Put checked values back on a frozen dataclass."""
    for field, value in values.items():
        object.__setattr__(frozen, field, value)


def as_spreadsheet_text(name: str) -> str:
    """Stop a spreadsheet from running a name as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
