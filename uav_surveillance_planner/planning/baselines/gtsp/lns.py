"""Annealed large-neighbourhood search on clusters: remove some, put them back, choose the best nodes."""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from ....compute.annealing import Schedule, chain_count, run_chains
from ....compute.arrays import Floats, Ints, Random
from ....compute.budget import Budget
from ....compute.jit import FLOAT, FLOATS, INT, INTS, RANDOM, inlined, inner, kernel
from ....compute.random_numbers import below, random_state, uniform
from .graph import GRAPH_TYPE, Graph, choose_nodes, group_by_cluster

_MOST_REMOVED = 30
# Each chain anneals this many times, from a new random tour.
_RESTARTS = 4
# The indices of `LnsState.costs`.
_CURRENT, _BEST = range(2)


class LnsState(NamedTuple):
    """One chain's tours, as nodes in order, and its working space."""

    current: Ints
    trial: Ints
    best: Ints
    costs: Floats  # of `current` and `best`
    pending: Ints
    totals: Floats
    previous: Ints
    random: Random


_SEARCH_TYPE = types.NamedTuple([INTS, INTS, INTS, FLOATS, INTS, FLOATS, INTS, RANDOM], LnsState)


@inner
def _remove_strings(graph: Graph, search: LnsState) -> int:
    """Copy the tour less some strings of visits, whose clusters go to `pending`; return how many."""
    current = search.current
    random = search.random
    size = len(search.current)
    wanted = 1 + int(min(size - 1, _MOST_REMOVED) * uniform(random) ** 2)
    for i in range(size):
        search.trial[i] = current[i]
    removed = 0
    longest = 1 + below(random, wanted)
    seed = current[below(random, size)]
    while removed < wanted:
        # The nearest of a few random visits: nearby visits can trade places.
        first = below(random, size)
        for _ in range(below(random, 6.0)):
            rival = below(random, size)
            first = rival if graph.costs[seed, current[rival]] < graph.costs[seed, current[first]] else first
        for i in range(first, first + 1 + below(random, longest)):
            if removed < wanted and search.trial[i % size] >= 0:
                search.pending[removed] = graph.cluster_of[current[i % size]]
                search.trial[i % size] = -1
                removed += 1
    kept = 0
    for i in range(size):
        if search.trial[i] >= 0:
            search.trial[kept] = search.trial[i]
            kept += 1
    return removed


@inner
def _insert(graph: Graph, search: LnsState, size: int, cluster: int, skip: float) -> None:
    """Put a cluster where it costs least, passing over each place with chance `skip`."""
    tour = search.trial
    costs = graph.costs
    least = math.inf
    place = size
    chosen = graph.starts[cluster]
    for i in range(size):
        if least < math.inf and skip > 0.0 and uniform(search.random) < skip:
            continue
        a, b = tour[i - 1 if i else size - 1], tour[i]
        direct = costs[a, b] if size > 1 else 0.0
        for node in range(graph.starts[cluster], graph.starts[cluster + 1]):
            if costs[a, node] - direct < least and costs[a, node] + costs[node, b] - direct < least:
                least = costs[a, node] + costs[node, b] - direct
                place = i
                chosen = node
    for i in range(size, place, -1):
        tour[i] = tour[i - 1]
    tour[place] = chosen


@inner
def _swap_strings(graph: Graph, search: LnsState) -> None:
    """Swap two neighbouring strings of visits, or reverse the two together, at the best of a few random cuts."""
    current = search.current
    random = search.random
    size = len(search.current)
    costs = graph.costs
    least = math.inf
    chosen = (0, 1, 2)
    for _ in range(1 + below(random, 2.0 * size)):
        a = below(random, size)
        one = 1 + below(random, size - 1.0)
        other = 1 + below(random, size - 1.0)
        b = a + min(one, other)
        c = a + max(one, other)
        # The cuts make three strings. Each has its first node, 0, and its last, 1.
        a0, a1 = current[a], current[(b - 1) % size]
        b0, b1 = current[b % size], current[(c - 1) % size]
        c0, c1 = current[c % size], current[a - 1]
        change = costs[c1, b0] + costs[b1, a0] + costs[a1, c0] - costs[c1, a0] - costs[a1, b0] - costs[b1, c0]
        if b < c and change < least:
            least = change
            chosen = (a, b, c)
    a, b, c = chosen
    reverses = uniform(random) < 0.15
    for i in range(size):
        source = a + i
        if i < c - a:
            if reverses:
                source = c - 1 - i
            elif i < c - b:
                source = b + i
            else:
                source = a + i - (c - b)
        search.trial[i] = current[source % size]


@inlined
def _start_afresh(graph: Graph, search: LnsState) -> int:
    """Begin the trial tour with one random node. Every other cluster goes to `pending`; return how many."""
    search.trial[0] = below(search.random, len(graph.cluster_of))
    removed = 0
    for cluster in range(len(search.trial)):
        if cluster != graph.cluster_of[search.trial[0]]:
            search.pending[removed] = cluster
            removed += 1
    return removed


@inlined
def _reinsert(graph: Graph, search: LnsState, removed: int) -> None:
    """Put the pending clusters back, in a random order."""
    random = search.random
    skip = 0.0 if uniform(random) < 0.5 else 0.3 * uniform(random)
    for left in range(removed, 0, -1):
        pick = below(random, left)
        _insert(graph, search, len(search.trial) - left, search.pending[pick], skip)
        search.pending[pick] = search.pending[left - 1]


@inlined
def _choose_best_nodes(graph: Graph, search: LnsState, span: int) -> None:
    """Give `span` clusters in a row, or sometimes all, their best nodes."""
    tour = search.trial
    random = search.random
    size = len(tour)
    count = size - 1 if uniform(random) < 0.3 else span
    held = below(random, size)
    if uniform(random) < 1.5 / size:
        # The shortest path cannot change the node that it starts from.
        cluster = graph.cluster_of[tour[held]]
        tour[held] = graph.starts[cluster] + below(random, graph.starts[cluster + 1] - graph.starts[cluster])
    choose_nodes(graph, tour, held + 1, count, search.totals, search.previous)


@inlined
def _accept(search: LnsState, cost: float) -> None:
    search.costs[_CURRENT] = cost
    for i in range(len(search.trial)):
        search.current[i] = search.trial[i]
    if cost < search.costs[_BEST]:
        search.costs[_BEST] = cost
        for i in range(len(search.trial)):
            search.best[i] = search.trial[i]


@kernel(GRAPH_TYPE, _SEARCH_TYPE, INT, FLOAT, feature="solvers")
def improve(graph: Graph, search: LnsState, steps: int, temperature: float) -> None:
    """Take steps of a large-neighbourhood search under annealing, after GLNS (Smith and Imeson, 2017).

    A search whose current cost is infinite starts afresh.
    """
    tour = search.trial
    random = search.random
    size = len(tour)
    # With large clusters a whole shortest path costs as much as many moves.
    span = min(size - 1, 4 + 40 * size * size // len(graph.cluster_of) ** 2 * size)
    for _ in range(steps):
        removed = 0
        if search.costs[_CURRENT] == math.inf:
            removed = _start_afresh(graph, search)
        elif size > 2 and uniform(random) < 0.25:
            _swap_strings(graph, search)
        else:
            removed = _remove_strings(graph, search)
        _reinsert(graph, search, removed)
        _choose_best_nodes(graph, search, span)
        cost = 0.0
        for i in range(size):
            cost += graph.costs[tour[i - 1], tour[i]]
        if cost <= search.costs[_CURRENT] - temperature * math.log(1.0 - uniform(random)):
            _accept(search, cost)


def _new_search(graph: Graph, *seeds: int) -> LnsState:
    size = len(graph.starts) - 1
    nodes = len(graph.cluster_of)
    current, trial, best, pending = (np.zeros(size, np.int64) for _ in range(4))
    costs = np.full(2, math.inf)
    totals = np.zeros(nodes)
    previous = np.zeros(nodes, np.int64)
    return LnsState(current, trial, best, costs, pending, totals, previous, random_state(*seeds))


def _typical_edge(graph: Graph, tour: Ints) -> float:
    """Return the mean edge of a tour, less what leaving each of its clusters must cost anyway."""
    elsewhere = graph.cluster_of[None, :] != graph.cluster_of[tour][:, None]
    edges = graph.costs[tour, np.roll(tour, -1)]
    floors = graph.costs[tour].min(axis=1, where=elsewhere, initial=math.inf)
    return float(max(np.mean(edges - floors), 0.3 * np.std(edges), 1e-9))


def solve_lns(costs: Floats, clusters: Ints, seed: int, budget: Budget) -> Ints:
    """Return one node of each cluster, in order. Costs must not be negative."""
    graph, original = group_by_cluster(costs, clusters)
    size = len(graph.starts) - 1
    if size == 1:
        return original[:1]
    searches = [_new_search(graph, seed, index) for index in range(chain_count(budget))]

    def anneal(search: LnsState, chain_budget: Budget) -> None:
        for done in range(_RESTARTS):
            search.costs[_CURRENT] = math.inf
            improve(graph, search, 1, 0.0)
            edge = _typical_edge(graph, search.current)
            schedule = Schedule(chain_budget.portion(1 / (_RESTARTS - done)), 150 * size + 300)
            for steps, fraction in schedule:
                improve(graph, search, steps, 1.5 * edge * 0.05**fraction)
                chain_budget.report("search", (done + fraction) / _RESTARTS)

    run_chains(anneal, searches, budget)
    return original[min(searches, key=lambda search: search.costs[_BEST]).best]
