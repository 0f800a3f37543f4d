"""The escapes that a return could take, and how well each serves each place."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...compute.arrays import Floats, Ints, Places
from ...geometry.timing import lap_time
from ...review.returns import safe_height
from ...values.mission import Mission
from ..transits.circuits import circle_size
from .hazards import HazardMap, Lines
from .routes import HEIGHT_TOLERANCE, Routes, cruise_clearance, seconds_along
from .starts import Starts

_MOST_HEIGHTS = 12
_LEAST_HEIGHT_STEP = 15.0
_TURN_STEPS = 12
_SETTLING_REACHES = 4.0
# On a slope, it is relied on for only this share of its rate of climb.
_CLIMB_SHARE = 0.7
# A spiral's first lap swings this many radii out, and has gained about so many seconds' climb by then.
_SPIRAL_RADII = 1.3
_SPIRAL_CLIMB_SECONDS = 3.0
# What it is worth, in seconds, to avoid a spiral that is a metre too low, and a second over most of the battery.
_TOLL_TOO_LOW = 30.0
_TOLL_UNCOVERED = 10.0
_MOST_BATTERY_SHARE = 0.8


@dataclass(frozen=True)
class Escape:
    """The way onto a route home, whose first `corner` is passed at the height `z`.

    One that `spirals` first changes its height where it is. Any other turns at once, and changes it on the way.
    """

    corner: int
    z: float
    spirals: bool


@dataclass(frozen=True, eq=False)
class _Joins:
    """Straight lines from each start, in rows, to each corner, in columns."""

    floors: Floats  # the least height at the corner that keeps the line and the route clear; infinite if none does
    seconds: Floats
    tolls: Floats


class Escapes:
    """The cost of every escape from every start. A cost is in seconds, and is infinite if the ground is in the way.

    The rows after the `planned` ones are places off the plan, where the aircraft is taken to be as low as a return
    may fly, and to have turned for home already.
    """

    def __init__(
        self, mission: Mission, hazards: HazardMap, routes: Routes, starts: Starts, others: Places, ending: float
    ) -> None:
        """`ending` is the endurance that the last circle and the landing take."""
        self._mission = mission
        self._hazards = hazards
        self._routes = routes
        self._ending = ending
        self._radius = circle_size(mission)
        self._clearance = 0.0
        if mission.terrain:
            self._clearance = min(safe_height(mission) + HEIGHT_TOLERANCE, mission.terrain.min_height)
        self.planned = len(starts.points)
        self.points = np.append(starts.points, others)
        self._z = np.append(starts.z, hazards.beside[hazards.cells(others)] + self._clearance)
        self._yaw = np.append(starts.yaw, np.angle(routes.corners[0] - others))
        self._left = np.append(starts.left, np.full(len(others), math.inf))
        self._joins = {False: self._turning_joins()}
        spirals = mission.terrain is not None
        if spirals:
            self._joins[spirals] = self._spiralling_joins()
        top = max(float(starts.z.max()), float(self._joins[spirals].floors[:, 0].max()))
        self.highest = float(math.ceil(top))
        count = min(2 + int((top - routes.floors[0]) / _LEAST_HEIGHT_STEP), _MOST_HEIGHTS)
        self._heights = np.unique(np.ceil(np.linspace(routes.floors[0], top, count)))

    def _spiralling_joins(self) -> _Joins:
        hazards = self._hazards
        lines = hazards.lines(self.points[:, None], self._routes.corners)
        floors = hazards.around[lines.cells].max(axis=-1) + cruise_clearance(self._mission)
        ring = _SPIRAL_RADII * self._radius * np.exp(1j * np.linspace(0, math.tau, _TURN_STEPS, endpoint=False))
        first_lap = hazards.cells(self.points[:, None] + ring)
        reached = self._z + _SPIRAL_CLIMB_SECONDS * self._mission.vehicle.rates[0]
        too_low = np.maximum(hazards.beside[first_lap].max(axis=1) + safe_height(self._mission) - reached, 0.0)
        spiral_tolls = _TOLL_TOO_LOW * too_low + hazards.toll[first_lap].mean(axis=1) * math.tau * self._radius
        spans = self._routes.corners - self.points[:, None]
        seconds = seconds_along(self._mission, spans)
        # It leaves the spiral on a tangent, which is to one side of the line from its centre.
        aside = 1j * self._radius * np.exp(1j * np.angle(spans))
        tolls = hazards.tolls(lines)
        if hazards.toll.any():
            for side in (-1, 1):
                tangents = hazards.lines(self.points[:, None] + side * aside, self._routes.corners)
                tolls = np.maximum(tolls, hazards.tolls(tangents))
        return _Joins(
            np.maximum(floors, self._routes.floors),
            seconds + lap_time(self._mission, self._radius),
            tolls + spiral_tolls[:, None],
        )

    def _first_turns(self) -> tuple[Places, Floats]:
        """Return points on the turn from each start towards each corner, and the metres of each turn."""
        course = np.exp(1j * self._yaw)[:, None]
        # It rolls in for a second or so.
        begin = self.points[:, None] + course * self._mission.vehicle.speed
        side = np.where(((self._routes.corners - begin) / course).imag >= 0, 1.0, -1.0)
        centre = begin + 1j * side * self._radius * course
        to_corner = self._routes.corners - centre
        leaving = np.angle(to_corner / course) + side * np.arcsin(
            self._radius / np.maximum(abs(to_corner), self._radius)
        )
        turn = (side * leaving + 0.2) % math.tau - 0.2
        angles = (side * turn)[..., None] * np.linspace(0, 1, _TURN_STEPS)
        return centre[..., None] + (begin - centre)[..., None] * np.exp(1j * angles), np.abs(turn) * self._radius

    def _slope_floors(self, turn_cells: Ints, lines: Lines, line_seconds: Floats) -> Floats:
        """Return the least height at each corner for which a steady slope from each start is clear."""
        hazards = self._hazards
        z = self._z[:, None]
        # It may begin as low as a spiral would, but is soon as far above the ground as the plan is.
        settling = np.minimum(lines.lengths[..., None] * lines.shares / (_SETTLING_REACHES * hazards.reach), 1.0)
        clearance = self._clearance + settling * (cruise_clearance(self._mission) - HEIGHT_TOLERANCE - self._clearance)
        too_low = hazards.beside[lines.cells] + clearance - z[..., None]
        floors = np.maximum(z + (too_low[..., 1:] / lines.shares[1:]).max(axis=-1), self._routes.floors)
        floors[floors > z + _CLIMB_SHARE * self._mission.vehicle.rates[0] * line_seconds] = math.inf
        # The slope counts from the start, so one that descends is lower by the end of the turn.
        in_turn = hazards.beside[turn_cells].max(axis=-1) + self._clearance
        share = np.minimum(hazards.reach / (lines.lengths + 1.0), 1.0)
        floors = np.maximum(floors, z + (in_turn - z) / share)
        floors[in_turn > z + 1e-6] = math.inf
        return np.asarray(floors)

    def _turning_joins(self) -> _Joins:
        mission = self._mission
        hazards = self._hazards
        turns, turn_metres = self._first_turns()
        turns[self.planned :] = self.points[self.planned :, None, None]
        turn_cells = hazards.cells(turns)
        lines = hazards.lines(turns[..., -1], self._routes.corners)
        line_seconds = seconds_along(mission, self._routes.corners - turns[..., -1])
        if mission.terrain:
            floors = self._slope_floors(turn_cells, lines, line_seconds)
        else:
            # Nothing is known of trees there, so it keeps its height until its route descends.
            floors = np.maximum(
                np.maximum(self._z[:, None], hazards.beside[lines.cells].max(axis=-1)), self._routes.floors
            )
        tolls = hazards.tolls(lines) + hazards.toll[turn_cells].mean(axis=-1) * turn_metres
        return _Joins(floors, line_seconds + turn_metres / mission.vehicle.speed, tolls)

    def _endurance(self, z: float, *, spirals: bool) -> Floats:
        """Return the seconds of endurance from each start, in rows, through each corner at a height."""
        vehicle = self._mission.vehicle
        climb_rate, sink_rate = vehicle.rates
        seconds = self._joins[spirals].seconds
        rise = z - self._z[:, None]
        endurance = seconds + np.maximum(rise, 0) * vehicle.glide_ratio / vehicle.speed + self._ending
        if spirals:
            return endurance + np.maximum(rise / climb_rate, -rise / sink_rate) + self._routes.seconds(np.array(z))
        return endurance + self._routes.seconds(np.maximum(z, self._z[:, None] - sink_rate * seconds))

    def endurance_of(self, escape: Escape) -> Floats:
        """Return the seconds of endurance that one escape takes, from each start on the plan."""
        return self._endurance(escape.z, spirals=escape.spirals)[: self.planned, escape.corner]

    def _costs(self, z: float, *, spirals: bool) -> Floats:
        joins = self._joins[spirals]
        endurance = self._endurance(z, spirals=spirals)
        uncovered = np.maximum(endurance - _MOST_BATTERY_SHARE * self._left[:, None], 0.0)
        costs = endurance + joins.tolls + self._routes.tolls + _TOLL_UNCOVERED * uncovered
        return np.where(joins.floors <= z, costs, math.inf)

    @cached_property
    def all(self) -> list[Escape]:
        """Every escape: through each corner, at each of some heights, with a spiral and without."""
        corners = range(len(self._routes.corners))
        choices = product(self._joins, self._heights.tolist(), corners)
        return [Escape(corner, z, spirals) for spirals, z, corner in choices]

    @cached_property
    def costs(self) -> Floats:
        """The cost of `all`, in columns, from each start."""
        return np.hstack([self._costs(z, spirals=spirals) for spirals, z in product(self._joins, self._heights)])

    @cached_property
    def item_counts(self) -> Floats:
        """How many items each of `all` takes: its route, its jump and any spiral."""
        routes = [len(self._routes.waypoints(corner, 0.0)) for corner in range(len(self._routes.corners))]
        return np.array([routes[each.corner] + (2.0 if each.spirals else 1.0) for each in self.all])


def escape_from_circle(mission: Mission, hazards: HazardMap, routes: Routes, centre: complex, z: float) -> Escape:
    """Return the best escape for an aircraft that can climb on a circle, which it has reached at the height `z`."""
    lines = hazards.lines(np.array([centre]), routes.corners)
    floors = np.maximum(hazards.around[lines.cells].max(axis=-1) + cruise_clearance(mission), routes.floors)
    if mission.terrain:
        floors = np.maximum(floors, z)
    vehicle = mission.vehicle
    climbing = (floors - z) * (1 / vehicle.rates[0] + vehicle.glide_ratio / vehicle.speed)
    flying = seconds_along(mission, routes.corners - centre) + routes.seconds(floors)
    corner = int((climbing + flying + hazards.tolls(lines) + routes.tolls).argmin())
    return Escape(corner, float(math.ceil(floors[corner])), spirals=True)
