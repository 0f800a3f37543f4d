"""Gives whole flights their launch times and their waits, so that they keep the clock and keep apart."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ....compute.budget import Budget
from ....faults import Fault
from ....faults.parts import subjects_of
from ....values.flight_parts import TIMING_DOUBT
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, Route, flight_in
from ....values.validation import listing
from ...assemble.flights.ends import with_return_height
from ...assemble.flights.flight_clock import FlightClock
from ...assemble.flights.laps import spare_endurance, with_ever_fewer_laps
from ...assemble.flights.on_time import TimedFlight, on_time
from ...problem.kinds import is_timetabled
from .conflicts import Spacing, barred_delays, earliest_outside
from .holding import Alternatives, held_apart
from .launching import Launch, launches_for
from .traffic import Traffic, traffic_beside

# Two ways of cutting a flight into stretches differ by less than this.
_ROUNDING_SECONDS = 5.0


def launched_at(part: Plan, seconds: float) -> Plan:
    flight = replace(flight_in(part.route), launch_time=seconds)
    return replace(part, routes=[replace(part.route, flight=flight)])


class Timetable(NamedTuple):
    """Flights with their launch times and their waits. Each list is in the order in which the flights were given.

    Attributes:
        parts: each flight as a plan of its own. Its waits may have put it over its limits.
        seconds_apart: the `separation.time` that those in the air keep. If it is negative, they may meet.
        late: the most seconds by which each misses a window or `land_by`, which is 0 if it keeps the clock. They are
            infinite if it has no room for a circle that it needs.
        held_until: for each that other aircraft made late, the earliest launch that they allowed. Otherwise None.
    """

    parts: list[Plan]
    seconds_apart: float
    late: list[float]
    held_until: list[float | None]

    @property
    def routes(self) -> list[Route]:
        """The routes for a plan, which has each aircraft's sorties in the order flown."""
        routes = [part.route for part in self.parts]
        by_launch = sorted(routes, key=lambda route: flight_in(route).launch_time)
        sorties = {each.aircraft: [own for own in by_launch if own.aircraft == each.aircraft] for each in routes}
        return [sorties[route.aircraft].pop(0) for route in routes]


def _held_in_the_air(
    parts: Sequence[Plan],
    traffic: Sequence[Traffic],
    apart: Spacing,
    flown: FlownSoFar,
    budget: Budget,
    may_recall: bool,
) -> tuple[list[Launch], float]:
    """Return the flights of aircraft that are already flying, and the `separation.time` that they keep."""
    alone = [on_time(FlightClock(part), flown.delays.get(part.route.aircraft, 0.0)) for part in parts]

    def alternatives(flight: TimedFlight) -> Alternatives:
        part = launched_at(flight.clock.part, flight.launch)
        builders = with_ever_fewer_laps(part)
        has_work = part.route.initial or not part.mission.is_base(part.route.order[0])
        if may_recall and has_work:
            builders.append(flown.ways_home[part.route.aircraft])
        return builders

    held = held_apart(list(map(alternatives, alone)), traffic, apart, budget)
    launches = []
    for before, part in zip(alone, held.parts, strict=True):
        clock = FlightClock(part)
        launch = flight_in(part.route).launch_time
        late = clock.late(launch)
        launches.append(Launch(TimedFlight(clock, launch, math.inf if late and before.late == math.inf else late)))
    return launches, held.seconds_apart


def _timetable(
    mission: Mission, parts: Sequence[Plan], apart: Spacing, flown: FlownSoFar, budget: Budget, may_recall: bool
) -> Timetable:
    traffic = traffic_beside(mission, flown)
    flying = [index for index, part in enumerate(parts) if flight_in(part.route).takeoff is None]
    on_ground = [index for index in range(len(parts)) if index not in flying]
    held, seconds_apart = _held_in_the_air([parts[k] for k in flying], traffic, apart, flown, budget, may_recall)
    by_index = dict(zip(flying, held, strict=True))
    if on_ground:
        traffic += (Traffic.of(launch.part) for launch in held)
        launched = launches_for(mission, apart, [parts[k] for k in on_ground], traffic, flown.earliest_launches, budget)
        by_index |= zip(on_ground, launched, strict=True)
    launches = [by_index[index] for index in range(len(parts))]
    return Timetable(
        [launched_at(launch.part, launch.flight.launch) for launch in launches],
        seconds_apart,
        [launch.flight.late for launch in launches],
        [launch.held_until for launch in launches],
    )


def _gives_up_anything(timetable: Timetable, parts: Sequence[Plan], apart: Spacing) -> bool:
    """Tell whether a timetable is late, short of separation or of endurance, or has recalled an aircraft."""
    pairs = zip(parts, timetable.parts, strict=True)
    is_recalled = any(given.route.order != timed.route.order for given, timed in pairs)
    is_short = any(spare_endurance(part) < 0 for part in timetable.parts)
    return is_recalled or is_short or any(timetable.late) or timetable.seconds_apart < apart.time


def timetabled(
    mission: Mission, parts: Sequence[Plan], flown: FlownSoFar, budget: Budget, *, may_recall: bool = False
) -> Timetable:
    """Give some flights the times that keep the clock and keep them apart, and give them their heights of return.

    Those on the ground are launched later, and wait on circles only where that is not enough. Those in the air wait
    on circles or fly fewer laps, and with `may_recall` they may also go straight home. Where `time_margin` is more than
    the separation's own doubt, they keep apart by that too, if they can.
    """
    apart = Spacing.of(mission, max(mission.time_margin, TIMING_DOUBT))
    timetable = _timetable(mission, parts, apart, flown, budget, may_recall)
    if mission.separation and apart.doubt > TIMING_DOUBT and _gives_up_anything(timetable, parts, apart):
        timetable = _timetable(mission, parts, Spacing.of(mission), flown, budget, may_recall)
    finished = [part if flight_in(part.route).return_z else with_return_height(part) for part in timetable.parts]
    return timetable._replace(parts=finished)


def margin_warnings(plan: Plan) -> list[Fault]:
    """Return a warning if a fleet's flights keep their separation, but would not if they used up the `time_margin`."""
    mission = plan.mission
    if not (mission.separation and is_timetabled(mission) and mission.time_margin > TIMING_DOUBT):
        return []
    apart = Spacing.of(mission, mission.time_margin)
    names: dict[str, None] = {}
    for first, second in combinations(map(Traffic.of, plan.parts), 2):
        if first.aircraft != second.aircraft:
            barred = barred_delays(first.stretches, second.stretches, apart) + first.begins
            if earliest_outside([barred], second.begins) > second.begins + _ROUNDING_SECONDS:
                names |= dict.fromkeys((str(first.aircraft), str(second.aircraft)))
    if not names:
        return []
    warning = Fault(
        "apart_without_margin",
        "{names} keep their {key.separation} if each is early or late by up to {doubt:.0%} of its time aloft, "
        "but may not by the whole {key.time_margin}; no timetable was found that allows for that",
        subjects=subjects_of("aircraft", names),
        names=listing(f"'{name}'" for name in names),
        doubt=TIMING_DOUBT,
    )
    return [warning]
