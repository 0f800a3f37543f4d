"""Clouds of poses worth trying for one stop."""

import math

from ....compute.arrays import Random, Record
from ....compute.jit import inner
from ....compute.random_numbers import below, symmetric, uniform
from ....geometry.dubins import advance, arctangent, cos_sin, pose_along, shortest_word, word_length
from ....geometry.pose_batches import pose_in, put_pose
from ...problem.first_stops import TRIES, FirstStops, place_by_approach, random_approach
from ...space.seams.legs import arrive
from ...space.seams.poses import place_anywhere, place_at_pose, place_near, place_nudged
from ...space.seams.records import KernelData
from ...space.seams.stops import exit_of, pose_of


@inner
def scatter(region: Record, batch: Record, first: int, before: Record, after: Record, random: Random) -> None:
    """Fill a batch from `first` on with poses all over the region, many suited to the neighbours."""
    a, b = exit_of(before), pose_of(after)
    path = shortest_word(a, b)
    length = word_length(path)
    # Where the direct leg passes the region: a pose on that leg costs nothing extra.
    to_a = math.sqrt((region.hub_x - a[0]) ** 2 + (region.hub_y - a[1]) ** 2)
    to_b = math.sqrt((region.hub_x - b[0]) ** 2 + (region.hub_y - b[1]) ** 2)
    passing = length * to_a / (to_a + to_b + 1e-9)
    low = max(passing - region.reach - 2.0, 0.0)
    high = min(passing + region.reach + 2.0, length)
    chord = arctangent(b[1] - a[1], b[0] - a[0])
    on_leg = (batch.count - first) * 3 // 8
    for k in range(first, batch.count):
        draw = uniform(random)
        if k - first < on_leg:
            distance = low + (high - low) * (k - first + draw) / on_leg
            place_near(region, batch, k, pose_along(a, path, distance), random)
        elif draw < 0.15 and to_a < region.reach + 2.0:
            pose = advance(a, float(below(random, 3.0) - 1), math.tau * uniform(random) ** 2)
            place_near(region, batch, k, pose, random)
        elif draw > 0.85 and to_b < region.reach + 2.0:
            pose = advance(b, float(below(random, 3.0) - 1), -math.tau * uniform(random) ** 2)
            place_near(region, batch, k, pose, random)
        else:
            place_anywhere(region, batch, k, chord + math.pi * symmetric(random) * uniform(random), random)


@inner
def cluster(
    kernel_data: KernelData, limit: float, stop: Record, batch: Record, leader: Record, scale: float, random: Random
) -> None:
    """Fill a batch from 1 on with poses close to the stop's own.

    Between close poses nearly any lone step costs a whole extra turn. So some poses move as one
    body with the same-numbered pose of a close neighbour, whose batch is `leader`.
    """
    region = kernel_data.regions[stop.target]
    own = pose_of(stop)
    base = pose_in(leader, 0)
    dx, dy = own[0] - base[0], own[1] - base[1]
    ahead, aside = dx * base[3] + dy * base[4], dy * base[3] - dx * base[4]
    follows = leader.count == batch.count and dx * dx + dy * dy < 4.0
    for k in range(1, batch.count):
        if follows and k % 2 == 1:
            x, y, yaw, cos, sin = pose_in(leader, k)
            yaw += own[2] - base[2]
            x, y = x + ahead * cos - aside * sin, y + ahead * sin + aside * cos
            cos, sin = cos_sin(yaw)
            place_at_pose(region, batch, k, (x, y, yaw, cos, sin), stop.radius)
        elif stop.is_first and k % 4 >= 2:
            place_by_approach(kernel_data, region, batch, k, stop, scale, limit, random)
        elif k % 4 == 2 and stop.radius == 0.0:
            pose = advance(own, float(below(random, 3.0) - 1), 2.0 * scale * symmetric(random))
            place_at_pose(region, batch, k, pose, stop.radius)
        else:
            place_nudged(region, batch, k, own, stop.radius, scale, random)


@inner
def add_approaches(kernel_data: KernelData, limit: float, region: Record, batch: Record, random: Random) -> None:
    """Replace some scattered poses with ones near the ends of flights that last the limit."""
    horizon = min(limit, math.sqrt(region.x**2 + region.y**2) + math.tau)
    for k in range(6, batch.count - 4):
        place_near(region, batch, k, random_approach(kernel_data.start, horizon, random), random)


@inner
def add_known_first_stops(first_stops: FirstStops, target: int, batch: Record, random: Random) -> None:
    """End a batch with poses known to be reached in time, which chance might never draw."""
    for k in range(batch.count - 3, batch.count):
        stop = first_stops.stops[first_stops.row_of[target], below(random, TRIES)]
        put_pose(batch, k, pose_of(stop), stop.radius, stop.dwell)
        batch.z[k] = stop.z


@inner
def forbid_late(kernel_data: KernelData, limit: float, space: Record, batch: Record, first: int, last: int) -> None:
    """Rule out the poses from `first` to before `last` that are not reached within the limit."""
    if kernel_data.airfields.is_present:
        # A whole flight's first leg is charged for being late instead.
        return
    arrive(kernel_data, space, batch)
    for k in range(first, last):
        if batch.leg[k] > limit:
            batch.dwell[k] = math.inf
