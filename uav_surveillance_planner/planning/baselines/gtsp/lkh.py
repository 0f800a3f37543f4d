"""The paper's solver: Noon-Bean, then Lin-Kernighan (LKH, through the optional elkai package)."""

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np

from ....compute.arrays import Floats, Ints
from ....compute.budget import Budget
from ....faults import Fault
from ....values import limits
from ....values.errors import InputError, LimitError, PlannerError
from .noon_bean import from_asymmetric_tour


def lkh_is_installed() -> bool:
    return importlib.util.find_spec("elkai") is not None


def solve_lkh(costs: Floats, clusters: Ints, seed: int, budget: Budget) -> Ints:
    """Return one node of each cluster, in order. LKH has its own fixed seed."""
    if not lkh_is_installed():
        raise InputError(
            Fault("solver_failed", "solver 'lkh' needs the optional package elkai; install it, or use solver 'lns'")
        )
    if len(clusters) > limits.LKH_NODES:
        raise LimitError(
            Fault(
                "too_large_to_plan",
                "the graph has {count} nodes; LKH's limit is {limit}. "
                "Use a coarser spacing, fewer samples or solver 'lns'",
                count=len(clusters),
                limit=limits.LKH_NODES,
            )
        )
    if len(clusters) < 3:
        return np.arange(len(clusters))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph")
        with path.open("wb") as file:
            np.save(file, clusters)
            for row in costs:
                budget.check_time()
                file.write(row.astype(np.float64).tobytes())
        return from_asymmetric_tour(_run_child(path, budget), clusters)


def _run_child(graph: Path, budget: Budget) -> Ints:
    """Run elkai in a process of its own, since it holds the GIL and can abort."""
    command = [sys.executable, "-m", f"{__package__}.lkh_child", str(graph), str(os.getpid())]
    # From there the child imports this very package, however it was found.
    root = Path(__file__).parents[__name__.count(".")]
    with (
        subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child,
        ThreadPoolExecutor(1) as reader,
    ):
        outputs = reader.submit(child.communicate)
        try:
            while not wait([outputs], 0.02).done:
                budget.check_time()
                budget.report("LKH", budget.share_used())
        finally:
            child.kill()
    printed, complaints = outputs.result()
    if child.returncode:
        raise PlannerError(
            Fault(
                "solver_failed",
                "LKH stopped with status {status}: {complaints}",
                status=child.returncode,
                complaints=complaints.strip()[-300:],
            )
        )
    return np.array(json.loads(printed.splitlines()[-1]))
