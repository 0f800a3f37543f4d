"""Targets from their keys, with `target_defaults` filled in."""

import math
from typing import Any

from ... import limits
from ... import validation as check
from ...errors import InputError
from ...geometry.compass import yaw_of
from ...mission_parts import VIEWS, Target
from .locating.places import PLACE_KEYS, Places
from .values.documents import Bare
from .values.fields import Fields
from .values.numbers import tidy
from .values.priorities import parse_priority

REQUIREMENT_KEYS = ("view", "loops", "dwell_time", "tilt_deg", "azimuth_deg", "height", "max_range")
SHARING_KEYS = ("priority", "aircraft")
TARGET_KEYS = ("name", *PLACE_KEYS, "elevation", *REQUIREMENT_KEYS, *SHARING_KEYS)


def _tilt(fields: Fields) -> tuple[float, float]:
    if "tilt_deg" not in fields:
        raise InputError("tilt_deg is missing; give it here or in target_defaults")
    low, high = fields.pair("tilt_deg", -math.inf, math.inf)
    if not 0 < low <= high <= 90:
        raise InputError(f"tilt_deg must go from low to high, above 0 and up to 90, not [{low:g}, {high:g}]")
    return math.radians(low), math.radians(high)


def _view(own: Fields, defaults: Fields) -> str:
    for fields in (own, defaults):
        if "view" in fields:
            view = tidy(fields.text("view")).lower()
            return "full" if view in ("360", "360°") else view
        if "azimuth_deg" in fields:
            return "angle"
    return "any"


def _azimuth(own: Fields, defaults: Fields, view: str) -> tuple[float, float] | None:
    sector = own if "azimuth_deg" in own or view != "angle" else defaults
    if "azimuth_deg" in sector:
        first, last = sector.pair("azimuth_deg", -720, 720)
        return (yaw_of(last), yaw_of(first)) if view == "angle" or last - first != 360 else None
    if view == "angle":
        raise InputError("azimuth_deg is missing, and view 'angle' needs it")
    return None


def _aircraft(fields: Fields) -> list[str] | None:
    if "aircraft" not in fields:
        return None
    names = fields["aircraft"] if isinstance(fields["aircraft"], list) else [fields["aircraft"]]
    return [Fields({"aircraft": name}, None).text("aircraft") for name in names]


def _priority(fields: Fields) -> float | None:
    value = fields.values.get("priority")
    if isinstance(value, Bare) or (isinstance(value, str) and value[:1].isalpha()):
        return parse_priority(value)
    return fields.optional_number("priority")


def target_from(own: Fields, defaults: Fields, places: Places) -> Target:
    view, dwell = _view(own, defaults), own if "loops" in own or "dwell_time" in own else defaults
    name, point, tilt, _, azimuth, loops, dwell_time, height, max_range, priority, aircraft = check.together(
        lambda: own.text("name"),
        lambda: places.point(own),
        lambda: _tilt(own if "tilt_deg" in own else defaults),
        lambda: check.choice("view", view, VIEWS),
        lambda: _azimuth(own, defaults, view),
        lambda: check.whole("loops", dwell.optional_number("loops") or 0, 0, limits.LOOPS),
        lambda: dwell.optional_number("dwell_time") or 0.0,
        lambda: (own if "height" in own else defaults).optional_number("height") or 0.0,
        lambda: (own if "max_range" in own else defaults).optional_number("max_range"),
        lambda: _priority(own if "priority" in own else defaults),
        lambda: _aircraft(own if "aircraft" in own else defaults),
    )
    if azimuth:
        turn = places.convergence(own)
        azimuth = azimuth[0] + turn, azimuth[1] + turn
    return Target(
        name,
        *point,
        tilt=tilt,
        view=view,
        azimuth=azimuth,
        loops=loops,
        dwell_time=dwell_time,
        height=height,
        max_range=max_range,
        priority=priority,
        aircraft=aircraft,
        elevation=own.optional_number("elevation"),
    )


def typed_target(number: int, entry: Any, defaults: Fields, places: Places) -> Target:
    """Read the `number`th entry of a mission's list of targets."""
    name = entry.get("name") if isinstance(entry, dict) else None
    with check.located(f"target {check.shown(name)}" if name else f"target {number}"):
        return target_from(Fields(entry, TARGET_KEYS), defaults, places)
