"""Prints elkai's tour of the graph in a file that `lkh` wrote, after the Noon-Bean transform."""

import ctypes
import json
import os
import signal
import sys

import numpy as np

from .noon_bean import to_asymmetric_tsp

_PR_SET_PDEATHSIG = 1


def main(graph: str, parent: str) -> None:
    import elkai

    # LKH can run for minutes and heeds no signal handler, so it must not outlive a killed parent.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != int(parent):
            return
    with open(graph, "rb") as file:
        clusters = np.load(file)
        costs = np.fromfile(file).reshape(len(clusters), -1)
    tour = elkai.DistanceMatrix(to_asymmetric_tsp(costs, clusters).tolist()).solve_tsp(runs=1)
    print(json.dumps(tour[:-1]))


if __name__ == "__main__":
    main(*sys.argv[1:])
