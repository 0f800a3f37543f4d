"""Zones and boundaries that a mission file spells out."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

from .... import limits
from .... import validation as check
from ....errors import InputError
from ....mission_parts import CircleZone, HeightLimit, Point, PolygonZone, Zone
from ..locating.corners import corners_in
from ..locating.places import Places
from ..values.fields import Fields, subject_named_in
from ..values.mission_keys import HEIGHT_LIMIT_KEYS, ROUND_BOUNDARY_KEYS, ZONE_KEYS

# A fence holds about as many.
_CIRCLE_CORNERS = 60
Value = TypeVar("Value")


def typed_zone(entry: Any, places: Places) -> Zone:
    fields = Fields(entry, ZONE_KEYS)
    if "polygon" not in fields:
        name, point, radius = check.together(
            lambda: fields.text("name"), lambda: places.point(fields), lambda: fields.number("radius")
        )
        return CircleZone(name, point[0], point[1], radius)
    if extra := sorted(fields.values.keys() - {"name", "polygon"}):
        raise InputError(f"give a polygon or a centre and radius, not both ({', '.join(extra)})")
    name = fields.text("name")
    with check.located("", "polygon"):
        corners = corners_in(fields["polygon"], places)
    return PolygonZone(name, corners)


def _listed(fields: Fields, key: str, read: Callable[[Any, Places], Value], places: Places) -> list[Value]:
    entries = fields.items(key) if key in fields else []
    values = []
    with check.located(key, key):
        check.whole("their number", len(entries), 0, limits.FEATURES)
        for index, entry in enumerate(entries):
            with check.located("", index, subject=subject_named_in("zone", entry)):
                values.append(read(entry, places))
    return values


def other_zones_in(fields: Fields, places: Places) -> list[Zone]:
    return _listed(fields, "other_zones", typed_zone, places)


def _height_limit(entry: Any, places: Places) -> HeightLimit:
    fields = Fields(entry, HEIGHT_LIMIT_KEYS)
    edges = [edge for edge in ("floor", "ceiling") if edge in fields]
    if len(edges) != 1:
        raise InputError("give each one a floor or a ceiling")
    outline = {key: value for key, value in fields.values.items() if key not in (*edges, "datum")}
    return HeightLimit(typed_zone(outline, places), edges[0], fields.number(edges[0]), fields.text("datum"))


def height_limits_in(fields: Fields, places: Places) -> list[HeightLimit]:
    return _listed(fields, "height_limits", _height_limit, places)


def inside_circle(x: float, y: float, radius: float) -> list[Point]:
    angles = (math.tau * k / _CIRCLE_CORNERS for k in range(_CIRCLE_CORNERS))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def typed_boundary(entry: Any, places: Places) -> list[Point]:
    if not isinstance(entry, dict):
        return corners_in(entry, places)
    fields = Fields(entry, ROUND_BOUNDARY_KEYS)
    return inside_circle(*places.point(fields), fields.number("radius"))
