"""Whether the camera can point at each target, and has time to, from the aircraft's own axes as vectors."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from ...compute.arrays import Flags, Floats
from ...values.camera import NADIR_CONE, Camera
from ...values.mission import Mission
from ...values.mission_parts import GRAVITY, Target
from ...values.plan import Segment

RADIANS = math.radians(0.01)
_LOOP_SAMPLES = 3600
# What sampling a loop can cost its share.
SHARE = 4 / _LOOP_SAMPLES
# A shorter segment is rounding, and has no bank.
_METRES = 0.005


def _ground_speeds(mission: Mission, courses: Floats) -> Floats:
    """Solve the wind triangle: the ground velocity less the wind has the airspeed's length."""
    tail_wind = mission.wind.speed * np.cos(courses - mission.wind.towards)
    return np.asarray(tail_wind + np.sqrt(tail_wind**2 + mission.vehicle.speed**2 - mission.wind.speed**2))


def sight_of(target: Target, point: complex, drop: float) -> Floats:
    """Return the direction to a target, east, north and up, from a point `drop` metres above it."""
    sight = np.array([target.x - point.real, target.y - point.imag, -drop])
    return sight / (np.linalg.norm(sight) or 1.0)


def can_point(
    mission: Mission, camera: Camera, sights: Floats, courses: Floats, curvature: float, slack: float
) -> Flags:
    """Tell for each course whether its line of sight is within the limits. `sights` need not have length 1."""
    speeds = _ground_speeds(mission, courses)
    air = speeds * np.exp(1j * courses) - cmath.rect(mission.wind.speed, mission.wind.towards)
    nose = air / np.abs(air)
    # The wings pull at right angles to the air's flow, hard enough that the track gets its sideways acceleration.
    pull = 1j * nose * speeds**2 * curvature / (nose * np.exp(-1j * courses)).real
    forward = np.column_stack([nose.real, nose.imag, np.zeros(len(nose))])
    roof = np.column_stack([pull.real, pull.imag, np.full(len(nose), GRAVITY)])
    roof /= np.linalg.norm(roof, axis=1, keepdims=True)
    ahead = (sights * forward).sum(1)
    right = (sights * np.cross(forward, roof)).sum(1)
    tilt = np.arctan2(-(sights * roof).sum(1), np.hypot(ahead, right))
    low, high = camera.tilt_limits
    is_within = (tilt >= low - slack) & (tilt <= high + slack)
    if camera.pan is None:
        return np.asarray(is_within)
    first, last = camera.pan
    pans = (np.arctan2(right, ahead) - first + slack) % math.tau <= last - first + 2 * slack
    return np.asarray(is_within & (pans | (tilt >= math.pi / 2 - NADIR_CONE)))


def share_on_target(
    mission: Mission, target: Target, centre: complex, radius: float, drop: float, slack: float = RADIANS
) -> float:
    """Return the share of a loop's time for which a target is within the camera's limits.

    `radius` is positive for a left turn. `drop` is the height above the point that the camera aims at.
    """
    camera = mission.vehicle.camera
    if camera is None or not camera.has_limits:
        return 1.0
    courses = np.arange(_LOOP_SAMPLES) * math.tau / _LOOP_SAMPLES
    offsets = complex(target.x, target.y) - (centre - 1j * radius * np.exp(1j * courses))
    sights = np.column_stack([offsets.real, offsets.imag, np.full(_LOOP_SAMPLES, -drop)])
    is_held = can_point(mission, camera, sights, courses, 1 / radius, slack)
    if is_held.all():
        return 1.0
    seconds = 1 / _ground_speeds(mission, courses)
    return float(seconds[is_held].sum() / seconds.sum())


def has_its_share(target: Target, share: float) -> bool:
    if target.least_share == 1:
        return share == 1
    return share >= target.least_share - SHARE


def first_curvature(segments: Sequence[Segment]) -> float | None:
    return next((segment.curvature for segment in segments if segment.length > _METRES), None)


def holds_in_passing(mission: Mission, sight: Floats, course: float, curvature: float) -> bool:
    """Tell whether a line of sight is within the camera's limits, at the bank of a track of that curvature."""
    camera = mission.vehicle.camera
    return camera is None or bool(can_point(mission, camera, sight[None], np.array([course]), curvature, RADIANS)[0])


def seconds_needed(camera: Camera, before: Floats, after: Floats) -> float:
    """Return the least time between the pictures along two lines of sight."""
    swing = math.atan2(float(np.linalg.norm(np.cross(before, after))), float(before @ after))
    return max(camera.min_interval, swing / (camera.slew_rate or math.inf))
