"""GeoJSON, with the circles and heights that ED-269, ED-318 and DJI add to it."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError, LimitError
from .feature import (
    EMPTY,
    LINE,
    POLYGON,
    Feature,
    Shape,
    elevation_in,
    features_of,
    from_system,
    name_in,
    point_at,
    position,
    positions,
)


def member(parent: Any, key: str, kind: type) -> Any:
    """Return a JSON object's member, which must be a list or text as `kind` says."""
    value = parent.get(key) if isinstance(parent, dict) else None
    if not isinstance(value, kind):
        raise InputError(
            Fault(
                "file_malformed",
                "{member} must be {kind}, not {given}",
                member=key,
                kind="a list" if kind is list else "text",
                given=check.shown(value),
            )
        )
    return value


def optional_object(parent: Any, key: str) -> dict[str, Any] | None:
    """Return a member that may be absent, and then is empty. Return None unless it and its parent are objects."""
    if not isinstance(parent, dict):
        return None
    value = parent.get(key) or {}
    return value if isinstance(value, dict) else None


def places_within(value: Any, depth: int = 0) -> Iterator[list[float]]:
    """Yield whatever looks like a position in a broken geometry."""
    if not isinstance(value, (list, dict)):
        return
    if isinstance(value, list) and len(value) > 1 and all(type(each) in (int, float) for each in value[:2]):
        yield value[:2]
    elif depth < limits.NESTING:
        items = value.values() if isinstance(value, dict) else value
        for item in items:
            yield from places_within(item, depth + 1)


def _heights(layer: Any) -> dict[str, Any]:
    """Return ED-318's vertical extent as properties."""
    if not isinstance(layer, dict):
        return {}
    heights = {}
    for side in ("lower", "upper"):
        heights[side] = layer.get(side)
        heights[f"{side}_reference"] = layer.get(f"{side}Reference")
        heights[f"{side}_unit"] = layer.get("uom")
    return heights


def _volume(volume: Any, depth: int) -> Iterator[Shape]:
    """Yield the shapes of an ED-269 volume, which has heights, and a polygon or circle in the same unit."""
    if not isinstance(volume, dict) or "horizontalProjection" not in volume:
        raise InputError(Fault("file_malformed", "a geometry in a list must have a horizontalProjection"))
    unit = volume.get("uomDimensions")
    heights = {}
    for side in ("lower", "upper"):
        heights[side] = volume.get(f"{side}Limit")
        heights[f"{side}_reference"] = volume.get(f"{side}VerticalReference")
        heights[f"{side}_unit"] = unit
    for shape in _shapes(volume["horizontalProjection"], depth + 1):
        extras = dict(heights)
        if "radius_m" in shape.extras:
            extras |= {"radius": shape.extras["radius_m"], "uom_dimensions": unit}
        yield shape._replace(extras=extras)


def _simple(kind: str, coordinates: Any) -> Shape:
    if kind == "point":
        point = point_at(*position(coordinates))
        if len(coordinates) > 2:
            return point._replace(elevation=elevation_in(coordinates[2]))
        return point
    if kind == "linestring":
        return Shape(LINE, [positions(coordinates)])
    rings = [positions(ring) for ring in member({"coordinates": coordinates}, "coordinates", list)]
    return Shape(POLYGON if rings else EMPTY, rings)


def _shapes(geometry: Any, depth: int = 0) -> Iterator[Shape]:
    if depth > limits.NESTING:
        raise LimitError(Fault("over_limit", "nesting is past the limit of {limit} levels", limit=limits.NESTING))
    if isinstance(geometry, list) or (isinstance(geometry, dict) and "horizontalProjection" in geometry):
        for volume in geometry if isinstance(geometry, list) else [geometry]:
            yield from _volume(volume, depth)
        return
    kind = member(geometry, "type", str).strip().lower()
    extras = _heights(geometry.get("layer"))
    extent = geometry.get("extent") if isinstance(geometry.get("extent"), dict) else geometry
    if extent.get("radius") is not None:
        extras["radius_m"] = extent["radius"]
    single = kind.removeprefix("multi")
    if kind == "geometrycollection":
        shapes = [shape for part in member(geometry, "geometries", list) for shape in _shapes(part, depth + 1)]
    elif kind == "circle":
        shapes = [_simple("point", geometry.get("center", geometry.get("coordinates")))]
    elif single in ("point", "linestring", "polygon"):
        coordinates = member(geometry, "coordinates", list)
        shapes = [_simple(single, part) for part in ([coordinates] if single == kind else coordinates)]
    else:
        raise InputError(
            Fault("bad_shape", "its geometry is of the unknown type {given}", given=check.shown(geometry["type"]))
        )
    yield from (shape._replace(extras=extras | dict(shape.extras)) for shape in shapes)


def _entries(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    for key in ("features", "UASZoneList"):
        if key in document:
            return member(document, key, list)
    return [document if "geometry" in document else {"geometry": document}]


def _crs(document: Any) -> str | None:
    crs = document.get("crs") if isinstance(document, dict) else None
    if not crs or re.search(r"CRS:?84|\b(4326|4979)\b", str(crs)):
        return None
    said = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    name = said.get("name", said.get("code")) if isinstance(said, dict) else None
    if not name:
        raise InputError(
            Fault("crs_unknown", "its crs has no name, and a link to one is not followed; export it again as EPSG:4326")
        )
    return str(name)


def geojson_features(document: Any) -> list[Feature]:
    features = []
    entries = _entries(document)
    check.whole("the number of features", len(entries), 0, limits.FEATURES)
    for number, entry in enumerate(entries, 1):
        properties = optional_object(entry, "properties")
        if properties is None:
            raise InputError(
                Fault("file_malformed", "feature {number}: it and its properties must be JSON objects", number=number)
            )
        geometry = entry if "coordinates" in entry and "type" in entry else entry.get("geometry")
        if "geometry" not in entry and not geometry and entry.get("type") != "Feature":
            raise InputError(
                Fault("file_malformed", "entry {number} has no geometry, so this is not GeoJSON", number=number)
            )
        # ED-269 and DJI put theirs beside the geometry.
        beside = {key: entry[key] for key in ("restriction", "applicability", "geofence_type") if key in entry}
        name = name_in(properties) or name_in({key: entry.get(key) for key in ("name", "identifier", "id")})
        # Converters of GPX and KML keep the times of a track's fixes in one of these.
        is_recorded = "coordTimes" in properties or "coordinateProperties" in properties
        common = Feature(f"feature {number}", EMPTY, (), properties | beside, name, is_recorded=is_recorded)
        shapes = partial(_shapes, geometry) if geometry else tuple
        features += features_of(common, shapes, partial(places_within, geometry))
    crs = _crs(document)
    return from_system(crs, features) if crs else features
