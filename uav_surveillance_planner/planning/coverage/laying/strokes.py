"""Joins the lines of a network into strokes, which run on through its junctions as straight as they can."""

import cmath
import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from ....compute.arrays import Places

_SHARPEST_JOIN = math.radians(60)
_DECIMALS = 3


class Stroke(NamedTuple):
    """A line's corners, and the places along it at which others branch off."""

    corners: Places
    junctions: list[complex]


def _chains(lines: list[shapely.Geometry], *, keeps_direction: bool) -> list[Places]:
    """Return the runs of a network from one junction or end to the next."""
    network = shapely.multilinestrings(lines) if keeps_direction else shapely.union_all(lines)
    merged = shapely.line_merge(network, directed=keeps_direction)
    chains = [shapely.get_coordinates(part) @ [1, 1j] for part in shapely.get_parts(merged)]
    chains = [chain[np.append(True, np.diff(chain) != 0)] for chain in chains]
    return [chain for chain in chains if len(chain) > 1]


def _links(chains: list[Places]) -> dict[tuple[int, int], tuple[int, int]]:
    """Pair off the ends that meet at each junction, the straightest first. An end is a chain's index, and 0 or -1."""
    meeting: dict[complex, list[tuple[int, int]]] = {}
    outward = {}
    for index, chain in enumerate(chains):
        for end, inner in ((0, 1), (-1, -2)):
            meeting.setdefault(np.round(chain[end], _DECIMALS), []).append((index, end))
            outward[index, end] = chain[end] - chain[inner]
    links = {}
    for ends in meeting.values():
        turns = [(abs(cmath.phase(-outward[a] / outward[b])), a, b) for a, b in combinations(ends, 2)]
        for turn, a, b in sorted(turns):
            if turn < _SHARPEST_JOIN and a not in links and b not in links:
                links[a] = b
                links[b] = a
    return links


def strokes_of(lines: list[shapely.Geometry], *, keeps_direction: bool) -> list[Stroke]:
    """Return strokes that hold all of some lines. With `keeps_direction`, none is turned round."""
    chains = _chains(lines, keeps_direction=keeps_direction)
    if keeps_direction:
        return [Stroke(chain, []) for chain in chains]
    links = _links(chains)
    ends = [(index, end) for index in range(len(chains)) for end in (0, -1)]
    strokes = []
    used: set[int] = set()
    # Once those with a free end have been followed, only rings are left.
    for first in sorted(ends, key=lambda end: end in links):
        runs = []
        entered: tuple[int, int] | None = first
        while entered and entered[0] not in used:
            index, end = entered
            used.add(index)
            runs.append(chains[index] if end == 0 else chains[index][::-1])
            entered = links.get((index, -1 - end))
        if runs:
            corners = np.concatenate([runs[0], *(run[1:] for run in runs[1:])])
            strokes.append(Stroke(corners, [run[0] for run in runs[1:]]))
    return strokes
