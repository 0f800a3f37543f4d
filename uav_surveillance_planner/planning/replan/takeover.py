"""Where each aircraft's new route takes over, what it keeps, and the joining of the two."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

from ...compute.budget import Budget
from ...faults import Fault, Subject
from ...faults.fault import within
from ...geometry.timing import path_time
from ...geometry.track import Track
from ...values.flight_state import FlightState, FlownSoFar, Round
from ...values.mission import Mission
from ...values.mission_parts import BASE, Target
from ...values.plan import Continuation, Plan, Route, Visit
from ..problem.routing import Routing
from ..search.solver import Solution
from .finishing import DwellFinish, Planner, finish_dwell
from .rounds import RoundState, in_order_of_round
from .scan_progress import is_same_work, scans_flown

# A target that was left out before is taken only where there is room to spare.
_SPECULATIVE = 1e-4


class Retention(Enum):
    """How much of a flight a replan holds on to. It gives up more only if it must."""

    SHARES = auto()  # each aircraft's targets, and its dwell
    DWELLS = auto()  # only the dwell under way
    NOTHING = auto()


@dataclass(frozen=True)
class Takeover:
    """One aircraft's flight, as it stands once any dwell has been finished."""

    flight_state: FlightState
    finish: DwellFinish | None
    round_state: RoundState

    @property
    def dwell_target(self) -> str | None:
        return self.flight_state.dwelling.target if self.finish and self.flight_state.dwelling else None

    def continuation(self, owed: Round, done: Collection[str], drift_room: float) -> Continuation:
        """Record the round that the new route keeps. A dwell is owed until it has really been flown."""
        flight_state = self.flight_state
        waiting = owed.waiting
        deadlines = dict(owed.deadlines)
        if name := self.dwell_target:
            ends_round = (
                not (flight_state.round.waiting & deadlines.keys()) - {name, *done} and not self.round_state.inherited
            )
            waiting = frozenset([name]) if ends_round else waiting | {name}
            deadlines[name] = flight_state.round.deadlines[name]
        return Continuation(
            flight_state.along,
            waiting=sorted(waiting),
            deadlines=[(name, each.due - flight_state.now, each.tour_time) for name, each in deadlines.items()],
            drift_room=drift_room,
        )


def _takeover(
    flight_state: FlightState, finish: DwellFinish | None, names: Collection[str], done: Collection[str]
) -> Takeover:
    """Return an aircraft's state once its dwell is finished.

    `names` are those of its old targets that it may keep.
    """
    owed = flight_state.round
    now = flight_state.now
    queue = [name for name in flight_state.queue if name in names]
    if finish and flight_state.dwelling:
        name = flight_state.dwelling.target
        tour_time = flight_state.plan.route.tour_time
        now += finish.seconds
        after = queue.index(name) + 1
        queue = queue[after:] + queue[:after]
        owed = owed.after_imaging(name, now + tour_time, tour_time)
    deadlines = {name: deadline for name, deadline in owed.deadlines.items() if name in names and name not in done}
    queue = [name for name in queue if name not in done]
    return Takeover(
        flight_state,
        finish,
        RoundState(flight_state.plan.route, Round(owed.waiting, deadlines), tuple(queue), now, done),
    )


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

    `onward` is the mission to search: it starts where each dwell ends, and has `drift_room` added to its margin.
    `kept` gives the targets that must stay with each aircraft.
    """

    def __init__(
        self,
        mission: Mission,
        flown: FlownSoFar,
        retention: Retention,
        drift_room: float,
        planner: Planner,
        budget: Budget,
    ) -> None:
        self.mission = mission
        self.flown = flown
        self._drift_room = drift_room
        self._last_tours: dict[str | None, Plan] = {}
        self.flying: dict[str | None, Takeover] = {}
        self.kept: dict[str | None, Collection[str]] = {}
        self.is_in_time = True
        for name in mission.aircraft_names:
            if name in flown.flight_states:
                self._take_over(name, retention, planner, budget)
        self.onward = self._onward() if self.flying else mission

    def _own_targets(self, name: str | None) -> set[str]:
        """Return the targets that an aircraft may keep. One that was left on an older tour keeps none."""
        if self.flown.plan and not self._has_route_in_force(name):
            return set()
        own = {target.name for target in self.mission.targets if target.is_open_to(name)}
        shared = {target.name for target in self.mission.targets if target.extent}
        own -= {target for each in self.flying.values() for target in each.round_state.queue} - shared
        return own | {BASE} if self.mission.base else own

    def _take_over(self, name: str | None, retention: Retention, planner: Planner, budget: Budget) -> None:
        flight_state = self.flown.flight_states[name]
        done = self.flown.done
        names = self._own_targets(name)
        finish = None
        if (
            retention != Retention.NOTHING
            and flight_state.dwelling
            and flight_state.dwelling.target in names - set(done)
        ):
            finish = finish_dwell(self.mission.flown_by(name), flight_state, self._drift_room, planner, budget)
        self.flying[name] = takeover = _takeover(flight_state, finish, names, done)
        if retention == Retention.SHARES:
            self.kept[name] = set(takeover.round_state.queue)
        elif takeover.dwell_target:
            self.kept[name] = {takeover.dwell_target}

    def _onward(self) -> Mission:
        dwelling = {each.dwell_target for each in self.flying.values()}
        left_out = {each.target for each in self.flown.plan.skipped} if self.flown.plan else set()
        earlier = {target.name: target for target in self.flown.plan.mission.targets} if self.flown.plan else {}

        is_last_lap = self.mission.is_whole_flight and self.mission.laps == 1

        def as_searched(target: Target) -> Target:
            if target.name in dwelling and is_last_lap:
                return replace(target, priority=0.0)
            if target.priority is not None and target.name in dwelling:
                return replace(target, priority=None)
            if target.priority and target.name in left_out and target.priority <= (earlier[target.name].priority or 0):
                return replace(target, priority=_SPECULATIVE * target.priority)
            return target

        ends = {name: each.finish.end for name, each in self.flying.items() if each.finish}
        margin = self.mission.tracking_margin + self._drift_room
        targets = list(map(as_searched, self.mission.targets))
        return replace(self.mission.starting_from(ends), targets=targets, tracking_margin=margin)

    def _round_state(self, takeover: Takeover) -> RoundState:
        """Return what an aircraft owes, with how this round stands for the targets that others had."""
        imaged = set(self.flown.done)
        inherited: set[str] = set()
        for name, flight_state in self.flown.flight_states.items():
            if flight_state is not takeover.flight_state and self._has_route_in_force(name):
                imaged |= flight_state.round.deadlines.keys() - flight_state.round.waiting
                inherited |= flight_state.round.waiting
        return replace(
            takeover.round_state,
            imaged=imaged,
            inherited=inherited - imaged,
            done=self.flown.done,
            scanned=self._scanned(),
        )

    def _scanned(self) -> list[Visit]:
        """Return the scans of this round that have been flown, of the lines and areas that have not changed since."""
        if not self.mission.has_scans or self.flown.plan is None:
            return []
        earlier = {target.name: target for target in self.flown.plan.mission.targets}
        unchanged = {each.name for each in self.mission.targets if is_same_work(each, earlier.get(each.name))}
        states = (state for name, state in self.flown.flight_states.items() if self._has_route_in_force(name))
        return [visit for state in states for visit in scans_flown(state) if visit.target in unchanged]

    def _has_route_in_force(self, name: str | None) -> bool:
        return self.flown.plan is not None and any(route.aircraft == name for route in self.flown.plan.routes)

    def continued(self, routing: Routing) -> Routing:
        """Return the routing problem of the onward mission, with what the flights under way add to it."""
        if not self.flying:
            return routing
        limits = []
        for own, given in zip(routing.vehicle_problems, routing.limits, strict=True):
            takeover = self.flying.get(own.aircraft)
            seconds = takeover.finish.seconds if takeover and takeover.finish else 0.0
            delay = self.flown.delays.get(own.aircraft, self.flown.earliest_launches.get(own.aircraft, 0.0))
            limits.append(replace(given, earliest_launch=delay).after(seconds))
        demands = []
        for target, demand in zip(routing.mission.targets, routing.demands, strict=True):
            may_be_partial = routing.lands and target.extent is not None and target.extent.allow_gaps
            demands.append(replace(demand, keeps_strips=True, may_be_partial=may_be_partial))
        return replace(routing, limits=limits, demands=demands, least_gain=0.02 if self.mission.has_scans else 0.0)

    def in_order(self, found: Solution, seed: int, budget: Budget) -> tuple[Solution, dict[int, Continuation]]:
        """Reorder the tour that each aircraft in the air flies next, so that it keeps its round and its deadlines."""
        if found.routing.lands and self.mission.laps == 1:
            return found, {}
        firsts: dict[str | None, int] = {}
        for index, vehicle_problem in enumerate(found.routing.vehicle_problems):
            if vehicle_problem.aircraft in self.flying and len(found.tours[index]):
                firsts.setdefault(vehicle_problem.aircraft, index)
        tours = list(found.tours)
        added_times = dict(found.added_times)
        warnings = list(found.warnings)
        continuations = {}
        self.is_in_time = True
        for done, (name, index) in enumerate(firsts.items()):
            problem = found.routing.vehicle_problems[index].problem
            limits = found.routing.limits[index]
            laps = problem.mission.laps
            limit = min(limits.lap, limits.flight / (laps if isinstance(laps, int) else 1))
            own = {problem.names[target] for target in tours[index]["target"].tolist()}
            round_state = self._round_state(self.flying[name])
            takeover = replace(
                self.flying[name], round_state=replace(round_state, inherited=own.intersection(round_state.inherited))
            )
            share = budget.portion(1 / (len(firsts) - done))
            if self.mission.has_scans:
                # Missions of points do not wait for shapely.
                from .scan_rounds import scans_in_order_of_round

                ordered = scans_in_order_of_round(problem, tours[index], limit, takeover.round_state, share)
            else:
                ordered = in_order_of_round(problem, tours[index], limit, takeover.round_state, seed, share)
            tours[index] = ordered.tour
            added_times |= ordered.dropped
            continuation = takeover.continuation(ordered.round, self.flown.done, self._drift_room)
            continuations[index] = replace(continuation, this_round=ordered.this_round)
            self.is_in_time &= ordered.is_in_time
            if not ordered.keeps_round:
                warning = Fault(
                    "order_not_kept", "no tour within the limits was found that keeps the order of this round"
                )
                if name:
                    warning = within(f"aircraft '{name}'", warning, Subject("aircraft", name))
                warnings.append(warning)
        return replace(found, tours=tours, added_times=added_times, warnings=warnings), continuations

    def joined_route(self, route: Route) -> Route:
        """Return a route of the onward mission, with the dwell that its aircraft finishes first."""
        takeover = self.flying.get(route.aircraft)
        if takeover is None or takeover.finish is None or takeover.flight_state.dwelling is None:
            return route
        own = self.mission.flown_by(route.aircraft, self.mission.targets[:1])
        segments = takeover.finish.segments
        continuation = route.continuation
        if continuation:
            loops = takeover.flight_state.dwelling.loops_flown
            continuation = replace(
                continuation, target=takeover.dwell_target, segment=len(segments) - 1, loops_flown=loops
            )
        initial = [*segments, *route.initial]
        seconds = path_time(own, own.start.yaw, initial)
        return replace(route, initial=initial, initial_time=seconds, continuation=continuation, start_z=own.start.z)

    def joined(self, plan: Plan) -> Plan:
        """Return a plan of the onward mission as one of the mission itself, with each dwell finished first."""
        if not self.flying:
            return plan
        return replace(plan, mission=self.mission, routes=list(map(self.joined_route, plan.routes)))

    def tracks(self, plan: Plan) -> list[Plan]:
        return self.joined(plan).parts

    def reserved(self, flying: Sequence[str | None]) -> list[Plan]:
        """Return the last tours of the aircraft in the air that are not among these."""
        for name in self.flown.flight_states.keys() - self._last_tours.keys() - set(flying):
            self._last_tours[name] = _rest_of(self.flown.flight_states[name])
        return [self._last_tours[name] for name in self.flown.flight_states if name not in flying]
