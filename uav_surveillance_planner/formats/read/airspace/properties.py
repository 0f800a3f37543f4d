"""What a zone's properties say: its radius, and whether it keeps the aircraft out or in."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import Any, NamedTuple

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ..features.feature import Feature
from ..values.headings import squeezed
from ..values.numbers import parse_number, tidy
from ..values.units import NAUTICAL_MILE, metres_in

_SIZE = re.compile(r"(?:circle|zone|buffer)?(radius|diameter)(?:in)?(.*)")
_UNIT_WORDS = ("unit", "units", "uom")
_WITH_UNIT = re.compile(r"(.*?\d\.?) ?([A-Za-z][A-Za-z .]*)?")
# A radius under this, with no unit, is more likely in miles or kilometres than in metres.
_DOUBTFUL_METRES = 20
_NOTAM_KEY = re.compile("qcode|qline|notam|^fir$|^code23$|^selectioncode$")
_GREATEST_Q_RADIUS = 999


class Role(Enum):
    """What a zone's own properties say that it is for."""

    UNSTATED = auto()
    KEEP_OUT = auto()
    KEEP_IN = auto()
    OPEN = auto()  # the file says that it restricts nothing


class Radius(NamedTuple):
    """A zone's radius, with anything that had to be assumed about its unit."""

    metres: float
    assumption: str = ""


def squeezed_properties(feature: Feature) -> dict[str, Any]:
    return {
        squeezed(key): value
        for key, value in feature.properties.items()
        if value is not None and not (isinstance(value, str) and not value.strip())
    }


def role_of(properties: Mapping[str, Any]) -> Role:
    if "NO_RESTRICTION" in (properties.get("restriction"), properties.get("type")):
        return Role.OPEN
    said = str(properties.get("geofencetype", properties.get("inclusion"))).lower()
    if said in ("dfence", "true"):
        return Role.KEEP_IN
    if said in ("nfz", "false"):
        return Role.KEEP_OUT
    return Role.UNSTATED


def _unit(properties: Mapping[str, Any], word: str, own: list[str]) -> tuple[float, str]:
    """Return the unit's length, and what was assumed about it."""
    stated = [*own, *(properties[word + each] for each in _UNIT_WORDS if word + each in properties)]
    lengths = {metres_in(unit) for unit in stated}
    if None in lengths or len(lengths) > 1:
        raise InputError(
            Fault(
                "ambiguous_value",
                "the unit of its {word}, {units}, is not clear",
                word=word,
                units=" or ".join(map(check.shown, stated)),
            )
        )
    if stated:
        return float(lengths.pop() or 1), ""
    length = metres_in(properties.get("uomdimensions"))
    if length and length != 1:
        return length, "is in the unit of its heights, as ED-269 has it"
    for key in _UNIT_WORDS:
        length = metres_in(properties.get(key))
        if length and length != 1:
            if length < 1 and any(re.search("height|alt|floor|ceiling|lower|upper|elev", each) for each in properties):
                return 1.0, f"is in metres, and '{key}' is for its heights"
            return length, f"is in the unit that '{key}' gives"
    if length or "uomdimensions" in properties:
        return 1.0, ""
    return 1.0, "has no unit"


def _is_q_line_radius(properties: Mapping[str, Any], typed: Any, number: float) -> bool:
    """Return whether a radius with no unit comes from a NOTAM.

    A NOTAM's Q line gives its radius in nautical miles, as three digits and with no unit.
    """
    is_padded = isinstance(typed, str) and re.fullmatch(r"0\d\d", typed.strip())
    return number <= _GREATEST_Q_RADIUS and bool(is_padded or any(map(_NOTAM_KEY.search, properties)))


def _size(properties: Mapping[str, Any], word: str, units: list[str], typed: Any, decimal_marks: str) -> Radius:
    """Read one radius or diameter. `units` holds any that its heading names."""
    value = typed
    if isinstance(value, dict):
        units = units + [value[each] for each in _UNIT_WORDS if each in value]
        value = value.get("value")
    if isinstance(value, str):
        with_unit = _WITH_UNIT.fullmatch(tidy(value))
        if with_unit and with_unit[2]:
            units = [*units, with_unit[2]]
        value = parse_number(word, with_unit[1] if with_unit else value, decimal_marks)
    number = check.number(word, value, 0)
    if word == "diameter":
        number /= 2
    length, assumption = _unit(properties, word, units)
    if assumption != "has no unit":
        return Radius(number * length, assumption)
    if _is_q_line_radius(properties, typed, number):
        return Radius(number * NAUTICAL_MILE, "is in nautical miles, as a NOTAM's is; if not, name it radius_m")
    if number < _DOUBTFUL_METRES:
        return Radius(number, "is in metres, though it is small; if not, name it radius_km or radius_nm")
    return Radius(number)


def radius_of(properties: Mapping[str, Any], decimal_marks: str | None) -> Radius | None:
    """Return the greatest radius that a zone's properties give."""
    marks = "." if decimal_marks is None else decimal_marks
    radii = []
    for key, value in properties.items():
        size = _SIZE.fullmatch(key)
        if key == "qlineradius":
            radii.append(_size(properties, "radius", [], value, marks))
        elif size and size[2] not in _UNIT_WORDS:
            radii.append(_size(properties, size[1], [size[2]] if size[2] else [], value, marks))
    return max((radius for radius in radii if radius.metres), default=None)
