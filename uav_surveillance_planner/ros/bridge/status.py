"""Publishes which plan the autopilot holds, and warns when that is not the latest."""

from collections.abc import Callable
from dataclasses import dataclass

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from ...msg import AutopilotPlan
from ..support.clocks import steady_timer
from ..support.parameters import Settings
from ..support.qos import LATCHED


@dataclass
class PlanStatus:
    """The ids of the plan that the autopilot holds and of the latest, 0 if none, and the last upload's outcome.

    `unfit_id` names the last plan that was unfit to replace the one in flight, and `unfit_why` says why.
    """

    held_id: int = 0
    latest_id: int = 0
    outcome: str = "nothing has been uploaded"
    unfit_id: int | None = None
    unfit_why: str = ""


class StatusPublisher:
    """Publishes a `PlanStatus` on `autopilot_plan` and `diagnostics`."""

    def __init__(
        self, node: Node, settings: Callable[[], Settings], status: PlanStatus, is_left_circling: Callable[[], bool]
    ) -> None:
        self._node = node
        self._settings = settings
        self._status = status
        self._is_left_circling = is_left_circling
        self._plan = node.create_publisher(AutopilotPlan, "autopilot_plan", LATCHED)
        self._diagnostics = node.create_publisher(DiagnosticArray, "diagnostics", LATCHED)
        steady_timer(node, 1.0, self.publish)
        self.publish()

    def _verdict(self) -> tuple[bytes, str]:
        held = self._status.held_id
        latest = self._status.latest_id
        holds = f"the autopilot holds plan {held}" if held else "the autopilot holds no known plan"
        if held != latest and self._status.unfit_id == latest:
            return DiagnosticStatus.ERROR, f"{holds}; plan {latest}: {self._status.unfit_why}"
        if held != latest:
            return DiagnosticStatus.WARN, f"{holds}, and the latest is {latest}"
        if not held:
            return DiagnosticStatus.OK, "no plan has been published"
        if self._is_left_circling():
            return DiagnosticStatus.WARN, f"{holds}, but waits on a circle; switch it to its mission mode"
        return DiagnosticStatus.OK, f"{holds}, the latest"

    def publish(self) -> None:
        status = self._status
        settings = self._settings()
        level, verdict = self._verdict()
        plan = AutopilotPlan(
            plan_id=status.held_id,
            latest_plan_id=status.latest_id,
            auto_upload=settings["auto_upload"],
            transfer_time=settings["transfer_time"],
            message=status.outcome,
        )
        name = f"{self._node.get_fully_qualified_name()}: plan"
        facts = [KeyValue(key="last upload", value=status.outcome)]
        health = DiagnosticStatus(level=level, name=name, message=verdict, hardware_id="autopilot", values=facts)
        for publisher, message in ((self._plan, plan), (self._diagnostics, DiagnosticArray(status=[health]))):
            message.header.stamp = self._node.get_clock().now().to_msg()
            publisher.publish(message)
