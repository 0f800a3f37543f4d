"""Gives the flights on the ground their launch times, so that they keep apart and keep the clock.

For one order of the flights it is a serial schedule generation scheme (Kolisch, 1996): each flight in turn gets the
earliest time that those before it leave. Several orders are tried.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

from ....compute.arrays import Floats
from ....compute.budget import Budget
from ....values.flight_parts import MOST_LAPS
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ...assemble.flights.flight_clock import FlightClock
from ...assemble.flights.laps import spare_endurance, with_ever_fewer_laps, with_laps
from ...assemble.flights.on_time import TimedFlight, on_time
from .circling import Circling
from .conflicts import Spacing, Stretches, barred_delays, earliest_outside
from .traffic import Traffic

# In a fleet of up to this many, every order is tried.
_FEW = 5
# Circles are slow to look for, so they are tried only in the orders that do best without them.
_MOST_ORDERS_WITH_CIRCLES = 6
_MOST_LATER_LAUNCHES = 4


class Launch(NamedTuple):
    """A flight's place in a timetable. If other aircraft made it late, `held_until` is when they let it leave."""

    flight: TimedFlight
    held_until: float | None = None

    @property
    def part(self) -> Plan:
        return self.flight.clock.part

    @property
    def touchdown(self) -> float:
        return self.flight.launch + flight_in(self.part.route).flight_time


class _Cost(NamedTuple):
    """What is wrong with a timetable, and then its aims, the gravest first."""

    late: float
    over_limits: float
    minus_fewest_laps: int
    last_touchdown: float
    flight_time: float


def _seconds_over_limits(part: Plan) -> float:
    over_tour_time = part.route.tour_time - (part.mission.max_tour_time or math.inf)
    return max(-spare_endurance(part), 0.0) + max(over_tour_time, 0.0)


class _Attempt(NamedTuple):
    """An order of the flights, and whether each takes the first windows that it can wait for."""

    order: tuple[int, ...]
    lands_soonest: bool


class _Launcher:
    """The search for the launch times of some flights. `earliest` holds some aircraft back."""

    def __init__(
        self,
        mission: Mission,
        apart: Spacing,
        parts: Sequence[Plan],
        traffic: Sequence[Traffic],
        earliest: Mapping[str | None, float],
        budget: Budget,
    ) -> None:
        self._mission = mission
        self._apart = apart
        self._clocks = [FlightClock(part) for part in parts]
        self._traffic = traffic
        self._earliest = earliest
        self._budget = budget
        self._stretches = cache(lambda clock: Stretches.of(clock.part))
        self._circling = cache(Circling)
        self._with_fewer_laps = cache(lambda clock: [FlightClock(each()) for each in with_ever_fewer_laps(clock.part)])
        self._barred: dict[tuple[Stretches, Stretches], Floats] = {}
        self._alone: dict[tuple[FlightClock, bool], list[tuple[float, TimedFlight]]] = {}

    def _on_time(self, clock: FlightClock, ready: float, lands_soonest: bool) -> TimedFlight:
        """Return a flight as it would fly alone. One that was launched after `ready` anyway is not worked out again."""
        known = self._alone.setdefault((clock, lands_soonest), [])
        for earliest, flight in known:
            if earliest <= ready <= flight.launch:
                return flight
        known.append((ready, on_time(clock, ready, lands_soonest=lands_soonest)))
        return known[-1][1]

    def _barred_by(self, traffic: Sequence[Traffic], clock: FlightClock) -> list[Floats]:
        """Return the intervals of launch times at which a flight would come too close to others."""
        barred = []
        for other in traffic:
            pair = other.stretches, self._stretches(clock)
            if pair not in self._barred:
                self._budget.check_cancel()
                self._barred[pair] = barred_delays(*pair, self._apart)
                self._barred[pair[1], pair[0]] = -self._barred[pair][:, ::-1]
            barred.append(self._barred[pair] + other.begins)
        return barred

    def _launched_later(self, clock: FlightClock, ready: float, traffic: Sequence[Traffic], soonest: bool) -> Launch:
        """Return a flight that keeps apart by its launch time alone. It may then be late."""
        flight = self._on_time(clock, ready, soonest)
        is_late_alone = flight.late > 0
        for _ in range(_MOST_LATER_LAUNCHES):
            barred = self._barred_by(traffic, flight.clock)
            launch = earliest_outside(barred, flight.launch)
            if launch == flight.launch:
                break
            in_its_windows = earliest_outside([*barred, flight.clock.barred], launch)
            if in_its_windows < math.inf and not flight.late:
                return Launch(flight._replace(launch=in_its_windows))
            # A later launch needs other waits, and those may meet other traffic.
            flight = self._on_time(clock, launch, soonest)
        else:
            launch = earliest_outside(self._barred_by(traffic, flight.clock), flight.launch)
            flight = flight._replace(launch=launch, late=max(flight.late, flight.clock.late(launch)))
        return Launch(flight, flight.launch if flight.late and not is_late_alone else None)

    def _with_circles(
        self, clock: FlightClock, ready: float, traffic: Sequence[Traffic], soonest: bool
    ) -> Launch | None:
        """Return a flight that keeps the clock and keeps apart by waiting in the air, or by flying fewer laps."""
        alone = self._on_time(clock, ready, soonest)
        for own in self._with_fewer_laps(alone.clock):
            if flight := self._circling(own).kept_apart(ready, alone.launch, traffic, self._apart):
                return Launch(flight)
        # The circles that wait for its windows may be the ones that are in the way.
        if alone.clock is not clock and (
            flight := self._circling(clock).kept_apart(ready, alone.launch, traffic, self._apart)
        ):
            return Launch(flight)
        return None

    def _in_turn(self, attempt: _Attempt, *, may_circle: bool) -> dict[int, Launch]:
        launches: dict[int, Launch] = {}
        ready = dict(self._earliest)
        for index in attempt.order:
            clock = self._clocks[index]
            aircraft = clock.part.route.aircraft
            others = [each for each in launches.values() if each.part.route.aircraft != aircraft]
            placed = [Traffic(None, self._stretches(each.flight.clock), each.flight.launch) for each in others]
            situation = clock, ready.get(aircraft, 0.0), [*self._traffic, *placed], attempt.lands_soonest
            launch = self._launched_later(*situation)
            if may_circle and launch.held_until is not None:
                launch = self._with_circles(*situation) or launch
            launches[index] = launch
            ready[aircraft] = launch.touchdown + self._mission.turnaround
        return launches

    def _cost(self, launches: Mapping[int, Launch]) -> _Cost:
        flights = [flight_in(launch.part.route) for launch in launches.values()]
        return _Cost(
            sum(launch.flight.late for launch in launches.values()),
            sum(_seconds_over_limits(launch.part) for launch in launches.values()),
            -min(flight.laps for flight in flights),
            max(launch.touchdown for launch in launches.values()) if self._mission.fleet else 0.0,
            sum(flight.flight_time for flight in flights),
        )

    def _orders_by_aircraft(self) -> Iterator[tuple[int, ...]]:
        """Yield orders of the aircraft. All first sorties come before any second."""
        sorties: dict[str | None, list[int]] = {}
        for index, clock in enumerate(self._clocks):
            sorties.setdefault(clock.part.route.aircraft, []).append(index)
        seconds = [flight_in(clock.part.route).flight_time for clock in self._clocks]
        shortest_first = sorted(sorties.values(), key=lambda own: sum(seconds[index] for index in own))
        fleets = permutations(shortest_first) if len(sorties) <= _FEW else [shortest_first, shortest_first[::-1]]
        numbers = range(max(map(len, shortest_first)))
        for fleet in fleets:
            yield tuple(own[number] for number in numbers for own in fleet if number < len(own))

    def _orders_by_clock(self) -> Iterator[tuple[int, ...]]:
        """Yield the flights by their last launch, by their last touchdown, by their first launch, and in any order."""
        firsts = [
            self._on_time(clock, self._earliest.get(clock.part.route.aircraft, 0.0), True) for clock in self._clocks
        ]
        last_launches = [flight.clock.last_launch for flight in firsts]
        last_touchdowns = [
            launch + flight_in(flight.clock.part.route).flight_time
            for launch, flight in zip(last_launches, firsts, strict=True)
        ]
        indices = range(len(firsts))
        for times in (last_launches, last_touchdowns, [flight.launch for flight in firsts]):
            yield tuple(sorted(indices, key=times.__getitem__))
        if len(indices) < _FEW:
            yield from permutations(indices)

    def _attempts(self) -> list[_Attempt]:
        if not self._mission.has_clock:
            return [_Attempt(order, True) for order in self._orders_by_aircraft()]
        orders = dict.fromkeys([*self._orders_by_clock(), *self._orders_by_aircraft()])
        has_choice = any(len(target.windows) > 1 for target in self._mission.targets)
        return [_Attempt(order, soonest) for order in orders for soonest in ((True, False) if has_choice else (True,))]

    def launches(self) -> list[Launch]:
        """Return the best timetable that is found, with a launch for each flight."""
        found = {attempt: self._in_turn(attempt, may_circle=False) for attempt in self._attempts()}
        ranked = sorted(found, key=lambda attempt: self._cost(found[attempt]))
        best = found[ranked[0]]
        for attempt in ranked[:_MOST_ORDERS_WITH_CIRCLES]:
            if self._cost(best).late and any(launch.held_until is not None for launch in found[attempt].values()):
                best = min(best, self._in_turn(attempt, may_circle=True), key=self._cost)
        return [best[index] for index in range(len(self._clocks))]


def launches_for(
    mission: Mission,
    apart: Spacing,
    parts: Sequence[Plan],
    traffic: Sequence[Traffic],
    earliest: Mapping[str | None, float],
    budget: Budget,
) -> list[Launch]:
    """Return a launch for each of some flights. With `laps: max`, none flies so many that it makes another late."""

    @cache
    def with_at_most(laps: int) -> list[Launch]:
        fewer = [with_laps(part, laps) if flight_in(part.route).laps > laps else part for part in parts]
        return _Launcher(mission, apart, fewer, traffic, earliest, budget).launches()

    def is_late(laps: int) -> bool:
        return any(launch.flight.late for launch in with_at_most(laps))

    most = max(flight_in(part.route).laps for part in parts)
    if mission.laps != MOST_LAPS or not is_late(most):
        return with_at_most(most)
    return with_at_most(max(bisect_left(range(1, most), True, key=is_late), 1))
