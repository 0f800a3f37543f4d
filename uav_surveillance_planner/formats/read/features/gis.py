"""Shapefiles and GeoPackages, through GDAL.

GDAL is shown only a private copy under a plain name, so that no path or link leads it anywhere else.
"""

import contextlib
import sqlite3
import tempfile
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ...files import encoding_question
from .feature import EMPTY, LINE, Feature, Shape, System, features_of, from_system, shapes_of_geometry

SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
SQLITE_MARK = b"SQLite format 3\x00"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
# How such a line begins in well-known binary. GEOS refuses it, though it is only a line of no length.
_LINE_OF_ONE_CORNER = bytes.fromhex("01 02000000 01000000")


def _shapes(binary: bytes | None) -> list[Shape]:
    import shapely

    if binary and binary.startswith(_LINE_OF_ONE_CORNER):
        return [Shape(LINE, [np.frombuffer(binary, "<f8", 2, len(_LINE_OF_ONE_CORNER)).reshape(1, 2)])]
    try:
        return shapes_of_geometry(shapely.from_wkb(binary))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(Fault("bad_shape", "its geometry cannot be read: {detail}", detail=str(error))) from None


def _layer(path: Path, layer: str, title: str, encoding: str | None) -> list[Feature]:
    import pyogrio.raw

    about, _, geometries, columns = pyogrio.raw.read(
        path, layer=layer, encoding=encoding, force_2d=True, max_features=limits.FEATURES + 1, datetime_as_string=True
    )
    check.whole("the number of features", len(geometries), 0, limits.FEATURES)
    values = [column.tolist() for column in columns]
    features = []
    for index, geometry in enumerate(geometries):
        properties = {key: each[index] for key, each in zip(about["fields"], values, strict=True)}
        # An empty number comes as NaN, which alone differs from itself.
        properties = {key: value for key, value in properties.items() if value == value}
        common = Feature(f"feature {index + 1}", EMPTY, (), properties, None, (title,), System.GRID)
        features += features_of(common, partial(_shapes, geometry))
    crs = about["crs"]
    return from_system(crs, features) if crs and "undefined" not in crs[:60].lower() else features


def _read(files: Mapping[str, bytes], main: str, title: str | None, chosen: str | None, encoding: Any) -> list[Feature]:
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", RuntimeWarning)
        for suffix, content in files.items():
            Path(folder, f"data{suffix}").write_bytes(content)
        path = Path(folder, f"data{main}")
        try:
            if main == ".gpkg":
                _check_tables(path)
            layers = [name for name, kind in pyogrio.list_layers(path) if kind]
            layers = [name for name in layers if chosen and name.casefold() == chosen.casefold()] or layers
            features = [each for name in layers for each in _layer(path, name, title or name, encoding)]
        except (DataSourceError, DataLayerError, sqlite3.Error, UnicodeError) as error:
            raise InputError(
                Fault("file_malformed", "cannot be read: {detail}", detail=str(error).replace(folder + "/", ""))
            ) from None
    for warning in said:
        if issubclass(warning.category, (RuntimeWarning, UserWarning)) and "Measured" not in str(warning.message):
            warnings.warn(warning.message, stacklevel=2)
    return features


def _check_tables(path: Path) -> None:
    """Refuse a virtual table, which can read any file, and a view, which can compute without end."""
    with contextlib.closing(sqlite3.connect(path)) as database:
        tables = database.execute("select type, name, lower(coalesce(sql, '')) from sqlite_master").fetchall()
    if not any(name == "gpkg_contents" for _, name, _ in tables):
        raise InputError(Fault("unknown_format", "is an SQLite database, but no GeoPackage; export the layer as one"))
    for kind, name, sql in tables:
        is_virtual = "virtual" in sql.partition("(")[0].split()
        is_spatial_index = "using rtree(" in " ".join(sql.split())
        if kind == "view" or (is_virtual and not is_spatial_index):
            raise InputError(
                Fault(
                    "unknown_format",
                    "holds the view or virtual table {given}; export the layer to a new file",
                    given=check.shown(name),
                )
            )


def shapefile_features(parts: Mapping[str, bytes], title: str, encoding: str | None) -> list[Feature]:
    """Read a shapefile. `parts` holds each of its files by its ending."""
    if not parts[".shp"].startswith(SHAPEFILE_MARK):
        raise InputError(Fault("unknown_format", "is not a shapefile"))
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in parts]:
        raise InputError(
            Fault(
                "file_incomplete",
                "a shapefile is several files, and its {missing} is not beside it",
                missing=" and ".join(missing),
            )
        )
    stated_bytes = 2 * int.from_bytes(parts[".shp"][24:28], "big")
    if stated_bytes > len(parts[".shp"]):
        raise InputError(Fault("file_malformed", "the shapefile is cut short"))
    has_language_driver = bool(parts[".dbf"][29:30].strip(b"\0"))
    if ".cpg" in parts:
        encoding = None
    elif not encoding and not has_language_driver:
        # Nothing names its code page, and GDAL would take Latin-1.
        records = parts[".dbf"][int.from_bytes(parts[".dbf"][8:10], "little") :]
        with contextlib.suppress(UnicodeError):
            records.decode()
            encoding = "utf-8"
        if not encoding:
            check.notice(
                Fault(
                    "encoding_assumed",
                    "does not name its code page; if a name looks wrong, give its '{key.encoding}'",
                    **encoding_question(records),
                )
            )
    features = _read(parts, ".shp", title, None, encoding)
    record_count = int.from_bytes(parts[".dbf"][4:8], "little")
    shape_count = (len(parts[".shx"]) - 100) // 8
    if record_count != shape_count:
        raise InputError(Fault("file_malformed", "its .dbf and .shx count different numbers of features"))
    return features


def geopackage_features(data: bytes, journal: bytes, chosen: str | None) -> list[Feature]:
    """Read a GeoPackage, or only its layer called `chosen`.

    `journal` holds the edits that a program with the file still open has not yet moved into it.
    """
    files = {".gpkg": data}
    if journal:
        files[".gpkg-wal"] = journal
    return _read(files, ".gpkg", None, chosen, None)
