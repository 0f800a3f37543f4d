"""One annealing run of the scan search, which one thread owns."""

import math

import numpy as np

from ....compute.arrays import Ints, Places
from ....compute.random_numbers import random_state
from ...problem.problem import Problem
from ...space.seams.records import BLOCKED
from .graph import nearest_pieces
from .kernels.anneal import anneal_scans, fill_tours
from .kernels.records import NONE, UNWANTED, ScanContext, ScanGraph, ScanState, new_state

# With more than two aircraft, another pair of them is taken after this many steps.
_STEPS_A_PAIR = 150

NodeTours = list[Ints]


class ScanChain:
    """Some tours, as nodes, and the kernels that change them."""

    def __init__(self, graph: ScanGraph, problems: list[Problem], ends: Places, *seeds: int) -> None:
        self.graph = graph
        self._problems = problems
        self._ends = ends
        self.state = new_state(len(graph.routes), len(graph.worth), len(graph.nodes), random_state(*seeds))
        self.draw = np.random.default_rng(random_state(*seeds)[1])
        self._flying = sorted(set(graph.routes["problem"][graph.allowed.any(axis=1)].tolist()))
        self._pair = (self._flying[0], self._flying[:2][-1])
        self._steps_left = 0

    def _context(self, first: int, second: int) -> ScanContext:
        state = self.state
        if (first, second) != tuple(state.pair):
            # Working space remembers gates, which differ between aircraft.
            state.spaces["memo_key"] = 0
            state.pair[:] = first, second
        return ScanContext(self._problems[first].kernel_data, self._problems[second].kernel_data, self.graph, state)

    def for_problem(self, index: int) -> ScanState:
        """Return the state, with its working space ready for one problem."""
        return self._context(index, index).state

    def want(self, wanted: Ints) -> None:
        """Say how much each piece is wanted. Only wanted pieces are each other's neighbours."""
        self.state.wanted[:] = wanted
        neighbours = nearest_pieces(self._ends, np.flatnonzero(wanted), len(wanted))
        self.graph = self.graph._replace(neighbours=neighbours)

    @property
    def tours(self) -> NodeTours:
        return [row[:size].copy() for row, size in zip(self.state.tours, self.state.totals["size"], strict=True)]

    def load(self, tours: NodeTours) -> None:
        """Take what is wanted of some tours, and forget the best so far."""
        graph = self.graph
        state = self.state
        state.route_of[:] = NONE
        for route, tour in enumerate(tours):
            pieces = graph.nodes["piece"][tour]
            kept = tour[(state.wanted[pieces] != UNWANTED) & graph.allowed[route, pieces]]
            if graph.depot != NONE:
                kept = np.append(np.append(tour[pieces == graph.depot], self._soonest_depot(route))[0], kept)
            state.tours[route, : len(kept)] = kept
            state.totals["size"][route] = len(kept)
        for index in self._flying:
            self.insert(np.zeros(0, np.int64), index)

    def _soonest_depot(self, route: int) -> int:
        first, end = self.graph.spans[self.graph.routes["problem"][route], self.graph.depot]
        return int(first + self.graph.nodes["late"][first:end].argmin())

    def insert(self, pieces: Ints, problem: int | None = None) -> None:
        """Put some pieces in turn where each adds least, in one aircraft's tours or else in any."""
        for index in self._flying if problem is None else [problem]:
            fill_tours(self._context(index, index), pieces)
        self.state.best_rank[:] = math.inf, 0.0, 0.0

    def _next_pair(self) -> None:
        """Take the aircraft of a random piece, and that of a piece near it, or else any other."""
        state = self.state
        problems = self.graph.routes["problem"]
        first, second = self.draw.choice(self._flying, 2, replace=False).tolist()
        if self.draw.random() < 0.5:
            first = int(problems[state.totals["time"].argmax()])
        own = np.flatnonzero((problems[state.route_of] == first) & (state.route_of != NONE))
        near = self.graph.neighbours[own].ravel()
        routes = state.route_of[near[near != NONE]]
        beside = problems[routes[routes != NONE]]
        if (beside != first).any() and self.draw.random() < 0.8:
            second = int(self.draw.choice(beside[beside != first]))
        self._pair = first, second
        self._steps_left = _STEPS_A_PAIR

    def anneal(self, focus: Ints, steps: int, temperature: float) -> None:
        """Make some steps. How they are split into calls does not change the result."""
        if len(self._flying) <= 2:
            anneal_scans(self._context(*self._pair), focus, steps, temperature)
            return
        while steps:
            if not self._steps_left:
                self._next_pair()
            count = min(steps, self._steps_left)
            anneal_scans(self._context(*self._pair), focus, count, temperature)
            self._steps_left -= count
            steps -= count

    def best(self) -> tuple[tuple[float, float, float], NodeTours]:
        """Return the overrun, the worth and the aim of the best tours since any were loaded, and those tours."""
        anneal_scans(self._context(*self._pair), np.zeros(1, np.int64), 0, 0.0)
        state = self.state
        overrun, worth, aim = state.best_rank.tolist()
        return (overrun, worth, aim), [
            row[:n].copy() for row, n in zip(state.best_tours, state.best_sizes, strict=True)
        ]

    def usual_leg(self) -> float:
        """Return about how many seconds a leg between two strips takes, which sets the scale of the temperature."""
        seconds = self.graph.routes["seconds"]
        rows = zip(self.state.legs, self.state.totals["size"], seconds, strict=True)
        legs = np.concatenate([row[:size] * own for row, size, own in rows])
        legs = legs[(legs > 0) & (legs < BLOCKED / 2 * seconds.min())]
        return float(np.minimum(legs, np.quantile(legs, 0.9)).mean() if len(legs) else seconds.max())
