"""The cluster solver on GTSPLIB's asymmetric instances."""

import re
from pathlib import Path

import numpy as np
from harness import Bench, percent_over, rows_of

from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.baselines.gtsp.lns import solve_lns


def read_instance(path: Path) -> tuple[np.ndarray, np.ndarray]:
    header, weights, sets = re.split(r"EDGE_WEIGHT_SECTION|GTSP_SET_SECTION:?", path.read_text().split("EOF")[0])
    size = int(re.search(r"DIMENSION\s*:\s*(\d+)", header)[1])
    clusters = np.zeros(size, np.int64)
    for members in sets.split("-1")[:-1]:
        cluster, *nodes = map(int, members.split())
        clusters[np.array(nodes) - 1] = cluster
    return np.array(weights.split(), float).reshape(size, size), clusters


def gtsplib(bench: Bench) -> None:
    small = []
    for row in rows_of(bench.gtsplib / "best_known.csv"):
        costs, clusters = read_instance(bench.gtsplib / f"{row['instance']}.gtsp")
        is_small = len(set(clusters)) <= 35
        tour = solve_lns(costs, clusters, 0, Budget(1 if is_small else 10))
        if sorted(clusters[tour]) != sorted(set(clusters)):
            bench.target(f"{row['instance']} visits each cluster once", False, str(tour))
        cost = costs[tour, np.roll(tour, -1)].sum()
        gap = percent_over(cost, float(row["best_known"]))
        if is_small:
            small.append(gap <= 0)
        else:
            bench.target(f"{row['instance']} within 1% in 10 s", gap <= 1, f"{cost:.0f}, {gap:+.2f}%")
    bench.target("the best known value in 1 s, up to 35 clusters", all(small), f"{sum(small)} of {len(small)}")
