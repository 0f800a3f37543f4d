"""Where the camera can point from a pose: on a fly-over, at each bank; on a loop, for how long."""

import math

from ....compute.arrays import Record
from ....compute.jit import inlined, inner
from ....geometry.dubins import UnitPose, cos_sin
from ....values.camera import NADIR_CONE
from .records import KernelData

# A direction along the kernels' x and y, and up.
Sight = tuple[float, float, float]
# As the side of a fly-over's run: it needs none, since the target is within the limits at every bank.
ANY_BANK = 2.0
# A little inside the cone, since the search finds its very edge.
_NADIR_TILT = math.pi / 2 - NADIR_CONE + 1e-4
_NADIR_COS = math.cos(_NADIR_TILT)
_NADIR_SIN = math.sin(_NADIR_TILT)
# An orbit puts its target exactly abeam, which a pan of 90° must allow.
_ROUNDING = 1e-6
# Radians round a loop.
_LEAST_STEP = 0.02
_MOST_STEP = 0.8


@inlined
def drop_to(kernel_data: KernelData, region: Record, z: float) -> float:
    """Return the height above the point that the camera aims at."""
    height = z if kernel_data.ground.is_present else kernel_data.camera.altitude
    return (height - region.aim) / kernel_data.camera.metres


@inlined
def sight_from(region: Record, x: float, y: float, drop: float) -> Sight:
    east = region.x - x
    north = region.y - y
    scale = 1.0 / max(math.sqrt(east * east + north * north + drop * drop), 1e-300)
    return east * scale, north * scale, -drop * scale


@inlined
def _ground_speed(ratio: float, cos: float, sin: float) -> float:
    """Return the ground speed on a course, in airspeeds."""
    return ratio * cos + math.sqrt(1.0 - (ratio * sin) ** 2)


@inlined
def _from_nose(ratio: float, sight: Sight, cos: float, sin: float) -> Sight:
    """Return a direction as ahead of the nose, to its left and up, for a course that crabs into the wind."""
    crab_sin = ratio * sin
    crab_cos = math.sqrt(1.0 - crab_sin * crab_sin)
    nose_cos = cos * crab_cos - sin * crab_sin
    nose_sin = sin * crab_cos + cos * crab_sin
    return sight[0] * nose_cos + sight[1] * nose_sin, sight[1] * nose_cos - sight[0] * nose_sin, sight[2]


@inlined
def _bank_slope(kernel_data: KernelData, cos: float, sin: float) -> float:
    """Return the tangent of the bank for a curvature of 1 on a course."""
    ratio = kernel_data.air.ratio
    return kernel_data.camera.bank_slope * _ground_speed(ratio, cos, sin) ** 2 / math.sqrt(1.0 - (ratio * sin) ** 2)


@inner
def _room(camera: Record, level: Sight, bank_slope: float) -> float:
    """Return a lower bound on the radians by which a direction from the nose is inside the limits, at a bank.

    It is negative outside them. Each term is the sine of an angle to a limit, and so needs no trigonometry.
    """
    bank_cos = 1.0 / math.sqrt(1.0 + bank_slope * bank_slope)
    bank_sin = bank_slope * bank_cos
    ahead = level[0]
    left = level[1] * bank_cos - level[2] * bank_sin
    down = -level[1] * bank_sin - level[2] * bank_cos
    outward = math.sqrt(ahead * ahead + left * left)
    room = 1.0
    if camera.has_low:
        room = min(room, down * camera.low_cos - outward * camera.low_sin)
    if camera.has_high:
        room = min(room, outward * camera.high_sin - down * camera.high_cos)
    if camera.has_pan:
        along = ahead * camera.pan_cos + left * camera.pan_sin
        across = abs(left * camera.pan_cos - ahead * camera.pan_sin)
        to_edge = along * camera.half_sin - across * camera.half_cos
        if along * camera.half_cos + across * camera.half_sin < 0.0:
            # The limit is over a right angle away, so its nearest point is straight down.
            to_edge = math.copysign(outward, to_edge)
        room = min(room, max(to_edge, down * _NADIR_COS - outward * _NADIR_SIN))
    return room + _ROUNDING


@inner
def run_side(kernel_data: KernelData, sight: Sight, pose: UnitPose) -> float:
    """Return the side that a fly-over must be flown on: `ANY_BANK`, 0 for wings level, 1 or -1; NaN if none serves."""
    camera = kernel_data.camera
    if not camera.has_limits:
        return ANY_BANK
    level = _from_nose(kernel_data.air.ratio, sight, pose[3], pose[4])
    slope = _bank_slope(kernel_data, pose[3], pose[4])
    holds_left = _room(camera, level, slope) >= 0.0
    holds_right = _room(camera, level, -slope) >= 0.0
    if _room(camera, level, 0.0) >= 0.0:
        # Between the steepest banks, pan and tilt are greatest with the belly towards the target.
        towards = min(max(level[1] / level[2], -slope), slope)
        if holds_left and holds_right and _room(camera, level, towards) >= 0.0:
            return ANY_BANK
        return 0.0
    if holds_left:
        return 1.0
    return -1.0 if holds_right else math.nan


@inner
def yaw_within_pan(kernel_data: KernelData, sight: Sight, yaw: float) -> float:
    """Return the course nearest `yaw` on which a target is within the pan's limits, with the wings level."""
    camera = kernel_data.camera
    # A change of course also changes the crab, by less.
    for _ in range(12):
        cos, sin = cos_sin(yaw)
        ahead, left, _ = _from_nose(kernel_data.air.ratio, sight, cos, sin)
        along = ahead * camera.pan_cos + left * camera.pan_sin
        across = left * camera.pan_cos - ahead * camera.pan_sin
        if along * camera.half_sin >= abs(across) * camera.half_cos:
            break
        off = math.atan2(across, along)
        yaw += math.copysign(abs(off) - camera.half_pan + 1e-4, off)
    return yaw


@inlined
def _on_loop(
    kernel_data: KernelData, region: Record, circle: tuple[float, float, float], drop: float, course: float
) -> tuple[float, float]:
    """Return the room to the limits and the ground speed, where a circle of x, y and signed radius has a course."""
    cos, sin = cos_sin(course)
    sight = sight_from(region, circle[0] + circle[2] * sin, circle[1] - circle[2] * cos, drop)
    level = _from_nose(kernel_data.air.ratio, sight, cos, sin)
    room = _room(kernel_data.camera, level, _bank_slope(kernel_data, cos, sin) / circle[2])
    return room, _ground_speed(kernel_data.air.ratio, cos, sin)


@inner
def share_on_target(kernel_data: KernelData, region: Record, circle: tuple[float, float, float], drop: float) -> float:
    """Return a lower bound on the share of a loop's time that its target is within the limits; 0 if that is too little.

    It is sphere tracing (Hart, 1996): the line of sight turns no faster than a known rate, so the room at one place
    proves how far on it lasts.
    """
    ratio = kernel_data.air.ratio
    off_centre = math.hypot(circle[0] - region.x, circle[1] - region.y)
    nearest = math.hypot(abs(circle[2]) - off_centre, drop)
    # In the aircraft's frame the target circles at `off_centre`. The crab and the bank add their own rates.
    rate = off_centre / nearest + ratio + 1.5 * ratio / math.sqrt(1.0 - ratio * ratio) + 1e-12
    lap = math.tau * kernel_data.air.mean / (1.0 - ratio * ratio)
    room, speed = _on_loop(kernel_data, region, circle, drop, 0.0)
    course = 0.0
    lost = 0.0
    while course < math.tau:
        step = min(min(max(abs(room) / rate, _LEAST_STEP), _MOST_STEP), math.tau - course + 1e-12)
        course += step
        next_room, next_speed = _on_loop(kernel_data, region, circle, drop, course)
        if min(room, next_room) < 0.0 or room + next_room < 0.999999 * rate * step:
            lost += step / min(speed, next_speed) * (1.0 + 0.1 * ratio)
            if lost > (1.0 - region.least_share) * lap:
                return 0.0
        room = next_room
        speed = next_speed
    return 1.0 - lost / lap
