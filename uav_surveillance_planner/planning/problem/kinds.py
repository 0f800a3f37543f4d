"""What the rest of the planner needs to know of a mission's kind: a tour or a whole flight, with scans or without."""

from ...faults import Fault
from ...values.errors import InputError
from ...values.flight_state import FlownSoFar
from ...values.mission import Mission


def is_flown_once(mission: Mission) -> bool:
    """Tell whether each route is flown only once, so that no later lap images its targets again."""
    return mission.is_whole_flight and mission.laps == 1


def is_timetabled(mission: Mission) -> bool:
    """Tell whether aircraft keep apart by a timetable. Otherwise their tracks must keep apart at all times."""
    return mission.is_whole_flight


def continues_flights(mission: Mission, flown: FlownSoFar) -> bool:
    """Tell whether some aircraft are in the air, and must be brought to a landing."""
    return mission.is_whole_flight and bool(flown.flight_states)


def check_same_kind(mission: Mission, flown: FlownSoFar) -> None:
    """Refuse to continue a tour as a whole flight, or a whole flight as a tour."""
    if flown.plan and flown.flight_states and flown.plan.mission.is_whole_flight != mission.is_whole_flight:
        wording = "a replan must have a launch or a recovery if the plan has one, and none if it has none"
        raise InputError(Fault("replan_does_not_fit", wording))


def has_plain_replan(mission: Mission) -> bool:
    """Tell whether a replan first finds each aircraft a way home, with no search, and so keeps to its time limit."""
    return mission.is_whole_flight


def has_rounds(mission: Mission) -> bool:
    """Tell whether a replan keeps a round and its deadlines. With a clock, the windows set the order instead."""
    return not (is_flown_once(mission) or mission.has_clock)


def may_keep_own_targets(mission: Mission) -> bool:
    """Tell whether a replan leaves each aircraft its targets. A flight that is short of endurance must hand them on."""
    return not mission.is_whole_flight


def may_share_lanes(mission: Mission) -> bool:
    """Tell whether any areas could be joined. A mission of points does not wait for the modules that join them."""
    return mission.has_scans


def has_lanes_to_keep(mission: Mission) -> bool:
    """Tell whether an aircraft in the air may be part way through some lanes, and gains nothing by a fresh search."""
    return mission.has_scans


def keeps_searched_heights(mission: Mission) -> bool:
    """Tell whether the visits stay at the heights that the search chose. A scan's swath depends on its height."""
    return mission.has_scans
