"""Tours with a camera: against a yardstick, and in random combinations with every other feature."""

import math
import random
from dataclasses import replace
from pathlib import Path
from statistics import mean

import combinations
from harness import Bench, percent_over, rows_of
from tour_quality import SEEDS

from uav_surveillance_planner import Camera, Mission, Vehicle, named_camera

_SECONDS = 10
_COUNT = 500
_PANS = (None, (-135, 135), (-135, 135), (-100, 100), (-20, 170))
_TILTS = (None, (-25, 90), (-10, 90), (0, 90), (10, 75))


def cameras(bench: Bench) -> None:
    gaps = []
    for row in rows_of(bench.missions / "camera.csv"):
        path = bench.missions / f"{row['mission']}.yaml"
        times = [bench.plan(path, time_limit=_SECONDS, seed=seed)[0].route.tour_time for seed in SEEDS]
        own = [percent_over(time, float(row["yardstick_s"])) for time in times]
        print(f"  {row['mission']:<13} mean {mean(own):+.2f}%, worst {max(own):+.2f}%", flush=True)
        gaps += own
    bench.target("none longer than the yardstick", max(gaps) <= 0, f"{max(gaps):+.2f}%")
    bench.target("5% shorter on average", mean(gaps) <= -5, f"{mean(gaps):+.2f}%")


def _in_radians(limits: tuple[int, int] | None) -> tuple[float, float] | None:
    if limits is None:
        return None
    return math.radians(limits[0]), math.radians(limits[1])


def _random_camera(draw: random.Random) -> Camera:
    optics = named_camera(draw.choice(["sony-a6000", "sony-a7r-iv"]))
    if draw.random() < 0.1:
        return replace(optics, focal_mm=16, tilt=_in_radians((35, 90)), fixed=True)
    return replace(
        optics,
        min_interval=draw.choice([0, 1, 4]),
        pan=_in_radians(draw.choice(_PANS)),
        tilt=_in_radians(draw.choice(_TILTS)),
        slew_rate=draw.choice([None, math.radians(15), math.radians(60)]),
    )


def _with_camera(vehicle: Vehicle, draw: random.Random) -> Vehicle:
    return replace(vehicle, camera=_random_camera(draw))


def random_mission(draw: random.Random, ground: Path) -> Mission:
    """Return a random combination in which each aircraft has a camera of its own."""
    mission = combinations.random_mission(draw, ground)
    fleet = [replace(member, vehicle=_with_camera(member.vehicle, draw)) for member in mission.fleet]
    targets = []
    for target in mission.targets:
        if draw.random() < 0.3:
            target = replace(target, resolution=draw.uniform(0.03, 0.08))
        if target.dwells and draw.random() < 0.3:
            target = replace(target, min_share=draw.choice([0.3, 0.7]))
        targets.append(target)
    return replace(mission, vehicle=_with_camera(mission.vehicle, draw), fleet=fleet, targets=targets)


def random_cameras(bench: Bench) -> None:
    combinations.try_each(bench, random_mission, range(bench.sampled(_COUNT)))
