"""Whether the scans of a plan image every point of a line or an area."""

import cmath
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ...compute.arrays import Flags, Floats, Ints, Places
from ...faults import Fault, Figure
from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Plan, strips_of
from ..checks.camera import RADIANS
from ..checks.shapes import Piece, pieces_along
from ..checks.view import longest_range, not_imaged
from .samples import ground_in, outside_of, sample_points

if TYPE_CHECKING:
    from ..checks.terrain import TerrainCheck

_METRES = 0.005
_TERRAIN_METRES = 0.25
_FLATTEST = 1.57


def _abeam(piece: Piece, points: Places) -> tuple[Floats, Floats]:
    """Return how far along a piece each point is abeam, and how far to its left the point then is."""
    local = (points - piece.start) * cmath.rect(1, -piece.heading)
    if abs(piece.curvature) < 1e-9:
        return local.real, local.imag
    radius = 1 / piece.curvature
    from_centre = (local - 1j * radius) / (-1j * radius)
    along = (np.angle(from_centre) * radius + _METRES) % abs(math.tau * radius) - _METRES
    return along, radius * (1 - np.abs(from_centre))


def _terrain_check(mission: Mission) -> "TerrainCheck | None":
    if mission.terrain is None:
        return None
    # Flat missions do not wait for rasterio.
    from ..checks.terrain import TerrainCheck

    return TerrainCheck(mission)


class _Samples:
    """The points of one target, and the views of them that the scans have."""

    def __init__(self, mission: Mission, target: Target, within: list[shapely.Geometry]) -> None:
        self._target = target
        self._extent = extent_in(target)
        self.points, self._directions = sample_points(self._extent)
        for ground in within:
            is_inside = shapely.contains_xy(ground, self.points.real, self.points.imag)
            self.points, self._directions = self.points[is_inside], self._directions[is_inside]
        self._heights = np.full(len(self.points), target.height)
        self._terrain = _terrain_check(mission)
        self._rounding = _TERRAIN_METRES if self._terrain else _METRES
        if self._terrain:
            self._heights += self._terrain.ground.heights(self.points.real, self.points.imag)
        # Which of the points some piece has in view from the wrong side.
        self._is_seen_wrongly = np.zeros(len(self.points), bool)
        self._tree = cKDTree(np.column_stack([self.points.real, self.points.imag]))
        # For each piece: its points, where it sees each from, the most that it may stray there, and its height.
        self._views: list[tuple[Ints, Places, Places, Floats]] = []

    def _ranges(self, mission: Mission) -> tuple[float, float]:
        """Return the greatest drop and the longest slant range. Straight down, a resolution limits only the drop."""
        longest = longest_range(mission, self._target)
        if self._extent.nadir and self._target.resolution:
            return longest + self._rounding, self._target.max_range or math.inf
        return longest, longest

    def _is_in_view(self, mission: Mission, look: float, left: Floats, drop: Floats) -> Flags:
        """Tell which points have their overlap, and are in the picture and in view all over the aircraft's margin."""
        camera = camera_in(mission.vehicle)
        shallow, steep = self._target.tilt
        most_drop, longest = self._ranges(mission)
        slack = self._rounding - mission.tracking_margin
        is_seen = (drop > 0) & (drop <= most_drop)
        for share, room in ((1 - self._extent.overlap[1], self._rounding), (1.0, slack)):
            half = math.atan(share * camera.sensor_mm[0] / (2 * camera.focal_mm))
            is_seen &= left + room >= drop * math.tan(max(look - half, -_FLATTEST))
            is_seen &= left - room <= drop * math.tan(min(look + half, _FLATTEST))
        is_seen &= np.abs(left) - slack <= drop / math.tan(shallow)
        is_seen &= np.hypot(np.maximum(np.abs(left) - slack, 0), drop) <= longest
        if steep < math.pi / 2:
            is_seen &= np.abs(left) + slack >= drop / math.tan(steep)
        return np.asarray(is_seen)

    def add(self, mission: Mission, look: float, piece: Piece) -> None:
        """Note what one piece of a scan has in view."""
        middle = piece.point(piece.length / 2)
        most_drop, longest = self._ranges(mission)
        reach = piece.length / 2 + min(longest, most_drop / math.tan(self._target.tilt[0]) + self._rounding)
        index = np.array(self._tree.query_ball_point((middle.real, middle.imag), reach), np.int64)
        along, left = _abeam(piece, self.points[index])
        is_abeam = (along >= -_METRES) & (along <= piece.length + _METRES)
        index, along, left = index[is_abeam], along[is_abeam], left[is_abeam]
        z = piece.z + piece.climb * along / max(piece.length, _METRES)
        ahead = np.exp(1j * (piece.heading + piece.curvature * along))
        is_seen = self._is_in_view(mission, look, left, z - self._heights[index])
        if self._extent.from_side:
            to_aircraft = -1j * ahead * left
            is_on_the_left = (to_aircraft / self._directions[index]).imag > 0
            is_right_side = is_on_the_left == (self._extent.from_side == "left")
            self._is_seen_wrongly[index[is_seen & ~is_right_side]] = True
            is_seen &= is_right_side
        across = 1j * ahead[is_seen]
        eyes = self.points[index[is_seen]] - left[is_seen] * across
        self._views.append((index[is_seen], eyes, mission.tracking_margin * across, z[is_seen]))

    def are_seen_wrongly(self, points: Places) -> Flags:
        return np.isin(points, self.points[self._is_seen_wrongly])

    def missed(self) -> Places:
        """Return the points that no piece has in view, or only through the ground."""
        if not self._views:
            return self.points
        index, eyes, strays, z = map(np.concatenate, zip(*self._views, strict=True))
        is_clear = np.ones(len(index), bool)
        if self._terrain:
            for side in (-1, 0, 1):
                is_clear &= self._terrain.are_in_sight(
                    self.points[index], self._heights[index], eyes + side * strays, z
                )
        return np.delete(self.points, index[is_clear])


def _unreported_gap(plan: Plan, target: Target, strips: shapely.Geometry) -> list[Fault]:
    """Say so if more lies outside the scans' strips than the plan reports. No sampling would find a sliver."""
    extent = extent_in(target)
    left = outside_of(extent, strips)
    if extent.only_within:
        left = left.intersection(ground_in(extent.only_within, 0.0))
    size = left.length if extent.is_bare_line else left.area
    reported = sum(gap.size for gap in plan.gaps if gap.target == target.name and extent.allow_gaps)
    if size <= 1.001 * reported + 0.1:
        return []
    point = left.representative_point()
    unit = "m" if extent.is_bare_line else "m²"
    wording = "target '{name}' has {size:.1f} in no scan's strip, as at ({x:.0f}, {y:.0f})"
    return [not_imaged(target, wording, size=Figure(size, unit), x=point.x, y=point.y)]


def coverage_faults(plan: Plan, target: Target) -> list[Fault]:
    """Return what a plan that visits a line or an area leaves unimaged of it, besides the gaps that it reports."""
    extent = extent_in(target)
    visits = [(route, visit) for route in plan.routes for visit in route.visits if visit.target == target.name]
    scans = [(route, visit, visit.scan) for route, visit in visits if visit.scan]
    if extent.nadir and any(abs(scan.look) > RADIANS for _, _, scan in scans):
        return [not_imaged(target, "target '{name}' has a scan that does not look straight down")]
    within = [ground_in(extent.only_within, 0.0)] if extent.only_within else []
    if scans and all(scan.strip for _, _, scan in scans):
        outlines = strips_of(target, plan.routes)
        if faults := _unreported_gap(plan, target, ground_in(outlines, _METRES)):
            return faults
        if extent.allow_gaps:
            within.append(ground_in(outlines, 0.0))
    samples = _Samples(plan.mission, target, within)
    missions = {route.aircraft: plan.mission.flown_by(route.aircraft, [target]) for route in plan.routes}
    for route, visit, scan in scans:
        mission = missions[route.aircraft]
        start = visit.pose if mission.terrain else replace(visit.pose, z=mission.vehicle.altitude)
        for piece in pieces_along(start, scan.track) if mission.vehicle.camera else ():
            samples.add(mission, scan.look, piece)
    missed = samples.missed()
    if extent.allow_gaps and extent.from_side:
        # A gap may lie in the strip of another branch, which passes it on the wrong side.
        for gap in (each for each in plan.gaps if each.target == target.name):
            is_at_gap = np.abs(missed - complex(gap.x, gap.y)) <= gap.size / 2 + _METRES
            missed = missed[~(is_at_gap & samples.are_seen_wrongly(missed))]
    if not len(missed):
        return []
    wording = "target '{name}' is not imaged at {missed} of {count} points, as at ({x:.0f}, {y:.0f})"
    first = missed[0]
    return [not_imaged(target, wording, missed=len(missed), count=len(samples.points), x=first.real, y=first.imag)]
