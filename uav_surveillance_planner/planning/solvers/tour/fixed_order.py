"""The search's own costing and refining, for a tour whose order is given."""

import math

import numpy as np

from ....compute.arrays import Records
from ....compute.budget import Budget
from ...problem.costs import arrival_costs
from ...problem.first_stops import TRIES, FirstStops, soonest_stops
from ...problem.problem import Problem
from ...space.seams.records import BLOCKED
from ...space.seams.stops import reversed_tour, tour_cost
from .anneal import grow, polish
from .chain import Chain, new_chain
from .refine import EVERYWHERE

_SCALES = [EVERYWHERE] * 3 + np.geomspace(1.0, 1e-3, 30).tolist()
_ROUNDS_A_SCALE = 4


def _loaded(problem: Problem, stops: Records, limit: float, seed: int) -> tuple[FirstStops, Chain]:
    """Return a chain whose current tour is these stops, which need not cover every target."""
    count = len(problem.kernel_data.regions)
    chain = new_chain(len(stops), seed)._replace(place_of=np.full(count, -1))
    chain.trial[:] = stops
    chain.trial["leg"] = math.inf
    chain.trial["is_first"] = np.arange(len(stops)) == 0
    targets = chain.trial["target"][:1].astype(np.int64)
    row_of = np.full(count, -1, np.int64)
    row_of[targets] = 0
    first_stops = FirstStops(limit, targets, row_of, np.resize(chain.trial[:1], (1, TRIES)))
    grow(problem.kernel_data, first_stops, chain, len(stops), targets[:0], -1)
    return first_stops, chain


def with_legs(problem: Problem, stops: Records) -> Records:
    """Return the stops with the cost of each leg."""
    return _loaded(problem, stops, math.inf, 0)[1].current


def refined(problem: Problem, stops: Records, limit: float, seed: int, budget: Budget, effort: int = 1) -> Records:
    """Return the same order with better poses, the first of which costs at most `limit` to reach."""
    first_stops, chain = _loaded(problem, stops, limit, seed)
    for done, scale in enumerate(_SCALES, 1):
        for _ in range(effort):
            budget.check_cancel()
            polish(problem.kernel_data, first_stops, chain, _ROUNDS_A_SCALE, scale)
            if budget.share_used() > done / len(_SCALES):
                break
        if budget.seconds_left() <= 0:
            break
    return chain.current


def started_soonest(problem: Problem, tour: Records, budget: Budget) -> Records:
    """Return the tour, flown either way, from the stop that is reached soonest; with a base, from that."""
    if problem.kernel_data.airfields["is_present"]:
        return np.roll(tour, -int(tour["target"].argmax()))
    base = problem.mission.base
    choices = [tour, reversed_tour(tour)]
    is_one_way = problem.is_one_way
    if is_one_way or (problem.terrain_model and tour_cost(with_legs(problem, choices[1])) > tour_cost(tour) + 1e-9):
        choices.pop()
    if len(tour) == 1:
        # Every pose with as short a dwell gives as short a tour.
        stops = soonest_stops(problem, int(tour["target"][0]), 0.0, budget, min(tour["dwell"][0] + 1e-9, BLOCKED / 2))
        stops = stops[stops["leg"] < math.inf]
        laps = [0.0 if tour["radius"][0] else problem.lap(stop)[0] for stop in np.append(tour, stops)]
        choices += list(stops[np.array(laps[1:]) <= laps[0], None])
    stops = np.concatenate(choices)
    firsts = np.flatnonzero(stops["is_first"] | (base is None))
    choice, first = divmod(int(firsts[arrival_costs(problem, stops[firsts], budget).argmin()]), len(tour))
    return np.roll(choices[choice], -first)
