"""Finishes the dwell under way, on its own circle if that can still be flown."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...compute.budget import Budget
from ...geometry.sight import aimed_targets, view_depth
from ...geometry.timing import ground_radius, lap_time, path_time
from ...geometry.track import Track, height_of, pose_after
from ...values.errors import InfeasibleError
from ...values.flight_state import DwellProgress, FlightState
from ...values.mission import Mission, as_tour
from ...values.mission_parts import Pose, Target
from ...values.plan import Plan, Segment
from ...verification.checks.airspace import Airspace
from ...verification.checks.camera import has_its_share, share_on_target
from ...verification.checks.shapes import Piece
from ...verification.verifier import is_flyable_finish

_SEARCH_FRACTION = 0.15
_ROUNDING = 1e-3
# Plans a mission from its start, within a time limit.
Planner = Callable[[Mission, float | None], Plan]


@dataclass(frozen=True)
class DwellFinish:
    """The track that finishes a dwell, with its end and its seconds. The last of the `segments` is the dwell's rest."""

    target: str
    loops_before: float
    segments: list[Segment]
    end: Pose
    seconds: float


def _arc(mission: Mission, target: Target, dwelling: DwellProgress, radius: float, share: float) -> Segment:
    """Return the arc that completes a dwell's loops and time on a circle of that signed radius.

    `share` is the part of each loop's time that the camera is on the target.
    """
    loops = max(target.loops, 1) - dwelling.loops_flown
    if target.dwell_time:
        flown = dwelling.loops_flown * lap_time(mission, abs(dwelling.radius))
        # A little over, since in wind part of a loop does not take its share of the time.
        spare = 0.5 * mission.wind.speed / mission.vehicle.speed
        # Part of a loop may hold none of the time on target.
        if share < 1:
            spare += 1 - share
        loops = max(loops, (target.dwell_time / share - flown) / lap_time(mission, abs(radius)) + spare)
    # Ending where it was planned to keeps the rest of the tour as it was.
    whole = max(math.ceil(loops - dwelling.loops_left - 1e-6), -math.floor(dwelling.loops_left))
    return Segment(1 / radius, math.tau * abs(radius) * (dwelling.loops_left + whole))


def _approach_end(mission: Mission, approach: Sequence[Segment]) -> Pose | None:
    """Return the pose at the end of the approach to a dwell, or None if that can no longer be flown."""
    pose = mission.start
    airspace = Airspace(mission)
    for segment in approach:
        piece = Piece(complex(pose.x, pose.y), pose.yaw, segment.curvature, segment.length)
        if abs(segment.curvature) * ground_radius(mission) > 1 + 1e-11 or airspace.violated_by(piece, _ROUNDING):
            return None
        pose = pose_after(pose, segment.curvature, segment.length, segment.climb)
    return pose


def _on_tangent_circle(
    mission: Mission, target: Target, dwelling: DwellProgress, drift_room: float
) -> DwellFinish | None:
    """Return the way to finish a dwell on its own circle, or on one tangent to it; None if there is none.

    A stronger wind needs a wider circle. It may use up half the margin, and need not be centred.

    A dwell about to begin is kept to if its target has shifted, since shifting the circle would take a whole turn.
    """
    start = _approach_end(mission, dwelling.approach)
    if start is None:
        return None
    size = max(abs(dwelling.radius), ground_radius(mission))
    radius = math.copysign(size, dwelling.radius)
    aimed = aimed_targets(mission)[target.name]
    centre = Piece(complex(start.x, start.y), start.yaw, 1 / radius, 0.0).centre
    share = share_on_target(mission, target, centre, radius, height_of(mission, start) - aimed.height)
    if not has_its_share(target, share):
        return None
    arc = _arc(mission, target, dwelling, radius, share)
    piece = Piece(complex(start.x, start.y), start.yaw, arc.curvature, min(arc.length, math.tau * size))
    places = np.array([piece.point(along) for along in np.linspace(0, piece.length, 361).tolist()])
    spare = view_depth(aimed, places.real, places.imag, height_of(mission, start)).min() - mission.tracking_margin
    off_centre = abs(piece.centre - complex(target.x, target.y)) if target.view == "full" else 0.0
    if spare < -mission.tracking_margin / 2 - _ROUNDING or off_centre > size / 2:
        return None
    is_as_good_replanned = not dwelling.loops_flown and max(drift_room - spare, off_centre) < _ROUNDING
    if is_as_good_replanned or Airspace(mission).violated_by(piece, _ROUNDING):
        return None
    segments = [*dwelling.approach, arc]
    if not is_flyable_finish(as_tour(mission), target, segments):
        return None
    end = pose_after(start, arc.curvature, arc.length)
    return DwellFinish(
        target.name, dwelling.loops_flown, segments, end, path_time(mission, mission.start.yaw, segments)
    )


def _on_new_circle(
    mission: Mission, target: Target, dwelling: DwellProgress, planner: Planner, budget: Budget
) -> DwellFinish | None:
    """Return the way to fly the remaining loops on another circle; None if there is none.

    Whole loops still count, if the target stays in view on the way to where the rest are flown.
    """
    loops = math.floor(dwelling.loops_flown)
    lap = lap_time(mission, abs(dwelling.radius))
    if mission.vehicle.camera:
        lap *= target.least_share
    rest = replace(target, loops=max(target.loops - loops, 0), dwell_time=max(target.dwell_time - loops * lap, 0))
    if not loops or not rest.dwells:
        return None
    seconds = max(budget.seconds_left() * _SEARCH_FRACTION, 1e-3) if budget.is_timed else None
    try:
        plan = planner(replace(as_tour(mission), targets=[replace(rest, priority=None, windows=())]), seconds)
    except InfeasibleError:
        return None
    track = Track(plan)
    (visit,) = plan.route.visits
    way = track.at(np.linspace(0, track.initial_length, 500))
    if visit.dwell is None or view_depth(aimed_targets(mission)[target.name], way.x, way.y, way.z).min() < 0:
        return None
    if target.loops and visit.dwell.curvature * dwelling.radius < 0:
        # Loops the other way round would undo those that were flown, when the flight is reviewed.
        return None
    arc = Segment(visit.dwell.curvature, math.tau * visit.dwell.radius * visit.dwell.loops)
    arc_seconds = plan.route.tour_time - path_time(mission, visit.pose.yaw, visit.leg)
    segments = [*plan.route.initial, arc]
    return DwellFinish(target.name, dwelling.loops_flown, segments, visit.pose, plan.route.initial_time + arc_seconds)


def finish_dwell(
    mission: Mission, flight_state: FlightState, drift_room: float, planner: Planner, budget: Budget
) -> DwellFinish | None:
    """Return how to finish the dwell under way. None means that there is none, or that it must begin again."""
    dwelling = flight_state.dwelling
    target = next((each for each in mission.targets if dwelling and each.name == dwelling.target), None)
    if dwelling is None or target is None or not target.dwells:
        return None
    if finish := _on_tangent_circle(mission, target, dwelling, drift_room):
        return finish
    before = flight_state.round.deadlines[target.name].target
    # Loops round a place that the target has left did not image the new one.
    if math.dist((before.x, before.y), (target.x, target.y)) > abs(dwelling.radius) / 2:
        return None
    return _on_new_circle(mission, target, dwelling, planner, budget)
