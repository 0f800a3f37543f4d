"""Whether a point or a whole circle sees a target, and does so from its viewpoint."""

import cmath
import math
from typing import Any

from ...faults import Fault, Subject
from ...values.mission import Mission
from ...values.mission_parts import Target, Viewpoint
from .shapes import distance_to_ray


def longest_range(mission: Mission, target: Target) -> float:
    ranges = [target.max_range] if target.max_range else []
    if target.resolution:
        camera = mission.vehicle.camera
        ranges.append(target.resolution * camera.focal_mm * camera.pixels[0] / camera.sensor_mm[0] if camera else 0.0)
    return min(ranges, default=mission.vehicle.altitude / math.sin(target.tilt[0]))


def view_shortfall(
    mission: Mission, target: Target, centre: complex, radius: float, drop: float | None = None
) -> float:
    """Return how many metres the circle's worst point lies beyond the region and its margin.

    `drop` is the height above the point that the camera aims at; by default, that over flat ground.
    """
    offset = centre - complex(target.x, target.y)
    shallow, steep = target.tilt
    if drop is None:
        drop = mission.vehicle.altitude - target.height
    longest = longest_range(mission, target)
    if not 0 < drop <= longest + 1e-6:
        return max(abs(drop - longest), 1.0)
    farthest = drop * math.cos(shallow) / math.sin(shallow)
    if math.hypot(farthest, drop) > longest * (1 + 1e-12):
        farthest = math.sqrt(max(longest**2 - drop**2, 0.0))
    depths = [farthest - abs(offset) - radius]
    if steep < math.pi / 2:
        depths.append(abs(abs(offset) - radius) - drop * math.cos(steep) / math.sin(steep))
    if target.azimuth and target.azimuth_width < math.tau:
        to_edge = min(distance_to_ray(offset, edge) for edge in target.azimuth)
        inside = (cmath.phase(offset) - target.azimuth[0]) % math.tau <= target.azimuth_width
        depths.append((to_edge if inside else -to_edge) - radius)
    return mission.tracking_margin - min(depths)


def viewpoint_miss(target: Target, viewpoint: Viewpoint, centre: complex, radius: float, drop: float) -> float:
    """Return how many metres a level circle is off a viewpoint, at most. A fly-over has no radius.

    `drop` is the height above the point that the camera aims at.
    """
    wished_centre = complex(target.x + viewpoint.east, target.y + viewpoint.north)
    sideways = abs(centre - wished_centre) + abs(radius - viewpoint.radius)
    if viewpoint.height is None:
        return sideways
    return math.hypot(sideways, drop + target.height - viewpoint.height)


def not_imaged(target: Target, wording: str, **figures: Any) -> Fault:
    """Return a fault in how a target is imaged. Its wording may have a slot for the target's `name`."""
    return Fault("invalid_imaging", wording, subjects=[Subject("target", target.name)], name=target.name, **figures)
