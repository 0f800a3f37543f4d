"""The kernels that Python calls. Each makes whole steps: it changes the routes, and then keeps or undoes that."""

import math

from numba import types

from ...compute.arrays import Ints
from ...compute.jit import FLOAT, INT, INTS, inlined, inner, kernel, linked
from ...compute.random_numbers import uniform
from ..evaluate.model import NONE
from ..evaluate.objective import FAULT, RANK_SIZE, energy_of, is_better, rank_of, sums_of
from ..evaluate.routes import is_flown, service_of
from ..evaluate.totals import add_up
from .chains.chain import CHAIN_TYPE, Chain
from .chains.edits import assess_changed, changing, keep_as_best, keep_or_undo, let_move, relink, replace_stop
from .chains.neighbours import has_drawn_pose
from .chains.refine import EVERYWHERE, FINEST, let_neighbours_move, refine_span, settle
from .operators.exchange import exchange_routes, exchange_strings, split_route
from .operators.insertion import insert, rough_stop
from .operators.poses import begin_elsewhere, choose_leader, give_pose, restore_first_stop, shake
from .operators.recreate import restore_unmoved, ruin_and_recreate
from .operators.reorder import reorder

RECREATE = 0
REORDER = 1
EXCHANGE_STRINGS = 2
EXCHANGE_ROUTES = 3
SHAKE = 4
BEGIN_ELSEWHERE = 5
SPLIT = 6

# The charge for a second over a limit stays between these.
_LEAST_EXCESS_WEIGHT = 0.3
_MOST_EXCESS_WEIGHT = 1e3
_REFINEMENTS_OF_NEW_POSES = 3

# The chance of each operator, where it suits. The steps that remain are ruin and recreate.
_SPLIT_CHANCE = 0.1
_EXCHANGE_ROUTES_CHANCE = 0.002
_EXCHANGE_STRINGS_CHANCE = 0.1
_EXCHANGE_STRINGS_CHANCE_IN_A_SKETCH = 0.3
_REORDER_CHANCE = 0.35
_REORDER_CHANCE_FOR_PIECES = 0.7
_BEGIN_ELSEWHERE_CHANCE = 0.03
_SHAKE_CHANCE = 0.06


@inlined
def _needs_more_routes(chain: Chain, route: int) -> bool:
    """Tell whether a route is over a limit or late, while no routes that fit have been found."""
    totals = chain.trial.totals[route]
    return bool(chain.best_rank[FAULT] > 0.0 and (totals.room < 0.0 or totals.late > 0.0))


@inlined
def _drawn_operator(chain: Chain, seed: int) -> int:
    """Draw an operator that suits a seed and its route."""
    routes = chain.trial
    route = routes.route_of[seed]
    if route == NONE:
        return RECREATE
    terms = routes.model.terms[route]
    is_sketch = routes.settings.is_sketch
    is_piece = routes.model.tasks[seed].is_piece
    draw = uniform(chain.random)
    if chain.status.usable_routes > 1:
        if _needs_more_routes(chain, route) and uniform(chain.random) < _SPLIT_CHANCE:
            return SPLIT
        if is_sketch and draw < _EXCHANGE_ROUTES_CHANCE:
            return EXCHANGE_ROUTES
        if draw < (_EXCHANGE_STRINGS_CHANCE_IN_A_SKETCH if is_sketch else _EXCHANGE_STRINGS_CHANCE):
            return EXCHANGE_STRINGS
        draw = uniform(chain.random)
    if draw < (_REORDER_CHANCE_FOR_PIECES if is_piece else _REORDER_CHANCE) and routes.totals[route].size > 2:
        return REORDER
    if draw > 1.0 - _BEGIN_ELSEWHERE_CHANCE and not terms.is_ring and terms.closing_weight > 0.0:
        return BEGIN_ELSEWHERE
    if draw > 1.0 - _SHAKE_CHANCE and not is_sketch:
        return SHAKE
    return RECREATE


@inlined
def _seed_or_new_leader(chain: Chain, seed: int) -> int:
    """Now and then, mark another stop as the first of the seed's ring, and return that stop's task as the seed."""
    routes = chain.trial
    route = routes.route_of[seed]
    if route == NONE or not routes.stops[routes.order[route, 0]].is_first:
        return seed
    if routes.model.terms[route].bases or uniform(chain.random) > min(0.2, 3.0 / routes.totals[route].size):
        return seed
    position = choose_leader(chain, route)
    if position == NONE:
        return seed
    changing(chain, routes.order[route, 0]).is_first = False
    let_move(chain, route, 0)
    leader = routes.order[route, position]
    changing(chain, leader).is_first = True
    return int(leader)


@inlined
def _recreate(chain: Chain, seed: int) -> bool:
    ruin_and_recreate(chain, _seed_or_new_leader(chain, seed))
    if chain.trial.settings.is_sketch:
        return True
    # The same order with other poses is sometimes worth a look; with few stops, often.
    route = chain.trial.route_of[seed]
    if has_drawn_pose(chain, seed) and uniform(chain.random) < 0.05 + 1.5 / chain.trial.totals[route].size:
        return True
    return restore_unmoved(chain)


@inner
def _restore_first_stops(chain: Chain) -> None:
    routes = chain.trial
    for route in range(len(routes.totals)):
        terms = routes.model.terms[route]
        if routes.totals[route].is_changed and terms.is_ring and terms.has_way_in:
            restore_first_stop(chain, route)


@linked(types.boolean(CHAIN_TYPE, INT, INT, FLOAT))
def apply_operator(chain: Chain, operator: int, seed: int, allowance: float) -> bool:
    """Change the trial routes near a seed, and tell whether the change is worth judging."""
    is_made = True
    if operator == RECREATE:
        is_made = _recreate(chain, seed)
    elif operator == REORDER:
        is_made = reorder(chain, seed, allowance)
    elif operator == EXCHANGE_STRINGS:
        longest = chain.trial.totals[chain.trial.route_of[seed]].time
        is_made = exchange_strings(chain, seed, allowance + 0.1 * longest * uniform(chain.random) ** 4)
    elif operator == EXCHANGE_ROUTES:
        is_made = exchange_routes(chain, seed)
    elif operator == SPLIT:
        is_made = split_route(chain, seed)
    elif operator == SHAKE:
        shake(chain, seed)
    else:
        begin_elsewhere(chain, seed)
    if is_made:
        _restore_first_stops(chain)
    return is_made


@linked(types.boolean(CHAIN_TYPE, FLOAT))
def _conclude(chain: Chain, threshold: float) -> bool:
    """Keep the step if its energy is at most `threshold`, or if its routes are the best so far. Tell whether it was."""
    settings = chain.trial.settings
    sums = sums_of(chain.trial)
    rank = rank_of(settings, sums)
    is_best = is_better(rank, chain.best_rank)
    keeps = is_best or energy_of(settings, sums) <= threshold
    keep_or_undo(chain, keeps)
    if is_best:
        keep_as_best(chain)
        for aim in range(RANK_SIZE):
            chain.best_rank[aim] = rank[aim]
    return keeps


@kernel(CHAIN_TYPE, INTS, INT, FLOAT, FLOAT, FLOAT)
def anneal(chain: Chain, seeds: Ints, steps: int, point_heat: float, piece_heat: float, finest: float) -> None:
    """Take steps of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) round some seeds.

    A step applies one operator, refines the stops that it touched, and is accepted by Metropolis's rule. The two
    temperatures are in seconds. The charge for being over a limit adapts, so that the routes stay near their limits.
    """
    routes = chain.trial
    settings = routes.settings
    random = chain.random
    for _ in range(steps):
        sums = sums_of(routes)
        pace = chain.status.pace if sums.excess > 0.0 else -chain.status.pace
        weight = settings.excess_weight * (1.0 + pace)
        if pace:
            settings.excess_weight = min(max(weight, _LEAST_EXCESS_WEIGHT), _MOST_EXCESS_WEIGHT)
        seed = seeds[int(uniform(random) * len(seeds))]
        is_piece = routes.model.tasks[seed].is_piece
        allowance = -(piece_heat if is_piece else point_heat) * math.log(1.0 - uniform(random))
        threshold = energy_of(settings, sums) + allowance
        is_made = apply_operator(chain, _drawn_operator(chain, seed), seed, allowance)
        if is_made and not (is_piece or settings.is_sketch) and uniform(random) < 0.7:
            let_neighbours_move(chain)
        if is_made and settle(chain, threshold, finest):
            _conclude(chain, threshold)
        else:
            keep_or_undo(chain, False)


@kernel(CHAIN_TYPE, INT, FLOAT)
def polish(chain: Chain, iterations: int, scale: float) -> None:
    """Refine every stop of each route in turn, so many times."""
    routes = chain.trial
    for _ in range(iterations):
        for route in range(len(routes.totals)):
            if is_flown(routes, route):
                threshold = energy_of(routes.settings, sums_of(routes))
                refine_span(chain, route, 0, routes.totals[route].size, scale)
                assess_changed(chain)
                _conclude(chain, threshold)


@kernel(CHAIN_TYPE, INTS, FLOAT, types.boolean)
def add_tasks(chain: Chain, tasks: Ints, stretch: float, is_trial: bool) -> float:
    """Put some tasks in turn where each costs least, and return the seconds that they add; NaN if one is left out.

    An optional task may take a route `stretch` seconds over its limits. If it `is_trial`, their poses are refined, and
    they stay only if the routes are then the best so far.
    """
    routes = chain.trial
    chain.status.stretch = chain.status.late_stretch = stretch
    chain.status.wait_weight = 1.0
    before = sums_of(routes).total
    is_whole = True
    for task in tasks:
        chain.status.free_until = sums_of(routes).longest
        is_everywhere = not (routes.settings.is_sketch or routes.model.tasks[task].is_piece)
        is_whole &= not math.isnan(insert(chain, task, 3, is_everywhere))
    _restore_first_stops(chain)
    if is_trial:
        settle(chain, math.inf, FINEST)
    assess_changed(chain)
    added = sums_of(routes).total - before
    _conclude(chain, -math.inf if is_trial else math.inf)
    return added if is_whole else math.nan


@kernel(CHAIN_TYPE, INT, types.boolean)
def cost_route(chain: Chain, route: int, has_poses: bool) -> None:
    """Cost a route whose order and stops have been written from Python. A sketch's stops are placed afresh.

    Unless it `has_poses`, the route comes from a sketch, and its points are given poses. The step is left open.
    """
    routes = chain.trial
    size = routes.totals[route].size
    is_sketch = routes.settings.is_sketch
    routes.totals[route].is_changed = True
    for position in range(size):
        task = routes.order[route, position]
        variant = changing(chain, task).variant
        row = service_of(routes, route, task).first_stops
        if is_sketch or variant:
            replace_stop(chain, task, rough_stop(chain, route, task, variant))
        elif routes.model.tasks[task].is_base and not has_poses:
            replace_stop(chain, task, routes.model.first_stops[row, 0])
        elif not has_poses:
            give_pose(chain, route, position)
    for position in range(size):
        relink(chain, route, position)
    add_up(routes, route)
    if is_flown(routes, route) and not (has_poses or is_sketch):
        for _ in range(_REFINEMENTS_OF_NEW_POSES):
            refine_span(chain, route, 0, size, EVERYWHERE)
    _restore_first_stops(chain)


@kernel(CHAIN_TYPE)
def accept(chain: Chain) -> None:
    """Keep the routes that `cost_route` has costed."""
    assess_changed(chain)
    _conclude(chain, math.inf)
