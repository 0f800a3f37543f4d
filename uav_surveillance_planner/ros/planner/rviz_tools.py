"""RViz's "Publish Point" adds a target, and its "2D Pose Estimate" sets the start."""

import math
from collections.abc import Callable
from itertools import count

from geometry_msgs.msg import PointStamped, PoseStamped, PoseWithCovarianceStamped
from rclpy.node import Node

from ...faults import Fault
from ...values.errors import InputError, PlannerError
from ...values.mission_parts import Target
from ..messages.conversions import pose_from, target_message
from ..missions.state import MissionState
from ..support.parameters import Settings
from ..support.qos import RELIABLE
from .inputs import Inputs


class RvizTools:
    """Turns clicks in RViz into targets and a start."""

    def __init__(
        self,
        node: Node,
        inputs: Inputs,
        state: MissionState,
        settings: Callable[[], Settings],
        redraw: Callable[[], None],
    ) -> None:
        self._node = node
        self._inputs = inputs
        self._state = state
        self._settings = settings
        self._redraw = redraw
        node.create_subscription(PointStamped, "clicked_point", lambda m: self._use(self._add_target, m), RELIABLE)
        node.create_subscription(
            PoseWithCovarianceStamped, "initialpose", lambda m: self._use(self._set_start, m), RELIABLE
        )

    def _use(self, tool: Callable[..., None], message: PointStamped | PoseWithCovarianceStamped) -> None:
        try:
            tool(self._inputs.snapshot.frames.convert("the click", message))
            self._redraw()
        except PlannerError as error:
            self._node.get_logger().warning(f"ignored a click: {error}")

    def _add_target(self, message: PointStamped) -> None:
        settings = self._settings()
        listed = self._inputs.snapshot.targets
        taken = {target.name for target in listed.targets} if listed else set()
        target = Target(
            next(name for number in count(1) if (name := f"point {number}") not in taken),
            message.point.x,
            message.point.y,
            tilt=(math.radians(settings["click_tilt_min_deg"]), math.radians(settings["click_tilt_max_deg"])),
            view=settings["click_view"],
            loops=settings["click_loops"],
        )
        self._inputs.add_target(target_message(target))

    def _set_start(self, message: PoseWithCovarianceStamped) -> None:
        active = self._state.active
        if active and active.whole and active.whole.launch:
            raise InputError(Fault("wrong_request", "the mission begins at its launch, so it takes no other start"))
        self._inputs.pin_start(pose_from(PoseStamped(pose=message.pose.pose)))
