"""The rules that hold between the parts of a mission."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Protocol

from ..faults.fault import Fault, changed, within
from ..faults.parts import Change, FieldPath, Figure, Key, Remedy, Subject, subjects_of
from . import limits
from . import validation as check
from .errors import InputError, LimitError
from .flight_parts import MOST_LAPS, USUAL_RESERVE_SHARE, USUAL_TURN_HEIGHT, USUAL_TURNAROUND, Airfield
from .mission_parts import (
    Base,
    FleetMember,
    HeightLimit,
    Origin,
    Point,
    PolygonZone,
    Pose,
    Separation,
    Target,
    Terrain,
    Vehicle,
    Wind,
    Zone,
)

# The kind of subject that each list of a mission holds.
_NAMED_LISTS = {
    "targets": "target",
    "keep_out": "zone",
    "other_zones": "zone",
    "height_limits": "zone",
    "fleet": "aircraft",
}
# The keys that only a whole flight has, and what they are in a tour.
FLIGHT_DEFAULTS: dict[str, Any] = {
    "turn_height": USUAL_TURN_HEIGHT,
    "reserve": None,
    "laps": 1,
    "turnaround": USUAL_TURNAROUND,
    "land_by": None,
}


class MissionParts(Protocol):
    """What the rules read of a `Mission`. That checks them as it is made, so it cannot be imported here."""

    @property
    def vehicle(self) -> Vehicle: ...
    @property
    def start(self) -> Pose: ...
    @property
    def targets(self) -> Sequence[Target]: ...
    @property
    def origin(self) -> Origin | None: ...
    @property
    def wind(self) -> Wind: ...
    @property
    def keep_out(self) -> Sequence[Zone]: ...
    @property
    def boundary(self) -> Sequence[Point] | None: ...
    @property
    def terrain(self) -> Terrain | None: ...
    @property
    def flat_ground(self) -> bool: ...
    @property
    def height_limits(self) -> Sequence[HeightLimit]: ...
    @property
    def base(self) -> Base | None: ...
    @property
    def max_sorties(self) -> int: ...
    @property
    def fleet(self) -> Sequence[FleetMember]: ...
    @property
    def separation(self) -> Separation | None: ...
    @property
    def launch(self) -> Airfield | None: ...
    @property
    def turn_height(self) -> float: ...
    @property
    def reserve(self) -> float | None: ...
    @property
    def laps(self) -> int | str: ...
    @property
    def is_whole_flight(self) -> bool: ...
    @property
    def landing_field(self) -> Airfield | None: ...
    @property
    def vehicles(self) -> list[Vehicle]: ...
    def is_base(self, name: str) -> bool: ...


def check_rules(mission: MissionParts) -> None:
    """Refuse the mission with every rule between its parts that it breaks."""
    broken = [*_name_faults(mission), *_terrain_faults(mission), *_base_faults(mission), *_fleet_faults(mission)]
    broken += _window_faults(mission)
    for index, member in enumerate(mission.fleet):
        for fault in _aircraft_faults(mission, member, index):
            broken.append(within(f"aircraft {check.shown(member.name)}", fault, Subject("aircraft", member.name)))
    if not mission.fleet:
        broken += _aircraft_faults(mission, None, 0)
    faults = check.Faults()
    faults.attempt(_check_counts, mission)
    faults.attempt(_check_distances, mission)
    for fault in broken:
        faults.add(InputError(fault))
    faults.raise_any()


def _name_faults(mission: MissionParts) -> Iterator[Fault]:
    if not mission.targets:
        yield Fault("no_targets", "{key.targets} is empty; a mission needs at least one", path=("targets",))
    for key, kind in _NAMED_LISTS.items():
        for name, count in Counter(item.name for item in getattr(mission, key)).items():
            if count > 1:
                yield Fault(
                    "name_taken",
                    "{list}: the name '{name}' is used {count} times",
                    subjects=[Subject(kind, name)],
                    path=(key,),
                    list=Key(key),
                    name=name,
                    count=count,
                )
    for target in mission.targets:
        if mission.is_base(target.name):
            yield Fault(
                "name_taken",
                "with {place}, no target can be named '{name}'",
                subjects=[Subject("target", target.name)],
                path=("targets",),
                place="a base" if mission.base else "a launch or a recovery",
                name=target.name,
            )


def _aircraft_faults(mission: MissionParts, member: FleetMember | None, index: int) -> Iterator[Fault]:
    vehicle = mission.vehicle
    vehicle_path: FieldPath = ("vehicle",)
    if member and member.vehicle:
        vehicle = member.vehicle
        vehicle_path = ("fleet", index, "vehicle")
    start = mission.start
    start_path: FieldPath = ("start",)
    if member and member.start:
        start = member.start
        start_path = ("fleet", index, "start")
    if mission.wind.speed >= vehicle.speed:
        yield Fault(
            "wind_over_airspeed",
            "wind speed {wind} must be below the airspeed, {airspeed}",
            path=("wind", "speed"),
            wind=Figure(mission.wind.speed, "m/s", "wind.speed"),
            airspeed=Figure(vehicle.speed, "m/s", "vehicle.speed"),
        )
    if mission.terrain is None and start.z is not None:
        yield Fault(
            "terrain_needed",
            "{key.start.z} needs terrain; over flat ground the aircraft flies at its {key.altitude}",
            where=["start"],
            subjects=[Subject("start", member.name if member and member.start else "")],
            path=(*start_path, "z"),
            remedies=[_removing(*start_path, "z")],
        )
    if mission.terrain and (vehicle.climb_rate is None or vehicle.sink_rate is None):
        whose = Subject("aircraft", member.name) if member else None
        rates = zip(("climb_rate", "sink_rate"), vehicle.rates, strict=True)
        changes = [Change(("vehicle", key), rate, whose) for key, rate in rates if getattr(vehicle, key) is None]
        yield Fault(
            "rates_needed",
            "terrain needs its {key.climb_rate} and {key.sink_rate}",
            where=["vehicle"],
            typed=", in m/s",
            path=vehicle_path,
            remedies=[Remedy(changes)],
        )
    if mission.is_whole_flight:
        yield from _flight_faults(mission, member, index, vehicle)


def _flight_faults(mission: MissionParts, member: FleetMember | None, index: int, vehicle: Vehicle) -> Iterator[Fault]:
    if member and member.start and (member.launch or mission.launch):
        yield Fault(
            "keys_conflict",
            "give a {key.launch} or a {key.start}, not both; each aircraft may have its own launch",
            path=("fleet", index, "start"),
            remedies=[_removing("fleet", index, "start")],
        )
    if member and not (member.launch or member.recovery or mission.landing_field):
        yield Fault(
            "airfield_needed",
            "it has no {key.launch} or {key.recovery}, as others of the fleet do",
            path=("fleet", index),
        )
    if mission.terrain is None and vehicle.altitude < mission.turn_height:
        yield _turn_height_fault(mission, vehicle)
    if mission.laps == MOST_LAPS and vehicle.endurance is None:
        yield Fault(
            "endurance_needed",
            "{key.laps}: {most} needs the {key.vehicle}'s {key.endurance}",
            path=("laps",),
            remedies=[_removing("laps")],
            most=MOST_LAPS,
        )
    reserve = mission.reserve
    reserve_path: FieldPath = ("reserve",)
    if member and member.reserve is not None:
        reserve = member.reserve
        reserve_path = ("fleet", index, "reserve")
    if reserve and vehicle.endurance and reserve >= vehicle.endurance:
        whose = Subject("aircraft", member.name) if member else None
        yield Fault(
            "reserve_too_large",
            "the {key.reserve} of {reserve} leaves nothing of the {key.endurance} of {endurance}",
            path=reserve_path,
            remedies=[Remedy([Change(("reserve",), math.floor(USUAL_RESERVE_SHARE * vehicle.endurance), whose)])],
            reserve=Figure(reserve, "s", "reserve"),
            endurance=Figure(vehicle.endurance, "s", "endurance"),
        )


def _turn_height_fault(mission: MissionParts, vehicle: Vehicle) -> Fault:
    lowest = min(each.altitude for each in mission.vehicles)
    wording = "{key.turn_height} is {given}, above the {key.altitude} of {altitude}; lower it"
    if mission.turn_height == USUAL_TURN_HEIGHT:
        wording = "the {key.altitude} of {altitude} is under the usual {key.turn_height} of {given}; lower that too"
    return Fault(
        "turn_height_too_high",
        wording,
        path=("turn_height",),
        remedies=[Remedy([Change(("turn_height",), lowest)])] if lowest >= 1 else [],
        given=Figure(mission.turn_height, "m", "turn_height"),
        altitude=Figure(vehicle.altitude, "m", "altitude"),
    )


def _terrain_faults(mission: MissionParts) -> Iterator[Fault]:
    if mission.terrain is None:
        if mission.height_limits:
            yield Fault(
                "terrain_needed",
                "{key.height_limits} need terrain; over flat ground, list those zones under {key.keep_out}",
                path=("height_limits",),
            )
        return
    if mission.flat_ground:
        yield Fault("keys_conflict", "give terrain or flat_ground, not both", path=("terrain",))
    if mission.origin is None:
        yield Fault(
            "origin_needed",
            "terrain needs an {key.origin}, or a {key.start} that has lat and lon",
            path=("origin",),
        )
    if buried := [target.name for target in mission.targets if target.height < 0]:
        subjects = subjects_of("target", buried)
        yield Fault(
            "under_the_ground",
            "target '{name}': a negative {key.targets.height} is under the ground",
            subjects=subjects,
            path=("targets",),
            name=buried[0],
        )


def _base_faults(mission: MissionParts) -> Iterator[Fault]:
    is_launched = mission.launch or (mission.fleet and all(member.launch for member in mission.fleet))
    if mission.max_sorties > 1 and not (mission.base or is_launched):
        yield Fault(
            "airfield_needed",
            "{key.max_sorties} needs a {key.base} or a {key.launch}, to which each sortie returns",
            path=("max_sorties",),
            remedies=[_removing("max_sorties")],
        )
    if mission.is_whole_flight:
        if mission.base:
            yield Fault(
                "keys_conflict",
                "give a {key.base}, or a {key.launch} or a {key.recovery}, not both",
                subjects=[Subject("base")],
                path=("base",),
                remedies=[_removing("base")],
            )
        return
    for key, default in FLIGHT_DEFAULTS.items():
        if getattr(mission, key) != default:
            yield Fault(
                "airfield_needed",
                "{field} is for a whole flight, and needs a {key.launch} or a {key.recovery}",
                path=(key,),
                remedies=[_removing(key)],
                field=Key(key),
            )


def _window_faults(mission: MissionParts) -> Iterator[Fault]:
    timed = [target.name for target in mission.targets if target.windows]
    if mission.is_whole_flight or not timed:
        return
    subjects = subjects_of("target", timed)
    yield Fault(
        "window_needs_flight",
        "target {name} has a {key.window}, but a repeating tour has no clock; "
        "give the mission a {key.launch}, or a {key.recovery} if the aircraft is already flying",
        subjects=subjects,
        path=("targets",),
        remedies=[_making_whole(mission), Remedy([Change(("window",), None, subject) for subject in subjects])],
        name=check.shown(timed[0]),
    )


def _making_whole(mission: MissionParts) -> Remedy:
    """Return the remedy that turns a tour into a whole flight, which ends at its base or else at its start."""
    home = mission.base or mission.start
    place = {"x": home.x, "y": home.y}
    without_base = [Change(("base",), None)] if mission.base else []
    if any(member.start for member in mission.fleet):
        return Remedy([Change(("recovery",), place), *without_base])
    return Remedy([Change(("launch",), place), Change(("start",), None), *without_base])


def _fleet_faults(mission: MissionParts) -> Iterator[Fault]:
    names = [member.name for member in mission.fleet]
    if bool(names) != (mission.separation is not None):
        usual = {"horizontal": 300, "vertical": 50} if names else None
        yield Fault(
            "fleet_and_separation",
            "a {key.fleet} and its {key.separation} go together",
            typed=", as in 'separation: {{horizontal: 300, vertical: 50}}'",
            path=("separation",),
            remedies=[Remedy([Change(("separation",), usual)])],
        )
    for system, count in Counter(member.system for member in mission.fleet if member.system).items():
        if count > 1:
            sharing = subjects_of("aircraft", (member.name for member in mission.fleet if member.system == system))
            yield Fault(
                "name_taken",
                "fleet: {key.system} {system} is given to {count} aircraft",
                subjects=sharing,
                path=("fleet",),
                system=system,
                count=count,
            )
    for target in mission.targets:
        for name in target.aircraft or ():
            if name not in names:
                yield _unknown_aircraft_of(target, name, names)


def _check_counts(mission: MissionParts) -> None:
    corners = sum(len(zone.polygon) for zone in mission.keep_out if isinstance(zone, PolygonZone))
    corners += len(mission.boundary or ())
    check.whole("the number of zone and boundary corners", corners, 0, limits.ZONE_CORNERS)
    if len(mission.fleet) * mission.max_sorties > limits.ROUTES:
        with check.in_field("max_sorties"):
            check.whole(
                "the number of aircraft times max_sorties", len(mission.fleet) * mission.max_sorties, 0, limits.ROUTES
            )


def _places(mission: MissionParts) -> Iterator[tuple[str, str, str, Point]]:
    """Yield each place's title, the kind and the name of its subject, and its x and y."""
    start = (mission.start.x, mission.start.y)
    yield "start", "start", "", start
    for target in mission.targets:
        yield f"target '{target.name}'", "target", target.name, (target.x, target.y)
        if target.extent:
            farthest = max(target.extent.outermost, key=lambda corner: math.dist(corner, start))
            yield f"a corner of target '{target.name}'", "target", target.name, farthest
    for key in ("base", "launch", "recovery", "radio"):
        if given := getattr(mission, key):
            yield f"the {key}", key, "", (given.x, given.y)
    for member in mission.fleet:
        for key in ("start", "launch", "recovery"):
            if given := getattr(member, key):
                yield f"the {key} of '{member.name}'", key, member.name, (given.x, given.y)


def _check_distances(mission: MissionParts) -> None:
    for title, kind, name, place in _places(mission):
        if mission.origin and math.hypot(*place) > limits.GEOGRAPHIC_METRES:
            raise LimitError(
                Fault(
                    "too_far",
                    "{place} is past the limit of {limit:.0f} from the origin",
                    subjects=[Subject(kind, name)],
                    place=title,
                    limit=Figure(limits.GEOGRAPHIC_METRES / 1000, "km"),
                )
            )
        distance = math.dist(place, (mission.start.x, mission.start.y))
        if distance > limits.EXTENT_METRES:
            raise LimitError(
                Fault(
                    "too_far",
                    "{place} is {distance:.0f} from the start; the limit is {limit:.0f}",
                    subjects=[Subject(kind, name)],
                    place=title,
                    distance=Figure(distance / 1000, "km"),
                    limit=Figure(limits.EXTENT_METRES / 1000, "km"),
                )
            )


def _removing(*path: str | int) -> Remedy:
    return Remedy([Change(path, None)])


def unknown_aircraft(name: str, members: Collection[str]) -> Fault:
    """Return the fault of a name that no member of the fleet has."""
    hint = check.suggestion(name, members) if members else "the mission has no fleet"
    return Fault("unknown_aircraft", "there is no aircraft {name}; {hint}", name=check.shown(name), hint=hint)


def aircraft_lists(names: Sequence[str], unknown: str, members: Collection[str]) -> list[list[str] | None]:
    """Return what could replace a list of aircraft with an unknown name: it respelt, or the list without it."""
    others = [name for name in names if name != unknown]
    lists: list[list[str] | None] = [others or None]
    close = check.closest(unknown, members)
    if close and close not in others:
        lists.insert(0, [*others, close])
    return lists


def _unknown_aircraft_of(target: Target, name: str, members: Collection[str]) -> Fault:
    subject = Subject("target", target.name)
    lists = aircraft_lists(target.aircraft or (), name, members)
    remedies = [Remedy([Change(("aircraft",), each, subject)]) for each in lists]
    fault = changed(unknown_aircraft(name, members), path=("targets",), remedies=remedies)
    return within(f"target '{target.name}'", fault, subject)
