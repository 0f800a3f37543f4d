"""Reads what is typed into a field, with any unit and a decimal point or comma, as a value of a mission's file."""

import re
from typing import Any

from ...formats.read.values.mission_keys import PLACE_KEYS
from ...formats.read.values.numbers import parse_number, parse_position, tidy
from ...formats.read.values.priorities import parse_priority
from ...formats.read.values.schema_types import Schema, range_of
from ...formats.read.values.units import METRES, PERCENT, Unit, parse_quantity
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Origin
from .rows import Row, corner_lists_in, number_in, words_in
from .times import TIME_KEYS, times_entered

# A comma parts two numbers only if a space or a degree sign shows that it is no decimal mark.
_BETWEEN_NUMBERS = re.compile(r" ?; ?|, |(?<=°),| (?=[-+]?\d)")
_NAMED_COORDINATES = re.compile(r"(x|easting)[ =:]*(.+?)[,; ]+(y|northing)[ =:]*(.+)", re.IGNORECASE)


def is_true(value: Any) -> bool:
    return str(value).lower() in ("true", "yes")


def _plain(number: float) -> float:
    """Return a number without the noise of a change of unit, and a whole one without its point."""
    rounded = float(f"{number:.10g}")
    return int(rounded) if rounded.is_integer() else rounded


def _refuse_a_share(key: str, text: str, share: float) -> None:
    """Refuse such as 0.7 in a field of percentages, since 70% is more likely meant than under one percent."""
    if 0 < share < 0.01 and "%" not in text:
        complaint = "is in percent, so {given} is almost nothing; write {meant} for {meant}%"
        raise InputError(check.wrong("unit_slip", key, complaint, given=text.strip(), meant=f"{1e4 * share:g}"))


def _number(key: str, text: str, schema: Schema, unit: Unit | None) -> float:
    if unit is None:
        number = parse_number(key, text)
    else:
        bare = tidy(text).removesuffix(unit.symbol) if unit.symbol[0] in "°%" else text
        number = parse_quantity(key, bare, unit.others, bare_unit=unit.size)
    low, high = range_of(schema)
    if unit is PERCENT:
        # A file would take a share above 1 for a percentage.
        high = min(high, high / 100 if high > 1 else 1)
        _refuse_a_share(key, text, number)
    number = _plain(check.number(key, number))
    if schema["type"] == "integer":
        return check.whole(key, number, int(low), int(high))
    check.number(key, number, low, high)
    return number


def _numbers(row: Row, text: str, schema: Schema) -> list[float]:
    parts = [part for part in _BETWEEN_NUMBERS.split(tidy(text).strip(",; ")) if part]
    if len(parts) == 1 and re.search(r"\d,\d", text):
        complaint = "{given} could be a list or a decimal; write {listed}, with a space, or use a decimal point"
        raise InputError(
            check.wrong("not_a_number", row.key, complaint, given=check.shown(text), listed=text.replace(",", ", "))
        )
    return [_number(row.key, part, schema, row.form.unit) for part in parts]


def number_entered(row: Row, text: str) -> float:
    """Return one number of a field, in the file's unit."""
    return _number(row.key, text, number_in(row.schema) or {"type": "number"}, row.form.unit)


def place_entered(text: str) -> dict[str, float]:
    """Return the keys of a place, from such as "47.39, 8.54", "x 900, y 300" or "easting 465000, northing 5250000"."""
    if named := _NAMED_COORDINATES.fullmatch(tidy(text)):
        keys = ("x", "y") if named[1].lower() == "x" else ("easting", "northing")
        parts = zip(keys, (named[2], named[4]), strict=True)
        return {key: _number(key, part, PLACE_KEYS[key], METRES) for key, part in parts}
    lon, lat = parse_position(text)
    place = Origin(lat, lon)
    return {"lat": round(place.lat, 8), "lon": round(place.lon, 8)}


def _corner(number: int, text: str) -> Any:
    with check.located(f"corner {number}"):
        place = place_entered(text)
    return list(place.values()) if "x" in place else place


def _corners(row: Row, text: str) -> list[Any]:
    lists = corner_lists_in(row.schema)
    least = next(iter(lists.values()))["minItems"]
    rings = []
    for block in re.split(r"\n\s*\n", text) if 2 in lists else [text]:
        lines = [line for line in block.splitlines() if line.strip()]
        check.whole("the number of corners", len(lines), least, limits.TARGET_CORNERS)
        rings.append([_corner(number, line) for number, line in enumerate(lines, 1)])
    return rings[0] if len(rings) == 1 and 1 in lists else rings


def _one_or_list(items: list[Any], row: Row) -> Any:
    return items[0] if len(items) == 1 and row.schema.get("type") != "array" else items


def value_entered(row: Row, text: str) -> Any:
    """Return the value that some text gives a key, and refuse one that is outside the key's range."""
    text = text.strip()
    words = words_in(row.schema)
    number = number_in(row.schema)
    if row.key in TIME_KEYS:
        return times_entered(row.key, text)
    if corner_lists_in(row.schema):
        return _corners(row, text)
    if row.is_flag:
        return is_true(text)
    if text.lower() in words or row.is_choice:
        return check.choice(row.key, text.lower(), words)
    if row.key == "priority" and text[0].isalpha():
        parse_priority(text)
        return text.lower()
    if number and words and not any(map(str.isdigit, text)):
        complaint = "must be a number or {words}, not {given}"
        raise InputError(check.wrong("not_a_number", row.key, complaint, words=words, given=check.shown(text)))
    if number and row.may_be_list:
        return _one_or_list(_numbers(row, text, number), row)
    if number:
        return number_entered(row, text)
    if row.may_be_list:
        return _one_or_list([check.label(row.key, line.strip()) for line in text.splitlines() if line.strip()], row)
    return check.label(row.key, text)


def needed(key: str) -> InputError:
    """Return the refusal of an empty field that has no default."""
    return InputError(check.wrong("key_missing", key, "is needed"))
