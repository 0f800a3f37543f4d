"""What the page shows of a whole flight: its times, its battery, and the radio's shadow."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ...geometry.measures.endurance import profile_of
from ...geometry.measures.stations import radio_shadow
from ...geometry.track import Track
from ...plan import Flight, Plan

# What the camera is on once a flight has no visit left.
HOMEWARD = -1


def flight_summary(part: Plan, flight: Flight) -> str:
    summary = f"flight {flight.flight_time:.0f} s, {Track(part).length / 1000:.1f} km"
    if flight.laps > 1:
        summary += f", {flight.laps} laps"
    if endurance := part.mission.vehicle.endurance:
        summary += f", lands with {endurance - flight.endurance_used:.0f} s of endurance"
    return summary


def on_the_timetable(route: dict[str, Any], part: Plan, flight: Flight, offset: float) -> None:
    """Count a route's times from the first launch, and add its battery. They begin `offset` seconds after lift-off."""
    motion = route["motion"]
    seconds = np.array(motion["time"]) + offset
    track = Track(part)
    is_homeward = seconds > track.seconds_at(track.final_distance)
    motion["aim"] = np.where(is_homeward & ~np.array(motion["seen"], bool), HOMEWARD, motion["aim"]).tolist()
    motion["time"] = (seconds + flight.launch_time).round(2).tolist()
    motion["ground"] = motion["ground"] or [0.0] * len(seconds)
    endurance = part.mission.vehicle.endurance
    # A review's motion has the battery as flown.
    if endurance and "battery" not in motion:
        profile = profile_of(part)
        motion["battery"] = (100 - 100 * np.interp(seconds, profile.time, profile.used) / endurance).round(1).tolist()
    for visit in route["visits"]:
        if visit["time"] is not None:
            visit["time"] += offset + flight.launch_time
    # The slider ends at the last rounded time, which must not fall short of the touchdown.
    route["times"] = [flight.launch_time, min(flight.touchdown_time, motion["time"][-1])]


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
