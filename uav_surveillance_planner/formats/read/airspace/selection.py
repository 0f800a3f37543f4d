"""Which areas the planner is given, within its limits, and which are only checked against the finished track."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Fault, Figure, Subject
from ....values import limits
from ....values import validation as check
from ....values.mission_parts import CircleZone, HeightLimit, PolygonZone, Zone
from ..values.names import Names
from .areas import Area, Surroundings
from .outlines import grown, simple_polygons

# Of the limits, the share that is used once they bind. The rest is for other zones that the track turns out to meet.
_SHARE = 0.6
_MOST_OTHER_CORNERS = 100


def _corners(areas: Sequence[Area]) -> int:
    return sum(int(shapely.get_num_coordinates(area.shape)) - 1 for area in areas)


def _gaps(areas: Sequence[Area], place: shapely.Geometry) -> Floats:
    distances: Floats = shapely.distance(place, [area.shape for area in areas])
    return distances - np.array([area.radius for area in areas])


def _without_holes(areas: Sequence[Area], around: Surroundings, filled: list[str] | None = None) -> Iterator[Area]:
    for area in areas:
        if area.radius or (isinstance(area.shape, shapely.Polygon) and not area.shape.interiors):
            if not area.shape.is_empty:
                yield area
            continue
        polygons, has_filled = simple_polygons(area.shape, around.start)
        if has_filled and filled is not None:
            filled.append(check.shown(area.name))
        yield from (replace(area, shape=polygon) for polygon in polygons)


def _merged(areas: list[Area], around: Surroundings) -> list[Area]:
    """Join polygons that touch, such as the cells of a grid."""
    polygons = [area for area in areas if not area.radius]
    # Neighbours' shared edges part by a hair once they are mapped.
    parts = shapely.get_parts(shapely.union_all([area.shape.buffer(0.5, 1, join_style="mitre") for area in polygons]))
    members: dict[int, list[Area]] = {}
    inner_points = shapely.point_on_surface([area.shape for area in polygons])
    if polygons:
        for index, part in shapely.STRtree(parts).query(inner_points, "intersects").T.tolist():
            members.setdefault(part, []).append(polygons[index])
    joined = [
        Area(f"{group[0].name[:150]} and {len(group) - 1} more", parts[part]) if len(group) > 1 else group[0]
        for part, group in members.items()
    ]
    return [*(area for area in areas if area.radius), *_without_holes(joined, around)]


def _simplified(area: Area, tolerance: float, around: Surroundings) -> list[Area]:
    """Return an area with fewer corners. Detail is kept where the track can come, and given up beyond."""
    if _corners([area]) <= 8:
        return [area]
    window = around.hull.buffer(2 * around.reach, 2, join_style="mitre").envelope
    shape = grown(area.shape.intersection(window).buffer(0), tolerance)
    beyond = area.shape.difference(window)
    if not beyond.is_empty:
        coarse = grown(beyond.buffer(0), 100 * tolerance).difference(window.buffer(-tolerance / 2, join_style="mitre"))
        shape = shape.union(coarse)
    return list(_without_holes([replace(area, shape=shape)], around))


def _within_corners(areas: list[Area], most: int, around: Surroundings) -> list[Area]:
    simpler = areas
    tolerance = 0.5
    while _corners(simpler) > most and tolerance < 1e4:
        tolerance *= 2
        simpler = [each for area in areas for each in _simplified(area, tolerance, around)]
    if simpler is not areas:
        check.notice(
            Fault(
                "shape_simplified",
                "the zones have too many corners, so those near the track were grown by up to {most}",
                most=Figure(3 * tolerance, "m"),
            )
        )
    return simpler


def _roughened(area: Area, gap: float, around: Surroundings) -> list[Area]:
    """Return a distant area with few corners. The greater its `gap` from the mission, the more it may grow."""
    simpler = [area]
    tolerance = max(gap / 20, 1.0)
    while _corners(simpler) > _MOST_OTHER_CORNERS and tolerance < max(gap / 3, 20):
        simpler = list(_without_holes([replace(area, shape=grown(area.shape, tolerance))], around))
        tolerance *= 2
    return _within_corners(simpler, limits.ZONE_CORNERS, around)


def _zone(area: Area, names: Names) -> Zone:
    with check.located(f"keep_out {check.shown(area.name)}", subject=Subject("zone", area.name)):
        if not area.radius:
            return PolygonZone(names.claim(area.name), shapely.get_coordinates(area.shape).tolist())
        x, y = shapely.get_coordinates(area.shape)[0].tolist()
        if area.is_rough:
            return CircleZone(names.claim(area.name), round(x), round(y), round(area.radius + 1.5))
        return CircleZone(names.claim(area.name), x, y, area.radius)


def height_limits_of(areas: Sequence[Area], around: Surroundings, names: Names) -> list[HeightLimit]:
    """Return the zones that the flight is expected to pass under or over."""
    found = []
    for area in _without_holes([each for each in areas if each.level], around):
        parts = _roughened(area, float(_gaps([area], around.hull)[0]), around)
        for part in parts:
            if level := part.level:
                datum = "ground" if level.is_above_ground else "sea"
                found.append(HeightLimit(_zone(part, names), level.edge, level.metres, datum))
    return found


def select(
    areas: Sequence[Area], around: Surroundings, names: Names, most_zones: int, most_corners: int
) -> tuple[list[Zone], list[Zone]]:
    """Return the zones to plan round, and the others."""
    filled: list[str] = []
    kept = list(_without_holes([a for a in areas if not a.is_rough], around, filled))
    others: list[Area] = []
    if filled:
        check.notice(
            Fault(
                "zones_interpreted",
                "the holes of these zones are kept out of too: {names}",
                names=check.listing(filled),
            )
        )
    if len(kept) > most_zones or _corners(kept) > most_corners:
        is_near = (_gaps(kept, around.hull) <= around.reach).tolist()
        others = [area for area, near in zip(kept, is_near, strict=True) if not near]
        kept = [area for area, near in zip(kept, is_near, strict=True) if near]
        if len(kept) > most_zones * _SHARE:
            kept = _merged(kept, around)
        if len(kept) > most_zones * _SHARE:
            ranked = [kept[index] for index in np.argsort(_gaps(kept, around.anchors), kind="stable")]
            kept = ranked[: int(most_zones * _SHARE)]
            others = others + ranked[int(most_zones * _SHARE) :]
        kept = _within_corners(kept, int(most_corners * _SHARE), around)
    gaps = _gaps(others, around.hull).tolist() if others else []
    others = [each for area, gap in zip(others, gaps, strict=True) for each in _roughened(area, gap, around)]
    others += [area for area in areas if area.is_rough]
    if others:
        check.notice(
            Fault(
                "zones_set_aside",
                "{count} zones are not expected to be in the way; the track is still checked against them",
                count=len(others),
            )
        )
    return [_zone(area, names) for area in kept], [_zone(area, names) for area in others]
