"""The plain way home of an aircraft in the air, which needs no search: direct, or along the track that it is on."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from ....compute.budget import Budget
from ....geometry.measures.endurance import with_its_times
from ....geometry.timing import ground_radius
from ....geometry.track import Track, height_of, pose_after, transitions_of
from ....values.errors import InfeasibleError
from ....values.flight_state import FlightState
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....values.plan import Continuation, Flight, Plan, Route, Segment, Slope, flight_in
from ....verification.verifier import is_flyable
from ...problem.problem import Problem, no_route
from ...refusing.fleets import named_for
from ..other_zones import check_other_zones, clear_of_other_zones
from .assembly import flight_home, taut_way_home
from .carrying_on import if_still_allowed, is_on_track, without_whole_turns
from .ends import visit_at_start

if TYPE_CHECKING:
    from ...space.terrain.lattice import Lattice

# Where there is no way home from the start, as in a narrow valley, one is tried from so many turn radii farther on.
_RADII_FARTHER_ON = (2, 5, 12, 30)
# A new track must save so many seconds of endurance.
_LEAST_SAVING = 1.0


def _going_home(
    own: Mission, state: FlightState, final: Sequence[Segment], landing: Slope, return_z: float | None = None
) -> Plan:
    """Return the flight that images nothing more."""
    route = Route(
        0.0,
        0.0,
        [],
        [visit_at_start(own.start)],
        Continuation(state.along),
        own.start.z,
        state.plan.route.aircraft,
        Flight(None, final, landing, return_z=return_z),
    )
    part = Plan(own, [route], imaged=[own.targets[0].name])
    return replace(part, routes=[with_its_times(part)])


def _rest_of_track(state: FlightState) -> list[Segment]:
    """Return the old track from a state to its landing, without its waits, its dwells and the laps not yet begun."""
    track = Track(state.plan)
    joins = max(state.along, track.initial_length)
    laps = flight_in(state.plan.route).laps
    skipped = 0
    if laps > 1 and joins < track.final_distance:
        skipped = min(math.floor((track.final_distance - joins) / track.tour_length), laps - 1)
    onward = track.segments(joins + skipped * track.tour_length, track.landing_distance)
    return without_whole_turns([*track.segments(state.along, joins), *onward])


def _leads(own: Mission, state: FlightState) -> Iterator[list[Segment]]:
    """Yield ever more of the old track, after which to turn for home. The first is none of it."""
    yield []
    track = Track(state.plan)
    for radii in _RADII_FARTHER_ON if is_on_track(state) else ():
        along = state.along + radii * ground_radius(own)
        lead = track.segments(state.along, along) if along < track.cruise_end else []
        if lead and (own.terrain or not any(segment.climb for segment in lead)):
            yield lead


def _tracks_home(problem: Problem, state: FlightState, budget: Budget) -> Iterator[tuple[list[Segment], Slope]]:
    """Yield ways to a landing, each with that landing, the most direct first. Over terrain some may be too low."""
    for lead in _leads(problem.mission, state):
        turning = problem.mission.start
        for segment in lead:
            turning = pose_after(turning, segment.curvature, segment.length, segment.climb)
        if taut := taut_way_home(problem, turning, budget):
            yield [*lead, *taut.final], taut.landing
        if problem.terrain_model and not lead:
            with suppress(InfeasibleError):
                usual = flight_in(flight_home(problem, budget))
                yield list(usual.final), usual.landing


def _without_pictures(own: Mission) -> Mission:
    """Return an aircraft's mission with nothing that only its pictures need, so that it is quick to model."""
    stand_in = Target("start", own.start.x, own.start.y, tilt=(math.radians(80), math.pi / 2))
    return replace(own, vehicle=replace(own.vehicle, camera=None), targets=[stand_in])


def _direct(own: Mission, state: FlightState, lattice: "Lattice | None", budget: Budget) -> Plan:
    def among_planned_zones(mission: Mission, _: float | None) -> Plan:
        problem = Problem(_without_pictures(mission), budget, lattice=lattice)
        for final, landing in _tracks_home(problem, state, budget):
            check_other_zones(_going_home(mission, state, final, landing))
            if is_flyable(own, replace(own.start, z=height_of(own, own.start)), final):
                return _going_home(own, state, final, landing)
        raise no_route("from the start to the landing", own)

    return clear_of_other_zones(own, None, among_planned_zones)


def _along_old_track(own: Mission, state: FlightState) -> Plan | None:
    if not is_on_track(state):
        return None
    old = flight_in(state.plan.route)
    part = _going_home(own, state, _rest_of_track(state), old.landing, old.return_z)
    return if_still_allowed(part, state.plan)


def _only_descends(part: Plan) -> bool:
    """Tell whether a way home over flat ground sinks all along, at the greatest rate, so that none is shorter."""
    final = flight_in(part.route).final
    on_the_wing = final[: len(final) - len(transitions_of(part)[1])]
    return part.mission.terrain is None and all(segment.climb < 0 for segment in on_the_wing)


def way_home(own: Mission, state: FlightState, lattice: "Lattice | None", budget: Budget) -> Plan:
    """Return the flight home that uses least endurance. `own` is the aircraft's mission, from where it is.

    Raise only if the old track is no longer allowed, and no other is found.
    """
    old = _along_old_track(own, state)
    if old and _only_descends(old):
        return old
    try:
        direct = _direct(own, state, lattice, budget)
    except InfeasibleError as error:
        if old:
            return old
        raise named_for(state.plan.route.aircraft, error) from None
    if old and flight_in(old.route).endurance_used < flight_in(direct.route).endurance_used + _LEAST_SAVING:
        return old
    return direct
