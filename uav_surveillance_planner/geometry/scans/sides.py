"""What strips leave of a line or a corridor that must be seen from one side.

A strip may hold a branch that runs the other way.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from ...compute.arrays import Flags
from ...values.extent import Extent
from ...values.plan import Scan
from .curves import Curve
from .shapes import left_over, parts_of


@dataclass(frozen=True)
class SidedGround:
    """Ground that lies to one `side` of a track that runs along `curve`: 1 for its left, and -1 for its right."""

    ground: shapely.Geometry
    curve: Curve
    side: int


def side_of(scan: Scan) -> int:
    """Return 1 if the middle of a scan's strip lies to the left of its track, and otherwise -1."""
    return 1 if sum(scan.strip or ()) > 0 else -1


def _edges_of(lines: list[shapely.Geometry]) -> list[shapely.Geometry]:
    corners = [shapely.get_coordinates(line) for line in lines]
    return [edge for own in corners for edge in shapely.linestrings(np.stack([own[:-1], own[1:]], axis=1))]


def _are_seen_rightly(
    edges: list[shapely.Geometry], shapes: list[shapely.Geometry], sided: SidedGround, extent: Extent
) -> Flags:
    """Tell for each straight edge whether the aircraft is on the side that is asked for.

    Each has one of `shapes`, which meets the ground: the edge itself, or its part of a corridor.
    """
    middles = shapely.get_coordinates(shapely.centroid(shapely.intersection(shapes, sided.ground))) @ [1, 1j]
    _, yaws, _ = sided.curve.at(sided.curve.locate(middles)[0])
    ends = (shapely.get_coordinates(edges) @ [1, 1j]).reshape(-1, 2)
    runs_with_it = ((ends[:, 1] - ends[:, 0]) * np.exp(-1j * yaws)).real > 0
    is_on_the_left = runs_with_it == (sided.side < 0)
    return np.asarray(is_on_the_left == (extent.from_side == "left"))


def _left_of_lines(
    lines: list[shapely.Geometry], grounds: Iterable[SidedGround], extent: Extent
) -> list[shapely.Geometry]:
    edges = np.array(_edges_of(lines), object)
    for sided in grounds:
        shapely.prepare(sided.ground)
        met = np.flatnonzero(shapely.intersects(sided.ground, edges))
        if len(met):
            seen = met[_are_seen_rightly(list(edges[met]), list(edges[met]), sided, extent)]
            rests = _edges_of(left_over(list(edges[seen]), sided.ground, extent))
            edges = np.array([*np.delete(edges, seen), *rests], object)
    if not len(edges):
        return []
    return list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges), directed=True)))


def _left_of_corridor(
    polygons: list[shapely.Geometry], grounds: list[SidedGround], extent: Extent
) -> list[shapely.Geometry]:
    edges = np.array(_edges_of([shapely.LineString(line) for line in extent.lines]), object)
    boxes = shapely.buffer(edges, (extent.width or 0.0) / 2, cap_style="flat")
    boxes = shapely.intersection(boxes, shapely.union_all(polygons))
    for sided in grounds:
        shapely.prepare(sided.ground)
        met = np.flatnonzero(shapely.intersects(sided.ground, boxes))
        if len(met):
            seen = met[_are_seen_rightly(list(edges[met]), list(boxes[met]), sided, extent)]
            boxes[seen] = shapely.difference(boxes[seen], sided.ground)
    # The outside of a bend is in no edge's box, and any strip will do for it.
    in_no_strip = left_over(polygons, shapely.union_all([sided.ground for sided in grounds]), extent)
    return parts_of(shapely.union_all([*boxes, *in_no_strip]), extent)


def left_from_one_side(
    shapes: list[shapely.Geometry], grounds: Iterable[SidedGround], extent: Extent
) -> list[shapely.Geometry]:
    """Return the parts of a line or a corridor that no ground holds with the aircraft on the extent's `from_side`."""
    if extent.is_bare_line:
        return _left_of_lines(shapes, grounds, extent)
    return _left_of_corridor(shapes, list(grounds), extent)
