"""Finds the site that a relaxed tour misses by most, which is the site to branch on. No proof rests on the choice."""

from ....compute.arrays import Floats, Record, Records
from ....compute.jit import FLOATS, inlined, kernel
from ...space.seams.records import FLY_OVER, LOOP
from ..cells.records import CELLS_TYPE
from ..relaxed.plane import direction, length, scaled, unit
from ..relaxed.sites import PLANE_TYPE, SITES_TYPE, depth_in, free_radius
from .polygon import CORNERS_TYPE, detour_point

_SAMPLES_A_LEG = 24


@kernel(SITES_TYPE, CORNERS_TYPE, FLOATS, feature="bound")
def measure_detours(sites: Records, corners: Records, detours: Floats) -> None:
    """Lower each of `detours` to about what its site would add to a polygon."""
    for index in range(len(corners)):
        start = corners[index - 1].point
        end = corners[index].point
        direct = length(end - start)
        for site in range(len(detours)):
            patch = sites[site].core
            by_hub = length(patch.hub - start) + length(end - patch.hub)
            if by_hub - 2 * patch.reach - direct < detours[site]:
                point = detour_point(patch, start, end)
                detours[site] = min(detours[site], length(point - start) + length(end - point) - direct)


@inlined
def _miss(plane: Record, site: Record, point: complex, heading: complex) -> float:
    """Return about how far a pose is from any pose that serves a site with its shortest dwell."""
    if site.kind == FLY_OVER:
        return -depth_in(site, point)
    if site.kind == LOOP and site.fits_inside:
        to_centre = scaled(1j * heading, plane.turn_radius)
        return plane.turn_radius - max(depth_in(site, point + to_centre), depth_in(site, point - to_centre))
    to_centre = scaled(1j * heading, free_radius(plane, site, site.dwell))
    return min(length(point + to_centre - site.centre), length(point - to_centre - site.centre))


@inlined
def _along_leg(source: Record, goal: Record, fraction: float) -> tuple[complex, complex]:
    """Return a point and a heading on the cubic curve that joins the middles of two cells."""
    chord = goal.patch.hub - source.patch.hub
    leaving = scaled(direction((source.headings[0] + source.headings[1]) / 2), length(chord))
    arriving = scaled(direction((goal.headings[0] + goal.headings[1]) / 2), length(chord))
    square = 3 * chord - 2 * leaving - arriving
    cube = leaving + arriving - 2 * chord
    point = source.patch.hub + fraction * (leaving + fraction * (square + fraction * cube))
    return point, unit(leaving + fraction * (2 * square + 3 * fraction * cube))


@kernel(PLANE_TYPE, SITES_TYPE, CELLS_TYPE, FLOATS, feature="bound")
def measure_misses(plane: Record, sites: Records, cycle: Records, misses: Floats) -> None:
    """Lower each of `misses` to about how far a track through a cycle of cells is from serving its site."""
    for index in range(len(cycle)):
        for sample in range(_SAMPLES_A_LEG):
            point, heading = _along_leg(cycle[index - 1], cycle[index], sample / _SAMPLES_A_LEG)
            for site in range(len(misses)):
                if length(point - sites[site].centre) - sites[site].far < misses[site]:
                    misses[site] = min(misses[site], _miss(plane, sites[site], point, heading))
