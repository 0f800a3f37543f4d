"""Keeps aircraft apart by giving each its own side of some straight lines."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Floats, Ints, Places
from ....geometry.regions import region_of
from ....geometry.timing import ground_radius, lap_time
from ....values.mission import Mission
from ....values.mission_parts import PolygonZone, Target
from ...problem.confinement import Confinement

_DIRECTIONS = 36
_OFFSETS = 21
_SPARE_METRES = 0.5
# The cost of a line that leaves a required target to no aircraft. An even division of the work costs 1.
_LOST_TARGET_COST = 1e3


@dataclass(frozen=True)
class _Line:
    """A line that divides the ground, `offset` metres along `normal`, with the aircraft on each side of it."""

    cost: float
    normal: complex
    offset: float
    before: list[str]
    beyond: list[str]


def _room_needed(mission: Mission, target: Target) -> tuple[complex, float]:
    """Return a place, and about how far past it the aircraft must come to image the target. That may be negative."""
    radius = ground_radius(mission)
    place = complex(target.x, target.y)
    if target.extent:
        return place, radius
    if viewpoint := target.viewpoint:
        return place + complex(viewpoint.east, viewpoint.north), max(viewpoint.radius, radius)
    region = region_of(mission, target)
    if target.dwells and (target.view == "full" or region.largest_inner_radius < radius):
        return place, max(region.near, radius)
    if region.is_sector:
        return place + cmath.rect((region.near + region.far) / 2, region.axis), radius
    room = 2 * radius if target.dwells else radius
    return place, room - 0.9 * region.far


def _corners(targets: Sequence[Target], places: Places) -> Places:
    """Return a row for each target: the outermost corners of a line or an area, filled up with its place."""
    outlines = [target.extent.outermost if target.extent else [] for target in targets]
    rows = np.repeat(places[:, None], 1 + max(map(len, outlines)), axis=1)
    for row, outline in zip(rows, outlines, strict=True):
        row[: len(outline)] = [complex(*corner) for corner in outline]
    return rows


def _imaging_seconds(mission: Mission, target: Target) -> float:
    """Return about how long a target takes. A swath is taken to be as wide as the aircraft is high."""
    if target.extent is None:
        return max(target.loops * lap_time(mission, ground_radius(mission)), target.dwell_time)
    from ....geometry.scans.shapes import shapes_of

    metres = sum(shape.area / mission.vehicle.altitude or shape.length for shape in shapes_of(target))
    return float(metres / mission.vehicle.speed)


class _Divider:
    """A search for lines that share the work evenly between some aircraft, as in a binary space partition."""

    def __init__(self, mission: Mission, names: list[str], half_width: float) -> None:
        own = {name: mission.flown_by(name) for name in names}
        targets = mission.targets
        self._own = own
        self._half_width = half_width
        first = own[names[0]]
        self._places, self._needs = map(np.array, zip(*(_room_needed(first, each) for each in targets), strict=True))
        self._is_open = {name: np.array([each.is_open_to(name) for each in targets]) for name in names}
        others = {member.name for member in mission.fleet} - own.keys()
        # Whether each target must be imaged, and by one of these aircraft.
        self._is_required = np.array(
            [each.priority is None and not others & {*(each.aircraft or others)} for each in targets]
        )
        leg = math.sqrt(np.ptp(self._places.real) * np.ptp(self._places.imag) / len(targets)) / first.vehicle.speed
        self._loads = np.array([leg + 1 + _imaging_seconds(first, each) for each in targets])
        self._corners = _corners(targets, self._places)

    def _costs(self, sides: tuple[list[str], list[str]], targets: Ints, normal: complex, offsets: Floats) -> Floats:
        """Return how unevenly a line at each offset shares the work, plus a charge for the targets it cuts off."""
        along = (self._places[targets] / normal).real
        corners = (self._corners[targets] / normal).real
        needs = self._needs[targets]
        loads = self._loads[targets]
        may_before, may_beyond = (np.any([self._is_open[name][targets] for name in side], axis=0) for side in sides)
        is_served_before = may_before & (corners.max(axis=1) + needs <= offsets - self._half_width)
        is_served_beyond = may_beyond & (corners.min(axis=1) - needs >= offsets + self._half_width)
        fraction_before = (along < offsets) @ loads / max(loads.sum(), 1e-9)
        speed_before, speed_beyond = (sum(self._own[name].vehicle.speed for name in side) for side in sides)
        slower_side = np.maximum(fraction_before / speed_before, (1 - fraction_before) / speed_beyond)
        costs = slower_side * (speed_before + speed_beyond)
        charges = np.where(self._is_required[targets], _LOST_TARGET_COST, 1 / max(len(targets), 1))
        return np.asarray(costs + ~(is_served_before | is_served_beyond) @ charges)

    def _best_across(self, names: list[str], targets: Ints, normal: complex) -> Iterator[_Line]:
        """Yield the best line in one direction between each two neighbouring starts."""
        starts = {name: (complex(*self._own[name].anchors[0]) / normal).real for name in names}
        names = sorted(names, key=starts.__getitem__)
        turn = 2 * max(ground_radius(self._own[name]) for name in names)
        for cut in range(1, len(names)):
            low = starts[names[cut - 1]] + self._half_width + 1
            high = starts[names[cut]] - self._half_width - 1
            if low < high:
                offsets = np.linspace(low, high, _OFFSETS)[:, None]
                sides = (names[:cut], names[cut:])
                costs = self._costs(sides, targets, normal, offsets)
                # A line close to a start leaves that aircraft no room to turn.
                costs += np.maximum(1 - np.minimum(offsets - low, high - offsets).ravel() / turn, 0)
                yield _Line(float(costs.min()), normal, float(offsets[costs.argmin(), 0]), *sides)

    def lines(self, names: list[str], targets: Ints, rank: int) -> list[_Line] | None:
        """Return lines that leave each aircraft alone, or None. The first line is the best but for `rank` others."""
        if len(names) == 1:
            return []
        normals = (cmath.rect(1, math.pi * step / _DIRECTIONS) for step in range(_DIRECTIONS))
        found = sorted(
            (each for normal in normals for each in self._best_across(names, targets, normal)),
            key=lambda each: each.cost,
        )
        if len(found) <= rank:
            return None
        line = found[rank]
        is_before = (self._places[targets] / line.normal).real < line.offset
        before = self.lines(line.before, targets[is_before], 0)
        beyond = self.lines(line.beyond, targets[~is_before], 0)
        return None if before is None or beyond is None else [line, *before, *beyond]


def territories(mission: Mission, groups: list[list[str]], rank: int) -> dict[str | None, Confinement] | None:
    """Divide the ground within each group of aircraft. Return None if their starts or a base leave no way to."""
    if mission.base or mission.separation is None:
        return None
    half = mission.separation.horizontal / 2 + _SPARE_METRES
    points = np.array(mission.anchors)
    sight = max(
        each.altitude / math.tan(min(t.tilt[0] for t in mission.targets)) + 30 * each.turn_radius
        for each in mission.vehicles
    )
    middle = complex(*points.mean(axis=0))
    size = 3 * float(np.ptp(points, axis=0).sum()) + sight + 2 * half
    zones: dict[str | None, list[PolygonZone]] = {}
    for names in groups:
        lines = _Divider(mission, names, half).lines(names, np.arange(len(mission.targets)), rank)
        if lines is None:
            return None
        for number, line in enumerate(lines, 1):
            for side, sign in ((line.before, 1), (line.beyond, -1)):
                edge = complex(line.offset - sign * (half - mission.clearance), (middle / line.normal).imag)
                corners = [(edge + size * step) * line.normal for step in (-1j, 1j, sign + 1j, sign - 1j)]
                zone = PolygonZone(f"the other aircraft's side of line {number}", [(c.real, c.imag) for c in corners])
                for name in side:
                    zones.setdefault(name, []).append(zone)
    return {name: Confinement(tuple(own)) for name, own in zones.items()}
