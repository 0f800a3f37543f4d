"""The first seam's test: whether the terrain, the camera and the zones allow each candidate pose."""

import math

import numpy as np
from numba import types

from ....compute.arrays import Random, Record
from ....compute.jit import INT, RANDOM, inlined, inner, linked
from ....geometry.dubins import UnitPose, advance, cos_sin
from ....geometry.obstacles import word_is_clear
from ....geometry.pose_batches import pose_in, put_pose
from ....values import limits
from .climbs import step_count
from .pointing import ANY_BANK, drop_to, run_side, share_on_target, sight_from, yaw_within_pan
from .poses import loop_count, place, pose_is_clear
from .records import BATCH_TYPE, BLOCKED, KERNEL_DATA_TYPE, REGION_TYPE, KernelData
from .serving_heights import KEEP_HEIGHT, band_at, lift

_MOST_LOOPS = limits.LOOPS


@inlined
def _run_is_clear(kernel_data: KernelData, pose: UnitPose, z: float, side: float) -> bool:
    """Tell whether the level run through a fly-over is clear of the zones, and within the band."""
    length = kernel_data.camera.run
    entry = advance(pose, side, -length)
    if not word_is_clear(kernel_data.obstacles, entry, (side, 0.0, 0.0, 2.0 * length, 0.0, 0.0)):
        return False
    if kernel_data.ground.is_present:
        count = step_count(kernel_data.ground, length)
        for step in range(2 * count + 1):
            x, y, _, _, _ = advance(entry, side, step * length / count)
            floor, ceiling, _ = band_at(kernel_data.ground, x, y)
            if not floor <= z <= ceiling:
                return False
    return True


@inlined
def _aim_fly_over(kernel_data: KernelData, region: Record, batch: Record, k: int) -> bool:
    """Turn a fly-over as little as its target's pan needs, and tell whether it then serves."""
    sight = sight_from(region, batch.x[k], batch.y[k], drop_to(kernel_data, region, batch.z[k]))
    side = run_side(kernel_data, sight, pose_in(batch, k))
    if math.isnan(side) and kernel_data.camera.has_pan:
        yaw = yaw_within_pan(kernel_data, sight, batch.yaw[k])
        yaw -= math.tau * np.floor(yaw / math.tau)
        cos, sin = cos_sin(yaw)
        put_pose(batch, k, (batch.x[k], batch.y[k], yaw, cos, sin), 0.0, 0.0)
        side = run_side(kernel_data, sight, pose_in(batch, k))
    if math.isnan(side):
        return False
    return side == ANY_BANK or _run_is_clear(kernel_data, pose_in(batch, k), batch.z[k], side)


@inner
def _time_dwell(kernel_data: KernelData, region: Record, batch: Record, k: int) -> bool:
    """Give a dwell the loops that its time on target needs, and tell whether it has enough of each."""
    radius = batch.radius[k]
    circle = (batch.x[k] - radius * batch.sin[k], batch.y[k] + radius * batch.cos[k], radius)
    share = share_on_target(kernel_data, region, circle, drop_to(kernel_data, region, batch.z[k]))
    if share <= 0.0:
        return False
    lap = abs(radius) * region.lap
    loops = loop_count(region, share * lap)
    batch.dwell[k] = loops * lap
    return loops <= _MOST_LOOPS


@inlined
def _aim_dwell(kernel_data: KernelData, region: Record, batch: Record, k: int, random: Random) -> bool:
    """Tell whether a dwell serves. One that does not is first centred on its target, which keeps that abeam."""
    if _time_dwell(kernel_data, region, batch, k):
        return True
    if region.is_sector:
        return False
    place(region, batch, k, region.x, region.y, batch.yaw[k], batch.radius[k])
    if kernel_data.ground.is_present:
        count = batch.count
        batch.count = k + 1
        lift(kernel_data, region, batch, k, (0.0, 0.0, 0.0), KEEP_HEIGHT, random)
        batch.count = count
    return batch.dwell[k] < BLOCKED and _time_dwell(kernel_data, region, batch, k)


@linked(types.void(KERNEL_DATA_TYPE, REGION_TYPE, BATCH_TYPE, INT, RANDOM), "camera")
def _aim(kernel_data: KernelData, region: Record, batch: Record, first: int, random: Random) -> None:
    """Move each pose from `first` on to within the camera's limits, or else make it cost `BLOCKED`."""
    for k in range(batch.count):
        batch.target[k] = region.index
    if region.index < 0 or not kernel_data.camera.has_limits:
        return
    for k in range(first, batch.count):
        if batch.dwell[k] >= BLOCKED:
            continue
        if batch.radius[k] == 0.0:
            serves = _aim_fly_over(kernel_data, region, batch, k)
        else:
            serves = _aim_dwell(kernel_data, region, batch, k, random)
        if not serves:
            batch.dwell[k] = BLOCKED


@inner
def screen(
    kernel_data: KernelData,
    region: Record,
    batch: Record,
    first: int,
    near: tuple[float, float, float],
    scale: float,
    random: Random,
) -> None:
    """Give each pose from `first` on a height, as `lift` does, and make it cost `BLOCKED` if it may not be flown."""
    if kernel_data.ground.is_present:
        lift(kernel_data, region, batch, first, near, scale, random)
    if kernel_data.camera.is_present:
        _aim(kernel_data, region, batch, first, random)
    if not len(kernel_data.obstacles):
        return
    for k in range(first, batch.count):
        if batch.dwell[k] < BLOCKED and not pose_is_clear(kernel_data, pose_in(batch, k), batch.radius[k]):
            batch.dwell[k] = BLOCKED
