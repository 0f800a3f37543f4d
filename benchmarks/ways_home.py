"""Replans of whole flights on short batteries: whether each aircraft gets a way home, in time and with charge left."""

import math
import random
import tempfile
import time
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import combinations
import numpy as np
import scans
import whole_flights
from harness import Bench

from uav_surveillance_planner import InfeasibleError, Mission, Plan, Target, continue_tour, pose_at
from uav_surveillance_planner.geometry.measures.endurance import profile_of
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.replan.flights.progress import is_running_short
from uav_surveillance_planner.planning.solve import Request, solve
from uav_surveillance_planner.review.live.course import flight_state_at

_REPLANS = 1000
_REPLANS_A_PLAN = 10
_TIME_LIMIT = 0.5
_SLOWEST = 0.75
_FIRST_PLAN_SECONDS = 0.2
_SCAN_SHARE = 0.15
_SHORT_SHARE = 0.6
_REPLANNED_AGAIN_SHARE = 0.35
_DRAIN = 1.25
_READING_SECONDS = 5.0


def _random_fleet(draw: random.Random, ground: Path) -> Mission:
    """Return whole flights of two or three aircraft, with a random combination of every other feature."""
    drawer = scans.random_mix if draw.random() < _SCAN_SHARE else whole_flights.random_flight
    while True:
        mission = drawer(draw, ground)
        if mission.fleet and mission.is_whole_flight:
            break
    # Targets that are farther out give every aircraft work, and a way home of some length.
    spread = 1 if mission.boundary else draw.choice([1, 2, 3])
    targets = [each if each.extent else replace(each, x=spread * each.x, y=spread * each.y) for each in mission.targets]
    return replace(mission, targets=targets)


def _first_plan(mission: Mission) -> Plan | None:
    """Return a plan, or None for a refusal, with no search for its fix."""
    try:
        return solve(mission, Request(Options(time_limit=_FIRST_PLAN_SECONDS)))
    except InfeasibleError:
        return None


def _fleet_plan(draw: random.Random, ground: Path) -> Plan:
    while True:
        plan = _first_plan(_random_fleet(draw, ground))
        if plan and len({route.aircraft for route in plan.routes}) > 1:
            return plan


def _in_the_air(plan: Plan, seconds: float) -> list[Plan]:
    """Return the flights that are under way. A replan's route may begin only once its aircraft has climbed."""
    return [
        part
        for part in plan.parts
        if (part.route.flight.takeoff is None or part.route.flight.launch_time <= seconds)
        and seconds < part.route.flight.touchdown_time
    ]


def _is_landing(part: Plan, seconds: float) -> bool:
    """Tell whether a flight is on its glide slope, or a VTOL has begun to slow down."""
    track = Track(part)
    return seconds - part.route.flight.launch_time >= track.seconds_at(track.cruise_end) - 0.01


def _takes_over(new: Plan | None, old: Plan, seconds: float) -> bool:
    """Tell whether a replan has a route that begins where and when an old flight has its aircraft."""
    for part in new.parts if new else ():
        if part.route.aircraft == old.route.aircraft and part.route.flight.takeoff is None:
            there = pose_at(old, max(seconds + part.route.flight.launch_time - old.route.flight.launch_time, 0.0))
            start = pose_at(part, 0.0)
            return math.hypot(start.x - there.x, start.y - there.y) < 0.1
    return False


@dataclass(frozen=True)
class _Replan:
    """One timed replan. `unrouted` and `landing` count aircraft in the air, and `plan` is None if it was refused."""

    title: str
    plan: Plan | None
    wall: float
    cpu: float
    in_the_air: int
    landing: int
    unrouted: int


def _timed_replan(title: str, plan: Plan, seconds: float, left: dict[str | None, float]) -> _Replan:
    wall = time.perf_counter()
    cpu = time.process_time()
    try:
        new = continue_tour(plan, seconds, endurance_left=left.get(None, left), time_limit=_TIME_LIMIT)
    except InfeasibleError:
        new = None
    wall = time.perf_counter() - wall
    cpu = time.process_time() - cpu
    flying = _in_the_air(plan, seconds)
    cruising = [part for part in flying if not _is_landing(part, seconds)]
    unrouted = sum(not _takes_over(new, part, seconds) for part in cruising)
    return _Replan(f"{title} at {seconds:.1f} s", new, wall, cpu, len(flying), len(flying) - len(cruising), unrouted)


def _short_batteries(draw: random.Random, flying: Sequence[Plan], seconds: float) -> dict[str | None, float]:
    """Return from a tenth to all of what the plan leaves, for one or more of the aircraft in the air."""
    left = {}
    for part in [each for each in flying if draw.random() < _SHORT_SHARE] or [draw.choice(flying)]:
        used = profile_of(part).used_by(seconds - part.route.flight.launch_time)
        left[part.route.aircraft] = draw.uniform(0.1, 1) * max(part.mission.vehicle.endurance - used, 0.0)
    return left


def _replans_of(first: Plan, draw: random.Random, title: str) -> Iterator[_Replan]:
    """Yield replans at random moments of a plan. Some are of the replan before, in place of the plan."""
    plan = first
    while True:
        seconds = draw.uniform(0, plan.last_touchdown)
        if flying := _in_the_air(plan, seconds):
            replan = _timed_replan(title, plan, seconds, _short_batteries(draw, flying, seconds))
            yield replan
            plan = replan.plan if replan.plan and draw.random() < _REPLANNED_AGAIN_SHARE else first


def _with_a_target_at_each_start(plan: Plan) -> Plan:
    """Return a plan in which each flight that only goes home has a fly-over, as an outside checker needs."""
    mission = plan.mission
    routes = []
    for part in plan.parts:
        route = part.route
        if mission.is_base(route.order[0]):
            (visit,) = route.visits
            name = f"under {route.aircraft}"
            under = Target(name, visit.pose.x, visit.pose.y, tilt=(math.radians(1), math.pi / 2), max_range=1e4)
            fleet = [
                replace(each, vehicle=replace(each.vehicle, camera=None)) if each.name == route.aircraft else each
                for each in mission.fleet
            ]
            # Each member of a fleet has a whole vehicle of its own.
            vehicle = replace(mission.vehicle, camera=None)
            mission = replace(mission, targets=[*mission.targets, under], vehicle=vehicle, fleet=fleet)
            route = replace(route, visits=[replace(visit, target=name)])
        routes.append(route)
    return replace(plan, mission=mission, routes=routes)


def _fault_in(checker: Path | None, plan: Plan) -> str:
    warnings.simplefilter("ignore")
    try:
        with tempfile.TemporaryDirectory() as folder:
            combinations.check(plan, None, Path(folder))
            if checker:
                combinations.check_outside(_with_a_target_at_each_start(plan), checker, Path(folder))
    except Exception as error:
        return str(error).strip()
    return ""


def _kind(plan: Plan | None) -> str:
    if plan is None:
        return "refused"
    codes = {warning.code for warning in plan.warnings}
    kinds = {
        "aircraft_may_meet": "could not be kept apart",
        "separation_reduced": "less than separation.time apart",
        "replan_not_searched": "the plain plan, since the time ran out or the search found none",
    }
    return next((kind for code, kind in kinds.items() if code in codes), "in full")


def _report(bench: Bench, replans: Sequence[_Replan]) -> None:
    """Judge some replans. That waits until all are made, so that it takes no time from them."""
    for kind, count in Counter(_kind(each.plan) for each in replans).most_common():
        print(f"  {count:5d}  {kind}")
    for clock in ("wall", "cpu"):
        median, high, most = np.percentile([getattr(each, clock) for each in replans], [50, 99, 100])
        print(f"  {clock} time: median {median:.2f} s, 99% within {high:.2f} s, slowest {most:.2f} s")
    unrouted = [each.title for each in replans if each.unrouted]
    flying = sum(each.in_the_air for each in replans)
    measured = f"{sum(each.unrouted for each in replans)} of {flying} have none"
    measured += f", and {sum(each.landing for each in replans)} keep the landing that they have begun"
    bench.target("every aircraft in the air has a route", not unrouted, "; ".join([measured, *unrouted]))
    slow = [f"{each.title}: {each.wall:.2f} s" for each in replans if each.wall > _SLOWEST]
    bench.target(f"none takes over {_SLOWEST} s", not slow, "; ".join([f"{len(slow)} of {len(replans)}", *slow[:10]]))
    made = [each for each in replans if each.plan]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        found = pool.map(partial(_fault_in, bench.checker), [each.plan for each in made], chunksize=5)
        faults = [f"{each.title}: {fault}" for each, fault in zip(made, found, strict=True) if fault]
    bench.target("every replan is valid", not faults, "; ".join([f"{len(faults)} of {len(made)} are not", *faults]))


def short_batteries(bench: Bench) -> None:
    warnings.simplefilter("ignore")
    ground = next(bench.terrain.glob("*utm*")).absolute()
    replans: list[_Replan] = []
    over_terrain = 0
    for seed in range(math.ceil(bench.sample * _REPLANS / _REPLANS_A_PLAN)):
        draw = random.Random(seed)
        plan = _fleet_plan(draw, ground)
        over_terrain += _REPLANS_A_PLAN * bool(plan.mission.terrain)
        stream = _replans_of(plan, draw, f"seed {seed}")
        replans += [next(stream) for _ in range(_REPLANS_A_PLAN)]
    print(f"  {len(replans)} replans, of which {over_terrain} over terrain")
    _report(bench, replans)


def _tight_plan(draw: random.Random, ground: Path) -> Plan:
    """Return a plan of one flight an aircraft, of which the longest leaves little more than its reserve."""
    drawer = draw.choice([_random_fleet, whole_flights.random_flight])
    while True:
        mission = replace(drawer(draw, ground), max_sorties=1, laps=draw.choice([1, 2, 4]))
        if roomy := _first_plan(whole_flights.with_vehicles(mission, endurance=None)):
            endurance = max(route.flight.endurance_used for route in roomy.routes) / draw.uniform(0.72, 0.8)
            return replace(roomy, mission=whole_flights.with_vehicles(roomy.mission, endurance=endurance))


class _Batteries:
    """What each aircraft really uses, against the seconds from the first launch, as one plan follows another."""

    def __init__(self, plan: Plan) -> None:
        self.full = plan.mission.vehicle.endurance
        self._times: dict[str | None, np.ndarray] = {}
        self._used: dict[str | None, np.ndarray] = {}
        self.follow(plan, 0.0)

    def follow(self, plan: Plan, now: float) -> None:
        for name in [name for name, times in self._times.items() if times[0] > now]:
            del self._times[name], self._used[name]
        for part in plan.parts:
            name = part.route.aircraft
            begins = now + part.route.flight.launch_time
            times = self._times.get(name, np.zeros(0))
            used = self._used.get(name, np.zeros(0))
            so_far = float(np.interp(begins, times, used)) if len(times) else 0.0
            profile = profile_of(part)
            self._times[name] = np.append(times[times < begins], begins + profile.time)
            self._used[name] = np.append(used[times < begins], so_far + _DRAIN * profile.used)

    def reading(self, name: str | None, now: float) -> float:
        """Return the seconds that are left, as an autopilot reports them: in whole per cent."""
        left = self.full - float(np.interp(now, self._times[name], self._used[name]))
        return max(round(100 * left / self.full), 0) * self.full / 100

    def least_share_of_reserve(self) -> float:
        return (self.full - max(used[-1] for used in self._used.values())) / (self.full / 5)


def _flown_on_draining_batteries(plan: Plan, title: str) -> tuple[float, list[_Replan]]:
    """Fly a plan, replanning as the planner node does. Return the least share of a reserve left, and the replans."""
    batteries = _Batteries(plan)
    replans = []
    began = 0.0
    seconds = _READING_SECONDS
    while seconds < plan.last_touchdown:
        flying = _in_the_air(plan, seconds)
        left = {part.route.aircraft: batteries.reading(part.route.aircraft, began + seconds) for part in flying}
        states = (flight_state_at(part, seconds - part.route.flight.launch_time) for part in flying)
        if any(is_running_short(state, left[state.plan.route.aircraft]) for state in states):
            replans.append(_timed_replan(title, plan, seconds, left))
            if new := replans[-1].plan:
                plan = new
                began += seconds
                seconds = 0.0
                batteries.follow(plan, began)
        seconds += _READING_SECONDS
    return batteries.least_share_of_reserve(), replans


def draining(bench: Bench) -> None:
    warnings.simplefilter("ignore")
    ground = next(bench.terrain.glob("*utm*")).absolute()
    replans: list[_Replan] = []
    shares = []
    short = []
    short_without_replans = 0
    while len(replans) < bench.sample * _REPLANS:
        seed = len(shares)
        plan = _tight_plan(random.Random(seed), ground)
        share, own = _flown_on_draining_batteries(plan, f"seed {seed}")
        replans += own
        shares.append(share)
        short_without_replans += _Batteries(plan).least_share_of_reserve() < 0.5
        if share < 0.5:
            short.append(f"seed {seed}: {share:.0%} of {plan.mission.vehicle.endurance / 5:.0f} s")
    print(f"  {len(replans)} replans of {len(shares)} plans; without them {short_without_replans} fall short")
    measured = f"{len(shares) - len(short)} of {len(shares)} plans, the least with {min(shares):.0%}"
    bench.target("each lands with half its reserve or more", not short, "; ".join([measured, *short]))
    _report(bench, replans)
