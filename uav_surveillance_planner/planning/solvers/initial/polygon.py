"""A tour as a polygon with a corner in some targets' regions. Every other region is crossed by one of its edges."""

import math
from typing import NamedTuple

import numpy as np
from numba import from_dtype, types

from ....compute.arrays import Floats, Ints, Random, Records
from ....compute.jit import FLOATS, INTS, RANDOM, inlined, inner, linked
from ....geometry.dubins import arctangent
from ...space.seams.poses import inner_centre
from ...space.seams.records import REGION_TYPE

CORNER = np.dtype(
    [
        *((name, "f8") for name in ("x", "y")),
        # For `tighten`: where it is heading, its step, and the pull and step of the edge that leaves it.
        *((name, "f8") for name in ("ahead_x", "ahead_y", "step", "pull_x", "pull_y", "pull_step")),
        ("target", "i8"),
        ("is_loose", "?"),
    ],
    align=True,
)
CURRENT, TRIAL, BEST = range(3)
# Corners closer than this many radii are flown as one turn.
_ONE_TURN = 1.5


class Outline(NamedTuple):
    """`regions` are discs or sectors to fly over. The arrays with rows have one for each of the three polygons."""

    regions: Records
    corners: Records
    sizes: Ints
    costs: Floats
    # For each target, the corner's target at which the edge that crosses it begins; its own number if it has a corner.
    witnesses: Ints
    is_moved: Ints  # by target: the edge that began at its corner is gone
    pending: Ints
    keys: Floats
    random: Random


OUTLINE_TYPE = types.NamedTuple(
    [REGION_TYPE[::1], from_dtype(CORNER)[:, ::1], INTS, FLOATS, types.int64[:, ::1], INTS, INTS, FLOATS, RANDOM],
    Outline,
)


@inlined
def nearest_in(region: Records, x: float, y: float) -> tuple[float, float]:
    east, north = x - region.x, y - region.y
    if region.is_sector:
        east, north = inner_centre(region, east, north, 0.0)
    elif east * east + north * north > region.far * region.far:
        scale = region.far / math.sqrt(east * east + north * north)
        east, north = east * scale, north * scale
    return region.x + east, region.y + north


@inlined
def foot(a: Records, b: Records, x: float, y: float) -> tuple[float, float]:
    """Return the point between two corners that is nearest to a place."""
    east, north = b.x - a.x, b.y - a.y
    share = min(max(((x - a.x) * east + (y - a.y) * north) / max(east * east + north * north, 1e-300), 0.0), 1.0)
    return a.x + share * east, a.y + share * north


@inlined
def crosses(region: Records, a: Records, b: Records) -> bool:
    """A sector always keeps a corner of its own."""
    x, y = foot(a, b, region.x, region.y)
    return not region.is_sector and (x - region.x) ** 2 + (y - region.y) ** 2 <= region.far * region.far


@inlined
def span(a: Records, b: Records) -> float:
    return math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2)


@inner
def trial_length(outline: Outline) -> float:
    corners, size, total = outline.corners[TRIAL], outline.sizes[TRIAL], 0.0
    for i in range(size):
        total += span(corners[i], corners[i + 1 if i + 1 < size else 0])
    return total


@inner
def turning_cost(outline: Outline) -> float:
    """Return about what rounding the corners adds: through a point, a turn by θ adds θ − 2 sin(θ / 2) radii."""
    corners, size, total = outline.corners[TRIAL], outline.sizes[TRIAL], 0.0
    last, cos, sin = corners[0], 0.0, 0.0
    first_cos = first_sin = 0.0
    for i in range(1, size + 2):
        following = corners[i if i < size else 0]
        length, next_cos, next_sin = span(last, following), first_cos, first_sin
        if i <= size:
            if length < _ONE_TURN:
                continue
            next_cos, next_sin, last = (following.x - last.x) / length, (following.y - last.y) / length, following
        if cos or sin:
            along = cos * next_cos + sin * next_sin
            total += arctangent(abs(cos * next_sin - sin * next_cos), along) - math.sqrt(max(2.0 - 2.0 * along, 0.0))
        else:
            first_cos, first_sin = next_cos, next_sin
        cos, sin = next_cos, next_sin
    return total


@linked(types.void(OUTLINE_TYPE, types.int64), "outline")
def tighten(outline: Outline, rounds: int) -> None:
    """Shorten the trial polygon by moving its loose corners within their regions.

    It is Chambolle and Pock's primal-dual method. Moving one corner at a time would stall where two meet.
    """
    corners, size, listed, count = outline.corners[TRIAL], outline.sizes[TRIAL], outline.pending, 0
    for i in range(size):
        a, b = corners[i], corners[i + 1 if i + 1 < size else 0]
        if a.is_loose or b.is_loose:
            length = span(a, b)
            scale = 0.5 * length + 0.05 * min(outline.regions[a.target].reach, outline.regions[b.target].reach) + 1e-9
            a.pull_x, a.pull_y, a.pull_step = (b.x - a.x) / (length + 1e-9), (b.y - a.y) / (length + 1e-9), 0.5 / scale
            a.ahead_x, a.ahead_y, b.ahead_x, b.ahead_y = a.x, a.y, b.x, b.y
            outline.is_moved[a.target], listed[count] = 1, i
            count += 1
    for k in range(count):
        i = listed[k]
        corners[i].step = 0.5 / (corners[i].pull_step + corners[i - 1 if i else size - 1].pull_step)
    for _ in range(rounds):
        for k in range(count):
            i = listed[k]
            a, before = corners[i], corners[i - 1 if i else size - 1]
            if a.is_loose:
                x, y = a.x + a.step * (a.pull_x - before.pull_x), a.y + a.step * (a.pull_y - before.pull_y)
                x, y = nearest_in(outline.regions[a.target], x, y)
                a.x, a.y, a.ahead_x, a.ahead_y = x, y, 2.0 * x - a.x, 2.0 * y - a.y
        for k in range(count):
            i = listed[k]
            a, b = corners[i], corners[i + 1 if i + 1 < size else 0]
            x, y = a.pull_x + a.pull_step * (b.ahead_x - a.ahead_x), a.pull_y + a.pull_step * (b.ahead_y - a.ahead_y)
            shrink = 1.0 / math.sqrt(max(x * x + y * y, 1.0))
            a.pull_x, a.pull_y = x * shrink, y * shrink
    for k in range(count):
        corners[listed[k]].is_loose = False
