"""Which tasks lie near each other. Operators change the routes near one task, the *seed*."""

from numba import types

from ....compute.arrays import Record
from ....compute.jit import INT, inlined, linked
from ...evaluate.model import NONE
from ...evaluate.routes import stop_at
from .chain import CHAIN_TYPE, NEIGHBOURS, SHORTLIST, Chain, score_to_beat, shortlist


@inlined
def _squared_distance(first: Record, second: Record) -> float:
    """Return the squared metres between the nearest ends of two tasks."""
    least = 1e300
    for own in range(2):
        for other in range(2):
            east = first.ends[own, 0] - second.ends[other, 0]
            north = first.ends[own, 1] - second.ends[other, 1]
            least = min(least, east * east + north * north)
    return least


@linked(types.void(CHAIN_TYPE, INT))
def _find_neighbours(chain: Chain, task: int) -> None:
    """List the wanted tasks that are nearest to one, the nearest first."""
    tasks = chain.trial.model.tasks
    nearest = chain.neighbours[task]
    distances = chain.neighbour_distances
    count = 0
    for other in range(len(tasks)):
        if other == task or not chain.is_wanted[other] or tasks[other].is_base:
            continue
        distance = _squared_distance(tasks[task], tasks[other])
        if count == NEIGHBOURS and distance >= distances[NEIGHBOURS - 1]:
            continue
        slot = min(count, NEIGHBOURS - 1)
        while slot > 0 and distances[slot - 1] > distance:
            distances[slot] = distances[slot - 1]
            nearest[slot] = nearest[slot - 1]
            slot -= 1
        distances[slot] = distance
        nearest[slot] = other
        count = min(count + 1, NEIGHBOURS)
    chain.neighbour_counts[task] = count


@inlined
def count_neighbours(chain: Chain, task: int) -> int:
    """Return how many tasks a task's row of the chain's `neighbours` lists. It is filled in if need be."""
    if chain.neighbour_counts[task] == NONE:
        _find_neighbours(chain, task)
    return int(chain.neighbour_counts[task])


@linked(INT(CHAIN_TYPE, INT))
def list_nearest_stops(chain: Chain, seed: int) -> int:
    """List, as the chain's `nearest`, the tasks of a seed's route whose stops are nearest to its own. Return how many.

    Wide regions make them differ from its neighbours. The shortlist is left with their squared distances.
    """
    routes = chain.trial
    route = routes.route_of[seed]
    own = routes.stops[seed]
    chain.status.listed = 0
    for position in range(routes.totals[route].size):
        stop = stop_at(routes, route, position)
        squared = (stop.x - own.x) ** 2 + (stop.y - own.y) ** 2
        if squared < score_to_beat(chain, SHORTLIST):
            shortlist(chain, SHORTLIST, squared, route, position, 0)
    for rank in range(chain.status.listed):
        chain.nearest[rank] = routes.order[route, chain.shortlist[rank].position]
    return int(chain.status.listed)


@inlined
def has_drawn_pose(chain: Chain, task: int) -> bool:
    """Tell whether a task is a point that is in a route, at a pose that may lie anywhere in its region."""
    routes = chain.trial
    return not routes.settings.is_sketch and routes.route_of[task] != NONE and routes.stops[task].variant == 0
