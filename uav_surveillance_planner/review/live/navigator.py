"""Keeps an aircraft's place along a plan, and hands it over to the next plan where that begins."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.track import Track
from ...values.mission_parts import Pose
from ...values.plan import Plan
from .timetable import Timetable

# A start pose this close to a track, in metres and radians, lies on it.
_ON_TRACK = 0.5
_ON_HEADING = 0.02


@dataclass(eq=False)
class Stretch:
    """A plan, flown up to `end`."""

    plan: Plan
    track: Track
    end: float = math.inf

    @cached_property
    def timetable(self) -> Timetable:
        return Timetable(self.plan, self.track)


# A stretch, and from where to where along it.
Span = tuple[Stretch, float, float]


def _offset(track: Track, distance: float, position: complex) -> complex:
    """Return how far a position is ahead of a point of the track, and i times how far to its left."""
    x, y, yaw = track.point_at(distance)
    return (position - complex(x, y)) * cmath.rect(1, -yaw)


def first_pass(
    track: Track, pose: Pose, span: tuple[float, float], metres: float = _ON_TRACK, radians: float = _ON_HEADING
) -> float | None:
    """Return the first distance in a span at which the track passes through a pose."""
    first, last = span
    radius = track.mission.vehicle.turn_radius
    distances = np.linspace(first, last, min(int((last - first) / radius * 4) + 2, 200_000))
    trace = track.at(distances)
    point = complex(pose.x, pose.y)
    for distance in distances[np.abs(trace.x + 1j * trace.y - point) < distances[1] - distances[0] + metres].tolist():
        for _ in range(4):
            distance += _offset(track, distance, point).real
        swing = abs(math.remainder(track.point_at(distance)[2] - pose.yaw, math.tau))
        if abs(_offset(track, distance, point)) < metres and swing < radians and first <= distance <= last:
            return distance
    return None


class Navigator:
    """An aircraft's place along the plan that it flies, with the plans that will take over from it."""

    def __init__(self, plan: Plan) -> None:
        self.stretches = [Stretch(plan, Track(plan))]
        self.distance = self.track.cruise_start
        self._position = complex(*self.track.point_at(self.distance)[:2])
        self.offset = 0j  # ahead of its place on the track, and i times to the left

    @property
    def plan(self) -> Plan:
        """The plan being flown, which is an older one until the newest begins."""
        return self.stretches[0].plan

    @property
    def track(self) -> Track:
        return self.stretches[0].track

    @property
    def cross_track(self) -> float:
        return self.offset.imag

    def _join(self, index: int, plan: Plan) -> float | None:
        """Return the distance along a stretch at which a new plan starts, or None if it does not start ahead."""
        stretch = self.stretches[index]
        start = plan.mission.start
        radius = plan.mission.vehicle.turn_radius
        first = 0.0 if index else self.distance
        # Loops pass through the same pose again and again, so a continuing plan says which pass it means.
        after = plan.route.continuation.after if plan.route.continuation else -math.inf
        is_ahead = first <= after <= stretch.end + 1e-6
        if is_ahead and first_pass(stretch.track, start, (after - 1, after + 1)) is not None:
            return after
        # A start that has just been passed would also be found a whole lap ahead.
        if not index and first_pass(stretch.track, start, (max(first - radius, 0.0), first)) is not None:
            return None
        return first_pass(stretch.track, start, (first, min(stretch.end, first + 2 * stretch.track.length)))

    def offer(self, plan: Plan) -> None:
        """Switch where the new plan starts on the way ahead; or at once, if it starts elsewhere."""
        new = Stretch(plan, Track(plan))
        # A flight from a launch takes over from nothing.
        for index in reversed(range(0 if plan.mission.launch else len(self.stretches))):
            join = self._join(index, plan)
            if join is not None:
                self.stretches[index].end = join
                self.stretches[index + 1 :] = [new]
                return
        position = self._position
        self.stretches = [new]
        self.distance = new.track.cruise_start
        self._position = complex(*new.track.point_at(self.distance)[:2])
        self.update(position)

    def spans(self, ahead: float) -> list[Span]:
        """Return the parts of the plans that the next `ahead` metres cover."""
        spans = []
        first = self.distance
        last = self.distance + ahead
        for stretch in self.stretches:
            spans.append((stretch, first, min(last, stretch.end)))
            if last < stretch.end:
                break
            first = 0.0
            last -= stretch.end
        return spans

    def point_ahead(self, ahead: float) -> tuple[float, float, float]:
        stretch, _, distance = self.spans(ahead)[-1]
        return stretch.track.point_at(distance)

    def height_ahead(self, ahead: float) -> float:
        stretch, _, distance = self.spans(ahead)[-1]
        return float(stretch.track.at(distance).z[0])

    def move_to(self, stretch: Stretch, distance: float, position: complex) -> None:
        self.stretches = self.stretches[self.stretches.index(stretch) :]
        self.distance = distance
        self._position = position
        self.offset = _offset(stretch.track, distance, position)

    def update(self, position: complex) -> list[Span]:
        """Move on to the point abeam, and return the spans passed.

        Looking only nearby keeps loops and crossings apart.
        """
        moved = abs(position - self._position)
        ahead = moved
        reach = 2 * moved + 1.0
        for _ in range(3):
            stretch, _, distance = self.spans(ahead)[-1]
            ahead = min(max(ahead + _offset(stretch.track, distance, position).real, 0.0), reach)
        spans = self.spans(ahead)
        stretch, _, distance = spans[-1]
        self.move_to(stretch, distance, position)
        return spans
