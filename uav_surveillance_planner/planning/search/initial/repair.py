"""Makes a changed polygon meet every region again."""

import math

from numba import types

from ....compute.jit import FLOAT, inlined, inner, linked
from ....compute.random_numbers import below, uniform
from ....compute.sorting import insert_in_order
from .polygon import CETSP_TYPE, TRIAL, CetspState, crosses, foot, nearest_in, span, tighten, trial_length

_TIGHTENING_ROUNDS = 10
# Dropping and tightening can uncover what was just covered, so they stop after this many passes.
_DROPPING_PASSES = 4
_TIGHTENING_PASSES = 7
_FEWEST_CORNERS = 3


@inlined
def loosen(cetsp: CetspState, index: int, spread: int) -> None:
    size = cetsp.sizes[TRIAL]
    for i in range(index - spread, index + spread + 1):
        cetsp.corners[TRIAL, i % size].is_loose = True


@inner
def close_gaps(cetsp: CetspState) -> None:
    """Remove the corners whose target has been set to -1."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    kept = 0
    for i in range(size):
        if corners[i].target < 0:
            corners[i - 1 if i else size - 1].is_loose = corners[i + 1 if i + 1 < size else 0].is_loose = True
    for i in range(size):
        if corners[i].target >= 0:
            corners[kept] = corners[i]
            kept += 1
    cetsp.sizes[TRIAL] = kept


@inlined
def take_corner(cetsp: CetspState, index: int) -> None:
    corner = cetsp.corners[TRIAL, index]
    cetsp.is_moved[corner.target] = 2
    corner.target = -1


@inner
def _drop_slack(cetsp: CetspState) -> None:
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    left = size
    for i in range(size):
        a = corners[i - 1 if i else size - 1]
        own = corners[i]
        b = corners[i + 1 if i + 1 < size else 0]
        if a.target < 0 or b.target < 0 or left <= _FEWEST_CORNERS or not cetsp.is_moved[own.target]:
            continue
        if crosses(cetsp.regions[own.target], a, b):
            take_corner(cetsp, i)
            left -= 1
    if left < size:
        close_gaps(cetsp)


@inner
def _cheapest_edge(cetsp: CetspState, target: int, first: int) -> tuple[float, int, float, float]:
    """Return the least detour to a region, its edge and its corner. It is -1 if that edge crosses the region."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    region = cetsp.regions[target]
    best = (math.inf, 0, 0.0, 0.0)
    i = first % size
    for _ in range(size):
        following = i + 1 if i + 1 < size else 0
        a, b = corners[i], corners[following]
        # Each of the two new edges is at least as long as this leaves.
        within = region.reach + 0.5 * (best[0] + abs(a.x - b.x) + abs(a.y - b.y))
        if (0.5 * (a.x + b.x) - region.hub_x) ** 2 + (0.5 * (a.y + b.y) - region.hub_y) ** 2 < within * within:
            if crosses(region, a, b):
                return -1.0, i, 0.0, 0.0
            x, y = foot(a, b, region.hub_x, region.hub_y)
            x, y = nearest_in(region, x, y)
            added = math.sqrt((x - a.x) ** 2 + (y - a.y) ** 2) + math.sqrt((x - b.x) ** 2 + (y - b.y) ** 2) - span(a, b)
            if added < best[0] and (best[0] == math.inf or uniform(cetsp.random) > 0.01):
                best = max(added, 0.0), i, x, y
        i = following
    return best


@inner
def _list_uncovered(cetsp: CetspState, hint: int) -> int:
    """List the targets that no edge crosses any more, often with the farthest first."""
    corners = cetsp.corners[TRIAL]
    witnesses = cetsp.witnesses[TRIAL]
    pending = cetsp.pending
    count = 0
    for target in range(len(witnesses)):
        # A target with a corner of its own is uncovered only if that is gone.
        least_change = 2 if witnesses[target] == target else 1
        if cetsp.is_moved[witnesses[target]] >= least_change:
            pending[count] = target
            count += 1
    for target in range(len(witnesses)):
        cetsp.is_moved[target] = 0
    listed = 0
    weight = (0.0, 1.0, 1.0, -1.0)[below(cetsp.random, 4.0)]
    for k in range(count):
        target = pending[k]
        added, edge, _, _ = _cheapest_edge(cetsp, target, hint)
        hint = edge + cetsp.sizes[TRIAL] - 1
        witnesses[target] = corners[edge].target
        if added >= 0.0:
            key = -weight * added * (1.0 + uniform(cetsp.random)) + 1e-6 * uniform(cetsp.random)
            insert_in_order(cetsp.keys, pending, listed, key, target)
            listed += 1
    return listed


@inner
def _cover(cetsp: CetspState, listed: int, hint: int) -> int:
    """Give the listed targets corners, where they still need them. Return the last edge that was used."""
    corners = cetsp.corners[TRIAL]
    witnesses = cetsp.witnesses[TRIAL]
    for k in range(listed):
        target = cetsp.pending[k]
        added, edge, x, y = _cheapest_edge(cetsp, target, hint)
        witnesses[target] = corners[edge].target
        hint = edge
        if added >= 0.0:
            for i in range(cetsp.sizes[TRIAL], edge + 1, -1):
                corners[i] = corners[i - 1]
            cetsp.sizes[TRIAL] += 1
            new = corners[edge + 1]
            new.x = x
            new.y = y
            new.target = target
            witnesses[target] = target
            cetsp.is_moved[corners[edge].target] = cetsp.is_moved[target] = 1
            loosen(cetsp, edge + 1, 1)
    return hint


@linked(types.boolean(CETSP_TYPE, types.int64, FLOAT), "cetsp")
def repair(cetsp: CetspState, hint: int, longest: float) -> bool:
    """Make the trial polygon meet every region again, by cheapest insertion. `hint` is a corner near the change.

    It returns False as soon as the trial seems sure to be longer than `longest`.
    """
    passes = 0
    while True:
        if passes < _TIGHTENING_PASSES:
            tighten(cetsp, _TIGHTENING_ROUNDS)
        if passes and trial_length(cetsp) > longest:
            return False
        if passes < _DROPPING_PASSES:
            _drop_slack(cetsp)
        listed = _list_uncovered(cetsp, hint)
        if not listed:
            return True
        hint = _cover(cetsp, listed, hint)
        passes = passes + 1
