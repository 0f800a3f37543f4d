"""What a user gives for a first mission, and the points in the files that they name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...faults import Fault
from ...faults.fault import within
from ...formats.read.features.feature import BROKEN, LINE, POLYGON, System
from ...formats.read.locating.places import Places
from ...formats.read.locating.sources import Sources
from ...formats.read.target_files import elevation_of, target_features
from ...formats.read.values.mission_keys import TARGET_FILE_KEYS
from ...formats.read.values.named_cameras import CAMERAS, GIMBALS
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.extent import WIDEST_CORRIDOR
from ...values.mission_parts import FLAT, Origin
from .band import Band

# As a gimbal: there is none.
FIXED = "fixed"
_START_NAME = re.compile(r"(?i)(start|launch|take.?off)( (point|site|pad|area))?")


@dataclass(frozen=True)
class DraftOptions:
    """The flags of `uav-tour new`, in metres and m/s.

    `start` is a latitude and longitude, or a pin's name. With an `endurance`, it is the launch of a whole flight.
    """

    targets: Sequence[Path]
    speed: float
    altitude: float
    keep_out: Sequence[Path] = ()
    start: tuple[float, float] | str | None = None
    terrain: Sequence[Path] = ()
    band: Band = field(default_factory=Band)
    layer: str | None = None
    crs: str | None = None
    encoding: str | None = None
    camera: str | None = None
    gimbal: str | None = None
    resolution: float | None = None
    endurance: float | None = None
    is_vtol: bool = False
    joins_points: bool = False
    is_map: bool = False
    overlap: Sequence[float] | None = None
    width: float | None = None
    start_time: str | None = None
    # These are found from the files, and are no flags.
    has_scans: bool = False
    has_windows: bool = False

    def __post_init__(self) -> None:
        if self.camera is None and (self.gimbal or self.resolution is not None):
            raise InputError(Fault("option_needs_another", "--gimbal and --resolution need --camera NAME"))
        if self.camera is None and self.joins_points:
            raise InputError(Fault("option_needs_another", "--join makes a line, which needs --camera NAME"))
        if self.camera is None and (self.overlap or self.width is not None):
            raise InputError(Fault("option_needs_another", "--overlap and --width need --camera NAME"))
        check.optional_number("--width", self.width, 0.1, WIDEST_CORRIDOR)
        if self.camera is not None:
            check.choice("--camera", self.camera, CAMERAS)
        if self.gimbal is not None:
            check.choice("--gimbal", self.gimbal, [*GIMBALS, FIXED])
        check.optional_number("--resolution", self.resolution, 1e-5, 1e3)
        check.optional_number("--endurance", self.endurance, 1, limits.SECONDS)
        if self.is_vtol and self.endurance is None:
            raise InputError(
                Fault("option_needs_another", "--vtol is for a whole flight, which needs --launch and --endurance")
            )
        if self.start_time is not None and self.endurance is None:
            raise InputError(
                Fault(
                    "option_needs_another", "--start-time is for a whole flight, which needs --launch and --endurance"
                )
            )
        # Over level ground, a map's greatest height has limited its altitude.
        unused = replace(self.band, max_height=None) if self.is_map else self.band
        if not self.has_terrain and unused != Band():
            raise InputError(
                Fault(
                    "option_needs_another",
                    "--min-height, --max-height, --climb-rate and --sink-rate need --terrain PATH",
                )
            )

    @property
    def has_terrain(self) -> bool:
        return bool(self.terrain) and list(self.terrain) != [Path(FLAT)]


@dataclass(frozen=True)
class Pin:
    """A named point of a file, or a corner of a line or an area.

    `x` and `y` are its longitude and latitude if it `is_on_earth`, and else metres.
    """

    file: Path
    name: str
    x: float
    y: float
    is_on_earth: bool
    elevation: float | None
    is_point: bool = True


def _pins_in(file: Path, options: DraftOptions) -> list[Pin]:
    given = {"file": str(file), "layer": options.layer, "crs": options.crs, "encoding": options.encoding}
    source = Sources(Path).named_by({key: value for key, value in given.items() if value}, TARGET_FILE_KEYS)
    origin = Origin(*options.start) if isinstance(options.start, tuple) else None
    # With no origin to compare them with, x and y are degrees if they can be.
    points = target_features(
        replace(source, takes_degrees=True).features(Places(origin)), has_camera=bool(options.camera)
    )
    sound = [point for point in points if point.shape != BROKEN and len(point.parts[0])]
    if not sound:
        raise InputError(within(points[0].title, points[0].fault or Fault("bad_coordinates", "has no corners")))
    pins = []
    for point in sound:
        # A recorded track's first fix is often a wild one.
        x, y = point.parts[0][len(point.parts[0]) // 2].tolist()
        is_on_earth = point.system == System.DEGREES
        is_point = point.shape not in (LINE, POLYGON)
        pins.append(Pin(file, point.name or point.where, x, y, is_on_earth, elevation_of(point), is_point))
    return pins


def pins_of(options: DraftOptions) -> list[Pin]:
    pins = []
    for file in options.targets:
        with check.located(str(file)):
            pins += _pins_in(file, options)
    return pins


def middle_pin(pins: Sequence[Pin]) -> Pin:
    placed = [pin for pin in pins if pin.is_on_earth] or pins
    places = np.array([(pin.x, pin.y) for pin in placed])
    return placed[int(np.hypot(*(places - np.median(places, axis=0)).T).argmin())]


def start_pin_of(options: DraftOptions, pins: Sequence[Pin]) -> Pin | None:
    """Return the pin that the user names, or with no start given the only one that is called such as "Launch"."""
    if isinstance(options.start, tuple):
        return None
    if options.start is None:
        named = [pin for pin in pins if pin.is_point and _START_NAME.fullmatch(pin.name)]
        return named[0] if len(named) == 1 and len(pins) > 1 else None
    named = [pin for pin in pins if pin.is_point and pin.name.casefold() == options.start.strip().casefold()]
    if len(named) != 1:
        count = f"{len(named)} pins are" if named else "no pin is"
        names = check.listing(check.shown(pin.name) for pin in pins if pin.is_point)
        flag = "--start" if options.endurance is None else "--launch"
        raise InputError(
            Fault(
                "start_pin_unclear",
                "{flag}: {count} called {name}; give LAT LON, or one of {names}",
                flag=flag,
                count=count,
                name=check.shown(options.start),
                names=names,
            )
        )
    return named[0]
