"""Whether a target was in the camera's frame, from whatever a flight recorded of its attitude and its mount."""

import math

import numpy as np

from ..compute.arrays import Flags, Floats, Ints
from ..geometry.pointing import Attitude, balanced_attitude, is_outside_frame, room_to_limits
from ..values.mission import Mission
from .recording import Recording, Samples

# A track's curvature is taken over this long, which evens out the noise in its positions.
_SMOOTHING_SECONDS = 1.0


def attitude_along(mission: Mission, samples: Samples) -> Attitude:
    """Return the attitudes that a track implies, for a flight that recorded none."""
    course = np.unwrap(samples.course)
    along = np.append(0.0, np.cumsum(np.hypot(np.diff(samples.x), np.diff(samples.y))))
    before = samples.time - _SMOOTHING_SECONDS / 2
    after = samples.time + _SMOOTHING_SECONDS / 2
    turn = np.interp(after, samples.time, course) - np.interp(before, samples.time, course)
    length = np.interp(after, samples.time, along) - np.interp(before, samples.time, along)
    return balanced_attitude(mission, course, turn / np.maximum(length, 1e-3))


class Framing:
    """What the camera's frame held, at each sample of a recording.

    With no camera in the mission, the frame is a cone of `field_of_view` radians about the logged direction.
    """

    def __init__(self, mission: Mission, recording: Recording, field_of_view: float) -> None:
        self._recording = recording
        self._least_cosine = math.cos(field_of_view / 2)
        self.camera = mission.vehicle.camera
        self._attitude = recording.attitude
        if self.camera and not self._attitude:
            self._attitude = attitude_along(mission, recording.samples)

    @property
    def is_known(self) -> bool:
        """Whether anything tells where the camera looked, or could look."""
        return bool(self._recording.boresight or self.camera)

    def _misses(self, boresight: Floats, sights: Floats) -> Flags:
        if self.camera:
            return is_outside_frame(self.camera, boresight, sights)
        return np.asarray((sights * boresight).sum(-1) < self._least_cosine)

    def holds(self, sights: Floats, which: slice | Ints) -> Flags:
        """Tell for some samples whether the frame held a direction from each.

        Where the mount's angles can be read in two ways, either will do. Where they are unknown, the camera is
        taken to be as near the target as its limits allow.
        """
        camera = self.camera
        readings = [each[which] for each in self._recording.boresight]
        is_held = np.ones(len(sights), bool)
        is_measured = np.zeros(len(sights), bool)
        if readings and not (camera and camera.fixed):
            is_held = ~np.all([self._misses(reading, sights) for reading in readings], axis=0)
            if not self._recording.is_only_commanded:
                is_measured = np.isfinite(readings[0][:, 0])
        if camera and self._attitude:
            # A fixed camera's limits are its frame. On a gimbal, the frame reaches beyond them.
            overhang = 0.0 if camera.fixed else min(camera.field_of_view) / 2
            is_held &= is_measured | (room_to_limits(camera, sights, self._attitude.part(which)) >= -overhang)
        return is_held
