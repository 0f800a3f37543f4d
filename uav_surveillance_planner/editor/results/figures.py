"""A plan's time, battery and pictures, which the editor keeps in sight."""

import math
from dataclasses import dataclass

from ...autopilot.options import FlightOptions
from ...geometry.measures.scans import scans_of
from ...geometry.measures.schedule import schedule
from ...geometry.track import Track
from ...plan import Plan


@dataclass(frozen=True)
class Figures:
    """What a plan comes to.

    Attributes:
        seconds: to the last touchdown, or else of the longest aircraft's tours.
        battery_left: the least share that any flight lands with, or None without an endurance.
        pictures: about how many are taken. An export decides exactly.
    """

    seconds: float
    metres: float
    battery_left: float | None
    pictures: int
    routes: list[str]


def _pictures(part: Plan) -> int:
    camera = part.mission.vehicle.camera
    interval = max(FlightOptions().photo_interval, camera.min_interval if camera else 0.0)
    of_points = sum(max(math.ceil(arrival.dwell_time / interval), 1) for arrival in schedule(part))
    laps = part.route.flight.laps if part.route.flight else 1
    return laps * (of_points + sum(scan.pictures for scan in scans_of(part).values()))


def battery_left(part: Plan) -> float | None:
    """Return the share of its battery that one route lands with, or None without a landing and an endurance."""
    flight = part.route.flight
    endurance = part.mission.vehicle.endurance
    if flight is None or not endurance:
        return None
    return 1 - flight.endurance_used / endurance


def figures_of(plan: Plan) -> Figures:
    parts = plan.parts
    shares = [share for share in map(battery_left, parts) if share is not None]
    metres = sum(Track(part).length if part.route.flight else Track(part).tour_length for part in parts)
    seconds = plan.last_touchdown or plan.longest_time
    return Figures(seconds, metres, min(shares, default=None), sum(map(_pictures, parts)), plan.titles)
