"""The routing problem: which routes may be flown, within what limits, and what is demanded of each target."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ...compute.budget import Budget
from ...values import limits
from ...values.errors import InfeasibleError
from ...values.flight_parts import MOST_LAPS
from ...values.mission import Mission
from ..evaluate.model import ANY_TURN
from ..refusing.fleets import named_for
from .confinement import FREE, Confinement
from .feasibility import joined
from .route_limits import RouteLimits, limits_for, no_limit
from .vehicle_problems import VehicleProblem, problem_for, why_unserved

if TYPE_CHECKING:
    from ..coverage.laying.strips import Strip
    from ..space.terrain.lattice import Lattice


@dataclass(frozen=True)
class Demand:
    """What is asked of one target.

    Attributes:
        priority: what imaging it is worth. With None it is required, and with 0 it is not wanted.
        may_be_partial: for a line or an area with a priority, whether each piece counts for its part of that.
        keeps_strips: for a line or an area, whether to cut it afresh only if a warm start's scans do not cover it.
        turn: in a replan, its turn in the round under way.
        deadline: in a replan, the seconds from the start of its route by which it should have been imaged.
        for_strip: in a replan, gives the turn and the deadline of a piece of a line or an area, by its ground.
    """

    priority: float | None
    may_be_partial: bool = False
    keeps_strips: bool = False
    turn: int = ANY_TURN
    deadline: float = math.inf
    for_strip: "Callable[[Strip], Demand] | None" = None


@dataclass(frozen=True)
class Routing:
    """What the search is asked.

    Attributes:
        mission: the mission, which the search never changes.
        demands: one for each of its targets.
        vehicle_problems: one for each route. An aircraft is listed once for each of its `sorties`, in a row.
        limits: likewise.
        sorties: how many routes in a row are one aircraft's.
        shortens_longest: whether the aim is the soonest end of all aircraft's work, and not the fewest routes.
        in_rounds: the aircraft whose first routes continue a round, and so heed the turns and the deadlines.
        least_gain: the fraction of its time that must be saved, for a warm start to be given up.
        prepared: what is worked out once for this problem, and for its copies with other limits.
    """

    mission: Mission
    demands: Sequence[Demand]
    vehicle_problems: Sequence[VehicleProblem]
    limits: Sequence[RouteLimits]
    sorties: int = 1
    shortens_longest: bool = False
    in_rounds: Collection[str | None] = ()
    least_gain: float = 0.0
    prepared: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def has_choices(self) -> bool:
        """Whether there is anything to share out or to leave out."""
        return len(self.vehicle_problems) > 1 or any(demand.priority is not None for demand in self.demands)

    @property
    def lands(self) -> bool:
        """Whether its routes are whole flights."""
        return self.vehicle_problems[0].problem.lands

    @property
    def is_limited(self) -> bool:
        """Whether any route has a limit on its lap, its endurance or the clock."""
        missions = [each.problem.mission for each in self.vehicle_problems]
        return any(own.max_tour_time or own.usable_endurance < math.inf or own.has_clock for own in missions)

    def with_sorties(self, count: int) -> "Routing":
        """Return the problem with another number of sorties for each aircraft. They are alike but for the first."""
        routes = []
        for name in dict.fromkeys(each.aircraft for each in self.vehicle_problems):
            own = [route for route, each in enumerate(self.vehicle_problems) if each.aircraft == name]
            routes += own[:1] + own[-1:] * (count - 1)
        vehicle_problems = [self.vehicle_problems[route] for route in routes]
        own_limits = [self.limits[route] for route in routes]
        is_fleet = bool(self.mission.fleet)
        return replace(
            self, vehicle_problems=vehicle_problems, limits=own_limits, sorties=count, shortens_longest=is_fleet
        )

    def without_limits(self) -> "Routing":
        """Return the problem of making the longest route shortest, whatever the endurance and `max_tour_time`."""
        own_limits = []
        for own, limits_given in zip(self.vehicle_problems, self.limits, strict=True):
            own_limits.append(replace(limits_given, lap=no_limit(own.problem), flight=math.inf))
        # Against the clock, one aircraft's sorties still follow each other.
        sorties = self.sorties if self.mission.has_clock else 1
        return replace(self, limits=own_limits, shortens_longest=True, sorties=sorties, in_rounds=(), least_gain=0.0)

    def with_initial_limit(self, seconds: float | None) -> "Routing":
        problems = {id(each.problem): each.problem.with_initial_limit(seconds) for each in self.vehicle_problems}
        vehicle_problems = [replace(each, problem=problems[id(each.problem)]) for each in self.vehicle_problems]
        own_limits = [limits_for(each.problem) for each in vehicle_problems]
        mission = self.mission.with_initial_limit(seconds)
        return replace(self, mission=mission, vehicle_problems=vehicle_problems, limits=own_limits)

    def with_required_only(self) -> "Routing":
        demands = [each if each.priority is None else replace(each, priority=0.0) for each in self.demands]
        return replace(self, demands=demands)

    def check_required(self) -> None:
        """Raise if no aircraft can image some required target."""
        first = self.vehicle_problems[0]
        refusals = []
        for index, demand in enumerate(self.demands):
            if demand.priority is None and (first.grounded or index in first.barred):
                refusals.append(why_unserved(self.vehicle_problems, index))
        if any(refusals):
            raise joined([refusal for refusal in refusals if refusal])


def most_routes(mission: Mission) -> int:
    """Return the most routes that a mission's targets can be shared between."""
    return limits.ROUTES if mission.has_scans else len(mission.targets)


def _routes_of(
    aircraft: list[VehicleProblem], sorties: int, kept: Mapping[str | None, Collection[str]]
) -> list[VehicleProblem]:
    """Return a vehicle problem for each sortie. What an aircraft keeps is barred to all but its first."""
    holders = {}
    for vehicle_problem in aircraft:
        for index, target in enumerate(vehicle_problem.problem.targets):
            # A line or an area may be shared, so no aircraft holds it.
            is_kept = target.name in kept.get(vehicle_problem.aircraft, ()) and not target.extent
            if is_kept and index not in vehicle_problem.barred:
                holders[index] = vehicle_problem
    routes = []
    for vehicle_problem in aircraft:
        held_by_others = dict.fromkeys(index for index, holder in holders.items() if holder is not vehicle_problem)
        routes.append(replace(vehicle_problem, barred=vehicle_problem.barred | held_by_others))
        routes += [replace(vehicle_problem, barred=vehicle_problem.barred | dict.fromkeys(holders))] * (sorties - 1)
    return routes


def routing_for(
    mission: Mission,
    budget: Budget,
    confinements: Mapping[str | None, Confinement],
    lattice: "Lattice | None",
    kept: Mapping[str | None, Collection[str]],
    demands: Sequence[Demand] | None = None,
) -> Routing:
    """Return a mission's routing problem. Raise if an aircraft cannot start, or none can image a required target.

    `kept` gives the targets that must stay on the route that each aircraft is flying. The `demands` are by default
    the targets' own priorities.
    """
    demands = demands or [Demand(target.priority) for target in mission.targets]
    optional = {
        target.name for target, demand in zip(mission.targets, demands, strict=True) if demand.priority is not None
    }
    aircraft = []
    for name in mission.aircraft_names:
        try:
            aircraft.append(problem_for(mission, name, confinements.get(name, FREE), lattice, budget, optional))
        except InfeasibleError as error:
            raise named_for(name, error, mission.fleet) from None
    sorties = min(mission.max_sorties, most_routes(mission))
    routes = _routes_of(aircraft, sorties, kept)
    routing = Routing(mission, demands, routes, [limits_for(each.problem) for each in routes], sorties)
    routing.check_required()
    if mission.laps == MOST_LAPS:
        # The most laps come from the shortest lap, whichever sortie flies it.
        return replace(routing, shortens_longest=True, sorties=sorties if mission.has_clock else 1)
    return replace(routing, shortens_longest=bool(mission.fleet))
