"""The operators that swap strings of tasks between two routes: short strings, whole tails or everything.

One of the two may have no tasks yet, which splits the other.
"""

import math

from numba import types

from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ...evaluate.legs import line_cost
from ...evaluate.model import NONE
from ...evaluate.routes import Routes, is_flown, service_of, task_at
from ..chains.chain import CHAIN_TYPE, Chain
from ..chains.edits import assess_changed, close_gaps, take_out
from ..chains.neighbours import count_neighbours
from .insertion import insert_at

_NEIGHBOURS_TRIED = 12
# Each stop that changes routes needs a new pose, unless the routes are a sketch.
_MOST_WITH_POSES = 4


@inner
def _take_string(chain: Chain, route: int, position: int, step: int, most: int) -> int:
    """Take out tasks from a position on, forwards or backwards, as far as the route's end. Return how many."""
    routes = chain.trial
    count = 0
    while count < most and 0 <= position < routes.totals[route].size:
        task = routes.order[route, position]
        if routes.model.tasks[task].is_base:
            break
        take_out(chain, task)
        position += step
        count += 1
    return count


@inner
def _put_string(chain: Chain, first: int, count: int, route: int, position: int, step: int) -> bool:
    """Lay some of the pending tasks from a position on, forwards or backwards. Tell whether the route takes them."""
    for task in chain.pending[first : first + count]:
        if not insert_at(chain, task, route, position):
            return False
        position += max(step, 0)
    return True


@inner
def _swap(
    chain: Chain, own: int, other: int, cuts: tuple[int, int], steps: tuple[int, int], most: tuple[int, int]
) -> bool:
    """Swap the strings of two routes that begin at two cuts, and run from them forwards or backwards."""
    given = _take_string(chain, own, cuts[0] + min(steps[0], 0), steps[0], most[0])
    taken = _take_string(chain, other, cuts[1] + min(steps[1], 0), steps[1], most[1])
    close_gaps(chain, own)
    close_gaps(chain, other)
    assess_changed(chain)
    chain.status.stretch = chain.status.late_stretch = math.inf
    if not _put_string(chain, given, taken, own, cuts[0] + given * min(steps[0], 0), steps[0]):
        return False
    return _put_string(chain, 0, given, other, cuts[1] + taken * min(steps[1], 0), steps[1]) and given + taken > 0


@inlined
def _between(routes: Routes, route: int, first: int, second: int) -> float:
    a = service_of(routes, route, first)
    b = service_of(routes, route, second)
    return line_cost(routes.model.terms[route], a.x - b.x, a.y - b.y)


@linked(types.boolean(CHAIN_TYPE, INT, FLOAT), "routes")
def exchange_strings(chain: Chain, seed: int, allowance: float) -> bool:
    """Make a neighbour in another route follow a seed, by swapping the strings that lie beyond them.

    Tell whether that was done. It is not if the new legs there would add more than `allowance` seconds.
    """
    routes = chain.trial
    random = chain.random
    near = chain.neighbours[seed, : min(count_neighbours(chain, seed), _NEIGHBOURS_TRIED)]
    if len(near) == 0:
        return False
    neighbour = near[int(len(near) * uniform(random) ** 2)]
    own = routes.route_of[seed]
    other = routes.route_of[neighbour]
    if other in (NONE, own):
        return False
    steps = (2 * below(random, 2.0) - 1, 2 * below(random, 2.0) - 1)
    beyond_seed = task_at(routes, own, routes.position_of[seed] + steps[0])
    before_neighbour = task_at(routes, other, routes.position_of[neighbour] - steps[1])
    change = _between(routes, own, seed, neighbour) + _between(routes, own, beyond_seed, before_neighbour)
    change -= _between(routes, own, seed, beyond_seed) + _between(routes, own, before_neighbour, neighbour)
    if change * routes.model.terms[own].seconds > allowance:
        return False
    most = (len(chain.pending), len(chain.pending))
    has_fixed_ends = routes.model.terms[own].bases > 0 or routes.model.terms[own].lands
    if not routes.settings.is_sketch:
        most = (below(random, _MOST_WITH_POSES + 1), 1 + below(random, _MOST_WITH_POSES))
    elif not has_fixed_ends or uniform(random) < 0.5:
        length = 1 + int(routes.totals[own].size * uniform(random) ** 3)
        most = (max(length + below(random, 5.0) - 2, 0), length)
    cuts = (routes.position_of[seed] + max(steps[0], 0), routes.position_of[neighbour] + max(-steps[1], 0))
    return _swap(chain, own, other, cuts, steps, most)


@inner
def _swap_everything(chain: Chain, own: int, other: int) -> bool:
    terms = chain.trial.model.terms
    everything = len(chain.pending)
    return _swap(chain, own, other, (terms[own].bases, terms[other].bases), (1, 1), (everything, everything))


@linked(types.boolean(CHAIN_TYPE, INT), "routes")
def exchange_routes(chain: Chain, seed: int) -> bool:
    """Swap all the tasks of a seed's route with those of another, and tell whether each may have the other's.

    Aircraft differ, and so do the times of one aircraft's sorties.
    """
    own = chain.trial.route_of[seed]
    other = below(chain.random, chain.status.usable_routes)
    return own != other and _swap_everything(chain, own, other)


@inlined
def _drawn_spare_route(chain: Chain) -> int:
    """Return one of the routes that are not flown, or NONE if all are."""
    count = chain.status.usable_routes
    first = below(chain.random, count)
    for step in range(count):
        route = (first + step) % count
        if not is_flown(chain.trial, route):
            return int(route)
    return NONE


@linked(types.boolean(CHAIN_TYPE, INT), "routes")
def split_route(chain: Chain, seed: int) -> bool:
    """Give a seed and all the tasks on one side of it to a route that is not flown, and tell whether that was done.

    No single task may be worth a flight of its own, and windows need the sorties to stay in their order.
    """
    routes = chain.trial
    terms = routes.model.terms
    own = routes.route_of[seed]
    spare = _drawn_spare_route(chain)
    if spare == NONE:
        return False
    step = 2 * below(chain.random, 2.0) - 1
    if terms[spare].aircraft == terms[own].aircraft:
        step = 1 if spare > own else -1
        # The sorties between the two move along, so that the new one is beside the seed's.
        while spare != own + step:
            if is_flown(routes, spare - step) and not _swap_everything(chain, spare - step, spare):
                return False
            chain.status.pending = 0
            spare -= step
    cut = routes.position_of[seed] + max(-step, 0)
    return _swap(chain, own, spare, (cut, terms[spare].bases), (step, step), (len(chain.pending), 0))
