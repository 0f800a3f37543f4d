"""The second seam at an airfield: the best take-off and way to a pose, and the best way from one to a landing."""

import math

from numba import types

from ....compute.arrays import Floats, Record
from ....compute.jit import FLOATS, INT, inlined, inner, linked
from ....geometry.pose_batches import pose_in, put_pose
from ..seams.detours import SPACE_TYPE
from ..seams.free_legs import open_sky_costs
from ..seams.legs import extend, terrain_bound
from ..seams.records import BATCH_TYPE, BLOCKED, KERNEL_DATA_TYPE, KernelData

# For each pose, only so many of the ways that look best in open sky are tested.
_WAYS_TESTED = 3


@inlined
def _only(single: Record, batch: Record, k: int) -> None:
    put_pose(single, 0, pose_in(batch, k), batch.radius[k], 0.0)
    single.z[0] = batch.z[k]
    single.target[0] = batch.target[k]
    single.look[0] = batch.look[k]
    single.total[0] = 0.0
    single.count = 1
    single.known_leg = math.inf


@inlined
def _with_way(
    kernel_data: KernelData, sources: Record, i: int, goals: Record, j: int, cost: float, lands: bool
) -> float:
    """Add a take-off or a landing to the cost of a path, which is stretched if its change of height takes longer."""
    airfields = kernel_data.airfields
    drift = kernel_data.air.ratio * (goals.x[j] - sources.x[i])
    if lands:
        return max(cost, airfields.descent + drift) + goals.dwell[j]
    return max(cost, airfields.climb + drift) + sources.dwell[i]


@inner
def _best_way(kernel_data: KernelData, space: Record, batch: Record, k: int, to_beat: float, lands: bool) -> float:
    """Return the cost of the best way for one pose of a batch, or `BLOCKED` if none is found under `to_beat`."""
    ways = kernel_data.airfields.landings if lands else kernel_data.airfields.takeoffs
    sources = batch if lands else ways
    goals = ways if lands else batch
    best = BLOCKED
    for _ in range(_WAYS_TESTED if batch.dwell[k] < BLOCKED else 0):
        chosen = (-1, -1)
        least = min(best, to_beat) - 1e-9
        for way in range(ways.count):
            i, j = (k, way) if lands else (way, k)
            bound = space.airfield_costs[i, j]
            if kernel_data.ground.is_present:
                bound = terrain_bound(kernel_data, bound, goals.z[j] - sources.z[i])
            bound = _with_way(kernel_data, sources, i, goals, j, bound, lands)
            if bound < least:
                least = bound
                chosen = (i, j)
        i, j = chosen
        if i < 0:
            break
        space.airfield_costs[i, j] = BLOCKED
        _only(space.source, sources, i)
        _only(space.goal, goals, j)
        extend(kernel_data, space, space.source, space.goal)
        best = min(best, _with_way(kernel_data, sources, i, goals, j, space.goal.leg[0], lands))
    return best


@linked(types.void(KERNEL_DATA_TYPE, SPACE_TYPE, BATCH_TYPE, INT, FLOATS), "flights")
def cost_takeoffs(kernel_data: KernelData, space: Record, goals: Record, first: int, costs: Floats) -> None:
    """Set the cost from lift-off to each pose of a batch, from `first` on."""
    open_sky_costs(kernel_data.air, kernel_data.airfields.takeoffs, goals, space.airfield_costs)
    for k in range(first, goals.count):
        costs[k] = _best_way(kernel_data, space, goals, k, BLOCKED, False)


@linked(types.void(KERNEL_DATA_TYPE, SPACE_TYPE, BATCH_TYPE, INT, types.boolean, FLOATS), "flights")
def cost_landings(
    kernel_data: KernelData, space: Record, sources: Record, first: int, only_best: bool, costs: Floats
) -> None:
    """Set the cost to touchdown from each pose of a batch, from `first` on.

    With `only_best`, a pose is given up as soon as its total and that cost cannot be the least.
    """
    if first >= sources.count:
        return
    open_sky_costs(kernel_data.air, sources, kernel_data.airfields.landings, space.airfield_costs)
    least = math.inf
    for k in range(sources.count):
        if k >= first:
            to_beat = least - sources.total[k] if only_best else BLOCKED
            costs[k] = _best_way(kernel_data, space, sources, k, to_beat, True)
        least = min(least, sources.total[k] + costs[k])
