"""A plan as times and places, for programs that follow or show it."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import validation as check
from ..compute.arrays import Floats
from ..formats.files import FilePath
from ..geometry.geodesy import frame_of
from ..geometry.measures.schedule import whole_schedule
from ..geometry.track import Track
from ..mission_parts import Pose
from ..plan import Plan
from ..plotting.choice import draw
from ..review.live.timetable import Timetable
from .choosing import RouteName


@dataclass(frozen=True, eq=False)
class TrackSamples:
    """Points along a route's initial manoeuvre and one tour, as arrays of one length.

    `time` is seconds from the start. `x` and `y` are metres east and north, and `yaw` radians anticlockwise from east.
    `z` is metres above flat ground, or over terrain above sea level. `lat` and `lon` are degrees; None with no origin.
    """

    time: Floats
    x: Floats
    y: Floats
    z: Floats
    yaw: Floats
    lat: Floats | None
    lon: Floats | None


@dataclass(frozen=True)
class Arrival:
    """One visit: its target, or "base", and the seconds from the start at which it begins and ends."""

    target: str
    time: float
    end_time: float


def sample_track(plan: Plan, spacing: float = 10.0, *, route: RouteName = None) -> TrackSamples:
    """Return a route's track, at most `spacing` metres and 5° of turn apart. `route` chooses one of several."""
    track = Track(plan.only(route))
    trace = track.trace(check.number("spacing", spacing, 1e-3, math.inf))
    lat, lon = frame_of(plan).to_geographic(trace.x, trace.y) if plan.mission.origin else (None, None)
    yaw = np.remainder(trace.yaw + math.pi, math.tau) - math.pi
    return TrackSamples(track.times(trace), trace.x, trace.y, trace.z, yaw, lat, lon)


def pose_at(plan: Plan, seconds: float, *, route: RouteName = None) -> Pose:
    """Return where the aircraft is, so many seconds after the start. The tour repeats. `z` is given over terrain."""
    part = plan.only(route)
    track = Track(part)
    return track.pose_at(Timetable(part, track).distance_at(check.number("seconds", seconds, 0, 1e9)))


def arrivals(plan: Plan, *, route: RouteName = None) -> list[Arrival]:
    """Return a route's visits in its first tour, in order."""
    schedule = whole_schedule(plan.only(route))
    return [Arrival(each.visit.target, each.time, each.time + each.dwell_time) for each in schedule]


def lat_lon_of(plan: Plan, x: float, y: float) -> tuple[float, float]:
    """Return the latitude and longitude, in degrees, of a place in a plan's metres. The mission needs an origin."""
    return frame_of(plan).place(check.coordinate("x", x), check.coordinate("y", y))


def draw_plan(plan: Plan, path: FilePath) -> None:
    """Write a plan's picture as .png, .svg, .pdf or .jpg, or its map page as .html."""
    draw(plan, Path(path))
