"""A route against the round of a replan: which tasks are out of turn, and how overdue they are."""

from numba import types

from ...compute.jit import INT, linked
from .model import IMAGED, NEW, WAITING
from .routes import ROUTES_TYPE, Routes, exit_of


@linked(types.void(ROUTES_TYPE, INT), "clock")
def judge_round(routes: Routes, route: int) -> None:
    """Work out the totals that a route has only in a replan."""
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    is_counted = routes.work.is_counted
    cost = totals.way_in
    imaged = 0
    for position in range(totals.size):
        task = routes.model.tasks[routes.order[route, position]]
        stop = routes.stops[routes.order[route, position]]
        ends = (cost + stop.dwell - terms.drift * exit_of(routes, stop).x) * terms.seconds
        totals.overdue += max(ends - task.deadline, 0.0)
        cost += stop.dwell + stop.leg
        if task.turn == IMAGED:
            totals.first_imaged = min(totals.first_imaged, position)
            imaged += 1
        elif task.turn == WAITING:
            totals.last_waiting = position
            totals.out_of_turn = imaged
        elif task.turn == NEW and imaged and not is_counted[task.target]:
            # A line or an area is in this round only if all its pieces are.
            is_counted[task.target] = 1
            totals.postponed += 1
    for position in range(totals.first_imaged, totals.size):
        is_counted[routes.model.tasks[routes.order[route, position]].target] = 0
