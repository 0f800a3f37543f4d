"""Gives one flight the launch time and the waits that keep its windows, as if no other aircraft flew.

The schedule is the search's own, on the true times of the track. Its waits are placed from the first to the last.
Where a circle takes longer than was asked, or is in an earlier leg, the rest of the schedule is worked out again.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from ....values.flight_parts import MOST_LAPS
from ....values.mission import Mission
from ....values.plan import flight_in
from ...evaluate.schedule import CLOSES, SCHEDULE, TIMED_VISIT, fill_schedule
from ...problem.route_limits import is_within_limits
from .flight_clock import ROUNDING_SECONDS, FlightClock
from .laps import spare_endurance, with_laps
from .waits import Circle, circle_for, closing_leg, shortest_wait, with_circles

# Where it costs no circle, a visit is aimed this far inside its window, so that no rounding puts it outside.
_HAIR_SECONDS = 0.02
_NO_ROOM = -ROUNDING_SECONDS / 2
# A flight that has to circle is launched as late as it can be. With a margin, its crew is left one of these seconds.
_LAUNCH_ROOMS = (10.0, 5.0, 2.0)
_MOST_CIRCLES_A_VISIT = 3


class TimedFlight(NamedTuple):
    """A flight with its waits, and its launch time.

    Attributes:
        clock: the flight.
        launch: seconds from time zero.
        late: the seconds by which it misses the clock. They are infinite if it has no room for a circle that it needs.
    """

    clock: FlightClock
    launch: float
    late: float


class _Wait(NamedTuple):
    """Seconds of circling, and the legs that they may be spent in, the best first."""

    seconds: float
    legs: list[int]


def _initial_room(mission: Mission, initial_time: float, laps: int) -> float:
    """Return how much of its waiting an aircraft in the air had better do before its first visit.

    A wait within a lap is flown again in every lap, and counts towards `max_tour_time`.
    """
    if laps == 1 and mission.max_tour_time is None:
        return 0.0
    return math.inf if mission.max_initial_time is None else mission.max_initial_time - initial_time - 2 * _HAIR_SECONDS


class _Schedule:
    """The schedule of a flight, which follows the circles that are added to it."""

    def __init__(self, clock: FlightClock, earliest: float, lands_soonest: bool) -> None:
        self._part = clock.part
        mission = clock.part.mission
        route = clock.part.route
        flight = flight_in(route)
        first_lap = [visit for visit in clock.visits if visit.lap == 0]
        windows = [clock.windows[visit.target] for visit in first_lap]
        counts = np.array([len(own) for own in windows])
        self._windows = np.concatenate(windows)
        self._visits = np.zeros(len(first_lap), TIMED_VISIT)
        self._visits["begins"] = [visit.begins for visit in first_lap]
        self._visits["ends"] = [visit.ends for visit in first_lap]
        self._visits["position"] = [visit.index for visit in first_lap]
        self._visits["end_window"] = counts.cumsum()
        self._visits["first_window"] = counts.cumsum() - counts
        self._record = np.zeros(1, SCHEDULE)[0]
        self._record["margin"] = mission.time_margin
        self._record["earliest_launch"] = earliest
        self._record["is_on_ground"] = flight.takeoff is not None
        self._land_by = math.inf if mission.land_by is None else mission.land_by
        tour_room = (mission.max_tour_time or math.inf) - route.tour_time
        self._spare_wait = max(min(spare_endurance(clock.part), tour_room), 0.0)
        self._record["tolerated_wait"] = self._spare_wait if lands_soonest else 0.0
        self._record["initial_room"] = _initial_room(mission, route.initial_time, flight.laps)
        self._record["laps"] = flight.laps
        self._record["lap"] = route.tour_time
        self._record["flight"] = flight.flight_time
        self._record["shortest_wait"] = shortest_wait(mission)
        self.fill()
        if self.is_late:
            # What is late only by a circle's least length may yet be in time, once that circle is placed.
            self._record["shortest_wait"] = 0.0
            self._give_up_what_is_late()
            self._record["shortest_wait"] = shortest_wait(mission)
            self.fill()

    def _fill_within(self, after_opening: float, before_closing: float) -> tuple[float, float]:
        """Fill it in with some seconds of room inside each window. Return how late it is, and how long it waits."""
        self._record["land_by"] = self._land_by - before_closing
        fill_schedule(self._record, self._visits, self._windows + np.array([after_opening, -before_closing]))
        return float(self._record["late"]), float(self._record["waited"])

    def fill(self) -> None:
        """Fill it in with the most room that costs next to nothing."""
        late, waited = self._fill_within(_NO_ROOM, _NO_ROOM)
        rooms = [(_HAIR_SECONDS, self._record["shortest_wait"] / 2)]
        if waited and self._record["is_on_ground"] and self._record["margin"]:
            rooms[:0] = [(room, min(2 * room, self._spare_wait - waited)) for room in _LAUNCH_ROOMS]
        for room, most_added_wait in rooms:
            late_with_room, waited_with_room = self._fill_within(_HAIR_SECONDS, room)
            if late_with_room <= late and waited_with_room <= waited + most_added_wait:
                return
        self._fill_within(_NO_ROOM, _NO_ROOM)

    @property
    def is_late(self) -> bool:
        return bool(self._record["late"])

    def _give_up_what_is_late(self) -> None:
        """Close each window that cannot be kept as late as its visit ends, so that no wait is flown for its sake."""
        for _ in range(len(self._visits) + 1):
            self._fill_within(_NO_ROOM, _NO_ROOM)
            late = np.flatnonzero(self._visits["late"])
            if not len(late):
                if self.is_late:
                    self._land_by += self._record["late"] + 2 * _HAIR_SECONDS
                return
            visit = self._visits[late[0]]
            self._windows[visit["end_window"] - 1, CLOSES] += visit["late"] + 2 * _HAIR_SECONDS

    def _legs_before(self, number: int, delay: float) -> list[int]:
        """Return the legs in which a visit can wait, if the flight is then delayed by so many seconds in all."""
        visits = self._visits[:number]
        latest = self._record["launch"] + (1 + self._record["margin"]) * (visits["ends"] + delay)
        last_tight = max(visits["position"][latest > visits["closes"]].tolist(), default=-1)
        return list(range(self._visits["position"][number], last_tight, -1))

    def waits(self) -> list[_Wait]:
        """Return the waits that the flight still lacks, in the order flown."""
        positions = self._visits["position"].tolist()
        seconds = self._visits["wait"].tolist()
        if positions[0] == 0:
            seconds[0] = 0.0
        delay = float(self._record["initial_wait"])
        waits = [_Wait(delay, [0])]
        for number, wait in enumerate(seconds):
            delay += wait
            waits.append(_Wait(wait, self._legs_before(number, delay) if wait else []))
        after_the_last = range(closing_leg(self._part.route), positions[-1], -1)
        waits.append(_Wait(float(self._record["closing_wait"]), [*after_the_last, *range(positions[0], 0, -1)]))
        return [wait for wait in waits if wait.seconds]

    def is_kept_by(self, wait: _Wait, circle: Circle) -> bool:
        """Tell whether a circle is just what was asked for, so that the later waits still hold."""
        is_exact = circle.seconds(self._part.mission) < wait.seconds + ROUNDING_SECONDS
        return is_exact and circle.place.leg == wait.legs[0]

    def do_without(self, wait: _Wait) -> bool:
        """Give up a wait that has no room for its circle. Tell whether a later leg may take its place."""
        was_a_choice = wait.legs == [0] and self._record["initial_room"] > 0
        self._record["initial_room"] = 0.0
        return bool(was_a_choice)

    def add(self, circle: Circle) -> None:
        seconds = circle.seconds(self._part.mission)
        leg = circle.place.leg
        is_later = self._visits["position"] >= leg
        self._visits["begins"][is_later] += seconds
        self._visits["ends"][is_later] += seconds
        times_flown = 1
        if leg > 0:
            self._record["lap"] += seconds
            times_flown = self._record["laps"] - (leg == closing_leg(self._part.route))
        else:
            self._record["initial_room"] -= seconds
        self._record["flight"] += times_flown * seconds
        self._spare_wait -= times_flown * seconds

    @property
    def launch(self) -> float:
        return float(self._record["launch"])


def _with_waits(clock: FlightClock, earliest: float, lands_soonest: bool) -> TimedFlight:
    if not clock.visits:
        return TimedFlight(clock, earliest, clock.late(earliest))
    part = clock.part
    schedule = _Schedule(clock, earliest, lands_soonest)
    circles: list[Circle] = []
    has_room = True
    while has_room and (waits := schedule.waits()) and len(circles) < _MOST_CIRCLES_A_VISIT * len(part.route.visits):
        # Waits that do not put the laps in time would only make the next waits longer.
        is_last_try = schedule.is_late and flight_in(part.route).laps > 1
        for wait in waits:
            circle = circle_for(part, wait.legs, wait.seconds)
            if circle is None:
                has_room = schedule.do_without(wait)
                break
            circles.append(circle)
            schedule.add(circle)
            if not schedule.is_kept_by(wait, circle):
                break
        if is_last_try:
            break
        schedule.fill()
    if circles:
        clock = FlightClock(with_circles(part, circles))
    return TimedFlight(clock, schedule.launch, clock.late(schedule.launch) if has_room else math.inf)


def on_time(clock: FlightClock, earliest: float, *, lands_soonest: bool = True) -> TimedFlight:
    """Return a flight with its waits and its launch time, which is `earliest` for an aircraft that is already flying.

    With `laps: max` it keeps as many of its laps as the clock and its limits allow. Where a target has several
    windows, a flight that `lands_soonest` takes the first that its endurance allows, and any other waits least.
    """
    part = clock.part
    most_laps = flight_in(part.route).laps

    def is_too_long(flight: TimedFlight) -> bool:
        return flight.late > 0 or not is_within_limits(flight.clock.part)

    whole = _with_waits(clock, earliest, lands_soonest)
    if not part.mission.has_clock or part.mission.laps != MOST_LAPS or most_laps == 1 or not is_too_long(whole):
        return whole

    def with_so_many(laps: int) -> TimedFlight:
        return _with_waits(FlightClock(with_laps(part, laps)), earliest, lands_soonest)

    that_fit = bisect_left(range(1, most_laps), True, key=lambda laps: is_too_long(with_so_many(laps)))
    return with_so_many(max(that_fit, 1))
