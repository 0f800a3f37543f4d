"""Windows: against proven optima, against PyVRP, and in random combinations with every other feature."""

import math
import random
import tempfile
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import TYPE_CHECKING, NamedTuple

import combinations
import numpy as np
import planting
from harness import Bench, percent_over, rows_of

from uav_surveillance_planner import InfeasibleError, Mission, Plan, apply_remedy, load_mission, save_mission, save_plan
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve

if TYPE_CHECKING:
    import pyvrp

_TSPTW_SECONDS = 2
_OPTW_SECONDS = 10
# PyVRP counts in whole numbers.
_TICKS_A_SECOND = 100
_RANDOM_MISSIONS = 1000
_RANDOM_SECONDS = 1.0
_PLANTED_SHARE = 0.85


def _pyvrp_best(mission: Mission, seconds: float, *, launches_at_once: bool) -> "pyvrp.Solution":
    """Solve a mission on straight lines, on one core. It costs its time in the air, and any prize far more."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    points = np.array([complex(place.x, place.y) for place in (mission.start, *mission.targets)])
    ticks = (_TICKS_A_SECOND * np.abs(points[:, None] - points) / mission.vehicle.speed).round().astype(np.int64)
    model = pyvrp.Model()
    places = [model.add_location(x=point.real, y=point.imag) for point in points]
    model.add_depot(places[0])
    for place, target in zip(places[1:], mission.targets, strict=True):
        ((opens, closes),) = target.windows
        model.add_client(
            place,
            service_duration=round(_TICKS_A_SECOND * target.dwell_time),
            tw_early=round(_TICKS_A_SECOND * opens),
            tw_late=round(_TICKS_A_SECOND * (closes - target.dwell_time)),
            prize=round((target.priority or 0) * _prize_of_one(mission)),
            required=target.priority is None,
        )
    if launches_at_once:
        model.add_vehicle_type(1, tw_late=round(_TICKS_A_SECOND * (mission.usable_endurance - _vertical(mission))))
    else:
        model.add_vehicle_type(1, unit_distance_cost=0, unit_duration_cost=1)
    data = model.data().replace(distance_matrices=[ticks], duration_matrices=[ticks])
    return pyvrp.solve(data, MaxRuntime(seconds)).best


def _prize_of_one(mission: Mission) -> float:
    return _TICKS_A_SECOND * (mission.vehicle.endurance or 0) / 10


def _vertical(mission: Mission) -> float:
    """Return the seconds of one vertical take-off or landing."""
    return mission.vehicle.altitude / mission.vehicle.hover.rate


def _pyvrp_flight_time(mission: Mission) -> float:
    best = _pyvrp_best(mission, _TSPTW_SECONDS, launches_at_once=False)
    return best.duration() / _TICKS_A_SECOND + 2 * _vertical(mission) if best.is_feasible() else math.nan


def _pyvrp_score(mission: Mission) -> float:
    best = _pyvrp_best(mission, _OPTW_SECONDS, launches_at_once=True)
    return round(best.prizes() / _prize_of_one(mission)) if best.is_feasible() else 0.0


def _flight_time(bench: Bench, path: Path) -> float:
    try:
        return bench.plan(path, time_limit=_TSPTW_SECONDS)[0].route.flight.flight_time
    except InfeasibleError:
        return math.inf


def tsptw(bench: Bench) -> None:
    """The listed optima are not the least flight times where the launch may be put off, so PyVRP is a second judge."""
    if not bench.has_pyvrp():
        return
    over_listed = []
    over_pyvrp = []
    for row in rows_of(bench.tsptw / "optima.csv"):
        path = bench.tsptw / f"{row['mission']}.yaml"
        seconds = _flight_time(bench, path)
        over_listed.append(percent_over(seconds, float(row["optimum_s"])))
        over_pyvrp.append(percent_over(seconds, _pyvrp_flight_time(load_mission(path))))
        print(f"  {row['mission']:<9} {over_listed[-1]:+.2f}%, and {over_pyvrp[-1]:+.2f}% beside PyVRP", flush=True)
    for name, gaps in (("the listed optima", over_listed), ("PyVRP", over_pyvrp)):
        bench.target(f"mean within 0.15% of {name}", mean(gaps) <= 0.15, f"{mean(gaps):+.2f}%")
        bench.target(f"none over {name} by 0.5%", max(gaps) <= 0.5, f"{max(gaps):+.2f}%")


def optw(bench: Bench) -> None:
    if not bench.has_pyvrp():
        return
    ours = []
    theirs = []
    for row in rows_of(bench.optw / "scores.csv"):
        path = bench.optw / f"{row['mission']}.yaml"
        score = float(row["score"])
        ours.append(percent_over(bench.plan(path, time_limit=_OPTW_SECONDS)[0].priority, score))
        theirs.append(percent_over(_pyvrp_score(load_mission(path)), score))
        print(f"  {row['mission']:<6} {ours[-1]:+.2f}%, PyVRP {theirs[-1]:+.2f}%", flush=True)
    bench.target(
        "mean within 0.5% of the scores", mean(ours) >= -0.5, f"{mean(ours):+.2f}%, PyVRP {mean(theirs):+.2f}%"
    )
    bench.target("none under by 2%", min(ours) >= -2, f"{min(ours):+.2f}%, PyVRP {min(theirs):+.2f}%")


class _Outcome(NamedTuple):
    """How a random mission fared. `fault` is the account of an invalid plan or a crash."""

    is_planted: bool
    result: str
    fault: str = ""


def _planned(mission: Mission, seed: int) -> Plan:
    return solve(mission, Request(Options(time_limit=_RANDOM_SECONDS, seed=seed)))


def _after_refusal(mission: Mission, error: InfeasibleError, seed: int) -> str:
    """Say what a mission was refused for. If that is its clock, say whether the untried remedy plans."""
    fault = error.refusals[-1]
    if not (fault.remedies and error.refusals[0].code.startswith(("window_", "lands_", "clock_"))):
        return f"refused: {fault.code}"
    try:
        _planned(apply_remedy(mission, fault.remedies[0]), seed)
    except InfeasibleError:
        return f"refused: {error.refusals[0].code}, and again with its first remedy"
    return f"refused: {error.refusals[0].code}, and planned with its first remedy"


def _keep(mission: Mission, planted: Plan | None, folder: Path, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    save_mission(mission, folder / f"{seed}.yaml")
    if planted:
        save_plan(planted, folder / f"{seed}.planted.json")


def _outcome(ground: Path, checker: Path | None, out: Path, seed: int) -> _Outcome:
    """Plan one random mission. One that fails, or is refused though it has a plan, is kept in `out`."""
    warnings.simplefilter("ignore")
    draw = random.Random(seed)
    mission = planted = None
    try:
        planted = planting.planted_plan(draw, ground) if draw.random() < _PLANTED_SHARE else None
        mission = (
            planted.mission if planted else planting.with_random_clock(planting.random_flights(draw, ground), draw)
        )
        try:
            plan = _planned(mission, seed)
        except InfeasibleError as error:
            if planted is None:
                return _Outcome(False, _after_refusal(mission, error, seed))
            _keep(mission, planted, out, seed)
            return _Outcome(True, f"refused: {error.refusals[0].code}")
        with tempfile.TemporaryDirectory() as folder:
            combinations.check(plan, checker, Path(folder))
    except Exception:
        if mission:
            _keep(mission, planted, out, seed)
        return _Outcome(planted is not None, "failed", f"seed {seed}: {traceback.format_exc(limit=-3)}")
    if planted and plan.priority < planted.priority:
        return _Outcome(True, "planned, with less priority than was planted")
    return _Outcome(planted is not None, "planned")


def random_windows(bench: Bench) -> None:
    ground = next(bench.terrain.glob("*utm*")).absolute()
    seeds = range(bench.sampled(_RANDOM_MISSIONS))
    started = time.monotonic()
    outcomes = []
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for outcome in pool.map(partial(_outcome, ground, bench.checker, bench.out / "random_windows"), seeds):
            outcomes.append(outcome)
            if outcome.fault:
                print(f"  {outcome.fault}", flush=True)
    for (is_planted, result, _), count in Counter(each._replace(fault="") for each in outcomes).most_common():
        print(f"  {count:5d}  {'planted' if is_planted else 'drawn  '}  {result}")
    faults = sum(bool(each.fault) for each in outcomes)
    measured = f"{faults} of {len(seeds)}, in {time.monotonic() - started:.0f} s"
    bench.target("no invalid plan or crash", not faults, measured)
    planted = [each for each in outcomes if each.is_planted]
    refused = sum(each.result.startswith("refused") for each in planted)
    bench.target("under 1% of the planted are refused", refused < 0.01 * len(planted), f"{refused} of {len(planted)}")
