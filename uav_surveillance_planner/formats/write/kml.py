"""A plan as KML, for Google Earth."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ...compute.arrays import Floats
from ...geometry.geodesy import frame_of
from ...values.plan import Plan
from .map_layers import MapShape, map_shapes

# Each layer's folder and colour, in KML's blue-green-red.
_LAYERS = {
    "target": ("Targets", "ffffff"),
    "region": ("Regions", "68a856"),
    "keep_out": ("Keep out", "2b39c0"),
    "boundary": ("Boundary", "2b39c0"),
    "initial": ("Initial manoeuvre", "7d1bc5"),
    "tour": ("Tour", "ffa050"),
    "loop": ("Loops", "1482e0"),
    "footprint": ("Footprints", "9a3d6a"),
}
_SCAN_LAYERS = {
    "scanned": ("Lines and areas", "2f6b1b"),
    "swath": ("Swaths", "9a3d6a"),
    "gap": ("Gaps", "1111ee"),
}
_WAIT_LAYERS = {"wait": ("Waits", "808080")}
_POINT_LAYERS = {"base": "Base", "station": "Airfields and radio", "skipped": "Skipped targets"}


def _child(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    *outer, last = path.split("/")
    for tag in outer:
        parent = SubElement(parent, tag)
    element = SubElement(parent, last, attributes)
    element.text = None if text is None else str(text)
    return element


def _coordinates(part: Floats, heights: Floats | float) -> str:
    rows = np.column_stack([part, np.broadcast_to(heights, len(part))]).tolist()
    return " ".join(f"{lon:.8f},{lat:.8f},{height:.1f}" for lon, lat, height in rows)


def _rounded(key: str, value: float | str) -> float | str:
    if isinstance(value, float) and key != "resolution":
        return round(value, 2)
    return value


def _placemark(folder: Element, shape: MapShape, mode: str, elevation: float) -> None:
    placemark = _child(folder, "Placemark")
    _child(placemark, "name", shape.name)
    _child(placemark, "styleUrl", f"#{'target' if shape.layer in _POINT_LAYERS else shape.layer}")
    if shape.colour:
        line = _child(placemark, "Style/LineStyle")
        blue_green_red = bytes.fromhex(shape.colour[1:])[::-1].hex()
        _child(line, "color", f"ff{blue_green_red}")
        _child(line, "width", 1.5 if shape.layer == "initial" else 3)
    if shape.facts:
        data = _child(placemark, "ExtendedData")
        for key, value in shape.facts.items():
            _child(_child(data, "Data", name=key), "value", _rounded(key, value))
    geometry = _child(placemark, shape.geometry)
    if shape.geometry == "Polygon":
        for index, ring in enumerate(shape.parts):
            _child(geometry, f"{'inner' if index else 'outer'}BoundaryIs/LinearRing/coordinates", _coordinates(ring, 0))
        return
    if shape.heights is None:
        _child(geometry, "coordinates", _coordinates(shape.parts[0], 0))
    else:
        _child(geometry, "altitudeMode", mode)
        _child(geometry, "coordinates", _coordinates(shape.parts[0], shape.heights + elevation))


def plan_to_kml(plan: Plan) -> bytes:
    shapes = map_shapes(plan)
    elevation = frame_of(plan).origin.elevation
    mode = "relativeToGround" if elevation is None else "absolute"
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    _child(document, "name", "Imaging tour")
    layers = _LAYERS | (_SCAN_LAYERS if plan.mission.has_scans else {})
    if any(shape.layer in _WAIT_LAYERS for shape in shapes):
        layers |= _WAIT_LAYERS
    for layer, (_, colour) in layers.items():
        if layer == "footprint" and not plan.mission.uses_camera:
            continue
        style = _child(document, "Style", id=layer)
        line = _child(style, "LineStyle")
        _child(line, "color", f"ff{colour}")
        _child(line, "width", 1 if layer in ("region", "footprint", "swath") else 3)
        _child(style, "PolyStyle/color", f"38{colour}")
    titles = {layer: title for layer, (title, _) in layers.items()} | _POINT_LAYERS
    for layer, title in titles.items():
        if members := [shape for shape in shapes if shape.layer == layer]:
            folder = _child(document, "Folder")
            _child(folder, "name", title)
            for shape in members:
                _placemark(folder, shape, mode, elevation or 0.0)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))
