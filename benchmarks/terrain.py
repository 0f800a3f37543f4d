"""Tours over real ground: against a yardstick, at size, at random, and their lines of sight."""

import math
import random
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
import rasterio
import yaml
from harness import Bench, percent_over, rows_of, timed_command
from pyproj import Transformer
from tour_quality import SEEDS

from uav_surveillance_planner import (
    CircleZone,
    FleetMember,
    InfeasibleError,
    Mission,
    Origin,
    Plan,
    Pose,
    Separation,
    Target,
    Terrain,
    Vehicle,
    VerificationError,
    Wind,
    load_plan,
    plan_tour,
    save_mission,
)
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.formats.write.mission_document import mission_document
from uav_surveillance_planner.geometry.geodesy import LocalFrame
from uav_surveillance_planner.verification.checks.terrain import TerrainCheck

_KINDS = [
    {"tilt": (45, 90)},
    {"tilt": (25, 65)},
    {"tilt": (20, 60), "width": 90},
    {"tilt": (15, 75), "loops": 1},
    {"tilt": (15, 75), "loops": 1, "view": "full"},
    {"tilt": (15, 75), "loops": 1, "width": 150, "height": 25},
]


def _files(bench: Bench) -> list[Path]:
    return [path for path in sorted(bench.terrain.iterdir()) if path.suffix in (".tif", ".hgt", ".dt1")]


def _on(path: Path, draw: random.Random, spread: float, **band: float) -> Mission:
    """Return a bare mission whose origin is on land, within a share of the file from its middle."""
    with rasterio.open(path) as source:
        heights = source.read(1, masked=True).filled(0)
        row = column = None
        while row is None or heights[row, column] <= 0:
            row, column = (int(size * (0.5 + draw.uniform(-spread, spread))) for size in heights.shape)
        lon, lat = Transformer.from_crs(source.crs, 4326, always_xy=True).transform(*source.xy(row, column))
    vehicle = Vehicle(20, 70, 120, 3, 3)
    aim = Target("a", 0, 0, tilt=(0.5, 1))
    return Mission(
        vehicle, Pose(0, 0, draw.uniform(-3, 3)), [aim], origin=Origin(lat, lon), terrain=Terrain(path, **band)
    )


def _targets(mission: Mission, draw: random.Random, count: int, span: float) -> list[Target]:
    targets: list[Target] = []
    while len(targets) < count:
        kind, first, x, y = (
            dict(draw.choice(_KINDS)),
            draw.uniform(0, math.tau),
            *(draw.uniform(-span, span) for _ in "xy"),
        )
        if width := kind.pop("width", 0):
            kind |= {"view": "angle", "azimuth": (first, first + math.radians(width))}
        if not math.isnan(ground_of(mission).height(x, y)):
            targets.append(
                Target(f"T{len(targets) + 1}", x, y, **kind | {"tilt": tuple(map(math.radians, kind["tilt"]))})
            )
    return targets


def hills(bench: Bench) -> None:
    if not (bench.missions / "terrain.csv").exists():
        print("  not run: give --missions with a terrain.csv")
        return
    gaps = []
    quick_gaps = []
    quick_seconds = []
    for row in rows_of(bench.missions / "terrain.csv"):
        path = bench.missions / f"{row['mission']}.yaml"
        yardstick = float(row["yardstick_s"])
        quick, seconds = bench.plan(path, time_limit=1)
        gaps += (
            own := [
                percent_over(bench.plan(path, time_limit=10, seed=seed)[0].route.tour_time, yardstick) for seed in SEEDS
            ]
        )
        quick_gaps.append(percent_over(quick.route.tour_time, yardstick * (1 + mean(own) / 100)))
        quick_seconds.append(seconds)
        print(
            f"  {row['mission']:<11} 10 s: mean {mean(own):+.2f}%, worst {max(own):+.2f}%; "
            f"1 s: {percent_over(quick.route.tour_time, yardstick):+.2f}% in {seconds:.2f} s"
        )
    bench.target("none longer than the yardstick", max(gaps) <= 0, f"{max(gaps):+.2f}%")
    bench.target("2% shorter on average", mean(gaps) <= -2, f"{mean(gaps):+.2f}%")
    bench.target("at 1 s, within 3% of the 10 s tours", max(quick_gaps) <= 3, f"{max(quick_gaps):+.2f}%")
    bench.target("at 1 s, returns within 1.5 s", max(quick_seconds) <= 1.5, f"{max(quick_seconds):.2f} s")


def many_hill_targets(bench: Bench) -> None:
    draw = random.Random(0)
    path = next(path for path in _files(bench) if "utm" in path.name)
    mission = replace(_on(path, draw, 0.0, min_height=60), vehicle=Vehicle(20, 70, 200, 3, 3), tracking_margin=15)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "mission.yaml")
        out = Path(folder, "plan.json")
        file.write_text(yaml.safe_dump(mission_document(replace(mission, targets=_targets(mission, draw, 200, 7000)))))
        seconds, megabytes = timed_command("plan", file, "--out", out, "--time-limit", 24)
        bench.check(load_plan(out), file)
    bench.target(
        "200 targets on 30 m ground in 30 s and 1 GB",
        seconds <= 30 and megabytes < 1000,
        f"{seconds:.1f} s, {megabytes:.0f} MB",
    )


def _check_in_metres(bench: Bench, plan: Plan) -> None:
    """An outside checker may not know of feet, so it gets a copy of the ground in metres."""
    terrain = plan.mission.terrain
    with tempfile.TemporaryDirectory() as folder, rasterio.open(terrain.files[0]) as source:
        if source.units[0] == "ft":
            terrain = replace(terrain, files=[Path(folder, "metres.tif")])
            with rasterio.open(
                terrain.files[0], "w", **source.profile | {"dtype": "float32", "compress": None}
            ) as copy:
                copy.write((source.read(masked=True) * 0.3048).filled(source.nodata))
        bench.check(replace(plan, mission=replace(plan.mission, terrain=terrain)))


def _random_mission(path: Path, seed: int) -> Mission:
    draw = random.Random(seed)
    least = draw.choice([30, 50, 80])
    mission = _on(path, draw, 0.3, min_height=least, max_height=draw.choice([None, least + 120, 400]))
    return replace(
        mission,
        vehicle=Vehicle(
            draw.uniform(18, 25),
            draw.uniform(60, 100),
            draw.uniform(120, 250),
            draw.uniform(2, 4),
            draw.uniform(2, 4),
        ),
        targets=_targets(mission, draw, draw.randint(1, 5), 1000),
        wind=Wind(draw.choice([0, 2, 4]), draw.uniform(0, math.tau)),
        keep_out=[
            CircleZone(f"Z{k}", draw.uniform(400, 900) * (-1) ** k, draw.uniform(-900, 900), 100)
            for k in range(seed % 3)
        ],
        tracking_margin=draw.choice([0, 15]),
        max_initial_time=draw.choice([None, None, 90]),
    )


def random_hills(bench: Bench) -> None:
    files = _files(bench)
    outcomes = Counter[str]()
    started = time.perf_counter()
    for seed in range(bench.sampled(500)):
        mission = _random_mission(files[seed % len(files)], seed)
        try:
            _check_in_metres(bench, plan_tour(mission, time_limit=0.1, seed=seed))
            outcomes["planned"] += 1
        except InfeasibleError as error:
            outcomes[f"refused ({str(error).partition(' for ')[0][:24]}...)"] += 1
        except VerificationError as error:
            outcomes["invalid"] += 1
            print(f"  seed {seed}: {error}")
    counts = ", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common())
    bench.target("no invalid plan", not outcomes["invalid"], f"{counts}, in {time.perf_counter() - started:.0f} s")


def sight(bench: Bench) -> None:
    """`gdal_viewshed` needs a projected file. Its observer is the target, and its target the aircraft."""
    if not shutil.which("gdal_viewshed"):
        bench.target("gdal_viewshed runs", False, "install gdal-bin")
        return
    path = next(path for path in _files(bench) if "utm" in path.name)
    shares = []
    for seed in range(10):
        mission = _on(path, random.Random(seed), 0.3, min_height=0)
        height = (60, 120)[seed % 2]
        with tempfile.TemporaryDirectory() as folder, rasterio.open(path) as source:
            x, y = Transformer.from_crs(4326, source.crs, always_xy=True).transform(
                mission.origin.lon, mission.origin.lat
            )
            flags = map(str, ("-q", "-cc", 0, "-ox", x, "-oy", y, "-oz", 10, "-tz", height, "-md", 1500))
            subprocess.run(["gdal_viewshed", *flags, path, Path(folder, "v.tif")], check=True)
            with rasterio.open(Path(folder, "v.tif")) as viewshed:
                seen = viewshed.read(1).ravel() > 0
                east, north = viewshed.xy(*np.indices(viewshed.shape).reshape(2, -1))
            lon, lat = Transformer.from_crs(source.crs, 4326, always_xy=True).transform(east, north)
        x, y = LocalFrame(mission.origin).to_local_unchecked(np.array(lat), np.array(lon))
        inside = np.hypot(x, y) < 1450
        relief = TerrainCheck(mission)
        z = relief.ground.heights(x[inside], y[inside]) + height
        ours = relief.sight_rooms(replace(mission.targets[0], height=10), (x + 1j * y)[inside], z) >= 0
        shares.append(100 * float((ours == seen[inside]).mean()))
    bench.target(
        "lines of sight agree with GDAL's on 99% of cells",
        mean(shares) >= 99,
        f"{mean(shares):.2f}%, least {min(shares):.2f}%",
    )


def large_terrain_file(bench: Bench) -> None:
    """Every cell is written, so that no reader can profit from a sparse file."""
    size = 32_768
    block = 512
    layout = {
        "driver": "GTiff",
        "width": size,
        "height": size,
        "count": 1,
        "dtype": "int16",
        "tiled": True,
        "BIGTIFF": "YES",
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.tif")
        file = Path(folder, "mission.yaml")
        with rasterio.open(
            path, "w", crs=32632, transform=rasterio.Affine(10, 0, 3e5, 0, -10, 5.4e6), **layout
        ) as ground:
            for top in range(0, size, block):
                waves = 500 + 80 * np.sin(np.arange(size) / 90) * np.cos(np.arange(top, top + block) / 70)[:, None]
                ground.write(waves.astype("int16"), 1, window=((top, top + block), (0, size)))
        targets = [Target(f"T{k}", 3000 * math.cos(k), 3000 * math.sin(k), tilt=(0.4, 1.2)) for k in range(10)]
        mission = Mission(
            Vehicle(20, 70, 150, 3, 3), Pose(0, 0, 0), targets, origin=Origin(47.39, 8.54), terrain=Terrain(path, 50)
        )
        file.write_text(yaml.safe_dump(mission_document(mission)))
        seconds, megabytes = timed_command("plan", file, "--time-limit", 3)
        gigabytes = path.stat().st_size / 1e9
    bench.target(
        "a 2 GB file costs under 500 MB", megabytes < 500, f"{gigabytes:.1f} GB, {megabytes:.0f} MB, {seconds:.1f} s"
    )


def _fleet_on_hills(bench: Bench, seed: int, aircraft: int, count: int, span: float) -> Mission:
    draw = random.Random(seed)
    mission = _on(next(path for path in _files(bench) if "utm" in path.name), draw, 0.05, min_height=50)
    fleet = []
    for number in range(aircraft):
        start = Pose(draw.uniform(-span, span), draw.uniform(-span, span), draw.uniform(-3, 3))
        fleet.append(FleetMember(f"U{number}", vehicle=Vehicle(20, 70, 200 + 5 * number, 3, 3), start=start))
    return replace(mission, targets=_targets(mission, draw, count, span), fleet=fleet, separation=Separation(100, 15))


def hill_fleets(bench: Bench) -> None:
    runs = [bench.plan(_fleet_on_hills(bench, seed, 4, 20, 1200), time_limit=2) for seed in range(5)]
    slowest = max(seconds for _, seconds in runs)
    flying = [len(plan.routes) for plan, _ in runs]
    bench.target("four aircraft with a limit of 2 s return within 3 s", slowest <= 3, f"{slowest:.2f} s; {flying} fly")
    with tempfile.TemporaryDirectory() as folder:
        mission = Path(folder, "mission.yaml")
        plan = Path(folder, "plan.json")
        save_mission(_fleet_on_hills(bench, 0, 100, 100, 3000), mission)
        seconds, megabytes = timed_command("plan", mission, "--time-limit", 2, "--out", plan)
        bench.check(found := load_plan(plan))
    measured = f"{seconds:.1f} s, {megabytes:.0f} MB; {len(found.routes)} fly"
    bench.target("100 aircraft in 30 s and 1.5 GB", seconds <= 30 and megabytes <= 1500, measured)
