"""Kernel speed, scaling, start-up, cancellation and the Pareto front."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import yaml
from harness import Bench, timed_command
from random_missions import crowded_zones_mission, ragged_zones_mission, random_mission

from uav_surveillance_planner import CancelledError, load_mission, load_plan, pareto_front, plan_tour
from uav_surveillance_planner.formats.write.mission_document import mission_document
from uav_surveillance_planner.planning.problem.costs import fill_leg_matrix
from uav_surveillance_planner.planning.problem.problem import Problem
from uav_surveillance_planner.planning.space.seams.detours import LEG_SPACE
from uav_surveillance_planner.planning.space.seams.stops import as_batches, stops_at

# Zones, and the corners of each.
_ZONE_SIZES = [(10, 24), (30, 24), (200, 24), (1, 4000)]


def _own_lengths(poses: np.ndarray) -> tuple[np.ndarray, float]:
    world = Problem(random_mission(1, 0)).kernel_data
    lengths = np.ones((len(poses), len(poses)))
    space = np.zeros(1, LEG_SPACE)
    started = time.perf_counter()
    batches = as_batches(stops_at(poses))
    fill_leg_matrix(world, space, batches, batches, lengths)
    return lengths, time.perf_counter() - started


def dubins(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        program, poses_file, lengths_file = (Path(folder, name) for name in ("ompl_dubins", "poses", "lengths"))
        includes = [f"-I{path}" for path in (*Path("/usr/include").glob("ompl-*"), "/usr/include/eigen3")]
        source = Path(__file__).with_name("ompl_dubins.cpp")
        if subprocess.run(["g++", "-O3", "-std=c++17", *includes, source, "-lompl", "-o", program]).returncode:
            bench.target("OMPL builds", False, "install libompl-dev and libeigen3-dev")
            return
        for side in (4, 20, 100):
            poses = np.random.default_rng(0).uniform(-1, 1, (1500, 3)) * (side / 2, side / 2, np.pi)
            poses.tofile(poses_file)
            theirs = min(
                float(subprocess.check_output([program, poses_file, lengths_file], stderr=subprocess.DEVNULL))
                for _ in range(3)
            )
            lengths, ours = min((_own_lengths(poses) for _ in range(3)), key=lambda run: run[1])
            errors = np.abs(lengths.ravel() - np.fromfile(lengths_file))
            error = np.nanmax(errors)
            pairs = lengths.size * 1e-9
            bench.target(
                f"20 times OMPL and within 1e-6, in a square of {side} radii",
                theirs / ours >= 20 and error <= 1e-6,
                f"{ours / pairs:.1f} ns against {theirs / pairs:.0f} ns, {theirs / ours:.0f} times; error {error:.0e}"
                f"; OMPL aborted on {np.isnan(errors).sum()} pairs",
            )


def scaling(bench: Bench) -> None:
    for count in (500, 1000, 2000, 4000):
        with tempfile.TemporaryDirectory() as folder:
            mission = Path(folder, "mission.yaml")
            plan = Path(folder, "plan.json")
            mission.write_text(yaml.safe_dump(mission_document(random_mission(count, 0))), encoding="utf-8")
            seconds, megabytes = timed_command("plan", mission, "--out", plan)
            bench.check(load_plan(plan), mission)
        measured = f"{seconds:.1f} s, {megabytes:.0f} MB"
        if count == 2000:
            bench.target("2,000 targets in 30 s and 1 GB", seconds <= 30 and megabytes < 1000, measured)
        else:
            print(f"  {count} targets: {measured}")


def front(bench: Bench) -> None:
    mission = load_mission(bench.missions / "five_targets.yaml")
    started = time.perf_counter()
    plans = pareto_front(mission)
    seconds = time.perf_counter() - started
    bench.target("the whole front in 3 s", seconds <= 3, f"{len(plans)} plans in {seconds:.2f} s")
    for limit, most in ((50, 1786), (65, 1670), (100, 1518), (150, 1500)):
        best = min(plan.route.tour_time for plan in plans if plan.route.initial_time <= limit)
        bench.target(f"at most {most} s at ε = {limit} s", best <= most, f"{best:.2f} s")
    for plan in plans:
        bench.check(plan)


def start_up(bench: Bench) -> None:
    arguments = ("plan", bench.missions / "five_targets.yaml")
    everything = "import uav_surveillance_planner as u; u.warm_up()"
    with tempfile.TemporaryDirectory() as folder:
        cold, _ = timed_command(*arguments, NUMBA_CACHE_DIR=folder)
        warm = max(timed_command(*arguments, NUMBA_CACHE_DIR=folder)[0] for _ in range(5))
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        subprocess.run([sys.executable, "-c", everything], env=os.environ | {"NUMBA_CACHE_DIR": folder}, check=True)
        whole = time.perf_counter() - started
    bench.target("a first five-target process, with an empty cache, in 25 s", cold <= 25, f"{cold:.1f} s")
    bench.target("compiling every feature in 90 s", whole <= 90, f"{whole:.1f} s")
    bench.target("a warm five-target process under 2 s", warm < 2, f"slowest of 5 {warm:.2f} s")


def first_plan(bench: Bench) -> None:
    cases = {
        f"{zones} zones of {corners} corners": ragged_zones_mission(zones, corners) for zones, corners in _ZONE_SIZES
    }
    for title, mission in {**cases, "200 zones, all among the targets": crowded_zones_mission()}.items():
        plan, first = bench.plan(mission, time_limit=0.001)
        starts = (visit.pose for visit in plan.route.visits[:5])
        again = max(bench.plan(replace(mission, start=each), time_limit=0.5, warm_start=plan)[1] for each in starts)
        measured = f"{first:.2f} s; slowest of five replans {again:.3f} s"
        if len(mission.keep_out) == 200:
            bench.target(
                f"{title}: a first plan in 1.5 s, and replans in 0.55 s", first <= 1.5 and again <= 0.55, measured
            )
        else:
            print(f"  {title}: {measured}")


def cancel(bench: Bench) -> None:
    cases = [(count, {"time_limit": 60}) for count in (5, 200, 2000)]
    cases += [(20, {"method": "paper", "spacing": 4, "solver": solver, "time_limit": 60}) for solver in ("lkh", "lns")]
    missions = [(random_mission(count, 0), options) for count, options in cases]
    missions += [
        (load_mission(bench.missions / f"{name}.yaml"), {"time_limit": 60}) for name in ("zones_020", "zones_trap")
    ]
    missions += [(ragged_zones_mission(*size), {"time_limit": 60}) for size in _ZONE_SIZES]
    lags = []
    for mission, options in missions:
        for delay in (0.01, 0.05, 0.1, 0.2, 0.5, 2.0):
            stop = threading.Event()
            started = time.perf_counter()
            threading.Timer(delay, stop.set).start()
            with suppress(CancelledError):
                plan_tour(mission, cancelled=stop.is_set, **options)
            case = f"{len(mission.targets)} targets, {len(mission.keep_out)} zones, {options}, after {delay} s"
            lags.append((time.perf_counter() - started - delay, case))
    slowest, case = max(lags)
    bench.target("cancel within 0.2 s", slowest <= 0.2, f"slowest {slowest:.3f} s, with {case}")
