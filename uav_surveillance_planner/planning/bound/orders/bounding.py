"""The bounds on the tours that have some sites in one order."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Floats, Records
from ....compute.budget import Budget
from ..cells.covers import coarse_cover
from ..cells.graph import CellGraph
from ..relaxed.relaxation import Relaxation
from .missed import measure_detours, measure_misses
from .polygon import CORNER, insertion_bounds, polygon_bound

# Indices of sites, in the order of a closed tour or of its reverse.
Order = tuple[int, ...]
# A polygon goes straight through a corner whose two dual variables differ by less than this.
_STRAIGHT = 0.02


@dataclass(frozen=True)
class Polygon:
    """About the shortest polygon through some sites.

    Attributes:
        order: the sites.
        corners: a `CORNER` record for each site.
        bound: no tour that has the sites in this order adds less to the shortest dwells.
    """

    order: Order
    corners: Records
    bound: float


@dataclass(frozen=True)
class Miss:
    """The site that a relaxed tour misses by most, and about how far: a negative length if all are served."""

    site: int
    length: float


class OrderBounds:
    """Bounds the orders of one relaxation. Its sites are one for each target, and then any `first_sites`."""

    def __init__(self, relaxation: Relaxation, first_sites: Records) -> None:
        self._plane = relaxation.plane
        self._y_scale = float(relaxation.plane["y_scale"])
        self._sites = np.concatenate([relaxation.sites, first_sites], dtype=first_sites.dtype)
        self._targets = self._sites["target"].copy()
        self._usual_dwells = relaxation.sites["dwell"][self._targets]
        self._extra_dwells = (self._sites["dwell"] - self._usual_dwells).tolist()
        self._covers: dict[int, Records] = {}
        self._target_count = len(relaxation.sites)

    def polygon(self, order: Order, precision: float) -> Polygon:
        corners = np.empty(len(order), CORNER)
        legs = polygon_bound(self._sites, np.array(order), self._y_scale, precision, corners)
        return Polygon(order, corners, legs + self._extra_dwells[order[0]])

    def insertions(self, polygon: Polygon, site: int, enough: float, precision: float) -> list[tuple[float, Order]]:
        """Return each order that has one more site, with its bound. A bound is not worked out beyond `enough`."""
        order = polygon.order
        extra = self._extra_dwells[order[0]]
        # The two orders of three sites are each other's reverse.
        bounds = np.empty(1 if len(order) == 2 else len(order))
        scratch = np.empty(len(order) + 1, CORNER)
        insertion_bounds(self._sites, polygon.corners, site, self._y_scale, enough - extra, precision, scratch, bounds)
        return [(legs + extra, (*order[:place], site, *order[place:])) for place, legs in enumerate(bounds.tolist(), 1)]

    def droppable_sites(self, order: Order) -> list[int]:
        """Return the sites of an order except a first site, which carries the initial time limit."""
        return [site for site in order if site < self._target_count]

    def drop_idle_corners(self, polygon: Polygon, precision: float) -> Polygon:
        """Return the polygon without the corners that add nothing to its bound.

        Dropping a corner can raise the bound, since a long leg's direction and the turns at its ends are better known.
        """
        duals = polygon.corners["dual"]
        turns = dict(zip(polygon.order, abs(duals - np.roll(duals, 1)).tolist(), strict=True))
        may_go = sorted(self.droppable_sites(polygon.order), key=turns.__getitem__)
        straight = [site for site in may_go if turns[site] < _STRAIGHT]
        for dropped in (straight, *([site] for site in may_go)):
            order = tuple(site for site in polygon.order if site not in dropped)
            if 0 < len(order) < len(polygon.order):
                thinner = self.polygon(order, precision)
                if thinner.bound >= polygon.bound - precision:
                    polygon = thinner
        return polygon

    def usual_dwells(self, order: Order) -> float:
        """Return the part of a cell graph's bound that the relaxation already counts."""
        return float(self._usual_dwells[list(order)].sum())

    def cell_graph(self, polygon: Polygon, cutoff: float, budget: Budget) -> CellGraph:
        for site in polygon.order:
            if site not in self._covers:
                self._covers[site] = coarse_cover(self._plane, self._sites, site)
        covers = [self._covers[site] for site in polygon.order]
        return CellGraph(self._plane, self._sites, covers, polygon.corners["dual"], cutoff, budget)

    def _initial_misses(self, visited: Iterable[int]) -> Floats:
        """Return an upper bound on how far each target is missed, before any is measured."""
        lengths = np.full(self._target_count, math.inf)
        lengths[self._targets[list(visited)]] = -math.inf
        return lengths

    def missed_by_polygon(self, polygon: Polygon) -> Miss:
        detours = self._initial_misses(polygon.order)
        measure_detours(self._sites, polygon.corners, detours)
        return Miss(int(detours.argmax()), float(detours.max()))

    def missed_by_cycle(self, cycle: Records) -> Miss:
        misses = self._initial_misses(cycle["site"])
        measure_misses(self._plane, self._sites, cycle, misses)
        return Miss(int(misses.argmax()), float(misses.max()))
