"""Whether the camera can hold a scan's look, and take its pictures in time."""

import math

import numpy as np

from ...compute.arrays import Floats
from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in, extent_in
from ..checks.camera import RADIANS, can_point
from ..checks.shapes import Piece
from ..checks.timing import greatest_ground_speed

_SECONDS = 0.005
_TURN_STEP = math.radians(1)


def look_direction(look: float, courses: Floats) -> Floats:
    """Return the directions square to some courses, as rows of east, north and up."""
    sideways = 1j * np.exp(1j * courses) * math.sin(look)
    return np.column_stack([sideways.real, sideways.imag, np.full(len(courses), -math.cos(look))])


def holds_its_look(mission: Mission, look: float, piece: Piece) -> bool:
    """Tell whether a look is within the camera's limits all along a piece."""
    camera = camera_in(mission.vehicle)
    if not camera.has_limits:
        return True
    turn = piece.curvature * piece.length
    courses = piece.heading + np.linspace(0, turn, 1 + math.ceil(abs(turn) / _TURN_STEP))
    return bool(can_point(mission, camera, look_direction(look, courses), courses, piece.curvature, RADIANS).all())


def is_in_time(mission: Mission, target: Target, look: float, piece: Piece, least_height: float) -> bool:
    """Tell whether the pictures along a piece are `min_interval` apart."""
    camera = camera_in(mission.vehicle)
    frame = least_height / math.cos(look) * camera.sensor_mm[1] / camera.focal_mm
    spacing = (1 - extent_in(target).overlap[0]) * frame
    return spacing / greatest_ground_speed(mission, piece) >= camera.min_interval - _SECONDS
