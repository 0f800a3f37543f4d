"""Writes map files with the libraries that real tools use, and loads missions that name them."""

import io
import json
import warnings
import zipfile

import numpy as np
import pyogrio.raw
import shapely
import yaml
from pyproj import Proj, Transformer

from uav_surveillance_planner import InputWarning, load_mission

START = {"lat": 47.39, "lon": 8.5, "heading_deg": 90}
SITES = {"Mühle": (8.52, 47.405), "East weir": (8.58, 47.402), "South silo": (8.55, 47.378)}
PLANE = Proj(proj="aeqd", lat_0=START["lat"], lon_0=START["lon"], ellps="WGS84")


def load_with(folder, files=(), **keys):
    for name, content in dict(files).items():
        if isinstance(content, (dict, list)):
            content = json.dumps(content)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    document = {
        "vehicle": {"speed": 18, "max_bank_deg": 35, "altitude": 100},
        "start": START,
        "target_defaults": {"tilt_deg": [30, 60]},
        "targets": [{"name": name, "lon": lon, "lat": lat} for name, (lon, lat) in SITES.items()],
    }
    (folder / "m.yaml").write_text(yaml.safe_dump(document | keys), encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return load_mission(folder / "m.yaml")


def write_layer(path, shapes, crs="EPSG:4326", **options):
    """`shapes` holds each name's geometry, in degrees."""
    convert = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    moved = shapely.transform(list(shapes.values()), lambda rows: np.column_stack(convert(*rows.T.tolist())))
    names = [np.array(list(shapes), object)]
    kind = moved[0].geom_type
    pyogrio.raw.write(path, shapely.to_wkb(moved), names, ["name"], crs=crs, geometry_type=kind, **options)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def feature(geometry, **properties):
    mapping = geometry if isinstance(geometry, dict) else shapely.geometry.mapping(geometry)
    return {"type": "Feature", "properties": properties, "geometry": mapping}


def collection(*features):
    return {"type": "FeatureCollection", "features": features}


def in_metres(shape):
    return shapely.transform(shape, lambda rows: np.column_stack(PLANE(*rows.T.tolist())))


def barred(zones):
    return shapely.union_all(
        [
            shapely.Polygon(zone.polygon)
            if hasattr(zone, "polygon")
            else shapely.Point(zone.x, zone.y).buffer(zone.radius, 64)
            for zone in zones
        ]
    )


def on_earth(corners):
    """Return corners in the mission's metres as longitude and latitude."""
    return [list(PLANE(x, y, inverse=True)) for x, y in np.asarray(corners, float).tolist()]


def load_scans(folder, name, content, **keys):
    """Load a mission with a camera, whose targets are one file."""
    vehicle = {"speed": 18, "max_bank_deg": 35, "altitude": 100, "camera": "sony-a6000"}
    return load_with(folder, {name: content}, **{"vehicle": vehicle, "target_defaults": {}, "targets": name} | keys)
