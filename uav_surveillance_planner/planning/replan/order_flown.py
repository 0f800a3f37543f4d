"""The visits of the plan in force, in the order in which one aircraft would come to them."""

import cmath
import math
from dataclasses import dataclass, replace

from ...geometry.track import Track
from ...values.flight_state import FlightState, completing_visits
from ...values.mission import Mission
from ...values.plan import Visit

_ROUNDING_METRES = 1e-6


@dataclass(frozen=True)
class ComingVisit:
    """A visit of the plan in force.

    Attributes:
        visit: the visit, or a part of its scan.
        is_needed: False for a scan of ground that has been scanned since its target was last complete.
        is_flown_again: False if a whole flight has passed it in its last lap.
    """

    visit: Visit
    is_needed: bool
    is_flown_again: bool

    def shifted(self, shift: complex) -> "ComingVisit":
        """Return a scan that has moved with its target. The search itself moves a visit to a point.

        A straight lane stays on its line, and its strip moves across under it, since lining up again costs a circle.
        The search moves the lane as well if the strip has left its swath.
        """
        scan = self.visit.scan
        if scan is None or not shift:
            return self
        pose = self.visit.pose
        if scan.strip and not any(segment.curvature for segment in scan.track):
            ahead = cmath.rect(1.0, pose.yaw)
            to_the_left = (shift / ahead).imag
            right, left = scan.strip
            scan = replace(scan, strip=(right + to_the_left, left + to_the_left))
            shift = (shift / ahead).real * ahead
        pose = replace(pose, x=pose.x + shift.real, y=pose.y + shift.imag)
        return replace(self, visit=replace(self.visit, pose=pose, scan=scan))


def _times_flown(visit: Visit, metres_past_entry: float, lap_metres: float) -> int:
    """Return how often a visit has been finished, by an aircraft that is so far past its entry in the first lap."""
    past_exit = metres_past_entry + _ROUNDING_METRES - sum(segment.length for segment in visit.imaging_track)
    if past_exit <= 0:
        return 0
    return math.ceil(past_exit / lap_metres) if lap_metres else 1


def _with_first_scan_cut(coming: list[ComingVisit], metres: float, own: Mission, earlier: Mission) -> list[ComingVisit]:
    """Return some visits whose first is a scan under way, with its rest first and its flown metres last."""
    # Missions of points do not wait for shapely.
    from .scan_progress import cut_at_the_aircraft

    first, *others = coming
    target = next(each for each in earlier.targets if each.name == first.visit.target)
    flown, rest = cut_at_the_aircraft(first.visit, metres, own, target)
    if rest:
        others.insert(0, replace(first, visit=rest))
    if flown:
        others.append(replace(first, visit=flown, is_needed=False))
    return others


def _with_lanes_rejoined(coming: list[ComingVisit]) -> list[ComingVisit]:
    """Return some visits without the cuts of earlier replans, which would otherwise add up."""
    joined = coming[:1]
    for each in coming[1:]:
        last = joined[-1]
        whole = None
        if last.visit.scan and last.is_needed == each.is_needed:
            from .scan_progress import rejoined

            whole = rejoined(last.visit, each.visit)
        if whole:
            joined[-1] = replace(last, visit=whole)
        else:
            joined.append(each)
    return joined


def in_order_flown(state: FlightState, own: Mission) -> list[ComingVisit]:
    """Return one lap of an aircraft's visits, from where it is. `own` is that aircraft's mission as it is now."""
    route = state.plan.route
    track = Track(state.plan)
    past_entries = (state.along - track.visit_distances).tolist()
    laps = [_times_flown(*pair, track.tour_length) for pair in zip(route.visits, past_entries, strict=True)]
    order = sorted(range(len(laps)), key=laps.__getitem__)
    position_of = {index: position for position, index in enumerate(order)}
    completing = completing_visits(route)
    coming = []
    for position, index in enumerate(order):
        visit = route.visits[index]
        is_needed = position <= position_of[completing[visit.target]]
        coming.append(ComingVisit(visit, is_needed, route.flight is None or laps[index] < route.flight.laps))
    metres_flown = past_entries[order[0]] - laps[order[0]] * track.tour_length
    if coming[0].visit.scan and metres_flown > 0:
        coming = _with_first_scan_cut(coming, metres_flown, own, state.plan.mission)
    return _with_lanes_rejoined(coming)
