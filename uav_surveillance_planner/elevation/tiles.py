"""Opens elevation files, and settles what their numbers mean."""

import functools
import hashlib
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..faults import Change, Fault, Key, Remedy
from ..faults.fault import within
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError
from .credits import credit_of
from .listing import DRIVERS, RasterFile
from .lowlands import Heights, Lowlands, Mask, lowlands_of

_CACHE_BYTES = 48 * 2**20
# Outside these lie only codes for voids, whether or not a file declares them.
_LOWEST = -11_000.0
_HIGHEST = 9000.0
_VOID_CODES = (-32768, -32767, -9999)
# Low ground is judged in fixed squares of this many cells, so that every window sees it alike.
_BLOCK = 4096
_OVERVIEW = 2048
_UNITS = {"m|met(er|re)s?": 1.0, "ft|f(oo|ee)t|international f(oo|ee)t": 0.3048, ".*(us|survey).*": 1200 / 3937}
_UNITS |= {"dm|decimet(er|re)s?": 0.1, "cm|centimet(er|re)s?": 0.01}
# The first and last row, then the first and last column, each last one left out.
Window = tuple[tuple[int, int], tuple[int, int]]


class NotHeightsError(InputError):
    """A raster holds something other than heights."""


@dataclass(frozen=True)
class Tile:
    """One raster of heights.

    `transform` takes a column and row to the file's coordinates. A height is `scale` × value + `offset`.
    `credit` is the notice that a picture of it must carry, if any.
    """

    raster: RasterFile
    crs: str
    transform: tuple[float, ...]
    rows: int
    columns: int
    scale: float
    offset: float
    credit: str = ""

    def stored(self, window: Window, shape: tuple[int, int] | None = None) -> Heights:
        """Return heights as the file has them, with NaN for its declared voids. `shape` thins them."""
        with _opened(self.raster) as source:
            values = source.read(1, window=window, out_shape=shape, out_dtype="float32")
            is_void = _declared_voids(self.raster, source, window, values)
        heights: Heights = values * np.float32(self.scale) + np.float32(self.offset)
        heights[is_void | (heights < _LOWEST) | (heights > _HIGHEST) | np.isin(values, _VOID_CODES)] = np.nan
        return heights

    def read(self, window: Window, surface: float) -> Heights:
        """Return the heights to fly over: NaN in any void, and `surface` over a sea's floor."""
        heights = self.stored(window)
        (top, bottom), (left, right) = window
        for row in range(top - top % _BLOCK, bottom, _BLOCK):
            for column in range(left - left % _BLOCK, right, _BLOCK):
                first_row, first_column = max(top, row), max(left, column)
                part = heights[first_row - top : row + _BLOCK - top, first_column - left : column + _BLOCK - left]
                if ((part <= surface) | (part == 0)).any():
                    low = _block_lowlands(self, row, column, surface)
                    same = np.s_[
                        first_row - row : first_row - row + part.shape[0],
                        first_column - column : first_column - column + part.shape[1],
                    ]
                    part[low.is_void[same]] = np.nan
                    part[low.is_sea_floor[same]] = surface
        return heights


@functools.lru_cache(4)
def _block_lowlands(tile: Tile, row: int, column: int, surface: float) -> Lowlands:
    heights = tile.stored(((row, min(row + _BLOCK, tile.rows)), (column, min(column + _BLOCK, tile.columns))))
    if (heights != 0).any() or heights.shape == (tile.rows, tile.columns):
        return lowlands_of(heights, surface)
    # With no shore in it, only the rest of the file can tell a sea from a void.
    shape = min(tile.rows, _OVERVIEW), min(tile.columns, _OVERVIEW)
    overview = lowlands_of(tile.stored(((0, tile.rows), (0, tile.columns)), shape), surface)
    middle_row = (row + heights.shape[0] // 2) * shape[0] // tile.rows
    middle_column = (column + heights.shape[1] // 2) * shape[1] // tile.columns
    return Lowlands(np.full(heights.shape, overview.is_void[middle_row, middle_column]), np.zeros(heights.shape, bool))


def _damaged(cause: BaseException) -> Fault:
    """Return the fault of a file that cannot be decoded. The library's own words are only its figure `detail`."""
    return Fault(
        "elevation_damaged",
        "is not a readable elevation file: it is cut short, damaged, or not what its name says; "
        "download or copy it again",
        detail=str(cause),
    )


@contextmanager
def _opened_as(path: str, driver: str) -> Iterator[Any]:
    import rasterio

    settings = rasterio.Env(GDAL_CACHEMAX=_CACHE_BYTES, CPL_VSIL_GZIP_WRITE_PROPERTIES="NO")
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="rasterio")
        try:
            with rasterio.open(path, driver=driver) as source:
                yield source
        # In rasterio 1.3, a failed read is only an OSError.
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, OSError) as error:
            raise InputError(_damaged(error.__cause__ or error)) from None


@contextmanager
def _opened(raster: RasterFile) -> Iterator[Any]:
    driver = DRIVERS[Path(raster.name).suffix.lower()]
    with check.located(raster.title, subject=raster.subject), _opened_as(raster.gdal_path, driver) as source:
        yield source


def _mask_beside(raster: RasterFile) -> str | None:
    """Return GDAL's path to the mask that lies beside a raster, if one does."""
    for suffix in (".msk", ".MSK"):
        if raster.member:
            with zipfile.ZipFile(raster.path) as archive:
                if raster.member + suffix in archive.namelist():
                    return raster.gdal_path + suffix
        elif os.path.exists(raster.path + suffix):
            return raster.path + suffix
    return None


def _declared_voids(raster: RasterFile, source: Any, window: Window, values: Heights) -> Mask:
    """Mark the cells that a nodata value, a mask or an alpha band rules out."""
    from rasterio.enums import ColorInterp

    if mask_path := _mask_beside(raster):
        # Left to itself, GDAL would open the mask as any format, even a virtual one.
        with _opened_as(mask_path, "GTiff") as mask:
            if mask.shape != source.shape:
                raise InputError(
                    Fault("elevation_unusable", "its .msk file is of another size; remove it, or make it again")
                )
            is_void = mask.read(1, window=window, out_shape=values.shape) == 0
    else:
        is_void = source.read_masks(1, window=window, out_shape=values.shape) == 0
    if source.nodata is not None:
        with np.errstate(over="ignore"):
            is_void |= values == np.float32(source.nodata)
    if source.count == 2 and source.colorinterp[1] == ColorInterp.alpha:
        # GDAL heeds an alpha band only if it is of 8 or 16 bits.
        is_void |= ~(source.read(2, window=window, out_shape=values.shape) > 0)
    return is_void


def _metres_in(unit: str) -> float:
    for pattern, metres in _UNITS.items():
        if re.fullmatch(pattern, unit.strip().lower()):
            return metres
    raise InputError(
        Fault(
            "elevation_unusable",
            "its heights are in {given}, which is not known; convert them to metres",
            given=check.shown(unit),
        )
    )


def _height_unit(source: Any, crs: Any, given: str | None) -> float:
    stated = [_metres_in(unit) for unit in source.units[:1] if unit]
    stated += [axis.unit_conversion_factor for axis in crs.axis_info[2:]]
    units = [*stated, _metres_in(given)] if given else stated
    if units and max(units) > 1.01 * min(units):
        raise InputError(Fault("elevation_unusable", "the unit of its heights is stated in two different ways"))
    if not units and crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1:
        choices = ["ft", "m"]
        raise InputError(
            Fault(
                "height_unit_needed",
                "its grid is in feet, and it does not say what its heights are in",
                typed="; give 'unit: ft' or 'unit: m'",
                remedies=[Remedy([Change(("terrain", "unit"), unit)]) for unit in choices],
                answer=Key("terrain.unit"),
                choices=choices,
            )
        )
    return units[0] if units else 1.0


def _check_datum(source: Any, crs: Any) -> None:
    said = " ".join(
        str(value) for key, value in source.tags().items() if re.search("(?i)vertical.*(datum|ref|cs)", key)
    )
    said += " ".join(f"{axis.name} {axis.direction}" for axis in crs.axis_info[2:])
    said += " ".join(each.name for each in crs.sub_crs_list[1:])
    if re.search("(?i)ellips|down", said) or source.tags().get("DTED_VerticalDatum", "").strip() in ("W84", "WGS"):
        raise InputError(
            Fault(
                "elevation_unusable",
                "its heights are not above sea level, and those above the ellipsoid differ by up to 100 m; convert it",
                typed=", such as by 'gdalwarp -t_srs EPSG:4326+5773'",
            )
        )


def _crs(raster: RasterFile, source: Any) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    text = source.crs.to_wkt(version="WKT2_2019") if source.crs else ""
    # GDAL does not find the .prj of a gzipped grid.
    beside = Path(raster.path).with_name(raster.name).with_suffix(".prj")
    if not text and raster.is_gzipped and beside.is_file():
        text = beside.read_text(errors="replace")
    if not text or source.transform.is_identity or source.transform.is_degenerate:
        fix = f"; put its coordinate system beside it, as {beside.name}" if source.driver != "GTiff" else ""
        raise InputError(Fault("elevation_unusable", "does not say where on Earth it lies{advice}", advice=fix))
    try:
        crs = CRS.from_wkt(text)
    except CRSError:
        raise InputError(Fault("elevation_unusable", "its coordinate system cannot be read")) from None
    if not (crs.is_projected or crs.is_geographic):
        raise InputError(Fault("elevation_unusable", "its coordinate system is not one of the Earth's"))
    return crs


def _check_holds_heights(raster: RasterFile, source: Any) -> None:
    if source.count > 2 or source.dtypes[0] in ("uint8", "int8"):
        raise NotHeightsError(Fault("not_heights", "looks like a picture or a mask, not heights"))
    if re.search("(?i)hill.?shad", f"{raster.name} {source.descriptions[0]}"):
        raise NotHeightsError(
            Fault("not_heights", "is named as a hillshade, not heights; give the file that it was made from")
        )


@functools.lru_cache(limits.TERRAIN_TILES)
def _tile(raster: RasterFile, unit: str | None) -> Tile:
    with _opened(raster) as source:
        _check_holds_heights(raster, source)
        crs = _crs(raster, source)
        _check_datum(source, crs)
        metres = _height_unit(source, crs, unit)
        shape = tuple(source.transform)[:6], source.height, source.width
        scale = source.scales[0] * metres
        offset = source.offsets[0] * metres
        return Tile(raster, crs.to_2d().to_wkt(), *shape, scale, offset, credit_of(raster.name, source.tags()))


def tiles_of(rasters: Sequence[RasterFile], unit: str | None) -> list[Tile]:
    """Return the rasters that hold heights. A folder's or zip's other layers are passed over."""
    tiles = []
    for raster in rasters:
        if raster.collection and raster.is_named_as_another_layer:
            continue
        try:
            tiles.append(_tile(raster, unit))
        except NotHeightsError:
            if not raster.collection:
                raise
    if not tiles:
        names = check.listing(raster.name for raster in rasters)
        raise InputError(
            Fault(
                "not_heights",
                "{names}: by name or kind, these are pictures or other layers; name a file of heights",
                names=names,
            )
        )
    return tiles


@functools.lru_cache(1024)
def digest_of(tile: Tile) -> bytes:
    """Return a hash of a raster, and of what files beside it say of it. Packing the file does not change it."""
    digest = hashlib.sha256(" ".join(f"{each:.9g}" for each in (*tile.transform, tile.scale, tile.offset)).encode())
    try:
        with tile.raster.unpacked() as file:
            while block := file.read(2**20):
                digest.update(block)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError) as error:
        raise InputError(within("terrain", within(tile.raster.title, _damaged(error), tile.raster.subject))) from None
    return digest.digest()
