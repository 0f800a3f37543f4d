"""The corners that a mission file lists, for a zone, a line or an area."""

from functools import partial
from typing import Any

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Point
from ..values.fields import as_number, read_mapping
from ..values.mission_keys import PLACE_KEYS
from .places import Places


def _corner(index: int, entry: Any, places: Places) -> Point:
    with check.located(f"corner {index + 1}", index):
        if isinstance(entry, dict):
            return read_mapping(entry, PLACE_KEYS, places.point)
        with check.in_field():
            x, y = check.pair("a corner", entry)
            return as_number("x", x), as_number("y", y)


def corners_in(entries: Any, places: Places, limit: int = limits.ZONE_CORNERS) -> list[Point]:
    if not isinstance(entries, list):
        raise InputError(Fault("wrong_type", "expected a list of corners, not {given}", given=check.shown(entries)))
    check.whole("the number of corners", len(entries), 0, limit)
    corners = check.together(*(partial(_corner, index, entry, places) for index, entry in enumerate(entries)))
    if places.look_like_degrees(corners):
        raise InputError(
            Fault(
                "looks_like_degrees",
                "a corner [a, b] is in metres, but these look like degrees",
                typed="; write each as {{lat: a, lon: b}}",
            )
        )
    return corners
