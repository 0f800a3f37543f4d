"""The quickest route home from each of many corners, round the zones and through the valleys."""

import math
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats, Places
from ...geometry.timing import flight_times
from ...values.mission import Mission
from ..transits.circuits import Circle
from .hazards import HazardMap

# What a waypoint must save to be worth its place in the mission.
_CORNER_SECONDS = 10.0
# Autopilots count a height as reached this far short of it.
HEIGHT_TOLERANCE = 10.0


@dataclass(frozen=True)
class Waypoint:
    """A place to fly through, and the height there."""

    point: complex
    z: float


def seconds_along(mission: Mission, spans: Places) -> Floats:
    """Return how long each straight line takes, in the wind."""
    return flight_times(mission, np.angle(spans), np.zeros(spans.shape), np.abs(spans))


def cruise_clearance(mission: Mission) -> float:
    """Return how far above the ground a return flies, once it has climbed."""
    return mission.terrain.min_height + HEIGHT_TOLERANCE if mission.terrain else 0.0


class Routes:
    """A tree of straight lines, found by Dijkstra's method. Corner 0 is the centre of the circle that ends each route.

    No route climbs, so each is entered at the height of its highest line.

    Attributes:
        corners: their places.
        floors: the least height at which the route from each corner is clear of the ground.
        tolls: for the zones that it cannot avoid.
    """

    def __init__(self, mission: Mission, hazards: HazardMap, circle: Circle, places: Places) -> None:
        self._mission = mission
        self._lowest = circle.z or mission.vehicle.altitude
        self.corners = np.append(circle.centre, places[hazards.is_open[hazards.cells(places)]])
        count = len(self.corners)
        lines = hazards.lines(self.corners[:, None], self.corners[None, :])
        turning = hazards.around[hazards.cells(self.corners)]
        ground = np.maximum(hazards.beside[lines.cells].max(axis=-1), np.maximum.outer(turning, turning))
        self._line_floors = np.maximum(ground + cruise_clearance(mission), self._lowest)
        self._next = np.zeros(count, np.int64)
        self._seconds = np.zeros(count)
        # The metres that are still to be lost on the circle, after the steepest descent that the ground allows.
        self._left_to_lose = np.full(count, self._line_floors[0, 0] - self._lowest)
        self.floors = np.full(count, self._line_floors[0, 0])
        self.tolls = np.zeros(count)
        self._grow(seconds_along(mission, self.corners[None, :] - self.corners[:, None]), hazards.tolls(lines))

    def _grow(self, line_seconds: Floats, line_tolls: Floats) -> None:
        vehicle = self._mission.vehicle
        climb_rate, sink_rate = vehicle.rates
        climbing = 1 / climb_rate + vehicle.glide_ratio / vehicle.speed
        costs = np.full(len(self.corners), math.inf)
        costs[0] = 0.0
        is_settled = np.zeros(len(self.corners), bool)
        while not is_settled.all():
            corner = int(np.where(is_settled, math.inf, costs).argmin())
            is_settled[corner] = True
            line_floors = self._line_floors[:, corner]
            seconds = self._seconds[corner] + line_seconds[:, corner]
            floors = np.maximum(self.floors[corner], line_floors)
            too_high = line_floors - self._lowest - sink_rate * self._seconds[corner]
            left_to_lose = np.maximum(self._left_to_lose[corner], too_high)
            tolls = self.tolls[corner] + line_tolls[:, corner] + _CORNER_SECONDS
            through = seconds + left_to_lose / sink_rate + (floors - self._lowest) * climbing + tolls
            is_better = ~is_settled & (through < costs)
            costs[is_better] = through[is_better]
            self._next[is_better] = corner
            self._seconds[is_better] = seconds[is_better]
            self._left_to_lose[is_better] = left_to_lose[is_better]
            self.floors[is_better] = floors[is_better]
            self.tolls[is_better] = tolls[is_better]

    def seconds(self, z: Floats) -> Floats:
        """Return the time from each corner, on the last axis, at a height there, down to the circle's own height."""
        sink_rate = self._mission.vehicle.rates[1]
        left_to_lose = np.maximum(self._left_to_lose, z - self._lowest - sink_rate * self._seconds)
        return np.asarray(self._seconds + left_to_lose / sink_rate)

    def waypoints(self, corner: int, z: float) -> list[Waypoint]:
        """Return the route from a corner that is passed at a height. It descends as late as it can."""
        sink_rate = self._mission.vehicle.rates[1]
        waypoints = [Waypoint(complex(self.corners[corner]), z)]
        while corner:
            floor = self._line_floors[corner, self._next[corner]]
            corner = int(self._next[corner])
            latest = min(z, self._lowest + sink_rate * self._seconds[corner])
            waypoints.append(Waypoint(complex(self.corners[corner]), float(max(floor, self.floors[corner], latest))))
        return waypoints
