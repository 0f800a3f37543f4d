"""Map tiles from the folder's own MBTiles and GeoTIFF files, so that the editor works offline."""

import html
import io
import math
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from PIL import Image
from rasterio.enums import Resampling
from rasterio.errors import RasterioError
from rasterio.vrt import WarpedVRT
from rasterio.warp import transform_bounds

from ..elevation.credits import as_credit, credit_of
from ..elevation.shading import shaded
from ..values.errors import InputError
from ..values.validation import file_error

ENDINGS = (".mbtiles", ".tif", ".tiff")
MOST_ZOOM = 22
_PIXELS = 256
# From the middle of the Web Mercator square to its edge, in its metres.
_HALF_WORLD = 20_037_508.342789244
_PICTURE_MARKS = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"RIFF": "image/webp"}
_TILE_QUERY = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
# A file's own views could otherwise run for ever.
_MOST_SQL_STEPS = 20_000_000


def _unusable(path: Path, wording: str) -> InputError:
    return file_error("background_unusable", path.name, wording)


def _first_row(path: Path, query: str, *arguments: int) -> Any:
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro&immutable=1", uri=True)) as database:
        database.set_progress_handler(lambda: 1, _MOST_SQL_STEPS)
        return database.execute(query, arguments).fetchone()


def _picture_type(data: Any) -> str | None:
    is_bytes = isinstance(data, bytes)
    return next((kind for mark, kind in _PICTURE_MARKS.items() if is_bytes and data.startswith(mark)), None)


def _latitude(row: int, zoom: int) -> float:
    """Return that of a row's southern edge. MBTiles counts its rows from the south."""
    return math.degrees(math.atan(math.sinh(math.pi * (2 * row / 2**zoom - 1))))


def _stored_credit(path: Path) -> str:
    """Return the words of an MBTiles file's attribution, which is HTML."""
    if not _first_row(path, "SELECT name FROM sqlite_master WHERE name = 'metadata'"):
        return ""
    row = _first_row(path, "SELECT value FROM metadata WHERE name = 'attribution' AND value IS NOT NULL")
    if row is None:
        return ""
    return as_credit(html.unescape(re.sub(r"<[^<>]*>", "", str(row[0]))))


def _stored_extent(path: Path) -> dict[str, Any]:
    sample = _first_row(path, "SELECT tile_data FROM tiles")
    if sample is None or _picture_type(sample[0]) is None:
        raise _unusable(path, "holds no pictures; vector tiles cannot be shown")
    (least,) = _first_row(path, "SELECT min(zoom_level) FROM tiles")
    (most,) = _first_row(path, "SELECT max(zoom_level) FROM tiles")
    ends = "SELECT min(tile_column), max(tile_column), min(tile_row), max(tile_row) FROM tiles WHERE zoom_level = ?"
    least = min(max(least, 0), MOST_ZOOM)
    west, east, south, north = _first_row(path, ends, least)
    lons = [360 * column / 2**least - 180 for column in (west, east + 1)]
    corners = [[_latitude(south, least), lons[0]], [_latitude(north + 1, least), lons[1]]]
    return {"corners": corners, "leastZoom": least, "mostZoom": min(most, MOST_ZOOM), "credit": _stored_credit(path)}


def _opened(path: Path) -> Any:
    # Only as a GeoTIFF: a virtual raster could lead out of the folder.
    return rasterio.open(path, driver="GTiff")


def extent_of(path: Path) -> dict[str, Any]:
    """Return a background's corners, the zooms that it has, and its credit."""
    try:
        if path.suffix.lower() == ".mbtiles":
            return _stored_extent(path)
        with _opened(path) as source:
            if source.crs is None:
                raise _unusable(path, "does not say where on Earth it lies")
            west, south, east, north = transform_bounds(source.crs, "EPSG:4326", *source.bounds)
            credit = credit_of(path.name, source.tags())
    except (sqlite3.Error, RasterioError, TypeError, ValueError, OverflowError):
        raise _unusable(path, "cannot be read as MBTiles or as a GeoTIFF") from None
    return {"corners": [[south, west], [north, east]], "leastZoom": 0, "mostZoom": MOST_ZOOM, "credit": credit}


def _warped(source: Any, zoom: int, column: int, row: int) -> Any:
    """Return a tile's red, green, blue and alpha. Heights are shaded."""
    step = 2 * _HALF_WORLD / 2**zoom / _PIXELS
    west = column * _PIXELS * step - _HALF_WORLD
    north = _HALF_WORLD - row * _PIXELS * step
    grid = {"transform": rasterio.Affine(step, 0, west, 0, -step, north), "width": _PIXELS, "height": _PIXELS}
    is_picture = source.dtypes[0] == "uint8"
    has_alpha = source.count in (2, 4)
    has_palette = source.colorinterp[0].name == "palette"
    resampling = Resampling.nearest if has_palette else Resampling.bilinear
    kind = {"add_alpha": not has_alpha} if is_picture else {"dtype": "float32", "nodata": math.nan}
    with WarpedVRT(source, crs="EPSG:3857", resampling=resampling, **grid, **kind) as tile:
        bands = tile.read()
    if has_palette:
        palette = source.colormap(1)
        return np.dstack([np.array([palette.get(k, (0,) * 4)[:3] for k in range(256)], np.uint8)[bands[0]], bands[-1]])
    if is_picture:
        return np.dstack([*(bands[:3] if source.count >= 3 else [bands[0]] * 3), bands[-1]])
    metres = step / math.cosh(math.pi * north / _HALF_WORLD)
    colours = shaded(bands[0][::-1], (metres, metres), is_tinted=False)[::-1]
    return np.dstack([colours, np.where(np.isfinite(bands[0]), 255, 0).astype(np.uint8)])


def tile_of(path: Path, zoom: int, column: int, row: int) -> tuple[bytes, str] | None:
    """Return a tile's picture and its media type, or None if there is none. Rows count from the north."""
    if not (0 <= zoom <= MOST_ZOOM and 0 <= column < 2**zoom and 0 <= row < 2**zoom):
        return None
    try:
        if path.suffix.lower() == ".mbtiles":
            found = _first_row(path, _TILE_QUERY, zoom, column, 2**zoom - 1 - row)
            kind = _picture_type(found[0]) if found else None
            return (found[0], kind) if kind else None
        with _opened(path) as source:
            pixels = _warped(source, zoom, column, row)
    except (sqlite3.Error, RasterioError, ValueError):
        return None
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "PNG", compress_level=1)
    return file.getvalue(), "image/png"
