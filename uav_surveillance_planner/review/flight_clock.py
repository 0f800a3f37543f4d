"""What the mission's clock read at each moment of a recording."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..compute.arrays import Floats
from ..geometry.measures.clock import timed_visits
from ..geometry.track import Track
from ..values.plan import Plan, flight_in
from .alignment import Alignment
from .recording import Recording
from .safety.contacts import Hop

# What sets a clock: the log's UTC against the `start_time`, or the moment that is taken to have been on time.
Anchor = Literal["utc", "lift-off", "start", "visit"]


@dataclass(frozen=True, eq=False)
class FlightClock:
    """The mission's clock along a recording.

    Attributes:
        anchor: what sets it.
        lift_off: what it read at the lift-off, if the recording holds that.
        recorded: the times of the recording's samples.
        readings: what it read at each, in seconds from time zero.
    """

    anchor: Anchor
    lift_off: float | None
    recorded: Floats
    readings: Floats

    @property
    def is_measured(self) -> bool:
        """Whether it comes from the log's own date and time, so that nothing is assumed."""
        return self.anchor == "utc"

    def at(self, seconds: float) -> float:
        """Return the seconds from time zero at a time of the recording."""
        return float(np.interp(seconds, self.recorded, self.readings))


def _lift_off(plan: Plan, recording: Recording, hop: Hop | None) -> float | None:
    if flight_in(plan.route).takeoff is None:
        return None
    if recording.is_simulated:
        return float(recording.samples.time[0])
    return float(recording.samples.time[hop.first]) if hop and hop.lift_off else None


def _on_time(
    plan: Plan, alignment: Alignment, joined: float, lift_off: float | None
) -> tuple[Anchor, float, float] | None:
    """Return the first moment of the plan that a recording holds, with its recorded time and its planned time aloft."""
    if lift_off is not None:
        return "lift-off", lift_off, 0.0
    if not alignment.joins_late:
        track = Track(plan)
        return "start", joined, track.seconds_at(track.cruise_start)
    if not alignment.passes:
        return None
    first = alignment.passes[0]
    return "visit", first.begins, timed_visits(plan)[first.visit].begins


def clock_of(plan: Plan, recording: Recording, alignment: Alignment, hop: Hop | None) -> FlightClock | None:
    """Return a whole flight's clock, if the recording can be timed. `hop` is the stay in which it joins its plan."""
    time = recording.samples.time
    on_plan = time[alignment.window]
    if plan.route.flight is None or recording.is_only_pictures or not len(on_plan):
        return None
    lift_off = _lift_off(plan, recording, hop)
    start_time = plan.mission.start_time
    anchor: Anchor = "utc"
    if start_time and recording.utc is not None:
        readings = recording.utc - start_time.timestamp()
    elif moment := _on_time(plan, alignment, float(on_plan[0]), lift_off):
        anchor, recorded, aloft = moment
        # Only UTC tells how long an aircraft stood between two flights with its autopilot off.
        elapsed = time if recording.utc is None else recording.utc
        readings = elapsed - np.interp(recorded, time, elapsed) + plan.route.flight.launch_time + aloft
    else:
        return None
    return FlightClock(anchor, None if lift_off is None else float(np.interp(lift_off, time, readings)), time, readings)
