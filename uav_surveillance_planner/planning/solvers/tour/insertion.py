"""Taking targets out of the trial tour and putting them back where they cost least."""

import math

from numba import types

from ....compute.arrays import Record
from ....compute.jit import FLOAT, INT, below, inner, linked, symmetric, uniform
from ....geometry.clouds import put_pose
from ...model.first_stops import FirstStops
from ...space.seams.heights import ANY_HEIGHT
from ...space.seams.legs import extend
from ...space.seams.poses import place_anywhere, screen
from ...space.seams.records import World
from ...space.seams.stops import only_pose, pose_of, take_pose
from .candidates import add_approaches, add_known_first_stops, forbid_late, scatter
from .chain import NEIGHBOURS, SEARCH_TYPES, Chain, relink, shortlist

_POSES = 16


@inner
def list_neighbours(chain: Chain, size: int, x: float, y: float) -> int:
    """Shortlist the current tour's stops that are nearest to a point."""
    listed = 0
    for i in range(size):
        squared = (chain.current[i].x - x) ** 2 + (chain.current[i].y - y) ** 2
        if listed < NEIGHBOURS or squared < chain.scores[NEIGHBOURS - 1]:
            listed = shortlist(chain, listed, NEIGHBOURS, i, squared)
    return listed


@inner
def _list_legs(chain: Chain, size: int, region: Record, most: int) -> int:
    """Shortlist the legs that a straight-line detour to the region lengthens least."""
    tour = chain.trial
    listed = 0
    noise = 0.5 * uniform(chain.random)
    a = tour[size - 1]
    to_a = math.sqrt((a.x - region.hub_x) ** 2 + (a.y - region.hub_y) ** 2)
    for i in range(size):
        b = tour[i]
        to_b = math.sqrt((b.x - region.hub_x) ** 2 + (b.y - region.hub_y) ** 2)
        # A leg that winds has length to spare.
        direct = 0.5 * (math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2) + min(a.leg, to_a + to_b + math.tau))
        detour = to_a + to_b - direct
        if listed < most or detour < chain.scores[most - 1]:
            detour += noise * uniform(chain.random) * (abs(detour) + region.reach)
            if listed < most or detour < chain.scores[most - 1]:
                listed = shortlist(chain, listed, most, i - 1 if i else size - 1, detour)
        a, to_a = b, to_b
    return listed


@linked(types.Tuple([INT, FLOAT])(*SEARCH_TYPES, INT, INT, types.boolean, INT))
def insert(
    world: World, first_stops: FirstStops, chain: Chain, size: int, target: int, is_first: bool, legs: int
) -> tuple[int, float]:
    """Add a target to a trial tour of `size` stops, on the best of its `legs` likeliest legs.

    Return its index, and how much it adds to the legs.
    """
    tour, space, region = chain.trial, chain.space[0], world.regions[target]
    source, cloud, goal = chain.clouds[0], chain.clouds[1], chain.clouds[2]
    new = tour[size]
    cloud.count, cloud.known_leg = _POSES, math.inf
    least, after, leg_in = math.inf, size - 1, 0.0
    for rank in range(_list_legs(chain, size, region, legs) if size else 1):
        i = chain.shortlist[rank] if size else 0
        if size:
            scatter(region, cloud, 0, tour[i], tour[(i + 1) % size], chain.random)
        else:
            for k in range(_POSES):
                place_anywhere(region, cloud, k, math.pi * symmetric(chain.random), chain.random)
        if is_first:
            add_approaches(world, first_stops.limit, region, cloud, chain.random)
        own_z = math.nan
        if chain.place_of[target] >= 0:
            former = chain.current[chain.place_of[target]]
            put_pose(cloud, _POSES - 4, pose_of(former), former.radius, former.dwell)
            own_z = former.z
        near = (tour[i].z, own_z, tour[(i + 1) % size].z) if size else (own_z, own_z, own_z)
        screen(world, region, cloud, 0, near, ANY_HEIGHT, chain.random)
        if is_first:
            forbid_late(world, first_stops.limit, space, cloud, 0, cloud.count)
            add_known_first_stops(first_stops, target, cloud, chain.random)
        if not size:
            k = 0
            for other in range(_POSES):
                k = other if cloud.dwell[other] < cloud.dwell[k] else k
            take_pose(new, cloud, k)
            new.leg = 0.0
            break
        only_pose(source, tour[i])
        only_pose(goal, tour[(i + 1) % size])
        goal.dwell[0] = 0.0
        extend(world, space, source, cloud)
        extend(world, space, cloud, goal)
        if rank == 0 or goal.total[0] - tour[i].leg < least:
            least, after = goal.total[0] - tour[i].leg, i
            take_pose(new, cloud, goal.previous[0])
            new.leg, leg_in = goal.leg[0], cloud.leg[goal.previous[0]]
    new.target, new.is_first, new.is_movable = target, is_first, True
    if size:
        tour[after].leg = leg_in
        tour[after].is_movable = tour[(after + 1) % size].is_movable = True
        chain.spare[0] = new
        for i in range(size, after + 1, -1):
            tour[i] = tour[i - 1]
        tour[after + 1] = chain.spare[0]
    return after + 1, least - tour[after + 1].dwell


@inner
def remove_strings(world: World, chain: Chain, size: int, seed: int, wanted: int) -> int:
    """Drop about `wanted` stops, in runs near stop `seed`, into `pending`; return how many.

    The seed's neighbours stay in the shortlist, with their squared distances as scores.
    """
    tour, random = chain.trial, chain.random
    listed = list_neighbours(chain, size, tour[seed].x, tour[seed].y)
    removed = 0
    longest = 1 if uniform(random) < 0.3 else wanted
    skips = 0.8 * uniform(random)
    for rank in range(-1, listed):
        middle = seed if rank < 0 else chain.shortlist[rank]
        if rank >= 0 and uniform(random) < skips:
            continue
        if removed >= wanted or tour[middle].target < 0:
            continue
        length = 1 + below(random, min(wanted - removed, longest))
        first = middle + size - below(random, length)
        for i in range(first, first + length):
            stop = tour[i % size]
            if stop.target >= 0:
                chain.pending[removed] = stop.target
                stop.target = -1
                removed += 1
    kept = 0
    follows_gap = tour[size - 1].target < 0
    wraps_into_gap = tour[0].target < 0
    for i in range(size):
        if tour[i].target >= 0:
            if (tour[i + 1].target < 0) if i + 1 < size else wraps_into_gap:
                tour[i].is_movable, tour[i].leg = True, math.inf
            tour[i].is_movable |= follows_gap
            tour[kept] = tour[i]
            kept += 1
        follows_gap = tour[i].target < 0
    for i in range(kept):
        if tour[i].leg == math.inf:
            relink(world, chain, kept, i)
    return removed
