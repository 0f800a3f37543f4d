"""When each target was imaged, against its windows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..compute.arrays import Floats
from ..faults import Fault, Figure, Subject
from ..geometry.measures.clock import time_text, window_text
from ..values.clock import Window
from ..values.mission import Mission
from ..values.mission_parts import Target
from ..values.plan import Plan, Visit, flight_in
from .alignment import Alignment, Pass
from .flight_clock import FlightClock
from .imaging import judge
from .recording import Samples

# Neither a lift-off nor the beginning of a dwell can be timed more closely than this.
TOLERANCE_SECONDS = 1.0
# An export takes a fly-over's picture within this long of its visit, and a dwell's roll in and out is shorter still.
_NEAR_SECONDS = 20.0
# Within this many of its radii from a dwell's centre, an aircraft may still be on its circle.
_CIRCLING_RADII = 1.5


@dataclass(frozen=True)
class WindowReview:
    """One flown visit to a target that has windows. Times are seconds from the mission's time zero.

    Attributes:
        target: the target's name.
        visit: the visit's index in the route.
        begins: when its dwell or scan began, or when a fly-over was imaged.
        ends: when that ended.
        window: the window that it was in, or else the one that it missed by least.
    """

    target: str
    visit: int
    begins: float
    ends: float
    window: Window

    @property
    def room_before(self) -> float:
        """The seconds from the window's opening to its beginning; negative if it was early."""
        return self.begins - self.window[0]

    @property
    def room_after(self) -> float:
        """The seconds from its end to the window's closing; negative if it was late."""
        return self.window[1] - self.ends

    @property
    def room(self) -> float:
        """The lesser of those two."""
        return min(self.room_before, self.room_after)

    @property
    def is_met(self) -> bool:
        """Whether it was within the window, to the second."""
        return self.room > -TOLERANCE_SECONDS

    @property
    def is_early(self) -> bool:
        """Whether it was nearer to the opening than to the closing, or before it."""
        return self.room_before < self.room_after


def _dwell_span(visit: Visit, flown: Samples) -> tuple[float, float]:
    """Return when a dwell's entry was first passed, and when its loops had been flown from there."""
    dwell = visit.dwell
    assert dwell is not None
    centre = complex(*dwell.centre(visit.pose))
    offsets = flown.x + 1j * flown.y - centre
    has_left = np.maximum.accumulate(np.abs(offsets) > _CIRCLING_RADII * max(dwell.radius, abs(offsets[0])))
    bearings = np.angle(offsets[~has_left] / (complex(visit.pose.x, visit.pose.y) - centre))
    swept = np.maximum.accumulate(math.copysign(1, dwell.curvature) * np.unwrap(bearings))
    first, last = np.searchsorted(swept, np.minimum([0.0, math.tau * dwell.loops], swept[-1]))
    return float(flown.time[first]), float(flown.time[last])


def _scan_span(visit: Visit, flown: Samples) -> tuple[float, float]:
    metres = np.append(0.0, np.cumsum(np.hypot(np.diff(flown.x), np.diff(flown.y))))
    length = sum(segment.length for segment in visit.imaging_track)
    return float(flown.time[0]), float(np.interp(length, metres, flown.time))


class WindowJudge:
    """The timing of one recording's visits."""

    def __init__(self, plan: Plan, samples: Samples, alignment: Alignment, clock: FlightClock) -> None:
        self._plan = plan
        self._samples = samples
        self._alignment = alignment
        self._clock = clock

    def _between(self, first: float, last: float) -> Samples:
        time = self._samples.time
        return self._samples.part(slice(np.searchsorted(time, first), np.searchsorted(time, last, "right")))

    def _passes(self, target: Target) -> list[Pass]:
        order = self._plan.route.order
        return [each for each in self._alignment.passes if order[each.visit] == target.name]

    def _timed(self, target: Target, visit: int, first: float, last: float) -> WindowReview:
        """Judge an imaging between two times of the recording."""
        begins = self._clock.at(first)
        ends = self._clock.at(last)
        choices = (WindowReview(target.name, visit, begins, ends, window) for window in target.windows)
        return max(choices, key=lambda choice: choice.room)

    def _best_moment(self, target: Target, visit: int, moments: Floats, arrival: float) -> WindowReview:
        """Judge a fly-over by the moment in a window that is nearest to its arrival, or else by the least miss."""
        nearest_first = moments[np.argsort(np.abs(moments - arrival))].tolist()
        choices = (self._timed(target, visit, moment, moment) for moment in nearest_first)
        return max(choices, key=lambda choice: min(choice.room, 0.0))

    def _fly_overs(self, target: Target, moments: Floats) -> list[WindowReview]:
        reviews = []
        for each in self._passes(target):
            own = moments[np.abs(moments - each.begins) <= _NEAR_SECONDS]
            if len(own):
                reviews.append(self._best_moment(target, each.visit, own, each.begins))
        return reviews

    def _dwells(self, target: Target) -> list[WindowReview]:
        reviews = []
        for each in self._passes(target):
            first, last = _dwell_span(self._plan.route.visits[each.visit], self._between(each.begins, each.until))
            if judge(target, self._between(first - _NEAR_SECONDS, last + _NEAR_SECONDS)).imaged:
                reviews.append(self._timed(target, each.visit, first, last))
        return reviews

    def point(self, target: Target, moments: Floats) -> tuple[WindowReview, ...]:
        """Time each visit to a point that was imaged. `moments` are those of its pictures, or else those in view."""
        reviews = self._dwells(target) if target.dwells else self._fly_overs(target, moments)
        order = self._plan.route.order
        if reviews or not len(moments) or target.name not in order:
            return tuple(reviews)
        # It was imaged off the plan's track, or the log lacks its arrival.
        visit = order.index(target.name)
        if target.dwells:
            return (self._timed(target, visit, moments[0], moments[-1]),)
        return (self._best_moment(target, visit, moments, moments[0]),)

    def scans(self, target: Target) -> tuple[WindowReview, ...]:
        """Time each scan of a line or an area."""
        reviews = []
        for each in self._passes(target):
            span = _scan_span(self._plan.route.visits[each.visit], self._between(each.begins, each.until))
            reviews.append(self._timed(target, each.visit, *span))
        return tuple(reviews)


def missed_windows(plan: Plan, reviews: Sequence[WindowReview]) -> list[WindowReview]:
    """Return the flown visits that missed their windows, but for those that were flown again in time."""
    laps = flight_in(plan.route).laps
    met = [each.visit for each in reviews if each.is_met]
    return [each for each in reviews if not each.is_met and met.count(each.visit) < laps]


def window_fault(mission: Mission, missed: WindowReview) -> Fault:
    return Fault(
        "imaged_outside_window",
        "target '{target}' was imaged {by:.0f} too {side} for its window, {window}: at {when}",
        subjects=[Subject("target", missed.target)],
        target=missed.target,
        by=Figure(-missed.room, "s"),
        side="early" if missed.is_early else "late",
        window=window_text(mission, missed.window),
        when=time_text(mission, missed.begins if missed.is_early else missed.ends),
    )
