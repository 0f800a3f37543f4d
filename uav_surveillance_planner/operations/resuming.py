"""The rest of some whole flights as a mission, from where each aircraft's log leaves it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..faults import Fault, Subject
from ..geometry.geodesy import LocalFrame, frame_of
from ..geometry.measures.clock import time_text
from ..geometry.measures.endurance import profile_of
from ..planning.replan.amending import with_own, with_own_airfields
from ..planning.replan.flights.clock import closed_window_warnings, nothing_in_time
from ..review.outcome import FlightReview
from ..values import validation as check
from ..values.mission import Mission
from ..values.mission_parts import Pose
from ..values.plan import flight_in
from ..values.time_zero import has_closed, time_zero_of, with_time_zero_at

# An aircraft that rolls to a stop this close to its launch or its recovery is on that airfield.
_AIRFIELD_METRES = 300.0
_LEAST_FLYING_HEIGHT = 20.0


def _last_pose(mission: Mission, flight: FlightReview) -> Pose:
    samples = flight.recording.samples
    place = frame_of(flight.plan).place(float(samples.x[-1]), float(samples.y[-1]))
    x, y = LocalFrame(mission.origin or frame_of(flight.plan).origin).to_local(*place)
    return Pose(x, y, float(samples.course[-1]), float(samples.height[-1]) if mission.terrain else None)


def _is_flying(flight: FlightReview) -> bool:
    samples = flight.recording.samples
    if not len(flight.tour.time) or (flight.battery and flight.battery.has_landed):
        return False
    height = float(samples.height[-1])
    if flight.plan.mission.terrain:
        from ..elevation.ground import ground_of

        height -= ground_of(flight.plan.mission).height(float(samples.x[-1]), float(samples.y[-1]))
    return height > _LEAST_FLYING_HEIGHT


def _has_measured_battery(flight: FlightReview) -> bool:
    return flight.battery is not None and flight.battery.endurance is not None


def _endurance_left(flight: FlightReview, endurance: float) -> float:
    """Return the seconds left: by the logged battery, or else as planned for that long a flight."""
    battery = flight.battery
    if battery is None:
        return endurance - profile_of(flight.plan).used_by(float(flight.tour.time[-1] - flight.tour.time[0]))
    if battery.share_left is None or battery.endurance is None:
        return endurance - profile_of(flight.plan).used_by(battery.flight_time)
    full = min(battery.endurance, endurance) if flight.plan.mission.launch else battery.endurance
    return battery.share_left * full


def _in_the_air(own: Mission, flight: FlightReview, pose: Pose) -> dict[str, Any]:
    changes: dict[str, Any] = {"launch": None, "start": pose}
    planned = flight.plan.mission
    if endurance := planned.vehicle.endurance:
        left = max(math.floor(_endurance_left(flight, endurance)), 1)
        changes["vehicle"] = replace(own.vehicle, endurance=left)
        changes["reserve"] = min(endurance - planned.usable_endurance, left / 2)
    return changes


def _on_the_ground(own: Mission, pose: Pose) -> dict[str, Any]:
    for airfield in filter(None, (own.launch, own.landing_field)):
        if math.hypot(airfield.x - pose.x, airfield.y - pose.y) <= _AIRFIELD_METRES:
            return {} if airfield is own.launch else {"launch": airfield, "start": None}
    field = own.landing_field
    return {"launch": field and replace(field, x=pose.x, y=pose.y, yaws=()), "start": None}


def _clock_time_at_end(flight: FlightReview) -> float:
    """Return what its plan's clock read when a flight came down, or else when its log ended."""
    if flight.clock is None:
        return flight_in(flight.plan.route).launch_time
    return flight.clock.at(flight.touchdown.time if flight.touchdown else float(flight.recording.samples.time[-1]))


def _from_then_on(mission: Mission, flights: Sequence[FlightReview]) -> Mission:
    """Return a mission whose time zero is when some flights can go on, without the targets that have closed by then."""
    resumes = max(map(_clock_time_at_end, flights))
    if not any(map(_is_flying, flights)):
        resumes += mission.turnaround
    # A mission that starts later than that, as on another day, keeps its own time zero.
    seconds = max(time_zero_of(flights[0].plan.mission, mission) + resumes, 0.0)
    if seconds and mission.has_clock:
        wording = "time zero moves to {time}, when the flights can go on, and all other times move with it"
        check.notice(Fault("time_zero_moved", wording, time=time_text(mission, seconds)))
    mission = with_time_zero_at(mission, seconds)
    still_open = [target for target in mission.targets if not has_closed(target)]
    for warning in closed_window_warnings([target.name for target in mission.targets if has_closed(target)]):
        if not still_open:
            raise nothing_in_time(warning)
        check.notice(warning)
    return replace(mission, targets=still_open)


def from_where_they_are(mission: Mission, flights: Sequence[FlightReview]) -> Mission:
    """Return a mission of whole flights in which each aircraft starts where, and when, its last log ends.

    One that is in the air has the endurance that it has left. One on the ground is given a full battery.
    Pictures alone do not say where an aircraft is, so it then starts as the mission says.
    """
    latest = {flight.plan.route.aircraft: flight for flight in flights if not flight.recording.is_only_pictures}
    logged = [flight for flight in latest.values() if flight.plan.route.flight]
    if logged and (mission.has_clock or mission.start_time) and mission.is_whole_flight:
        mission = _from_then_on(mission, logged)
    for name, flight in latest.items():
        if not (mission.is_whole_flight and flight.plan.route.flight and name in mission.aircraft_names):
            continue
        own = mission.flown_by(name, mission.targets[:1])
        pose = _last_pose(mission, flight)
        who = f"aircraft '{name}'" if name else "the aircraft"
        subjects = [Subject("aircraft", name)] if name else []
        if _is_flying(flight):
            wording = "the log ends in the air, so {who} starts there with what it has left, and flies one sortie"
            check.notice(Fault("resumes_in_the_air", wording, subjects=subjects, who=who))
            if flight.plan.mission.vehicle.endurance and not _has_measured_battery(flight):
                wording = "the log does not measure the battery of {who}, so what it has left is taken from the plan"
                check.notice(Fault("battery_assumed", wording, subjects=subjects, who=who))
            mission = replace(with_own_airfields(mission), max_sorties=1)
            mission = with_own(mission, name, **_in_the_air(own, flight, pose))
        elif changes := _on_the_ground(own, pose):
            wording = "the log ends on the ground away from the launch, so {who} takes off from there"
            check.notice(Fault("resumes_elsewhere", wording, subjects=subjects, who=who))
            if name is None:
                del changes["start"]
            mission = with_own(with_own_airfields(mission), name, **changes)
    return mission
