"""A mission's camera as the kernels' record."""

import math
from dataclasses import replace

import numpy as np

from ....compute.arrays import Record
from ....geometry.regions import region_of
from ....geometry.sight import longest_range
from ....values.camera import Camera
from ....values.mission import Mission
from ....values.mission_parts import GRAVITY, Target
from ..seams.records import CAMERA

# A run is the steady flight through a fly-over.
# It lasts this long each side of the picture, or this many tracking margins if that is longer.
_RUN_SECONDS = 0.5
_RUN_MARGINS = 3.0


def run_metres(mission: Mission) -> float:
    """Return how far an aircraft holds its bank on each side of a fly-over's picture."""
    return max(_RUN_SECONDS * mission.vehicle.speed, _RUN_MARGINS * mission.tracking_margin)


def limits_the_search(camera: Camera | None) -> bool:
    """Tell whether a camera does more than set the targets' ranges."""
    return camera is not None and bool(camera.has_limits or camera.min_interval or camera.slew_rate)


def write_limits(record: Record, camera: Camera) -> None:
    """Write a camera's limits of pan and tilt into its record."""
    low, high = camera.tilt_limits
    record["has_limits"] = camera.has_limits
    record["has_low"] = low > -math.pi / 2 + 1e-9
    record["low_cos"] = math.cos(low)
    record["low_sin"] = math.sin(low)
    record["has_high"] = high < math.pi / 2 - 1e-9
    record["high_cos"] = math.cos(high)
    record["high_sin"] = math.sin(high)
    record["has_pan"] = camera.pan_limits is not None
    first, last = camera.pan_limits or (-math.pi, math.pi)
    middle = -(first + last) / 2
    half = (last - first) / 2
    record["pan"] = middle
    record["pan_cos"] = math.cos(middle)
    record["pan_sin"] = math.sin(middle)
    record["half_pan"] = half
    record["half_cos"] = math.cos(half)
    record["half_sin"] = math.sin(half)


def camera_record(mission: Mission, metres: float, seconds: float, doubt: float) -> Record:
    """Return the record for units in which a length of 1 is so many `metres`, and a cost of 1 so many `seconds`."""
    record = np.zeros(1, CAMERA)[0]
    vehicle = mission.vehicle
    camera = vehicle.camera
    if camera is None or not limits_the_search(camera):
        return record
    write_limits(record, camera)
    record["is_present"] = True
    record["bank_slope"] = vehicle.speed**2 / (GRAVITY * metres)
    record["metres"] = metres
    record["altitude"] = vehicle.altitude
    run = run_metres(mission)
    # Both runs of a banked fly-over together stay under half a turn.
    record["run"] = min(run / metres, math.pi / 2)
    record["interval"] = camera.min_interval / seconds
    record["doubt"] = doubt
    if camera.slew_rate:
        record["slew"] = 1 / (camera.slew_rate * seconds)
        # An aircraft that may stray by the margin may also be that far ahead at each picture.
        record["settling"] = 2 * mission.tracking_margin / vehicle.speed / seconds
    return record


def as_searched(mission: Mission, target: Target) -> Target:
    """Return a fly-over with only the tilts that the camera has with the wings level, if any region is left.

    A narrow view, as of a fixed camera, would otherwise be a small part of the region, and have no margin.
    """
    camera = mission.vehicle.camera
    if camera is None or target.dwells or target.extent:
        return target
    low = max(target.tilt[0], camera.tilt_limits[0])
    high = min(target.tilt[1], camera.tilt_limits[1])
    if low > high or (low, high) == target.tilt:
        return target
    narrowed = replace(target, tilt=(low, high), max_range=longest_range(mission, target))
    return narrowed if region_of(mission, narrowed).largest_radius >= 0 else target
