"""Chooses how far ahead a new plan starts, where an autopilot must be sent it first.

While it takes a mission, the aircraft leaves its old one and takes no new picture. So that time must fall on
a straight with no visit, or within a dwell, whose circle it can simply keep to.
"""

import numpy as np
import shapely

from ...geometry.airspace import barriers
from ...geometry.timing import ground_radius
from ...values.mission import Mission
from .navigator import Navigator

# Kept free before and after, for a picture that comes late and for the mount to swing.
_SPARE_SECONDS = 4.0
_STRAIGHT = 0.2
# What is left of a dwell is flown by waypoints, so a long one is left to the old mission.
_MOST_LOOPS_LEFT = 3
# Waiting in a dwell loses nothing, so it hardly counts.
_DWELL_SHARE = 0.02
_STEP_SECONDS = 1.0
_LONGEST_WAIT_SECONDS = 120.0


def _is_quiet(navigator: Navigator, first: float, last: float, spare: float, wanted: set[str]) -> bool:
    stretch, _, start = navigator.spans(first)[-1]
    last_stretch, _, end = navigator.spans(last)[-1]
    if stretch is not last_stretch:
        return False
    slot = next(stretch.timetable.slots(start - spare))
    if slot.radius and slot.start + spare <= start:
        loops_left = (slot.end - end) / (2 * np.pi * abs(slot.radius))
        return end + spare <= slot.end and (loops_left <= _MOST_LOOPS_LEFT or slot.target not in wanted)
    turns = np.unwrap(stretch.track.at(np.linspace(start, end, 20)).yaw)
    return slot.start >= end + spare and float(np.ptp(turns)) <= _STRAIGHT


def _is_clear(navigator: Navigator, mission: Mission, first: float, last: float) -> bool:
    """Tell whether the old plan is clear of a mission's zones between two distances ahead.

    Room to turn away is needed beyond a start too.
    """
    if not mission.has_zones:
        return True
    last += 2.5 * ground_radius(mission)
    steps = np.linspace(first, last, int((last - first) / mission.vehicle.speed * 2) + 2).tolist()
    way = shapely.LineString([navigator.point_ahead(ahead)[:2] for ahead in steps])
    return all(barrier.gap(way) >= 0.9 * mission.clearance + 1e-6 for barrier in barriers(mission))


def start_distance(navigator: Navigator, mission: Mission, soonest: float, to_newest: float, transfer: float) -> float:
    """Return how many metres ahead a new plan starts: `soonest`, or later if the old way stays clear until then.

    It waits for the newest plan to begin, whose deadlines it must keep, and for `transfer` metres that can be spared.
    """
    if to_newest > soonest and _is_clear(navigator, mission, 0.0, to_newest):
        soonest = to_newest + 1e-3
    speed = mission.vehicle.speed
    wanted = {target.name for target in mission.targets}
    first = soonest
    waited = 0.0
    while transfer and waited <= _LONGEST_WAIT_SECONDS:
        if _is_quiet(navigator, first, first + transfer, _SPARE_SECONDS * speed, wanted):
            return first + transfer if _is_clear(navigator, mission, 0.0, first + transfer) else soonest
        stretch, _, distance = navigator.spans(first)[-1]
        waited += _STEP_SECONDS * (1.0 if stretch.timetable.dwelling(distance) is None else _DWELL_SHARE)
        first += _STEP_SECONDS * speed
    return soonest
