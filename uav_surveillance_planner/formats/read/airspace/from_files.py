"""Adds the zones and the boundary that files give to a mission."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import shapely

from ....faults import Fault, Figure, Key, Subject
from ....geometry.timing import ground_radius
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission import Mission
from ....values.mission_parts import Point, PolygonZone
from ...entries import remedies_in_entry
from ..locating.places import Places
from ..locating.sources import Source
from ..values.names import Names
from .areas import Area, Surroundings, file_areas
from .levels import flight_heights
from .properties import Role
from .selection import height_limits_of, select
from .typed import inside_circle

_REACH_METRES = 500.0
_REACH_RADII = 8
_MOST_BOUNDARY_CORNERS = limits.ZONE_CORNERS // 2


def _surroundings(mission: Mission, places: Places) -> Surroundings:
    start = shapely.Point(mission.start.x, mission.start.y)
    anchors = shapely.multipoints(mission.anchors)
    highest = max(each.altitude for each in mission.vehicles)
    flattest_tilt = min(target.tilt[0] for target in mission.targets)
    sight = highest / math.tan(flattest_tilt)
    hull = anchors.convex_hull.buffer(min(sight, 50e3), 4)
    reach = _REACH_METRES + _REACH_RADII * ground_radius(mission) + mission.clearance
    return Surroundings(places, start, anchors, hull, reach, flight_heights(mission))


def _zone_areas(source: Source, around: Surroundings) -> list[Area]:
    with source.located("keep_out"):
        areas = file_areas(source, around)
        if inside := [check.shown(area.name) for area in areas if area.role == Role.KEEP_IN]:
            check.notice(
                Fault(
                    "zones_interpreted",
                    "these keep the aircraft in, so they are its boundary: {names}",
                    names=check.listing(inside),
                )
            )
        return areas


def _with_one_outline(areas: list[Area], chosen: str | None) -> list[Area]:
    """Return a boundary file's areas. Of those that do not say what they are for, only one can be the boundary."""
    stated = [area for area in areas if area.role in (Role.KEEP_IN, Role.KEEP_OUT)]
    names = Names()
    unstated = {names.claim(area.name): area for area in areas if area.role in (Role.UNSTATED, Role.OPEN)}
    question: dict[str, Any] = {
        "answer": Key("stay_in"),
        "choices": list(unstated),
        "remedies": remedies_in_entry("stay_in", unstated),
    }
    if chosen in unstated:
        return [*stated, unstated[chosen]]
    if chosen is not None:
        raise InputError(
            Fault(
                "boundary_choice_needed",
                "has no polygon or circle called {given} to choose",
                given=check.shown(chosen),
                **question,
            )
        )
    if len(unstated) > 1:
        raise InputError(
            Fault(
                "boundary_choice_needed",
                "must hold one polygon or circle to stay in, not {count}; choose a layer, or one of {names}",
                typed=" as in {{file: ..., stay_in: ...}}",
                count=len(unstated),
                names=check.listing(map(check.shown, unstated)),
                **question,
            )
        )
    if all(area.role == Role.KEEP_OUT for area in areas):
        raise InputError(Fault("nothing_in_file", "must hold one polygon or circle to stay in, not 0; choose a layer"))
    return areas


def _boundary_areas(source: Source, around: Surroundings) -> list[Area]:
    with source.located("boundary"), check.located("", subject=Subject("boundary")):
        areas = _with_one_outline(file_areas(source, around, is_boundary=True), source.stay_in)
        if outside := [check.shown(area.name) for area in areas if area.role == Role.KEEP_OUT]:
            check.notice(
                Fault(
                    "zones_interpreted",
                    "these keep the aircraft out, so they are zones: {names}",
                    names=check.listing(outside),
                )
            )
        return [area if area.role == Role.KEEP_OUT else replace(area, role=Role.KEEP_IN) for area in areas]


def _boundary(typed: Sequence[Point] | None, areas: list[Area], start: shapely.Point) -> tuple[list[Point], list[Area]]:
    """Return the outline of what lies inside them all, and its holes."""
    shapes = [shapely.Polygon(inside_circle(a.shape.x, a.shape.y, a.radius)) if a.radius else a.shape for a in areas]
    if typed:
        shapes.append(shapely.Polygon(typed))
    inside = shapes[0] if len(shapes) == 1 else shapely.intersection_all(shapes)
    smaller = inside
    tolerance = 0.5
    while shapely.get_num_coordinates(smaller) > _MOST_BOUNDARY_CORNERS:
        tolerance *= 2
        smaller = inside.simplify(tolerance).buffer(-1.05 * tolerance, join_style="mitre", mitre_limit=2.0)
    if smaller is not inside:
        check.notice(
            Fault(
                "shape_simplified",
                "boundary: it has too many corners, so it was moved inward by up to {most}",
                subjects=[Subject("boundary")],
                path=("boundary",),
                most=Figure(3 * tolerance, "m"),
            )
        )
    if not smaller.area:
        raise InputError(
            Fault(
                "bad_shape",
                "boundary: the areas to stay in have no ground in common; give one of them alone",
                subjects=[Subject("boundary")],
            ),
            field="boundary",
        )
    polygon = min((part for part in shapely.get_parts(smaller) if part.area), key=start.distance)
    holes = [Area("hole in the boundary", shapely.Polygon(ring)) for ring in polygon.interiors]
    return shapely.get_coordinates(polygon.exterior).tolist(), holes


def with_file_airspace(
    mission: Mission, zone_files: list[Source], boundary_file: Source | None, places: Places
) -> Mission:
    """Return the mission with the zones, height limits and boundary that its files give."""
    around = _surroundings(mission, places)
    boundary = mission.boundary
    reads = [partial(_zone_areas, source, around) for source in zone_files]
    # A fence file that both keys name has given all that it holds as the first.
    is_named_twice = boundary_file in zone_files
    if boundary_file:
        reads.append(partial(_boundary_areas, boundary_file, around))
    found = check.together(*reads)
    if is_named_twice and any(area.role == Role.KEEP_IN for each in found[:-1] for area in each):
        found.pop()
    areas = [area for each in found for area in each]
    zones = [area for area in areas if area.role != Role.KEEP_IN]
    if inside := [area for area in areas if area.role == Role.KEEP_IN]:
        boundary, holes = _boundary(boundary, inside, around.start)
        zones += holes
    names = Names()
    for zone in mission.keep_out:
        names.claim(zone.name)
    for other in (*mission.other_zones, *mission.height_limits):
        names.claim(other.name)
    corners = len(boundary or ()) + sum(len(zone.polygon) for zone in mission.keep_out if isinstance(zone, PolygonZone))
    solid = [area for area in zones if area.level is None]
    kept, others = select(solid, around, names, limits.ZONES - len(mission.keep_out), limits.ZONE_CORNERS - corners)
    return replace(
        mission,
        keep_out=[*mission.keep_out, *kept],
        boundary=boundary,
        other_zones=[*mission.other_zones, *others],
        height_limits=[*mission.height_limits, *height_limits_of(zones, around, names)],
    )
