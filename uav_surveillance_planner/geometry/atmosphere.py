"""The standard atmosphere."""

import math


def equivalent_airspeed(true_airspeed: float, height: float) -> float:
    """Convert at a height above sea level in metres, up to 20 km."""
    density_ratio = (1 - 2.25577e-5 * min(height, 11000.0)) ** 4.25588 * math.exp(-max(height - 11000, 0) / 6341.6)
    return true_airspeed * math.sqrt(density_ratio)
