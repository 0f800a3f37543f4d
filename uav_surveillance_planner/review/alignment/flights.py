"""Where a plan begins and ends in one flight or several, and how closely it was followed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...compute.arrays import Floats, Ints
from ...geometry.measures.samples import GAP_SECONDS, Samples
from ...geometry.timing import ground_radius
from ...values.plan import Plan
from ..safety.log_gaps import LogGap
from .gaps import closes_a_lap, gaps_by_visit, passes_in_gaps
from .passes import FlownWait, Pass, passes_of, waits_flown
from .shared_circles import with_circles_shared_out
from .stretches import Stretch, closing_stretch, stretches_of, track_errors
from .viterbi import matched_states

_MOST_SAMPLES = 60_000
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
    log_gaps: dict[int, list[LogGap]] = field(default_factory=dict)  # by visit; those in which it was to image
    passes: tuple[Pass, ...] = ()
    waits: tuple[FlownWait, ...] = ()


def _last_pass(points: Floats, goal: Floats, among: Ints, slack: float) -> int:
    """Return the last of some samples at which the aircraft passes closest to a place."""
    distance = np.hypot(*(points[among] - goal).T)
    is_dip = (distance <= np.append(math.inf, distance[:-1])) & (distance <= np.append(distance[1:], math.inf))
    return int(among[is_dip & (distance <= distance.min() + slack)][-1])


def _extra_loops(stretches: list[Stretch], states: Ints, flown: Samples) -> dict[int, int]:
    """Compare the turn flown with the turn planned, from before each dwell until after it. A gap hides turns."""
    starts = np.flatnonzero(np.diff(states, prepend=-1))
    turned = np.unwrap(flown.course)
    extra = {}
    for before, own, after, end in zip(starts, starts[1:], starts[2:], [*starts[3:], len(states)], strict=False):
        dwell = stretches[states[own]]
        # A wait may have more or fewer turns than planned.
        is_by_a_wait = any(stretches[states[index]].wait for index in (before, own, after))
        if dwell.loops and not is_by_a_wait and np.diff(flown.time[before:end]).max() <= GAP_SECONDS:
            planned = sum(stretches[states[index]].turn for index in (before, own, after))
            if count := round((turned[end - 1] - turned[before] - planned) / math.copysign(math.tau, dwell.turn)):
                extra[dwell.visit] = count
    return extra


def _laps_closed(stretches: list[Stretch], states: Ints) -> int:
    """Return how many times a whole flight came round to its first visit again."""
    entered = states[np.flatnonzero(np.diff(states, prepend=-1))]
    return sum(stretches[state].closes_lap for state in entered.tolist())


def reach_of(plan: Plan) -> float:
    """Return the metres within which an aircraft counts as following a route."""
    return max(ground_radius(plan.mission) / 2, 2.5 * plan.mission.vehicle.speed)


def _aligned(plan: Plan, samples: Samples, stretches: list[Stretch]) -> tuple[Alignment, Ints]:
    """Return one flight's alignment, and the stretch of each sample in its window."""
    points = np.column_stack([samples.x, samples.y])
    speed = plan.mission.vehicle.speed
    every = math.ceil(len(points) / _MOST_SAMPLES)
    reach = reach_of(plan)
    steps = np.diff(samples.time, prepend=samples.time[:1])
    silent = np.cumsum(np.where(steps > GAP_SECONDS, steps, 0.0))
    silences = np.diff(silent[::every], prepend=0.0)
    matched = matched_states(points[::every], silences, stretches, reach)
    # Each sample goes with one that was matched, on its own side of any gap.
    owners = np.arange(len(points)) // every
    owners = np.minimum(owners + (silent > silent[owners * every]), len(matched) - 1)
    states = with_circles_shared_out(stretches, matched[owners], points, reach)
    inside = np.flatnonzero((states >= 0) & (states < len(stretches)))
    if not len(inside):
        return Alignment(slice(0, 0), np.zeros(0, np.int64), np.zeros(0), 0, 0.0), inside
    start = np.array(stretches[0].line.coords[0])
    end = np.array(stretches[-1].line.coords[-1])
    # An autopilot turns for home a little before the end, so a tour is whole once it is nearly there.
    closing = inside[states[inside] >= closing_stretch(stretches, reach)]
    tours = np.split(closing, np.flatnonzero(np.diff(closing) > 1) + 1) if len(closing) else []
    joins_late = bool(states[inside[0]] > 0)
    first = int(inside[0])
    if not joins_late:
        end_of_first_stretch = inside[states[inside] == 0][-1]
        latest = samples.time[end_of_first_stretch]
        if stretches[1].wait:
            # Its circle may pass behind the start, and so be matched before the aircraft is there.
            latest += 2 * reach / speed
        first = _last_pass(points, start, inside[samples.time[inside] <= latest], speed)
    passes = passes_in_gaps(plan, stretches, states, samples.time)
    hidden_closings = [start for (start, _), passed in passes.items() if closes_a_lap(stretches, passed)]
    last = int(inside[-1])
    if tours:
        last = _last_pass(points, end, tours[-1], speed)
    elif hidden_closings and not plan.route.flight:
        # What follows a tour is no part of it, even where its end is not logged.
        last = int(np.searchsorted(samples.time, hidden_closings[-1]))
    began, ended = samples.time[[first, last]]
    passes = {gap: passed for gap, passed in passes.items() if began <= gap[1] and gap[0] <= ended}
    short = float(np.hypot(*(points[last] - end)))
    laps = len(tours)
    if tours and short > 2 * reach:
        laps -= 1
    if joins_late:
        laps = 0
    window = slice(first, last + 1)
    if plan.route.flight and laps:
        laps = 1 + _laps_closed(stretches, states[window])
    if laps:
        laps += sum(began <= start < ended for start in hidden_closings)
    ahead = max((complex(*(end - points[last])) * np.exp(-1j * samples.course[last])).real, 0.0) if laps else 0.0
    alignment = Alignment(
        window,
        np.array([stretch.visit for stretch in stretches])[states[window]],
        track_errors(points[window], stretches, states[window]),
        laps,
        float(samples.time[last] - samples.time[first] + ahead / speed),
        _extra_loops(stretches, states[window], samples.part(window)),
        joins_late,
        log_gaps=gaps_by_visit(stretches, passes),
        passes=passes_of(stretches, states[window], samples.part(window)),
        waits=waits_flown(stretches, states[window], samples.part(window)),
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
    stretches = stretches_of(plan)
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
    log_gaps: dict[int, list[LogGap]] = {}
    for each in on_plan:
        for visit, gaps in each.log_gaps.items():
            log_gaps.setdefault(visit, []).extend(gaps)
    return Alignment(
        np.concatenate([np.asarray(each.window) for each in on_plan]),
        np.concatenate([each.visit for each in on_plan]),
        np.concatenate([each.errors for each in on_plan]),
        *_laps_and_seconds(on_plan, np.array(seconds)),
        {visit: loops for each in on_plan for visit, loops in each.extra_loops.items()},
        joins_late=all(each.joins_late for each in on_plan),
        has_several_flights=True,
        log_gaps=log_gaps,
        passes=tuple(own for each in on_plan for own in each.passes),
        waits=tuple(own for each in on_plan for own in each.waits),
    )
