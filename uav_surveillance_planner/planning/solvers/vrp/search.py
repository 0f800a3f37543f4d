"""Runs the search over several routes within a budget.

A run anneals the routes on straight lines, turns them into Dubins tours, and goes on annealing with every move
judged on those.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from ....compute.annealing import Schedule, chain_count, run_chains
from ....compute.arrays import Records
from ....compute.budget import Budget
from ...problem.vehicle_problems import RoutingTask
from ...search.initial.effort import CetspEffort, cetsp_effort
from ...space.seams.records import BLOCKED
from ..tour.driver import cooled, slowness_of
from .construction import construct_routes, mean_leg, new_vrp, reset_best, return_to_best
from .steps import anneal_vrp
from .tours import RouteSet, Tours

# Temperatures, as shares of the mean leg.
_VRP_HOT = 1.2
_VRP_COLD = 0.02
_FLOWN_HOT = 1.6
# Steps a target in one run, and roughly what one takes. A flown step is one exchange, or a few steps within a tour.
_VRP_STEPS = 1500
_VRP_STEP_SECONDS = 3e-6
_LEAST_VRP_STEPS = 500
_FLOWN_STEPS = 100
_FLOWN_STEP_SECONDS = 4e-4
_STEPS_WITHIN = 4
_WITHIN_SHARE = 0.2
# Where turns and regions are this small against the legs, the Euclidean VRP is nearly exact and gets most of the time.
_NEGLIGIBLE = 0.02
_VRP_SHARE = 0.2
_VRP_SHARE_IF_EXACT = 0.92
# What a second of the longest route is charged at the start and the end of a run, for each route.
_LONGEST_WEIGHTS = 0.8, 4.0
# What a priority is charged, against the time that one takes on average.
_PRIORITY_WEIGHT = 1.5
_FINISH_SHARE = 0.08
_POLISH_ROUNDS = 150
_OUTRANKS = 1e3
_CETSP_SHARE = 0.5


def _from_base(tour: Records, base: int) -> Records:
    """Return a tour's stops from after any base."""
    is_base = tour["target"] == base
    if not is_base.any():
        return tour
    return np.roll(tour, -int(is_base.argmax()))[1:]


class _VrpThread:
    """One thread's runs over one set of routes."""

    def __init__(self, task: RoutingTask, *seeds: int) -> None:
        self.vrp = new_vrp(task, *seeds)
        vehicle_problems = task.vehicle_problems
        self.tours = Tours(self.vrp, vehicle_problems, *seeds)
        self._count = len(task.targets)
        self._slowness = slowness_of(vehicle_problems[0].problem)
        self._dwells = self.vrp.service.copy()
        self._steps_done = 0
        turns = [
            each.problem.seconds * (1 + np.median(each.problem.kernel_data.regions["reach"]))
            for each in vehicle_problems
        ]
        self._turn = self.vrp.state["doubt"] = float(np.mean(turns))
        self._leg = self._worth = 0.0
        # One thread goes without, in case the CETSP tours mislead.
        effort = cetsp_effort(task.mission)
        self._cetsp_effort = effort if effort and effort.is_wide and seeds[-1] % 2 == 0 else None
        # The charge for the longest is spread over the aircraft, or over one aircraft's sorties.
        self._charged_routes = len(vehicle_problems) // int(self.vrp.state["sorties"])
        if task.shortens_longest:
            self.vrp.state["longest_weight"] = self._charged_routes * _LONGEST_WEIGHTS[0]

    def _do(self, budget: Budget, work: Callable[[], None]) -> None:
        budget.check_cancel()
        if self._slowness > 1:
            # Among hundreds of zones, one step can outlast the time that a cancel may take.
            budget.wait_for(work)
        else:
            work()

    def _levels(self, budget: Budget, steps: float) -> Iterator[tuple[int, float]]:
        """Yield the bursts of a `Schedule`, and set the score's charges as the run goes on."""
        state = self.vrp.state
        routes = self._charged_routes
        level = -1.0
        for count, fraction in Schedule(budget, int(steps)):
            if fraction != level:
                level = fraction
                first, last = _LONGEST_WEIGHTS
                state["longest_weight"] = routes * first * (last / first) ** fraction if state["is_fleet"] else 0.0
                state["priority_weight"] = (
                    self._worth * self._scale * (1 if state["best_rank"][1] > 1e-6 else _OUTRANKS)
                )
                self.tours.rescore()
            yield count, fraction

    @property
    def _scale(self) -> float:
        return float(1 + self.vrp.state["longest_weight"] / self._charged_routes)

    def _measure(self) -> None:
        nodes = self.vrp.nodes
        routes = self.vrp.routes
        self._leg = max(mean_leg(self.vrp), 0.3 * self._turn)
        held = nodes["priority"][nodes["route"] >= 0]
        spent = max(float(np.minimum(routes["time"], routes["limit"]).sum()) / max(routes["count"].sum(), 1), self._leg)
        typical = held[held > 0] if held.any() else np.append(nodes["priority"][nodes["priority"] > 0], 1.0)
        self._worth = (
            _PRIORITY_WEIGHT
            * min(spent, 10 * self._leg + self._dwells.max(initial=0, where=self._dwells < math.inf))
            / typical.mean()
        )

    def _anneal_vrp(self, budget: Budget, steps: float, hottest: float) -> None:
        self.vrp.state["is_flown"] = False
        self._measure()
        self.vrp.state["priority_weight"] = self._worth * self._scale
        reset_best(self.vrp)
        # However short the time, since a first draft can be far out.
        anneal_vrp(self.vrp, min(20 * self._count, _LEAST_VRP_STEPS), 0.0)
        for count, fraction in self._levels(budget, steps):
            heat = hottest * (_VRP_COLD / hottest) ** fraction
            anneal_vrp(self.vrp, count, heat * self._leg * self._scale)
        return_to_best(self.vrp)

    def _make_dubins_tours(self, budget: Budget, kept: Sequence[Records] = ()) -> None:
        for route in range(len(self.vrp.routes)):
            self.tours.set_tour(route, kept[route] if kept else self.tours.tours[route][:0])
            self._do(budget, partial(self.tours.make_whole, route))
        self.tours.begin()

    def _learn_turns(self, budget: Budget) -> None:
        """Learn what turns add to each target, by comparing the straight-line routes with their Dubins tours."""
        routes = self.vrp.routes
        estimates = routes["time"].copy()
        orders = [self.tours.route_order(route) for route in range(len(routes))]
        self._make_dubins_tours(budget)
        is_known = (routes["time"] < BLOCKED / 2 * self.tours.vehicle_problems[0].problem.seconds) & (
            routes["count"] > 0
        )
        self.vrp.service[:] += (routes["time"] - estimates)[is_known].sum() / max(routes["count"][is_known].sum(), 1)
        construct_routes(self.vrp, orders)

    def _flown_steps(self, count: int, temperature: float) -> None:
        for _ in range(count):
            self._steps_done += 1
            if self._steps_done * _WITHIN_SHARE % 1 >= _WITHIN_SHARE:
                self.tours.exchange(temperature * self._scale)
            elif (route := self.tours.any_route()) is not None:
                self.tours.reorder(route, _STEPS_WITHIN, temperature)

    def _anneal_flown(self, budget: Budget, hottest: float, report: Callable[[float], None]) -> None:
        self.vrp.state["is_flown"] = True
        self._measure()
        steps = min(_FLOWN_STEPS * self._count, 8000 + 5 * self._count) / self._slowness
        for count, fraction in self._levels(budget, steps * hottest / _FLOWN_HOT):
            temperature = min(self._leg, 8 * self._turn) * cooled(hottest, fraction, hottest / 4)
            self._do(budget, partial(self._flown_steps, count, temperature))
            report(fraction)

    def is_straight(self) -> bool:
        construct_routes(self.vrp, [])
        return self._turn < _NEGLIGIBLE * mean_leg(self.vrp) and self._slowness == 1

    def seconds_a_run(self) -> float:
        seconds_a_target = _VRP_STEPS * _VRP_STEP_SECONDS
        if not self.is_straight():
            seconds_a_target += _FLOWN_STEPS * _FLOWN_STEP_SECONDS * self._slowness**2
        return max(self._count, 10) * seconds_a_target

    def run(self, budget: Budget, report: Callable[[float], None]) -> RouteSet:
        is_straight = self.is_straight()
        straight_budget = budget.portion(_VRP_SHARE_IF_EXACT if is_straight else _VRP_SHARE)
        steps = min(_VRP_STEPS * self._count, 1e6)
        self._anneal_vrp(straight_budget.portion(0.1), 0.05 * steps, _VRP_HOT)
        self._learn_turns(budget)
        self._anneal_vrp(straight_budget.portion(1.0), steps * (1 if is_straight else 0.3), _VRP_HOT)
        if self._cetsp_effort:
            cetsp_tours = self._cetsp_tours(self._cetsp_effort, budget.portion(_CETSP_SHARE))
            construct_routes(self.vrp, [tour["target"].astype(np.int64) for tour in cetsp_tours])
            self._make_dubins_tours(budget, cetsp_tours)
            self._anneal_flown(budget.portion(1.0), _FLOWN_HOT / 20, report)
        else:
            self._make_dubins_tours(budget)
            self._anneal_flown(budget.portion(1.0), _FLOWN_HOT / (20 if is_straight else 1), report)
        return self.tours.best

    def _cetsp_tours(self, effort: CetspEffort, budget: Budget) -> list[Records]:
        """Return each route as a polygon through its regions, where the Euclidean VRP goes through their middles."""
        from ...search.initial.search import cetsp_tour

        tours = []
        for route, vehicle_problem in enumerate(self.tours.vehicle_problems):
            targets = self.tours.route_order(route)
            if not len(targets):
                tours.append(self.tours.tours[route][:0])
                continue
            if self.vrp.state["has_base"]:
                targets = np.append(targets, self._count)
            share = budget.portion(1 / (len(self.tours.vehicle_problems) - route))
            steps = effort.steps * len(targets)
            tour = cetsp_tour(
                vehicle_problem.problem, targets, steps, effort.coldest, share, int(self.vrp.random[0]), route
            )
            # The base gets its pose from the first stops.
            tours.append(_from_base(tour, self._count))
        return tours

    def resume(self, tours: Sequence[Records], budget: Budget, report: Callable[[float], None]) -> RouteSet:
        """Begin from tours that may lack targets."""
        construct_routes(self.vrp, [self.tours.order_of(tour) for tour in tours])
        self._make_dubins_tours(budget, tours)
        self._anneal_flown(budget, _FLOWN_HOT / 3, report)
        return self.tours.best

    def finish(self, best: RouteSet, budget: Budget) -> RouteSet:
        """Go downhill by the rank itself, and then refine every pose."""
        self.tours.hold(best)
        state = self.vrp.state
        state["is_flown"] = True
        state["overtime_weight"] = _OUTRANKS
        self._measure()
        state["longest_weight"] = _OUTRANKS if state["is_fleet"] else 0.0
        state["priority_weight"] = self._worth * _OUTRANKS
        self.tours.rescore()
        steps = int(min(10 * self._count + 50, 2000) / self._slowness)
        for count, _ in Schedule(budget.portion(0.5), steps):
            self._do(budget, partial(self._flown_steps, count, 0.0))
        self.tours.hold(self.tours.best)
        for count, fraction in Schedule(budget.portion(1.0), _POLISH_ROUNDS):
            # The routes share their random numbers, so at a fixed effort they take turns whatever the burst's length.
            routes = np.flatnonzero(self.vrp.routes["count"]).tolist()
            for rounds in [count] if budget.is_timed or len(routes) == 1 else [1] * count:
                for route in routes:
                    self._do(budget, partial(self.tours.polish, route, rounds, 0.1 * 1e-3**fraction))
        return self.tours.best


class VrpSearch:
    """One search for the best routes."""

    def __init__(self, task: RoutingTask, seed: int) -> None:
        self._task = task
        self._seed = seed

    def _thread(self, index: int, routes: int = 0) -> _VrpThread:
        return _VrpThread(self._task.with_routes(routes) if routes else self._task, self._seed, index)

    def _routes_worth_trying(self, best: RouteSet) -> int:
        """Return a smaller number of sorties to try next, or 0. Annealing itself has no cause to save a sortie."""
        flown = sum(map(bool, best.times))
        could_do_with_less = (
            best.fits and best.rank[1] < 1e-6 and 0.9 * sum(best.times) <= (flown - 1) * self._task.limits[0]
        )
        return flown - 1 if could_do_with_less and not self._task.shortens_longest else 0

    def _explore(self, index: int, warm_start: Sequence[Records], budget: Budget) -> RouteSet:
        thread = self._thread(index)
        found: list[RouteSet] = []
        searching = budget.portion(1 - _FINISH_SHARE)
        runs = min(int(searching.seconds_left() / thread.seconds_a_run()), 1000) if budget.is_timed else 1
        runs = max(runs, 1 if self._task.shortens_longest or len(self._task.vehicle_problems) == 1 else 2)

        def report(fraction: float) -> None:
            best = min((*found, thread.tours.best), key=lambda route_set: route_set.rank)
            budget.report("search", (len(found) + fraction) / runs, max(best.times) if best.fits else None)

        fewer = 0
        while len(found) < runs and (not found or searching.seconds_left() > 0):
            share = searching.portion(1 / (runs - len(found)))
            if warm_start and not found and not index:
                found.append(thread.resume(warm_start, share, report))
            else:
                found.append((self._thread(index + 8 * len(found), fewer) if fewer else thread).run(share, report))
            best = min(found, key=lambda route_set: route_set.rank)
            fewer = self._routes_worth_trying(best) if not fewer or best is found[-1] else 0
            if fewer and len(found) == runs and not budget.is_timed:
                # A sortie that was saved earns another try, at saving one more.
                runs += 1
        return thread.finish(best, budget)

    def run(self, budget: Budget, warm_start: Sequence[Records] = ()) -> RouteSet:
        """Return the best routes of all threads. A warm start has a tour for each route."""
        found: dict[int, RouteSet] = {}
        run_chains(
            lambda index, thread: found.update({index: self._explore(index, warm_start, thread)}),
            range(chain_count(budget)),
            budget,
        )
        return min((found[index] for index in sorted(found)), key=lambda route_set: route_set.rank)

    def added_times(self, route_set: RouteSet, budget: Budget) -> tuple[RouteSet, dict[int, float | None]]:
        """Return what each target that is left out would add, and the shares with any that turned out to fit."""
        thread = self._thread(0)
        added: dict[int, float | None] = {}
        thread.tours.hold(route_set)
        for target in np.flatnonzero(thread.vrp.nodes["route"] < 0).tolist():
            budget.check_cancel()
            if np.isfinite(thread.vrp.service[:, target]).any():
                added[target] = thread.tours.added_time(target)
        return thread.tours.best, added
