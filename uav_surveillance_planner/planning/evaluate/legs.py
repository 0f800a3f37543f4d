"""The cost of a leg between two stops, and of the ways in to a route and out from it: true, or on straight lines."""

import math

from numba import from_dtype, types

from ...compute.arrays import Record
from ...compute.jit import FLOAT, INT, inlined, linked
from ..space.airfields.legs import cost_landings, cost_takeoffs
from ..space.seams.legs import arrive, extend
from ..space.seams.records import BATCH_TYPE, BLOCKED
from ..space.seams.stops import STOP, only_pose
from .routes import ROUTES_TYPE, Routes, exit_of, kernel_data_of, space_of

_STOP_TYPE = from_dtype(STOP)
# What a sketch adds to a leg between two strips, since it turns off one and on to the other.
_TURN_BETWEEN_STRIPS = math.pi / 2
# A late start is charged so much that any pose in time is better. The slope shows the way towards one.
_LATE_START = 1e4
_LATE_START_SLOPE = 30.0


@inlined
def line_cost(terms: Record, x: float, y: float) -> float:
    """Return the cost of a straight line that goes so far along each axis."""
    return math.sqrt(x * x + (y * terms.cross_rate) ** 2)


@inlined
def follows_on(routes: Routes, source: Record, goal: Record) -> bool:
    """Tell whether two stops are pieces of one scan, with no leg between them."""
    return bool(goal.variant != 0 and routes.model.variants[source.variant].follower == goal.variant)


@inlined
def straight_leg(routes: Routes, route: int, source: Record, goal: Record) -> float:
    """Return the cost of a leg on a straight line. Except in a sketch, it is a lower bound."""
    if follows_on(routes, source, goal):
        return -routes.model.variants[goal.variant].lead
    end = exit_of(routes, source)
    cost = line_cost(routes.model.terms[route], goal.x - end.x, goal.y - end.y)
    if source.variant and goal.variant and routes.settings.is_sketch:
        cost += _TURN_BETWEEN_STRIPS
    return cost


@linked(FLOAT(ROUTES_TYPE, INT, _STOP_TYPE, _STOP_TYPE))
def _through_seam(routes: Routes, route: int, source: Record, goal: Record) -> float:
    """Return the cost of a leg as the second seam finds it."""
    sources = routes.work.pair[0]
    goals = routes.work.pair[1]
    only_pose(sources, exit_of(routes, source))
    only_pose(goals, goal)
    extend(kernel_data_of(routes, route), space_of(routes, route), sources, goals)
    return min(goals.leg[0], BLOCKED)


@inlined
def flown_leg(routes: Routes, route: int, source: Record, goal: Record) -> float:
    """Return the true cost of a leg that is really flown. Those between variants are remembered."""
    if not (source.variant and goal.variant):
        return _through_seam(routes, route, source, goal)
    work = routes.work
    pair = source.variant * len(routes.model.variants) + goal.variant
    slot = (source.variant * 40503 + goal.variant) & (len(work.cached_pairs) - 1)
    if work.cached_pairs[slot] != pair:
        work.cached_legs[slot] = _through_seam(routes, route, source, goal)
        work.cached_pairs[slot] = pair
    return work.cached_legs[slot]


@inlined
def true_leg(routes: Routes, route: int, source: Record, goal: Record) -> float:
    """Return the true cost of a leg. It is negative where a piece follows on, and so saves its lead-in."""
    if follows_on(routes, source, goal):
        return -routes.model.variants[goal.variant].lead
    return flown_leg(routes, route, source, goal)


@inlined
def leg_cost(routes: Routes, route: int, source: Record, goal: Record, is_straight: bool) -> float:
    if is_straight:
        return straight_leg(routes, route, source, goal)
    return true_leg(routes, route, source, goal)


@inlined
def closing_cost(routes: Routes, route: int, last: Record, first: Record, is_straight: bool) -> float:
    """Return the cost of the leg that closes a lap. No scan goes on across the place where a route begins."""
    terms = routes.model.terms[route]
    if terms.closing_weight == 0.0:
        return 0.0
    if terms.has_way_in and not is_straight:
        return flown_leg(routes, route, last, first)
    return leg_cost(routes, route, last, first, is_straight)


@linked(types.void(ROUTES_TYPE, INT, BATCH_TYPE, INT))
def cost_ways_in(routes: Routes, route: int, goals: Record, first: int) -> None:
    """Set the working space's `ways_in` to the cost of reaching each pose of a batch, from `first` on."""
    kernel_data = kernel_data_of(routes, route)
    ways_in = routes.work.ways_in
    if first >= goals.count:
        return
    if routes.model.terms[route].lands:
        cost_takeoffs(kernel_data, space_of(routes, route), goals, first, ways_in)
        return
    arrive(kernel_data, space_of(routes, route), goals)
    for k in range(first, goals.count):
        ways_in[k] = min(goals.leg[k] + kernel_data.air.ratio * goals.x[k], BLOCKED)


@inlined
def way_in_cost(routes: Routes, route: int, stop: Record, is_straight: bool) -> float:
    """Return the cost of the take-off, if there is one, and of the initial manoeuvre to a stop."""
    terms = routes.model.terms[route]
    if not terms.has_way_in:
        return 0.0
    if is_straight:
        return terms.end_cost + line_cost(terms, stop.x, stop.y)
    only_pose(routes.work.pair[1], stop)
    cost_ways_in(routes, route, routes.work.pair[1], 0)
    return routes.work.ways_in[0]


@inlined
def way_out_cost(routes: Routes, route: int, stop: Record, is_straight: bool) -> float:
    """Return the cost of the way home from a stop, and of the landing. A tour has none."""
    terms = routes.model.terms[route]
    if not terms.lands:
        return 0.0
    end = exit_of(routes, stop)
    if is_straight:
        return terms.end_cost + line_cost(terms, terms.landing_x - end.x, terms.landing_y - end.y)
    sources = routes.work.pair[0]
    only_pose(sources, end)
    cost_landings(kernel_data_of(routes, route), space_of(routes, route), sources, 0, False, routes.work.ways_out)
    return routes.work.ways_out[0]


@inlined
def weighted_way_in(terms: Record, way_in: float, x: float) -> float:
    """Return what a way in to a stop at `x` adds to a route's cost. A flight's drift is the same whatever it visits."""
    if terms.lands:
        return terms.way_in_weight * way_in
    return terms.way_in_weight * (way_in - terms.drift * x)


@inlined
def late_start_charge(terms: Record, way_in: float, x: float) -> float:
    """Return what a choice between poses charges a first stop at `x` for being late."""
    late = way_in - terms.drift * x - terms.initial_limit / terms.seconds
    if late <= 0.0:
        return 0.0
    return _LATE_START + _LATE_START_SLOPE * late
