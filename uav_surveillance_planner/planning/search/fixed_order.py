"""The search's own costing and refining, for one tour whose order is given."""

import math

import numpy as np

from ...compute.arrays import Record, Records
from ...compute.budget import Budget
from ..evaluate.model import NONE, SERVICE, TASK, Model
from ..problem.costs import arrival_costs
from ..problem.first_stops import TRIES, soonest_stops
from ..problem.problem import Problem
from ..problem.tasks.terms import ring_terms
from ..problem.tasks.variants import Variants
from ..space.seams.records import BLOCKED
from ..space.seams.stops import STOP, reversed_tour, tour_cost
from .chains.chain import Chain, new_chain
from .chains.refine import EVERYWHERE
from .steps import accept, cost_route, polish

_SCALES = [EVERYWHERE] * 3 + np.geomspace(1.0, 1e-3, 30).tolist()
_ITERATIONS_A_SCALE = 4


def _chain_with(problem: Problem, terms: Record, tour: Records, seed: int) -> Chain:
    """Return a chain whose one route is a tour. Each stop is a task, and each scan has only the variant that it is."""
    count = len(tour)
    scans = np.flatnonzero(tour["scan"])
    variants = Variants.numbered([Variants.alone(tour[scans], problem.exits_of(tour)[scans])])
    tasks = np.zeros(count, TASK)
    tasks["target"] = tour["target"]
    services = np.zeros((1, count), SERVICE)
    services["first_stops"] = NONE
    services["first_variant"][0, scans] = 1 + np.arange(len(scans))
    services["end_variant"][0, scans] = 2 + np.arange(len(scans))
    model = Model(
        aircraft=np.array([problem.kernel_data.address], np.int64),
        terms=np.array([terms]),
        tasks=tasks,
        allowed=np.ones((1, count), bool),
        services=services,
        variants=variants.records,
        entries=variants.entries,
        exits=variants.exits,
        first_stops=np.zeros((0, TRIES), STOP),
        windows=np.zeros((0, 2)),
    )
    chain = new_chain(model, seed)
    routes = chain.trial
    routes.settings["wanted_required"] = count
    routes.settings["forfeit"] = BLOCKED
    routes.settings["excess_weight"] = 1.0
    routes.stops[:] = tour
    routes.stops["leg"] = 0.0
    routes.stops["variant"] = services["first_variant"][0]
    routes.stops["is_first"] = np.arange(count) == 0
    routes.order[0] = routes.position_of[:] = np.arange(count)
    routes.route_of[:] = 0
    routes.totals["size"] = count
    cost_route(chain, 0, True)
    accept(chain)
    return chain


def _tour_in(chain: Chain) -> Records:
    tour = chain.accepted.stops.copy()
    tour["variant"] = 0
    return tour


def with_legs(problem: Problem, tour: Records, *, is_closed: bool = True) -> Records:
    """Return a tour with the cost of each leg. Unless it `is_closed`, its last stop has none."""
    terms = ring_terms(problem, math.inf)
    terms["closing_weight"] = is_closed
    return _tour_in(_chain_with(problem, terms, tour, 0))


def refined(problem: Problem, terms: Record, tour: Records, seed: int, budget: Budget, effort: int = 1) -> Records:
    """Return a tour with better poses, on some terms. Its order stays the same."""
    chain = _chain_with(problem, terms, tour, seed)
    for done, scale in enumerate(_SCALES, 1):
        for _ in range(effort):
            budget.check_cancel()
            polish(chain, _ITERATIONS_A_SCALE, scale)
            if budget.share_used() > done / len(_SCALES):
                break
        if budget.seconds_left() <= 0:
            break
    return _tour_in(chain)


def cost_on(problem: Problem, terms: Record, tour: Records) -> float:
    """Return what a tour costs on some terms, in seconds."""
    return float(_chain_with(problem, terms, tour, 0).accepted.totals["time"][0])


def started_soonest(problem: Problem, tour: Records, budget: Budget) -> Records:
    """Return a closed tour of points, flown either way, from its base or else the stop reached soonest."""
    choices = [tour, reversed_tour(tour)]
    if problem.is_one_way or (
        problem.terrain_model and tour_cost(with_legs(problem, choices[1])) > tour_cost(tour) + 1e-9
    ):
        choices.pop()
    if len(tour) == 1:
        # Every pose with as short a dwell gives as short a tour.
        stops = soonest_stops(problem, int(tour["target"][0]), 0.0, budget, min(tour["dwell"][0] + 1e-9, BLOCKED / 2))
        stops = stops[stops["leg"] < math.inf]
        laps = [0.0 if tour["radius"][0] else problem.lap(stop)[0] for stop in np.append(tour, stops)]
        choices += list(stops[np.array(laps[1:]) <= laps[0], None])
    stops = np.concatenate(choices)
    firsts = np.flatnonzero((stops["target"] == problem.base_index) | (not problem.has_base))
    choice, first = divmod(int(firsts[arrival_costs(problem, stops[firsts], budget).argmin()]), len(tour))
    return np.roll(choices[choice], -first)
