"""The topic on which a node reports its faults."""

from collections.abc import Iterable

from rclpy.node import Node

from ... import msg
from ...faults import Fault
from ...faults.fault import as_fault
from ...values.errors import PlannerError
from ..support.qos import RECENT
from .messages import fault_message


class FaultPublisher:
    """Reports the faults of each of a node's replies, since the released replies hold only their text."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node = node
        self._publisher = node.create_publisher(msg.FaultReport, topic, RECENT)

    def _publish(self, report: msg.FaultReport) -> None:
        report.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(report)

    def publish_warnings(self, reply_message: str, warnings: Iterable[str]) -> None:
        faults = [fault_message(as_fault(warning)) for warning in warnings]
        self._publish(msg.FaultReport(message=reply_message, warnings=faults))

    def publish_refusal(self, reply_message: str, error: Exception) -> None:
        if isinstance(error, PlannerError):
            refusals = error.refusals
        else:
            refusals = (Fault("internal_error", "{error}", error=repr(error)),)
        self._publish(msg.FaultReport(message=reply_message, refusals=list(map(fault_message, refusals))))
