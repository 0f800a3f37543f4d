"""Visibility regions: an annulus or a sector of one, and the circles that fit inside."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..compute.arrays import Floats
from ..values.mission import Mission
from ..values.mission_parts import Target
from .sight import longest_range, with_range

# Lets a circle that fits exactly on paper fit in floating point too.
FIT_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Region:
    """Where the aircraft sees a target from, in metres. `near` and `far` include the margin."""

    x: float
    y: float
    near: float
    far: float
    axis: float
    half_width: float
    margin: float

    @classmethod
    def of(cls, target: Target, altitude: float, margin: float = 0.0) -> "Region":
        """Return a target's region at one altitude above flat ground.

        With no view from that altitude, `far` is negative.
        """
        low, high = target.tilt
        drop = altitude - target.height
        longest = target.max_range or altitude / math.sin(low)
        near = 0.0 if high == math.pi / 2 else drop / math.tan(high) + margin
        far = drop / math.tan(low) if 0 < drop <= longest else -1.0
        if far > 0 and math.hypot(far, drop) > longest * (1 + 1e-12):
            far = math.sqrt(longest**2 - drop**2)
        half_width = target.azimuth_width / 2
        axis = target.azimuth[0] + half_width if target.azimuth else 0.0
        return cls(target.x, target.y, near, far - margin, axis, half_width, margin)

    @property
    def is_sector(self) -> bool:
        return self.half_width < math.pi

    @property
    def largest_inner_radius(self) -> float:
        """Return the radius of the largest circle that fits without going round a hole.

        It is negative when the margin leaves no region at all.
        """
        radius = (self.far - self.near) / 2 if self.near else self.far
        if self.is_sector:
            opening = math.sin(min(self.half_width, math.pi / 2))
            radius = min(radius, (self.far * opening - self.margin) / (1 + opening))
        return radius

    @property
    def largest_radius(self) -> float:
        """Return the radius of the largest circle of any kind that fits."""
        if self.is_sector or self.near > self.far + FIT_TOLERANCE:
            return self.largest_inner_radius
        return self.far

    def centre_ranges(self, radius: float) -> tuple[float, float]:
        """Return how near and far from the target an inner circle's centre may lie."""
        nearest = self.near + radius if self.near else 0.0
        if self.is_sector:
            nearest = max(nearest, (self.margin + radius) / math.sin(min(self.half_width, math.pi / 2)))
        farthest = max(self.far - radius, 0.0)
        return min(nearest, farthest), farthest

    def centre_half_width(self, radius: float, distance: float) -> float:
        """Return how far off the axis an inner circle's centre may lie at that range."""
        if not self.is_sector or distance == 0:
            return self.half_width
        return max(self.half_width - math.asin(min((self.margin + radius) / distance, 1.0)), 0.0)

    def fitted_centre(self, x: float, y: float, radius: float) -> tuple[float, float]:
        """Move a point to where an inner circle of that radius may have its centre."""
        nearest, farthest = self.centre_ranges(radius)
        distance = min(max(math.hypot(x - self.x, y - self.y), nearest), farthest)
        half = self.centre_half_width(radius, distance)
        bearing = self.axis + min(
            max(math.remainder(math.atan2(y - self.y, x - self.x) - self.axis, math.tau), -half), half
        )
        return self.x + distance * math.cos(bearing), self.y + distance * math.sin(bearing)

    def outlines(self, points: int = 73) -> list[Floats]:
        """Return closed rings for drawing: the outer one anticlockwise, then any hole."""
        angles = self.axis + np.linspace(-self.half_width, self.half_width, points)
        rim = np.column_stack([np.cos(angles), np.sin(angles)])
        outer = rim * self.far
        hole = rim[::-1] * self.near
        if self.is_sector:
            rings = [np.vstack([outer, hole if self.near else hole[:1]])]
        else:
            rings = [outer[:-1], hole[:-1]] if self.near else [outer[:-1]]
        return [np.vstack([ring, ring[:1]]) + np.array([self.x, self.y]) for ring in rings]


def _over_every_height(mission: Mission, target: Target) -> Region:
    """Return the region that covers every height from which a target may be seen.

    Its edge is where the least tilt meets the longest range, and its hole is that of a low pass.
    """
    low, high = target.tilt
    margin = mission.tracking_margin
    longest = longest_range(mission, target)
    whole = Region.of(replace(target, height=0.0, max_range=None), longest * math.sin(low), margin)
    return replace(whole, near=0.0 if high == math.pi / 2 else margin + 0.03 * longest * math.cos(high))


def region_of(mission: Mission, target: Target) -> Region:
    """Return where a target may be served from. Over terrain, much of that then has no height that serves."""
    if mission.terrain:
        return _over_every_height(mission, target)
    return Region.of(with_range(mission, target), mission.vehicle.altitude, mission.tracking_margin)


def circle_outline(x: float, y: float, radius: float, points: int) -> Floats:
    angles = np.linspace(0, math.tau, points) % math.tau
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])
