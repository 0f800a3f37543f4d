"""Lines and areas as shapely shapes, and what is left of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...compute.arrays import Floats
from ...values import limits
from ...values.extent import Corners, Extent, Point, amended
from ...values.mission_parts import Target, extent_in
from ...values.plan import Gap
from .corridors import corridor_ground

# Strips that meet leave slivers of rounding between them, which are far thinner than this.
_SLIVER_METRES = 0.004


def union_of(outlines: Iterable[Sequence[Point] | Floats]) -> shapely.Geometry:
    """Return the ground in some outlines, with the seams between them closed."""
    polygons = np.array([shapely.Polygon(outline) for outline in outlines], object)
    return shapely.union_all(shapely.buffer(shapely.make_valid(polygons), _SLIVER_METRES / 4, join_style="mitre"))


def parts_of(shape: shapely.Geometry, extent: Extent) -> list[shapely.Geometry]:
    """Return the lines of a shape if the extent is a bare line, or else its polygons. Slivers are left out."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    if extent.is_bare_line:
        return [part for part in parts if isinstance(part, shapely.LineString) and part.length > _SLIVER_METRES]
    return [part for part in parts if part.area > _SLIVER_METRES * part.length]


def _whole_shapes(extent: Extent) -> list[shapely.Geometry]:
    if extent.area:
        return [shapely.Polygon(extent.area, extent.holes)]
    if extent.width:
        return list(corridor_ground(tuple(map(tuple, extent.lines)), extent.width))
    return [shapely.LineString(line) for line in extent.lines]


def shapes_of(target: Target) -> list[shapely.Geometry]:
    """Return the lines or the polygons that are to be imaged of a target."""
    extent = extent_in(target)
    whole = _whole_shapes(extent)
    if not extent.only_within:
        return whole
    within = union_of(extent.only_within)
    shapely.prepare(within)
    met = np.array(whole)[shapely.intersects(within, whole)]
    return parts_of(shapely.geometrycollections(shapely.intersection(met, within)), extent)


def left_over(shapes: list[shapely.Geometry], imaged: shapely.Geometry, extent: Extent) -> list[shapely.Geometry]:
    """Return what some ground leaves of some lines or polygons. Lines keep their direction."""
    shapely.prepare(imaged)
    uncovered = np.array(shapes, object)[~shapely.covers(imaged, np.array(shapes, object))]
    if not len(uncovered):
        return []
    return parts_of(shapely.geometrycollections(shapely.difference(uncovered, imaged)), extent)


def size_of(shapes: Iterable[shapely.Geometry]) -> float:
    """Return the square metres of some polygons, or the metres of some lines."""
    return float(sum(shape.area or shape.length for shape in shapes))


def size_in_words(size: float, kind: str) -> str:
    """Return the size of a "line" or an "area", with its unit."""
    if kind == "line":
        return f"{size / 1000:.1f} km" if size >= 1e4 else f"{max(size, 1):.0f} m"
    if size >= 1e6:
        return f"{size / 1e6:.2f} km²"
    return f"{size / 1e4:.1f} ha" if size >= 1e4 else f"{max(size, 1):.0f} m²"


def as_gaps(target: Target, shapes: list[shapely.Geometry]) -> list[Gap]:
    """Return what is left of a target as gaps, the largest first."""
    if extent_in(target).is_bare_line and shapes:
        shapes = list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapes))))
    gaps = []
    for shape in shapes:
        point = shape.representative_point() if shape.area else shape.interpolate(0.5, normalized=True)
        gaps.append(Gap(target.name, point.x, point.y, size_of([shape])))
    return sorted(gaps, key=lambda gap: -gap.size)


def without_holes(polygon: shapely.Polygon) -> list[shapely.Polygon]:
    """Return a polygon as several that have no holes, by cutting it through each."""
    if not polygon.interiors:
        return [polygon]
    west, south, east, north = polygon.bounds
    cuts = [west, *sorted(shapely.Polygon(ring).representative_point().x for ring in polygon.interiors), east]
    slices = shapely.intersection(polygon, shapely.box(cuts[:-1], south, cuts[1:], north))
    return [shapely.Polygon(part.exterior) for part in shapely.get_parts(slices) if part.area]


def corners_of(line: shapely.Geometry) -> Corners:
    """Return the corners of a line, or of a ring without its last."""
    corners = tuple((x, y) for x, y in shapely.get_coordinates(line).tolist())
    return corners[:-1] if isinstance(line, shapely.LinearRing) else corners


def outlines_without_holes(shapes: Iterable[shapely.Geometry]) -> tuple[Corners, ...]:
    """Return outlines that together are the polygons among some shapes."""
    return tuple(corners_of(each.exterior) for shape in shapes if shape.area for each in without_holes(shape))


def limited_to(target: Target, ground: shapely.Geometry) -> Target | None:
    """Return a target of which only what lies in some ground is to be imaged, or None if that is nothing."""
    within = outlines_without_holes(shapely.get_parts(ground))
    if not within:
        return None
    limited = replace(target, extent=amended(extent_in(target), only_within=within))
    return limited if shapes_of(limited) else None


def ground_of_shapes(shapes: list[shapely.Geometry]) -> shapely.Geometry:
    """Return polygons that hold some lines or polygons, and next to nothing else."""
    thin = [shape if shape.area else shape.buffer(_SLIVER_METRES, 1, cap_style="flat") for shape in shapes]
    return shapely.union_all(thin)


def plain_targets(target: Target, shapes: list[shapely.Geometry]) -> list[Target]:
    """Return some parts of a target as targets: its lines as one, or each of its polygons as one with a number."""
    extent = replace(extent_in(target), only_within=(), plots=())
    if extent.is_bare_line and shapes:
        merged = shapely.line_merge(shapely.multilinestrings(shapes), directed=True)
        extents = [replace(extent, lines=[corners_of(line) for line in shapely.get_parts(merged)])]
    elif extent.from_side and shapes:
        # An area has no sides, so the corridor stays one.
        extents = [replace(extent, only_within=outlines_without_holes(shapes))]
    else:
        rings = [list(map(corners_of, shapely.get_rings(polygon))) for polygon in shapes]
        # Each stays the part of its target that its name says.
        extent = replace(extent, own_lanes=extent.own_lanes or len(rings) > 1)
        extents = [replace(extent, lines=(), width=None, area=outline, holes=holes) for outline, *holes in rings]
    targets = []
    for number, own in enumerate(extents, 1):
        name = f"{target.name[: limits.NAME_CHARACTERS - 12]} gap {number}" if len(extents) > 1 else target.name
        x, y = own.middle
        priority = target.priority and target.priority / len(extents)
        targets.append(replace(target, name=name, x=x, y=y, extent=own, priority=priority))
    return targets


def is_same_extent(first: Extent | None, second: Extent | None) -> bool:
    """Tell whether two extents ask for the same pictures, whatever part of them is left."""
    if first is None or second is None:
        return first is second
    return amended(first, only_within=second.only_within, allow_gaps=second.allow_gaps) == second


def outlines_of(shapes: Iterable[shapely.Geometry]) -> list[list[Floats]]:
    """Return each line as one run of points, or each polygon as its closed rings, for drawing."""
    outlines = []
    for shape in shapes:
        rings = shapely.get_rings(shapely.geometry.polygon.orient(shape)) if shape.area else [shape]
        outlines.append([shapely.get_coordinates(ring) for ring in rings])
    return outlines
