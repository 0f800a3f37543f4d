"""The search for a mission with lines or areas, on every core, from its task to its tours of stops."""

import math
from collections.abc import Sequence

import numpy as np

from ....compute.annealing import chain_count, run_chains
from ....compute.arrays import Ints, Records
from ....compute.budget import Budget
from ....faults import Fault
from ....faults.fault import changed
from ....geometry.scans.shapes import as_gaps
from ....values.errors import InfeasibleError, reworded
from ....values.mission_parts import extent_in
from ...coverage.refusals import gap_refusal, no_look
from ...problem.feasibility import joined
from ...problem.problem import no_route
from ...problem.vehicle_problems import RoutingTask
from ...refusing.fleets import named_for
from ...refusing.limits import longer_limit, too_late
from ...refusing.skipping import skipped_because
from ...space.seams.stops import STOP, tour_cost
from ..vrp.tours import RouteSet
from .chain import NodeTours, ScanChain
from .graph import GraphBuilder, piece_ends
from .kernels.records import OPTIONAL, REQUIRED
from .pieces import PieceSet
from .points import PointRefiner
from .selection import LEFT_OUT, Group, Selection, Selector
from .stops import nodes_along, stops_along

# The fixed effort, in steps.
_STEPS_A_PIECE = 500
_LEAST_STEPS = 6_000
_MOST_STEPS = 120_000
# Kept back from a time limit, for refining each point, and for assembling and verifying each stretch of scan.
_SECONDS_A_POINT = 0.012
_MOST_REFINING = 0.3
_SECONDS_A_TARGET = 0.06
_SECONDS_A_SEGMENT = 8e-4
_TERRAIN_SECONDS_A_TARGET = 0.5
_TERRAIN_SECONDS_A_SEGMENT = 6e-3
_MOST_KEPT_BACK = 0.6
# In a replan, other tours must be this much shorter, or an aircraft would dither between two.
_WORTH_CHANGING = 0.98


class ScanSearch:
    """The search of one task. `warnings` says why an optional line or area was left out, if it cannot be imaged."""

    def __init__(self, task: RoutingTask, seed: int, effort: float = 1.0) -> None:
        self._task = task
        self._seed = seed
        self._effort = effort
        self.warnings: list[Fault] = []

    def _prepare(self, warm: Sequence[Records], budget: Budget, *, is_timed: bool = False) -> None:
        task = self._task
        if "pieces" not in task.prepared:
            earlier = []
            for own, tour in zip(task.vehicle_problems, warm, strict=False):
                earlier += [placed.visit for stop in tour if (placed := own.problem.scan_at(stop))]
            task.prepared["pieces"] = PieceSet(task, earlier, budget)
        self._pieces: PieceSet = task.prepared["pieces"]
        self._builder = GraphBuilder(task, self._pieces, warm, self._seed, budget, is_timed=is_timed)

    def smallest_initial_time(self, budget: Budget) -> float:
        self._prepare([], budget, is_timed=True)
        return min(self._builder.soonest)

    def _why_not(self, index: int) -> InfeasibleError | None:
        """Return why a line or an area cannot be imaged as it asks, if it cannot."""
        task = self._task
        target = task.targets[index]
        owners = [own for own in task.vehicle_problems if target.is_open_to(own.aircraft)] or task.vehicle_problems
        owner = next((own for own in owners if own.problem.mission.vehicle.camera), owners[0])
        if index not in self._pieces.layouts:
            return named_for(owner.aircraft, no_look(owner.problem.mission, target))
        left = self._pieces.left[index]
        # What an aircraft's own territory puts out of its reach is no gap in the mission.
        is_confined = len(owner.problem.mission.keep_out) > len(task.mission.keep_out)
        has_strips = len(self._pieces.layouts[index][0]) > 0
        if left and (is_confined or not has_strips or not extent_in(target).allow_gaps):
            return gap_refusal(owner.problem.mission, target, as_gaps(target, left), has_strips)
        return None

    def _check_start(self) -> None:
        graph = self._builder.graph
        if graph.allowed.any():
            return
        soonest = min(self._builder.soonest)
        mission = self._builder.problems[self._builder.soonest.index(soonest)].mission
        if mission.max_initial_time is None or not 0 < soonest < math.inf:
            raise no_route("from the start to any target", mission)
        late = too_late(mission, mission.max_initial_time, soonest)
        # This limit is the fleet's, and not only that aircraft's.
        remedy = longer_limit(self._task.mission, "max_initial_time", soonest)
        raise reworded(late, [changed(late.refusals[0], remedies=[remedy])])

    def _wishes(self) -> tuple[dict[int, Group], Ints]:
        """Return the groups by their targets' numbers, and how much each other piece is wanted. Raise if need be."""
        task = self._task
        graph = self._builder.graph
        singles = np.zeros(len(graph.worth), np.int64)
        groups = {}
        refusals = []
        for number, piece in enumerate(self._pieces.pieces):
            priority = task.mission.targets[piece.target].priority
            if piece.fitted is None and priority != 0:
                singles[number] = REQUIRED if priority is None else OPTIONAL
                graph.worth[number] = priority or 0.0
        for index, target in enumerate(task.targets):
            if target.extent is None or target.priority == 0:
                continue
            if refusal := self._why_not(index):
                if target.priority is None:
                    refusals.append(refusal)
                else:
                    self.warnings.append(skipped_because(target.name, refusal))
            elif target.priority and target.extent.allow_gaps and task.is_replan and task.mission.is_whole_flight:
                # A flight that can no longer image all of it images what it can.
                own = self._pieces.layouts[index][0]
                lengths = np.array([self._pieces.pieces[k].last - self._pieces.pieces[k].first for k in own])
                singles[own] = OPTIONAL
                graph.worth[own] = target.priority * lengths / lengths.sum()
            else:
                groups[index] = Group(self._pieces.layouts[index], target.priority)
        if refusals:
            raise joined(refusals)
        return groups, singles

    def _warm_tours(self, warm: Sequence[Records]) -> tuple[NodeTours, list[int]]:
        """Return the first tours of nodes, with no piece twice, and the layout that they have for each group."""
        graph = self._builder.graph
        tours = []
        is_held = np.zeros(len(graph.worth), bool)
        for route, own in enumerate(self._task.vehicle_problems):
            nodes = nodes_along(own.problem, self._pieces, graph, warm[route] if warm else np.zeros(0, STOP))
            pieces = graph.nodes["piece"][nodes]
            is_new = np.isin(np.arange(len(nodes)), np.unique(pieces, return_index=True)[1])
            tours.append(nodes[is_new & (~is_held[pieces] | (pieces == graph.depot))])
            is_held[pieces] = True
        layouts = []
        for group in self._groups.values():
            held = [int(is_held[pieces].sum()) for pieces in group.layouts]
            layouts.append(int(np.argmax(held)) if group.priority is None or any(held) else LEFT_OUT)
        return tours, layouts

    def _closing_seconds(self, budget: Budget) -> tuple[float, float]:
        """Return about how long refining the points takes, and how long assembling and verifying the scans does."""
        strips = {
            id(fitted): fitted.strip
            for own in self._pieces.layouts.values()
            for number in own[0].tolist()
            if (fitted := self._pieces.pieces[number].fitted)
        }
        segments = sum(len(strip.curve.knots_between(strip.first, strip.last)) for strip in strips.values())
        closing = _SECONDS_A_TARGET * len(self._groups) + _SECONDS_A_SEGMENT * segments
        if self._task.mission.terrain:
            closing += _TERRAIN_SECONDS_A_TARGET * len(self._groups) + _TERRAIN_SECONDS_A_SEGMENT * segments
        points = sum(not target.extent for target in self._task.targets) + int(self._task.has_base)
        left = budget.seconds_left()
        return min(_SECONDS_A_POINT * points, _MOST_REFINING * left), min(closing, _MOST_KEPT_BACK * left)

    def _searched(self, warm: Sequence[Records], singles: Ints, budget: Budget) -> Selection:
        builder = self._builder
        tours, layouts = self._warm_tours(warm)
        ends = piece_ends(self._task, self._pieces)
        starts = np.array([complex(each.mission.start.x, each.mission.start.y) for each in builder.problems])
        self._chains = [
            ScanChain(builder.graph, builder.problems, ends, self._seed, k) for k in range(chain_count(budget))
        ]
        self._selectors = [Selector(chain, list(self._groups.values()), singles, ends) for chain in self._chains]
        found: dict[Selector, Selection] = {}

        def search(selector: Selector, own: Budget) -> None:
            first = selector.begin(tours, layouts, starts)
            pieces = int(np.count_nonzero(selector.wanted(layouts))) + sum(each == LEFT_OUT for each in layouts)
            steps = int(self._effort * min(max(_STEPS_A_PIECE * pieces, _LEAST_STEPS), _MOST_STEPS))
            best = selector.improved(first, steps, own)
            is_much_the_same = best.rank[:2] == first.rank[:2] and best.rank[2] > _WORTH_CHANGING * first.rank[2]
            found[selector] = first if self._task.is_replan and is_much_the_same else best

        run_chains(search, self._selectors, budget)
        return min((found[selector] for selector in self._selectors), key=lambda each: each.rank)

    def run(self, budget: Budget, warm: Sequence[Records] = ()) -> RouteSet:
        """Return the best tours found. Raise if a required line or area cannot be imaged, or no tour can begin."""
        task = self._task
        self._prepare(warm, budget)
        self._groups, singles = self._wishes()
        self._check_start()
        refining, closing = self._closing_seconds(budget) if budget.is_timed else (0.0, 0.0)
        searching = budget.share(1.0)
        searching.reserve(refining + closing)
        self._best = self._searched(warm, singles, searching)
        refiner_budget = budget.portion(1.0)
        refiner_budget.reserve(closing)
        chain = self._chains[0]
        tours = []
        for route, (own, nodes) in enumerate(zip(task.vehicle_problems, self._best.tours, strict=True)):
            stops = stops_along(own.problem, self._pieces, chain, nodes, budget)
            refiner = PointRefiner(own.problem, stops, chain.state, chain.draw)
            refiner.refine(refiner_budget.portion(1 / (len(task.vehicle_problems) - route)))
            tours.append(refiner.tour)
        times = [tour_cost(tour) * own.problem.seconds for own, tour in zip(task.vehicle_problems, tours, strict=True)]
        return RouteSet(task.vehicle_problems, tours, times, self._best.rank)

    def added_times(self, budget: Budget) -> dict[int, float | None]:
        """Return the seconds that each target which the last run left out would add; None if no route reaches it."""
        graph = self._builder.graph
        held = set(graph.entries["target"][np.concatenate(self._best.tours)].tolist())
        left_out = {piece.target: np.array([k]) for k, piece in enumerate(self._pieces.pieces) if piece.fitted is None}
        left_out |= {k: own[0] for k, own in self._pieces.layouts.items() if not self._why_not(k)}
        added = {}
        for target, pieces in left_out.items():
            budget.check_cancel()
            if target not in held and graph.allowed[:, pieces].any():
                added[target] = self._selectors[0].added_seconds(self._best, pieces)
        return added
