"""The clock of a replan of whole flights. Its time zero is its own start."""

from collections.abc import Sequence
from dataclasses import replace

from ....faults import Fault
from ....faults.parts import subjects_of
from ....geometry.measures.clock import TimedVisit, windowed_visits
from ....geometry.timing import path_time
from ....values.errors import InfeasibleError
from ....values.flight_state import FlightState, FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ....values.time_zero import time_zero_of, with_time_zero_at
from ....values.validation import listing
from ..homeward import land_by_asked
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


def on_own_clock(mission: Mission, flown: FlownSoFar) -> tuple[Mission, FlownSoFar]:
    """Return a mission whose time zero is the start of its replan, and what has been flown on that clock.

    The mission may be the first one, or that of any replan since. Nobody is launched before its own time zero.
    """
    seconds = _clock_time(mission, flown)
    if flown.plan and (mission.land_by, mission.elapsed) == (flown.plan.mission.land_by, flown.plan.mission.elapsed):
        mission = replace(mission, land_by=land_by_asked(flown.plan))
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


def closed_window_warnings(names: Sequence[str]) -> list[Fault]:
    """Return the warning for the targets that are left out since their last windows have closed, if there are any."""
    if not names:
        return []
    wording = "left out, since the last {key.targets.window} of each has closed: {names}"
    return [Fault("window_closed", wording, subjects=subjects_of("target", names), names=listing(names))]


def nothing_in_time(closed_windows: Fault) -> InfeasibleError:
    """Return the refusal for when every target that is left has closed."""
    return InfeasibleError(Fault("nothing_to_replan", "nothing can still be imaged: {reason}", reason=closed_windows))
