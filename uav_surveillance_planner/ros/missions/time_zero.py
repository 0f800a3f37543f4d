"""Where a mission's time zero lies on the node's clock, which counts from 1970 in UTC."""

import math
from dataclasses import replace

from rclpy.clock import Clock
from rclpy.time import Time

from ...faults import Fault, Figure
from ...geometry.measures.clock import time_text
from ...values import limits
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.plan import Plan, flight_in
from ...values.time_zero import with_time_zero_at

# A simulated clock that reads less than this, which is in 2001, counts from its simulator's start.
_EARLIEST_DATE_SECONDS = 1e9
_DAY_SECONDS = 24 * 3600
_NOTABLY_LATE_SECONDS = 2.0


def seconds_between(earlier: Time, later: Time) -> float:
    return float(later.nanoseconds - earlier.nanoseconds) * 1e-9


def _has_no_date(clock: Clock) -> bool:
    return bool(clock.ros_time_is_active) and clock.now().nanoseconds * 1e-9 < _EARLIEST_DATE_SECONDS


def stated_time_zero(mission: Mission, clock: Clock) -> Time | None:
    """Return a mission's `start_time` on a clock. With None, time zero is when its first plan begins."""
    if mission.start_time is None or not mission.is_whole_flight or _has_no_date(clock):
        return None
    seconds = mission.start_time.timestamp()
    gap = abs(seconds - clock.now().nanoseconds * 1e-9)
    if gap > limits.SECONDS:
        fault = Fault(
            "start_time_far_off",
            "the {key.start_time} is {days} days from the node's clock; check its date, and the computer's",
            path=("start_time",),
            days=round(gap / _DAY_SECONDS),
        )
        raise InputError(fault)
    return Time(nanoseconds=round(seconds * 1e6) * 1000, clock_type=clock.clock_type)


def with_note_of_rehearsal(mission: Mission, clock: Clock) -> Mission:
    """Return a mission with a warning, if the clock cannot tell when its `start_time` is."""
    if mission.start_time is None or not _has_no_date(clock):
        return mission
    note = Fault(
        "start_time_rehearsed",
        "the simulated clock has no date, so the {key.start_time} is taken to be when the plan begins",
        path=("start_time",),
    )
    return replace(mission, notes=[*mission.notes, note])


def begun_at(mission: Mission, seconds: float, *, is_flying: bool) -> Mission:
    """Return the mission for a plan that can begin some seconds after time zero. Its windows keep their moments.

    Aircraft on the ground wait for a time zero that is yet to come. One that is flying cannot.
    """
    if seconds <= 0 and not is_flying:
        return mission
    if seconds >= _NOTABLY_LATE_SECONDS:
        note = Fault(
            "time_zero_passed",
            "time zero has passed, so the plan's own is {late:.0f} later, at {begins}; the windows stay when they were",
            late=Figure(seconds, "s"),
            begins=time_text(mission, seconds),
        )
        mission = replace(mission, notes=[*mission.notes, note])
    return with_time_zero_at(mission, seconds)


def late_launch_warnings(plan: Plan, sortie: int, time_zero: Time, now: Time) -> list[Fault]:
    """Return a warning if a plan has times to keep, and any aircraft should already have begun that sortie."""
    if not plan.mission.has_clock:
        return []
    launches = []
    for name in plan.mission.aircraft_names:
        flights = [flight_in(route) for route in plan.routes if route.aircraft == name]
        launches += [flight.launch_time for flight in flights[sortie - 1 : sortie] if flight.takeoff]
    late = seconds_between(time_zero, now) - min(launches, default=math.inf)
    if late < _NOTABLY_LATE_SECONDS:
        return []
    wording = "a launch was due {late:.0f} before the plan was ready, so its times may not be kept"
    return [Fault("launch_passed", wording, late=Figure(late, "s"))]
