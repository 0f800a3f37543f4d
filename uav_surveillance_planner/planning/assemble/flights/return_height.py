"""The height at which a failsafe can fly straight home from anywhere on a whole flight."""

import math

import numpy as np

from ....elevation.ground import ground_of
from ....geometry.track import Track
from ....values.flight_parts import Airfield
from ....values.plan import Plan

_FINEST_METRES = 15.0
_MOST_STEPS = 200
_MOST_LINES = 1200


def return_height(part: Plan, home: Airfield, min_height: float) -> float:
    """Return it above sea level. Unknown ground cannot be allowed for, and the export names the returns over it."""
    track = Track(part, single_loops=True)
    spacing = max(_FINEST_METRES, track.length / _MOST_LINES)
    trace = track.at(np.linspace(0, track.length, 2 + int(track.length / spacing)))
    offsets = (trace.x - home.x) + 1j * (trace.y - home.y)
    farthest = float(np.abs(offsets).max())
    spacing = max(spacing, farthest / _MOST_STEPS)
    points = complex(home.x, home.y) + np.outer(offsets, np.linspace(0, 1, 2 + int(farthest / spacing)))
    ground = ground_of(part.mission)
    middle, _, highest = ground.bounds(points.real, points.imag, spacing)
    beside_voids = ground.heights(points.real[np.isnan(middle)], points.imag[np.isnan(middle)])
    known = np.append(highest[~np.isnan(middle)], beside_voids + spacing)
    return float(math.ceil(np.nanmax(known) + min_height))
