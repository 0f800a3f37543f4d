"""What aircraft in the air have scanned so far, and what that leaves of each line and area."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.scans.curves import Curve, split_scan
from ...geometry.scans.gaps import left_by_scans
from ...geometry.scans.shapes import ground_of_shapes, limited_to, union_of
from ...values.aircraft_performance import lead_out_metres
from ...values.extent import amended
from ...values.mission import Mission
from ...values.mission_parts import Target, extent_in
from ...values.plan import Plan, Route, Visit, strips_of
from ..coverage.laying.strips import Strip
from ..coverage.looks import Looks

# A scan counts as flown a little beyond the aircraft, so that its rest begins ahead of it. A picture reaches far more.
_AHEAD_METRES = 0.2
# A strip that reaches this far beyond some ground is still covered by it.
_EDGE_METRES = 0.3
_SAME_TRACK_METRES = 1e-4
_SAME_TRACK_RADIANS = 1e-7


class ScannedGround:
    """The ground in the strips of some scans."""

    def __init__(self, visits: Iterable[Visit]) -> None:
        ground = union_of(outline for visit in visits for outline in visit.strip_outlines)
        self._ground = ground.buffer(_EDGE_METRES, join_style="mitre")
        shapely.prepare(self._ground)

    def covers(self, strip: Strip) -> bool:
        return bool(self._ground.covers(shapely.linestrings(strip.outline)))


def _leads_of(visit: Visit, own: Mission, target: Target) -> tuple[float, float]:
    """Return the metres that a scan is flown before its ground, and after it."""
    if not own.lead_in:
        return 0.0, 0.0
    return Looks(own, target).lead_in(visit.pose.yaw), lead_out_metres(own, visit.pose.yaw)


def strip_of(visit: Visit, own: Mission, target: Target) -> Strip:
    """Return the ground that a scan is flown for, without its lead-in and its lead-out."""
    curve = Curve.of(visit.pose, visit.imaging_track)
    lead_in, lead_out = _leads_of(visit, own, target)
    first = min(lead_in, curve.length / 2)
    last = max(curve.length - lead_out, first + _AHEAD_METRES)
    return Strip(curve, first, last, *((visit.scan and visit.scan.strip) or (0.0, 0.0)))


def cut_at_the_aircraft(visit: Visit, metres: float, own: Mission, target: Target) -> tuple[Visit | None, Visit | None]:
    """Return the two parts of a scan, of which some metres have been flown. The second can be flown straight on to."""
    lead_in = _leads_of(visit, own, target)[0] if own.vehicle.camera else 0.0
    return split_scan(visit, metres + lead_in + _AHEAD_METRES)


def rejoined(first: Visit, second: Visit) -> Visit | None:
    """Return two scans as one if the second begins on the first and goes on from it, as where a replan cut a lane."""
    if first.scan is None or second.scan is None or first.target != second.target:
        return None
    views = [(scan.look, *(scan.strip or (0.0, 0.0))) for scan in (first.scan, second.scan)]
    curve = Curve.of(first.pose, first.scan.track)
    (along,), (away,) = curve.locate(np.array([complex(second.pose.x, second.pose.y)]))
    turn = math.remainder(float(curve.at(along)[1]) - second.pose.yaw, math.tau)
    goes_on = (
        away < _SAME_TRACK_METRES and abs(turn) < _SAME_TRACK_RADIANS and along + second.scan.length > curve.length
    )
    before = split_scan(first, along)[0]
    if not (goes_on and np.allclose(views[0], views[1]) and before and before.scan):
        return None
    return replace(before, scan=replace(before.scan, track=[*before.scan.track, *second.scan.track]))


def scans_flown(route: Route, metres_into: Mapping[int, float]) -> list[Visit]:
    """Return what has been flown of a route's scans. `metres_into` is for the visits that are still owed, by index."""
    flown = []
    for index, visit in enumerate(route.visits):
        if visit.scan and (part := split_scan(visit, metres_into.get(index, math.inf) + _AHEAD_METRES)[0]):
            flown.append(part)
    return flown


def rest_of(target: Target, earlier: Target, plan: Plan, scans: Iterable[Visit]) -> Target | None:
    """Return what some of a plan's scans leave of a line or an area, which was `earlier` in it. None if nothing."""
    extent = extent_in(earlier)
    is_first_plan = not any(route.continuation for route in plan.routes)
    if is_first_plan and any(gap.target == target.name for gap in plan.gaps):
        # Those gaps cannot be imaged at all.
        earlier = replace(earlier, extent=amended(extent, only_within=strips_of(earlier, plan.routes)))
    return limited_to(target, ground_of_shapes(left_by_scans(earlier, scans)))
