"""What is left of some whole flights, as a mission of its own.

An aircraft in the air has a start in place of its launch, and the endurance that it has left.
"""

from collections.abc import Collection
from dataclasses import replace

from ....faults import Fault
from ....geometry.measures.endurance import aircraft_subjects, short_battery_warnings
from ....values import limits
from ....values.flight_state import FlightState, FlownSoFar
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....values.plan import Plan, Route, flight_in
from ..amending import with_own, with_own_airfields
from ..homeward import late_landing_warnings, without_sliver
from .clock import with_dwell_in_time
from .progress import (
    Battery,
    after_the_climb,
    battery_after,
    battery_of,
    can_only_turn_back,
    has_landed,
    height_in_descent,
    height_of_state,
    is_landing,
    left_at_touchdown,
    seconds_aloft,
    whole_laps,
    with_seconds_aloft,
)
from .work_left import WorkLeft, first_sorties

_LEAST_SECONDS = 1.0


class Rest:
    """The aircraft, the batteries and the work that are left.

    Attributes:
        flown: what has been flown, with each aircraft's state moved on to where a replan can take over.
        work: the targets, laps and sorties that are owed.
        demands: what is asked of each target.
        flying: the aircraft in the air that get a new route.
        descending: the heights of those among them that only go home from below their altitude, over flat ground.
        landing: the aircraft that are in their landing, which no route can take over from.
        available: the aircraft that may still image something, in the air or on the ground.
        has_endurance: whether every aircraft has an endurance, so that each may fly its own number of laps.
        has_short_battery: whether any aircraft would land with less than its reserve, if it kept to its route.
    """

    def __init__(self, mission: Mission, flown: FlownSoFar) -> None:
        mission = _with_separation_as_asked(mission, flown)
        states = {
            name: with_dwell_in_time(with_seconds_aloft(state), mission) for name, state in flown.flight_states.items()
        }
        self._down = [name for name, state in states.items() if is_landing(state)]
        self.landing = [name for name in self._down if not has_landed(states[name])]
        self.flying = [name for name in mission.aircraft_names if name in states and name not in self._down]
        self.descending: dict[str | None, float] = {}
        self._batteries: dict[str | None, Battery] = {}
        self.has_endurance = all(vehicle.endurance for vehicle in mission.vehicles)
        self.has_short_battery = False
        delays = {}
        for name in self.flying:
            states[name], delays[name] = self._take_over(mission, flown, name, states[name])
        self.available = [name for name in mission.aircraft_names if name not in (*self._down, *self.descending)]
        taken_over = replace(flown, flight_states=states, delays=delays)
        imaging = [name for name in self.flying if name not in self.descending]
        self.work = WorkLeft(mission, taken_over, imaging, is_one_sortie=True)
        self.demands = self.work.demands(self.available)
        self.flown = replace(
            taken_over,
            done=flown.done if self.work.laps > 1 else (),
            earliest_launches=_earliest_launches(mission, flown),
            most_laps=limits.LAPS if self.work.has_endless_laps else whole_laps(self.work.laps),
        )

    def _take_over(
        self, mission: Mission, flown: FlownSoFar, name: str | None, now: FlightState
    ) -> tuple[FlightState, float]:
        """Note an aircraft's battery and any descent. Return where its new route begins, and in how many seconds."""
        state, delay = after_the_climb(now)
        if height := height_in_descent(now, mission.flown_by(name, mission.targets[:1]).vehicle.altitude):
            self.descending[name] = height
        battery = battery_of(now, flown.endurance_left.get(name), flown.endurance_at_first.get(name))
        if battery is None:
            return state, delay
        self.has_short_battery |= left_at_touchdown(now, battery) < battery.reserve - _LEAST_SECONDS
        is_climbing = mission.terrain is None and state.along > now.along
        if is_climbing and can_only_turn_back(state, battery_after(battery, now, state)):
            # Climbing on would only lengthen the descent.
            state, delay = after_the_climb(now, ends_climb=False)
            self.descending[name] = height_of_state(state)
        self._batteries[name] = battery_after(battery, now, state)
        return state, delay

    def _in_the_air(self, mission: Mission, name: str | None) -> Mission:
        start = self.flown.flight_states[name].start
        mission = with_own(mission, name, launch=None, start=start if mission.terrain else replace(start, z=None))
        vehicle = mission.flown_by(name, mission.targets[:1]).vehicle
        if name in self.descending:
            # Over flat ground, every route in the air starts at its aircraft's altitude.
            vehicle = replace(vehicle, altitude=self.descending[name])
            mission = with_own(mission, name, vehicle=vehicle)
        if battery := self._batteries.get(name):
            endurance = max(battery.left / battery.drain, _LEAST_SECONDS)
            reserve = min(battery.reserve / battery.drain, endurance - _LEAST_SECONDS / 2)
            reserve = without_sliver(reserve)
            mission = with_own(mission, name, vehicle=replace(vehicle, endurance=endurance), reserve=reserve)
        return mission

    def mission(self, laps: int | str, without: Collection[str | None] = ()) -> Mission:
        """Return the mission of one flight for each aircraft that is not yet down, and is not among `without`."""
        given = self.work.mission
        mission = with_own_airfields(replace(given, laps=laps, max_sorties=1))
        fleet = [member for member in mission.fleet if member.name not in (*self._down, *without)]
        names = {member.name for member in fleet}
        targets = [_among(target, names) for target in mission.targets]
        mission = replace(mission, fleet=fleet, targets=targets).with_initial_limit(None)
        for name in self.flying:
            if name not in without:
                mission = self._in_the_air(mission, name)
        return mission

    def _with_progress(self, route: Route, plan: Plan) -> Route:
        if route.continuation is None:
            return route
        laps_left = limits.LAPS if self.work.has_endless_laps else min(self.work.laps, flight_in(route).laps)
        continuation = replace(route.continuation, laps_left=laps_left, sorties_left=self.work.sorties)
        if battery := self._batteries.get(route.aircraft):
            continuation = replace(continuation, drain=battery.drain, reserve=battery.reserve)
        if plan.mission.separation != self.work.mission.separation:
            continuation = replace(continuation, separation=self.work.mission.separation)
        return replace(route, continuation=continuation)

    def recorded_in(self, plan: Plan, *, is_out_of_time: bool = False) -> Plan:
        """Return a replan with what the next one needs to know: the work that is done, and how the batteries stand."""
        plan = self.work.recorded_in(plan, is_out_of_time=is_out_of_time)
        plan = replace(plan, routes=[self._with_progress(route, plan) for route in plan.routes])
        warnings = [*short_battery_warnings(plan), *late_landing_warnings(plan), *plan.warnings]
        for name in self.landing:
            wording = "aircraft '{name}' is landing, so it keeps the route that it has"
            warnings.append(Fault("aircraft_landing", wording, subjects=aircraft_subjects(name), name=name))
        return replace(plan, warnings=warnings)


def _among(target: Target, fleet: Collection[str]) -> Target:
    """Return a target that names only aircraft of a fleet, as a mission needs. If it names none, it is not demanded."""
    if target.aircraft is None:
        return target
    return replace(target, aircraft=[name for name in target.aircraft if name in fleet] or None)


def _with_separation_as_asked(mission: Mission, flown: FlownSoFar) -> Mission:
    """Return a mission with its own separation, where it has the lesser one that the plan in force could keep."""
    if flown.plan is None or mission.separation != flown.plan.mission.separation:
        return mission
    asked = (route.continuation.separation for route in flown.plan.routes if route.continuation)
    return replace(mission, separation=next(filter(None, asked), mission.separation))


def _earliest_launches(mission: Mission, flown: FlownSoFar) -> dict[str | None, float]:
    """Return the seconds for which aircraft must stay on the ground, if the plan in force is itself a replan.

    A replan holds neither the climbs nor the landings that were under way, and its launches waited for those.
    """
    states = [state for state in flown.flight_states.values() if state.plan.route.continuation]
    if not (states and mission.separation):
        return dict(flown.earliest_launches)
    now = max(flight_in(state.plan.route).launch_time + seconds_aloft(state) for state in states)
    climbing = max(-seconds_aloft(state) for state in states)
    earliest = dict.fromkeys(mission.aircraft_names, climbing + mission.separation.time if climbing > 0 else 0.0)
    earliest |= {name: flight_in(route).launch_time - now for name, route in first_sorties(flown).items()}
    return {name: max(seconds, flown.earliest_launches.get(name, 0.0)) for name, seconds in earliest.items()}
