"""Sites: the targets' regions and dwells, as the bound's kernels see them."""

import math

import numpy as np
from numba import from_dtype

from ....compute.arrays import Record, Records
from ....compute.jit import inlined, inner, kernel
from ...space.seams.records import FLY_OVER, LOOP, ORBIT
from .patches import PATCH, shape_patch
from .plane import PLANE, angle_of, arcsine, length

SITE = np.dtype(
    [
        ("target", "i8"),  # its index in the mission
        ("kind", "i8"),  # FLY_OVER, LOOP or ORBIT
        ("is_first", "?"),  # it must be reached within the initial time limit
        # The region, on the ground. `near` and `far` include the margin; `near` is 0 if there is no hole.
        ("centre", "c16"),
        ("near", "f8"),
        ("far", "f8"),
        ("axis", "f8"),
        ("half_width", "f8"),  # π for a whole ring
        ("margin", "f8"),  # kept from a sector's straight edges
        # The dwell.
        ("loops", "i8"),
        ("least_length", "f8"),  # dwell_time as a length
        ("fits_inside", "?"),  # a circle fits without going around the hole
        ("widest", "f8"),  # the radius of the largest circle that fits
        # Where its visit can lie: the least and greatest distance from the centre, and angle from the axis.
        ("ranges", "f8", 2),
        ("bearings", "f8", 2),
        # The rest follows from the above.
        ("dwell", "f8"),  # the length of its shortest dwell
        ("outline", PATCH),  # holds every place of its visit
        ("core", PATCH),  # outside this patch, a visit adds more to its dwell than it saves its two legs
    ],
    align=True,
)
SITES_TYPE = from_dtype(SITE)[::1]
PLANE_TYPE = from_dtype(PLANE)


@inner
def least_dwell(plane: Record, site: Record, smallest: float, largest: float) -> float:
    """Return the length of the shortest dwell whose radius is in a range."""
    if site.loops:
        return site.loops * plane.circle * smallest
    fewest_loops = max(np.ceil(site.least_length / (plane.circle * largest)), 1.0)
    return max(site.least_length, fewest_loops * plane.circle * smallest)


@inlined
def free_radius(plane: Record, site: Record, dwell: float) -> float:
    """Return the widest radius for a dwell of some length. Each unit of radius beyond it adds 4 or more."""
    return dwell / (plane.circle * max(site.loops, 1))


@inlined
def has_hole_to_circle(site: Record) -> bool:
    return site.near > 0.0 and site.half_width == math.pi


@inner
def half_width_at(site: Record, distance: float, room: float) -> float:
    """Return how far off the axis a point may lie at a distance, with some room beyond the margin."""
    clearance = site.margin + room
    if site.half_width == math.pi or clearance <= 0.0:
        return site.half_width
    return max(site.half_width - arcsine(clearance / distance), 0.0)


@inner
def depth_in(site: Record, point: complex) -> float:
    """Return how far inside the region a point is. The depth changes no faster than the point moves."""
    offset = point - site.centre
    distance = length(offset)
    depth = site.far - distance
    if site.near > 0.0:
        depth = min(depth, distance - site.near)
    if site.half_width < math.pi:
        off_axis = abs((angle_of(offset) - site.axis + math.pi) % math.tau - math.pi)
        inside = min(max(site.half_width - off_axis, -math.pi / 2), math.pi / 2)
        depth = min(depth, distance * math.sin(inside) - site.margin)
    return depth


@inner
def _shape_around_circles(patch: Record, site: Record, radius: float) -> None:
    """Make the patch that holds every circle of a radius, or with 0 every point, that fits inside the region."""
    far = max(site.far - radius, 1e-12)
    near = max(site.near + radius if site.near > 0.0 else 0.0, 1e-12)
    if site.half_width < math.pi:
        near = max(near, (site.margin + radius) / math.sin(min(site.half_width, math.pi / 2)))
    near = min(near, far)
    near_half_width = half_width_at(site, near, radius)
    shape_patch(patch, site.centre, site.axis, near, near_half_width, far, half_width_at(site, far, radius), radius)


@inner
def _shape_around_ranges(patch: Record, site: Record, far: float) -> None:
    """Make the patch that holds every place of the site's visit, up to the distance `far` from its centre."""
    bearing = site.axis + (site.bearings[0] + site.bearings[1]) / 2
    half_width = (site.bearings[1] - site.bearings[0]) / 2
    far = min(max(far, site.ranges[0]), site.ranges[1])
    shape_patch(patch, site.centre, bearing, site.ranges[0], half_width, far, half_width, 0.0)


@kernel(PLANE_TYPE, SITES_TYPE, feature="bound")
def finish_sites(plane: Record, sites: Records) -> None:
    """Work out each site's shortest dwell and its two patches."""
    for site in sites:
        site.dwell = 0.0
        core_far = site.far
        if site.kind == ORBIT:
            site.dwell = least_dwell(plane, site, site.ranges[0], site.ranges[1])
            core_far = free_radius(plane, site, site.dwell)
        elif site.kind == LOOP and site.fits_inside:
            site.dwell = least_dwell(plane, site, plane.turn_radius, site.widest)
        elif site.kind == LOOP:
            # A circle around the hole is at least as wide as from its visit to the hole's far side.
            smallest = max(plane.turn_radius, (site.ranges[0] + site.near) / 2)
            site.dwell = least_dwell(plane, site, smallest, site.widest)
            core_far = 2 * free_radius(plane, site, site.dwell) - site.near
        if site.is_first or site.kind == ORBIT or site.half_width == math.pi:
            _shape_around_ranges(site.outline, site, site.far)
            _shape_around_ranges(site.core, site, core_far)
        else:
            radius = 0.0 if site.kind == FLY_OVER else plane.turn_radius
            _shape_around_circles(site.outline, site, radius)
            _shape_around_circles(site.core, site, radius)
