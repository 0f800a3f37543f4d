"""Lines through a recorded track's noise, which a scan can follow: a smooth line, or a few straights."""

import cmath
from bisect import bisect_left
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ....compute.arrays import Floats, Places
from ....geometry.scans.curves import Curve
from .courses import NEIGHBOURS, Course, rows_of
from .strips import PAD, Strip

# The stiffness of the smooth line. It evens out what lies within about its fourth root, in nodes.
_STIFFNESS = 600.0
# The rough course has this weight, which holds a node that has no fix.
_COURSE_WEIGHT = 0.01
_MOST_ITERATIONS = 30
# A fix that lies too far from the line gets this many times the weight in the next iteration.
_REWEIGHTING = 2.0
_MOST_NODES_A_STRAIGHT = 1024


def _distances(line: Places, course: Course) -> Floats:
    """Return the metres from each fix to the stretches of a line near the node that the fix is beside."""
    stretches = np.clip(course.beside[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS), 0, len(line) - 2)
    spans = np.diff(line)[stretches] + 1e-9
    offsets = course.fixes[:, None] - line[stretches]
    return np.asarray(np.abs(offsets - (offsets / spans).real.clip(0, 1) * spans).min(axis=1))


def smooth_line(course: Course, tolerance: float) -> tuple[Places, float]:
    """Return a smooth line within about a tolerance of a course's fixes, and the farthest fix's distance.

    It is Whittaker's smoother, in which a fix that is left too far away gets more weight.
    """
    nodes, fixes, beside = course
    count = len(nodes)
    bends = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(count - 2, count))
    stiffness = _STIFFNESS * (bends.T @ bends)
    weights = 1 / np.bincount(beside)[beside]
    best_line = nodes
    best_farthest = float(_distances(nodes, course).max(initial=0.0))
    for _ in range(_MOST_ITERATIONS):
        weighted_sums = _COURSE_WEIGHT * nodes
        np.add.at(weighted_sums, beside, weights * fixes)
        matrix = stiffness + sparse.diags(_COURSE_WEIGHT + np.bincount(beside, weights, count))
        line = spsolve(matrix.tocsc(), rows_of(weighted_sums)) @ [1, 1j]
        distances = _distances(line, course)
        farthest = float(distances.max(initial=0.0))
        if farthest <= tolerance:
            return line, farthest
        if farthest < best_farthest:
            best_line = line
            best_farthest = farthest
        weights[distances > tolerance] *= _REWEIGHTING
    return best_line, best_farthest


def _metres_past(curve: Curve, along: float, fixes: Places) -> Floats:
    """Return how far ahead of a place on a curve each fix is."""
    place, yaw, _ = curve.at(along)
    return np.asarray(((fixes - place) * np.exp(-1j * yaw)).real)


def trim_to_fixes(bands: list[Strip], course: Course, reach: float) -> list[Strip]:
    """Return the strips along a course's smooth line, with the first and the last cut back to its fixes."""
    last_node = len(course.nodes) - 1
    early = course.between(0, NEIGHBOURS).fixes
    late = course.between(max(last_node - NEIGHBOURS, 0), last_node).fixes
    trimmed = list(bands)
    before = -_metres_past(trimmed[0].curve, 0.0, early).min(initial=0.0)
    trimmed[0] = replace(trimmed[0], first=max(trimmed[0].first, -before - reach - PAD))
    length = trimmed[-1].curve.length
    beyond = _metres_past(trimmed[-1].curve, length, late).max(initial=0.0)
    trimmed[-1] = replace(trimmed[-1], last=min(trimmed[-1].last, length + beyond + reach + PAD))
    return trimmed


def _straight_over(course: Course, reach: float) -> Strip:
    """Return the straight strip, along a course's chord, that holds the ground within reach of it."""
    yaw = cmath.phase(course.nodes[-1] - course.nodes[0])
    local = np.append(course.fixes, course.nodes) * cmath.rect(1, -yaw)
    start = complex(local.real.min() - reach - PAD, (local.imag.min() + local.imag.max()) / 2)
    length = float(np.ptp(local.real)) + 2 * (reach + PAD)
    half = float(np.ptp(local.imag)) / 2 + reach + PAD
    return Strip(Curve(start * cmath.rect(1, yaw), yaw, [0.0], [length]), 0.0, length, -half, half)


def straights(course: Course, reach: float, width: float) -> list[Strip]:
    """Return straight strips that hold the ground within reach of a course, each as long as a width allows."""
    strips = []
    while len(course.nodes) > 1:
        ahead = course.between(0, _MOST_NODES_A_STRAIGHT)

        def is_too_wide(last: int, ahead: Course = ahead) -> bool:
            return _straight_over(ahead.between(0, last), reach).left > width / 2 + PAD

        last = max(bisect_left(range(1, len(ahead.nodes)), True, key=is_too_wide), 1)
        strips.append(_straight_over(ahead.between(0, last), reach))
        course = course.between(last, len(course.nodes) - 1)
    return strips
