"""The planner's health, latched and repeated every second."""

from collections.abc import Callable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from ...values.errors import PlannerError
from ..support.clocks import steady_timer
from ..support.qos import LATCHED


class Diagnostics:
    """Publishes the planner's health on `diagnostics`."""

    def __init__(self, node: Node, check_inputs: Callable[[], object], facts: Callable[[], dict[str, object]]) -> None:
        self._node = node
        self._check_inputs = check_inputs
        self._facts = facts
        self._publisher = node.create_publisher(DiagnosticArray, "diagnostics", LATCHED)
        self._outcome = (DiagnosticStatus.OK, "no request yet")
        steady_timer(node, 1.0, self._publish)
        self._publish()

    def record(self, succeeded: bool, message: str) -> None:
        self._outcome = (DiagnosticStatus.OK if succeeded else DiagnosticStatus.ERROR, message)
        self._publish()

    def _status(self, part: str, level: bytes, message: str) -> DiagnosticStatus:
        name = self._node.get_fully_qualified_name()
        return DiagnosticStatus(level=level, name=f"{name}: {part}", message=message, hardware_id="none")

    def _publish(self) -> None:
        planning = self._status("planning", *self._outcome)
        planning.values = [KeyValue(key=key, value=str(value)) for key, value in self._facts().items()]
        try:
            self._check_inputs()
            pose = self._status("pose", DiagnosticStatus.OK, "fresh")
        except PlannerError as error:
            pose = self._status("pose", DiagnosticStatus.WARN, str(error))
        message = DiagnosticArray(status=[planning, pose])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)
