"""The limits to suggest for the times that one search found, with room for what another would find."""

import math

from ...faults import Fault, Figure
from ...values.errors import TourTimeError
from ...values.flight_parts import USUAL_RESERVE_SHARE
from ...values.mission import Mission
from ..problem.kinds import varies_with_the_seed
from ..refusing.limits import longer_limit

# A search with another seed or less time finds a longer tour, and more so among scans or over terrain.
_ROOM = 1.03
_WIDE_ROOM = 1.1
_FLIGHT_ROOM = 1.01
_WIDE_FLIGHT_ROOM = 1.06


def with_room(mission: Mission, seconds: float) -> int:
    """Return a limit that other searches will also meet, given the seconds that one search found."""
    return math.ceil(seconds * (_WIDE_ROOM if varies_with_the_seed(mission) else _ROOM))


def endurance_for(mission: Mission, seconds: float) -> float:
    """Return the endurance of which one aircraft may use so many seconds, and still land with its reserve."""
    used = seconds * (_WIDE_FLIGHT_ROOM if varies_with_the_seed(mission) else _FLIGHT_ROOM)
    return used / (1 - USUAL_RESERVE_SHARE) if mission.reserve is None else used + mission.reserve


def tour_too_long(mission: Mission, wording: str, smallest: int) -> TourTimeError:
    """Return a refusal of `max_tour_time`, whose wording has a slot for the seconds that are `needed`."""
    fault = Fault(
        "tour_time_short",
        wording,
        path=("max_tour_time",),
        remedies=[longer_limit(mission, "max_tour_time", with_room(mission, smallest))],
        needed=Figure(smallest, "s", "max_tour_time"),
    )
    return TourTimeError(fault, smallest)
