"""Annealing steps on the polygon: take out some corners or turn a part round, and repair it."""

import math

from numba import types

from ....compute.jit import FLOAT, INT, inner, kernel, linked
from ....compute.random_numbers import below, uniform
from .polygon import BEST, CETSP_TYPE, CURRENT, TRIAL, CetspState, tighten, trial_length, turning_cost
from .repair import close_gaps, loosen, repair, take_corner

_REVERSALS = 0.3
_MOST_REMOVED = 14


@inner
def _copy(cetsp: CetspState, source: int, copy: int) -> None:
    cetsp.sizes[copy] = cetsp.sizes[source]
    cetsp.costs[copy] = cetsp.costs[source]
    for i in range(cetsp.sizes[source]):
        cetsp.corners[copy, i] = cetsp.corners[source, i]
    for target in range(len(cetsp.regions)):
        cetsp.witnesses[copy, target] = cetsp.witnesses[source, target]


@inner
def _near_corner(cetsp: CetspState, seed: int, skipped: int) -> int:
    """Return a corner near the seed, that is over `skipped` places from it along the polygon; -1 if there is none."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    least = math.inf
    chosen = -1
    own = corners[seed]
    for i in range(size):
        squared = (corners[i].x - own.x) ** 2 + (corners[i].y - own.y) ** 2
        if squared < least and corners[i].target >= 0 and skipped < abs(i - seed) < size - skipped:
            squared /= uniform(cetsp.random) ** 2 + 0.03
            if squared < least:
                least = squared
                chosen = i
    return chosen


@linked(types.void(CETSP_TYPE, INT), "cetsp")
def _ruin(cetsp: CetspState, seed: int) -> None:
    """Remove some runs of corners near one, as in Christiaens and Vanden Berghe's SISR (2020)."""
    size = cetsp.sizes[TRIAL]
    random = cetsp.random
    middle = seed
    wanted = min(1 + int(_MOST_REMOVED * uniform(random) ** 1.5), size - 2)
    longest = 1 + below(random, wanted)
    while wanted > 0 and middle >= 0:
        length = 1 + below(random, min(wanted, longest))
        first = middle + size - below(random, length)
        for i in range(first, first + length):
            if cetsp.corners[TRIAL, i % size].target >= 0:
                take_corner(cetsp, i % size)
                wanted -= 1
        middle = _near_corner(cetsp, seed, 0) if wanted > 0 else -1
    close_gaps(cetsp)


@inner
def _turn_round(cetsp: CetspState, first: int, last: int) -> None:
    """Reverse the corners from `first` to `last`. An edge between them then begins at its other end."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    witnesses = cetsp.witnesses[TRIAL]
    heirs = cetsp.pending
    for i in range(size):
        heir = i
        if first <= i < last:
            heir = i + 1
        elif i == last:
            heir = first
        heirs[corners[i].target] = corners[heir].target
    for target in range(len(witnesses)):
        witnesses[target] = target if witnesses[target] == target else heirs[witnesses[target]]
    for step in range((last - first + 1) // 2):
        corners[size] = corners[first + step]
        corners[first + step] = corners[last - step]
        corners[last - step] = corners[size]
    loosen(cetsp, first - 1, 1)
    loosen(cetsp, first, 1)
    loosen(cetsp, last, 1)
    loosen(cetsp, last + 1, 1)


@linked(types.boolean(CETSP_TYPE, INT, FLOAT), "cetsp")
def _reconnect(cetsp: CetspState, seed: int, allowed: float) -> bool:
    """Make a 2-opt move, or the or-opt move that three of them make up, unless it looks hopeless."""
    corners = cetsp.corners[TRIAL]
    size = cetsp.sizes[TRIAL]
    random = cetsp.random
    other = _near_corner(cetsp, seed, 1)
    if other < 0:
        return False
    shift = below(random, 2.0)
    a = (min(seed, other) - shift) % size
    b = (max(seed, other) - shift) % size
    a, b = min(a, b), max(a, b)
    before = trial_length(cetsp)
    slack = cetsp.regions[corners[a].target].reach + cetsp.regions[corners[b].target].reach
    _turn_round(cetsp, a + 1, b)
    if uniform(random) < 0.6:
        seed = (a + 1, a, b, (b + 1) % size)[below(random, 4.0)]
        other = _near_corner(cetsp, seed, 1)
        shift = 1 if seed in (a + 1, (b + 1) % size) else 0
        a = (min(seed, other) - shift) % size
        b = (max(seed, other) - shift) % size
        if other >= 0:
            _turn_round(cetsp, min(a, b) + 1, max(a, b))
    return trial_length(cetsp) - before < allowed + 2.0 * slack * uniform(random)


@inner
def _accept_if_under(cetsp: CetspState, threshold: float) -> None:
    cetsp.costs[TRIAL] = trial_length(cetsp)
    if cetsp.costs[TRIAL] <= threshold:
        cetsp.costs[TRIAL] += turning_cost(cetsp)
    if cetsp.costs[TRIAL] <= threshold:
        _copy(cetsp, TRIAL, CURRENT)
        if cetsp.costs[TRIAL] < cetsp.costs[BEST]:
            _copy(cetsp, TRIAL, BEST)


@inner
def _begin_trial(cetsp: CetspState, source: int) -> None:
    _copy(cetsp, source, TRIAL)
    for target in range(len(cetsp.regions)):
        cetsp.is_moved[target] = 0


@kernel(CETSP_TYPE, INT, FLOAT, feature="cetsp")
def anneal_cetsp(cetsp: CetspState, steps: int, temperature: float) -> None:
    """Take steps of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) on the polygon."""
    for _ in range(steps):
        _begin_trial(cetsp, CURRENT)
        allowed = -temperature * math.log(1.0 - uniform(cetsp.random))
        seed = below(cetsp.random, cetsp.sizes[TRIAL])
        if uniform(cetsp.random) > _REVERSALS:
            _ruin(cetsp, seed)
        elif not _reconnect(cetsp, seed, allowed):
            continue
        if repair(cetsp, seed, cetsp.costs[CURRENT] + allowed):
            _accept_if_under(cetsp, cetsp.costs[CURRENT] + allowed)


@kernel(CETSP_TYPE, INT, INT, feature="cetsp")
def settle_cetsp(cetsp: CetspState, source: int, rounds: int) -> None:
    """Tighten the whole of one polygon and make it the current one."""
    _begin_trial(cetsp, source)
    for i in range(cetsp.sizes[TRIAL]):
        cetsp.corners[TRIAL, i].is_loose = True
    tighten(cetsp, rounds)
    repair(cetsp, 0, math.inf)
    _accept_if_under(cetsp, math.inf)
