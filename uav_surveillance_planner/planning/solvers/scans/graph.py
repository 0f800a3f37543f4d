"""Builds the kernels' graph for one search, from a task's pieces and its limits."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from ....compute.arrays import Ints, Places, Records
from ....compute.budget import Budget
from ....values import limits
from ...problem.costs import arrival_costs
from ...problem.first_stops import soonest_stops
from ...problem.problem import Problem
from ...problem.vehicle_problems import RoutingTask
from ...space.seams.records import BLOCKED
from ...space.seams.stops import STOP
from .kernels.records import NEAR_PIECES, NONE, SCAN_ROUTE, ScanGraph
from .pieces import Nodes, PieceSet
from .points import depot_nodes, point_nodes

# Of the nodes that may be within max_initial_time, and of the nearest in any case, how many are timed.
_MOST_TIMED = 1500
_LEAST_TIMED = 100
_SOONEST_POINTS = 3
# What a node that is too far to time is taken to be late by, in seconds.
_VERY_LATE = 1e4
# With no fleet, each sortie is charged this share of its limit, so that the fewest are flown.
_SORTIE_CHARGE = 0.2


class GraphBuilder:
    """The graph of one search.

    Attributes:
        graph: it.
        problems: each aircraft's problem, with this search's own limits.
        soonest: for each problem, the least `max_initial_time` that it can meet; 0 where that is not worked out.
    """

    def __init__(
        self, task: RoutingTask, pieces: PieceSet, warm: Sequence[Records], seed: int, budget: Budget, *, is_timed: bool
    ) -> None:
        """Build it. The stops of `warm` at points become nodes. With `is_timed`, arrivals are timed in any case."""
        self._task = task
        self._pieces = pieces
        self._budget = budget
        self._draw = np.random.default_rng(seed)
        self._depot = len(pieces.pieces) if task.has_base else NONE
        self._route_problems = [pieces.index_of(each.problem) for each in task.vehicle_problems]
        by_index = dict(zip(self._route_problems, task.vehicle_problems, strict=True))
        self.problems = [by_index[k].problem if k in by_index else own for k, own in enumerate(pieces.problems)]
        self.soonest = []
        parts = []
        for index, problem in enumerate(self.problems):
            given = [tour for own, tour in zip(self._route_problems, warm, strict=False) if own == index]
            is_hurried = is_timed or problem.mission.max_initial_time is not None
            is_hurried = is_hurried and not problem.mission.is_whole_flight
            parts.append(self._nodes(index, np.concatenate([np.zeros(0, STOP), *given]), is_hurried))
            self.soonest.append(self._set_lateness(problem, parts[-1]) if is_hurried else 0.0)
        self.graph = self._graph(parts)

    def _nodes(self, index: int, given: Records, is_hurried: bool) -> Nodes:
        problem = self.problems[index]
        routes = [own for own, k in zip(self._task.vehicle_problems, self._route_problems, strict=True) if k == index]
        points = {
            piece.target: number
            for number, piece in enumerate(self._pieces.pieces)
            if piece.fitted is None and any(piece.target not in own.barred for own in routes)
        }
        given = given[(given["scan"] == 0) & (given["dwell"] < BLOCKED)]
        if is_hurried:
            regions = problem.kernel_data.regions
            nearest = sorted(points, key=lambda k: math.hypot(regions["x"][k], regions["y"][k]) - regions["far"][k])
            for target in [problem.base_index] if problem.has_base else nearest[:_SOONEST_POINTS]:
                soonest = soonest_stops(problem, target, 0.0, self._budget)
                given = np.append(given, soonest[soonest["leg"] < math.inf])
        parts = []
        for target, piece in points.items():
            self._budget.check_cancel()
            parts.append(point_nodes(problem, target, piece, given[given["target"] == target], self._draw))
        parts.append(self._pieces.nodes[index])
        if problem.has_base:
            parts.append(depot_nodes(problem, self._depot, given[given["target"] == problem.base_index]))
        return Nodes.joined(parts)

    def _set_lateness(self, problem: Problem, nodes: Nodes) -> float:
        """Say how late each node is as a tour's first, and return the least limit that any meets."""
        limit = problem.limit_cost(problem.mission.max_initial_time)
        records = nodes.records
        bounds = np.hypot(records["entry_x"], records["entry_y"]) * (1 - problem.kernel_data.air["ratio"])
        may_lead = np.flatnonzero((records["piece"] == self._depot) | (self._depot == NONE))
        count = min(max(int((bounds[may_lead] <= min(limit, BLOCKED)).sum()), _LEAST_TIMED), _MOST_TIMED)
        timed = may_lead[np.argsort(bounds[may_lead], kind="stable")[:count]]
        arrivals = arrival_costs(problem, nodes.entries[timed], self._budget)
        if limit < math.inf:
            records["late"] = _VERY_LATE
            records["late"][timed] = ((arrivals - limit) * problem.seconds).clip(0, _VERY_LATE)
        soonest = float(arrivals.min(initial=math.inf))
        return problem.limit_for(soonest) if soonest < math.inf else math.inf

    def _routes(self) -> Records:
        task = self._task
        routes = np.zeros(len(task.vehicle_problems), SCAN_ROUTE)
        routes["problem"] = self._route_problems
        routes["owner"] = np.arange(len(routes)) // task.sorties
        routes["limit"] = task.limits
        for route, own in zip(routes, task.vehicle_problems, strict=True):
            route["seconds"] = own.problem.seconds
            route["least_rate"] = math.sqrt(1 - own.problem.kernel_data.air["ratio"] ** 2)
        if task.offsets:
            routes["offset"] = task.offsets
        elif not task.shortens_longest and len(routes) > 1:
            routes["offset"] = _SORTIE_CHARGE * np.minimum(routes["limit"], limits.SECONDS)
        return routes

    def _graph(self, parts: list[Nodes]) -> ScanGraph:
        count = len(self._pieces.pieces) + int(self._task.has_base)
        spans = np.zeros((len(parts), count, 2), np.int64)
        first = 0
        for own, part in zip(spans, parts, strict=True):
            own[:, 0] = first + np.searchsorted(part.records["piece"], np.arange(count))
            own[:, 1] = first + np.searchsorted(part.records["piece"], np.arange(count), "right")
            first += len(part.records)
        targets = [piece.target for piece in self._pieces.pieces] + [NONE] * int(self._task.has_base)
        allowed = np.zeros((len(self._route_problems), count), bool)
        for row, index, route in zip(allowed, self._route_problems, self._task.vehicle_problems, strict=True):
            if parts[index].records["late"].min(initial=math.inf) == 0:
                row[:] = (spans[index, :, 1] > spans[index, :, 0]) & ~np.isin(targets, list(route.barred))
        nodes = Nodes.joined(parts)
        # A leg to a stop is judged by the stop's pose alone.
        nodes.entries["dwell"] = nodes.exits["dwell"] = 0.0
        return ScanGraph(
            nodes.records,
            nodes.entries,
            nodes.exits,
            spans,
            np.full((count, NEAR_PIECES), NONE),
            np.zeros(count),
            self._routes(),
            allowed,
            self._depot,
            self._task.shortens_longest,
        )


def piece_ends(task: RoutingTask, pieces: PieceSet) -> Places:
    """Return the two ends of each piece, in metres."""
    ends = np.zeros((len(pieces.pieces), 2), complex)
    targets = task.targets
    for row, piece in zip(ends, pieces.pieces, strict=True):
        if piece.fitted:
            row[:] = piece.fitted.strip.curve.at([piece.first, piece.last])[0]
        else:
            row[:] = complex(targets[piece.target].x, targets[piece.target].y)
    return ends


def nearest_pieces(ends: Places, among: Ints, count: int) -> Ints:
    """Return a row for each of `count` pieces, with those `among` some that lie nearest either of its ends, in turn."""
    neighbours = np.full((count, NEAR_PIECES), NONE)
    points = np.column_stack([ends[among].real.ravel(), ends[among].imag.ravel()])
    if len(among) < 2:
        return neighbours
    _, found = cKDTree(points).query(points, min(2 * NEAR_PIECES, len(points)))
    in_turn = among[found // 2].reshape(len(among), 2, -1).transpose(0, 2, 1).reshape(len(among), -1)
    for piece, row in zip(among.tolist(), in_turn.tolist(), strict=True):
        others = [other for other in dict.fromkeys(row) if other != piece][:NEAR_PIECES]
        neighbours[piece, : len(others)] = others
    return neighbours
