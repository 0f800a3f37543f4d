"""What a very small area costs: each mission of points with one more fly-over, and with a 2 m square in its place."""

import random
from dataclasses import replace
from pathlib import Path
from statistics import mean

from harness import Bench, percent_over, rows_of

from uav_surveillance_planner import Camera, Extent, InfeasibleError, Mission, Plan, Target, Vehicle, load_mission

_LISTS = ("reference", "terrain", "fleets", "camera", "flights")
_PATTERNS = ("wind_*.yaml", "zones_*.yaml")
_SECONDS = 5
_SIDE_METRES = 2.0
_CAMERA = Camera((23.5, 15.6), (6000, 4000), 16)
_NAME = "one more"
_PLACES_TRIED = 5


def _missions_of_points(folder: Path) -> list[Path]:
    paths = []
    for name in _LISTS:
        listed = folder / f"{name}.csv"
        if listed.exists():
            paths += [folder / f"{row['mission']}.yaml" for row in rows_of(listed)]
    for pattern in _PATTERNS:
        paths += sorted(folder.glob(pattern))
    return list(dict.fromkeys(paths))


def _with_cameras(mission: Mission) -> Mission:
    """Give a camera to each aircraft that has none, since an area needs one."""

    def equipped(vehicle: Vehicle) -> Vehicle:
        return replace(vehicle, camera=vehicle.camera or _CAMERA)

    fleet = [replace(member, vehicle=member.vehicle and equipped(member.vehicle)) for member in mission.fleet]
    return replace(mission, vehicle=equipped(mission.vehicle), fleet=fleet)


def _fly_over_among(mission: Mission, draw: random.Random) -> Target:
    """Return a fly-over between three of a mission's targets, with the tilt range of one of its own fly-overs."""
    corners = draw.sample(mission.targets, min(3, len(mission.targets)))
    weights = [draw.expovariate(1) for _ in corners]
    x = sum(weight * corner.x for weight, corner in zip(weights, corners, strict=True)) / sum(weights)
    y = sum(weight * corner.y for weight, corner in zip(weights, corners, strict=True)) / sum(weights)
    fly_overs = [target for target in mission.targets if not target.dwells]
    return Target(_NAME, x, y, tilt=draw.choice(fly_overs or mission.targets).tilt)


def _square_at(point: Target) -> Target:
    half = _SIDE_METRES / 2
    corners = [(point.x + east * half, point.y + north * half) for east, north in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return Target.scanned(point.name, Extent(area=corners), tilt=point.tilt)


def _plan_with(bench: Bench, mission: Mission, target: Target) -> Plan:
    return bench.plan(replace(mission, targets=[*mission.targets, target]), time_limit=_SECONDS)[0]


def _plan_with_a_fly_over(bench: Bench, mission: Mission, draw: random.Random) -> Plan:
    """Plan a mission with one more fly-over. A place that cannot be imaged, as within a zone, is drawn again."""
    for _ in range(_PLACES_TRIED - 1):
        try:
            return _plan_with(bench, mission, _fly_over_among(mission, draw))
        except InfeasibleError:
            continue
    return _plan_with(bench, mission, _fly_over_among(mission, draw))


def _seconds_of(plan: Plan) -> float:
    """Return the time that a plan's mission asks to be short."""
    if plan.mission.fleet:
        return plan.last_touchdown or plan.longest_time
    return sum(route.flight.flight_time if route.flight else route.tour_time for route in plan.routes)


def _loss(plan: Plan, reference: Plan) -> tuple[float, str]:
    """Return by how many per cent a plan is worse than another, and the first aim in which they differ."""
    if plan.priority != reference.priority:
        return 100 * (reference.priority - plan.priority) / max(reference.priority, plan.priority), "priority"
    if not plan.mission.fleet and len(plan.routes) != len(reference.routes):
        return percent_over(len(plan.routes), len(reference.routes)), "sorties"
    return percent_over(_seconds_of(plan), _seconds_of(reference)), "time"


def small_areas(bench: Bench) -> None:
    losses = []
    refused = []
    for path in _missions_of_points(bench.missions):
        mission = _with_cameras(load_mission(path))
        with_point = _plan_with_a_fly_over(bench, mission, random.Random(path.stem))
        try:
            with_square = _plan_with(bench, mission, _square_at(with_point.mission.targets[-1]))
        except InfeasibleError as refusal:
            refused.append(path.stem)
            print(f"  {path.stem:<13} refused: {refusal}", flush=True)
            continue
        loss, aim = _loss(with_square, with_point)
        losses.append(loss)
        seconds = f"{_seconds_of(with_point):.1f} s with the fly-over, {_seconds_of(with_square):.1f} s with the square"
        print(f"  {path.stem:<13} {loss:+.2f}% in {aim}; {seconds}", flush=True)
    bench.target("the square is planned wherever the fly-over is", not refused, ", ".join(refused) or "none refused")
    if losses:
        bench.target("1% longer on average", mean(losses) <= 1, f"{mean(losses):+.2f}%")
        bench.target("2% longer at worst", max(losses) <= 2, f"{max(losses):+.2f}%")
