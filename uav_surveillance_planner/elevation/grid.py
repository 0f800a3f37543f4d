"""Tiles that share one lattice of cells, seen as a single raster so that their seams do not show."""

import functools
import math
import threading
from collections.abc import Iterable

import numpy as np
from pyproj import CRS, Transformer
from scipy.ndimage import map_coordinates

from ..compute.arrays import Floats
from ..values.mission_parts import Origin
from .lowlands import Heights, lowest_surface
from .tiles import Tile

# Between places this close, the mapping to cells is straight to within a centimetre.
_LATTICE_METRES = 400.0
_WINDOW_STEP = 128


def _matrix(tile: Tile) -> Floats:
    return np.array([tile.transform[:3], tile.transform[3:], (0, 0, 1)])


class Grid:
    """Tiles on one lattice of cells, read as a single raster.

    Cell indices count from the middle of the first tile's first cell.
    """

    def __init__(self, first: Tile, origin: Origin) -> None:
        plane = f"+proj=aeqd +lat_0={origin.lat} +lon_0={origin.lon} +datum=WGS84"
        self._crs = first.crs
        self._to_cell = np.linalg.inv(_matrix(first))
        self._to_file = Transformer.from_crs(plane, first.crs, always_xy=True)
        self._own_lon = self._to_file.transform(0, 0)[0] if CRS.from_wkt(first.crs).is_geographic else None
        self.surface = lowest_surface(origin.lat, origin.lon)
        self.placed: list[tuple[Tile, int, int]] = []
        self.take(first)
        cells = self._exact_cells(np.array([0.0, 100, 0]), np.array([0.0, 0, 100]))
        rates = np.hypot(*(cells[:, 1:] - cells[:, :1]).T) / 100
        # Metres from row to row, and from column to column.
        self.spacing = tuple((1 / rates).tolist()) if np.isfinite(rates).all() and rates.all() else (math.inf, math.inf)
        self.window = functools.lru_cache(6)(self._window)
        self._reading = threading.Lock()

    def take(self, tile: Tile) -> bool:
        """Add a tile if it fits the lattice. One in degrees also lies a whole turn east and west."""
        fitting = []
        for turn in (0,) if self._own_lon is None else (0, -360, 360):
            shift = self._to_cell @ (_matrix(tile) + np.array([[0, 0, turn], [0, 0, 0], [0, 0, 0]]))
            drift = np.abs(shift[:2, :2] - np.eye(2)).max() * max(tile.rows, tile.columns)
            if tile.crs == self._crs and drift + np.abs(shift[:2, 2] - shift[:2, 2].round()).max() < 0.01:
                fitting.append((tile, round(shift[1, 2]), round(shift[0, 2])))
        self.placed += fitting
        return bool(fitting)

    def _exact_cells(self, x: Floats, y: Floats) -> Floats:
        # One point would be taken for a scalar.
        east, north = (each[:-1] for each in self._to_file.transform(np.append(x, 0), np.append(y, 0)))
        with np.errstate(invalid="ignore"):
            if self._own_lon is not None:
                east = self._own_lon + (east - self._own_lon + 180) % 360 - 180
            return (self._to_cell @ np.stack([east, north, np.ones(len(east))]))[1::-1] - 0.5

    def cells(self, x: Floats, y: Floats) -> Floats:
        """Return a row of row indices and one of column indices."""
        axes = [np.arange(each.min(), each.max() + 2 * _LATTICE_METRES, _LATTICE_METRES) for each in (y, x)]
        if 4 * len(axes[0]) * len(axes[1]) + 500 > len(x):
            return self._exact_cells(x, y)
        north, east = np.meshgrid(*axes, indexing="ij")
        nodes = self._exact_cells(east.ravel(), north.ravel()).reshape(2, *east.shape)
        at = [(y - axes[0][0]) / _LATTICE_METRES, (x - axes[1][0]) / _LATTICE_METRES]
        return np.stack([map_coordinates(each, at, order=1, mode="nearest") for each in nodes])

    def lattice_cells(self, east: Floats, north: Floats) -> Floats:
        """Return the `cells` of every pair of an `east` and a `north`, row by row."""
        axes = [np.arange(each.min(), each.max() + 2 * _LATTICE_METRES, _LATTICE_METRES) for each in (north, east)]
        if len(axes[0]) * len(axes[1]) > len(east) * len(north):
            return self._exact_cells(*(each.ravel() for each in np.meshgrid(east, north)))
        rows, columns = np.meshgrid(*axes, indexing="ij")
        cells = self._exact_cells(columns.ravel(), rows.ravel()).reshape(2, *rows.shape)
        for axis, places, first in ((2, east, axes[1][0]), (1, north, axes[0][0])):
            before, share = np.divmod((places - first) / _LATTICE_METRES, 1.0)
            low = np.take(cells, before.astype(int), axis=axis)
            high = np.take(cells, before.astype(int) + 1, axis=axis)
            with np.errstate(invalid="ignore"):
                cells = low + (high - low) * (share if axis == 2 else share[:, None])
        return cells.reshape(2, -1)

    def tiles_within(self, top: float, bottom: float, left: float, right: float) -> list[tuple[Tile, int, int]]:
        return [
            (tile, row, column)
            for tile, row, column in self.placed
            if row < bottom and top < row + tile.rows and column < right and left < column + tile.columns
        ]

    def covers(self, cells: Floats) -> Floats:
        """Return 1 for each whole cell index that is on a tile, and 0 for the others."""
        rows, columns = cells
        is_covered = np.zeros(len(rows), bool)
        for tile, row, column in self.tiles_within(rows.min(), rows.max() + 1, columns.min(), columns.max() + 1):
            in_rows = (row <= rows) & (rows < row + tile.rows)
            is_covered |= in_rows & (column <= columns) & (columns < column + tile.columns)
        return is_covered.astype(float)

    def _window(self, top: int, bottom: int, left: int, right: int) -> Heights:
        heights = np.full((bottom - top, right - left), np.nan, np.float32)
        for tile, row, column in self.tiles_within(top, bottom, left, right):
            rows = max(top, row), min(bottom, row + tile.rows)
            columns = max(left, column), min(right, column + tile.columns)
            part = heights[rows[0] - top : rows[1] - top, columns[0] - left : columns[1] - left]
            read = tile.read(((rows[0] - row, rows[1] - row), (columns[0] - column, columns[1] - column)), self.surface)
            np.copyto(part, read, where=np.isnan(part))
        return heights

    def window_round(self, cells: Floats, border: int) -> tuple[Heights, Floats]:
        """Return heights that hold these cells, and the cells' indices among them."""
        low = (np.floor(cells.min(axis=1)).astype(int) - border) // _WINDOW_STEP * _WINDOW_STEP
        high = ((np.ceil(cells.max(axis=1)).astype(int) + border) // _WINDOW_STEP + 1) * _WINDOW_STEP
        with self._reading:
            heights = self.window(*np.column_stack([low, high]).ravel().tolist())
        return heights, cells - low[:, None]


def grids_of(tiles: Iterable[Tile], origin: Origin) -> list[Grid]:
    grids: list[Grid] = []
    for tile in tiles:
        if not any(grid.take(tile) for grid in grids):
            grids.append(Grid(tile, origin))
    return [grid for grid in grids if math.isfinite(grid.spacing[0])]
