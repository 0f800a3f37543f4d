"""Whether a point or a whole circle sees a target."""

import cmath
import math

from ..mission import Mission, Target
from .shapes import distance_to_ray


def view_shortfall(mission: Mission, target: Target, centre: complex, radius: float) -> float:
    """Return how many metres the circle's worst point lies beyond the region and its margin."""
    offset = centre - complex(target.x, target.y)
    shallow, steep = target.tilt
    altitude = mission.vehicle.altitude
    depths = [altitude * math.cos(shallow) / math.sin(shallow) - abs(offset) - radius]
    if steep < math.pi / 2:
        depths.append(abs(abs(offset) - radius) - altitude * math.cos(steep) / math.sin(steep))
    if target.azimuth and target.azimuth_width < math.tau:
        to_edge = min(distance_to_ray(offset, edge) for edge in target.azimuth)
        inside = (cmath.phase(offset) - target.azimuth[0]) % math.tau <= target.azimuth_width
        depths.append((to_edge if inside else -to_edge) - radius)
    return mission.tracking_margin - min(depths)
