"""What the path follower flies: any model that takes a bank command."""

import cmath
import math
from dataclasses import dataclass
from typing import Protocol

from ..geometry.track import height_of
from ..values.aircraft_performance import planned_bank
from ..values.mission import Mission
from ..values.mission_parts import GRAVITY, Pose, Vehicle

STEP_SECONDS = 0.1
CLIMB_LAG_SECONDS = 1.0
# Bank beyond the plan's, which the path follower needs to get back on track in a turn.
_BANK_RESERVE = math.radians(5)
_ROLL_RATE = math.radians(60)


@dataclass(frozen=True)
class State:
    """A simulated aircraft at one moment, in metres, m/s and radians.

    `position` and the ground `velocity` are east + i north. `bank` is positive to the left.
    """

    position: complex
    velocity: complex
    height: float
    heading: float
    bank: float


class FlightModel(Protocol):
    """A flight model that takes a bank and a rate of climb."""

    title: str
    lag: float  # seconds from a bank command to the turn that it asks for
    state: State

    def step(self, bank: float, climb: float = 0.0) -> None:
        """Fly for `STEP_SECONDS`, gaining `climb` m/s if it can."""


def bank_limit(mission: Mission) -> float:
    return min(planned_bank(mission) + _BANK_RESERVE, math.radians(89.5))


def eased_climb(vehicle: Vehicle, climb: float, wanted: float) -> float:
    """Return the rate of climb a step later. It lags, and keeps to the vehicle's rates."""
    climb_rate, sink_rate = vehicle.rates
    wanted = min(max(wanted, -sink_rate), climb_rate)
    return climb + (wanted - climb) * STEP_SECONDS / CLIMB_LAG_SECONDS


def wind_velocity(mission: Mission) -> complex:
    return cmath.rect(mission.wind.speed, mission.wind.towards)


def start_state(mission: Mission, start: Pose) -> State:
    """Return level flight along a pose's ground track, crabbed into any wind."""
    speed = mission.vehicle.speed
    wind = wind_velocity(mission)
    heading = start.yaw - math.asin((wind * cmath.rect(1, -start.yaw)).imag / speed)
    return State(complex(start.x, start.y), cmath.rect(speed, heading) + wind, height_of(mission, start), heading, 0.0)


class PointMass:
    """A point mass at constant airspeed, whose bank changes at a limited rate."""

    title = "a point mass with bank and roll-rate limits"

    def __init__(self, mission: Mission, start: Pose) -> None:
        self._speed = mission.vehicle.speed
        self._wind = wind_velocity(mission)
        self.state = start_state(mission, start)
        self._vehicle = mission.vehicle
        self._climb = 0.0
        self.lag = STEP_SECONDS / 2 + planned_bank(mission) / _ROLL_RATE / 4

    def step(self, bank: float, climb: float = 0.0) -> None:
        self._climb = eased_climb(self._vehicle, self._climb, climb)
        state = self.state
        most = _ROLL_RATE * STEP_SECONDS
        bank = min(max(bank, state.bank - most), state.bank + most)
        turn = GRAVITY * math.tan((bank + state.bank) / 2) / self._speed * STEP_SECONDS
        position = state.position + (cmath.rect(self._speed, state.heading + turn / 2) + self._wind) * STEP_SECONDS
        heading = state.heading + turn
        self.state = State(
            position,
            cmath.rect(self._speed, heading) + self._wind,
            state.height + self._climb * STEP_SECONDS,
            heading,
            bank,
        )


def ground_elevation(mission: Mission) -> float:
    return (mission.origin.elevation or 0.0) if mission.origin else 0.0
