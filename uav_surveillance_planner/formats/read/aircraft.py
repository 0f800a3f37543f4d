"""A mission's aircraft: its vehicle and start, or those of each member of its fleet, and their base."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ... import limits
from ... import validation as check
from ...camera import Camera
from ...errors import InputError
from ...flight_parts import Hover
from ...geometry.compass import yaw_of
from ...mission import pose_on
from ...mission_parts import NOT_INHERITED, Base, FleetMember, Pose, Vehicle
from .cameras import camera_from
from .locating.airfields import flight_keys_from
from .locating.places import Places
from .values.fields import Fields, subject_named_in
from .values.mission_keys import HOVER_KEYS, MEMBER_KEYS, START_KEYS, VEHICLE_KEYS

_TURN_KEYS = ("turn_radius", "max_bank_deg")


def _has(vehicle: Fields, key: str) -> bool:
    return vehicle.values.get(key, NOT_INHERITED) != NOT_INHERITED


def _camera(vehicle: Fields) -> Camera:
    with check.located("camera", "camera"):
        return camera_from(vehicle["camera"])


def _hover(fields: Fields) -> Hover:
    return Hover(*fields.numbers("rate", "cost"))


def _optional_keys(vehicle: Fields) -> dict[str, Any]:
    """Return those arguments of a `Vehicle` that it can do without."""
    reads: dict[str, Callable[[], Any]] = {
        key: partial(vehicle.number, key) for key in ("climb_rate", "sink_rate", "glide_ratio") if key in vehicle
    }
    if _has(vehicle, "camera"):
        reads["camera"] = partial(_camera, vehicle)
    if _has(vehicle, "endurance"):
        reads["endurance"] = partial(vehicle.number, "endurance")
    if _has(vehicle, "hover"):
        reads["hover"] = partial(vehicle.section, "hover", HOVER_KEYS, _hover)
    return check.by_name(**reads)


def _vehicle(fields: Fields) -> Vehicle:
    if "max_bank_deg" in fields and "turn_radius" in fields:
        raise InputError("give turn_radius or max_bank_deg, not both", field="max_bank_deg")
    speed, turn, altitude, optional = check.together(
        lambda: fields.number("speed"),
        lambda: fields.number("max_bank_deg") if "max_bank_deg" in fields else fields.number("turn_radius"),
        lambda: fields.number("altitude"),
        lambda: _optional_keys(fields),
    )
    radius = turn if "turn_radius" in fields else Vehicle.from_bank(speed, math.radians(turn), altitude).turn_radius
    return Vehicle(speed, radius, altitude, **optional)


def _check_shared_vehicle(fields: Fields) -> None:
    """Check what a fleet's members may inherit, so that a fault is not blamed on each of them."""
    numbers = [key for key in ("speed", *_TURN_KEYS, "altitude") if key in fields]
    check.together(lambda: fields.numbers(*numbers), lambda: _optional_keys(fields))


def _start(fields: Fields, places: Places) -> Pose:
    point, heading = check.together(lambda: places.point(fields), lambda: fields.number("heading_deg"))
    return Pose(point[0], point[1], yaw_of(heading) + places.convergence(fields), fields.optional_number("z"))


def base_from(fields: Fields, places: Places) -> Base:
    yaw = yaw_of(fields.number("heading_deg")) if "heading_deg" in fields else None
    return Base(*places.point(fields), None if yaw is None else yaw + places.convergence(fields))


def _vehicle_keys(parent: Fields) -> dict[str, Any]:
    return parent.section("vehicle", VEHICLE_KEYS, lambda own: own.values) if "vehicle" in parent else {}


def _member_vehicle(member: Fields, mission: Fields) -> Vehicle:
    shared = _vehicle_keys(mission)
    own = _vehicle_keys(member)
    if own.keys() & _TURN_KEYS:
        shared = {key: value for key, value in shared.items() if key not in _TURN_KEYS}
    with check.located("vehicle", "vehicle"):
        return _vehicle(Fields(shared | own, VEHICLE_KEYS))


def _member(number: int, entry: Any, mission: Fields, places: Places) -> FleetMember:
    name = entry.get("name") if isinstance(entry, dict) else None
    where = f"aircraft {check.shown(name) if name else number}"
    with check.located(where, "fleet", number - 1, subject=subject_named_in("aircraft", entry)):
        own = Fields(entry, MEMBER_KEYS)
        is_placed = "start" in mission or "launch" in mission or "launch" in own
        has_start = "start" in own or not is_placed
        name, vehicle, start, numbers, flight_keys = check.together(
            lambda: own.text("name"),
            lambda: _member_vehicle(own, mission),
            lambda: own.section("start", START_KEYS, partial(_start, places=places)) if has_start else None,
            lambda: {key: own.optional_number(key) for key in ("max_initial_time", "max_tour_time", "system")},
            lambda: flight_keys_from(own, places),
        )
        return FleetMember(name, vehicle=vehicle, start=start, **numbers, **flight_keys)


def _fleet(mission: Fields, places: Places) -> list[FleetMember]:
    entries = mission.items("fleet")
    with check.in_field("fleet"):
        check.whole("the number of aircraft in fleet", len(entries), 1, limits.ROUTES)
    return check.together(*(partial(_member, *numbered, mission, places) for numbered in enumerate(entries, 1)))


def _mission_start(mission: Fields, places: Places) -> Pose:
    if "launch" not in mission:
        return mission.section("start", START_KEYS, partial(_start, places=places))
    if "start" in mission:
        raise InputError("give a launch or a start, not both; one that is already flying has a recovery", field="start")
    return pose_on(flight_keys_from(mission, places)["launch"])


def aircraft_from(mission: Fields, places: Places) -> tuple[Vehicle, Pose, list[FleetMember]]:
    """Return the vehicle, the start and the fleet.

    Where a fleet makes the mission's own vehicle or start needless, the first member's stands in.
    """
    read_vehicle = partial(mission.section, "vehicle", VEHICLE_KEYS, _vehicle)
    read_start = partial(_mission_start, mission, places)
    if "fleet" not in mission:
        vehicle, start = check.together(read_vehicle, read_start)
        return vehicle, start, []
    if "vehicle" in mission:
        mission.section("vehicle", VEHICLE_KEYS, _check_shared_vehicle)
    has_start = "start" in mission or "launch" in mission
    fleet, start = check.together(lambda: _fleet(mission, places), lambda: has_start and read_start())
    keys = _vehicle_keys(mission).keys()
    is_whole = keys >= {"speed", "altitude"} and keys & _TURN_KEYS
    vehicle = read_vehicle() if is_whole else fleet[0].vehicle
    return (
        vehicle,
        start or fleet[0].start or pose_on(fleet[0].launch),
        [replace(each, vehicle=None) if each.vehicle == vehicle else each for each in fleet],
    )
