"""What each autopilot can store, and how it differs from the other."""

import math
from dataclasses import dataclass

from .items import Command

# An autopilot needs a limit this many times the planned rate of climb, to make up what it loses in a turn.
CLIMB_RESERVE = 1.25
# After an aborted landing, PX4 keeps its wings level until it is this many metres under the height that it circles at.
PX4_LEVEL_UNTIL = 10.0


@dataclass(frozen=True)
class Autopilot:
    """One autopilot's limits and habits, as far as a mission must allow for them."""

    name: str
    title: str
    mavlink_id: int
    capacity: int
    stores_home: bool  # as item 0
    jumps_for_ever: bool
    counts_turns: bool  # else it loiters by time
    most_loops: float
    largest_radius: float
    any_yaw: float  # PX4 reads a yaw of 0 as north; ArduPilot rejects NaN in places
    aim: Command  # ArduPlane 4.5 rejects the newer pair of commands
    stop_aiming: Command
    stock_period: float  # of its guidance, in its simulator
    lead: float  # how early it turns for a waypoint, in guidance periods
    takes_acceptance: bool  # else it ignores a waypoint's own acceptance radius
    fence_bars_centres: bool  # it rejects a loiter whose centre is fenced off
    returns_at_end: bool  # else it circles where its mission ends
    spirals_on_the_spot: bool  # for a loiter that has no place
    mission_mode: tuple[int, int]  # its main and its sub mode
    holding_mode: tuple[int, int]
    patience: float  # seconds of silence before it gives up a transfer
    times_waits: bool = True  # else it counts their turns

    @property
    def is_ardupilot(self) -> bool:
        return self.name == "ardupilot"

    @property
    def is_px4(self) -> bool:
        return self.name == "px4"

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


ARDUPLANE = Autopilot(
    "ardupilot",
    "ArduPlane",
    mavlink_id=3,
    capacity=655,
    stores_home=True,
    jumps_for_ever=True,
    counts_turns=True,
    most_loops=255,
    largest_radius=2550,
    any_yaw=0.0,
    aim=Command.ROI,
    stop_aiming=Command.ROI,
    stock_period=15.0,
    # The law holds a row of chords without error at 0.16. A little more makes up for sideslip.
    lead=0.18,
    takes_acceptance=True,
    fence_bars_centres=False,
    returns_at_end=True,
    spirals_on_the_spot=True,
    mission_mode=(10, 0),
    holding_mode=(15, 0),
    patience=8.0,
)
PX4 = Autopilot(
    "px4",
    "PX4",
    mavlink_id=12,
    capacity=500,
    stores_home=False,
    jumps_for_ever=False,
    counts_turns=False,
    most_loops=math.inf,
    largest_radius=math.inf,
    any_yaw=math.nan,
    aim=Command.ROI_LOCATION,
    stop_aiming=Command.ROI_NONE,
    stock_period=10.0,
    # NPFG_SW_DST_MLT times NPFG_DAMPING.
    lead=0.32 * 0.7,
    takes_acceptance=False,
    fence_bars_centres=True,
    returns_at_end=False,
    spirals_on_the_spot=False,
    mission_mode=(4, 4),
    holding_mode=(4, 3),
    patience=5.0,
)
AUTOPILOTS = {autopilot.name: autopilot for autopilot in (ARDUPLANE, PX4)}
