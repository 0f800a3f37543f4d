"""Follows a live aircraft's poses: where it is in the plan, what it has imaged, and what it still owes."""

import cmath
import math
from dataclasses import dataclass
from itertools import takewhile

from ...geometry.track import Phase, height_offset
from ...values.flight_state import FlightState, Round
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import Plan
from ..recording import GAP_SECONDS
from .course import Course
from .handover import start_distance
from .navigator import Navigator
from .pace import Pace
from .sightings import Sightings

_STANDING_SPEED = 2.0
_NEAR_SECONDS = 5.0


@dataclass(frozen=True)
class FlightStatus:
    """How a live flight stands, for its progress topics."""

    plan: Plan
    phase: Phase
    target: str
    loops_done: int
    loops_planned: int
    tours_done: int
    cross_track: float
    imaged: list[str]  # since they were given or changed
    last_imaged: dict[str, float | None]  # on the clock of `observe`
    waiting: frozenset[str]


@dataclass(frozen=True)
class Forecast:
    """Where a new plan should start, and in how many seconds of the clock."""

    start: Pose
    delay: float
    flight_state: FlightState | None
    is_under_way: bool = True  # else it has stood still since the first plan


def _phase_between_dwells(navigator: Navigator, has_flown: bool) -> Phase:
    track = navigator.track
    distance = navigator.distance
    if navigator.plan.mission.launch and (distance <= track.cruise_start or not has_flown):
        return Phase.TAKEOFF
    if distance < track.initial_length:
        return Phase.INITIAL
    if navigator.plan.route.flight is None or distance < track.final_distance:
        return Phase.LEG
    return Phase.FINAL if distance < track.cruise_end else Phase.LANDING


def _not_yet_due(navigator: Navigator) -> set[str]:
    """Return the targets with windows whose first visit is still far ahead. A glimpse of one now would be too early."""
    plan = navigator.plan
    windowed = {target.name for target in plan.mission.targets if target.windows}
    if not windowed:
        return windowed
    near = navigator.distance + _NEAR_SECONDS * plan.mission.vehicle.speed
    reached = takewhile(lambda slot: slot.start <= near, navigator.stretches[0].timetable.slots(0.0))
    return windowed - {slot.target for slot in reached}


class FlightMonitor:
    """The follower of one live aircraft.

    `wall` is real time, in which plans are made. `clock` is the caller's, which a simulation may speed up.
    """

    def __init__(self) -> None:
        self._course: Course | None = None
        self._sightings = Sightings()
        self._pace = Pace()
        self._position: complex | None = None
        self._heard_at = math.inf
        self._first_position = 0j
        self._has_flown = False
        self._flown = 0.0
        self._searched_at = -math.inf
        self._lost = (0.0, -math.inf)

    @property
    def seconds_flown(self) -> float:
        return self._sightings.seconds_flown

    @property
    def awaits_launch(self) -> bool:
        return bool(self._course and self._course.navigator.plan.mission.launch and not self._has_flown)

    def state_now(self) -> FlightState | None:
        """Return how things stand, unless a newer plan is about to take over."""
        course = self._course
        if course is None or len(course.navigator.stretches) > 1:
            return None
        return self.last_flight_state()

    def offer(self, plan: Plan, owed: Round | None = None) -> None:
        """Give it a new plan to follow.

        Without `owed`, the plan begins a round of its own.
        """
        if plan.mission.launch:
            self._has_flown = False
            self._first_position = self._position or 0j
        self._course = self._course or Course(plan)
        self._course.offer(plan, owed, self._sightings.seconds_flown)
        self._sightings.watch(plan)
        self._searched_at = -math.inf

    def observe(self, position: complex, height: float, wall: float, clock: float) -> None:
        step = 0j if self._position is None else position - self._position
        self._position = position
        silence = wall - self._heard_at
        self._heard_at = wall
        if has_jumped := self._pace.record(wall, clock, step):
            self._first_position += step
        else:
            self._flown += abs(step)
        course = self._course
        if course is None:
            return
        mission = course.navigator.plan.mission
        if not self._sightings.seconds_flown:
            self._first_position = position
        self._has_flown |= abs(position - self._first_position) > mission.vehicle.turn_radius
        # Heights are from the origin's elevation, and those of a plan over terrain from sea level.
        height += height_offset(mission)
        if has_jumped:
            self._sightings.skip(mission, position, height, 0.0)
            course.lose(position)
        elif silence > GAP_SECONDS and abs(step) > mission.vehicle.turn_radius:
            self._sightings.skip(mission, position, height, abs(step) / mission.vehicle.speed)
            self._keep_place(course, position, step, clock)
        else:
            self._sightings.record(mission, position, height)
            self._keep_place(course, position, step, clock)

    def _keep_place(self, course: Course, position: complex, step: complex, clock: float) -> None:
        now = self._sightings.seconds_flown
        if (
            course.is_following
            or abs(position - complex(*course.navigator.point_ahead(0.0)[:2])) < course.tolerance / 2
        ):
            course.follow(position, now)
            self._lost = self._flown - abs(step), clock
        elif self._flown > self._searched_at + course.tolerance / 4:
            self._searched_at = self._flown
            self._sightings.judge_fresh(clock, _not_yet_due(course.navigator))
            imaged = {
                name for name, at in self._sightings.last_imaged.items() if at is not None and at >= self._lost[1]
            }
            course.rejoin(
                Pose(position.real, position.imag, cmath.phase(step)), now, self._flown - self._lost[0], imaged
            )

    def forecast(self, pose: Pose, mission: Mission, seconds: float, transfer_seconds: float = 0.0) -> Forecast:
        """Look `seconds` of wall time ahead: along the plan if the aircraft follows one, else straight on.

        With `transfer_seconds`, also leave time to hand the new mission's plan to an autopilot.
        """
        pace, clock_rate = self._pace.rates()
        ahead = pace * seconds
        course = self._course
        now = self._sightings.seconds_flown
        if course is None or not course.is_following or pace < _STANDING_SPEED:
            if pace >= _STANDING_SPEED:
                seconds += transfer_seconds
            place = complex(pose.x, pose.y) + cmath.rect(pace * seconds, pose.yaw)
            start = Pose(place.real, place.imag, pose.yaw, pose.z)
            flight_state = course.flight_state_off_track(start, now) if course else None
            return Forecast(start, seconds * clock_rate, flight_state, self._has_flown or pace >= _STANDING_SPEED)
        ahead = start_distance(course.navigator, mission, ahead, course.to_newest, pace * transfer_seconds)
        flight_state = course.flight_state(ahead, now + course.seconds_over(ahead))
        return Forecast(flight_state.start, ahead / pace * clock_rate, flight_state)

    def last_flight_state(self) -> FlightState | None:
        """Return how things stood where the aircraft was last on its plan; None if it was given none."""
        course = self._course
        if course is None:
            return None
        navigator = course.navigator
        return course.flight_state_off_track(navigator.track.pose_at(navigator.distance), self._sightings.seconds_flown)

    def standing(self, clock: float) -> FlightStatus | None:
        course = self._course
        if course is None or self._position is None:
            return None
        self._sightings.judge_fresh(clock, _not_yet_due(course.navigator))
        navigator = course.navigator
        distance = course.navigator.distance
        table = navigator.stretches[0].timetable
        dwelling = table.dwelling(distance)
        name = next(table.slots(distance)).target
        visits = navigator.plan.route.visits
        planned = next((visit.dwell.loops for visit in visits if visit.target == name and visit.dwell), 0)
        return FlightStatus(
            navigator.plan,
            Phase.DWELL if dwelling else _phase_between_dwells(navigator, self._has_flown),
            name,
            int(dwelling.loops_flown + 1e-9) if dwelling else 0,
            round(dwelling.loops_flown + dwelling.loops_left) if dwelling else planned,
            table.laps_done(distance),
            navigator.cross_track,
            self._sightings.imaged(),
            dict(self._sightings.last_imaged),
            course.round_after(navigator.spans(0.0), self._sightings.seconds_flown)[0].waiting,
        )
