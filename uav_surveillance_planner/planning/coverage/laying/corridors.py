"""Lays lanes side by side along a line, over the ground within some metres of it.

A band is a strip that is several lanes wide.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from .centre_lines import strips_along
from .strips import PAD, Strip
from .strokes import Stroke

# A lane is cut to its ground in steps of this many metres, unless it is very long.
_STEP_METRES = 4.0
_MOST_STEPS = 2000


def lanes_needed(reach: float, lane_width: float) -> int:
    """Return the fewest lanes that hold the ground within reach of a straight line."""
    return 1 + math.floor(2 * reach / lane_width)


def bands_along(
    stroke: Stroke, reach: float, lanes: int, lane_width: float, least_radius: float, side: int
) -> list[Strip]:
    """Return strips that hold all the ground within reach of a stroke, and are at most some lanes wide.

    The width that the ground leaves over is spent on straightening the line and rounding its corners.
    """
    spare = lanes * lane_width - 2 * reach
    radius = least_radius + (lanes - 1) * lane_width / 2
    return [
        replace(strip, first=-reach, last=strip.last + reach, right=strip.right - reach, left=strip.left + reach)
        for strip in strips_along(stroke, spare, radius, side)
    ]


def lanes_of(band: Strip, lane_width: float) -> list[Strip]:
    """Return a strip as the fewest lanes of equal width."""
    first_edge = band.right + PAD
    last_edge = band.left - PAD
    count = max(math.ceil((last_edge - first_edge) / lane_width - 1e-9), 1)
    edges = np.linspace(first_edge, last_edge, 1 + count).tolist()
    return [replace(band, right=right - PAD, left=left + PAD) for right, left in pairwise(edges)]


def _cut_to(lane: Strip, ground: shapely.Geometry, least_gap: float) -> list[Strip]:
    """Return the parts of a lane that have some ground. Parts that are too close to turn between are joined."""
    # The line's own ends are among the steps, since a corridor mostly ends there.
    along = lane.curve.stations(lane.first, lane.last, max(_STEP_METRES, lane.length / _MOST_STEPS))
    places, yaws, _ = lane.curve.at(along)
    right, left = (places + 1j * np.exp(1j * yaws) * edge for edge in (lane.right + PAD, lane.left - PAD))
    corners = np.column_stack([right[:-1], right[1:], left[1:], left[:-1]])
    steps = shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))
    met = np.flatnonzero(shapely.intersects(ground, steps))
    if not len(met):
        return []
    breaks = np.flatnonzero(along[met[1:]] - along[met[:-1] + 1] >= least_gap)
    parts = np.split(met, breaks + 1)
    return [replace(lane, first=float(along[part[0]]), last=float(along[part[-1] + 1])) for part in parts]


def lanes_over(bands: list[Strip], shapes: list[shapely.Geometry], lane_width: float, least_gap: float) -> list[Strip]:
    """Return the lanes of some bands, cut to what they hold of some polygons.

    Where two bands meet, the first band takes the ground, unless that ground must be seen from one side.
    """
    outlines = shapely.make_valid([shapely.Polygon(band.outline) for band in bands])
    band_tree = shapely.STRtree(outlines)
    shape_tree = shapely.STRtree(shapes)
    lanes = []
    for index, (band, outline) in enumerate(zip(bands, outlines, strict=True)):
        ground = shapely.union_all(shapely.intersection(shape_tree.geometries[shape_tree.query(outline)], outline))
        if not band.side:
            earlier = [outlines[other] for other in band_tree.query(outline) if other < index]
            ground = ground.difference(shapely.union_all(earlier))
        shapely.prepare(ground)
        for lane in lanes_of(band, lane_width):
            lanes += _cut_to(lane, ground, least_gap)
    return lanes
