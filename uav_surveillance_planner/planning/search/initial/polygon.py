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
        ("x", "f8"),
        ("y", "f8"),
        # For `tighten`: the corner's extrapolated place, and its step size.
        ("ahead_x", "f8"),
        ("ahead_y", "f8"),
        ("step", "f8"),
        # Likewise the dual variable of the edge that leaves it, and that one's step size.
        ("dual_x", "f8"),
        ("dual_y", "f8"),
        ("dual_step", "f8"),
        ("target", "i8"),
        ("is_loose", "?"),  # the next `tighten` may move it
    ],
    align=True,
)
CURRENT, TRIAL, BEST = range(3)
# Corners closer than this many radii are flown as one turn.
_ONE_TURN = 1.5


class CetspState(NamedTuple):
    """The state of a search for the shortest polygon that meets every region.

    `regions` are discs or sectors to fly over. The arrays with rows have one each for the current, the trial and
    the best polygon.
    """

    regions: Records
    corners: Records
    sizes: Ints
    costs: Floats
    # For each target, the corner's target at which the edge that crosses it begins; its own number if it has a corner.
    witnesses: Ints
    is_moved: Ints  # by target: 1 if the edge that began at its corner has changed, and 2 if the corner is gone
    pending: Ints
    keys: Floats
    random: Random


CETSP_TYPE = types.NamedTuple(
    [REGION_TYPE[::1], from_dtype(CORNER)[:, ::1], INTS, FLOATS, types.int64[:, ::1], INTS, INTS, FLOATS, RANDOM],
    CetspState,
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
    """Tell whether the edge between two corners crosses a region. A sector always keeps a corner of its own."""
    x, y = foot(a, b, region.x, region.y)
    return not region.is_sector and (x - region.x) ** 2 + (y - region.y) ** 2 <= region.far * region.far


@inlined
def span(a: Records, b: Records) -> float:
    return math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2)


@inner
def trial_length(cetsp: CetspState) -> float:
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    total = 0.0
    for i in range(size):
        total += span(corners[i], corners[i + 1 if i + 1 < size else 0])
    return total


@inner
def turning_cost(cetsp: CetspState) -> float:
    """Return about what rounding the corners adds: through a point, a turn by θ adds θ − 2 sin(θ / 2) radii."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    total = 0.0
    last = corners[0]
    cos = 0.0
    sin = 0.0
    first_cos = first_sin = 0.0
    for i in range(1, size + 2):
        following = corners[i if i < size else 0]
        length = span(last, following)
        next_cos = first_cos
        next_sin = first_sin
        if i <= size:
            if length < _ONE_TURN:
                continue
            next_cos = (following.x - last.x) / length
            next_sin = (following.y - last.y) / length
            last = following
        if cos or sin:
            along = cos * next_cos + sin * next_sin
            total += arctangent(abs(cos * next_sin - sin * next_cos), along) - math.sqrt(max(2.0 - 2.0 * along, 0.0))
        else:
            first_cos, first_sin = next_cos, next_sin
        cos, sin = next_cos, next_sin
    return total


@inlined
def _list_loose_edges(cetsp: CetspState) -> int:
    """List the edges that have a loose end, and set their step sizes. Return how many there are."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    count = 0
    for i in range(size):
        a = corners[i]
        b = corners[i + 1 if i + 1 < size else 0]
        if a.is_loose or b.is_loose:
            length = span(a, b)
            scale = 0.5 * length + 0.05 * min(cetsp.regions[a.target].reach, cetsp.regions[b.target].reach) + 1e-9
            a.dual_x = (b.x - a.x) / (length + 1e-9)
            a.dual_y = (b.y - a.y) / (length + 1e-9)
            a.dual_step = 0.5 / scale
            a.ahead_x, a.ahead_y = a.x, a.y
            b.ahead_x, b.ahead_y = b.x, b.y
            cetsp.is_moved[a.target] = 1
            cetsp.pending[count] = i
            count += 1
    for k in range(count):
        i = cetsp.pending[k]
        corners[i].step = 0.5 / (corners[i].dual_step + corners[i - 1 if i else size - 1].dual_step)
    return count


@inlined
def _move_corner(region: Records, corner: Records, before: Records) -> None:
    """Take the primal step: follow the dual variables of the two edges, and project back into the region."""
    x = corner.x + corner.step * (corner.dual_x - before.dual_x)
    y = corner.y + corner.step * (corner.dual_y - before.dual_y)
    x, y = nearest_in(region, x, y)
    corner.ahead_x = 2.0 * x - corner.x
    corner.ahead_y = 2.0 * y - corner.y
    corner.x, corner.y = x, y


@inlined
def _step_dual(a: Records, b: Records) -> None:
    """Take the dual step: turn an edge's dual variable along the edge, and project it into the unit disc."""
    x = a.dual_x + a.dual_step * (b.ahead_x - a.ahead_x)
    y = a.dual_y + a.dual_step * (b.ahead_y - a.ahead_y)
    shrink = 1.0 / math.sqrt(max(x * x + y * y, 1.0))
    a.dual_x, a.dual_y = x * shrink, y * shrink


@linked(types.void(CETSP_TYPE, types.int64), "cetsp")
def tighten(cetsp: CetspState, rounds: int) -> None:
    """Shorten the trial polygon by moving its loose corners within their regions.

    It is the primal-dual method of Chambolle and Pock (2011). Moving one corner at a time would stall where two meet.
    """
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    listed = cetsp.pending
    count = _list_loose_edges(cetsp)
    for _ in range(rounds):
        for k in range(count):
            i = listed[k]
            if corners[i].is_loose:
                _move_corner(cetsp.regions[corners[i].target], corners[i], corners[i - 1 if i else size - 1])
        for k in range(count):
            i = listed[k]
            _step_dual(corners[i], corners[i + 1 if i + 1 < size else 0])
    for k in range(count):
        corners[listed[k]].is_loose = False
