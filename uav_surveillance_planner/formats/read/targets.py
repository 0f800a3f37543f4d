"""Targets from their keys, with `target_defaults` filled in."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ...faults import Change, Fault, Remedy
from ...geometry.compass import yaw_of
from ...values import validation as check
from ...values.errors import InputError
from ...values.extent import Extent
from ...values.mission_parts import ANY_TILT, VIEWS, Target, Viewpoint
from .clock import windows_in
from .extents import typed_extent
from .locating.places import Places
from .values.documents import Bare
from .values.fields import Fields, as_number, read_mapping, subject_named_in
from .values.mission_keys import EXTENT_KEYS, PLACE_KEYS, SCAN_KEYS, TARGET_KEYS, VIEWPOINT_KEYS
from .values.numbers import tidy
from .values.priorities import parse_priority
from .values.windows import NO_CLOCK, Clock

POINT_KEYS = ("view", "loops", "dwell_time", "azimuth_deg", "min_share")


# What a remedy offers to targets that say nothing of how they are to be seen.
USUAL_TILT_DEG = (30, 90)
_TILT_MISSING = Fault(
    "tilt_missing",
    "{key.tilt_deg} is missing; give it, or a {key.resolution}, here or in {key.target_defaults}",
    path=("tilt_deg",),
    remedies=[Remedy([Change(("target_defaults", "tilt_deg"), list(USUAL_TILT_DEG))])],
)


def tilt_in(fields: Fields) -> tuple[float, float]:
    low, high = (as_number("tilt_deg", end) for end in check.pair("tilt_deg", fields["tilt_deg"]))
    if not 0 < low <= high <= 90:
        complaint = "must go from low to high, above 0 and up to 90, not [{first}, {second}]"
        swap = check.remedies_here({"tilt_deg": [high, low]}) if 0 < high < low <= 90 else []
        raise InputError(check.wrong("bad_range", "tilt_deg", complaint, remedies=swap, first=low, second=high))
    return math.radians(low), math.radians(high)


def _tilt(own: Fields, defaults: Fields, *, is_scanned: bool = False) -> tuple[float, float]:
    for fields in (own, defaults):
        if "tilt_deg" in fields:
            return tilt_in(fields)
    if is_scanned or "resolution" in own or "resolution" in defaults:
        return ANY_TILT
    own.stop_if_refused("tilt_deg", "resolution")
    raise InputError(_TILT_MISSING)


def view_in(fields: Fields) -> str:
    view = tidy(fields.text("view")).lower()
    return check.choice("view", "full" if view in ("360", "360°") else view, VIEWS)


def _view(own: Fields, defaults: Fields) -> str:
    for fields in (own, defaults):
        if "view" in fields:
            return view_in(fields)
        if "azimuth_deg" in fields:
            return "angle"
    return "any"


AZIMUTH_MISSING = Fault(
    "key_missing", "{key.azimuth_deg} is missing, and {key.view} 'angle' needs it", path=("azimuth_deg",)
)


def _view_and_azimuth(own: Fields, defaults: Fields) -> tuple[str, tuple[float, float] | None]:
    view = _view(own, defaults)
    sector = own if "azimuth_deg" in own or view != "angle" else defaults
    if "azimuth_deg" in sector:
        first, last = sector.pair("azimuth_deg")
        if view != "angle" and last - first == 360:
            return view, None
        return view, (yaw_of(last), yaw_of(first))
    if view == "angle":
        own.stop_if_refused("azimuth_deg")
        raise InputError(AZIMUTH_MISSING)
    return view, None


def dwell_in(fields: Fields) -> tuple[int, float]:
    """Return the loops and the seconds of a dwell, of which only one may be given."""
    loops, seconds = check.together(
        lambda: fields.whole("loops") if "loops" in fields else 0, lambda: fields.optional_number("dwell_time") or 0.0
    )
    if loops and seconds:
        raise InputError(fields.conflict("loops", "dwell_time"))
    return loops, seconds


def _refuse_keys(own: Fields, keys: Iterable[str], complaint: str) -> None:
    """Refuse each of some keys that are for another kind of target."""
    faults = [
        check.wrong("key_not_for_this", key, complaint, remedies=check.remedies_here({key: None}))
        for key in keys
        if key in own
    ]
    if faults:
        raise check.refusal_of(faults)


def aircraft_in(fields: Fields) -> list[str] | None:
    if "aircraft" not in fields:
        return None
    names = fields["aircraft"] if isinstance(fields["aircraft"], list) else [fields["aircraft"]]
    return [Fields({"aircraft": name}, None).text("aircraft") for name in names]


def priority_in(fields: Fields) -> float | None:
    value = fields.values.get("priority")
    if isinstance(value, Bare) or (isinstance(value, str) and value[:1].isalpha()):
        with check.in_field("priority"):
            return parse_priority(value)
    return fields.optional_number("priority")


def _viewpoint(fields: Fields) -> Viewpoint:
    keys = ["east", "north", *(key for key in ("radius", "height", "tolerance") if key in fields)]
    return Viewpoint(**dict(zip(keys, fields.numbers(*keys), strict=True)))


def _common_keys(own: Fields, defaults: Fields, clock: Clock, *, is_scanned: bool) -> dict[str, Any]:
    """Return the arguments of a `Target` that points, lines and areas all have."""

    def giver(key: str) -> Fields:
        return own if key in own else defaults

    return check.by_name(
        name=lambda: own.text("name"),
        tilt=lambda: _tilt(own, defaults, is_scanned=is_scanned),
        height=lambda: giver("height").optional_number("height") or 0.0,
        max_range=lambda: giver("max_range").optional_number("max_range"),
        resolution=lambda: giver("resolution").optional_number("resolution"),
        priority=lambda: priority_in(giver("priority")),
        aircraft=lambda: aircraft_in(giver("aircraft")),
        windows=lambda: windows_in(giver("window"), clock),
        elevation=lambda: own.optional_number("elevation"),
    )


def _scanned_target(own: Fields, defaults: Fields, clock: Clock, read_extent: Callable[[], Extent]) -> Target:
    extent, _, values = check.together(
        read_extent,
        lambda: _refuse_keys(own, (*POINT_KEYS, "viewpoint"), "is for a point; a line or an area is scanned"),
        lambda: _common_keys(own, defaults, clock, is_scanned=True),
    )
    with check.with_keys(tilt="tilt_deg"):
        return Target.scanned(extent=extent, **values)


def scanned_target(own: Fields, defaults: Fields, extent: Extent, clock: Clock) -> Target:
    """Read what a line or an area asks for. The defaults that are for points pass it by."""
    return _scanned_target(own, defaults, clock, lambda: extent)


def target_from(own: Fields, defaults: Fields, places: Places, clock: Clock = NO_CLOCK) -> Target:
    """Read a target from its own keys, and from `defaults` for those that it lacks."""

    def giver(*keys: str) -> Fields:
        return own if any(key in own for key in keys) else defaults

    if "line" in own or "area" in own:
        return _scanned_target(own, defaults, clock, lambda: typed_extent(own, defaults, places))
    if not any(key in own for key in PLACE_KEYS):
        own.stop_if_refused("line", "area")
    _, (x, y), values, (view, azimuth), (loops, dwell_time), min_share, viewpoint = check.together(
        lambda: _refuse_keys(own, (*SCAN_KEYS, *EXTENT_KEYS), "is for a line or an area, and this is a point"),
        lambda: places.point(own),
        lambda: _common_keys(own, defaults, clock, is_scanned=False),
        lambda: _view_and_azimuth(own, defaults),
        lambda: dwell_in(giver("loops", "dwell_time")),
        lambda: giver("min_share").optional_number("min_share"),
        lambda: own.section("viewpoint", VIEWPOINT_KEYS, _viewpoint) if "viewpoint" in own else None,
    )
    if azimuth:
        turn = places.convergence(own)
        azimuth = (azimuth[0] + turn, azimuth[1] + turn)
    with check.with_keys(tilt="tilt_deg", azimuth="azimuth_deg"):
        return Target(
            x=x,
            y=y,
            view=view,
            azimuth=azimuth,
            loops=loops,
            dwell_time=dwell_time,
            min_share=min_share,
            viewpoint=viewpoint,
            **values,
        )


def typed_target(number: int, entry: Any, defaults: Fields, places: Places, clock: Clock = NO_CLOCK) -> Target:
    """Read the `number`th entry of a mission's list of targets."""
    name = entry.get("name") if isinstance(entry, dict) else None
    where = f"target {check.shown(name) if name else number}"
    with check.located(where, "targets", number - 1, subject=subject_named_in("target", entry)):
        return read_mapping(entry, TARGET_KEYS, partial(target_from, defaults=defaults, places=places, clock=clock))
