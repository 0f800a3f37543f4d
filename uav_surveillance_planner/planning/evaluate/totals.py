"""What a route's stops add up to: its times, and how it stands against its limits."""

from numba import types

from ...compute.jit import FLOAT, INT, inlined, inner, linked
from ..space.seams.legs import best_lap
from ..space.seams.stops import pose_of
from .clock import add_waits
from .legs import weighted_way_in
from .rounds import judge_round
from .routes import ROUTES_TYPE, Routes, exit_of, is_flown, kernel_data_of, service_of, stop_at


@inner
def add_up(routes: Routes, route: int) -> None:
    """Sum a route's stops afresh, and so clear the rounding that its edits have left."""
    totals = routes.totals[route]
    cost = 0.0
    priority = 0.0
    required = 0
    for position in range(totals.size):
        task = routes.order[route, position]
        cost += routes.stops[task].dwell + routes.stops[task].leg
        priority += routes.model.tasks[task].priority
        required += routes.model.tasks[task].priority == 0.0
    totals.cost = cost
    totals.priority = priority
    totals.required = required


@linked(FLOAT(ROUTES_TYPE, INT))
def _shortest_circle(routes: Routes, route: int) -> float:
    """Return the cost of a lap that has shrunk to a point, and is flown as a circle."""
    first = stop_at(routes, route, 0)
    spaces = routes.work.spaces[routes.model.terms[route].aircraft :]
    return best_lap(kernel_data_of(routes, route), spaces, pose_of(first), first.z)[0]


@inlined
def _time_without_waits(routes: Routes, route: int) -> None:
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    first = stop_at(routes, route, 0)
    last = stop_at(routes, route, totals.size - 1)
    path = totals.cost - last.leg
    closing = last.leg
    if terms.closing_weight == 0.0:
        lap = path - terms.drift * (exit_of(routes, last).x - first.x)
    elif totals.cost > 1.0 or routes.settings.is_sketch:
        lap = totals.cost
    else:
        lap = _shortest_circle(routes, route)
        closing = lap - path
    way_out = totals.way_out - terms.drift * terms.landing_x
    ends = weighted_way_in(terms, totals.way_in, first.x) + terms.way_out_weight * way_out
    totals.time = (path + terms.closing_weight * closing + ends) * terms.seconds
    totals.initial = (totals.way_in - terms.drift * first.x) * terms.seconds
    totals.lap = lap * terms.seconds
    totals.flight = (totals.way_in + terms.laps * path + (terms.laps - 1) * closing + way_out) * terms.seconds


@inlined
def _late_start(routes: Routes, route: int) -> float:
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    if not terms.has_way_in:
        return 0.0
    late = max(totals.initial - terms.initial_limit, 0.0)
    if not routes.settings.is_sketch:
        return late
    if service_of(routes, route, routes.order[route, 0]).may_lead:
        return 0.0
    return 1.0 + late


@inlined
def _assess_one(routes: Routes, route: int) -> None:
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    totals.is_changed = True
    totals.is_summarised = False
    totals.time = totals.initial = totals.lap = totals.flight = 0.0
    totals.late_start = totals.late = totals.launch = totals.overdue = 0.0
    totals.out_of_turn = totals.postponed = 0
    totals.last_waiting = -1
    totals.first_imaged = totals.size
    if is_flown(routes, route):
        _time_without_waits(routes, route)
        if terms.has_clock:
            add_waits(routes, route)
        if terms.has_round:
            judge_round(routes, route)
        totals.late_start = _late_start(routes, route)
    totals.room = min(terms.lap_limit - totals.lap, (terms.flight_limit - totals.flight) / terms.laps)


@linked(types.void(ROUTES_TYPE, INT))
def assess(routes: Routes, route: int) -> None:
    """Work out a route's totals from its costs. Against the clock, the same aircraft's later sorties change too."""
    terms = routes.model.terms
    for sortie in range(route, len(terms)):
        if sortie > route and not (terms[sortie].is_next_sortie and terms[sortie].has_clock):
            break
        _assess_one(routes, sortie)
