"""Returns and go-arounds of random whole flights: how much the export names, and whether the rest is safe."""

import random
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from harness import Bench
from whole_flights import random_flight

from uav_surveillance_planner import (
    InfeasibleError,
    Mission,
    Plan,
    automatic_margin,
    export_mission,
    simulate_flight,
)
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve

_COUNT = 60
_RETURNS_EACH = 3
# The model runs a little ahead of the plan or behind it, so this close to a named stretch it may be within it.
_TIMING_SHARE = 0.03


@dataclass(frozen=True)
class _Tried:
    """One flight on one autopilot."""

    autopilot: str
    is_over_terrain: bool
    named_share: float
    lands: bool
    is_blind: bool
    export_seconds: float
    flown: int
    faults: list[str]


def _with_margins(mission: Mission) -> Mission:
    margin = max(automatic_margin(vehicle, mission.wind) for vehicle in (mission.vehicle, *mission.vehicles))
    return replace(mission, tracking_margin=margin, clearance=margin)


def _tried(plan: Plan, autopilot: str, draw: random.Random) -> _Tried:
    started = time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        report = export_mission(plan, Path(folder, "flight.plan"), autopilot)
    export_seconds = time.process_time() - started
    codes = {warning.code for warning in report.warnings}
    flight_time = plan.route.flight.flight_time
    seconds = np.arange(flight_time)
    is_named = np.zeros(len(seconds), bool)
    is_doubtful = np.zeros(len(seconds), bool)
    for first, last in report.unsafe_returns:
        is_named |= (first <= seconds) & (seconds <= last)
        is_doubtful |= (first * (1 - _TIMING_SHARE) - 2 <= seconds) & (seconds <= last * (1 + _TIMING_SHARE) + 2)
    unnamed = seconds[~is_doubtful & (seconds < 0.9 * flight_time)].tolist()
    mishaps = [{"return_at": at} for at in draw.sample(unnamed, min(_RETURNS_EACH, len(unnamed)))]
    is_blind = "no_safe_go_around" in codes
    can_abort = autopilot == "ardupilot" or plan.mission.vehicle.hover is None
    if can_abort and not is_blind and "go_around_battery_short" not in codes:
        mishaps.append({"go_around_at": draw.choice([3, 8, 20])})
    # Whatever the undisturbed flight does, such as passing a mast, is no fault of its return.
    undisturbed = set(simulate_flight(plan, autopilot).safety.faults)
    faults = []
    for mishap in mishaps:
        review = simulate_flight(plan, autopilot, **mishap)
        found = [fault for fault in review.safety.faults if fault not in undisturbed]
        if review.endurance_left is not None and review.endurance_left < 0:
            found.append("the battery ran out")
        if found:
            faults.append(f"{autopilot} {mishap}: {found[0]}")
    lands = "return_waits" not in codes
    over_terrain = plan.mission.terrain is not None
    return _Tried(autopilot, over_terrain, is_named.mean(), lands, is_blind, export_seconds, len(mishaps), faults)


def _outcome(ground: Path, seed: int) -> list[_Tried]:
    warnings.simplefilter("ignore")
    draw = random.Random(seed)
    try:
        plan = solve(_with_margins(random_flight(draw, ground)), Request(Options(time_limit=0.5, seed=seed))).only(1)
        return [_tried(plan, autopilot, draw) for autopilot in ("ardupilot", "px4")]
    except InfeasibleError:
        return []


def returns(bench: Bench) -> None:
    ground = next(bench.terrain.glob("*utm*")).absolute()
    tried = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for seed, found in enumerate(pool.map(partial(_outcome, ground), range(bench.sampled(_COUNT)))):
            tried += found
            for fault in (fault for each in found for fault in each.faults):
                print(f"  seed {seed}: {fault}", flush=True)
    for autopilot in ("ardupilot", "px4"):
        for is_over_terrain, title in ((False, "flat ground"), (True, "terrain")):
            own = [each for each in tried if (each.autopilot, each.is_over_terrain) == (autopilot, is_over_terrain)]
            if own:
                print(
                    f"  {autopilot} over {title}, {len(own)} flights: "
                    f"{np.mean([each.named_share for each in own]):.1%} of the time is named, "
                    f"{sum(each.lands for each in own)} have returns that land, "
                    f"{sum(each.is_blind for each in own)} have no safe go-around; "
                    f"an export takes {np.median([each.export_seconds for each in own]):.1f} s"
                )
    faults = sum(len(each.faults) for each in tried)
    flown = sum(each.flown for each in tried)
    bench.target("every return and go-around that is not named is safe", not faults, f"{faults} faults in {flown}")
