"""What each autopilot can store, and how it spells a loiter."""

import math
from dataclasses import dataclass

from .items import Command

Params = tuple[float, float, float, float]


@dataclass(frozen=True)
class Autopilot:
    title: str
    mavlink_id: int
    capacity: int
    stores_home: bool  # as item 0
    jumps_for_ever: bool
    counts_turns: bool  # else it loiters by time
    most_loops: float
    largest_radius: float
    any_yaw: float  # PX4 reads a yaw of 0 as north; ArduPilot rejects NaN in places

    def radii_near(self, radius: float) -> list[float]:
        """Return radii that survive storage, nearest first."""
        if self.counts_turns:
            # Whole metres up to 255 m, and tens beyond; anything between is floored.
            near = {round(radius) + step for step in range(-3, 4)} | {(round(radius / 10) + k) * 10 for k in (-1, 0, 1)}
            stored = [
                float(value) for value in near if 0 < value <= self.largest_radius and (value <= 255 or not value % 10)
            ]
        else:
            stored = [(round(radius * 100) + step) / 100 for step in (-3, -1, 0, 1, 3)]
        return sorted(stored, key=lambda value: abs(value - radius))

    def loiter(self, loops: int, seconds: float, clockwise_radius: float) -> tuple[Command, Params]:
        """Leave along the tangent, once heading for the next waypoint."""
        if self.counts_turns:
            return Command.LOITER_TURNS, (float(loops), 0.0, clockwise_radius, 1.0)
        return Command.LOITER_TIME, (math.ceil(seconds * 100) / 100, 1.0, clockwise_radius, 1.0)


AUTOPILOTS = {
    "ardupilot": Autopilot(
        "ArduPlane",
        mavlink_id=3,
        capacity=655,
        stores_home=True,
        jumps_for_ever=True,
        counts_turns=True,
        most_loops=255,
        largest_radius=2550,
        any_yaw=0.0,
    ),
    "px4": Autopilot(
        "PX4",
        mavlink_id=12,
        capacity=500,
        stores_home=False,
        jumps_for_ever=False,
        counts_turns=False,
        most_loops=math.inf,
        largest_radius=math.inf,
        any_yaw=math.nan,
    ),
}
