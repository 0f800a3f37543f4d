"""The paper's step 2: poses that start a valid dwell, on a grid or by count."""

import math

import numpy as np

from ...compute.arrays import Floats, Records
from ...compute.budget import Budget
from ...faults import Fault
from ...geometry.regions import Region
from ...values import limits
from ...values.errors import LimitError
from ..problem.options import DEFAULT_SPACING, Options
from ..problem.pose_projection import projected_stops, projected_unit_stops
from ..problem.problem import Problem
from ..space.seams.records import BLOCKED, FLY_OVER

# For each spacing condition: the radial step as a fraction of the altitude, and the angular step.
SPACINGS = {
    1: (1.0, math.pi),
    2: (0.5, math.pi),
    3: (0.5, math.pi / 2),
    4: (0.25, math.pi / 2),
    5: (0.25, math.pi / 4),
    6: (0.125, math.pi / 4),
    7: (0.125, math.pi / 8),
}
_FEW_SAMPLES = 8


def _steps(low: float, high: float, step: float) -> Floats:
    """Return a grid centred in a range: one point at least, however narrow the range."""
    count = math.floor(max(high - low, 0.0) / step + 1e-9) + 1
    if count > limits.SAMPLES_PER_TARGET:
        raise LimitError(
            Fault(
                "too_large_to_plan",
                "a region needs over {limit} samples; use a coarser spacing",
                limit=limits.SAMPLES_PER_TARGET,
            )
        )
    return (low + high) / 2 + step * (np.arange(count) - (count - 1) / 2)


def _grid_guesses(region: Region, radius: float, orbits: bool, radial: float, angular: float) -> Floats:
    """Return rows of x, y, yaw and signed loop radius, on a polar grid over a region."""
    headings = np.arange(round(math.tau / angular)) * angular
    if orbits:
        smallest = max(radius, region.near)
        sizes = smallest + radial * np.arange(len(_steps(smallest, region.far, radial)))
        circles = [(region.x, region.y, size) for size in sizes]
    else:
        circles = []
        for distance in _steps(*region.centre_ranges(radius), radial):
            half = region.centre_half_width(radius, distance)
            bearings = region.axis + _steps(-half, half, angular) if region.is_sector else headings
            for bearing in bearings if distance > 1e-9 else bearings[:1]:
                x = region.x + distance * math.cos(bearing)
                y = region.y + distance * math.sin(bearing)
                circles.append((x, y, radius))
    sides = (1, -1) if radius else (0,)
    return np.array([(x, y, yaw, side * size) for x, y, size in circles for side in sides for yaw in headings])


def _random_guesses(region: Region, radius: float, orbits: bool, count: int, seed: tuple[int, int]) -> Floats:
    """Return `count` random rows of x, y, yaw and signed loop radius."""
    outward, around, heading = np.random.default_rng(seed).random((3, count))
    sides = np.resize([1.0, -1.0], count)
    if orbits:
        smallest = max(radius, region.near)
        distance = np.zeros(count)
        bearing = around
        size = smallest + outward * (region.far - smallest)
    else:
        nearest, farthest = region.centre_ranges(radius)
        distance = np.sqrt(nearest**2 + outward * (farthest**2 - nearest**2))
        halves = np.array([region.centre_half_width(radius, value) for value in distance])
        bearing = region.axis + (2 * around - 1) * halves
        size = np.full(count, radius)
    x = region.x + distance * np.cos(bearing)
    y = region.y + distance * np.sin(bearing)
    return np.column_stack([x, y, heading * math.tau, sides * size])


def _fallback_samples(problem: Problem, target: int) -> Records:
    """Return samples for a target whose ordinary samples are all in a zone or have no height."""
    region = problem.kernel_data.regions[target]
    guesses = [
        (region["fallback_x"], region["fallback_y"], yaw * math.pi / 4, side * region["fallback_radius"])
        for yaw in range(8)
        for side in (1, -1)
    ]
    stops = projected_unit_stops(problem, target, np.array(guesses))
    return stops[stops["dwell"] <= max(stops["dwell"].min(), BLOCKED / 2)]


def sample_stops(problem: Problem, options: Options, budget: Budget) -> Records:
    """Return every target's samples, grouped by target."""
    fraction, angular = SPACINGS[options.spacing or DEFAULT_SPACING]
    radial = fraction * problem.mission.vehicle.altitude
    groups = []
    total = 0
    for index, (region, record) in enumerate(zip(problem.regions, problem.kernel_data.regions, strict=True)):
        budget.report("sampling", 0.0)
        radius = 0.0 if record["kind"] == FLY_OVER else problem.radius
        # A ring too narrow for the paper's circles still holds a circle around the target.
        orbits = bool(radius and not record["fits_inside"])
        if options.samples:
            guesses = _random_guesses(region, radius, orbits, options.samples, (options.seed, index))
        else:
            guesses = _grid_guesses(region, radius, orbits, radial, angular)
        total += len(guesses)
        if total > limits.SAMPLES:
            raise LimitError(
                Fault(
                    "too_large_to_plan",
                    "the mission needs over {limit} samples; use a coarser spacing or fewer",
                    limit=limits.SAMPLES,
                )
            )
        # Over terrain, the samples take the preferred, the least and the greatest height in turn.
        stops = projected_stops(problem, index, guesses, np.resize([math.nan, -math.inf, math.inf], len(guesses)))
        clear = stops[stops["dwell"] < BLOCKED]
        if len(problem.kernel_data.obstacles) and not radius:
            # A pose that faces a wall is a dead end, which greedy would fly into.
            clear = clear[[problem.lap(stop)[0] < BLOCKED for stop in clear]]
        if problem.terrain_model and len(clear) < _FEW_SAMPLES:
            clear = np.append(clear, _fallback_samples(problem, index))
        groups.append(clear if len(clear) else _fallback_samples(problem, index))
    return np.concatenate(groups)
