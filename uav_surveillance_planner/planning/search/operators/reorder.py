"""The operator that keeps one route's stops and changes their order.

It cuts out two strings that follow each other, and swaps them or flies them backwards. That covers 2-opt (Croes, 1958),
Or-opt (Or, 1976) and their mix.
"""

import math
from typing import NamedTuple

from numba import from_dtype, types

from ....compute.arrays import Ints, Record
from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ....geometry.dubins import advance
from ...evaluate.legs import closing_cost, leg_cost, way_in_cost, way_out_cost, weighted_way_in
from ...evaluate.routes import Routes, kernel_data_of, stop_at
from ...space.seams.pointing import drop_to, run_side, sight_from
from ...space.seams.poses import place_at_pose
from ...space.seams.screening import screen
from ...space.seams.serving_heights import KEEP_HEIGHT
from ...space.seams.stops import STOP, only_pose, pose_of, take_pose
from ..chains.chain import CHAIN_TYPE, Chain
from ..chains.edits import changing, let_move, relink, replace_stop, set_leg
from ..chains.neighbours import count_neighbours, has_drawn_pose, list_nearest_stops
from .insertion import rough_stop

_MOST_PROPOSALS = 12
_PROPOSALS_FOR_PIECES = 12
_PROPOSALS_IN_A_SKETCH = 3
_NEIGHBOURS_TRIED = 12
_LONGEST_STRING = 60.0


class Move(NamedTuple):
    """The strings from `first` to `middle` and from there to `end`, and what becomes of them. One may be empty."""

    first: int
    middle: int
    end: int
    swaps: bool
    reverses_first: bool
    reverses_second: bool


@inlined
def _as_flown(routes: Routes, route: int, position: int, is_reversed: bool) -> Record:
    stop = stop_at(routes, route, position)
    if is_reversed and stop.variant:
        return routes.model.entries[routes.model.variants[stop.variant].reverse]
    return stop


@inlined
def _head(routes: Routes, route: int, first: int, end: int, is_reversed: bool) -> Record:
    return _as_flown(routes, route, end - 1 if is_reversed else first, is_reversed)


@inlined
def _tail(routes: Routes, route: int, first: int, end: int, is_reversed: bool) -> Record:
    return _as_flown(routes, route, first if is_reversed else end - 1, is_reversed)


@inner
def _join(routes: Routes, route: int, source: Record, goal: Record) -> float:
    """Return about what a leg will cost. Only between two pieces is that known before the poses are refined."""
    is_straight = routes.settings.is_sketch or source.variant == 0 or goal.variant == 0
    return leg_cost(routes, route, source, goal, is_straight)


@inner
def _cost_of_joins(routes: Routes, route: int, move: Move) -> float:
    """Return about what the legs at the ends of a move's strings cost, once it has been made."""
    terms = routes.model.terms[route]
    size = routes.totals[route].size
    head = _head(routes, route, move.first, move.middle, move.reverses_first)
    tail = _tail(routes, route, move.first, move.middle, move.reverses_first)
    cost = 0.0
    if move.end > move.middle:
        other_head = _head(routes, route, move.middle, move.end, move.reverses_second)
        other_tail = _tail(routes, route, move.middle, move.end, move.reverses_second)
        if move.swaps:
            cost += _join(routes, route, other_tail, head)
            head = other_head
        else:
            cost += _join(routes, route, tail, other_head)
            tail = other_tail
    if move.first > 0:
        cost += _join(routes, route, stop_at(routes, route, move.first - 1), head)
        head = stop_at(routes, route, 0)
    if move.end < size:
        cost += _join(routes, route, tail, stop_at(routes, route, move.end))
        tail = stop_at(routes, route, size - 1)
    if move.first > 0 and move.end < size:
        return cost
    if terms.is_ring:
        return cost + _join(routes, route, tail, head)
    cost += terms.closing_weight * closing_cost(routes, route, tail, head, True)
    cost += weighted_way_in(terms, way_in_cost(routes, route, head, True), head.x)
    return cost + terms.way_out_weight * way_out_cost(routes, route, tail, True)


@inlined
def _cut_beside(chain: Chain, route: int, task: int) -> int:
    """Return the position before or after a task. If it is in another route, any will do."""
    routes = chain.trial
    if routes.route_of[task] != route:
        return below(chain.random, routes.totals[route].size + 1)
    return int(routes.position_of[task] + below(chain.random, 2.0))


@inlined
def _drawn_move(chain: Chain, seed: int, near: Ints, has_three_cuts: bool) -> Move:
    """Draw a move that cuts a route beside a seed, and beside tasks near it."""
    routes = chain.trial
    random = chain.random
    route = routes.route_of[seed]
    terms = routes.model.terms[route]
    size = routes.totals[route].size
    is_point = has_drawn_pose(chain, seed)
    own = _cut_beside(chain, route, seed)
    other = _cut_beside(chain, route, near[int(len(near) * uniform(random) * (1.0 if is_point else uniform(random)))])
    third = other
    if has_three_cuts and uniform(random) < 0.5:
        third = _cut_beside(chain, route, near[below(random, len(near))])
    elif has_three_cuts:
        length = int((4.0 if is_point else _LONGEST_STRING) ** uniform(random))
        third = (other + (length if uniform(random) < 0.5 else -length)) % (size + 1)
    if terms.is_ring and terms.has_way_in:
        # The first stop is reached in time only one way round, so it is in neither string.
        own = own or size
        other = other or size
        third = third or size
    first = min(own, other, third)
    end = max(own, other, third)
    middle = own + other + third - first - end
    if middle in (first, end):
        return Move(first, end, end, False, True, False)
    kind = below(random, 4.0)
    return Move(first, middle, end, kind < 3, kind == 1 or kind == 3, kind >= 2)


@linked(types.void(CHAIN_TYPE, INT, from_dtype(STOP)), "camera")
def _aim_again(chain: Chain, route: int, stop: Record) -> None:
    """Make a reversed stop serve again. A fly-over whose target is now astern moves as far short of it."""
    kernel_data = kernel_data_of(chain.trial, route)
    region = kernel_data.regions[stop.target]
    if region.index < 0:
        return
    batch = chain.layers[0]
    only_pose(batch, stop)
    sight = sight_from(region, stop.x, stop.y, drop_to(kernel_data, region, stop.z))
    if stop.radius == 0.0 and math.isnan(run_side(kernel_data, sight, pose_of(stop))):
        ahead = (region.x - stop.x) * stop.cos + (region.y - stop.y) * stop.sin
        place_at_pose(region, batch, 0, advance(pose_of(stop), 0.0, 2.0 * ahead), 0.0)
        stop.is_movable = True
    screen(kernel_data, region, batch, 0, (stop.z, stop.z, stop.z), KEEP_HEIGHT, chain.random)
    stop.is_movable |= batch.dwell[0] != stop.dwell
    chain.trial.totals[route].cost += batch.dwell[0] - stop.dwell
    take_pose(stop, batch, 0)


@inlined
def _turn_round(chain: Chain, route: int, task: int) -> bool:
    """Make a stop face the other way. Tell whether its legs, flown backwards, cost what they did."""
    routes = chain.trial
    stop = changing(chain, task)
    if stop.variant:
        replace_stop(chain, task, rough_stop(chain, route, task, routes.model.variants[stop.variant].reverse))
        return False
    if routes.settings.is_sketch:
        return True
    kernel_data = kernel_data_of(routes, route)
    if kernel_data.regions[stop.target].has_heading:
        return False
    stop.yaw += math.pi
    stop.cos = -stop.cos
    stop.sin = -stop.sin
    stop.radius = -stop.radius
    if kernel_data.camera.has_limits:
        _aim_again(chain, route, stop)
    return not (kernel_data.ground.is_present or kernel_data.camera.is_present)


@inner
def _lay(chain: Chain, route: int, position: int, first: int, end: int, is_reversed: bool) -> int:
    """Lay a string of the accepted route from a position of the trial one, and return the position after it."""
    routes = chain.trial
    accepted = chain.accepted
    was_symmetric = False
    for step in range(end - first):
        task = accepted.order[route, end - 1 - step if is_reversed else first + step]
        routes.order[route, position + step] = task
        routes.position_of[task] = position + step
        if not is_reversed:
            continue
        is_symmetric = _turn_round(chain, route, task)
        if step and is_symmetric and was_symmetric:
            set_leg(chain, route, routes.order[route, position + step - 1], accepted.stops[task].leg)
        elif step:
            relink(chain, route, position + step - 1)
        was_symmetric = is_symmetric
    return position + end - first


@inlined
def _make(chain: Chain, route: int, move: Move) -> None:
    if move.swaps:
        joint = _lay(chain, route, move.first, move.middle, move.end, move.reverses_second)
        _lay(chain, route, joint, move.first, move.middle, move.reverses_first)
    else:
        joint = _lay(chain, route, move.first, move.first, move.middle, move.reverses_first)
        _lay(chain, route, joint, move.middle, move.end, move.reverses_second)
    for cut in (move.first, joint, move.end):
        relink(chain, route, cut - 1)
        let_move(chain, route, cut - 1)
        let_move(chain, route, cut)


@linked(types.boolean(CHAIN_TYPE, INT, FLOAT))
def reorder(chain: Chain, seed: int, allowance: float) -> bool:
    """Make the best of a few moves near a seed, and tell whether one was made.

    Where the legs are known beforehand, it is made only if it adds less than `allowance` seconds.
    """
    routes = chain.trial
    route = routes.route_of[seed]
    least = allowance / routes.model.terms[route].seconds
    if has_drawn_pose(chain, seed):
        near = chain.nearest[: list_nearest_stops(chain, seed)]
        proposals = 1 + below(chain.random, _MOST_PROPOSALS)
        least = math.inf
    else:
        near = chain.neighbours[seed, : min(count_neighbours(chain, seed), _NEIGHBOURS_TRIED)]
        proposals = _PROPOSALS_IN_A_SKETCH if routes.settings.is_sketch else _PROPOSALS_FOR_PIECES
    has_three_cuts = uniform(chain.random) < 0.6
    chosen = Move(0, 0, 0, False, False, False)
    if len(near) == 0:
        return False
    for _ in range(proposals):
        move = _drawn_move(chain, seed, near, has_three_cuts)
        if move.first == move.end:
            continue
        unmoved = Move(move.first, move.middle, move.end, False, False, False)
        change = _cost_of_joins(routes, route, move) - _cost_of_joins(routes, route, unmoved)
        if change < least:
            least = change
            chosen = move
    if chosen.first == chosen.end:
        return False
    _make(chain, route, chosen)
    return True
