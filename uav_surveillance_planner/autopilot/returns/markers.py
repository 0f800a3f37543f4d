"""Where to put the markers of ArduPlane's escapes, of which a return takes the nearest.

Each marker gets the escape that serves its own places best, among those that are safe from all of them. As in Hart's
condensed nearest neighbour rule, a marker is then added wherever the nearest one serves worst.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Flags, Floats
from .escapes import Escape, Escapes

# A place is served well by an escape that takes this much longer than its best one, or this share longer.
_ALLOWED_SECONDS = 45.0
_ALLOWED_SHARE = 0.25
# Among escapes that serve well, the quicker is still the better.
_WEIGHT_WITHIN_ALLOWANCE = 0.05
# A start that is only nearly the nearest counts a little, or a return between two starts could cross a zone.
_WEIGHT_AT_THE_EDGE = 0.2
# What an item must save, summed over the places on the plan, to be worth having.
_ITEM_SECONDS = 20.0
_MOST_TRIES = 70
_MOST_GUARDS = 5
_CLOSE_DOUBTS = 6


@dataclass(frozen=True)
class Marker:
    """A place, and the escape that is flown from wherever it is the nearest."""

    point: complex
    escape: Escape


@dataclass(frozen=True, eq=False)
class _Layout:
    """Markers at some of the starts, by their `rows`, each with the column of its escape."""

    rows: list[int]
    columns: list[int]
    item_count: int
    excess: Floats  # the seconds by which each start on the plan is served worse than is allowed
    score: float


class _Placing:
    """The search for one mission's markers."""

    def __init__(self, escapes: Escapes, doubt: float, room: int) -> None:
        self._escapes = escapes
        self._doubt = doubt
        self._room = room
        self._distances = np.abs(np.subtract.outer(escapes.points, escapes.points))
        self._is_safe = np.isfinite(escapes.costs)
        costs = escapes.costs[: escapes.planned]
        least = costs.min(axis=1, keepdims=True)
        allowance = np.maximum(_ALLOWED_SECONDS, _ALLOWED_SHARE * np.minimum(least, 600.0))
        self._excess = np.maximum(costs - least - allowance, 0.0)
        self._penalties = self._excess + _WEIGHT_WITHIN_ALLOWANCE * (costs - least)
        self._totals: dict[bytes, Floats] = {}

    def _cells(self, rows: list[int]) -> tuple[Flags, Flags]:
        """Tell for each marker, in rows, which starts it is the nearest to, and which may take it.

        An aircraft is never exactly at a start, so it may take any marker that is nearly the nearest.
        """
        distances = self._distances[rows]
        is_nearest = np.arange(len(rows))[:, None] == distances.argmin(axis=0)
        return is_nearest[:, : self._escapes.planned], distances <= distances.min(axis=0) + self._doubt

    def _total_penalties(self, is_nearest: Flags, may_take: Flags) -> Floats:
        """Return each escape's penalty in one marker's cell; infinity if it is unsafe there."""
        key = is_nearest.tobytes() + may_take.tobytes()
        if key not in self._totals:
            is_safe = self._is_safe[may_take].all(axis=0)
            at_the_edge = may_take[: self._escapes.planned] & ~is_nearest
            totals = self._penalties[is_nearest].sum(axis=0) + _WEIGHT_AT_THE_EDGE * self._excess[at_the_edge].sum(
                axis=0
            )
            self._totals[key] = np.where(is_safe, totals, math.inf)
        return self._totals[key]

    def _layout(self, rows: list[int]) -> _Layout:
        is_nearest, may_take = self._cells(rows)
        item_counts = self._escapes.item_counts
        prices = _ITEM_SECONDS * item_counts
        columns = [0] * len(rows)
        excess = np.zeros(self._escapes.planned)
        score = _ITEM_SECONDS * len(rows)
        # The largest cells choose first, and the others can share their escapes for nothing.
        for index in np.argsort(-is_nearest.sum(axis=1), kind="stable").tolist():
            totals = self._total_penalties(is_nearest[index], may_take[index]) + prices
            column = columns[index] = int(totals.argmin())
            score += float(totals[column])
            prices[column] = 0.0
            excess[is_nearest[index]] = self._excess[is_nearest[index], column]
        item_count = len(rows) + int(item_counts[list(set(columns))].sum())
        return _Layout(rows, columns, item_count, excess, score)

    def _wanted_escape(self, row: int, is_nearest: Flags) -> int:
        """Return the escape that a marker at a start would have, if only the starts close by had to be safe."""
        planned = self._escapes.planned
        is_beside = self._distances[row] <= self._doubt
        best_beside = self._total_penalties(is_beside[:planned], is_beside).argmin()
        is_close = self._distances[row, :planned] <= _CLOSE_DOUBTS * self._doubt
        could_share = is_nearest & is_close & self._is_safe[:planned, best_beside]
        return int(self._total_penalties(could_share, is_beside).argmin())

    def _guard(self, rows: list[int], index: int) -> int | None:
        """Return the nearest start that keeps one marker from the escape that it wants. It needs its own marker."""
        is_nearest, may_take = self._cells(rows)
        wanted = self._wanted_escape(rows[index], is_nearest[index])
        in_the_way = np.setdiff1d(np.flatnonzero(may_take[index] & ~self._is_safe[:, wanted]), rows)
        if not len(in_the_way):
            return None
        return int(in_the_way[self._distances[rows[index], in_the_way].argmin()])

    def _with_marker_at(self, layout: _Layout, row: int) -> _Layout:
        """Return the best of a layout, and of it with a marker at a start and some guards round that."""
        rows = list(dict.fromkeys([*layout.rows, row]))
        trials = [self._layout(rows)]
        while len(trials) <= _MOST_GUARDS and trials[-1].excess[row]:
            guard = self._guard(rows, rows.index(row))
            if guard is None:
                break
            rows = [*rows, guard]
            trials.append(self._layout(rows))
        fitting = [trial for trial in trials if trial.item_count <= self._room]
        return min([layout, *fitting], key=lambda each: each.score)

    def _pruned(self, layout: _Layout) -> _Layout:
        for row in layout.rows:
            if len(layout.rows) > 1:
                trial = self._layout([each for each in layout.rows if each != row])
                if trial.score < layout.score and trial.item_count <= self._room:
                    layout = trial
        return layout

    def markers(self) -> list[Marker]:
        escapes = self._escapes
        # The first stands where fewest escapes are safe, which is on the highest ground.
        layout = self._layout([int(self._is_safe.sum(axis=1).argmin())])
        is_tried = np.zeros(escapes.planned, bool)
        for _ in range(_MOST_TRIES):
            excess = np.where(is_tried, 0.0, layout.excess)
            if not excess.any():
                break
            row = int(excess.argmax())
            is_tried |= self._distances[row, : escapes.planned] < self._doubt
            layout = self._with_marker_at(layout, row)
        layout = self._pruned(layout)
        places = escapes.points[layout.rows].tolist()
        return [Marker(point, escapes.all[column]) for point, column in zip(places, layout.columns, strict=True)]


def place_markers(escapes: Escapes, doubt: float, room: int) -> list[Marker]:
    """Return markers that take at most `room` items, or else one. An aircraft may be `doubt` metres from a start."""
    return _Placing(escapes, doubt, room).markers()


def most_endurance(escapes: Escapes, markers: list[Marker]) -> float:
    """Return the seconds of endurance that the costliest return from the plan takes."""
    places = np.array([marker.point for marker in markers])
    nearest = np.abs(escapes.points[: escapes.planned, None] - places).argmin(axis=1)
    endurances = np.array([escapes.endurance_of(marker.escape) for marker in markers])
    return float(endurances[nearest, np.arange(escapes.planned)].max())
