"""A model of the camera's mount and shutter."""

import cmath
import math

from ...autopilot.items import Command, Item
from ...values.camera import Camera
from ..aircraft import STEP_SECONDS
from .airframe import Airframe

_AIMS = (Command.ROI, Command.ROI_LOCATION)


class Payload:
    """A stabilised mount that swings each axis at a steady rate, and a shutter.

    `yaw` and `depression` are where the mount has got to. The recording holds them to the camera's limits in a bank.
    """

    def __init__(self, slew_rate: float, camera: Camera | None) -> None:
        self._pan_limits = camera.pan_limits if camera else None
        self._steps_between_pictures = math.floor(camera.min_interval / STEP_SECONDS + 1e-9) if camera else 0
        self._steps_to_wait = 0
        self._aim_height = 0.0
        self._swing = slew_rate * STEP_SECONDS
        self._target: complex | None = None
        # A pan from the nose and a depression, which are held in place of a target.
        self._angles: tuple[float, float] | None = None
        self._spacing = 0.0
        self._last_picture = 0j
        self._is_due = False
        self._nose = 0.0
        self._pan = 0.0
        self.yaw = 0.0
        self.depression = 0.0

    def run(self, item: Item, point: complex | None, height: float, position: complex) -> None:
        """Carry out an item, whose own place is `point` and `height`, with the aircraft at `position`."""
        if item.command in (*_AIMS, Command.ROI_NONE):
            self._target = point
            self._aim_height = height
            self._angles = None
        elif item.command == Command.MOUNT_CONTROL:
            self._target = None
            self._angles = math.radians(item.params[2]), -math.radians(item.params[0])
        elif item.command == Command.TAKE_PICTURE:
            self._is_due |= item.lat > 0
        elif item.command == Command.PICTURES_BY_DISTANCE:
            self._spacing = item.params[0]
            self._last_picture = position
            self._is_due |= item.params[2] == 1

    def _limited(self, change: float) -> float:
        return min(max(change, -self._swing), self._swing)

    def _turn_towards(self, yaw: float, nose: float) -> None:
        """Swing the mount's yaw. Between stops, it has to go the long way round."""
        if self._pan_limits is None:
            self.yaw += self._limited(math.remainder(yaw - self.yaw, math.tau))
            return
        low, high = self._pan_limits
        middle = (low + high) / 2
        wanted = middle + math.remainder(nose - yaw - middle, math.tau)
        self._pan += math.remainder(nose - self._nose, math.tau)
        self._pan = min(max(self._pan + self._limited(wanted - self._pan), low), high)
        self.yaw = nose - self._pan

    def step(self, aircraft: Airframe, height: float) -> bool:
        """Return whether a picture is taken."""
        position = aircraft.position
        nose = cmath.phase(aircraft.air_velocity)
        if self._target is not None:
            distance, yaw = cmath.polar(self._target - position)
            self._turn_towards(yaw, nose)
            self.depression += self._limited(math.atan2(height - self._aim_height, distance) - self.depression)
        elif self._angles:
            self._turn_towards(nose - self._angles[0], nose)
            self.depression += self._limited(self._angles[1] - self.depression)
        self._nose = nose
        return self._triggers(position, abs(aircraft.velocity) * STEP_SECONDS)

    def _triggers(self, position: complex, step_metres: float) -> bool:
        """Work the shutter for one step, and return whether it takes a picture."""
        flown = position - self._last_picture
        beyond = abs(flown) - self._spacing
        is_by_distance = self._spacing > 0 and beyond >= 0
        self._is_due |= is_by_distance
        self._steps_to_wait -= 1
        if not self._is_due or self._steps_to_wait > 0:
            return False
        self._is_due = False
        self._last_picture = position
        if is_by_distance and beyond < step_metres:
            # An autopilot looks at the distance far more often than this model, whose lateness must not add up.
            self._last_picture -= beyond * flown / abs(flown)
        self._steps_to_wait = self._steps_between_pictures
        return True
