"""How every return ends: on a circle where it loses its height, and then by the mission's landing if it has one."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...geometry.timing import lap_time
from ..export_context import ExportContext
from ..ground_checks import ground_range
from ..items import Command, Item
from ..transits.circuits import Circle, circle_size, clear_circles
from ..transits.endings import Ending, circle_to_height, wait_on
from .routes import HEIGHT_TOLERANCE

_MOST_WAYPOINTS = 40
# PX4 has one height for all returns, but finishes its mission instead once it is past the circle.
_PX4_CARRIES_ON_SECONDS = 120.0


@dataclass(frozen=True)
class Arrival:
    """The `circle`, at the height that the aircraft descends to, and the `items` that begin with it.

    Attributes:
        rejoins: in a whole flight, the index of the mission's first item after the circle's own waypoint.
        metres: from that waypoint to the touchdown.
    """

    circle: Circle
    items: list[Item]
    rejoins: int = 0
    metres: float = 0.0

    @property
    def lands(self) -> bool:
        return self.items[-1].is_landing

    def endurance(self, context: ExportContext) -> float:
        """Return about the seconds of endurance that it takes, once at the circle's height."""
        vehicle = context.mission.vehicle
        seconds = lap_time(context.mission, abs(self.circle.radius)) + self.metres / vehicle.speed
        if vehicle.hover and context.flight:
            seconds += vehicle.hover.cost * abs(context.flight.landing.climb) / vehicle.hover.rate
        return seconds


def _last_waypoints(context: ExportContext, items: Sequence[Item]) -> list[int]:
    """Return the indices of the waypoints that lead to the landing, the last first."""
    ends = [Command.JUMP, Command.LOITER_TO_ALTITUDE]
    if context.autopilot.is_px4:
        # Its return flies the mission's own items, where ArduPlane's has a copy without the dwells.
        ends += [Command.LOITER_TIME, Command.GATE]
    indices = []
    for index in range(len(items) - 1, 0, -1):
        if items[index].command in ends:
            break
        if items[index].command == Command.WAYPOINT:
            indices.append(index)
    return indices[:_MOST_WAYPOINTS]


def _places_to_rejoin(context: ExportContext, items: Sequence[Item]) -> Iterator[tuple[complex, float, list[int]]]:
    """Yield places on the way to the landing, the last first, each with its height and the items that follow it."""
    indices = [len(items) - 1, *_last_waypoints(context, items)]
    spacing = 2 * circle_size(context.mission)
    for count, (later, earlier) in enumerate(pairwise(indices), 1):
        start = context.point_of(items[earlier])
        end = context.point_of(items[later])
        steps = 1 if items[later].is_landing else max(int(abs(end - start) / spacing), 1)
        for step in reversed(range(steps if abs(end - start) > 1.0 else 0)):
            altitude = items[earlier].altitude + (items[later].altitude - items[earlier].altitude) * step / steps
            yield start + (end - start) * step / steps, altitude - (context.elevation or 0.0), indices[count - 1 :: -1]


def _arrivals_on_the_way_home(context: ExportContext, items: Sequence[Item]) -> Iterator[Arrival]:
    for point, z, following in _places_to_rejoin(context, items):
        places = [point, *(context.point_of(items[index]) for index in following)]
        yaw = cmath.phase(places[1] - point)
        circles, _ = clear_circles(context.mission, point, yaw, z, 0.0)
        if not circles:
            continue
        circle = circles[0]
        descent = [circle_to_height(context, circle, z), context.waypoint(point, z, context.lead(yaw))]
        metres = sum(abs(b - a) for a, b in pairwise(places))
        yield Arrival(circle, descent + [items[index] for index in following], following[0], metres)


def _planned_landing(context: ExportContext, items: Sequence[Item]) -> Arrival | None:
    """Return the arrival nearest the landing for which there is room, beside the flight's own way home."""
    arrivals = _arrivals_on_the_way_home(context, items)
    chosen = next(arrivals, None)
    if context.autopilot.is_px4 and context.mission.terrain:
        for arrival in arrivals:
            if arrival.metres > _PX4_CARRIES_ON_SECONDS * context.speed:
                break
            chosen = arrival
    return chosen


def _circle_to_wait_on(context: ExportContext, ending: Ending) -> Circle:
    """Return the circle over home. ArduPlane, which can be sent anywhere, takes the ending's if that one is barred."""
    mission = context.mission
    size = circle_size(mission)
    circle = Circle(context.home, -size, mission.vehicle.altitude)
    is_barred = bool(context.airspace.violated_by(circle.piece, 0.0))
    if mission.terrain:
        ground = context.ground(context.home, "home")
        highest = float(ground_range(mission, [context.home], size + mission.tracking_margin)[1][0])
        if highest == math.inf:
            is_barred = True
            highest = ground
        least = highest + mission.terrain.min_height + HEIGHT_TOLERANCE
        circle = replace(circle, z=max(least, ground + mission.vehicle.altitude))
    if is_barred and ending.circle and context.autopilot.spirals_on_the_spot:
        return replace(ending.circle, z=ending.circle.z or mission.vehicle.altitude)
    return circle


def arrival_for(context: ExportContext, items: Sequence[Item], ending: Ending) -> Arrival:
    """Return how the returns of a mission end. `items` are the whole of an undisturbed flight."""
    if context.flight and (arrival := _planned_landing(context, items)):
        return arrival
    if ending.descent and ending.circle:
        approach, landing = ending.descent[-2:]
        circle = replace(ending.circle, z=approach.altitude - (context.elevation or 0.0))
        return Arrival(circle, ending.descent, metres=abs(context.point_of(landing) - context.point_of(approach)))
    circle = _circle_to_wait_on(context, ending)
    return Arrival(circle, [circle_to_height(context, circle, circle.z or 0.0), wait_on(context, circle)])
