"""The search's steps: change the tour, refine the poses that the change touched, accept or not."""

import math

from ...arrays import Ints
from ...jit import below, inner, kernel, uniform
from ..entry import Entries
from ..poses import place_nudged
from ..problem import World
from ..stops import copy_tour, pose_of, take_pose
from .candidates import forbid_late
from .chain import Chain, relink, trial_cost
from .insertion import insert, remove_strings
from .refine import EVERYWHERE, find_windows, refine
from .reorder import reorder

CURRENT, BEST = 0, 1


@inner
def _loosen_neighbours(chain: Chain, size: int) -> None:
    tour = chain.trial
    first, previous = tour[0].is_loose, tour[size - 1].is_loose
    for i in range(size):
        own = tour[i].is_loose
        tour[i].is_loose = own | previous | (tour[i + 1].is_loose if i + 1 < size else first)
        previous = own


@inner
def _ruin_and_recreate(world: World, entries: Entries, chain: Chain, size: int) -> None:
    tour, random, tune = chain.trial, chain.random, chain.tune
    seed, entry = below(random, float(size)), -1
    if len(entries.targets):
        changes_entry = uniform(random) < min(0.2, 3.0 / size)
        if changes_entry:
            entry = entries.targets[below(random, float(len(entries.targets)))]
        for i in range(size):
            if tour[i].is_entry and not changes_entry:
                entry = tour[i].target
            elif tour[i].is_entry:
                tour[i].is_entry, tour[i].is_loose = False, True
            if changes_entry and tour[i].target == entry:
                seed = i
    wanted = 1 + int(min(size, tune[3]) * uniform(random) ** tune[4])
    removed = remove_strings(world, chain, size, seed, wanted)
    kept = size - removed
    if kept > 1 and uniform(random) < tune[5]:
        # Let the rest relax, or it keeps the shape that the removed targets gave it.
        runs, _ = find_windows(chain, kept)
        refine(world, entries, chain, kept, runs, EVERYWHERE, int(tune[6]))
        refine(world, entries, chain, kept, runs, 0.4, int(tune[7]))
    legs = 1 + below(random, tune[8])
    for left in range(removed, 0, -1):
        pick = below(random, float(left))
        target = chain.pending[pick]
        chain.pending[pick] = chain.pending[left - 1]
        insert(world, entries, chain, size - left, target, target == entry, legs)


@inner
def _jolt(world: World, entries: Entries, chain: Chain, size: int) -> None:
    """Loosen a run of stops, having moved one pose whatever it costs."""
    random, cloud = chain.random, chain.clouds[0]
    middle = below(random, float(size))
    stop = chain.trial[middle]
    cloud.count = 1
    scale = 2.0 * uniform(random) ** 3
    place_nudged(world, world.sites[stop.target], cloud, min(size, 0), pose_of(stop), stop.radius, scale, random)
    if stop.is_entry:
        forbid_late(world, entries.limit, chain.space[0], cloud, min(size, 0), cloud.count)
    if cloud.dwell[0] < math.inf:
        take_pose(stop, cloud, min(size, 0))
        stop.leg = chain.trial[(middle + size - 1) % size].leg = math.inf
    spread = 1 + below(random, 3.0)
    for i in range(middle - spread, middle + spread + 1):
        chain.trial[i % size].is_loose = True


@inner
def _settle(world: World, entries: Entries, chain: Chain, size: int, threshold: float) -> float:
    """Refine the loose poses on ever finer scales, giving up once `threshold` is out of reach."""
    tune = chain.tune
    runs, loose = find_windows(chain, size)
    covered = refine(world, entries, chain, size, runs, EVERYWHERE, int(tune[6]))
    rest = trial_cost(world, chain, size) - covered if runs else 0.0
    scale = tune[9]
    while scale > tune[10]:
        if rest + covered - threshold > tune[11] * scale ** tune[15] * math.sqrt(loose):
            return math.inf
        covered = refine(world, entries, chain, size, runs, scale, int(tune[7]))
        scale *= tune[12]
    return trial_cost(world, chain, size)


@inner
def _accept(chain: Chain, size: int, cost: float) -> None:
    for i in range(size):
        chain.trial[i].is_loose = False
        chain.current[i] = chain.trial[i]
    chain.costs[CURRENT] = cost
    if cost < chain.costs[BEST]:
        copy_tour(chain.trial, chain.best, size)
        chain.costs[BEST] = cost


@kernel
def anneal(world: World, entries: Entries, chain: Chain, steps: int, temperature: float) -> None:
    size, random = len(chain.current), chain.random
    for _ in range(steps):
        draw = uniform(random)
        if draw < chain.tune[13] and size > 2:
            reorder(chain, size)
        else:
            copy_tour(chain.current, chain.trial, size)
            if draw > 1 - chain.tune[14]:
                _jolt(world, entries, chain, size)
            else:
                _ruin_and_recreate(world, entries, chain, size)
        if uniform(random) < chain.tune[16]:
            _loosen_neighbours(chain, size)
        threshold = chain.costs[CURRENT] - temperature * math.log(1.0 - uniform(random))
        cost = _settle(world, entries, chain, size, threshold)
        if cost <= threshold:
            _accept(chain, size, cost)


@kernel
def grow(world: World, entries: Entries, chain: Chain, size: int, targets: Ints, entry: int) -> None:
    """Insert targets into a trial tour of `size` stops, costing any legs that are not yet."""
    for i in range(size):
        if chain.trial[i].leg == math.inf:
            relink(world, chain, size, i)
    for target in targets:
        insert(world, entries, chain, size, target, target == entry, min(size, 3))
        size += 1
    if size == len(chain.trial):
        _accept(chain, size, trial_cost(world, chain, size))


@kernel
def polish(world: World, entries: Entries, chain: Chain, rounds: int, scale: float) -> None:
    """Refine every pose of the current tour."""
    size = len(chain.current)
    for _ in range(rounds):
        copy_tour(chain.current, chain.trial, size)
        refine(world, entries, chain, size, min(size, 0), scale, int(chain.tune[6]))
        cost = trial_cost(world, chain, size)
        if cost <= chain.costs[CURRENT]:
            _accept(chain, size, cost)
