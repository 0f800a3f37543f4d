"""Where a camera can point from a banking aircraft, and what its frame holds.

A direction is a row of east, north and up, of length 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..compute.arrays import Flags, Floats
from ..values.camera import NADIR_CONE, Camera
from ..values.mission import Mission
from ..values.mission_parts import GRAVITY, Target
from .sight import direction_to, unit_vectors


class Attitude(NamedTuple):
    """An aircraft's attitudes, in radians: the yaw of its nose, its bank to the left, and its pitch upward."""

    nose: Floats
    bank: Floats
    pitch: Floats

    def part(self, which: ArrayLike | slice) -> "Attitude":
        return Attitude(*(angles[which] for angles in self))  # type: ignore[index]


def balanced_attitude(mission: Mission, course: Floats, curvature: Floats | float) -> Attitude:
    """Return the attitudes on a ground track: crabbed into the wind, level in pitch, and in a balanced turn."""
    airspeed = mission.vehicle.speed
    off_wind = course - mission.wind.towards
    crab = np.arcsin(mission.wind.speed * np.sin(off_wind) / airspeed)
    ground_speed = mission.wind.speed * np.cos(off_wind) + airspeed * np.cos(crab)
    bank = np.arctan(ground_speed**2 * curvature / (GRAVITY * np.cos(crab)))
    return Attitude(course + crab, bank, np.zeros_like(bank))


def sights_of(target: Target, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> Floats:
    """Return the directions from some places to a target."""
    return unit_vectors(*direction_to(target, x, y, height))


def _axes(attitude: Attitude) -> tuple[Floats, Floats, Floats]:
    """Return the directions of the nose, the right wing and the belly."""
    forward = unit_vectors(attitude.nose, -attitude.pitch)
    level_right = unit_vectors(attitude.nose - math.pi / 2, np.zeros_like(attitude.nose))
    level_down = np.cross(forward, level_right)
    cos = np.cos(attitude.bank)[..., None]
    sin = np.sin(attitude.bank)[..., None]
    return forward, level_right * cos - level_down * sin, level_down * cos + level_right * sin


def pan_and_tilt(sights: Floats, attitude: Attitude) -> tuple[Floats, Floats]:
    """Return directions as a gimbal has them: radians right of the nose, and below the plane of the wings."""
    ahead, right, down = ((sights * axis).sum(-1) for axis in _axes(attitude))
    return np.arctan2(right, ahead), np.arctan2(down, np.hypot(ahead, right))


def direction_of(pan: Floats, tilt: Floats, attitude: Attitude) -> Floats:
    """Return the directions in which a gimbal at these angles looks."""
    forward, right, down = _axes(attitude)
    level = forward * np.cos(pan)[..., None] + right * np.sin(pan)[..., None]
    return level * np.cos(tilt)[..., None] + down * np.sin(tilt)[..., None]


def wrapped(angle: Floats) -> Floats:
    """Return angles from -π to π."""
    return (angle + math.pi) % math.tau - math.pi


def room_to_limits(camera: Camera, sights: Floats, attitude: Attitude) -> Floats:
    """Return about how many radians each direction is inside the camera's limits; negative outside them."""
    pan, tilt = pan_and_tilt(sights, attitude)
    low, high = camera.tilt_limits
    room = tilt - low
    if high < math.pi / 2 - 1e-9:
        room = np.minimum(room, high - tilt)
    if limits := camera.pan_limits:
        inside = (limits[1] - limits[0]) / 2 - np.abs(wrapped(pan - sum(limits) / 2))
        to_edge = np.arcsin(np.cos(tilt) * np.sin(np.clip(inside, -math.pi / 2, math.pi / 2)))
        room = np.minimum(room, np.maximum(to_edge, tilt - (math.pi / 2 - NADIR_CONE)))
    return np.asarray(room)


def nearest_within_limits(camera: Camera, sights: Floats, attitude: Attitude) -> Floats:
    """Return where a gimbal that is asked for these directions ends up, each axis held at its stop."""
    pan, tilt = pan_and_tilt(sights, attitude)
    if limits := camera.pan_limits:
        middle = sum(limits) / 2
        pan = np.clip(middle + wrapped(pan - middle), *limits)
    return direction_of(pan, np.clip(tilt, *camera.tilt_limits), attitude)


def fixed_boresight(camera: Camera, attitude: Attitude) -> Floats:
    """Return where a fixed camera looks, which is the middle of its limits."""
    low, high = camera.tilt_limits
    pan = sum(camera.pan_limits) / 2 if camera.pan_limits else 0.0
    looks_down = camera.pan_limits is None and high > math.pi / 2 - NADIR_CONE
    tilt = math.pi / 2 if looks_down else (low + high) / 2
    return direction_of(np.full_like(attitude.nose, pan), np.full_like(attitude.nose, tilt), attitude)


def frame_axes(boresight: Floats, yaw: Floats) -> tuple[Floats, Floats]:
    """Return the directions across and up a picture whose horizon is level, and whose top is towards `yaw`."""
    across = unit_vectors(yaw - math.pi / 2, np.zeros_like(yaw))
    across = across - boresight * (across * boresight).sum(-1, keepdims=True)
    across /= np.maximum(np.linalg.norm(across, axis=-1, keepdims=True), 1e-12)
    return across, np.cross(across, boresight)


def is_outside_frame(camera: Camera, boresight: Floats, sights: Floats, top: float | None = None) -> Flags:
    """Tell for each direction whether the picture misses it. An unknown boresight, of NaN, misses nothing.

    The picture's top is towards the yaw `top`, or else the way that it looks.
    """
    yaw = np.arctan2(boresight[..., 1], boresight[..., 0]) if top is None else np.array(top)
    across, up = frame_axes(boresight, yaw)
    depth = (sights * boresight).sum(-1)
    half_width, half_height = (side / (2 * camera.focal_mm) for side in camera.sensor_mm)
    is_beside = np.abs((sights * across).sum(-1)) > depth * half_width
    is_above_or_below = np.abs((sights * up).sum(-1)) > depth * half_height
    return np.asarray(is_beside | is_above_or_below)


def footprint(camera: Camera, boresight: Floats, yaw: float, drop: float, farthest: float) -> Floats:
    """Return the four corners of a picture on level ground `drop` metres below, as offsets east and north.

    The picture's top is towards `yaw`. A corner near or above the horizon is drawn in to `farthest` metres.
    """
    across, up = frame_axes(boresight, np.array(yaw))
    half_width, half_height = (side / (2 * camera.focal_mm) for side in camera.sensor_mm)
    signs = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    rays = boresight + signs[:, :1] * half_width * across + signs[:, 1:] * half_height * up
    outward = np.hypot(rays[:, 0], rays[:, 1])
    descent = np.maximum(-rays[:, 2], outward * drop / farthest)
    return np.asarray(rays[:, :2] * (drop / descent)[:, None])
