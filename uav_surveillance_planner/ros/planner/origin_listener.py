"""Learns where on Earth the planner's frame is, from NavSatFix messages."""

from collections.abc import Callable

from rclpy.node import Node
from sensor_msgs.msg import NavSatFix, NavSatStatus

from ...geometry.geodesy import origin_under
from ...values.errors import PlannerError
from ...values.mission_parts import Origin, Pose
from ..support.origin import names_a_place
from ..support.qos import SENSOR, subscribe_to_latest


class OriginListener:
    """Learns the origin from the `origin` and `fix` topics."""

    def __init__(self, node: Node, pose_now: Callable[[], Pose], on_origin: Callable[[Origin], None]) -> None:
        self._node = node
        self._pose_now = pose_now
        self._on_origin = on_origin
        self._known = False
        subscribe_to_latest(node, NavSatFix, "origin", self._on_stated)
        node.create_subscription(NavSatFix, "fix", self._on_fix, SENSOR)

    def _on_stated(self, message: NavSatFix) -> None:
        self._take(message, lambda: Origin(message.latitude, message.longitude))

    def _on_fix(self, message: NavSatFix) -> None:
        """Take the first fix as the origin. Later ones would shake every geographic target."""

        def under_aircraft() -> Origin:
            pose = self._pose_now()
            return origin_under(message.latitude, message.longitude, pose.x, pose.y)

        if not self._known and message.status.status >= NavSatStatus.STATUS_FIX:
            self._take(message, under_aircraft)

    def _take(self, message: NavSatFix, origin: Callable[[], Origin]) -> None:
        if not names_a_place(message):
            return
        try:
            self._on_origin(origin())
            self._known = True
        except PlannerError as error:
            self._node.get_logger().warning(f"no origin from this fix: {error}", throttle_duration_sec=10)
