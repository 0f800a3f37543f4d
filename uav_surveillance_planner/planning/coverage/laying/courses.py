"""The rough course of a recorded track: where it goes, apart from its noise, its pauses and its ways back."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ....compute.arrays import Flags, Floats, Ints, Places

# A track is noisy if it turns this many times as much as its course does, and by this many radians more.
_NOISY_TURNING = 3.0
_LEAST_NOISY_RADIANS = 12.0
# A track comes back along itself where it is within a node's step of an earlier part, for this many nodes on end.
_LEAST_RETRACED_NODES = 12
# Noise may put a fix this many nodes ahead of its place, or behind it.
NEIGHBOURS = 3
# A course has a corner where it turns this much within NEIGHBOURS nodes to either side.
_CORNER = math.radians(40)


class Course(NamedTuple):
    """A part of a track.

    Attributes:
        nodes: three or more places along it, evenly spaced.
        fixes: the track's own places.
        beside: for each fix, the index of its node.
    """

    nodes: Places
    fixes: Places
    beside: Ints

    def between(self, first: int, last: int) -> "Course":
        """Return the part from one node to another."""
        is_own = (self.beside >= first) & (self.beside <= last)
        return Course(self.nodes[first : last + 1], self.fixes[is_own], self.beside[is_own] - first)


def _corners(line: shapely.Geometry) -> Places:
    return np.asarray(shapely.get_coordinates(line) @ [1, 1j])


def rows_of(places: Places) -> Floats:
    """Return some places as rows of x and y."""
    return np.column_stack([places.real, places.imag])


def _turning(corners: Places) -> float:
    spans = np.diff(corners)
    spans = spans[spans != 0]
    return float(np.abs(np.angle(spans[1:] / spans[:-1])).sum())


def _clusters(fixes: Places, reach: float) -> tuple[Ints, Places]:
    """Group each fix with those that follow within reach of it, so that a pause is one place.

    Return each fix's group, and each group's middle.
    """
    groups = np.zeros(len(fixes), np.int64)
    first = fixes[0]
    count = 0
    for index, fix in enumerate(fixes.tolist()):
        if abs(fix - first) > reach:
            first = fix
            count += 1
        groups[index] = count
    sums = np.bincount(groups, fixes.real) + 1j * np.bincount(groups, fixes.imag)
    return groups, np.asarray(sums / np.bincount(groups), complex)


def is_noisy(line: shapely.Geometry, half_width: float) -> bool:
    """Tell whether a line zigzags within half a swath, as a recorded track does."""
    turning = _turning(_corners(line))
    if turning < _LEAST_NOISY_RADIANS:
        return False
    course = _corners(shapely.simplify(line, half_width, preserve_topology=False))
    return len(course) > 1 and turning > _NOISY_TURNING * _turning(course) + _LEAST_NOISY_RADIANS


def _nodes_along(fixes: Places, step: float) -> tuple[Places, Ints]:
    """Return nodes a step apart along a track's rough course, and the node that each fix is beside."""
    groups, middles = _clusters(fixes, 2 * step)
    # The course reaches the track's two ends, though their groups' middles do not.
    middles = np.concatenate([fixes[:1], middles, fixes[-1:]])
    along = np.append(0, np.cumsum(np.abs(np.diff(middles))))
    ahead = np.exp(1j * np.angle(middles[2:] - middles[:-2]))
    fix_along = along[groups + 1] + ((fixes - middles[groups + 1]) / ahead[groups]).real
    marks = np.linspace(0, along[-1], 3 + int(along[-1] / step))
    beside = np.interp(fix_along, marks, np.arange(len(marks))).round().astype(np.int64)
    return np.interp(marks, along, middles), beside


def _stretches(flags: Flags) -> list[range]:
    """Return the indices of each unbroken stretch of flags that are set."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [range(first, last) for first, last in changes.reshape(-1, 2).tolist()]


def _retraced(nodes: Places, step: float) -> Flags:
    """Tell for each node whether the track has been there before, as on the way back of a walk."""
    pairs = cKDTree(rows_of(nodes)).query_pairs(step, output_type="ndarray")
    is_near = np.zeros(len(nodes), bool)
    is_near[pairs[pairs[:, 1] - pairs[:, 0] > NEIGHBOURS, 1]] = True
    # Noise may part the two ways for a node or two.
    for stretch in _stretches(~is_near):
        if len(stretch) < NEIGHBOURS:
            is_near[stretch] = True
    for stretch in _stretches(is_near):
        if len(stretch) < _LEAST_RETRACED_NODES:
            is_near[stretch] = False
    return is_near


def courses_of(track: shapely.Geometry, half_width: float) -> list[Course]:
    """Return courses that hold all of a track. Where it comes back along itself, one course holds both ways."""
    step = half_width / 2
    fixes = _corners(shapely.segmentize(track, step))
    nodes, beside = _nodes_along(fixes, step)
    is_kept = ~_retraced(nodes, step)
    kept = np.flatnonzero(is_kept)
    is_moved = ~is_kept[beside]
    beside[is_moved] = kept[cKDTree(rows_of(nodes[kept])).query(rows_of(fixes[is_moved]))[1]]
    # Each stretch's end also counts beside the node of its start, so that no cut parts the two.
    whole = Course(nodes, np.append(fixes, fixes[1:]), np.append(beside, beside[:-1]))
    return [whole.between(stretch[0], stretch[-1]) for stretch in _stretches(is_kept)]


def cut_at_corners(course: Course) -> list[Course]:
    """Return the parts of a course between its sharp corners, which no smooth line goes around."""
    spans = course.nodes[NEIGHBOURS:] - course.nodes[:-NEIGHBOURS]
    turns = np.abs(np.angle(spans[NEIGHBOURS:] * spans[:-NEIGHBOURS].conj()))
    corners = [NEIGHBOURS + stretch.start + int(turns[stretch].argmax()) for stretch in _stretches(turns > _CORNER)]
    return [course.between(first, last) for first, last in pairwise([0, *corners, len(course.nodes) - 1])]
