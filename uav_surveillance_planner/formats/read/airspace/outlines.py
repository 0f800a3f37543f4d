"""A map feature's rings as shapes in the mission's metres, and simpler shapes that cover them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely
from shapely.affinity import translate

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import limits
from ....values.errors import InputError

if TYPE_CHECKING:
    from ....geometry.geodesy import LocalFrame

# No track goes farther from the origin than this.
WORLD_METRES = 1.25 * limits.GEOGRAPHIC_METRES
_METRES_A_DEGREE = 110e3
_EARTH_RADIUS_METRES = 6.37e6
_EDGE_DEGREES = 0.02
_NOTABLE_BULGE_METRES = 5.0


class CrossingError(InputError):
    """A polygon's outline crosses itself."""


def to_metres(frame: "LocalFrame | None", points: Floats) -> Floats:
    """Return rows of longitude and latitude as x and y. With no frame, they are in metres already."""
    if frame is None:
        return points
    return np.column_stack(frame.to_local_unchecked(points[:, 1], points[:, 0]))


def _is_ring(points: Floats) -> bool:
    return len(np.unique(points[:: max(len(points) // 50, 1)], axis=0)) >= 3


def _valid_polygon(rings: Sequence[Floats]) -> shapely.Geometry:
    """Mend a polygon that only touches itself. One that crosses itself may be meant in several ways."""
    if not _is_ring(rings[0]):
        raise InputError(Fault("bad_shape", "polygon needs at least 3 different corners"))
    polygon = shapely.Polygon(rings[0], [ring for ring in rings[1:] if _is_ring(ring)])
    if polygon.is_valid:
        return polygon
    outline = shapely.Polygon(rings[0])
    mended = shapely.make_valid(outline)
    if not mended.area or abs(mended.area - outline.area) > 1e-3 * mended.area:
        raise CrossingError(
            Fault("bad_shape", "polygon crosses or touches itself; list its corners in order round the edge")
        )
    # Spikes and slivers are kept, with some width.
    mended = shapely.union_all([mended.buffer(0), outline.exterior.buffer(1e-6 * math.sqrt(mended.area), 1)])
    holes = [shapely.make_valid(shapely.Polygon(ring)) for ring in polygon.interiors]
    return mended.difference(shapely.union_all(holes))


def _within_reach(frame: "LocalFrame", rings: Sequence[Floats]) -> shapely.Geometry:
    """Cut a country-sized polygon down, in degrees, where its edges are straight."""
    lon, lat = rings[0].T
    if np.ptp(lon) > 180 and np.ptp(lon % 360) < 90 and np.ptp(lat) < 90:
        # It lies across the date line.
        rings = [np.column_stack([ring[:, 0] % 360, ring[:, 1]]) for ring in rings]
    origin = frame.origin
    high = WORLD_METRES / _METRES_A_DEGREE
    wide = min(high / max(math.cos(math.radians(min(abs(origin.lat) + high, 90))), 1e-3), 179.0)
    window = shapely.box(
        origin.lon - wide, max(origin.lat - high, -89.99), origin.lon + wide, min(origin.lat + high, 89.99)
    )
    whole = _valid_polygon(rings)
    near = shapely.union_all([translate(whole, shift).intersection(window) for shift in (-360, 0, 360)])
    mapped = shapely.transform(near.segmentize(_EDGE_DEGREES), lambda points: to_metres(frame, points))
    return shapely.make_valid(mapped).buffer(0)


def polygon_in_metres(frame: "LocalFrame | None", rings: Sequence[Floats]) -> shapely.Geometry:
    """Return a polygon on the mission's plane.

    Formats differ on whether a long edge is a great circle or straight in degrees, so it covers both.
    """
    mapped = [to_metres(frame, ring) for ring in rings]
    if frame is None or not len(rings[0]):
        return _valid_polygon(mapped)
    if np.hypot(*mapped[0].T).max() > WORLD_METRES:
        return _within_reach(frame, rings)
    polygon = _valid_polygon(mapped)
    longest = np.hypot(*(np.roll(mapped[0], 1, axis=0) - mapped[0]).T).max()
    bulge = longest**2 * abs(math.tan(math.radians(frame.origin.lat))) / (8 * _EARTH_RADIUS_METRES)
    if bulge > _NOTABLE_BULGE_METRES:
        other = _within_reach(frame, rings) if abs(frame.origin.lat) < 85 else polygon
        if not polygon.buffer(_NOTABLE_BULGE_METRES, 1, join_style="mitre").contains(other):
            return polygon.union(grown(other, 1.0))
    return polygon


def grown(shape: shapely.Geometry, tolerance: float) -> shapely.Geometry:
    """Return a simpler shape that covers this one, and reaches about twice the tolerance beyond it."""
    while True:
        simpler = shape.simplify(tolerance).buffer(1.05 * tolerance, join_style="mitre", mitre_limit=2.0)
        shapely.prepare(simpler)
        if simpler.covers(shape) or shape.is_empty:
            return simpler
        shape = shape.union(simpler)
        tolerance *= 1.5


def simple_polygons(shape: shapely.Geometry, spared: shapely.Point) -> tuple[list[shapely.Polygon], bool]:
    """Return polygons with no holes that cover a shape, and whether a hole was filled.

    A hole round `spared` stays open, for which its polygon is cut in two.
    """
    polygons = []
    has_filled = False
    for part in shapely.get_parts(shape):
        if not isinstance(part, shapely.Polygon) or part.is_empty:
            continue
        kept = [ring for ring in part.interiors if shapely.Polygon(ring).contains(spared)]
        if len(kept) < len(part.interiors):
            has_filled = True
        part = shapely.Polygon(part.exterior, kept)
        west, south, east, north = part.bounds
        halves = shapely.box([west, spared.x], south, [spared.x, east], north)
        pieces = shapely.get_parts(shapely.intersection(part, halves)) if kept else [part]
        polygons += [shapely.Polygon(piece.exterior) for piece in pieces if piece.area]
    return polygons, has_filled
