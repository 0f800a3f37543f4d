"""What the rest of the planner needs to know of a mission's kind: a tour or a whole flight, with scans or without."""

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


def keeps_searched_heights(mission: Mission) -> bool:
    """Tell whether the visits stay at the heights that the search chose. A scan's swath depends on its height."""
    return mission.has_scans


def varies_between_searches(mission: Mission) -> bool:
    """Tell whether another seed, or less time, may well find routes that are several per cent longer."""
    return mission.has_scans or mission.terrain is not None
