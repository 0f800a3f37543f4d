"""Flight time by summing the wind triangle along a piece."""

import math

import numpy as np

from ...faults import Fault, Figure
from ...values.mission import Mission
from .shapes import Piece

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def greatest_ground_speed(mission: Mission, piece: Piece) -> float:
    turn = piece.curvature * piece.length
    middle = abs(math.remainder(piece.heading + turn / 2 - mission.wind.towards, math.tau))
    off_wind = max(middle - abs(turn) / 2, 0.0)
    wind = mission.wind.speed
    return wind * math.cos(off_wind) + math.sqrt(mission.vehicle.speed**2 - (wind * math.sin(off_wind)) ** 2)


def seconds_to_fly(mission: Mission, piece: Piece) -> float:
    airspeed = mission.vehicle.speed
    wind = mission.wind.speed
    if mission.vehicle.hover and not piece.length:
        return abs(piece.climb) / mission.vehicle.hover.rate
    if not wind:
        return piece.length / airspeed
    # Ground speed changes sharply abeam of a strong wind, which needs shorter panels.
    widest = max(0.5 * math.sqrt(1 - (wind / airspeed) ** 2), 1e-3)
    panels = min(math.ceil(abs(piece.curvature) * piece.length / widest) or 1, 100_000)
    along = (np.arange(panels)[:, None] + (_NODES + 1) / 2) * piece.length / panels
    off_wind = piece.heading + piece.curvature * along - mission.wind.towards
    ground_speed = wind * np.cos(off_wind) + np.sqrt(airspeed**2 - (wind * np.sin(off_wind)) ** 2)
    return float((_WEIGHTS / ground_speed).sum() * piece.length / (2 * panels))


def misstated(field: str, stated: float, real: float) -> Fault:
    """Return the fault of a plan that gives other seconds for something than it takes."""
    wording = "{field} is given as {stated:.3f} but is {real:.3f}"
    return Fault("invalid_figure", wording, field=field, stated=Figure(stated, "s"), real=Figure(real, "s"))
