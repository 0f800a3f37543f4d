"""The rest of a flight in force, as a route that begins where its aircraft is. It needs no search."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ....faults import Fault
from ....geometry.measures.endurance import with_its_times
from ....geometry.track import Track
from ....values.flight_state import DwellProgress, FlightState
from ....values.mission import Mission
from ....values.plan import Continuation, Plan, Route, Segment, Visit, flight_in
from ....values.time_zero import without_clock
from ....verification.verifier import route_faults
from .ends import visit_at_start, with_return_height

_ON_TRACK_METRES = 1e-3
_ON_TRACK_RADIANS = 1e-6
# Less of a dwell than this is left unfinished.
_LEAST_LOOPS = 1e-4
_ROUNDING_METRES = 1e-4
_LEAST_METRES = 1e-6


class _Upcoming(NamedTuple):
    """A visit, and the metres along the old track at which its imaging begins and ends."""

    visit: Visit
    begins: float
    ends: float


def is_on_track(state: FlightState) -> bool:
    """Tell whether a replan starts on the old track. One for an aircraft that has strayed does not."""
    planned = Track(state.plan).pose_at(state.along)
    start = state.start
    is_at_its_place = math.hypot(start.x - planned.x, start.y - planned.y) < _ON_TRACK_METRES
    is_at_its_height = planned.z is None or abs((start.z or 0.0) - planned.z) < _ON_TRACK_METRES
    is_on_its_heading = abs(math.remainder(start.yaw - planned.yaw, math.tau)) < _ON_TRACK_RADIANS
    return is_at_its_place and is_at_its_height and is_on_its_heading


def has_same_rules(own: Mission, earlier: Mission) -> bool:
    """Tell whether an aircraft's mission differs from an earlier one only by how far the flight has got."""
    progress = ("targets", "start", "launch", "recovery", "reserve", "laps", "max_initial_time")
    clock = ("start_time", "elapsed", "land_by")
    vehicle = replace(own.vehicle, endurance=earlier.vehicle.endurance)
    if vehicle != earlier.vehicle or own.landing_field != earlier.landing_field:
        return False
    if own.launch not in (None, earlier.launch) or own.max_initial_time is not None:
        return False
    return replace(own, vehicle=vehicle, **{key: getattr(earlier, key) for key in (*progress, *clock)}) == earlier


def _track_faults(part: Plan) -> list[Fault]:
    """Return what is wrong with a flight, apart from its battery and its clock."""
    unlimited = replace(part.mission.vehicle, endurance=None)
    mission = replace(without_clock(part.mission), vehicle=unlimited, laps=flight_in(part.route).laps)
    return route_faults(replace(part, mission=mission))


def if_still_allowed(part: Plan, earlier: Plan) -> Plan | None:
    """Return a flight along an earlier one's track, or None if the mission now forbids that track."""
    if has_same_rules(part.mission, earlier.mission):
        return part
    part = with_return_height(part)
    return None if _track_faults(part) else part


def without_whole_turns(segments: Sequence[Segment]) -> list[Segment]:
    """Return a track that ends at the same pose, without its level circles. Of one under way, the last part stays."""
    kept = []
    for segment in segments:
        if segment.curvature and not segment.climb:
            circle = math.tau / abs(segment.curvature)
            turns = math.floor((segment.length + _ROUNDING_METRES) / circle)
            segment = replace(segment, length=max(segment.length - turns * circle, 0.0))
        if segment.length > _LEAST_METRES:
            kept.append(segment)
    return kept


def without_waits(part: Plan) -> Plan:
    """Return a flight without the circles that it was to wait on. It keeps them if its camera needs their time."""
    route = part.route
    resumed = route.continuation
    first_leg = resumed.segment + 1 if resumed and resumed.target else 0
    initial = [*route.initial[:first_leg], *without_whole_turns(route.initial[first_leg:])]
    visits = [replace(visit, leg=without_whole_turns(visit.leg)) for visit in route.visits]
    if not any(visit.leg or visit.imaging_track for visit in visits):
        # The circle is the whole lap.
        visits = list(route.visits)
    flight = replace(flight_in(route), final=without_whole_turns(flight_in(route).final))
    direct = replace(part, routes=[replace(route, initial=initial, visits=visits, flight=flight)])
    direct = replace(direct, routes=[with_its_times(direct)])
    return part if part.mission.vehicle.camera and _track_faults(direct) else direct


def _upcoming(part: Plan, track: Track, along: float, wanted: Collection[str]) -> list[_Upcoming]:
    """Return the visits to some targets that begin after so many metres, lap after lap."""
    visits = part.route.visits
    lengths = [sum(segment.length for segment in visit.imaging_track) for visit in visits]
    return [
        _Upcoming(visit, begins, begins + length)
        for lap in track.lap_distances.tolist()
        for visit, begins, length in zip(visits, lap, lengths, strict=True)
        if begins > along and visit.target in wanted
    ]


def _rest_of_scan(part: Plan, track: Track, along: float, wanted: Collection[str]) -> list[_Upcoming]:
    """Return what is left of a scan that is under way in the last lap, as a list of one or none."""
    for visit, begins in zip(part.route.visits, track.lap_distances[-1].tolist(), strict=True):
        if visit.scan and visit.target in wanted and begins <= along < begins + visit.scan.length:
            # Missions of points do not wait for shapely.
            from ....geometry.scans.curves import split_scan

            flown, rest = split_scan(visit, along - begins)
            if flown and rest:
                return [_Upcoming(rest, along, begins + visit.scan.length)]
    return []


def _through(part: Plan, track: Track, along: float, upcoming: list[_Upcoming], a_lap: int) -> Route:
    """Return the old track from so many metres on, with whole laps of `a_lap` visits. Any others are only passed."""
    laps = max(len(upcoming) // a_lap, 1)
    first_lap = upcoming[:a_lap]
    following = upcoming[1 : a_lap + 1] if laps > 1 else first_lap[1:]
    legs = [track.segments(own.ends, after.begins) for own, after in pairwise([first_lap[0], *following])]
    visits = [replace(each.visit, leg=leg) for each, leg in zip(first_lap, [*legs, []], strict=False)]
    last = upcoming[: laps * a_lap][-1]
    flight = replace(flight_in(part.route), laps=laps, final=track.segments(last.ends, track.landing_distance))
    initial = track.segments(along, first_lap[0].begins)
    return replace(part.route, initial=initial, visits=visits, continuation=None, flight=flight)


def unlaunched(part: Plan, wanted: Collection[str]) -> Route | None:
    """Return a flight that is yet to be launched, with only its visits to some targets. None if it has none."""
    track = Track(part)
    upcoming = _upcoming(part, track, -math.inf, wanted)
    if not upcoming:
        return None
    return _through(part, track, track.takeoff_length, upcoming, len(upcoming) // flight_in(part.route).laps)


def _dwell_to_finish(state: FlightState, wanted: Collection[str]) -> DwellProgress | None:
    """Return a dwell that has been begun, on this route or on one before it, and whose target is still wanted."""
    dwelling = state.dwelling
    if dwelling is None or dwelling.target not in wanted or dwelling.loops_left < _LEAST_LOOPS:
        return None
    route = state.plan.route
    resumed = route.continuation
    if resumed and resumed.target == dwelling.target:
        is_resumed = state.along < sum(segment.length for segment in route.initial[: resumed.segment + 1])
        return dwelling if is_resumed or dwelling.loops_flown else None
    return dwelling if dwelling.loops_flown else None


def carried_on(state: FlightState, wanted: Collection[str]) -> Route | None:
    """Return the rest of a flight, with only its visits to some targets. None if it has none, or has strayed."""
    if not is_on_track(state):
        return None
    part = state.plan
    track = Track(part)
    continuation = Continuation(state.along)
    finish = []
    if dwelling := _dwell_to_finish(state, wanted):
        finish = [*dwelling.approach, dwelling.rest]
        continuation = Continuation(state.along, dwelling.target, len(dwelling.approach), dwelling.loops_flown)
    along = state.along + sum(segment.length for segment in finish)
    # The next visit may begin just where the dwell ends.
    upcoming = _upcoming(part, track, along - _ROUNDING_METRES if finish else along, wanted)
    a_lap = sum(name in wanted for name in part.route.order)
    if len(upcoming) < a_lap:
        upcoming = _rest_of_scan(part, track, along, wanted) + upcoming
    if finish and not upcoming:
        upcoming = [_Upcoming(visit_at_start(track.pose_at(along)), along, along)]
    if not upcoming:
        return None
    route = _through(part, track, along, upcoming, max(a_lap, 1))
    return replace(
        route,
        initial=[*finish, *route.initial],
        continuation=continuation,
        start_z=track.pose_at(state.along).z,
        flight=replace(flight_in(route), takeoff=None),
    )
