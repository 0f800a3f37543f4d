"""The lines and areas of a routing problem, cut into pieces. They are cut once for all its searches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ....compute.arrays import Floats, Ints
from ....compute.budget import Budget
from ....geometry.scans.shapes import as_gaps, size_of
from ....values import limits
from ....values.errors import InfeasibleError
from ....values.mission_parts import extent_in
from ....values.plan import Visit
from ...coverage.laying.strips import Strip
from ...coverage.layouts import Cutter, FittedStrip, ScanLayout
from ...coverage.refusals import gap_refusal, no_look, too_large
from ...coverage.scanner import Scanner
from ...refusing.fleets import named_for
from ..routing import Routing
from ..vehicle_problems import VehicleProblem
from .variants import Variants, choices_of, strip_variants

# Further layouts are fitted until this fraction of the time is gone.
_LAYOUT_FRACTION = 0.25
# Where strips may have to be shared or interrupted, each route gets about this many pieces to choose from.
_PIECES_A_ROUTE = 30
_MOST_ROUTES_COUNTED = 8
_PIECES_A_LIMIT = 10
_SHORTEST_RADII = 3.0
# A layout that leaves this much more than the best is not used.
_SAME_GAP = 1.01


@dataclass(frozen=True)
class Piece:
    """The part of a strip between two distances along it."""

    target: int
    fitted: FittedStrip
    first: float
    last: float


def _cuts(strip: Strip, longest: float, shortest: float) -> Floats:
    """Return a strip's ends, its junctions, and enough distances between them that no piece is too long."""
    marks = [strip.first]
    for junction in sorted(strip.junctions):
        if marks[-1] + shortest < junction < strip.last - shortest:
            marks.append(junction)
    marks.append(strip.last)
    counts = np.maximum(np.ceil(np.diff(marks) / longest), 1)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), marks)


def _longest_piece(routing: Routing, metres: float) -> float:
    """Return how long a piece may be. One aircraft with nothing else to do flies each strip whole."""
    missions = [each.problem.mission for each in routing.vehicle_problems]
    seconds = [min(own.lap, own.flight) for own in routing.limits]
    reach = min(limit * own.vehicle.speed for limit, own in zip(seconds, missions, strict=True))
    has_points = any(not target.extent for target in routing.mission.targets)
    is_urgent = any(own.max_initial_time is not None or own.has_clock for own in missions)
    is_replan = any(demand.keeps_strips for demand in routing.demands)
    if not (has_points or is_urgent or is_replan or len(missions) > 1 or reach < 3 * metres):
        return math.inf
    return min(metres / (_PIECES_A_ROUTE * min(len(missions), _MOST_ROUTES_COUNTED)), reach / _PIECES_A_LIMIT)


class PieceSet:
    """The pieces of a routing problem.

    Attributes:
        pieces: all of them, target by target and layout by layout.
        layouts: for each line or area, by its number, the pieces of each layout that may be used.
        inherited: those lines and areas whose first layout is made of an earlier plan's scans.
        variants: for each aircraft, the variants of all pieces.
    """

    def __init__(
        self, routing: Routing, aircraft: list[VehicleProblem], earlier: Sequence[Visit], budget: Budget
    ) -> None:
        """Cut the lines and areas for some aircraft. Each has a layout along any `earlier` scans of it."""
        self._routing = routing
        self._aircraft = aircraft
        self._left: dict[int, list[shapely.Geometry]] = {}
        self.pieces: list[Piece] = []
        self.layouts: dict[int, list[Ints]] = {}
        self.inherited: set[int] = set()
        targets = routing.mission.targets
        cutters = {index: self._cutter(index, budget) for index, target in enumerate(targets) if target.extent}
        found = {}
        for done, (index, cutter) in enumerate(cutters.items()):
            budget.report("cutting", done / len(cutters))
            if cutter:
                own = [visit for visit in earlier if visit.target == targets[index].name]
                found[index] = self._layouts(index, cutter, own, budget, (done + 1) / len(cutters))
                count = sum(len(layouts[0].strips) for layouts in found.values())
                if count > limits.SCAN_PIECES:
                    raise too_large(targets[index], count)
        self._cut_up(found)

    def _cutter(self, index: int, budget: Budget) -> Cutter | None:
        """Return the cutter of a line or an area, or None if no aircraft can scan it."""
        target = self._routing.mission.targets[index]
        scanners: list[Scanner | None] = []
        for own in self._aircraft:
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

    def _layouts(
        self, index: int, cutter: Cutter, earlier: list[Visit], budget: Budget, done: float
    ) -> list[ScanLayout]:
        """Return a target's layouts. `done` is the fraction of all targets that are cut once it is."""
        layouts = []
        if kept := cutter.inherited(earlier) if earlier else None:
            layouts.append(kept)
        # An aircraft that is part way through its lanes gains nothing by others.
        if not (kept and self._routing.demands[index].keeps_strips) or kept.left:
            layouts += cutter.layouts(lambda: budget.share_used() < done * _LAYOUT_FRACTION)
        least = min(layouts, key=lambda layout: size_of(layout.left))
        self._left[index] = least.left
        layouts = [layout for layout in layouts if size_of(layout.left) <= _SAME_GAP * size_of(least.left)]
        if layouts[0] is kept:
            self.inherited.add(index)
        return layouts

    def _cut_up(self, found: dict[int, list[ScanLayout]]) -> None:
        problems = [each.problem for each in self._aircraft]
        radius = max(problem.radius for problem in problems)
        metres = sum(each.strip.length for layouts in found.values() for each in layouts[0].strips)
        longest = max(_longest_piece(self._routing, metres), _SHORTEST_RADII * radius, metres / limits.SCAN_PIECES)
        parts: list[list[Variants]] = [[] for _ in problems]
        for target, layouts in found.items():
            self.layouts[target] = []
            for layout in layouts:
                first_piece = len(self.pieces)
                for fitted in layout.strips:
                    cuts = _cuts(fitted.strip, longest, radius / 2)
                    for own, problem, passes in zip(parts, problems, fitted.passes, strict=True):
                        if passes:
                            own.append(strip_variants(problem, target, fitted.strip, passes, cuts, len(self.pieces)))
                    self.pieces += [Piece(target, fitted, *ends) for ends in pairwise(cuts.tolist())]
                self.layouts[target].append(np.arange(first_piece, len(self.pieces)))
        self.variants = [Variants.joined(own) for own in parts]

    def scan_of(self, aircraft: int, numbers: list[int], choice: int) -> Visit:
        """Return the one scan of some pieces that follow on from each other, as a visit with no leg."""
        own = [self.pieces[number] for number in numbers]
        fitted = own[0].fitted
        flown, way = choices_of(fitted.passes[aircraft])[choice]
        name = self._routing.mission.targets[own[0].target].name
        return flown.visit(name, fitted.strip, min(each.first for each in own), max(each.last for each in own), way)

    def refusal_of(self, index: int, may_be_partial: bool) -> InfeasibleError | None:
        """Return why a line or an area cannot be imaged as it asks, if it cannot."""
        mission = self._routing.mission
        target = mission.targets[index]
        owners = [own for own in self._aircraft if target.is_open_to(own.aircraft)] or self._aircraft
        owner = next((own for own in owners if own.problem.mission.vehicle.camera), owners[0])
        if index not in self.layouts:
            return named_for(owner.aircraft, no_look(owner.problem.mission, target))
        left = self._left[index]
        # What an aircraft's own territory puts out of its reach is no gap in the mission.
        is_confined = len(owner.problem.mission.keep_out) > len(mission.keep_out)
        has_strips = len(self.layouts[index][0]) > 0
        if left and (is_confined or not has_strips or not (may_be_partial or extent_in(target).allow_gaps)):
            return gap_refusal(owner.problem.mission, target, as_gaps(target, left), has_strips)
        return None
