"""A plan as times and places, for programs that follow or show it."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..compute.arrays import Floats
from ..formats.files import FilePath
from ..geometry.geodesy import frame_of
from ..geometry.measures.imaging import imaging_of
from ..geometry.measures.scans import scans_of
from ..geometry.measures.schedule import whole_schedule
from ..geometry.track import Track
from ..plotting.choice import draw
from ..review.live.timetable import Timetable
from ..values import validation as check
from ..values.mission_parts import Pose
from ..values.plan import Plan
from .route_selection import RouteName


@dataclass(frozen=True, eq=False)
class TrackSamples:
    """Points along a route's initial manoeuvre and one tour, as arrays of one length.

    Attributes:
        time: seconds from the start.
        x: metres east of the origin.
        y: metres north of the origin.
        z: metres above flat ground, or over terrain above sea level.
        yaw: radians counter-clockwise from east.
        lat: WGS 84 latitude in degrees, or None if the mission has no origin.
        lon: WGS 84 longitude in degrees, likewise.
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
    """The times of one visit, and what the camera gets there.

    Attributes:
        target: its target's name, or "base".
        time: the seconds from the start at which it begins.
        end_time: the seconds from the start at which its dwell or its scan ends.
        resolution: the metres that a pixel spans; for a dwell, the coarsest round its loop. None with no camera.
        seconds_on_target: how long the target is in view and within the camera's limits. None with no camera.
    """

    target: str
    time: float
    end_time: float
    resolution: float | None = None
    seconds_on_target: float | None = None


def sample_track(plan: Plan, spacing: float = 10.0, *, route: RouteName = None) -> TrackSamples:
    """Sample a route's track.

    Args:
        plan: the plan.
        spacing: the most metres between two points. They are also at most 5° of turn apart.
        route: which of several routes, by its title or its number from 1.

    Returns:
        The initial manoeuvre and one tour.

    Raises:
        InputError: if there is no such route, or there would be too many points.
    """
    track = Track(plan.only(route))
    trace = track.trace(check.number("spacing", spacing, 1e-3, math.inf))
    lat, lon = frame_of(plan).to_geographic(trace.x, trace.y) if plan.mission.origin else (None, None)
    yaw = np.remainder(trace.yaw + math.pi, math.tau) - math.pi
    return TrackSamples(track.times(trace), trace.x, trace.y, trace.z, yaw, lat, lon)


def pose_at(plan: Plan, seconds: float, *, route: RouteName = None) -> Pose:
    """Find where the aircraft is at some time. The tour repeats for ever.

    Args:
        plan: the plan.
        seconds: the time after the start.
        route: which of several routes, by its title or its number from 1.

    Returns:
        The pose, with `z` over terrain.

    Raises:
        InputError: if there is no such route, or the time is negative.
    """
    part = plan.only(route)
    track = Track(part)
    return track.pose_at(Timetable(part, track).distance_at(check.number("seconds", seconds, 0, 1e9)))


def arrivals(plan: Plan, *, route: RouteName = None) -> list[Arrival]:
    """List when each visit of a route's first tour begins and ends.

    Args:
        plan: the plan.
        route: which of several routes, by its title or its number from 1.

    Returns:
        The visits in order, with any pass over the base.

    Raises:
        InputError: if there is no such route.
    """
    part = plan.only(route)
    imaging = imaging_of(part)
    found = []
    scans = scans_of(part)
    for index, each in enumerate(whole_schedule(part)):
        arrival = Arrival(each.visit.target, each.time, each.time + each.dwell_time)
        if own := imaging.get(arrival.target):
            arrival = replace(arrival, resolution=own.resolution, seconds_on_target=own.seconds)
        elif scan := scans.get(index):
            arrival = replace(arrival, resolution=scan.resolution, seconds_on_target=each.dwell_time)
        found.append(arrival)
    return found


def lat_lon_of(plan: Plan, x: float, y: float) -> tuple[float, float]:
    """Find a place of a plan on Earth.

    Args:
        plan: the plan.
        x: metres east of the origin.
        y: metres north of the origin.

    Returns:
        The WGS 84 latitude and longitude, in degrees.

    Raises:
        InputError: if the mission has no origin.
    """
    return frame_of(plan).place(check.coordinate("x", x), check.coordinate("y", y))


def draw_plan(plan: Plan, path: FilePath) -> None:
    """Draw a plan as a picture, or as a map page.

    Args:
        plan: the plan.
        path: the file, whose name ends in .png, .svg, .pdf or .jpg, or in .html for the page.

    Raises:
        InputError: if the name has another ending, or the file cannot be written.
    """
    draw(plan, Path(path))
