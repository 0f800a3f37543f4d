"""One picture's place, height and attitude, whatever file they came from."""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from ....compute.arrays import Floats

# A pitch from straight down is seldom below this, and one from the horizon is seldom above it.
_LEAST_PITCH_DEG = -45.0


class Pointing(NamedTuple):
    """A camera's attitude: the direction of its picture's middle, and the yaw that the picture's top is towards."""

    east: float
    north: float
    up: float
    top: float


class Angles(NamedTuple):
    """A yaw from north, a pitch upward and a roll to the right, in degrees."""

    yaw: float
    pitch: float
    roll: float

    @property
    def is_from_the_horizon(self) -> bool:
        """Whether these are a gimbal's, for which straight down is a pitch of -90°."""
        return self.pitch < _LEAST_PITCH_DEG


class Device(NamedTuple):
    """The camera that took a picture. Each field is empty if the picture does not tell."""

    model: str = ""
    serial: str = ""
    pixels: tuple[int, ...] = ()  # the longer side first


@dataclass(frozen=True)
class Geotag:
    """What is known of one picture. A field is None where nothing tells.

    Attributes:
        name: its file's name, or its row.
        lat: WGS 84 latitude in degrees.
        lon: WGS 84 longitude in degrees.
        altitude: its metres above some datum.
        datum: that datum, if it is stated.
        above_launch: its metres above the place of the take-off.
        time: seconds on the camera's own clock.
        pointing: the camera's attitude.
        airframe: the aircraft's attitude.
        device: the camera.
        focal_mm: its focal length.
        band: the band of light, for a camera that writes a file for each.
        is_named: False if its table gives it no name, so that it is called after its row.
    """

    name: str
    lat: float
    lon: float
    altitude: float | None = None
    datum: Literal["sea", "ellipsoid"] | None = None
    above_launch: float | None = None
    time: float | None = None
    pointing: Pointing | None = None
    airframe: Angles | None = None
    device: Device = field(default_factory=Device)
    focal_mm: float | None = None
    band: str = ""
    is_named: bool = True


def _pointing(middle: Floats, right: Floats) -> Pointing:
    """Return the attitude of a picture whose middle and right side are in these directions, east, north and up."""
    east, north, up = middle.tolist()
    return Pointing(east, north, up, math.atan2(right[1], right[0]) + math.pi / 2)


def pointing_of(angles: Angles, *, from_horizon: bool = False) -> Pointing:
    """Read a camera's angles. With all at 0 it looks straight down with its top north, or else level to the north."""
    north, east, down = Rotation.from_euler("ZYX", list(angles), degrees=True).as_matrix()
    nose, wing, belly = np.column_stack([east, north, -down])
    return _pointing(nose if from_horizon or angles.is_from_the_horizon else belly, wing)


def pointing_of_opk(omega: float, phi: float, kappa: float) -> Pointing:
    """Read photogrammetry's angles, in degrees. The camera looks along its own -z, and x is to the picture's right."""
    right, _, back = Rotation.from_euler("XYZ", [omega, phi, kappa], degrees=True).as_matrix().T
    return _pointing(-back, right)
