"""Poses that the initial manoeuvre can reach in time, and the soonest of them."""

import math
from collections.abc import Container
from typing import NamedTuple

import numba
import numpy as np

from ...compute.arrays import Ints, Random, Record, Records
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
from .problem import Problem, no_route

# Searches a target, each from its own random start: reachable poses form several islands.
TRIES = 8
_SCATTER_ROUNDS = 12
_CLOSING_ROUNDS = 60


class FirstStops(NamedTuple):
    """The limit on the initial manoeuvre, and for each target that meets it, poses that do."""

    limit: float
    targets: Ints
    row_of: Ints
    stops: Records


FIRST_STOPS_TYPE = numba.typeof(FirstStops(0.0, np.zeros(1, np.int64), np.zeros(1, np.int64), np.zeros((1, 1), STOP)))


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
        for attempt in range(_SCATTER_ROUNDS + _CLOSING_ROUNDS):
            if stop.leg <= enough or (stop.leg == math.inf and attempt >= _SCATTER_ROUNDS):
                break
            scatters = attempt < _SCATTER_ROUNDS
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


def _nearest_first(problem: Problem, excluded: Container[int]) -> list[tuple[float, int]]:
    """Return each target with a lower bound on the cost of reaching it."""
    regions = problem.kernel_data.regions
    distances = (np.hypot(regions["hub_x"], regions["hub_y"]) - regions["reach"]) * (
        1 - problem.kernel_data.air["ratio"]
    )
    return sorted((bound, target) for target, bound in enumerate(distances.tolist()) if target not in excluded)


def smallest_initial_time(problem: Problem, budget: Budget, excluded: Container[int] = ()) -> tuple[float, str]:
    """Return the smallest limit that can be met, rounded up, and the target or base that it reaches."""
    best = math.inf
    name = ""
    firsts = [(0.0, problem.base_index)] if problem.mission.base else _nearest_first(problem, excluded)
    for bound, target in firsts:
        if bound >= best or best <= 0:
            break
        cost = float(soonest_stops(problem, target, 0.0, budget)["leg"].min())
        if cost < best:
            best = cost
            name = problem.names[target]
    if best == math.inf:
        raise no_route(f"from the start to {'the base' if problem.mission.base else 'any target'}", problem.mission)
    return problem.limit_for(best), name


def _listed(problem: Problem, limit: float, rows: list[Records]) -> FirstStops:
    stops = np.array(rows, STOP).reshape(len(rows), TRIES)
    targets = stops["target"][:, 0].astype(np.int64)
    row_of = np.full(len(problem.kernel_data.regions), -1, np.int64)
    row_of[targets] = np.arange(len(targets))
    return FirstStops(limit, targets, row_of, stops)


def no_first_stops(problem: Problem) -> FirstStops:
    """Return those of a tour that may begin anywhere, at any time."""
    return _listed(problem, math.inf, [])


def _base_stops(problem: Problem, max_initial_time: float | None, budget: Budget) -> FirstStops:
    """Return the poses over the base that are reached in time, since the initial manoeuvre leads there."""
    limit = min(problem.limit_cost(max_initial_time), BLOCKED / 2)
    stops = soonest_stops(problem, problem.base_index, limit, budget)
    if (stops["leg"] <= limit).any():
        return _listed(problem, limit, [np.resize(stops[stops["leg"] <= limit], TRIES)])
    smallest, _ = smallest_initial_time(problem, budget)
    raise too_late(problem.mission, max_initial_time or 0, smallest)


def airfield_stop(problem: Problem) -> Records:
    """Return the stop that stands for a whole flight's landing and take-off. Its own pose means nothing."""
    stop = problem.start.copy()
    stop["target"] = problem.base_index
    stop["leg"] = math.inf
    return stop


def find_first_stops(
    problem: Problem, max_initial_time: float | None, budget: Budget, excluded: Container[int] = ()
) -> FirstStops:
    """Return the poses at which a tour may begin, or raise `InitialTimeError` if there are none."""
    if problem.mission.base:
        return _base_stops(problem, max_initial_time, budget)
    if problem.has_base:
        return _listed(problem, BLOCKED / 2, [np.repeat(airfield_stop(problem), TRIES)])
    if max_initial_time is None:
        return no_first_stops(problem)
    limit = problem.limit_cost(max_initial_time)
    rows: list[Records] = []
    for bound, target in _nearest_first(problem, excluded):
        if bound > limit or (rows and budget.share_used() > 0.3):
            break
        stops = soonest_stops(problem, target, limit, budget)
        if (stops["leg"] <= limit).any():
            rows.append(np.resize(stops[stops["leg"] <= limit], TRIES))
    if not rows:
        smallest, name = smallest_initial_time(problem, budget, excluded)
        raise too_late(problem.mission, max_initial_time, smallest, name)
    return _listed(problem, limit, rows)
