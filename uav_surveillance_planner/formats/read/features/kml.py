"""KML placemarks."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..values.numbers import cell_text
from .dji import is_waypoint, mapping_properties
from .feature import (
    EMPTY,
    LINE,
    LINK,
    PICTURE,
    PLACEMARK,
    POINT,
    POLYGON,
    Feature,
    Shape,
    elevation_in,
    features_of,
    name_in,
    position,
    positions,
)

_PICTURES = ("GroundOverlay", "PhotoOverlay", "ScreenOverlay", "Tour")
# A description is prose or a table in HTML. It is not read, but one that seems to ask for something is named.
_ASKING = re.compile(r"(?i)\b(overlap|sidelap|frontlap|from_side|allow_gaps|nadir|gsd|width(_m|_ft)?)\b|\bedge ?[:=<]")
# Gives the document that a link names, if that is inside the same archive.
Follow = Callable[[str], Element | None]


def _run_together(text: str) -> Floats | None:
    """Read positions that have commas in place of spaces, where only one grouping makes sense."""
    cells = text.rstrip(",").split(",")
    readings = [
        np.array(cells, float).reshape(-1, size)[:, :2]
        for size in (2, 3)
        if len(cells) >= 3 * size and not len(cells) % size and all("." in cell for cell in cells[::size])
    ]
    compact = [rows for rows in readings if np.ptp(rows, axis=0).max() < 2]
    return compact[0] if len(compact) == 1 else None


def _places(element: Element) -> Floats:
    text = " ".join((element.findtext(".//coordinates") or "").split()).replace(" ,", ",").replace(", ", ",")
    tuples = text.split()
    try:
        commas = {each.count(",") for each in tuples}
        if commas in ({1}, {2}):
            rows = np.array(text.replace(",", " ").split(), float).reshape(len(tuples), commas.pop() + 1)[:, :2]
            if np.isfinite(rows).all():
                return rows
        elif len(tuples) == 1:
            regrouped = _run_together(text)
            if regrouped is not None:
                return regrouped
    except ValueError:
        pass
    cells = [each.rstrip(",").split(",") for each in tuples]
    if any(len(each) not in (2, 3) for each in cells):
        raise InputError(
            Fault(
                "bad_coordinates",
                "coordinates must be longitude,latitude with decimal points, and a space between positions, "
                "not {given}",
                given=check.shown(text),
            )
        )
    return np.array([position(each) for each in cells]).reshape(-1, 2)


def _elevation(point: Element) -> float | None:
    """Return a pin's height above sea level. Google Earth writes the ground's in a pin that is clamped to it."""
    coordinates = (point.findtext(".//coordinates") or "").split(",")
    is_relative = (point.findtext("altitudeMode") or "").startswith("relative")
    return elevation_in(coordinates[2]) if len(coordinates) > 2 and not is_relative else None


def _top(polygon: Element) -> dict[str, str]:
    """Return the height of a polygon that is drawn as a block, as a property."""
    is_raised = (polygon.findtext("altitudeMode") or "").strip() in ("absolute", "relativeToGround")
    is_block = is_raised and (polygon.findtext("extrude") or "").strip() in ("1", "true")
    height = re.match(r"\s*[^,]+,[^,]+,\s*([\d.]+)", polygon.findtext(".//coordinates") or "")
    return {"top": height[1]} if is_block and height else {}


def _period(element: Element) -> str | None:
    """Return a time at which a placemark, or all in a folder, begins or ends."""
    return element.findtext("TimeSpan/begin") or element.findtext("TimeSpan/end")


def _salvage(placemark: Element) -> list[tuple[str, str]]:
    """Return whatever looks like a position in a broken placemark."""
    text = " ".join(each.text or "" for each in placemark.iter() if each.tag in ("coordinates", "coord"))
    return re.findall(r"(?<!\S)(-?\d+\.\d+)[, ](-?\d+\.\d+)", text)


def _fixes(track: Element) -> Floats:
    """Return the places of a gx:Track. An empty one stands for a time with no fix."""
    texts = [(each.text or "").replace(",", " ").split() for each in track.iterfind("coord")]
    return positions([cells for cells in texts if cells])


def _shapes(placemark: Element) -> Iterator[Shape]:
    waiting = list(reversed(placemark))
    while waiting:
        element = waiting.pop()
        if element.tag in ("MultiGeometry", "MultiTrack"):
            waiting += reversed(element)
        elif element.tag == "Point":
            places = _places(element)
            if len(places) != 1:
                raise InputError(
                    Fault(
                        "bad_coordinates",
                        "a Point needs one position in its coordinates, not {count}",
                        count=len(places),
                    )
                )
            yield Shape(POINT, [places], elevation=_elevation(element))
        elif element.tag == "Polygon":
            holes = [_places(ring) for ring in element.iterfind("innerBoundaryIs/*")]
            outlines = element.findall("outerBoundaryIs/LinearRing") or [element]
            yield from (Shape(POLYGON, [_places(ring), *holes], _top(element)) for ring in outlines)
        elif element.tag in ("LineString", "LinearRing"):
            yield Shape(LINE if element.tag == "LineString" else POLYGON, [_places(element)])
        elif element.tag == "Track":
            times = [each.text or "" for each in element.iterfind("when")]
            yield Shape(LINE, [_fixes(element)], is_recorded=True, times=times)
        elif element.tag == "Model" or element.find(".//coordinates") is not None:
            yield Shape(element.tag, [np.array(_salvage(element), float).reshape(-1, 2)])


def _properties(placemark: Element) -> dict[str, Any]:
    """Return a placemark's data, in any of the three forms that KML has for it."""
    properties = {data.tag: data.text for data in placemark.iterfind("ExtendedData/*") if not len(data)}
    properties |= {data.get("name", ""): data.findtext("value") for data in placemark.iterfind("ExtendedData//Data")}
    properties |= {data.get("name", ""): data.text for data in placemark.iterfind("ExtendedData//SimpleData")}
    description = placemark.findtext("description") or ""
    # The attributes of its tags, such as a table's width, are only style.
    if not properties and _ASKING.search(re.sub(r"<[^<>]*>", "<>", description)):
        properties["description"] = description
    return properties


def _mapping_templates(root: Element) -> dict[Element, str]:
    """Return the placemarks of DJI's mapping jobs, each with its kind of job."""
    templates: dict[Element, str] = {}
    for folder in root.iter("Folder"):
        template = (folder.findtext("templateType") or "").strip()
        if template.startswith("mapping"):
            templates |= dict.fromkeys(folder.findall("Placemark"), template)
    return templates


def _placemark(
    element: Element, where: str, folders: tuple[str, ...], period: str | None, template: str | None
) -> list[Feature]:
    properties = _properties(element)
    if period:
        properties["time_span"] = period
    if template:
        with check.located(where):
            properties |= mapping_properties(element, template)
    common = Feature(
        where, EMPTY, (), properties, name_in({"name": element.findtext("name")}), folders, record=PLACEMARK
    )
    return features_of(common, partial(_shapes, element), partial(_salvage, element))


def kml_features(root: Element, follow: Follow) -> list[Feature]:
    features: list[Feature] = []
    hidden: list[str] = []
    number = 0
    templates = _mapping_templates(root)
    waiting: list[tuple[Element, tuple[str, ...], str | None]] = [(root, (), None)]
    while waiting:
        element, folders, inherited = waiting.pop()
        period = _period(element) or inherited
        if element.tag == "Placemark":
            number = check.whole("the number of placemarks", number + 1, 0, limits.FEATURES)
            features += _placemark(element, f"placemark {number}", folders, period, templates.get(element))
            if (element.findtext("visibility") or "").strip() == "0":
                hidden.append(features[-1].title)
            continue
        name = cell_text(element.findtext("name") or "")
        inside = (*folders[-limits.NESTING :], name) if name else folders
        if element.tag in _PICTURES:
            features.append(Feature(element.tag, PICTURE, name=name, layers=folders))
        elif element.tag != "NetworkLink":
            waiting += [
                (child, inside, period) for child in reversed(element) if len(child) or child.tag == "NetworkLink"
            ]
        elif (linked := follow((element.findtext(".//href") or "").strip())) is not None:
            waiting.append((linked, inside, period))
        else:
            features.append(Feature(element.tag, LINK, name=name, layers=folders))
    if count := sum(map(is_waypoint, root.iter("Placemark"))):
        check.notice(
            Fault(
                "job_setting_ignored",
                "is a DJI route of {counted}, which are read as places on the ground; "
                "their heights and camera actions are not used",
                counted=check.counted(count, "waypoint"),
            )
        )
    if hidden:
        check.notice(
            Fault(
                "hidden_but_counted",
                "these are hidden on the map, but count like the others: {names}",
                names=check.listing(hidden),
            )
        )
    return features
