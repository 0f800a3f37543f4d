"""How long a ground track takes, and how tightly it may turn."""

import math
from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from ..mission import Mission
from ..plan import Segment


def ground_radius(mission: Mission) -> float:
    """Return the smallest radius of a ground track."""
    return mission.vehicle.turn_radius


def flight_times(mission: Mission, yaw: Floats, curvature: Floats, length: Floats) -> Floats:
    """Return the seconds that each piece takes, flown from its `yaw`."""
    return length / mission.vehicle.speed


def path_time(mission: Mission, yaw: float, segments: Iterable[Segment]) -> float:
    curvature, length = np.array([(s.curvature, s.length) for s in segments]).reshape(-1, 2).T
    turns = curvature * length
    return float(flight_times(mission, yaw + np.cumsum(turns) - turns, curvature, length).sum())


def lap_time(mission: Mission, radius: float) -> float:
    return path_time(mission, 0.0, [Segment(1 / radius, math.tau * radius)])
