"""Better poses for a fixed order: the shortest path through one batch of poses a movable stop."""

import math

from numba import types

from ....compute.jit import inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ....geometry.pose_batches import LANES
from ...problem.first_stops import FirstStops
from ...space.airfields.legs import extend_tour
from ...space.seams.records import KernelData
from ...space.seams.screening import screen
from ...space.seams.stops import only_pose, take_pose
from .candidates import add_approaches, add_known_first_stops, cluster, forbid_late, scatter
from .chain import SEARCH_TYPES, Chain, trial_cost

# As a scale: draw poses from the whole region.
EVERYWHERE = 9.0
_COARSEST = 0.5
FINEST = 0.02
# About the most that finer batches still gain at one stop, in steps of the present scale.
_GAIN_IN_REACH = 2.5


@inlined
def _draw_candidates(
    kernel_data: KernelData,
    first_stops: FirstStops,
    chain: Chain,
    size: int,
    index: int,
    layer: int,
    leader: int,
    scale: float,
) -> None:
    """Fill one layer's batch with a stop's own pose and others to try. `leader` is the layer that was filled last."""
    previous = chain.trial[(index - 1) % size]
    stop = chain.trial[index % size]
    following = chain.trial[(index + 1) % size]
    region = kernel_data.regions[stop.target]
    batch = chain.batches[layer]
    only_pose(batch, stop)
    if scale == EVERYWHERE:
        batch.count = 2 * LANES
        scatter(region, batch, 1, previous, following, chain.random)
        if stop.is_first:
            add_approaches(kernel_data, first_stops.limit, region, batch, chain.random)
            add_known_first_stops(first_stops, stop.target, batch, chain.random)
    else:
        batch.count = LANES
        cluster(kernel_data, first_stops.limit, stop, batch, chain.batches[leader], scale, chain.random)
    screen(kernel_data, region, batch, 1, (previous.z, stop.z, following.z), scale, chain.random)
    if stop.is_first:
        forbid_late(kernel_data, first_stops.limit, chain.space[0], batch, 1, batch.count)


@inlined
def _take_shortest_path(chain: Chain, size: int, before: int, count: int) -> None:
    """Trace the shortest path back through the layers, and give each stop its pose and its leg."""
    k = 0
    for layer in range(count, -1, -1):
        stop = chain.trial[(before + layer) % size]
        later = chain.batches[layer + 1]
        stop.leg = later.leg[k]
        k = later.previous[k]
        if layer:
            take_pose(stop, chain.batches[layer], k)


@linked(types.float64(*SEARCH_TYPES, types.int64, types.int64, types.int64, types.float64))
def refine_window(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, first: int, count: int, scale: float
) -> float:
    """Improve the poses of `count` stops in a row, and return the cost of their dwells and of their legs in and out.

    Each stop's candidates are one layer of a graph, and the best poses are the shortest path through it. The
    literature on the generalised TSP calls this cluster optimisation (Fischetti, Salazar González and Toth, 1997).
    """
    tour = chain.trial
    batches = chain.batches
    before = first + size - 1
    only_pose(batches[0], tour[before % size])
    only_pose(batches[count + 1], tour[(first + count) % size])
    batches[count + 1].dwell[0] = 0.0
    forwards = uniform(chain.random) < 0.5
    for step in range(count):
        layer = step + 1 if forwards else count - step
        leader = layer - 1 if forwards else layer + 1
        _draw_candidates(kernel_data, first_stops, chain, size, before + layer, layer, leader, scale)
    for layer in range(count + 1):
        batches[layer].known_leg = tour[(before + layer) % size].leg
        extend_tour(kernel_data, chain.space[0], batches[layer], batches[layer + 1])
    _take_shortest_path(chain, size, before, count)
    return batches[count + 1].total[0]


@inner
def find_windows(chain: Chain, size: int) -> tuple[int, int]:
    """List the runs of movable stops; return how many runs and stops. No runs means all are movable."""
    tour = chain.trial
    runs = movable = 0
    was_movable = tour[size - 1].is_movable
    for i in range(size):
        if tour[i].is_movable:
            movable += 1
            if not was_movable:
                count = 1
                while tour[(i + count) % size].is_movable:
                    count += 1
                chain.windows[runs, 0] = i
                chain.windows[runs, 1] = count
                runs += 1
        was_movable = tour[i].is_movable
    return runs, movable


@inner
def refine(kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, runs: int, scale: float) -> float:
    """Improve every run once; return the cost of the parts of the tour that it covers."""
    total = 0.0
    for run in range(max(runs, 1)):
        first = chain.windows[run, 0]
        count = chain.windows[run, 1]
        if runs == 0:
            # A shortest path needs fixed ends, so a different stop is held each time.
            held = below(chain.random, size)
            first = held + 1
            count = size - 1
            total += chain.trial[held].dwell
        total += refine_window(kernel_data, first_stops, chain, size, first, count, scale)
    return total


@inner
def unpin_neighbours(chain: Chain, size: int) -> None:
    tour = chain.trial
    first = tour[0].is_movable
    previous = tour[size - 1].is_movable
    for i in range(size):
        own = tour[i].is_movable
        tour[i].is_movable = own | previous | (tour[i + 1].is_movable if i + 1 < size else first)
        previous = own


@linked(types.float64(*SEARCH_TYPES, types.int64, types.float64, types.float64))
def settle(
    kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, threshold: float, finest: float
) -> float:
    """Refine the movable poses on ever finer scales, giving up once `threshold` is out of reach."""
    runs, movable = find_windows(chain, size)
    covered = refine(kernel_data, first_stops, chain, size, runs, EVERYWHERE)
    rest = trial_cost(kernel_data, chain, size) - covered if runs else 0.0
    scale = _COARSEST
    while scale > finest:
        if rest + covered - threshold > _GAIN_IN_REACH * scale * math.sqrt(movable):
            return math.inf
        covered = refine(kernel_data, first_stops, chain, size, runs, scale)
        scale *= 0.7
    return trial_cost(kernel_data, chain, size)
