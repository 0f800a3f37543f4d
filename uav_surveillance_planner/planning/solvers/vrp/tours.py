"""The Dubins tours that go with a Euclidean VRP's routes, kept in step with them."""

import math
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Ints, Records
from ....compute.random_numbers import random_state
from ...problem.vehicle_problems import VehicleProblem
from ...space.seams.detours import LEG_SPACE
from ...space.seams.records import BLOCKED
from ..tour.anneal import BEST, CURRENT, anneal, polish
from ..tour.chain import Chain, new_chain
from ..tour.refine import FINEST
from .euclidean_vrp import KEPT, EuclideanVrp
from .steps import accept_or_undo, add_targets, make_dubins_tour, propose, set_route


@dataclass(frozen=True)
class RouteSet:
    """A candidate solution: a tour, perhaps empty, for each route.

    A lower `rank` is better. It begins with 0 if the tours are within every limit.
    """

    vehicle_problems: list[VehicleProblem]
    tours: list[Records]
    times: list[float]
    rank: tuple[float, ...]

    @property
    def fits(self) -> bool:
        return self.rank[0] == 0


class Tours:
    """The Dubins tour of each straight-line route, and the moves that are judged on them. One thread owns it."""

    def __init__(self, vrp: EuclideanVrp, vehicle_problems: list[VehicleProblem], *seeds: int) -> None:
        self.vrp = vrp
        self.vehicle_problems = vehicle_problems
        first = new_chain(len(vehicle_problems[0].problem.names), *seeds)
        # Working space remembers gates, which differ between aircraft.
        spaces = {id(each.problem): np.zeros(1, LEG_SPACE) for each in vehicle_problems}
        self._chains = [
            first._replace(trial=first.trial.copy(), place_of=first.place_of.copy(), space=spaces[id(each.problem)])
            for each in vehicle_problems
        ]
        self.tours = [first.current[:0]] * len(vehicle_problems)
        self._draw = np.random.default_rng(random_state(*seeds)[1])
        self.best = RouteSet(vehicle_problems, self.tours, [], (math.inf,) * 3)

    def order_of(self, tour: Records) -> Ints:
        """Return its targets, from after the base."""
        targets = tour["target"].astype(np.int64)
        if self.vrp.state["has_base"] and len(targets):
            base = int(targets.argmax())
            return np.concatenate([targets[base + 1 :], targets[:base]])
        return targets

    def set_tour(self, route: int, tour: Records) -> None:
        self.tours[route] = tour
        self._chains[route].place_of[tour["target"]] = np.arange(len(tour))

    def _make_tour(self, route: int, to_beat: float) -> int:
        vehicle_problem = self.vehicle_problems[route]
        chain = self._chains[route]
        parts = vehicle_problem.problem.kernel_data, vehicle_problem.first_stops, chain, self.tours[route], self.vrp
        return make_dubins_tour(*parts, route, vehicle_problem.problem.seconds, to_beat)

    def _note_best(self) -> None:
        rank = tuple(self.vrp.state["best_rank"].tolist())
        self.best = RouteSet(self.vehicle_problems, list(self.tours), self.vrp.routes["time"].tolist(), rank)

    def make_whole(self, route: int) -> None:
        """Rebuild a route's Dubins tour in the order of its straight-line route, even if it gets longer."""
        count = self._make_tour(route, math.inf)
        self.set_tour(route, self._chains[route].trial[:count].copy())

    def begin(self) -> None:
        """Take the tours as they are for the best so far."""
        self.vrp.state["best_rank"] = math.inf
        accept_or_undo(self.vrp, math.inf)
        self._note_best()

    def hold(self, route_set: RouteSet) -> None:
        """Go back to earlier tours, which may be fewer."""
        for route, tour in enumerate(self.tours):
            self.set_tour(route, tour[:0])
            set_route(self.vrp, route, self.order_of(tour[:0]))
        for route, tour in enumerate(route_set.tours):
            self.set_tour(route, tour)
            set_route(self.vrp, route, self.order_of(tour))
        self.vrp.routes["time"][: len(route_set.times)] = route_set.times
        self.begin()

    def rescore(self) -> None:
        """Call this once the score's charges have changed."""
        accept_or_undo(self.vrp, -math.inf)

    def route_order(self, route: int) -> Ints:
        route_data = self.vrp.routes[route]
        following = self.vrp.nodes["next"].tolist()
        order = [int(route_data["head"])]
        for _ in range(route_data["count"]):
            order.append(following[order[-1]])
        return np.array(order[1:], np.int64)

    def _judge_move(self, to_beat: float, hope: float) -> bool:
        sizes = {}
        routes = self.vrp.routes
        for route in routes["is_changed"].nonzero()[0].tolist():
            sizes[route] = self._make_tour(route, hope)
            if sizes[route] < 0:
                to_beat = -math.inf
                break
        keeps, is_best = accept_or_undo(self.vrp, to_beat)
        if keeps:
            for route, size in sizes.items():
                self.set_tour(route, self._chains[route].trial[:size].copy())
        if is_best:
            self._note_best()
        return keeps

    def exchange(self, temperature: float) -> None:
        """Try one move between routes, or into or out of one."""
        kept = self.vrp.state["kept_score"]
        to_beat = propose(self.vrp, temperature)
        if not math.isnan(to_beat):
            self._judge_move(kept if to_beat == math.inf else to_beat, to_beat)

    def added_time(self, target: int) -> float | None:
        """Return what a target would add where that seems least. If it fits after all, it stays.

        It is None then, and where no route reaches the target.
        """
        routes = self.vrp.routes
        add_targets(self.vrp, np.array([target]), math.inf, True)
        route = int(self.vrp.nodes["route"][target])
        size = self._make_tour(route, math.inf)
        added = float(routes["time"][route] - self.vrp.saved_routes[KEPT]["time"][route])
        if accept_or_undo(self.vrp, -1.0)[0]:
            self.set_tour(route, self._chains[route].trial[:size].copy())
            self._note_best()
            return None
        if self._flies_alone(target):
            return None
        is_reached = added < BLOCKED / 4 * self.vehicle_problems[route].problem.seconds
        return max(added, 0.0) if is_reached else None

    def _flies_alone(self, target: int) -> bool:
        """Give a target an idle route, if it fits there. The Euclidean VRP's estimate may have ruled that out."""
        idle = {
            id(self.vehicle_problems[route].problem): route for route, tour in enumerate(self.tours) if not len(tour)
        }
        for route in idle.values():
            if np.isfinite(self.vrp.service[route, target]):
                set_route(self.vrp, route, np.array([target]))
                size = self._make_tour(route, math.inf)
                if accept_or_undo(self.vrp, -1.0)[0]:
                    self.set_tour(route, self._chains[route].trial[:size].copy())
                    self._note_best()
                    return True
        return False

    def _loaded(self, route: int) -> Chain:
        tour = self.tours[route].copy()
        chain = self._chains[route]
        chain.costs[:] = self.vrp.routes["time"][route] / self.vehicle_problems[route].problem.seconds
        chain.best[: len(tour)] = tour
        return chain._replace(current=tour, trial=chain.trial[: len(tour)], best=chain.best[: len(tour)])

    def _adopt(self, route: int, tour: Records, cost: float) -> None:
        self.set_tour(route, tour)
        set_route(self.vrp, route, self.order_of(tour))
        self.vrp.routes["time"][route] = cost * self.vehicle_problems[route].problem.seconds
        if accept_or_undo(self.vrp, math.inf)[1]:
            self._note_best()

    def any_route(self) -> int | None:
        """Draw one, by its number of stops."""
        sizes = np.cumsum(self.vrp.routes["count"])
        return int(np.searchsorted(sizes, self._draw.random() * sizes[-1], "right")) if sizes[-1] else None

    def reorder(self, route: int, steps: int, temperature: float) -> None:
        """Anneal one tour by the moves that a mission of one tour has, and keep its best."""
        vehicle_problem = self.vehicle_problems[route]
        chain = self._loaded(route)
        before = chain.costs[BEST]
        own = chain.current["target"].astype(np.int64)
        first_stops = vehicle_problem.first_stops._replace(targets=own[vehicle_problem.first_stops.row_of[own] >= 0])
        anneal(
            vehicle_problem.problem.kernel_data,
            first_stops,
            chain,
            steps,
            temperature / vehicle_problem.problem.seconds,
            FINEST,
        )
        if chain.costs[BEST] < min(before, chain.costs[CURRENT]):
            self._adopt(route, chain.best.copy(), chain.costs[BEST])
        else:
            self._adopt(route, chain.current, chain.costs[CURRENT])

    def polish(self, route: int, rounds: int, scale: float) -> None:
        vehicle_problem = self.vehicle_problems[route]
        chain = self._loaded(route)
        polish(vehicle_problem.problem.kernel_data, vehicle_problem.first_stops, chain, rounds, scale)
        self._adopt(route, chain.current, chain.costs[CURRENT])
