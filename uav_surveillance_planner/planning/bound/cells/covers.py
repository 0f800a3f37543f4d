"""The first cells that cover a site's poses, and the sites that a tour can begin at."""

import itertools
import math

import numpy as np

from ....compute.arrays import Ints, Record, Records
from ...space.seams.records import ORBIT
from ..relaxed.sites import finish_sites
from .cutting import cut_cells, finish_cells
from .records import CELL

# A first visit's place is narrowed by cutting until there are this many cells.
_CELLS_TO_NARROW = 2000
_MOST_CUTS_TO_NARROW = 60
# Each first site is the root of a tree. With more sites in reach, the initial time limit is unlikely to matter.
_MOST_FIRST_SITES = 24


def cut(plane: Record, sites: Records, cells: Records, counts: Ints) -> tuple[Records, Ints]:
    """Return the parts that `cut_cells` makes, and the index of each cell's first part."""
    parts = np.empty(int(counts.sum()) + 1, CELL)
    first_part = np.empty(len(cells) + 1, np.int64)
    cut_cells(plane, sites, cells, counts, parts, first_part)
    return parts[: first_part[-1]], first_part


def _quarters(first: float, last: float) -> list[tuple[float, float]]:
    """Cut an interval of angles into equal parts, of a quarter turn at most."""
    count = max(math.ceil((last - first) / (math.pi / 2) - 1e-9), 1)
    return list(itertools.pairwise(np.linspace(first, last, count + 1).tolist()))


def coarse_cover(plane: Record, sites: Records, index: int) -> Records:
    """Return a few cells that hold every pose which serves a site. Each spans at most a quarter turn of heading."""
    site = sites[index]
    if site["kind"] == ORBIT:
        choices = itertools.product(_quarters(*site["bearings"]), [(0.0, 0.0)], (1.0, -1.0))
    else:
        choices = itertools.product([tuple(site["bearings"])], _quarters(0.0, math.tau), [0.0])
    bearings, headings, sides = zip(*choices, strict=True)
    cells = np.zeros(len(sides) + 1, CELL)
    cells["site"] = index
    cells["target"] = site["target"]
    cells["ranges"] = site["ranges"]
    cells["bearings"][:-1] = bearings
    cells["headings"][:-1] = headings
    cells["side"][:-1] = sides
    return cells[: finish_cells(plane, sites, cells)]


def _as_first_site(plane: Record, site: Record) -> Records:
    """Return an array of one site, narrowed to its part within the initial time limit; empty if no part is."""
    first = np.array([site])
    first["is_first"] = True
    cells = coarse_cover(plane, first, 0)
    for _ in range(_MOST_CUTS_TO_NARROW):
        if not 0 < len(cells) < _CELLS_TO_NARROW:
            break
        cells, _ = cut(plane, first, cells, np.full(len(cells), 2))
    if not len(cells):
        return first[:0]
    for interval in ("ranges", "bearings"):
        first[interval] = cells[interval].min(), cells[interval].max()
    finish_sites(plane, first)
    return first


def first_sites(plane: Record, sites: Records) -> Records:
    """Return the sites that a tour can begin at, each narrowed to its part in reach; none if there are too many."""
    soonest = (abs(sites["centre"]) - sites["far"]) * (1 - plane["drift"])
    in_reach = sites[soonest <= plane["initial_limit"]]
    if plane["initial_limit"] == math.inf or len(in_reach) > _MOST_FIRST_SITES:
        return sites[:0]
    return np.concatenate([sites[:0], *(_as_first_site(plane, site) for site in in_reach)], dtype=sites.dtype)
