"""How long a whole mission keeps the aircraft in the air."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ...faults import Fault, Figure
from ...geometry.timing import ground_radius, lap_time, path_time
from ...geometry.track import height_of
from ..export_context import ExportContext
from ..items import Command, Item
from ..options import FOR_EVER
from .circuits import Transit
from .departure import Departure


def _straight(context: ExportContext, start: complex, end: complex) -> float:
    return abs(end - start) / context.ground_speed(cmath.phase(end - start))


def _circling(context: ExportContext, rise: float) -> float:
    """Return the seconds that it takes to gain `rise` metres on a circle.

    Once at height, it flies on to its way out: half a circle, on average.
    """
    vehicle = context.mission.vehicle
    climb_rate, sink_rate = vehicle.rates
    rate = climb_rate if rise > 0 else sink_rate
    return abs(rise) / rate + lap_time(context.mission, ground_radius(context.mission)) / 2


def _transit_seconds(context: ExportContext, transit: Transit) -> float:
    return path_time(context.mission, transit.start.yaw, transit.segments)


def _departure_seconds(context: ExportContext, departure: Departure) -> float:
    ground = context.ground(context.home, "home")
    start = context.mission.start
    transit = departure.transit
    if transit is None:
        to_circle = _straight(context, context.home, complex(start.x, start.y))
        return to_circle + _circling(context, context.start_z - ground)
    # It climbs out, spirals, and comes back as far to the circle by home.
    coming_back = departure.height / context.mission.vehicle.rates[0]
    climbing = _circling(context, height_of(context.mission, transit.start) - ground)
    return climbing + coming_back + _transit_seconds(context, transit)


def whole_flight_seconds(
    context: ExportContext, departure: Departure | None, leaving: Transit | None, items: Sequence[Item]
) -> float:
    """Return about how long the aircraft is in the air.

    `leaving` is any planned way from the tour to home or to the landing.
    """
    if context.flight:
        return context.flight.flight_time
    route = context.plan.route
    options = context.options
    seconds = route.initial_time + route.tour_time * (math.inf if options.laps == FOR_EVER else options.laps)
    if departure:
        seconds += _departure_seconds(context, departure)
    if leaving:
        seconds += _transit_seconds(context, leaving)
    end = complex(route.visits[0].pose.x, route.visits[0].pose.y)
    if items[-1].command == Command.RETURN_TO_LAUNCH and leaving is None:
        seconds += _straight(context, end, context.home)
    elif items[-1].command == Command.LAND:
        arrival = [item for item in items[:-3] if item.steers][-1]
        seconds += _circling(context, items[-3].altitude - arrival.altitude)
        seconds += sum(_straight(context, a, b) for a, b in pairwise(map(context.point_of, items[-3:])))
    return seconds


def duration_warnings(context: ExportContext, seconds: float) -> list[Fault]:
    limit = context.mission.max_tour_time
    if limit is None or seconds <= limit or context.flight:
        return []
    figures: dict[str, Any] = {"limit": Figure(limit, "s", "max_tour_time")}
    length = "the whole flight repeats for ever"
    if seconds < math.inf:
        figures["seconds"] = Figure(seconds, "s")
        length = "the whole flight takes about {seconds:.0f}"
    wording = (
        ", and {key.max_tour_time} is {limit}. That limit is on one tour alone: lower it to leave time for the climb "
        "and the landing, or plan them too, with a {key.launch} and an {key.vehicle.endurance}"
    )
    return [Fault("flight_over_tour_limit", length + wording, path=("max_tour_time",), **figures)]
