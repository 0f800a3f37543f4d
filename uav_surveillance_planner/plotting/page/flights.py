"""What the page shows of whole routes: their summaries, their timetable, and the radio's shadow."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ...formats.write.visit_table import gap_percent
from ...geometry.measures.clearance import heights_above_ground
from ...geometry.measures.clock import time_text, waits_of
from ...geometry.measures.stations import radio_shadow
from ...geometry.track import Track
from ...values.plan import Flight, Plan


def _times_in_words(part: Plan, flight: Flight) -> str:
    mission = part.mission
    words = f"{'launch' if flight.takeoff else 'start'} at {time_text(mission, flight.launch_time)}"
    words += f", touchdown at {time_text(mission, flight.touchdown_time)}"
    if mission.land_by is not None:
        words += f" (due by {time_text(mission, mission.land_by)})"
    return words


def planned_summary(part: Plan) -> str:
    """Return what one route comes to, in a line."""
    route = part.route
    track = Track(part)
    if flight := route.flight:
        summary = f"flight {flight.flight_time:.0f} s, {track.length / 1000:.1f} km"
        if part.mission.is_timed:
            summary = f"{_times_in_words(part, flight)}; {summary}"
        if waits := waits_of(part):
            summary += f", waits {sum(wait.seconds for wait in waits):.0f} s"
        if flight.laps > 1:
            summary += f", {flight.laps} laps"
        if endurance := part.mission.vehicle.endurance:
            summary += f", lands with {endurance - flight.endurance_used:.0f} s of endurance"
    else:
        summary = f"tour {route.tour_time:.0f} s, {track.tour_length / 1000:.1f} km"
        summary += f", reached in {route.initial_time:.0f} s"
        if part.lower_bound is not None:
            summary += f"; no tour is more than {gap_percent(part)} shorter"
    if part.mission.terrain:
        least, greatest = heights_above_ground(part)
        summary += f"; least clearance {least:.0f} m"
        if route.flight:
            summary += ", apart from take-off and landing"
        summary += f"; at most {greatest:.0f} m above the ground"
    return summary


def _delay(route: dict[str, Any], seconds: float) -> None:
    """Add some seconds to all of a route's times."""

    def later(times: list[float]) -> list[float]:
        return [round(time + seconds, 2) for time in times]

    for curve in filter(None, (route["motion"], route.get("planned"))):
        curve["time"] = later(curve["time"])
    route["times"] = later(route["times"])
    for wait in route["waits"]:
        wait["spans"] = [later(span) for span in wait["spans"]]
    if "unlogged" in route:
        route["unlogged"] = [later(gap) for gap in route["unlogged"]]
    for visit in route["visits"]:
        for key in ("time", "plannedTime"):
            if visit.get(key) is not None:
                visit[key] += seconds


def put_on_one_clock(routes: list[dict[str, Any]], plan: Plan) -> None:
    """Count the routes' times from time zero. No aircraft begins a sortie before it has ended the last."""
    free_at: dict[str | None, float] = {}
    for route, planned in zip(routes, plan.routes, strict=True):
        launch_time = planned.flight.launch_time if planned.flight else 0.0
        _delay(route, max(launch_time, free_at.get(planned.aircraft, 0.0)))
        free_at[planned.aircraft] = route["times"][1]


def shadow_rings(plan: Plan, places: Callable[[Any], list[list[float]]]) -> list[Any]:
    """Return the rings of each part of the radio's shadow round the mission."""
    if plan.mission.radio is None:
        return []
    points = np.array(plan.mission.anchors)
    border = 0.4 * float(np.ptp(points, axis=0).max()) + 10 * plan.mission.vehicle.turn_radius
    west, south = points.min(axis=0) - border
    east, north = points.max(axis=0) + border
    polygons = radio_shadow(plan.parts[0].mission, (west, south, east, north))
    return [[places(shapely.get_coordinates(ring)) for ring in shapely.get_rings(each)] for each in polygons]
