"""Publishes an autopilot's pose, and uploads published plans to it."""

import threading
import time
import traceback
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.node import Node
from rclpy.time import Time
from sensor_msgs.msg import NavSatFix
from std_srvs.srv import Trigger

from ...autopilot.firmware import AUTOPILOTS
from ...autopilot.link.connection import OWN_SYSTEM, Link, check_address
from ...autopilot.link.remote_vehicle import RemoteVehicle, request_poses
from ...autopilot.link.upload import Consent, Timing, Upload
from ...autopilot.options import CAMERAS, FlightOptions
from ...faults import Fault
from ...formats.read.plan_file import plan_from_json
from ...msg import Tour
from ...operations.exporting import MissionReport
from ...operations.uploading import report_of
from ...values.errors import InputError, PlannerError, TransferError
from ...values.mission_parts import Origin
from ...values.plan import Plan
from ..reporting.publisher import FaultPublisher
from ..support.aircraft_state import BODY_FRAME_ID
from ..support.clocks import seconds_now, steady_timer
from ..support.origin import ORIGIN_PARAMETERS, names_a_place, origin_of
from ..support.parameters import FRAME_ID, Settings, Spec, declare
from ..support.qos import LATCHED, subscribe_to_latest
from ..support.runner import run_node
from ..support.services import serve
from ..support.worker import Worker
from .held_plan import HeldPlan
from .plan_queue import HeardPlan, PlanQueue
from .status import PlanStatus, StatusPublisher
from .telemetry import Telemetry

_PARAMETERS = (
    Spec("connect", "", "Required: tcp:, udpin: or udpout:HOST:PORT, or a serial device", read_only=True),
    Spec("baud", 57600, "Speed of a serial device (bit/s)", (1, 10**7), read_only=True),
    Spec("system", 0, "The vehicle's system id; 0 for the only one on the link", (0, 255), read_only=True),
    Spec("source_system", OWN_SYSTEM, "This node's system id", (1, 255), read_only=True),
    Spec("autopilot", "auto", "Refuse to upload to any other", choices=("auto", *AUTOPILOTS)),
    Spec("laps", 1, "Times to fly the closed tour; -1 is for ever", (-1, 32767)),
    Spec("takeoff", False, "Begin the mission with a take-off"),
    Spec("ending", "none", "What follows the last lap", choices=("none", "rtl", "loiter")),
    Spec("max_items", 0, "The autopilot's capacity; 0 for its usual one", (0, 65535)),
    Spec("camera", "photo", "What the mission triggers", choices=CAMERAS),
    Spec("photo_interval", 2.0, "Between pictures of a target (s)", (0.2, 3600)),
    Spec("guidance_period", 0.0, "The aircraft's NAVL1_PERIOD or NPFG_PERIOD (s); 0 for the usual one", (0, 60)),
    Spec("fence", True, "Upload the zones as a geofence"),
    Spec("in_flight", False, "Let an upload replace the mission of an armed aircraft"),
    Spec("auto_upload", False, "Upload each new plan, in flight too"),
    Spec("force_plan_id", 0, "The one plan that may change the aircraft, landing or zones in flight", (0, 2**32 - 1)),
    Spec("transfer_time", 10.0, "How long an upload takes on this link (s); replans leave room for it", (0, 600)),
    Spec("ignore_home", False, "Upload though the aircraft's home is far from the mission or its elevation"),
    Spec("set_params", False, "Set the autopilot's parameters that the mission relies on"),
    *ORIGIN_PARAMETERS,
    FRAME_ID,
    BODY_FRAME_ID,
)
_READY_SECONDS = 10.0
_RETRY_SECONDS = 3.0
_POSE_HERTZ = 10


def _upload_in_words(report: MissionReport) -> str:
    lines = [f"uploaded {report.item_count} items, and they read back the same", *report.notes]
    lines.append(f"relies on {'; '.join(report.parameters)}")
    lines += [f"warning: {text}" for text in report.warnings]
    return "\n".join(lines)


class MavlinkBridge(Node):
    """The `mavlink_bridge` node."""

    def __init__(self) -> None:
        super().__init__("mavlink_bridge")
        self._settings = declare(self, _PARAMETERS)
        check_address(self._settings()["connect"])
        self._latest: HeardPlan | None = None
        self._vehicle: RemoteVehicle | None = None
        self._held = HeldPlan(self)
        self._faults = FaultPublisher(self, "upload_faults")
        self._queue = PlanQueue()
        self._status = PlanStatus()
        self._began = time.time_ns()
        self._stated_origin: Origin | None = None
        self._telemetry = Telemetry(self, self._settings(), self._origin)
        self._link: Link | None = None
        self._link_lock = threading.Lock()
        self._due = 0.0
        self._worker = Worker(self)
        self.create_subscription(Tour, "tour", self._on_tour, LATCHED)
        subscribe_to_latest(self, NavSatFix, "origin", self._on_origin)
        self._status_publisher = StatusPublisher(self, self._settings, self._status, self._is_left_circling)
        serve(self, Trigger, "upload_mission", self._serve)
        steady_timer(self, 0.02, self._listen)
        steady_timer(self, 0.05, self._upload_unasked, MutuallyExclusiveCallbackGroup())

    def destroy_node(self) -> None:
        self._worker.close()
        self._drop_link()
        super().destroy_node()

    def _on_tour(self, message: Tour, info: dict[str, Any]) -> None:
        follows_fit_plan = self._latest is not None and not self._objections_to(self._latest)
        # An unreadable tour must not leave an older one to be uploaded in its place.
        self._latest = None
        self._status.latest_id = message.plan_id
        try:
            starts = Time.from_msg(message.header.stamp).nanoseconds * 1e-9
            is_old = info["source_timestamp"] < self._began
            plan = plan_from_json(message.plan_json)
            may_lift_zones = follows_fit_plan and plan.route.continuation is not None
            self._latest = HeardPlan(message.plan_id, plan, starts, is_old, may_lift_zones)
            if is_old and self._held.plan is None and not self._objections_to(self._latest):
                # With no record of an upload, this is the likeliest to be the plan that the aircraft flies.
                self._held.plan = plan
        except InputError as error:
            self.get_logger().error(f"plan {message.plan_id} cannot be read: {error}")
        self._queue.add(self._latest)
        self._status_publisher.publish()

    def _objections_to(self, heard: HeardPlan) -> list[str]:
        return self._held.objections_to(heard.plan, may_lift_zones=heard.may_lift_zones)

    def _check_fit(self, heard: HeardPlan, settings: Settings, *, is_armed: bool, is_asked_for: bool) -> None:
        """Refuse a plan that is unfit to replace the one in flight. After the landing, it must still be asked for."""
        was_refused = self._status.unfit_id == heard.plan_id
        is_checked = is_armed or (was_refused and not is_asked_for)
        if not is_checked or 0 < settings["force_plan_id"] == heard.plan_id:
            return
        if objections := self._objections_to(heard):
            self._status.unfit_id = heard.plan_id
            fault = Fault(
                "plan_unfit_in_flight",
                "refused, so the aircraft keeps its mission: {objections}",
                typed=". If that is meant, set force_plan_id to {plan_id}",
                objections="; ".join(objections),
                plan_id=heard.plan_id,
            )
            self._status.unfit_why = fault
            raise TransferError(fault)

    def _is_left_circling(self) -> bool:
        return bool(
            self._vehicle and not self._worker.job_count and self._vehicle.is_armed and self._vehicle.is_holding
        )

    def _on_origin(self, message: NavSatFix) -> None:
        if names_a_place(message):
            self._stated_origin = Origin(message.latitude, message.longitude)

    def _origin(self) -> Origin | None:
        planned = self._latest.plan.mission.origin if self._latest else None
        return origin_of(self._settings(), planned or self._stated_origin)

    def _drop_link(self) -> None:
        if self._link:
            self._link.close()
        self._link = None
        self._vehicle = None

    def _open_link(self) -> Link:
        if self._link is None:
            settings = self._settings()
            system = settings["system"] or None
            self._link = Link(
                settings["connect"], settings["baud"], system, settings["source_system"], self._telemetry.on_message
            )
        return self._link

    def _listen(self) -> None:
        """Read telemetry, unless an upload has the link and so reads it too."""
        is_due = time.monotonic() >= self._due
        if not (self._link or is_due) or not self._link_lock.acquire(blocking=False):
            return
        try:
            link = self._open_link()
            link.receive((), 0.005)
            link.check_choice()
            if is_due and link.heartbeat:
                self._due = time.monotonic() + _RETRY_SECONDS
                request_poses(link, _POSE_HERTZ)
        except TransferError as error:
            self.get_logger().warning(str(error), throttle_duration_sec=10)
            self._due = time.monotonic() + _RETRY_SECONDS
            self._drop_link()
        finally:
            self._link_lock.release()

    async def _serve(self, _: Trigger.Request, reply: Trigger.Response) -> Trigger.Response:
        if self._latest is None:
            reply.message = "no plan has been published on 'tour'"
        else:
            reply.success, reply.message = await self._send(self._latest, self._settings()["in_flight"], None)
        return reply

    async def _upload_unasked(self) -> None:
        settings = self._settings()
        if not settings["auto_upload"] or self._worker.job_count:
            return
        heard = self._queue.next(seconds_now(self))
        if heard is None:
            return

        def is_wanted() -> bool:
            return heard in self._queue and self.get_parameter("auto_upload").value

        timing = Timing(lambda: heard.starts - seconds_now(self), settings["transfer_time"], is_wanted)
        # The aircraft may be well into a plan from before this node began, and must not be sent back to its start.
        await self._send(heard, not heard.is_old, timing)

    async def _send(self, heard: HeardPlan, in_flight: bool, timing: Timing | None) -> tuple[bool, str]:
        settings = {**self._settings(), "in_flight": in_flight}
        try:
            report = await self._worker.run(lambda stop: self._upload(heard, settings, timing, stop))
            is_held = True
            outcome = _upload_in_words(report)
            self._faults.publish_warnings(outcome, report.warnings)
        except Exception as error:
            is_held = False
            outcome = str(error) if isinstance(error, PlannerError) else traceback.format_exc()
            self._faults.publish_refusal(outcome, error)
        if is_held:
            self.get_logger().info(f"plan {heard.plan_id}: {outcome}")
        elif outcome != self._status.outcome:
            self.get_logger().warning(f"plan {heard.plan_id}: {outcome}")
        self._status.outcome = outcome
        self._queue.finish(heard, is_held=is_held)
        self._status_publisher.publish()
        return is_held, outcome

    def _upload_origin(self, plan: Plan) -> Origin:
        own = self._origin()
        planned = plan.mission.origin
        if own is None:
            raise InputError(
                Fault(
                    "origin_not_heard",
                    "the plan has no origin; set origin_lat and origin_lon, or let the planner hear 'fix'",
                )
            )
        if planned and (own.lat, own.lon) != (planned.lat, planned.lon):
            raise InputError(
                Fault("other_origin", "the plan's origin is not this node's, so it was planned from a wrong pose")
            )
        return own

    def _upload(
        self, heard: HeardPlan, settings: Settings, timing: Timing | None, cancelled: Callable[[], bool]
    ) -> MissionReport:
        plan = heard.plan.placed_at(self._upload_origin(heard.plan))
        expected = None if settings["autopilot"] == "auto" else settings["autopilot"]
        choices = {name: settings[name] for name in ("laps", "takeoff", "ending", "camera", "photo_interval", "fence")}
        options = FlightOptions(
            max_items=settings["max_items"] or None, guidance_period=settings["guidance_period"] or None, **choices
        )
        consent = Consent(
            in_flight=settings["in_flight"], set_params=settings["set_params"], ignore_home=settings["ignore_home"]
        )
        with self._link_lock:
            link = self._open_link()
            link.cancelled = cancelled
            self._vehicle = RemoteVehicle(link, link.ready_autopilot(expected, _READY_SECONDS))
            self._check_fit(heard, settings, is_armed=self._vehicle.is_armed, is_asked_for=timing is None)
            upload = Upload(self._vehicle, plan, consent, self.get_logger().info)
            try:
                done = upload.run(options, timing)
            finally:
                if upload.has_touched_mission:
                    self._status.held_id = 0
        self._held.keep(heard.plan)
        self._status.held_id = heard.plan_id
        return report_of(done)


def main() -> int:
    return run_node(MavlinkBridge)
