"""How long a logged whole flight was in the air, and what that says of the aircraft's endurance."""

from dataclasses import dataclass

from ..geometry.measures.endurance import profile_of
from ..values.plan import Plan
from .recording import Recording
from .safety.contacts import Hop

# Batteries are logged in whole per cent, so less than this tells too little.
_LEAST_SHARE = 0.05


@dataclass(frozen=True)
class BatteryUse:
    """A whole flight's time in the air, and its battery. A field is None where the log does not tell.

    Attributes:
        flight_time: the seconds from lift-off to touchdown, or to the log's end.
        has_landed: whether the log holds the touchdown.
        share_used: the share of a full battery that this took.
        share_left: the share that was then left.
        endurance_used: that share, as seconds of the mission's endurance.
        endurance: the seconds of level cruise that a full battery gives at this rate. Put it in the next mission.
        planned_share_left: the share that the plan leaves at its touchdown. It is the only field that is not logged.
    """

    flight_time: float
    has_landed: bool
    share_used: float | None = None
    share_left: float | None = None
    endurance_used: float | None = None
    endurance: float | None = None
    planned_share_left: float | None = None


def battery_use(plan: Plan, recording: Recording, hop: Hop | None, joined: int) -> BatteryUse | None:
    """Return it for a whole flight that a log holds within one stay in the air, from the sample `joined`."""
    flight = plan.route.flight
    samples = recording.samples
    if flight is None or hop is None:
        return None
    # A flight that was planned in the air begins where it joins its plan.
    lift_off = hop.first if flight.takeoff else max(joined, hop.first)
    touchdown = hop.last
    has_landed = hop.touchdown is not None
    seconds = float(samples.time[touchdown] - samples.time[lift_off])
    # The endurance of a flight with no take-off is only what was left.
    full = plan.mission.vehicle.endurance if flight.takeoff else None
    planned_left = 1 - flight.endurance_used / full if full else None
    if recording.battery is None:
        return BatteryUse(seconds, has_landed, planned_share_left=planned_left) if has_landed else None
    left = float(recording.battery[touchdown])
    used = float(recording.battery[lift_off]) - left
    # Any time beyond the plan's is taken as cruise.
    cruise_seconds = profile_of(plan).used_by(seconds) + max(seconds - flight.flight_time, 0.0)
    if has_landed and seconds > flight.flight_time / 2:
        cruise_seconds = flight.endurance_used + seconds - flight.flight_time
    endurance_used = used * full if full else None
    endurance = cruise_seconds / used if used >= _LEAST_SHARE else None
    return BatteryUse(seconds, has_landed, used, left, endurance_used, endurance, planned_left)
