"""Whether a whole flight keeps its windows and `land_by`, even if it is early or late by the whole `time_margin`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...faults import Fault, Figure, Subject
from ...values.clock import Window, seconds_text
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import Flight, Plan, Segment
from .shapes import ground_start, pieces_along
from .timing import seconds_to_fly

_SECONDS = 0.005


class _Imaging(NamedTuple):
    """One visit in one lap, from 1, with the seconds aloft of the first and the last of its dwell or scan."""

    target: str
    lap: int
    begins: float
    ends: float


def _seconds_along(mission: Mission, start: Pose, segments: Sequence[Segment]) -> float:
    return sum(seconds_to_fly(mission, piece) for piece in pieces_along(start, segments))


def _imagings(part: Plan, flight: Flight) -> Iterator[_Imaging]:
    mission = part.mission
    route = part.route
    takeoff = [Segment(0.0, flight.takeoff.length, flight.takeoff.climb)] if flight.takeoff else []
    aloft = _seconds_along(mission, ground_start(part), [*takeoff, *route.initial])
    imaging_times = [_seconds_along(mission, visit.entry, visit.imaging_track) for visit in route.visits]
    leg_times = [_seconds_along(mission, visit.exit, visit.leg) for visit in route.visits]
    for lap in range(1, flight.laps + 1):
        for visit, imaging_time, leg_time in zip(route.visits, imaging_times, leg_times, strict=True):
            yield _Imaging(visit.target, lap, aloft, aloft + imaging_time)
            aloft += imaging_time + leg_time


def _window_fault(mission: Mission, flight: Flight, imaging: _Imaging, windows: Sequence[Window]) -> Fault | None:
    earliest = flight.launch_time + (1 - mission.time_margin) * imaging.begins
    latest = flight.launch_time + (1 + mission.time_margin) * imaging.ends
    miss = min(max(opens - earliest, latest - closes) for opens, closes in windows)
    if miss <= _SECONDS:
        return None
    return Fault(
        "invalid_time",
        "target '{name}' may be imaged from {earliest} to {latest}{lap}, which is {miss:.2f} outside its {key.window}",
        subjects=[Subject("target", imaging.target)],
        name=imaging.target,
        earliest=seconds_text(mission.start_time, earliest),
        latest=seconds_text(mission.start_time, latest),
        lap=f" in lap {imaging.lap}" if flight.laps > 1 else "",
        miss=Figure(miss, "s"),
    )


def _window_faults(part: Plan, flight: Flight) -> list[Fault]:
    """Return the first miss of each target."""
    windows = {target.name: target.windows for target in part.mission.targets if target.windows}
    faults: dict[str, Fault] = {}
    for imaging in _imagings(part, flight):
        if imaging.target not in windows or imaging.target in faults:
            continue
        if fault := _window_fault(part.mission, flight, imaging, windows[imaging.target]):
            faults[imaging.target] = fault
    return list(faults.values())


def clock_faults(part: Plan) -> list[Fault]:
    """Return what is wrong with when one route is flown. Its `flight_time` is checked with its endurance."""
    mission = part.mission
    flight = part.route.flight
    if flight is None or not mission.has_clock:
        return []
    faults = _window_faults(part, flight)
    # A replan that is made during a take-off begins once that is over.
    if flight.takeoff is None and part.route.continuation is None and flight.launch_time > _SECONDS:
        wording = "it is already flying, so its launch_time must be 0, not {time:.2f}"
        faults.append(Fault("invalid_time", wording, time=Figure(flight.launch_time, "s")))
    touchdown = flight.launch_time + (1 + mission.time_margin) * flight.flight_time
    if mission.land_by is not None and touchdown > mission.land_by + _SECONDS:
        fault = Fault(
            "invalid_time",
            "it may touch down at {touchdown}, which is {late:.2f} after {key.land_by}",
            touchdown=seconds_text(mission.start_time, touchdown),
            late=Figure(touchdown - mission.land_by, "s"),
        )
        faults.append(fault)
    return faults
