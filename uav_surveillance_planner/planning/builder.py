"""Builds the routes that the search has found. A closed tour and a whole flight differ only in their ends."""

from contextlib import suppress
from dataclasses import dataclass, replace

from ..compute.arrays import Records
from ..compute.budget import Budget
from ..geometry.measures.endurance import with_its_times
from ..values.errors import InfeasibleError
from ..values.flight_parts import MOST_LAPS
from ..values.mission import Mission
from ..values.plan import Plan, Route, flight_in
from .assemble.assemble import route_of
from .assemble.flights.assembly import flight_home, flight_of
from .assemble.flights.laps import with_most_laps
from .problem.problem import Problem
from .problem.vehicle_problems import VehicleProblem
from .replan.takeover import Takeovers
from .search.solver import Solution


def _part_of(mission: Mission, route: Route) -> Plan:
    """Return one route as a plan of its own."""
    return Plan(mission, [route], imaged=[mission.targets[0].name]).only(1)


@dataclass(frozen=True)
class Builder:
    """Builds routes. A whole flight begins with whatever its aircraft must first finish."""

    takeovers: Takeovers
    may_bend: bool

    def parts(self, solution: Solution, budget: Budget) -> dict[int, Plan]:
        """Return a plan of its own for each route that is flown, by the route's number."""
        parts = {}
        tours_left = sum(len(tour) > 0 for tour in solution.tours)
        for route, (own, tour) in enumerate(zip(solution.routing.vehicle_problems, solution.tours, strict=True)):
            own_budget = budget.portion(1 / max(tours_left, 1))
            if len(tour):
                parts[route] = self._part(solution.routing.mission, own, tour, own_budget)
                tours_left -= 1
            elif own.aircraft in self.takeovers.flying and own.problem.lands:
                parts[route] = self._flight_home(own, own_budget)
        return parts

    def _part(self, mission: Mission, own: VehicleProblem, tour: Records, budget: Budget) -> Plan:
        problem, tour = self._with_bends(own.problem, tour, own.aircraft in self.takeovers.flying, budget)
        if problem.lands:
            return self._flight(own.aircraft, problem, tour, budget)
        route = route_of(problem, problem.mission, tour, budget)
        return _part_of(mission, replace(route, aircraft=own.aircraft))

    def _with_bends(self, problem: Problem, tour: Records, continues: bool, budget: Budget) -> tuple[Problem, Records]:
        # Bending shortens the whole route, but may make one of its visits later.
        if not (problem.terrain_model and self.may_bend) or problem.mission.has_clock:
            return problem, tour
        from .search.bends import with_bends

        return with_bends(problem, tour, continues or problem.mission.max_initial_time is not None, budget)

    def _measured(self, route: Route, aircraft: str | None) -> Plan:
        """Return a flight as a plan of its own, from where its aircraft is."""
        route = self.takeovers.joined_route(replace(route, aircraft=aircraft))
        part = _part_of(self.takeovers.mission, route)
        return replace(part, routes=[with_its_times(part)])

    def _flight(self, aircraft: str | None, problem: Problem, tour: Records, budget: Budget) -> Plan:
        has_most_laps = problem.mission.laps == MOST_LAPS
        laps = 2 if has_most_laps else int(problem.mission.laps)

        def built(*, is_taut: bool) -> Plan:
            part = self._measured(flight_of(problem, tour, laps, budget, is_taut=is_taut), aircraft)
            return with_most_laps(part, self.takeovers.flown.most_laps) if has_most_laps else part

        def shortage(part: Plan) -> float:
            return max(flight_in(part.route).endurance_used - part.mission.usable_endurance, 0.0)

        part = built(is_taut=False)
        if problem.terrain_model and (shortage(part) or has_most_laps):
            return min(part, built(is_taut=True), key=lambda each: (-flight_in(each.route).laps, shortage(each)))
        return part

    def _flight_home(self, own: VehicleProblem, budget: Budget) -> Plan:
        """Return the flight of an aircraft with no tour. It finishes any dwell first, if its battery allows."""
        if own.aircraft in self.takeovers.finishes:
            with suppress(InfeasibleError):
                part = self._measured(flight_home(own.problem, budget), own.aircraft)
                if flight_in(part.route).endurance_used <= part.mission.usable_endurance:
                    return part
        return self.takeovers.flown.ways_home[own.aircraft]()
