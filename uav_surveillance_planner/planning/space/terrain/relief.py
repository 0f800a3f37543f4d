"""The ground around a mission on a square lattice, as bounds that err on the safe side."""

import functools
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from ....compute import jit
from ....compute.arrays import Floats
from ....elevation.ground import Ground
from ....elevation.lowlands import Heights

_MOST_CELLS = 2.5e6
_LONGEST_SIDE = 4000
_ROWS_AT_ONCE = 100_000
# A cell's bounds hold this many cells from its middle, which covers it and a step along a line of sight.
_REACH = 1.1
# Paths are tested this many cells apart.
STEP_CELLS = 2.0


@dataclass(frozen=True)
class Window:
    """A rectangle of square cells. Its south-west corner and the size of a `cell` are in metres."""

    west: float
    south: float
    rows: int
    columns: int
    cell: float

    @classmethod
    def around(cls, points: Floats, border: float, finest: float) -> "Window":
        """Return a window that holds some points and a border, with cells of at least `finest` metres.

        Sizes and edges move in steps, so that a mission that changes a little keeps its window.
        """
        low, high = points.min(axis=0) - border, points.max(axis=0) + border
        cell = max(finest, math.sqrt(np.prod(high - low) / _MOST_CELLS), (high - low).max() / _LONGEST_SIDE)
        cell = 1.2 ** math.ceil(math.log(cell, 1.2))
        west, south = (np.floor(low / cell / 64).astype(int) * 64).tolist()
        east, north = (np.ceil(high / cell / 64).astype(int) * 64).tolist()
        return cls(west * cell, south * cell, north - south, east - west, cell)

    def middles(self) -> tuple[Floats, Floats]:
        """Return the x of the middle of each column, and the y of the middle of each row."""
        east = self.west + (np.arange(self.columns) + 0.5) * self.cell
        north = self.south + (np.arange(self.rows) + 0.5) * self.cell
        return east, north


@dataclass(frozen=True, eq=False)
class ReliefGrid:
    """The ground's middle, lowest and highest height in each cell of a window. `highest` is infinite if unknown."""

    window: Window
    middle: Heights
    lowest: Heights
    highest: Heights


@functools.lru_cache(2)
def relief_of(ground: Ground, window: Window) -> ReliefGrid:
    layers = np.empty((3, window.rows, window.columns), np.float32)
    east, north = window.middles()
    step = max(_ROWS_AT_ONCE // window.columns, 1)

    def fill(top: int) -> None:
        layers[:, top : top + step] = ground.bounds(east, north[top : top + step, None], _REACH * window.cell)

    with ThreadPoolExecutor(jit.core_count()) as pool:
        list(pool.map(fill, range(0, window.rows, step)))
    layers[:, np.isnan(layers[0])] = np.array([[0.0], [-np.inf], [np.inf]])
    return ReliefGrid(window, *layers)


def greatest_within(heights: Heights, cells: float, beyond: float = np.inf) -> Heights:
    """Return for each cell the greatest value in any cell that comes within that many cells of it."""
    result = heights.copy()
    rows = len(heights)
    by_width: dict[int, Heights] = {}
    for offset in range(min(math.ceil(cells) + 1, rows)):
        width = math.ceil(math.sqrt(cells**2 - max(offset - 1, 0) ** 2))
        if width not in by_width:
            by_width = {width: maximum_filter1d(heights, 2 * width + 1, axis=1, mode="constant", cval=beyond)}
        np.maximum(result[offset:], by_width[width][: rows - offset], out=result[offset:])
        np.maximum(result[: rows - offset], by_width[width][offset:], out=result[: rows - offset])
    edge = math.ceil(cells)
    for side in (result[:edge], result[rows - edge :]):
        np.maximum(side, beyond, out=side)
    return result


@functools.lru_cache(2)
def band_of(relief: ReliefGrid, margin: float, heights: tuple[float, float]) -> Heights:
    """Return each cell's least and greatest height to fly at, and its ground. `heights` are limits above the ground."""
    least, most = heights
    spread = STEP_CELLS / 2 - (_REACH - math.sqrt(0.5))
    floor = greatest_within(relief.highest, spread + margin / relief.window.cell) + np.float32(least)
    ceiling = np.full_like(floor, np.inf)
    if most < math.inf:
        ceiling = np.float32(most) - greatest_within(-relief.lowest, spread)
    return np.stack([floor, ceiling, relief.middle], axis=-1)
