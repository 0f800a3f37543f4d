"""The costs of legs between nodes, each worked out through the second seam when it is first needed."""

import math

import numpy as np
from numba import types

from .....compute.arrays import Floats, Record, Records
from .....compute.jit import FLOATS, INT, inlined, kernel, linked
from ....problem.problem import Problem
from ....space.airfields.legs import extend_tour
from ....space.seams.detours import SPACE_TYPE
from ....space.seams.records import BATCH_TYPE, BLOCKED, KERNEL_DATA_TYPE, KernelData
from ....space.seams.stops import STOPS_TYPE, only_pose
from .records import CONTEXT_TYPE, ScanContext, ScanGraph, ScanState


@linked(types.float64(KERNEL_DATA_TYPE, SPACE_TYPE, BATCH_TYPE, BATCH_TYPE), "scans")
def _cost_between(kernel_data: KernelData, space: Record, source: Record, goal: Record) -> float:
    """Return the cost of the leg between two batches of one pose."""
    extend_tour(kernel_data, space, source, goal)
    return min(goal.leg[0], BLOCKED)


@kernel(KERNEL_DATA_TYPE, SPACE_TYPE[::1], BATCH_TYPE[::1], STOPS_TYPE, STOPS_TYPE, FLOATS, feature="scans")
def fill_pair_costs(
    kernel_data: KernelData, spaces: Records, batches: Records, sources: Records, goals: Records, out: Floats
) -> None:
    """Set each of `out` to the cost of the leg from that source to that goal."""
    for k in range(len(out)):
        only_pose(batches[0], sources[k])
        only_pose(batches[1], goals[k])
        out[k] = _cost_between(kernel_data, spaces[0], batches[0], batches[1])


def pair_costs(problem: Problem, state: ScanState, sources: Records, goals: Records) -> Floats:
    """Return the cost of the leg from each source to the goal at its place. Either may be the airfield."""
    out = np.zeros(len(sources))
    fill_pair_costs(problem.kernel_data, state.spaces, state.batches, sources, goals, out)
    return out


@linked(types.float64(CONTEXT_TYPE, INT, INT, INT), "scans")
def _new_leg(context: ScanContext, route: int, a: int, b: int) -> float:
    state = context.state
    only_pose(state.batches[0], context.graph.exits[a])
    only_pose(state.batches[1], context.graph.entries[b])
    if context.graph.routes[route].problem == state.pair[0]:
        return _cost_between(context.first, state.spaces[0], state.batches[0], state.batches[1])
    return _cost_between(context.second, state.spaces[1], state.batches[0], state.batches[1])


@inlined
def leg(context: ScanContext, route: int, a: int, b: int) -> float:
    """Return the cost of the leg from one node to another. It is negative where it saves a lead-in."""
    nodes = context.graph.nodes
    state = context.state
    if nodes[a].follower == b:
        return -nodes[b].lead
    pair = a * len(nodes) + b
    slot = (a * 40503 + b) & (len(state.cached_pairs) - 1)
    if state.cached_pairs[slot] != pair:
        state.cached_costs[slot] = _new_leg(context, route, a, b)
        state.cached_pairs[slot] = pair
    return state.cached_costs[slot]


@inlined
def least_leg(graph: ScanGraph, route: int, a: int, b: int) -> float:
    """Return a lower bound on `leg`."""
    source = graph.nodes[a]
    goal = graph.nodes[b]
    if source.follower == b:
        return -goal.lead
    if graph.depot == source.piece or graph.depot == goal.piece:
        # An airfield's stop has no place of its own.
        return 0.0
    length = math.sqrt((goal.entry_x - source.exit_x) ** 2 + (goal.entry_y - source.exit_y) ** 2)
    return length * graph.routes[route].least_rate
