"""The frozen, validated parts of a mission. Metres, seconds and radians counter-clockwise from east."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field

from . import limits
from . import validation as check
from .errors import InputError

GRAVITY = 9.80665
# What a plan calls its pass over the base.
BASE = "base"
# What a mission file says in place of terrain, if the ground is level.
FLAT = "flat"
VIEWS = ("any", "angle", "full")

Point = tuple[float, float]


@dataclass(frozen=True)
class Pose:
    """A place and the direction of the ground track there. Over terrain, `z` is its height above sea level."""

    x: float
    y: float
    yaw: float
    z: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            yaw=check.number("yaw", self.yaw, -1e6, 1e6),
            z=check.optional_number("z", self.z, -1e3, 1e6),
        )


@dataclass(frozen=True)
class Vehicle:
    """True airspeed, smallest still-air turn radius and height above the ground. Terrain needs the two rates."""

    speed: float
    turn_radius: float
    altitude: float
    climb_rate: float | None = None
    sink_rate: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            speed=check.number("speed", self.speed, 0.01, 1e4),
            turn_radius=check.number("turn_radius", self.turn_radius, 0.5, 1e5),
            altitude=check.number("altitude", self.altitude, 0.01, 1e6),
            climb_rate=check.optional_number("climb_rate", self.climb_rate, 0.01, 1e3),
            sink_rate=check.optional_number("sink_rate", self.sink_rate, 0.01, 1e3),
        )

    @classmethod
    def from_bank(cls, speed: float, max_bank: float, altitude: float) -> "Vehicle":
        """Take the turn radius from a level, coordinated turn at `max_bank`."""
        speed = check.number("speed", speed, 0.01, 1e4)
        if not 0 < check.number("max_bank", max_bank) < math.pi / 2:
            raise InputError(f"max_bank must be between 0° and 90°, not {math.degrees(max_bank):g}°")
        return cls(speed, speed**2 / (GRAVITY * math.tan(max_bank)), altitude)


@dataclass(frozen=True)
class Target:
    """A ground point and how it must be seen.

    `tilt` is the camera's least and greatest depression. `azimuth` bounds the direction from the
    target to the aircraft, counter-clockwise from the first to the second. The camera aims `height`
    above the target's ground, from at most `max_range` away. With a `priority` it is optional, and worth that much.
    `aircraft` names the only members of a fleet that may image it. `elevation` is its ground's height above
    sea level, where a survey gives one: it is not planned with, but it can show that the ground is not as assumed.
    """

    name: str
    x: float
    y: float
    _: KW_ONLY
    tilt: tuple[float, float]
    view: str = "any"
    azimuth: tuple[float, float] | None = None
    loops: int = 0
    dwell_time: float = 0.0
    height: float = 0.0
    max_range: float | None = None
    priority: float | None = None
    aircraft: Sequence[str] | None = None
    elevation: float | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check.store(
            self,
            elevation=check.optional_number("elevation", self.elevation, limits.LOWEST_GROUND, limits.HIGHEST_GROUND),
            name=check.label("name", self.name),
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            view=check.choice("view", self.view, VIEWS),
            loops=check.whole("loops", self.loops, 0, limits.LOOPS),
            dwell_time=check.number("dwell_time", self.dwell_time, 0, limits.SECONDS),
            tilt=_checked_tilt(self.tilt),
            height=check.number("height", self.height, -1e3, 1e5),
            max_range=check.optional_number("max_range", self.max_range, 0.01, 1e12),
            priority=check.optional_number("priority", self.priority, 0, 1e9),
        )
        if self.aircraft is not None:
            check.instance("aircraft", self.aircraft, list, tuple)
            check.whole("the number of aircraft", len(self.aircraft), 1, limits.ROUTES)
            check.store(self, aircraft=tuple(check.label("aircraft", name) for name in self.aircraft))
        if self.loops and self.dwell_time:
            raise InputError("give loops or dwell_time, not both")
        if (self.view == "angle") != (self.azimuth is not None):
            raise InputError("an azimuth range goes with view 'angle', and that view needs one")
        if self.azimuth is not None:
            ends = check.pair("azimuth", self.azimuth)
            check.store(self, azimuth=tuple(check.number("azimuth", end, -20, 20) for end in ends))
            if not self.azimuth_width:
                raise InputError("the azimuth range is empty; for all round use view 'any'")

    def is_open_to(self, aircraft: str | None) -> bool:
        return self.aircraft is None or aircraft in self.aircraft

    @property
    def dwells(self) -> bool:
        return bool(self.loops or self.dwell_time)

    @property
    def azimuth_width(self) -> float:
        if self.azimuth is None:
            return math.tau
        sweep = self.azimuth[1] - self.azimuth[0]
        if abs(math.remainder(sweep, math.tau)) < 1e-12:
            return math.tau if sweep > 1 else 0.0
        return sweep % math.tau


def _checked_tilt(tilt: object) -> tuple[float, float]:
    low, high = (check.number("tilt", end) for end in check.pair("tilt", tilt))
    # A right angle typed as 1.5708, or sent as a 32-bit float, is still straight down.
    low, high = (math.pi / 2 if 0 < end - math.pi / 2 < 1e-5 else end for end in (low, high))
    if not 1e-5 < low <= high <= math.pi / 2:
        raise InputError(
            "tilt must go from low to high, above 0° and up to 90°, "
            f"not {math.degrees(low):g}° to {math.degrees(high):g}°"
        )
    return low, high


@dataclass(frozen=True)
class Base:
    """The place that every tour begins by passing over; on the heading `yaw`, if that is given."""

    x: float
    y: float
    yaw: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            yaw=check.optional_number("yaw", self.yaw, -1e6, 1e6),
        )


@dataclass(frozen=True)
class FleetMember:
    """One aircraft of a fleet. What it leaves as None is the mission's own. `system` is its MAVLink system id."""

    name: str
    _: KW_ONLY
    vehicle: Vehicle | None = None
    start: Pose | None = None
    max_initial_time: float | None = None
    max_tour_time: float | None = None
    system: int | None = None

    def __post_init__(self) -> None:
        check.instance("vehicle", self.vehicle, Vehicle, type(None))
        check.instance("start", self.start, Pose, type(None))
        check.store(
            self,
            name=check.label("name", self.name),
            max_initial_time=check.optional_number("max_initial_time", self.max_initial_time, 0, math.inf),
            max_tour_time=check.optional_number("max_tour_time", self.max_tour_time, 0.01, math.inf),
            system=None if self.system is None else check.whole("system", self.system, 1, 255),
        )


@dataclass(frozen=True)
class Separation:
    """Any two points of two aircraft's tracks are at least one of these apart."""

    horizontal: float
    vertical: float

    def __post_init__(self) -> None:
        check.store(
            self,
            horizontal=check.number("horizontal", self.horizontal, 0, 1e5),
            vertical=check.number("vertical", self.vertical, 0, 1e5),
        )


@dataclass(frozen=True)
class Origin:
    """The WGS 84 place of x = y = 0 in degrees, and its ground height above sea level."""

    lat: float
    lon: float
    elevation: float | None = None

    def __post_init__(self) -> None:
        lat, lon = check.number("lat", self.lat), check.number("lon", self.lon)
        if abs(lon) <= 90 < abs(lat) <= 180:
            raise InputError(f"lat is {lat:g} and lon is {lon:g}: latitude and longitude look swapped")
        lon = check.number("lon", lon, -180, 360)
        check.store(self, lat=check.number("lat", lat, -90, 90), lon=lon - 360 if lon > 180 else lon)
        if self.elevation is not None:
            check.store(
                self, elevation=check.number("elevation", self.elevation, limits.LOWEST_GROUND, limits.HIGHEST_GROUND)
            )


@dataclass(frozen=True)
class Terrain:
    """Elevation files or folders of them, and the band above that ground in which the aircraft flies.

    `unit` is "m" or "ft", for files that do not state theirs.
    """

    files: Sequence[str]
    min_height: float
    max_height: float | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        files = [self.files] if isinstance(self.files, (str, os.PathLike)) else self.files
        check.instance("file", files, list, tuple)
        for file in files:
            check.instance("file", file, str, os.PathLike)
        check.whole("the number of files", len(files), 1, limits.TERRAIN_TILES)
        check.store(
            self,
            files=tuple(map(os.path.abspath, files)),
            min_height=check.number("min_height", self.min_height, 0, 1e5),
            unit=None if self.unit is None else check.choice("unit", self.unit, ("m", "ft")),
        )
        check.store(self, max_height=check.optional_number("max_height", self.max_height, self.min_height, 1e6))


@dataclass(frozen=True)
class Wind:
    """The air's speed and the direction that it moves towards."""

    speed: float = 0.0
    towards: float = 0.0

    def __post_init__(self) -> None:
        check.store(
            self,
            speed=check.number("speed", self.speed, 0),
            towards=check.number("towards", self.towards, -1e6, 1e6),
        )


CALM = Wind()


@dataclass(frozen=True)
class CircleZone:
    """A disc that the aircraft must stay out of."""

    name: str
    x: float
    y: float
    radius: float

    def __post_init__(self) -> None:
        check.store(
            self,
            name=check.label("name", self.name),
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            radius=check.number("radius", self.radius, 0.01, limits.EXTENT_METRES),
        )


@dataclass(frozen=True)
class PolygonZone:
    """A simple polygon, concave or not, that the aircraft must stay out of."""

    name: str
    polygon: Sequence[Point]

    def __post_init__(self) -> None:
        check.store(self, name=check.label("name", self.name), polygon=checked_ring("polygon", self.polygon))


Zone = CircleZone | PolygonZone


@dataclass(frozen=True)
class HeightLimit:
    """A zone that bars only some heights, so that a flight over terrain may pass under or over it.

    `edge` is "floor" if the zone begins `height` metres up, or "ceiling" if it ends there.
    `datum` is "ground" or "sea", for what that height is measured from.
    """

    zone: Zone
    edge: str
    height: float
    datum: str

    def __post_init__(self) -> None:
        check.instance("zone", self.zone, CircleZone, PolygonZone)
        check.store(
            self,
            edge=check.choice("edge", self.edge, ("floor", "ceiling")),
            height=check.number("height", self.height, -1e4, 1e6),
            datum=check.choice("datum", self.datum, ("ground", "sea")),
        )

    @property
    def name(self) -> str:
        return self.zone.name


def checked_ring(key: str, corners: Iterable[Point]) -> tuple[Point, ...]:
    """Return a simple polygon's corners, none repeated."""
    # Only missions with polygons pay for this import.
    import shapely

    check.instance(key, corners, Iterable)
    points = [
        (check.coordinate(key, x), check.coordinate(key, y))
        for x, y in (check.pair(f"each corner of {key}", corner) for corner in corners)
    ]
    check.whole(f"the number of corners of {key}", len(points), 0, limits.ZONE_CORNERS)
    ring = tuple(a for a, b in zip(points, points[1:] + points[:1], strict=True) if a != b)
    if len(ring) < 3:
        raise InputError(f"{key} needs at least 3 different corners")
    if not shapely.Polygon(ring).is_valid:
        raise InputError(f"{key} crosses or touches itself; list its corners in order round the edge")
    return ring
