"""The nodes of the tree of orders, and what is done with the lowest node: raise its bound, or branch on it."""

from typing import NamedTuple

from ....compute.arrays import Records
from ....compute.budget import Budget
from .bounding import Miss, Order, OrderBounds, Polygon

# A node's *gap* is the way from its bound to its cutoff, which is the length that it is to prove next.
# Polygons are solved to this fraction of the gap.
_PRECISION_FRACTION = 0.03
# A site is inserted if a polygon, or a cycle of cells, misses the site by this fraction of the gap.
_DETOUR_FRACTION = 0.1
_MISS_FRACTION = 0.3
# About the seconds that one refinement of cells may take at first.
_FIRST_SECONDS = 0.01
# Each failure of a node divides the two fractions above by this factor, and multiplies those seconds by it.
_GROWTH = 3
_MOST_FAILURES = 4
# After this many failures, a short attempt without each layer costs less than the next failure would.
_FAILURES_BEFORE_THINNING = 2
_FEWEST_THINNED_LAYERS = 3
# A node uses another node's attempt at the same layers, if that closed this fraction of its gap.
_USEFUL_FRACTION = 0.25


class Node(NamedTuple):
    """All the tours that have some sites in one order, or in its reverse.

    Attributes:
        bound: no such tour adds less to the shortest dwells.
        order: the sites.
        layers: the sites that are cut into cells; empty until cells are first needed.
        failures: how often its cells have fallen short of a cutoff, with no missed site to blame.
    """

    bound: float
    order: Order
    layers: Order = ()
    failures: int = 0

    @property
    def effort(self) -> int:
        return _GROWTH**self.failures

    @property
    def is_given_up(self) -> bool:
        return self.failures > _MOST_FAILURES


class _Attempt(NamedTuple):
    """The result of refining the cells of some layers.

    Attributes:
        bound: the length that the cells proved.
        effort: the `effort` of the node that they were refined for.
        miss: the site that the cheapest cycle misses by most, if the bound fell short of the cutoff.
    """

    bound: float
    effort: int
    miss: Miss | None

    def is_enough_for(self, node: Node, cutoff: float) -> bool:
        """Tell whether trying again for a node would show little more."""
        if self.miss:
            return self.effort >= node.effort
        return self.bound > node.bound + _USEFUL_FRACTION * (cutoff - node.bound)


class NodeSolver:
    """Works on nodes, with the cheapest means that can still help. Threads may share it.

    Attributes:
        promising: the last cycle of cells that fell short of its cutoff and served every site, until it is taken.
    """

    def __init__(self, bounds: OrderBounds) -> None:
        self._bounds = bounds
        # Many orders differ only in sites that lie on the way, and so have the same layers.
        self._attempts: dict[Order, _Attempt] = {}
        self.promising: Records | None = None

    def successors(self, node: Node, cutoff: float, budget: Budget) -> list[Node]:
        """Return nodes that hold all of a node's tours, and are nearer to proving the cutoff."""
        polygon = self._bounds.polygon(node.order, _precision(node, cutoff))
        node = node._replace(bound=max(node.bound, polygon.bound))
        if node.bound >= cutoff:
            return [node]
        miss = self._bounds.missed_by_polygon(polygon)
        if miss.length > _DETOUR_FRACTION * (cutoff - polygon.bound) / node.effort:
            return self._branches(node, polygon, miss.site, cutoff)
        if not node.layers:
            thinner = self._bounds.drop_idle_corners(polygon, _precision(node, cutoff))
            return [node._replace(bound=max(node.bound, thinner.bound), layers=thinner.order)]
        return self._successors_by_cells(node, polygon, cutoff, budget)

    def _branches(self, node: Node, polygon: Polygon, site: int, cutoff: float) -> list[Node]:
        enough = cutoff + (cutoff - node.bound)
        insertions = self._bounds.insertions(polygon, site, enough, _precision(node, cutoff))
        return [Node(max(node.bound, bound), order) for bound, order in insertions]

    def _successors_by_cells(self, node: Node, polygon: Polygon, cutoff: float, budget: Budget) -> list[Node]:
        """Raise a node's bound with cells. If they fall short, add the site that they miss, or count a failure."""
        attempt = self._attempts.get(node.layers)
        if attempt is None or not attempt.is_enough_for(node, cutoff):
            attempt = self._attempt(node, cutoff, budget)
            self._attempts[node.layers] = attempt
        node = node._replace(bound=max(node.bound, attempt.bound))
        miss = attempt.miss
        if miss is None or node.bound >= cutoff:
            return [node]
        if miss.length <= _MISS_FRACTION * (cutoff - node.bound) / node.effort:
            if node.failures == _FAILURES_BEFORE_THINNING:
                node = self.with_fewer_layers(node, cutoff, budget)
            return [node._replace(failures=node.failures + 1)]
        if miss.site in node.order:
            layers = tuple(site for site in node.order if site in node.layers or site == miss.site)
            return [node._replace(layers=layers)]
        return self._branches(node, polygon, miss.site, cutoff)

    def with_fewer_layers(self, node: Node, cutoff: float, budget: Budget) -> Node:
        """Return a node without each layer that weakens a short refinement.

        A cycle gains a little in every cell, so a layer that hardly shapes the tour loses more than it proves.
        """
        best = self._attempt(node._replace(failures=0), cutoff, budget).bound
        for dropped in self._bounds.droppable_sites(node.layers):
            if best >= cutoff or len(node.layers) <= _FEWEST_THINNED_LAYERS:
                break
            layers = tuple(site for site in node.layers if site != dropped)
            bound = self._attempt(node._replace(layers=layers, failures=0), cutoff, budget).bound
            if bound > best:
                best = bound
                node = node._replace(layers=layers)
        return node._replace(bound=max(node.bound, best))

    def _attempt(self, node: Node, cutoff: float, budget: Budget) -> _Attempt:
        """Refine the cells of a node's layers until they prove the cutoff, or plainly will not."""
        dwells = self._bounds.usual_dwells(node.layers)
        polygon = self._bounds.polygon(node.layers, _precision(node, cutoff))
        graph = self._bounds.cell_graph(polygon, cutoff + dwells, budget)
        while graph.bound < cutoff + dwells:
            is_too_slow = graph.seconds_to_refine > _FIRST_SECONDS * node.effort
            is_fine_already = graph.coarseness() * node.effort < cutoff + dwells - graph.bound
            if is_too_slow or is_fine_already:
                cycle = graph.best_cells()
                miss = self._bounds.missed_by_cycle(cycle)
                if miss.length < cycle["size"].max():
                    self.promising = cycle
                return _Attempt(graph.bound - dwells, node.effort, miss)
            graph.refine()
        return _Attempt(graph.bound - dwells, node.effort, None)


def _precision(node: Node, cutoff: float) -> float:
    return _PRECISION_FRACTION * (cutoff - node.bound)
