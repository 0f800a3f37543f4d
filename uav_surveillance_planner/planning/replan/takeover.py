"""Where each aircraft's new route takes over, what the search is asked from there, and the joining of the two."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import TYPE_CHECKING

from ...compute.budget import Budget
from ...geometry.timing import path_time
from ...geometry.track import Track
from ...values.flight_state import FlightState, FlownSoFar
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Continuation, Plan, Route
from ...values.time_zero import has_closed
from ..problem.kinds import has_lanes_to_keep, has_rounds, is_flown_once
from ..problem.routing import Demand, Routing
from .agenda import Agenda, Standing
from .finishing import DwellFinish, Planner, finish_dwell
from .promises import promised
from .record import Demands, recorded

if TYPE_CHECKING:
    from ..coverage.laying.strips import Strip

# A target that was left out before is worth this fraction of its priority, so it is taken only where there is room.
_SPECULATIVE = 1e-4
# Another order must save this fraction of the time, or the aircraft would dither between the two.
_LEAST_GAIN = 0.01


class Retention(Enum):
    """How much of a flight a replan holds on to. It gives up more only if it must."""

    TARGETS = auto()  # each aircraft's targets, and its dwell
    DWELLS = auto()  # only the dwell under way
    NOTHING = auto()


@dataclass(frozen=True)
class Terms:
    """What one attempt at a replan holds to.

    Attributes:
        retention: how much of the flight it keeps.
        drift_room: the metres that it keeps inside each region, on top of the margin.
        tours_late: how many tours later than was promised the search may make a target, at no charge.
        farthest_drift: how many tours the way to a target's new place and back may take, before it counts as new.
    """

    retention: Retention = Retention.NOTHING
    drift_room: float = 0.0
    tours_late: float = 0.0
    farthest_drift: float = 0.0


def _rest_of(flight_state: FlightState) -> Plan:
    """Return an aircraft's last plan, without the part of its initial manoeuvre that is behind it."""
    plan = flight_state.plan
    track = Track(flight_state.plan)
    along = min(flight_state.along, track.initial_length)
    start = track.pose_at(along)
    route = replace(plan.route, initial=track.segments(along, track.initial_length), continuation=None, start_z=start.z)
    return Plan(replace(plan.mission, start=start), [route])


class Takeovers:
    """A mission as it goes on from what has been flown. With nothing flown, it changes nothing.

    Attributes:
        mission: the mission, from where each aircraft is.
        flown: what has been flown of it.
        flying: the state of each aircraft in the air that gets a route.
        finishes: how some of those aircraft first finish the dwell under way.
        kept: the targets that must stay with each aircraft.
        onward: the mission to search. It starts where each dwell ends, and has only the targets that are wanted.
    """

    def __init__(self, mission: Mission, flown: FlownSoFar, demands: Demands, terms: Terms) -> None:
        """`demands` are for all of the targets, or for none."""
        self.mission = mission
        self.flown = flown
        self.flying = {name: state for name, state in flown.flight_states.items() if name in mission.aircraft_names}
        self.finishes: dict[str | None, DwellFinish] = {}
        self.kept: dict[str | None, Collection[str]] = {}
        self.onward = mission
        self._demands = demands
        self._terms = terms
        self._agenda: Agenda | None = None
        self._last_tours: dict[str | None, Plan] = {}

    def take_over(self, planner: Planner, budget: Budget) -> None:
        """Finish each dwell under way, and settle what the search is asked from there."""
        mission = self.mission
        retention = self._terms.retention
        for name, state in self.flying.items():
            own = self._own_targets(name)
            if retention != Retention.NOTHING and state.dwelling and state.dwelling.target in own:
                finish = finish_dwell(mission.flown_by(name), state, self._terms.drift_room, planner, budget)
                if finish:
                    self.finishes[name] = finish
                    self.kept[name] = {finish.target}
            if retention == Retention.TARGETS:
                self.kept[name] = own
        if self.flown.flight_states and has_rounds(mission):
            finishing = {name: finish.target for name, finish in self.finishes.items()}
            self._agenda = Agenda(mission, self.flown, finishing, self._terms.farthest_drift)
        self.onward = replace(
            mission.starting_from({name: finish.end for name, finish in self.finishes.items()}),
            targets=[target for target in mission.targets if self._is_searched(target)] or mission.targets[:1],
            tracking_margin=mission.tracking_margin + self._terms.drift_room,
        )

    def _own_targets(self, name: str | None) -> set[str]:
        """Return the targets that an aircraft may keep. An aircraft that was left on an older tour keeps none."""
        if self.flown.plan and all(route.aircraft != name for route in self.flown.plan.routes):
            return set()
        is_open = {target.name for target in self.mission.targets if target.is_open_to(name)}
        return is_open.intersection(self.flying[name].round.deadlines).difference(self.flown.done)

    def _is_searched(self, target: Target) -> bool:
        """Tell whether a target is put to the search. Without demands all are, to learn what the skipped would add."""
        return not self._demands or self._priority_of(target) != 0

    def _priority_of(self, target: Target) -> float | None:
        priority = self._demands[target.name].priority if self._demands else target.priority
        if any(finish.target == target.name for finish in self.finishes.values()):
            return 0.0 if is_flown_once(self.mission) else None
        if self._demands and has_closed(target):
            return 0.0
        return priority

    def _left_out_before(self) -> dict[str, float]:
        """Return the priority of each target that the plan in force skips."""
        earlier = self.flown.plan
        if earlier is None or not self.flying:
            return {}
        skipped = {each.target for each in earlier.skipped}
        return {target.name: target.priority or 0.0 for target in earlier.mission.targets if target.name in skipped}

    def _with_standing(self, demand: Demand, standing: Standing) -> Demand:
        if standing.deadline is None:
            return replace(demand, turn=standing.turn, deadline=math.inf)
        finish = self.finishes.get(standing.aircraft)
        deadline = standing.deadline.limit(self._terms.tours_late) - (finish.seconds if finish else 0.0)
        return replace(demand, turn=standing.turn, deadline=deadline)

    def _demand_of_strip(self, agenda: Agenda, target: Target, demand: Demand, strip: "Strip") -> Demand:
        return self._with_standing(demand, agenda.standing_of_strip(target, strip))

    def demands_for(self, targets: Sequence[Target]) -> list[Demand]:
        """Return what the search is asked of some of the onward mission's targets."""
        left_out = self._left_out_before()
        demands = []
        for target in targets:
            priority = self._priority_of(target)
            if priority and priority <= left_out.get(target.name, 0.0):
                priority *= _SPECULATIVE
            demand = replace(self._demands.get(target.name, Demand(None)), priority=priority)
            demand = replace(demand, keeps_strips=bool(self.flying))
            if self._agenda:
                for_strip = partial(self._demand_of_strip, self._agenda, target, demand)
                demand = replace(self._with_standing(demand, self._agenda.standing_of(target)), for_strip=for_strip)
            demands.append(demand)
        return demands

    def continued(self, routing: Routing) -> Routing:
        """Return the routing problem of the onward mission, with what the flights under way add to it."""
        limits = []
        for own, given in zip(routing.vehicle_problems, routing.limits, strict=True):
            finish = self.finishes.get(own.aircraft)
            delay = self.flown.delays.get(own.aircraft, self.flown.earliest_launches.get(own.aircraft, 0.0))
            limits.append(replace(given, earliest_launch=delay).after(finish.seconds if finish else 0.0))
        in_rounds = self.flying.keys() if self._agenda else ()
        # Targets that are shared out afresh may need quite other routes.
        keeps_order = self._terms.retention == Retention.TARGETS or (self.flying and has_lanes_to_keep(self.mission))
        return replace(routing, limits=limits, in_rounds=in_rounds, least_gain=_LEAST_GAIN if keeps_order else 0.0)

    def warm_start(self) -> Plan | None:
        """Return the plan in force, with the route of each aircraft in the air first, and in the order being flown."""
        plan = self.flown.plan
        if plan is None or self._agenda is None:
            return plan
        states = self.flown.flight_states
        flown = [states[name].plan.route for name in self._agenda.visits]
        routes = [
            replace(route, visits=visits, continuation=None)
            for route, visits in zip(flown, self._agenda.visits.values(), strict=True)
            if visits
        ]
        routes += [route for route in plan.routes if route not in flown]
        return replace(plan, routes=routes) if routes else None

    def joined_route(self, route: Route) -> Route:
        """Return a route of the onward mission from where its aircraft is, with any dwell that it finishes first."""
        state = self.flying.get(route.aircraft)
        if state is None:
            return route
        finish = self.finishes.get(route.aircraft)
        if finish is None:
            return replace(route, continuation=Continuation(state.along))
        own = self.mission.flown_by(route.aircraft, self.mission.targets[:1])
        initial = [*finish.segments, *route.initial]
        route = replace(
            route, initial=initial, initial_time=path_time(own, own.start.yaw, initial), start_z=own.start.z
        )
        if route.flight is None and finish.target not in route.order:
            # It is a later sortie.
            return route
        return replace(
            route, continuation=Continuation(state.along, finish.target, len(finish.segments) - 1, finish.loops_before)
        )

    def joined(self, plan: Plan) -> Plan:
        """Return some tours of the onward mission as tours of the mission itself. Only a first sortie continues."""
        if not self.flying:
            return plan
        routes: list[Route] = []
        for route in map(self.joined_route, plan.routes):
            is_later = any(earlier.aircraft == route.aircraft for earlier in routes)
            routes.append(replace(route, continuation=None) if is_later else route)
        return replace(plan, mission=self.mission, routes=routes)

    def recorded(self, plan: Plan) -> Plan:
        """Return some joined routes as the replan: a valid plan, with what the next replan must keep."""
        if not (self.flown.flight_states or self._demands):
            return plan
        plan = recorded(plan, self.mission, self._demands)
        if self._agenda is None:
            return plan
        routes = []
        warnings = list(plan.warnings)
        for part in plan.parts:
            route = part.route
            if route.continuation and not all(map(self.mission.is_base, route.order)):
                route, own = promised(part, route.continuation, self._agenda, self._terms.drift_room)
                warnings += own
            routes.append(route)
        return replace(plan, routes=routes, warnings=warnings)

    def tracks(self, plan: Plan) -> list[Plan]:
        return self.joined(plan).parts

    def reserved(self, flying: Sequence[str | None]) -> list[Plan]:
        """Return the last tours of the aircraft in the air that are not among these."""
        for name in self.flown.flight_states.keys() - self._last_tours.keys() - set(flying):
            self._last_tours[name] = _rest_of(self.flown.flight_states[name])
        return [self._last_tours[name] for name in self.flown.flight_states if name not in flying]
