"""Where a scan's pictures are taken. The plan's figures, the exports and the simulations all follow this one rule."""

import math
from dataclasses import dataclass

import numpy as np

from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Visit
from ..pointing import balanced_attitude
from ..timing import ground_speed
from .curves import Curve
from .swaths import ScanView, heights_along

# A fixed camera pitches with the aircraft. In light turbulence, the pitch changes by less than this from one picture
# to the next, about 24 times in 25; docs/flight_tests.md has the flights.
_GUST_PITCH = math.radians(6)
# Through a long lens, a gust moves the frame by more than the spacing. The allowance at most doubles the pictures.
_LEAST_SPACING_FRACTION = 0.5
# The track's least height may be over a rise where the target is not, and so be less than the target's own.
_LEAST_DROP_FRACTION = 0.25
# Gusts change the ground speed too, and PX4 would trigger a camera that is still busy.
_SPEED_RESERVE = 1.1
# From this forward overlap on, every place is meant to be in two pictures.
_STEREO_OVERLAP = 0.5
_LEAST_SPACING = 0.01
_COURSE_STEP = math.radians(2)


@dataclass(frozen=True)
class Triggering:
    """The pictures of one scan. The first is taken where it begins.

    Attributes:
        spacing: the metres between pictures, in whole centimetres.
        run_on: the metres past the scan's end at which triggering stops.
        pictures: how many are taken.
        interval: the fewest seconds between two of them.
        least_overlap: the forward overlap that is left on top of the target, and for a fixed camera in a gust.
        is_camera_limited: whether they would be closer together, but for the camera's `min_interval`.
    """

    spacing: float
    run_on: float
    pictures: int
    interval: float
    least_overlap: float
    is_camera_limited: bool


def _crab_factor(mission: Mission, overlap: float, course: float) -> float:
    """Return how many times as much overlap each metre costs, because a fixed camera's frame turns with the crab."""
    across, along = camera_in(mission.vehicle).sensor_mm
    crab = abs(float(balanced_attitude(mission, np.array(course), 0.0).nose) - course)
    return max(math.cos(crab) + overlap * along / across * math.sin(crab), 1.0)


def _greatest_ground_speed(mission: Mission, visit: Visit) -> float:
    curve = Curve.of(visit.pose, visit.imaging_track)
    _, courses, _ = curve.at(curve.stations(0.0, curve.length, math.inf, _COURSE_STEP))
    most_downwind = courses[np.cos(courses - mission.wind.towards).argmax()]
    return ground_speed(mission, float(most_downwind))


def triggering_of(mission: Mission, target: Target, visit: Visit, least_height: float | None = None) -> Triggering:
    """Return where the pictures of a visit's scan are taken.

    The forward overlap gives the spacing. A target's own height shortens it, and so do a fixed camera's crab and its
    pitch in a gust, as far as the camera can keep up.

    Args:
        mission: the mission of the visit's own aircraft.
        target: the line or the area.
        visit: a visit that has a scan.
        least_height: the scan's least metres above the ground, if they are known already.
    """
    if visit.scan is None:
        raise ValueError("the visit has no scan")
    if least_height is None:
        least_height = float(heights_along(mission, [visit])[0].min())
    camera = camera_in(mission.vehicle)
    overlap = extent_in(target).overlap[0]
    view = ScanView.of(mission, target)
    planned = view.picture_spacing(visit.scan.look, least_height)

    drop = max(least_height - target.height, _LEAST_DROP_FRACTION * least_height, _LEAST_SPACING)
    advance = view.picture_spacing(visit.scan.look, drop)
    gust_shift = 0.0
    crab_factor = 1.0
    if camera.fixed:
        gust_shift = drop * math.tan(_GUST_PITCH)
        crab_factor = _crab_factor(mission, overlap, visit.pose.yaw)
    wanted = max((advance - gust_shift) / crab_factor, _LEAST_SPACING_FRACTION * advance)

    speed = _greatest_ground_speed(mission, visit)
    soonest = camera.min_interval * speed
    # The reserve must never cost the overlap that the plan was checked for.
    shortest = max(min(_SPEED_RESERVE * soonest, planned), soonest)
    spacing = max(math.floor(100 * max(wanted, shortest)) / 100, _LEAST_SPACING)

    # The last picture may be a whole spacing short of where triggering stops. Its frame reaches at least half of one
    # ahead, but only a picture past the end gives the end a second view.
    run_on = spacing if overlap >= _STEREO_OVERLAP else spacing / 2
    frame = advance / (1 - overlap)
    return Triggering(
        spacing=spacing,
        run_on=run_on,
        pictures=1 + math.floor((visit.scan.length + run_on) / spacing),
        interval=spacing / speed,
        least_overlap=1 - (spacing * crab_factor + gust_shift) / frame,
        is_camera_limited=shortest > wanted,
    )
