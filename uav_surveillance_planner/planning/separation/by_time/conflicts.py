"""The differences between two launch times at which two whole flights would come too close."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....compute.arrays import Flags, Floats
from ....geometry.measures.endurance import profile_of
from ....geometry.timing import flight_times
from ....geometry.track import Track, pose_after
from ....values.flight_parts import TIMING_DOUBT
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan
from ...assemble.flights.waits import Circle

_FINEST_METRES = 10.0
_MOST_STRETCHES = 2500
_AT_ONCE = 250
_POINTS_A_TURN = 48
# Heights that are exactly the separation apart are apart.
_ROUNDING_METRES = 0.004
_ROUNDING_SECONDS = 1e-6
_SPARE_SECONDS = 0.2
_ARC_OVER_CHORD = 1.05


@dataclass(frozen=True)
class Spacing:
    """A mission's `separation`, and the share of its time aloft by which each aircraft may be early or late."""

    horizontal: float
    vertical: float
    time: float
    doubt: float

    @classmethod
    def of(cls, mission: Mission, doubt: float = TIMING_DOUBT) -> "Spacing":
        apart = mission.separation or Separation(0, 0)
        return cls(apart.horizontal, apart.vertical, apart.time, doubt)


@dataclass(frozen=True, eq=False)
class Stretches:
    """A flight in short stretches, each within `reach` metres of its middle, with a range of heights and times."""

    middles: Floats
    reach: Floats
    heights: Floats
    times: Floats

    @classmethod
    def through(cls, x: Floats, y: Floats, z: Floats, times: Floats) -> "Stretches":
        """Return the stretches between some points of a track."""
        points = np.column_stack([x, y])
        return cls(
            (points[1:] + points[:-1]) / 2,
            _ARC_OVER_CHORD * np.hypot(*np.diff(points, axis=0).T) / 2,
            np.sort(np.column_stack([z[:-1], z[1:]])),
            np.column_stack([times[:-1], times[1:]]),
        )

    @classmethod
    def of(cls, part: Plan) -> "Stretches":
        """Cut up one flight. Its times count from its lift-off, or from its start."""
        profile = profile_of(part, max(_FINEST_METRES, Track(part).length / _MOST_STRETCHES))
        return cls.through(profile.x, profile.y, profile.z, profile.time)

    @classmethod
    def of_circle(cls, mission: Mission, circle: Circle, aloft: float) -> "Stretches":
        """Cut up the first turn of a circle, which begins so many seconds into a flight."""
        pose = circle.place.pose
        curvature = 1 / circle.radius
        lengths = np.linspace(0, math.tau * abs(circle.radius), _POINTS_A_TURN + 1)
        x, y = np.array([(each.x, each.y) for each in (pose_after(pose, curvature, k) for k in lengths)]).T
        ones = np.ones(len(lengths))
        times = flight_times(mission, pose.yaw * ones, curvature * ones, lengths)
        return cls.through(x, y, (pose.z or 0.0) * ones, aloft + times)

    def only(self, kept: Flags | slice) -> "Stretches":
        return Stretches(self.middles[kept], self.reach[kept], self.heights[kept], self.times[kept])

    def between(self, first: float, last: float = math.inf) -> "Stretches":
        """Return those that are flown between two times."""
        return self.only((self.times[:, 1] > first + _ROUNDING_SECONDS) & (self.times[:, 0] < last - _ROUNDING_SECONDS))

    def counted_from(self, seconds: float) -> "Stretches":
        """Return them with times that count from so many seconds on."""
        return replace(self, times=np.maximum(self.times - seconds, 0.0))

    def near(self, others: "Stretches", apart: Spacing) -> "Stretches":
        """Return those that come near the box round some others."""
        border = (apart.horizontal + others.reach.max() + self.reach)[:, None]
        is_beside = self.middles > others.middles.min(axis=0) - border
        is_beside &= self.middles < others.middles.max(axis=0) + border
        above = np.maximum(self.heights[:, 0] - others.heights.max(), others.heights.min() - self.heights[:, 1])
        return self.only(is_beside.all(axis=1) & (above < apart.vertical - _ROUNDING_METRES))


def merged(intervals: Floats) -> Floats:
    """Return some intervals in order, with those that overlap joined."""
    if not len(intervals):
        return intervals
    lows, highs = intervals[np.argsort(intervals[:, 0])].T
    highs = np.maximum.accumulate(highs)
    gaps = np.flatnonzero(lows[1:] > highs[:-1])
    return np.column_stack([lows[np.append(0, gaps + 1)], highs[np.append(gaps, -1)]])


def _barred_by_pairs(first: Stretches, second: Stretches, apart: Spacing) -> Floats:
    from scipy.spatial import KDTree

    farthest = apart.horizontal + first.reach.max() + second.reach.max()
    near = KDTree(first.middles).sparse_distance_matrix(KDTree(second.middles), farthest, output_type="ndarray")
    a = near["i"]
    b = near["j"]
    above = np.maximum(first.heights[a, 0] - second.heights[b, 1], second.heights[b, 0] - first.heights[a, 1])
    meets = near["v"] - first.reach[a] - second.reach[b] < apart.horizontal
    meets &= above < apart.vertical - _ROUNDING_METRES
    own = first.times[a[meets]]
    other = second.times[b[meets]]
    needed = apart.time + apart.doubt * (own[:, 1] + other[:, 1]) + _SPARE_SECONDS
    return merged(np.column_stack([own[:, 0] - other[:, 1] - needed, own[:, 1] - other[:, 0] + needed]))


def barred_delays(first: Stretches, second: Stretches, apart: Spacing) -> Floats:
    """Return intervals of the seconds by which the second flight may not be launched after the first."""
    found = [np.zeros((0, 2))]
    if not (apart.horizontal and apart.vertical and len(first.reach) and len(second.reach)):
        return found[0]
    for begin in range(0, len(first.reach), _AT_ONCE):
        own = first.only(slice(begin, begin + _AT_ONCE))
        other = second.near(own, apart)
        if len(other.reach) and len((own := own.near(other, apart)).reach):
            found.append(_barred_by_pairs(own, other, apart))
    return merged(np.concatenate(found))


def earliest_outside(barred: list[Floats], earliest: float) -> float:
    """Return the first time from `earliest` on that is in none of some intervals."""
    for low, high in merged(np.concatenate([np.zeros((0, 2)), *barred])).tolist():
        if low < earliest < high:
            earliest = high
    return earliest
