"""Builds the flights of what a solver has found, and measures them."""

from contextlib import suppress
from dataclasses import dataclass, replace

from ....compute.arrays import Records
from ....compute.budget import Budget
from ....geometry.measures.endurance import with_its_times
from ....values.errors import InfeasibleError
from ....values.flight_parts import MOST_LAPS
from ....values.mission import Mission
from ....values.plan import Continuation, Plan, Route, flight_in
from ...problem.problem import Problem
from ...problem.vehicle_problems import VehicleProblem
from ...replan.takeover import Takeovers
from .assembly import begun_best, flight_home, flight_of
from .laps import with_most_laps


@dataclass(frozen=True)
class FlightBuilder:
    """Builds flights that begin with whatever their aircraft must first finish."""

    takeovers: Takeovers
    may_bend: bool

    @property
    def mission(self) -> Mission:
        return self.takeovers.mission

    def _measured(self, route: Route, aircraft: str | None, continuation: Continuation | None) -> Plan:
        """Return a flight as a plan of its own, from where its aircraft is."""
        takeover = self.takeovers.flying.get(aircraft)
        if takeover and continuation is None:
            continuation = Continuation(takeover.flight_state.along)
        route = self.takeovers.joined_route(replace(route, aircraft=aircraft, continuation=continuation))
        part = Plan(self.mission, [route], imaged=[self.mission.targets[0].name]).only(1)
        return replace(part, routes=[with_its_times(part)])

    def _stops(self, problem: Problem, tour: Records, is_ordered: bool, budget: Budget) -> tuple[Problem, Records]:
        """Return a tour's stops from its first visit, with no stop for the airfield, and their problem."""
        if not (problem.has_base or is_ordered):
            tour = begun_best(problem, tour, budget)
        # Bends would serve the search's own aim, and with a limit on the first visit that is not the flight's.
        is_due = problem.mission.max_initial_time is not None
        if problem.terrain_model and self.may_bend and not (is_due or problem.mission.has_scans):
            from ...solvers.tour.bends import bent

            problem, tour = bent(problem, problem.terrain_model, tour, is_ordered, budget)
        return problem, tour[1:] if problem.has_base else tour

    def flight(self, own: VehicleProblem, tour: Records, continuation: Continuation | None, budget: Budget) -> Plan:
        problem, stops = self._stops(own.problem, tour, continuation is not None, budget)
        laps = 2 if self.mission.laps == MOST_LAPS else int(self.mission.laps)

        def built(*, is_taut: bool) -> Plan:
            part = self._measured(flight_of(problem, stops, laps, budget, is_taut=is_taut), own.aircraft, continuation)
            return with_most_laps(part, self.takeovers.flown.most_laps) if self.mission.laps == MOST_LAPS else part

        def lack(part: Plan) -> tuple[int, float]:
            flight = flight_in(part.route)
            return -flight.laps, max(flight.endurance_used - part.mission.usable_endurance, 0.0)

        part = built(is_taut=False)
        if problem.terrain_model and (lack(part)[1] or self.mission.laps == MOST_LAPS):
            return min(part, built(is_taut=True), key=lack)
        return part

    def flight_home(self, own: VehicleProblem, budget: Budget) -> Plan:
        """Return the flight of an aircraft with no tour. It finishes any dwell first, if its battery allows."""
        if self.takeovers.flying[own.aircraft].finish:
            with suppress(InfeasibleError):
                part = self._measured(flight_home(own.problem, budget), own.aircraft, None)
                if flight_in(part.route).endurance_used <= part.mission.usable_endurance:
                    return part
        return self.takeovers.flown.ways_home[own.aircraft]()
