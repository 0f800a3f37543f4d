"""Tells a dwell from a wait that adjoins it on the same circle, which their places alone cannot do."""

import math
from itertools import pairwise

import numpy as np

from ...compute.arrays import Floats, Ints
from ..safety.contacts import runs_of
from .stretches import Stretch


def _is_same_circle(first: Stretch, second: Stretch, reach: float) -> bool:
    return first.turn * second.turn > 0 and first.line.hausdorff_distance(second.line) < reach / 2


def _groups(stretches: list[Stretch], reach: float) -> list[list[int]]:
    """Return each row of dwells and waits that has a wait, and keeps to one circle with no leg between them."""
    groups: list[list[int]] = []
    is_adjoining = False
    for index, stretch in enumerate(stretches):
        if not stretch.loops:
            is_adjoining &= stretch.line.length < 1.0
        elif is_adjoining and _is_same_circle(stretches[groups[-1][-1]], stretch, reach):
            groups[-1].append(index)
        else:
            groups.append([index])
            is_adjoining = True
    return [group for group in groups if len(group) > 1 and any(stretches[index].wait for index in group)]


def _by_turns(stretches: list[Stretch], group: list[int], points: Floats) -> Ints:
    """Return the stretch of each point of one stay on a circle. Any turns gained or lost are the first wait's."""
    circle = stretches[group[0]]
    centre = circle.line.centroid
    bearings = np.unwrap(np.arctan2(points[:, 1] - centre.y, points[:, 0] - centre.x))
    swept = np.maximum.accumulate(math.copysign(1, circle.turn) * (bearings - bearings[0])) / math.tau
    turns = [stretches[index].loops for index in group]
    first_wait = next(place for place, index in enumerate(group) if stretches[index].wait)
    turns[first_wait] = max(turns[first_wait] + round(swept[-1]) - sum(turns), 0)
    states = np.array(group)[np.searchsorted(np.cumsum(turns[:-1]), swept, "right")]
    # A stretch of no length between two circles may be a fly-over or the end of a lap, so each keeps a point.
    for before, after in pairwise(group):
        entry = int(np.searchsorted(states, after))
        between = np.arange(before + 1, after)[: len(states) - entry]
        states[entry : entry + len(between)] = between
    return states


def with_circles_shared_out(stretches: list[Stretch], states: Ints, points: Floats, reach: float) -> Ints:
    """Return the stretch of each point, with each circle that a dwell and a wait share divided by its turns."""
    states = states.copy()
    for group in _groups(stretches, reach):
        is_on_circle = (states >= group[0]) & (states <= group[-1])
        for first, last in runs_of(is_on_circle):
            stay = slice(first, last + 1)
            states[stay] = _by_turns(stretches, group, points[stay])
    return states
