"""Cursor on Target events, as TAK's markers, drawings and routes."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..values.numbers import parse_number
from .feature import EMPTY, EVENT, LINE, POLYGON, Feature, Shape, features_of, point_at, position, positions

_RECTANGLE = "u-d-r"
# Chat, file transfers and tasking have a point, but mark no place.
_PLACELESS = ("b-t-", "b-f-", "t-")


def _corners(event: Element) -> list[list[str | None]]:
    """Return each corner's longitude and latitude."""
    corners: list[list[str | None]] = []
    for link in event.iterfind("detail/link[@point]"):
        lat, _, rest = link.attrib["point"].partition(",")
        corners.append([rest.partition(",")[0], lat])
    for vertex in event.iterfind("detail/shape/polyline/vertex"):
        corners.append([vertex.get("lon"), vertex.get("lat")])
    return corners


def _shapes(event: Element) -> Iterator[Shape]:
    kind = event.get("type", "")
    if kind.startswith(_PLACELESS):
        return
    if corners := _corners(event):
        outline = event.find("detail/shape/polyline")
        is_closed = kind.startswith(_RECTANGLE) or (outline is not None and outline.get("closed", "true") == "true")
        repeats_start = len(corners) > 3 and corners[0] == corners[-1]
        yield Shape(POLYGON if is_closed or repeats_start else LINE, [positions(corners)])
        return
    point = event.find("point")
    if point is None:
        raise InputError(Fault("bad_coordinates", "it has no point"))
    lon, lat = position([point.get("lon"), point.get("lat")])
    # A circle may have several rings. An ellipse is taken as the circle round it.
    radii = [
        parse_number("the radius", ellipse.get(axis, "0"))
        for ellipse in event.iterfind("detail/shape/ellipse")
        for axis in ("major", "minor")
    ]
    if radii:
        yield point_at(lon, lat, radius_m=max(radii))
    else:
        yield point_at(lon, lat)


def cot_features(root: Element) -> list[Feature]:
    features = []
    for number, event in enumerate(root.iter("event"), 1):
        check.whole("the number of events", number, 0, limits.FEATURES)
        contact = event.find("detail/contact")
        properties = {"name": None if contact is None else contact.get("callsign"), "id": event.get("uid")}
        if (height := event.find("detail/height")) is not None:
            properties["top"] = height.get("value") or height.text
        features += features_of(
            Feature(f"event {number}", EMPTY, (), properties, record=EVENT), partial(_shapes, event)
        )
    return features
