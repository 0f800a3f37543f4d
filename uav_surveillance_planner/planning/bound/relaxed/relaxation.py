"""A mission with its zones, terrain, radio and camera limits dropped, in the units of the bound's plane."""

import cmath
import math
from dataclasses import replace

import numpy as np

from ....compute.arrays import Record
from ....geometry.regions import Region, region_of
from ....geometry.timing import ground_radius, lap_time
from ....values.mission import Mission
from ....values.mission_parts import Pose, Target, Viewpoint
from ...space.seams.records import FLY_OVER, LOOP, ORBIT
from .plane import PLANE
from .sites import SITE, finish_sites

# A valid plan may be out by a rounding tolerance. Each slack is at least twice the verifier's tolerance.
_SLACK_METRES = 0.02
_SLACK_SECONDS = 0.02
_SLACK_FRACTION = 2e-5
# The verifier samples a loop to find the fraction within a camera's limits, and may overrate that by this much.
_SLACK_OF_A_SAMPLED_DWELL = 0.002


def _viewpoint_region(target: Target, viewpoint: Viewpoint) -> Region:
    """Return the ring that holds every fly-over or circle within a viewpoint's tolerance."""
    room = viewpoint.tolerance + _SLACK_METRES
    x, y = target.x + viewpoint.east, target.y + viewpoint.north
    if target.dwells and target.view == "full":
        x, y = target.x, target.y
    near = max(viewpoint.radius - room, 0.0) if target.dwells else 0.0
    return Region(x, y, near, viewpoint.radius + room, axis=0.0, half_width=math.pi, margin=0.0)


def _loosened_region(mission: Mission, target: Target) -> Region:
    """Return a region that holds every place from which a valid plan can image a target."""
    region = region_of(mission, target)
    if target.viewpoint and target.viewpoint.tolerance < region.far / 2:
        # With a wider tolerance, the target's own region is about as tight.
        return _viewpoint_region(target, target.viewpoint)
    near = max(region.near - _SLACK_METRES, 0.0)
    if mission.terrain:
        # The hole shrinks to nothing as the aircraft comes down to the height of its aim.
        near = 0.0
    return replace(region, near=near, far=region.far + _SLACK_METRES, margin=region.margin - _SLACK_METRES)


class Relaxation:
    """The problem that the bound is proven for. Every valid tour of the mission is also a tour of this problem.

    Attributes:
        metres: the metres on the ground in a length of 1.
        seconds: the seconds in a length of 1.
        plane: the wind and the aircraft, as a `PLANE` record.
        sites: a `SITE` record for each target.
        dwells: the sum of the targets' shortest dwells. The provers bound only what a tour adds to this.
    """

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        drift = mission.wind.speed / mission.vehicle.speed
        radius = ground_radius(mission)
        self.metres = radius * (1 - drift**2)
        self.seconds = radius / mission.vehicle.speed
        self._wind_yaw = mission.wind.towards if drift else 0.0
        self.plane = self._plane(drift)
        self.sites = np.zeros(len(mission.targets), SITE)
        self.sites["target"] = np.arange(len(self.sites))
        for site, target in zip(self.sites, mission.targets, strict=True):
            self._describe(site, target)
        finish_sites(self.plane, self.sites)
        self.dwells = math.fsum(self.sites["dwell"])

    def _plane(self, drift: float) -> Record:
        mission = self._mission
        plane = np.zeros(1, PLANE)[0]
        plane["y_scale"] = math.sqrt(1 - drift**2)
        plane["drift"] = drift
        plane["turn_radius"] = (1 - 1e-9) / (1 - drift**2)
        plane["circle"] = lap_time(mission, self.metres) / self.seconds
        plane["start"] = cmath.rect(1.0, mission.start.yaw - self._wind_yaw)
        plane["initial_limit"] = math.inf
        if mission.max_initial_time is not None:
            slack = _SLACK_SECONDS / self.seconds + _SLACK_METRES / self.metres
            plane["initial_limit"] = mission.max_initial_time / self.seconds + slack
        return plane

    def _describe(self, site: Record, target: Target) -> None:
        region = _loosened_region(self._mission, target)
        start = self._mission.start
        centre = complex(region.x - start.x, region.y - start.y) * cmath.rect(1 / self.metres, -self._wind_yaw)
        site["centre"] = centre
        site["near"] = region.near / self.metres
        site["far"] = region.far / self.metres
        site["margin"] = region.margin / self.metres
        site["half_width"] = region.half_width
        # The places of a ring that are reached soonest then have bearings near 0, and not near ±π.
        site["axis"] = region.axis - self._wind_yaw if region.is_sector else cmath.phase(-centre)
        site["ranges"] = site["near"], site["far"]
        site["bearings"] = -region.half_width, region.half_width
        site["kind"] = FLY_OVER
        if target.dwells:
            self._describe_dwell(site, target, region)

    def _describe_dwell(self, site: Record, target: Target, region: Region) -> None:
        turn_radius = self.plane["turn_radius"]
        least_seconds = max(target.dwell_time - _SLACK_SECONDS, 0.0)
        if self._mission.vehicle.camera:
            least_seconds *= 1 - _SLACK_OF_A_SAMPLED_DWELL
        site["kind"] = LOOP
        site["loops"] = target.loops
        site["least_length"] = least_seconds / self.seconds
        site["widest"] = max(region.largest_radius / self.metres, turn_radius)
        site["fits_inside"] = region.largest_inner_radius / self.metres >= turn_radius
        if target.view == "full":
            site["kind"] = ORBIT
            site["ranges"] = max(site["near"], turn_radius), site["far"]

    def added_length(self, tour_time: float) -> float:
        """Return what a tour of so many seconds adds to the shortest dwells."""
        return tour_time / self.seconds - self.dwells

    def proven_seconds(self, added_length: float) -> float:
        """Return a proven length as a time, less what tolerances could save a tour, and rounded down."""
        length = self.dwells + added_length - len(self.sites) * _SLACK_METRES / self.metres
        seconds = length * self.seconds * (1 - _SLACK_FRACTION) - _SLACK_SECONDS
        return max(math.floor(seconds * 100) / 100, 0.0)

    def pose_at(self, point: complex, heading: float) -> Pose:
        """Return a point and a heading on the turned ground as a pose of the mission."""
        start = self._mission.start
        offset = point * cmath.rect(self.metres, self._wind_yaw)
        return Pose(start.x + offset.real, start.y + offset.imag, math.remainder(heading + self._wind_yaw, math.tau))
