"""Gives whole flights their launch times, so that they keep apart and the last lands as soon as it can.

For one order of the aircraft it is a serial schedule generation scheme (Kolisch, 1996): each flight in turn gets the
earliest time that those before it leave.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import permutations
from typing import NamedTuple

from ....compute.arrays import Floats
from ....compute.budget import Budget
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan, Route, flight_in
from ...assemble.flights.ends import with_return_height
from ...assemble.flights.laps import with_ever_fewer_laps
from .conflicts import Stretches, barred_delays, earliest_outside
from .holding import Alternatives, held_apart
from .traffic import Traffic, traffic_beside

# In a fleet of up to this many, every order is tried.
_FEW = 5


def launched_at(part: Plan, seconds: float) -> Plan:
    flight = replace(flight_in(part.route), launch_time=seconds)
    return replace(part, routes=[replace(part.route, flight=flight)])


def _orders(sorties: list[list[int]], seconds: list[float]) -> list[list[int]]:
    """Return orders of some routes. `sorties` lists each aircraft's, and all first sorties come before any second."""
    shortest_first = sorted(sorties, key=lambda own: sum(seconds[index] for index in own))
    fleets = list(permutations(shortest_first)) if len(sorties) <= _FEW else [shortest_first, shortest_first[::-1]]
    rounds = range(max(map(len, sorties), default=0))
    return [[own[number] for number in rounds for own in fleet if number < len(own)] for fleet in fleets]


def _launch_times(
    parts: Sequence[Plan],
    traffic: Sequence[Traffic],
    mission: Mission,
    earliest: Mapping[str | None, float],
    budget: Budget,
) -> dict[int, float]:
    """Return a time for each of some flights that are yet to be launched. `earliest` holds some aircraft back."""
    apart = mission.separation or Separation(0, 0)
    seconds = [flight_in(part.route).flight_time for part in parts]
    sorties: dict[str | None, list[int]] = {}
    for index, part in enumerate(parts):
        sorties.setdefault(part.route.aircraft, []).append(index)

    @cache
    def stretches(index: int) -> Stretches:
        return Stretches.of(parts[index])

    @cache
    def barred(first: int, second: int) -> Floats:
        budget.check_cancel()
        if first > second:
            return -barred(second, first)[:, ::-1]
        return barred_delays(stretches(first), stretches(second), apart)

    by_traffic = [
        [barred_delays(each.stretches, stretches(k), apart) + each.begins for each in traffic]
        for k in range(len(parts))
    ]

    def schedule(order: list[int]) -> dict[int, float]:
        times: dict[int, float] = {}
        ready = dict(earliest)
        for index in order:
            aircraft = parts[index].route.aircraft
            others = [barred(k, index) + at for k, at in times.items() if parts[k].route.aircraft != aircraft]
            times[index] = earliest_outside(by_traffic[index] + others, ready.get(aircraft, 0.0))
            ready[aircraft] = times[index] + seconds[index] + mission.turnaround
        return times

    def last_touchdown(times: dict[int, float]) -> float:
        return max((at + seconds[index] for index, at in times.items()), default=-math.inf)

    return min(map(schedule, _orders(list(sorties.values()), seconds)), key=last_touchdown)


class Timetable(NamedTuple):
    """Routes with their times, and the `separation.time` that those in the air keep. If negative, they may meet."""

    routes: list[Route]
    seconds_apart: float


def timetabled(
    mission: Mission, parts: Sequence[Plan], flown: FlownSoFar, budget: Budget, *, may_recall: bool = False
) -> Timetable:
    """Keep some flights apart from each other and from the traffic, and give them their heights of return.

    Those on the ground are launched later. Those in the air wait on circles or fly fewer laps, and with `may_recall`
    they may also go straight home.
    """
    apart = mission.separation or Separation(0, 0)
    traffic = traffic_beside(mission, flown)
    flying = [index for index, part in enumerate(parts) if flight_in(part.route).takeoff is None]
    waiting = [index for index in range(len(parts)) if index not in flying]

    def alternatives(part: Plan) -> Alternatives:
        name = part.route.aircraft
        builders = with_ever_fewer_laps(launched_at(part, flown.delays.get(name, 0.0)))
        has_work = part.route.initial or not mission.is_base(part.route.order[0])
        if may_recall and has_work:
            builders.append(flown.ways_home[name])
        return builders

    held = held_apart([alternatives(parts[index]) for index in flying], traffic, apart, budget)
    timed = dict(zip(flying, held.parts, strict=True))
    if waiting:
        traffic += map(Traffic.of, held.parts)
        times = _launch_times([parts[index] for index in waiting], traffic, mission, flown.earliest_launches, budget)
        timed |= {index: launched_at(parts[index], times[number]) for number, index in enumerate(waiting)}
    finished = (
        part if flight_in(part.route).return_z else with_return_height(part) for _, part in sorted(timed.items())
    )
    return Timetable([part.route for part in finished], held.seconds_apart)
