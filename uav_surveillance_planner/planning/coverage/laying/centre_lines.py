"""Lays strips along a line: straight between its main corners, and bending at each corner where an aircraft can."""

import cmath
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from ....compute.arrays import Floats, Ints, Places
from ....geometry.scans.curves import Curve
from .strips import PAD, Strip
from .strokes import Stroke

# The line may stray from the straights by this fraction of half a strip's width. The rest is for rounding corners.
_STRAY_FRACTION = 0.55
_SHARPEST_BEND = math.radians(150)
# A line that is seen from one side has to point about the same way as the track.
_SHARPEST_ONE_SIDED = math.radians(40)
# A bend gains nothing by being wider than this many times the least radius.
_WIDEST = 6.0


def _main_corners(corners: Places, tolerance: float, is_one_sided: bool) -> Ints:
    """Return the indices of the corners that the Douglas-Peucker algorithm keeps."""
    rows = np.column_stack([corners.real, corners.imag, np.arange(len(corners))])
    # Shapely would begin a ring elsewhere.
    rows[-1, 0] += 1e-6
    while tolerance > PAD:
        line = shapely.simplify(shapely.LineString(rows), tolerance, preserve_topology=False)
        kept = shapely.get_coordinates(line, include_z=True)[:, 2].astype(np.int64)
        straights = np.diff(corners[kept])
        if np.abs(straights).min() > 0:
            turns = np.abs(np.angle(np.diff(corners) / np.repeat(straights, np.diff(kept))))
            if not is_one_sided or turns.max() < _SHARPEST_ONE_SIDED:
                return kept
        tolerance /= 2
    return np.arange(len(corners))


class _Straights:
    """A line as straights between its main corners, with how far it strays beside and beyond each straight."""

    def __init__(self, corners: Places, kept: Ints) -> None:
        self.corners = corners[kept]
        spans = np.diff(self.corners)
        self.lengths = np.abs(spans)
        self.yaws = np.angle(spans)
        self.turns = np.angle(spans[1:] / spans[:-1])
        own = np.repeat(np.arange(len(spans)), np.diff(kept))
        local = (corners[:-1] - self.corners[own]) * np.exp(-1j * self.yaws[own])
        self.strays = np.maximum.reduceat(np.abs(local - local.real.clip(0, self.lengths[own])), kept[:-1])
        self.before = np.maximum.reduceat(-local.real, kept[:-1])
        self.beyond = np.maximum(np.maximum.reduceat(local.real, kept[:-1]) - self.lengths, 0.0)

    def radii(self, half_width: float, least_radius: float, sharpest: float) -> Floats:
        """Return the radius that rounds each corner, or 0 where the strip has to end."""
        halves = np.maximum(np.abs(self.turns) / 2, 1e-9)
        tangents = np.tan(halves)
        # Two corners share the straight between them as they need it.
        shared = self.lengths / (np.append(0, tangents) + np.append(tangents, 0) + 1e-12)
        bulges = np.maximum(1 / np.cos(halves) - 1, 1e-12)
        radii = np.minimum(np.minimum(shared[:-1], shared[1:]), (half_width - self.strays.max()) / bulges)
        is_rounded = (radii >= least_radius) & (np.abs(self.turns) < sharpest)
        return np.where(is_rounded, np.minimum(radii, _WIDEST * least_radius), 0.0)

    def strip(self, first: int, last: int, radii: Floats) -> Strip:
        """Return the strip along the straights from `first` to before `last`, with its corners rounded."""
        turns = self.turns[first : last - 1]
        rounding = radii[first : last - 1]
        cuts = rounding * np.tan(np.abs(turns) / 2)
        before = self.before[first] + PAD
        lines = self.lengths[first:last] - np.append(-before, cuts) - np.append(cuts, -self.beyond[last - 1] - PAD)
        lengths = np.zeros(2 * len(lines) - 1)
        curvatures = np.zeros(len(lengths))
        lengths[::2] = np.maximum(lines, 0.0)
        lengths[1::2] = rounding * np.abs(turns)
        curvatures[1::2] = np.sign(turns) / rounding
        is_kept = lengths > 1e-9
        start = self.corners[first] - cmath.rect(before, self.yaws[first])
        curve = Curve(start, float(self.yaws[first]), curvatures[is_kept].tolist(), lengths[is_kept].tolist())
        # A corner lies on the outside of its bend.
        bulges = np.sign(turns) * rounding * (1 / np.cos(turns / 2) - 1)
        stray = float(self.strays[first:last].max()) + PAD
        return Strip(curve, 0.0, curve.length, -stray - bulges.max(initial=0.0), stray - bulges.min(initial=0.0))


def strips_along(stroke: Stroke, width: float, least_radius: float, side: int) -> list[Strip]:
    """Return strips of at most some width that hold a stroke, and bend no tighter than `least_radius`."""
    can_bend = least_radius < math.inf
    tolerance = width / 2 * (_STRAY_FRACTION if can_bend else 1.0)
    straights = _Straights(stroke.corners, _main_corners(stroke.corners, tolerance, bool(side)))
    radii = np.zeros(len(straights.turns))
    if can_bend:
        radii = straights.radii(width / 2, least_radius, 2 * _SHARPEST_ONE_SIDED if side else _SHARPEST_BEND)
    ends = [0, *(np.flatnonzero(radii == 0) + 1).tolist(), len(straights.lengths)]
    strips = []
    for first, last in pairwise(ends):
        strip = replace(straights.strip(first, last, radii), side=side)
        if stroke.junctions:
            along, away = strip.curve.locate(np.array(stroke.junctions))
            strip = replace(strip, junctions=tuple(along[away <= width / 2 + PAD].tolist()))
        strips.append(strip)
    return strips
