"""The shortest dwell that can begin in a cell."""

import math

from ....compute.arrays import Record
from ....compute.jit import inlined, inner
from ...space.seams.records import FLY_OVER, ORBIT
from ..relaxed.plane import direction, scaled
from ..relaxed.sites import depth_in, has_hole_to_circle, least_dwell


@inlined
def _fits_inside(plane: Record, site: Record, cell: Record) -> bool:
    """Tell whether the tightest circle from some pose may fit in the region. If any circle fits, that circle does."""
    radius = plane.turn_radius
    to_centre = scaled(1j * direction((cell.headings[0] + cell.headings[1]) / 2), radius)
    uncertainty = cell.patch.reach + radius * (cell.headings[1] - cell.headings[0]) / 2
    deepest = max(depth_in(site, cell.patch.hub + to_centre), depth_in(site, cell.patch.hub - to_centre))
    return deepest + uncertainty >= radius


@inlined
def least_off_tangent(site: Record, cell: Record) -> float:
    """Return the least angle between a pose's heading and the circle through the pose around the target."""
    heading = (cell.headings[0] + cell.headings[1]) / 2
    bearing = site.axis + (cell.bearings[0] + cell.bearings[1]) / 2
    uncertainty = (cell.headings[1] - cell.headings[0] + cell.bearings[1] - cell.bearings[0]) / 2
    return max(abs((heading - bearing) % math.pi - math.pi / 2) - uncertainty, 0.0)


@inlined
def _dwell_around_hole(plane: Record, site: Record, cell: Record) -> float:
    """Return the shortest dwell from any pose on a circle that holds the hole and lies within the outer edge."""
    # The farthest that the target can lie to the side of a pose.
    abeam = cell.ranges[1] * math.cos(least_off_tangent(site, cell))
    if abeam <= site.near:
        return math.inf
    nearest = cell.ranges[0]
    smallest = (nearest**2 - site.near**2) / (2 * (abeam - site.near))
    smallest = max(smallest, (nearest + site.near) / 2, plane.turn_radius)
    largest = min((site.far**2 - nearest**2) / (2 * max(site.far - abeam, 1e-300)), site.widest)
    if smallest > largest:
        return math.inf
    return least_dwell(plane, site, smallest, largest)


@inner
def least_dwell_in(plane: Record, site: Record, cell: Record) -> float:
    """Return the shortest dwell from any pose of a cell that lies in a site's region; infinite if there is none."""
    if site.kind == FLY_OVER:
        return 0.0
    if site.kind == ORBIT:
        return least_dwell(plane, site, cell.ranges[0], cell.ranges[1])
    if site.fits_inside and _fits_inside(plane, site, cell):
        return site.dwell
    if has_hole_to_circle(site):
        return _dwell_around_hole(plane, site, cell)
    return math.inf
