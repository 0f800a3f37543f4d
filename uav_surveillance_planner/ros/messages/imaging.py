"""What the camera gets at each visit, as a message."""

import numpy as np
from geometry_msgs.msg import Point as PointMessage
from std_msgs.msg import Header

from ...compute.arrays import Floats
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.scans import scans_of
from ...geometry.measures.schedule import whole_schedule
from ...geometry.sight import aimed_targets
from ...geometry.track import Track, height_offset
from ...msg import ScanGap, ScanPlan, ScanVisit, VisitImaging
from ...values.mission import Mission
from ...values.plan import Plan
from .conversions import point_message

_TRACK_METRES = 25.0
_MOST_TRACK_POINTS = 200


def visit_imaging(plan: Plan) -> list[VisitImaging]:
    targets = aimed_targets(plan.mission)
    visits = []
    for name, imaging in imaging_of(plan).items():
        z = targets[name].height - height_offset(plan.mission)
        corners = [point_message(x, y, z) for x, y in imaging.footprint.tolist()]
        visits.append(
            VisitImaging(
                target=name, resolution=imaging.resolution, seconds_on_target=imaging.seconds, footprint=corners
            )
        )
    return visits


def _on_the_ground(mission: Mission, points: Floats, height: float) -> list[PointMessage]:
    z = np.full(len(points), height - height_offset(mission))
    if mission.terrain:
        from ...elevation.ground import ground_of

        z += np.nan_to_num(ground_of(mission).heights(*points.T))
    return [point_message(*row) for row in np.column_stack([points, z]).tolist()]


def scan_plan(plan: Plan, header: Header, plan_id: int) -> ScanPlan:
    """Return one route's scans and gaps."""
    mission = plan.mission
    message = ScanPlan(header=header, plan_id=plan_id)
    scans = scans_of(plan)
    track = Track(plan)
    arrivals = whole_schedule(plan) if scans else []
    for index, imaging in scans.items():
        arrival = arrivals[index]
        scan = arrival.visit.scan
        length = scan.length if scan else 0.0
        steps = min(2 + int(length / _TRACK_METRES), _MOST_TRACK_POINTS)
        trace = track.at(track.visit_distances[index] + np.linspace(0, length, steps))
        rows = np.column_stack([trace.points, trace.z - height_offset(mission)]).tolist()
        message.scans.append(
            ScanVisit(
                target=arrival.visit.target,
                time=arrival.time,
                duration=arrival.dwell_time,
                look=scan.look if scan else 0.0,
                picture_spacing=imaging.spacing,
                resolution=imaging.resolution,
                track=[point_message(*row) for row in rows],
                swath=_on_the_ground(mission, imaging.swath, imaging.target.height),
            )
        )
    for gap in plan.gaps:
        (position,) = _on_the_ground(mission, np.array([[gap.x, gap.y]]), 0.0)
        message.gaps.append(ScanGap(target=gap.target, position=position, size=gap.size))
    return message
