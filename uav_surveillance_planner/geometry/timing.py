"""How long a ground track takes, and how tightly it may turn.

In a wind w at airspeed v, a metre flown at an angle ψ to the wind takes
(√(v² − w² sin²ψ) − w cos ψ) / (v² − w²) seconds. Along an arc that is an elliptic integral.
"""

import math
from collections.abc import Iterable

import numpy as np

from ..compute.arrays import Floats
from ..values.mission import Mission
from ..values.plan import Segment


def ground_radius(mission: Mission) -> float:
    """Return the smallest radius of a ground track: holding a circle takes most bank downwind."""
    return mission.vehicle.turn_radius * (1 + mission.wind.speed / mission.vehicle.speed) ** 2


def flight_times(mission: Mission, yaw: Floats, curvature: Floats, length: Floats) -> Floats:
    """Return the seconds that each piece takes, flown from its `yaw`."""
    speed = mission.vehicle.speed
    ratio = mission.wind.speed / mission.vehicle.speed
    if not ratio:
        return length / speed
    from scipy.special import ellipeinc

    first = yaw - mission.wind.towards
    turn = curvature * length
    middle = first + turn / 2
    is_arc = np.abs(turn) > 1e-6
    along_arc = (ellipeinc(first + turn, ratio**2) - ellipeinc(first, ratio**2)) / np.where(is_arc, turn, 1.0)
    across = np.where(is_arc, along_arc, np.sqrt(1 - (ratio * np.sin(middle)) ** 2))
    return length * (across - ratio * np.cos(middle) * np.sinc(turn / math.tau)) / (speed * (1 - ratio**2))


def path_time(mission: Mission, yaw: float, segments: Iterable[Segment]) -> float:
    curvature, length = np.array([(s.curvature, s.length) for s in segments]).reshape(-1, 2).T
    turns = curvature * length
    return float(flight_times(mission, yaw + np.cumsum(turns) - turns, curvature, length).sum())


def lap_time(mission: Mission, radius: float) -> float:
    return path_time(mission, 0.0, [Segment(1 / radius, math.tau * radius)])


def ground_speed(mission: Mission, course: float) -> float:
    off_wind = course - mission.wind.towards
    wind = mission.wind.speed
    return wind * math.cos(off_wind) + math.sqrt(mission.vehicle.speed**2 - (wind * math.sin(off_wind)) ** 2)
