"""A plan as a path and as waypoints."""

import copy
import math
from dataclasses import replace

import numpy as np
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.time import Time
from std_msgs.msg import Header

from ...faults import Fault
from ...geometry.geodesy import LocalFrame
from ...geometry.measures.clock import turns_of_wait
from ...geometry.measures.schedule import ScheduledVisit, whole_schedule
from ...geometry.sight import aimed_targets
from ...geometry.timing import path_time
from ...geometry.track import Track, height_of, height_offset, hover_seconds, pieces_from, start_of
from ...msg import Waypoint, WaypointArray
from ...values import limits
from ...values.errors import LimitError
from ...values.mission_parts import Pose
from ...values.plan import Flight, Plan, Segment, Slope
from .conversions import point_message, pose_message

# Long tours take wider steps, so that a path stays quick to build, send and draw.
_USUAL_POINTS = 5000
_FINEST_TURN = math.radians(5)
_COARSEST_TURN = math.radians(20)


def paths(plan: Plan, header: Header, spacing: float) -> tuple[Path, Path]:
    """Return the initial manoeuvre and the closed tour, each pose stamped with when it is flown."""
    track = Track(plan)
    turn = float(np.clip(track.total_turn / _USUAL_POINTS, _FINEST_TURN, _COARSEST_TURN))
    if track.total_turn / turn > limits.PATH_POINTS:
        raise LimitError(
            Fault(
                "path_too_long",
                "the path would pass the limit of {limit} points; ask for fewer loops",
                limit=limits.PATH_POINTS,
            )
        )
    trace = track.trace(max(spacing, track.length / _USUAL_POINTS), turn)
    start = Time.from_msg(header.stamp).nanoseconds
    heights = trace.z - height_offset(plan.mission)
    poses = [
        PoseStamped(
            header=Header(frame_id=header.frame_id, stamp=Time(nanoseconds=start + round(time * 1e9)).to_msg()),
            pose=pose_message(x, y, z, yaw),
        )
        for x, y, z, yaw, time in np.column_stack([trace.points, heights, trace.yaw, track.times(trace)]).tolist()
    ]
    first_visit = track.first_visit_in(trace)
    return Path(header=header, poses=poses[: first_visit + 1]), Path(header=header, poses=poses[first_visit:])


def _is_wait(plan: Plan, segment: Segment) -> bool:
    return plan.route.flight is not None and turns_of_wait(segment) > 0


def _describe_wait(point: Waypoint, wait: Segment, seconds: float) -> None:
    """Fill in a waypoint's circles, as those of a dwell are."""
    point.loops = turns_of_wait(wait)
    point.dwell_time = seconds
    point.radius = 1 / abs(wait.curvature)
    point.direction = Waypoint.COUNTER_CLOCKWISE if wait.curvature > 0 else Waypoint.CLOCKWISE
    x = point.position.x - math.sin(point.yaw) / wait.curvature
    y = point.position.y + math.cos(point.yaw) / wait.curvature
    point.centre = point_message(x, y, point.position.z)


def _transit(plan: Plan, pose: Pose, segments: list[Segment], time: float) -> list[Waypoint]:
    waypoints = []
    for start, segment in pieces_from(pose, segments):
        waypoints.append(
            Waypoint(
                kind=Waypoint.TRANSIT,
                position=point_message(start.x, start.y, height_of(plan.mission, start) - height_offset(plan.mission)),
                yaw=math.remainder(start.yaw, math.tau),
                latitude=math.nan,
                longitude=math.nan,
                time=time,
                curvature=segment.curvature,
                length=segment.length,
            )
        )
        seconds = path_time(plan.mission, start.yaw, [segment])
        if _is_wait(plan, segment):
            _describe_wait(waypoints[-1], segment, seconds)
        time += seconds
    return waypoints


def _visit(plan: Plan, arrival: ScheduledVisit) -> list[Waypoint]:
    visit = arrival.visit
    pose = replace(visit.pose, z=arrival.z)
    if visit.scan:
        # The topic `scans` says what the camera does along these.
        return _transit(plan, pose, [*visit.scan.track, *visit.leg], arrival.time)
    leg = list(visit.leg)
    if not leg or _is_wait(plan, leg[0]):
        # The visit takes the first waypoint, and a wait needs its own.
        leg.insert(0, Segment(0, 0))
    first, *rest = _transit(plan, pose, leg, arrival.time + arrival.dwell_time)
    if plan.mission.is_base(visit.target):
        return [first, *rest]
    first.kind = Waypoint.FLY_OVER
    first.time = arrival.time
    first.target = visit.target
    first.target_position = point_message(
        arrival.target.x, arrival.target.y, arrival.target.height - height_offset(plan.mission)
    )
    if dwell := visit.dwell:
        first.kind = Waypoint.DWELL
        first.loops = dwell.loops
        first.dwell_time = arrival.dwell_time
        first.centre = point_message(*dwell.centre(visit.pose), first.position.z)
        first.radius = dwell.radius
        first.direction = Waypoint.COUNTER_CLOCKWISE if dwell.curvature > 0 else Waypoint.CLOCKWISE
    return [first, *rest]


def _along(slope: Slope | None) -> list[Segment]:
    """Return the straight of a take-off or a landing. A vertical one has none."""
    return [Segment(0.0, slope.length, slope.climb)] if slope and slope.length else []


def _whole_flight(plan: Plan, flight: Flight) -> list[Waypoint]:
    """Return every lap, the way home and the landing. The last waypoint is the touchdown."""
    lap = whole_schedule(plan)
    if flight.laps * len(lap) > limits.PATH_POINTS:
        raise LimitError(
            Fault(
                "path_too_long",
                "the waypoints would pass the limit of {limit}; ask for fewer laps",
                limit=limits.PATH_POINTS,
            )
        )
    arrivals = [replace(each, time=each.time + k * plan.route.tour_time) for k in range(flight.laps) for each in lap]
    last = arrivals[-1]
    way_home = [*flight.final, *_along(flight.landing), Segment(0.0, 0.0)]
    arrivals[-1] = replace(last, visit=replace(last.visit, leg=way_home))
    points = [waypoint for arrival in arrivals for waypoint in _visit(plan, arrival)]
    if not flight.landing.length:
        points.append(copy.deepcopy(points[-1]))
        points[-1].position.z += flight.landing.climb
        points[-1].time = flight.flight_time
    return points


def waypoints(plan: Plan, header: Header) -> WaypointArray:
    flight = plan.route.flight
    takeoff = flight.takeoff if flight else None
    segments = [*_along(takeoff), *plan.route.initial]
    start = start_of(plan)
    start = replace(start, z=height_of(plan.mission, start))
    initial = _transit(plan, start, segments, hover_seconds(plan.mission, takeoff))
    resumed = plan.route.continuation
    if resumed and resumed.target:
        target = aimed_targets(plan.mission)[resumed.target]
        arc = initial[resumed.segment]
        arc.kind = Waypoint.FLY_OVER
        arc.target = target.name
        arc.target_position = point_message(target.x, target.y, target.height - height_offset(plan.mission))
    if flight:
        tour = _whole_flight(plan, flight)
    else:
        tour = [waypoint for arrival in whole_schedule(plan) for waypoint in _visit(plan, arrival)]
    if plan.mission.origin:
        places = np.array([(point.position.x, point.position.y) for point in initial + tour]).T
        lats, lons = LocalFrame(plan.mission.origin).to_geographic(*places)
        for point, lat, lon in zip(initial + tour, lats.tolist(), lons.tolist(), strict=True):
            point.latitude = lat
            point.longitude = lon
    return WaypointArray(header=header, waypoints=initial + tour, tour_start=len(initial))
