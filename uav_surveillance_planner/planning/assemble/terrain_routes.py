"""Turns a tour of stops over terrain into a route: its legs are bent to their best, and then given heights."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...compute.arrays import Flags, Floats, Record, Records
from ...compute.budget import Budget
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import Segment
from ...verification.checks.shapes import pieces_along
from ...verification.checks.terrain import TerrainCheck
from ..problem.kinds import keeps_searched_heights
from ..problem.pose_projection import stay_as_they_are
from ..problem.problem import Problem, blocked_legs, no_route
from ..space.seams.records import CEILING, FLOOR
from ..space.terrain.profile import nearest_profile, reach_at_end, repeating_profile, segments_along, straightened
from ..space.terrain.terrain_model import Corridor, TerrainModel

# To save a change of slope, the height may be this share of the altitude off.
_TOLERANCE = 0.15


def _tolerance(problem: Problem) -> float:
    return _TOLERANCE * problem.mission.vehicle.altitude


def terrain_leg(
    problem: Problem,
    terrain_model: TerrainModel,
    corridor: Corridor,
    ends: tuple[float, float],
    *,
    is_taut: bool = False,
) -> tuple[float, list[Segment]]:
    """Return the height at which it begins, and its segments. One that `is_taut` climbs as little as it can."""
    tolerance = math.inf if is_taut else _tolerance(problem)
    heights = straightened(corridor, ends, terrain_model.preferred(corridor.places), tolerance)
    return float(heights[0]), segments_along(corridor, heights, problem.radius)


def initial_leg(
    problem: Problem, terrain_model: TerrainModel, corridor: Corridor, end_z: float, name: str
) -> tuple[float, list[Segment]]:
    """Return the start's height and the segments of the initial manoeuvre.

    A given start may be outside the raster's cautious band. The way from it is then judged on the file itself.
    """
    mission = problem.mission
    start_z, segments = terrain_leg(problem, terrain_model, corridor, (float(problem.start["z"][0]), end_z))
    if mission.start.z is None or _keeps_band(mission, segments):
        return start_z, segments
    # It may yet do, if it makes for the middle of the band as steeply as it can.
    band = terrain_model.band_along(corridor.places)
    middle = np.minimum(band[:, 0] + mission.vehicle.altitude, (band[:, 0] + band[:, 1]) / 2)
    segments = segments_along(corridor, straightened(corridor, (start_z, end_z), middle, 0.0), problem.radius)
    if not _keeps_band(mission, segments):
        raise no_route("from the start, whose z is at the band's edge", mission, [name])
    return start_z, segments


def _keeps_band(mission: Mission, segments: list[Segment]) -> bool:
    return not segments or not any(TerrainCheck(mission).height_faults(list(pieces_along(mission.start, segments))))


def _spoilt_for_camera(problem: Problem, tour: Records, heights: Floats, legs: list[Corridor]) -> Flags:
    """Tell for each stop whether a new height changes what the camera needs of it, or of a leg beside it."""
    moved = tour.copy()
    moved["z"] = heights
    is_visit = tour["target"] < problem.base_index
    is_spoilt = np.zeros(len(tour), bool)
    is_spoilt[is_visit] = ~stay_as_they_are(problem, moved[is_visit])
    ratio = problem.kernel_data.air["ratio"]
    for index, leg in enumerate(legs):
        following = (index + 1) % len(tour)
        before = problem.leg_parts(tour[index], tour[following])
        after = problem.leg_parts(moved[index], moved[following])
        least_path_cost = leg.lengths.sum() * math.sqrt(1 - ratio**2) - before.runs_cost
        has_time = after.least_cost <= max(before.least_cost, least_path_cost)
        if not has_time or (after.run_out, after.run_in) != (before.run_out, before.run_in):
            is_spoilt[[index, following]] = True
    return is_spoilt


def reach_from(corridor: Corridor, z: float) -> tuple[float, float]:
    """Return the heights that can be reached at a corridor's end, from a height at its start. That may be NaN."""
    places = corridor.places.copy()
    if not math.isnan(z):
        places[0, [FLOOR, CEILING]] = z
    return reach_at_end(places)


def _profile_at_stops(terrain_model: TerrainModel, legs: list[Corridor], allowed: Floats) -> Floats:
    """Return the preferred profile's height at each stop, within those allowed. With a leg each, they are a lap."""
    is_closed = len(legs) == len(allowed)
    places = np.concatenate([leg.places[:-1] for leg in legs] + ([] if is_closed else [legs[-1].places[-1:]]))
    rows = np.cumsum([0, *(len(leg.lengths) for leg in legs)])[: len(allowed)] % len(places)
    np.maximum.at(places[:, FLOOR], rows, allowed[:, 0])
    np.minimum.at(places[:, CEILING], rows, allowed[:, 1])
    profile = repeating_profile if is_closed else nearest_profile
    return profile(places, terrain_model.preferred(places))[rows]


def stop_heights(
    problem: Problem,
    terrain_model: TerrainModel,
    tour: Records,
    legs: list[Corridor],
    reachable: Sequence[tuple[int, tuple[float, float]]],
) -> Floats:
    """Return a height for each stop, as near the preferred one as the legs allow.

    The search left them wherever the tour was shortest. Most can move together without lengthening it. `reachable`
    gives some stops, by index, the heights that a way from or to elsewhere allows.
    """
    allowed = terrain_model.serving_heights(problem.kernel_data, tour)
    for index, (low, high) in reachable:
        allowed[index] = max(allowed[index, 0], low), min(allowed[index, 1], high)
    # Rounding must not shut out the height that is known to work.
    allowed = np.column_stack([np.minimum(allowed[:, 0], tour["z"]), np.maximum(allowed[:, 1], tour["z"])])
    is_pinned = np.zeros(len(tour), bool)
    while True:
        heights = _profile_at_stops(terrain_model, legs, allowed)
        heights[is_pinned] = tour["z"][is_pinned]
        if not problem.has_camera:
            return heights
        is_spoilt = _spoilt_for_camera(problem, tour, heights, legs) & ~is_pinned
        if not is_spoilt.any():
            return heights
        is_pinned |= is_spoilt
        allowed[is_spoilt] = tour["z"][is_spoilt, None]


def corridors_of(
    problem: Problem, terrain_model: TerrainModel, tour: Records, names: list[str], count: int, budget: Budget
) -> list[Corridor]:
    """Return the corridors of a tour's first `count` legs, or raise if one has none."""
    corridors = []
    exits = problem.exits_of(tour)
    for index in range(count):
        budget.check_cancel()
        following = (index + 1) % len(tour)
        corridor = terrain_model.corridor(exits[index], tour[following])
        if corridor is None:
            a, b = names[index], names[following]
            between = f"from target '{a}' to target '{b}'"
            raise blocked_legs(problem, [tour]) or no_route(between, problem.mission, (a, b))
        corridors.append(corridor)
    return corridors


def circle_at(problem: Problem, terrain_model: TerrainModel, stop: Record, z: float, name: str) -> list[Segment]:
    """Return a circle from a stop back to itself, for a tour that has shrunk to a point."""
    _, pieces = problem.lap(stop)
    circle = None
    if pieces and pieces[0][1] == math.tau:
        circle = terrain_model.path_corridor(stop, stop, circle=pieces[0][0])
    if circle is None:
        raise no_route(f"round target '{name}'", problem.mission, [name])
    return terrain_leg(problem, terrain_model, circle, (z, z))[1]


def terrain_route(
    problem: Problem, terrain_model: TerrainModel, tour: Records, names: list[str], budget: Budget
) -> tuple[float, list[Segment], list[Pose], list[list[Segment]]]:
    """Return the start's height, the initial manoeuvre, and each stop's pose and leg."""
    legs = corridors_of(problem, terrain_model, tour, names, len(tour), budget)
    initial = terrain_model.corridor(problem.start[0], tour[0])
    if initial is None:
        raise no_route("from the start to any target", problem.mission, names[:1])
    keeps_heights = keeps_searched_heights(problem.mission)
    is_point = not tour["scan"].any() and sum(leg.lengths.sum() for leg in legs) < 1
    reachable = [(0, reach_from(initial, float(problem.start["z"][0])))]
    heights = tour["z"] if is_point or keeps_heights else stop_heights(problem, terrain_model, tour, legs, reachable)
    start_z, first = initial_leg(problem, terrain_model, initial, float(heights[0]), names[0])
    leaving = problem.exits_of(tour)["z"] if keeps_heights else heights
    ends = zip(leaving.tolist(), np.roll(heights, -1).tolist(), strict=True)
    segments = [terrain_leg(problem, terrain_model, leg, own)[1] for leg, own in zip(legs, ends, strict=True)]
    if is_point and not tour["radius"].any():
        segments[-1] += circle_at(problem, terrain_model, tour[0], heights[0], names[0])
    poses = [replace(problem.from_unit(*stop.item()[:3]), z=z) for stop, z in zip(tour, heights.tolist(), strict=True)]
    return start_z, first, poses, segments
