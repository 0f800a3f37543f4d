"""Keeps aircraft that are already flying apart. They cannot be launched later, so they wait on circles.

The aircraft are placed one after another, and each waits for those before it. Several orders are tried.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain, islice, permutations
from typing import NamedTuple

import numpy as np

from ....compute.arrays import Floats
from ....compute.budget import Budget
from ....values.plan import Plan, flight_in
from ...assemble.flights.laps import spare_endurance
from .circles import HoldingCircle, holding_circles, most_circles
from .conflicts import Spacing, Stretches, barred_delays
from .traffic import Traffic

_MOST_ORDERS = 24
# These are tried however little time is left.
_LEAST_ORDERS = 2
_NO_WAIT = np.zeros(1)

# The flights that one aircraft could fly, the best first. Each is built only when it is needed.
Alternatives = Sequence[Callable[[], Plan]]


class Held(NamedTuple):
    """Flights with their circles, and the `separation.time` that they keep. If that is negative, they may meet."""

    parts: list[Plan]
    seconds_apart: float


class _Passage(NamedTuple):
    """A part of a flight, which is flown once after each of some `waits` in the air."""

    traffic: Traffic
    waits: Floats


class _Flight:
    """One of an aircraft's alternatives. `rank` is its place among them."""

    def __init__(self, build: Callable[[], Plan], rank: int) -> None:
        self._build = build
        self.rank = rank

    @cached_property
    def part(self) -> Plan:
        return self._build()

    def _as_traffic(self, stretches: Stretches) -> Traffic:
        return replace(self.whole, stretches=stretches)

    @cached_property
    def whole(self) -> Traffic:
        return Traffic.of(self.part)

    @cached_property
    def circles(self) -> list[tuple[HoldingCircle, Traffic, Traffic, Traffic]]:
        """Each circle that it could wait on, with the flight before that, one turn of it, and the flight after."""

        @cache
        def cut_at(seconds: float) -> tuple[Traffic, Traffic]:
            whole = self.whole.stretches
            return self._as_traffic(whole.between(-math.inf, seconds)), self._as_traffic(whole.between(seconds))

        found = []
        for circle in holding_circles(self.part):
            before, after = cut_at(circle.begins)
            found.append((circle, before, self._as_traffic(circle.stretches()), after))
        return found


@dataclass(frozen=True)
class _Choice:
    """A flight with so many turns of a circle, and how far apart it then keeps from those that were placed before."""

    flight: _Flight
    passages: list[_Passage]
    seconds_apart: float
    circle: HoldingCircle | None = None
    turns: int = 0

    @property
    def wait(self) -> float:
        return self.turns * self.circle.seconds if self.circle else 0.0

    @property
    def reserve_spent(self) -> float:
        return max(self.wait - max(spare_endurance(self.flight.part), 0.0), 0.0)

    def as_flown(self) -> Plan:
        return self.circle.added_to(self.flight.part, self.turns) if self.circle else self.flight.part


class _Holding:
    """The search for the waits that keep some flights farthest apart in time."""

    def __init__(self, traffic: Sequence[Traffic], apart: Spacing, budget: Budget) -> None:
        self._traffic = [_Passage(each, _NO_WAIT) for each in traffic]
        self._apart = apart
        self._budget = budget
        self._meetings: dict[tuple[Traffic, Traffic], Floats] = {}

    def _delays_that_meet(self, first: Traffic, second: Traffic) -> Floats:
        if (first, second) not in self._meetings:
            self._budget.check_cancel()
            barred = barred_delays(first.stretches, second.stretches, replace(self._apart, time=0.0))
            self._meetings[first, second] = barred
            self._meetings[second, first] = -barred[:, ::-1]
        return self._meetings[first, second]

    def _seconds_apart(self, own: Traffic, waits: Floats, placed: Sequence[_Passage]) -> Floats:
        """Return the whole seconds of `separation.time` that a part of a flight keeps, after each of some waits."""
        least = np.full(len(waits), math.inf)
        for other, other_waits in placed:
            if other.aircraft == own.aircraft or not len(meetings := self._delays_that_meet(other, own)):
                continue
            delays = (own.begins + waits[:, None] - other.begins - other_waits)[..., None]
            gaps = np.maximum(meetings[:, 0] - delays, delays - meetings[:, 1]).min(axis=2)
            # A wait is time aloft, so it adds to the doubt.
            least = np.minimum(least, (gaps - self._apart.doubt * (waits[:, None] + other_waits)).min(axis=1))
        return np.where(least >= self._apart.time, self._apart.time, np.floor(least))

    def _waiting(self, flight: _Flight, placed: Sequence[_Passage]) -> Iterator[_Choice]:
        """Yield the best number of turns of each circle that a flight can wait on."""
        for circle, before, turn, after in flight.circles:
            usual, utmost = most_circles(flight.part, circle)
            if not utmost:
                continue
            waits = np.linspace(0.0, utmost * circle.seconds, utmost + 1)
            kept = np.minimum.accumulate(self._seconds_apart(turn, waits[:-1], placed))
            kept = np.minimum(kept, self._seconds_apart(after, waits[1:], placed))
            kept = np.minimum(kept, self._seconds_apart(before, _NO_WAIT, placed))
            # The last of a reserve is spent only so as not to meet.
            kept[usual:] = np.minimum(kept[usual:], 0.0)
            turns = int(kept.argmax()) + 1
            passages = [_Passage(before, _NO_WAIT), _Passage(turn, waits[:turns]), _Passage(after, waits[[turns]])]
            yield _Choice(flight, passages, float(kept.max()), circle, turns)

    def _best_choice(self, flights: Sequence[_Flight], placed: Sequence[_Passage]) -> _Choice:
        choices = []
        for flight in flights:
            (kept,) = self._seconds_apart(flight.whole, _NO_WAIT, placed).tolist()
            choices.append(_Choice(flight, [_Passage(flight.whole, _NO_WAIT)], kept))
            if kept < self._apart.time:
                choices += self._waiting(flight, placed)
            if any(choice.seconds_apart >= self._apart.time for choice in choices):
                break
        return min(choices, key=lambda choice: _cost([choice]))

    def in_turn(self, aircraft: Sequence[Sequence[_Flight]]) -> list[_Choice]:
        """Return a choice for each aircraft, of which the first waits for none of the others."""
        placed = list(self._traffic)
        choices = []
        for flights in aircraft:
            choices.append(self._best_choice(flights, placed))
            placed += choices[-1].passages
        return choices


class _Cost(NamedTuple):
    """What some choices give up, the gravest first."""

    minus_seconds_apart: float
    reserve_spent: float
    ranks: int
    waits: float


def _cost(choices: Sequence[_Choice]) -> _Cost:
    return _Cost(
        -min(choice.seconds_apart for choice in choices),
        sum(choice.reserve_spent for choice in choices),
        sum(choice.flight.rank for choice in choices),
        sum(choice.wait for choice in choices),
    )


def _orders(parts: Sequence[Plan]) -> Iterator[tuple[int, ...]]:
    """Yield orders in which to place some flights: as they would land, then with the emptiest first, then others."""
    indices = range(len(parts))
    by_touchdown = tuple(sorted(indices, key=lambda index: flight_in(parts[index].route).touchdown_time))
    by_endurance = tuple(sorted(indices, key=lambda index: spare_endurance(parts[index])))
    yield from dict.fromkeys(chain([by_touchdown, by_endurance], islice(permutations(by_touchdown), _MOST_ORDERS)))


def held_apart(aircraft: Sequence[Alternatives], traffic: Sequence[Traffic], apart: Spacing, budget: Budget) -> Held:
    """Return a flight for each aircraft. They keep apart from each other and from `traffic`, or as nearly as can be."""
    flights = [[_Flight(build, rank) for rank, build in enumerate(own)] for own in aircraft]
    firsts = [own[0].part for own in flights]
    if not flights or len(flights) + len(traffic) < 2:
        return Held(firsts, apart.time)
    holding = _Holding(traffic, apart, budget)
    found: list[tuple[_Cost, dict[int, _Choice]]] = []
    for order in _orders(firsts):
        choices = holding.in_turn([flights[index] for index in order])
        cost = _cost(choices)
        found.append((cost, dict(zip(order, choices, strict=True))))
        gives_up_nothing = cost.minus_seconds_apart <= -apart.time and not (cost.reserve_spent or cost.ranks)
        if gives_up_nothing or (len(found) >= _LEAST_ORDERS and budget.seconds_left() <= 0):
            break
    cost, best = min(found, key=lambda each: each[0])
    return Held([best[index].as_flown() for index in range(len(flights))], -cost.minus_seconds_apart)
