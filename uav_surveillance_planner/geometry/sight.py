"""Where a target is seen from, and where a camera must point.

A direction is a yaw from east and a depression below the horizon.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..compute.arrays import Floats
from ..values.flight_parts import AIRFIELD
from ..values.mission import Mission
from ..values.mission_parts import BASE, Target

# The least range that a target can have. Nothing is in view within it.
_NO_RANGE = 0.01


def aimed_targets(mission: Mission) -> dict[str, Target]:
    """Return each target with its `height` measured as a track's is: over terrain, from sea level."""
    if mission.terrain is None:
        return {target.name: with_range(mission, target) for target in mission.targets}
    from ..elevation.ground import ground_of

    x, y = np.array([(target.x, target.y) for target in mission.targets]).T
    feet = np.nan_to_num(ground_of(mission).heights(x, y)).tolist()
    return {
        target.name: replace(target, height=foot + target.height, max_range=longest_range(mission, target))
        for target, foot in zip(mission.targets, feet, strict=True)
    }


def visited_places(mission: Mission) -> dict[str, Target]:
    """Return the `aimed_targets`, with the base as one more, which is passed straight overhead."""
    places = aimed_targets(mission)
    if mission.base:
        places[BASE] = Target(BASE, mission.base.x, mission.base.y, tilt=(math.pi / 2, math.pi / 2))
    if field := mission.landing_field:
        places[AIRFIELD] = Target(AIRFIELD, field.x, field.y, tilt=(math.pi / 2, math.pi / 2))
    return places


def longest_range(mission: Mission, target: Target) -> float:
    """Return the longest slant range from which the mission's vehicle may image a target."""
    if target.resolution is None:
        return target.max_range or mission.vehicle.altitude / math.sin(target.tilt[0])
    camera = mission.vehicle.camera
    sharp_enough = max(target.resolution / camera.pixel_angle, _NO_RANGE) if camera else _NO_RANGE
    return min(sharp_enough, target.max_range or math.inf)


def with_range(mission: Mission, target: Target) -> Target:
    """Return a target with the `max_range` that its resolution, if it has one, comes to."""
    if target.resolution is None:
        return target
    return replace(target, max_range=longest_range(mission, target))


def tilt_depth(target: Target, x: Floats, y: Floats, height: Floats | float) -> Floats:
    """Return how many metres each place lies inside the target's tilt range; negative outside it."""
    distance = np.hypot(x - target.x, y - target.y)
    low, high = target.tilt
    drop = height - target.height
    depth = drop / math.tan(low) - distance
    if target.max_range:
        within = target.max_range**2 - np.square(drop)
        depth = np.minimum(depth, np.sign(within) * np.sqrt(np.abs(within)) - distance)
    return depth if high == math.pi / 2 else np.minimum(depth, distance - drop / math.tan(high))


def azimuth_depth(target: Target, x: Floats, y: Floats) -> Floats:
    """Return how many metres each place lies inside the target's azimuth range; negative outside it."""
    if not target.azimuth or target.azimuth_width == math.tau:
        return np.full(np.shape(x), math.inf)
    half = target.azimuth_width / 2
    offset = ((x - target.x) + 1j * (y - target.y)) * np.exp(-1j * (target.azimuth[0] + half))
    return np.abs(offset) * np.sin(np.clip(half - np.abs(np.angle(offset)), -math.pi / 2, math.pi / 2))


def view_depth(target: Target, x: Floats, y: Floats, height: Floats | float) -> Floats:
    return np.minimum(tilt_depth(target, x, y, height), azimuth_depth(target, x, y))


def direction_to(target: Target, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> tuple[Floats, Floats]:
    east = target.x - np.asarray(x, float)
    north = target.y - np.asarray(y, float)
    return np.arctan2(north, east), np.arctan2(np.asarray(height) - target.height, np.hypot(east, north))


def unit_vectors(yaw: Floats, depression: Floats) -> Floats:
    """Return rows of east, north and up."""
    return np.stack([np.cos(depression) * np.cos(yaw), np.cos(depression) * np.sin(yaw), -np.sin(depression)], -1)
