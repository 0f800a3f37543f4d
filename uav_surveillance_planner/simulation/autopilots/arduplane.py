"""ArduPlane: the L1 law of Park, Deyst and How (AIAA 2004-4900) on lines, and a damped spring on circles."""

import cmath
import math

import numpy as np

from ...autopilot.items import Command, Item
from ...values.mission_parts import GRAVITY
from ..aircraft import STEP_SECONDS
from .airframe import Airframe
from .payload import Payload
from .pilot import ParameterValues, Pilot, Step, along

_EXIT_WINDOW = math.radians(10)
_STOCK_RADIUS = 60.0


def arduplane_airframe(position: complex, air_velocity: complex, wind: complex, tuning: ParameterValues) -> Airframe:
    """Return an airframe that handles like the one in ArduPlane's simulator.

    The lag and the sideslip are those of its simulator's two aeroplanes, at 20 and 39 m/s.
    """
    share = float(np.interp(abs(air_velocity), (20, 39), (0.72, 0.95)))
    return Airframe(position, air_velocity, wind, math.radians(tuning("ROLL_LIMIT_DEG", 45, 1, 90)), 0.4, share)


class ArduPlane(Pilot):
    """A model of how ArduPlane steers through a mission."""

    title = "ArduPlane's L1 guidance"
    least_loiter_turn = 0.0

    def __init__(
        self, steps: list[Step], aircraft: Airframe, camera: Payload, tuning: ParameterValues, thinness: float
    ) -> None:
        """Begin a mission. `thinness` is the air's density at sea level over that at the tour's height."""
        super().__init__(steps, aircraft, camera)
        self._period = tuning("NAVL1_PERIOD", 17, 1, 60)
        self._damping = tuning("NAVL1_DAMPING", 0.75, 0.1, 2)
        self._turn_distance = tuning("WP_RADIUS", 90, 0, 32767) * thinness
        self._thinness = thinness
        self._loiter_bank = math.radians(tuning("NAVL1_LIM_BANK", 0, 0, 89))
        self._usual_radius = tuning("WP_LOITER_RAD", _STOCK_RADIUS, -32767, 32767)
        self._home_radius = tuning("RTL_RADIUS", 0, -32767, 32767) or self._usual_radius
        self._seconds_circled = 0.0
        self._drift = 0.0
        self._is_captured = False
        self._is_counted = False
        self._age = 0
        # After a change of mode or a straight climb, it makes for a waypoint and follows no line.
        self._is_direct = True
        self._actions = self.advance()

    @property
    def _reach(self) -> float:
        return self._damping * self._period * abs(self.aircraft.velocity) / math.pi

    def _towards(self, angle: float) -> float:
        limited = min(max(angle, -math.pi / 2), math.pi / 2)
        return 4 * self._damping**2 * abs(self.aircraft.velocity) ** 2 / self._reach * math.sin(limited)

    def _bearing_error(self, point: complex) -> float:
        return cmath.phase(along(point - self.aircraft.position, self.aircraft.velocity))

    def follow_line(self, goal: complex) -> float:
        line = goal - self.previous
        velocity = self.aircraft.velocity
        offset = along(self.aircraft.position - self.previous, line)
        if abs(offset) > self._reach and offset.real < -abs(offset) * math.sqrt(0.5):
            return self._towards(self._bearing_error(self.previous))
        if offset.real > abs(line) + 3 * abs(velocity):
            return self._towards(self._bearing_error(goal))
        cut = -math.asin(min(max(offset.imag / self._reach, -math.sqrt(0.5)), math.sqrt(0.5)))
        if abs(cut) < math.radians(5):
            self._drift = min(max(self._drift + 0.02 * cut * STEP_SECONDS, -0.1), 0.1)
        return self._towards(cut + self._drift - cmath.phase(along(velocity, line)))

    def _flown_radius(self, radius: float) -> float:
        if self._loiter_bank:
            least = abs(self.aircraft.air_velocity) ** 2 / (GRAVITY * math.tan(self._loiter_bank))
            if least / self._thinness <= radius:
                return max(least, radius)
        return radius * self._thinness

    def _follow_circle(self, centre: complex, radius: float) -> float:
        side = math.copysign(1, radius)
        size = self._flown_radius(abs(radius))
        rate = math.tau / self._period
        outward = self.aircraft.position - centre
        wide = abs(outward) - size
        velocity = along(self.aircraft.velocity, outward)
        spring = wide * rate**2 + 2 * self._damping * rate * velocity.real
        if velocity.real > 0 and side * velocity.imag < 0:
            spring = max(spring, 0.0)
        circling = spring + velocity.imag**2 / max(size / 2, size + wide)
        capturing = self._towards(self._bearing_error(centre))
        self._drift = 0.0
        is_outside = wide > 0 and side * capturing < circling
        self._is_captured |= not is_outside
        return capturing if is_outside else side * circling

    def _is_lined_up(self, centre: complex, radius: float) -> bool:
        goal = self.next_place()
        if goal is None or goal.point is None or goal.point == centre:
            return True
        side = math.copysign(1, radius)
        size = self._flown_radius(abs(radius))
        target = goal.point - centre
        here = cmath.rect(size, cmath.phase(self.aircraft.position - centre))
        if abs(target) >= size:
            wanted = cmath.phase(target - here)
        else:
            wanted = cmath.phase(target) + side * (math.pi / 2 - 2 * math.asin((size - abs(target)) / (2 * size)))
        error = math.remainder(wanted - cmath.phase(here) - side * math.pi / 2, math.tau)
        return abs(error) <= _EXIT_WINDOW * (1 + self.swept // math.tau)

    def _radius_of(self, item: Item) -> float:
        """Return a loiter's radius, positive for a left turn. A timed one stores only whether it must turn left."""
        if item.command != Command.LOITER_TIME:
            return item.radius or -self._home_radius
        size = abs(self._usual_radius) if abs(self._usual_radius) > 1 else _STOCK_RADIUS
        return size if item.radius > 0 or self._usual_radius < 0 else -size

    def _has_lasted(self, step: Step) -> bool:
        """Tell whether a loiter has had its seconds, its loops or its height."""
        item = step.item
        if item.command == Command.LOITER_TIME:
            return self._seconds_circled > int(item.params[0])
        return self.has_circled(step, item.params[0] if item.command == Command.LOITER_TURNS else 1)

    def _loiter(self, step: Step, centre: complex) -> tuple[float, bool]:
        item = step.item
        radius = self._radius_of(item)
        if not self._is_captured and abs(centre - self.aircraft.position) > 3 * self._flown_radius(abs(radius)):
            return self.follow_line(centre), False
        acceleration = self._follow_circle(centre, radius)
        if self._is_captured:
            self.sweep(centre, radius)
            self._seconds_circled += STEP_SECONDS
        if not self._is_counted and self._has_lasted(step):
            self._is_counted = True
            self.swept = 0.0
            self.is_done = item.command in (Command.LOITER_UNLIMITED, Command.RETURN_TO_LAUNCH)
        return acceleration, self._is_counted and self._is_lined_up(centre, radius)

    def _is_past(self, goal: complex) -> bool:
        return goal == self.previous or along(self.aircraft.position - goal, goal - self.previous).real >= 0

    def _waypoint(self, step: Step, goal: complex) -> tuple[float, bool]:
        acceptance = float(min(int(step.item.params[1]), 255))
        if not acceptance:
            after = self.next_place()
            turn = cmath.phase(along(after.point - goal, goal - self.previous)) if after and after.point else math.pi
            acceptance = min(self._turn_distance, self._reach) * min(abs(turn) / (math.pi / 2), 1.0)
        acceleration = self._towards(self._bearing_error(goal)) if self._is_direct else self.follow_line(goal)
        return acceleration, abs(goal - self.aircraft.position) <= acceptance or self._is_past(goal)

    def steer(self) -> float:
        step = self.step
        point = self.aircraft.position if step.point is None else step.point
        is_waypoint = step.item.command == Command.WAYPOINT
        if is_waypoint:
            acceleration, is_reached = self._waypoint(step, point)
        elif step.climbs_straight:
            acceleration, is_reached = self.climb_straight(step)
        elif step.item.is_landing:
            acceleration, is_reached = self.land(point), False
        else:
            acceleration, is_reached = self._loiter(step, point)
        if is_reached:
            # Actions that have not started by now are dropped.
            self._actions = self.advance()
            self._age = 0
            self._seconds_circled = 0.0
            self._is_captured = False
            self._is_counted = False
            self._is_direct = step.climbs_straight
            self.previous = point if is_waypoint else self.aircraft.position
            goal = self.step.point
            if goal is not None and (self._is_past(goal) or self.step.item.command == Command.RETURN_TO_LAUNCH):
                self.previous = self.aircraft.position
        # The first action starts at once, the second a step later, and each other two steps after that.
        if self._actions and (not self._age or self._age % 2):
            action = self._actions.pop(0)
            self.camera.run(action.item, action.point, action.height, self.aircraft.position)
        self._age += 1
        return acceleration
