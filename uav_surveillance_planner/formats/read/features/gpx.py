"""GPX waypoints, routes and tracks."""

from collections.abc import Iterable
from functools import partial
from xml.etree.ElementTree import Element

from ....values import limits
from ....values import validation as check
from .feature import EMPTY, LINE, POINT, ROUTE, ROUTE_POINT, Feature, Shape, elevation_in, features_of, positions

_KINDS = {
    "wpt": ("waypoint", POINT),
    "rtept": ("route point", ROUTE_POINT),
    "rte": (ROUTE, LINE),
    "trk": ("track", LINE),
}


def _shapes(element: Element, kind: str) -> Iterable[Shape]:
    if kind == LINE:
        runs = [list(run) for run in element.findall("trkseg") or [element]]
    else:
        runs = [[element]]
    for run in runs:
        points = [each for each in run if each.tag.endswith("pt")]
        places = positions([[each.get("lon"), each.get("lat")] for each in points])
        if element.tag == "trk":
            yield Shape(kind, [places], is_recorded=True, times=[each.findtext("time") or "" for each in points])
        else:
            yield Shape(kind, [places], elevation=elevation_in(element.findtext("ele")))


def _properties(element: Element) -> dict[str, str | None]:
    """Return an element's name and extensions, without those that say how to draw it."""
    styles = {each for line in element.iterfind("extensions//line") for each in line.iter()}
    leaves = [each for each in element.iterfind("extensions//*") if not len(each) and each not in styles]
    # A track's own width is that of the pen.
    properties = {each.tag: each.text for each in leaves if each.tag != "width"}
    return properties | {"name": element.findtext("name")}


def gpx_features(root: Element) -> list[Feature]:
    features = []
    for tag, (word, kind) in _KINDS.items():
        for number, element in enumerate(root.iter(tag), 1):
            check.whole(f"the number of {word}s", number, 0, limits.FEATURES)
            common = Feature(f"{word} {number}", EMPTY, (), _properties(element), record=word)
            features += features_of(common, partial(_shapes, element, kind))
    return features
