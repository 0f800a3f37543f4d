"""Puts a task where it costs least. Straight lines shortlist the places, and true legs choose among them."""

import math
from typing import NamedTuple

from numba import types

from ....compute.arrays import Record
from ....compute.jit import FLOAT, INT, inlined, inner, linked
from ....compute.random_numbers import symmetric, uniform
from ....geometry.pose_batches import put_pose
from ...evaluate.clock import delay_by
from ...evaluate.legs import closing_cost, leg_cost, straight_leg, way_in_cost, way_out_cost, weighted_way_in
from ...evaluate.model import IMAGED, NEW, NONE, WAITING
from ...evaluate.objective import OUT_OF_TURN_WEIGHT, OVERDUE_WEIGHT, ends_at
from ...evaluate.routes import Routes, exit_of, is_flown, kernel_data_of, service_of, stop_at
from ...evaluate.totals import assess
from ...space.seams.poses import place_anywhere
from ...space.seams.screening import screen
from ...space.seams.serving_heights import ANY_HEIGHT
from ...space.seams.stops import pose_of
from ..chains.candidates import add_approaches, add_known_first_stops, known_first_stop, list_variants, scatter
from ..chains.chain import CHAIN_TYPE, Chain, score_to_beat, shortlist
from ..chains.edits import put_in
from ..chains.layers import best_alone, candidate_in, extend_across_ends, extend_layer, hold, way_in_charge
from ..chains.neighbours import count_neighbours

_POSES = 16
_VARIANTS = 24
_VARIANTS_IN_A_SKETCH = 3
_NEIGHBOURS_TRIED = 10
_NEIGHBOURS_TRIED_BY_PIECES = 6
# With fewer neighbours in routes than this, every place is tried.
_FEW_NEIGHBOURS = 3
# The fraction of places that are passed over, so that putting tasks back does not always give the same routes.
_BLINKS = 0.01
# Of the chain's `candidates`.
_ROUGH = 1
_CHOSEN = 2


class Fit(NamedTuple):
    """The cost that a stop adds to a route, and the costs of the leg or the way on each side of it."""

    added: float
    inward: float
    outward: float


@inlined
def _middle_fit(routes: Routes, route: int, position: int, stop: Record, is_straight: bool) -> Fit:
    before = stop_at(routes, route, position - 1)
    after = stop_at(routes, route, position)
    inward = leg_cost(routes, route, before, stop, is_straight)
    outward = leg_cost(routes, route, stop, after, is_straight)
    replaced = before.leg
    if not (routes.settings.is_sketch or stop.variant):
        # A leg that winds has length to spare, but the new legs will wind too.
        replaced = 0.5 * (straight_leg(routes, route, before, after) + min(replaced, inward + outward + math.tau))
    return Fit(inward + stop.dwell + outward - replaced, inward, outward)


@inner
def _end_fit(routes: Routes, route: int, position: int, stop: Record, is_straight: bool) -> Fit:
    """Return the fit of a stop as a route's first, its last or its only one."""
    terms = routes.model.terms[route]
    size = routes.totals[route].size
    first = stop_at(routes, route, 0) if size else stop
    last = stop_at(routes, route, size - 1) if size else stop
    added = stop.dwell
    if size:
        added -= terms.closing_weight * closing_cost(routes, route, last, first, is_straight)
    if position == 0:
        inward = way_in_cost(routes, route, stop, is_straight)
        added += weighted_way_in(terms, inward, stop.x)
        if size:
            former = way_in_cost(routes, route, first, True) if is_straight else routes.totals[route].way_in
            added -= weighted_way_in(terms, former, first.x)
        first = stop
    else:
        inward = leg_cost(routes, route, last, stop, is_straight)
        added += inward
    if position == size:
        outward = way_out_cost(routes, route, stop, is_straight)
        added += terms.way_out_weight * outward
        if size:
            former = way_out_cost(routes, route, last, True) if is_straight else routes.totals[route].way_out
            added -= terms.way_out_weight * former
        last = stop
    else:
        outward = leg_cost(routes, route, stop, stop_at(routes, route, 0), is_straight)
        added += outward
    return Fit(added + terms.closing_weight * closing_cost(routes, route, last, first, is_straight), inward, outward)


@inlined
def _is_at_an_end(routes: Routes, route: int, position: int) -> bool:
    size = routes.totals[route].size
    return bool(size == 0 or (not routes.model.terms[route].is_ring and (position == 0 or position == size)))


@inlined
def fit_of(routes: Routes, route: int, position: int, stop: Record, is_straight: bool) -> Fit:
    if _is_at_an_end(routes, route, position):
        return _end_fit(routes, route, position, stop, is_straight)
    return _middle_fit(routes, route, position, stop, is_straight)


@inner
def _true_fit(routes: Routes, route: int, position: int, stop: Record) -> Fit:
    return fit_of(routes, route, position, stop, False)


@inner
def _aircraft_ends_at(routes: Routes, route: int) -> float:
    """Return when a route's aircraft would end all its work, if that route were flown too."""
    terms = routes.model.terms
    sortie = route
    while terms[sortie].is_next_sortie:
        sortie -= 1
    ready = 0.0
    while True:
        if sortie == route or is_flown(routes, sortie):
            ready = ends_at(routes, sortie, ready)
        sortie += 1
        if sortie == len(terms) or not terms[sortie].is_next_sortie:
            return ready


@inlined
def _turn_charge(routes: Routes, route: int, position: int, task: int) -> float:
    """Return the charge for a task at a position that is out of its turn in the round of a replan."""
    totals = routes.totals[route]
    turn = routes.model.tasks[task].turn
    weight = routes.settings.postponing_weight
    if (turn == WAITING and position > totals.first_imaged) or (turn == IMAGED and position <= totals.last_waiting):
        return OUT_OF_TURN_WEIGHT * weight
    if turn == NEW and position > totals.first_imaged and not routes.model.tasks[task].is_piece:
        return weight
    return 0.0


@inner
def _charge(chain: Chain, route: int, position: int, task: int, stop: Record, fit: Fit, doubt: float) -> float:
    """Return about how much a stop would add to the energy, or infinity if its task is optional and does not fit.

    It is taken to fit if it would with `doubt` seconds to spare.
    """
    routes = chain.trial
    settings = routes.settings
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    seconds = fit.added * terms.seconds
    charge = seconds
    late = 0.0
    if terms.has_clock:
        seconds, late = delay_by(routes, route, position, task, stop, fit.inward, fit.outward)
        charge += chain.status.wait_weight * (seconds - charge) + settings.excess_weight * late
    elif terms.has_round:
        _, overdue = delay_by(routes, route, position, task, stop, fit.inward, fit.outward)
        charge += OVERDUE_WEIGHT * overdue + _turn_charge(routes, route, position, task)
    starts_late = position == 0 and terms.has_way_in and not service_of(routes, route, task).may_lead
    if routes.model.tasks[task].priority > 0.0:
        if (
            starts_late
            or seconds > totals.room + chain.status.stretch + doubt
            or late > chain.status.late_stretch + doubt
        ):
            return math.inf
    else:
        charge += settings.excess_weight * (max(seconds - totals.room, 0.0) - max(-totals.room, 0.0))
    if settings.longest_weight > 0.0:
        ready = _aircraft_ends_at(routes, route)
        free_until = chain.status.free_until
        before = max(ready, free_until) if is_flown(routes, route) else free_until
        charge += settings.longest_weight * (max(ready + seconds, free_until) - before)
    if not is_flown(routes, route):
        charge += settings.sortie_weight
    if starts_late:
        charge += settings.forfeit
    return charge


@inlined
def _offer(chain: Chain, route: int, position: int, task: int, stop: Record, fit: Fit, doubt: float) -> bool:
    """Shortlist a place for a stop if it is among the cheapest so far, and tell whether it was considered."""
    routes = chain.trial
    most = chain.status.tries
    if chain.status.listed > 0 and uniform(chain.random) < _BLINKS:
        return False
    charge = _charge(chain, route, position, task, stop, fit, doubt)
    if not (routes.settings.is_sketch or stop.variant):
        size = abs(fit.added - stop.dwell) + service_of(routes, route, task).reach
        charge += chain.status.noise * uniform(chain.random) * size * routes.model.terms[route].seconds
    if charge < score_to_beat(chain, most):
        shortlist(chain, most, charge, route, position, stop.variant)
    return True


@inner
def rough_stop(chain: Chain, route: int, task: int, variant: int) -> Record:
    """Return a piece's variant, or a point at the middle of its region. It lasts until the next call."""
    routes = chain.trial
    stop = chain.candidates[_ROUGH]
    if variant:
        chain.candidates[_ROUGH] = routes.model.entries[variant]
    else:
        service = service_of(routes, route, task)
        stop.x = service.x
        stop.y = service.y
        stop.dwell = service.dwell
        stop.target = routes.model.tasks[task].target
        stop.variant = 0
    if routes.settings.is_sketch and not routes.model.tasks[task].is_base:
        stop.dwell += routes.settings.turn_seconds / routes.model.terms[route].seconds
    return stop


@inlined
def _leads(chain: Chain, route: int, task: int) -> bool:
    """Tell whether a task is to be the first stop of a ring again, wherever on the ring it is put."""
    return bool(chain.trial.stops[task].is_first and chain.accepted.route_of[task] == route)


@inlined
def _list_rough_variants(chain: Chain, route: int, task: int) -> int:
    """List in layer 0 the variants that a task is offered places with, and return how many. A point has only 0."""
    routes = chain.trial
    service = service_of(routes, route, task)
    if service.first_variant == 0:
        chain.layer_variants[0, 0] = 0
        return 1
    if _leads(chain, route, task) and service.first_stops != NONE:
        chain.layer_variants[0, 0] = known_first_stop(chain, service.first_stops).variant
        return 1
    return list_variants(chain, route, task, 0, _VARIANTS_IN_A_SKETCH if routes.settings.is_sketch else _VARIANTS, 1.0)


@linked(types.void(CHAIN_TYPE, INT, INT, INT))
def _offer_places(chain: Chain, route: int, task: int, places: int) -> None:
    """Offer a task the positions in one route that the chain's `scratch` begins with."""
    routes = chain.trial
    terms = routes.model.terms[route]
    record = routes.model.tasks[task]
    needs_true_legs = record.is_piece and not routes.settings.is_sketch
    doubt = 0.0
    if not (record.is_piece or routes.settings.is_sketch):
        doubt = 2.0 * service_of(routes, route, task).reach * terms.seconds
    # A place is charged at least the time that it adds, unless a wait takes that up.
    to_beat = math.inf
    if not terms.has_clock:
        to_beat = score_to_beat(chain, chain.status.tries) / terms.seconds
    if record.priority > 0.0 and not terms.has_clock:
        to_beat = min(to_beat, (routes.totals[route].room + chain.status.stretch + doubt) / terms.seconds)
    is_least_best = chain.status.tries == 1 and not (terms.has_clock or terms.has_round)
    for variant in chain.layer_variants[0, : _list_rough_variants(chain, route, task)]:
        stop = rough_stop(chain, route, task, variant)
        for position in chain.scratch[:places]:
            fit = fit_of(routes, route, position, stop, True)
            if needs_true_legs and fit.added < to_beat:
                fit = _true_fit(routes, route, position, stop)
            if fit.added >= to_beat or not _offer(chain, route, position, task, stop, fit, doubt):
                continue
            if is_least_best and position > 0:
                to_beat = fit.added
            elif not terms.has_clock:
                to_beat = min(to_beat, score_to_beat(chain, chain.status.tries) / terms.seconds)


@inlined
def _is_spare(routes: Routes, route: int) -> bool:
    """Tell a sortie that is not flown, and is the same as the one before it."""
    terms = routes.model.terms
    if not terms[route].is_next_sortie or terms[route].has_round != terms[route - 1].has_round:
        return False
    return not (is_flown(routes, route) or is_flown(routes, route - 1))


@inlined
def _near_tasks(chain: Chain, task: int, most: int) -> int:
    """List, as the chain's `nearest`, a task's nearest neighbours that are in routes. Return how many."""
    count = 0
    for neighbour in chain.neighbours[task, : count_neighbours(chain, task)]:
        if chain.trial.route_of[neighbour] != NONE:
            chain.nearest[count] = neighbour
            count += 1
            if count == most:
                break
    return count


@inlined
def _list_positions(chain: Chain, route: int, near: int, is_everywhere: bool) -> int:
    """List in `scratch` the positions of a route to try: all, or its ends and those beside the near tasks."""
    routes = chain.trial
    terms = routes.model.terms[route]
    size = routes.totals[route].size
    # The place before a ring's first stop is the one after its last.
    lowest = 1 if terms.is_ring and size else 0
    positions = chain.scratch
    if is_everywhere or size <= 2 or terms.has_clock or terms.has_round:
        for position in range(lowest, size + 1):
            positions[position - lowest] = position
        return int(size + 1 - lowest)
    positions[0] = lowest
    positions[1] = size
    count = 2
    for neighbour in chain.nearest[:near]:
        if routes.route_of[neighbour] != route:
            continue
        for position in range(routes.position_of[neighbour], routes.position_of[neighbour] + 2):
            is_new = lowest < position < size
            # A repeat matters only where it would crowd another place off the shortlist, or take true legs.
            if not routes.settings.is_sketch:
                for other in positions[2:count]:
                    is_new &= other != position
            if is_new:
                positions[count] = position
                count += 1
    return count


@inlined
def _draw_poses(chain: Chain, route: int, position: int, task: int, is_first: bool) -> None:
    """Fill layer 1 with poses for a point at a position. One is the pose that it had before this step."""
    routes = chain.trial
    kernel_data = kernel_data_of(routes, route)
    region = kernel_data.regions[routes.model.tasks[task].target]
    batch = chain.layers[1]
    batch.count = _POSES
    batch.known_leg = math.inf
    chain.layer_variants[1, 0] = 0
    before_z = own_z = after_z = math.nan
    if routes.totals[route].size:
        before = exit_of(routes, stop_at(routes, route, position - 1))
        after = stop_at(routes, route, position)
        scatter(region, batch, 0, before, after, chain.random)
        before_z = before.z
        after_z = after.z
    else:
        for k in range(_POSES):
            place_anywhere(region, batch, k, math.pi * symmetric(chain.random), chain.random)
    if is_first:
        add_approaches(chain, route, region, batch)
    former_route = chain.accepted.route_of[task]
    if former_route != NONE and routes.model.terms[former_route].aircraft == routes.model.terms[route].aircraft:
        former = chain.accepted.stops[task]
        put_pose(batch, _POSES - 4, pose_of(former), former.radius, former.dwell)
        own_z = former.z
    screen(kernel_data, region, batch, 0, (before_z, own_z, after_z), ANY_HEIGHT, chain.random)
    if is_first:
        add_known_first_stops(chain, route, task, batch)


@inner
def _best_pose(chain: Chain, route: int, position: int, task: int) -> tuple[int, Fit]:
    """Draw poses for a point at a position, and return the best one's number in layer 1, and its true fit."""
    routes = chain.trial
    work = routes.work
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    is_first = totals.size == 0 or (_leads(chain, route, task) if terms.is_ring else position == 0)
    is_last = not terms.is_ring and position == totals.size
    _draw_poses(chain, route, position, task, is_first)
    batch = chain.layers[1]
    if totals.size == 0:
        k = best_alone(chain, route, 1, routes.model.tasks[task].target)
        return k, Fit(batch.total[k], work.ways_in[k], work.ways_out[k])
    before = stop_at(routes, route, position - 1)
    after = stop_at(routes, route, position)
    goal = chain.layers[2]
    hold(chain, 0, before)
    hold(chain, 2, after)
    goal.dwell[0] = 0.0
    if is_first:
        extend_across_ends(chain, route, 0, True, False)
    else:
        extend_layer(chain, route, 0, True)
    if is_last:
        extend_across_ends(chain, route, 1, False, True)
    else:
        extend_layer(chain, route, 1, True)
    k = goal.previous[0]
    replaced = before.leg
    if _is_at_an_end(routes, route, position):
        replaced = terms.closing_weight * before.leg + terms.way_out_weight * totals.way_out
        replaced += way_in_charge(terms, totals.way_in, after.x)
    inward = work.ways_in[k] if position == 0 else batch.leg[k]
    outward = work.ways_out[k] if is_last else goal.leg[0]
    return k, Fit(goal.total[0] - replaced, inward, outward)


@linked(FLOAT(CHAIN_TYPE, INT))
def _put_at_best_listed(chain: Chain, task: int) -> float:
    """Put a task at the best place on the shortlist, and return what it adds to the legs. It is NaN if none fits."""
    routes = chain.trial
    best = chain.shortlist[0]
    chosen = chain.candidates[_CHOSEN]
    added = 0.0
    if routes.settings.is_sketch or best.variant:
        chain.candidates[_CHOSEN] = rough_stop(chain, best.route, task, best.variant)
    else:
        least = math.inf
        for entry in chain.shortlist[: chain.status.listed]:
            k, fit = _best_pose(chain, entry.route, entry.position, task)
            stop = candidate_in(chain, 1, k, routes.model.tasks[task].target)
            charge = _charge(chain, entry.route, entry.position, task, stop, fit, 0.0)
            if charge < least:
                least = charge
                best = entry
                added = fit.added - stop.dwell
                chain.candidates[_CHOSEN] = stop
        if least == math.inf:
            return math.nan
    chosen.is_first = _leads(chain, best.route, task)
    chosen.is_movable = False
    put_in(chain, task, best.route, best.position, chosen)
    assess(routes, best.route)
    return added


@linked(FLOAT(CHAIN_TYPE, INT, INT, types.boolean))
def insert(chain: Chain, task: int, tries: int, is_everywhere: bool) -> float:
    """Put a task where it costs least, and return what it adds to the legs. It is NaN if the task is left out.

    A point is given true poses at its `tries` likeliest places. Unless `is_everywhere`, those are near its neighbours.
    """
    routes = chain.trial
    is_piece = routes.model.tasks[task].is_piece
    chain.status.tries = 1 if routes.settings.is_sketch or is_piece else tries
    near = 0
    if not is_everywhere:
        near = _near_tasks(chain, task, _NEIGHBOURS_TRIED_BY_PIECES if is_piece else _NEIGHBOURS_TRIED)
    chain.status.listed = 0
    chain.status.noise = 0.5 * uniform(chain.random)
    for route in range(chain.status.usable_routes):
        if routes.model.allowed[route, task] and not _is_spare(routes, route):
            places = _list_positions(chain, route, near, near < _FEW_NEIGHBOURS)
            _offer_places(chain, route, task, places)
    if chain.status.listed == 0:
        return math.nan
    return _put_at_best_listed(chain, task)


@inner
def insert_at(chain: Chain, task: int, route: int, position: int) -> bool:
    """Put a task at one place, and tell whether it may be there."""
    if not chain.trial.model.allowed[route, task]:
        return False
    chain.status.listed = 0
    chain.status.tries = 1
    chain.scratch[0] = position
    _offer_places(chain, route, task, 1)
    return chain.status.listed > 0 and not math.isnan(_put_at_best_listed(chain, task))
