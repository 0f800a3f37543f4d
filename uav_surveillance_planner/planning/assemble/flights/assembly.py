"""Turns a tour of stops into a whole flight, with its take-off, its way home and its landing."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ....compute.arrays import Floats, Records
from ....compute.budget import Budget
from ....values.flight_parts import AIRFIELD
from ....values.mission_parts import Pose
from ....values.plan import Flight, Route, Segment, Slope, Visit
from ...problem.kinds import keeps_searched_heights
from ...problem.problem import Problem, no_route
from ...space.airfields.ways import Way
from ...space.seams.stops import poses_of, stops_at
from ..assemble import check_dwells, flat_legs, visits_of
from .ends import End, best_end, visit_at_start

if TYPE_CHECKING:
    from ...space.terrain.terrain_model import Corridor


@dataclass(frozen=True)
class _Parts:
    """The track of a flight between its two ways. `legs` lacks the one that closes the tour, if there is one lap."""

    start_z: float | None
    initial: list[Segment]
    poses: list[Pose]
    legs: list[list[Segment]]
    final: list[Segment]


def _last_visit(problem: Problem, stops: Records) -> int:
    return int(np.flatnonzero(stops["target"] < problem.base_index)[-1])


def _both_ends(problem: Problem, stops: Records, budget: Budget) -> tuple[End, End]:
    names = problem.names_along(stops)
    last = _last_visit(problem, stops)
    takeoff = best_end(problem, stops[:1], budget, is_landing=False)
    if takeoff is None:
        begin = "the take-off" if problem.mission.launch else "the start"
        raise no_route(f"from {begin} to target '{names[0]}'", problem.mission, names[:1])
    landing = best_end(problem, problem.exits_of(stops[last : last + 1]), budget, is_landing=True)
    if landing is None:
        raise no_route(f"from target '{names[last]}' to the landing", problem.mission, [names[last]])
    return takeoff, landing


def _over_terrain(
    problem: Problem, stops: Records, ends: tuple[End, End], leg_count: int, is_taut: bool, budget: Budget
) -> _Parts:
    from ...space.seams.records import CEILING, FLOOR
    from ...space.terrain.profile import reach_at_start
    from .. import terrain_routes

    model = problem.terrain_model
    names = problem.names_along(stops)
    last = _last_visit(problem, stops)
    takeoff, landing = (end.stop for end in ends)
    initial = model and model.corridor(takeoff, stops[0])
    exits = problem.exits_of(stops)
    final = model and model.corridor(exits[last], landing)
    if not (model and initial and final):
        raise no_route("between the airfield and the targets", problem.mission, [names[0], names[last]])
    legs = terrain_routes.corridors_of(problem, model, stops, names, leg_count, budget)
    way_home = final.places.copy()
    way_home[-1, [FLOOR, CEILING]] = landing["z"]
    reachable = [(0, terrain_routes.reach_from(initial, float(takeoff["z"]))), (last, reach_at_start(way_home))]
    if problem.has_camera:
        # Another height could change the runs that the two end legs were laid with.
        reachable = [(index, (float(stops["z"][index]),) * 2) for index in (0, last)]
    keeps_heights = keeps_searched_heights(problem.mission)
    is_point = not stops["scan"].any() and sum(leg.lengths.sum() for leg in legs) < 1
    heights: Floats = stops["z"]
    if not (is_point or keeps_heights):
        heights = terrain_routes.stop_heights(problem, model, stops, legs, reachable)
    z = heights.tolist()
    leaving = exits["z"].tolist() if keeps_heights else z

    def segments(corridor: "Corridor", start_z: float, end_z: float) -> list[Segment]:
        return terrain_routes.terrain_leg(problem, model, corridor, (start_z, end_z), is_taut=is_taut)[1]

    if slope := ends[0].way.slope:
        start_z = float(takeoff["z"]) - slope.climb
        first = segments(initial, float(takeoff["z"]), z[0])
    else:
        start_z, first = terrain_routes.initial_leg(problem, model, initial, z[0], names[0])
    between = [segments(leg, leaving[index], z[(index + 1) % len(z)]) for index, leg in enumerate(legs)]
    if is_point and leg_count == len(stops) and not stops["radius"].any():
        between[-1] += terrain_routes.circle_at(problem, model, stops[0], z[0], names[0])
    poses = [replace(problem.from_unit(*pose[:3]), z=own) for pose, own in zip(poses_of(stops), z, strict=True)]
    return _Parts(start_z, first, poses, between, segments(final, leaving[last], float(landing["z"])))


def _ending(takeoff: Slope | None, final: list[Segment], landing: Way, laps: int) -> Flight:
    """Return a flight whose way home is followed by any straight on which a VTOL slows down, and its landing."""
    if landing.slope is None:
        raise ValueError("a landing has a slope")
    straight = [Segment(0.0, landing.transition)] if landing.transition else []
    return Flight(takeoff, [*final, *straight], landing.slope, laps)


def _route(ends: tuple[End, End], parts: _Parts, visits: list[Visit], laps: int) -> Route:
    """Return a flight whose times are yet to be measured."""
    takeoff, landing = (end.way for end in ends)
    initial = [Segment(0.0, takeoff.transition), *parts.initial] if takeoff.transition else parts.initial
    flight = _ending(takeoff.slope, parts.final, landing, laps)
    return Route(0.0, 0.0, initial, visits, start_z=parts.start_z, flight=flight)


def flight_of(problem: Problem, stops: Records, laps: int, budget: Budget, *, is_taut: bool = False) -> Route:
    """Return the flight through some stops, from the first. Over terrain, one that `is_taut` saves on its climbs."""
    check_dwells(problem, stops)
    ends = _both_ends(problem, stops, budget)
    leg_count = len(stops) if laps > 1 else len(stops) - 1
    if problem.terrain_model:
        parts = _over_terrain(problem, stops, ends, leg_count, is_taut, budget)
    else:
        legs = flat_legs(problem, stops, problem.names_along(stops), leg_count, budget)
        poses = [problem.from_unit(*pose[:3]) for pose in poses_of(stops)]
        parts = _Parts(None, ends[0].segments, poses, legs, ends[1].segments)
    return _route(ends, parts, visits_of(problem, stops, parts.poses, parts.legs), laps)


def flight_home(problem: Problem, budget: Budget) -> Route:
    """Return the flight of an aircraft in the air that images nothing more. Its one visit is where it starts."""
    start = problem.mission.start
    landing = best_end(problem, problem.start, budget, is_landing=True)
    if landing is None:
        raise no_route("from the start to the landing", problem.mission)
    final = landing.segments
    start_z = None
    if model := problem.terrain_model:
        from ..terrain_routes import initial_leg

        corridor = model.corridor(problem.start[0], landing.stop)
        if corridor is None:
            raise no_route("from the start to the landing", problem.mission)
        start_z, final = initial_leg(problem, model, corridor, float(landing.stop["z"]), AIRFIELD)
    here = End(problem.takeoffs.ways[0], problem.start[0], 0.0, [])
    visit = visit_at_start(replace(start, z=start_z))
    return _route((here, landing), _Parts(start_z, [], [], [], final), [visit], 1)


def taut_way_home(problem: Problem, pose: Pose, budget: Budget) -> Flight | None:
    """Return the way from any pose to the best landing that climbs least, or None if none is found."""
    stop = stops_at(problem.poses_to_unit(np.array([[pose.x, pose.y, pose.yaw]])))
    stop["z"] = math.nan if pose.z is None else pose.z
    landing = best_end(problem, stop, budget, is_landing=True)
    if landing is None:
        return None
    final = landing.segments
    if model := problem.terrain_model:
        from ..terrain_routes import terrain_leg

        corridor = model.corridor(stop[0], landing.stop)
        if corridor is None:
            return None
        final = terrain_leg(problem, model, corridor, (float(stop["z"][0]), float(landing.stop["z"])), is_taut=True)[1]
    return _ending(None, final, landing.way, 1)
