"""A mission: everything that the planner is asked for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime

import yaml

from ..faults.fault import Fault, as_fault
from ..faults.parts import Change, Remedy, Subject, subjects_of
from . import limits
from . import validation as check
from .clock import MOST_TIME_MARGIN, checked_start_time, clock_time
from .errors import InputError
from .extent import amended, is_nadir_by_default
from .flight_parts import (
    AIRFIELD,
    MOST_LAPS,
    USUAL_GLIDE_RATIO,
    USUAL_RESERVE_SHARE,
    USUAL_TIME_APART,
    USUAL_TURN_HEIGHT,
    USUAL_TURNAROUND,
    Airfield,
    Radio,
)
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
from .mission_rules import FLIGHT_DEFAULTS, check_rules

Named = Target | Zone | FleetMember | HeightLimit
_MEMBER_KEYS = ("vehicle", "start", "max_initial_time", "max_tour_time", "launch", "recovery", "reserve")

# Programs write a mission's notes and a plan's warnings as YAML, whose dumpers take only plain text for text.
for _dumper in (yaml.SafeDumper, yaml.Dumper):
    _dumper.add_representer(Fault, lambda dumper, fault: dumper.represent_str(str(fault)))


@dataclass(frozen=True)
class Mission:
    """Everything that the planner is asked for.

    Attributes:
        vehicle: the aircraft's performance.
        start: its pose when the plan begins. With a `launch`, any pose will do, and the launch's place replaces it.
        targets: what it must image.
        max_initial_time: the most seconds until the first visit, or with a base until the pass over that.
        tracking_margin: metres kept inside every visibility region, so that a real aircraft stays in view.
        origin: the place on Earth of x = y = 0. Exports and terrain need it.
        wind: the wind, which is the same everywhere.
        keep_out: the zones that the search plans round.
        boundary: the corners of a polygon to stay inside, each as metres east and north of the origin.
        clearance: metres kept from every zone and from the boundary.
        terrain: the ground and the band of heights. Without it the ground is assumed to be level.
        other_zones: zones that are not expected to be in the way. One that a track meets moves to `keep_out`.
        notes: what was assumed or skipped in reading the mission. They become a plan's warnings.
        base: the place that every tour begins by passing over.
        max_tour_time: the most seconds that a tour may take.
        max_sorties: how many tours each aircraft may fly in turn. More than one needs a base or a launch.
        fleet: the aircraft, if there are several.
        separation: the distance that a fleet keeps. A fleet needs it.
        flat_ground: True states that the ground is level, which silences the warning that it is only assumed to be.
        height_limits: zones that a flight over terrain is expected to pass under or over.
        launch: where each flight takes off. With it or a `recovery`, a route is a whole flight, which ends by landing.
        recovery: where each flight lands. By default the launch.
        turn_height: over flat ground, the metres that a take-off climbs, and that a landing descends.
        reserve: the seconds of endurance that are left at touchdown. By default a fifth of the endurance.
        laps: how many passes a flight makes over its visits, or "max" for as many as the endurance allows.
        turnaround: the seconds on the ground between one aircraft's flights.
        radio: the antenna that the aircraft stays in range and in sight of.
        lead_in: the metres flown straight before a scan's ground in calm air, with a fixed camera or for a map.
        start_time: the moment that is time zero, with its time zone. With it, times are shown as clock times.
        time_margin: the share of its time aloft by which an aircraft may be early or late, and still keep every window
            and `land_by`.
        land_by: the latest touchdown, in seconds from time zero.
        elapsed: the seconds by which replans have moved time zero on from that of the first plan. A replan sets it.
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
    notes: Sequence[Fault] = field(default=(), repr=False, compare=False)
    base: Base | None = None
    max_tour_time: float | None = None
    max_sorties: int = 1
    fleet: Sequence[FleetMember] = ()
    separation: Separation | None = None
    flat_ground: bool = False
    height_limits: Sequence[HeightLimit] = field(default=(), repr=False)
    launch: Airfield | None = None
    recovery: Airfield | None = None
    turn_height: float = USUAL_TURN_HEIGHT
    reserve: float | None = None
    laps: int | str = 1
    turnaround: float = USUAL_TURNAROUND
    radio: Radio | None = None
    lead_in: float = 0.0
    start_time: datetime | None = None
    time_margin: float = 0.0
    land_by: float | None = None
    elapsed: float = 0.0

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
            notes=tuple(map(as_fault, self.notes)),
            boundary=None if self.boundary is None else checked_ring("boundary", self.boundary),
            tracking_margin=check.number("tracking_margin", self.tracking_margin, 0, 1e5),
            lead_in=check.number("lead_in", self.lead_in, 0, 1e4),
            clearance=check.number("clearance", self.clearance, 0, 1e5),
            max_tour_time=check.optional_number("max_tour_time", self.max_tour_time, 0.01, math.inf),
            max_sorties=check.whole("max_sorties", self.max_sorties, 1, limits.ROUTES),
            fleet=_named("fleet", self.fleet, limits.ROUTES, FleetMember),
        )
        if self.max_initial_time is not None:
            check.store(self, max_initial_time=check.number("max_initial_time", self.max_initial_time, 0))
        self._check_flight_keys()
        check.instance("terrain", self.terrain, Terrain, type(None))
        check.instance("flat_ground", self.flat_ground, bool)
        check_rules(self)
        if not any(vehicle.camera is None or vehicle.camera.can_look_down for vehicle in self.vehicles):
            check.store(self, targets=tuple(map(_seen_from_the_side, self.targets)))

    @property
    def is_whole_flight(self) -> bool:
        """Whether its routes are whole flights, which end by landing."""
        return bool(self.launch or self.recovery or any(each.launch or each.recovery for each in self.fleet))

    @property
    def landing_field(self) -> Airfield | None:
        """`recovery`, or else `launch`. A fleet's members may have their own."""
        return self.recovery or self.launch

    @property
    def usable_endurance(self) -> float:
        """The seconds of the vehicle's endurance that are not its reserve. Without an endurance it is infinite."""
        endurance = self.vehicle.endurance
        if endurance is None:
            return math.inf
        return endurance - (USUAL_RESERVE_SHARE * endurance if self.reserve is None else self.reserve)

    @property
    def has_zones(self) -> bool:
        """Whether it has a `keep_out` zone or a boundary."""
        return bool(self.keep_out or self.boundary)

    @property
    def uses_camera(self) -> bool:
        """Whether any vehicle has a `camera`, or any target asks something of one."""
        if any(vehicle.camera for vehicle in (self.vehicle, *self.vehicles)):
            return True
        return any(target.resolution or target.min_share or target.extent for target in self.targets)

    @property
    def has_scans(self) -> bool:
        """Whether any target is a line or an area."""
        return any(target.extent for target in self.targets)

    @property
    def has_clock(self) -> bool:
        """Whether it has a `land_by`, or any target has windows."""
        return self.land_by is not None or any(target.windows for target in self.targets)

    @property
    def is_timed(self) -> bool:
        """Whether its flights' times count from a time zero of its own, and not from the first launch."""
        return self.is_whole_flight and (self.has_clock or self.start_time is not None)

    @property
    def has_viewpoints(self) -> bool:
        """Whether any target says where it is to be imaged from."""
        return any(target.viewpoint for target in self.targets)

    @property
    def is_one_tour(self) -> bool:
        """Whether one aircraft images every target, in a tour of any length that may begin anywhere."""
        is_bound = self.base or self.fleet or self.max_tour_time or self.is_whole_flight
        return not is_bound and all(target.priority is None for target in self.targets)

    @property
    def vehicles(self) -> list[Vehicle]:
        """Each aircraft's performance, in the order of the fleet."""
        return [member.vehicle or self.vehicle for member in self.fleet] or [self.vehicle]

    @property
    def aircraft_names(self) -> list[str | None]:
        """The names of the fleet. With no fleet, the one aircraft is called None."""
        names: list[str | None] = [member.name for member in self.fleet]
        return names or [None]

    @property
    def anchors(self) -> list[Point]:
        """The x and y, in metres, of the start, each target, any base or recovery, and each member's own.

        The outermost corners of the lines and areas come last.
        """
        others = [self.base, self.recovery]
        own = [place for member in self.fleet for place in (member.start, member.launch, member.recovery)]
        places: list[Pose | Target | Base | Airfield] = [self.start, *self.targets, *filter(None, (*others, *own))]
        corners = [corner for target in self.targets if target.extent for corner in target.extent.outermost]
        return [(place.x, place.y) for place in places] + corners

    def is_base(self, name: str) -> bool:
        """Tell whether a visit is the pass over the base. Without a base, a target may have that name.

        A replanned flight that only goes home has one such visit too, which images nothing.

        Args:
            name: the `target` of a visit.

        Returns:
            True for the base.
        """
        if name == AIRFIELD:
            return self.is_whole_flight
        return self.base is not None and name == BASE

    def flown_by(self, aircraft: str | None, targets: Iterable[Target] | None = None) -> "Mission":
        """Restate the mission as one sortie of one aircraft.

        Args:
            aircraft: a fleet member's name, or None for a mission's only aircraft.
            targets: the targets to keep. By default all.

        Returns:
            A mission with that aircraft's own vehicle, start and limits, and no fleet.
        """
        member = next((each for each in self.fleet if each.name == aircraft), None)
        own = {key: value for key in _MEMBER_KEYS if (value := getattr(member, key, None)) is not None}
        chosen = self.targets if targets is None else targets
        freed = [replace(target, aircraft=None) if target.aircraft else target for target in chosen]
        return replace(self, targets=freed, fleet=(), separation=None, max_sorties=1, **own)

    def starting_from(self, starts: Mapping[str | None, Pose]) -> "Mission":
        """Give some of the aircraft other starts.

        Args:
            starts: poses by aircraft name. None names a mission's only aircraft.

        Returns:
            The changed mission.
        """
        fleet = [replace(member, start=starts.get(member.name, member.start)) for member in self.fleet]
        return replace(self, start=starts.get(None, self.start), fleet=fleet)

    def with_initial_limit(self, seconds: float | None) -> "Mission":
        """Give every aircraft the same `max_initial_time`.

        Args:
            seconds: the limit, or None for no limit.

        Returns:
            The changed mission.
        """
        fleet = [replace(member, max_initial_time=None) for member in self.fleet]
        return replace(self, max_initial_time=seconds, fleet=fleet)

    def with_tour_limit(self, seconds: float | None) -> "Mission":
        """Give every aircraft the same `max_tour_time`.

        Args:
            seconds: the limit, or None for no limit.

        Returns:
            The changed mission.
        """
        fleet = [replace(member, max_tour_time=None) for member in self.fleet]
        return replace(self, max_tour_time=seconds, fleet=fleet)

    def _check_flight_keys(self) -> None:
        check.instance("launch", self.launch, Airfield, type(None))
        check.instance("recovery", self.recovery, Airfield, type(None))
        check.instance("radio", self.radio, Radio, type(None))
        check.store(
            self,
            turn_height=check.number("turn_height", self.turn_height, 1, 1e5),
            reserve=check.optional_number("reserve", self.reserve, 0, limits.SECONDS),
            turnaround=check.number("turnaround", self.turnaround, 0, limits.SECONDS),
        )
        if self.laps != MOST_LAPS:
            check.store(self, laps=check.whole("laps", self.laps, 1, limits.LAPS))
        if self.start_time is not None:
            check.store(self, start_time=checked_start_time(self.start_time))
        check.store(self, time_margin=check.number("time_margin", self.time_margin, 0, MOST_TIME_MARGIN))
        check.store(self, elapsed=clock_time("elapsed", self.elapsed))
        if self.land_by is not None:
            check.store(self, land_by=clock_time("land_by", self.land_by))
        if self.launch:
            check.store(self, start=pose_on(self.launch))


def _seen_from_the_side(target: Target) -> Target:
    """Return a target for cameras that cannot look straight down, with that taken back where it was only a default."""
    if target.extent is None or not is_nadir_by_default(target.extent):
        return target
    subject = Subject("target", target.name)
    check.notice(
        Fault(
            "map_seen_from_the_side",
            "target {name} has the overlap of a map, but the camera cannot look straight down, "
            "so it is imaged from the side",
            typed="; 'nadir: false' says so",
            subjects=[subject],
            remedies=[Remedy([Change(("nadir",), False, subject)])],
            name=check.shown(target.name),
        )
    )
    return replace(target, extent=amended(target.extent, nadir=False))


def pose_on(airfield: Airfield) -> Pose:
    """Return the pose that stands for a launch, as a mission's start."""
    return Pose(airfield.x, airfield.y, airfield.yaws[0] if airfield.yaws else 0.0)


def as_tour(mission: Mission) -> Mission:
    """Return one aircraft's mission with nothing of a whole flight: a tour from its start, which may begin anywhere."""
    targets = [replace(target, windows=()) if target.windows else target for target in mission.targets]
    return replace(
        mission, targets=targets, base=None, max_tour_time=None, launch=None, recovery=None, **FLIGHT_DEFAULTS
    )


def has_keys_of_flights(mission: Mission) -> bool:
    """Tell whether a mission has a radio, or any key of a vehicle or a separation that only whole flights use."""
    if mission.radio or (mission.separation and mission.separation.time != USUAL_TIME_APART):
        return True
    vehicles = (mission.vehicle, *mission.vehicles)
    return any(each.endurance or each.hover or each.glide_ratio != USUAL_GLIDE_RATIO for each in vehicles)


def check_resolutions(mission: Mission) -> None:
    """Refuse a resolution, a line or an area if no aircraft has a camera. One without leaves them to the others."""
    if any(vehicle.camera for vehicle in mission.vehicles):
        return
    scanned = [target.name for target in mission.targets if target.extent]
    sharp = [target.name for target in mission.targets if target.resolution]
    if scanned or sharp:
        raise InputError(
            Fault(
                "camera_needed",
                "target '{name}' {need}, so the {key.vehicle} needs a {key.camera}",
                subjects=subjects_of("target", scanned + sharp),
                path=("vehicle", "camera"),
                name=(scanned + sharp)[0],
                need="is a line or an area" if scanned else "has a resolution",
            )
        )


def _named(key: str, items: Iterable[Named], limit: int, *kinds: type) -> tuple[Named, ...]:
    check.instance(key, items, Iterable)
    result = tuple(items)
    check.whole(f"the number of {key}", len(result), 0, limit)
    for item in result:
        check.instance(f"each of {key}", item, *kinds)
    return result
