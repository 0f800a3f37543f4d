"""The main operator: take some nearby tasks out of their routes, and put each back where it costs least.

It is ruin and recreate (Schrimpf and others, 2000), with the string removal of Christiaens and Vanden Berghe (2020).
Optional tasks that were left out are offered places too.
"""

import math

from numba import types

from ....compute.arrays import Ints
from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ....compute.sorting import insert_in_order
from ...evaluate.legs import line_cost, straight_leg
from ...evaluate.model import NONE
from ...evaluate.objective import sums_of
from ...evaluate.routes import Routes, service_of, stop_at, task_at
from ...evaluate.totals import assess
from ..chains.chain import CHAIN_TYPE, Chain
from ..chains.edits import close_gaps, let_move, make_pending, relink, replace_stop, take_out
from ..chains.neighbours import count_neighbours, has_drawn_pose, list_nearest_stops
from ..chains.refine import EVERYWHERE, list_spans, refine_span, refine_spans
from .insertion import insert

_MOST_POINTS_REMOVED = 30
_MOST_PIECES_REMOVED = 16
_MOST_REMOVED_FROM_A_SKETCH = 24
_MOST_REMOVED_ACROSS_ROUTES = 6
_MOST_OFFERED = 3
_MOST_OFFERED_IN_A_SKETCH = 12
_MOST_TRIES = 4.0
_SMOOTHED_STOPS = 5
# Stops are crowded if the fourth nearest is within this many turn radii.
_CROWDED = 3.5


@inlined
def _remove_strings(chain: Chain, seed: int, near: Ints, wanted: int) -> None:
    """Take out about `wanted` tasks, in strings through a seed and through some tasks near it."""
    routes = chain.trial
    random = chain.random
    longest = 1 + below(random, wanted)
    skips = 0.5 * uniform(random)
    if has_drawn_pose(chain, seed):
        longest = 1 if uniform(random) < 0.3 else wanted
        skips = 0.8 * uniform(random)
    for rank in range(-1, len(near)):
        middle = seed if rank < 0 else near[rank]
        route = routes.route_of[middle]
        if chain.status.pending >= wanted:
            break
        if route == NONE or (rank >= 0 and uniform(random) < skips):
            continue
        length = 1 + below(random, min(wanted - chain.status.pending, longest))
        first = routes.position_of[middle] - below(random, length)
        for position in range(first, first + length):
            task = task_at(routes, route, position)
            if routes.route_of[task] != NONE and not routes.model.tasks[task].is_base:
                take_out(chain, task)


@inner
def _close_all_gaps(chain: Chain) -> None:
    for route in range(len(chain.trial.totals)):
        if chain.trial.totals[route].is_changed:
            close_gaps(chain, route)
    for route in range(len(chain.trial.totals)):
        if chain.trial.totals[route].is_changed:
            assess(chain.trial, route)


@inner
def _offer_left_out(chain: Chain, seed: int, wanted: int) -> None:
    """Make some tasks near a seed pending, of those that were in no route before this step."""
    near = chain.neighbours[seed, : count_neighbours(chain, seed)]
    for rank in range(-1, len(near)):
        task = seed if rank < 0 else near[rank]
        if chain.is_wanted[task] and chain.trial.route_of[task] == NONE and not chain.is_changed[task]:
            make_pending(chain, task)
            wanted -= 1
            if wanted == 0:
                break


@inner
def _give_up_optional(chain: Chain) -> None:
    """Leave out the optional tasks that are pending. A far group is only given up if none of it comes back."""
    kept = 0
    for task in chain.pending[: chain.status.pending]:
        if chain.trial.model.tasks[task].priority == 0.0:
            chain.pending[kept] = task
            kept += 1
    chain.status.pending = kept


@inlined
def _metres_between(routes: Routes, first: int, second: int) -> float:
    a = routes.model.tasks[first].ends
    b = routes.model.tasks[second].ends
    return math.sqrt((a[0, 0] - b[0, 0]) ** 2 + (a[0, 1] - b[0, 1]) ** 2)


@inlined
def _sort_key(chain: Chain, seed: int, task: int, place: int, draw: float) -> float:
    """Return a key by which pending tasks are put back in one of several orders, as `draw` has it."""
    routes = chain.trial
    record = routes.model.tasks[task]
    if draw < 0.3 and record.is_piece:
        return place if draw < 0.15 else -place
    if draw < 0.3 and routes.settings.is_sketch:
        service = service_of(routes, 0, task)
        from_start = line_cost(routes.model.terms[0], service.x, service.y)
        return from_start if draw < 0.08 else -from_start
    if draw < 0.5 and routes.settings.is_sketch:
        from_seed = _metres_between(routes, seed, task)
        return from_seed if draw > 0.42 else -from_seed
    if 0.5 <= draw < 0.75 and record.priority > 0.0:
        return -record.priority * (1.0 + uniform(chain.random))
    return uniform(chain.random)


@inner
def _sort_pending(chain: Chain, seed: int) -> None:
    """Sort the pending tasks into the order in which they go back. The required come first."""
    draw = uniform(chain.random)
    pending = chain.pending
    for place in range(chain.status.pending):
        task = pending[place]
        key = _sort_key(chain, seed, task, place, draw)
        if chain.trial.model.tasks[task].priority == 0.0:
            key -= 1e10
        insert_in_order(chain.keys, pending, place, key, task)


@linked(types.void(CHAIN_TYPE, INT, FLOAT), "routes")
def _trim(chain: Chain, route: int, leeway: float) -> None:
    """Leave out the optional tasks that are worth least for their time, until a route is within its limits."""
    routes = chain.trial
    totals = routes.totals[route]
    while -totals.room > leeway:
        least = math.inf
        chosen = NONE
        for position in range(totals.size):
            task = routes.order[route, position]
            priority = routes.model.tasks[task].priority
            if priority == 0.0:
                continue
            before = stop_at(routes, route, position - 1)
            stop = routes.stops[task]
            after = stop_at(routes, route, position + 1)
            saved = before.leg + stop.dwell + stop.leg - straight_leg(routes, route, before, after)
            worth = priority / max(saved, 1e-9) * (1.0 + 0.3 * uniform(chain.random))
            if worth < least:
                least = worth
                chosen = task
        if chosen == NONE:
            return
        chain.status.pending = 0
        take_out(chain, chosen)
        close_gaps(chain, route)
        assess(routes, route)


@linked(FLOAT(CHAIN_TYPE, INT, FLOAT), "routes")
def _choose_optional(chain: Chain, seed: int, longest: float) -> float:
    """Settle which optional tasks are offered places. Return how far over its limits a route may be left."""
    random = chain.random
    is_sketch = chain.trial.settings.is_sketch
    most = _MOST_OFFERED_IN_A_SKETCH if is_sketch else _MOST_OFFERED
    if uniform(random) < 0.1:
        _give_up_optional(chain)
    _offer_left_out(chain, seed, 1 + below(random, most))
    _offer_left_out(chain, below(random, len(chain.is_wanted)), 1 + below(random, most))
    # Better poses may yet make room.
    leeway = 0.0 if is_sketch else 2.0 * chain.status.turn * uniform(random)
    chain.status.stretch = leeway
    chain.status.late_stretch = 0.5 * leeway
    if uniform(random) < 0.5:
        chain.status.stretch += 0.2 * longest * uniform(random) ** 3
    return leeway


@inlined
def _smooth_around(chain: Chain, task: int) -> None:
    """Smooth a costly insertion at once, so that later ones can lie on the smoothed track."""
    routes = chain.trial
    route = routes.route_of[task]
    count = min(_SMOOTHED_STOPS, routes.totals[route].size - 1)
    first = routes.position_of[task] - count // 2
    for position in range(first, first + count):
        let_move(chain, route, position)
    for scale in (EVERYWHERE, 0.5, 0.3):
        refine_span(chain, route, first, count, scale)
    assess(routes, route)


@inlined
def _how_many(chain: Chain, seed: int, is_across_routes: bool) -> int:
    draw = uniform(chain.random)
    if chain.trial.settings.is_sketch:
        return 1 + int(_MOST_REMOVED_FROM_A_SKETCH * draw**1.5)
    most = _MOST_PIECES_REMOVED if chain.trial.model.tasks[seed].is_piece else _MOST_POINTS_REMOVED
    route = chain.trial.route_of[seed]
    if route == NONE or is_across_routes:
        return 1 + int(_MOST_REMOVED_ACROSS_ROUTES * draw**1.5)
    size = chain.trial.totals[route].size
    return 1 + int(min(size, most) * draw**2)


@linked(types.void(CHAIN_TYPE, INT))
def ruin_and_recreate(chain: Chain, seed: int) -> None:
    """Take out strings of tasks near a seed, and put them back."""
    routes = chain.trial
    random = chain.random
    longest = sums_of(routes).longest
    is_crowded = False
    is_across_routes = False
    near = chain.neighbours[seed, : count_neighbours(chain, seed)]
    if has_drawn_pose(chain, seed):
        own = chain.nearest[: list_nearest_stops(chain, seed)]
        # Smoothing pays where turns crowd each other, and costs too many steps on large, open missions.
        is_short = routes.totals[routes.route_of[seed]].size <= _MOST_POINTS_REMOVED
        is_crowded = is_short or chain.shortlist[4].score < _CROWDED**2
        is_across_routes = len(routes.totals) > 1 and uniform(random) < 0.7
        if not is_across_routes:
            near = own
    _remove_strings(chain, seed, near, _how_many(chain, seed, is_across_routes))
    _close_all_gaps(chain)
    if is_crowded and uniform(random) < 0.3:
        # Otherwise the rest keeps the shape that the removed tasks gave it.
        listed = list_spans(chain)
        refine_spans(chain, listed, EVERYWHERE)
        refine_spans(chain, listed, 0.4)
    chain.status.free_until = longest + (sums_of(routes).longest - longest) * uniform(random)
    chain.status.wait_weight = uniform(random)
    has_optional = routes.settings.has_optional
    leeway = 0.0
    if has_optional:
        leeway = _choose_optional(chain, seed, longest)
    elif chain.accepted.route_of[seed] == NONE:
        make_pending(chain, seed)
    _sort_pending(chain, seed)
    tries = 1 + below(random, _MOST_TRIES)
    smooths = is_crowded and uniform(random) < 0.5
    count = chain.status.pending
    for place in range(count):
        task = chain.pending[place]
        is_everywhere = uniform(random) < 0.03 or not (routes.settings.is_sketch or routes.model.tasks[task].is_piece)
        added = insert(chain, task, tries, is_everywhere)
        if smooths and added > 1.0 and place + 1 < count:
            _smooth_around(chain, task)
    if has_optional:
        for route in range(len(routes.totals)):
            _trim(chain, route, leeway)


@inlined
def _is_where_it_was(chain: Chain, task: int) -> bool:
    """Tell whether a task is between the same two others as before this step, and as much at an end."""
    trial = chain.trial
    accepted = chain.accepted
    route = trial.route_of[task]
    if route != accepted.route_of[task]:
        return False
    if route == NONE:
        return True
    now = trial.position_of[task]
    was = accepted.position_of[task]
    stop = trial.stops[task]
    former = accepted.stops[task]
    if stop.variant != former.variant or stop.is_first != former.is_first:
        return False
    if not trial.model.terms[route].is_ring and (now == 0) != (was == 0):
        return False
    has_same_before = task_at(trial, route, now - 1) == task_at(accepted, route, was - 1)
    return has_same_before and task_at(trial, route, now + 1) == task_at(accepted, route, was + 1)


@linked(types.boolean(CHAIN_TYPE))
def restore_unmoved(chain: Chain) -> bool:
    """Give the stops that are where they were their old, well refined poses. Tell whether any other stop is left."""
    routes = chain.trial
    restored = 0
    has_moved = False
    for task in chain.changed[: chain.status.changed]:
        if not _is_where_it_was(chain, task):
            has_moved = True
        elif routes.stops[task].is_movable:
            chain.scratch[restored] = task
            restored += 1
    if not has_moved:
        return False
    for task in chain.scratch[:restored]:
        replace_stop(chain, task, chain.accepted.stops[task])
    for task in chain.scratch[:restored]:
        route = routes.route_of[task]
        position = routes.position_of[task]
        relink(chain, route, position)
        before = task_at(routes, route, position - 1)
        if not (routes.stops[before].is_movable and _is_where_it_was(chain, before)):
            relink(chain, route, position - 1)
    for task in chain.scratch[:restored]:
        routes.stops[task].is_movable = False
    return True
