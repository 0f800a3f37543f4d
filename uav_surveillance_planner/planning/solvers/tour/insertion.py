"""Taking targets out of the trial tour and putting them back where they cost least."""

import math

from numba import types

from ....compute.arrays import Record
from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import below, symmetric, uniform
from ....geometry.pose_batches import put_pose
from ...problem.first_stops import FirstStops
from ...space.airfields.legs import extend_tour
from ...space.seams.poses import place_anywhere
from ...space.seams.records import KernelData
from ...space.seams.screening import screen
from ...space.seams.serving_heights import ANY_HEIGHT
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
        a = b
        to_a = to_b
    return listed


@inlined
def _complete_candidates(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, i: int, target: int, is_first: bool
) -> None:
    """Add a target's former pose to those scattered for the leg from stop `i`, and rule out those not allowed."""
    tour = chain.trial
    batch = chain.batches[1]
    region = kernel_data.regions[target]
    if is_first:
        add_approaches(kernel_data, first_stops.limit, region, batch, chain.random)
    own_z = math.nan
    if chain.place_of[target] >= 0:
        former = chain.current[chain.place_of[target]]
        put_pose(batch, _POSES - 4, pose_of(former), former.radius, former.dwell)
        own_z = former.z
    near = (tour[i].z, own_z, tour[(i + 1) % size].z) if size else (own_z, own_z, own_z)
    screen(kernel_data, region, batch, 0, near, ANY_HEIGHT, chain.random)
    if is_first:
        forbid_late(kernel_data, first_stops.limit, chain.space[0], batch, 0, batch.count)
        add_known_first_stops(first_stops, target, batch, chain.random)


@inlined
def _take_shortest_dwell(stop: Record, batch: Record) -> None:
    chosen = 0
    for k in range(batch.count):
        if batch.dwell[k] < batch.dwell[chosen]:
            chosen = k
    take_pose(stop, batch, chosen)


@inlined
def _move_last_stop(chain: Chain, size: int, after: int, leg_in: float) -> None:
    """Move the stop at index `size` of the trial tour to just after another, whose leg then costs `leg_in`."""
    tour = chain.trial
    tour[after].leg = leg_in
    tour[after].is_movable = True
    tour[(after + 1) % size].is_movable = True
    chain.spare[0] = tour[size]
    for i in range(size, after + 1, -1):
        tour[i] = tour[i - 1]
    tour[after + 1] = chain.spare[0]


@linked(types.Tuple([INT, FLOAT])(*SEARCH_TYPES, INT, INT, types.boolean, INT))
def insert(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, target: int, is_first: bool, legs: int
) -> tuple[int, float]:
    """Add a target to a trial tour of `size` stops by cheapest insertion, trying only its `legs` likeliest legs.

    Return its index, and how much it adds to the legs.
    """
    tour = chain.trial
    region = kernel_data.regions[target]
    source = chain.batches[0]
    batch = chain.batches[1]
    goal = chain.batches[2]
    new = tour[size]
    batch.count = _POSES
    batch.known_leg = math.inf
    least = math.inf
    after = size - 1
    leg_in = 0.0
    tries = _list_legs(chain, size, region, legs) if size else 1
    for rank in range(tries):
        i = chain.shortlist[rank] if size else 0
        if size:
            scatter(region, batch, 0, tour[i], tour[(i + 1) % size], chain.random)
        else:
            for k in range(_POSES):
                place_anywhere(region, batch, k, math.pi * symmetric(chain.random), chain.random)
        _complete_candidates(kernel_data, first_stops, chain, size, i, target, is_first)
        if not size:
            _take_shortest_dwell(new, batch)
            new.leg = 0.0
            break
        only_pose(source, tour[i])
        only_pose(goal, tour[(i + 1) % size])
        goal.dwell[0] = 0.0
        extend_tour(kernel_data, chain.space[0], source, batch)
        extend_tour(kernel_data, chain.space[0], batch, goal)
        if rank == 0 or goal.total[0] - tour[i].leg < least:
            least = goal.total[0] - tour[i].leg
            after = i
            take_pose(new, batch, goal.previous[0])
            new.leg = goal.leg[0]
            leg_in = batch.leg[goal.previous[0]]
    new.target = target
    new.is_first = is_first
    new.is_movable = True
    if size:
        _move_last_stop(chain, size, after, leg_in)
    return after + 1, least - tour[after + 1].dwell


@inlined
def _close_gaps(kernel_data: KernelData, chain: Chain, size: int) -> None:
    """Drop the trial tour's stops whose target is -1, and cost the legs across the gaps."""
    tour = chain.trial
    kept = 0
    follows_gap = tour[size - 1].target < 0
    wraps_into_gap = tour[0].target < 0
    for i in range(size):
        if tour[i].target >= 0:
            precedes_gap = tour[i + 1].target < 0 if i + 1 < size else wraps_into_gap
            if precedes_gap:
                tour[i].is_movable = True
                tour[i].leg = math.inf
            tour[i].is_movable |= follows_gap
            tour[kept] = tour[i]
            kept += 1
        follows_gap = tour[i].target < 0
    for i in range(kept):
        if tour[i].leg == math.inf:
            relink(kernel_data, chain, kept, i)


@inner
def remove_strings(kernel_data: KernelData, chain: Chain, size: int, seed: int, wanted: int) -> int:
    """Drop about `wanted` stops, in runs near stop `seed`, into `pending`; return how many.

    The seed's neighbours stay in the shortlist, with their squared distances as scores.
    """
    tour = chain.trial
    random = chain.random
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
    _close_gaps(kernel_data, chain, size)
    return removed
