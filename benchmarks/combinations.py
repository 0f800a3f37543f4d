"""Random combinations of every feature, each planned, replanned once, exported and simulated."""

import contextlib
import io
import itertools
import json
import math
import random
import runpy
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from harness import Bench

from uav_surveillance_planner import (
    Base,
    CircleZone,
    FleetMember,
    FlightOptions,
    InfeasibleError,
    Mission,
    Origin,
    Plan,
    PolygonZone,
    Pose,
    Separation,
    SeparationError,
    Target,
    Terrain,
    Vehicle,
    Wind,
    continue_tour,
    export_mission,
    load_plan,
    save_plan,
    simulate_flight,
    verify_plan,
)
from uav_surveillance_planner.formats.write.mission_document import mission_document
from uav_surveillance_planner.planning.continuing import without_aircraft
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve

MissionDrawer = Callable[[random.Random, Path], Mission]

_COUNT = 2000
_SECONDS = 0.06
_SPAN = 600.0
_PLACES = (Origin(34.315, -118.16), Origin(34.30, -118.20), Origin(34.33, -118.12))
_VIEWS: list[dict[str, Any]] = [
    {"tilt": (45, 90)},
    {"tilt": (25, 65)},
    {"tilt": (20, 70), "height": 20.0, "max_range": 400.0},
    {"tilt": (20, 60), "view": "angle"},
    {"tilt": (15, 80), "loops": 1},
    {"tilt": (15, 80), "dwell_time": 25.0},
    {"tilt": (15, 80), "loops": 2, "view": "full"},
]


def _place(draw: random.Random) -> tuple[float, float]:
    return draw.uniform(-_SPAN, _SPAN), draw.uniform(-_SPAN, _SPAN)


def random_target(draw: random.Random, name: str) -> Target:
    view = dict(draw.choice(_VIEWS))
    view["tilt"] = tuple(map(math.radians, view["tilt"]))
    if view.get("view") == "angle":
        first = draw.uniform(0, math.tau)
        view["azimuth"] = first, first + 2.0
    return Target(name, *_place(draw), **view)


def _zone(draw: random.Random, name: str) -> CircleZone | PolygonZone:
    x, y = _place(draw)
    size = draw.uniform(20, 70)
    if draw.random() < 0.5:
        return CircleZone(name, x, y, size)
    return PolygonZone(name, [(x - size, y - size), (x + size, y - size), (x, y + size)])


def _with_fleet(mission: Mission, draw: random.Random) -> Mission:
    step = draw.choice([0, 30, 30])
    fleet = []
    for number in range(draw.randint(2, 3)):
        vehicle = replace(
            mission.vehicle, altitude=mission.vehicle.altitude + step * number, speed=draw.uniform(18, 22)
        )
        fleet.append(FleetMember(f"U{number}", vehicle=vehicle, start=Pose(*_place(draw), draw.uniform(-3, 3))))
    targets = list(mission.targets)
    if draw.random() < 0.3:
        targets[0] = replace(targets[0], aircraft=[draw.choice(fleet).name])
    return replace(mission, fleet=fleet, targets=targets, separation=Separation(draw.choice([50, 120]), 25))


def random_mission(draw: random.Random, ground: Path) -> Mission:
    """Each feature is drawn on its own, so that every pair of them meets."""
    targets = [random_target(draw, f"T{number}") for number in range(draw.randint(2, 6))]
    start = Pose(*_place(draw), draw.uniform(-3, 3))
    mission = Mission(Vehicle(20, 60, 120, 3, 3), start, targets, origin=draw.choice(_PLACES))
    mission = replace(mission, tracking_margin=draw.choice([0, 17, 17]))
    if draw.random() < 0.3:
        mission = replace(mission, terrain=Terrain(ground, 50, draw.choice([None, None, 400])))
    else:
        mission = replace(mission, origin=replace(mission.origin, elevation=500.0), flat_ground=True)
    if draw.random() < 0.35:
        mission = replace(mission, wind=Wind(draw.uniform(1, 4), draw.uniform(0, math.tau)))
    if draw.random() < 0.35:
        mission = replace(mission, keep_out=[_zone(draw, f"Z{k}") for k in range(draw.randint(1, 2))], clearance=17)
    if draw.random() < 0.15:
        mission = replace(mission, other_zones=[_zone(draw, "other")], clearance=17)
    if draw.random() < 0.15:
        mission = replace(mission, boundary=[(x * 1200, y * 1200) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    if draw.random() < 0.4:
        base = Base(*_place(draw), draw.choice([None, 1.0]))
        mission = replace(mission, base=base, max_sorties=draw.choice([1, 2, 3]))
    if draw.random() < 0.4:
        mission = replace(mission, max_tour_time=draw.uniform(150, 450))
    if draw.random() < 0.35:
        worths = [draw.choice([None, 1, 3, 9]) for _ in targets]
        mission = replace(mission, targets=[replace(t, priority=p) for t, p in zip(targets, worths, strict=True)])
    if draw.random() < 0.3:
        mission = replace(mission, max_initial_time=draw.uniform(25, 90))
    return _with_fleet(mission, draw) if draw.random() < 0.35 else mission


def _planned(mission: Mission, seed: int) -> Plan:
    """A refusal's search for a fix has a suite of its own. One for separation must hold for every smaller fleet."""
    request = Request(Options(time_limit=_SECONDS, seed=seed))
    try:
        return solve(mission, request)
    except SeparationError:
        needed = {name for target in mission.targets if target.priority is None for name in target.aircraft or ()}
        spare = [member.name for member in mission.fleet if member.name not in needed]
        for count in range(1, len(spare) + 1):
            for idle in itertools.combinations(spare, count):
                with contextlib.suppress(InfeasibleError):
                    solve(without_aircraft(mission, dict.fromkeys(idle, "is idle")), request)
                    raise AssertionError(f"it was refused for separation, and plans without {idle}") from None
        raise


def _replanned(plan: Plan, draw: random.Random) -> Plan:
    mission = plan.mission
    more = {}
    targets = list(mission.targets)
    change = draw.choice(["add", "remove", "move", "wind", "zone", "done", "withdraw"])
    if change == "add":
        targets.append(random_target(draw, "new"))
    elif change == "remove" and len(targets) > 1:
        targets.pop(draw.randrange(len(targets)))
    elif change == "move":
        targets[0] = replace(targets[0], x=targets[0].x + draw.choice([3, 200]))
    elif change == "wind":
        mission = replace(mission, wind=Wind(draw.uniform(0, 3), draw.uniform(0, math.tau)))
    elif change == "zone":
        mission = replace(mission, keep_out=[*mission.keep_out, _zone(draw, "new")])
    elif change == "withdraw" and mission.fleet:
        more["withdrawn"] = [plan.routes[0].aircraft]
    else:
        more["done"] = [targets[0].name]
    after = draw.uniform(0, plan.routes[0].initial_time + plan.routes[0].tour_time)
    return continue_tour(plan, after, replace(mission, targets=targets), time_limit=_SECONDS, **more)


def _for_the_checker(plan: Plan) -> dict[str, Any]:
    """Return a plan's mission. The checker knows of no gaps, and tests a scan's coverage only if it is required."""
    document = mission_document(plan.mission)
    visited = {name for route in plan.routes for name in route.order}
    for entry, target in zip(document["targets"], plan.mission.targets, strict=True):
        if target.extent and target.name in visited:
            entry.pop("priority", None)
            if target.extent.only_within or any(gap.target == target.name for gap in plan.gaps):
                entry["priority"] = 0
    return document


def check(plan: Plan, checker: Path | None, folder: Path) -> None:
    save_plan(plan, folder / "plan.json")
    verify_plan(stored := load_plan(folder / "plan.json"))
    if stored.routes != plan.routes:
        raise AssertionError("the plan is not stored whole")
    # The checker knows of no flight that only goes home.
    if checker and not any(route.flight and plan.mission.is_base(route.order[0]) for route in plan.routes):
        check_outside(plan, checker, folder)


def check_outside(plan: Plan, checker: Path, folder: Path) -> None:
    """The checker runs in this process, since starting it would take longer than the plan."""
    save_plan(plan, folder / "plan.json")
    if str(checker.parent) not in sys.path:
        sys.path.append(str(checker.parent))
    (folder / "mission.json").write_text(json.dumps(_for_the_checker(plan)))
    sys.argv = [str(checker), str(folder / "mission.json"), str(folder / "plan.json")]
    with contextlib.redirect_stdout(io.StringIO()) as said, contextlib.suppress(SystemExit):
        runpy.run_path(str(checker), run_name="__main__")
    if not said.getvalue().startswith("valid"):
        raise AssertionError(f"the checker says: {said.getvalue()}")


def outcome(draw_mission: MissionDrawer, ground: Path, checker: Path | None, seed: int) -> tuple[str, str]:
    """Return how far a mission got, and any fault."""
    warnings.simplefilter("ignore")
    draw = random.Random(seed)
    stage = "plan"
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            plan = _planned(draw_mission(draw, ground), seed)
            check(plan, checker, folder)
            stage = "replan"
            plan = _replanned(plan, draw)
            check(plan, checker, folder)
            route = draw.randint(1, len(plan.routes))
            stage = "simulate"
            faults = simulate_flight(plan, route=route, model="point-mass").faults
            stage = "export"
            autopilot = draw.choice(["ardupilot", "px4"])
            export_mission(plan, folder / "tour.plan", autopilot, FlightOptions(), route=route)
    except InfeasibleError as error:
        return f"{stage} refused: {error.refusals[0].code}", ""
    except Exception:
        return f"{stage} failed", f"seed {seed}: {traceback.format_exc(limit=-3)}"
    if faults and plan.mission.tracking_margin:
        return f"flown, and the simulation said: {faults[0].code}", ""
    return "flown", ""


def try_each(bench: Bench, draw_mission: MissionDrawer, seeds: range) -> None:
    """Count how far each seed's mission gets."""
    ground = next(bench.terrain.glob("*utm*")).absolute()
    counts = Counter[str]()
    faults = 0
    started = time.monotonic()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for result, fault in pool.map(partial(outcome, draw_mission, ground, bench.checker), seeds, chunksize=5):
            counts[result] += 1
            if fault:
                faults += 1
                print(f"  {fault}", flush=True)
    for result, count in counts.most_common():
        print(f"  {count:5d}  {result}")
    measured = f"{faults} of {len(seeds)}, in {time.monotonic() - started:.0f} s"
    bench.target("no invalid plan, crash or unsupported combination", not faults, measured)


def combinations(bench: Bench) -> None:
    try_each(bench, random_mission, range(bench.sampled(_COUNT)))
