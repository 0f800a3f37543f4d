"""Targets from their keys, with `target_defaults` filled in."""

import math
from typing import Any

from ... import validation as check
from ...errors import InputError
from ...extent import Extent
from ...geometry.compass import yaw_of
from ...mission_parts import ANY_TILT, VIEWS, Target, Viewpoint
from .extents import typed_extent
from .locating.places import Places
from .values.documents import Bare
from .values.fields import Fields, as_number, subject_named_in
from .values.mission_keys import EXTENT_KEYS, SCAN_KEYS, TARGET_KEYS, VIEWPOINT_KEYS
from .values.numbers import tidy
from .values.priorities import parse_priority

POINT_KEYS = ("view", "loops", "dwell_time", "azimuth_deg", "min_share")


def _tilt(fields: Fields, has_resolution: bool) -> tuple[float, float]:
    if "tilt_deg" not in fields and has_resolution:
        return ANY_TILT
    with check.in_field("tilt_deg"):
        if "tilt_deg" not in fields:
            raise InputError("tilt_deg is missing; give it, or a resolution, here or in target_defaults")
        low, high = (as_number("tilt_deg", end) for end in check.pair("tilt_deg", fields["tilt_deg"]))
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
        first, last = sector.pair("azimuth_deg")
        return (yaw_of(last), yaw_of(first)) if view == "angle" or last - first != 360 else None
    if view == "angle":
        raise InputError("azimuth_deg is missing, and view 'angle' needs it", field="azimuth_deg")
    return None


def _aircraft(fields: Fields) -> list[str] | None:
    if "aircraft" not in fields:
        return None
    names = fields["aircraft"] if isinstance(fields["aircraft"], list) else [fields["aircraft"]]
    return [Fields({"aircraft": name}, None).text("aircraft") for name in names]


def _priority(fields: Fields) -> float | None:
    value = fields.values.get("priority")
    if isinstance(value, Bare) or (isinstance(value, str) and value[:1].isalpha()):
        with check.in_field("priority"):
            return parse_priority(value)
    return fields.optional_number("priority")


def _viewpoint(fields: Fields) -> Viewpoint:
    east, north = fields.numbers("east", "north")
    given = {key: fields.number(key) for key in ("radius", "height", "tolerance") if key in fields}
    return Viewpoint(east, north, **given)


def scanned_target(own: Fields, defaults: Fields, extent: Extent) -> Target:
    """Read what a line or an area asks for. The defaults that are for points pass it by."""

    def giver(key: str) -> Fields:
        return own if key in own else defaults

    for key in (*POINT_KEYS, "viewpoint"):
        if key in own:
            raise InputError(f"{key} is for a point; a line or an area is scanned", field=key)
    values = check.by_name(
        name=lambda: own.text("name"),
        tilt=lambda: _tilt(giver("tilt_deg"), has_resolution=True),
        height=lambda: giver("height").optional_number("height") or 0.0,
        max_range=lambda: giver("max_range").optional_number("max_range"),
        resolution=lambda: giver("resolution").optional_number("resolution"),
        priority=lambda: _priority(giver("priority")),
        aircraft=lambda: _aircraft(giver("aircraft")),
        elevation=lambda: own.optional_number("elevation"),
    )
    with check.with_keys(tilt="tilt_deg"):
        return Target.scanned(extent=extent, **values)


def target_from(own: Fields, defaults: Fields, places: Places) -> Target:
    """Read a target from its own keys, and from `defaults` for those that it lacks."""

    def giver(*keys: str) -> Fields:
        return own if any(key in own for key in keys) else defaults

    if "line" in own or "area" in own:
        return scanned_target(own, defaults, typed_extent(own, defaults, places))
    for key in (*SCAN_KEYS, *EXTENT_KEYS):
        if key in own:
            raise InputError(f"{key} is for a line or an area, and this is a point", field=key)
    view = _view(own, defaults)
    dwell = giver("loops", "dwell_time")
    values = check.by_name(
        name=lambda: own.text("name"),
        point=lambda: places.point(own),
        tilt=lambda: _tilt(giver("tilt_deg"), "resolution" in giver("resolution")),
        view=lambda: check.choice("view", view, VIEWS),
        azimuth=lambda: _azimuth(own, defaults, view),
        loops=lambda: dwell.whole("loops") if "loops" in dwell else 0,
        dwell_time=lambda: dwell.optional_number("dwell_time") or 0.0,
        height=lambda: giver("height").optional_number("height") or 0.0,
        max_range=lambda: giver("max_range").optional_number("max_range"),
        resolution=lambda: giver("resolution").optional_number("resolution"),
        min_share=lambda: giver("min_share").optional_number("min_share"),
        priority=lambda: _priority(giver("priority")),
        aircraft=lambda: _aircraft(giver("aircraft")),
        viewpoint=lambda: own.section("viewpoint", VIEWPOINT_KEYS, _viewpoint) if "viewpoint" in own else None,
    )
    x, y = values.pop("point")
    if azimuth := values["azimuth"]:
        turn = places.convergence(own)
        values["azimuth"] = (azimuth[0] + turn, azimuth[1] + turn)
    with check.with_keys(tilt="tilt_deg", azimuth="azimuth_deg"):
        return Target(x=x, y=y, elevation=own.optional_number("elevation"), **values)


def typed_target(number: int, entry: Any, defaults: Fields, places: Places) -> Target:
    """Read the `number`th entry of a mission's list of targets."""
    name = entry.get("name") if isinstance(entry, dict) else None
    where = f"target {check.shown(name) if name else number}"
    with check.located(where, "targets", number - 1, subject=subject_named_in("target", entry)):
        return target_from(Fields(entry, TARGET_KEYS), defaults, places)
