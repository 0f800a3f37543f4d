"""A mission's keys for whole flights: its airfields, its radio, and how its flights are flown."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from ....geometry.compass import yaw_of
from ....values import limits
from ....values import validation as check
from ....values.flight_parts import MOST_LAPS, USUAL_GLIDE, Airfield, Radio
from ..values.fields import Fields, as_number
from ..values.mission_keys import AIRFIELD_KEYS, RADIO_KEYS
from .places import Places


def _headings(fields: Fields) -> list[float]:
    given = fields.values.get("heading_deg", [])
    return [as_number("heading_deg", each, -360, 360) for each in (given if isinstance(given, list) else [given])]


def _airfield(fields: Fields, places: Places) -> Airfield:
    point, headings, glide_deg = check.together(
        lambda: places.point(fields), lambda: _headings(fields), lambda: fields.optional_number("glide_deg")
    )
    yaws = [yaw_of(heading) + places.convergence(fields) for heading in headings]
    return Airfield(point[0], point[1], yaws, USUAL_GLIDE if glide_deg is None else math.radians(glide_deg))


def _radio(fields: Fields, places: Places) -> Radio:
    point, height, longest = check.together(
        lambda: places.point(fields), lambda: fields.optional_number("height"), lambda: fields.optional_number("range")
    )
    return Radio(point[0], point[1], height or 0.0, longest)


def _laps(fields: Fields) -> float | str:
    if str(fields["laps"]).strip().lower() == MOST_LAPS:
        return MOST_LAPS
    return check.whole("laps", fields.number("laps"), 1, limits.LAPS)


def flight_key_reads(fields: Fields, places: Places) -> dict[str, Callable[[], Any]]:
    """Return a reader for each of those arguments of a `Mission`, or of a `FleetMember`, that its keys give."""
    airfield = partial(_airfield, places=places)
    reads: dict[str, Callable[[], Any]] = {
        "launch": lambda: fields.section("launch", AIRFIELD_KEYS, airfield),
        "recovery": lambda: fields.section("recovery", AIRFIELD_KEYS, airfield),
        "radio": lambda: fields.section("radio", RADIO_KEYS, partial(_radio, places=places)),
        "laps": lambda: _laps(fields),
    }
    for key in ("turn_height", "reserve", "turnaround"):
        reads[key] = partial(fields.number, key)
    return {key: read for key, read in reads.items() if key in fields}
