"""A plan as GeoJSON (RFC 7946), cut at the date line."""

import json
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from ...compute.arrays import Floats
from ...values.plan import Plan
from .map_layers import MapShape, map_shapes


def _unwrapped(part: Floats, near: float) -> Floats:
    lon = np.unwrap(np.append(near, part[:, 0]), period=360)[1:]
    return np.column_stack([lon, part[:, 1]]).round(8)


def _geometry(shape: MapShape) -> Any:
    first, *holes = (_unwrapped(part, shape.parts[0][0, 0]) for part in shape.parts)
    if shape.geometry == "Point":
        return shapely.Point(first[0])
    is_area = shape.geometry == "Polygon"
    pieces = [shapely.Polygon(first, holes) if is_area else shapely.LineString(first)]
    if np.abs(first[:, 0]).max() > 180:
        copies = [translate(pieces[0].buffer(0) if is_area else pieces[0], shift) for shift in (-360, 0, 360)]
        clipped = shapely.get_parts(shapely.clip_by_rect(copies, -180, -90, 180, 90))
        pieces = [piece for piece in clipped if not piece.is_empty]
    if is_area:
        pieces = [orient(piece) for piece in pieces]
    if len(pieces) == 1:
        return pieces[0]
    if is_area:
        return shapely.MultiPolygon(pieces)
    return shapely.MultiLineString(pieces)


def plan_to_geojson(plan: Plan) -> str:
    features = []
    for shape in map_shapes(plan):
        properties = {"kind": shape.layer, "name": shape.name, **shape.facts}
        if shape.colour:
            properties["stroke"] = shape.colour
        features.append({"type": "Feature", "properties": properties, "geometry": mapping(_geometry(shape))})
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False) + "\n"
