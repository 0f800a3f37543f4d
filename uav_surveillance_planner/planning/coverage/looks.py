"""The looks with which one aircraft's camera can scan one target, and the width that each gives."""

import math
from dataclasses import replace

import numpy as np

from ...compute.arrays import Flags, Floats
from ...geometry.pointing import Attitude, balanced_attitude, fixed_boresight, room_to_limits
from ...geometry.scans.swaths import ScanView
from ...geometry.sight import unit_vectors
from ...geometry.timing import flight_times, ground_radius
from ...values.aircraft_performance import lead_in_metres
from ...values.extent import MAP_OVERLAP
from ...values.mission import Mission
from ...values.mission_parts import CALM, Target, Terrain, camera_in, extent_in
from .laying.strips import PAD, Strip

# Pointing is tested at these steps of heading, and keeps this angle to spare for the headings between.
_TURN_STEP = math.radians(2)
_SPARE = math.radians(0.3)
# Over terrain, a swath has to hold with the ground this fraction of the height nearer or farther.
_RELIEF_FRACTION = 0.14
# A map begins with a smaller fraction, and its lanes are then closed up as far as its own ground needs.
_MAP_RELIEF_FRACTION = 0.02
# The side overlap that a fixed camera loses as it rocks; docs/flight_tests.md has the flights.
_ROCKING_OVERLAP = 0.03
_HEIGHTS_TRIED = 12
# The steepest look is of no use if it is narrower than this fraction of the widest.
_LEAST_WIDTH_FRACTION = 0.4
# A look to the side has to be this many times as wide as the steepest look.
_WORTH_LOOKING_ASIDE = 1.05
# The bends that a look is tried on, in turn radii.
_RADII_TRIED = (1.0, 1.3, 1.7, 2.5, 4.0, 8.0)


def holds_look(mission: Mission, look: float, courses: Floats, curvatures: Floats | float) -> Flags:
    """Tell for each course whether a look is within the camera's limits."""
    camera = camera_in(mission.vehicle)
    if not camera.has_limits:
        return np.ones(len(courses), bool)
    sights = unit_vectors(courses + math.pi / 2, np.full(len(courses), math.pi / 2 - look))
    return room_to_limits(camera, sights, balanced_attitude(mission, courses, curvatures)) >= _SPARE


def ground_speeds(mission: Mission, courses: Floats) -> Floats:
    return 1 / flight_times(mission, courses, np.zeros(len(courses)), np.ones(len(courses)))


class Looks:
    """One aircraft's choices for one target. A look is in radians from straight down, to either side.

    Attributes:
        view: how the camera may see the target.
        drop: the metres above the target that widths are worked out for.
        pointable: the looks that the camera has on a straight line, to one side or both.
        angles: the looks worth flying, the steepest first. It is empty if the target cannot be scanned.
    """

    def __init__(self, mission: Mission, target: Target) -> None:
        self._mission = mission
        self._target = target
        self._camera = camera_in(mission.vehicle)
        self.view = ScanView.of(mission, target)
        self.pointable = self._pointable()
        self.drop = mission.vehicle.altitude - target.height
        self._reliefs = (
            (_MAP_RELIEF_FRACTION,) if extent_in(target).is_map else (_RELIEF_FRACTION, _RELIEF_FRACTION / 3)
        )
        self._relief = self._reliefs[0] if mission.terrain else 0.0
        self.angles = self._best_angles()
        if mission.terrain and not self._is_preferred_height_good():
            self._choose_drop(mission.terrain)

    def _pointable(self) -> list[float]:
        calm = replace(self._mission, wind=CALM, targets=[self._target])
        angles = np.radians(np.arange(90.0))
        if self._camera.fixed:
            _, left, up = fixed_boresight(self._camera, Attitude(*np.zeros((3, 1))))[0]
            angles = np.array([round(abs(math.atan2(left, -up)), 9)])
        if extent_in(self._target).nadir:
            angles = angles[angles == 0]
        east = np.zeros(1)
        return [each for each in angles.tolist() if any(holds_look(calm, side * each, east, 0.0) for side in (1, -1))]

    def _is_preferred_height_good(self) -> bool:
        band = self._mission.terrain
        height = self.drop + self._target.height
        is_in_band = band is None or band.min_height <= height <= (band.max_height or math.inf)
        return bool(self.angles) and is_in_band and self.drop * (1 + 2 * self._relief) < self.view.most_drop

    def _choose_drop(self, band: Terrain) -> None:
        """Take the height in the band that gives the widest swath."""
        highest = min((band.max_height or math.inf) - self._target.height, self.view.most_drop)
        drops = np.linspace(band.min_height - self._target.height, highest, _HEIGHTS_TRIED + 2)[1:-1]
        if extent_in(self._target).is_map:
            drops = np.append(drops, max(highest / (1 + 1.1 * _MAP_RELIEF_FRACTION), drops[0]))
        for relief in self._reliefs:
            self._relief = relief
            choices = []
            for drop in drops.tolist():
                self.drop = drop
                angles = self._best_angles()
                width = self.width(angles[0]) if angles else 0.0
                choices.append((width, drop, angles))
            _, self.drop, self.angles = max(choices)
            if self.angles:
                return

    def swath(self, angle: float) -> tuple[float, float]:
        """Return the metres from the track to the near and the far edge of what a look images, whatever the relief."""
        swaths = [self.view.swath(angle, self.drop * (1 + sign * self._relief)) for sign in (-1, 1)]
        return max(near for near, _ in swaths), min(far for _, far in swaths)

    def width(self, angle: float) -> float:
        """Return the widest ground that one strip can be cut for."""
        near, far = self.swath(angle)
        return far - near - 3 * PAD

    @property
    def steady_width(self) -> float:
        """The widest lane of a map that keeps its side overlap in flight. A fixed camera rocks with the aircraft."""
        usable = self.view.usable_share
        if not self._camera.fixed or usable > 1 - MAP_OVERLAP:
            return math.inf
        return self.width(0.0) * (usable - _ROCKING_OVERLAP) / usable

    @property
    def run_on(self) -> float:
        """The metres that a lane goes on past its ground: for a map, one picture, so that its edge has the overlap.

        A fixed camera needs none, since it has a lead-in and a lead-out.
        """
        if not extent_in(self._target).nadir or lead_in_metres(self._mission, 0.0):
            return 0.0
        return self.view.picture_spacing(0.0, self.drop + self._target.height)

    def lead_in(self, course: float) -> float:
        """Return the metres that a scan on some course is flown before its strip. The strip includes `run_on`."""
        metres = lead_in_metres(self._mission, course, is_map=extent_in(self._target).is_map)
        return max(metres - self.run_on, 0.0)

    @property
    def lowest_height(self) -> float:
        """The least metres above the ground that a scan is expected to have, whatever the relief."""
        return self.drop * (1 - self._relief) + self._target.height

    def most_speed(self, angle: float) -> float:
        """Return the greatest ground speed at which the pictures are `min_interval` apart."""
        if not self._camera.min_interval:
            return math.inf
        return self.view.picture_spacing(angle, self.lowest_height) / self._camera.min_interval

    def least_height(self, angle: float, ground_speed: float) -> float:
        """Return the least height above the ground at which the pictures are `min_interval` apart."""
        return self._camera.min_interval * ground_speed / self.view.picture_spacing(angle, 1.0)

    def _best_angles(self) -> list[float]:
        """Return the steepest look that is of use, and the widest look if that is much wider."""
        wide_enough = [angle for angle in self.pointable if self.width(angle) > PAD]
        height = self.lowest_height
        airspeed = self._mission.vehicle.speed
        wind = self._mission.wind.speed
        # If the camera is too slow downwind it may do across the wind, or only into it.
        for speed in (airspeed + wind, math.sqrt(airspeed**2 - wind**2), airspeed - wind):
            if usable := [angle for angle in wide_enough if self.least_height(angle, speed) <= height]:
                widest = max(usable, key=self.width)
                steepest = next(
                    each for each in usable if self.width(each) >= _LEAST_WIDTH_FRACTION * self.width(widest)
                )
                is_worth_it = self.width(widest) > _WORTH_LOOKING_ASIDE * self.width(steepest)
                return [steepest, widest] if is_worth_it else [steepest]
        return []

    def least_radius(self, angle: float) -> float:
        """Return the tightest bend of a centre line that a look can follow either way; infinity if there is none.

        A fixed camera swings off its strip as the aircraft banks, so it scans only straight.
        """
        near, far = self.swath(angle)
        courses = np.arange(0, math.tau, _TURN_STEP)
        for radii in () if self._camera.fixed else _RADII_TRIED:
            radius = 1.001 * radii * ground_radius(self._mission)
            for look in (angle, -angle):
                if all(holds_look(self._mission, look, courses, turn / radius).all() for turn in (1, -1)):
                    return max(radius + abs(near + far) / 2, (far - near) / 2 + self.view.margin + PAD)
        return math.inf

    def ways(self, strip: Strip, offset: float, look: float) -> dict[int, float]:
        """Return the least height above the ground for each way that a track beside a strip can be flown."""
        if not (self._camera.has_limits or self._camera.min_interval):
            return {1: 0.0, -1: 0.0}
        along = strip.curve.stations(strip.first, strip.last, math.inf, _TURN_STEP)
        yaws = strip.curve.at(along)[1]
        courses = np.append(yaws[:-1], yaws[1:])
        bends = np.tile(strip.curve.curvatures_between(along), 2)
        found = {}
        for way, turn in ((1, 0.0), (-1, math.pi)):
            fastest = ground_speeds(self._mission, courses + turn).max()
            height = self.least_height(look, (1.001 if bends.any() else 1.0) * fastest)
            is_held = holds_look(self._mission, way * look, courses + turn, way * bends / (1 - bends * offset)).all()
            if is_held and height <= self.drop + self._target.height:
                found[way] = height
        return found
