"""Links: the ways from a site to each of its neighbours, which carry the Held-Karp bound's multipliers."""

import math

import numpy as np
from numba import from_dtype

from ....compute.arrays import Flags, Floats, Ints, Records
from ....compute.jit import FLOAT, TABLE, kernel
from ..relaxed.plane import length, unit, y_scaled
from ..relaxed.sites import SITES_TYPE
from ..relaxed.turns import CONE, fit_cone, least_progress, reverse_cone, within_cone

# The other end of a site's last link, which stands for all the sites that are not its neighbours.
ELSEWHERE = -1
LINK = np.dtype(
    [
        ("site", "i8"),
        ("other", "i8"),
        ("twin", "i8"),  # the index of the link that leads back
        ("cone", CONE),
        ("dual", "c16"),  # its dual variable, which is the opposite of its twin's
        ("multiplier", "f8"),  # its Lagrange multiplier, charged to the tree and refunded to the site
        ("dual_ascent", "c16"),  # sums of the subgradients, with momentum
        ("multiplier_ascent", "f8"),
        ("dual_scale", "f8"),  # makes a step of the dual variable as large as a step of the multiplier
    ],
    align=True,
)
LINKS_TYPE = from_dtype(LINK)[::1]
_NEAREST = 7


@kernel(SITES_TYPE, FLOAT, TABLE, feature="bound")
def measure_gaps(sites: Records, y_scale: float, gaps: Floats) -> None:
    """Set `gaps[i, j]` to a lower bound on the distance between two sites' cores; below 0 if they may overlap."""
    for i in range(len(sites)):
        gaps[i, i] = math.inf
        for j in range(i):
            dual = unit(y_scaled(sites[j].core.hub - sites[i].core.hub, y_scale))
            gaps[i, j] = least_progress(sites[i].core, sites[j].core, dual, y_scale)
            gaps[j, i] = gaps[i, j]


@kernel(SITES_TYPE, FLOAT, LINKS_TYPE, feature="bound")
def _start_links(sites: Records, y_scale: float, links: Records) -> None:
    """Give each link its cone and its first dual variable."""
    for link in links:
        if link.other == ELSEWHERE:
            link.cone.width = math.tau
        elif link.site < link.other:
            site = sites[link.site]
            other = sites[link.other]
            twin = links[link.twin]
            chord = y_scaled(other.core.hub - site.core.hub, y_scale)
            fit_cone(link.cone, site.outline, other.outline, y_scale)
            reverse_cone(twin.cone, link.cone)
            link.dual = within_cone(link.cone, unit(chord))
            twin.dual = -link.dual
            link.dual_scale = 4.0 / (length(chord) ** 2 + (site.core.reach + other.core.reach) ** 2)


def _neighbours(sites: Records, gaps: Floats) -> Flags:
    """Return a table that is true for near sites, and for sites that face each other across an empty space."""
    from scipy.spatial import Delaunay

    are_near = np.zeros(gaps.shape, bool)
    np.put_along_axis(are_near, np.argpartition(gaps, _NEAREST, axis=1)[:, :_NEAREST], True, axis=1)
    hubs = sites["core"]["hub"] - sites["core"]["hub"].mean()
    # Joggled, so that sites in a row have a triangulation too.
    triangles = Delaunay(np.column_stack([hubs.real, hubs.imag]), qhull_options="QJ").simplices
    are_near[triangles, np.roll(triangles, 1, axis=1)] = True
    return are_near | are_near.T


def links_between(sites: Records, gaps: Floats, y_scale: float) -> tuple[Records, Ints]:
    """Return the links of all the sites in turn, and the index of each site's first link."""
    count = len(sites)
    own, others = np.nonzero(np.column_stack([_neighbours(sites, gaps), np.ones(count, bool)]))
    links = np.zeros(len(own), LINK)
    links["site"] = own
    links["other"] = np.where(others < count, others, ELSEWHERE)
    links["twin"] = np.searchsorted(own * (count + 1) + others, others * (count + 1) + own)
    _start_links(sites, y_scale, links)
    return links, np.searchsorted(own, np.arange(count + 1))
