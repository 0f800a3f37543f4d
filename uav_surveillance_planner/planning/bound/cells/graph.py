"""The graph of cells for one order of visits, which is refined until it proves a length."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ....compute.arrays import Ints, Places, Record, Records
from ....compute.budget import Budget
from .covers import cut
from .cycles import extend_homeward, extend_outward, join_parts
from .records import LEG

# A cell is cut if its cheapest cycle is within this fraction of the way from the bound to the cutoff,
_NEAR_FRACTION = 0.2
# and its size is at least this fraction of the largest such cell's.
_LARGE_FRACTION = 0.6
_SECONDS_A_LEG = 3e-7
_SECONDS_A_LEG_AND_COLUMN = 3e-9
_LEGS_A_BURST = 10_000


def _all_legs(first_cell: Ints) -> Records:
    """Return a leg of unknown cost from each cell to each cell of the next layer."""
    sizes = np.diff(first_cell)
    layer_of = np.repeat(np.arange(len(sizes)), sizes)
    sources, goals = np.nonzero((layer_of[:, None] + 1) % len(sizes) == layer_of)
    legs = np.empty(len(sources), LEG)
    legs["source"] = sources
    legs["goal"] = goals
    legs["cost"] = -math.inf
    legs["cycle_cost"] = -math.inf
    return legs


class CellGraph:
    """A layer of cells for each visit, with legs from each layer to the next and from the last to the first.

    Any tour in this order follows a cycle of the graph that costs no more than the tour, or else was dropped for
    being no shorter than the cutoff, which is the length that the graph tries to prove.

    Attributes:
        bound: no tour in this order is shorter, with these visits' dwells.
    """

    def __init__(
        self, plane: Record, sites: Records, covers: Sequence[Records], duals: Places, cutoff: float, budget: Budget
    ) -> None:
        """Make the graph from each visit's first cells, and the dual variable of the leg that leaves the visit."""
        self._plane = plane
        self._sites = sites
        self._cutoff = cutoff
        self._budget = budget
        self._least_dropped = math.inf
        self._cells = np.concatenate(covers, dtype=covers[0].dtype)
        self._first_cell = np.cumsum([0, *map(len, covers)])
        self._cells["dual"] = np.repeat(duals, np.diff(self._first_cell))
        self._cells["slope"] = np.repeat((duals + np.roll(duals, 1)) / 2, np.diff(self._first_cell))
        self._legs = _all_legs(self._first_cell)
        self.bound = -math.inf
        self._rebuild(np.ones(len(self._cells), np.int64))

    @property
    def seconds_to_refine(self) -> float:
        """An estimate of how long the next refinement takes, from the size of the graph."""
        columns = int(np.diff(self._first_cell).min())
        return len(self._legs) * (_SECONDS_A_LEG + columns * _SECONDS_A_LEG_AND_COLUMN)

    def best_cells(self) -> Records:
        """Return the cell of each layer that the cheapest cycle passes through."""
        layer_of = np.repeat(np.arange(len(self._first_cell) - 1), np.diff(self._first_cell))
        ranked = np.lexsort((self._cells["cycle_cost"], layer_of))
        return self._cells[ranked[self._first_cell[:-1]]]

    def coarseness(self) -> float:
        """Return the sum of the sizes of the cells on the cheapest cycle."""
        is_best = self._cells["cycle_cost"] <= self._cells["cycle_cost"].min() + 1e-9
        return float(np.maximum.reduceat(self._cells["size"] * is_best, self._first_cell[:-1]).sum())

    def refine(self) -> None:
        """Drop what no tour under the cutoff can use, and halve the largest cells of the cheapest cycles."""
        cycle_costs = self._cells["cycle_cost"]
        sizes = self._cells["size"]
        cheapest = cycle_costs.min()
        counts = (cycle_costs < self._cutoff).astype(np.int64)
        is_near = cycle_costs <= cheapest + _NEAR_FRACTION * (self._cutoff - cheapest)
        counts[is_near & (sizes >= _LARGE_FRACTION * sizes[is_near].max())] = 2
        legs = self._legs["cycle_cost"]
        self._least_dropped = legs.min(where=legs >= self._cutoff, initial=self._least_dropped)
        self._rebuild(counts)

    def _in_bursts(self, legs: Records) -> Iterator[Records]:
        for first in range(0, len(legs), _LEGS_A_BURST):
            self._budget.check_cancel()
            yield legs[first : first + _LEGS_A_BURST]

    def _rebuild(self, counts: Ints) -> None:
        self._cells, first_part = cut(self._plane, self._sites, self._cells, counts)
        self._first_cell = first_part[self._first_cell]
        y_scale = float(self._plane["y_scale"])
        legs = np.empty(4 * len(self._legs), LEG)
        made = 0
        for burst in self._in_bursts(self._legs):
            made += join_parts(self._cells, burst, counts, first_part, self._cutoff, y_scale, legs[made:])
        self._legs = legs[:made]
        self._find_cycles()
        cheapest = self._cells["cycle_cost"].min(initial=self._least_dropped)
        self.bound = max(self.bound, float(cheapest))

    def _find_cycles(self) -> None:
        """Set `cycle_cost` of every cell and leg to the cost of the cheapest cycle that uses it.

        A cycle must end at the cell that it began at, so the paths from each cell of the smallest layer are kept apart.
        """
        sizes = np.diff(self._first_cell)
        root = int(sizes.argmin())
        # The legs are in the order of their layers, which is all that this search needs.
        layers = np.split(self._legs, np.searchsorted(self._legs["source"], self._first_cell[1:-1]))
        layers = layers[root:] + layers[:root]
        columns = np.arange(sizes[root])
        outward = np.full((len(self._cells), len(columns)), math.inf)
        outward[self._first_cell[root] + columns, columns] = 0.0
        homeward = outward.copy()
        self._cells["cycle_cost"] = math.inf
        for legs in layers[:-1]:
            for burst in self._in_bursts(legs):
                extend_outward(burst, outward)
        for legs in reversed(layers):
            for burst in self._in_bursts(legs):
                extend_homeward(self._cells, burst, outward, homeward, legs is layers[0])
