"""Heights along a finished ground track: near the preferred heights, with few changes of slope."""

import math
from collections.abc import Sequence

import numpy as np

from ....compute.arrays import Floats
from ....values.plan import Segment
from ..seams.records import CEILING, DOWN, FLOOR, UP
from .terrain_model import Corridor

_LOOKAHEAD = 4000


def _least_above(floor: Floats, up: Floats, down: Floats) -> Floats:
    """Return the lowest flyable profile that is nowhere under `floor`. `up` and `down` limit each step."""
    gained = np.append(0, np.cumsum(up))
    lost = np.append(0, np.cumsum(down))
    ahead = np.maximum.accumulate((floor - gained)[::-1])[::-1] + gained
    return np.maximum(ahead, np.maximum.accumulate(floor + lost) - lost)


def _bounds(places: Floats) -> tuple[Floats, Floats]:
    """Return the lowest and the highest flyable profile."""
    up, down = places[:-1, UP], places[:-1, DOWN]
    return _least_above(places[:, FLOOR], up, down), -_least_above(-places[:, CEILING], down, up)


def reach_at_end(places: Floats) -> tuple[float, float]:
    low, high = _bounds(places)
    return float(low[-1]), float(high[-1])


def reach_at_start(places: Floats) -> tuple[float, float]:
    low, high = _bounds(places)
    return float(low[0]), float(high[0])


def nearest_profile(places: Floats, preferred: Floats) -> Floats:
    """Return a flyable profile that errs from the preferred heights about as much upward as downward."""
    low, high = _bounds(places)
    up = places[:-1, UP]
    down = places[:-1, DOWN]
    wanted = np.clip(preferred, low, np.maximum(low, high))
    return np.clip((_least_above(wanted, up, down) - _least_above(-wanted, down, up)) / 2, low, np.maximum(low, high))


def repeating_profile(places: Floats, preferred: Floats) -> Floats:
    """Return the `nearest_profile` of a lap whose last step leads to its first place. No limit reaches past a lap."""
    return nearest_profile(np.tile(places, (5, 1)), np.tile(preferred, 5))[2 * len(places) : 3 * len(places)]


def straightened(corridor: Corridor, ends: tuple[float, float], preferred: Floats, tolerance: float) -> Floats:
    """Return heights along a corridor, in even slopes that are as long as possible. An end that is NaN is free."""
    places = corridor.places.copy()
    for row, z in zip((0, -1), ends, strict=True):
        if not math.isnan(z):
            places[row, [FLOOR, CEILING]] = z
    wanted = nearest_profile(places, preferred)
    low, high = _bounds(places)
    low = np.minimum(np.maximum(low, wanted - tolerance), wanted)
    high = np.maximum(np.minimum(high, wanted + tolerance), wanted)
    along = np.append(0, np.cumsum(corridor.lengths))
    heights = wanted.copy()
    here = 0
    steepest_up = places[:-1, UP] / corridor.lengths
    steepest_down = places[:-1, DOWN] / corridor.lengths
    while here < len(along) - 1:
        steps = slice(here, here + _LOOKAHEAD)
        ahead = slice(here + 1, here + 1 + _LOOKAHEAD)
        distances = along[ahead] - along[here]
        z = heights[here]
        least = np.maximum.accumulate(np.maximum((low[ahead] - z) / distances, -steepest_down[steps]))
        most = np.minimum.accumulate(np.minimum((high[ahead] - z) / distances, steepest_up[steps]))
        count = max(int((least <= most + 1e-9).sum()), 1)
        slope = min(max((wanted[here + count] - z) / distances[count - 1], least[count - 1]), most[count - 1])
        heights[here + 1 : here + count + 1] = z + slope * distances[:count]
        here += count
    return heights


def segments_along(corridor: Corridor, heights: Floats, radius: float) -> list[Segment]:
    slopes = np.diff(heights) / corridor.lengths
    changes = (np.diff(corridor.sides) != 0) | (np.abs(np.diff(slopes)) > 1e-6)
    firsts: Sequence[int] = [0, *(np.flatnonzero(changes) + 1).tolist()] if len(slopes) else []
    return [
        Segment(
            corridor.sides[first] / radius, corridor.lengths[first:last].sum() * radius, heights[last] - heights[first]
        )
        for first, last in zip(firsts, [*firsts[1:], len(slopes)], strict=False)
    ]
