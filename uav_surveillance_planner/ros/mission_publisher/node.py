"""Feeds a mission file to the planner: parameters, targets, a stand-in pose, and the request."""

import math
import os
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.client import Client
from rclpy.node import Node
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Header

from ...faults import Fault
from ...formats.read.mission_file import load_mission
from ...geometry.track import height_of, height_offset
from ...msg import Airspace, ErrorCode, MissionHeights, MissionSettings, TargetArray
from ...srv import PlanMission, PlanTour
from ...values.errors import InputError
from ...values.validation import notices_to
from ..messages.airspace import airspace_message, zones_message
from ..messages.conversions import pose_message, targets_message
from ..messages.error_codes import NOT_HEARD_YET, error_of
from ..messages.settings import settings_message
from ..messages.terrain import UNPLACED_HEIGHT, fits_topics, heights_message
from ..planner.parameters import parameters_from
from ..support.clocks import steady_timer
from ..support.parameters import FRAME_ID, Spec, declare
from ..support.qos import LATCHED, RELIABLE
from ..support.runner import run_node

_PARAMETERS = (
    Spec("mission_file", "", "Path of the mission to publish", read_only=True),
    Spec("planner", "planner_node", "Name of the node that takes the mission's parameters", read_only=True),
    Spec("publish_pose", True, "Publish the mission's start as the aircraft's pose", read_only=True),
    Spec("request_plan", True, "Call plan_tour once the planner has everything", read_only=True),
    FRAME_ID,
)
_RETRY_SECONDS = 1.0


class MissionPublisher(Node):
    """The `mission_publisher` node."""

    def __init__(self) -> None:
        super().__init__("mission_publisher")
        self._settings = declare(self, _PARAMETERS)()
        if not self._settings["mission_file"]:
            raise InputError(Fault("wrong_parameter", "parameter mission_file is not set"))
        with notices_to(self.get_logger().warning):
            self._mission = load_mission(self._settings["mission_file"])
        self._by_topics = fits_topics(self._mission)
        self._due = 0.0
        steady_timer(self, 0.1, self._step)
        self._next_step: Callable[[], None] | None = self._send_parameters
        if self._settings["publish_pose"] and not self._mission.fleet:
            self._pose = self.create_publisher(PoseStamped, "pose", RELIABLE)
            self.create_timer(0.1, self._publish_pose)
        if self._by_topics:
            self._publish_parts()
        else:
            # No topics can say all of it, and a part would be planned for as if it were the whole.
            self._plan = self.create_client(PlanMission, "plan_mission")
            self._next_step = self._request_whole_plan

    def _publish_parts(self) -> None:
        if others := self._mission.other_zones:
            self.create_publisher(Airspace, "other_zones", LATCHED).publish(zones_message(others, self._header()))
        origin = self._mission.origin
        if origin and self._mission.terrain and origin.elevation is None:
            self._mission = replace(self._mission, origin=replace(origin, elevation=0.0))
        heights = heights_message(self._mission)
        if heights.terrain or heights.aims:
            self.create_publisher(MissionHeights, "mission_heights", LATCHED).publish(heights)
        # Before the targets' publisher, so that a planner that finds that one knows to wait for this.
        self.create_publisher(MissionSettings, "mission_settings", LATCHED).publish(settings_message(self._mission))
        self._targets = self.create_publisher(TargetArray, "targets", LATCHED)
        if origin := self._mission.origin:
            fix = NavSatFix(header=self._header(), latitude=origin.lat, longitude=origin.lon, altitude=math.nan)
            self.create_publisher(NavSatFix, "origin", LATCHED).publish(fix)
        if self._mission.has_zones or others:
            self.create_publisher(Airspace, "airspace", LATCHED).publish(
                airspace_message(self._mission, self._header())
            )
        self._configure = self.create_client(
            SetParametersAtomically, f"{self._settings['planner']}/set_parameters_atomically"
        )
        self._plan = self.create_client(PlanTour, "plan_tour")

    def _header(self) -> Header:
        return Header(frame_id=self._settings["frame_id"], stamp=self.get_clock().now().to_msg())

    def _publish_pose(self) -> None:
        mission = self._mission
        start = self._mission.start
        z = UNPLACED_HEIGHT if mission.terrain and start.z is None else height_of(mission, start)
        if mission.launch and not mission.terrain:
            z = 0.0
        pose = pose_message(start.x, start.y, z - height_offset(mission), start.yaw)
        self._pose.publish(PoseStamped(header=self._header(), pose=pose))

    def _step(self) -> None:
        if self._next_step and self._plan.service_is_ready() and time.monotonic() >= self._due:
            self._next_step()

    def _call(self, client: Client, request: Any, on_reply: Callable[[Any], None]) -> None:
        self._due = time.monotonic() + _RETRY_SECONDS
        client.call_async(request).add_done_callback(lambda future: on_reply(future.result()))

    def _send_parameters(self) -> None:
        """Set the planner's parameters. This is repeated until answered, since discovery can lose a reply."""
        values = [each.to_parameter_msg() for each in parameters_from(settings_message(self._mission))]
        self._call(self._configure, SetParametersAtomically.Request(parameters=values), self._on_configured)

    def _on_configured(self, reply: Any) -> None:
        if self._next_step != self._send_parameters:
            return
        self._next_step = None
        if not reply.result.successful:
            self.get_logger().error(f"the planner refused the mission's parameters: {reply.result.reason}")
            return
        # Only now, so that these targets are never planned for another aircraft.
        self._targets.publish(targets_message(self._mission.targets, self._header()))
        if self._settings["request_plan"]:
            self._next_step = self._request_plan
            self._due = time.monotonic() + 0.2

    def _request_plan(self) -> None:
        self._next_step = None
        self._call(self._plan, PlanTour.Request(), self._on_planned)

    def _request_whole_plan(self) -> None:
        self._next_step = None
        request = PlanMission.Request(mission_file=os.path.abspath(self._settings["mission_file"]))
        self._call(self._plan, request, self._on_planned)

    def _on_planned(self, reply: Any) -> None:
        if isinstance(error_of(reply.error_code, reply.message, 0.0), NOT_HEARD_YET):
            self._next_step = self._request_plan if self._by_topics else self._request_whole_plan
        elif reply.error_code == ErrorCode.NONE:
            self.get_logger().info(f"planned: {' -> '.join(reply.order) if self._by_topics else reply.message}")
        else:
            self.get_logger().error(reply.message)


def main() -> int:
    return run_node(MissionPublisher)
