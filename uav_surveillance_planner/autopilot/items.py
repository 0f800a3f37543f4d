"""MAVLink mission items."""

from dataclasses import dataclass
from enum import IntEnum


class Command(IntEnum):
    WAYPOINT = 16
    LOITER_UNLIMITED = 17
    LOITER_TURNS = 18
    LOITER_TIME = 19
    RETURN_TO_LAUNCH = 20
    LAND = 21
    TAKEOFF = 22
    LOITER_TO_ALTITUDE = 31
    JUMP = 177
    CHANGE_SPEED = 178
    LAND_START = 189
    ROI_LOCATION = 195
    ROI_NONE = 197


class Frame(IntEnum):
    SEA_LEVEL = 0
    NO_PLACE = 2
    ABOVE_HOME = 3


@dataclass(frozen=True)
class Item:
    """A jump's first parameter counts items from home as 0, as both file formats do."""

    command: int
    params: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)
    frame: int = Frame.NO_PLACE
    lat: float = 0.0
    lon: float = 0.0
    altitude: float = 0.0
