"""Finds each target a clear pose before the search, where zones, terrain or a camera leave little to chance."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ...compute.arrays import Floats, Record, Records
from ...compute.budget import Budget
from ...faults import Fault
from ...values.errors import InfeasibleError, NoRouteFoundError
from ..refusing.advice import advised, guessed
from ..space.seams.records import BLOCKED
from .camera_refusals import limits_refusal
from .pose_projection import projected_stops, projected_unit_stops
from .problem import Problem

_DRAWS = 20_000
_TIGHT_DRAWS = 1500
_CAMERA_DRAWS = 3000


def find_fallbacks(problem: Problem, targets: Iterable[int], budget: Budget) -> Iterator[tuple[int, InfeasibleError]]:
    """Yield each target that has no pose, with the reason."""
    mission = problem.mission
    draw = np.random.default_rng(0)
    space = None
    if mission.has_zones:
        from ..space.zones.free_space import FreeSpace

        space = budget.wait_for(lambda: FreeSpace(mission))
    has_limits = problem.kernel_data.camera["has_limits"]
    if not (space or problem.terrain_model or has_limits):
        return
    for index in targets:
        budget.check_cancel()
        try:
            places = space.places_for(problem.targets[index], problem.regions[index]) if space else None
            if has_limits and _find_within_limits(problem, index, places, draw, budget):
                continue
            if problem.terrain_model:
                _find_over_terrain(problem, index, draw, budget)
            elif places is not None:
                _find_among_zones(problem, index, places, draw)
        except InfeasibleError as error:
            yield index, error


def keep_as_fallback(problem: Problem, stop: Record) -> None:
    """Record a stop as its target's fallback pose."""
    record = problem.kernel_data.regions[stop["target"]]
    radius = stop["radius"]
    record["has_fallback"] = True
    record["fallback_radius"] = radius
    record["fallback_x"] = stop["x"] - radius * stop["sin"]
    record["fallback_y"] = stop["y"] + radius * stop["cos"]


def _drawn_stops(problem: Problem, index: int, count: int, draw: np.random.Generator) -> Records:
    """Return random stops at a target.

    Draws crowd towards the target and towards small loops, where most of the heights that serve are.
    """
    region = problem.regions[index]
    bearings = region.axis + region.half_width * draw.uniform(-1, 1, count)
    places = complex(region.x, region.y) + region.far * draw.random(count) ** 1.5 * np.exp(1j * bearings)
    sizes = problem.radius + max(region.far - problem.radius, 0.0) * np.maximum(1.1 * draw.random(count) - 0.1, 0) ** 4
    return projected_stops(problem, index, np.column_stack([places.real, places.imag, bearings, sizes]))


def guesses_at(problem: Problem, index: int, count: int, draw: np.random.Generator) -> Floats:
    """Return random guesses at a target's pose, on every heading and for loops to either side."""
    region = problem.regions[index]
    bearings = region.axis + region.half_width * draw.uniform(-1, 1, count)
    places = complex(region.x, region.y) + region.far * draw.random(count) * np.exp(1j * bearings)
    sizes = problem.radius + max(region.far - problem.radius, 0.0) * np.maximum(1.2 * draw.random(count) - 0.1, 0) ** 2
    yaws = draw.uniform(0, math.tau, count)
    return np.column_stack([places.real, places.imag, yaws, sizes * draw.choice([-1, 1], count)])


def _find_within_limits(
    problem: Problem, index: int, clear_places: Floats | None, draw: np.random.Generator, budget: Budget
) -> bool:
    """Look for a pose that the camera's limits allow, and tell whether one was found.

    Raise if it is those limits that rule every pose out, and not the zones or the ground.
    """
    for count in (100, _CAMERA_DRAWS):
        guesses = guesses_at(problem, index, count, draw)
        if clear_places is not None and len(clear_places):
            guesses[::2, [0, 1, 3]] = np.resize(clear_places, (count // 2, 3))
            guesses[::4, 3] *= -1
        heights = np.resize([math.nan, -math.inf, math.inf], count)
        stops = projected_stops(problem, index, guesses, heights)
        if stops["dwell"].min() < BLOCKED:
            keep_as_fallback(problem, stops[stops["dwell"].argmin()])
            return True
    if refusal := limits_refusal(problem, index, guesses, heights, budget):
        raise refusal
    return False


def _pinned(problem: Problem, stops: Records) -> bool:
    """Hold a target to one of some stops, all of which the rasters rule out, if the ground itself allows it."""
    from ..space.terrain.tight_places import tight_heights

    mission = problem.mission
    index = int(stops["target"][0])
    unit = np.column_stack([stops["x"] - stops["radius"] * stops["sin"], stops["y"] + stops["radius"] * stops["cos"]])
    centres = np.array([(pose.x, pose.y) for pose in (problem.from_unit(x, y, 0) for x, y in unit.tolist())])
    target = problem.targets[index]
    record = problem.kernel_data.regions[index]
    for row, low, high in tight_heights(mission, target, centres, np.abs(stops["radius"]) * problem.radius):
        keep_as_fallback(problem, stops[row])
        record["is_pinned"] = True
        record["pinned_low"] = low
        record["pinned_high"] = high
        entries = np.column_stack([np.zeros((32, 2)), np.linspace(0, math.tau, 32), np.ones(32)])
        if projected_unit_stops(problem, index, entries)["dwell"].min() < BLOCKED:
            return True
    return False


def _find_over_terrain(problem: Problem, index: int, draw: np.random.Generator, budget: Budget) -> None:
    from ..space.terrain.refusals import no_pose_found

    for count in (100, 1000, _DRAWS):
        budget.check_cancel()
        stops = _drawn_stops(problem, index, count, draw)
        cheapest = stops[stops["dwell"].argmin()]
        if cheapest["dwell"] < BLOCKED:
            keep_as_fallback(problem, cheapest)
            return
    # The tight places are not tested against the radio's sight.
    if problem.mission.radio or not budget.wait_for(partial(_pinned, problem, stops[:_TIGHT_DRAWS])):
        raise no_pose_found(problem.mission, problem.targets[index])


def _find_among_zones(problem: Problem, index: int, places: Floats, draw: np.random.Generator) -> None:
    target = problem.targets[index]
    region = problem.regions[index]
    stops = projected_stops(problem, index, np.insert(places, 2, 0.0, axis=1))
    if not (stops["dwell"] < BLOCKED).any():
        x, y, size = draw.uniform(-region.far, region.far, (3, _DRAWS))
        stops = projected_stops(
            problem, index, np.column_stack([x + target.x, y + target.y, 0 * x, size * draw.random(_DRAWS)])
        )
    stop = stops[stops["dwell"].argmin()]
    if stop["dwell"] >= BLOCKED:
        cause = Fault(
            "no_view_found",
            "no {kind} clear of the zones was found for target '{name}', though one may exist",
            kind="loop" if target.dwells else "pose",
            name=target.name,
        )
        error = NoRouteFoundError(advised(cause, "widen its tilt or azimuth range, or lower the clearance"))
        raise guessed(error, [target.name])
    keep_as_fallback(problem, stop)
