"""The shortest path through layers of candidates, one layer a stop, by dynamic programming (Bellman, 1957).

The literature on the generalised TSP calls it cluster optimisation (Fischetti, Salazar González and Toth, 1997).
"""

import math

from numba import types

from ....compute.arrays import Record
from ....compute.jit import INT, inlined, inner, linked
from ....geometry.pose_batches import put_pose
from ...evaluate.legs import (
    closing_cost,
    cost_ways_in,
    flown_leg,
    late_start_charge,
    straight_leg,
    true_leg,
    weighted_way_in,
)
from ...evaluate.routes import kernel_data_of, space_of
from ...space.airfields.legs import cost_landings
from ...space.seams.legs import extend
from ...space.seams.records import BLOCKED
from ...space.seams.stops import only_pose, pose_of, take_pose
from .chain import CHAIN_TYPE, Chain


@inner
def hold(chain: Chain, layer: int, stop: Record) -> None:
    """Give a layer one candidate, from which a path can start."""
    only_pose(chain.layers[layer], stop)
    chain.layer_variants[layer, 0] = stop.variant


@inlined
def is_of_variants(chain: Chain, layer: int) -> bool:
    return bool(chain.layer_variants[layer, 0] != 0)


@inner
def candidate_in(chain: Chain, layer: int, k: int, target: int) -> Record:
    """Return one candidate of a layer as a stop. For a point, it lasts until the next call."""
    if is_of_variants(chain, layer):
        return chain.trial.model.entries[chain.layer_variants[layer, k]]
    stop = chain.candidates[0]
    take_pose(stop, chain.layers[layer], k)
    stop.target = target
    stop.variant = 0
    stop.look = 0.0
    return stop


@linked(types.void(CHAIN_TYPE, INT, types.boolean), "scans")
def _place_variants(chain: Chain, layer: int, at_exits: bool) -> None:
    """Give a layer's batch the poses at which its variants begin, or else end."""
    model = chain.trial.model
    batch = chain.layers[layer]
    for k in range(batch.count):
        variant = chain.layer_variants[layer, k]
        stop = model.exits[variant] if at_exits else model.entries[variant]
        put_pose(batch, k, pose_of(stop), 0.0, batch.dwell[k])
        batch.z[k] = stop.z
        batch.target[k] = stop.target
        batch.look[k] = stop.look


@linked(types.void(CHAIN_TYPE, INT, INT, types.boolean), "scans")
def _extend_by_variants(chain: Chain, route: int, layer: int, may_follow_on: bool) -> None:
    """Do the work of `extend` between two layers of variants, whose legs are remembered."""
    routes = chain.trial
    sources = chain.layers[layer]
    goals = chain.layers[layer + 1]
    for j in range(goals.count):
        goal = routes.model.entries[chain.layer_variants[layer + 1, j]]
        least = math.inf
        for i in range(sources.count):
            source = routes.model.entries[chain.layer_variants[layer, i]]
            if i > 0 and sources.total[i] + straight_leg(routes, route, source, goal) >= least:
                continue
            leg = true_leg(routes, route, source, goal) if may_follow_on else flown_leg(routes, route, source, goal)
            if i == 0 or sources.total[i] + leg < least:
                least = sources.total[i] + leg
                goals.previous[j] = i
                goals.leg[j] = leg
        goals.total[j] = least + goals.dwell[j]


@inner
def _place_both(chain: Chain, source_layer: int, goal_layer: int) -> None:
    if is_of_variants(chain, source_layer):
        _place_variants(chain, source_layer, True)
    if is_of_variants(chain, goal_layer):
        _place_variants(chain, goal_layer, False)


@linked(types.void(CHAIN_TYPE, INT, INT, types.boolean))
def extend_layer(chain: Chain, route: int, layer: int, may_follow_on: bool) -> None:
    """Find the cheapest way to each candidate of the next layer, its dwell included."""
    if is_of_variants(chain, layer) and is_of_variants(chain, layer + 1):
        _extend_by_variants(chain, route, layer, may_follow_on)
        return
    _place_both(chain, layer, layer + 1)
    routes = chain.trial
    goals = chain.layers[layer + 1]
    extend(kernel_data_of(routes, route), space_of(routes, route), chain.layers[layer], goals)


@inner
def _add_ways_out(chain: Chain, route: int, layer: int, is_first_known: bool, only_best: bool) -> None:
    """Add the way out from each candidate of a layer to its total. The first may be the route's own last stop."""
    routes = chain.trial
    terms = routes.model.terms[route]
    sources = chain.layers[layer]
    ways_out = routes.work.ways_out
    if not terms.lands:
        ways_out[: sources.count] = 0.0
        return
    ways_out[0] = routes.totals[route].way_out
    kernel_data = kernel_data_of(routes, route)
    cost_landings(kernel_data, space_of(routes, route), sources, int(is_first_known), only_best, ways_out)
    for k in range(sources.count):
        sources.total[k] += terms.way_out_weight * ways_out[k]


@inner
def _find_ways_in(chain: Chain, route: int, layer: int, is_first_known: bool) -> None:
    """Cost the way in to each candidate of a layer. The first may be the route's own first stop."""
    routes = chain.trial
    routes.work.ways_in[: chain.layers[layer].count] = routes.totals[route].way_in
    if routes.model.terms[route].has_way_in:
        cost_ways_in(routes, route, chain.layers[layer], int(is_first_known))


@inlined
def way_in_charge(terms: Record, way_in: float, x: float) -> float:
    """Return all that a choice between poses charges for the way in to a first stop at `x`."""
    if not terms.has_way_in:
        return 0.0
    return weighted_way_in(terms, way_in, x) + late_start_charge(terms, way_in, x)


@linked(types.void(CHAIN_TYPE, INT, INT, types.boolean, types.boolean))
def extend_across_ends(chain: Chain, route: int, layer: int, is_way_out_known: bool, is_way_in_known: bool) -> None:
    """Do the work of `extend_layer` from a route's last stop to its first, with the ways out and in.

    Those are left in the working space.
    """
    routes = chain.trial
    terms = routes.model.terms[route]
    sources = chain.layers[layer]
    goals = chain.layers[layer + 1]
    weight = terms.closing_weight
    _place_both(chain, layer, layer + 1)
    _add_ways_out(chain, route, layer, is_way_out_known, weight == 0.0)
    _find_ways_in(chain, route, layer + 1, is_way_in_known)
    if weight > 0.0:
        for k in range(sources.count):
            sources.total[k] /= weight
        extend_layer(chain, route, layer, not terms.has_way_in)
        for k in range(goals.count):
            goals.total[k] = weight * (sources.total[goals.previous[k]] + goals.leg[k])
    else:
        best = cheapest_in(sources)
        for k in range(goals.count):
            goals.previous[k] = best
            goals.leg[k] = 0.0
            goals.total[k] = sources.total[best]
    for k in range(goals.count):
        goals.total[k] += goals.dwell[k] + way_in_charge(terms, routes.work.ways_in[k], goals.x[k])


@inner
def cheapest_in(batch: Record) -> int:
    best = 0
    for k in range(1, batch.count):
        if batch.total[k] < batch.total[best]:
            best = k
    return best


@linked(INT(CHAIN_TYPE, INT, INT, INT))
def best_alone(chain: Chain, route: int, layer: int, target: int) -> int:
    """Return the candidate of a layer that makes the cheapest route by itself. Each total is its route's cost."""
    routes = chain.trial
    terms = routes.model.terms[route]
    batch = chain.layers[layer]
    if is_of_variants(chain, layer):
        _place_variants(chain, layer, False)
    _find_ways_in(chain, route, layer, False)
    for k in range(batch.count):
        batch.total[k] = min(batch.dwell[k], BLOCKED) + way_in_charge(terms, routes.work.ways_in[k], batch.x[k])
        if is_of_variants(chain, layer):
            stop = candidate_in(chain, layer, k, target)
            batch.total[k] += terms.closing_weight * closing_cost(routes, route, stop, stop, False)
    if is_of_variants(chain, layer):
        _place_variants(chain, layer, True)
    _add_ways_out(chain, route, layer, False, False)
    return cheapest_in(batch)
