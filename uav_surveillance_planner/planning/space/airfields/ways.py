"""Every take-off and landing that an airfield allows, on each heading."""

import cmath
import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from ....compute.arrays import Flags, Floats, Places
from ....geometry.timing import ground_speed
from ....values.flight_parts import Airfield
from ....values.mission import Mission
from ....values.mission_parts import Point, Pose
from ....values.plan import Slope
from ....verification.checks.airspace import Airspace
from ....verification.checks.shapes import Piece

if TYPE_CHECKING:
    from ....elevation.ground import Ground

# Gives the least and the greatest height that the search flies at over some places.
Band = Callable[[Places], tuple[Floats, Floats]]

_HEADINGS = 36
# A VTOL flies straight and level while it changes between its rotors and its wing. ArduPlane takes about 8 s to leave
# its rotors, and will not arm if the leg on which it slows down is much shorter.
_TRANSITION_SECONDS = 8.0
_LEAST_TRANSITION_METRES = 150.0
# In a valley, hovering higher than need be can save circles.
_HOVER_EXTRAS = (0.0, 50.0, 120.0)
# Where the ground falls away, only a gentler slope stays under `max_height`.
_SLOPE_FRACTIONS = (1.0, 0.7, 0.45)
_STEP_METRES = 2.0
_GROUND_METRES = 0.5
_SPARE_METRES = 2.0
# Over terrain, a slope is at most long enough to gain this many times `min_height`.
_MOST_HEIGHTS = 3.0


@dataclass(frozen=True)
class Way:
    """One way between an airfield and the open air.

    Attributes:
        slope: the take-off or the landing. None for an aircraft that is already flying.
        transition: the metres flown straight and level after a vertical take-off, or before a vertical landing.
        pose: the end of the slope and the transition that is farther from the airfield, with its height.
        seconds: how long the slope and the transition take.
    """

    slope: Slope | None
    transition: float
    pose: Pose
    seconds: float


def _yaws(mission: Mission, airfield: Airfield) -> list[float]:
    """Return the headings that have no tail wind; or all the headings, if each has a tail wind."""
    wind = mission.wind
    given = list(airfield.yaws) or [math.tau * step / _HEADINGS for step in range(_HEADINGS)]
    return [yaw for yaw in given if wind.speed * math.cos(yaw - wind.towards) <= 1e-4] or given


def _transition_metres(mission: Mission) -> float:
    return max(_TRANSITION_SECONDS * mission.vehicle.speed, _LEAST_TRANSITION_METRES)


def _steepest(mission: Mission, airfield: Airfield, yaw: float, *, is_landing: bool) -> float:
    """Return the most metres of height in a metre over the ground, less a hair for rounding."""
    climb_rate, sink_rate = mission.vehicle.rates
    if is_landing:
        return (1 - 1e-9) * min(sink_rate / ground_speed(mission, yaw), math.tan(airfield.glide))
    return (1 - 1e-9) * climb_rate / ground_speed(mission, yaw)


def _reach(mission: Mission, airfield: Airfield) -> float:
    """Return how many metres from an airfield its ways are looked for."""
    if mission.vehicle.hover:
        return _transition_metres(mission)
    gentlest = min(math.tan(airfield.glide), min(mission.vehicle.rates) / mission.vehicle.speed)
    if mission.terrain:
        return _MOST_HEIGHTS * max(mission.terrain.min_height, 30.0) / gentlest
    return mission.turn_height / gentlest


def airfield_corners(mission: Mission) -> list[Point]:
    """Return places that enclose every take-off and landing of a mission."""
    corners = []
    for name in mission.aircraft_names:
        own = mission.flown_by(name, mission.targets[:1])
        for airfield in filter(None, (own.launch, own.recovery)):
            reach = _reach(own, airfield)
            corners += [(airfield.x + side * reach, airfield.y + side * reach) for side in (-1, 1)]
    return corners


@functools.lru_cache(512)
def _ground_along(
    ground: "Ground", place: complex, outward: complex, reach: float, margin: float
) -> tuple[Floats, Floats]:
    """Return the ground under a runway's line, and the highest beside it too. Every replan asks for the same lines."""
    distances = np.arange(_STEP_METRES, reach, _STEP_METRES)
    points = place + distances * outward
    # An aircraft is on the runway's line near the ground, and may stray as it climbs.
    aside = 1j * outward * np.minimum(distances / 10, margin)
    under, left, right = (ground.heights(each.real, each.imag) for each in (points, points + aside, points - aside))
    return under, np.max([under, left, right], axis=0)


class _WayFinder:
    """The search for one airfield's take-offs, or for its landings. Distances are outward from it."""

    def __init__(self, mission: Mission, airfield: Airfield, band: Band | None, *, is_landing: bool) -> None:
        self._mission = mission
        self._airfield = airfield
        self._band = band
        self._is_landing = is_landing
        self._place = complex(airfield.x, airfield.y)
        self._foot = float(self._ground(np.array([self._place]))[0])

    def _ground(self, points: Places) -> Floats:
        if self._mission.terrain is None:
            return np.zeros(len(points))
        from ....elevation.ground import ground_of

        return ground_of(self._mission).heights(points.real, points.imag)

    def _outward(self, yaw: float) -> complex:
        return cmath.rect(-1 if self._is_landing else 1, yaw)

    def _way(self, yaw: float, length: float, height: float, transition: float) -> Way:
        hover = self._mission.vehicle.hover
        seconds = (length + transition) / ground_speed(self._mission, yaw)
        if hover:
            seconds += height / hover.rate
        end = self._place + (length + transition) * self._outward(yaw)
        slope = Slope(yaw, length, -height if self._is_landing else height)
        return Way(slope, transition, Pose(end.real, end.imag, yaw, self._foot + height), seconds)

    def _vertical(self, yaw: float, transition: float, extra: float) -> Iterator[Way]:
        if self._band is None:
            yield self._way(yaw, 0.0, self._mission.turn_height, transition)
            return
        floors, ceilings = self._band(self._place + np.linspace(0, transition, 40) * self._outward(yaw))
        z = float(floors.max()) + _SPARE_METRES + extra
        if z < math.inf and z <= ceilings.min():
            yield self._way(yaw, 0.0, z - self._foot, transition)

    def _stays_clear(self, yaw: float, z: Floats) -> Flags:
        """Tell for each length whether the ground rises at most halfway, and leaves it under any `max_height`."""
        from ....elevation.ground import ground_of

        mission = self._mission
        reach = _reach(mission, self._airfield)
        outward = self._outward(yaw)
        under, highest = _ground_along(ground_of(mission), self._place, outward, reach, mission.tracking_margin)
        is_clear = highest <= (z + self._foot) / 2 + _GROUND_METRES
        if self._mission.terrain and self._mission.terrain.max_height is not None:
            is_clear &= z - under <= self._mission.terrain.max_height
        return np.logical_and.accumulate(is_clear)

    def _sloping(self, yaw: float) -> Iterator[Way]:
        steepest = _steepest(self._mission, self._airfield, yaw, is_landing=self._is_landing)
        if self._band is None:
            yield self._way(yaw, self._mission.turn_height / steepest, self._mission.turn_height, 0.0)
            return
        distances = np.arange(_STEP_METRES, _reach(self._mission, self._airfield), _STEP_METRES)
        floors, ceilings = self._band(self._place + distances * self._outward(yaw))
        for fraction in _SLOPE_FRACTIONS:
            z = self._foot + fraction * steepest * distances
            serves = self._stays_clear(yaw, z) & (floors + _SPARE_METRES <= z) & (z <= ceilings)
            if serves.any():
                # The longest slope gets over any rising ground that the shortest would have to turn away from.
                for index in dict.fromkeys(np.flatnonzero(serves)[[0, -1]].tolist()):
                    yield self._way(yaw, float(distances[index]), float(z[index]) - self._foot, 0.0)
                return

    def _clear_of_zones(self, ways: list[Way]) -> list[Way]:
        if not self._mission.has_zones:
            return ways
        airspace = Airspace(self._mission)
        lines = (Piece.between(self._place, complex(way.pose.x, way.pose.y)) for way in ways)
        return [way for way, line in zip(ways, lines, strict=True) if not airspace.violated_by(line, -0.1)]

    def ways(self) -> list[Way]:
        yaws = _yaws(self._mission, self._airfield)
        if self._mission.vehicle.hover is None:
            return self._clear_of_zones([way for yaw in yaws for way in self._sloping(yaw)])
        transition = _transition_metres(self._mission)
        choices = product(_HOVER_EXTRAS if self._band else (0.0,), yaws)
        return self._clear_of_zones([way for extra, yaw in choices for way in self._vertical(yaw, transition, extra)])


def ways_at(mission: Mission, airfield: Airfield, band: Band | None, *, is_landing: bool) -> list[Way]:
    """Return an airfield's take-offs or its landings. There may be none."""
    return _WayFinder(mission, airfield, band, is_landing=is_landing).ways()
