"""The layouts of one line or area: strips that its aircraft can image, with patches. The search takes one."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import shapely

from ...compute.budget import Budget
from ...geometry.scans.curves import Curve
from ...geometry.scans.shapes import left_over, parts_of, shapes_of, size_of, union_of
from ...geometry.scans.sides import SidedGround, left_from_one_side, side_of
from ...values import limits
from ...values.mission_parts import Target, extent_in
from ...values.plan import Visit
from .cuttings import PATCH_WIDTHS, Cuttings
from .laying.strips import PAD, Pass, Strip
from .scanner import Scanner

# Patching stops once this many tries in a row have each gained under this fraction of what is left.
_IDLE_TRIES = 4
_LEAST_GAIN = 0.02
# An area gets as many layouts as have about this many lanes in all.
_LANES_COMPARED = 150
# Fitting lanes to the ground is slow.
_FRACTION_OVER_TERRAIN = 0.3
# Ground that begins within this many run-ons past the edge of where a scan began has not been flown over.
_NEAR_AN_END = 1.5


@dataclass(frozen=True, eq=False)
class FittedStrip:
    """A strip, and each aircraft's passes over it, by the aircraft's place in the list of scanners."""

    strip: Strip
    passes: list[list[Pass]]


@dataclass(frozen=True, eq=False)
class ScanLayout:
    """Strips that cover a target together, but for the lines or polygons that are `left`."""

    strips: list[FittedStrip]
    left: list[shapely.Geometry]


def _is_alike(a: Scanner, b: Scanner) -> bool:
    """Tell whether two aircraft have the same passes over any strip."""
    first = a.problem
    second = b.problem
    if first.mission.vehicle != second.mission.vehicle or first.mission.keep_out != second.mission.keep_out:
        return False
    if first.mission.has_zones and first.mission.start != second.mission.start:
        # The zones are grown by what the start leaves room for.
        return False
    if first.terrain_model and second.terrain_model:
        return first.terrain_model.band is second.terrain_model.band
    return first.mission.boundary == second.mission.boundary


def _holds_all_of(fitted: FittedStrip, whole: Strip) -> bool:
    strip = fitted.strip
    is_part_of_it = strip.curve is whole.curve and strip.right == whole.right
    return is_part_of_it and strip.first <= whole.first and whole.last <= strip.last


class Cutter:
    """Cuts one target up. `scanners` has one for each aircraft, or None for one that may not or cannot image it."""

    def __init__(self, target: Target, scanners: Sequence[Scanner | None], budget: Budget) -> None:
        self._extent = extent_in(target)
        self._shapes = shapes_of(target)
        self._budget = budget
        self._kinds: list[Scanner] = []
        for scanner in filter(None, scanners):
            if not any(_is_alike(scanner, other) for other in self._kinds):
                self._kinds.append(scanner)
        # Strips are cut for the narrowest swath, so that any aircraft can take any of them.
        self._kinds.sort(key=lambda each: each.looks.width(each.looks.angles[-1]))
        self._kind_of = [next((kind for kind in self._kinds if own and _is_alike(own, kind)), None) for own in scanners]
        self._cuttings = Cuttings(self._extent, self._shapes, self._kinds[0])

    def _fit(self, scanner: Scanner, strips: list[Strip]) -> list[FittedStrip]:
        """Return the parts of some strips that an aircraft can image, given the zones and the ground."""
        fitted = []
        for whole in strips:
            self._budget.check_cancel()
            # An earlier scan has run on already.
            run_on = scanner.looks.run_on if whole.own_look is None else 0.0
            for strip, own in scanner.parts(replace(whole, first=whole.first - run_on, last=whole.last + run_on)):
                if strip.first < whole.last and strip.last > whole.first:
                    passes = {id(kind): own if kind is scanner else kind.passes(strip) for kind in self._kinds}
                    fitted.append(FittedStrip(strip, [passes.get(id(kind), []) for kind in self._kind_of]))
        return fitted

    def _left_by(self, shapes: list[shapely.Geometry], fitted: list[FittedStrip]) -> list[shapely.Geometry]:
        """Return what some strips leave uncovered of some lines or polygons."""
        strips = [each.strip for each in fitted]
        if not strips:
            return shapes
        if self._cuttings.side:
            grounds = (SidedGround(union_of([strip.outline]), strip.curve, strip.side) for strip in strips)
            return left_from_one_side(shapes, grounds, self._extent)
        return left_over(shapes, union_of(strip.outline for strip in strips), self._extent)

    def _layout_with_patches(self, strips: list[Strip], *, covers: bool) -> ScanLayout:
        """Fit some strips, and patch what they leave. `covers` says that they hold the whole target as they are."""
        fitted = self._fit(self._kinds[0], strips)
        is_whole = len(fitted) == len(strips) and all(map(_holds_all_of, fitted, strips))
        left = [] if covers and is_whole else self._left_by(self._shapes, fitted)
        idle = 0
        for attempt in range(len(PATCH_WIDTHS)):
            before = size_of(left)
            for scanner in self._kinds:
                if left and len(fitted) <= limits.SCAN_PIECES:
                    more = self._fit(scanner, self._cuttings.patches(scanner, left, attempt))
                    fitted += more
                    left = self._left_by(left, more)
            idle = idle + 1 if size_of(left) >= (1 - _LEAST_GAIN) * before else 0
            if idle >= _IDLE_TRIES and PATCH_WIDTHS[attempt] < PATCH_WIDTHS[2]:
                break
        return ScanLayout(fitted, left)

    def least_strips(self) -> int:
        """Return a lower bound on the number of strips, which takes no time to find."""
        looks = self._kinds[0].looks
        area = sum(shape.area for shape in self._shapes)
        longest = max((shape.convex_hull.length / 2 for shape in self._shapes), default=1.0)
        return math.floor(area / longest / looks.width(looks.angles[-1]))

    def layouts(self, has_time: Callable[[], bool]) -> list[ScanLayout]:
        """Return a layout, and others for as long as there is time."""
        layouts: list[ScanLayout] = []
        fraction = _FRACTION_OVER_TERRAIN if self._kinds[0].problem.terrain_model else 1.0
        for cutting in self._cuttings.first_choices():
            is_enough = len(layouts) > 1 or (len(layouts) == 1 and fraction < 1)
            is_enough = is_enough and sum(len(each.strips) for each in layouts) > fraction * _LANES_COMPARED
            if layouts and (is_enough or not has_time()):
                break
            layouts.append(self._layout_with_patches(cutting(), covers=self._cuttings.leave_nothing))
        return layouts

    def inherited(self, visits: Iterable[Visit]) -> ScanLayout | None:
        """Return a layout of what is still wanted of some earlier scans, or None if nothing is."""
        tree = shapely.STRtree(self._shapes)
        strips = []
        for visit in visits:
            if visit.scan is None or visit.scan.strip is None:
                continue
            ground = union_of(visit.strip_outlines)
            met = shapely.intersection(tree.geometries[tree.query(ground)], ground)
            # Its neighbours overlap it a little, which is no reason to fly it.
            inner = parts_of(shapely.geometrycollections(met), self._extent)
            inner = [part for part in inner if not part.area or part.area > 1.5 * PAD * part.length]
            if not inner:
                continue
            curve = Curve.of(visit.pose, visit.scan.track)
            along, _ = curve.locate(shapely.get_coordinates(inner) @ [1, 1j])
            first = max(float(along.min()) - PAD / 2, 0.0)
            last = min(float(along.max()) + PAD / 2, curve.length)
            first, last = self._with_run_on(visit, first, last)
            strips.append(
                Strip(curve, first, last, *visit.scan.strip, own_look=visit.scan.look, side=self._side_of(visit))
            )
        return self._layout_with_patches(strips, covers=False) if strips else None

    def _with_run_on(self, visit: Visit, first: float, last: float) -> tuple[float, float]:
        """Return a part of an earlier scan, with the run past its ground that the scan had at either end."""
        looks = self._kinds[0].looks
        run_on = looks.run_on
        length = visit.scan.length if visit.scan else 0.0
        if first <= looks.lead_in(visit.pose.yaw) + _NEAR_AN_END * run_on:
            first = max(first - run_on, 0.0)
        return first, min(last + run_on, length)

    def _side_of(self, visit: Visit) -> int:
        """Return the side of an earlier scan's track that a one-sided line lies on."""
        if not self._cuttings.side or visit.scan is None:
            return 0
        return side_of(visit.scan)
