"""A level aircraft that rolls with a lag, and turns less than its bank would in a coordinated turn."""

import cmath
import math
from dataclasses import dataclass

from ...values.mission_parts import GRAVITY
from ..aircraft import STEP_SECONDS


@dataclass
class Airframe:
    """Points and vectors are east + i north. A bank is positive to the left."""

    position: complex
    air_velocity: complex
    wind: complex
    roll_limit: float
    roll_lag: float  # seconds
    turn_share: float  # of a coordinated turn's rate; sideslip takes the rest
    bank: float = 0.0
    can_hover: bool = False

    @property
    def velocity(self) -> complex:
        return self.air_velocity + self.wind

    def step(self, acceleration: float) -> None:
        """Bank for a sideways acceleration, positive to the left."""
        wanted = min(max(math.atan(acceleration / GRAVITY), -self.roll_limit), self.roll_limit)
        before = self.bank
        self.bank = wanted + (self.bank - wanted) * math.exp(-STEP_SECONDS / self.roll_lag)
        rate = self.turn_share * GRAVITY * math.tan((before + self.bank) / 2) / abs(self.air_velocity)
        half_turn = cmath.rect(1, rate * STEP_SECONDS / 2)
        self.position += (self.air_velocity * half_turn + self.wind) * STEP_SECONDS
        self.air_velocity *= half_turn * half_turn
