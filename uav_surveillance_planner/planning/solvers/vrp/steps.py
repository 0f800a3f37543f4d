"""The search's steps: on the Euclidean VRP alone, or proposed there and then judged on refined Dubins tours."""

import math

from numba import types

from ....compute.arrays import Ints, Record, Records
from ....compute.jit import FLOAT, INT, INTS, inlined, inner, kernel
from ....compute.random_numbers import below, uniform
from ....geometry.dubins import arctangent
from ...problem.first_stops import TRIES, FirstStops
from ...space.seams.poses import place_anywhere, place_near
from ...space.seams.records import BLOCKED, KernelData
from ...space.seams.screening import screen
from ...space.seams.serving_heights import ANY_HEIGHT
from ...space.seams.stops import STOPS_TYPE, take_pose
from ..tour.chain import SEARCH_TYPES, Chain, relink, trial_cost
from ..tour.refine import EVERYWHERE, FINEST, find_windows, refine, settle, unpin_neighbours
from .euclidean_vrp import (
    CHANGED,
    KEPT,
    VRP_TYPE,
    EuclideanVrp,
    adjacent,
    insert_target,
    keep_or_undo,
    longest_time,
    node_count,
    remove_target,
    score,
    take_record,
)
from .moves import try_move
from .placing import put_where_cheapest

_PROPOSALS = 60
_POSES_TRIED = 24


@kernel(VRP_TYPE, INT, FLOAT, feature="vrp")
def anneal_vrp(vrp: EuclideanVrp, steps: int, temperature: float) -> None:
    """Take steps of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on the straight-line routes."""
    for _ in range(steps):
        allowed = -temperature * math.log(1.0 - uniform(vrp.random))
        keeps = try_move(vrp, allowed)
        keeps = keeps and (take_record(vrp) or score(vrp) <= vrp.state.kept_score + allowed)
        keep_or_undo(vrp, keeps, 1e-3)


@kernel(VRP_TYPE, FLOAT, feature="vrp")
def propose(vrp: EuclideanVrp, temperature: float) -> float:
    """Try moves until one changes who images what, and looks good enough. Return the score to beat, or NaN."""
    state = vrp.state
    for _ in range(_PROPOSALS):
        allowed = -temperature * math.log(1.0 - uniform(vrp.random))
        hope = allowed + state.doubt * (1.0 + state.longest_weight / len(vrp.routes)) * uniform(vrp.random)
        if try_move(vrp, hope) and (score(vrp) <= state.kept_score + hope or _would_lead(vrp)):
            for k in range(state.changed):
                node = vrp.lists[CHANGED, k]
                if vrp.nodes[node].route != vrp.saved_nodes[KEPT, node].route:
                    return math.inf if _would_lead(vrp) else state.kept_score + allowed
        keep_or_undo(vrp, False, 0.0)
    return math.nan


@inner
def _would_lead(vrp: EuclideanVrp) -> bool:
    """Tell whether the routes hold more priority than the best, and seem to fit."""
    for route in range(len(vrp.routes)):
        if vrp.routes[route].time > vrp.routes[route].limit:
            return False
    return vrp.state.left_out < vrp.state.best_rank[1] - 1e-6


@kernel(VRP_TYPE, FLOAT, feature="vrp")
def accept_or_undo(vrp: EuclideanVrp, to_beat: float) -> tuple[bool, bool]:
    """Conclude a move whose routes have their true times. Tell whether it is kept, and whether it is the best."""
    is_best = to_beat > -math.inf and take_record(vrp)
    keeps = is_best or score(vrp) <= to_beat
    keep_or_undo(vrp, keeps, 0.02)
    return keeps, is_best


@kernel(VRP_TYPE, INT, INTS, feature="vrp")
def set_route(vrp: EuclideanVrp, route: int, targets: Ints) -> None:
    """Replace a route's targets with these, of which none may be in another route."""
    route_data = vrp.routes[route]
    while route_data.count:
        remove_target(vrp, adjacent(vrp, route_data.head, True))
    before = route_data.head
    for target in targets:
        insert_target(vrp, target, route, before)
        before = target


@kernel(VRP_TYPE, INTS, FLOAT, types.boolean, feature="vrp")
def add_targets(vrp: EuclideanVrp, targets: Ints, stretch: float, everywhere: bool) -> None:
    """Insert each target in turn where it costs least."""
    for target in targets:
        put_where_cheapest(vrp, target, longest_time(vrp), stretch, everywhere)


@inner
def _allowance(vrp: EuclideanVrp, route: int, to_beat: float) -> float:
    """Return the longest that a route may be, if the others are as they seem."""
    route_data = vrp.routes[route]
    estimate = vrp.routes[route].time
    low, high = 0.0, max(estimate, 0.0) + max(to_beat - score(vrp), 0.0)
    if high == math.inf:
        return high
    for _ in range(20):
        route_data.time = (low + high) / 2
        if score(vrp) <= to_beat:
            low = route_data.time
        else:
            high = route_data.time
    route_data.time = estimate
    return high


@inner
def _give_pose(kernel_data: KernelData, chain: Chain, stop: Record, before: int, target: int, after: int) -> None:
    """Give a newcomer a pose from which refining can begin."""
    region = kernel_data.regions[target]
    batch = chain.batches[0]
    a = kernel_data.regions[before]
    b = kernel_data.regions[after]
    yaw = arctangent(b.hub_y - a.hub_y, b.hub_x - a.hub_x)
    batch.count = 1
    place_near(region, batch, 0, (region.hub_x, region.hub_y, yaw, math.cos(yaw), math.sin(yaw)), chain.random)
    for _ in range(_POSES_TRIED):
        screen(kernel_data, region, batch, 0, (math.nan, math.nan, math.nan), ANY_HEIGHT, chain.random)
        take_pose(stop, batch, 0)
        if stop.dwell < BLOCKED:
            break
        place_anywhere(region, batch, 0, yaw, chain.random)
    stop.target = target
    stop.is_first = False


@inner
def _give_first_stop(first_stops: FirstStops, chain: Chain, size: int) -> None:
    tour = chain.trial
    chosen = -1
    choices = 0
    for i in range(size):
        if tour[i].is_first:
            return
        if first_stops.row_of[tour[i].target] >= 0:
            choices += 1
            if below(chain.random, choices) == 0:
                chosen = i
    if chosen >= 0:
        tour[chosen] = first_stops.stops[first_stops.row_of[tour[chosen].target], below(chain.random, TRIES)]
        tour[chosen].is_first = tour[chosen].is_movable = True
        tour[chosen].leg = tour[(chosen + size - 1) % size].leg = math.inf


@inlined
def _copy_order(kernel_data: KernelData, chain: Chain, kept: Records, vrp: EuclideanVrp, route: int) -> int:
    """Give the trial tour a route's order, with the poses `kept` so far. Return how many stops had none."""
    tour = chain.trial
    base = len(vrp.neighbours)
    node = vrp.routes[route].head
    newcomers = 0
    for i in range(node_count(vrp, route)):
        before = min(adjacent(vrp, node, False), base)
        target = min(node, base)
        after = min(adjacent(vrp, node, True), base)
        was = chain.place_of[target]
        if 0 <= was < len(kept) and kept[was].target == target:
            tour[i] = kept[was]
            has_new_leg = kept[(was + 1) % len(kept)].target != after
            if has_new_leg:
                tour[i].leg = math.inf
            tour[i].is_movable = has_new_leg or kept[was - 1].target != before
        else:
            _give_pose(kernel_data, chain, tour[i], before, target, after)
            tour[i].leg = math.inf
            tour[i].is_movable = True
            newcomers += 1
        node = adjacent(vrp, node, True)
    return newcomers


@kernel(*SEARCH_TYPES, STOPS_TYPE, VRP_TYPE, INT, FLOAT, FLOAT, feature="vrp")
def make_dubins_tour(
    kernel_data: KernelData,
    first_stops: FirstStops,
    chain: Chain,
    kept: Records,
    vrp: EuclideanVrp,
    route: int,
    seconds: float,
    to_beat: float,
) -> int:
    """Make the chain's trial tour that of a route, from the poses `kept` so far, and give the route its true time.

    Return the number of stops, or -1 if the score cannot be `to_beat`. `seconds` is the time that a cost of 1 takes.
    """
    route_data = vrp.routes[route]
    if not route_data.count:
        return 0
    tour = chain.trial
    size = node_count(vrp, route)
    newcomers = _copy_order(kernel_data, chain, kept, vrp, route)
    _give_first_stop(first_stops, chain, size)
    for i in range(size):
        if tour[i].leg == math.inf:
            relink(kernel_data, chain, size, i)
    if uniform(chain.random) < 0.7:
        unpin_neighbours(chain, size)
    runs, movable = find_windows(chain, size)
    for _ in range(min(newcomers, 3)):
        refine(kernel_data, first_stops, chain, size, runs, EVERYWHERE)
    longest = _allowance(vrp, route, to_beat) / seconds
    cost = (
        settle(kernel_data, first_stops, chain, size, longest, FINEST)
        if movable
        else trial_cost(kernel_data, chain, size)
    )
    route_data.time = cost * seconds
    for i in range(size):
        tour[i].is_movable = False
    return size if cost < math.inf else -1
