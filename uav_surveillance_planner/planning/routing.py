"""From a mission to routes that keep to their limits: the model, first tours, the search and the assembly."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..compute.budget import Budget
from ..values.mission import Mission
from ..values.plan import Plan
from .assemble.assemble import closing_seconds
from .assemble.plans import plan_of
from .problem.confinement import Confinement
from .problem.options import Options
from .problem.vehicle_problems import RoutingTask, task_for
from .refusing.limits import tour_too_long
from .replan.takeover import Takeovers
from .solvers.choice import Solver, WarmStart, solver_for
from .solvers.warm_starts import warm_starts_from

if TYPE_CHECKING:
    from .space.terrain.lattice import Lattice

# Over terrain, the rest of the time is for bending the legs.
_UNBENT_SHARE = 0.85
# Sampling the terrain can take a short limit whole, and a tour that is not searched at all is a sixth too long.
_LEAST_SEARCH_SHARE = 0.55
_LEAST_SEARCH_SECONDS = 0.55
# In a replan, the rest of the time is for keeping the round.
_REPLAN_SHARE = 0.5
_REPLAN_EFFORT = 0.3
_SECONDS_A_SKIPPED_TARGET = 3e-4
_TIGHTENINGS = 4


def _overrun(plan: Plan) -> float:
    """Return by how many seconds the worst tour is over its limit."""
    own_limits = {member.name: member.max_tour_time for member in plan.mission.fleet}
    overruns = []
    for route in plan.routes:
        limit = own_limits.get(route.aircraft or "") or plan.mission.max_tour_time or math.inf
        overruns.append(route.tour_time - limit)
    return max(overruns)


@dataclass(frozen=True)
class Router:
    """Plans the routes of a mission, or of a part of its fleet. They are not yet kept apart, nor verified."""

    options: Options
    takeovers: Takeovers
    lattice: "Lattice | None"

    def model(
        self, mission: Mission, confinements: Mapping[str | None, Confinement], seed: int, budget: Budget
    ) -> tuple[RoutingTask, Solver]:
        """Return the task with its solver, and keep back the time that assembling a plan will take."""
        given = budget.seconds_left()
        task = task_for(mission, budget, confinements, self.lattice, self.takeovers.kept)
        task = replace(task, is_replan=bool(self.takeovers.flying))
        solver = solver_for(task, replace(self.options, seed=seed), budget)
        optional = sum(target.priority is not None for target in mission.targets)
        closing = solver.closing_factor * closing_seconds(task.vehicle_problems[0].problem)
        budget.reserve(closing + _SECONDS_A_SKIPPED_TARGET * optional)
        if mission.terrain and budget.is_timed:
            budget.leave_at_least(min(_LEAST_SEARCH_SHARE * given, _LEAST_SEARCH_SECONDS))
        return task, solver

    def search(
        self, task: RoutingTask, solver: Solver, warm_starts: list[WarmStart], effort: float, budget: Budget
    ) -> tuple[Plan, WarmStart]:
        """Return the plan, and its tours."""
        may_bend = task.mission.terrain is not None and self.options.method == "best" and not task.mission.has_scans
        for _ in range(_TIGHTENINGS):
            searching = budget.share(_UNBENT_SHARE) if may_bend else budget
            if self.takeovers.flying:
                found = solver.search(task, searching.portion(_REPLAN_SHARE), warm_starts, effort * _REPLAN_EFFORT)
            else:
                found = solver.search(task, searching, warm_starts, effort)
            ordered, continuations = self.takeovers.in_order(found, self.options.seed, searching)
            plan = plan_of(ordered, continuations, budget, may_bend=may_bend)
            overrun = _overrun(plan)
            if overrun <= 0:
                return plan, found.tours
            # A leg that is built may be a little longer than the search found it.
            task = replace(task, limits=[limit - 2 * overrun for limit in task.limits])
            warm_starts = [found.tours]
        smallest = math.ceil(1.0005 * max(route.tour_time for route in plan.routes))
        wording = "no tour was found within its limit; the least {key.max_tour_time} found is {needed:.0f}"
        raise tour_too_long(task.mission, wording, smallest)

    def __call__(
        self,
        mission: Mission,
        confinements: Mapping[str | None, Confinement],
        warm_start: Plan | None,
        budget: Budget,
        tries_before: int = 0,
    ) -> Plan:
        task, solver = self.model(mission, confinements, self.options.seed + tries_before, budget)
        return self.search(task, solver, list(warm_starts_from(task, warm_start)), 1.0, budget)[0]
