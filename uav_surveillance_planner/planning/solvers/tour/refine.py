"""Better poses for a fixed order: the shortest path through one cloud of poses a movable stop."""

import math

from numba import types

from ....compute.jit import below, inner, linked, uniform
from ....geometry.clouds import LANES
from ...model.first_stops import FirstStops
from ...space.seams.legs import extend
from ...space.seams.poses import screen
from ...space.seams.records import World
from ...space.seams.stops import only_pose, take_pose
from .candidates import add_approaches, add_known_first_stops, cluster, forbid_late, scatter
from .chain import SEARCH_TYPES, Chain, trial_cost

# As a scale: draw poses from the whole region.
EVERYWHERE = 9.0
_COARSEST, FINEST = 0.5, 0.02
# About the most that finer clouds still gain at one stop, in steps of the present scale.
_GAIN_IN_REACH = 2.5


@linked(types.float64(*SEARCH_TYPES, types.int64, types.int64, types.int64, types.float64))
def refine_window(
    world: World, first_stops: FirstStops, chain: Chain, size: int, first: int, count: int, scale: float
) -> float:
    """Improve `count` stops in a row; return their dwells' and their legs' cost, in and out."""
    tour, clouds, space = chain.trial, chain.clouds, chain.space[0]
    before = first + size - 1
    only_pose(clouds[0], tour[before % size])
    only_pose(clouds[count + 1], tour[(first + count) % size])
    clouds[count + 1].dwell[0] = 0.0
    poses = 2 * LANES if scale == EVERYWHERE else LANES
    forwards = uniform(chain.random) < 0.5
    for step in range(count):
        layer = step + 1 if forwards else count - step
        stop, cloud = tour[(before + layer) % size], clouds[layer]
        only_pose(cloud, stop)
        cloud.count = poses
        previous, following = tour[(before + layer - 1) % size], tour[(before + layer + 1) % size]
        if scale == EVERYWHERE:
            scatter(world.regions[stop.target], cloud, 1, previous, following, chain.random)
            if stop.is_first:
                add_approaches(world, first_stops.limit, world.regions[stop.target], cloud, chain.random)
                add_known_first_stops(first_stops, stop.target, cloud, chain.random)
        else:
            leader = clouds[layer - 1 if forwards else layer + 1]
            cluster(world, first_stops.limit, stop, cloud, leader, scale, chain.random)
        screen(world, world.regions[stop.target], cloud, 1, (previous.z, stop.z, following.z), scale, chain.random)
        if stop.is_first:
            forbid_late(world, first_stops.limit, space, cloud, 1, poses)
    for layer in range(count + 1):
        clouds[layer].known_leg = tour[(before + layer) % size].leg
        extend(world, space, clouds[layer], clouds[layer + 1])
    k = 0
    for layer in range(count, -1, -1):
        stop, later = tour[(before + layer) % size], clouds[layer + 1]
        stop.leg = later.leg[k]
        k = later.previous[k]
        if layer:
            take_pose(stop, clouds[layer], k)
    return clouds[count + 1].total[0]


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
                chain.windows[runs, 0], chain.windows[runs, 1] = i, count
                runs += 1
        was_movable = tour[i].is_movable
    return runs, movable


@inner
def refine(world: World, first_stops: FirstStops, chain: Chain, size: int, runs: int, scale: float) -> float:
    """Improve every run once; return the cost of the parts of the tour that it covers."""
    total = 0.0
    for run in range(max(runs, 1)):
        first, count = chain.windows[run, 0], chain.windows[run, 1]
        if runs == 0:
            # A shortest path needs fixed ends, so a different stop is held each time.
            held = below(chain.random, size)
            first, count = held + 1, size - 1
            total += chain.trial[held].dwell
        total += refine_window(world, first_stops, chain, size, first, count, scale)
    return total


@inner
def unpin_neighbours(chain: Chain, size: int) -> None:
    tour = chain.trial
    first, previous = tour[0].is_movable, tour[size - 1].is_movable
    for i in range(size):
        own = tour[i].is_movable
        tour[i].is_movable = own | previous | (tour[i + 1].is_movable if i + 1 < size else first)
        previous = own


@linked(types.float64(*SEARCH_TYPES, types.int64, types.float64, types.float64))
def settle(world: World, first_stops: FirstStops, chain: Chain, size: int, threshold: float, finest: float) -> float:
    """Refine the movable poses on ever finer scales, giving up once `threshold` is out of reach."""
    runs, movable = find_windows(chain, size)
    covered = refine(world, first_stops, chain, size, runs, EVERYWHERE)
    rest = trial_cost(world, chain, size) - covered if runs else 0.0
    scale = _COARSEST
    while scale > finest:
        if rest + covered - threshold > _GAIN_IN_REACH * scale * math.sqrt(movable):
            return math.inf
        covered = refine(world, first_stops, chain, size, runs, scale)
        scale *= 0.7
    return trial_cost(world, chain, size)
