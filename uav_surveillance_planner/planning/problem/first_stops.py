"""Poses that the initial manoeuvre can reach in time, and the soonest of them."""

import math
from collections.abc import Collection, Container

import numpy as np

from ...compute.arrays import Random, Record, Records
from ...compute.budget import Budget
from ...compute.jit import FLOAT, RANDOM, inner, kernel
from ...compute.random_numbers import below, random_state, symmetric, uniform
from ...geometry.dubins import UnitPose, advance, pose_along, shortest_word, word_length
from ...geometry.pose_batches import BATCH_SIZE, POSE_BATCH
from ...geometry.wind import word_cost
from ..refusing.limits import too_late
from ..space.seams.detours import LEG_SPACE, SPACE_TYPE
from ..space.seams.legs import arrive
from ..space.seams.poses import aim_from_turn, place_anywhere, place_at_pose, place_near, place_nudged
from ..space.seams.records import BATCH_TYPE, BLOCKED, KERNEL_DATA_TYPE, KernelData
from ..space.seams.screening import screen
from ..space.seams.serving_heights import ANY_HEIGHT
from ..space.seams.stops import STOP, STOPS_TYPE, pose_of, take_pose
from .costs import arrival_costs
from .problem import Problem, no_route

# Searches a target, each from its own random start: reachable poses form several islands.
TRIES = 8
_SCATTER_ITERATIONS = 12
_CLOSING_ITERATIONS = 60
_LEAST_ENTRIES_TIMED = 100
_MOST_ENTRIES_TIMED = 1500
# Once some first stop is known, no others are sought after this fraction of a time limit.
_MOST_TIME = 0.3


@inner
def place_by_approach(
    kernel_data: KernelData,
    region: Record,
    batch: Record,
    k: int,
    stop: Record,
    scale: float,
    limit: float,
    random: Random,
) -> None:
    """Write a pose found by varying the initial manoeuvre, so it can slide along the time limit."""
    path = shortest_word(kernel_data.start, pose_of(stop))
    if kernel_data.air.ratio > 0.0:
        # The limit is a time, and the manoeuvre is varied by length.
        limit *= (word_length(path) + 1e-9) / (
            word_cost(kernel_data.air, kernel_data.start, path) - kernel_data.air.ratio * stop.x + 1e-9
        )
    step = 2.0 * scale * uniform(random)
    first = max(path[3] + step * symmetric(random), 0.0)
    middle = max(path[4] + step * symmetric(random), 0.0)
    last = max(path[5] + step * symmetric(random), 0.0)
    excess = first + middle + last - limit + 1e-9
    if excess > 0.0 and middle > excess:
        middle -= excess
    pose = pose_along(kernel_data.start, (path[0], path[1], path[2], first, middle, last), limit - 1e-9)
    place_at_pose(region, batch, k, pose, stop.radius)


@inner
def random_approach(start: UnitPose, horizon: float, random: Random) -> UnitPose:
    """Return the end of a random flight no longer than `horizon`, and often as long."""
    left = horizon * min(1.5 * uniform(random), 1.0)
    pose = start
    for _ in range(3):
        side = float(below(random, 3.0) - 1)
        length = min(left, math.tau if side else left) * uniform(random)
        pose = advance(pose, side, length)
        left -= length
    return advance(pose, 0.0, left)


@kernel(KERNEL_DATA_TYPE, SPACE_TYPE[::1], BATCH_TYPE[::1], STOPS_TYPE, FLOAT, FLOAT, RANDOM)
def find_soonest(
    kernel_data: KernelData,
    spaces: Records,
    batches: Records,
    stops: Records,
    enough: float,
    longest_dwell: float,
    random: Random,
) -> None:
    """Move each stop to a pose of its target that is reached sooner, until its `leg` is `enough`.

    It is a random search: poses are scattered over the region, and then drawn ever closer to the best one.
    """
    batch = batches[0]
    batch.count = BATCH_SIZE
    for stop in stops:
        region = kernel_data.regions[stop.target]
        scale = 0.5
        for attempt in range(_SCATTER_ITERATIONS + _CLOSING_ITERATIONS):
            if stop.leg <= enough or (stop.leg == math.inf and attempt >= _SCATTER_ITERATIONS):
                break
            scatters = attempt < _SCATTER_ITERATIONS
            for k in range(BATCH_SIZE):
                if scatters and k % 2:
                    place_anywhere(region, batch, k, math.pi * symmetric(random), random)
                elif scatters:
                    horizon = min(stop.leg, math.hypot(region.x, region.y) + math.tau) if k else 0.0
                    place_near(region, batch, k, random_approach(kernel_data.start, horizon, random), random)
                elif k % 2:
                    place_nudged(region, batch, k, pose_of(stop), stop.radius, scale, random)
                else:
                    place_by_approach(kernel_data, region, batch, k, stop, scale, stop.leg, random)
                if k % 8 >= 5:
                    aim_from_turn(region, batch, k, kernel_data.start, 1.0 if k // 8 % 2 else -1.0)
            start_z = kernel_data.ground.start_z
            near = (start_z, start_z if stop.leg == math.inf else stop.z, start_z)
            screen(kernel_data, region, batch, 0, near, ANY_HEIGHT if scatters else scale, random)
            arrive(kernel_data, spaces[0], batch)
            for k in range(BATCH_SIZE):
                if batch.leg[k] < stop.leg and batch.dwell[k] <= longest_dwell:
                    take_pose(stop, batch, k)
                    stop.leg = batch.leg[k]
            if not scatters:
                scale *= 0.85


def soonest_stops(
    problem: Problem, target: int, enough: float, budget: Budget, longest_dwell: float = BLOCKED / 2
) -> Records:
    """Return `TRIES` stops at a target, with the cost of reaching each as its `leg`."""
    stops = np.zeros(TRIES, STOP)
    stops["target"] = target
    stops["leg"] = math.inf
    # The seed is fixed, so that the smallest time in an error can be met by any later call.
    space = np.zeros(1, LEG_SPACE)
    batch = np.zeros(1, POSE_BATCH)
    random = random_state(0)
    for index in range(TRIES):
        budget.check_cancel()
        find_soonest(
            problem.kernel_data, space, batch, stops[index : index + 1], float(enough), float(longest_dwell), random
        )
    return stops


def _points_nearest_first(problem: Problem, barred: Container[int]) -> list[tuple[float, int]]:
    """Return each point that a tour may begin at, with a lower bound on the cost of reaching it."""
    if problem.has_base:
        return [(0.0, problem.base_index)]
    regions = problem.kernel_data.regions
    bounds = (np.hypot(regions["hub_x"], regions["hub_y"]) - regions["reach"]) * (1 - problem.kernel_data.air["ratio"])
    points = [index for index, target in enumerate(problem.targets) if not target.extent and index not in barred]
    return sorted(zip(bounds[points].tolist(), points, strict=True))


def _timed_entries(problem: Problem, entries: Records, limit: float, budget: Budget) -> Records:
    """Return the entries of scans that may be within a limit, and some more, each with its arrival's cost as `leg`."""
    if problem.has_base or not len(entries):
        return entries[:0]
    bounds = np.hypot(entries["x"], entries["y"]) * (1 - problem.kernel_data.air["ratio"])
    count = min(max(int((bounds <= limit).sum()), _LEAST_ENTRIES_TIMED), _MOST_ENTRIES_TIMED)
    timed = entries[np.argsort(bounds, kind="stable")[:count]]
    timed["leg"] = arrival_costs(problem, timed, budget)
    return timed


def smallest_initial_time(
    problem: Problem, barred: Container[int], entries: Records, budget: Budget
) -> tuple[float, str]:
    """Return the smallest limit that can be met, rounded up, and the target or base that it reaches.

    `entries` are the stops at which scans can begin.
    """
    timed = _timed_entries(problem, entries, 0.0, budget)
    best = float(timed["leg"].min(initial=math.inf))
    name = problem.names[timed["target"][timed["leg"].argmin()]] if len(timed) else ""
    for bound, target in _points_nearest_first(problem, barred):
        if bound >= best or best <= 0:
            break
        cost = float(soonest_stops(problem, target, 0.0, budget)["leg"].min())
        if cost < best:
            best = cost
            name = problem.names[target]
    if best == math.inf:
        raise no_route(f"from the start to {'the base' if problem.has_base else 'any target'}", problem.mission)
    return problem.limit_for(best), name


def first_stops_in_time(problem: Problem, barred: Collection[int], entries: Records, budget: Budget) -> Records:
    """Return stops at which a tour may begin: poses at points or at the base, and some `entries` of scans.

    Raise `InitialTimeError` if there is none.
    """
    max_initial_time = problem.mission.max_initial_time
    if len(barred) == len(problem.targets):
        # An aircraft that may image nothing is idle, and not late.
        max_initial_time = None
        if not problem.has_base:
            return entries[:0]
    limit = min(problem.limit_cost(max_initial_time), BLOCKED / 2)
    timed = _timed_entries(problem, entries, limit, budget)
    found = timed[timed["leg"] <= limit]
    for bound, target in _points_nearest_first(problem, barred):
        if bound > limit or (len(found) and budget.share_used() > _MOST_TIME):
            break
        stops = soonest_stops(problem, target, limit, budget)
        found = np.append(found, stops[stops["leg"] <= limit])
    if not len(found):
        smallest, name = smallest_initial_time(problem, barred, entries, budget)
        raise too_late(problem.mission, max_initial_time or 0, smallest, "" if problem.has_base else name)
    return found
