"""Maps and corridors: their lanes for every bundled camera, shared lanes, recorded tracks, and random mixes."""

import cmath
import math
import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import combinations
import numpy as np
import scans
import shapely
from harness import Bench, percent_over

from uav_surveillance_planner import Camera, Extent, Mission, Pose, Target, Vehicle, automatic_margin, named_camera
from uav_surveillance_planner.formats.read.values.named_cameras import CAMERAS, GIMBALS
from uav_surveillance_planner.values.aircraft_performance import automatic_lead_in

_SPEED = 18.0
_FORWARD = 0.75
_SIDES = (0.6, 0.7, 0.8)
_LENGTH = 900.0
_BREADTH = 400.0
_LEAST_ALTITUDE = 120.0
_NOISE_METRES = 3.0
_COUNT = 100


def _mission(camera: Camera, altitude: float, *targets: Target) -> Mission:
    """Return a mission with `auto` margins."""
    vehicle = replace(Vehicle.from_bank(_SPEED, math.radians(30), altitude), camera=camera)
    margin = automatic_margin(vehicle)
    return Mission(vehicle, Pose(-300, 0, 0), targets, tracking_margin=margin, lead_in=automatic_lead_in(vehicle))


def _corners(shape: shapely.Geometry) -> list[tuple[float, float]]:
    return [(x, y) for x, y in shapely.get_coordinates(shape).tolist()]


def _mounted(name: str) -> list[Camera]:
    return [replace(named_camera(name), fixed=True), *(named_camera(name, gimbal=gimbal) for gimbal in GIMBALS)]


def map_lanes(bench: Bench) -> None:
    """Each camera flies at 120 m, or as much higher as it needs to keep up with the forward overlap."""
    most = 0
    for name in CAMERAS:
        counts = []
        for camera, side in product(_mounted(name), _SIDES):
            across, along = (size / camera.focal_mm for size in camera.sensor_mm)
            altitude = max(math.ceil(camera.min_interval * _SPEED / ((1 - _FORWARD) * along)), _LEAST_ALTITUDE)
            extent = Extent(area=_corners(shapely.box(0, 0, _LENGTH, _BREADTH)), overlap=(_FORWARD, side))
            target = Target.scanned("map", extent, resolution=altitude * camera.pixel_angle)
            plan, _ = bench.plan(_mission(camera, altitude, target))
            asked = math.ceil(_BREADTH / ((1 - side) * across * altitude))
            counts.append(len(plan.route.visits) - asked)
        print(f"  {name:<25} from {altitude:.0f} m, {min(counts)} to {max(counts)} lanes more", flush=True)
        most = max(most, *counts)
    bench.target("at most one lane more than the spacing asks", most <= 1, f"{most} more")


def _plots(draw: np.random.Generator, ground: shapely.Polygon, growth: float) -> list[shapely.Polygon]:
    """Return twelve plots of some ground, which overlap or lie apart by twice their growth."""
    seeds = shapely.multipoints(draw.uniform(ground.bounds[:2], ground.bounds[2:], (12, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(seeds, extend_to=ground))
    return list(shapely.intersection(shapely.buffer(cells, growth, join_style="mitre"), ground))


def _recorded(draw: np.random.Generator, line: shapely.LineString, step: float) -> shapely.LineString:
    fixes = shapely.get_coordinates(shapely.line_interpolate_point(line, np.arange(0, line.length, step)))
    return shapely.LineString(fixes + draw.normal(0, _NOISE_METRES, fixes.shape))


def _smooth_lines() -> list[shapely.LineString]:
    x = np.arange(0, 2000, 10.0)
    angles = np.linspace(0, 6.2, 200)
    return [
        shapely.LineString(np.column_stack([x, 150 * np.sin(x / 250)])),
        shapely.LineString(400 * np.column_stack([np.cos(angles), np.sin(angles)])),
        shapely.LineString([(0, 0), (900, 0), (900, 700), (1500, 900)]),
        shapely.LineString([(0, 0), (800, 100), (1400, 0), (800, 100), (0, 0)]),
    ]


def plots_and_tracks(bench: Bench) -> None:
    draw = np.random.default_rng(0)
    ground = shapely.box(0, 0, 900, 700)
    plots = []
    tracks = []
    for camera in _mounted("sony-a6000")[:2]:

        def seconds(*extents: Extent, camera: Camera = camera) -> float:
            targets = [Target.scanned(f"T{number}", extent) for number, extent in enumerate(extents)]
            return bench.plan(_mission(camera, 100, *targets))[0].route.tour_time

        whole = seconds(Extent(area=_corners(ground)))
        for growth in (0, -4, 25):
            apart = seconds(*(Extent(area=_corners(plot)) for plot in _plots(draw, ground, growth)))
            plots.append(percent_over(apart, whole))
        for line in _smooth_lines():
            smooth = seconds(Extent(lines=[_corners(line)]))
            # On foot and in a car, with a fix each second.
            for step in (1.4, 12.0):
                tracks.append(percent_over(seconds(Extent(lines=[_corners(_recorded(draw, line, step))])), smooth))
    for claim, gaps in (("plots within 5% of their union", plots), ("tracks within 5% of the smooth line", tracks)):
        bench.target(claim, max(gaps) <= 5, f"mean {np.mean(gaps):+.1f}%, worst {max(gaps):+.1f}% of {len(gaps)}")


def _as_maps(draw: random.Random, target: Target) -> list[Target]:
    """Return a line as a corridor or a recorded track, or an area as a map, perhaps with a neighbour."""
    extent = target.extent
    if extent is None:
        return [target]
    if draw.random() < 0.7 and extent.from_side is None:
        extent = replace(extent, overlap=(0.6, draw.choice([0.5, 0.65])), nadir=None)
    if extent.lines:
        if draw.random() < 0.4 and extent.from_side is None:
            noise = np.random.default_rng(draw.randrange(1000))
            extent = replace(extent, lines=[_corners(_recorded(noise, shapely.LineString(extent.lines[0]), 5.0))])
        return [replace(target, extent=replace(extent, width=draw.choice([None, 40, 150])))]
    targets = [replace(target, extent=extent)]
    if draw.random() < 0.5:
        shift = cmath.rect(draw.uniform(60, 250), draw.uniform(0, math.tau))
        beside = replace(extent, area=[(x + shift.real, y + shift.imag) for x, y in extent.area], holes=())
        targets.append(replace(target, name=f"{target.name} beside", extent=beside))
    return targets


def random_map(draw: random.Random, ground: Path) -> Mission:
    """Return a random combination of every other feature, with maps, corridors, plots and recorded tracks."""
    mission = scans.random_mix(draw, ground)
    return replace(mission, targets=[each for target in mission.targets for each in _as_maps(draw, target)])


def random_maps(bench: Bench) -> None:
    combinations.try_each(bench, random_map, range(bench.sampled(_COUNT)))
