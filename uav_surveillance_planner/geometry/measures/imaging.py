"""What the camera gets at each visit: its resolution, its seconds on target, and its footprint."""

import math
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats
from ...values.camera import Camera
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from ..pointing import balanced_attitude, fixed_boresight, footprint, room_to_limits, sights_of
from ..sight import view_depth
from ..timing import flight_times
from ..track import Trace, Track
from .schedule import ScheduledVisit, whole_schedule

_LOOP_STEPS = 720
# A fly-over is followed this far each way, in steps of this many seconds at the airspeed.
_PASS_SECONDS = 60.0
_STEP_SECONDS = 0.1
# A pose on the very edge of a limit is inside it.
_ROUNDING = 1e-4
# In slant ranges: a footprint that reaches the horizon is cut off here.
_FARTHEST_CORNER = 4.0


@dataclass(frozen=True)
class Imaging:
    """One visit, as the camera sees it.

    Attributes:
        resolution: the metres that a pixel spans across the line of sight. For a dwell, the coarsest round its loop.
        seconds: how long the target is in view and within the camera's limits, in the dwell or on the pass.
        footprint: rows of x and y for the corners of the picture as the visit begins, at the target's height.
    """

    resolution: float
    seconds: float
    footprint: Floats


def _room(mission: Mission, camera: Camera, target: Target, trace: Trace) -> Floats:
    attitude = balanced_attitude(mission, trace.yaw, trace.curvature)
    return room_to_limits(camera, sights_of(target, trace.x, trace.y, trace.z), attitude)


def _dwell_seconds(track: Track, camera: Camera, arrival: ScheduledVisit, along: float, radius: float) -> float:
    step = math.tau * radius / _LOOP_STEPS
    loop = track.at(along + step * (np.arange(_LOOP_STEPS) + 0.5))
    seconds = flight_times(track.mission, loop.yaw, np.zeros(_LOOP_STEPS), np.full(_LOOP_STEPS, step))
    is_held = _room(track.mission, camera, arrival.target, loop) >= -_ROUNDING
    return arrival.dwell_time * float(seconds[is_held].sum() / seconds.sum())


def _pass_seconds(track: Track, camera: Camera, target: Target, along: float) -> float:
    """Return the unbroken seconds on target round a fly-over, on any lap of the tour."""
    step = _STEP_SECONDS * track.mission.vehicle.speed
    lap = track.tour_length if track.repeats else track.length
    count = math.ceil(min(_PASS_SECONDS / _STEP_SECONDS, lap / (2 * step)))
    offsets = step * (np.arange(-count, count) + 0.5)
    trace = track.at(along + lap + offsets if track.repeats else along + offsets)
    is_held = view_depth(target, trace.x, trace.y, trace.z) >= 0
    is_held &= _room(track.mission, camera, target, trace) >= -_ROUNDING
    lost = np.flatnonzero(~is_held)
    first = int(lost[lost < count].max(initial=-1)) + 1
    last = int(lost[lost >= count].min(initial=len(offsets)))
    courses = trace.yaw[first:last]
    return float(flight_times(track.mission, courses, np.zeros(len(courses)), np.full(len(courses), step)).sum())


def _footprint(track: Track, camera: Camera, arrival: ScheduledVisit, along: float) -> Floats:
    pose = arrival.visit.pose
    drop = arrival.z - arrival.target.height
    boresight = sights_of(arrival.target, pose.x, pose.y, arrival.z)
    yaw = arrival.azimuth + math.pi
    if camera.fixed:
        here = track.at(along + 1e-3)
        attitude = balanced_attitude(track.mission, here.yaw, here.curvature)
        boresight = fixed_boresight(camera, attitude)[0]
        yaw = float(attitude.nose[0]) - sum(camera.pan_limits or (0.0,)) / 2
    farthest = _FARTHEST_CORNER * drop / math.sin(arrival.tilt)
    return footprint(camera, boresight, yaw, drop, farthest) + np.array([pose.x, pose.y])


def _imaging(track: Track, camera: Camera, arrival: ScheduledVisit, along: float) -> Imaging:
    target = arrival.target
    pose = arrival.visit.pose
    if dwell := arrival.visit.dwell:
        distance = math.dist(dwell.centre(pose), (target.x, target.y)) + dwell.radius
        seconds = _dwell_seconds(track, camera, arrival, along, dwell.radius)
    else:
        distance = math.hypot(pose.x - target.x, pose.y - target.y)
        seconds = _pass_seconds(track, camera, target, along)
    slant_range = math.hypot(distance, arrival.z - target.height)
    return Imaging(slant_range * camera.pixel_angle, seconds, _footprint(track, camera, arrival, along))


def imaging_of(plan: Plan) -> dict[str, Imaging]:
    """Return the imaging of one route's points, by name. It is empty if the aircraft has no camera."""
    camera = plan.mission.vehicle.camera
    if camera is None:
        return {}
    track = Track(plan)
    found = {}
    for arrival, along in zip(whole_schedule(plan), track.visit_distances.tolist(), strict=True):
        if (
            not plan.mission.is_base(arrival.target.name)
            and arrival.visit.scan is None
            and arrival.tilt > 0
            and (track.tour_length > 0 or plan.route.flight)
        ):
            found[arrival.target.name] = _imaging(track, camera, arrival, along)
    return found
