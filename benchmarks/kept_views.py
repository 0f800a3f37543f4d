"""Random missions with every feature, each planned again in other conditions with the views of its first plan."""

import math
import random
import tempfile
import traceback
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import camera_limits
import combinations
import numpy as np
import scans
import whole_flights
from harness import Bench, percent_over

from uav_surveillance_planner import (
    CircleZone,
    InfeasibleError,
    InputError,
    Mission,
    Plan,
    Wind,
    continue_tour,
    keep_views,
)
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve

_COUNT = 400
_SECONDS = 0.3
_DRAWERS = (combinations.random_mission, camera_limits.random_mission, whole_flights.random_flight, scans.random_mix)


def _views(plan: Plan) -> dict[str, tuple[complex, float, float]]:
    """Return the centre, the radius and the height of each visit to a point."""
    views = {}
    for part in plan.parts:
        for visit in part.route.visits:
            if not (visit.scan or plan.mission.is_base(visit.target)):
                centre = visit.dwell.centre(visit.pose) if visit.dwell else (visit.pose.x, visit.pose.y)
                radius = visit.dwell.radius if visit.dwell else 0.0
                views[visit.target] = complex(*centre), radius, visit.pose.z or part.mission.vehicle.altitude
    return views


def _distances(first: Plan, second: Plan) -> dict[str, float]:
    """Return the metres between the two plans' views of each point that both image."""
    before = _views(first)
    distances = {}
    for name, (centre, radius, z) in _views(second).items():
        if name in before:
            sideways = abs(centre - before[name][0]) + abs(radius - before[name][1])
            distances[name] = math.hypot(sideways, z - before[name][2])
    return distances


def _turned_wind(plan: Plan, draw: random.Random) -> Mission:
    return replace(plan.mission, wind=Wind(plan.mission.wind.speed * draw.uniform(0.5, 1), draw.uniform(0, math.tau)))


def _stronger_wind(plan: Plan, draw: random.Random) -> Mission:
    return replace(plan.mission, wind=Wind(plan.mission.wind.speed + 2, draw.uniform(0, math.tau)))


def _zone_on_a_view(plan: Plan, draw: random.Random) -> Mission:
    centre, radius, _ = draw.choice(list(_views(plan).values()))
    zone = CircleZone("crane", centre.real + radius, centre.imag, 10)
    return replace(plan.mission, keep_out=[*plan.mission.keep_out, zone])


_CHANGES: dict[str, Callable[[Plan, random.Random], Mission]] = {
    "a wind that has turned, and is no stronger": _turned_wind,
    "2 m/s more wind, from anywhere": _stronger_wind,
    "a new zone on one view": _zone_on_a_view,
}


@dataclass
class _Results:
    """What came of one kind of change."""

    fly_overs: list[float] = field(default_factory=list)
    dwells: list[float] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    outcomes: Counter[str] = field(default_factory=Counter)


def _planned(mission: Mission, warm_start: Plan | None = None) -> Plan:
    return solve(mission, Request(Options(time_limit=_SECONDS), warm_start))


def _seconds(plan: Plan) -> float:
    return sum(route.tour_time for route in plan.routes)


def _check(bench: Bench, first: Plan, plan: Plan, mission: Mission) -> None:
    """Raise if a plan is not valid for the mission without viewpoints, or if a view has moved with no warning."""
    with tempfile.TemporaryDirectory() as folder:
        combinations.check(plan, None, Path(folder))
        combinations.check(
            replace(plan, mission=replace(plan.mission, targets=mission.targets)), bench.checker, Path(folder)
        )
    for name, metres in _distances(first, plan).items():
        if metres > 1.01 and not any(f"'{name}' by {metres:.1f} m" in warning for warning in plan.warnings):
            raise AssertionError(f"the view of '{name}' has moved by {metres:.1f} m with no warning")


def _try_change(bench: Bench, first: Plan, mission: Mission, results: _Results, seed: int) -> None:
    try:
        free = _planned(mission, first)
    except InfeasibleError:
        return
    try:
        kept = _planned(keep_views(mission, first), first)
    except InfeasibleError as error:
        results.outcomes["refused only with the views"] += 1
        print(f"  seed {seed}: {error}")
        return
    _check(bench, first, kept, mission)
    results.outcomes["planned"] += 1
    radii = {name: radius for name, (_, radius, _) in _views(kept).items()}
    for name, metres in _distances(first, kept).items():
        (results.dwells if radii[name] else results.fly_overs).append(metres)
    if kept.priority == free.priority and _seconds(free):
        results.costs.append(percent_over(_seconds(kept), _seconds(free)))
    try:
        replan = continue_tour(kept, kept.routes[0].initial_time + kept.routes[0].tour_time / 3, time_limit=_SECONDS)
    except InfeasibleError as error:
        results.outcomes["then refused a replan"] += 1
        print(f"  seed {seed}, replanned: {error}")
        return
    with tempfile.TemporaryDirectory() as folder:
        combinations.check(replan, None, Path(folder))


def _spread(metres: list[float]) -> str:
    if not metres:
        return "none"
    kept = sum(each <= 1 for each in metres)
    return f"{kept} of {len(metres)} within 1 m, median {np.median(metres):.1f} m, greatest {max(metres):.1f} m"


def try_seeds(bench: Bench, seeds: range) -> None:
    warnings.simplefilter("ignore")
    ground = next(bench.terrain.glob("*utm*")).absolute()
    results: dict[tuple[str, str], _Results] = defaultdict(_Results)
    faults = 0
    for seed in seeds:
        draw = random.Random(seed)
        try:
            first = _planned(_DRAWERS[seed % len(_DRAWERS)](draw, ground))
        except (InfeasibleError, InputError):
            continue
        for change, changed in _CHANGES.items() if _views(first) else ():
            own = results["terrain" if first.mission.terrain else "flat ground", change]
            try:
                _try_change(bench, first, changed(first, draw), own, seed)
            except Exception:
                faults += 1
                print(f"  seed {seed}, {change}: {traceback.format_exc(limit=-3)}", flush=True)
    for (ground_kind, change), own in sorted(results.items()):
        print(f"  {ground_kind}, {change}: {dict(own.outcomes)}")
        print(f"    fly-overs: {_spread(own.fly_overs)}\n    dwells: {_spread(own.dwells)}")
        if own.costs:
            print(f"    tours longer than with free views: median {np.median(own.costs):.1f}%")
    bench.target("no invalid plan, crash or view that moves with no warning", not faults, f"{faults} faults")


def kept_views(bench: Bench) -> None:
    try_seeds(bench, range(bench.sampled(_COUNT)))
