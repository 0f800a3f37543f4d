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


def check_has_front(mission: Mission) -> None:
    """Refuse a front of a mission that has no limit for one to sweep."""
    if mission.is_whole_flight:
        wording = "a front is not offered for whole flights; give a start or a base in place of the launch"
        raise InputError(Fault("method_does_not_suit", wording))


def kernel_features(mission: Mission) -> list[str]:
    """Return the features, as kernels declare them, that a mission needs for being of its kind."""
    needs = {
        "flights": mission.is_whole_flight,
        "routes": not mission.is_one_tour,
        "scans": mission.has_scans,
        "clock": mission.has_clock,
    }
    return [feature for feature, is_needed in needs.items() if is_needed]


def is_plain_tour(mission: Mission) -> bool:
    """Tell whether a mission is one tour of every target, with no zones or terrain in its way."""
    return mission.is_one_tour and not (mission.terrain or mission.has_zones)


def begins_at_an_airfield(mission: Mission) -> bool:
    """Tell whether each route is tied to the place that it leaves from, though it has no base to pass over."""
    return mission.is_whole_flight


def varies_with_the_seed(mission: Mission) -> bool:
    """Tell whether searches with other seeds or less time find routes that differ by several per cent."""
    return mission.has_scans or mission.terrain is not None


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
