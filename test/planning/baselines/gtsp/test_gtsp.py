import itertools

import numpy as np
import pytest

from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.baselines.gtsp.exact import solve_exact
from uav_surveillance_planner.planning.baselines.gtsp.lkh import solve_lkh
from uav_surveillance_planner.planning.baselines.gtsp.lns import solve_lns
from uav_surveillance_planner.planning.baselines.gtsp.noon_bean import from_asymmetric_tour, to_asymmetric_tsp


def random_graph(seed, cluster_count, node_count):
    draw = np.random.default_rng(seed)
    return draw.uniform(0, 100, (node_count, node_count)), draw.permutation(np.arange(node_count) % cluster_count)


def cost_of(costs, clusters, tour):
    assert sorted(clusters[tour]) == sorted(set(clusters))
    return costs[tour, np.roll(tour, -1)].sum()


def brute_force(costs, clusters):
    first, *rest = (np.flatnonzero(clusters == cluster) for cluster in set(clusters))
    tours = np.array([tour for order in itertools.permutations(rest) for tour in itertools.product(first, *order)])
    return costs[tours, np.roll(tours, -1, axis=1)].sum(axis=1).min()


@pytest.mark.parametrize("seed", range(10))
def test_exact_matches_brute_force(seed):
    graph = random_graph(seed, 2 + seed % 5, 14)
    assert cost_of(*graph, solve_exact(*graph, 0, Budget())) == pytest.approx(brute_force(*graph))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.full_effort
def test_search_matches_exact(seed):
    graph = random_graph(seed, 2 + seed, 40)
    found, optimal = (cost_of(*graph, solve(*graph, seed, Budget())) for solve in (solve_lns, solve_exact))
    assert found == pytest.approx(optimal)


@pytest.mark.parametrize("seed", range(5))
def test_noon_bean_keeps_the_optimum(seed):
    costs, clusters = random_graph(seed, 4, 11)
    tour = solve_exact(to_asymmetric_tsp(costs, clusters).astype(float), np.arange(11), 0, Budget())
    assert cost_of(costs, clusters, from_asymmetric_tour(tour, clusters)) == pytest.approx(brute_force(costs, clusters))


@pytest.mark.parametrize("scale", [1e-6, 1e12])
def test_lkh_takes_costs_of_any_size(scale):
    pytest.importorskip("elkai")
    costs, clusters = random_graph(0, 4, 12)
    tour = solve_lkh(costs * scale, clusters, 0, Budget())
    assert cost_of(costs, clusters, tour) == pytest.approx(brute_force(costs, clusters))
