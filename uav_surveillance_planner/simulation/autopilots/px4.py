"""PX4: the nonlinear path-following guidance of Stastny and Siegwart (arXiv 1908.01381), in wind below the airspeed."""

import cmath
import math

from ...autopilot.items import Command
from ..aircraft import STEP_SECONDS
from .airframe import Airframe
from .payload import Payload
from .pilot import ParameterValues, Pilot, Step, along, unit

_EXIT_WINDOW = math.radians(5)


def px4_airframe(position: complex, air_velocity: complex, wind: complex, tuning: ParameterValues) -> Airframe:
    """Return an airframe with the lag and the sideslip of the one in PX4's simulator."""
    return Airframe(position, air_velocity, wind, math.radians(tuning("FW_R_LIM", 50, 1, 90)), 0.5, 1.0)


class Px4(Pilot):
    """A model of how PX4 steers through a mission."""

    title = "PX4's NPFG guidance"
    least_loiter_turn = math.tau

    def __init__(
        self, steps: list[Step], aircraft: Airframe, camera: Payload, tuning: ParameterValues, thinness: float
    ) -> None:
        super().__init__(steps, aircraft, camera)
        self._period = tuning("NPFG_PERIOD", 10, 1, 100)
        self._damping = tuning("NPFG_DAMPING", 0.7, 0.1, 2)
        self._switch = tuning("NPFG_SW_DST_MLT", 0.32, 0.01, 2)
        self._least_acceptance = tuning("NAV_ACC_RAD", 10, 0, 500)
        self._usual_radius = -tuning("NAV_LOITER_RAD", 80, -10_000, 10_000)
        self._seconds_inside = 0.0
        self._go_on()

    def _go_on(self) -> None:
        self._seconds_inside = 0.0
        for step in self.advance():
            self.camera.run(step.item, step.point, step.height, self.aircraft.position)

    @property
    def is_committed_to_land(self) -> bool:
        """Whether it is past its landing's marker, and past any loiter that follows that."""
        passed = [step.item for step in self.steps[: self.index]]
        markers = [index for index, item in enumerate(passed) if item.command == Command.LAND_START]
        if not markers:
            return self.step.item.is_landing
        return not self.step.item.is_loiter or any(item.steers for item in passed[markers[-1] :])

    @property
    def _error_bound(self) -> float:
        return abs(self.aircraft.velocity) * self._period * self._damping

    @property
    def _acceptance(self) -> float:
        return max(min(self._error_bound * self._switch, 500.0), self._least_acceptance)

    def _follow(self, closest: complex, tangent: complex, curvature: float) -> float:
        aircraft = self.aircraft
        airspeed = abs(self.aircraft.air_velocity)
        error = along(aircraft.position - closest, tangent).imag
        look_ahead = math.pi / 2 * (1 - min(abs(error) / self._error_bound, 1.0)) ** 2
        bearing = unit(tangent) * cmath.rect(1, -math.copysign(math.pi / 2 - look_ahead, error))
        wanted = bearing * cmath.rect(1, -math.asin(along(aircraft.wind, bearing).imag / airspeed))
        swing = cmath.phase(along(wanted, aircraft.air_velocity))
        correction = (
            4 * math.pi * self._damping / self._period * airspeed * math.sin(min(max(swing, -math.pi / 2), math.pi / 2))
        )
        wind = along(aircraft.wind, tangent)
        rate = curvature / max(1 - curvature * error, 0.01) * max(along(aircraft.velocity, tangent).real, 0.0)
        turning = airspeed * (1 + wind.real / math.sqrt(airspeed**2 - wind.imag**2)) * rate
        return correction + math.sin(look_ahead) ** 2 * turning

    def follow_line(self, goal: complex) -> float:
        here = self.aircraft.position
        line = goal - self.previous
        if along(here - self.previous, line).real < 0 and abs(here - self.previous) > self._error_bound * self._switch:
            return self._follow(here, self.previous - here, 0.0)
        if not line or along(here - goal, line).real > 0:
            return self._follow(here, goal - here, 0.0)
        return self._follow(goal, line, 0.0)

    def _follow_circle(self, centre: complex, radius: float) -> float:
        outward = unit(self.aircraft.position - centre)
        return self._follow(centre + outward * abs(radius), outward * 1j * math.copysign(1, radius), 1 / radius)

    def _leaves(self, step: Step, centre: complex, radius: float) -> bool:
        item = step.item
        here = self.aircraft.position
        after = self.next_place()
        if self._seconds_inside or abs(here - centre) <= abs(radius) + self._acceptance:
            self._seconds_inside += STEP_SECONDS
            self.sweep(centre, radius)
        if item.command != Command.LOITER_TIME:
            if not self.has_circled(step, 1):
                return False
            self.is_done = item.command != Command.LOITER_TO_ALTITUDE
        elif self._seconds_inside <= item.params[0]:
            return False
        if after is None or after.point is None:
            return True
        goal = after.point - centre
        by_heading = item.params[1] if item.command == Command.LOITER_TIME else item.params[0]
        error = cmath.phase(along(after.point - here, self.aircraft.velocity))
        if by_heading and abs(goal) > 1.05 * abs(radius) and abs(error) > _EXIT_WINDOW:
            return False
        turn = math.copysign(math.acos(min(abs(radius) / max(abs(goal), 1e-9), 1.0)), -radius)
        self.previous = centre + unit(goal) * cmath.rect(abs(radius), turn)
        return True

    def steer(self) -> float:
        step = self.step
        here = self.aircraft.position
        if step.item.is_landing:
            return self.land(here if step.point is None else step.point)
        if step.climbs_straight:
            acceleration, is_reached = self.climb_straight(step)
            if is_reached:
                self.previous = here
                self._go_on()
            return acceleration
        flown = (self.next_place() if step.item.command == Command.GATE else step) or step
        point = here if flown.point is None else flown.point
        radius = flown.item.radius or self._usual_radius
        is_waypoint = flown.item.command == Command.WAYPOINT
        acceleration = self.follow_line(point) if is_waypoint else self._follow_circle(point, radius)
        if step.item.command == Command.GATE:
            gate = here if step.point is None else step.point
            is_reached = along(here - gate, point - gate).real >= 0
        elif is_waypoint:
            is_reached = abs(point - here) <= self._acceptance or along(here - point, point - self.previous).real > 0
            if is_reached:
                self.previous = point
        else:
            is_reached = self._leaves(step, point, radius)
        if is_reached:
            self._go_on()
        return acceleration
