"""How small a gap the lower bound proves, and that it is never above a valid tour."""

import itertools
import random
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from statistics import mean, median

from harness import Bench, rows_of, timed_command
from random_missions import random_mission
from small_missions import any_small_mission, planted_plan

from uav_surveillance_planner import (
    CancelledError,
    InfeasibleError,
    Mission,
    Plan,
    Progress,
    Wind,
    load_mission,
    load_plan,
    plan_tour,
    save_mission,
    verify_plan,
)
from uav_surveillance_planner.planning.bound.proof import Proof
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve

_SECONDS = 10
_SPARSE = ("mixed_005", "mixed_010", "mixed_020", "mixed_050", "small_015")
_MOST_GAPS = {"five_targets": 6, "dense_010": 6, "dense_030": 6, "small_100": 10, "mixed_200": 10}
_WITHOUT_TARGETS = ("wind_020", "wind_100", "zones_020", "zones_trap", "camera_015")
_SHUFFLES = 3
_TRIALS = 1000
_PROOF_SECONDS = 0.5
_SEARCH_SECONDS = 1.0
# A proof stops at the tour that it is given. It is given a longer one, so that a fault can take it past the true one.
_HEADROOM = 1.02


def _bounded(bench: Bench, path: Path) -> Plan:
    plan, seconds = bench.plan(path, bound=_SECONDS)
    figures = f"{plan.route.tour_time:9.2f} s, bound {plan.lower_bound:9.2f} s, gap {_gap(plan):5.2f}%"
    print(f"  {path.stem:<18} {figures}, {seconds:4.1f} s in all", flush=True)
    return plan


def _gap(plan: Plan) -> float:
    return 100 * plan.optimality_gap


def bounds(bench: Bench) -> None:
    names = (*_SPARSE, *_MOST_GAPS, *_WITHOUT_TARGETS)
    gaps = {name: _gap(_bounded(bench, bench.missions / f"{name}.yaml")) for name in names}
    sparse = mean(gaps[name] for name in _SPARSE)
    bench.target("a mean gap of 1.5% on the sparse missions", sparse <= 1.5, f"{sparse:.2f}%")
    for name, most in _MOST_GAPS.items():
        bench.target(f"a gap of {most}% on {name}", gaps[name] <= most, f"{gaps[name]:.2f}%")


def _shuffled(mission: Mission, seed: int) -> Mission:
    """Return a mission with its targets at random places in the same box, and a limit that can still be met."""
    draw = random.Random(seed)
    xs = [target.x for target in mission.targets]
    ys = [target.y for target in mission.targets]
    while True:
        targets = [
            replace(target, x=draw.uniform(min(xs), max(xs)), y=draw.uniform(min(ys), max(ys)))
            for target in mission.targets
        ]
        with suppress(InfeasibleError):
            return solve(replace(mission, targets=targets), Request(Options(time_limit=0.1))).mission


def shuffled_bounds(bench: Bench) -> None:
    """The missions of `bounds` with their targets moved, to show that nothing is tuned to them."""
    gaps = {}
    for name in (*_SPARSE, *_MOST_GAPS):
        mission = load_mission(bench.missions / f"{name}.yaml")
        gaps[name] = [_gap(bench.plan(_shuffled(mission, seed), bound=_SECONDS)[0]) for seed in range(_SHUFFLES)]
        print(f"  {name:<18} gaps " + ", ".join(f"{gap:.2f}%" for gap in gaps[name]), flush=True)
    sparse = mean(gap for name in _SPARSE for gap in gaps[name])
    bench.target("a mean gap of 1.5% on the sparse missions", sparse <= 1.5, f"{sparse:.2f}%")
    for name, most in _MOST_GAPS.items():
        bench.target(f"a gap of {most}% on each like {name}", max(gaps[name]) <= most, f"{max(gaps[name]):.2f}%")


def _seconds_to_cancel(mission: Mission, delay: float) -> float:
    """Return how long a proof goes on, once it is cancelled so long after it began."""
    stop = threading.Event()
    began = []

    def start_the_timer(progress: Progress) -> None:
        if progress.stage == "bound" and not began:
            began.append(time.perf_counter())
            threading.Timer(delay, stop.set).start()

    with suppress(CancelledError):
        plan_tour(mission, time_limit=1.0, bound=60, on_progress=start_the_timer, cancelled=stop.is_set)
    return time.perf_counter() - began[0] - delay


def hard_bounds(bench: Bench) -> None:
    """Where the gap is wide, what a proof costs, and how soon it can be cancelled."""
    dense = load_mission(bench.missions / "dense_010.yaml")
    missions = {"dense_030": load_mission(bench.missions / "dense_030.yaml")}
    for percent in (15, 30):
        wind = Wind(dense.vehicle.speed * percent / 100, 1.0)
        missions[f"dense_010 in a wind of {percent}%"] = replace(dense, wind=wind, max_initial_time=None)
    for count in (500, 2000):
        missions[f"{count} targets"] = random_mission(count, 0)
    for title, mission in missions.items():
        with tempfile.TemporaryDirectory() as folder:
            mission_file = Path(folder, "mission.yaml")
            plan_file = Path(folder, "plan.json")
            save_mission(mission, mission_file)
            seconds, megabytes = timed_command("plan", mission_file, "--bound", _SECONDS, "--out", plan_file)
            plan = load_plan(plan_file)
            bench.check(plan)
        print(f"  {title}: gap {_gap(plan):.2f}%; a whole process {seconds:.1f} s, {megabytes:.0f} MB", flush=True)
    slowest = max(_seconds_to_cancel(mission, delay) for mission in missions.values() for delay in (0.01, 0.3, 3.0))
    bench.target("cancel within 0.2 s", slowest <= 0.2, f"slowest {slowest:.3f} s")


def dtspn_bounds(bench: Bench) -> None:
    gaps = []
    too_high = []
    for row in rows_of(bench.dtspn / "bounds.csv"):
        plan = _bounded(bench, bench.dtspn / f"{row['mission']}.yaml")
        gaps.append(_gap(plan))
        if plan.lower_bound > float(row["published_tour_s"]):
            too_high.append(row["mission"])
    bench.target("a mean gap of 2%", mean(gaps) <= 2, f"{mean(gaps):.2f}%, and at worst {max(gaps):.2f}%")
    bench.target("no bound above a published tour", not too_high, str(too_high or "none"))


def _gap_with_headroom(plan: Plan) -> float:
    """Return by what percentage of a valid tour the bound is below it."""
    proof = Proof(plan.mission, _HEADROOM * plan.route.tour_time, 0)
    deadline = time.monotonic() + _PROOF_SECONDS
    with proof.running():
        while time.monotonic() < deadline and proof.can_rise():
            time.sleep(0.01)
    return 100 * (1 - proof.lower_bound / plan.route.tour_time)


def _searched_plans() -> Iterator[tuple[int, Plan]]:
    for seed in itertools.count():
        try:
            yield seed, solve(any_small_mission(seed), Request(Options(time_limit=_SEARCH_SECONDS)))
        except InfeasibleError:
            continue


def _planted_plans() -> Iterator[tuple[int, Plan]]:
    for seed in itertools.count():
        plan = planted_plan(seed)
        verify_plan(plan)
        yield seed, plan


def proofs(bench: Bench) -> None:
    for kind, plans in (("planted", _planted_plans()), ("searched", _searched_plans())):
        gaps = {}
        for seed, plan in itertools.islice(plans, bench.sampled(_TRIALS)):
            gaps[seed] = _gap_with_headroom(plan)
            bench.check(plan)
        above = [seed for seed, gap in gaps.items() if gap < 0]
        close = sum(gap < 0.1 for gap in gaps.values())
        figures = f"least gap {min(gaps.values()):.4f}%, median {median(gaps.values()):.2f}%, {close} under 0.1%"
        bench.target(f"no bound above any of {len(gaps)} {kind} tours", not above, f"{figures}; seeds above: {above}")
