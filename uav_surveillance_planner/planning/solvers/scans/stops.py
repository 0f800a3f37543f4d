"""Between the search's tours of nodes, and the tours of stops that the rest of the planner has."""

import math

import numpy as np

from ....compute.arrays import Ints, Places, Records
from ....compute.budget import Budget
from ....geometry.scans.curves import Curve
from ....values.plan import Visit
from ...problem.costs import arrival_costs
from ...problem.problem import PlacedScan, Problem
from ...space.seams.stops import STOP
from .chain import ScanChain
from .kernels.legs import pair_costs
from .kernels.records import NONE, ScanGraph
from .pieces import PieceSet, variants_of

_SAME_PLACE_METRES = 0.02
# The nodes whose arrival is timed, to choose where a tour begins.
_FIRSTS_TRIED = 12


def _first_node(problem: Problem, graph: ScanGraph, tour: Ints, budget: Budget) -> int:
    """Return the place at which a closed tour is reached soonest, if possible one where a scan begins anyway."""
    nodes = graph.nodes[tour]
    follows_on = np.roll(nodes["follower"], 1) == tour
    distances = np.hypot(nodes["entry_x"], nodes["entry_y"])
    order = np.lexsort((distances, follows_on, nodes["late"]))
    best = order[(nodes["late"][order] == nodes["late"][order[0]]) & (follows_on[order] == follows_on[order[0]])]
    for tried in (best[:_FIRSTS_TRIED], best):
        arrivals = arrival_costs(problem, graph.entries[tour[tried]], budget)
        if arrivals.min() < math.inf:
            return int(tried[arrivals.argmin()])
    return int(best[0])


def _scan_of(problem: Problem, pieces: PieceSet, graph: ScanGraph, run: list[int]) -> PlacedScan:
    """Return the one scan of some nodes that follow on from each other."""
    index = pieces.index_of(problem)
    numbers = graph.nodes["piece"][run].tolist()
    own = [pieces.pieces[number] for number in numbers]
    fitted = own[0].fitted
    if fitted is None:
        raise ValueError("a point has no scan")
    variant = run[0] - int(graph.spans[index, numbers[0], 0])
    flown, way = variants_of(fitted.passes[index])[variant]
    first = min(piece.first for piece in own)
    last = max(piece.last for piece in own)
    visit = flown.visit(problem.names[own[0].target], fitted.strip, first, last, way)
    return PlacedScan(visit, tuple((number, variant) for number in numbers))


def stops_along(problem: Problem, pieces: PieceSet, chain: ScanChain, tour: Ints, budget: Budget) -> Records:
    """Return a tour of nodes as stops with their legs' costs, from its first visit. An idle route's is empty."""
    graph = chain.graph
    if len(tour) <= int(graph.depot != NONE):
        return np.zeros(0, STOP)
    if graph.depot == NONE:
        tour = np.roll(tour, -_first_node(problem, graph, tour, budget))
    runs: list[list[int]] = []
    for node in tour.tolist():
        if runs and graph.nodes["follower"][runs[-1][-1]] == node:
            runs[-1].append(node)
        else:
            runs.append([node])
    stops = graph.entries[[run[0] for run in runs]]
    for place, run in enumerate(runs):
        piece = int(graph.nodes["piece"][run[0]])
        if piece == graph.depot or pieces.pieces[piece].fitted is None:
            stops["dwell"][place] = graph.nodes["cost"][run[0]]
        else:
            stops[place] = problem.stop_for(_scan_of(problem, pieces, graph, run))[0]
    state = chain.for_problem(pieces.index_of(problem))
    stops["leg"] = pair_costs(problem, state, problem.exits_of(stops), np.roll(stops, -1))
    return stops


def _nodes_on(problem: Problem, graph: ScanGraph, visit: Visit, candidates: Ints, exits: Places) -> list[int]:
    """Return, in order, the nodes among some that lie on an earlier scan and run its way."""
    curve = Curve.of(visit.pose, visit.imaging_track)
    look = visit.scan.look if visit.scan else 0.0
    is_near = np.abs(exits - complex(visit.pose.x, visit.pose.y)) <= curve.length + _SAME_PLACE_METRES
    is_near &= np.abs(graph.entries["look"][candidates] - look) < 1e-6
    near = candidates[is_near]
    along, away = curve.locate(exits[is_near])
    turn = problem.from_unit(0, 0, 0).yaw
    is_on = (away < _SAME_PLACE_METRES) & (np.cos(graph.exits["yaw"][near] + turn - curve.at(along)[1]) > 0.99)
    is_on &= along > _SAME_PLACE_METRES
    return list(near[is_on][np.argsort(along[is_on])].tolist())


def nodes_along(problem: Problem, pieces: PieceSet, graph: ScanGraph, stops: Records) -> Ints:
    """Return the nodes that stand for an earlier tour's stops, as far as there are any."""
    index = pieces.index_of(problem)
    spans = graph.spans[index]
    origin, ahead = (complex(pose.x, pose.y) for pose in (problem.from_unit(0, 0, 0), problem.from_unit(1, 0, 0)))
    own = np.arange(spans[0, 0], spans[-1, 1])
    nodes = []
    for stop in stops:
        placed = problem.scan_at(stop)
        target = int(stop["target"])
        of_target = own[graph.entries["target"][own] == target]
        if placed is None:
            away = np.hypot(graph.entries["x"][of_target] - stop["x"], graph.entries["y"][of_target] - stop["y"])
            away += np.abs(graph.entries["yaw"][of_target] - stop["yaw"])
            nodes += of_target[np.argsort(away, kind="stable")[:1]].tolist()
        elif placed.variants:
            nodes += [int(spans[piece, 0]) + variant for piece, variant in placed.variants]
        elif target in pieces.inherited:
            kept = of_target[np.isin(graph.nodes["piece"][of_target], pieces.layouts[target][0])]
            exits = origin + (ahead - origin) * (graph.nodes["exit_x"][kept] + 1j * graph.nodes["exit_y"][kept])
            nodes += _nodes_on(problem, graph, placed.visit, kept, exits)
    return np.array(nodes, np.int64)
