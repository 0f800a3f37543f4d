"""A plan as named shapes in longitude and latitude, for the map exports."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ...compute.arrays import Floats
from ...geometry.airspace import barriers
from ...geometry.geodesy import frame_of
from ...geometry.measures.clock import waits_of
from ...geometry.measures.endurance import profile_of
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.scans import gap_outlines, scans_of, target_outlines
from ...geometry.measures.schedule import schedule, target_numbers
from ...geometry.measures.stations import ground_stations
from ...geometry.regions import circle_outline
from ...geometry.track import Track
from ...values.mission_parts import Target, extent_in
from ...values.plan import Flight, Plan
from ..palette import route_colour
from .timetable import dated, windows_text

# Short enough that a straight line on any map is the straight line flown.
_LONGEST_STEP = 500.0
Facts = dict[str, float | str]


@dataclass(frozen=True)
class MapShape:
    """A named shape on one layer of a map.

    `geometry` is Point, LineString or Polygon; each part holds rows of longitude and latitude.
    """

    layer: str
    name: str
    geometry: str
    parts: list[Floats]
    heights: Floats | None = None  # of each row of a shape that is in the air
    facts: Facts = field(default_factory=dict)
    colour: str | None = None  # of its route, if there are several


def _on_earth(plan: Plan, *parts: Floats) -> list[Floats]:
    return [np.column_stack(frame_of(plan).to_geographic(*part.T)[::-1]) for part in parts]


def _point(plan: Plan, layer: str, name: str, x: float, y: float, facts: Facts) -> MapShape:
    return MapShape(layer, name, "Point", _on_earth(plan, np.array([[x, y]])), None, facts)


def _flight_shapes(plan: Plan, flight: Flight) -> list[MapShape]:
    """Return a whole flight as one line from the ground to the ground."""
    profile = profile_of(plan, _LONGEST_STEP, math.radians(3), single_loops=True)
    line = _on_earth(plan, np.column_stack([profile.x, profile.y]))
    facts: Facts = {key: getattr(flight, key) for key in ("launch_time", "flight_time", "laps", "endurance_used")}
    facts |= dated(plan.mission, launch_at=flight.launch_time, touchdown_at=flight.touchdown_time)
    return [MapShape("tour", "flight", "LineString", line, profile.z, facts), *_wait_shapes(plan, flight)]


def _wait_shapes(plan: Plan, flight: Flight) -> list[MapShape]:
    """Return the circle of each wait, with the times of its first lap."""
    shapes = []
    for wait in waits_of(plan):
        if wait.lap:
            break
        circle = circle_outline(wait.x, wait.y, wait.radius, 121)
        heights = np.full(len(circle), wait.z)
        facts: Facts = {"arrival_time": wait.begins, "wait_time": wait.seconds, "loops": wait.turns}
        facts |= dated(plan.mission, arrival_at=flight.launch_time + wait.begins)
        shapes.append(MapShape("wait", f"before {wait.target}", "LineString", _on_earth(plan, circle), heights, facts))
    return shapes


def _clock_facts(plan: Plan, target: Target, aloft: float | None = None) -> Facts:
    """Return a target's windows, and the date and time of a visit that one route makes after some seconds aloft."""
    facts: Facts = {"window": windows_text(plan.mission, target.windows)} if target.windows else {}
    if aloft is not None and plan.route.flight:
        facts |= dated(plan.mission, arrival_at=plan.route.flight.launch_time + aloft)
    return facts


def _track_shapes(plan: Plan) -> list[MapShape]:
    """Return a route's tour, and its initial manoeuvre if it has one."""
    if plan.route.flight:
        return _flight_shapes(plan, plan.route.flight)
    track = Track(plan, single_loops=True)
    trace = track.trace(_LONGEST_STEP, math.radians(3))
    first_visit = track.first_visit_in(trace)
    tour = _on_earth(plan, trace.points[first_visit:])
    facts: Facts = {"tour_time": plan.route.tour_time, "altitude": plan.mission.vehicle.altitude}
    if plan.lower_bound is not None:
        facts["lower_bound"] = plan.lower_bound
    shapes = [MapShape("tour", "tour", "LineString", tour, trace.z[first_visit:], facts)]
    if first_visit:
        initial = _on_earth(plan, trace.points[: first_visit + 1])
        heights = trace.z[: first_visit + 1]
        facts = {"initial_time": plan.route.initial_time}
        shapes.append(MapShape("initial", "initial manoeuvre", "LineString", initial, heights, facts))
    return shapes


def _visit_shapes(plan: Plan) -> list[MapShape]:
    """Return each of a route's targets, with its region, and any footprint and loop."""
    shapes = []
    imaging = imaging_of(plan)
    numbers = target_numbers(plan)
    for arrival in schedule(plan):
        target = arrival.target
        facts: Facts = {"visit": numbers[target.name], "arrival_time": arrival.time}
        facts |= _clock_facts(plan, target, arrival.time)
        shapes.append(_point(plan, "target", target.name, target.x, target.y, facts))
        shapes.append(MapShape("region", target.name, "Polygon", _on_earth(plan, *arrival.region.outlines())))
        if own := imaging.get(target.name):
            ring = _on_earth(plan, np.vstack([own.footprint, own.footprint[:1]]))
            facts = {"resolution": round(own.resolution, 5), "seconds_on_target": round(own.seconds, 2)}
            shapes.append(MapShape("footprint", target.name, "Polygon", ring, None, facts))
        if dwell := arrival.visit.dwell:
            circle = circle_outline(*dwell.centre(arrival.visit.pose), dwell.radius, 121)
            heights = np.full(len(circle), arrival.z)
            facts = {"loops": dwell.loops, "radius": dwell.radius, "direction": arrival.direction}
            shapes.append(MapShape("loop", target.name, "LineString", _on_earth(plan, circle), heights, facts))
    return shapes


def _outline_shape(plan: Plan, layer: str, target: Target, outline: list[Floats]) -> MapShape:
    geometry = "LineString" if extent_in(target).is_bare_line else "Polygon"
    return MapShape(layer, target.name, geometry, _on_earth(plan, *outline), None, _clock_facts(plan, target))


def _extent_shapes(plan: Plan) -> list[MapShape]:
    """Return the lines and areas, and their gaps."""
    targets = {target.name: target for target in plan.mission.targets}
    shapes = [_outline_shape(plan, "scanned", each, own) for each in targets.values() for own in target_outlines(each)]
    return shapes + [_outline_shape(plan, "gap", targets[name], outline) for name, outline in gap_outlines(plan)]


def _swath_shapes(plan: Plan) -> list[MapShape]:
    shapes = []
    arrivals = Track(plan).visit_times.tolist()
    for index, scan in scans_of(plan).items():
        facts: Facts = {"resolution": round(scan.resolution, 5), "picture_spacing": round(scan.spacing, 2)}
        facts |= _clock_facts(plan, scan.target, arrivals[index])
        shapes.append(MapShape("swath", scan.target.name, "Polygon", _on_earth(plan, scan.swath), None, facts))
    return shapes


def _airspace_shapes(plan: Plan) -> list[MapShape]:
    shapes = []
    names = [*(zone.name for zone in plan.mission.keep_out), "boundary"]
    for name, barrier in zip(names, barriers(plan.mission), strict=False):
        ring = shapely.get_coordinates(shapely.LineString(barrier.outline()).segmentize(_LONGEST_STEP))
        if barrier.is_boundary:
            shapes.append(MapShape("boundary", name, "LineString", _on_earth(plan, ring)))
        else:
            shapes.append(MapShape("keep_out", name, "Polygon", _on_earth(plan, ring)))
    return shapes


def _of_route(shape: MapShape, title: str, index: int) -> MapShape:
    """Return a shape with the title and colour that tell its route from the others."""
    shape = replace(shape, facts={"route": title, **shape.facts})
    if shape.layer in ("tour", "initial"):
        shape = replace(shape, name=f"{title}: {shape.name}")
    if shape.heights is not None:
        shape = replace(shape, colour=route_colour(index))
    return shape


def map_shapes(plan: Plan) -> list[MapShape]:
    """Return all that a map of a plan shows."""
    mission = plan.mission
    if mission.is_one_tour and not (mission.radio or mission.has_scans):
        return _track_shapes(plan) + _airspace_shapes(plan) + _visit_shapes(plan)
    shapes = _airspace_shapes(plan) + _extent_shapes(plan)
    for index, (title, part) in enumerate(zip(plan.titles, plan.parts, strict=True)):
        for shape in _track_shapes(part) + _visit_shapes(part) + _swath_shapes(part):
            shapes.append(shape if mission.is_one_tour and not mission.radio else _of_route(shape, title, index))
    if mission.base:
        shapes.append(_point(plan, "base", "base", mission.base.x, mission.base.y, {}))
    shapes += [_point(plan, "station", name, x, y, {}) for name, x, y in ground_stations(plan)]
    targets = {target.name: target for target in mission.targets}
    for each in plan.skipped:
        target = targets[each.target]
        facts: Facts = {} if each.added_time is None else {"added_time": each.added_time}
        facts |= _clock_facts(plan, target)
        shapes.append(_point(plan, "skipped", target.name, target.x, target.y, facts))
    return shapes
