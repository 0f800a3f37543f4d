"""When a flight with a clock must be launched, and how much earlier or later would do."""

import math
from dataclasses import replace
from datetime import datetime, timezone
from typing import NamedTuple

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...geometry.measures.clock import landing_room, launch_time_of, time_text, windowed_visits
from ...values.plan import Plan


class Leeway(NamedTuple):
    """The whole seconds by which a launch may be early or late. Each is infinite if nothing limits it."""

    early: float
    late: float


def _whole_seconds(rooms: list[float]) -> float:
    return max(math.floor(min(rooms) + 1e-6), 0) if rooms else math.inf


def launch_leeway(part: Plan) -> Leeway:
    """Return how far a launch may move with its windows and `land_by` still kept, and the `time_margin` left whole.

    A wait lasts as long whenever it begins, so it makes up for none of that.
    """
    visits = windowed_visits(part)
    after = [visit.room_after for visit in visits]
    if (room := landing_room(part)) is not None:
        after.append(room)
    return Leeway(_whole_seconds([visit.room_before for visit in visits]), _whole_seconds(after))


def launch_time_warnings(part: Plan) -> list[Fault]:
    """Tell when to launch a route that has a window or `land_by` to keep."""
    flight = part.route.flight
    early, late = launch_leeway(part)
    if flight is None or late == math.inf:
        return []
    mission = part.mission
    time = flight.launch_time
    fault = Fault(
        "launch_time",
        "{action} at {when}. ",
        action="lift off" if flight.takeoff else "pass the plan's start",
        when=time_text(mission, time),
        time=Figure(time, "s"),
        late=Figure(late, "s"),
        latest=time_text(mission, time + late),
    )
    if early == math.inf:
        wording = "To land in time, be at most {late:.0f} late ({latest})"
    else:
        wording = "To keep to the clock, be at most {early:.0f} early or {late:.0f} late ({earliest} to {latest})"
        fault = changed(fault, early=Figure(early, "s"), earliest=time_text(mission, time - early))
    fault = changed(fault, wording=fault.wording + wording)
    if not mission.time_margin:
        return [fault]
    at_planned_pace = launch_leeway(replace(part, mission=replace(mission, time_margin=0.0)))
    wording = ". Any more uses up the {key.time_margin}, and over {most_late:.0f} late the plan itself is too late"
    return [changed(fault, wording=fault.wording + wording, most_late=Figure(at_planned_pace.late, "s"))]


def launch_passed_warnings(part: Plan) -> list[Fault]:
    """Warn if, by this computer's clock, it is too late to launch a route."""
    mission = part.mission
    latest = launch_time_of(part.route) + launch_leeway(part).late
    if mission.start_time is None or latest == math.inf:
        return []
    overdue = (datetime.now(timezone.utc) - mission.start_time).total_seconds() - latest
    if overdue <= 0:
        return []
    fault = Fault(
        "launch_time_passed",
        "by this computer's clock, the flight had to begin {overdue:.0f} ago, by {latest}; "
        "plan it again with a later {key.start_time}",
        path=("start_time",),
        overdue=Figure(overdue, "s"),
        latest=time_text(mission, latest),
    )
    return [fault]
