"""What a user chooses about an autopilot mission."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .. import validation as check
from ..errors import InputError
from ..mission_parts import Origin

ENDINGS = ("none", "rtl", "loiter", "land")
CAMERAS = ("photo", "video", "none")
FOR_EVER = -1
LANDING_NEEDS_PLACE = "the ending 'land' and a landing place (--land LAT LON HEADING, or a base) go together"


@dataclass(frozen=True, kw_only=True)
class FlightOptions:
    """How a plan is flown. Places and compass headings are degrees; other angles are radians."""

    laps: int = 1  # of the closed tour; -1 is for ever
    takeoff: bool = False
    ending: str = "none"
    landing: tuple[float, float, float] | None = None  # latitude, longitude and heading; by default the base
    home: tuple[float, float] | None = None  # by default the base, the landing place, or else the origin
    camera: str = "photo"
    photo_interval: float = 2.0  # seconds between a dwell's pictures
    slew_rate: float = math.radians(90)  # of the mount, a second
    guidance_period: float | None = None  # NAVL1_PERIOD or NPFG_PERIOD
    fence: bool = True
    turn_step: float | None = None
    max_items: int | None = None
    takeoff_heading: float | None = None  # by default any that is clear

    def __post_init__(self) -> None:
        check.choice("ending", self.ending, ENDINGS)
        check.choice("camera", self.camera, CAMERAS)
        check.number("photo_interval", self.photo_interval, 0.2, 3600)
        check.number("slew_rate in degrees a second", math.degrees(check.number("slew_rate", self.slew_rate)), 1, 3600)
        check.store(self, laps=check.whole("laps", self.laps, FOR_EVER, 32767))
        if not self.laps:
            raise InputError("laps cannot be 0; use 1 for one tour, or -1 for ever")
        if self.landing is not None and self.ending == "none":
            check.store(self, ending="land")
        if self.landing is not None and self.ending != "land":
            raise InputError(LANDING_NEEDS_PLACE)
        check.store(self, landing=_place("landing", self.landing, 3), home=_place("home", self.home, 2))
        if self.takeoff_heading is not None:
            check.number("takeoff_heading", self.takeoff_heading, -360, 360)
            check.store(self, takeoff=True)
        if self.guidance_period is not None:
            check.number("guidance_period", self.guidance_period, 1, 60)
        if self.turn_step is not None:
            check.number(
                "turn_step in degrees", round(math.degrees(check.number("turn_step", self.turn_step)), 9), 1, 45
            )
        if self.max_items is not None:
            check.whole("max_items", self.max_items, 1, 65535)

    def in_flight(self) -> "FlightOptions":
        """Return the same choices for an aircraft that has taken off already."""
        return replace(self, takeoff=False, takeoff_heading=None)


def _place(field: str, values: Iterable[float] | None, count: int) -> tuple[float, ...] | None:
    if values is None:
        return None
    if not isinstance(values, Iterable) or len(numbers := tuple(values)) != count:
        raise InputError(f"{field} must be {count} numbers, not {check.shown(values)}")
    with check.located(field):
        place = Origin(*numbers[:2])
        return place.lat, place.lon, *(check.number("heading", heading, -360, 360) for heading in numbers[2:])
