"""Fleets, sorties and priorities: against a yardstick, published records and PyVRP, and at size."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
from harness import Bench, percent_over, rows_of, timed_command
from random_missions import small_aircraft_mission
from tour_quality import SEEDS

from uav_surveillance_planner import Base, FleetMember, Mission, Plan, Separation, load_mission, load_plan
from uav_surveillance_planner.formats.write.mission_file import save_mission

_SECONDS = 10
_MOST_PLACES = 318
_BISECTIONS = 8


def _longest(plan: Plan) -> float:
    return max(route.tour_time for route in plan.routes)


def _loss(plan: Plan, row: dict[str, str]) -> float:
    """Return by how many per cent it is worse than the yardstick, in the first aim in which they differ."""
    if plan.priority != float(row["priority"]):
        return -percent_over(plan.priority, float(row["priority"]))
    if plan.mission.fleet:
        return percent_over(round(_longest(plan), 2), float(row["longest_s"]))
    if len(plan.routes) != int(row["routes"]):
        return percent_over(len(plan.routes), int(row["routes"]))
    return percent_over(round(sum(route.tour_time for route in plan.routes), 2), float(row["total_s"]))


def fleets(bench: Bench) -> None:
    if not (bench.missions / "fleets.csv").exists():
        print("  not run: give --missions with a fleets.csv")
        return
    losses = []
    for row in rows_of(bench.missions / "fleets.csv"):
        path = bench.missions / f"{row['mission']}.yaml"
        losses += (own := [_loss(bench.plan(path, time_limit=_SECONDS, seed=seed)[0], row) for seed in SEEDS])
        print(f"  {row['mission']:<13} mean {mean(own):+.2f}%, worst {max(own):+.2f}%", flush=True)
    bench.target("none worse than the yardstick", max(losses) <= 0, f"{max(losses):+.2f}%")
    bench.target("2% better on average", mean(losses) <= -2, f"{mean(losses):+.2f}%")


def _pyvrp_longest(mission: Mission) -> float:
    """PyVRP shortens the total, so its limit on a route is bisected. It has one core, and straight lines."""
    import pyvrp
    from pyvrp.stop import MaxRuntime

    points = np.array([complex(place.x, place.y) for place in (mission.base, *mission.targets)])
    metres = np.abs(points[:, None] - points).round().astype(np.int64)
    count = len(mission.fleet)
    model = pyvrp.Model()
    places = [model.add_location(x=point.real, y=point.imag) for point in points]
    model.add_depot(places[0])
    for place in places[1:]:
        model.add_client(place)
    model.add_vehicle_type(count)
    data = model.data().replace(distance_matrices=[metres], duration_matrices=[0 * metres])
    deadline = time.monotonic() + _SECONDS
    first = pyvrp.solve(data, MaxRuntime(0.5)).best
    best = max(route.distance() for route in first.routes())
    low, high = max(first.distance() / count, 2 * metres[0].max()), best
    high = min(high, 1.6 * low)
    for left in range(_BISECTIONS, 0, -1):
        limit = int((low + high) / 2)
        limited = data.replace(vehicle_types=[pyvrp.VehicleType(count, max_distance=limit)])
        found = pyvrp.solve(limited, MaxRuntime(max(deadline - time.monotonic(), 0.01) / left), seed=left).best
        if found.is_complete():
            best = min(best, max(route.distance() for route in found.routes()))
        low, high = (low, best) if found.is_feasible() else (limit, min(high, best))
    return best / mission.vehicle.speed


def mtsp(bench: Bench) -> None:
    if not bench.has_pyvrp():
        return
    ours = []
    theirs = []
    for row in rows_of(bench.mtsp / "best_known.csv"):
        path = bench.mtsp / f"{row['mission']}.yaml"
        known = float(row["best_known_s"])
        gap = percent_over(_longest(bench.plan(path, time_limit=_SECONDS)[0]), known)
        mission = load_mission(path)
        other = percent_over(_pyvrp_longest(mission), known)
        print(f"  {row['mission']:<11} {gap:+.2f}%, PyVRP {other:+.2f}%", flush=True)
        if len(mission.targets) < _MOST_PLACES:
            ours = [*ours, gap]
            theirs = [*theirs, other]
    bench.target("mean within 1% of the best known", mean(ours) <= 1, f"{mean(ours):+.2f}%")
    bench.target("none over by 2.5%", max(ours) <= 2.5, f"{max(ours):+.2f}%")
    bench.target("no worse on average than PyVRP", mean(ours) <= mean(theirs), f"PyVRP {mean(theirs):+.2f}%")


def oplib(bench: Bench) -> None:
    gaps = []
    for row in rows_of(bench.oplib / "published.csv"):
        plan = bench.plan(bench.oplib / f"{row['mission']}.yaml", time_limit=_SECONDS)[0]
        gaps.append(percent_over(plan.priority, float(row["published_priority"])))
        print(f"  {row['mission']:<17} {gaps[-1]:+.2f}%", flush=True)
    bench.target("mean within 0.5% of the published priority", mean(gaps) >= -0.5, f"{mean(gaps):+.2f}%")
    bench.target("none under by 2%", min(gaps) >= -2, f"{min(gaps):+.2f}%")


def large_fleet(bench: Bench) -> None:
    mission = small_aircraft_mission(1000, 0, 0.5)
    fleet = [FleetMember(f"U{k}", vehicle=replace(mission.vehicle, altitude=100 + 10 * k)) for k in range(10)]
    mission = replace(mission, base=Base(0, 0), fleet=fleet, separation=Separation(100, 10))
    with tempfile.TemporaryDirectory() as folder:
        save_mission(mission, file := Path(folder, "mission.yaml"))
        seconds, megabytes = timed_command("plan", file, "--out", out := Path(folder, "plan.json"), "--time-limit", 25)
        bench.check(plan := load_plan(out), file)
    times = [route.tour_time for route in plan.routes]
    measured = f"{seconds:.1f} s, {megabytes:.0f} MB; tours of {min(times):.0f} to {max(times):.0f} s"
    bench.target("1,000 targets and 10 aircraft in 30 s and 1 GB", seconds <= 30 and megabytes < 1000, measured)
