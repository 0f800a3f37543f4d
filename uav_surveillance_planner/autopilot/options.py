"""What a user chooses about an autopilot mission."""

from dataclasses import dataclass

from .. import validation as check
from ..errors import InputError
from ..mission import Origin
from .autopilots import AUTOPILOTS

ENDINGS = ("none", "rtl", "loiter", "land")
FOR_EVER = -1


@dataclass(frozen=True)
class MissionOptions:
    """`laps` is how often the tour is flown. `landing` is latitude, longitude and compass heading."""

    autopilot: str
    laps: int = 1
    takeoff: bool = False
    ending: str = "none"
    landing: tuple[float, float, float] | None = None
    turn_step_deg: float | None = None
    max_items: int | None = None

    def __post_init__(self) -> None:
        check.choice("autopilot", self.autopilot, AUTOPILOTS)
        check.choice("ending", self.ending, ENDINGS)
        if not check.whole("laps", self.laps, FOR_EVER, 32767):
            raise InputError("laps cannot be 0; use 1 for one tour, or -1 for ever")
        if self.laps == FOR_EVER and not AUTOPILOTS[self.autopilot].jumps_for_ever:
            raise InputError(f"{AUTOPILOTS[self.autopilot].title} cannot repeat for ever; give a number of laps")
        if (self.ending == "land") != (self.landing is not None):
            raise InputError("the ending 'land' and a landing place (--land LAT LON HEADING) go together")
        if self.landing:
            with check.located("landing"):
                Origin(*self.landing[:2])
                check.number("heading", self.landing[2], -360, 360)
        if self.turn_step_deg is not None:
            check.number("turn_step", self.turn_step_deg, 1, 45)
        if self.max_items is not None:
            check.whole("max_items", self.max_items, 1, 65535)
