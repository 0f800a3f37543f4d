"""The frozen, validated parts of a mission. Metres, seconds and radians counter-clockwise from east."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ..faults import Fault, Figure, Key
from . import limits
from . import validation as check
from .camera import Camera
from .clock import Window, checked_windows
from .errors import InputError
from .extent import SCAN_TILT, Extent, amended, is_nadir_by_default
from .flight_parts import USUAL_GLIDE_RATIO, USUAL_TIME_APART, Airfield, Hover

GRAVITY = 9.80665
# What a plan calls its pass over the base.
BASE = "base"
# What a mission file says in place of terrain, if the ground is level.
FLAT = "flat"
# What it says of a fleet's member that is not to have the mission's camera, endurance or hover.
NOT_INHERITED = "none"
VIEWS = ("any", "angle", "full")
# The tilt of a target that asks only for a resolution.
ANY_TILT = (math.radians(20), math.pi / 2)
# In m/s, for a vehicle that does not give its own. A small aircraft under ArduPlane's defaults holds about these.
USUAL_CLIMB_RATE = 3.0
USUAL_SINK_RATE = 2.0
# Two views that are no farther apart count as the same. An aircraft strays from its track by far more.
SAME_VIEW_METRES = 1.0

EMPTY_AZIMUTH = Fault("bad_range", "the azimuth range is empty; for all round use {key.view} 'any'")

Point = tuple[float, float]


@dataclass(frozen=True)
class Pose:
    """A place, and the direction of the ground track there.

    Attributes:
        x: metres east of the origin.
        y: metres north of the origin.
        yaw: radians counter-clockwise from east.
        z: metres above sea level. Only over terrain; None for a start lets the planner choose.
    """

    x: float
    y: float
    yaw: float
    z: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            yaw=check.direction("yaw", self.yaw),
            z=check.optional_number("z", self.z, -1e3, 1e6),
        )


@dataclass(frozen=True)
class Vehicle:
    """An aircraft's performance.

    Attributes:
        speed: true airspeed, in m/s.
        turn_radius: the smallest radius of a turn in still air, in metres.
        altitude: metres above flat ground. Over terrain, the height above the ground that the planner prefers.
        climb_rate: the fastest sustained climb, in m/s. Terrain needs it.
        sink_rate: the fastest sustained descent, in m/s. Terrain needs it.
        camera: its camera. Without one, it is taken to see everywhere at once.
        endurance: the seconds of level cruise in a full battery or tank. For one that is already flying, what is left.
        glide_ratio: a metre climbed on the wing uses this over `speed` seconds of the endurance.
        hover: how it takes off and lands vertically, if it can.
    """

    speed: float
    turn_radius: float
    altitude: float
    climb_rate: float | None = None
    sink_rate: float | None = None
    camera: Camera | None = None
    endurance: float | None = None
    glide_ratio: float = USUAL_GLIDE_RATIO
    hover: Hover | None = None

    def __post_init__(self) -> None:
        check.instance("camera", self.camera, Camera, type(None))
        check.instance("hover", self.hover, Hover, type(None))
        check.store(
            self,
            speed=check.number("speed", self.speed, 0.01, 1e4),
            turn_radius=check.number("turn_radius", self.turn_radius, 0.5, 1e5),
            altitude=check.number("altitude", self.altitude, 0.01, 1e6),
            climb_rate=check.optional_number("climb_rate", self.climb_rate, 0.01, 1e3),
            sink_rate=check.optional_number("sink_rate", self.sink_rate, 0.01, 1e3),
            endurance=check.optional_number("endurance", self.endurance, 0.01, limits.SECONDS),
            glide_ratio=check.number("glide_ratio", self.glide_ratio, 0, 100),
        )

    @property
    def rates(self) -> tuple[float, float]:
        """`climb_rate` and `sink_rate`, or else their defaults over flat ground."""
        return self.climb_rate or USUAL_CLIMB_RATE, self.sink_rate or USUAL_SINK_RATE

    @classmethod
    def from_bank(cls, speed: float, max_bank: float, altitude: float) -> "Vehicle":
        """Make a vehicle whose turn radius is that of a level, coordinated turn.

        Args:
            speed: true airspeed, in m/s.
            max_bank: the steepest bank, in radians.
            altitude: metres above the ground.

        Returns:
            The vehicle, with no rates of climb or descent.

        Raises:
            InputError: if a value is out of range.
        """
        speed = check.number("speed", speed, 0.01, 1e4)
        if not 0 < check.number("max_bank", max_bank) < math.pi / 2:
            fault = Fault(
                "out_of_range",
                "max_bank must be between 0° and 90°, not {given}",
                given=Figure(math.degrees(max_bank), "°"),
            )
            if 0 < max_bank < 90:
                fault = check.with_radians_advice(fault, max_bank)
            raise InputError(fault, field="max_bank")
        return cls(speed, speed**2 / (GRAVITY * math.tan(max_bank)), altitude)


@dataclass(frozen=True)
class Viewpoint:
    """Where a point is to be imaged from: the place of a fly-over, or the circle of a dwell.

    The heading there, and the direction round the circle, are left to the planner.

    Attributes:
        east: metres east of the target, of the place or of the circle's centre.
        north: metres north of the target, likewise.
        radius: the circle's radius, in metres; 0 for a fly-over.
        height: metres above the target's ground. By default any.
        tolerance: the most metres by which a plan may be off it. Where no aircraft can come that near, the planner
            raises it in the plan's mission, and warns.
    """

    east: float
    north: float
    _: KW_ONLY
    radius: float = 0.0
    height: float | None = None
    tolerance: float = SAME_VIEW_METRES

    def __post_init__(self) -> None:
        farthest = limits.EXTENT_METRES
        check.store(
            self,
            east=check.number("east", self.east, -farthest, farthest),
            north=check.number("north", self.north, -farthest, farthest),
            radius=check.number("radius", self.radius, 0, farthest),
            height=check.optional_number("height", self.height, -1e3, 1e6),
            tolerance=check.number("tolerance", self.tolerance, 0.1, limits.COORDINATE_METRES),
        )


@dataclass(frozen=True)
class Target:
    """A point, a line or an area on the ground, and how it must be imaged.

    Attributes:
        name: what the plan calls it. No two targets of a mission share one.
        x: metres east of the origin.
        y: metres north of the origin.
        tilt: the camera's least and greatest depression below the horizon, in radians, up to π/2. With a
            `resolution` it may be left out, for any tilt from 20° that the camera allows.
        view: "any" direction; an "angle" within `azimuth`; or a "full" orbit centred on it.
        azimuth: the directions from the target to the aircraft that serve, in radians counter-clockwise from east.
            The range runs counter-clockwise from the first to the second. Only with the view "angle".
        loops: how many whole circles the aircraft dwells for. With 0 it flies over.
        dwell_time: seconds to dwell for, in place of `loops`. It is rounded up to whole loops.
        height: metres above its ground at which the camera aims.
        max_range: the longest slant range, in metres. By default the farthest that flat ground allows.
        priority: what imaging it is worth. With a priority it is optional, and without one it is required.
        aircraft: the names of the only members of a fleet that may image it. By default any may.
        elevation: its ground's height above sea level in metres, where a survey gives one. It is not planned with,
            but it can show that the ground is not as assumed.
        resolution: the most metres that a pixel may span, across the line of sight. With the aircraft's camera, it
            sets the longest slant range. Of that and `max_range`, the nearer counts.
        min_share: the least share of each loop's time for which it is within the camera's limits. By default 1, or
            0.5 for the view "angle".
        extent: what makes it a line or an area, which is scanned. Its `tilt` is then 45° to 90° by default, it has
            no view or dwell, and `x` and `y` only place its label. `Target.scanned` makes one.
        viewpoint: where a point is to be imaged from. By default anywhere that has it in view. `keep_views` takes
            these from an earlier plan.
        windows: when it may be imaged, as pairs of seconds from time zero. Each visit lies wholly within one of them.
            By default at any time. Only for whole flights.
    """

    name: str
    x: float
    y: float
    _: KW_ONLY
    tilt: tuple[float, float] = ANY_TILT
    view: str = "any"
    azimuth: tuple[float, float] | None = None
    loops: int = 0
    dwell_time: float = 0.0
    height: float = 0.0
    max_range: float | None = None
    priority: float | None = None
    aircraft: Sequence[str] | None = None
    elevation: float | None = field(default=None, compare=False)
    resolution: float | None = None
    min_share: float | None = None
    extent: Extent | None = None
    viewpoint: Viewpoint | None = None
    windows: Sequence[Window] = ()

    def __post_init__(self) -> None:
        check.instance("viewpoint", self.viewpoint, Viewpoint, type(None))
        if self.extent is not None:
            self._check_as_scanned()
        if self.tilt is ANY_TILT and self.resolution is None:
            raise InputError(Fault("tilt_missing", "give a tilt or a resolution"), field="tilt")
        check.store(
            self,
            resolution=check.optional_number("resolution", self.resolution, 1e-5, 1e3),
            min_share=check.optional_number("min_share", self.min_share, 0.01, 1),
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
            windows=checked_windows(self.windows) if self.windows != () else (),
        )
        if self.aircraft is not None:
            check.instance("aircraft", self.aircraft, list, tuple)
            check.whole("the number of aircraft", len(self.aircraft), 1, limits.ROUTES)
            check.store(self, aircraft=tuple(check.label("aircraft", name) for name in self.aircraft))
        if self.loops and self.dwell_time:
            raise InputError(
                Fault("keys_conflict", "give {key.loops} or {key.dwell_time}, not both"), field="dwell_time"
            )
        if (self.view == "angle") != (self.azimuth is not None):
            raise InputError(
                Fault("keys_conflict", "an azimuth range goes with {key.view} 'angle', and that view needs one"),
                field="azimuth",
            )
        if self.azimuth is not None:
            ends = check.pair("azimuth", self.azimuth)
            check.store(self, azimuth=tuple(check.direction("azimuth", end, 20) for end in ends))
            if not self.azimuth_width:
                raise InputError(EMPTY_AZIMUTH, field="azimuth")

    def _check_as_scanned(self) -> None:
        check.instance("extent", self.extent, Extent)
        if self.tilt is ANY_TILT:
            check.store(self, tilt=SCAN_TILT)
        for key in ("loops", "dwell_time", "azimuth", "min_share", "viewpoint"):
            if getattr(self, key):
                raise InputError(
                    Fault("key_not_for_this", "{field} is for a point; a line or an area is scanned", field=Key(key)),
                    field=key,
                )
        if self.view != "any":
            raise InputError(
                Fault("key_not_for_this", "{key.view} is for a point; a line or an area is scanned"), field="view"
            )
        self._settle_nadir(extent_in(self))

    def _settle_nadir(self, extent: Extent) -> None:
        """Make the tilt and `nadir` agree."""
        low, high = _checked_tilt(self.tilt)
        if low == math.pi / 2:
            # No swath lies wholly straight below, so this can only mean the camera's own direction.
            check.store(self, tilt=SCAN_TILT, extent=amended(extent, nadir=True, _is_nadir_by_default=False))
        elif high < math.pi / 2 and is_nadir_by_default(extent):
            check.store(self, extent=amended(extent, nadir=False))
            check.notice(
                Fault(
                    "map_seen_from_the_side",
                    "its overlap is a map's, but its tilt ends at {tilt}, so it is imaged from the side; "
                    "for a map, give it a tilt from 45° to 90°",
                    typed=", and to keep it so, 'nadir: false'",
                    remedies=check.remedies_here({"nadir": False}),
                    tilt=Figure(math.degrees(high), "°"),
                )
            )

    @classmethod
    def scanned(cls, name: str, extent: Extent, **requirements: Any) -> "Target":
        """Make a line or an area.

        Args:
            name: what the plan calls it.
            extent: its corners and its overlap.
            requirements: any of `tilt`, `height`, `max_range`, `resolution`, `priority`, `aircraft` and
                `windows`.

        Returns:
            The target.

        Raises:
            InputError: if a value is out of range.
        """
        check.instance("extent", extent, Extent)
        return cls(name, *extent.middle, extent=extent, **requirements)

    def is_open_to(self, aircraft: str | None) -> bool:
        """Tell whether an aircraft may image it.

        Args:
            aircraft: a fleet member's name, or None for a mission's only aircraft.

        Returns:
            True unless the target is kept for other aircraft.
        """
        return self.aircraft is None or aircraft in self.aircraft

    @property
    def dwells(self) -> bool:
        """Whether the aircraft circles at it, instead of flying over."""
        return bool(self.loops or self.dwell_time)

    @property
    def least_share(self) -> float:
        """`min_share`, or else its default. A circle inside a sector always has its target astern for a while."""
        if self.min_share is not None:
            return self.min_share
        return 0.5 if self.view == "angle" else 1.0

    @property
    def azimuth_width(self) -> float:
        """The width of the azimuth range in radians; 2π if it has none."""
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
        fault = Fault(
            "bad_range",
            "tilt must go from low to high, above 0° and up to 90°, not {first} to {second}",
            first=Figure(math.degrees(low), "°"),
            second=Figure(math.degrees(high), "°"),
        )
        if math.pi / 2 < high <= 90:
            fault = check.with_radians_advice(fault, high)
        raise InputError(fault, field="tilt")
    return low, high


@dataclass(frozen=True)
class Base:
    """The place that every tour begins by passing over.

    Attributes:
        x: metres east of the origin.
        y: metres north of the origin.
        yaw: the direction of the pass, in radians counter-clockwise from east. By default any.
    """

    x: float
    y: float
    yaw: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            yaw=None if self.yaw is None else check.direction("yaw", self.yaw),
        )


@dataclass(frozen=True)
class FleetMember:
    """One aircraft of a fleet. What it leaves as None is taken from the mission.

    Attributes:
        name: what its routes are called.
        vehicle: its performance.
        start: its pose when the plan begins.
        max_initial_time: the most seconds that its initial manoeuvre may take.
        max_tour_time: the most seconds that each of its tours may take.
        system: its MAVLink system id, from 1 to 255.
        launch: where it takes off, in place of a start.
        recovery: where it lands.
        reserve: the seconds of endurance that it has left at touchdown.
    """

    name: str
    _: KW_ONLY
    vehicle: Vehicle | None = None
    start: Pose | None = None
    max_initial_time: float | None = None
    max_tour_time: float | None = None
    system: int | None = None
    launch: Airfield | None = None
    recovery: Airfield | None = None
    reserve: float | None = None

    def __post_init__(self) -> None:
        check.instance("vehicle", self.vehicle, Vehicle, type(None))
        check.instance("start", self.start, Pose, type(None))
        check.instance("launch", self.launch, Airfield, type(None))
        check.instance("recovery", self.recovery, Airfield, type(None))
        check.store(
            self,
            name=check.label("name", self.name),
            max_initial_time=check.optional_number("max_initial_time", self.max_initial_time, 0, math.inf),
            max_tour_time=check.optional_number("max_tour_time", self.max_tour_time, 0.01, math.inf),
            system=None if self.system is None else check.whole("system", self.system, 1, 255),
            reserve=check.optional_number("reserve", self.reserve, 0, limits.SECONDS),
        )


@dataclass(frozen=True)
class Separation:
    """The distance that a fleet keeps. Any two points of two aircraft's tracks are apart by at least one of these.

    Attributes:
        horizontal: metres over the ground.
        vertical: metres of height.
        time: only between whole flights. Seconds, to which 5% of the two aircraft's times aloft is added.
    """

    horizontal: float
    vertical: float
    time: float = USUAL_TIME_APART

    def __post_init__(self) -> None:
        check.store(
            self,
            horizontal=check.number("horizontal", self.horizontal, 0, 1e5),
            vertical=check.number("vertical", self.vertical, 0, 1e5),
            time=check.number("time", self.time, 0, 1e5),
        )


@dataclass(frozen=True)
class Origin:
    """The place on Earth where x = y = 0.

    Attributes:
        lat: WGS 84 latitude, in degrees.
        lon: WGS 84 longitude, in degrees.
        elevation: the ground's height there, in metres above sea level.
    """

    lat: float
    lon: float
    elevation: float | None = None

    def __post_init__(self) -> None:
        lat, lon = check.number("lat", self.lat), check.number("lon", self.lon)
        if abs(lon) <= 90 < abs(lat) <= 180:
            raise InputError(
                Fault(
                    "coordinates_swapped",
                    "lat is {lat:g} and lon is {lon:g}: latitude and longitude look swapped",
                    lat=lat,
                    lon=lon,
                ),
                field="lat",
            )
        lon = check.number("lon", lon, -180, 360)
        check.store(self, lat=check.number("lat", lat, -90, 90), lon=lon - 360 if lon > 180 else lon)
        if self.elevation is not None:
            check.store(
                self, elevation=check.number("elevation", self.elevation, limits.LOWEST_GROUND, limits.HIGHEST_GROUND)
            )


@dataclass(frozen=True)
class Terrain:
    """The ground under a mission, and the band of heights above it in which the aircraft flies.

    Attributes:
        files: the paths of elevation files, or of folders of them.
        min_height: the least height above the ground, in metres.
        max_height: the greatest height above the ground, in metres. By default there is none.
        unit: "m" or "ft", for files that do not state the unit of their heights.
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
    """A steady wind.

    Attributes:
        speed: in m/s. It must be below the airspeed.
        towards: the direction that the air moves in, in radians counter-clockwise from east.
    """

    speed: float = 0.0
    towards: float = 0.0

    def __post_init__(self) -> None:
        check.store(
            self,
            speed=check.number("speed", self.speed, 0),
            towards=check.direction("towards", self.towards),
        )


CALM = Wind()


@dataclass(frozen=True)
class CircleZone:
    """A disc that the aircraft must stay out of.

    Attributes:
        name: what messages call it.
        x: its centre, in metres east of the origin.
        y: its centre, in metres north of the origin.
        radius: in metres.
    """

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
    """A polygon that the aircraft must stay out of. It may be concave, but may not cross itself.

    Attributes:
        name: what messages call it.
        polygon: its corners in order round the edge, each as metres east and north of the origin.
    """

    name: str
    polygon: Sequence[Point]

    def __post_init__(self) -> None:
        check.store(self, name=check.label("name", self.name), polygon=checked_ring("polygon", self.polygon))


Zone = CircleZone | PolygonZone


@dataclass(frozen=True)
class HeightLimit:
    """A zone that bars only some heights, so that a flight over terrain may pass under or over it.

    Attributes:
        zone: where it lies.
        edge: "floor" if the zone begins at `height`, or "ceiling" if it ends there.
        height: in metres above the `datum`.
        datum: "ground" or "sea".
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
        """The name of its zone."""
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
        raise InputError(Fault("bad_shape", "{field} needs at least 3 different corners", field=Key(key)), field=key)
    if not shapely.Polygon(ring).is_valid:
        raise InputError(
            Fault(
                "bad_shape",
                "{field} crosses or touches itself; list its corners in order round the edge",
                field=Key(key),
            ),
            field=key,
        )
    return ring


def extent_in(target: Target) -> Extent:
    """Return the extent of a target that is known to be a line or an area."""
    if target.extent is None:
        raise ValueError("the target is a point")
    return target.extent


def camera_in(vehicle: Vehicle) -> Camera:
    """Return the camera of a vehicle that is known to have one."""
    if vehicle.camera is None:
        raise ValueError("the vehicle has no camera")
    return vehicle.camera
