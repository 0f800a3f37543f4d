"""How far one whole flight has got: its visits, its laps and its battery."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.measures.endurance import profile_of, shortfall_of
from ....geometry.track import Track
from ....values.flight_state import FlightState
from ....values.plan import flight_in

# A battery that seems to drain faster than this was more likely not full.
_MOST_DRAIN = 1.5
# The drain so far counts as if measured over this fraction of the battery, since that is read in whole per cent.
_TRUSTED_FRACTION = 0.05
_ROUNDING_METRES = 0.01
_ROUNDING_SECONDS = 0.01
_SAME_HEIGHT_METRES = 0.001
# A real aircraft may come to rest this far short of its recovery.
_TOUCHDOWN_METRES = 100.0
# A flight is replanned once it would land with less than this fraction of its reserve. Batteries are not read exactly.
_RESERVE_FRACTION = 0.85
# A flight that waits on circles may have been planned to spend some of its reserve.
_RESERVE_FRACTION_WHILE_WAITING = 0.65
_NOTABLE_DRAIN = 0.02


@dataclass(frozen=True)
class Battery:
    """What is left of an aircraft's endurance.

    Attributes:
        left: in seconds of the full endurance.
        reserve: what it is to land with, likewise.
        drain: how many of those a planned second takes.
    """

    left: float
    reserve: float
    drain: float


def owed_visits(state: FlightState) -> list[tuple[int, float]]:
    """Return each visit that a flight still owes, lap after lap: its index, and the metres flown past its entry."""
    route = state.plan.route
    if state.plan.mission.is_base(route.order[0]):
        return []
    lengths = [sum(segment.length for segment in visit.imaging_track) for visit in route.visits]
    visits = [
        (index, float(state.along - entry)) for (_, index), entry in np.ndenumerate(Track(state.plan).lap_distances)
    ]
    resumed = route.continuation
    if resumed and resumed.laps_left:
        # A replan flies whole laps from where it joins them, which may be more than was owed.
        visits = visits[: max(round(resumed.laps_left * len(lengths)), len(lengths))]
    return [(index, metres) for index, metres in visits if metres < lengths[index]]


def waiting_targets(state: FlightState) -> set[str]:
    """Return the targets that a flight still owes, with any whose dwell it is finishing."""
    route = state.plan.route
    waiting = {route.visits[index].target for index, _ in owed_visits(state)}
    resumed = route.continuation
    if resumed and resumed.target and sum(each.length for each in route.initial[: resumed.segment + 1]) > state.along:
        waiting.add(resumed.target)
    return waiting


def seconds_aloft(state: FlightState) -> float:
    """Return how long a route has been flown. It is negative if the aircraft has yet to reach its start."""
    if state.seconds_aloft is not None:
        return state.seconds_aloft
    return Track(state.plan).seconds_at(state.along)


def is_landing(state: FlightState) -> bool:
    """Tell whether the landing has begun, or is over. No other route can then take over."""
    return state.along >= Track(state.plan).cruise_end - _ROUNDING_METRES and seconds_aloft(state) >= 0


def has_landed(state: FlightState) -> bool:
    if state.seconds_aloft is not None:
        return state.seconds_aloft >= flight_in(state.plan.route).flight_time - _ROUNDING_SECONDS
    return is_landing(state) and state.along >= Track(state.plan).length - _TOUCHDOWN_METRES


def with_seconds_aloft(state: FlightState) -> FlightState:
    """Return a state that gives its `seconds_aloft`: once it has landed, at least those of its whole flight."""
    seconds = seconds_aloft(state)
    if has_landed(state):
        seconds = max(seconds, flight_in(state.plan.route).flight_time)
    return replace(state, seconds_aloft=seconds)


def height_of_state(state: FlightState) -> float:
    """Return the planned height over flat ground, between the take-off and the landing."""
    return max(float(Track(state.plan).at(state.along).z[0]), state.plan.mission.turn_height)


def height_in_descent(state: FlightState, altitude: float) -> float | None:
    """Return the height of an aircraft that has left its `altitude` over flat ground to land, or else None."""
    mission = state.plan.mission
    track = Track(state.plan)
    if mission.terrain or state.along < track.final_distance:
        return None
    # A replan that began in the descent has a lower altitude than its mission had.
    if not mission.is_base(state.plan.route.order[0]):
        altitude = mission.vehicle.altitude
    height = height_of_state(state)
    return height if height < altitude - _SAME_HEIGHT_METRES else None


def after_the_climb(state: FlightState, *, ends_climb: bool = True) -> tuple[FlightState, float]:
    """Return the state at which a replan can take over, and the seconds until then.

    That is after the take-off, and with `ends_climb` after the climb to the altitude over flat ground.
    """
    route = state.plan.route
    track = Track(state.plan)
    ready = track.cruise_start
    if ends_climb and flight_in(route).takeoff and state.plan.mission.terrain is None:
        ends = track.takeoff_length + np.cumsum([segment.length for segment in route.initial])
        ready = float(ends[[bool(segment.climb) for segment in route.initial]].max(initial=ready))
    seconds = track.seconds_at(ready)
    delay = seconds - seconds_aloft(state)
    if delay <= 0:
        return state, 0.0
    later = replace(state, now=state.now + delay, seconds_aloft=seconds)
    if state.along < ready:
        later = replace(later, along=ready, start=track.pose_at(ready), dwelling=None)
    return later, delay


def battery_of(state: FlightState, reported: float | None, at_first: float | None = None) -> Battery | None:
    """Return the battery at a state, from the seconds `reported` as left there, or else as planned.

    A first plan's drain counts from the seconds that it had `at_first`, or else from its whole endurance.
    """
    part = state.plan
    mission = part.mission
    resumed = part.route.continuation
    if mission.vehicle.endurance is None:
        return None if reported is None else Battery(reported, mission.reserve or 0.0, 1.0)
    drain = resumed.drain if resumed else 1.0
    reserve = mission.vehicle.endurance - mission.usable_endurance
    if resumed and resumed.reserve is not None:
        reserve = resumed.reserve
    before = (mission.vehicle.endurance - shortfall_of(part.route)) * drain
    if resumed is None and at_first is not None:
        before = at_first
    seconds = seconds_aloft(state)
    planned = profile_of(part).used_by(seconds)
    if reported is None:
        return Battery(max(before - drain * planned, 0.0), reserve, drain)
    if seconds < 0:
        # The route's endurance counts from its start, and the climb there takes at least its seconds.
        return Battery(min(before, reported + drain * seconds), reserve, drain)
    trusted = _TRUSTED_FRACTION * (before + reserve) + 1.0
    measured = (drain * trusted + before - reported) / (trusted + planned)
    return Battery(reported, reserve, min(max(measured, 1.0), _MOST_DRAIN))


def left_at_touchdown(state: FlightState, battery: Battery) -> float:
    profile = profile_of(state.plan)
    to_come = float(profile.used[-1]) - profile.used_by(seconds_aloft(state))
    return battery.left - battery.drain * to_come


def can_only_turn_back(state: FlightState, battery: Battery) -> bool:
    """Tell whether, over flat ground, even a straight descent from a state to the landing would spend the reserve."""
    mission = state.plan.mission
    track = Track(state.plan)
    profile = profile_of(state.plan)
    approach = track.pose_at(track.cruise_end)
    flying = math.hypot(approach.x - state.start.x, approach.y - state.start.y) / mission.vehicle.speed
    sinking = (mission.vehicle.altitude - mission.turn_height) / mission.vehicle.rates[1]
    landing = float(profile.used[-1]) - profile.used_by(track.seconds_at(track.cruise_end))
    return battery.left - battery.drain * (max(flying, sinking) + landing) < battery.reserve


def _has_circles_ahead(state: FlightState) -> bool:
    """Tell whether a flight has yet to begin a whole level circle, such as it waits on."""
    track = Track(state.plan)
    ahead = track.segments(state.along, track.cruise_end)
    return any(abs(each.curvature) * each.length > math.tau - 1e-6 and not each.climb for each in ahead)


def is_running_short(state: FlightState, reported: float, at_first: float | None = None) -> bool:
    """Tell whether a battery with so many seconds left calls for a replan, while one can still shorten the flight."""
    battery = battery_of(state, reported, at_first)
    if battery is None:
        return False
    left = left_at_touchdown(state, battery)
    if waiting_targets(state):
        return left < _RESERVE_FRACTION * battery.reserve
    # Only its waiting can still be cut. That was judged on the drain as it then seemed, so a faster one is news.
    resumed = state.plan.route.continuation
    drains_faster = battery.drain > (resumed.drain if resumed else 1.0) + _NOTABLE_DRAIN
    return drains_faster and left < _RESERVE_FRACTION_WHILE_WAITING * battery.reserve and _has_circles_ahead(state)


def battery_after(battery: Battery, early: FlightState, late: FlightState) -> Battery:
    """Return a battery as it will be at a later state of one flight."""
    profile = profile_of(early.plan)
    planned = profile.used_by(seconds_aloft(late)) - profile.used_by(seconds_aloft(early))
    return replace(battery, left=battery.left - battery.drain * planned)


def whole_laps(laps_left: float) -> int:
    return max(math.ceil(laps_left - 1e-9), 1)
