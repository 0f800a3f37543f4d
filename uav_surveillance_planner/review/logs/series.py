"""What every log is read into: rows of numbers, for each time that the autopilot was switched on."""

import math
from dataclasses import dataclass, field, replace

from ..recording import GAP_SECONDS

Row = tuple[float, ...]
NO_PLACE = (math.nan, math.nan, math.nan, math.nan)
TABLES = ("places", "pictures", "triggers", "attitudes", "mount", "aims", "battery")
# A clock that says less than this, in the year 2001, has not been set.
_EARLIEST_UTC = 1e9


@dataclass
class Series:
    """What an aircraft logged on one clock. Each row starts with the seconds since boot.

    Angles are radians, north-east-down, as autopilots give them. Cameras and mounts are numbered from 1.

    Attributes:
        places: latitude, longitude, and metres above the sea and above home.
        pictures: the camera, the picture's number, and then a place as above, or NaN.
        triggers: the same, for each order to take a picture.
        attitudes: roll, pitch and yaw.
        mount: the mount, its roll, pitch and yaw, and 1 if that yaw is from north.
        aims: 1 and the latitude and longitude aimed at, or 0 for none.
        battery: the share that is left; negative if unknown.
        booted_at: the UTC seconds at which the clock read 0, if the log tells.
        system: the aircraft's MAVLink system id, in a ground station's log.
        answering: the cameras that report their pictures, at any time in the log. A trigger of theirs is no picture.
        has_camera: whether the log holds a picture or a trigger, at any time.
    """

    places: list[Row] = field(default_factory=list)
    pictures: list[Row] = field(default_factory=list)
    triggers: list[Row] = field(default_factory=list)
    attitudes: list[Row] = field(default_factory=list)
    mount: list[Row] = field(default_factory=list)
    aims: list[Row] = field(default_factory=list)
    battery: list[Row] = field(default_factory=list)
    booted_at: float | None = None
    system: int | None = None
    answering: frozenset[int] = frozenset()
    has_camera: bool = False

    def note_utc(self, utc: float, time: float) -> None:
        """Note what UTC was at some seconds after boot. The first that is credible counts."""
        if self.booted_at is None and utc > _EARLIEST_UTC:
            self.booted_at = utc - time

    def correct_utc(self, utc: float, time: float) -> None:
        """Note the same from a better clock, in place of what was noted before."""
        if utc > _EARLIEST_UTC:
            self.booted_at = utc - time

    def between(self, start: float, end: float) -> "Series":
        """Return the rows from one time until before another."""
        part = replace(self)
        for name in TABLES:
            setattr(part, name, [row for row in getattr(self, name) if start <= row[0] < end])
        # An aim holds until the next.
        if earlier := [row for row in self.aims if row[0] < start]:
            part.aims.insert(0, (start, *earlier[-1][1:]))
        return part

    def later_by(self, seconds: float) -> "Series":
        moved = replace(self)
        for name in TABLES:
            setattr(moved, name, [(row[0] + seconds, *row[1:]) for row in getattr(self, name)])
        return moved


class Boots:
    """A log's series as it is read. A new one begins whenever the autopilot's clock starts again."""

    def __init__(self) -> None:
        self.series = [Series()]
        self._times = (-math.inf, -math.inf)

    @property
    def latest(self) -> Series:
        return self.series[-1]

    def at(self, time: float) -> Series:
        """Return the series that a row of this time belongs to."""
        # One damaged stamp far in the future is not the clock, so the one before it must agree.
        if time < min(self._times) - GAP_SECONDS:
            self.series.append(Series())
            self._times = time, time
        self._times = self._times[1], time
        return self.latest


def euler_of(w: float, x: float, y: float, z: float) -> Row:
    """Return a quaternion's roll, pitch and yaw. Unlike scipy, it lets NaN through."""
    sine = min(max(2 * (w * y - z * x), -1.0), 1.0)
    roll = math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y))
    return roll, math.asin(sine), math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z))


def yaw_is_from_north(flags: int, is_gimbal: bool) -> bool:
    """Read GIMBAL_DEVICE_FLAGS. PX4 calls a servo's yaw locked too, though it gives it from the nose."""
    locked = 16
    from_nose = 32
    from_north = 64
    return bool(flags & from_north or (is_gimbal and flags & locked and not flags & from_nose))
