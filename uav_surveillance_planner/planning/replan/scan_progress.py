"""What aircraft in the air have scanned so far, and what that leaves of each line and area."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ...compute.arrays import Floats
from ...geometry.track import Track
from ...values.extent import amended
from ...values.flight_state import FlightState
from ...values.mission_parts import Target, extent_in
from ...values.plan import Plan, Route, Visit, strips_of

# A scan counts as flown a little beyond the aircraft, so that its rest begins ahead of it. A picture reaches far more.
_AHEAD_METRES = 0.2


def is_same_work(target: Target, earlier: Target | None) -> bool:
    """Tell whether imaging a target as it was before images it as it is now. Its windows may differ."""
    if earlier is None:
        return False
    if target.extent:
        from ...geometry.scans.shapes import is_same_extent

        if not is_same_extent(earlier.extent, target.extent):
            return False
    keys = ("priority", "aircraft", "windows", "extent")
    return replace(earlier, **{key: getattr(target, key) for key in keys}) == target


def _scans_between(route: Route, starts: Floats, first: float, last: float) -> list[Visit]:
    """Return the scans, or their parts, between two distances of a lap whose visits begin at `starts`."""
    from ...geometry.scans.curves import split_scan

    scans = []
    for visit, start in zip(route.visits, starts.tolist(), strict=True):
        if visit.scan and start >= first and (flown := split_scan(visit, last - start)[0]):
            scans.append(flown)
    return scans


def scans_flown(state: FlightState) -> list[Visit]:
    """Return the scans that an aircraft has flown in this round, which for a whole flight ends with its last lap."""
    route = state.plan.route
    track = Track(state.plan)
    along = state.along + _AHEAD_METRES
    if route.flight and along >= track.lap_distances[-1, 0]:
        return _scans_between(route, track.lap_distances[-1], -math.inf, along)
    starts = track.visit_distances
    origin = float(starts[route.continuation.this_round if route.continuation else 0])
    if along > track.initial_length:
        along = track.initial_length + (along - track.initial_length) % track.tour_length
    if along >= origin or origin == starts[0]:
        return _scans_between(route, starts, origin, along)
    return _scans_between(route, starts, origin, math.inf) + _scans_between(route, starts, -math.inf, along)


def rest_of(target: Target, earlier: Target, plan: Plan, scans: Iterable[Visit]) -> Target | None:
    """Return what some of a plan's scans leave of a line or an area, which was `earlier` in it. None if nothing."""
    from ...geometry.scans.gaps import left_by_scans
    from ...geometry.scans.shapes import ground_of_shapes, limited_to

    extent = extent_in(earlier)
    is_first_plan = not any(route.continuation for route in plan.routes)
    if is_first_plan and any(gap.target == target.name for gap in plan.gaps):
        # Those gaps cannot be imaged at all.
        earlier = replace(earlier, extent=amended(extent, only_within=strips_of(earlier, plan.routes)))
    return limited_to(target, ground_of_shapes(left_by_scans(earlier, scans)))
