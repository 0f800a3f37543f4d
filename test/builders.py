"""Missions for tests, and a check of plans by dense sampling that backs up the exact verifier."""

import cmath
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from pyproj import Proj

from uav_surveillance_planner import (
    CircleZone,
    Mission,
    Origin,
    PolygonZone,
    Pose,
    Target,
    Vehicle,
    Wind,
    automatic_margin,
    load_mission,
    verify_plan,
)
from uav_surveillance_planner.geometry.track import Phase, Track

MISSIONS = Path(__file__).parent / "missions"
FLIGHTS = Path(__file__).parent / "flights"
SMALL_AIRCRAFT = Vehicle(20, 70, 110)
AIRCRAFT = Vehicle(39, 750, 1000)
LAP = math.tau * 750 / 39
START = Pose(0, 0, 0)
ORIGIN = Origin(47.39, 8.54, 420)
MAP = Proj(proj="aeqd", lat_0=ORIGIN.lat, lon_0=ORIGIN.lon, ellps="WGS84")


def mission_file(name):
    return load_mission(MISSIONS / f"{name}.yaml")


def target(name, x, y, tilt=(22.5, 67.5), azimuth=None, **more):
    """Angles are degrees, and azimuths compass bearings, as in a mission file."""
    if azimuth:
        more |= {"view": "angle", "azimuth": tuple(math.radians(90 - end) for end in reversed(azimuth))}
    return Target(name, x, y, tilt=tuple(map(math.radians, tilt)), **more)


def mission(*targets, start=START, vehicle=AIRCRAFT, **more):
    return Mission(vehicle, start, targets, **more)


def random_mission(seed, count, span=6000, **more):
    draw = random.Random(seed)
    kinds = [
        {"tilt": (45, 90)},
        {"tilt": (40, 50)},
        {"loops": 1},
        {"loops": 1, "tilt": (15, 90)},
        {"view": "full", "loops": 2},
        {"tilt": (30, 60), "azimuth": (330, 20)},
        {"loops": 1, "tilt": (15, 70), "azimuth": (100, 320)},
    ]
    places = [(draw.uniform(-span, span), draw.uniform(-span, span)) for _ in range(count)]
    targets = [target(f"T{index}", *place, **draw.choice(kinds)) for index, place in enumerate(places)]
    return mission(*targets, start=Pose(0, 0, draw.uniform(-3, 3)), **more)


def small_mission(seed, count=8, **more):
    """Return targets of every kind for a small aircraft, with the margins that it needs."""
    scaled = [replace(aim, x=aim.x / 6, y=aim.y / 6) for aim in random_mission(seed, count).targets]
    # A ring from 40° to 50° is too thin for the margin.
    aims = [replace(aim, tilt=(0.6, 0.95)) if aim.tilt[1] - aim.tilt[0] < 0.2 else aim for aim in scaled]
    margin = automatic_margin(SMALL_AIRCRAFT, more.get("wind", Wind()))
    return mission(*aims, vehicle=SMALL_AIRCRAFT, origin=ORIGIN, tracking_margin=margin, clearance=margin, **more)


def in_view(aim, altitude, x, y, slack=0.01):
    """Judge by camera angles, not by region geometry."""
    distance = np.hypot(x - aim.x, y - aim.y)
    seen = np.arctan2(altitude, np.maximum(distance - slack, 0)) >= aim.tilt[0]
    seen &= np.arctan2(altitude, distance + slack) <= aim.tilt[1]
    if aim.azimuth:
        give = slack / np.maximum(distance, 1e-9)
        seen &= (np.arctan2(y - aim.y, x - aim.x) - aim.azimuth[0] + give) % math.tau <= aim.azimuth_width + 2 * give
    return seen


def assert_clear(some_mission, points):
    """Judge a polyline with shapely. Chords of a 0.01 rad trace cut arcs by about a centimetre."""
    line = shapely.LineString(points)
    least = max(some_mission.clearance - 0.03, 1e-9)
    for zone in some_mission.keep_out:
        shape = shapely.Point(zone.x, zone.y) if hasattr(zone, "radius") else shapely.Polygon(zone.polygon)
        assert shape.distance(line) - getattr(zone, "radius", 0) >= least, zone.name
    if some_mission.boundary:
        assert shapely.Polygon(some_mission.boundary).contains(line)
        assert shapely.LinearRing(some_mission.boundary).distance(line) >= least


def random_airspace(seed, count=5):
    """Return a mission among circles and star-shaped polygons, often in wind. It may be impossible."""
    draw = random.Random(-seed)
    zones = []
    for index in range(draw.randint(1, 7)):
        x = draw.uniform(-8000, 8000)
        y = draw.uniform(-8000, 8000)
        size = draw.uniform(100, 2500)
        corners = draw.randint(3, 9)
        star = [complex(x, y) + cmath.rect(size * draw.uniform(0.2, 1), math.tau * k / corners) for k in range(corners)]
        polygon = PolygonZone(f"Z{index}", [(point.real, point.imag) for point in star])
        zones.append(polygon if draw.random() < 0.6 else CircleZone(f"Z{index}", x, y, size / 2))
    notched = [(-11e3, -11e3), (11e3, -11e3), (11e3, 11e3), (1e3, 11e3), (0, 6e3), (-1e3, 11e3), (-11e3, 11e3)]
    return random_mission(
        seed,
        count,
        span=8000,
        keep_out=zones,
        boundary=draw.choice([None, notched]),
        clearance=draw.choice([0, 50, 200]),
        wind=Wind(draw.choice([0, 2, 5.5]), draw.uniform(-3, 3)),
        max_initial_time=draw.choice([None, 220]),
    )


def assert_valid(plan):
    verify_plan(plan)
    track = Track(plan, single_loops=True)
    altitude = plan.mission.vehicle.altitude
    trace = track.trace(turn=0.02)
    aims = {aim.name: aim for aim in plan.mission.targets}
    for index, visit in enumerate(plan.route.visits):
        looping = (track.visit[trace.piece] == index) & (track.phase[trace.piece] == Phase.DWELL)
        x = np.append(trace.x[looping], visit.pose.x)
        y = np.append(trace.y[looping], visit.pose.y)
        assert in_view(aims[visit.target], altitude, x, y).all(), visit.target
    assert_clear(plan.mission, track.trace(spacing=5, turn=0.01).points)
    if plan.mission.max_initial_time is not None:
        assert plan.route.initial_time <= plan.mission.max_initial_time + 1e-6


def undisturbed_count(commands):
    """How many items come up to the first that lands, returns or circles for ever. Only a failsafe flies the rest."""
    ends = [index for index, command in enumerate(commands) if command in (17, 20, 21, 85)]
    return ends[0] + 1 if ends else len(commands)
