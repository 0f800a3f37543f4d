"""Better poses and variants for the stops that a step has let move. Their order stays as it is."""

import math

from numba import types

from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ....geometry.pose_batches import LANES
from ...evaluate.legs import straight_leg
from ...evaluate.model import NONE
from ...evaluate.objective import energy_of, is_better, rank_of, sums_of
from ...evaluate.routes import exit_of, kernel_data_of, service_of, stop_at, task_at
from ...space.seams.screening import screen
from .candidates import add_approaches, add_known_first_stops, approach_limit, cluster, list_variants, scatter
from .chain import CHAIN_TYPE, Chain
from .edits import assess_changed, let_move, relink, replace_stop, set_leg
from .layers import best_alone, candidate_in, extend_across_ends, extend_layer, hold

# A scale is about how many turn radii a pose may move. This one draws poses from the whole region.
EVERYWHERE = 9.0
FINEST = 0.02
_COARSEST = 0.5
_SCALE_RATIO = 0.7
# About the most that finer batches still gain at one stop, in steps of the present scale.
_GAIN_IN_REACH = 2.5
_MOST_VARIANTS = 12


@inlined
def _draw_poses(chain: Chain, route: int, position: int, layer: int, guide: int, scale: float) -> None:
    routes = chain.trial
    kernel_data = kernel_data_of(routes, route)
    task = task_at(routes, route, position)
    stop = routes.stops[task]
    before = exit_of(routes, stop_at(routes, route, position - 1))
    after = stop_at(routes, route, position + 1)
    region = kernel_data.regions[stop.target]
    batch = chain.layers[layer]
    is_first = routes.position_of[task] == 0
    if scale == EVERYWHERE:
        batch.count = 2 * LANES
        scatter(region, batch, 1, before, after, chain.random)
        if is_first:
            add_approaches(chain, route, region, batch)
    else:
        batch.count = LANES
        limit = approach_limit(chain, route) if is_first else math.inf
        cluster(chain, route, stop, batch, chain.layers[guide], scale, limit)
    screen(kernel_data, region, batch, 1, (before.z, stop.z, after.z), scale, chain.random)
    if is_first and scale == EVERYWHERE:
        add_known_first_stops(chain, route, task, batch)


@inlined
def _has_many_variants(chain: Chain, route: int, task: int) -> bool:
    service = service_of(chain.trial, route, task)
    return bool(service.end_variant - service.first_variant > 3 * _MOST_VARIANTS)


@linked(types.void(CHAIN_TYPE, INT, INT, INT, INT, FLOAT))
def _fill_layer(chain: Chain, route: int, position: int, layer: int, guide: int, scale: float) -> None:
    """Give a layer a stop's own pose or variant, and others to try. `guide` is the layer that was filled last."""
    routes = chain.trial
    task = task_at(routes, route, position)
    hold(chain, layer, routes.stops[task])
    if routes.stops[task].variant == 0:
        _draw_poses(chain, route, position, layer, guide, scale)
    elif scale == EVERYWHERE or _has_many_variants(chain, route, task):
        batch = chain.layers[layer]
        # Fewer than a point has, so that no point takes this batch for its guide.
        most = _MOST_VARIANTS if scale == EVERYWHERE else LANES - 1
        batch.count = list_variants(chain, route, task, layer, most, min(0.5 * scale, 1.0))
        for k in range(batch.count):
            batch.dwell[k] = routes.model.entries[chain.layer_variants[layer, k]].dwell


@inlined
def _take_shortest_path(chain: Chain, route: int, before: int, count: int) -> None:
    """Trace the shortest path back through the layers, and give each stop its candidate and its leg."""
    routes = chain.trial
    totals = routes.totals[route]
    k = 0
    for layer in range(count, -1, -1):
        task = task_at(routes, route, before + layer)
        later = chain.layers[layer + 1]
        set_leg(chain, route, task, later.leg[k])
        if routes.position_of[task] == totals.size - 1:
            totals.way_in = routes.work.ways_in[k]
            totals.way_out = routes.work.ways_out[later.previous[k]]
        k = later.previous[k]
        if layer and k:
            replace_stop(chain, task, candidate_in(chain, layer, k, routes.stops[task].target))


@linked(types.void(CHAIN_TYPE, INT, INT, INT, FLOAT))
def refine_span(chain: Chain, route: int, first: int, count: int, scale: float) -> None:
    """Improve the poses or variants of `count` stops in a row."""
    routes = chain.trial
    size = routes.totals[route].size
    routes.totals[route].is_changed = True
    if size == 1:
        task = routes.order[route, 0]
        chain.layers[0].count = 0
        _fill_layer(chain, route, 0, 1, 0, scale)
        target = routes.stops[task].target
        replace_stop(chain, task, candidate_in(chain, 1, best_alone(chain, route, 1, target), target))
        relink(chain, route, 0)
        return
    if count == size:
        # A shortest path needs fixed ends, so a different stop is held each time.
        first = 1 + below(chain.random, size)
        count = size - 1
    before = first - 1
    hold(chain, 0, stop_at(routes, route, before))
    hold(chain, count + 1, stop_at(routes, route, first + count))
    is_forwards = uniform(chain.random) < 0.5
    for step in range(count):
        layer = step + 1 if is_forwards else count - step
        _fill_layer(chain, route, before + layer, layer, layer - 1 if is_forwards else layer + 1, scale)
    for layer in range(count + 1):
        task = task_at(routes, route, before + layer)
        chain.layers[layer].known_leg = routes.stops[task].leg
        if routes.position_of[task] == size - 1:
            extend_across_ends(chain, route, layer, True, True)
        else:
            extend_layer(chain, route, layer, True)
    _take_shortest_path(chain, route, before, count)


@inner
def list_spans(chain: Chain) -> int:
    """List the spans of movable stops, and return how many there are."""
    routes = chain.trial
    listed = 0
    for task in chain.changed[: chain.status.changed]:
        route = routes.route_of[task]
        if route == NONE or not routes.stops[task].is_movable:
            continue
        size = routes.totals[route].size
        first = routes.position_of[task]
        follows_movable = stop_at(routes, route, first - 1).is_movable
        if follows_movable and first > 0:
            continue
        count = 1
        while count < size and stop_at(routes, route, first + count).is_movable:
            count += 1
        if count == size or not follows_movable:
            span = chain.spans[listed]
            span.route = route
            span.first = first
            span.count = count
            listed += 1
    return listed


@inner
def refine_spans(chain: Chain, listed: int, scale: float) -> None:
    for span in chain.spans[:listed]:
        refine_span(chain, span.route, span.first, span.count, scale)


@inner
def let_neighbours_move(chain: Chain) -> None:
    """Widen each span of movable stops by one stop at each end."""
    for span in chain.spans[: list_spans(chain)]:
        let_move(chain, span.route, span.first - 1)
        let_move(chain, span.route, span.first + span.count)


@inner
def _is_promising(chain: Chain, threshold: float) -> bool:
    """Tell whether the trial routes would be accepted if their hopes came true, and forget those hopes."""
    routes = chain.trial
    sums = sums_of(routes)
    for route in range(len(routes.totals)):
        routes.totals[route].hope = 0.0
    return energy_of(routes.settings, sums) <= threshold or is_better(rank_of(routes.settings, sums), chain.best_rank)


@inlined
def _hope_for_straight_lines(chain: Chain, listed: int) -> int:
    """Hope that every movable leg becomes a straight line between regions. Return how many stops have fine poses."""
    routes = chain.trial
    fine = 0
    for span in chain.spans[:listed]:
        route = span.route
        totals = routes.totals[route]
        gain = 0.0
        for position in range(span.first - 1, span.first + span.count):
            task = task_at(routes, route, position)
            stop = routes.stops[task]
            service = service_of(routes, route, task)
            gain += max(stop.leg - straight_leg(routes, route, stop, stop_at(routes, route, position + 1)), 0.0)
            if routes.position_of[task] == totals.size - 1:
                gain += totals.way_in + totals.way_out
            if position >= span.first:
                gain += 4.0 * service.reach + max(stop.dwell - service.dwell, 0.0)
                fine += stop.variant == 0 or _has_many_variants(chain, route, task)
        totals.hope += gain * routes.model.terms[route].seconds
    return fine


@inlined
def _hope_for_finer_poses(chain: Chain, listed: int, scale: float) -> None:
    routes = chain.trial
    for span in chain.spans[:listed]:
        routes.totals[span.route].hope += span.count
    for route in range(len(routes.totals)):
        totals = routes.totals[route]
        totals.hope = _GAIN_IN_REACH * scale * math.sqrt(totals.hope) * routes.model.terms[route].seconds


@linked(types.boolean(CHAIN_TYPE, FLOAT, FLOAT))
def settle(chain: Chain, threshold: float, finest: float) -> bool:
    """Refine the movable stops on ever finer scales, and assess their routes.

    Tell whether that was finished. It is given up once an energy of `threshold` is out of reach.
    """
    assess_changed(chain)
    listed = list_spans(chain)
    if listed == 0:
        return True
    fine = _hope_for_straight_lines(chain, listed)
    scale = EVERYWHERE
    while _is_promising(chain, threshold):
        refine_spans(chain, listed, scale)
        assess_changed(chain)
        scale = min(_SCALE_RATIO * scale, _COARSEST)
        if scale <= finest or not fine:
            return True
        _hope_for_finer_poses(chain, listed, scale)
    return False
