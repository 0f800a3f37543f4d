"""A task's targets as pieces, with the nodes of every scan. They are worked out once for all its searches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ....compute.arrays import Floats, Ints, Records
from ....compute.budget import Budget
from ....geometry.scans.shapes import size_of
from ....geometry.timing import flight_times
from ....values import limits
from ....values.plan import Visit
from ...coverage.laying.strips import Pass, Strip
from ...coverage.layouts import Cutter, FittedStrip, ScanLayout
from ...coverage.refusals import too_large
from ...coverage.scanner import Scanner
from ...problem.problem import Problem
from ...problem.vehicle_problems import RoutingTask, VehicleProblem
from ...space.seams.stops import STOP, stops_at
from .kernels.records import NONE, SCAN_NODE

# Further layouts are fitted until this share of the time is gone.
_LAYOUT_SHARE = 0.25
# Where strips may have to be shared or interrupted, each route gets about this many pieces to choose from.
_PIECES_A_ROUTE = 30
_MOST_ROUTES_COUNTED = 8
_PIECES_A_LIMIT = 10
_SHORTEST_RADII = 3.0
# A layout that leaves this much more than the best is not used.
_SAME_GAP = 1.01
# Of two passes that are as quick, the one that looks more nearly straight down is taken.
_SIDE_LOOK_CHARGE = 1e-6


@dataclass(frozen=True)
class SearchPiece:
    """What one stop images: a point, or else the part of a strip between two distances."""

    target: int
    fitted: FittedStrip | None = None
    first: float = 0.0
    last: float = 0.0


@dataclass(frozen=True, eq=False)
class Nodes:
    """Some of one problem's nodes, in the order of their pieces. Their links count from the first of these."""

    records: Records
    entries: Records
    exits: Records

    @classmethod
    def joined(cls, parts: Sequence["Nodes"]) -> "Nodes":
        sizes = [len(part.records) for part in parts]
        records = np.concatenate([np.zeros(0, SCAN_NODE), *(part.records for part in parts)])
        shifts = np.repeat(np.cumsum([0, *sizes])[:-1], sizes)
        records["reverse"] += shifts
        records["follower"] += np.where(records["follower"] == NONE, 0, shifts)
        entries = np.concatenate([np.zeros(0, STOP), *(part.entries for part in parts)])
        return cls(records, entries, np.concatenate([np.zeros(0, STOP), *(part.exits for part in parts)]))

    @classmethod
    def between(cls, entries: Records, exits: Records, pieces: Ints | int) -> "Nodes":
        """Return nodes that cost their entries' `dwell`, and have no links."""
        records = np.zeros(len(entries), SCAN_NODE)
        records["piece"] = pieces
        records["reverse"] = np.arange(len(records))
        records["follower"] = NONE
        records["cost"] = entries["dwell"]
        records["entry_x"], records["entry_y"] = entries["x"], entries["y"]
        records["exit_x"], records["exit_y"] = exits["x"], exits["y"]
        return cls(records, entries, exits)


def variants_of(passes: Sequence[Pass]) -> list[tuple[Pass, int]]:
    """Return each pass with each way that it may be flown, in the order of a piece's nodes."""
    return [(flown, way) for flown in passes for way in flown.leads]


def _strip_nodes(problem: Problem, target: int, strip: Strip, passes: list[Pass], cuts: Floats, piece: int) -> Nodes:
    """Return the nodes of the pieces between some cuts of a strip, of which the first is numbered `piece`."""
    variants = variants_of(passes)
    offsets, looks, ways, leads = np.array([(p.offset, p.look, way, p.leads[way]) for p, way in variants]).T
    lead_outs = np.array([flown.lead_outs[way] for flown, way in variants])
    is_forward = ways > 0
    # These have a row for each piece and a column for each variant; and first come the entries, then the exits.
    begins = np.where(is_forward, cuts[:-1, None], cuts[1:, None])
    ends = np.where(is_forward, cuts[1:, None], cuts[:-1, None])
    along = np.stack([begins - ways * leads, ends + ways * lead_outs])
    centres, yaws, _ = strip.curve.at(along)
    places = centres + 1j * offsets * np.exp(1j * yaws)
    poses = np.column_stack([places.real.ravel(), places.imag.ravel(), (yaws + math.pi * ~is_forward).ravel()])
    stops = stops_at(problem.poses_to_unit(poses)).reshape(along.shape)
    stops["target"] = target
    stops["look"] = ways * looks
    for column, (flown, _) in enumerate(variants):
        if flown.profile:
            stops["z"][..., column] = np.interp(along[..., column], *flown.profile)
    knots = np.union1d(strip.curve.knots_between(cuts[0], cuts[-1]), cuts)
    courses = strip.curve.at(knots[:-1])[1]
    bends = strip.curve.curvatures_between(knots)
    lengths = np.diff(knots)[:, None] * (1 - bends[:, None] * offsets)
    rates = _cost_rates(problem, courses, bends, np.diff(knots))
    costs = np.add.reduceat(rates[:, None] * lengths, np.searchsorted(knots, cuts[:-1]))
    # Both are saved where one piece follows on from another.
    lead_costs = np.broadcast_to((leads + lead_outs) * rates[0], costs.shape)
    stops["dwell"][0] = costs * (1 + _SIDE_LOOK_CHARGE * np.abs(looks)) + lead_costs
    count = len(variants)
    nodes = Nodes.between(stops[0].ravel(), stops[1].ravel(), piece + np.arange(len(cuts) - 1).repeat(count))
    nodes.records["lead"] = lead_costs.ravel()
    rows = np.arange(len(cuts) - 1)[:, None]
    onward = rows + ways.astype(int)
    is_followed = (onward >= 0) & (onward < len(rows))
    nodes.records["follower"] = np.where(is_followed, onward * count + np.arange(count), NONE).ravel()
    turned = [column + way * (len(flown.leads) - 1) for column, (flown, way) in enumerate(variants)]
    nodes.records["reverse"] = (rows * count + turned).ravel()
    return nodes


def _cost_rates(problem: Problem, courses: Floats, bends: Floats, lengths: Floats) -> Floats:
    """Return the cost of a metre along each of some stretches. It is the same both ways, and on parallel tracks."""
    forwards = flight_times(problem.mission, courses, bends, lengths)
    backwards = flight_times(problem.mission, courses + math.pi, bends, lengths)
    return np.asarray((forwards + backwards) / (2 * lengths * problem.seconds))


def _cuts(strip: Strip, longest: float, shortest: float) -> Floats:
    """Return a strip's ends, its junctions, and enough distances between them that no piece is too long."""
    marks = [strip.first]
    for junction in sorted(strip.junctions):
        if marks[-1] + shortest < junction < strip.last - shortest:
            marks.append(junction)
    marks.append(strip.last)
    counts = np.maximum(np.ceil(np.diff(marks) / longest), 1)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), marks)


class PieceSet:
    """The pieces of a task.

    Attributes:
        problems: each aircraft's problem, once.
        pieces: the points, and then the parts of strips.
        layouts: for each line or area, by its number, the pieces of each layout that may be used.
        left: for each likewise, the lines or polygons that no strip was found for.
        inherited: those lines and areas whose first layout is made of an earlier plan's scans.
        nodes: for each problem, the nodes of all its scans.
    """

    def __init__(self, task: RoutingTask, earlier: Sequence[Visit], budget: Budget) -> None:
        owners = {id(each.problem.kernel_data): each for each in task.vehicle_problems}
        self.problems = [each.problem for each in owners.values()]
        self.pieces = [SearchPiece(index) for index, target in enumerate(task.targets) if not target.extent]
        self.layouts: dict[int, list[Ints]] = {}
        self.left: dict[int, list[shapely.Geometry]] = {}
        self.inherited: set[int] = set()
        found = {}
        cutters = {index: _cutter(task, index, list(owners.values()), budget) for index in _scanned(task)}
        for done, (index, cutter) in enumerate(cutters.items()):
            budget.report("cutting", done / len(cutters))
            own = [visit for visit in earlier if visit.target == task.targets[index].name]
            if cutter:
                found[index] = self._layouts(index, cutter, own, task.is_replan, budget, (done + 1) / len(cutters))
                count = sum(len(layouts[0].strips) for layouts in found.values())
                if count > limits.SCAN_PIECES:
                    raise too_large(task.targets[index], count)
        self._cut_up(task, found)

    def _layouts(
        self, index: int, cutter: Cutter, earlier: list[Visit], is_replan: bool, budget: Budget, share: float
    ) -> list[ScanLayout]:
        layouts = []
        if kept := cutter.inherited(earlier) if earlier else None:
            layouts.append(kept)
        # An aircraft that is part way through its lanes gains nothing by others.
        if not (kept and is_replan) or kept.left:
            layouts += cutter.layouts(lambda: budget.share_used() < share * _LAYOUT_SHARE)
        least = min(layouts, key=lambda layout: size_of(layout.left))
        self.left[index] = least.left
        layouts = [layout for layout in layouts if size_of(layout.left) <= _SAME_GAP * size_of(least.left)]
        if layouts[0] is kept:
            self.inherited.add(index)
        return layouts

    def _cut_up(self, task: RoutingTask, found: dict[int, list[ScanLayout]]) -> None:
        radius = max(problem.radius for problem in self.problems)
        metres = sum(each.strip.length for layouts in found.values() for each in layouts[0].strips)
        longest = max(_longest_piece(task, metres), _SHORTEST_RADII * radius, metres / limits.SCAN_PIECES)
        parts: list[list[Nodes]] = [[] for _ in self.problems]
        for target, layouts in found.items():
            self.layouts[target] = []
            for layout in layouts:
                first_piece = len(self.pieces)
                for fitted in layout.strips:
                    cuts = _cuts(fitted.strip, longest, radius / 2)
                    for own, problem, passes in zip(parts, self.problems, fitted.passes, strict=True):
                        if passes:
                            own.append(_strip_nodes(problem, target, fitted.strip, passes, cuts, len(self.pieces)))
                    self.pieces += [SearchPiece(target, fitted, *ends) for ends in pairwise(cuts.tolist())]
                self.layouts[target].append(np.arange(first_piece, len(self.pieces)))
        self.nodes = [Nodes.joined(own) for own in parts]

    def index_of(self, problem: Problem) -> int:
        return next(index for index, own in enumerate(self.problems) if own.kernel_data is problem.kernel_data)


def _scanned(task: RoutingTask) -> list[int]:
    return [index for index, target in enumerate(task.targets) if target.extent]


def _cutter(task: RoutingTask, index: int, owners: list[VehicleProblem], budget: Budget) -> Cutter | None:
    """Return the cutter of a line or an area, or None if no aircraft can scan it."""
    target = task.targets[index]
    scanners: list[Scanner | None] = []
    for own in owners:
        scanner = None
        if target.is_open_to(own.aircraft) and own.problem.mission.vehicle.camera:
            scanner = Scanner(own.problem, target)
        scanners.append(scanner if scanner and scanner.looks.angles else None)
    if not any(scanners):
        return None
    cutter = Cutter(target, scanners, budget)
    if (count := cutter.least_strips()) > limits.SCAN_PIECES:
        raise too_large(target, count)
    return cutter


def _longest_piece(task: RoutingTask, metres: float) -> float:
    """Return how long a piece may be. One aircraft with nothing else to do flies each strip whole."""
    missions = [each.problem.mission for each in task.vehicle_problems]
    reach = min(limit * own.vehicle.speed for limit, own in zip(task.limits, missions, strict=True))
    has_points = any(not target.extent for target in task.targets)
    is_hurried = any(own.max_initial_time is not None for own in missions)
    if not (has_points or is_hurried or task.is_replan or len(missions) > 1 or reach < 3 * metres):
        return math.inf
    return min(metres / (_PIECES_A_ROUTE * min(len(missions), _MOST_ROUTES_COUNTED)), reach / _PIECES_A_LIMIT)
