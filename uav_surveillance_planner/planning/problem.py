"""A mission restated for the kernels.

Lengths are in smallest ground radii from the start pose, and a cost is the time to fly one such
length. So the search is the same wherever a mission lies and whatever its scale.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Records
from ..geometry.dubins import UnitPose, unit_pose
from ..geometry.regions import FIT_TOLERANCE, Region
from ..geometry.timing import ground_radius
from ..mission import Mission, Pose, Target

FLY_OVER, LOOP, ORBIT = 0, 1, 2
# Kept clear of a limit, so that rounding never takes a plan over it.
_ROUNDING = 1e-8

SITE = np.dtype(
    [
        ("kind", "i8"),
        ("is_sector", "?"),
        ("fits_inside", "?"),  # a circle fits without going round the target
        ("fits_around", "?"),
        *((name, "f8") for name in ("x", "y", "near", "far", "margin", "largest_inner")),
        *((name, "f8") for name in ("axis", "axis_cos", "axis_sin", "half_width", "half_cos", "half_sin")),
        ("loops", "f8"),
        ("least_dwell", "f8"),  # `dwell_time` as a cost
        # A circle round the whole region, for quick distance estimates.
        *((name, "f8") for name in ("hub_x", "hub_y", "reach")),
    ],
    align=True,
)


class World(NamedTuple):
    """What the two seams, `poses` and `legs`, need to know."""

    sites: Records
    start: UnitPose
    lap: float  # the cost of one smallest circle


class Problem:
    """A mission's `World`, and the way between its units and metres and seconds."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission
        self.radius = ground_radius(mission)
        self.seconds = self.radius / mission.vehicle.speed
        self.regions = [
            Region.of(target, mission.vehicle.altitude, mission.tracking_margin) for target in mission.targets
        ]
        sites = [self._site(*pair) for pair in zip(mission.targets, self.regions, strict=True)]
        self.world = World(np.array(sites, SITE), self.to_unit(mission.start), math.tau)

    def point_to_unit(self, x: Floats | float, y: Floats | float) -> tuple[Floats | float, Floats | float]:
        return (x - self.mission.start.x) / self.radius, (y - self.mission.start.y) / self.radius

    def yaw_to_unit(self, yaw: Floats | float) -> Floats | float:
        return yaw

    def to_unit(self, pose: Pose) -> UnitPose:
        x, y = self.point_to_unit(pose.x, pose.y)
        return unit_pose(float(x), float(y), float(self.yaw_to_unit(math.remainder(pose.yaw, math.tau))))

    def from_unit(self, x: float, y: float, yaw: float) -> Pose:
        start = self.mission.start
        return Pose(start.x + x * self.radius, start.y + y * self.radius, math.remainder(yaw, math.tau))

    def limit_cost(self, max_initial_time: float | None) -> float:
        if max_initial_time is None:
            return math.inf
        return max(max_initial_time / self.seconds - _ROUNDING, _ROUNDING)

    def limit_for(self, cost: float) -> float:
        """Return the least limit, in hundredths of a second, that allows an initial manoeuvre."""
        return math.ceil((cost + 2 * _ROUNDING) * self.seconds * 100) / 100 if cost > _ROUNDING else 0.0

    def _site(self, target: Target, region: Region) -> tuple[float, ...]:
        kind = FLY_OVER if not target.dwells else ORBIT if target.view == "full" else LOOP
        fits_inside = kind != ORBIT and region.largest_inner_radius >= self.radius - FIT_TOLERANCE
        fits_around = kind == ORBIT or (not region.is_sector and region.near > 0)
        x, y = (float(value) for value in self.point_to_unit(region.x, region.y))
        near, far, half = region.near / self.radius, region.far / self.radius, region.half_width
        axis = float(self.yaw_to_unit(region.axis))
        offset = (near * math.cos(half) + far) / 2 if half < 1 else 0.0
        reach = max(math.hypot(r * math.cos(half) - offset, r * math.sin(half)) for r in (near, far))
        return (
            *(kind, region.is_sector, fits_inside, fits_around),
            *(x, y, near, far, region.margin / self.radius, region.largest_inner_radius / self.radius),
            *(axis, math.cos(axis), math.sin(axis), half, math.cos(half), math.sin(half)),
            *(target.loops, target.dwell_time / self.seconds),
            *(x + offset * math.cos(axis), y + offset * math.sin(axis), reach),
        )
