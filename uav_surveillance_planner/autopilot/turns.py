"""Transit as straight lines between waypoints. Autopilots track back-to-back loiter arcs badly."""

import math
from collections.abc import Sequence

from ..geometry.track import pieces_from, pose_after
from ..mission import Mission, Pose
from ..plan import Segment

# Closer waypoints than this many seconds are passed before the autopilot can turn for them.
_SHORTEST_HOP = 1.5


def usual_turn_step(mission: Mission) -> float:
    step = _SHORTEST_HOP * mission.vehicle.speed / mission.vehicle.turn_radius
    return min(max(step, math.radians(10)), math.radians(30))


def _point(pose: Pose) -> complex:
    return complex(pose.x, pose.y)


def _arc_points(start: Pose, arc: Segment, step: float) -> list[complex]:
    count = max(math.ceil(abs(arc.curvature) * arc.length / step - 1e-9), 1)
    return [_point(pose_after(start, arc.curvature, arc.length * k / count)) for k in range(1, count + 1)]


def waypoints_along(mission: Mission, start: Pose, segments: Sequence[Segment], step: float) -> list[complex]:
    """Return the points strictly between a leg's two ends."""
    points = [_point(start)]
    for pose, segment in pieces_from(start, segments):
        points += _arc_points(pose, segment, step)
    kept, gap = points[:1], mission.vehicle.speed * _SHORTEST_HOP / 4
    for point in points[1:-1]:
        if abs(point - kept[-1]) > gap:
            kept.append(point)
    return kept[1:-1] if abs(kept[-1] - points[-1]) <= gap else kept[1:]
