"""A cost matrix with its nodes listed by cluster, and the best nodes for an order of clusters."""

import math
from typing import NamedTuple

import numpy as np
from numba import types

from ....compute.arrays import Floats, Ints
from ....compute.jit import INTS, TABLE, inner


class Graph(NamedTuple):
    """A cost matrix, in which cluster c owns the nodes from `starts[c]` to before `starts[c + 1]`."""

    costs: Floats
    starts: Ints
    cluster_of: Ints


GRAPH_TYPE = types.NamedTuple([TABLE, INTS, INTS], Graph)


def group_by_cluster(costs: Floats, clusters: Ints) -> tuple[Graph, Ints]:
    """Return the graph with its nodes sorted by cluster, and each node's original number."""
    original = np.argsort(clusters, kind="stable")
    if (np.diff(clusters) < 0).any():
        costs = costs[np.ix_(original, original)]
    _, cluster_of, sizes = np.unique(clusters[original], return_inverse=True, return_counts=True)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    return Graph(np.ascontiguousarray(costs, np.float64), starts, cluster_of.astype(np.int64)), original


@inner
def choose_nodes(graph: Graph, tour: Ints, first: int, count: int, totals: Floats, previous: Ints) -> None:
    """Give `count` visits in a row their best nodes, by a shortest path between their neighbours."""
    size = len(tour)
    low = tour[(first + size - 1) % size]
    high = low + 1
    totals[low] = 0.0
    for step in range(count):
        cluster = graph.cluster_of[tour[(first + step) % size]]
        begin, end = graph.starts[cluster], graph.starts[cluster + 1]
        reached = totals[begin:end]
        came_from = previous[begin:end]
        for j in range(end - begin):
            reached[j] = math.inf
            came_from[j] = low
        for source in range(low, high):
            so_far = totals[source]
            row = graph.costs[source, begin:end]
            for j in range(end - begin):
                better = so_far + row[j] < reached[j]
                came_from[j] = source if better else came_from[j]
                reached[j] = so_far + row[j] if better else reached[j]
        low, high = begin, end
    goal = tour[(first + count) % size]
    node = low
    for source in range(low, high):
        if totals[source] + graph.costs[source, goal] < totals[node] + graph.costs[node, goal]:
            node = source
    for step in range(count - 1, -1, -1):
        tour[(first + step) % size] = node
        node = previous[node]
