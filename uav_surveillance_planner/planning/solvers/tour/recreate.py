"""The search's main move: take some nearby targets out of the tour and put them back."""

import math

from numba import types

from ....compute.jit import INT, inner, linked
from ....compute.random_numbers import below, uniform
from ...problem.first_stops import FirstStops
from ...space.seams.records import KernelData
from .chain import SEARCH_TYPES, Chain
from .insertion import insert, remove_strings
from .refine import EVERYWHERE, find_windows, refine, refine_window

_MOST_REMOVED = 30
_MOST_LEGS_TRIED = 4.0
_RELAXED_STOPS = 5
_CROWDED = 3.5  # radii to the fourth nearest stop


@inner
def _choose_first(first_stops: FirstStops, chain: Chain, size: int) -> tuple[int, bool]:
    """Return the target that must be reached in time (-1 for none), and whether it was drawn anew."""
    if not len(first_stops.targets):
        return -1, False
    index = 0
    while not chain.trial[index].is_first:
        index += 1
    stop = chain.trial[index]
    if uniform(chain.random) > min(0.2, 3.0 / size):
        return stop.target, False
    stop.is_first = False
    stop.is_movable = True
    return first_stops.targets[below(chain.random, len(first_stops.targets))], True


@inner
def _relax_around(kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int, index: int) -> None:
    """Smooth a costly insertion at once, so that later ones can lie on the smoothed track."""
    count = min(_RELAXED_STOPS, size - 1)
    first = index + size - count // 2
    for i in range(first, first + count):
        chain.trial[i % size].is_movable = True
    for scale in (EVERYWHERE, 0.5, 0.3):
        refine_window(kernel_data, first_stops, chain, size, first, count, scale)


@linked(types.void(*SEARCH_TYPES, INT))
def ruin_and_recreate(kernel_data: KernelData, first_stops: FirstStops, chain: Chain, size: int) -> None:
    """Remove runs of nearby stops, and reinsert each where it costs least.

    It is ruin and recreate (Schrimpf and others, 2000), with the string removal of Christiaens and Vanden Berghe
    (2020).
    """
    random = chain.random
    first_target, is_new = _choose_first(first_stops, chain, size)
    seed = chain.place_of[first_target] if is_new else below(random, size)
    removed = remove_strings(kernel_data, chain, size, seed, 1 + int(min(size, _MOST_REMOVED) * uniform(random) ** 2))
    kept = size - removed
    # Relaxing pays where turns crowd each other, and costs too many steps on large, open missions.
    crowded = size <= _MOST_REMOVED or chain.scores[4] < _CROWDED**2
    if crowded and kept > 1 and uniform(random) < 0.3:
        # Otherwise the rest keeps the shape that the removed targets gave it.
        runs, _ = find_windows(chain, kept)
        for scale in (EVERYWHERE, 0.4):
            refine(kernel_data, first_stops, chain, kept, runs, scale)
    legs = 1 + below(random, _MOST_LEGS_TRIED)
    relaxes = crowded and uniform(random) < 0.5
    for left in range(removed, 0, -1):
        pick = below(random, left)
        target = chain.pending[pick]
        chain.pending[pick] = chain.pending[left - 1]
        index, added = insert(kernel_data, first_stops, chain, size - left, target, target == first_target, legs)
        if relaxes and 1 < left < size and added > 1.0:
            _relax_around(kernel_data, first_stops, chain, size - left + 1, index)


@inner
def restore_unmoved(chain: Chain, size: int) -> bool:
    """Give stops that ended up between their old neighbours their old, well refined poses.

    Return whether any stop did move.
    """
    tour = chain.trial
    current = chain.current
    moved = False
    for i in range(size):
        was = chain.place_of[tour[i].target]
        if (
            tour[i].is_movable
            and tour[i - 1].target == current[was - 1].target
            and tour[(i + 1) % size].target == current[(was + 1) % size].target
            and tour[i].is_first == current[was].is_first
        ):
            tour[i] = current[was]
            tour[i - 1].leg = current[was - 1].leg
    for i in range(size):
        if tour[i].is_movable:
            tour[i - 1].leg = tour[i].leg = math.inf
            moved = True
    return moved
