"""The targets that stand above the ground, as obstacles: masts, wires and raised areas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats
from ...values.extent import Extent
from ...values.mission import Mission
from ...values.mission_parts import Point, Target

_POST_SPACING = 2.0
_MOST_POSTS = 200_000


@dataclass(frozen=True)
class TallTarget:
    """A target as a row of posts, each solid from the ground to its top. An area is solid between them too.

    A wire sags, and has others below it, so the space under it is not taken to be free.

    Attributes:
        target: the point, the line or the area.
        places: rows of x and y.
        tops: each post's top, measured as a track's height is: over terrain, from sea level.
    """

    target: Target
    places: Floats
    tops: Floats


def ground_under(mission: Mission, places: Floats) -> Floats:
    """Return the ground's height at rows of x and y: 0 if it is flat, and NaN where it is not known."""
    if mission.terrain is None:
        return np.zeros(len(places))
    from ...elevation.ground import ground_of

    return ground_of(mission).heights(places[:, 0], places[:, 1])


def _rounded(place: Point) -> Point:
    return round(place[0], 1), round(place[1], 1)


def _corner_heights(line: Sequence[Point], height: float, masts: dict[Point, float]) -> list[float]:
    """Return a line's height at each corner: that of the pylon there, or else its own."""
    pylons = [masts.get(_rounded(corner), 0.0) for corner in line]
    if height > max(pylons):
        return [height] * len(line)
    return [pylon or height for pylon in pylons]


def _posts_along(mission: Mission, line: Sequence[Point], heights: Sequence[float], spacing: float) -> Floats:
    """Return rows of x, y and top along the spans that are above the ground at both ends."""
    corners = np.array(line)
    lengths = np.hypot(*np.diff(corners, axis=0).T)
    is_raised = np.minimum(heights[:-1], heights[1:]) > 0
    counts = np.where(is_raised, np.ceil(lengths / spacing).astype(np.int64) + 1, 0)
    spans = np.repeat(np.arange(len(lengths)), counts)
    steps = np.arange(len(spans)) - np.repeat(np.cumsum(counts) - counts, counts)
    along = spans + steps / (counts[spans] - 1)

    def between_corners(values: Floats) -> Floats:
        return np.asarray(np.interp(along, np.arange(len(corners)), values))

    places = np.column_stack([between_corners(corners[:, 0]), between_corners(corners[:, 1])])
    straight = between_corners(ground_under(mission, corners) + heights)
    # A wire runs straight over a valley. Over a rise it must have pylons that the line does not list.
    following = ground_under(mission, places) + between_corners(np.array(heights))
    return np.column_stack([places, np.fmax(straight, following)])


def _edges(extent: Extent) -> list[Sequence[Point]]:
    """Return a line's own lines, or an area's outline and holes as closed lines."""
    if extent.lines:
        return list(extent.lines)
    return [[*ring, ring[0]] for ring in (extent.area, *extent.holes)]


def _is_raised(target: Target, masts: dict[Point, float]) -> bool:
    if target.height > 0:
        return True
    if target.extent is None or not masts:
        return False
    return any(_rounded(corner) in masts for line in target.extent.lines for corner in line)


def tall_targets(mission: Mission, others: Sequence[Target] = ()) -> list[TallTarget]:
    """Return those of a mission's targets, and of some others, that stand above the ground."""
    targets = [*mission.targets, *others]
    points = [target for target in targets if target.extent is None and target.height > 0]
    found = []
    masts: dict[Point, float] = {}
    if points:
        places = np.array([(point.x, point.y) for point in points])
        tops = ground_under(mission, places) + [point.height for point in points]
        for index, point in enumerate(points):
            found.append(TallTarget(point, places[[index]], tops[[index]]))
            place = _rounded((point.x, point.y))
            masts[place] = max(point.height, masts.get(place, 0.0))

    raised = [(target, _edges(target.extent)) for target in targets if target.extent and _is_raised(target, masts)]
    length = sum(sum(map(math.dist, line, line[1:])) for _, lines in raised for line in lines)
    spacing = max(_POST_SPACING, length / _MOST_POSTS)
    for target, lines in raised:
        rows = [_posts_along(mission, line, _corner_heights(line, target.height, masts), spacing) for line in lines]
        posts = np.concatenate(rows)
        if len(posts):
            found.append(TallTarget(target, posts[:, :2], posts[:, 2]))
    return found
