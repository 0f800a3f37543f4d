"""Subgradient ascent on the Held-Karp bound for regions.

It is a Lagrangian decomposition. A tour is a 1-tree, and at each site it is also a choice of two links and a place.
The tree and each site are solved apart. Each link's Lagrange multiplier and dual variable then draw their choices
together.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import from_dtype

from ....compute.arrays import Floats, Ints, Record, Records
from ....compute.jit import FLOAT, INT, INTS, TABLE, inlined, inner, kernel
from ..relaxed.patches import farthest_point, support
from ..relaxed.plane import dot, scaled, unit, within_unit_disc, y_scaled
from ..relaxed.sites import SITES_TYPE
from ..relaxed.turns import corner_excess, left_corner_excess, within_cone
from .links import ELSEWHERE, LINKS_TYPE

# A site's state in Prim's algorithm.
BRANCH = np.dtype([("site", "i8"), ("parent", "i8"), ("cost", "f8"), ("elsewhere_multiplier", "f8")], align=True)
_BRANCHES_TYPE = from_dtype(BRANCH)[::1]
_MOMENTUM = 0.8
# All the multipliers of a site's links also rise by this fraction of the site's surplus of links.
_DEGREE_WEIGHT = 0.3


class Edge(NamedTuple):
    """An edge from the first site to another."""

    cost: float
    site: int


@inlined
def _add_turn_subgradient(back: Record, onward: Record) -> None:
    """Add the subgradient of a left turn's excess."""
    net = unit(back.dual + onward.dual)
    back.dual_ascent += -1j * back.cone.left - net
    onward.dual_ascent += 1j * onward.cone.right - net


@inner
def _choose_at_site(core: Record, links: Records, y_scale: float) -> float:
    """Return the least that a site's place, turn and multipliers cost with two links, and add its subgradient."""
    least = math.inf
    back = links[0]
    onward = links[0]
    last = len(links) - 1
    for i in range(len(links)):
        # Only the link to elsewhere can be used twice.
        for j in range(min(i + 1, last), len(links)):
            net = y_scaled(links[i].dual + links[j].dual, y_scale)
            cost = -support(core, net) - links[i].multiplier - links[j].multiplier
            if cost < least:
                cost += corner_excess(links[i].cone, links[i].dual, links[j].cone, links[j].dual)
            if cost < least:
                least = cost
                back = links[i]
                onward = links[j]
    place = y_scaled(farthest_point(core, y_scaled(back.dual + onward.dual, y_scale)) - core.hub, y_scale)
    for link in (back, onward):
        link.multiplier_ascent -= 1.0
        link.dual_ascent -= place
    left = left_corner_excess(back.cone, back.dual, onward.cone, onward.dual)
    right = left_corner_excess(onward.cone, onward.dual, back.cone, back.dual)
    if 0.0 < left <= right:
        _add_turn_subgradient(back, onward)
    elif 0.0 < right < left:
        _add_turn_subgradient(onward, back)
    return least


@inner
def _add_edge_subgradient(
    sites: Records, links: Records, first_link: Ints, site: int, other: int, y_scale: float
) -> None:
    """Add the subgradient of one of the tree's edges."""
    for index in range(first_link[site], first_link[site + 1]):
        link = links[index]
        if link.other == other:
            link.multiplier_ascent += 1.0
            link.dual_ascent += y_scaled(sites[other].core.hub - sites[site].core.hub, y_scale)
            links[link.twin].multiplier_ascent += 1.0
            return
    links[first_link[site + 1] - 1].multiplier_ascent += 1.0
    links[first_link[other + 1] - 1].multiplier_ascent += 1.0


@inner
def _set_edge_costs(sites: Records, links: Records, first_link: Ints, y_scale: float, costs: Floats) -> None:
    """Set the cost of each edge between neighbours, less the multipliers of ELSEWHERE that every edge is charged."""
    for link in links:
        if link.site < link.other:
            chord = y_scaled(sites[link.other].core.hub - sites[link.site].core.hub, y_scale)
            cost = dot(link.dual, chord) + link.multiplier + links[link.twin].multiplier
            cost -= links[first_link[link.site + 1] - 1].multiplier + links[first_link[link.other + 1] - 1].multiplier
            costs[link.site, link.other] = cost
            costs[link.other, link.site] = cost


@inner
def _grow_one_tree(costs: Floats, branches: Records) -> None:
    """Give each branch its parent in the cheapest spanning tree of all but the first site, by Prim's algorithm.

    The first two branches are then the two cheapest edges of the first site.
    """
    count = len(branches)
    for done in range(1, count - 1):
        newest = branches[done].site
        newest_multiplier = branches[done].elsewhere_multiplier
        nearest = done + 1
        least = math.inf
        for index in range(done + 1, count):
            branch = branches[index]
            cost = costs[newest, branch.site] + newest_multiplier + branch.elsewhere_multiplier
            if cost < branch.cost:
                branch.cost = cost
                branch.parent = newest
            if branch.cost < least:
                least = branch.cost
                nearest = index
        _swap(branches[done + 1], branches[nearest])
    cheapest = Edge(math.inf, 0)
    second = Edge(math.inf, 0)
    for branch in branches[1:]:
        edge = Edge(costs[0, branch.site] + branches[0].elsewhere_multiplier + branch.elsewhere_multiplier, branch.site)
        if edge.cost < cheapest.cost:
            second = cheapest
            cheapest = edge
        elif edge.cost < second.cost:
            second = edge
    branches[1].site = 0
    branches[0].cost, branches[0].parent = cheapest
    branches[1].cost, branches[1].parent = second


@inlined
def _swap(a: Record, b: Record) -> None:
    a.site, b.site = b.site, a.site
    a.parent, b.parent = b.parent, a.parent
    a.cost, b.cost = b.cost, a.cost
    a.elsewhere_multiplier, b.elsewhere_multiplier = b.elsewhere_multiplier, a.elsewhere_multiplier


@inner
def _move_multipliers(links: Records, first_link: Ints, step: float) -> None:
    for site in range(len(first_link) - 1):
        own = links[first_link[site] : first_link[site + 1]]
        surplus = 0.0
        for link in own:
            surplus += link.multiplier_ascent
        for link in own:
            link.multiplier += step * (link.multiplier_ascent + _DEGREE_WEIGHT * surplus)
            if link.other != ELSEWHERE and site < link.other:
                twin = links[link.twin]
                dual = link.dual + scaled(link.dual_ascent - twin.dual_ascent, step * link.dual_scale)
                link.dual = within_cone(link.cone, within_unit_disc(dual))
                twin.dual = -link.dual
    for link in links:
        link.multiplier_ascent *= _MOMENTUM
        link.dual_ascent = scaled(link.dual_ascent, _MOMENTUM)


@kernel(SITES_TYPE, LINKS_TYPE, INTS, TABLE, _BRANCHES_TYPE, FLOAT, FLOAT, INT, feature="bound")
def ascend(
    sites: Records,
    links: Records,
    first_link: Ints,
    costs: Floats,
    branches: Records,
    y_scale: float,
    step: float,
    steps: int,
) -> float:
    """Take `steps` steps of the size `step`, and return the best bound met on the legs of a tour through the sites.

    `costs` holds a lower bound on each leg between sites that are not neighbours. Its other entries are working space.
    """
    best = -math.inf
    for _ in range(steps):
        bound = 0.0
        for site in range(len(sites)):
            own = links[first_link[site] : first_link[site + 1]]
            bound += _choose_at_site(sites[site].core, own, y_scale)
            branches[site].site = site
            branches[site].cost = math.inf
            branches[site].elsewhere_multiplier = own[-1].multiplier
        _set_edge_costs(sites, links, first_link, y_scale, costs)
        _grow_one_tree(costs, branches)
        for branch in branches:
            bound += branch.cost
            _add_edge_subgradient(sites, links, first_link, branch.site, branch.parent, y_scale)
        best = max(best, bound)
        _move_multipliers(links, first_link, step * (1 - _MOMENTUM))
    return best
