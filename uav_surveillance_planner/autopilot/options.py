"""What a user chooses about an autopilot mission."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..faults import Fault
from ..values import validation as check
from ..values.camera import Camera
from ..values.errors import InputError
from ..values.mission_parts import Origin

ENDINGS = ("none", "rtl", "loiter", "land")
CAMERAS = ("photo", "video", "none")
FOR_EVER = -1
# Radians a second. No gimbal is this fast.
_LIKELY_SLEW_RATE = 9.0
_USUAL_INTERVAL = 2.0
_LEAST_INTERVAL = 0.2
_USUAL_SLEW_RATE = math.radians(90)
LANDING_NEEDS_PLACE = Fault(
    "option_conflict",
    "the ending 'land' and a landing place go together",
    typed=" (--land LAT LON HEADING, or a base)",
    option="landing",
)


@dataclass(frozen=True, kw_only=True)
class FlightOptions:
    """How an autopilot flies a plan.

    Attributes:
        laps: how many times the closed tour is flown. -1 is for ever.
        takeoff: whether the mission begins with a take-off and a climb to the start.
        ending: what follows the last lap: "none", "rtl", "loiter" or "land".
        landing: the latitude, longitude and compass heading of the landing, in degrees. By default the base.
        home: the latitude and longitude of home, in degrees. By default the base, the landing place, or the origin.
        camera: "photo", "video" or "none".
        photo_interval: seconds between a target's pictures. By default 2, or the camera's `min_interval`, and never
            less than that.
        slew_rate: how fast the mount turns, in radians a second. By default 90° a second, or the camera's own rate,
            and never more than that.
        guidance_period: the autopilot's NAVL1_PERIOD or NPFG_PERIOD, in seconds. By default one that suits the turns.
        fence: whether the zones and the boundary become a geofence.
        turn_step: radians of a turn between two waypoints. By default about 1.5 s of it, or what fits.
        max_items: how many mission items the autopilot holds. By default its usual number.
        takeoff_heading: the compass heading of the take-off, in degrees. By default any that is clear.
    """

    laps: int = 1
    takeoff: bool = False
    ending: str = "none"
    landing: tuple[float, float, float] | None = None
    home: tuple[float, float] | None = None
    camera: str = "photo"
    photo_interval: float = _USUAL_INTERVAL
    slew_rate: float = _USUAL_SLEW_RATE
    guidance_period: float | None = None
    fence: bool = True
    turn_step: float | None = None
    max_items: int | None = None
    takeoff_heading: float | None = None

    def __post_init__(self) -> None:
        check.choice("ending", self.ending, ENDINGS)
        check.choice("camera", self.camera, CAMERAS)
        check.number("photo_interval", self.photo_interval, _LEAST_INTERVAL, 3600)
        check.angle("slew_rate", self.slew_rate, 1, 3600)
        check.store(self, laps=check.whole("laps", self.laps, FOR_EVER, 32767))
        if not self.laps:
            raise InputError(
                Fault("option_invalid", "laps cannot be 0; use 1 for one tour, or -1 for ever", option="laps")
            )
        if self.landing is not None and self.ending == "none":
            check.store(self, ending="land")
        if self.landing is not None and self.ending != "land":
            raise InputError(LANDING_NEEDS_PLACE)
        check.store(self, landing=_place("landing", self.landing, 3), home=_place("home", self.home, 2))
        if self.takeoff_heading is not None:
            check.number("takeoff_heading", self.takeoff_heading, -360, 360)
            check.store(self, takeoff=True)
        if self.slew_rate > _LIKELY_SLEW_RATE and self.slew_rate == round(self.slew_rate):
            advice = check.radians_advice(self.slew_rate)
            wording = "slew_rate is {given:g}, which looks like degrees; {advice}"
            check.notice(Fault("option_doubtful", wording, option="slew_rate", given=self.slew_rate, advice=advice))
        if self.guidance_period is not None:
            check.number("guidance_period", self.guidance_period, 1, 60)
        if self.turn_step is not None:
            check.angle("turn_step", self.turn_step, 1, 45)
        if self.max_items is not None:
            check.whole("max_items", self.max_items, 1, 65535)

    def in_flight(self) -> "FlightOptions":
        """Leave out the take-off.

        Returns:
            The same choices for an aircraft that is already flying.
        """
        return replace(self, takeoff=False, takeoff_heading=None)


def with_camera(options: FlightOptions, camera: Camera | None) -> FlightOptions:
    """Return options with a camera's own interval and slew rate, unless slower ones were chosen."""
    interval = options.photo_interval
    slew_rate = options.slew_rate
    if camera and camera.min_interval:
        chosen = _LEAST_INTERVAL if interval == _USUAL_INTERVAL else interval
        interval = max(chosen, camera.min_interval)
    if camera and camera.slew_rate:
        chosen = math.inf if slew_rate == _USUAL_SLEW_RATE else slew_rate
        slew_rate = max(min(chosen, camera.slew_rate), math.radians(1))
    return replace(options, photo_interval=interval, slew_rate=slew_rate)


def _place(field: str, values: Iterable[float] | None, count: int) -> tuple[float, ...] | None:
    if values is None:
        return None
    if not isinstance(values, Iterable) or len(numbers := tuple(values)) != count:
        raise InputError(
            Fault(
                "option_invalid",
                "{option} must be {count} numbers, not {given}",
                option=field,
                count=count,
                given=check.shown(values),
            )
        )
    with check.in_field(field, where=field):
        place = Origin(*numbers[:2])
        return place.lat, place.lon, *(check.number("heading", heading, -360, 360) for heading in numbers[2:])
