"""The height that an autopilot flies: a slope from each waypoint's to the next one's."""

import math
from dataclasses import replace

from ...autopilot.firmware import CLIMB_RESERVE
from ...autopilot.items import Command
from ...values.mission_parts import Vehicle
from ..aircraft import STEP_SECONDS, eased_climb
from .pilot import ParameterValues, Pilot, Step, along

# A height error is flown out over about this long, on top of the slope's own rate.
_SECONDS = 4.0
_REACHED_METRES = 5.0
# A landing that has floated past its place sinks at least this many m/s.
_FLARE_SINK = 0.5
_CLIMB_LIMITS = ("TECS_CLMB_MAX", "FW_T_CLMB_MAX", "FW_T_CLMB_R_SP")


def held_to_its_limits(vehicle: Vehicle, tuning: ParameterValues) -> Vehicle:
    """Return the vehicle with the rate of climb that its autopilot's parameters let it keep up."""
    limit = min(tuning(name, 1e4, 0.1, 1e4) for name in _CLIMB_LIMITS)
    return replace(vehicle, climb_rate=min(vehicle.rates[0], limit / CLIMB_RESERVE))


class AltitudeController:
    """The aircraft's height above sea level, and its rate of climb."""

    def __init__(self, vehicle: Vehicle, height: float) -> None:
        self.height = height
        self.climb = 0.0
        self._vehicle = vehicle
        self._step: object = None
        self._from = self._goal = height
        self._span = 1.0

    def forget_goal(self) -> None:
        """Let the next slope begin at the present height, as it does after a change of mode."""
        self._goal = self.height

    def _begin(self, step: Step, pilot: Pilot) -> None:
        self._step = step
        self._from = self._goal
        self._goal = max(step.height, self.height) if step.climbs_straight else step.height
        if step.point is not None:
            self._span = max(abs(step.point - pilot.previous), 1.0)

    def _rate_on_slope(self, left: float, speed: float) -> float:
        """Return the rate of climb that holds the slope to the goal, with a share of its length `left`."""
        wanted = self._goal + (self._from - self._goal) * min(left, 1.0)
        slope_rate = (self._goal - self._from) / self._span * speed if left and left <= 1 else 0.0
        return slope_rate + (wanted - self.height) / _SECONDS

    def _rate_on_the_wing(self, step: Step, pilot: Pilot) -> float:
        position = pilot.aircraft.position
        speed = abs(pilot.aircraft.velocity)
        if step.climbs_straight:
            return math.inf
        if step.item.command == Command.VTOL_LAND:
            return (self._from - self.height) / _SECONDS
        if step is not self._step or step.point is None or step.item.is_loiter:
            return (self._goal - self.height) / _SECONDS
        if step.item.command == Command.LAND:
            left = along(step.point - position, step.point - pilot.previous).real / self._span
            rate = self._rate_on_slope(left, speed)
            return rate if left > 0 else min(rate, -_FLARE_SINK)
        return self._rate_on_slope(abs(step.point - position) / self._span, speed)

    def step(self, pilot: Pilot) -> None:
        step = pilot.step
        has_height = step.climbs_straight or (step.item.steers and step.point is not None)
        if has_height and step.item.command != Command.RETURN_TO_LAUNCH and step is not self._step:
            self._begin(step, pilot)
        if pilot.is_hovering:
            rate = self._vehicle.hover.rate if self._vehicle.hover else min(self._vehicle.rates)
            self.climb = 0.0
            self.height += (rate if step.climbs_straight else -rate) * STEP_SECONDS
        else:
            self.climb = eased_climb(self._vehicle, self.climb, self._rate_on_the_wing(step, pilot))
            self.height += self.climb * STEP_SECONDS
        pilot.height = self.height
        pilot.is_at_height = abs(self.height - self._goal) < _REACHED_METRES
