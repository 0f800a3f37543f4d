"""Makes sound polygons of outlines that touch or cross themselves, and thins lines that have too many corners."""

from typing import NamedTuple

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import limits
from ....values.errors import InputError, LimitError

SLIVER_SQUARE_METRES = 1.0
_MOST_PARTS = 50
# Growing by this much joins parts that touch at a corner.
_WELD_METRES = 0.05
# Mending takes a time that grows with the pairs of edges that are near each other. A sound edge is near three.
_NEAR_PAIRS_AN_EDGE = 10
_SPARE_NEAR_PAIRS = 3_000
_EDGES_AT_ONCE = 100
# Thinning a whole line at once can take a time that grows with the square of its corners.
_CORNERS_AT_ONCE = 1_000
_TOLERANCES_METRES = (0.25, 0.5, 1, 2, 4, 8)
_TANGLED = Fault("bad_shape", "crosses itself too often to mend; list its corners in order round the edge")


class Mended(NamedTuple):
    """The sound polygons that an outline encloses. `crosses` is False if it only touched itself."""

    polygons: list[shapely.Polygon]
    crosses: bool


def _thinned_line(corners: Floats, tolerance: float) -> Floats:
    kept = [corners[:1]]
    for start in range(0, len(corners) - 1, _CORNERS_AT_ONCE):
        stretch = shapely.LineString(corners[start : start + _CORNERS_AT_ONCE + 1])
        kept.append(shapely.get_coordinates(stretch.simplify(tolerance, preserve_topology=False))[1:])
    return np.vstack(kept)


def thinned(parts: list[Floats]) -> tuple[list[Floats], float]:
    """Return lines or rings that are within the limit on corners, and the most metres by which they moved."""
    count = sum(map(len, parts))
    if count <= limits.TARGET_CORNERS:
        return parts, 0.0
    for tolerance in _TOLERANCES_METRES:
        fewer = [_thinned_line(part, tolerance) for part in parts]
        # Mending may add corners.
        if sum(map(len, fewer)) <= 0.8 * limits.TARGET_CORNERS:
            return fewer, tolerance
    raise LimitError(
        Fault(
            "over_limit",
            "has {count} corners; the limit is {limit}. Simplify it in a map program",
            count=count,
            limit=limits.TARGET_CORNERS,
        )
    )


def is_tangled(rings: list[Floats]) -> bool:
    """Tell whether rings are a scribble, such as corners in no order make."""
    edges = shapely.linestrings(np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]))
    tree = shapely.STRtree(edges)
    allowed = _NEAR_PAIRS_AN_EDGE * len(edges) + _SPARE_NEAR_PAIRS
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        allowed -= tree.query(edges[start : start + _EDGES_AT_ONCE]).shape[1]
        if allowed < 0:
            return True
    return False


def polygons_in(shape: shapely.Geometry) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area]


def rings_of(polygon: shapely.Polygon) -> list[Floats]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]


def _inside(ring: shapely.LinearRing) -> shapely.Geometry:
    polygon = shapely.Polygon(ring)
    if polygon.is_valid:
        return polygon
    # The first leaves out ground that the ring goes round twice, and the second a loop that winds the other way.
    return shapely.union_all([*polygons_in(shapely.make_valid(polygon)), shapely.make_valid(polygon.buffer(0))])


def _enclosed(polygon: shapely.Polygon) -> shapely.Geometry:
    """Return the ground inside an outline and not in its holes. A "hole" outside it, or in another, is an island."""
    outline = _inside(polygon.exterior)
    holes = np.array([_inside(ring) for ring in polygon.interiors], object)
    _, nested = shapely.STRtree(holes).query(holes, "contains_properly")
    return shapely.union_all([outline.symmetric_difference(shapely.union_all(holes)), *holes[nested]])


def mended(polygon: shapely.Polygon) -> Mended:
    """Return all the ground that an unsound polygon encloses, without its slivers."""
    if is_tangled(rings_of(polygon)):
        raise InputError(_TANGLED)
    enclosed = _enclosed(polygon)
    crosses = abs(enclosed.area - polygon.area) > 0.01 * enclosed.area
    parts = polygons_in(enclosed)
    if len(parts) > 1 and not crosses:
        parts = polygons_in(shapely.MultiPolygon(parts).buffer(_WELD_METRES, join_style="mitre", mitre_limit=2.0))
    parts = [part for part in parts if part.area >= SLIVER_SQUARE_METRES]
    if crosses and len(parts) > _MOST_PARTS:
        raise InputError(_TANGLED)
    return Mended(sorted(parts, key=lambda part: -part.area), crosses)
