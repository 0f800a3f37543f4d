"""The two ways in which whole flights and repeating tours differ before a route is modelled."""

from ...values.mission import Mission


def is_flown_once(mission: Mission) -> bool:
    """Tell whether each route is flown only once, so that no later lap images its targets again."""
    return mission.is_whole_flight and mission.laps == 1


def is_timetabled(mission: Mission) -> bool:
    """Tell whether aircraft keep apart by a timetable. Otherwise their tracks must keep apart at all times."""
    return mission.is_whole_flight
