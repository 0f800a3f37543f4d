"""What a scan images to either side of its track, and how far apart its pictures are."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...compute.arrays import Floats
from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Visit
from ..sight import longest_range
from .curves import Curve

_FLATTEST_LOOK = 1.57
# A map is flown at the very height that gives its resolution.
_ROUNDING_METRES = 0.001
_GROUND_STEPS_A_CELL = 3


def turns_its_picture(mission: Mission) -> bool:
    """Tell whether a mount pans to look aside, which puts the picture's height across the track.

    That is so wherever a real gimbal is meant: the camera states one, or the mission has an origin to be flown at.
    """
    camera = camera_in(mission.vehicle)
    return not camera.fixed and bool(camera.pan or camera.tilt or camera.slew_rate or mission.origin)


class _Edge(NamedTuple):
    """A limit of a swath. Ground is on its inner side if `sign * left + metres <= slope * drop`.

    Attributes:
        sign: 1 if it limits how far to the left the ground lies, and -1 for the right.
        slope: the metres that it moves outwards for each metre down.
        metres: how far inside it the ground has to be.
    """

    sign: int
    slope: float
    metres: float


@dataclass(frozen=True)
class ScanView:
    """How one aircraft's camera may see one line or area, across its track.

    Attributes:
        half_width: the metres from the picture's middle to its side, for each metre of range.
        side_half_width: the same for a look to one side.
        usable_share: the share of that width which the overlap across the track leaves.
        least_slope: the tangent of the least tilt.
        most_slope: that of the greatest tilt; infinite if that is straight down.
        reach: the longest slant range, in metres.
        most_drop: the most metres that the aircraft may be above the ground that it images.
        margin: the metres that the aircraft may be off to either side.
        is_one_sided: whether the ground must be wholly to one side of the track.
        advance: the metres between pictures, for each metre of slant range.
    """

    half_width: float
    side_half_width: float
    usable_share: float
    least_slope: float
    most_slope: float
    reach: float
    most_drop: float
    margin: float
    is_one_sided: bool
    advance: float

    @classmethod
    def of(cls, mission: Mission, target: Target) -> "ScanView":
        camera = camera_in(mission.vehicle)
        extent = extent_in(target)
        along, across = extent.overlap
        low, high = target.tilt
        side_mm = min(camera.sensor_mm) if turns_its_picture(mission) else camera.sensor_mm[0]
        reach = longest_range(mission, target)
        most_drop = reach
        if extent.nadir and target.resolution:
            # A picture straight down has one scale, so the resolution limits only the height.
            most_drop += _ROUNDING_METRES
            reach = target.max_range or math.inf
        return cls(
            half_width=camera.sensor_mm[0] / (2 * camera.focal_mm),
            side_half_width=side_mm / (2 * camera.focal_mm),
            usable_share=1 - across,
            least_slope=math.tan(low),
            most_slope=math.inf if high == math.pi / 2 else math.tan(high),
            reach=reach,
            most_drop=min(most_drop, reach),
            margin=mission.tracking_margin,
            is_one_sided=high < math.pi / 2 or extent.from_side is not None,
            advance=(1 - along) * camera.sensor_mm[1] / camera.focal_mm,
        )

    def _edges(self, look: float) -> list[_Edge]:
        """Return the limits of a look to the left.

        The overlap holds on the planned track, and all else with the aircraft off it by the margin. They do not add,
        since taking up such errors is one of an overlap's purposes.
        """
        half_width = self.side_half_width if look else self.half_width
        nearest = -1 / self.most_slope if self.is_one_sided else 1 / self.least_slope
        edges = [_Edge(1, 1 / self.least_slope, self.margin), _Edge(-1, nearest, self.margin)]
        for share, metres in ((self.usable_share, 0.0), (1.0, self.margin)):
            half_angle = math.atan(share * half_width)
            for sign in (1, -1):
                edges.append(_Edge(sign, math.tan(min(half_angle + sign * look, _FLATTEST_LOOK)), metres))
        return edges

    def swath(self, look: float, drop: float) -> tuple[float, float]:
        """Return the metres to the left between which a look to the left images level ground `drop` metres below.

        The first is the greater if it images none.
        """
        if not 0 < drop < self.most_drop:
            return math.inf, -math.inf
        in_range = math.sqrt(self.reach**2 - drop**2) - self.margin
        farthest = {1: in_range, -1: in_range}
        for sign, slope, metres in self._edges(look):
            farthest[sign] = min(farthest[sign], slope * drop - metres)
        return -farthest[-1], farthest[1]

    def drops(self, look: float, beside: Floats) -> tuple[Floats, Floats]:
        """Return the least and the greatest drop at which a look to the left images ground so far to the left."""
        least = np.full(len(beside), 1e-3)
        most = np.sqrt(np.maximum(self.reach**2 - (np.abs(beside) + self.margin) ** 2, 0.0))
        most = np.minimum(most, self.most_drop)
        for sign, slope, inside in self._edges(look):
            metres = sign * beside + inside
            if slope > 0:
                least = np.maximum(least, metres / slope)
            elif slope < 0:
                most = np.minimum(most, metres / slope)
            else:
                most = np.where(metres <= 0, most, 0.0)
        return least, most

    def picture_spacing(self, look: float, height: float) -> float:
        """Return the metres between pictures, for the least height above the ground."""
        return self.advance * height / math.cos(look)


def heights_along(mission: Mission, visits: Sequence[Visit]) -> list[Floats]:
    """Return the heights above the ground along each of some scans."""
    if mission.terrain is None or not visits:
        return [np.array([mission.vehicle.altitude])] * len(visits)
    from ...elevation.ground import ground_of

    ground = ground_of(mission)
    places = []
    z = []
    for visit in visits:
        track = visit.imaging_track
        curve = Curve.of(visit.pose, track)
        along = curve.stations(0.0, curve.length, ground.cell / _GROUND_STEPS_A_CELL)
        places.append(curve.at(along)[0])
        z.append(np.interp(along, curve.knots[1:], np.cumsum([visit.pose.z or 0.0, *(each.climb for each in track)])))
    points = np.concatenate(places)
    heights = np.concatenate(z) - np.nan_to_num(ground.heights(points.real, points.imag))
    return np.split(heights, np.cumsum([len(own) for own in z])[:-1])


def picture_spacing(mission: Mission, target: Target, visit: Visit) -> float:
    """Return the metres between the pictures of a scan."""
    look = visit.scan.look if visit.scan else 0.0
    return ScanView.of(mission, target).picture_spacing(look, float(heights_along(mission, [visit])[0].min()))


def swath_edges(mission: Mission, target: Target, visit: Visit, height: float) -> tuple[float, float]:
    """Return the metres to the left between which a scan images, for drawing. `height` is its usual one.

    Over terrain that is its strip, which it images whatever the ground does.
    """
    if visit.scan is None:
        raise ValueError("the visit has no scan")
    if mission.terrain and visit.scan.strip and not extent_in(target).is_bare_line:
        return visit.scan.strip
    look = visit.scan.look
    drop = height - target.height
    right, left = ScanView.of(mission, target).swath(abs(look), drop)
    if left < right:
        return visit.scan.strip or (0.0, 0.0)
    looks_right = look < 0 or (look == 0 and sum(visit.scan.strip or ()) < 0)
    return (-left, -right) if looks_right else (right, left)


def swath_outline(mission: Mission, target: Target, visit: Visit, height: float) -> Floats:
    """Return a closed ring round the ground that a scan images, for drawing."""
    curve = Curve.of(visit.pose, visit.imaging_track)
    ring = curve.outline(0.0, curve.length, *swath_edges(mission, target, visit, height), turn=math.radians(5))
    return np.vstack([ring, ring[:1]])
