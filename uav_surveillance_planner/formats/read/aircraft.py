"""A mission's aircraft: its vehicle and start, or those of each member of its fleet, and their base."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...faults import Figure
from ...faults.fault import changed
from ...geometry.compass import yaw_of
from ...values import limits
from ...values import validation as check
from ...values.camera import Camera
from ...values.errors import InputError
from ...values.flight_parts import Hover
from ...values.mission import pose_on
from ...values.mission_parts import GRAVITY, NOT_INHERITED, Base, FleetMember, Pose, Vehicle
from .cameras import camera_from
from .locating.airfields import flight_key_reads
from .locating.places import Places
from .values.fields import Fields, read_mapping, subject_named_in
from .values.mission_keys import HOVER_KEYS, MEMBER_KEYS, START_KEYS, VEHICLE_KEYS
from .values.schema_types import range_of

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


def _turn(fields: Fields) -> float:
    """Return whichever is given of the turn's radius and the steepest bank."""
    if "max_bank_deg" in fields and "turn_radius" in fields:
        raise InputError(fields.conflict("turn_radius", "max_bank_deg"))
    if "max_bank_deg" in fields:
        return fields.number("max_bank_deg")
    if "turn_radius" not in fields:
        fields.stop_if_refused("max_bank_deg")
    return fields.number("turn_radius")


def _radius_of_bank(speed: float, bank_deg: float) -> float:
    radius = speed**2 / (GRAVITY * math.tan(math.radians(bank_deg)))
    low, high = range_of(VEHICLE_KEYS["turn_radius"])
    if not low <= radius <= high:
        raise InputError(
            check.wrong(
                "out_of_range",
                "max_bank_deg",
                "of {given} at a {key.vehicle.speed} of {speed} turns with a radius of {radius:.3g}, "
                "which must be from {least} to {most}",
                given=bank_deg,
                speed=Figure(speed, "m/s", "vehicle.speed"),
                radius=Figure(radius, "m"),
                least=Figure(low, "m"),
                most=Figure(high, "m"),
            )
        )
    return radius


def _vehicle(fields: Fields) -> Vehicle:
    speed, turn, altitude, optional = check.together(
        lambda: fields.number("speed"),
        lambda: _turn(fields),
        lambda: fields.number("altitude"),
        lambda: _optional_keys(fields),
    )
    radius = turn if "turn_radius" in fields else _radius_of_bank(speed, turn)
    return Vehicle(speed, radius, altitude, **optional)


def _check_vehicle_keys(fields: Fields) -> Fields:
    """Check the keys that a vehicle has, though it may lack some that a fleet gives elsewhere."""
    numbers = [key for key in ("speed", "altitude") if key in fields]
    has_turn = any(key in fields for key in _TURN_KEYS)
    check.together(lambda: fields.numbers(*numbers), lambda: has_turn and _turn(fields), lambda: _optional_keys(fields))
    return fields


def _start(fields: Fields, places: Places) -> Pose:
    point, heading, z = check.together(
        lambda: places.point(fields), lambda: fields.number("heading_deg"), lambda: fields.optional_number("z")
    )
    return Pose(point[0], point[1], yaw_of(heading) + places.convergence(fields), z)


def base_from(fields: Fields, places: Places) -> Base:
    point, heading = check.together(lambda: places.point(fields), lambda: fields.optional_number("heading_deg"))
    return Base(point[0], point[1], None if heading is None else yaw_of(heading) + places.convergence(fields))


def _vehicle_keys(parent: Fields) -> dict[str, Any]:
    parent.stop_if_refused("vehicle")
    if "vehicle" not in parent:
        return {}
    return parent.section("vehicle", VEHICLE_KEYS, _check_vehicle_keys).values


def _member_vehicle(member: Fields, shared: dict[str, Any] | None) -> Vehicle | None:
    """Return a member's vehicle. `shared` is what it inherits, or None if that has been refused."""
    own = _vehicle_keys(member)
    if shared is None:
        return None
    if own.keys() & _TURN_KEYS:
        shared = {key: value for key, value in shared.items() if key not in _TURN_KEYS}
    with check.located("vehicle", "vehicle"):
        return _vehicle(Fields(shared | own, VEHICLE_KEYS))


@dataclass(frozen=True)
class Aircraft:
    """A mission's vehicle, start and fleet. What was refused is None, or is not in the fleet.

    Where a fleet makes the mission's own vehicle or start needless, the first member's stands in.
    """

    vehicle: Vehicle | None
    start: Pose | None
    fleet: list[FleetMember]


class _FleetReader:
    """Reads the members of a fleet. A fault in what they inherit is the mission's, and is not blamed on each."""

    def __init__(self, mission: Fields, places: Places, faults: check.Faults) -> None:
        self._mission = mission
        self._places = places
        self._faults = faults
        self.shared = faults.attempt(_vehicle_keys, mission)

    def _start(self, own: Fields) -> Pose | None:
        is_placed = "start" in self._mission or "launch" in self._mission or "launch" in own
        if "start" not in own:
            if is_placed:
                return None
            own.stop_if_refused("launch")
            self._mission.stop_if_refused("start", "launch")
        return own.section("start", START_KEYS, partial(_start, places=self._places))

    def _from_keys(self, own: Fields) -> FleetMember:
        values = check.by_name(
            name=lambda: own.text("name"),
            vehicle=lambda: _member_vehicle(own, self.shared),
            start=lambda: self._start(own),
            max_initial_time=lambda: own.optional_number("max_initial_time"),
            max_tour_time=lambda: own.optional_number("max_tour_time"),
            system=lambda: own.whole("system") if "system" in own else None,
            **flight_key_reads(own, self._places),
        )
        return FleetMember(**values)

    def _member(self, index: int, entry: Any) -> FleetMember:
        name = entry.get("name") if isinstance(entry, dict) else None
        where = f"aircraft {check.shown(name) if name else index + 1}"
        with check.located(where, "fleet", index, subject=subject_named_in("aircraft", entry)):
            return read_mapping(entry, MEMBER_KEYS, self._from_keys)

    def _entries(self) -> list[Any]:
        entries = self._mission.items("fleet")
        with check.in_field("fleet"):
            check.whole("the number of aircraft in fleet", len(entries), 1, limits.ROUTES)
        return entries

    def members(self) -> list[FleetMember]:
        entries = self._faults.attempt(self._entries) or []
        members = [self._faults.attempt(self._member, index, entry) for index, entry in enumerate(entries)]
        return [member for member in members if member]


def _mission_start(mission: Fields, places: Places) -> Pose:
    if "launch" not in mission:
        if "start" not in mission:
            mission.stop_if_refused("launch", "fleet")
        return mission.section("start", START_KEYS, partial(_start, places=places))
    if "start" in mission:
        raise InputError(
            changed(
                mission.conflict("launch", "start"),
                wording="give a {first} or a {second}, not both; one that is already flying has a {key.recovery}",
            )
        )
    return pose_on(flight_key_reads(mission, places)["launch"]())


def aircraft_from(mission: Fields, places: Places, faults: check.Faults) -> Aircraft:
    """Read all that is sound of a mission's aircraft, and add what is not to `faults`."""
    read_vehicle = partial(mission.section, "vehicle", VEHICLE_KEYS, _vehicle)
    if "fleet" not in mission:
        return Aircraft(faults.attempt(read_vehicle), faults.attempt(_mission_start, mission, places), [])
    reader = _FleetReader(mission, places, faults)
    fleet = reader.members()
    vehicle = None
    shared = reader.shared or {}
    if shared.keys() >= {"speed", "altitude"} and shared.keys() & _TURN_KEYS:
        vehicle = faults.attempt(read_vehicle)
    elif fleet:
        vehicle = fleet[0].vehicle
    start = None
    if "start" in mission or "launch" in mission:
        start = faults.attempt(_mission_start, mission, places)
    elif fleet:
        launch = fleet[0].launch
        start = fleet[0].start or (pose_on(launch) if launch else None)
    return Aircraft(
        vehicle, start, [replace(each, vehicle=None) if each.vehicle == vehicle else each for each in fleet]
    )
