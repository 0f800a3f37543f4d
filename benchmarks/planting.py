"""Random missions with a clock that is drawn round a plan, so that each is known to have one.

The planted plan owes nothing to the timetable. Its flights are planned one by one, for targets that are dealt out at
random, and its waits and its launch times are drawn.
"""

import math
import random
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from pathlib import Path

import combinations
import scans
import whole_flights

from uav_surveillance_planner import InfeasibleError, Mission, Plan, Target, VerificationError, verify_plan
from uav_surveillance_planner.geometry.measures.clock import timed_visits, turns_of_wait
from uav_surveillance_planner.geometry.measures.endurance import with_its_times
from uav_surveillance_planner.planning.assemble.flights.ends import with_return_height
from uav_surveillance_planner.planning.assemble.flights.waits import circle_for, with_circles
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.separation.by_time.timetable import launched_at
from uav_surveillance_planner.planning.solve import Request, solve
from uav_surveillance_planner.values.clock import Window
from uav_surveillance_planner.verification.checks.separation import separation_faults

_SECONDS_A_FLIGHT = 0.05
_MOST_DRAWS = 6
# Windows this far apart force an order on the visits.
_SLOT_SECONDS = 600
_START_TIME = datetime(2027, 6, 1, 13, tzinfo=timezone(timedelta(hours=2)))


def random_flights(draw: random.Random, ground: Path) -> Mission:
    """Return a random combination of every feature but the clock, as whole flights."""
    if draw.random() < 0.2:
        mission = scans.random_mix(draw, ground)
        return mission if mission.is_whole_flight else random_flights(draw, ground)
    mission = whole_flights.random_flight(draw, ground)
    if mission.terrain or draw.random() < 0.6:
        return mission
    more = [combinations.random_target(draw, f"M{number}") for number in range(draw.randint(2, 12))]
    return replace(mission, targets=[*mission.targets, *more])


def with_random_clock(mission: Mission, draw: random.Random) -> Mission:
    """Return a mission with windows that may well conflict."""
    targets = []
    for target in mission.targets:
        opens = draw.uniform(0, 900)
        windows = [(opens, opens + draw.uniform(20, 600))] if draw.random() < 0.7 else []
        targets.append(replace(target, windows=windows))
    land_by = draw.choice([None, draw.uniform(500, 2000)])
    return replace(mission, targets=targets, land_by=land_by, time_margin=draw.choice([0, 0.05]))


def _dealt_out(mission: Mission, draw: random.Random) -> list[tuple[str | None, list[Target]]]:
    """Return the aircraft and the targets of each flight."""
    dealt: dict[tuple[str | None, int], list[Target]] = {}
    for target in mission.targets:
        aircraft = draw.choice([name for name in mission.aircraft_names if target.is_open_to(name)])
        dealt.setdefault((aircraft, draw.randrange(mission.max_sorties)), []).append(replace(target, priority=None))
    return [(aircraft, targets) for (aircraft, _), targets in dealt.items()]


def _without_waits(part: Plan) -> Plan:
    route = part.route
    initial = [segment for segment in route.initial if not turns_of_wait(segment)]
    visits = [replace(each, leg=[own for own in each.leg if not turns_of_wait(own)]) for each in route.visits]
    return replace(
        part, routes=[with_its_times(replace(part, routes=[replace(route, initial=initial, visits=visits)]))]
    )


def _flight(mission: Mission, aircraft: str | None, targets: list[Target], laps: int, draw: random.Random) -> Plan:
    """Return a flight through some targets with no limits. One of a single lap may be in a random order."""
    own = mission.flown_by(aircraft, targets)
    vehicle = replace(own.vehicle, endurance=None)
    own = replace(own, vehicle=vehicle, laps=laps, max_tour_time=None, max_initial_time=None)
    is_shuffled = laps == 1 and draw.random() < 0.6
    if is_shuffled:
        order = draw.sample(list(own.targets), len(targets))
        slots = [[((2 * k + 1) * _SLOT_SECONDS, (2 * k + 2) * _SLOT_SECONDS)] for k in range(len(order))]
        own = replace(own, targets=[replace(each, windows=slot) for each, slot in zip(order, slots, strict=True)])
    part = solve(own, Request(Options(time_limit=_SECONDS_A_FLIGHT)))
    if is_shuffled:
        part = _without_waits(part)
    legs = range(1 if own.launch else 0, len(part.route.visits) + (laps > 1))
    waiting = draw.sample(legs, min(draw.choice([0, 1, 1, 3]), len(legs)))
    circles = [circle_for(part, [leg], draw.uniform(20, 200)) for leg in waiting]
    part = with_return_height(with_circles(part, list(filter(None, circles))))
    return replace(part, routes=[replace(part.route, aircraft=aircraft)])


def _launched(mission: Mission, flights: list[Plan], draw: random.Random) -> list[Plan]:
    """Launch each flight at a random time, or as much later as the verifier needs to find it apart from the others."""
    placed: list[Plan] = []
    ready: dict[str | None, float] = {}
    for flight in flights:
        aircraft = flight.route.aircraft
        launch = 0.0
        if flight.route.flight.takeoff:
            launch = ready.get(aircraft, 0.0) + draw.choice([0, draw.uniform(0, 100), draw.uniform(0, 1500)])
            apart = mission.separation
            while apart and any(separation_faults([other, launched_at(flight, launch)], apart) for other in placed):
                launch += 45
        placed.append(launched_at(flight, launch))
        ready[aircraft] = placed[-1].route.flight.touchdown_time + mission.turnaround
    return placed


def _with_limits_round(mission: Mission, flights: list[Plan], draw: random.Random) -> Mission:
    """Return the mission with the kinds of limit that it had, each a little or well above what the flights take."""

    def above(seconds: list[float]) -> float:
        return max(seconds) * draw.choice([1.03, 1.2, 2.0]) + 1

    routes = [flight.route for flight in flights]
    endurance = above([route.flight.endurance_used for route in routes]) / 0.8
    return replace(
        whole_flights.with_vehicles(mission, endurance=endurance),
        max_tour_time=mission.max_tour_time and above([route.tour_time for route in routes]),
        max_initial_time=mission.max_initial_time and above([route.initial_time for route in routes]),
    )


def _windows_round(spans: list[Window], slack: float, draw: random.Random) -> list[Window]:
    """Return windows that hold a target's visits, one for all or one for each, and perhaps some that hold none."""
    if draw.random() < 0.6:
        spans = [(min(first for first, _ in spans), max(last for _, last in spans))]
    windows = [(first - draw.uniform(2, slack), last + draw.uniform(2, slack)) for first, last in spans]
    for _ in range(draw.choice([0, 0, 0, 1, 3])):
        opens = draw.uniform(0, 2 * spans[-1][1])
        windows.append((opens, opens + draw.uniform(10, 2 * slack)))
    return [(max(math.floor(opens), 0), math.ceil(closes)) for opens, closes in windows]


def _with_clock_round(mission: Mission, flights: list[Plan], draw: random.Random) -> Mission:
    margin = draw.choice([0, 0, 0.02, 0.05, 0.1])
    slack = draw.choice([15, 60, 300])
    spans: dict[str, list[Window]] = {}
    for flight in flights:
        launch = flight.route.flight.launch_time
        for visit in timed_visits(flight):
            span = launch + (1 - margin) * visit.begins, launch + (1 + margin) * visit.ends
            spans.setdefault(visit.target, []).append(span)
    windowed = draw.sample(list(spans), math.ceil(draw.choice([0.3, 0.7, 1.0]) * len(spans)))
    windows = {name: _windows_round(spans[name], slack, draw) for name in windowed}
    last = max(each.route.flight.launch_time + (1 + margin) * each.route.flight.flight_time for each in flights)
    return replace(
        mission,
        targets=[replace(target, windows=windows.get(target.name, ())) for target in mission.targets],
        time_margin=margin,
        land_by=math.ceil(last + draw.uniform(2, slack)) if draw.random() < 0.35 else None,
        start_time=draw.choice([None, None, _START_TIME]),
    )


def planted_plan(draw: random.Random, ground: Path) -> Plan | None:
    """Return a valid plan of a random mission with a clock. None if no mission that was drawn could be flown."""
    for _ in range(_MOST_DRAWS):
        mission = random_flights(draw, ground)
        laps = draw.choice([1, 2]) if mission.laps == "max" else mission.laps
        with suppress(InfeasibleError, VerificationError):
            flights = [_flight(mission, *each, laps, draw) for each in _dealt_out(mission, draw)]
            flights = _launched(mission, flights, draw)
            mission = _with_clock_round(_with_limits_round(mission, flights, draw), flights, draw)
            plan = Plan(mission, [each.route for each in flights], gaps=[gap for each in flights for gap in each.gaps])
            verify_plan(plan)
            return plan
    return None
