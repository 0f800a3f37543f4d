"""Joins the lines of a network into strokes, which go on through its junctions as straight as they can."""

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
    """A line's corners, and the places along it at which other lines branch off."""

    corners: Places
    junctions: list[complex]


class _End(NamedTuple):
    """An end of a chain: the chain's index, and its corner there, which is 0 or -1."""

    chain: int
    corner: int


def _chains(lines: list[shapely.Geometry], *, keeps_direction: bool) -> list[Places]:
    """Return the stretches of a network from one junction or end to the next."""
    network = shapely.multilinestrings(lines) if keeps_direction else shapely.union_all(lines)
    merged = shapely.line_merge(network, directed=keeps_direction)
    chains = [shapely.get_coordinates(part) @ [1, 1j] for part in shapely.get_parts(merged)]
    chains = [chain[np.append(True, np.diff(chain) != 0)] for chain in chains]
    return [chain for chain in chains if len(chain) > 1]


def _links(chains: list[Places]) -> dict[_End, _End]:
    """Pair off the ends that meet at each junction, the straightest pair first."""
    meeting: dict[complex, list[_End]] = {}
    outward = {}
    for index, chain in enumerate(chains):
        for end, inner in ((0, 1), (-1, -2)):
            meeting.setdefault(np.round(chain[end], _DECIMALS), []).append(_End(index, end))
            outward[_End(index, end)] = chain[end] - chain[inner]
    links = {}
    for ends in meeting.values():
        turns = [(abs(cmath.phase(-outward[a] / outward[b])), a, b) for a, b in combinations(ends, 2)]
        for turn, a, b in sorted(turns):
            if turn < _SHARPEST_JOIN and a not in links and b not in links:
                links[a] = b
                links[b] = a
    return links


def strokes_of(lines: list[shapely.Geometry], *, keeps_direction: bool) -> list[Stroke]:
    """Return strokes that hold all of some lines. With `keeps_direction`, no line is reversed."""
    chains = _chains(lines, keeps_direction=keeps_direction)
    if keeps_direction:
        return [Stroke(chain, []) for chain in chains]
    links = _links(chains)
    ends = [_End(index, end) for index in range(len(chains)) for end in (0, -1)]
    strokes = []
    used: set[int] = set()
    # Once the chains with a free end have been followed, only rings are left.
    for first in sorted(ends, key=lambda end: end in links):
        joined = []
        entered: _End | None = first
        while entered and entered.chain not in used:
            index, end = entered
            used.add(index)
            joined.append(chains[index] if end == 0 else chains[index][::-1])
            entered = links.get(_End(index, -1 - end))
        if joined:
            corners = np.concatenate([joined[0], *(chain[1:] for chain in joined[1:])])
            strokes.append(Stroke(corners, [chain[0] for chain in joined[1:]]))
    return strokes
