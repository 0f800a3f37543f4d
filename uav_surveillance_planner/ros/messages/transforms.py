"""Applies a rigid transform to each kind of message that the planner takes."""

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import Point, PointStamped, Pose, PoseStamped, Transform, Vector3, Vector3Stamped
from scipy.spatial.transform import Rotation

from ... import msg
from ...faults import Fault, Figure
from .conversions import rotation_of
from .error_codes import WrongFrameError

# Targets and zones lie in a plane. In a frame that leans more than this, that plane is not the ground.
_MOST_LEAN = math.radians(2)


class _Motion:
    """A rotation, and then a translation."""

    def __init__(self, transform: Transform) -> None:
        shift = transform.translation
        self._rotation: Rotation = rotation_of(transform.rotation)
        self._shift = np.array([shift.x, shift.y, shift.z])
        self._up = float(self._rotation.apply([0.0, 0.0, 1.0])[2])

    def turn(self, vector: Vector3) -> None:
        vector.x, vector.y, vector.z = self._rotation.apply([vector.x, vector.y, vector.z]).tolist()

    def move_point(self, point: Point) -> None:
        point.x, point.y, point.z = (self._rotation.apply([point.x, point.y, point.z]) + self._shift).tolist()

    def move_pose(self, pose: Pose) -> None:
        self.move_point(pose.position)
        own = pose.orientation
        own.x, own.y, own.z, own.w = (self._rotation * rotation_of(own)).as_quat().tolist()

    def move_location(self, location: msg.Location) -> None:
        if location.geographic:
            return
        if abs(self._up) < math.cos(_MOST_LEAN):
            lean = math.degrees(math.acos(abs(self._up)))
            raise WrongFrameError(
                Fault(
                    "wrong_frame",
                    "its frame leans by {lean:.0f}, so x and y there are no place on the ground",
                    lean=Figure(lean, "°"),
                )
            )
        location.x, location.y, _ = (self._rotation.apply([location.x, location.y, 0.0]) + self._shift).tolist()

    def move_target(self, target: msg.Target) -> None:
        self.move_location(target.location)
        if target.location.geographic or target.view != msg.Target.VIEW_ANGLE:
            return
        east, north, _ = self._rotation.apply([1.0, 0.0, 0.0])
        yaw = math.atan2(north, east)
        first, last = target.azimuth_from, target.azimuth_to
        if self._up < 0:
            # Angles about a z axis that points down run clockwise on the map.
            first, last = -last, -first
        # Whole turns are taken off both ends alike, which keeps the range's width.
        turns = math.tau * round((first + yaw) / math.tau) if abs(first) <= 2 * math.tau else 0.0
        target.azimuth_from = first + yaw - turns
        target.azimuth_to = last + yaw - turns


def apply_transform(message: Any, transform: Transform) -> None:
    """Change a message in place. Geographic places are in no frame, and stay as they are."""
    motion = _Motion(transform)
    if isinstance(message, msg.TargetArray):
        for target in message.targets:
            motion.move_target(target)
    elif isinstance(message, msg.Airspace):
        for zone in message.keep_out:
            for location in zone.polygon or [zone.centre]:
                motion.move_location(location)
        for location in message.boundary:
            motion.move_location(location)
    elif isinstance(message, Vector3Stamped):
        motion.turn(message.vector)
    elif isinstance(message, PointStamped):
        motion.move_point(message.point)
    elif isinstance(message, PoseStamped):
        motion.move_pose(message.pose)
    else:
        # Odometry, whose twist is in the aircraft's own frame, or a pose with a covariance.
        motion.move_pose(message.pose.pose)
