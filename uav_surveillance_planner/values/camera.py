"""A camera and the gimbal that carries it."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..faults import Fault
from . import validation as check
from .errors import InputError

# Within this angle of straight down, in the aircraft's frame, the pan does not matter.
NADIR_CONE = math.radians(5)
# Makers round a sensor's sides, so its pixels may seem this far from square.
_ROUNDED_ASPECT = 1.03


@dataclass(frozen=True)
class Camera:
    """A camera on its gimbal. The limits are in the aircraft's frame, so they bank and crab with it.

    Attributes:
        sensor_mm: the sensor's size across the picture and up it, in millimetres.
        pixels: the picture's size across and up.
        focal_mm: the lens's true focal length, in millimetres.
        min_interval: the least seconds between two pictures.
        pan: the least and greatest angle to the right of the nose, in radians. By default any.
        tilt: the least and greatest angle below the plane of the wings, in radians. By default any.
        slew_rate: how fast the gimbal turns, in radians a second. By default it takes no time.
        fixed: True if there is no gimbal. The limits then say what the frame holds, and by default it looks
            straight down.
    """

    sensor_mm: tuple[float, float]
    pixels: tuple[int, int]
    focal_mm: float
    _: KW_ONLY
    min_interval: float = 0.0
    pan: tuple[float, float] | None = None
    tilt: tuple[float, float] | None = None
    slew_rate: float | None = None
    fixed: bool = False

    def __post_init__(self) -> None:
        check.instance("fixed", self.fixed, bool)
        sensor = check.pair("sensor_mm", self.sensor_mm)
        pixels = check.pair("pixels", self.pixels)
        check.store(
            self,
            sensor_mm=tuple(check.number("sensor_mm", side, 0.1, 1e3) for side in sensor),
            pixels=tuple(check.whole("pixels", side, 1, 10**6) for side in pixels),
            focal_mm=check.number("focal_mm", self.focal_mm, 0.1, 1e4),
            min_interval=check.number("min_interval", self.min_interval, 0, 600),
            pan=_checked_limits("pan", self.pan, 360),
            tilt=_checked_limits("tilt", self.tilt, 90),
        )
        if self.slew_rate is not None:
            check.store(self, slew_rate=check.angle("slew_rate", self.slew_rate, 0.1, 1000))
        if self.pan and self.pan[1] - self.pan[0] > math.tau + 1e-9:
            raise InputError(Fault("bad_range", "pan must span at most 360°"), field="pan")
        if pixel_aspect(self) > _ROUNDED_ASPECT:
            check.notice(pixel_disagreement(self))

    @property
    def field_of_view(self) -> tuple[float, float]:
        """The picture's full angle across and up, in radians."""
        across, up = self.sensor_mm
        return 2 * math.atan(across / (2 * self.focal_mm)), 2 * math.atan(up / (2 * self.focal_mm))

    @property
    def pixel_angle(self) -> float:
        """The radians that one pixel spans. Times a slant range, it is the resolution in metres."""
        return self.sensor_mm[0] / (self.focal_mm * self.pixels[0])

    @property
    def pan_limits(self) -> tuple[float, float] | None:
        """`pan`, or None if that goes all the way round."""
        if self.pan is None or self.pan[1] - self.pan[0] >= math.tau - 1e-9:
            return None
        return self.pan

    @property
    def tilt_limits(self) -> tuple[float, float]:
        """`tilt`, or else its default."""
        if self.tilt:
            return self.tilt
        if self.fixed:
            return math.pi / 2 - min(self.field_of_view) / 2, math.pi / 2
        return -math.pi / 2, math.pi / 2

    @property
    def can_look_down(self) -> bool:
        """Whether the middle of its picture can lie straight below a level aircraft."""
        high = self.tilt_limits[1]
        if self.fixed:
            return self.pan_limits is None and high > math.pi / 2 - NADIR_CONE
        return high > math.pi / 2 - 1e-9

    @property
    def has_limits(self) -> bool:
        """Whether there is any direction in which it cannot look."""
        low, high = self.tilt_limits
        return self.pan_limits is not None or high - low < math.pi - 1e-9


def pixel_aspect(camera: Camera) -> float:
    """Return a pixel's longer side over its shorter. It is 1 if the sensor's size and the pixels agree."""
    ratio = (camera.sensor_mm[0] / camera.pixels[0]) / (camera.sensor_mm[1] / camera.pixels[1])
    return max(ratio, 1 / ratio)


def is_turned(camera: Camera) -> bool:
    """Tell whether one of a camera's sensor and its pixels is landscape, and the other portrait."""
    return (camera.sensor_mm[0] - camera.sensor_mm[1]) * (camera.pixels[0] - camera.pixels[1]) < 0


def pixel_disagreement(camera: Camera) -> Fault:
    """Return the fault of a camera whose sensor and pixels have different shapes, with the likely cure."""
    across, up = camera.sensor_mm
    columns, rows = camera.pixels
    shapes = "{key.sensor_mm} [{sensor:g}] and {key.pixels} [{pixels}] have different shapes"
    given: dict[str, Any] = {"sensor": camera.sensor_mm, "pixels": camera.pixels}
    if is_turned(camera):
        return Fault("pixels_disagree", shapes + "; to turn a camera, swap the two numbers of both", **given)
    pitch = min(across / columns, up / rows)
    used = [float(f"{pitch * count:.4g}") for count in camera.pixels]
    return Fault(
        "pixels_disagree",
        shapes
        + ", so the resolution or the overlap is wrong; if the picture is a crop, give {key.sensor_mm} [{used:g}]",
        remedies=check.remedies_here({"sensor_mm": used}),
        used=used,
        **given,
    )


def _checked_limits(field: str, limits: object, most_deg: float) -> tuple[float, float] | None:
    if limits is None:
        return None
    low, high = (check.angle(field, end, -most_deg, most_deg) for end in check.pair(field, limits))
    if low >= high:
        ends = f"{math.degrees(low):g}° to {math.degrees(high):g}°"
        raise InputError(
            Fault("bad_range", "{field} must go from a lesser angle to a greater, not {ends}", field=field, ends=ends),
            field=field,
        )
    return low, high
