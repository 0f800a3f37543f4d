"""The search's steps: change the tour, refine the poses that the change touched, accept or not."""

import math

from numba import types

from ....compute.arrays import Ints
from ....compute.jit import FLOAT, INT, INTS, inner, kernel, linked
from ....compute.random_numbers import below, uniform
from ....geometry.dubins import advance
from ...problem.first_stops import FirstStops
from ...space.seams.pointing import drop_to, run_side, sight_from
from ...space.seams.poses import place_at_pose, place_nudged
from ...space.seams.records import BLOCKED, KERNEL_DATA_TYPE, KernelData
from ...space.seams.screening import screen
from ...space.seams.serving_heights import KEEP_HEIGHT
from ...space.seams.stops import copy_tour, only_pose, pose_of, take_pose
from .candidates import forbid_late
from .chain import CHAIN_TYPE, SEARCH_TYPES, Chain, relink, trial_cost
from .insertion import insert
from .recreate import restore_unmoved, ruin_and_recreate
from .refine import refine, settle, unpin_neighbours
from .reorder import reorder

CURRENT = 0
BEST = 1
# The shares of the moves; the rest remove and reinsert.
_REORDERS = 0.35
_JOLTS = 0.04


@linked(types.void(*SEARCH_TYPES, INT))
def _jolt(kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int) -> None:
    """Unpin a run of stops, having moved one pose whatever it costs."""
    random = chain.random
    batch = chain.batches[0]
    middle = below(random, size)
    stop = chain.trial[middle]
    batch.count = 1
    scale = 2.0 * uniform(random) ** 3
    place_nudged(kernel_data.regions[stop.target], batch, 0, pose_of(stop), stop.radius, scale, random)
    screen(kernel_data, kernel_data.regions[stop.target], batch, 0, (stop.z, stop.z, stop.z), 2.0 * scale, random)
    if stop.is_first:
        forbid_late(kernel_data, first_stops.limit, chain.space[0], batch, 0, batch.count)
    if batch.dwell[0] < BLOCKED:
        take_pose(stop, batch, 0)
        stop.leg = chain.trial[(middle + size - 1) % size].leg = math.inf
    spread = 1 + below(random, 3.0)
    for i in range(middle - spread, middle + spread + 1):
        chain.trial[i % size].is_movable = True


@linked(types.void(KERNEL_DATA_TYPE, CHAIN_TYPE, INT), "camera")
def _aim_reversed(kernel_data: KernelData, chain: Chain, size: int) -> None:
    """Make the reversed stops serve again. A fly-over whose target is now astern moves as far short of it."""
    batch = chain.batches[0]
    for i in range(size):
        stop = chain.trial[i]
        region = kernel_data.regions[stop.target]
        if region.index < 0 or stop.yaw == chain.current[chain.place_of[stop.target]].yaw:
            continue
        only_pose(batch, stop)
        sight = sight_from(region, stop.x, stop.y, drop_to(kernel_data, region, stop.z))
        if stop.radius == 0.0 and math.isnan(run_side(kernel_data, sight, pose_of(stop))):
            ahead = (region.x - stop.x) * stop.cos + (region.y - stop.y) * stop.sin
            place_at_pose(region, batch, 0, advance(pose_of(stop), 0.0, 2.0 * ahead), 0.0)
            stop.is_movable = True
        screen(kernel_data, region, batch, 0, (stop.z, stop.z, stop.z), KEEP_HEIGHT, chain.random)
        stop.is_movable |= batch.dwell[0] != stop.dwell
        take_pose(stop, batch, 0)


@inner
def _relink_reversed(kernel_data: KernelData, chain: Chain, size: int) -> None:
    """Cost the reversed legs again, since terrain or a camera gives a leg flown the other way another cost."""
    for i in range(size):
        stop = chain.trial[i]
        if stop.leg < math.inf and stop.yaw != chain.current[chain.place_of[stop.target]].yaw:
            relink(kernel_data, chain, size, i)


@inner
def _accept(chain: Chain, size: int, cost: float) -> None:
    for i in range(size):
        chain.trial[i].is_movable = False
        chain.current[i] = chain.trial[i]
        chain.place_of[chain.trial[i].target] = i
    chain.costs[CURRENT] = cost
    if cost < chain.costs[BEST]:
        copy_tour(chain.trial, chain.best, size)
        chain.costs[BEST] = cost


@kernel(*SEARCH_TYPES, INT, FLOAT, FLOAT)
def anneal(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, steps: int, temperature: float, finest: float
) -> None:
    """Take steps of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on one tour.

    A step changes the order or a pose, refines the poses that it touched, and is accepted by Metropolis's rule.
    """
    size = len(chain.current)
    random = chain.random
    for _ in range(steps):
        draw = uniform(random)
        if draw < _REORDERS and size > 2:
            reorder(chain, size)
            if kernel_data.camera.has_limits:
                _aim_reversed(kernel_data, chain, size)
            if kernel_data.ground.is_present or kernel_data.camera.is_present:
                _relink_reversed(kernel_data, chain, size)
        else:
            copy_tour(chain.current, chain.trial, size)
            if draw > 1 - _JOLTS:
                _jolt(kernel_data, first_stops, chain, size)
            else:
                ruin_and_recreate(kernel_data, first_stops, chain, size)
                # The same order with other poses is sometimes worth a look; with few stops, often.
                if uniform(random) > 0.05 + 1.5 / size and not restore_unmoved(chain, size):
                    continue
        if uniform(random) < 0.7:
            unpin_neighbours(chain, size)
        threshold = chain.costs[CURRENT] - temperature * math.log(1.0 - uniform(random))
        cost = settle(kernel_data, first_stops, chain, size, threshold, finest)
        if cost <= threshold:
            _accept(chain, size, cost)


@kernel(*SEARCH_TYPES, INT, INTS, INT)
def grow(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, targets: Ints, first_target: int
) -> None:
    """Add targets to a trial tour of `size` stops by cheapest insertion, costing any legs that have no cost yet."""
    for i in range(size):
        if chain.trial[i].leg == math.inf:
            relink(kernel_data, chain, size, i)
    for target in targets:
        insert(kernel_data, first_stops, chain, size, target, target == first_target, min(size, 3))
        size += 1
    if size == len(chain.trial):
        _accept(chain, size, trial_cost(kernel_data, chain, size))


@kernel(*SEARCH_TYPES, INT, FLOAT)
def polish(kernel_data: KernelData, first_stops: FirstStops, chain: Chain, rounds: int, scale: float) -> None:
    """Refine every pose of the current tour."""
    size = len(chain.current)
    for _ in range(rounds):
        copy_tour(chain.current, chain.trial, size)
        refine(kernel_data, first_stops, chain, size, 0, scale)
        cost = trial_cost(kernel_data, chain, size)
        if cost <= chain.costs[CURRENT]:
            _accept(chain, size, cost)
