"""Missions of lines and areas, and a check of their cover on flat ground that shares nothing with the verifier."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from builders import SMALL_AIRCRAFT, mission, target
from cameras import camera

from uav_surveillance_planner import Extent, Target, verify_plan

SURVEYOR = replace(SMALL_AIRCRAFT, camera=camera(pan=None, tilt=None, slew=None, focal_mm=20))
FIXED = replace(SMALL_AIRCRAFT, camera=camera(pan=None, tilt=None, slew=None, focal_mm=20, fixed=True))
RIVER = [(200, 100), (600, 150), (900, 400), (1300, 450)]
# Concave, like an L.
FIELD = [(200, 700), (900, 700), (900, 950), (500, 950), (500, 1300), (200, 1300)]
MAST = target("mast", 1300, 1100, (30, 80))


def line(name="river", *lines, **more):
    return _scanned(name, lines=lines or [RIVER], **more)


def area(name="field", corners=FIELD, **more):
    return _scanned(name, area=corners, **more)


def _scanned(name, **keys):
    own = {key: keys.pop(key) for key in list(keys) if key in Extent.__dataclass_fields__}
    return Target.scanned(name, Extent(**own), **keys)


def survey(*targets, vehicle=SURVEYOR, **more):
    return mission(*(targets or (line(), area(), MAST)), vehicle=vehicle, **more)


def shape_of(aim):
    if aim.extent.area:
        return shapely.Polygon(aim.extent.area, aim.extent.holes)
    if aim.extent.width:
        stretches = shapely.linestrings([pair for own in aim.extent.lines for pair in pairwise(own)])
        return shapely.union_all(shapely.buffer(stretches, aim.extent.width / 2, cap_style="flat"))
    return shapely.MultiLineString(aim.extent.lines)


def scans(plan, name):
    return [visit for route in plan.routes for visit in route.visits if visit.target == name]


def stations(visit, steps_a_line=200):
    """Return places along a scan as complex numbers, and the unit vectors to their left."""
    steps = []
    for segment in visit.scan.track:
        count = 200 if segment.curvature else steps_a_line
        steps += [(segment.length / count, segment.curvature)] * count
    lengths, curvatures = np.array(steps).T
    yaws = visit.pose.yaw + np.append(0, np.cumsum(lengths * curvatures))
    moves = lengths * np.exp(1j * (yaws[:-1] + yaws[1:]) / 2)
    return complex(visit.pose.x, visit.pose.y) + np.append(0, np.cumsum(moves)), 1j * np.exp(1j * yaws)


def imaged_ground(plan, aim):
    return shapely.union_all([_imaged_by(part, aim) for part in plan.parts])


def _imaged_by(plan, aim):
    own = plan.mission.vehicle.camera
    drop = plan.mission.vehicle.altitude - aim.height
    whole = math.atan(own.sensor_mm[0] / (2 * own.focal_mm))
    usable = math.atan((1 - aim.extent.overlap[1]) * own.sensor_mm[0] / (2 * own.focal_mm))
    margin = plan.mission.tracking_margin
    farthest = math.pi / 2 - aim.tilt[0]
    patches = []
    for visit in scans(plan, aim.name):
        places, left = stations(visit, steps_a_line=1)
        look = visit.scan.look
        right_edge = max(drop * math.tan(look - usable), drop * math.tan(max(look - whole, -farthest)) + margin)
        left_edge = min(drop * math.tan(look + usable), drop * math.tan(min(look + whole, farthest)) - margin)
        rights = places + left * right_edge
        lefts = places + left * left_edge
        corners = np.column_stack([rights[:-1], rights[1:], lefts[1:], lefts[:-1]])
        patches += list(shapely.convex_hull(shapely.multipoints(np.stack([corners.real, corners.imag], -1))))
    return shapely.union_all(patches).buffer(0.2)


def left_unimaged(plan, name):
    (aim,) = [each for each in plan.mission.targets if each.name == name]
    return shape_of(aim).difference(imaged_ground(plan, aim))


def assert_covered(plan):
    verify_plan(plan)
    for aim in plan.mission.targets:
        if aim.extent:
            assert left_unimaged(plan, aim.name).is_empty, aim.name
