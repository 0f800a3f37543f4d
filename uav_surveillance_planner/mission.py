"""A mission: its parts, and the rules that hold between them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

from . import limits
from . import validation as check
from .errors import InputError, LimitError
from .mission_parts import (
    BASE,
    CALM,
    Base,
    CircleZone,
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
    checked_ring,
)

Named = Target | Zone | FleetMember | HeightLimit
_MEMBER_KEYS = ("vehicle", "start", "max_initial_time", "max_tour_time")


@dataclass(frozen=True)
class Mission:
    """Everything that the planner is asked for.

    `other_zones` are kept out of too, but are not expected to be in the way: the planner takes up only those that
    its track meets. So it does with `height_limits`, which a flight over terrain is expected to pass under or over.
    `flat_ground` states that the ground is level, which a mission without `terrain` otherwise only assumes.
    `notes` say what was assumed or skipped in reading the mission, and become a plan's warnings.
    """

    vehicle: Vehicle
    start: Pose
    targets: Sequence[Target]
    _: KW_ONLY
    max_initial_time: float | None = None
    tracking_margin: float = 0.0
    origin: Origin | None = None
    wind: Wind = CALM
    keep_out: Sequence[Zone] = ()
    boundary: Sequence[Point] | None = None
    clearance: float = 0.0
    terrain: Terrain | None = None
    other_zones: Sequence[Zone] = field(default=(), repr=False)
    notes: Sequence[str] = field(default=(), repr=False, compare=False)
    base: Base | None = None
    max_tour_time: float | None = None
    max_sorties: int = 1
    fleet: Sequence[FleetMember] = ()
    separation: Separation | None = None
    flat_ground: bool = False
    height_limits: Sequence[HeightLimit] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        check.instance("vehicle", self.vehicle, Vehicle)
        check.instance("start", self.start, Pose)
        check.instance("origin", self.origin, Origin, type(None))
        check.instance("wind", self.wind, Wind)
        check.instance("base", self.base, Base, type(None))
        check.instance("separation", self.separation, Separation, type(None))
        check.store(
            self,
            targets=_named("targets", self.targets, limits.TARGETS, Target),
            keep_out=_named("keep_out", self.keep_out, limits.ZONES, CircleZone, PolygonZone),
            other_zones=_named("other_zones", self.other_zones, limits.FEATURES, CircleZone, PolygonZone),
            height_limits=_named("height_limits", self.height_limits, limits.FEATURES, HeightLimit),
            notes=tuple(map(str, self.notes)),
            boundary=None if self.boundary is None else checked_ring("boundary", self.boundary),
            tracking_margin=check.number("tracking_margin", self.tracking_margin, 0, 1e5),
            clearance=check.number("clearance", self.clearance, 0, 1e5),
            max_tour_time=check.optional_number("max_tour_time", self.max_tour_time, 0.01, math.inf),
            max_sorties=check.whole("max_sorties", self.max_sorties, 1, limits.ROUTES),
            fleet=_named("fleet", self.fleet, limits.ROUTES, FleetMember),
        )
        if self.max_initial_time is not None:
            check.store(self, max_initial_time=check.number("max_initial_time", self.max_initial_time, 0))
        if not self.targets:
            raise InputError("targets is empty; a mission needs at least one")
        self._check_size()
        self._check_terrain()
        self._check_base()
        self._check_fleet()
        for member in self.fleet:
            with check.located(f"aircraft {check.shown(member.name)}"):
                self._check_aircraft(member.vehicle or self.vehicle, member.start or self.start)
        if not self.fleet:
            self._check_aircraft(self.vehicle, self.start)

    @property
    def has_zones(self) -> bool:
        return bool(self.keep_out or self.boundary)

    @property
    def is_one_tour(self) -> bool:
        """Tell whether one aircraft images every target, in a tour of any length from anywhere."""
        is_bound = self.base or self.fleet or self.max_tour_time
        return not is_bound and all(target.priority is None for target in self.targets)

    @property
    def vehicles(self) -> list[Vehicle]:
        return [member.vehicle or self.vehicle for member in self.fleet] or [self.vehicle]

    @property
    def aircraft_names(self) -> list[str | None]:
        """Return the fleet's names. With no fleet, the one aircraft is called None."""
        names: list[str | None] = [member.name for member in self.fleet]
        return names or [None]

    @property
    def anchors(self) -> list[Point]:
        """Return where the start and the targets are, then any base and other starts."""
        others = filter(None, (self.base, *(member.start for member in self.fleet)))
        places: list[Pose | Target | Base] = [self.start, *self.targets, *others]
        return [(place.x, place.y) for place in places]

    def is_base(self, name: str) -> bool:
        """Without a base, a target may have its name."""
        return self.base is not None and name == BASE

    def flown_by(self, aircraft: str | None, targets: Iterable[Target] | None = None) -> "Mission":
        """Return the mission as one sortie of one aircraft, which has its own vehicle, start and limits."""
        member = next((each for each in self.fleet if each.name == aircraft), None)
        own = {key: value for key in _MEMBER_KEYS if (value := getattr(member, key, None)) is not None}
        chosen = self.targets if targets is None else targets
        freed = [replace(target, aircraft=None) if target.aircraft else target for target in chosen]
        return replace(self, targets=freed, fleet=(), separation=None, max_sorties=1, **own)

    def starting_from(self, starts: Mapping[str | None, Pose]) -> "Mission":
        """Return the mission with other starts for some of its aircraft."""
        fleet = [replace(member, start=starts.get(member.name, member.start)) for member in self.fleet]
        return replace(self, start=starts.get(None, self.start), fleet=fleet)

    def with_initial_limit(self, seconds: float | None) -> "Mission":
        """Return the mission with one `max_initial_time` for every aircraft."""
        fleet = [replace(member, max_initial_time=None) for member in self.fleet]
        return replace(self, max_initial_time=seconds, fleet=fleet)

    def _check_aircraft(self, vehicle: Vehicle, start: Pose) -> None:
        if self.wind.speed >= vehicle.speed:
            raise InputError(f"wind speed {self.wind.speed:g} m/s must be below the airspeed, {vehicle.speed:g} m/s")
        if self.terrain is None and start.z is not None:
            raise InputError("start: z needs terrain; over flat ground the aircraft flies at its altitude")
        if self.terrain and (vehicle.climb_rate is None or vehicle.sink_rate is None):
            raise InputError("vehicle: terrain needs its climb_rate and sink_rate, in m/s")

    def _check_terrain(self) -> None:
        check.instance("terrain", self.terrain, Terrain, type(None))
        check.instance("flat_ground", self.flat_ground, bool)
        if self.terrain and self.flat_ground:
            raise InputError("give terrain or flat_ground, not both")
        if self.height_limits and self.terrain is None:
            raise InputError("height_limits need terrain; over flat ground, list those zones under keep_out")
        if self.terrain and self.origin is None:
            raise InputError("terrain needs an origin, or a start that has lat and lon")
        if self.terrain and (buried := [target.name for target in self.targets if target.height < 0]):
            raise InputError(f"target '{buried[0]}': a negative height is under the ground")

    def _check_base(self) -> None:
        if self.base is None and self.max_sorties > 1:
            raise InputError("max_sorties needs a base, to which each sortie returns")
        if any(self.is_base(target.name) for target in self.targets):
            raise InputError(f"with a base, no target can be named '{BASE}'")

    def _check_fleet(self) -> None:
        names = [member.name for member in self.fleet]
        check.whole("the number of aircraft times max_sorties", len(names) * self.max_sorties, 0, limits.ROUTES)
        if bool(names) != (self.separation is not None):
            raise InputError("a fleet and its separation, such as {horizontal: 300, vertical: 50}, go together")
        for system, count in Counter(member.system for member in self.fleet if member.system).items():
            if count > 1:
                raise InputError(f"fleet: system {system} is given to {count} aircraft")
        for target in self.targets:
            for name in target.aircraft or ():
                if name not in names:
                    hint = check.suggestion(name, names) if names else "the mission has no fleet"
                    raise InputError(f"target '{target.name}': there is no aircraft {check.shown(name)}; {hint}")

    def _check_size(self) -> None:
        corners = sum(len(zone.polygon) for zone in self.keep_out if isinstance(zone, PolygonZone))
        corners += len(self.boundary or ())
        check.whole("the number of zone and boundary corners", corners, 0, limits.ZONE_CORNERS)
        places = {"start": (self.start.x, self.start.y)}
        places |= {f"target '{target.name}'": (target.x, target.y) for target in self.targets}
        places |= {f"the start of '{each.name}'": (each.start.x, each.start.y) for each in self.fleet if each.start}
        places |= {"the base": (self.base.x, self.base.y)} if self.base else {}
        for what, place in places.items() if self.origin else ():
            if math.hypot(*place) > limits.GEOGRAPHIC_METRES:
                raise LimitError(
                    f"{what} is past the limit of {limits.GEOGRAPHIC_METRES / 1000:.0f} km from the origin"
                )
        for what, place in places.items():
            if (distance := math.dist(place, places["start"])) > limits.EXTENT_METRES:
                raise LimitError(
                    f"{what} is {distance / 1000:.0f} km from the start; "
                    f"the limit is {limits.EXTENT_METRES / 1000:.0f} km"
                )


def _named(key: str, items: Iterable[Named], limit: int, *kinds: type) -> tuple[Named, ...]:
    check.instance(key, items, Iterable)
    result = tuple(items)
    check.whole(f"the number of {key}", len(result), 0, limit)
    for item in result:
        check.instance(f"each of {key}", item, *kinds)
    for name, count in Counter(item.name for item in result).items():
        if count > 1:
            raise InputError(f"{key}: the name '{name}' is used {count} times")
    return result
