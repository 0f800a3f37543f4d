"""Over flat ground, the climb from a take-off to the first visit, and the descent from the last to a landing."""

import math
from collections.abc import Iterator

import numpy as np

from ....compute.arrays import Record
from ....geometry.timing import ground_speed, path_time
from ....geometry.track import pieces_from, pose_after
from ....values.mission import Mission
from ....values.mission_parts import Pose
from ....values.plan import Segment
from ....verification.checks.airspace import Airspace
from ....verification.checks.shapes import pieces_along
from ...problem.problem import Problem
from ...space.seams.records import BLOCKED
from ...space.seams.stops import stops_at, unit_pose_of
from ..assemble import segments_of

_TURNS = [math.radians(degrees) for degrees in (0, 30, 60, 90, 135, 180)]
_HALVINGS = 10
_MOST_CIRCLES = 200


def _spread(mission: Mission, pieces: list[tuple[Pose, Segment]], rise: float, level: float) -> list[Segment] | None:
    """Return some segments with a change of height made as early as can be, or None if they are too short for it.

    The last `level` metres stay level.
    """
    climb_rate, sink_rate = mission.vehicle.rates
    rate = climb_rate if rise > 0 else sink_rate
    room = sum(segment.length for _, segment in pieces) - level
    left = abs(rise)
    segments = []
    for pose, segment in pieces:
        fastest = mission.vehicle.speed + mission.wind.speed if segment.curvature else ground_speed(mission, pose.yaw)
        length = max(min(segment.length, room, left * fastest / rate), 0.0)
        if segment.length - length < 1e-6:
            length = segment.length
        change = min(length * rate / fastest, left)
        if length > 1e-9:
            segments.append(Segment(segment.curvature, length, math.copysign(change, rise)))
            left -= change
        if length < segment.length:
            segments.append(Segment(segment.curvature, segment.length - length))
        room -= segment.length
    return segments if left < 1e-6 else None


class HeightChange:
    """The search for the quickest leg between a way and a visit that is long enough for the height between them.

    A leg that is too short is stretched at the airfield's end, by a turn and a line or by whole circles.
    """

    def __init__(self, problem: Problem, way: Record, visit: Record, rise: float) -> None:
        self._problem = problem
        self._way = way
        self._visit = visit
        self._rise = rise
        self._is_descent = rise < 0
        self._way_pose = problem.from_unit(*unit_pose_of(way)[:3])
        self.start = problem.from_unit(*unit_pose_of(visit)[:3]) if self._is_descent else self._way_pose

    def _path(self, stretch: list[Segment]) -> list[Segment] | None:
        """Return the leg with some segments added at the airfield's end, listed from there outward."""
        problem = self._problem
        pose = self._way_pose
        for segment in stretch:
            pose = pose_after(pose, segment.curvature, -segment.length if self._is_descent else segment.length)
        end = stops_at(problem.poses_to_unit(np.array([[pose.x, pose.y, pose.yaw]])))[0] if stretch else self._way
        cost, pieces = problem.leg(self._visit, end) if self._is_descent else problem.leg(end, self._visit)
        if cost >= BLOCKED:
            return None
        segments = segments_of(problem, pieces)
        return [*segments, *reversed(stretch)] if self._is_descent else [*stretch, *segments]

    def _sloped(self, stretch: list[Segment]) -> list[Segment] | None:
        """Return that leg with its change of height beside the airfield, or None if it is too short."""
        segments = self._path([segment for segment in stretch if segment.length])
        if segments is None or not self._rise:
            return segments
        pieces = list(pieces_from(self.start, segments))
        mission = self._problem.mission
        if not self._is_descent:
            return _spread(mission, pieces, self._rise, self._problem.level_metres)
        backwards = _spread(mission, pieces[::-1], self._rise, self._problem.level_metres)
        return backwards and backwards[::-1]

    def _with_shortest_line(self, arc: Segment, longest: float) -> list[Segment] | None:
        best = self._sloped([arc, Segment(0.0, longest)])
        too_short = 0.0
        for _ in range(_HALVINGS if best else 0):
            middle = (too_short + longest) / 2
            if found := self._sloped([arc, Segment(0.0, middle)]):
                best = found
                longest = middle
            else:
                too_short = middle
        return best

    def _stretched(self) -> Iterator[list[Segment] | None]:
        mission = self._problem.mission
        radius = self._problem.radius
        needed = abs(self._rise) / min(mission.vehicle.rates) * (mission.vehicle.speed + mission.wind.speed)
        needed += self._problem.level_metres
        for side in (1, -1):
            for turn in _TURNS[side < 0 :]:
                yield self._with_shortest_line(Segment(side / radius, turn * radius), needed)
            lap = math.tau * radius
            counts = range(1, min(math.ceil(needed / lap), _MOST_CIRCLES) + 1)
            circling = (self._sloped([Segment(side / radius, count * lap)]) for count in counts)
            yield next(filter(None, circling), None)

    def seconds(self, segments: list[Segment]) -> float:
        return path_time(self._problem.mission, self.start.yaw, segments)

    def segments(self) -> list[Segment] | None:
        """Return the leg, or None if the zones allow none."""
        direct = self._sloped([])
        if direct is not None or not self._rise:
            return direct
        airspace = Airspace(self._problem.mission)
        for segments in sorted(filter(None, self._stretched()), key=self.seconds):
            if not any(airspace.violated_by(piece, 0.0) for piece in pieces_along(self.start, segments)):
                return segments
        return None
