"""Finds out at once whether an elevation file can be flown over. Planning reads only the cells that it needs."""

import os

from .listing import rasters_in
from .tiles import Tile, digest_of, tiles_of

_CELLS_AT_ONCE = 4_000_000


def _read_every_cell(tile: Tile) -> None:
    rows_at_once = max(_CELLS_AT_ONCE // tile.columns, 1)
    for top in range(0, tile.rows, rows_at_once):
        tile.stored(((top, min(top + rows_at_once, tile.rows)), (0, tile.columns)))


def check_elevation_file(path: str | os.PathLike[str], unit: str | None = None) -> list[Tile]:
    """Return the rasters of a file or a folder, having read them whole. Refuse one that is cut short or damaged."""
    tiles = tiles_of(rasters_in([os.path.abspath(path)]), unit)
    for tile in tiles:
        _read_every_cell(tile)
        # A packed file's checksum is at its end, where GDAL may not look.
        digest_of(tile)
    return tiles
