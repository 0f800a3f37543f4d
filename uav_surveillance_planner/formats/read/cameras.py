"""A vehicle's `camera`: a bundled one by name, one that is spelt out, or the first amended by the second."""

import math
from typing import Any

from ...faults import Fault, FieldPath
from ...faults.fault import changed
from ...values import validation as check
from ...values.camera import Camera, is_turned, pixel_aspect, pixel_disagreement
from ...values.errors import InputError
from .values.fields import Fields, read_mapping
from .values.mission_keys import CAMERA_KEYS
from .values.named_cameras import CAMERAS, GIMBALS, Entry

_OPTICS = ("sensor_mm", "pixels", "focal_mm")
# Pixels that seem this far from square spoil a scan's overlap. A picture of 4:3 on a sensor of 3:2 gives 1.125.
_MOST_SCANNING_ASPECT = 1.1


def _bundled(fields: Fields, key: str, entries: dict[str, Entry]) -> Entry:
    if key not in fields:
        return {}
    return entries[check.choice(key, fields.text(key).lower(), entries)]


def _with_bundled(own: Fields) -> Fields:
    """Return a camera's keys, with those that it lacks taken from the camera and the gimbal that it names."""
    named, gimbal = check.together(
        lambda: _bundled(own, "name", CAMERAS | GIMBALS), lambda: _bundled(own, "gimbal", GIMBALS)
    )
    values = gimbal | named | own.values
    if not values.keys() >= set(_OPTICS):
        own.stop_if_refused("name", *_OPTICS)
        if named:
            raise InputError(
                Fault(
                    "key_missing",
                    "'{name}' is only a gimbal; give its camera's {key.sensor_mm}, "
                    "{key.pixels} and {key.focal_mm} too, "
                    "or name one",
                    typed=" as in {{name: sony-a6000, gimbal: {name}}}",
                    name=own.text("name").lower(),
                ),
                field="name",
            )
    return Fields(values, CAMERA_KEYS)


def _limits(fields: Fields, key: str) -> tuple[float, float] | None:
    if key not in fields:
        return None
    low, high = fields.pair(key)
    if low >= high:
        raise InputError(
            check.wrong(
                "bad_range",
                key,
                "must go from a lesser angle to a greater, not [{first}, {second}]",
                first=low,
                second=high,
            ),
            field=key,
        )
    return math.radians(low), math.radians(high)


def _slew_rate(fields: Fields) -> float | None:
    return math.radians(fields.number("slew_rate_deg")) if "slew_rate_deg" in fields else None


def camera_from(entry: Any) -> Camera:
    """Read a camera from its name, or from its keys."""
    if isinstance(entry, str):
        with check.as_shorthand():
            return camera_from({"name": entry})
    return read_mapping(entry, CAMERA_KEYS, _camera)


def _camera(own: Fields) -> Camera:
    fields = _with_bundled(own)
    values = check.by_name(
        sensor_mm=lambda: fields.pair("sensor_mm"),
        pixels=lambda: fields.pair("pixels"),
        focal_mm=lambda: fields.number("focal_mm"),
        min_interval=lambda: fields.optional_number("min_interval") or 0.0,
        pan=lambda: _limits(fields, "pan_deg"),
        tilt=lambda: _limits(fields, "tilt_deg"),
        slew_rate=lambda: _slew_rate(fields),
        fixed=lambda: "fixed" in fields and fields.flag("fixed"),
    )
    if values["fixed"] and "gimbal" in fields:
        raise InputError(changed(own.conflict("gimbal", "fixed"), wording="give a {first} or {second}: true, not both"))
    with check.with_keys(pan="pan_deg", tilt="tilt_deg", slew_rate="slew_rate_deg"):
        return Camera(**values)


def check_pixels(camera: Camera, path: FieldPath, *, has_scans: bool) -> None:
    """Refuse a camera whose sensor and pixels disagree so much that a plan's figures would be wrong."""
    if is_turned(camera) or (has_scans and pixel_aspect(camera) > _MOST_SCANNING_ASPECT):
        with check.located("camera", *path):
            raise InputError(pixel_disagreement(camera))


def named_camera(name: str, gimbal: str | None = None) -> Camera:
    """Take a bundled camera. `dataclasses.replace` amends it, such as for another lens.

    Args:
        name: a camera that docs/camera.md lists, such as "sony-a6000".
        gimbal: a gimbal from there, such as "siyi". With none, the camera has no limits.

    Returns:
        The camera.

    Raises:
        InputError: if a name is not known.
    """
    return camera_from({"name": name, "gimbal": gimbal})
