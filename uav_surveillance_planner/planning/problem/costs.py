"""The costs of many legs at once: between two sets of stops, or from the start."""

import copy
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from numba import types

from ...compute.arrays import Floats, Record, Records
from ...compute.budget import Budget
from ...compute.jit import TABLE, core_count, inlined, kernel, linked
from ...geometry.pose_batches import BATCH_SIZE
from ..space.seams.camera_legs import runs_cost
from ..space.seams.detours import LEG_SPACE, SPACE_TYPE, clear_cost, forget_gates
from ..space.seams.free_legs import open_sky_costs
from ..space.seams.legs import cost_between_runs, cost_in_open_sky_with_camera, cost_over_terrain, near_zones
from ..space.seams.records import BATCH_TYPE, BLOCKED, CAMERA, GROUND, KERNEL_DATA_TYPE, KernelData
from ..space.seams.stops import as_batches
from .problem import Problem

_ROWS_A_JOB = 4 * BATCH_SIZE


@linked(types.void(KERNEL_DATA_TYPE, SPACE_TYPE, BATCH_TYPE, BATCH_TYPE), "zones")
def _cost_all_round_zones(kernel_data: KernelData, space: Record, sources: Record, goals: Record) -> None:
    """Replace the open-sky costs between two batches with those of legs that are clear of the zones."""
    if near_zones(kernel_data, sources, goals):
        forget_gates(space, 16)
        for i in range(sources.count):
            for j in range(goals.count):
                space.costs[i, j] = clear_cost(kernel_data, space, sources, goals, i, j)


@linked(types.void(KERNEL_DATA_TYPE, SPACE_TYPE, BATCH_TYPE, BATCH_TYPE), "camera")
def _cost_all_with_camera(kernel_data: KernelData, space: Record, sources: Record, goals: Record) -> None:
    """Set the costs between two batches to those of whole legs, with their runs and circles."""
    is_open = cost_in_open_sky_with_camera(kernel_data, space, sources, goals)
    forget_gates(space, 16)
    for i in range(sources.count):
        for j in range(goals.count):
            if not is_open:
                space.costs[i, j] = cost_between_runs(kernel_data, space, space.exits, space.entries, i, j, BLOCKED)
            space.costs[i, j] += runs_cost(space, i, j)


@inlined
def _cost_all(kernel_data: KernelData, space: Record, sources: Record, goals: Record) -> None:
    if kernel_data.camera.is_present:
        _cost_all_with_camera(kernel_data, space, sources, goals)
        return
    open_sky_costs(kernel_data.air, sources, goals, space.costs)
    if kernel_data.ground.is_present:
        for i in range(sources.count):
            for j in range(goals.count):
                space.costs[i, j] = cost_over_terrain(kernel_data, space, sources, goals, i, j, BLOCKED)
    elif len(kernel_data.obstacles):
        _cost_all_round_zones(kernel_data, space, sources, goals)


@kernel(KERNEL_DATA_TYPE, SPACE_TYPE[::1], BATCH_TYPE[::1], BATCH_TYPE[::1], TABLE)
def fill_leg_matrix(kernel_data: KernelData, spaces: Records, sources: Records, goals: Records, out: Floats) -> None:
    """Set `out[i, j]` to the cost of the leg from source pose i to goal pose j."""
    space = spaces[0]
    for row in range(len(sources)):
        for column in range(len(goals)):
            _cost_all(kernel_data, space, sources[row], goals[column])
            for i in range(sources[row].count):
                line = out[row * BATCH_SIZE + i, column * BATCH_SIZE :]
                for j in range(goals[column].count):
                    line[j] = space.costs[i, j]


def leg_matrix(problem: Problem, sources: Records, goals: Records, check: Callable[[], None]) -> Floats:
    """Return the cost of a leg from each source to each goal, without drift, computed on all cores."""
    out = np.empty((len(sources), len(goals)))
    kernel_data = problem.kernel_data
    # Legs round zones and terrain are slow, so `check` must come between fewer of them.
    if len(kernel_data.obstacles) or problem.terrain_model:
        height = width = BATCH_SIZE
    else:
        height = _ROWS_A_JOB
        width = max(len(goals), 1)
    columns = [(first, as_batches(goals[first : first + width])) for first in range(0, len(goals), width)]

    def fill(top: int) -> None:
        space = np.zeros(1, LEG_SPACE)
        rows = as_batches(sources[top : top + height])
        block = out[top : top + height] if len(columns) == 1 else np.empty((height, width))
        for left, batches in columns:
            check()
            fill_leg_matrix(kernel_data, space, rows, batches, block)
            part = out[top : top + height, left : left + width]
            part[:] = block[: part.shape[0], : part.shape[1]]

    if len(sources) <= height:
        fill(0)
    else:
        with ThreadPoolExecutor(core_count()) as pool:
            list(pool.map(fill, range(0, len(sources), height)))
    return out


def open_sky_matrix(problem: Problem, sources: Records, goals: Records) -> Floats:
    """Return what `leg_matrix` does with no zones, terrain or camera. Those are lower bounds."""
    kernel_data = problem.kernel_data
    bare = copy.copy(problem)
    bare.terrain_model = None
    bare.kernel_data = replace(
        kernel_data, obstacles=kernel_data.obstacles[:0], ground=np.zeros(1, GROUND)[0], camera=np.zeros(1, CAMERA)[0]
    )
    return leg_matrix(bare, sources, goals, lambda: None)


def with_drift(problem: Problem, costs: Floats, from_x: float, goals: Records) -> Floats:
    """Turn the costs of legs from one pose into their whole times, still as costs."""
    return np.where(costs < BLOCKED, costs - problem.kernel_data.air["ratio"] * (goals["x"] - from_x), np.inf)


def arrival_costs(problem: Problem, stops: Records, budget: Budget) -> Floats:
    """Return the cost of the best initial manoeuvre to each stop; infinite where there is none."""
    costs = np.full(len(stops), BLOCKED)
    if not len(problem.kernel_data.obstacles) and not problem.terrain_model:
        costs = leg_matrix(problem, problem.start, stops, budget.check_cancel)[0]
    else:
        for index in np.flatnonzero(stops["dwell"] < BLOCKED):
            budget.check_cancel()
            costs[index] = problem.leg(problem.start[0], stops[index])[0]
    return with_drift(problem, costs, 0.0, stops)
