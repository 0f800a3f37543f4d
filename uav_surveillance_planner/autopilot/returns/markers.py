"""Where to put the markers of ArduPlane's escapes, of which a return takes the nearest.

It begins with one marker, whose escape clears everything. Then, as in Hart's condensed nearest neighbour rule, it adds
a marker wherever the nearest one serves worst.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats
from .escapes import Escape, Escapes

# A place is served well by an escape that takes this much longer than its best one, or this share longer.
_ALLOWED_SECONDS = 45.0
_ALLOWED_SHARE = 0.25
# What an item must save, summed over the places on the plan, to be worth having.
_ITEM_SECONDS = 15.0
_MOST_TRIES = 60
# An escape that is unsafe from a place near its marker needs another marker there.
_GUARD_SECONDS = 400.0


@dataclass(frozen=True)
class Marker:
    """A place, and the escape that is flown from wherever it is the nearest."""

    point: complex
    escape: Escape


class _Placing:
    """The search for one mission's markers."""

    def __init__(self, escapes: Escapes, doubt: float, count_items: Callable[[list[Marker]], int], room: int) -> None:
        self._escapes = escapes
        self._doubt = doubt
        self._count_items = count_items
        self._room = room
        self._costs: dict[Escape, Floats] = {}
        least = escapes.least_costs()
        self._allowed = least + np.maximum(_ALLOWED_SECONDS, _ALLOWED_SHARE * np.minimum(least, 600.0))

    def _table(self, markers: list[Marker]) -> tuple[Floats, Floats]:
        """Return the distance to each marker, in columns, from each start, and the cost of its escape."""
        for marker in markers:
            if marker.escape not in self._costs:
                self._costs[marker.escape] = self._escapes.costs_of(marker.escape)
        distances = np.abs(self._escapes.points[:, None] - np.array([marker.point for marker in markers]))
        return distances, np.column_stack([self._costs[marker.escape] for marker in markers])

    def _excess(self, markers: list[Marker]) -> Floats:
        """Return the seconds by which each start on the plan is served worse than is allowed."""
        distances, costs = self._table(markers)
        taken = np.take_along_axis(costs, distances.argmin(axis=1)[:, None], axis=1)[: self._escapes.planned, 0]
        return np.asarray(np.maximum(taken - self._allowed, 0.0))

    def _guarded(self, markers: list[Marker]) -> list[Marker] | None:
        """Return them with more, so that no start is sent into the ground; or None if there is no room for that."""
        while self._count_items(markers) <= self._room:
            distances, costs = self._table(markers)
            nearest = distances.min(axis=1)
            # An aircraft is never exactly at a start, so it may take any marker that is nearly the nearest.
            may_take = distances <= nearest[:, None] + self._doubt
            is_unsafe = (may_take & np.isinf(costs)).any(axis=1)
            if not is_unsafe.any():
                return markers
            if nearest[is_unsafe].min() <= self._doubt:
                return None
            row = int(np.where(is_unsafe, nearest, math.inf).argmin())
            point = complex(self._escapes.points[row])
            markers = [*markers, Marker(point, markers[int(costs[row].argmin())].escape)]
        return None

    def _score(self, markers: list[Marker]) -> float:
        return float(self._excess(markers).sum()) + _ITEM_SECONDS * self._count_items(markers)

    def _choices(self, markers: list[Marker], row: int) -> list[Marker]:
        """Return markers for a start: with the best escape for its neighbours, and with any that is there already."""
        distances, costs = self._table(markers)
        point = complex(self._escapes.points[row])
        from_here = np.abs(self._escapes.points - point)
        escapes = []
        for farthest in (math.inf, 12 * self._doubt):
            neighbours = from_here < np.minimum(distances.min(axis=1), farthest)
            escapes.append(self._escapes.best_for(row, self._allowed[row], neighbours, _GUARD_SECONDS + self._allowed[row]))
        if costs[row].min() <= self._allowed[row]:
            escapes.append(markers[int(costs[row].argmin())].escape)
        return [Marker(point, escape) for escape in dict.fromkeys(escapes)]

    def markers(self) -> list[Marker]:
        escapes = self._escapes
        farthest = int(escapes.costs_of(escapes.highest)[: escapes.planned].argmax())
        markers = [Marker(complex(escapes.points[farthest]), escapes.highest)]
        is_tried = np.zeros(escapes.planned, bool)
        for _ in range(_MOST_TRIES):
            excess = np.where(is_tried, 0.0, self._excess(markers))
            if not excess.any():
                break
            row = int(excess.argmax())
            is_tried |= np.abs(escapes.points[: escapes.planned] - escapes.points[row]) < 2 * self._doubt
            trials = [self._guarded([*markers, choice]) for choice in self._choices(markers, row)]
            markers = min([markers, *filter(None, trials)], key=self._score)
        return markers


def place_markers(
    escapes: Escapes, doubt: float, count_items: Callable[[list[Marker]], int], room: int
) -> list[Marker]:
    """Return markers that take at most `room` items, or else one. `doubt` is how far an aircraft may be from a start."""
    return _Placing(escapes, doubt, count_items, room).markers()
