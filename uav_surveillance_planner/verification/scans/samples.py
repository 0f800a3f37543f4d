"""The points of a line or an area at which its imaging is tested."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from ...compute.arrays import Places
from ...values.extent import Extent
from ...values.mission_parts import Point

_MOST_POINTS = 30_000
_FINEST_METRES = 1.0


def shape_of(extent: Extent) -> shapely.Geometry:
    return shapely.MultiLineString(extent.lines) if extent.lines else shapely.Polygon(extent.area, extent.holes)


def outside_of(extent: Extent, ground: shapely.Geometry) -> shapely.Geometry:
    """Return what some ground leaves of an area, of a line, or of the ground square to each stretch of a corridor."""
    if extent.width is None:
        return shape_of(extent).difference(ground)
    stretches = shapely.linestrings([pair for line in extent.lines for pair in pairwise(line)])
    boxes = shapely.buffer(stretches, extent.width / 2, cap_style="flat")
    if extent.only_within:
        within = ground_in(extent.only_within, 0.0)
        boxes = shapely.intersection(boxes[shapely.intersects(within, boxes)], within)
    return shapely.union_all(shapely.difference(boxes[~shapely.covers(ground, boxes)], ground))


def ground_in(outlines: Sequence[Sequence[Point]], grown_by: float) -> shapely.Geometry:
    polygons = shapely.make_valid(np.array([shapely.Polygon(outline) for outline in outlines], object))
    ground = shapely.union_all(shapely.buffer(polygons, grown_by, join_style="mitre"))
    shapely.prepare(ground)
    return ground


def _along(lines: Sequence[Sequence[Point]]) -> tuple[Places, Places]:
    """Return points along some lines, with every corner, and the direction of the line at each."""
    corners = [np.array(line) @ [1, 1j] for line in lines]
    starts = np.concatenate([line[:-1] for line in corners])
    spans = np.concatenate([np.diff(line) for line in corners])
    step = max(float(np.abs(spans).sum()) / _MOST_POINTS, _FINEST_METRES)
    counts = 2 + (np.abs(spans) / step).astype(int)
    edge = np.repeat(np.arange(len(spans)), counts)
    share = (np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts)) / (counts[edge] - 1)
    return starts[edge] + share * spans[edge], spans[edge]


def sample_points(extent: Extent) -> tuple[Places, Places]:
    """Return the points, and for a line its direction at each."""
    if extent.lines:
        points, directions = _along(extent.lines)
        if extent.width is None:
            return points, directions
        # Both edges, and a place at random between them.
        between = np.random.default_rng(1).uniform(-0.5, 0.5, len(points))
        across = 1j * extent.width * directions / np.abs(directions)
        return np.concatenate([points + share * across for share in (-0.5, between, 0.5)]), np.tile(directions, 3)
    edges, _ = _along([[*ring, ring[0]] for ring in (extent.area, *extent.holes)])
    polygon = shape_of(extent)
    # A grid could lie between the gaps that parallel lanes leave.
    x, y = np.random.default_rng(1).uniform(polygon.bounds[:2], polygon.bounds[2:], (2 * _MOST_POINTS, 2)).T
    points = np.append(edges, (x + 1j * y)[shapely.contains_xy(polygon, x, y)])
    return points, np.zeros_like(points)
