"""Missions that are made to be refused, each changed as its refusal's own words advise and planned again."""

import math
import random
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from harness import Bench
from random_missions import small_aircraft_mission

from uav_surveillance_planner import (
    Base,
    CircleZone,
    FleetMember,
    InfeasibleError,
    Mission,
    Origin,
    Pose,
    Separation,
    Terrain,
    Vehicle,
    Wind,
    plan_tour,
)
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.geometry.geodesy import LocalFrame

_COUNT = 200
_SECONDS = 0.5
_NUMBER = r"(-?[\d.]*\d)"
_NAMES = r"(every target|(?:'[^']+'(?:, )?)+)"
_HILLS = Origin(34.31, -118.14)


def _changed(mission: Mission, names: str, **changes: object) -> Mission:
    chosen = re.findall("'([^']+)'", names) or [target.name for target in mission.targets]
    return replace(mission, targets=[replace(t, **changes) if t.name in chosen else t for t in mission.targets])


def _tilt(low: str, high: str) -> tuple[float, float]:
    return math.radians(float(low)), math.radians(float(high))


def _with_limit(mission: Mission, key: str, seconds: str) -> Mission:
    return replace(mission, fleet=[replace(each, **{key: None}) for each in mission.fleet], **{key: float(seconds)})


def _moved(mission: Mission, what: str, x: float, y: float) -> Mission:
    return replace(mission, **{what: replace(getattr(mission, what), x=x, y=y)})


def _with_altitudes(mission: Mission, listed: str) -> Mission:
    altitudes = {name: float(metres) for name, metres in re.findall(rf"(\S+) {_NUMBER} m", listed)}
    fleet = [
        replace(member, vehicle=replace(vehicle, altitude=altitudes.get(member.name, vehicle.altitude)))
        for member, vehicle in zip(mission.fleet, mission.vehicles, strict=True)
    ]
    return replace(mission, fleet=fleet)


def _widened(mission: Mission, name: str, degrees: str) -> Mission:
    first = next(target.azimuth[0] for target in mission.targets if f"'{target.name}'" == name)
    return _changed(mission, name, azimuth=(first, first + math.radians(float(degrees))))


# Each pattern's groups are handed to its function, after the mission.
_ADVICE: dict[str, Callable[..., Mission]] = {
    rf"max_height: {_NUMBER}": lambda m, height: replace(m, terrain=replace(m.terrain, max_height=float(height))),
    rf"tilt_deg: \[(\d+), (\d+)\][^']*? for {_NAMES}": lambda m, a, b, names: _changed(m, names, tilt=_tilt(a, b)),
    rf"max_range: (\d+) for {_NAMES}": lambda m, reach, names: _changed(m, names, max_range=float(reach)),
    rf"loops: 0 for {_NAMES}": lambda m, names: _changed(m, names, view="any", azimuth=None, loops=0, dwell_time=0),
    rf"{_NAMES} left out": lambda m, names: replace(m, targets=[t for t in m.targets if f"'{t.name}'" not in names]),
    r"heading_deg: (\d+)": lambda m, deg: replace(m, start=replace(m.start, yaw=math.radians(90 - float(deg)))),
    r"clearance: (\d+)": lambda m, metres: replace(m, clearance=float(metres)),
    r"altitude: (\d+)": lambda m, metres: replace(m, vehicle=replace(m.vehicle, altitude=float(metres))),
    r"(max_initial_time|max_tour_time): (\d+)": _with_limit,
    rf"smallest initial time that can be met is {_NUMBER}": lambda m, s: _with_limit(m, "max_initial_time", s),
    r"least (?:max_tour_time found|that was found to hold one) is (\d+)": lambda m, s: _with_limit(
        m, "max_tour_time", s
    ),
    rf"target ('[^']+')[^;]*; a tilt range of \[{_NUMBER}, {_NUMBER}\]": lambda m, name, a, b: _changed(
        m, name, tilt=_tilt(a, b)
    ),
    rf"target ('[^']+')[^;]*; an azimuth range {_NUMBER}°": _widened,
    rf"target ('[^']+')[^;]*max_range; {_NUMBER} m": lambda m, name, reach: _changed(m, name, max_range=float(reach)),
    r"the (start|base) is.*to x: (-?\d+), y: (-?\d+)": lambda m, what, x, y: _moved(m, what, float(x), float(y)),
    rf"the (start|base) is.*to lat: {_NUMBER}, lon: {_NUMBER}": lambda m, what, lat, lon: _moved(
        m, what, *LocalFrame(m.origin).to_local(float(lat), float(lon))
    ),
    r"above sea level, so give (\d+) m": lambda m, z: replace(m, start=replace(m.start, z=float(z))),
    r"these altitudes(?: would do)?: ([^;]*)": _with_altitudes,
    r"no target's `aircraft`": lambda m: _changed(m, "", aircraft=None),
    r"no max_tour_time": lambda m: replace(
        m, max_tour_time=None, fleet=[replace(each, max_tour_time=None) for each in m.fleet]
    ),
}


def followed(mission: Mission, refusal: str) -> Mission | None:
    """Return the mission as a refusal's words advise, or None if they give no figures."""
    changed = None
    for pattern, change in _ADVICE.items():
        for found in re.finditer(pattern, refusal):
            changed = change(changed or mission, *found.groups())
    return changed


def _over_hills(mission: Mission, draw: random.Random, file: Path) -> Mission:
    origin = Origin(_HILLS.lat + draw.uniform(-0.03, 0.03), _HILLS.lon + draw.uniform(-0.08, 0.08))
    targets = [replace(each, tilt=(math.radians(draw.choice([20, 35])), math.radians(75))) for each in mission.targets]
    terrain = Terrain([file], draw.choice([50, 70]), draw.choice([100, 120, 150]))
    vehicle = Vehicle(20, 70, 100, 3, 3)
    return replace(mission, vehicle=vehicle, targets=targets, origin=origin, terrain=terrain, tracking_margin=17)


def _troubled(seed: int, file: Path) -> tuple[str, Mission]:
    """Return a kind of trouble, and a random mission that has it."""
    draw = random.Random(seed)
    mission = small_aircraft_mission(draw.randint(3, 10), seed, 0.3)
    mission = replace(mission, targets=[replace(each, x=2 * each.x, y=2 * each.y) for each in mission.targets])
    if draw.random() < 0.3:
        mission = replace(mission, wind=Wind(draw.uniform(1, 3), draw.uniform(0, math.tau)))
    first = mission.targets[0]
    hills = _over_hills(mission, draw, file)
    fleet = [FleetMember(f"U{k}", start=Pose(60 * k, 0, 0)) for k in range(draw.randint(2, 3))]
    shared = [replace(each, aircraft=[fleet[k % len(fleet)].name]) for k, each in enumerate(mission.targets)]
    buried = float(np.floor(ground_of(hills).height(0, 0))) + draw.uniform(-200, 30)
    troubles = {
        "margin": lambda: replace(mission, tracking_margin=draw.uniform(15, 45)),
        "wind": lambda: replace(mission, wind=Wind(draw.uniform(8, 14), 1.0)),
        "range": lambda: _changed(mission, "'T1'", max_range=draw.uniform(60, 105)),
        "tall target": lambda: _changed(mission, "'T1'", height=draw.uniform(90, 150)),
        "initial time": lambda: replace(mission, max_initial_time=draw.uniform(0, 4)),
        "tour time": lambda: replace(mission, max_tour_time=draw.uniform(30, 150)),
        "sorties": lambda: replace(mission, base=Base(0, 0), max_sorties=2, max_tour_time=draw.uniform(40, 120)),
        "zone on a target": lambda: replace(
            mission, keep_out=[CircleZone("Z", first.x, first.y, draw.uniform(150, 300))], clearance=20
        ),
        "zone on the start": lambda: replace(mission, keep_out=[CircleZone("Z", 20, 10, draw.uniform(30, 90))]),
        "separation": lambda: replace(mission, fleet=fleet, targets=shared, separation=Separation(200, 15)),
        "narrow band": lambda: hills,
        "narrow band from a base": lambda: replace(hills, base=Base(0, 0), max_tour_time=1500, max_sorties=2),
        "start height": lambda: replace(
            hills,
            targets=[replace(each, tilt=(0.25, 1.5), loops=0, max_range=600) for each in hills.targets],
            terrain=replace(hills.terrain, max_height=None),
            start=replace(hills.start, z=buried),
        ),
    }
    kind = list(troubles)[seed % len(troubles)]
    return kind, troubles[kind]()


def _refusal(mission: Mission, bench: Bench, seconds: float = _SECONDS) -> str:
    try:
        bench.check(plan_tour(mission, time_limit=seconds))
    except InfeasibleError as error:
        return str(error)
    return ""


def refusals(bench: Bench) -> None:
    file = next(bench.terrain.glob("*utm*"))
    advised = Counter[str]()
    unadvised = Counter[str]()
    failed = Counter[str]()
    seed = 0
    while advised.total() < bench.sampled(_COUNT):
        seed += 1
        kind, mission = _troubled(seed, file)
        refusal = _refusal(mission, bench)
        if not refusal:
            continue
        longer = re.search(rf"a time limit of {_NUMBER} s", refusal)
        changed = mission if longer else followed(mission, refusal)
        if changed is None:
            unadvised[kind] += 1
            print(f"  seed {seed}, {kind}, gives no figures: {refusal}", flush=True)
            continue
        advised[kind] += 1
        if again := _refusal(changed, bench, float(longer[1]) if longer else _SECONDS):
            failed[kind] += 1
            print(f"  seed {seed}, {kind}: {refusal}\n    then: {again}", flush=True)
    print(f"  followed: {dict(advised)}; with no figures to follow: {dict(unadvised)}")
    bench.target(f"{advised.total()} refusals plan once their fix is followed", not failed, f"{failed.total()} did not")
