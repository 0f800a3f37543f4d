"""The missions that are flown, all with automatic margins."""

import math
import random
from dataclasses import replace
from pathlib import Path

from uav_surveillance_planner import (
    CircleZone,
    Mission,
    Origin,
    Pose,
    Target,
    Vehicle,
    Wind,
    automatic_margin,
    load_mission,
)
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.examples import example_path

_HERE = Path(__file__).parent
_ORIGIN = Origin(47.39, 8.54, 400)
PX4_AIRCRAFT = Vehicle(12, 40, 110)
_KINDS = [
    {"tilt": (22.5, 67.5)},
    {"tilt": (35, 55)},
    {"tilt": (65, 90)},
    {"tilt": (25, 55), "width": 70},
    {"tilt": (18, 70), "loops": 1},
    {"tilt": (15, 70), "loops": 1, "width": 140},
    {"tilt": (22.5, 67.5), "loops": 1, "view": "full"},
    {"tilt": (25, 50), "loops": 2, "view": "full"},
]


def with_automatic_margins(mission: Mission) -> Mission:
    margin = automatic_margin(mission.vehicle, mission.wind)
    return replace(mission, tracking_margin=margin, clearance=margin, origin=mission.origin or _ORIGIN)


def random_mission(seed: int) -> Mission:
    """Return 8 to 12 targets of every kind for a small aircraft. Odd seeds have wind, and every third a zone."""
    draw = random.Random(seed)
    targets = []
    speed = draw.uniform(17, 22)
    vehicle = Vehicle.from_bank(speed, math.radians(draw.uniform(28, 35)), draw.uniform(105, 120))
    for number in range(1, draw.randint(8, 12) + 1):
        kind = dict(draw.choice(_KINDS))
        first = draw.uniform(0, math.tau)
        if width := kind.pop("width", 0):
            kind |= {"view": "angle", "azimuth": (first, first + math.radians(width))}
        kind["tilt"] = tuple(map(math.radians, kind["tilt"]))
        targets.append(Target(f"T{number}", draw.uniform(-900, 900), draw.uniform(300, 1900), **kind))
    wind = Wind(draw.uniform(2, 4) * (seed % 2), draw.uniform(0, math.tau))
    places = (complex(draw.uniform(-700, 700), draw.uniform(500, 1700)) for _ in range(1000))
    free = (p for p in places if all(abs(p - complex(t.x, t.y)) > 330 for t in targets))
    place = next(free)
    zones = [CircleZone("zone", place.real, place.imag, 100)] if seed % 3 == 0 else []
    return with_automatic_margins(
        Mission(vehicle, Pose(400, 100, draw.uniform(0, 2)), targets, wind=wind, keep_out=zones)
    )


def _test_mission(name: str) -> Mission:
    return with_automatic_margins(load_mission(_HERE.parents[1] / "test" / "missions" / f"{name}.yaml"))


def _camera_mission() -> Mission:
    """The sector of T3 is too small to hold the margin, so it gets the tilts that its refusal advises."""
    mission = _test_mission("camera_015")
    wider = math.radians(41), math.pi / 2
    targets = [replace(target, tilt=wider) if target.name == "T3" else target for target in mission.targets]
    return replace(mission, targets=targets)


def named_mission(name: str) -> Mission:
    if name.startswith("random_"):
        return random_mission(int(name.removeprefix("random_")))
    own = _HERE / "missions" / f"{name}.yaml"
    if name == "small_015":
        return _test_mission(name)
    if name == "camera_015":
        return _camera_mission()
    if Path(name).is_file():
        own = Path(name)
    mission = load_mission(own if own.exists() else example_path(name))
    if mission.terrain:
        return replace(mission, origin=replace(mission.origin, elevation=round(ground_of(mission).height(0, 0), 1)))
    return mission


def for_px4(mission: Mission) -> Mission:
    """Its built-in aeroplane reaches only 14 m/s, its VTOL cruises at 10 m/s, and neither has wind."""
    vehicle = replace(PX4_AIRCRAFT, climb_rate=1.5, sink_rate=1.5) if mission.terrain else PX4_AIRCRAFT
    if mission.vehicle.hover:
        vehicle = replace(mission.vehicle, speed=10, turn_radius=40, climb_rate=1.2, sink_rate=1.2)
    vehicle = replace(vehicle, camera=mission.vehicle.camera)
    return with_automatic_margins(replace(mission, vehicle=vehicle, wind=Wind()))
