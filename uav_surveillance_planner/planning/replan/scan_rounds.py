"""Puts a tour with scans in the order of its round: what is still uncovered comes before what has been imaged."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ...compute.arrays import Flags, Records
from ...compute.budget import Budget
from ...geometry.scans.curves import Curve, split_scan
from ...geometry.scans.gaps import ground_scanned
from ...values.flight_state import RevisitDeadline, Round
from ...values.plan import Visit
from ..problem.costs import arrival_costs
from ..problem.problem import PlacedScan, Problem
from ..space.seams.records import BLOCKED
from ..space.seams.stops import tour_cost
from .rounds import Ordered, RoundState

_ON_TRACK_METRES = 0.01
_ON_COURSE = 1e-4
# A scan is tested at this many places along the middle of its strip.
_PLACES_TESTED = 9


def _split_at_start(problem: Problem, tour: Records) -> Records:
    """Return a tour in which a scan that the aircraft is part way along is two, so that it can go straight on."""
    start = problem.mission.start
    for place, stop in enumerate(tour):
        if placed := problem.scan_at(stop):
            curve = Curve.of(placed.visit.pose, placed.visit.imaging_track)
            (along,), (away,) = curve.locate(np.array([complex(start.x, start.y)]))
            turn = math.remainder(float(curve.at(along)[1]) - start.yaw, math.tau)
            if away < _ON_TRACK_METRES and abs(turn) < _ON_COURSE:
                parts = [problem.stop_for(PlacedScan(part)) for part in split_scan(placed.visit, along) if part]
                return np.concatenate([tour[:place], *parts, tour[place + 1 :]])
    return tour


def _is_scanned(visit: Visit, ground: shapely.Geometry) -> bool:
    curve = Curve.of(visit.pose, visit.imaging_track)
    places, yaws, _ = curve.at(curve.length * (np.arange(_PLACES_TESTED) + 0.5) / _PLACES_TESTED)
    middle = sum(visit.scan.strip or ()) / 2 if visit.scan else 0.0
    places = places + 1j * middle * np.exp(1j * yaws)
    return bool(shapely.intersects_xy(ground, places.real, places.imag).all())


def _waiting_stops(problem: Problem, tour: Records, round_state: RoundState) -> Flags:
    """Tell which stops the round still waits for. A new target, and the base, go with the stop before."""
    owed = round_state.round
    grounds = {name: ground_scanned(round_state.scanned, name) for name in set(problem.names_along(tour))}
    waits: list[bool | None] = []
    for stop, name in zip(tour, problem.names_along(tour), strict=True):
        placed = problem.scan_at(stop)
        if placed and name not in round_state.done and not grounds[name].is_empty:
            waits.append(not _is_scanned(placed.visit, grounds[name]))
        elif name in round_state.imaged:
            waits.append(False)
        elif name in owed.deadlines or name in round_state.inherited:
            waits.append(name in owed.waiting or name in round_state.inherited)
        else:
            waits.append(None)
    before = next((each for each in reversed(waits) if each is not None), True)
    is_waiting = []
    for each in waits:
        before = before if each is None else each
        is_waiting.append(before)
    return np.array(is_waiting) | (not any(is_waiting))


def _with_legs(problem: Problem, tour: Records) -> Records:
    tour = tour.copy()
    ends = zip(problem.exits_of(tour), np.roll(tour, -1), strict=True)
    tour["leg"] = [problem.leg(source, goal)[0] for source, goal in ends]
    return tour


def _round_of(problem: Problem, tour: Records, this_round: int, arrival: float, round_state: RoundState) -> Round:
    names = problem.names_along(tour)
    ends = (arrival + np.cumsum(tour["dwell"] + tour["leg"]) - tour["leg"]) * problem.seconds
    deadlines = {}
    for stop, name, end in zip(tour, names, ends.tolist(), strict=True):
        if stop["target"] < problem.base_index:
            target = problem.targets[stop["target"]]
            deadline = RevisitDeadline(target, round_state.now + end, tour_cost(tour) * problem.seconds)
            deadlines[name] = replace(round_state.round.deadlines.get(name, deadline), target=target)
    return Round(frozenset(deadlines.keys() & names[:this_round] or deadlines), deadlines)


def scans_in_order_of_round(
    problem: Problem, tour: Records, limit: float, round_state: RoundState, budget: Budget
) -> Ordered:
    """Reorder a tour so that what the round waits for comes first, unless it would then take over `limit` seconds."""
    whole = tour
    tour = _with_legs(problem, _split_at_start(problem, tour))
    if tour_cost(tour) * problem.seconds > max(limit, tour_cost(whole) * problem.seconds):
        tour = whole
    is_waiting = _waiting_stops(problem, tour, round_state)
    arrivals = np.minimum(arrival_costs(problem, tour, budget), BLOCKED)
    # The round goes on from where it follows something that has been imaged, unless that cannot be reached.
    may_lead = is_waiting & (~np.roll(is_waiting, 1) | is_waiting.all())
    first = int((arrivals + BLOCKED / 2 * ~may_lead).argmin())
    tour = np.roll(tour, -first)
    is_waiting = np.roll(is_waiting, -first)
    this_round = int(np.flatnonzero(is_waiting)[-1]) + 1
    keeps_round = bool(is_waiting[:this_round].all())
    if not keeps_round and is_waiting[0]:
        sorted_tour = _with_legs(problem, tour[np.argsort(~is_waiting, kind="stable")])
        if tour_cost(sorted_tour) * problem.seconds <= limit:
            tour = sorted_tour
            this_round = int(is_waiting.sum())
            keeps_round = True
    owed = _round_of(problem, tour, this_round, float(arrivals[first]), round_state)
    return Ordered(tour, owed, {}, True, keeps_round, this_round % len(tour))
