"""Lines and areas: against their yardsticks, on road networks, at size, and mixed with every other feature."""

import cmath
import math
import random
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import mean

import camera_limits
import combinations
import whole_flights
from harness import Bench, percent_over, rows_of, timed_command
from tour_quality import SEEDS

from uav_surveillance_planner import (
    Airfield,
    Camera,
    Extent,
    FleetMember,
    Hover,
    Mission,
    Origin,
    Pose,
    Separation,
    Target,
    Terrain,
    Vehicle,
    load_plan,
    save_mission,
)

_SECONDS = 10
_COUNT = 500
_WIDE_LENS = Camera((23.5, 15.6), (6000, 4000), 16)


def _against(bench: Bench, path: Path, reference: float, seeds: list[int]) -> list[float]:
    found = [bench.plan(path, time_limit=_SECONDS, seed=seed) for seed in seeds]
    gaps = [percent_over(plan.route.tour_time, reference) for plan, _ in found]
    slowest = max(seconds for _, seconds in found)
    print(f"  {path.stem:<13} mean {mean(gaps):+.2f}%, worst {max(gaps):+.2f}%, in {slowest:.1f} s", flush=True)
    return gaps


def scans(bench: Bench) -> None:
    gaps = []
    for row in rows_of(bench.missions / "scans.csv"):
        gaps += _against(bench, bench.missions / f"{row['mission']}.yaml", float(row["yardstick_s"]), list(SEEDS))
    bench.target("none longer than the yardstick", max(gaps) <= 0, f"{max(gaps):+.2f}%")
    bench.target("6% shorter on average", mean(gaps) <= -6, f"{mean(gaps):+.2f}%")


def roads(bench: Bench) -> None:
    gaps = []
    for row in rows_of(bench.roads / "optima.csv"):
        gaps += _against(bench, bench.roads / f"{row['mission']}.yaml", float(row["tour_s"]), [0])
    bench.target("within 0.3% of the proven walks on average", mean(gaps) <= 0.3, f"{mean(gaps):+.2f}%")
    bench.target("within 1% at worst", max(gaps) <= 1, f"{max(gaps):+.2f}%")


def _points(places: list[complex]) -> list[tuple[float, float]]:
    return [(place.real, place.imag) for place in places]


def winding_line(draw: random.Random, start: complex, metres: float, step: float, span: float) -> list[complex]:
    """Return a random walk that turns back towards the middle once it is `span` metres from it."""
    places = [start]
    yaw = draw.uniform(0, math.tau)
    for _ in range(math.ceil(metres / step)):
        yaw += draw.gauss(0, 0.3)
        if abs(places[-1]) > span:
            yaw += 0.4 * math.remainder(cmath.phase(-places[-1]) - yaw, math.tau)
        places.append(places[-1] + cmath.rect(step, yaw))
    return places


def _blob(draw: random.Random, centre: complex, radius: float, raggedness: float) -> list[tuple[float, float]]:
    count = draw.randint(5, 11)
    sizes = [radius * draw.uniform(1 - raggedness, 1 + raggedness) for _ in range(count)]
    turn = draw.uniform(0, math.tau)
    return _points([centre + cmath.rect(size, turn + math.tau * k / count) for k, size in enumerate(sizes)])


def _extent(draw: random.Random) -> Extent:
    centre = complex(draw.uniform(-400, 400), draw.uniform(-400, 400))
    keys = {"overlap": draw.choice([(0.2, 0.0), (0.5, 0.2)]), "allow_gaps": draw.random() < 0.5}
    if draw.random() < 0.5:
        radius = draw.uniform(60, 220)
        holes = [_blob(draw, centre, radius / 4, 0.2)] if draw.random() < 0.3 else []
        return Extent(area=_blob(draw, centre, radius, 0.45), holes=holes, **keys)
    trunk = winding_line(draw, centre, draw.uniform(200, 1200), draw.choice([25, 120]), 500)
    lines = [trunk, *(winding_line(draw, draw.choice(trunk), 300, 60, 500) for _ in range(draw.choice([0, 0, 2])))]
    return Extent(lines=list(map(_points, lines)), from_side=draw.choice([None, None, None, "left", "right"]), **keys)


def _with_wide_lens(vehicle: Vehicle, draw: random.Random) -> Vehicle:
    return replace(vehicle, camera=replace(vehicle.camera or _WIDE_LENS, focal_mm=draw.choice([16, 20])))


def random_mix(draw: random.Random, ground: Path) -> Mission:
    """Return a random combination of every other feature, with some lines and areas among its points."""
    drawer = draw.choice([combinations.random_mission, camera_limits.random_mission, whole_flights.random_flight])
    mission = drawer(draw, ground)
    targets = list(mission.targets[: draw.randint(0, 3)])
    for number in range(draw.randint(1, 2)):
        keys = {"priority": draw.choice([None, None, None, 5]), "height": draw.choice([0, 0, 10])}
        if draw.random() < 0.2:
            keys["tilt"] = (math.radians(30), math.radians(80))
        targets.append(Target.scanned(f"S{number}", _extent(draw), **keys))
    fleet = [replace(member, vehicle=_with_wide_lens(member.vehicle, draw)) for member in mission.fleet]
    return replace(
        mission,
        vehicle=_with_wide_lens(mission.vehicle, draw),
        fleet=fleet,
        targets=targets,
        max_tour_time=mission.max_tour_time and 2.5 * mission.max_tour_time,
        lead_in=draw.choice([0, 70]),
    )


def random_scans(bench: Bench) -> None:
    combinations.try_each(bench, random_mix, range(bench.sampled(_COUNT)))


def _large_mission(ground: Path) -> Mission:
    """Return 100 km of line and 20 km² of areas in mountains, as whole flights of four aircraft."""
    draw = random.Random(0)
    targets = []
    for number, centre in enumerate([2000 + 1700j, -2000 + 1700j, 2000 - 1700j, -2000 - 1700j]):
        line = _points(winding_line(draw, centre, 25e3, 100, 3500))
        corners = _points([centre + corner for corner in (1250 + 1000j, -1250 + 1000j, -1250 - 1000j, 1250 - 1000j)])
        targets.append(Target.scanned(f"line {number}", Extent(lines=[line])))
        targets.append(Target.scanned(f"area {number}", Extent(area=corners)))
    return Mission(
        Vehicle(20, 60, 150, 3, 3, _WIDE_LENS, hover=Hover(2, 3)),
        Pose(0, 0, 0),
        targets,
        tracking_margin=17,
        origin=Origin(34.315, -118.16),
        terrain=Terrain(ground, 60),
        launch=Airfield(0, 0),
        fleet=[FleetMember(name) for name in ("hawk", "kite", "swift", "tern")],
        separation=Separation(150, 30),
    )


def large_scans(bench: Bench) -> None:
    flights = _large_mission(next(bench.terrain.glob("*utm*")).absolute())
    starts = [Pose(x, y, 0) for x in (-500, 500) for y in (-500, 500)]
    fleet = [replace(member, start=start) for member, start in zip(flights.fleet, starts, strict=True)]
    tours = replace(flights, launch=None, fleet=fleet, vehicle=replace(flights.vehicle, hover=None))
    for name, mission in (("whole flights", flights), ("tours", tours)):
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "mission.json"), Path(folder, "plan.json")
            save_mission(mission, paths[0])
            seconds, megabytes = timed_command("plan", paths[0], "--time-limit", 45, "--out", paths[1])
            plan = load_plan(paths[1])
            bench.check(plan, paths[0])
        measured = f"{seconds:.0f} s, {megabytes:.0f} MB, {len(plan.routes)} routes, longest {plan.longest_time:.0f} s"
        bench.target(f"as {name}, valid in 60 s and under 1 GB", seconds <= 60 and megabytes < 1000, measured)
