"""The second seam: what a leg between two poses costs, and the path that has that cost."""

import numpy as np

from ..arrays import Record
from ..geometry.clouds import CLOUD, CLOUD_SIZE, dubins_lengths, padded, put_pose
from ..geometry.dubins import UnitPose, shortest_word
from ..jit import inner
from .problem import World

# One thread's working space for this seam.
LEG_SPACE = np.dtype([("costs", "f8", (CLOUD_SIZE, CLOUD_SIZE)), ("start", CLOUD)], align=True)


@inner
def leg_costs(world: World, space: Record, sources: Record, goals: Record) -> None:
    """Fill `space.costs` for every pair of poses."""
    dubins_lengths(sources, goals, space.costs)


@inner
def extend(world: World, space: Record, sources: Record, goals: Record) -> None:
    """Find the cheapest way to each goal, its dwell included, given the sources' totals."""
    leg_costs(world, space, sources, goals)
    width = padded(goals.count)
    for j in range(width):
        goals.total[j] = np.inf
        goals.previous[j] = 0
    for i in range(sources.count):
        so_far = sources.total[i]
        for j in range(width):
            total = so_far + space.costs[i, j]
            better = total < goals.total[j]
            goals.previous[j] = i if better else goals.previous[j]
            goals.total[j] = total if better else goals.total[j]
    for j in range(goals.count):
        goals.leg[j] = space.costs[goals.previous[j], j]
        goals.total[j] += goals.dwell[j]


@inner
def arrive(world: World, space: Record, goals: Record) -> None:
    """Set each goal's `leg` to the cost of the initial manoeuvre that reaches it."""
    put_pose(space.start, 0, world.start, 0.0, 0.0)
    space.start.count = 1
    space.start.total[0] = 0.0
    extend(world, space, space.start, goals)


def leg_pieces(world: World, a: UnitPose, b: UnitPose) -> list[tuple[float, float]]:
    """Return the cheapest leg as (side, length) pieces."""
    path = shortest_word(a, b)
    return list(zip(path[:3], path[3:], strict=True))
