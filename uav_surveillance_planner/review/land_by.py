"""When a flight came down, against `land_by`."""

from ..faults import Fault, Figure
from ..geometry.measures.clock import time_text
from ..values.mission import Mission
from .flight_clock import FlightClock
from .safety.judgement import Safety
from .windows import TOLERANCE_SECONDS


def flown_landing_room(mission: Mission, clock: FlightClock | None, safety: Safety) -> float | None:
    """Return the seconds from the touchdown to `land_by`, if there are both."""
    if mission.land_by is None or clock is None or safety.touchdown is None:
        return None
    return mission.land_by - clock.at(safety.touchdown.time)


def landing_faults(mission: Mission, clock: FlightClock | None, safety: Safety) -> list[Fault]:
    """Return a fault if the aircraft was in the air after `land_by`, whether or not the recording holds its landing."""
    if mission.land_by is None or clock is None or safety.hop is None:
        return []
    last_aloft = clock.at(safety.touchdown.time) if safety.touchdown else float(clock.readings[safety.hop.last])
    if last_aloft - mission.land_by < TOLERANCE_SECONDS:
        return []
    fault = Fault(
        "landed_late",
        "the aircraft {state} at {when}, {by:.0f} after {key.land_by}",
        path=("land_by",),
        state="came down" if safety.touchdown else "was still in the air",
        when=time_text(mission, last_aloft),
        by=Figure(last_aloft - mission.land_by, "s"),
    )
    return [fault]
