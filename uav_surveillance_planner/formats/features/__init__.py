"""Spreadsheets and map files, read as one kind of record."""

from pathlib import Path

from ... import limits
from ...errors import InputError
from ..files import decode, read_bytes
from .feature import Feature
from .geojson import geojson_features
from .kml import kml_features, kml_in_archive
from .table import table_features

__all__ = ["Feature", "read_features"]


def read_features(path: Path) -> list[Feature]:
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".tsv", ".txt", ".geojson", ".json", ".kml", ".kmz"):
        raise InputError("must be a .csv, .geojson, .kml or .kmz file; save a workbook as CSV")
    data = read_bytes(path, limits.ARCHIVE_BYTES if suffix == ".kmz" else limits.MISSION_BYTES)
    if suffix in (".kml", ".kmz"):
        return kml_features(kml_in_archive(data) if data.startswith(b"PK") else data)
    return geojson_features(decode(data)) if suffix in (".geojson", ".json") else table_features(decode(data))
