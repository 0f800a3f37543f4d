"""Zones and boundaries that a mission file spells out."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ....faults import Fault, Key
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import CircleZone, HeightLimit, Point, PolygonZone, Zone
from ..locating.corners import corners_in
from ..locating.places import Places
from ..values.fields import Fields, read_mapping, subject_named_in
from ..values.mission_keys import HEIGHT_LIMIT_KEYS, ROUND_BOUNDARY_KEYS, ZONE_KEYS

# A fence holds about as many.
_CIRCLE_CORNERS = 60
Value = TypeVar("Value")


def _zone(fields: Fields, places: Places) -> Zone:
    if "polygon" not in fields:
        fields.stop_if_refused("polygon")
        name, point, radius = check.together(
            lambda: fields.text("name"), lambda: places.point(fields), lambda: fields.number("radius")
        )
        return CircleZone(name, point[0], point[1], radius)
    if extra := sorted(key for key in ZONE_KEYS if key in fields and key not in ("name", "polygon")):
        raise InputError(
            Fault(
                "keys_conflict",
                "give a polygon or a centre and radius, not both ({others})",
                others=[Key(key) for key in extra],
            )
        )
    name, corners = check.together(lambda: fields.text("name"), lambda: _polygon(fields["polygon"], places))
    if places.is_lost:
        # Its corners are not known, and the mission is refused for its origin anyway.
        return CircleZone(name, 0.0, 0.0, 1.0)
    return PolygonZone(name, corners)


def _polygon(entries: Any, places: Places) -> list[Point]:
    with check.located("", "polygon"):
        return corners_in(entries, places)


def typed_zone(entry: Any, places: Places) -> Zone:
    return read_mapping(entry, ZONE_KEYS, partial(_zone, places=places))


def _listed(fields: Fields, key: str, read: Callable[[Any, Places], Value], places: Places) -> list[Value]:
    def read_one(index: int, entry: Any) -> Value:
        with check.located("", index, subject=subject_named_in("zone", entry)):
            return read(entry, places)

    entries = fields.items(key) if key in fields else []
    with check.located(key, key):
        check.whole("their number", len(entries), 0, limits.FEATURES)
        return check.together(*(partial(read_one, index, entry) for index, entry in enumerate(entries)))


def other_zones_in(fields: Fields, places: Places) -> list[Zone]:
    return _listed(fields, "other_zones", typed_zone, places)


def _edge(fields: Fields) -> tuple[str, float]:
    edges = [edge for edge in ("floor", "ceiling") if edge in fields]
    if len(edges) != 1:
        fields.stop_if_refused("floor", "ceiling")
        raise InputError(
            Fault("keys_conflict" if edges else "key_missing", "give each one a {key.floor} or a {key.ceiling}")
        )
    return edges[0], fields.number(edges[0])


def _height_limit(entry: Any, places: Places) -> HeightLimit:
    def read(fields: Fields) -> HeightLimit:
        zone, (edge, height), datum = check.together(
            lambda: _zone(fields, places), lambda: _edge(fields), lambda: fields.text("datum")
        )
        return HeightLimit(zone, edge, height, datum)

    return read_mapping(entry, HEIGHT_LIMIT_KEYS, read)


def height_limits_in(fields: Fields, places: Places) -> list[HeightLimit]:
    return _listed(fields, "height_limits", _height_limit, places)


def inside_circle(x: float, y: float, radius: float) -> list[Point]:
    angles = (math.tau * k / _CIRCLE_CORNERS for k in range(_CIRCLE_CORNERS))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def typed_boundary(entry: Any, places: Places) -> list[Point]:
    if not isinstance(entry, dict):
        return corners_in(entry, places)

    def read(fields: Fields) -> list[Point]:
        (x, y), radius = check.together(lambda: places.point(fields), lambda: fields.number("radius"))
        return inside_circle(x, y, radius)

    return read_mapping(entry, ROUND_BOUNDARY_KEYS, read)
