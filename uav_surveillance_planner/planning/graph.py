"""The paper's step 3: the weights of the edges between sampled poses."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from .. import limits
from ..arrays import Floats, Records
from ..budget import Budget
from ..errors import LimitError
from ..geometry.clouds import CLOUD, CLOUD_SIZE
from ..jit import core_count, kernel
from .legs import LEG_SPACE, leg_costs
from .problem import Problem, World
from .stops import STOP

_ROWS_A_JOB = 4 * CLOUD_SIZE


def as_clouds(stops: Records) -> Records:
    clouds = np.zeros(-(-len(stops) // CLOUD_SIZE), CLOUD)
    for field in ("x", "y", "yaw", "cos", "sin"):
        clouds[field] = np.resize(stops[field], (len(clouds), CLOUD_SIZE))
    clouds["count"] = np.minimum(len(stops) - CLOUD_SIZE * np.arange(len(clouds)), CLOUD_SIZE)
    return clouds


@kernel
def fill_leg_matrix(world: World, spaces: Records, sources: Records, goals: Records, out: Floats) -> None:
    space = spaces[0]
    for row in range(len(sources)):
        for column in range(len(goals)):
            leg_costs(world, space, sources[row], goals[column])
            for i in range(sources[row].count):
                line = out[row * CLOUD_SIZE + i, column * CLOUD_SIZE :]
                for j in range(goals[column].count):
                    line[j] = space.costs[i, j]


def leg_matrix(problem: Problem, sources: Records, goals: Records, check: Callable[[], None]) -> Floats:
    """Return the cost of the leg from each source to each goal, computed on all cores."""
    out, goal_clouds = np.empty((len(sources), len(goals))), as_clouds(goals)

    def fill(first: int) -> None:
        check()
        rows = slice(first, first + _ROWS_A_JOB)
        fill_leg_matrix(problem.world, np.zeros(1, LEG_SPACE), as_clouds(sources[rows]), goal_clouds, out[rows])

    if len(sources) <= _ROWS_A_JOB:
        fill(0)
    else:
        with ThreadPoolExecutor(core_count()) as pool:
            list(pool.map(fill, range(0, len(sources), _ROWS_A_JOB)))
    return out


def arrival_costs(problem: Problem, stops: Records, budget: Budget) -> Floats:
    """Return the cost of the initial manoeuvre to each stop."""
    start = np.zeros(1, STOP)
    start["x"], start["y"], start["yaw"], start["cos"], start["sin"] = problem.world.start
    return leg_matrix(problem, start, stops, budget.check_cancel)[0]


def edge_weights(problem: Problem, stops: Records, budget: Budget) -> Floats:
    """Weigh each edge as the dwell at its source plus its leg."""
    if len(stops) > limits.GRAPH_NODES:
        raise LimitError(
            f"the graph has {len(stops)} nodes; the limit is {limits.GRAPH_NODES}. "
            "Use a coarser spacing, fewer samples or method 'best'"
        )
    budget.report("graph", 0.0)
    weights = leg_matrix(problem, stops, stops, budget.check_time)
    weights += stops["dwell"][:, None]
    return weights
