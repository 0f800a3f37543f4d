"""An aircraft's place along its plans, and the round as it stands there."""

import math
from dataclasses import replace
from itertools import takewhile

from ...geometry.timing import ground_radius
from ...values.flight_state import FlightState, Round, round_in
from ...values.mission_parts import Pose
from ...values.plan import Plan
from .navigator import Navigator, Span, Stretch, first_pass

# Farther off than this, in turn radii or else seconds, an aircraft is not following the plan.
_STRAY_RADII = 0.25
_STRAY_SECONDS = 2.0
_REJOIN_HEADING = math.radians(30)


class Course:
    """One aircraft's progress along its plans, and through its round."""

    def __init__(self, plan: Plan) -> None:
        self.navigator = Navigator(plan)
        self.is_following = False
        # The round at the start of each plan to come. For the one in force, after `_imaged_to` metres of it.
        self._rounds: dict[Stretch, Round] = {}
        self._imaged_to = -math.inf

    @property
    def tolerance(self) -> float:
        mission = self.navigator.plan.mission
        return max(_STRAY_RADII * ground_radius(mission), _STRAY_SECONDS * mission.vehicle.speed)

    @property
    def to_newest(self) -> float:
        return max(sum(stretch.end for stretch in self.navigator.stretches[:-1]) - self.navigator.distance, 0.0)

    def seconds_over(self, ahead: float) -> float:
        spans = self.navigator.spans(ahead)
        return sum(each.timetable.seconds_at(last) - each.timetable.seconds_at(first) for each, first, last in spans)

    def offer(self, plan: Plan, owed: Round | None, now: float) -> None:
        navigator = self.navigator
        before = self.navigator.stretches[0]
        if self._rounds:
            navigator.offer(plan)
        newest = navigator.stretches[-1]
        self._rounds[newest] = owed or newest.timetable.first_round(now + self.seconds_over(self.to_newest))
        self._rounds = {stretch: self._rounds[stretch] for stretch in navigator.stretches}
        if navigator.stretches[0] is not before:
            self._imaged_to = -math.inf
            self.is_following = abs(navigator.offset) <= self.tolerance

    def round_after(self, spans: list[Span], now: float, only: set[str] | None = None) -> tuple[Round, float]:
        """Return the round at the end of some spans, which is at `now`, and where its last imaging ended."""
        stretch, first, last = spans[-1]
        owed = self._rounds[stretch]
        table = stretch.timetable
        # Where regions overlap, several imagings may end at one place, and each counts.
        imaged_to = counted_to = -math.inf if len(spans) > 1 else self._imaged_to
        for slot in takewhile(lambda slot: slot.end <= last, table.slots(first)):
            if slot.end > counted_to and (only is None or slot.target in only):
                owed = table.after(owed, slot, now - table.seconds_at(last) + table.seconds_at(slot.end))
                imaged_to = slot.end
        return owed, imaged_to

    def flight_state(self, ahead: float, now: float) -> FlightState:
        spans = self.navigator.spans(ahead)
        stretch, _, along = spans[-1]
        start = stretch.track.pose_at(along)
        table = stretch.timetable
        just_after = along + 1e-6
        owed = self.round_after(spans, now)[0]
        dwelling = table.dwelling(just_after) or table.coming_dwell(along)
        return FlightState(stretch.plan, along, start, now, owed, dwelling)

    def flight_state_off_track(self, start: Pose, now: float) -> FlightState:
        """Return the state of an aircraft that is not following its plan.

        Nothing more of the plan is flown before `start`, and a dwell under way is broken off.
        """
        stretch = self.navigator.stretches[-1]
        along = 0.0 if len(self.navigator.stretches) > 1 else self.navigator.distance
        return FlightState(stretch.plan, along, start, now, self._rounds[stretch], None)

    def _fly(self, spans: list[Span], now: float, only: set[str] | None = None) -> None:
        self._rounds[spans[-1][0]], self._imaged_to = self.round_after(spans, now, only)

    def follow(self, position: complex, now: float) -> None:
        """Move on to an aircraft's new position.

        An aircraft that strays keeps its last place, since it images nothing as planned.
        """
        navigator = self.navigator
        place = (list(self.navigator.stretches), self.navigator.distance)
        spans = navigator.update(position)
        self.is_following = abs(navigator.offset) <= self.tolerance
        if self.is_following:
            self._fly(spans, now)
        else:
            navigator.stretches = place[0]
            navigator.move_to(place[0][0], place[1], position)

    def lose(self, position: complex) -> None:
        """Note that the aircraft has jumped to another position.

        A jump flies none of the plan, wherever it lands.
        """
        self.navigator.move_to(self.navigator.stretches[0], self.navigator.distance, position)
        self.is_following = False

    def rejoin(self, pose: Pose, now: float, strayed: float, imaged: set[str]) -> None:
        """Look just ahead, then everywhere since the last imaging. Of visits skipped, those `imaged` count."""
        navigator = self.navigator
        position = complex(pose.x, pose.y)
        own = navigator.stretches[0]
        behind = max(self._imaged_to, 0.0)
        searches = navigator.spans(strayed + self.tolerance)
        for stretch in navigator.stretches:
            first = behind if stretch is own else 0.0
            searches.append((stretch, first, min(stretch.end, first + stretch.track.length)))
        navigator.move_to(own, navigator.distance, position)
        for stretch, first, last in searches:
            found = first_pass(stretch.track, pose, (first, last), self.tolerance / 2, _REJOIN_HEADING)
            if found is not None:
                skipped = [(own, behind, found)] if stretch is own else [(own, 0.0, 0.0), (stretch, 0.0, found)]
                self._fly(skipped, now, imaged)
                navigator.move_to(stretch, found, position)
                self.is_following = True
                return


def flight_state_at(part: Plan, seconds: float) -> FlightState:
    """Return how things stand once one route has been flown exactly, for so many seconds."""
    course = Course(part)
    course.offer(part, round_in(part, 0.0), 0.0)
    course.navigator.distance = 0.0
    state = course.flight_state(course.navigator.stretches[0].timetable.distance_at(seconds), max(seconds, 0.0))
    return replace(state, seconds_aloft=seconds) if part.route.flight else state
