"""The frames of some pictures, as a line or an area is judged from them."""

from dataclasses import dataclass

from ...compute.arrays import Floats, Ints, Places
from ...values.plan import Plan


@dataclass(frozen=True)
class PictureFrames:
    """Some pictures, in the order that they were taken. Directions are rows of east, north and up.

    Attributes:
        numbers: each one's number in the log, or None if the flight recorded none and they are as planned.
        places: where each was taken.
        z: its height, as a track's.
        courses: the aircraft's course.
        boresights: the direction of its middle.
        tops: the yaw that its top is towards.
    """

    numbers: Ints | None
    places: Places
    z: Floats
    courses: Floats
    boresights: Floats
    tops: Floats


@dataclass(frozen=True)
class FlightPictures:
    """All the pictures of one flight.

    Attributes:
        plan: the route that it flew, as a plan of its own.
        frames: the pictures.
        triggers: how often the camera was fired, where the log tells that apart from the pictures.
    """

    plan: Plan
    frames: PictureFrames
    triggers: int | None = None
