from itertools import combinations

import numba
import numpy as np
import pytest
from stepping import new_annealer, orders_of, task_set_of, with_first_routes

from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.search.operators.reorder import Move, _cost_of_joins


@numba.njit
def cost_of_joins(routes, move):
    return _cost_of_joins(routes, 0, move)


def every_move(lowest, size):
    for first, end in combinations(range(lowest, size + 1), 2):
        yield Move(first, end, end, False, True, False)
    for cuts in combinations(range(lowest, size + 1), 3):
        for changes in ((True, False, False), (True, True, False), (True, False, True), (False, True, True)):
            yield Move(*cuts, *changes)


def after_move(order, move):
    first = order[move.first : move.middle]
    second = order[move.middle : move.end]
    if move.reverses_first:
        first.reverse()
    if move.reverses_second:
        second.reverse()
    strings = second + first if move.swaps else first + second
    return np.array(order[: move.first] + strings + order[move.end :])


@pytest.mark.parametrize("name", ["zones", "initial limit", "flight", "laps", "round"])
def test_in_a_sketch_the_joins_alone_tell_what_a_move_changes(name):
    task_set = task_set_of(name)
    routes = with_first_routes(task_set, is_sketch=True).chain.trial
    judge = new_annealer(task_set)
    terms = task_set.model.terms[0]
    (order,) = orders_of(routes)
    keeps_first = terms["is_ring"] and terms["has_way_in"]
    for move in every_move(int(keeps_first), len(order)):
        unmoved = Move(move.first, move.middle, move.end, False, False, False)
        change = (cost_of_joins(routes, move) - cost_of_joins(routes, unmoved)) * terms["seconds"]
        moved = after_move(order, move)
        judge.load([moved], [routes.stops[moved]], (), Budget(), is_sketch=True)
        assert change == pytest.approx(judge.chain.trial.totals["time"][0] - routes.totals["time"][0], abs=1e-6), move
