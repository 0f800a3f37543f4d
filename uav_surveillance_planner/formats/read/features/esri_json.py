"""Esri JSON, as an ArcGIS server's query returns it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from .feature import (
    EMPTY,
    LINE,
    POLYGON,
    Feature,
    Shape,
    System,
    features_of,
    from_system,
    point_at,
    position,
    positions,
)
from .geojson import member, optional_object, places_within


def _polygons(rings: list[Floats]) -> Iterator[Shape]:
    """Return the polygons that some rings make.

    Outlines should wind clockwise and holes the other way, but a ring inside no other is an outline regardless.
    """
    import shapely

    if any(len(ring) < 4 for ring in rings):
        raise InputError(Fault("bad_shape", "a ring needs at least 3 different corners"))
    areas = [shapely.Polygon(ring) for ring in rings]
    outlines: dict[int, list[Floats]] = {}
    for index in np.argsort(-shapely.area(areas), kind="stable").tolist():
        is_hole = shapely.is_ccw(areas[index].exterior)
        around = [k for k in outlines if is_hole and shapely.contains_xy(areas[k], *rings[index].T).mean() > 0.5]
        outlines.setdefault(around[-1] if around else index, []).append(rings[index])
    return (Shape(POLYGON, parts) for _, parts in sorted(outlines.items()))


def _shapes(geometry: Any) -> Iterator[Shape]:
    if not isinstance(geometry, dict):
        raise InputError(Fault("file_malformed", "its geometry must be a JSON object"))
    if "x" in geometry:
        if any(geometry.get(key) not in (None, "NaN") for key in "xy"):
            yield point_at(*position([geometry["x"], geometry.get("y")]))
    elif "points" in geometry:
        yield from (point_at(*position(each)) for each in member(geometry, "points", list))
    elif "paths" in geometry:
        yield from (Shape(LINE, [positions(path)]) for path in member(geometry, "paths", list))
    elif "rings" in geometry:
        yield from _polygons([positions(ring) for ring in member(geometry, "rings", list)])
    elif geometry:
        raise InputError(
            Fault(
                "bad_shape",
                "its geometry has true curves or is of an unknown kind; query it with returnTrueCurves=false",
            )
        )


def esri_features(document: dict[str, Any]) -> list[Feature]:
    by_system: dict[str, list[Feature]] = {}
    entries = member(document, "features", list)
    check.whole("the number of features", len(entries), 0, limits.FEATURES)
    for number, entry in enumerate(entries, 1):
        attributes = optional_object(entry, "attributes")
        if attributes is None:
            raise InputError(
                Fault("file_malformed", "feature {number}: it and its attributes must be JSON objects", number=number)
            )
        geometry = entry.get("geometry") or {}
        own = geometry.get("spatialReference") if isinstance(geometry, dict) else None
        crs = _crs(own or document.get("spatialReference"))
        common = Feature(f"feature {number}", EMPTY, (), attributes, system=System.GRID)
        found = features_of(common, partial(_shapes, geometry), partial(places_within, geometry))
        by_system.setdefault(crs, []).extend(found)
    features = []
    for crs, found in by_system.items():
        features += from_system(crs, found) if crs else found
    return features


def _crs(reference: Any) -> str:
    if not isinstance(reference, dict):
        return ""
    code = str(reference.get("latestWkid") or reference.get("wkid"))
    if code.isdigit():
        return f"{'EPSG' if int(code) < 32768 else 'ESRI'}:{code}"
    return str(reference.get("wkt") or "")
