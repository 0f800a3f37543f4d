"""The edits that every operator is made of, and the keeping or undoing of a step.

Each edit keeps the legs and the sums of the trial routes true, and lists what it changed. The operator then has its
routes assessed.
"""

from numba import types

from ....compute.arrays import Record
from ....compute.jit import INT, inlined, inner, linked
from ...evaluate.legs import closing_cost, leg_cost, way_in_cost, way_out_cost
from ...evaluate.model import NONE
from ...evaluate.routes import Routes, stop_at, task_at
from ...evaluate.totals import add_up, assess
from .chain import CHAIN_TYPE, Chain


@inlined
def changing(chain: Chain, task: int) -> Record:
    """Return a task's stop, having listed it as one that this step changes."""
    if not chain.is_changed[task]:
        chain.is_changed[task] = True
        chain.changed[chain.status.changed] = task
        chain.status.changed += 1
    return chain.trial.stops[task]


@inlined
def let_move(chain: Chain, route: int, position: int) -> None:
    """Let this step shift the pose at a position. A sketch has no poses."""
    if not chain.trial.settings.is_sketch:
        changing(chain, task_at(chain.trial, route, position)).is_movable = True
        chain.trial.totals[route].is_changed = True


@inlined
def set_leg(chain: Chain, route: int, task: int, cost: float) -> None:
    stop = changing(chain, task)
    chain.trial.totals[route].cost += cost - stop.leg
    stop.leg = cost


@linked(types.void(CHAIN_TYPE, INT, INT))
def relink(chain: Chain, route: int, position: int) -> None:
    """Cost the leg from a position afresh. With that from the last go the ways in and out."""
    routes = chain.trial
    totals = routes.totals[route]
    is_straight = routes.settings.is_sketch
    task = task_at(routes, route, position)
    source = routes.stops[task]
    goal = stop_at(routes, route, position + 1)
    totals.is_changed = True
    if routes.position_of[task] < totals.size - 1:
        set_leg(chain, route, task, leg_cost(routes, route, source, goal, is_straight))
        return
    set_leg(chain, route, task, closing_cost(routes, route, source, goal, is_straight))
    totals.way_in = way_in_cost(routes, route, goal, is_straight)
    totals.way_out = way_out_cost(routes, route, source, is_straight)


@inner
def replace_stop(chain: Chain, task: int, new: Record) -> None:
    """Give a task in a route another pose or variant. The caller relinks the legs on both sides."""
    routes = chain.trial
    stop = changing(chain, task)
    routes.totals[routes.route_of[task]].cost += new.dwell - stop.dwell
    leg = stop.leg
    is_first = stop.is_first
    is_movable = stop.is_movable
    routes.stops[task] = new
    stop.leg = leg
    stop.is_first = is_first
    stop.is_movable = is_movable


@inlined
def _count(routes: Routes, route: int, task: int, sign: int) -> None:
    """Add a task's stop to its route's sums, or with a `sign` of -1 take it away."""
    totals = routes.totals[route]
    priority = routes.model.tasks[task].priority
    totals.cost += sign * (routes.stops[task].dwell + routes.stops[task].leg)
    totals.priority += sign * priority
    totals.required += sign * (priority == 0.0)
    totals.is_changed = True


@inlined
def make_pending(chain: Chain, task: int) -> None:
    """List a task that is in no route as one that this step offers a place."""
    changing(chain, task).is_movable = False
    chain.pending[chain.status.pending] = task
    chain.status.pending += 1


@inner
def take_out(chain: Chain, task: int) -> None:
    """Make a task pending. Its place in the order stays until `close_gaps`."""
    routes = chain.trial
    make_pending(chain, task)
    _count(routes, routes.route_of[task], task, -1)
    routes.route_of[task] = NONE


@linked(types.void(CHAIN_TYPE, INT))
def close_gaps(chain: Chain, route: int) -> None:
    """Drop the places of the tasks that have been taken out of a route, and link the stops on either side of each."""
    routes = chain.trial
    totals = routes.totals[route]
    order = routes.order[route]
    lacks_first = totals.size > 0 and routes.route_of[order[0]] != route
    kept = 0
    gaps = 0
    for position in range(totals.size):
        task = order[position]
        if routes.route_of[task] != route:
            continue
        lacks_next = routes.route_of[order[position + 1]] != route if position + 1 < totals.size else lacks_first
        if lacks_next:
            chain.scratch[gaps] = kept
            gaps += 1
        order[kept] = task
        routes.position_of[task] = kept
        kept += 1
    totals.size = kept
    if kept == 0:
        totals.cost = totals.way_in = totals.way_out = 0.0
    for position in chain.scratch[:gaps]:
        relink(chain, route, position)
        let_move(chain, route, position)
        let_move(chain, route, position + 1)


@inner
def put_in(chain: Chain, task: int, route: int, position: int, new: Record) -> None:
    """Put a task that is in no route at a position, as some stop."""
    routes = chain.trial
    totals = routes.totals[route]
    order = routes.order[route]
    stop = changing(chain, task)
    routes.stops[task] = new
    stop.leg = 0.0
    for later in range(totals.size, position, -1):
        order[later] = order[later - 1]
        routes.position_of[order[later]] = later
    order[position] = task
    routes.position_of[task] = position
    routes.route_of[task] = route
    totals.size += 1
    _count(routes, route, task, 1)
    for beside in range(position - 1, position + 2):
        let_move(chain, route, beside)
    relink(chain, route, position - 1)
    relink(chain, route, position)


@inner
def begin_at(chain: Chain, route: int, position: int) -> None:
    """Turn a route round its lap, so that it begins at a position."""
    routes = chain.trial
    size = routes.totals[route].size
    order = routes.order[route]
    for place in range(size):
        chain.scratch[place] = task_at(routes, route, position + place)
    for place in range(size):
        order[place] = chain.scratch[place]
        routes.position_of[order[place]] = place
    relink(chain, route, size - 1 - position)
    relink(chain, route, size - 1)


@inner
def assess_changed(chain: Chain) -> None:
    for route in range(len(chain.trial.totals)):
        if chain.trial.totals[route].is_changed:
            assess(chain.trial, route)


@inlined
def _copy_route(source: Routes, copy: Routes, route: int) -> None:
    copy.totals[route] = source.totals[route]
    for position in range(source.totals[route].size):
        task = source.order[route, position]
        copy.order[route, position] = task
        copy.position_of[task] = position


@linked(types.void(CHAIN_TYPE, types.boolean))
def keep_or_undo(chain: Chain, keeps: bool) -> None:
    """End a step, by making the accepted routes the same as the trial ones, or the other way round."""
    trial = chain.trial
    source = trial if keeps else chain.accepted
    copy = chain.accepted if keeps else trial
    for task in chain.changed[: chain.status.changed]:
        chain.is_changed[task] = False
        trial.stops[task].is_movable = False
        copy.stops[task] = source.stops[task]
        copy.route_of[task] = source.route_of[task]
    chain.status.changed = 0
    chain.status.pending = 0
    for route in range(len(trial.totals)):
        if trial.totals[route].is_changed:
            if keeps:
                add_up(trial, route)
            source.totals[route].is_changed = False
            source.totals[route].is_summarised = False
            _copy_route(source, copy, route)


@inner
def keep_as_best(chain: Chain) -> None:
    routes = chain.accepted
    for route in range(len(routes.totals)):
        _copy_route(routes, chain.best, route)
        for task in routes.order[route, : routes.totals[route].size]:
            chain.best.stops[task] = routes.stops[task]
