"""A line or an area as the places at which its pictures are measured."""

import math

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...compute.arrays import Flags, Places
from ...geometry.scans.shapes import parts_of, size_of
from ...values.extent import Extent

_USUAL_CELLS = 60_000
# On a very large map, this keeps about three cells across each lane.
_CELLS_A_PICTURE = 10
_FINEST_METRES = 1.0


class Cells:
    """Some lines or polygons as points, each of which stands for a stretch or a square of one size.

    Attributes:
        points: the middle of each cell.
        spans: the way from one end of each to the other, which on a line is in the order of its corners.
        size: the most metres that a cell is long.
    """

    def __init__(self, shapes: list[shapely.Geometry], pictures: int) -> None:
        self._shapes = shapes
        self._is_area = bool(shapes[0].area)
        size = size_of(shapes) / max(_USUAL_CELLS, _CELLS_A_PICTURE * pictures)
        self.size = max(math.sqrt(size) if self._is_area else size, _FINEST_METRES)
        found = [self._squares(shape) if self._is_area else self._stretches(shape) for shape in shapes]
        self.points = np.concatenate([points for points, _ in found])
        self.spans = np.concatenate([spans for _, spans in found])

    def _squares(self, polygon: shapely.Polygon) -> tuple[Places, Places]:
        west, south, east, north = np.array(polygon.bounds) / self.size
        points = []
        shapely.prepare(polygon)
        x = (np.arange(math.floor(west), math.ceil(east)) + 0.5) * self.size
        for y in ((np.arange(math.floor(south), math.ceil(north)) + 0.5) * self.size).tolist():
            points.append(x[shapely.contains_xy(polygon, x, y)] + 1j * y)
        inside = polygon.representative_point()
        found = np.concatenate(points)
        found = found if len(found) else np.array([complex(inside.x, inside.y)])
        return found, np.full(len(found), complex(self.size))

    def _stretches(self, line: shapely.LineString) -> tuple[Places, Places]:
        corners = shapely.get_coordinates(line.segmentize(self.size)) @ [1, 1j]
        return (corners[1:] + corners[:-1]) / 2, np.diff(corners)

    def directions(self, extent: Extent) -> Places:
        """Return the way that a line runs at each point, where `from_side` needs it."""
        if extent.is_bare_line or extent.from_side is None:
            return self.spans
        stretches = [self._stretches(shapely.LineString(line)) for line in extent.lines]
        middles = np.concatenate([points for points, _ in stretches])
        tree = cKDTree(np.column_stack([middles.real, middles.imag]))
        _, nearest = tree.query(np.column_stack([self.points.real, self.points.imag]))
        return np.asarray(np.concatenate([spans for _, spans in stretches])[nearest])

    def shapes_at(self, is_chosen: Flags, extent: Extent, *, is_wide: bool) -> list[shapely.Geometry]:
        """Return the lines or polygons that some points stand for. Wide polygons reach to the next points."""
        if not is_chosen.any():
            return []
        if is_chosen.all():
            return self._shapes
        points = self.points[is_chosen]
        spans = self.spans[is_chosen]
        follows_on = np.abs(points[1:] - spans[1:] / 2 - points[:-1] - spans[:-1] / 2) < 1e-6
        runs = np.split(np.arange(len(points)), np.flatnonzero(~follows_on) + 1)
        if not self._is_area:
            corners = [np.append(points[run] - spans[run] / 2, points[run[-1]] + spans[run[-1]] / 2) for run in runs]
            return [shapely.LineString(np.column_stack([each.real, each.imag])).simplify(1e-6) for each in corners]
        first, last = (points[[run[end] for run in runs]] for end in (0, -1))
        reach = self.size * (1.0 if is_wide else 0.501)
        boxes = shapely.box(first.real - reach, first.imag - reach, last.real + reach, last.imag + reach)
        ground = shapely.union_all(boxes).simplify(self.size / 2)
        return parts_of(shapely.geometrycollections(shapely.intersection(self._shapes, ground)), extent)
