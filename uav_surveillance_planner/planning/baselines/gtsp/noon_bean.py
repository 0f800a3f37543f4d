"""Noon and Bean's transform of a generalised TSP to an asymmetric TSP."""

import numpy as np

from ....compute.arrays import Floats, Ints

# elkai gives poor tours for small costs and aborts near 1e8.
LARGEST_COST = 10_000_000


def to_asymmetric_tsp(costs: Floats, clusters: Ints) -> Ints:
    """Return integer costs whose best tour walks each cluster's nodes one after another.

    A free cycle joins each cluster's nodes. A tour that enters at a node leaves from the node before it.
    So each node takes over its successor's outgoing edges, plus a toll that makes leaving twice dear.
    """
    following = np.empty(len(clusters), np.int64)
    for cluster in np.unique(clusters):
        members = np.flatnonzero(clusters == cluster)
        following[members] = np.roll(members, -1)
    apart = clusters[:, None] != clusters[None, :]
    low = costs.min(where=apart, initial=np.inf)
    high = costs.max(where=apart, initial=-np.inf)
    # A second entry changes only a few edges, so a toll of a few dearest edges rules it out.
    dearest = LARGEST_COST // 10
    scaled = np.rint((costs[following] - low) * (dearest / max(high - low, 1e-12)))
    matrix = np.where(apart, scaled + 4 * dearest, LARGEST_COST).astype(np.int64)
    matrix[np.arange(len(clusters)), following] = 0
    np.fill_diagonal(matrix, 0)
    return matrix


def from_asymmetric_tour(tour: Ints, clusters: Ints) -> Ints:
    """Return the node at which the tour first enters each cluster, in order."""
    entered = tour[clusters[tour] != clusters[np.roll(tour, 1)]]
    _, first = np.unique(clusters[entered], return_index=True)
    return entered[np.sort(first)]
