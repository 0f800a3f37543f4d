"""Zones and boundaries that a mission file spells out."""

import math
from typing import Any

from .... import limits
from .... import validation as check
from ....errors import InputError
from ....mission_parts import CircleZone, HeightLimit, Point, PolygonZone, Zone
from ..locating.places import PLACE_KEYS, Places
from ..values.fields import Fields, as_number

# A fence holds about as many.
_CIRCLE_CORNERS = 60


def _corner(entry: Any, places: Places) -> Point:
    if isinstance(entry, dict):
        return places.point(Fields(entry, PLACE_KEYS))
    x, y = check.pair("a corner", entry)
    return as_number("x", x), as_number("y", y)


def _corners(entries: Any, places: Places) -> list[Point]:
    if not isinstance(entries, list):
        raise InputError(f"expected a list of corners, not {check.shown(entries)}")
    check.whole("the number of corners", len(entries), 0, limits.ZONE_CORNERS)
    corners = []
    for number, entry in enumerate(entries, 1):
        with check.located(f"corner {number}"):
            corners.append(_corner(entry, places))
    if places.look_like_degrees(corners):
        raise InputError("a corner [a, b] is in metres, but these look like degrees; write each as {lat: a, lon: b}")
    return corners


def typed_zone(entry: Any, places: Places) -> Zone:
    fields = Fields(entry, ("name", *PLACE_KEYS, "radius", "polygon"))
    if "polygon" not in fields:
        name, point, radius = check.together(
            lambda: fields.text("name"), lambda: places.point(fields), lambda: fields.number("radius")
        )
        return CircleZone(name, point[0], point[1], radius)
    if extra := sorted(fields.values.keys() - {"name", "polygon"}):
        raise InputError(f"give a polygon or a centre and radius, not both ({', '.join(extra)})")
    return PolygonZone(fields.text("name"), _corners(fields["polygon"], places))


def other_zones_in(fields: Fields, places: Places) -> list[Zone]:
    entries = fields.items("other_zones") if "other_zones" in fields else []
    with check.located("other_zones"):
        check.whole("their number", len(entries), 0, limits.FEATURES)
        return [typed_zone(entry, places) for entry in entries]


def _height_limit(entry: Any, places: Places) -> HeightLimit:
    fields = Fields(entry, None)
    edges = [edge for edge in ("floor", "ceiling") if edge in fields]
    if len(edges) != 1:
        raise InputError("give each one a floor or a ceiling")
    outline = {key: value for key, value in fields.values.items() if key not in (*edges, "datum")}
    return HeightLimit(typed_zone(outline, places), edges[0], fields.number(edges[0]), fields.text("datum"))


def height_limits_in(fields: Fields, places: Places) -> list[HeightLimit]:
    entries = fields.items("height_limits") if "height_limits" in fields else []
    with check.located("height_limits"):
        check.whole("their number", len(entries), 0, limits.FEATURES)
        return [_height_limit(entry, places) for entry in entries]


def inside_circle(x: float, y: float, radius: float) -> list[Point]:
    angles = (math.tau * k / _CIRCLE_CORNERS for k in range(_CIRCLE_CORNERS))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def typed_boundary(entry: Any, places: Places) -> list[Point]:
    if not isinstance(entry, dict):
        return _corners(entry, places)
    fields = Fields(entry, (*PLACE_KEYS, "radius"))
    return inside_circle(*places.point(fields), fields.number("radius", 1, limits.EXTENT_METRES))
