"""Finds the plan in a flight that also holds a take-off, other missions and a landing.

The track is cut into short stretches, each dwell being one. A Viterbi pass gives every sample a stretch, in
order, or none. So a track that crosses itself is told apart, and a lap too many does no harm. Where several flights
share a route, each is matched on its own, and may take the route up anywhere.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from ..compute.arrays import Flags, Floats, Ints
from ..geometry.timing import ground_radius
from ..geometry.track import Track
from ..plan import Plan
from .recording import GAP_SECONDS, Samples

_MOST_STRETCHES = 2000
_MOST_SAMPLES = 60_000
_BLOCK = 2048
# How a sample comes to its stretch.
_STAYS, _ADVANCES, _ENTERS = range(3)
# A flight is taken to join the plan after its start only if that fits better, by this many samples right on the track.
_LATE_ENTRY_SAMPLES = 20
# Flights that fly this share of the stretches between them have flown the whole route.
_WHOLE_SHARE = 0.95


@dataclass(frozen=True)
class Alignment:
    """Where a plan lies in a recorded flight.

    `visit` and `errors` cover the samples in `window`. `visit` is the last one reached, or -1 before the first.
    The window of several flights is an array, which leaves out what lies between them.
    """

    window: slice | Ints
    visit: Ints
    errors: Floats
    laps: int  # whole tours flown
    seconds: float  # from the start pose to the end of the last of them
    extra_loops: dict[int, int] = field(default_factory=dict)  # by visit; negative for loops lost
    joins_late: bool = False  # it takes up the plan after its start
    has_several_flights: bool = False  # a later one may have imaged a target off the plan's track


@dataclass(frozen=True)
class _Stretch:
    """A short part of the planned track, or one dwell, with the radians that it turns."""

    line: shapely.LineString | shapely.Point
    visit: int
    turn: float
    loops: int = 0
    closes_lap: bool = False


def _stretches(plan: Plan) -> list[_Stretch]:
    track = Track(plan, single_loops=True)
    radius = ground_radius(plan.mission)
    longest = max(radius, track.length / _MOST_STRETCHES)

    def stretch(first: float, last: float, visit: int, loops: int = 0) -> _Stretch:
        trace = track.at(np.linspace(first, last, 121 if loops else 9))
        turn = float(np.diff(np.unwrap(trace.yaw)).sum()) * (loops or 1)
        # Older GEOS warns of each distance to a line with no length.
        line = shapely.LineString(trace.points) if last - first > 1e-6 else shapely.Point(trace.points[0])
        return _Stretch(line, visit, turn, loops)

    found = []
    count = len(plan.route.visits)
    ends = [track.cruise_start, *track.lap_distances.ravel().tolist(), track.cruise_end]
    for number, (first, last) in enumerate(pairwise(ends), -1):
        visit = number % count if number >= 0 else -1
        if visit >= 0 and (dwell := plan.route.visits[visit].dwell):
            dwell_end = min(first + math.tau * dwell.radius, last)
            found.append(stretch(first, dwell_end, visit, dwell.loops))
            first = dwell_end
        cuts = np.linspace(first, last, max(math.ceil((last - first) / longest), 1) + 1)
        found += [stretch(a, b, visit) for a, b in pairwise(cuts.tolist())]
        if number == count - 1 and not (plan.route.flight and plan.route.is_open):
            found[-1] = replace(found[-1], closes_lap=True)
    return found


def _traced_back(moves: NDArray[np.int8], wrapped: Flags, lap: tuple[int, int], last: int, state: int) -> Ints:
    """Follow the Viterbi pass back from the `last` sample of the plan, which is in stretch `state`.

    `lap` gives the first and the last stretch of the lap that may repeat.
    """
    samples, count = moves.shape
    states = np.full(samples, -1)
    if last >= 0:
        states[last + 1 :] = count
    while last >= 0 and state >= 0:
        states[last] = state
        if moves[last, state] == _ENTERS:
            break
        if moves[last, state] == _ADVANCES:
            state = lap[1] if state == lap[0] and wrapped[last] else state - 1
        last -= 1
    return states


def _best_states(points: Floats, stretches: list[_Stretch], reach: float, *, anywhere: bool) -> tuple[Ints, float]:
    """Return each point's stretch, and the cost of that match. It is -1 before the plan, and `len(stretches)` after it.

    The plan is entered at its start, or else `anywhere`.
    """
    count = len(stretches)
    lines = np.array([stretch.line for stretch in stretches])
    repeat = next(index for index, stretch in enumerate(stretches) if stretch.visit == 0)
    closing = next((index for index, stretch in enumerate(stretches) if stretch.closes_lap), -1)
    tree = shapely.STRtree(lines)
    total = np.full(count, math.inf)
    moves = np.full((len(points), count), _STAYS, np.int8)
    wrapped = np.zeros(len(points), bool)
    # Costs are counted from `reach`, so a sample outside the plan costs nothing.
    best = 0.0
    last = -1
    state = 0
    for first in range(0, len(points), _BLOCK):
        block = shapely.points(points[first : first + _BLOCK])
        costs = np.full((len(block), count), 3 * reach)
        rows, columns = tree.query(block, "dwithin", 4 * reach)
        costs[rows, columns] = shapely.distance(block[rows], lines[columns]) - reach
        for index, cost in enumerate(costs, first):
            arriving = np.append(0.0, total[:-1])
            if closing >= 0 and total[closing] < arriving[repeat]:
                arriving[repeat] = total[closing]
                wrapped[index] = True
            moves[index, arriving < total] = _ADVANCES
            total = np.minimum(arriving, total)
            if anywhere:
                moves[index, total > 0] = _ENTERS
                total = np.minimum(total, 0.0)
            total += cost
            if total.min() < best:
                best = float(total.min())
                last = index
                state = int(total.argmin())
    return _traced_back(moves, wrapped, (repeat, closing), last, state), best


def _states(points: Floats, stretches: list[_Stretch], reach: float) -> Ints:
    """Return each point's stretch, in a flight that begins the plan at its start unless it clearly does not."""
    states, cost = _best_states(points, stretches, reach, anywhere=False)
    inside = (states >= 0) & (states < len(stretches))
    is_complete = states[inside].max(initial=-1) >= _closing_stretch(stretches, reach)
    if is_complete and _errors(points[inside], stretches, states[inside]).max() <= 2 * reach:
        return states
    late_states, late_cost = _best_states(points, stretches, reach, anywhere=True)
    return late_states if late_cost < cost - _LATE_ENTRY_SAMPLES * reach else states


def _last_pass(points: Floats, goal: Floats, among: Ints, slack: float) -> int:
    """Return the last of some samples at which the aircraft passes closest to a place."""
    distance = np.hypot(*(points[among] - goal).T)
    is_dip = (distance <= np.append(math.inf, distance[:-1])) & (distance <= np.append(distance[1:], math.inf))
    return int(among[is_dip & (distance <= distance.min() + slack)][-1])


def _extra_loops(stretches: list[_Stretch], states: Ints, course: Floats) -> dict[int, int]:
    """Compare the turn flown with the turn planned, from before each dwell until after it."""
    starts = np.flatnonzero(np.diff(states, prepend=-1))
    turned = np.unwrap(course)
    extra = {}
    for before, own, after, end in zip(starts, starts[1:], starts[2:], [*starts[3:], len(states)], strict=False):
        dwell = stretches[states[own]]
        if dwell.loops:
            planned = sum(stretches[states[index]].turn for index in (before, own, after))
            if count := round((turned[end - 1] - turned[before] - planned) / math.copysign(math.tau, dwell.turn)):
                extra[dwell.visit] = count
    return extra


def _errors(points: Floats, stretches: list[_Stretch], states: Ints) -> Floats:
    """Return each sample's distance from the planned track.

    A sample may be given the stretch next to its own, so those count too.
    """
    lines = np.array([stretch.line for stretch in stretches])
    places = shapely.points(points)
    return np.min([shapely.distance(places, lines[np.clip(states + k, 0, len(lines) - 1)]) for k in (-1, 0, 1)], 0)


def _closing_stretch(stretches: list[_Stretch], reach: float) -> int:
    index = len(stretches) - 1
    left = stretches[-1].line.length
    while left < reach and index and stretches[index - 1].visit >= 0 and not stretches[index - 1].loops:
        index -= 1
        left += stretches[index].line.length
    return index


def _laps_closed(stretches: list[_Stretch], states: Ints) -> int:
    """Return how many times a whole flight came round to its first visit again."""
    entered = states[np.flatnonzero(np.diff(states, prepend=-1))]
    return sum(stretches[state].closes_lap for state in entered.tolist())


def reach_of(plan: Plan) -> float:
    """Return the metres within which an aircraft counts as following a route."""
    return max(ground_radius(plan.mission) / 2, 2.5 * plan.mission.vehicle.speed)


def _aligned(plan: Plan, samples: Samples, stretches: list[_Stretch]) -> tuple[Alignment, Ints]:
    """Return one flight's alignment, and the stretch of each sample in its window."""
    points = np.column_stack([samples.x, samples.y])
    speed = plan.mission.vehicle.speed
    every = math.ceil(len(points) / _MOST_SAMPLES)
    reach = reach_of(plan)
    states = np.repeat(_states(points[::every], stretches, reach), every)[: len(points)]
    inside = np.flatnonzero((states >= 0) & (states < len(stretches)))
    if not len(inside):
        return Alignment(slice(0, 0), np.zeros(0, np.int64), np.zeros(0), 0, 0.0), inside
    start = np.array(stretches[0].line.coords[0])
    end = np.array(stretches[-1].line.coords[-1])
    # An autopilot turns for home a little before the end, so a tour is whole once it is nearly there.
    closing = inside[states[inside] >= _closing_stretch(stretches, reach)]
    tours = np.split(closing, np.flatnonzero(np.diff(closing) > 1) + 1) if len(closing) else []
    joins_late = bool(states[inside[0]] > 0)
    first = int(inside[0])
    if not joins_late:
        end_of_first_stretch = inside[states[inside] == 0][-1]
        first = _last_pass(points, start, inside[inside <= end_of_first_stretch], speed)
    last = _last_pass(points, end, tours[-1], speed) if tours else int(inside[-1])
    short = float(np.hypot(*(points[last] - end)))
    laps = len(tours)
    if tours and short > 2 * reach:
        laps -= 1
    if joins_late:
        laps = 0
    window = slice(first, last + 1)
    if plan.route.flight and laps:
        laps = 1 + _laps_closed(stretches, states[window])
    ahead = max((complex(*(end - points[last])) * np.exp(-1j * samples.course[last])).real, 0.0) if laps else 0.0
    alignment = Alignment(
        window,
        np.array([stretch.visit for stretch in stretches])[states[window]],
        _errors(points[window], stretches, states[window]),
        laps,
        float(samples.time[last] - samples.time[first] + ahead / speed),
        _extra_loops(stretches, states[window], samples.course[window]),
        joins_late,
    )
    return alignment, states[window]


def _laps_and_seconds(flights: list[Alignment], seconds_in_stretches: Floats) -> tuple[int, float]:
    """Return the whole tours that some flights have flown, alone or between them, and how long those took."""
    if whole := [each for each in flights if each.laps]:
        return sum(each.laps for each in whole), sum(each.seconds for each in whole)
    # What was flown twice counts once.
    seconds = seconds_in_stretches.max(axis=0)
    return int(np.mean(seconds > 0) >= _WHOLE_SHARE), float(seconds.sum())


def align(plan: Plan, samples: Samples, starts: Sequence[float] = ()) -> Alignment:
    """Find a route in a recording. `starts` are the times at which its second and later flights begin."""
    stretches = _stretches(plan)
    if not starts:
        return _aligned(plan, samples, stretches)[0]
    flights = []
    seconds = []
    for own in np.split(np.arange(len(samples.time)), np.searchsorted(samples.time, starts)):
        if not len(own):
            continue
        flight, states = _aligned(plan, samples.part(own), stretches)
        window = own[flight.window]
        steps = np.minimum(np.diff(samples.time[window], prepend=samples.time[window[:1]]), GAP_SECONDS)
        flights.append(replace(flight, window=window))
        seconds.append(np.bincount(states, steps * (flight.errors <= 2 * reach_of(plan)), len(stretches)))
    # A circuit to test the aircraft may share the route's first stretches, and is no part of it.
    on_plan = [each for each in flights if (each.visit >= 0).any()] or [max(flights, key=lambda each: len(each.visit))]
    return Alignment(
        np.concatenate([np.asarray(each.window) for each in on_plan]),
        np.concatenate([each.visit for each in on_plan]),
        np.concatenate([each.errors for each in on_plan]),
        *_laps_and_seconds(on_plan, np.array(seconds)),
        {visit: loops for each in on_plan for visit, loops in each.extra_loops.items()},
        joins_late=all(each.joins_late for each in on_plan),
        has_several_flights=True,
    )
