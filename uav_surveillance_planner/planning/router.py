"""The planner of routes, which first plans, replans, fronts and each part of a fleet all go through."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..compute.budget import Budget
from ..values.flight_parts import MOST_LAPS
from ..values.mission import Mission
from ..values.plan import Plan
from .aims import aims_of
from .assemble.assemble import closing_seconds
from .iterations import MOST_ITERATIONS, Iterations
from .problem.confinement import Confinement
from .problem.options import Options
from .problem.routing import Routing, routing_for
from .replan.takeover import Takeovers
from .search.solver import WarmStart
from .search.warm_starts import warm_starts_from
from .separation.fleet_size import plan_for_best_size

if TYPE_CHECKING:
    from .space.terrain.lattice import Lattice

# Sampling the terrain can take a short limit whole, and a tour that is not searched at all is a sixth too long.
_LEAST_SEARCH_FRACTION = 0.55
_LEAST_SEARCH_SECONDS = 0.55
_SECONDS_A_SKIPPED_TARGET = 3e-4


@dataclass(frozen=True)
class Router:
    """Plans the routes of a mission, or of a part of its fleet. They are not verified, and tours are not kept apart."""

    options: Options
    takeovers: Takeovers
    lattice: "Lattice | None"

    def routing(self, mission: Mission, confinements: Mapping[str | None, Confinement], budget: Budget) -> Routing:
        """Return the routing problem, and keep back the time that assembling its plan will take."""
        given = budget.seconds_left()
        takeovers = self.takeovers
        demands = takeovers.demands_for(mission.targets)
        routing = takeovers.continued(routing_for(mission, budget, confinements, self.lattice, takeovers.kept, demands))
        optional = sum(demand.priority is not None for demand in routing.demands)
        closing = closing_seconds(routing.vehicle_problems[0].problem) * (1.5 if routing.has_choices else 1.0)
        budget.reserve(closing + _SECONDS_A_SKIPPED_TARGET * optional)
        if mission.terrain and budget.is_timed:
            budget.leave_at_least(min(_LEAST_SEARCH_FRACTION * given, _LEAST_SEARCH_SECONDS))
        return routing

    def plan(
        self, routing: Routing, warm_starts: Sequence[WarmStart], budget: Budget, seed: int, effort: float = 1.0
    ) -> tuple[Plan, WarmStart]:
        """Return the best plan of all iterations, and its tours. `effort` is a fraction of the fixed effort."""
        return Iterations(self.options, self.takeovers, routing, budget, seed, effort).best(warm_starts)

    def __call__(
        self,
        mission: Mission,
        confinements: Mapping[str | None, Confinement],
        warm_start: Plan | None,
        budget: Budget,
        tries_before: int = 0,
    ) -> Plan:
        routing = self.routing(mission, confinements, budget)
        warm_starts = warm_starts_from(routing, warm_start)

        def planner(part: Routing, starts: Sequence[WarmStart], own: Budget, repeats: int) -> tuple[Plan, WarmStart]:
            return self.plan(part, starts, own, self.options.seed + tries_before + MOST_ITERATIONS * repeats)

        if routing.lands and len(mission.fleet) > 1 and not self.takeovers.flying and mission.laps != MOST_LAPS:
            return plan_for_best_size(routing, planner, aims_of, warm_starts, budget)
        return planner(routing, warm_starts, budget, 0)[0]
