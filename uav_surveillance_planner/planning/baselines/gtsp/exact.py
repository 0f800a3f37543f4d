"""The optimal tour of a small graph, by Held and Karp's dynamic programme over sets of clusters."""

import math

import numpy as np

from ....compute.arrays import Floats, Ints
from ....compute.budget import Budget
from ....compute.jit import INT, INTS, TABLE, kernel
from ....faults import Fault
from ....values import limits
from ....values.errors import LimitError
from .graph import GRAPH_TYPE, Graph, group_by_cluster

_MOST_STATES = 50_000_000
_STEPS_BETWEEN_CHECKS = 20_000_000


@kernel(GRAPH_TYPE, INTS, INT, TABLE, INT, INT, feature="solvers")
def fill_table(graph: Graph, others: Ints, start: int, table: Floats, first_set: int, last_set: int) -> None:
    """Set `table[set, node]` to the cheapest path from `start` through a set of `others` to a node.

    It is the dynamic programme of Held and Karp (1962), over sets of clusters.
    """
    for visited in range(first_set, last_set):
        for bit in range(len(others)):
            if not visited >> bit & 1:
                continue
            begin, end = graph.starts[others[bit]], graph.starts[others[bit] + 1]
            before = visited ^ 1 << bit
            reached = table[visited, begin:end]
            for j in range(end - begin):
                reached[j] = math.inf if before else graph.costs[start, begin + j]
            for earlier in range(len(others)):
                if before >> earlier & 1:
                    for source in range(graph.starts[others[earlier]], graph.starts[others[earlier] + 1]):
                        so_far = table[before, source]
                        row = graph.costs[source, begin:end]
                        for j in range(end - begin):
                            reached[j] = so_far + row[j] if so_far + row[j] < reached[j] else reached[j]


def _trace_back(graph: Graph, others: Ints, start: int, table: Floats) -> list[int]:
    tour = [start]
    visited = len(table) - 1
    while visited:
        tour.append(int((table[visited] + graph.costs[:, tour[-1]]).argmin()))
        visited ^= 1 << others.tolist().index(graph.cluster_of[tour[-1]])
    return tour[::-1]


def solve_exact(costs: Floats, clusters: Ints, seed: int, budget: Budget) -> Ints:
    """Return one node of each cluster, in an optimal order."""
    graph, original = group_by_cluster(costs, clusters)
    sizes = np.diff(graph.starts)
    home = int(sizes.argmin())
    others = np.delete(np.arange(len(sizes)), home)
    sets = 2 ** len(others)
    steps_a_set = (len(clusters) - int(sizes[home])) ** 2 // 4 + 1
    if sets * len(clusters) > _MOST_STATES or sets * steps_a_set * int(sizes[home]) > limits.EXACT_STEPS:
        raise LimitError(
            Fault(
                "too_large_to_plan",
                "{clusters} clusters with {count} nodes are past the limit of solver 'exact'; use 'lns'",
                clusters=len(sizes),
                count=len(clusters),
            )
        )
    table = np.full((sets, len(clusters)), math.inf)
    stride = max(_STEPS_BETWEEN_CHECKS // steps_a_set, 1)
    least = math.inf
    best = [int(graph.starts[home])]
    for done, start in enumerate(range(graph.starts[home], graph.starts[home + 1])):
        for first in range(1, sets, stride):
            budget.check_time()
            budget.report("exact", (done + first / sets) / sizes[home])
            fill_table(graph, others, start, table, first, min(first + stride, sets))
        cost = (table[-1] + graph.costs[:, start]).min()
        if cost < least:
            least = cost
            best = _trace_back(graph, others, start, table)
    return original[best]
