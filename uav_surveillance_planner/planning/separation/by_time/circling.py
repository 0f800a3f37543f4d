"""Keeps a flight apart from others by circles, where its windows leave it no launch time that does so.

It may launch early and wait before its first visit, wait between visits, or wait on its way home. The flight is cut
at the places where it could circle. Dynamic programming then follows, section by section, which launch times are
still open after each number of turns.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ....compute.arrays import Flags, Floats
from ....geometry.measures.clock import timed_visits
from ....geometry.timing import ground_radius
from ....geometry.track import Track
from ....values.plan import flight_in
from ...assemble.flights.flight_clock import FlightClock
from ...assemble.flights.laps import spare_endurance
from ...assemble.flights.on_time import TimedFlight
from ...assemble.flights.waits import Circle, circles_at, home_leg, places_in, shortest_wait, with_circles
from .conflicts import Spacing, Stretches, barred_delays, merged
from .traffic import Traffic

_MOST_TURNS = 60
_MOST_LAUNCHES = 3000
_FINEST_SECONDS = 0.5
_CIRCLES_AT_EACH_END = 4
_MOST_LEGS_BETWEEN = 6
_SPARE_SECONDS = 0.01


class _Cut(NamedTuple):
    """A circle that a flight could wait on, and the seconds aloft at which it gets there if it has not waited."""

    circle: Circle
    aloft: float


def _is_outside(launches: Floats, barred: Floats, waits: Floats, doubt: float) -> Flags:
    """Tell, with a row for each wait, whether each launch is outside some intervals.

    A wait moves the intervals, and widens them by the `doubt` of its own length.
    """
    lows, highs = merged(barred).T
    if not len(lows):
        return np.ones((len(waits), len(launches)), bool)
    begun = np.searchsorted(lows, launches + (1 + doubt) * waits[:, None], "left")
    ended = np.searchsorted(highs, launches + (1 - doubt) * waits[:, None], "right")
    return np.asarray(begun <= ended)


class Circling:
    """One flight, cut at the places where it could circle."""

    def __init__(self, clock: FlightClock) -> None:
        self._clock = clock
        self._part = clock.part
        self._stretches = Stretches.of(clock.part)
        self._turn_seconds = shortest_wait(clock.part.mission)
        self._cuts = sorted(self._all_cuts(), key=lambda cut: (cut.circle.place.leg, cut.aloft))

    def _all_cuts(self) -> list[_Cut]:
        part = self._part
        mission = part.mission
        route = part.route
        track = Track(part)
        visit_ends = [visit.ends for visit in timed_visits(part)]
        counts = {0: _CIRCLES_AT_EACH_END, home_leg(route): _CIRCLES_AT_EACH_END}
        begins = {0: track.seconds_at(track.takeoff_length), home_leg(route): visit_ends[-1]}
        # A circle between visits would be flown in every lap, and would count towards `max_tour_time`.
        if flight_in(route).laps == 1 and mission.max_tour_time is None:
            for leg in range(1, len(route.visits), math.ceil(len(route.visits) / _MOST_LEGS_BETWEEN)):
                counts[leg] = 1
                begins[leg] = visit_ends[leg - 1]
        return [
            _Cut(circle, begins[leg] + circle.place.seconds)
            for leg, count in counts.items()
            for circle in islice(self._one_at_each_place(leg), count)
        ]

    def _one_at_each_place(self, leg: int) -> Iterator[Circle]:
        mission = self._part.mission
        radius = ground_radius(mission)
        return filter(None, (next(circles_at(mission, [place], radius), None) for place in places_in(self._part, leg)))

    def _barred_by_clock(self) -> list[Floats]:
        """Return the launch times that the visits of each section bar, and with the last section the landing."""
        legs = [cut.circle.place.leg for cut in self._cuts]
        barred: list[list[Floats]] = [[np.zeros((0, 2))] for _ in range(len(legs) + 1)]
        for visit in self._clock.visits:
            barred[sum(leg <= visit.index for leg in legs)].append(self._clock.barred_by(visit))
        barred[-1].append(np.array([[self._clock.last_launch_to_land, math.inf]]))
        return [np.concatenate(own) for own in barred]

    def _launches(self, earliest: float, preferred: float, most_wait: float) -> Floats:
        """Return the launch times to try. They lie evenly round the `preferred` one, which is among them."""
        if flight_in(self._part.route).takeoff is None:
            return np.array([earliest])
        last = min(self._clock.last_launch, preferred + most_wait)
        first = max(earliest, preferred - most_wait)
        step = max((last - first) / _MOST_LAUNCHES, _FINEST_SECONDS)
        steps = np.arange(math.ceil((first - preferred) / step), math.floor((last - preferred) / step) + 1)
        return preferred + step * steps

    def _turns_in(self, seconds: float) -> int:
        return int(np.clip((seconds - _SPARE_SECONDS) / self._turn_seconds, 0, _MOST_TURNS))

    def _most_turns_by(self, cut: _Cut) -> int:
        """Return how many turns the flight may have made when it leaves a circle."""
        seconds = spare_endurance(self._part)
        limit = self._part.mission.max_initial_time
        if cut.circle.place.leg == 0 and limit is not None:
            seconds = min(seconds, limit - self._part.route.initial_time)
        return self._turns_in(seconds)

    def kept_apart(
        self, earliest: float, preferred: float, traffic: Sequence[Traffic], apart: Spacing
    ) -> TimedFlight | None:
        """Return the flight with the fewest turns that keep both the clock and the separation, or None if none do."""
        mission = self._part.mission
        most_turns = self._turns_in(spare_endurance(self._part))
        waits = np.linspace(0.0, most_turns * self._turn_seconds, most_turns + 1)
        launches = self._launches(earliest, preferred, _MOST_TURNS * self._turn_seconds)

        def is_clear(own: Stretches) -> Flags:
            barred = [barred_delays(other.stretches, own, apart) + other.begins for other in traffic]
            return _is_outside(launches, np.concatenate([np.zeros((0, 2)), *barred]), waits, apart.doubt)

        # Whether the flight can have come so far, with a row for each number of turns and a column for each launch.
        is_open = np.zeros((len(waits), len(launches)), bool)
        is_open[0] = True
        on_arrival = []
        times = [-math.inf, *(cut.aloft for cut in self._cuts), math.inf]
        for number, barred_by_clock in enumerate(self._barred_by_clock()):
            is_open &= _is_outside(launches, barred_by_clock, waits, mission.time_margin)
            is_open &= is_clear(self._stretches.between(times[number], times[number + 1]))
            if not is_open.any():
                return None
            if number < len(self._cuts):
                cut = self._cuts[number]
                on_arrival.append(is_open.copy())
                may_turn = is_clear(Stretches.of_circle(mission, cut.circle, cut.aloft))
                for turns in range(self._most_turns_by(cut)):
                    is_open[turns + 1] |= is_open[turns] & may_turn[turns]
        turns, column = np.argwhere(is_open)[0].tolist()
        circles = self._traced_back([each[:, column] for each in on_arrival], turns)
        return TimedFlight(FlightClock(with_circles(self._part, circles)), float(launches[column]), 0.0)

    def _traced_back(self, on_arrival: list[Flags], turns: int) -> list[Circle]:
        """Return the circles that make up some turns, given the turns with which each circle can be reached."""
        circles = []
        for cut, is_reached in zip(reversed(self._cuts), reversed(on_arrival), strict=True):
            turns_before = int(np.flatnonzero(is_reached[: turns + 1])[-1])
            if turns_before < turns:
                circles.append(replace(cut.circle, turns=turns - turns_before))
            turns = turns_before
        return circles
