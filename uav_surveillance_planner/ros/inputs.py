"""The latest of everything that the planner hears on topics."""

from dataclasses import dataclass, replace

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.time import Time

from .. import validation as check
from ..mission import Pose
from ..msg import TargetArray
from .conversions import check_frame, pose_from
from .error_codes import NoPoseError, StalePoseError
from .parameters import Settings
from .qos import SENSOR, subscribe_to_latest

# Odometry knows the ground track, so a plain pose replaces it only once it stops coming.
_ODOMETRY_SECONDS = 0.5


@dataclass(frozen=True)
class Heard:
    """Messages as they came. They are checked when used, so that the error reaches the caller."""

    targets: TargetArray | None = None
    pose: PoseStamped | Odometry | None = None
    pose_time: float = 0.0


def seconds_of(time: Time) -> float:
    return float(time.nanoseconds * 1e-9)


class Inputs:
    """`heard` is replaced whole, never changed, so any thread can read it."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self.heard = Heard()
        subscribe_to_latest(node, TargetArray, "targets", self._on_targets)
        node.create_subscription(PoseStamped, "pose", self._on_pose, SENSOR)
        node.create_subscription(Odometry, "odom", self._on_pose, SENSOR)

    def _now(self) -> float:
        return seconds_of(self._node.get_clock().now())

    def _on_targets(self, message: TargetArray) -> None:
        self.heard = replace(self.heard, targets=message)

    def _on_pose(self, message: PoseStamped | Odometry) -> None:
        now, heard = self._now(), self.heard
        has_odometry = isinstance(heard.pose, Odometry) and 0 <= now - heard.pose_time < _ODOMETRY_SECONDS
        if isinstance(message, Odometry) or not has_odometry:
            stamp = message.header.stamp.sec + message.header.stamp.nanosec * 1e-9
            self.heard = replace(heard, pose=message, pose_time=min(stamp or now, now))

    def start(self, settings: Settings) -> Pose:
        """Return the aircraft's pose now."""
        heard = self.heard
        if heard.pose is None:
            raise NoPoseError("no pose has arrived on 'pose' or 'odom', and the request has no start")
        check_frame("the pose", heard.pose.header, settings["frame_id"])
        age, timeout = self._now() - heard.pose_time, settings["pose_timeout"]
        if timeout and age > timeout:
            raise StalePoseError(f"the last pose is {age:.1f} s old, and pose_timeout is {timeout:g} s")
        with check.located("pose"):
            return pose_from(heard.pose)
