"""The paper's steps 3 and 4, and its greedy baseline, over one set of samples."""

import functools

import numpy as np

from ...compute.arrays import Floats, Ints, Records
from ...compute.budget import Budget
from ...faults import Fault, Figure
from ...values import limits
from ...values.errors import InitialTimeError, LimitError
from ..problem.costs import arrival_costs, leg_matrix, with_drift
from ..problem.options import Options
from ..problem.problem import Problem, no_route
from ..problem.routing import Routing
from ..refusing.limits import longer_limit
from ..search.solver import Solution
from ..space.seams.records import BLOCKED
from .gtsp.exact import solve_exact
from .gtsp.lkh import lkh_is_installed, solve_lkh
from .gtsp.lns import solve_lns
from .sampling import sample_stops

_SOLVERS = {"lkh": solve_lkh, "lns": solve_lns, "exact": solve_exact}


def _edge_weights(problem: Problem, stops: Records, budget: Budget) -> Floats:
    """Weigh each edge as the dwell at its source plus its leg. Drift is left out: it cancels around a tour."""
    if len(stops) > limits.GRAPH_NODES:
        raise LimitError(
            Fault(
                "too_large_to_plan",
                "the graph has {count} nodes; the limit is {limit}. "
                "Use a coarser spacing, fewer samples or method 'best'",
                count=len(stops),
                limit=limits.GRAPH_NODES,
            )
        )
    budget.report("graph", 0.0)
    weights = leg_matrix(problem, stops, stops, budget.check_time)
    if len(problem.kernel_data.obstacles) or problem.terrain_model:
        # A blocked leg is made only just dear enough, since LKH scales all weights into a small range of integers.
        np.minimum(weights, 10 * weights.max(where=weights < BLOCKED, initial=1.0), out=weights)
    weights += stops["dwell"][:, None]
    return weights


class SampledMethod:
    """Plans for any number of initial time limits on the same samples and graph."""

    def __init__(self, problem: Problem, options: Options, budget: Budget) -> None:
        self._problem = problem
        self._options = options
        self._budget = budget
        self._stops = sample_stops(problem, options, budget)
        self._arrivals = arrival_costs(problem, self._stops, budget)
        if self._arrivals.min() == np.inf:
            raise no_route("from the start to any sampled pose", problem.mission)
        self._tours: dict[bytes, Ints] = {}
        obstacle = ""
        if not lkh_is_installed():
            obstacle = "elkai is not installed"
        elif len(self._stops) > limits.LKH_NODES:
            obstacle = "the graph is too large for LKH"
        self._solver = options.solver or ("lns" if obstacle else "lkh")
        self.warnings: list[Fault] = []
        if options.method == "paper" and obstacle and not options.solver:
            self.warnings.append(Fault("other_solver_used", "{obstacle}, so solver 'lns' was used", obstacle=obstacle))

    def smallest_initial_time(self, budget: Budget) -> float:
        return self._problem.limit_for(float(self._arrivals.min()))

    def solve(self, max_initial_time: float | None, budget: Budget) -> Records:
        """Return a tour of samples whose first sample is reached within the limit."""
        nearest = int(self._arrivals.argmin())
        in_time = self._arrivals <= self._problem.limit_cost(max_initial_time)
        if not in_time.any():
            smallest = self.smallest_initial_time(budget)
            fault = Fault(
                "initial_time_short",
                "no sampled pose is reached within {key.max_initial_time} = {given}; the smallest initial time that "
                "these samples meet is {needed:.2f}. Finer ones or method 'best' may do better",
                path=("max_initial_time",),
                remedies=[longer_limit(self._problem.mission, "max_initial_time", smallest)],
                given=Figure(max_initial_time or 0, "s", "max_initial_time"),
                needed=Figure(smallest, "s", "max_initial_time"),
            )
            raise InitialTimeError(fault, smallest)
        if self._options.method == "greedy":
            return self._stops[self._greedy_tour(nearest, budget)]
        is_of_first = self._stops["target"] == self._stops["target"][nearest]
        kept = np.flatnonzero(in_time | ~is_of_first)
        key = kept.tobytes()
        if key not in self._tours:
            self._tours[key] = self._shortest_tour(kept, nearest, budget)
        nodes = self._tours[key]
        first = self._arrivals[nodes].argmin() if max_initial_time is None else is_of_first[nodes].argmax()
        return self._stops[np.roll(nodes, -first)]

    @functools.cached_property
    def _weights(self) -> Floats:
        return _edge_weights(self._problem, self._stops, self._budget)

    def _weights_among(self, kept: Ints, budget: Budget) -> Floats:
        if len(kept) == len(self._stops):
            return self._weights
        weights = np.empty((len(kept), len(kept)))
        for row, node in zip(weights, kept, strict=True):
            budget.check_time()
            np.take(self._weights[node], kept, out=row)
        return weights

    def _shortest_tour(self, kept: Ints, nearest: int, budget: Budget) -> Ints:
        """Return the nodes of the solver's tour among the `kept` samples, or the greedy tour if time runs out."""
        clusters = self._stops["target"][kept].astype(np.int64)
        if clusters[-1] == 0:
            # With one target, the tour is the shortest dwell that is reached soonest.
            dwells = self._stops["dwell"][kept].round(9)
            return kept[np.lexsort([self._arrivals[kept], dwells])[:1]]
        # Made first, so that a time limit always has a tour to return.
        fallback = self._greedy_tour(nearest, budget)
        try:
            return kept[_SOLVERS[self._solver](self._weights_among(kept, budget), clusters, self._options.seed, budget)]
        except TimeoutError:
            self.warnings.append(
                Fault(
                    "other_solver_used",
                    "solver '{solver}' ran out of time, so this is the greedy tour",
                    solver=self._solver,
                )
            )
            return fallback

    def _greedy_tour(self, first: int, budget: Budget) -> Ints:
        targets = self._stops["target"]
        nodes = [first]
        waiting = np.flatnonzero(targets != targets[first])
        while len(waiting):
            budget.report("greedy", 1 - len(waiting) / len(targets))
            costs = leg_matrix(self._problem, self._stops[nodes[-1:]], self._stops[waiting], budget.check_cancel)[0]
            times = with_drift(self._problem, costs, self._stops["x"][nodes[-1]], self._stops[waiting])
            nodes.append(int(waiting[times.argmin()]))
            waiting = waiting[targets[waiting] != targets[nodes[-1]]]
        return np.array(nodes)


def sampled_method(routing: Routing, options: Options, budget: Budget) -> SampledMethod:
    """Return the method for a routing problem. Its samples are drawn once, for any number of limits."""
    if "samples" not in routing.prepared:
        routing.prepared["samples"] = SampledMethod(routing.vehicle_problems[0].problem, options, budget)
    method: SampledMethod = routing.prepared["samples"]
    return method


def baseline_solution(routing: Routing, options: Options, budget: Budget) -> Solution:
    method = sampled_method(routing, options, budget)
    return Solution(routing, [method.solve(routing.mission.max_initial_time, budget)], warnings=list(method.warnings))
