"""One run of an autopilot's model: where it starts, its steps in time, and what it records."""

import cmath
import math
from collections.abc import Callable

import numpy as np

from ...autopilot.export_context import ExportContext
from ...autopilot.items import Command
from ...compute.budget import Budget
from ...faults import Fault
from ...geometry.pointing import Attitude, nearest_within_limits
from ...geometry.sight import unit_vectors
from ...review.recording import Pictures, Recording, Samples
from ...review.safety.stages import Ending
from ...values import limits
from ...values.errors import InputError
from ...values.mission_parts import Pose
from ..aircraft import STEP_SECONDS, start_state
from .altitude_control import AltitudeController, held_to_its_limits
from .models import airframe_for, pilot_for
from .pilot import ParameterValues, Step

# The last item is accepted a little before its place.
_COASTING_STEPS = 20
_PICTURE_COMMANDS = (Command.TAKE_PICTURE, Command.PICTURES_BY_DISTANCE)


def flight_seconds(context: ExportContext) -> float:
    if context.flight:
        return context.flight.flight_time
    route = context.plan.route
    return route.initial_time + route.tour_time * (1 if context.options.laps == 1 else 2)


def launch_of(context: ExportContext) -> complex:
    """Return where the aircraft stands when it is armed, which its autopilot then takes for home."""
    launch = context.mission.launch
    return complex(launch.x, launch.y) if launch else context.home


def _lift_off(context: ExportContext, towards: complex) -> Pose:
    place = launch_of(context)
    yaw = cmath.phase(towards - place)
    if context.flight and context.flight.takeoff:
        yaw = context.flight.takeoff.yaw
    return Pose(place.real, place.imag, yaw, context.ground(place, "home"))


def _start(context: ExportContext, steps: list[Step]) -> tuple[Pose, int]:
    """Start on the ground, on the climb's circle, or straight behind the start. Also return that run-up's steps."""
    flown = [step for step in steps[1:] if step.item.steers]
    placed = next((step for step in flown if step.point is not None), None)
    if placed is None or placed.point is None:
        raise InputError(Fault("cannot_simulate", "the mission has no waypoint"))
    if flown[0].item.is_takeoff:
        return _lift_off(context, placed.point), 0
    yaw = context.start.yaw
    if placed.item.is_loiter:
        place = placed.point - 1j * cmath.rect(placed.item.radius, yaw)
        return Pose(place.real, place.imag, yaw, placed.height if context.mission.terrain else context.start_z), 0
    run_up = math.ceil(2 * context.period * context.autopilot.lead / STEP_SECONDS)
    state = start_state(context.mission, context.start)
    place = state.position - state.velocity * run_up * STEP_SECONDS
    return Pose(place.real, place.imag, yaw, context.start_z), run_up


class ModelRun:
    """A modelled aircraft on its way through a mission's `steps`, and through any that break them off."""

    def __init__(self, context: ExportContext, steps: list[Step], tuning: ParameterValues, budget: Budget) -> None:
        self._context = context
        self._tuning = tuning
        self._budget = budget
        start, self._run_up = _start(context, steps)
        state = start_state(context.mission, start)
        aircraft = airframe_for(context, state.position, cmath.rect(context.speed, state.heading), tuning)
        self.pilot = pilot_for(context, steps, aircraft, tuning)
        self.altitude = AltitudeController(held_to_its_limits(context.mission.vehicle, tuning), state.height)
        self._changes_height = context.changes_height or any(
            step.item.is_takeoff or step.item.is_landing for step in steps
        )
        self._takes_pictures = any(step.item.command in _PICTURE_COMMANDS for step in steps)
        self._landing_place = next((step.point for step in steps if step.item.is_landing), None)
        self._field_height = 0.0
        if self._landing_place is not None:
            self._field_height = context.ground(self._landing_place, "the landing place")
        self.has_landed = False
        # East, north, course, the camera's yaw and depression, height, the nose's yaw, bank, and 1 for a picture.
        self._rows: list[tuple[float, ...]] = []

    @property
    def seconds(self) -> float:
        """The time on the recording's clock."""
        return (len(self._rows) - 1 - self._run_up) * STEP_SECONDS

    @property
    def is_over(self) -> bool:
        return self.has_landed or self.pilot.is_done

    @property
    def height_to_land(self) -> float:
        """The metres above the field, once the landing has begun. Until then it is infinite."""
        step = self.pilot.step
        if not step.item.is_landing or self.pilot.is_done:
            return math.inf
        return self.altitude.height - self._field_height

    def switch_to(self, steps: list[Step]) -> None:
        """Break off what is being flown, and fly other steps from here."""
        camera = self.pilot.camera
        self.pilot = pilot_for(self._context, steps, self.pilot.aircraft, self._tuning)
        self.pilot.camera = camera
        self.altitude.forget_goal()
        self.has_landed = False

    def _step(self) -> None:
        pilot = self.pilot
        aircraft = pilot.aircraft
        acceleration = 0.0 if pilot.is_done else pilot.steer()
        if not pilot.is_hovering:
            aircraft.step(acceleration)
        if self._changes_height and not pilot.is_done:
            self.altitude.step(pilot)
        self.has_landed = self.height_to_land <= 0
        height = self.altitude.height
        is_taken = pilot.camera.step(aircraft, height)
        place = aircraft.position.real, aircraft.position.imag, cmath.phase(aircraft.velocity)
        aim = pilot.camera.yaw, pilot.camera.depression
        self._rows.append((*place, *aim, height, cmath.phase(aircraft.air_velocity), aircraft.bank, is_taken))

    def _most_steps(self) -> int:
        """Return enough for the longest way home, and an end to items that are never reached."""
        context = self._context
        here = self.pilot.aircraft.position
        farthest = max(abs(step.point - here) for step in self.pilot.steps if step.point is not None)
        seconds = 3 * flight_seconds(context) + 2 * farthest / (context.speed - context.mission.wind.speed) + 3600
        return round(min(seconds, limits.SIMULATED_SECONDS) / STEP_SECONDS)

    def fly(self, until: Callable[[], bool] = lambda: False) -> bool:
        """Fly to the end of the steps, or `until` something holds. Return whether that came first."""
        planned = flight_seconds(self._context)
        steps_left = self._most_steps()
        while steps_left and not self.has_landed:
            self._step()
            if until():
                return True
            steps_left -= 1
            if self.pilot.is_done:
                steps_left = min(steps_left, _COASTING_STEPS)
            if not len(self._rows) % 1000:
                self._budget.report("flying", self.seconds / planned)
        return False

    def recording(self, source: str) -> Recording:
        rows = np.array(self._rows)
        first = min(self._run_up, len(rows) - 1)
        x, y, course, yaw, depression, height, nose, bank, _ = rows[first:].T
        attitude = Attitude(nose, bank, np.zeros_like(bank))
        boresight = unit_vectors(yaw, depression)
        if camera := self._context.mission.vehicle.camera:
            boresight = nearest_within_limits(camera, boresight, attitude)
        time = np.arange(len(x), dtype=np.float64) * STEP_SECONDS
        shots = np.maximum(np.flatnonzero(rows[:, -1]) - first, 0)
        pictures = Pictures(np.arange(1, len(shots) + 1), time[shots], x[shots], y[shots], height[shots])
        return Recording(
            source,
            Samples(time, x, y, height, course),
            pictures if self._takes_pictures else None,
            (boresight,),
            attitude=attitude,
            is_simulated=True,
            ending=Ending(self._landing_place, self.has_landed),
        )
