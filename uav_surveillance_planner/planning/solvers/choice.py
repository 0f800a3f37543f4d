"""The one place that chooses between the solvers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...faults import Fault
from ...values.errors import InfeasibleError, reworded
from ..baselines.method import SampledMethod
from ..problem.costs import arrival_costs
from ..problem.options import Options
from ..problem.vehicle_problems import RoutingTask, VehicleProblem
from .tour.driver import TourSearch
from .tour.fixed_order import started_soonest
from .vrp.search import VrpSearch
from .vrp.shortfall import Search, fitting_after_all, least_longest, nothing_fits
from .vrp.tours import RouteSet

# A tour for each vehicle problem of a task. One may be empty, or lack targets.
WarmStart = Sequence[Records]


@dataclass(frozen=True)
class Solution:
    """A tour for each of the task's routes, from its first visit. An idle route's is empty.

    `added_times` gives the seconds that each target which is left out would add; None if no route reaches it.
    """

    task: RoutingTask
    tours: list[Records]
    added_times: dict[int, float | None] = field(default_factory=dict)
    warnings: Sequence[Fault] = ()


class Solver(Protocol):
    """Searches one task, for any number of limits."""

    # How many times the usual allowance it keeps back for assembling its plan.
    closing_factor: float

    def smallest_initial_time(self, task: RoutingTask, budget: Budget) -> float: ...

    def search(
        self, task: RoutingTask, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
    ) -> Solution:
        """Return the best tours found within the budget.

        A solver may ignore the last two arguments. `effort` is a share of its fixed effort.
        """


class _Sampled:
    """The paper's method, or its greedy baseline."""

    closing_factor = 1.0

    def __init__(self, task: RoutingTask, options: Options, budget: Budget) -> None:
        self._method = SampledMethod(task.vehicle_problems[0].problem, options, budget)

    def smallest_initial_time(self, task: RoutingTask, budget: Budget) -> float:
        return self._method.smallest_initial_time(budget)

    def search(
        self, task: RoutingTask, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
    ) -> Solution:
        tour = self._method.solve(task.mission.max_initial_time, budget)
        return Solution(task, [tour], warnings=list(self._method.warnings))


class _Annealing:
    """What the two searches of method "best" share."""

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def smallest_initial_time(self, task: RoutingTask, budget: Budget) -> float:
        return task.smallest_initial_time(budget)


class _OneTour(_Annealing):
    """The annealing that is tuned for one route through every target."""

    closing_factor = 1.0

    def search(
        self, task: RoutingTask, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
    ) -> Solution:
        task = task.with_first_stops(budget)
        (vehicle_problem,) = task.vehicle_problems
        search = TourSearch(vehicle_problem.problem, vehicle_problem.first_stops, self._seed, effort)
        # So that a second try at a limit is no repeat of the first.
        self._seed += 1
        return Solution(task, [search.run(budget, [tours[0] for tours in warm_starts])])


def _with_first_stop(vehicle_problem: VehicleProblem, tour: Records, budget: Budget) -> Records:
    """Return what a vehicle problem can use of a tour, with its first stop marked if that is reached in time."""
    is_open = np.append(np.isfinite(vehicle_problem.dwell_seconds()), True)
    stops = tour[is_open[tour["target"]]]
    stops["is_first"] = False
    if vehicle_problem.problem.has_base and len(stops):
        stops = np.roll(stops, -int(stops["target"].argmax()))
    may_lead = vehicle_problem.first_stops.row_of[stops["target"][:1]] >= 0
    stops["is_first"][:1] = may_lead & (
        arrival_costs(vehicle_problem.problem, stops[:1], budget) <= vehicle_problem.first_stops.limit
    )
    return stops


def _afresh(seed: int) -> Search:
    def search(task: RoutingTask, budget: Budget) -> RouteSet:
        if task.mission.has_scans:
            from .scans.search import ScanSearch

            return ScanSearch(task, seed).run(budget)
        return VrpSearch(task, seed).run(budget)

    return search


def shortest_longest(task: RoutingTask, seed: int, budget: Budget) -> list[Records]:
    """Return tours through the required targets whose longest is shortest, whatever the limits."""
    if not task.mission.has_scans:
        task = task.with_first_stops(budget)
    return least_longest(task, _afresh(seed), budget).tours


class _SeveralRoutes(_Annealing):
    """The annealing that also moves targets between routes, and leaves some out."""

    closing_factor = 1.5

    def search(
        self, task: RoutingTask, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
    ) -> Solution:
        task = task.with_first_stops(budget)
        warm = []
        if warm_starts:
            warm = [_with_first_stop(*pair, budget) for pair in zip(task.vehicle_problems, warm_starts[0], strict=True)]
        search = VrpSearch(task, self._seed)
        route_set = search.run(budget, warm)
        if not route_set.fits:
            route_set = fitting_after_all(task, route_set, _afresh(self._seed), budget)
        route_set, added = search.added_times(route_set, budget)
        if not any(map(len, route_set.tours)):
            raise nothing_fits(task, added)
        tours = [
            started_soonest(vehicle_problem.problem, tour, budget) if len(tour) else tour
            for vehicle_problem, tour in zip(task.vehicle_problems, route_set.tours, strict=True)
        ]
        return Solution(task, tours, added)


class _Scans:
    """The annealing over pieces of lines and areas, and the points among them, for any number of routes."""

    closing_factor = 1.0

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def smallest_initial_time(self, task: RoutingTask, budget: Budget) -> float:
        from .scans.search import ScanSearch

        return ScanSearch(task, self._seed).smallest_initial_time(budget)

    def search(
        self, task: RoutingTask, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
    ) -> Solution:
        # Missions of points do not wait for shapely.
        from .scans.search import ScanSearch

        search = ScanSearch(task, self._seed, effort)
        route_set = search.run(budget, warm_starts[0] if warm_starts else ())
        added = search.added_times(budget)
        if not route_set.fits:
            route_set = fitting_after_all(task, route_set, _afresh(self._seed), budget)
        if not any(map(len, route_set.tours)):
            if search.warnings and not added:
                raise reworded(InfeasibleError(), search.warnings)
            raise nothing_fits(task, added)
        return Solution(task, route_set.tours, added, search.warnings)


def solver_for(task: RoutingTask, options: Options, budget: Budget) -> Solver:
    if options.method != "best":
        return _Sampled(task, options, budget)
    if task.mission.has_scans:
        return _Scans(options.seed)
    if task.is_plain_tour:
        return _OneTour(options.seed)
    return _SeveralRoutes(options.seed)
