"""Airspace and wind to and from messages."""

import math
from collections.abc import Iterable
from typing import Any

from geometry_msgs.msg import Vector3
from std_msgs.msg import Header

from ... import msg
from ...faults import Fault
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.mission_parts import CircleZone, Point, PolygonZone, Wind, Zone
from .places import LocationReader


def _corners(locations: list[msg.Location], places: LocationReader) -> list[Point]:
    check.whole("the number of corners", len(locations), 0, limits.ZONE_CORNERS)
    return [places.point(location) for location in locations]


def _zone_from(message: msg.Zone, places: LocationReader) -> Zone:
    with check.located(f"keep_out {check.shown(message.name)}"):
        if not message.polygon:
            return CircleZone(message.name, *places.point(message.centre), message.radius)
        if message.radius:
            raise InputError(Fault("wrong_message", "give a polygon or a centre and radius, not both"))
        return PolygonZone(message.name, _corners(message.polygon, places))


def airspace_from(message: msg.Airspace, places: LocationReader) -> dict[str, Any]:
    """Return the arguments of `Mission` that it sets."""
    check.whole("the number of keep_out zones", len(message.keep_out), 0, limits.ZONES)
    return {
        "keep_out": [_zone_from(zone, places) for zone in message.keep_out],
        "boundary": _corners(message.boundary, places) or None,
        "clearance": message.clearance,
    }


def zones_from(message: msg.Airspace, places: LocationReader) -> list[Zone]:
    """Return the zones of a message that may hold as many as a file."""
    check.whole("the number of other_zones", len(message.keep_out), 0, limits.FEATURES)
    if message.boundary or message.clearance:
        raise InputError(
            Fault(
                "wrong_message", "other_zones takes only keep_out; publish the boundary and the clearance on airspace"
            )
        )
    return [_zone_from(zone, places) for zone in message.keep_out]


def _locations(corners: Iterable[Point]) -> list[msg.Location]:
    return [msg.Location(x=x, y=y) for x, y in corners]


def zones_message(zones: Iterable[Zone], header: Header) -> msg.Airspace:
    listed = [
        msg.Zone(name=zone.name, centre=msg.Location(x=zone.x, y=zone.y), radius=zone.radius)
        if isinstance(zone, CircleZone)
        else msg.Zone(name=zone.name, polygon=_locations(zone.polygon))
        for zone in zones
    ]
    return msg.Airspace(header=header, keep_out=listed)


def airspace_message(mission: Mission, header: Header) -> msg.Airspace:
    message = zones_message(mission.keep_out, header)
    message.boundary = _locations(mission.boundary or ())
    message.clearance = mission.clearance
    return message


def wind_from(velocity: Vector3) -> Wind:
    east = check.number("wind.x", velocity.x)
    north = check.number("wind.y", velocity.y)
    with check.located("wind"):
        return Wind(math.hypot(east, north), math.atan2(north, east))


def wind_message(wind: Wind) -> Vector3:
    return Vector3(x=wind.speed * math.cos(wind.towards), y=wind.speed * math.sin(wind.towards))
