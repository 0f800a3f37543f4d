"""The ground's height above sea level at places in a mission's metres: bilinear between cell centres, NaN if unknown.

Only the windows that are asked about are read.
"""

import functools
import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates, maximum_filter, minimum_filter

from ..compute.arrays import Flags, Floats, Ints
from ..faults import Fault, Figure
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError, LimitError
from ..values.mission import Mission
from ..values.mission_parts import Origin
from .grid import Grid, grids_of
from .listing import RasterFile, rasters_in
from .lowlands import Heights
from .tiles import digest_of, tiles_of

_MOST_CELLS = 1_500_000
_MOST_POINTS = 250_000
_DIGEST_METRES = 30e3
_MOST_SEAM_STEPS = 6
# Takes a grid, a window of it and indices in that, and gives rows of results.
_Measure = Callable[[Grid, Heights, Floats], Floats]


@dataclass(frozen=True)
class Cell:
    """One file's cell: its longer side, its height as stored, and its height as flown over, all in metres."""

    raster: RasterFile
    size: float
    stored: float
    height: float


def _columns(cells: Floats, indices: Ints) -> Floats:
    """Return some columns of an array.

    Indices are in order. Plain indexing would lay the result out by columns, along which sums are slow.
    """
    return cells if len(indices) == cells.shape[1] else np.take(cells, indices, axis=1)


def _parts(cells: Floats, indices: Ints) -> Iterator[Ints]:
    """Split points until the window round each part is small."""
    if not len(indices):
        return
    spans = np.ptp(_columns(cells, indices), axis=1)
    if np.prod(spans + 256) <= _MOST_CELLS:
        yield indices
        return
    along = cells[spans.argmax(), indices]
    is_low = along <= along.min() + spans.max() / 2
    yield from _parts(cells, indices[is_low])
    yield from _parts(cells, indices[~is_low])


def _bilinear(_: Grid, heights: Heights, cells: Floats) -> Floats:
    return map_coordinates(heights, cells, output=float, order=1, mode="nearest")[None]


def _near_voids(reach: float, grid: Grid, heights: Heights, cells: Floats, may_be_near: Flags) -> Ints:
    """Return the indices of the places that have a void within reach, among those that may."""
    doubtful = np.flatnonzero(may_be_near)
    if reach >= min(grid.spacing):
        return doubtful
    # A void spoils two cells each way, so it cannot hide between the corners of a smaller square.
    steps = reach / np.array(grid.spacing)[:, None]
    corners = [cells[:, doubtful] + steps * [[a], [b]] for a in (-1, 1) for b in (-1, 1)]
    return doubtful[np.isnan(sum(_bilinear(grid, heights, each)[0] for each in corners))]


def _bounds(reach: float, grid: Grid, heights: Heights, cells: Floats) -> Floats:
    """Return rows of the height at some cells, and of bounds from below and above on all within reach.

    Each bound is the tighter of two: by the extreme cell nearby, and by the steepest slope nearby.
    """
    size = [2 * math.ceil(reach / spacing + 0.5) + 1 for spacing in grid.spacing]
    # Only the cells in use are filtered, and their neighbours.
    first = np.maximum(cells.min(axis=1).astype(int) - size, 0)
    last = cells.max(axis=1).astype(int) + size + 2
    heights = heights[first[0] : last[0], first[1] : last[1]]
    cells = cells - first[:, None]
    rows, columns = cells.round().astype(int)
    nearest = rows * heights.shape[1] + columns
    middle = _bilinear(grid, heights, cells)[0]
    is_void = np.isnan(heights)
    slopes = [
        maximum_filter(np.nan_to_num(np.abs(np.diff(heights, axis=axis, append=np.float32("nan")))), size) / spacing
        for axis, spacing in enumerate(grid.spacing)
    ]
    rise = 1.02 * reach * np.hypot(*slopes).take(nearest)
    low = np.maximum(middle - rise, minimum_filter(np.where(is_void, np.inf, heights), size).take(nearest))
    high = np.minimum(middle + rise, maximum_filter(np.where(is_void, -np.inf, heights), size).take(nearest))
    if is_void.any():
        middle[_near_voids(reach, grid, heights, cells, maximum_filter(is_void, size).take(nearest))] = np.nan
    return np.stack([middle, low, high])


def _steepest(reach: float, grid: Grid, heights: Heights, cells: Floats) -> Floats:
    """Return a row of bounds on the slope within reach of some cells; infinite beside a void."""
    size = [2 * math.ceil(reach / spacing + 1) + 1 for spacing in grid.spacing]
    first = np.maximum(cells.min(axis=1).astype(int) - size, 0)
    last = cells.max(axis=1).astype(int) + size + 2
    heights = heights[first[0] : last[0], first[1] : last[1]]
    down, across = (np.abs(np.diff(heights, axis=axis)) / spacing for axis, spacing in enumerate(grid.spacing))
    # Between four cells, the ground is no steeper along an axis than the steeper of its two edges there.
    slopes = np.hypot(np.maximum(down[:, :-1], down[:, 1:]), np.maximum(across[:-1], across[1:]))
    steepest = maximum_filter(np.nan_to_num(slopes, nan=np.inf), size)
    rows, columns = np.clip((cells - first[:, None]).astype(int).T, 0, np.array(slopes.shape) - 1).T
    return np.asarray(1.02 * steepest[rows, columns][None])


def _rim(grid: Grid, heights: Heights, cells: Floats, first_cell: Floats) -> Floats:
    """Return the bilinear sum over the corners that are on a tile, and their weight. A void gives neither."""
    total, weight = np.zeros((2, cells.shape[1]))
    for step in ((0, 0), (0, 1), (1, 0), (1, 1)):
        corner = np.floor(cells) + np.array(step)[:, None]
        share = np.prod(1 - np.abs(cells - corner), axis=0) * grid.covers(corner + first_cell)
        total += np.where(share > 0, share * heights[tuple(corner.astype(int))], 0.0)
        weight += share
    return np.where(np.isnan(total), 0.0, [total, weight])


class Ground:
    """The heights that a mission's elevation files give, on its own plane."""

    def __init__(self, rasters: tuple[RasterFile, ...], unit: str | None, origin: Origin) -> None:
        self.tiles = tiles_of(rasters, unit)
        used = {tile.raster for tile in self.tiles}
        self.passed_over = [raster for raster in rasters if raster not in used]
        self._grids = grids_of(self.tiles, origin)
        if not self._grids:
            raise InputError(Fault("elevation_unusable", "its coordinate system does not reach the mission's place"))
        # The least distance between cells.
        self.cell = min(min(grid.spacing) for grid in self._grids)

    def _measured(self, x: ArrayLike, y: ArrayLike, measure: _Measure, rows: int, reach: float = 0.0) -> Floats:
        """Apply a measure to the cells under some places.

        Where files overlap, the first that knows the ground gives it.
        """
        east, north = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        is_lattice = np.ndim(x) == 1 and np.shape(y)[1:] == (1,) and east.size <= _MOST_POINTS
        shape = east.shape
        east = east.ravel()
        north = north.ravel()
        results = np.full((rows, len(east)), np.nan)
        for first in range(0, len(east), _MOST_POINTS):
            for grid in self._grids:
                waiting = first + np.flatnonzero(np.isnan(results[0, first : first + _MOST_POINTS]))
                if not len(waiting):
                    break
                if is_lattice:
                    cells = _columns(grid.lattice_cells(east[: shape[1]], north[:: shape[1]]), waiting)
                else:
                    cells = grid.cells(east[waiting], north[waiting])
                for part in _parts(cells, np.flatnonzero((np.abs(cells) < 1e9).all(axis=0))):
                    own = _columns(cells, part)
                    top, left = own.min(axis=1)
                    bottom, right = own.max(axis=1)
                    if not grid.tiles_within(top - 1, bottom + 2, left - 1, right + 2):
                        continue
                    window = grid.window_round(own, 3 + math.ceil(reach / min(grid.spacing)))
                    places = slice(None) if len(part) == len(east) else waiting[part]
                    results[:, places] = measure(grid, *window)
        return results.reshape(rows, *shape)

    def _across_seams(self, x: Floats, y: Floats) -> Floats:
        """Return heights in the strip between two lattices' outermost cells, where neither has four corners."""
        sums = np.zeros((2, len(x)))
        for grid in self._grids:
            cells = grid.cells(x, y)
            near = np.flatnonzero((np.abs(cells) < 1e9).all(axis=0))
            for part in _parts(cells, near):
                top, left = cells[:, part].min(axis=1)
                bottom, right = cells[:, part].max(axis=1)
                if grid.tiles_within(top - 1, bottom + 2, left - 1, right + 2):
                    heights, within = grid.window_round(cells[:, part], 3)
                    sums[:, part] += _rim(grid, heights, within, (cells[:, part] - within).round())
        total, weight = sums
        # A tile's own corners weigh a half at its edge.
        return np.where(weight > 0.499, total / np.maximum(weight, 0.499), np.nan)

    def heights(self, x: ArrayLike, y: ArrayLike) -> Floats:
        heights = self._measured(x, y, _bilinear, 1)[0, ...]
        if len(self._grids) > 1 and (is_unknown := np.isnan(heights)).any():
            east, north = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
            heights[is_unknown] = self._across_seams(east[is_unknown], north[is_unknown])
        return heights

    def height(self, x: float, y: float) -> float:
        return float(self.heights([x], [y])[0])

    def _sampled_bounds(self, x: Floats, y: Floats, reach: float) -> Floats:
        """Return `bounds` from heights on a small square round each place, which may span several lattices."""
        steps = min(math.ceil(2 * reach / self.cell), _MOST_SEAM_STEPS)
        offsets = np.linspace(-reach, reach, 2 * steps + 1)
        heights = self.heights(x[:, None, None] + offsets, y[:, None, None] + offsets[:, None])
        # The ground between two samples is taken to be no steeper than between any two.
        slack = sum(np.abs(np.diff(heights, axis=axis)).max(axis=(1, 2), initial=0.0) for axis in (1, 2)) / 2
        low = heights.min(axis=(1, 2)) - slack
        high = heights.max(axis=(1, 2)) + slack
        return np.stack([np.where(np.isnan(low), np.nan, heights[:, steps, steps]), low, high])

    def bounds(self, x: ArrayLike, y: ArrayLike, reach: float) -> Floats:
        """Return the heights, and bounds from below and above on all within `reach`. A NaN height voids its bounds."""
        found = self._measured(x, y, functools.partial(_bounds, reach), 3, reach)
        if len(self._grids) > 1 and (is_doubtful := np.isnan(found[0])).any():
            east, north = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
            is_doubtful[is_doubtful] = ~np.isnan(self.heights(east[is_doubtful], north[is_doubtful]))
            found[:, is_doubtful] = self._sampled_bounds(east[is_doubtful], north[is_doubtful], reach)
        return found

    def steepest(self, x: ArrayLike, y: ArrayLike, reach: float) -> Floats:
        """Return a bound on the ground's slope within `reach` of some places; infinite where none is known."""
        if len(self._grids) > 1:
            # Two files may meet in a step.
            return np.full(np.broadcast_shapes(np.shape(x), np.shape(y)), np.inf)
        slopes = self._measured(x, y, functools.partial(_steepest, reach), 1, reach)[0]
        return np.where(np.isnan(slopes), np.inf, slopes)

    def check_resolution(self, x: Floats, y: Floats) -> None:
        """Refuse a file whose cells are so fine that the box round some places would take minutes to read."""
        for grid in self._grids:
            cells = grid.cells(x, y)
            top, left = cells.min(axis=1)
            bottom, right = cells.max(axis=1)
            tiles = grid.tiles_within(top, bottom, left, right)
            count = sum(
                (min(bottom, row + tile.rows) - max(top, row)) * (min(right, column + tile.columns) - max(left, column))
                for tile, row, column in tiles
            )
            if min(grid.spacing) < limits.FINE_CELL_METRES and count > limits.FINE_CELLS:
                raster = tiles[0][0].raster
                raise LimitError(
                    Fault(
                        "over_limit",
                        "{file} has {millions:.0f} million cells of {size:.2g} round this mission; under {fine}, "
                        "the limit is {limit:g} million. Make its cells 1 m wide, keeping the highest of each",
                        typed=", as 'gdalwarp -r max -tr' does",
                        where=["terrain"],
                        subjects=[raster.subject],
                        path=("terrain", "file"),
                        file=raster.name,
                        millions=float(count / 1e6),
                        size=Figure(min(grid.spacing), "m"),
                        fine=Figure(limits.FINE_CELL_METRES, "m"),
                        limit=limits.FINE_CELLS / 1e6,
                    )
                )

    def cells_at(self, x: float, y: float) -> Iterator[Cell]:
        """Yield each file's cell at a place, in the order in which they count."""
        for grid in self._grids:
            row, column = grid.cells(np.array([x]), np.array([y]))[:, 0].round().tolist()
            for tile, first_row, first_column in grid.tiles_within(row, row + 1, column, column + 1):
                down, across = int(row) - first_row, int(column) - first_column
                window = (down, down + 1), (across, across + 1)
                stored = float(tile.stored(window)[0, 0])
                height = stored if stored > 0 else float(tile.read(window, grid.surface)[0, 0])
                yield Cell(tile.raster, max(grid.spacing), stored, height)

    def why_unknown(self, x: float, y: float) -> Fault:
        """Return why the ground at a place is not known, in words that follow the place's name."""
        for cell in self.cells_at(x, y):
            if math.isnan(cell.height) and not math.isnan(cell.stored):
                return Fault(
                    "ground_unknown",
                    "is over a void in {file}: it holds {stored} there, and the land breaks off "
                    "round it. Add a file that covers it; or if it is a sea under cliffs, store that as 0.1 m",
                    subjects=[cell.raster.subject],
                    file=cell.raster.name,
                    stored=Figure(cell.stored, "m"),
                )
        for grid in self._grids:
            row, column = grid.cells(np.array([x]), np.array([y]))[:, 0].tolist()
            if grid.tiles_within(row + 1, row, column + 1, column):
                return Fault(
                    "ground_unknown",
                    "is over a void in the elevation file; fill the voids, such as by gdal_fillnodata, or use another",
                )
        return Fault("ground_unknown", "is off the elevation file; add one that covers it")

    def digest(self, points: Floats) -> str:
        """Name the files that lie under and round some places, so that a folder's far tiles do not matter."""
        low = points.min(axis=0) - _DIGEST_METRES
        high = points.max(axis=0) + _DIGEST_METRES
        east, north = (each.ravel() for each in np.meshgrid(*np.linspace(low, high, 5).T))
        digests: set[bytes] = set()
        for grid in self._grids:
            (top, left), (bottom, right) = (pick(grid.cells(east, north), axis=1) for pick in (np.nanmin, np.nanmax))
            digests |= {digest_of(tile) for tile, _, _ in grid.tiles_within(top, bottom, left, right)}
        return "sha256:" + hashlib.sha256(b"".join(sorted(digests))).hexdigest()


_cached_ground = functools.lru_cache(3)(Ground)


def ground_of(mission: Mission) -> Ground:
    """Return the ground under a mission.

    The same files and origin give the same object, so it can be a key to what is worked out from it.
    """
    if mission.terrain is None or mission.origin is None:
        raise InputError(Fault("terrain_needed", "the mission has no terrain"))
    with check.in_field("terrain", "file", where="terrain"):
        origin = Origin(mission.origin.lat, mission.origin.lon)
        return _cached_ground(rasters_in(mission.terrain.files), mission.terrain.unit, origin)


def terrain_credit(mission: Mission) -> str:
    """Return the notices that a picture of the mission's ground must carry. It is empty if there are none."""
    if mission.terrain is None:
        return ""
    return " ".join(dict.fromkeys(tile.credit for tile in ground_of(mission).tiles if tile.credit))


def terrain_digest(mission: Mission) -> str:
    return ground_of(mission).digest(np.array(mission.anchors))
