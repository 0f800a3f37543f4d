"""The kernels of a layered graph of cells: its legs, and the cheapest cycle through each leg."""

import math

from numba import boolean

from ....compute.arrays import Floats, Ints, Records
from ....compute.jit import FLOAT, INTS, TABLE, kernel
from .records import CELLS_TYPE, LEGS_TYPE
from .words import least_leg


@kernel(CELLS_TYPE, LEGS_TYPE, INTS, INTS, FLOAT, FLOAT, LEGS_TYPE, feature="bound")
def join_parts(
    parts: Records, legs: Records, counts: Ints, first_part: Ints, cutoff: float, y_scale: float, new_legs: Records
) -> int:
    """Replace each leg that a tour under the cutoff may use with the legs between its cells' parts.

    Return the number of new legs. `counts` and `first_part` are as for `cut_cells`.
    """
    made = 0
    for leg in legs:
        if leg.cycle_cost >= cutoff:
            continue
        is_known = counts[leg.source] == 1 and counts[leg.goal] == 1 and leg.cost > -math.inf
        for source in range(first_part[leg.source], first_part[leg.source + 1]):
            for goal in range(first_part[leg.goal], first_part[leg.goal + 1]):
                cost = leg.cost
                if not is_known:
                    dwells = (parts[source].dwell + parts[goal].dwell) / 2
                    cost = max(cost, dwells + least_leg(parts[source], parts[goal], y_scale))
                new_legs[made].source = source
                new_legs[made].goal = goal
                new_legs[made].cost = cost
                made += 1
    return made


@kernel(LEGS_TYPE, TABLE, feature="bound")
def extend_outward(legs: Records, outward: Floats) -> None:
    """Extend the cheapest paths along some legs. A column is a path's first cell, and a row its last."""
    for leg in legs:
        cost = leg.cost
        before = outward[leg.source]
        after = outward[leg.goal]
        for column in range(len(after)):
            after[column] = min(after[column], before[column] + cost)


@kernel(CELLS_TYPE, LEGS_TYPE, TABLE, TABLE, boolean, feature="bound")
def extend_homeward(cells: Records, legs: Records, outward: Floats, homeward: Floats, is_first_layer: bool) -> None:
    """Extend the cheapest paths back to each first cell, and set `cycle_cost` of the legs and their sources."""
    for leg in legs:
        cost = leg.cost
        before = outward[leg.source]
        after = homeward[leg.goal]
        rest = math.inf
        for column in range(len(after)):
            rest = min(rest, before[column] + after[column])
        leg.cycle_cost = rest + cost
        cells[leg.source].cycle_cost = min(cells[leg.source].cycle_cost, leg.cycle_cost)
        if not is_first_layer:
            home = homeward[leg.source]
            for column in range(len(after)):
                home[column] = min(home[column], after[column] + cost)
