"""An aircraft's latest pose, from `odom`, or from `pose` with any `twist`."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from geometry_msgs.msg import PoseStamped, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node

from ...faults import Fault, Figure
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Pose
from ..messages.conversions import odometry_from, pose_from
from ..messages.error_codes import NoPoseError, StalePoseError
from ..messages.frames import Frames
from ..support.clocks import seconds_now, uses_sim_time
from ..support.qos import SENSOR

# Odometry knows the ground track, so a plain pose replaces it only once it stops coming.
_ODOMETRY_SECONDS = 0.5
# A fast simulation's pose may arrive before the tick of /clock that it belongs to.
_SIM_TICK_SECONDS = 10.0


class PoseListener:
    """One aircraft's latest pose, in the planner's frame. Any thread can read it."""

    def __init__(
        self, node: Node, frames: Frames, on_position: Callable[[float, float, float], None], prefix: str = ""
    ) -> None:
        self._node = node
        self.frames = frames
        self._on_position = on_position
        self._prefix = prefix
        self.message: PoseStamped | Odometry | None = None
        self._time = 0.0
        self._odometry_at = -math.inf
        self._twist = TwistStamped()
        self._twist_at = -math.inf
        node.create_subscription(PoseStamped, f"{prefix}pose", self._on_pose, SENSOR)
        node.create_subscription(Odometry, f"{prefix}odom", self._on_pose, SENSOR)
        node.create_subscription(TwistStamped, f"{prefix}twist", self._on_twist, SENSOR)

    def _on_twist(self, message: TwistStamped) -> None:
        self._twist = message
        self._twist_at = time.monotonic()

    def _with_twist(self, pose: PoseStamped) -> PoseStamped | Odometry:
        """Return a pose with the velocity that came beside it, if any did."""
        if time.monotonic() - self._twist_at > _ODOMETRY_SECONDS:
            return pose
        if self._twist.header.frame_id not in ("", pose.header.frame_id):
            self._node.get_logger().warning(
                f"'{self._prefix}twist' is not used, since it is not in the frame of '{self._prefix}pose'",
                throttle_duration_sec=60,
            )
            return pose
        return odometry_from(pose, self._twist.twist.linear)

    def _on_pose(self, message: PoseStamped | Odometry) -> None:
        if isinstance(message, Odometry):
            self._odometry_at = time.monotonic()
        elif time.monotonic() - self._odometry_at < _ODOMETRY_SECONDS:
            return
        # One that cannot be used is kept as it came, so that `fresh` can say why.
        with suppress(InputError):
            if isinstance(message, PoseStamped):
                message = self._with_twist(message)
            message = self.frames.convert("the pose", message)
            position = (message.pose.pose if isinstance(message, Odometry) else message.pose).position
            self._on_position(*(check.coordinate(axis, getattr(position, axis)) for axis in "xyz"))
        now = seconds_now(self._node)
        stamp = message.header.stamp.sec + message.header.stamp.nanosec * 1e-9
        latest = now + _SIM_TICK_SECONDS if uses_sim_time(self._node) else now
        self._time = min(stamp or now, latest)
        self.message = message

    def converted(self) -> PoseStamped | Odometry | None:
        """Return the latest message in the planner's frame, if there is one and it can be put there."""
        message = self.message
        if message is not None:
            with suppress(InputError):
                return self.frames.convert("the pose", message)
        return None

    @property
    def age(self) -> float:
        return seconds_now(self._node) - self._time

    def fresh(self, timeout: float) -> Pose:
        """Return the aircraft's pose now."""
        message = self.message
        if message is None:
            topics = f"'{self._prefix}pose' or '{self._prefix}odom'"
            raise NoPoseError(
                Fault("no_pose", "no pose has arrived on {topics}, and the request has no start", topics=topics)
            )
        message = self.frames.convert("the pose", message)
        if timeout and (age := self.age) > timeout:
            raise StalePoseError(
                Fault(
                    "stale_pose",
                    "the last pose is {age:.1f} old, and the time-out is {timeout}",
                    age=Figure(age, "s"),
                    timeout=Figure(timeout, "s"),
                )
            )
        with check.located("pose"):
            return pose_from(message)
