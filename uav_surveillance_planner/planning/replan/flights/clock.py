"""The clock of a replan of whole flights. Its time zero is its own start."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ....faults import Fault, Figure
from ....faults.parts import subjects_of
from ....geometry.measures.clock import TimedVisit, landing_room, time_text, windowed_visits
from ....geometry.measures.endurance import aircraft_in_words, aircraft_subjects
from ....geometry.timing import path_time
from ....values.errors import InfeasibleError
from ....values.flight_state import FlightState, FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ....values.time_zero import time_zero_of, with_time_zero_at
from ....values.validation import listing
from .progress import seconds_aloft

_ROUNDING_SECONDS = 1e-3


def _clock_time(mission: Mission, flown: FlownSoFar) -> float:
    """Return what a mission's clock reads when its replan begins."""
    if flown.clock_time is not None:
        return flown.clock_time
    if flown.plan is None or not flown.flight_states:
        return 0.0
    states = flown.flight_states.values()
    seconds = max(flight_in(state.plan.route).launch_time + seconds_aloft(state) for state in states)
    return time_zero_of(flown.plan.mission, mission) + seconds


def _land_by_asked(plan: Plan) -> float | None:
    asked = (route.continuation.land_by for route in plan.routes if route.continuation)
    return next((each for each in asked if each is not None), plan.mission.land_by)


def on_own_clock(mission: Mission, flown: FlownSoFar) -> tuple[Mission, FlownSoFar]:
    """Return a mission whose time zero is the start of its replan, and what has been flown on that clock.

    The mission may be the first one, or that of any replan since. Nobody is launched before its own time zero.
    """
    seconds = _clock_time(mission, flown)
    if flown.plan and (mission.land_by, mission.elapsed) == (flown.plan.mission.land_by, flown.plan.mission.elapsed):
        mission = replace(mission, land_by=_land_by_asked(flown.plan))
    earliest = dict.fromkeys(mission.aircraft_names, -seconds) if seconds < 0 else {}
    return with_time_zero_at(mission, seconds), replace(flown, clock_time=0.0, earliest_launches=earliest)


def with_dwell_in_time(state: FlightState, mission: Mission) -> FlightState:
    """Return a state without its dwell, unless that is under way and will end within a window that is open now.

    A dwell that is yet to begin is planned as a visit, so that the aircraft can wait for it.
    """
    dwelling = state.dwelling
    target = next((each for each in mission.targets if dwelling and each.name == dwelling.target), None)
    if dwelling is None or target is None or not target.windows:
        return state
    ends = (1 + mission.time_margin) * path_time(state.plan.mission, state.start.yaw, [dwelling.rest])
    is_in_time = any(opens <= 0 and ends <= closes + _ROUNDING_SECONDS for opens, closes in target.windows)
    return state if dwelling.loops_flown and is_in_time else replace(state, dwelling=None)


def missed_windows(part: Plan) -> list[TimedVisit]:
    """Return the visits of a flight that are outside their windows, in the order flown."""
    return [each.visit for each in windowed_visits(part) if each.room < -_ROUNDING_SECONDS]


def seconds_past_land_by(part: Plan) -> float:
    room = landing_room(part)
    return -room if room is not None and room < -_ROUNDING_SECONDS else 0.0


def allowing_late_landings(plan: Plan) -> Plan:
    """Return a replan whose `land_by` allows its ways home. Its routes then record the one that was asked for."""
    kept = plan.mission.land_by
    late = 0.0 if kept is None else max(map(seconds_past_land_by, plan.parts))
    if kept is None or not late:
        return plan
    asked = _land_by_asked(plan)
    routes = [
        replace(route, continuation=replace(route.continuation, land_by=asked)) if route.continuation else route
        for route in plan.routes
    ]
    return replace(plan, mission=replace(plan.mission, land_by=math.ceil(kept + late)), routes=routes)


def late_landing_warnings(plan: Plan) -> list[Fault]:
    """Name each aircraft that a replan cannot bring down by the `land_by` that was asked for."""
    asked = _land_by_asked(plan)
    if asked is None or asked == plan.mission.land_by:
        return []
    warnings = []
    for part in replace(plan, mission=replace(plan.mission, land_by=asked)).parts:
        if late := seconds_past_land_by(part):
            warning = Fault(
                "lands_late",
                "{aircraft} goes straight home, but may land {late:.0f} after the {key.land_by} of {time}",
                subjects=aircraft_subjects(part.route.aircraft),
                aircraft=aircraft_in_words(part.route),
                late=Figure(late, "s"),
                time=time_text(plan.mission, asked),
            )
            warnings.append(warning)
    return warnings


def closed_window_warnings(names: Sequence[str]) -> list[Fault]:
    """Return the warning for the targets that are left out since their last windows have closed, if there are any."""
    if not names:
        return []
    wording = "left out, since the last {key.targets.window} of each has closed: {names}"
    return [Fault("window_closed", wording, subjects=subjects_of("target", names), names=listing(names))]


def nothing_in_time(closed_windows: Fault) -> InfeasibleError:
    """Return the refusal for when every target that is left has closed."""
    return InfeasibleError(Fault("nothing_to_replan", "nothing can still be imaged: {reason}", reason=closed_windows))
