"""Moves that keep the poses and change the order."""

import math

from numba import types

from ....compute.arrays import Records
from ....compute.jit import INT, below, inlined, inner, linked, uniform
from .chain import CHAIN_TYPE, Chain
from .insertion import list_neighbours

_PROPOSALS = 12


@inlined
def _gap(tour: Records, size: int, i: int, j: int) -> float:
    a, b = tour[i % size], tour[j % size]
    return math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2)


@inner
def _append(chain: Chain, size: int, filled: int, first: int, count: int, backwards: bool) -> int:
    """Copy a run of the current tour onto the trial one, with both its ends movable."""
    for step in range(count):
        index = first + (count - 1 - step if backwards else step)
        chain.trial[filled + step] = chain.current[index % size]
        if backwards:
            # The same track flown the other way costs the same.
            stop = chain.trial[filled + step]
            stop.yaw, stop.cos, stop.sin, stop.radius = stop.yaw + math.pi, -stop.cos, -stop.sin, -stop.radius
            stop.leg = chain.current[(index + size - 1) % size].leg
    if count:
        chain.trial[filled].is_movable = chain.trial[filled + count - 1].is_movable = True
        chain.trial[filled + count - 1].leg = math.inf
    return filled + count


@inner
def _holds_first(tour: Records, size: int, first: int, count: int) -> bool:
    found = False
    for i in range(first, first + count):
        found |= tour[i % size].is_first
    return found


@linked(types.void(CHAIN_TYPE, INT))
def reorder(chain: Chain, size: int) -> None:
    """Cut the tour into runs A, B and C, and join them another way: 2-opt, or-opt or their mix.

    Of a few random cuts near one stop, the one that is shortest in straight lines is taken.
    """
    tour, random = chain.current, chain.random
    seed = below(random, size)
    listed = list_neighbours(chain, size, tour[seed].x, tour[seed].y)
    swaps = uniform(random) < 0.6
    least, chosen = math.inf, (0, 1, 0, False, False)
    for _ in range(1 + below(random, _PROPOSALS)):
        start = seed + below(random, 2.0)
        cut = (chain.shortlist[below(random, listed)] + below(random, 2.0) - start + size) % size
        other = cut
        if swaps:
            other = chain.shortlist[below(random, listed)] + below(random, 2.0)
            if uniform(random) < 0.5:
                other = start + cut + below(random, 7) - 3
            other = (other - start + size) % size
        length_a, length_b = min(cut, other), abs(cut - other)
        if length_a == 0:
            continue
        flip_a = not swaps or length_b == 0 or uniform(random) < 0.33
        flip_b = length_b > 0 and not flip_a and uniform(random) < 0.5
        a0, b0, c0 = start, start + length_a, start + length_a + length_b
        a1, b1, c1 = b0 - 1, c0 - 1, start + size - 1
        change = -_gap(tour, size, c1, a0) - _gap(tour, size, a1, b0)
        last = c1
        if length_b:
            change += _gap(tour, size, c1, b1 if flip_b else b0) - _gap(tour, size, b1, c0)
            last = b0 if flip_b else b1
        change += _gap(tour, size, last, a1 if flip_a else a0) + _gap(tour, size, a0 if flip_a else a1, c0)
        if change < least:
            least, chosen = change, (start, length_a, length_b, flip_a, flip_b)
    start, length_a, length_b, flip_a, flip_b = chosen
    first_b, first_c, length_c = start + length_a, start + length_a + length_b, size - length_a - length_b
    # The first stop is only reachable one way round, so then the rest of the tour turns instead.
    if (flip_a and _holds_first(tour, size, start, length_a)) or (
        flip_b and _holds_first(tour, size, first_b, length_b)
    ):
        filled = _append(chain, size, 0, start, length_a, not flip_a)
        filled = _append(chain, size, filled, first_b, length_b, not flip_b)
        _append(chain, size, filled, first_c, length_c, True)
    else:
        filled = _append(chain, size, 0, first_b, length_b, flip_b)
        filled = _append(chain, size, filled, start, length_a, flip_a)
        _append(chain, size, filled, first_c, length_c, False)
