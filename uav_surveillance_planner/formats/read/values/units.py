"""Quantities that carry their unit, such as `400ft` or `35 kt`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ....values.errors import InputError
from ....values.validation import shown, wrong
from .numbers import parse_number, tidy

# From the name of a unit to its size in metres, seconds or m/s.
Units = Mapping[str, float]
FOOT = 0.3048
NAUTICAL_MILE = 1852.0


def _table(sizes: Mapping[str, float]) -> Units:
    return {word: size for words, size in sizes.items() for word in words.split()}


LENGTHS = _table(
    {
        "m meter meters metre metres": 1.0,
        "km kilometer kilometers kilometre kilometres": 1000.0,
        "ft f foot feet": FOOT,
        "yd yard yards": 0.9144,
        "nm nmi nauticalmile nauticalmiles": NAUTICAL_MILE,
        "mi sm mile miles statutemile statutemiles": 1609.344,
    }
)
SPEEDS = _table(
    {
        "m/s mps": 1.0,
        "km/h kmh kph": 1 / 3.6,
        "kt kts kn knot knots": NAUTICAL_MILE / 3600,
        "mph mi/h": 0.44704,
        "ft/s fps": FOOT,
        "ft/min fpm": FOOT / 60,
    }
)
RESOLUTIONS = _table({"m m/px": 1.0, "cm cm/px": 0.01, "mm mm/px": 0.001, "in in/px": 0.0254})
TIMES = _table({"s sec second seconds": 1.0, "min mins minute minutes": 60.0, "h hr hour hours": 3600.0})
_WITH_UNIT = re.compile(r"(.*\d\.?) ?([A-Za-z][A-Za-z/ ]*|')")


@dataclass(frozen=True)
class Unit:
    """The unit in which a form shows a key of a mission.

    Attributes:
        symbol: what the form writes after the number, such as "min".
        in_file: the unit that a mission file has, such as "seconds".
        size: how many of the file's units make one of the form's.
        others: the units that may be typed, each with its size in the file's unit.
    """

    symbol: str
    in_file: str
    size: float
    others: Units


_ALL_LENGTHS = {**LENGTHS, "cm": 0.01, "mm": 0.001, "in": 0.0254}
METRES = Unit("m", "metres", 1.0, _ALL_LENGTHS)
KILOMETRES = Unit("km", "metres", 1000.0, _ALL_LENGTHS)
MILLIMETRES = Unit("mm", "millimetres", 1.0, {"mm": 1.0, "cm": 10.0, "in": 25.4})
METRES_A_SECOND = Unit("m/s", "m/s", 1.0, SPEEDS)
SECONDS = Unit("s", "seconds", 1.0, TIMES)
MINUTES = Unit("min", "seconds", 60.0, TIMES)
DEGREES = Unit("°", "degrees", 1.0, _table({"deg degree degrees": 1.0}))
DEGREES_A_SECOND = Unit("°/s", "degrees a second", 1.0, {"deg/s": 1.0})
CENTIMETRES_A_PIXEL = Unit("cm/px", "metres", 0.01, RESOLUTIONS)
PERCENT = Unit("%", "a share of 1", 0.01, {"percent": 0.01})
PIXELS = Unit("px", "pixels", 1.0, _table({"px pixels": 1.0}))


def metres_in(unit: object) -> float | None:
    """Return the length of a unit, or None if it is not known."""
    return LENGTHS.get(re.sub(r"[\W_]+", "", str(unit).lower()))


def parse_quantity(field: str, text: str, units: Units, decimal_marks: str = ".", bare_unit: float = 1.0) -> float:
    """Return a number in metres, seconds or m/s. `bare_unit` is the size of the unit of one that names none."""
    typed = _WITH_UNIT.fullmatch(tidy(text))
    if typed is None:
        return parse_number(field, text, decimal_marks) * bare_unit
    unit = typed[2].lower().replace(" ", "").replace("'", "ft")
    if unit not in units:
        first_names = {size: name for name, size in reversed(list(units.items()))}
        known = ", ".join(reversed(first_names.values()))
        complaint = "must be a number, not {given}; its unit can be {units}"
        raise InputError(wrong("not_a_number", field, complaint, given=shown(text), units=known))
    return parse_number(field, typed[1], decimal_marks) * units[unit]
