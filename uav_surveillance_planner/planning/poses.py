"""The first seam: which poses serve a target, and what their dwell costs.

Every pose that any method considers is written by `place`, and then passed through `screen`.
"""

import math

import numpy as np

from ..arrays import Random, Record, Records
from ..geometry.clouds import pose_in, put_pose
from ..geometry.dubins import UnitPose
from ..geometry.obstacles import dwell_is_clear
from ..jit import below, inlined, inner, symmetric, uniform
from .world import BLOCKED, FLY_OVER, ORBIT


@inner
def _inner_centre(site: Record, dx: float, dy: float, radius: float) -> tuple[float, float]:
    """Move an offset from the target to where a circle of `radius` lies inside the region."""
    edge = site.margin + radius
    nearest = site.near + radius if site.near > 0.0 else 0.0
    if site.is_sector:
        nearest = max(nearest, edge / site.half_sin if site.half_cos > 0.0 else edge)
    distance = math.sqrt(dx * dx + dy * dy)
    if distance < 1e-12:
        dx, dy, distance = 1e-12 * site.axis_cos, 1e-12 * site.axis_sin, 1e-12
    allowed = max(min(max(distance, nearest), site.far - radius), 0.0)
    dx, dy = dx * allowed / distance, dy * allowed / distance
    if site.is_sector:
        along_edge = math.sqrt(max(allowed * allowed - edge * edge, 0.0))
        along = along_edge * site.half_cos + edge * site.half_sin
        across = max(along_edge * site.half_sin - edge * site.half_cos, 0.0)
        own_along = dx * site.axis_cos + dy * site.axis_sin
        own_across = dy * site.axis_cos - dx * site.axis_sin
        if abs(own_across) * along > own_along * across or (own_along < 0.0 <= along):
            across = math.copysign(across, own_across)
            return along * site.axis_cos - across * site.axis_sin, along * site.axis_sin + across * site.axis_cos
    return dx, dy


@inlined
def loop_count(site: Record, lap: float) -> float:
    return site.loops if site.loops > 0.0 else max(np.ceil(site.least_dwell / lap - 1e-9), 1.0)


@inner
def place(site: Record, cloud: Record, k: int, x: float, y: float, yaw: float, radius: float) -> None:
    """Write the valid pose that is closest to a wish.

    `x, y` is the wished centre of a dwell circle of signed `radius`, or the point to fly over.
    """
    dx, dy = x - site.x, y - site.y
    dwell = 0.0
    if site.kind == FLY_OVER:
        radius = 0.0
        dx, dy = _inner_centre(site, dx, dy, radius)
    else:
        size, distance = abs(radius), math.sqrt(dx * dx + dy * dy)
        if site.fits_inside and not (site.fits_around and distance < size):
            size = max(min(size, site.largest_inner), 1.0)
            dx, dy = _inner_centre(site, dx, dy, size)
        else:
            size = max(min(max(size, site.near), site.far), 1.0)
            play = 0.0 if site.kind == ORBIT else max(min(size - site.near, site.far - size), 0.0)
            if distance > play:
                dx, dy = dx * play / distance, dy * play / distance
        radius = math.copysign(size, radius)
        dwell = loop_count(site, size * site.lap) * size * site.lap
    yaw -= math.tau * np.floor(yaw / math.tau)
    cos, sin = math.cos(yaw), math.sin(yaw)
    put_pose(cloud, k, (site.x + dx + radius * sin, site.y + dy - radius * cos, yaw, cos, sin), radius, dwell)


@inner
def place_at_pose(site: Record, cloud: Record, k: int, pose: UnitPose, radius: float) -> None:
    """Write the valid pose that is closest to starting a dwell of signed `radius` at `pose`."""
    place(site, cloud, k, pose[0] - radius * pose[4], pose[1] + radius * pose[3], pose[2], radius)


@inner
def _likely_radius(site: Record, random: Random, around: bool) -> float:
    """Draw a radius, mostly the smallest, since a larger circle takes longer."""
    smallest = max(site.near, 1.0) if around else 1.0
    largest = site.far if around else site.largest_inner
    draw = uniform(random)
    if draw < 0.15:
        return smallest + (largest - smallest) * uniform(random) ** 2
    laps = site.least_dwell / site.lap
    if laps > smallest and draw < 0.7:
        # A few wider loops can last exactly the dwell time.
        return laps / max(np.floor(laps / smallest) - below(random, 1.3), 1.0)
    return smallest


@inlined
def _goes_around(site: Record, random: Random) -> bool:
    return site.fits_around and (not site.fits_inside or uniform(random) < 0.4)


@inner
def place_near(site: Record, cloud: Record, k: int, pose: UnitPose, random: Random) -> None:
    """Write a valid pose close to `pose` and on its heading, drawing a dwell circle to suit."""
    radius = 0.0
    if site.kind != FLY_OVER:
        around = _goes_around(site, random)
        radius = _likely_radius(site, random, around)
        if around:
            abeam = (site.y - pose[1]) * pose[3] - (site.x - pose[0]) * pose[4]
            radius = abeam if uniform(random) < 0.3 else math.copysign(radius, abeam)
        else:
            radius = math.copysign(radius, symmetric(random))
    place_at_pose(site, cloud, k, pose, radius)


@inner
def place_anywhere(site: Record, cloud: Record, k: int, yaw: float, random: Random) -> None:
    """Write a random valid pose. Draws overshoot the region, as good poses lie mostly on its edge."""
    if site.has_refuge and uniform(random) < 0.25:
        radius = math.copysign(site.refuge_radius, symmetric(random))
        place(site, cloud, k, site.refuge_x, site.refuge_y, yaw, radius)
        return
    distance = max(site.near + (site.far - site.near) * (1.8 * uniform(random) - 0.2), 0.0)
    bearing = site.axis + symmetric(random) * min(1.4 * site.half_width, math.pi)
    radius = 0.0
    if site.kind != FLY_OVER:
        around = _goes_around(site, random)
        radius = math.copysign(_likely_radius(site, random, around), symmetric(random))
        distance = abs(radius) * uniform(random) if around else max(distance, abs(radius))
    x, y = site.x + distance * math.cos(bearing), site.y + distance * math.sin(bearing)
    place(site, cloud, k, x, y, yaw, radius)


@inner
def place_nudged(
    site: Record, cloud: Record, k: int, pose: UnitPose, radius: float, scale: float, random: Random
) -> None:
    """Write a valid pose a random step of about `scale` from a given one."""
    step = scale * min(site.reach, 4.0) * uniform(random)
    turn = 2.0 * scale * uniform(random) * symmetric(random)
    x, y = pose[0] - radius * pose[4], pose[1] + radius * pose[3]
    if uniform(random) < 0.8:
        x, y = x + step * symmetric(random), y + step * symmetric(random)
    if site.kind != FLY_OVER and uniform(random) < 0.4:
        size = abs(radius) + step * symmetric(random)
        if site.least_dwell > 0.0 and uniform(random) < 0.5:
            size = site.least_dwell / site.lap / loop_count(site, abs(radius) * site.lap)
        radius = math.copysign(max(size, 1.0), radius)
    place(site, cloud, k, x, y, pose[2] + turn, radius)


@inlined
def screen(obstacles: Records, cloud: Record) -> None:
    """Make every pose whose dwell would enter a zone cost `BLOCKED`."""
    for k in range(cloud.count if len(obstacles) else 0):
        if not dwell_is_clear(obstacles, pose_in(cloud, k), cloud.radius[k]):
            cloud.dwell[k] = BLOCKED
