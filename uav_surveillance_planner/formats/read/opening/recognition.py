"""Tells a file's kind from what it holds, and hands it to its reader."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree.ElementTree import Element

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ...files import decode, read_bytes
from ..features.cot import cot_features
from ..features.esri_json import esri_features
from ..features.feature import EMPTY, EVENT, Feature, UnknownKindError
from ..features.fences import corner_list_features, plan_fence_features, waypoint_fence_features
from ..features.geojson import geojson_features
from ..features.gis import SHAPEFILE_MARK, SHAPEFILE_PARTS, SQLITE_MARK, geopackage_features, shapefile_features
from ..features.gpx import gpx_features
from ..features.kml import kml_features
from ..features.qgc_patterns import NO_PATTERN, pattern_features
from ..features.tfr import tfr_features
from ..tables.table import WKT, csv_features, wkt_features
from ..tables.workbook import workbook_features
from ..values.documents import parse_json, parse_xml
from .archive import Archive
from .members import Member, kind_of, may_hold_places

_AS_GEOJSON = "export it as GeoJSON or a GeoPackage"
_UNREAD_STARTS = {
    (b"\xd0\xcf\x11\xe0",): "an old Excel file or a locked workbook; save it as .xlsx or CSV",
    (b"%PDF",): "a PDF, which holds no coordinates that can be read",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*"): "a picture or raster, not points or outlines",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ"): "an archive other than zip; unpack it",
    (b"fgb\x03", b"PAR1"): f"FlatGeobuf or Parquet; {_AS_GEOJSON}",
    (b"AC10", b"  0\r\nSECTION", b"  0\nSECTION", b"0\nSECTION"): f"a CAD drawing; {_AS_GEOJSON}",
    (b"version https://git-lfs",): "a Git LFS pointer, not the file itself",
}
_UNREAD_ROOTS = {
    "html": "a web page, perhaps saved in place of a download",
    "osm": f"OpenStreetMap XML; {_AS_GEOJSON}",
    "ogrvrtdatasource": "a GDAL virtual file, whose links are not followed",
    "featurecollection": f"GML; {_AS_GEOJSON}",
    "aixmbasicmessage": f"AIXM; {_AS_GEOJSON}",
    "workbook": "an Excel 2003 XML sheet; save it as .xlsx or CSV",
}
_UNREAD_KEYS = {
    "elements": "an Overpass or OpenStreetMap reply; export it as GeoJSON",
    "arcs": "TopoJSON; export it as GeoJSON",
    "error": "a server's error message",
    "routes": "a plan",
    "vehicle": "a mission",
}
_ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
# Gives the file of another ending that lies beside this one, or nothing.
_Beside = Callable[[str], bytes | None]


@dataclass(frozen=True)
class Reading:
    """How to read a file. `layer` only spares work: a reader may return the features of other layers too."""

    encoding: str | None = None
    layer: str | None = None
    holds_zones: bool = False


def _looks_like(what: str) -> InputError:
    return UnknownKindError(Fault("unknown_format", "looks like {what}", what=what))


def _text(data: bytes, reading: Reading) -> str:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return decode(data, declared[1].decode() if declared else None, reading.encoding)


def _json_features(document: Any, reading: Reading) -> list[Feature]:
    if not isinstance(document, dict):
        return geojson_features(document)
    if any(
        isinstance(each, dict) and each.get("exceededTransferLimit") for each in (document, document.get("properties"))
    ):
        raise InputError(
            Fault(
                "file_incomplete",
                "the server sent only a part of its features (exceededTransferLimit); query a smaller area",
            )
        )
    entries = document.get("features")
    first = entries[0] if isinstance(entries, list) and entries and isinstance(entries[0], dict) else {}
    if "geometryType" in document or "attributes" in first:
        return esri_features(document)
    if "geoFence" in document or document.get("fileType") == "Plan":
        return plan_fence_features(document) if reading.holds_zones else pattern_features(document)
    for key, what in _UNREAD_KEYS.items():
        if entries is None and key in document:
            raise _looks_like(what)
    if not document.keys() & {"type", "features", "geometry", "UASZoneList"}:
        raise _looks_like("JSON that is not GeoJSON, Esri JSON, ED-269 or a QGroundControl plan")
    return geojson_features(document)


def _xml_features(text: str) -> list[Feature]:
    if re.match(r"(?is)\s*(<!doctype html|<html)", text):
        raise _looks_like(_UNREAD_ROOTS["html"])
    root = parse_xml(text)
    if root.tag in ("kml", "Document", "Folder", "Placemark"):
        return kml_features(root, lambda _: None)
    if root.tag == "gpx":
        return gpx_features(root)
    if root.tag in ("event", "events"):
        return cot_features(root)
    if root.tag == "XNOTAM-Update":
        return tfr_features(root)
    raise _looks_like(
        _UNREAD_ROOTS.get(root.tag.lower(), f"XML of the kind {check.shown(root.tag)}, not KML, GPX, CoT or a TFR")
    )


def _wkt_file_features(text: str) -> list[Feature]:
    shapes = re.split(r"(?<=\))\s*\n(?=\s*[A-Za-z])", text.strip())
    check.whole("the number of shapes", len(shapes), 0, limits.FEATURES)
    features = []
    for number, shape in enumerate(shapes, 1):
        features += wkt_features(Feature(f"shape {number}", EMPTY), shape.strip())
    return features


def _is_openair(text: str) -> bool:
    has_class = re.search(r"(?mi)^[ \t]*AC[ \t]", text)
    return bool(has_class and re.search(r"(?mi)^[ \t]*D[PCABY][ \t]", text))


def _text_features(text: str, suffix: str, reading: Reading) -> list[Feature]:
    start = text[:1000].lstrip()
    if not start and not text.strip():
        raise UnknownKindError(Fault("nothing_in_file", "is empty"))
    is_table = suffix in (".csv", ".tsv")
    if start.startswith("<") and (not is_table or re.match(r"(?i)<(\?xml|!doctype|html|kml|gpx)", start)):
        return _xml_features(text)
    if suffix in (".geojsonl", ".geojsons", ".ndjson"):
        return geojson_features([parse_json(line) for line in text.replace("\x1e", "").split("\n") if line.strip()])
    if re.match(r'\{\s*"|\[\s*\{', start) or suffix in (".json", ".geojson", ".plan"):
        return _json_features(parse_json(text), reading)
    if start.startswith("QGC WPL"):
        if not reading.holds_zones:
            raise InputError(NO_PATTERN)
        return waypoint_fence_features(text)
    if suffix in (".fen", ".poly"):
        return corner_list_features(text, suffix == ".fen")
    if not is_table and _is_openair(text):
        from ..features.openair import openair_features

        return openair_features(text)
    if WKT.match(start) and re.match(r"[\w=; ]+\(", start):
        return _wkt_file_features(text)
    return csv_features(text)


def _kmz_features(archive: Archive, reading: Reading) -> list[Feature]:
    names = sorted(archive.ending_in(".kml"), key=lambda name: (name.lower() != "doc.kml", name.count("/")))
    opened: list[str] = []

    def document(name: str) -> Element:
        opened.append(name)
        root = parse_xml(_text(archive.read(name), reading))
        for link in root.iterfind(".//NetworkLink//href"):
            link.text = archive.find((link.text or "").strip(), name)
        return root

    def follow(name: str) -> Element | None:
        if name not in names:
            return None
        if name in opened:
            return Element("Document")
        return document(name)

    features = kml_features(document(names[0]), follow)
    unlinked = [name for name in names if name not in opened]
    # A map shows only a KMZ's main document, but a zone counts wherever it is. A plain zip is a folder of them.
    if unlinked and names[0].lower() == "doc.kml" and not reading.holds_zones:
        others = f"the archive's {len(unlinked)} other KML files: {check.listing(map(check.shown, unlinked))}"
        check.notice(
            Fault(
                "features_skipped",
                "read only {given} and its links, not {others}",
                given=check.shown(names[0]),
                others=others,
            )
        )
        return features
    for name in unlinked:
        if name not in opened:
            features += kml_features(document(name), follow)
    return features


def _member_features(archive: Archive, name: str, reading: Reading) -> list[Feature]:
    path = PurePosixPath(name)
    data = archive.read(name)

    def beside(suffix: str) -> bytes | None:
        found = archive.find(str(path.with_suffix(suffix)).replace("%", "%25"))
        return archive.read(found) if found else None

    if kind_of(name) == Member.UNREAD_FEATURES:
        raise InputError(
            Fault(
                "unknown_format",
                "is of a kind that is not read; take it out of the archive, or {advice}",
                advice=_AS_GEOJSON,
            )
        )
    if data.startswith(_ZIP_MARKS):
        features = _archive_features(data, reading, archive)
    else:
        features = _plain_features(data, path, beside, reading)
    # A TAK package has a file for each marker, and those are no layers.
    is_marker = all(each.record == EVENT for each in features)
    return [each if each.layers or is_marker else replace(each, layers=(path.stem,)) for each in features]


def _made_from_dji_templates(archive: Archive) -> set[str]:
    """Return the members that only serve a DJI job's template: the lanes made of it, and its resources."""
    made = set()
    for template in archive.ending_in("template.kml"):
        lanes = archive.find("waylines.wpml", template)
        # DJI Fly leaves its template empty, and has its waypoints in the other file alone.
        if lanes and b"Placemark" in archive.read(template):
            resources = str(PurePosixPath(template).with_name("res")) + "/"
            made |= {lanes, *(name for name in archive.names if name.startswith(resources))}
    return made


def _archive_features(data: bytes, reading: Reading, parent: Archive | None = None) -> list[Feature]:
    """Read every member of a zip archive that could hold a place, or else refuse the archive."""
    archive = Archive(data, parent)
    if archive.ending_in("xl/workbook.xml"):
        return workbook_features(data, reading.layer)
    if archive.ending_in("content.xml", "word/document.xml", "workbook.bin", ".iwa"):
        raise _looks_like("an office document other than .xlsx; save it as .xlsx or CSV")
    documents = archive.ending_in(".kml")
    features = _kmz_features(archive, reading) if documents else []
    done = {*documents, *_made_from_dji_templates(archive)}
    members = [name for name in archive.names if kind_of(name) != Member.ACCESSORY and name not in done]
    chosen = [name for name in members if PurePosixPath(name).stem.casefold() == (reading.layer or "").casefold()]
    unread = []
    for name in chosen or members:
        if kind_of(name) == Member.DOCUMENT:
            unread.append(name)
            continue
        with check.located(check.shown(name)):
            try:
                features += _member_features(archive, name, reading)
            except UnknownKindError:
                if kind_of(name) == Member.FEATURES or may_hold_places(name, archive.read(name)):
                    raise
                unread.append(name)
    if not documents and len(unread) == len(members):
        raise InputError(
            Fault(
                "nothing_in_file",
                "the archive holds no .kml, .shp, .gpkg, .geojson, .gpx, .csv or other file of places",
            )
        )
    if unread:
        check.notice(
            Fault(
                "features_skipped",
                "did not read {names}; check that they name no other places",
                names=check.listing(map(check.shown, unread)),
            )
        )
    return features


def _plain_features(data: bytes, path: PurePosixPath, beside: _Beside, reading: Reading) -> list[Feature]:
    suffix = path.suffix.lower()
    if suffix in SHAPEFILE_PARTS[1:]:
        raise _looks_like(f"one part of a shapefile; give {check.shown(path.with_suffix('.shp').name)}")
    if data.startswith(SHAPEFILE_MARK):
        parts = {part: content for part in SHAPEFILE_PARTS[1:] if (content := beside(part)) is not None}
        return shapefile_features({".shp": data, **parts}, path.stem, reading.encoding)
    if data.startswith(SQLITE_MARK):
        return geopackage_features(data, beside(f"{path.suffix}-wal") or b"", reading.layer)
    for starts, what in _UNREAD_STARTS.items():
        if data.startswith(starts):
            raise _looks_like(what)
    try:
        text = _text(data, reading)
    except InputError as error:
        raise UnknownKindError(*error.refusals) from None
    return _text_features(text, suffix, reading)


def read_features(path: Path, reading: Reading) -> list[Feature]:
    """Return the features in a file of any kind that is read."""

    def beside(suffix: str) -> bytes | None:
        found = [each for each in map(path.with_suffix, (suffix, suffix.upper())) if each.is_file()]
        return read_bytes(found[0], limits.FEATURE_FILE_BYTES) if found else None

    data = read_bytes(path, limits.FEATURE_FILE_BYTES)
    if data.startswith(_ZIP_MARKS):
        features = _archive_features(data, reading)
    else:
        features = _plain_features(data, PurePosixPath(path.name), beside, reading)
    check.whole("the number of shapes", len(features), 0, limits.FEATURES)
    return features
