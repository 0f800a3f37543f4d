"""MAVLink mission items."""

from dataclasses import dataclass, field
from enum import IntEnum

Params = tuple[float, float, float, float]
NO_PARAMS = (0.0, 0.0, 0.0, 0.0)
# Positions are stored in steps of 1e-7 degrees, so each can move by up to 8 mm.
STORAGE_METRES = 0.02


class Command(IntEnum):
    """The values of MAVLink's MAV_CMD that missions use."""

    WAYPOINT = 16
    LOITER_UNLIMITED = 17
    LOITER_TURNS = 18
    LOITER_TIME = 19
    RETURN_TO_LAUNCH = 20
    LAND = 21
    TAKEOFF = 22
    CLIMB_STRAIGHT = 30  # CONTINUE_AND_CHANGE_ALT
    LOITER_TO_ALTITUDE = 31
    VTOL_TAKEOFF = 84
    VTOL_LAND = 85
    JUMP = 177
    CHANGE_SPEED = 178
    LAND_START = 189
    ROI_LOCATION = 195
    ROI_NONE = 197
    ROI = 201
    TAKE_PICTURE = 203
    MOUNT_CONTROL = 205
    PICTURES_BY_DISTANCE = 206
    VIDEO_START = 2500
    VIDEO_STOP = 2501
    GATE = 4501
    FENCE_KEEP_IN_CORNER = 5001
    FENCE_KEEP_OUT_CORNER = 5002
    FENCE_KEEP_OUT_CIRCLE = 5004


class Frame(IntEnum):
    """The values of MAVLink's MAV_FRAME that missions use."""

    SEA_LEVEL = 0
    NO_PLACE = 2
    ABOVE_HOME = 3


_RADIUS_PARAM: dict[int, int] = {
    Command.LOITER_UNLIMITED: 2,
    Command.LOITER_TURNS: 2,
    Command.LOITER_TIME: 2,
    Command.LOITER_TO_ALTITUDE: 1,
}


@dataclass(frozen=True)
class Item:
    """One MAVLink mission item.

    A jump's first parameter counts items from home as 0, as both file formats do.

    In an item with no place, `lat` is its fifth parameter. `is_wait` tells a wait's loiter from a dwell's, and is not
    stored.
    """

    command: int
    params: Params = NO_PARAMS
    frame: int = Frame.NO_PLACE
    lat: float = 0.0
    lon: float = 0.0
    altitude: float = 0.0
    is_wait: bool = field(default=False, compare=False)

    @property
    def steers(self) -> bool:
        """Tell a navigation item from one that only acts."""
        return self.command <= Command.VTOL_LAND

    @property
    def is_takeoff(self) -> bool:
        return self.command in (Command.TAKEOFF, Command.VTOL_TAKEOFF)

    @property
    def is_landing(self) -> bool:
        return self.command in (Command.LAND, Command.VTOL_LAND)

    @property
    def has_place(self) -> bool:
        return self.frame != Frame.NO_PLACE and bool(self.lat or self.lon)

    @property
    def is_loiter(self) -> bool:
        return self.command in _RADIUS_PARAM

    @property
    def radius(self) -> float:
        """Return a loiter's radius, positive for a left turn, or else 0. MAVLink's sign is the opposite."""
        return -self.params[_RADIUS_PARAM[self.command]] if self.is_loiter else 0.0


# QGroundControl rewrites an item of zeros so that it takes one more picture. A shutter time of -1 means none too.
STOP_PICTURES = Item(Command.PICTURES_BY_DISTANCE, (0.0, -1.0, 0.0, 0.0))
