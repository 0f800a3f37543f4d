"""The quick bound for one order of visits: the dual of the shortest polygon through their regions.

Any dual variables on the legs give a bound. The primal-dual method of Chambolle and Pock (2011) finds good values.
"""

import math

import numpy as np
from numba import from_dtype

from ....compute.arrays import Floats, Ints, Record, Records
from ....compute.jit import FLOAT, FLOATS, INT, INTS, inlined, inner, kernel
from ..relaxed.patches import nearest_on_segment, nearest_point, support
from ..relaxed.plane import dot, length, scaled, unit, within_unit_disc, y_scaled
from ..relaxed.sites import SITES_TYPE
from ..relaxed.turns import CONE, corner_excess, fit_cone, reverse_cone, within_cone

CORNER = np.dtype(
    [
        ("site", "i8"),
        ("point", "c16"),  # on the ground
        ("extrapolated", "c16"),  # where the point would be after another step like its last
        ("dual", "c16"),  # the dual variable of the leg that leaves it
        ("step_size", "f8"),  # of that dual variable
        ("cone", CONE),  # of that leg
        ("back_cone", CONE),  # of the leg that arrives, seen from here
    ],
    align=True,
)
CORNERS_TYPE = from_dtype(CORNER)[::1]
_STEPS_A_CHECK = 8
_MOST_CHECKS = 40


@inlined
def _corner_value(patch: Record, origin: complex, dual_in: complex, dual_out: complex, y_scale: float) -> float:
    """Return the least that a corner's place adds to the progress along its two legs' dual variables."""
    net = y_scaled(dual_out - dual_in, y_scale)
    return -dot(net, patch.hub - origin) - support(patch, net)


@inner
def _dual_and_primal(sites: Records, corners: Records, y_scale: float) -> tuple[float, float]:
    """Return the bound that the dual variables give, and the length of the polygon."""
    origin = corners[0].point
    dual_value = 0.0
    primal_value = 0.0
    for index in range(len(corners)):
        before = corners[index - 1]
        corner = corners[index]
        dual_value += _corner_value(sites[corner.site].core, origin, before.dual, corner.dual, y_scale)
        primal_value += length(y_scaled(corner.point - before.point, y_scale))
    return dual_value, primal_value


@inner
def _step(sites: Records, corners: Records, y_scale: float) -> None:
    """Take one primal-dual step: move the corners, and then the dual variables."""
    for index in range(len(corners)):
        before = corners[index - 1]
        corner = corners[index]
        net = y_scaled(corner.dual - before.dual, y_scale)
        moved = corner.point + scaled(net, 0.5 / (before.step_size + corner.step_size))
        moved = nearest_point(sites[corner.site].core, moved)
        corner.extrapolated = moved + moved - corner.point
        corner.point = moved
    for index in range(len(corners)):
        before = corners[index - 1]
        leg = y_scaled(corners[index].extrapolated - before.extrapolated, y_scale)
        before.dual = within_unit_disc(before.dual + scaled(leg, before.step_size))


@inner
def _dual_with_turns(sites: Records, corners: Records, y_scale: float) -> float:
    """Return the bound that the dual variables give, with what the turns at the corners must add."""
    for index in range(len(corners)):
        before = corners[index - 1]
        corner = corners[index]
        fit_cone(before.cone, sites[before.site].outline, sites[corner.site].outline, y_scale)
        reverse_cone(corner.back_cone, before.cone)
    origin = corners[0].point
    dual_value = 0.0
    for index in range(len(corners)):
        before = corners[index - 1]
        corner = corners[index]
        dual_in = within_cone(before.cone, before.dual)
        dual_out = within_cone(corner.cone, corner.dual)
        dual_value += _corner_value(sites[corner.site].core, origin, dual_in, dual_out, y_scale)
        dual_value += corner_excess(corner.back_cone, -dual_in, corner.cone, dual_out)
    return dual_value


@inner
def _bound(sites: Records, corners: Records, y_scale: float, enough: float, tolerance: float) -> float:
    """Shorten the polygon until its bound is `enough`, or is within a tolerance of its length. Return that bound."""
    best = -math.inf
    for _ in range(_MOST_CHECKS):
        dual_value, primal_value = _dual_and_primal(sites, corners, y_scale)
        best = max(best, dual_value)
        if best >= enough:
            return best
        if primal_value - dual_value <= tolerance:
            break
        for _ in range(_STEPS_A_CHECK):
            _step(sites, corners, y_scale)
    return max(best, _dual_with_turns(sites, corners, y_scale))


@inlined
def _start_leg(sites: Records, corner: Record, following: Record, y_scale: float) -> None:
    """Give the leg from a corner its first dual variable and step size."""
    leg = y_scaled(following.point - corner.point, y_scale)
    corner.dual = unit(leg)
    reaches = sites[corner.site].core.reach + sites[following.site].core.reach
    corner.step_size = 1.0 / (length(leg) + reaches / 2)


@kernel(SITES_TYPE, INTS, FLOAT, FLOAT, CORNERS_TYPE, feature="bound")
def polygon_bound(sites: Records, order: Ints, y_scale: float, tolerance: float, corners: Records) -> float:
    """Return a bound on the legs of every tour that has these sites in this order. Leave its polygon in `corners`."""
    for index in range(len(order)):
        patch = sites[order[index]].core
        corners[index].site = order[index]
        corners[index].point = nearest_point(patch, patch.hub)
    for index in range(len(order)):
        _start_leg(sites, corners[index - 1], corners[index], y_scale)
    return _bound(sites, corners, y_scale, math.inf, tolerance)


@inner
def detour_point(patch: Record, start: complex, end: complex) -> complex:
    """Return a point of a patch by which the way from one place to another is about the shortest."""
    point = patch.hub
    for _ in range(2):
        point = nearest_point(patch, nearest_on_segment(start, end, point))
    return point


@kernel(SITES_TYPE, CORNERS_TYPE, INT, FLOAT, FLOAT, FLOAT, CORNERS_TYPE, FLOATS, feature="bound")
def insertion_bounds(
    sites: Records,
    corners: Records,
    site: int,
    y_scale: float,
    enough: float,
    tolerance: float,
    longer: Records,
    bounds: Floats,
) -> None:
    """Set each of `bounds` to the bound with a site inserted after that corner. `longer` is working space."""
    count = len(corners)
    for after in range(len(bounds)):
        for index in range(count):
            longer[index] = corners[(after + 1 + index) % count]
        before = longer[count - 1]
        inserted = longer[count]
        inserted.site = site
        inserted.point = detour_point(sites[site].core, before.point, longer[0].point)
        _start_leg(sites, before, inserted, y_scale)
        _start_leg(sites, inserted, longer[0], y_scale)
        bounds[after] = _bound(sites, longer, y_scale, enough, tolerance)
