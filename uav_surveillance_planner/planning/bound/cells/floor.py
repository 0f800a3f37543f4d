"""The least that any tour adds to the shortest dwells, however close together its targets are.

A tour's legs make a closed track, which is at least a circle long. The exception is a tour that dwells at every target
from one pose, and so has no legs.
"""

import math

import numpy as np

from ....compute.arrays import Record, Records
from ....compute.jit import inner, kernel
from ...space.seams.records import ORBIT
from ..relaxed.plane import angle_of, length, spread_of
from ..relaxed.relaxation import Relaxation
from ..relaxed.sites import PLANE_TYPE, SITES_TYPE, depth_in
from .covers import coarse_cover, cut
from .dwells import least_dwell_in, least_off_tangent
from .records import CELL, CELLS_TYPE

_MOST_CUTS = 36
# A test is of one cell against one site.
_MOST_TESTS = 100_000
_ROUNDING = 1e-9


@inner
def _dwell_at_other_site(plane: Record, site: Record, cell: Record, seen: Record) -> float:
    """Return a site's shortest dwell from any pose of another site's cell. `seen` is working space."""
    reach = cell.patch.reach
    if depth_in(site, cell.patch.hub) + reach < 0.0:
        return math.inf
    offset = cell.patch.hub - site.centre
    distance = length(offset)
    bearing = angle_of(offset) - site.axis
    seen.patch.hub = cell.patch.hub
    seen.patch.reach = reach
    seen.ranges[0] = max(distance - reach, site.ranges[0])
    seen.ranges[1] = min(distance + reach, site.ranges[1])
    seen.bearings[0] = bearing - spread_of(distance, reach)
    seen.bearings[1] = bearing + spread_of(distance, reach)
    seen.headings[0] = cell.headings[0]
    seen.headings[1] = cell.headings[1]
    if seen.ranges[0] > seen.ranges[1]:
        return math.inf
    if site.kind == ORBIT and least_off_tangent(site, seen) > _ROUNDING:
        return math.inf
    return least_dwell_in(plane, site, seen)


@kernel(PLANE_TYPE, SITES_TYPE, CELLS_TYPE, CELLS_TYPE, feature="bound")
def _cost_single_poses(plane: Record, sites: Records, cells: Records, scratch: Records) -> None:
    """Set each cell's `cycle_cost` to the least that serving every site from one pose in it adds to the dwells."""
    for cell in cells:
        cell.cycle_cost = 0.0
        for site in sites:
            cell.cycle_cost += _dwell_at_other_site(plane, site, cell, scratch[0]) - site.dwell
            if cell.cycle_cost == math.inf:
                break


def floor_of(relaxation: Relaxation) -> float:
    """Return the length of a circle, or less if one pose may serve every target."""
    plane = relaxation.plane
    sites = relaxation.sites
    circle = float(plane["circle"] * plane["turn_radius"])
    if not relaxation.dwells:
        return circle
    cells = coarse_cover(plane, sites, int(sites["outline"]["reach"].argmin()))
    least = 0.0
    for _ in range(_MOST_CUTS):
        _cost_single_poses(plane, sites, cells, np.zeros(1, CELL))
        least = float(cells["cycle_cost"].min(initial=circle))
        if least == circle or len(cells) * len(sites) > _MOST_TESTS:
            break
        cells, _ = cut(plane, sites, cells, np.where(cells["cycle_cost"] < circle, 2, 0))
    return least
