"""The ways to lay strips over one line or area, before they are fitted to the zones and the ground."""

import cmath
import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
import shapely

from ...values.extent import Extent
from .lane_width import width_over_terrain
from .lanes import LanePlanner, lanes_across, turn_metres
from .laying.courses import is_noisy
from .laying.lines import LineLayer
from .laying.strips import PAD, Strip
from .scanner import Scanner

# What is left after the first strips is tried again with these fractions of the width, each in other directions.
PATCH_WIDTHS = (1.0, 1.0, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 0.12, 0.12, 0.12, 0.12)
_PATCH_TURNS = (0, 0, 0, 90, 0, 45, 135, 90, 0, 30, 60, 120)
# A direction that is estimated to take this many times as long as the best is not tried.
_WORST_ESTIMATE = 1.35
_MOST_CUTTINGS = 12
_SMALL_AREA_DIRECTIONS = 18

# A way to lay strips over some lines or polygons.
Cutting = Callable[[], list[Strip]]


class Cuttings:
    """The strips that one aircraft's swath allows over the wanted lines or polygons of a target.

    Attributes:
        side: 1 if the ground must lie to the left of a track that runs the line's way, -1 if to the right, or else 0.
    """

    def __init__(self, extent: Extent, shapes: list[shapely.Geometry], scanner: Scanner) -> None:
        self._extent = extent
        self._shapes = shapes
        self._scanner = scanner
        self.side = {None: 0, "left": -1, "right": 1}[extent.from_side]

    @cached_property
    def leave_nothing(self) -> bool:
        """Whether the first choices surely hold the whole target. Corridors and smoothed tracks may leave slivers."""
        if not self._extent.is_bare_line:
            return bool(self._extent.area)
        return not any(is_noisy(line, width / 2) for line in self._shapes for width in self._widths.values())

    def _layer(self, width: float, radius: float) -> LineLayer:
        return LineLayer(width, radius, self.side, turn_metres(self._scanner.problem.mission))

    def _along_lines(self, shapes: list[shapely.Geometry], width: float, radius: float) -> list[Strip]:
        """Return strips over some parts of a line, or of a corridor."""
        layer = self._layer(width, radius)
        if self._extent.width is None:
            return layer.along(shapes)
        lines: list[shapely.Geometry] = [shapely.LineString(line) for line in self._extent.lines]
        return layer.corridor(lines, self._extent.width, shapes, self._scanner.problem.radius / 2)

    def patches(self, scanner: Scanner, left: list[shapely.Geometry], attempt: int) -> list[Strip]:
        """Return strips over what earlier ones have left. Each attempt lays them another way."""
        looks = scanner.looks
        width = PATCH_WIDTHS[attempt] * looks.width(looks.angles[-1 if attempt == 0 else 0])
        turn = math.radians(_PATCH_TURNS[attempt])
        if self.side or (self._extent.is_bare_line and not turn):
            radius = looks.least_radius(looks.angles[-1]) if attempt == 0 else math.inf
            return self._along_lines(left, width, radius)
        strips = []
        for shape in left:
            polygon = shape if shape.area else shape.buffer(PAD, 1)
            box = shapely.get_coordinates(shapely.oriented_envelope(polygon)) @ [1, 1j]
            yaw = cmath.phase(max(np.diff(box), key=abs)) + turn
            strips += lanes_across(polygon, yaw, width, scanner.problem.radius / 2)
        return strips

    def _angles(self) -> list[float]:
        """Return the looks to cut for, the likeliest first. The steeper has more room for relief."""
        scanner = self._scanner
        return scanner.looks.angles if scanner.problem.terrain_model else scanner.looks.angles[::-1]

    def _planner(self, angle: float, width: float) -> LanePlanner:
        scanner = self._scanner
        even_width = scanner.looks.steady_width if self._extent.is_map else None
        return LanePlanner(scanner.problem.mission, width, even_width, scanner.looks.most_speed(angle))

    def _lanes_of_a_map(self, width: float) -> list[Strip]:
        if self._extent.width:
            return self._along_lines(self._shapes, width, self._scanner.looks.least_radius(0.0))
        planner = self._planner(0.0, width)
        return planner.lanes((shape, planner.ranked(shape)[0][1]) for shape in self._shapes)

    @cached_property
    def _widths(self) -> dict[float, float]:
        """The width of the strips for each look, in the order of `_angles`."""
        scanner = self._scanner
        if self._extent.is_map and scanner.problem.terrain_model:
            return {0.0: width_over_terrain(scanner, self._lanes_of_a_map)}
        if self._extent.is_map and (self._extent.width or 0.0) > scanner.looks.width(0.0):
            return {0.0: min(scanner.looks.width(0.0), scanner.looks.steady_width)}
        return {angle: scanner.looks.width(angle) for angle in self._angles()}

    def _line_cuttings(self) -> list[Cutting]:
        looks = self._scanner.looks
        sizes = [(width, looks.least_radius(angle)) for angle, width in self._widths.items()]
        return [partial(self._along_lines, self._shapes, width, radius) for width, radius in sizes]

    def _small_area_cuttings(self) -> list[Cutting]:
        """Return one lane in each direction, for an area so small that a tour passes it as it would a point."""
        angle, width = min(self._widths.items(), key=lambda look: look[1])
        size = 2 * shapely.minimum_bounding_radius(self._shapes[0])
        if len(self._shapes) > 1 or size > min(width, 2 * self._scanner.problem.radius):
            return []
        planner = self._planner(angle, width)
        # The first few are spread evenly too, in case time runs out.
        yaws = math.pi * (np.arange(_SMALL_AREA_DIRECTIONS) * 7 % _SMALL_AREA_DIRECTIONS) / _SMALL_AREA_DIRECTIONS
        return [partial(planner.lanes, [(self._shapes[0], yaw)]) for yaw in yaws.tolist()]

    def _area_cuttings(self) -> list[Cutting]:
        mission = self._scanner.problem.mission
        choices: list[tuple[float, Cutting]] = []
        for angle, width in self._widths.items():
            planner = self._planner(angle, width)
            found = [planner.cells(shape) for shape in self._shapes]
            cells = [cell for _, own in found for cell in own]
            choices.append((sum(seconds for seconds, _ in found), partial(planner.lanes, cells)))
            if len(self._shapes) == 1:
                directions = planner.directions(self._shapes[0])[0 if len(cells) > 1 else 1 :]
                choices += [(seconds, partial(planner.lanes, [(self._shapes[0], yaw)])) for seconds, yaw in directions]
        # The estimate knows nothing of the room for relief, so over terrain the steepest look comes first regardless.
        first, *others = choices if mission.terrain else sorted(choices, key=lambda choice: choice[0])
        others.sort(key=lambda choice: choice[0])
        return [first[1], *(cutting for seconds, cutting in others if seconds <= _WORST_ESTIMATE * first[0])]

    def _corridor_cuttings(self) -> list[Cutting]:
        """Return lanes along a corridor, and the straight lanes of an area where they may be quicker."""
        cuttings = self._line_cuttings()
        if self.side or len(self._shapes) > 1:
            return cuttings
        mission = self._scanner.problem.mission
        angle, width = next(iter(self._widths.items()))
        along = cuttings[0]()
        planner = self._planner(angle, width)
        seconds, cells = planner.cells(self._shapes[0])
        # These lanes are laid already, for the comparison.
        cuttings[0] = lambda: along
        if seconds * mission.vehicle.speed < self._layer(width, math.inf).metres_over(along):
            cuttings.append(partial(planner.lanes, cells))
        return cuttings

    def first_choices(self) -> list[Cutting]:
        """Return the ways to lay strips over the whole target, the likeliest first."""
        if self._extent.area:
            return self._small_area_cuttings() or self._area_cuttings()[:_MOST_CUTTINGS]
        return self._corridor_cuttings() if self._extent.width else self._line_cuttings()
