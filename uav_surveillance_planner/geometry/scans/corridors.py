"""The ground of a corridor: all that is within half its width of a line, square to each stretch."""

from functools import lru_cache

import numpy as np
import shapely

from ...values.extent import Corners

_CORRIDORS_KEPT = 64
# Where the pieces meet, they leave holes and kinks of rounding that are far thinner than this.
_SLIVER_METRES = 0.004
# A jagged line is taken in lengths of this share of the width.
_JAGGED_STEP = 0.25
_LEAST_JAGGED_CORNERS = 50


def _is_jagged(corners: Corners, width: float) -> bool:
    """Tell whether a line turns so much that the ground of its stretches lies many deep, as a recorded track's does."""
    spans = np.diff(np.array(corners) @ [1, 1j])
    turning = np.abs(np.angle(spans[1:] / spans[:-1])).sum()
    return len(corners) >= _LEAST_JAGGED_CORNERS and bool(turning * width / 2 > np.abs(spans).sum())


def _exact_pieces(corners: Corners, width: float) -> list[shapely.Geometry]:
    rows = np.array(corners)
    # Shapely's flat ends can cut into a line that bends near them, so each stretch is added too.
    lines = [shapely.LineString(rows), *shapely.linestrings(np.stack([rows[:-1], rows[1:]], axis=1))]
    return list(shapely.buffer(lines, width / 2, quad_segs=4, cap_style="flat"))


def _rough_pieces(corners: Corners, width: float) -> list[shapely.Geometry]:
    """Return the convex hull of the ground of each short length of a line. Joining every stretch's takes minutes."""
    step = _JAGGED_STEP * width
    places = shapely.get_coordinates(shapely.LineString(corners).segmentize(step)) @ [1, 1j]
    spans = np.diff(places)
    across = 0.5j * width * spans / np.abs(spans)
    ground = np.column_stack([places[:-1] - across, places[:-1] + across, places[1:] - across, places[1:] + across])
    _, lengths = np.unique(np.cumsum(np.abs(spans)) // step, return_inverse=True)
    # Each also takes the start of the next stretch, which fills the wedge between them.
    ground = np.column_stack([ground, np.vstack([ground[1:, :2], ground[-1:, 2:]])])
    rows = np.column_stack([ground.real.ravel(), ground.imag.ravel()])
    return list(shapely.convex_hull(shapely.multipoints(rows, indices=np.repeat(lengths, ground.shape[1]))))


def _without_sliver_holes(polygon: shapely.Polygon) -> shapely.Polygon:
    holes = [ring for ring in polygon.interiors if shapely.Polygon(ring).area > _SLIVER_METRES * ring.length]
    return shapely.Polygon(polygon.exterior, holes)


@lru_cache(maxsize=_CORRIDORS_KEPT)
def corridor_ground(lines: tuple[Corners, ...], width: float) -> tuple[shapely.Geometry, ...]:
    """Return the polygons within half a width of some lines: square to each stretch, and round each bend."""
    pieces = []
    for corners in lines:
        pieces += _rough_pieces(corners, width) if _is_jagged(corners, width) else _exact_pieces(corners, width)
    ground = shapely.union_all(pieces).simplify(_SLIVER_METRES / 4)
    return tuple(_without_sliver_holes(part) for part in shapely.get_parts(ground))
