"""Cuts an area into straight lanes, in one direction or in one for each of some cells."""

import cmath
import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.affinity import rotate
from shapely.ops import split

from ...compute.arrays import Floats, Places
from ...geometry.scans.curves import Curve
from ...geometry.timing import ground_radius
from ...values.aircraft_performance import lead_in_metres, lead_out_metres
from ...values.mission import Mission
from .laying.strips import PAD, Strip
from .looks import ground_speeds

_DIRECTIONS = 36
_EDGES_TRIED = 12
# Directions that differ by less are much the same choice.
_ALIKE = math.radians(9)
_CUTS_TRIED = 6
_MOST_DEPTH = 3
# A cut must bring the time down to this fraction, since the way between its cells is not counted.
_WORTH_CUTTING = 0.98
# A turn from lane to lane is about this many radii long.
_TURN_RADII = 4.0
_SLOPE_SAMPLES = 24
# How many times as long the lanes take if the camera keeps up in neither of their ways, in one, and in both.
_COST_BY_WAYS = (10.0, 1.9, 1.0)

Cell = tuple[shapely.Polygon, float]


def _edges(polygon: shapely.Polygon) -> Places:
    return np.concatenate([np.diff(shapely.get_coordinates(ring) @ [1, 1j]) for ring in shapely.get_rings(polygon)])


def _merged(boxes: Floats, least_gap: float) -> list[list[float]]:
    """Return the bounds of the parts of one lane, with those that are too close to turn between made one."""
    joined: list[list[float]] = []
    for west, south, east, north in sorted(boxes.tolist()):
        if joined and west - joined[-1][2] < least_gap:
            last = joined[-1]
            joined[-1] = [last[0], min(last[1], south), max(last[2], east), max(last[3], north)]
        else:
            joined.append([west, south, east, north])
    return joined


def lanes_across(
    polygon: shapely.Polygon, yaw: float, width: float, least_gap: float, even_width: float | None = None
) -> list[Strip]:
    """Return the fewest lanes in one direction, each at most `width` wide, that cover a polygon.

    A lane is only as wide as its ground. But with an `even_width` the lanes are evenly spaced, and if several
    would be wider than that, there is one more.
    """
    level = rotate(polygon, -yaw, (0, 0), use_radians=True)
    west, south, east, north = level.bounds
    count = max(math.ceil((north - south) / width), 1)
    if even_width and count > 1 and (north - south) / count > even_width:
        count += 1
    edges = np.linspace(south, north, 1 + count)
    bands = shapely.intersection(shapely.make_valid(level), shapely.box(west - 1, edges[:-1], east + 1, edges[1:]))
    strips = []
    for band, own_edges in zip(bands, pairwise(edges.tolist()), strict=True):
        parts = [part for part in shapely.get_parts(band) if part.area]
        for first, right, last, left in _merged(shapely.bounds(np.array(parts, object)).reshape(-1, 4), least_gap):
            if even_width:
                right, left = own_edges
            start = complex(first - PAD, (right + left) / 2) * cmath.rect(1, yaw)
            length = last - first + 2 * PAD
            half = (left - right) / 2 + PAD
            strips.append(Strip(Curve(start, yaw, [0.0], [length]), 0.0, length, -half, half))
    return strips


def turn_metres(mission: Mission) -> float:
    """Return about how far an aircraft flies from the end of one lane to the start of the next."""
    downwind = mission.wind.towards
    return _TURN_RADII * ground_radius(mission) + lead_in_metres(mission, downwind) + lead_out_metres(mission, downwind)


class LanePlanner:
    """Estimates the time that lanes of one width take over a polygon, and chooses their directions by that."""

    def __init__(
        self, mission: Mission, width: float, even_width: float | None = None, most_speed: float = math.inf
    ) -> None:
        """Take one aircraft's mission, the widths of `lanes_across`, and the ground speed that its camera allows."""
        self._most_speed = most_speed
        self._even_width = even_width
        self._mission = mission
        self._width = width
        self._radius = ground_radius(mission)

    def _climbing(self, polygon: shapely.Polygon, yaws: Floats) -> Floats:
        """Return how many times longer than its lanes the ground makes a flight in each direction."""
        if self._mission.terrain is None:
            return np.ones(len(yaws))
        from ...elevation.ground import ground_of

        west, south, east, north = polygon.bounds
        x, y = np.meshgrid(np.linspace(west, east, _SLOPE_SAMPLES), np.linspace(south, north, _SLOPE_SAMPLES))
        places = np.append((x + 1j * y)[shapely.contains_xy(polygon, x, y)], complex(west, south))
        around = places + 2 * self._radius * np.array([[1], [-1], [1j], [-1j]])
        z = ground_of(self._mission).heights(around.real, around.imag)
        gradient = np.nan_to_num(z[0] - z[1] + 1j * (z[2] - z[3])) / (4 * self._radius)
        slopes = np.abs((gradient * np.exp(-1j * yaws[:, None])).real)
        vehicle = self._mission.vehicle
        return np.asarray(np.maximum(slopes * vehicle.speed / min(vehicle.rates), 1).mean(axis=1))

    def ranked(self, polygon: shapely.Polygon) -> list[tuple[float, float]]:
        """Return about how many seconds the lanes take in some directions, with each direction, the best first."""
        edges = _edges(polygon.simplify(self._width / 4))
        longest = edges[np.argsort(-np.abs(edges))[:_EDGES_TRIED]]
        yaws = np.append(np.arange(_DIRECTIONS) * math.pi / _DIRECTIONS, np.angle(longest) % math.pi)
        turned = np.exp(-1j * yaws[:, None])
        span = np.maximum(np.ptp(((shapely.get_coordinates(polygon.convex_hull) @ [1, 1j]) * turned).imag, axis=1), PAD)
        spacing = span / np.ceil(span / self._width)
        across = np.abs((edges * turned).imag)
        along = np.abs((edges * turned).real)
        turns = across.sum(axis=1) / (2 * spacing)
        # A lane runs on past a slanting edge, until both its corners are clear of it.
        overrun = (along * np.minimum(across / spacing[:, None], 1)).sum(axis=1) / 2
        speeds = np.array([ground_speeds(self._mission, yaws + turn) for turn in (0.0, math.pi)])
        slowness = (1 / speeds).mean(axis=0)
        seconds = (polygon.area / spacing + overrun) * slowness * self._climbing(polygon, yaws)
        seconds += turns * turn_metres(self._mission) / self._mission.vehicle.speed
        # Where the camera cannot keep up downwind, the aircraft flies back empty after each lane.
        seconds *= np.array(_COST_BY_WAYS)[(speeds <= self._most_speed).sum(axis=0)]
        return sorted(zip(seconds.tolist(), yaws.tolist(), strict=True))

    def directions(self, polygon: shapely.Polygon) -> list[tuple[float, float]]:
        """Return those of `ranked` that are unlike any better one."""
        kept: list[tuple[float, float]] = []
        for seconds, yaw in self.ranked(polygon):
            if all(abs(math.remainder(yaw - other, math.pi)) > _ALIKE for _, other in kept):
                kept.append((seconds, yaw))
        return kept

    def _cuts(self, polygon: shapely.Polygon) -> Iterator[tuple[complex, complex]]:
        """Yield a point and a direction for each line worth cutting along: the edges at the deepest notches."""
        outline = shapely.geometry.polygon.orient(polygon.simplify(self._width)).exterior
        corners = (shapely.get_coordinates(outline) @ [1, 1j])[:-1]
        before = corners - np.roll(corners, 1)
        after = np.roll(before, -1)
        depths = shapely.distance(shapely.points(corners.real, corners.imag), outline.convex_hull.exterior)
        notches = [k for k in np.argsort(-depths).tolist() if (after[k] / before[k]).imag < 0]
        for k in notches[:_CUTS_TRIED]:
            yield corners[k], before[k]
            yield corners[k], after[k]
        if self._mission.terrain:
            # Each side of a ridge has its own contours.
            for direction in (1, 1j):
                yield complex(polygon.centroid.x, polygon.centroid.y), direction

    def cells(self, polygon: shapely.Polygon, depth: int = 0) -> tuple[float, list[Cell]]:
        """Return the estimated seconds, and cells with a direction each, by cutting wherever that gains."""
        seconds, yaw = self.ranked(polygon)[0]
        best = _WORTH_CUTTING * seconds
        chosen = []
        for point, direction in self._cuts(polygon) if depth < _MOST_DEPTH else ():
            ends = point + np.array([-1, 1]) * polygon.length * direction / abs(direction)
            parts = [
                part for part in split(polygon, shapely.LineString(np.c_[ends.real, ends.imag])).geoms if part.area
            ]
            if 1 < len(parts) <= _CUTS_TRIED and (total := sum(self.ranked(part)[0][0] for part in parts)) < best:
                best = total
                chosen = parts
        if not chosen:
            return seconds, [(polygon, yaw)]
        found = [self.cells(part, depth + 1) for part in chosen]
        return sum(own for own, _ in found), [cell for _, cells in found for cell in cells]

    def lanes(self, cells: Iterable[Cell]) -> list[Strip]:
        # A zone may lie in a hole, and is then kept out of as the lanes are fitted.
        least_gap = self._radius / 2
        lanes = []
        for polygon, yaw in cells:
            lanes += lanes_across(polygon, yaw, self._width, least_gap, self._even_width)
        return lanes
