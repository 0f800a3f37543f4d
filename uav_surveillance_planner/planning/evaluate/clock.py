"""A route against the clock: its schedule, and an estimate in constant time of what one more stop does to it.

The estimate joins summaries of the route before and after the stop (Vidal, Crainic, Gendreau and Prins, 2013). They
count in costs, which leave out the wind's drift, so each window is moved by the drift at its stop instead.
"""

import math
from typing import NamedTuple

from numba import from_dtype, types

from ...compute.arrays import Record
from ...compute.jit import FLOAT, INT, inlined, inner, linked
from ..space.seams.stops import STOP
from .routes import ROUTES_TYPE, Routes, exit_of, is_flown, kernel_data_of
from .schedule import CLOSES, OPENS, make_schedule

# It stands for no limit, and can still be added to and taken from.
_NEVER = 1e12


class Summary(NamedTuple):
    """Some stops in a row. Begun between `earliest` and `latest`, they take `duration`, and are `warp` seconds late."""

    duration: float
    warp: float
    earliest: float
    latest: float


@inner
def _earliest_launch(routes: Routes, route: int) -> float:
    """Return when a route may begin: once its aircraft is back from any earlier sortie, and turned round."""
    terms = routes.model.terms[route]
    earlier = route
    while routes.model.terms[earlier].is_next_sortie:
        earlier -= 1
        if is_flown(routes, earlier):
            ready = routes.totals[earlier].launch + routes.totals[earlier].flight + terms.turnaround
            return max(ready + terms.clock_room, terms.earliest_launch)
    return terms.earliest_launch


@inner
def _next_sortie(routes: Routes, route: int) -> int:
    """Return the next route that the same aircraft flies, or else the route itself."""
    for later in range(route + 1, len(routes.totals)):
        if not routes.model.terms[later].is_next_sortie:
            break
        if is_flown(routes, later):
            return later
    return route


@inlined
def _list_timed_visits(routes: Routes, route: int) -> int:
    """Write a route's visits that have windows into the working space, and return how many there are."""
    terms = routes.model.terms[route]
    cost = routes.totals[route].way_in
    count = 0
    for position in range(routes.totals[route].size):
        number = routes.order[route, position]
        task = routes.model.tasks[number]
        stop = routes.stops[number]
        if task.end_window > task.first_window:
            visit = routes.work.visits[count]
            visit.begins = (cost - terms.drift * stop.x) * terms.seconds
            visit.ends = (cost + stop.dwell - terms.drift * exit_of(routes, stop).x) * terms.seconds + terms.clock_room
            visit.first_window = task.first_window
            visit.end_window = task.end_window
            visit.position = position
            count += 1
        cost += stop.dwell + stop.leg
    return count


@linked(types.void(ROUTES_TYPE, INT), "clock")
def add_waits(routes: Routes, route: int) -> None:
    """Schedule a route whose times have been worked out without waits, and add the waits to them."""
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    schedule = routes.work.schedule
    schedule.margin = terms.margin
    schedule.earliest_launch = _earliest_launch(routes, route)
    schedule.is_on_ground = terms.is_on_ground
    schedule.land_by = terms.land_by - terms.clock_room
    schedule.shortest_wait = math.tau * kernel_data_of(routes, route).air.mean * terms.seconds
    # A wait before the first visit is flown only once, and is no part of a lap.
    schedule.initial_room = 0.0
    if terms.laps > 1 or terms.lap_limit < terms.flight_limit:
        schedule.initial_room = terms.initial_limit - totals.initial
    schedule.laps = terms.laps
    schedule.lap = totals.lap
    schedule.flight = totals.flight
    schedule.tolerated_wait = 0.0
    if routes.settings.shortens_longest or _next_sortie(routes, route) != route:
        schedule.tolerated_wait = terms.flight_limit - totals.flight
    visits = routes.work.visits[: _list_timed_visits(routes, route)]
    make_schedule(schedule, visits, routes.model.windows)
    for visit in visits:
        routes.work.window_of[routes.order[route, visit.position]] = visit.window
    totals.launch = schedule.launch
    totals.latest_launch = schedule.latest_launch
    totals.late = schedule.late
    totals.initial += schedule.initial_wait
    totals.lap += schedule.lap_wait + schedule.closing_wait
    totals.flight += schedule.waited
    totals.time += schedule.waited / terms.laps


@inlined
def _concatenate(first: Summary, travel: float, second: Summary) -> Summary:
    gap = first.duration - first.warp + travel
    wait = max(second.earliest - gap - first.latest, 0.0)
    warp = max(first.earliest + gap - second.latest, 0.0)
    return Summary(
        first.duration + travel + wait + second.duration,
        first.warp + warp + second.warp,
        max(second.earliest - gap, first.earliest) - wait,
        min(second.latest - gap, first.latest) + warp,
    )


@inlined
def _summary_in(record: Record) -> Summary:
    return Summary(record.duration, record.warp, record.earliest, record.latest)


@inlined
def _store(record: Record, summary: Summary) -> None:
    record.duration, record.warp, record.earliest, record.latest = summary


@inlined
def _summary_of(routes: Routes, route: int, task: int, stop: Record, window: int, aloft: float) -> Summary:
    """Return the summary of one stop, at about so many seconds aloft. Its window is narrowed by the margin."""
    terms = routes.model.terms[route]
    dwell = stop.dwell * terms.seconds
    opens = -_NEVER
    closes = min(routes.model.tasks[task].deadline, _NEVER) if terms.has_round else _NEVER
    if window < routes.model.tasks[task].end_window:
        opens = routes.model.windows[window, OPENS] + terms.margin * aloft
        closes = routes.model.windows[window, CLOSES] - terms.margin * (aloft + dwell) - terms.clock_room
    opens += terms.drift * stop.x * terms.seconds
    closes += terms.drift * exit_of(routes, stop).x * terms.seconds
    if closes - dwell < opens:
        return Summary(dwell, opens - (closes - dwell), opens, opens)
    return Summary(dwell, 0.0, opens, closes - dwell)


@inlined
def _touchdown(routes: Routes, route: int) -> Summary:
    terms = routes.model.terms[route]
    latest = min(terms.land_by - terms.margin * routes.totals[route].flight, _NEVER)
    later = _next_sortie(routes, route)
    if later != route and terms.has_clock:
        latest = min(latest, routes.totals[later].latest_launch - terms.turnaround)
    return Summary(0.0, 0.0, -_NEVER, latest + terms.drift * terms.landing_x * terms.seconds)


@linked(types.void(ROUTES_TYPE, INT), "clock")
def summarise(routes: Routes, route: int) -> None:
    """Work out the summaries before and after each position of a route."""
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    before = routes.work.before[route]
    after = routes.work.after[route]
    launch = _earliest_launch(routes, route) if terms.has_clock else 0.0
    summary = Summary(0.0, 0.0, launch, _NEVER if terms.is_on_ground else launch)
    travel = totals.way_in * terms.seconds
    for position in range(totals.size):
        task = routes.order[route, position]
        stop = routes.stops[task]
        own = _summary_of(routes, route, task, stop, routes.work.window_of[task], summary.duration + travel)
        _store(before[position], summary)
        _store(after[position], own)
        summary = _concatenate(summary, travel, own)
        travel = stop.leg * terms.seconds
    _store(before[totals.size], summary)
    summary = _touchdown(routes, route)
    _store(after[totals.size], summary)
    for position in range(totals.size - 1, -1, -1):
        leg = totals.way_out if position == totals.size - 1 else routes.stops[routes.order[route, position]].leg
        summary = _concatenate(_summary_in(after[position]), leg * terms.seconds, summary)
        _store(after[position], summary)
    totals.is_summarised = True


@linked(types.UniTuple(FLOAT, 2)(ROUTES_TYPE, INT, INT, INT, from_dtype(STOP), FLOAT, FLOAT), "clock")
def delay_by(
    routes: Routes, route: int, position: int, task: int, stop: Record, inward: float, outward: float
) -> tuple[float, float]:
    """Return about how many seconds longer, and how many later, a route is with one more stop between two costs."""
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    if not totals.is_summarised:
        summarise(routes, route)
    start = _summary_in(routes.work.before[route, 0])
    as_it_is = _concatenate(start, totals.way_in * terms.seconds, _summary_in(routes.work.after[route, 0]))
    before = _summary_in(routes.work.before[route, position])
    after = _summary_in(routes.work.after[route, position])
    record = routes.model.tasks[task]
    least = (math.inf, math.inf)
    for window in range(record.first_window, max(record.end_window, record.first_window + 1)):
        own = _summary_of(routes, route, task, stop, window, before.duration + inward * terms.seconds)
        whole = _concatenate(_concatenate(before, inward * terms.seconds, own), outward * terms.seconds, after)
        if (whole.warp, whole.duration) < least:
            least = (whole.warp, whole.duration)
    return least[1] - as_it_is.duration, least[0] - as_it_is.warp
