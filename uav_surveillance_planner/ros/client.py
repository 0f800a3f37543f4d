"""A small blocking client for mission managers."""

import json
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionClient
from rclpy.task import Future
from std_msgs.msg import Header

from .. import action, msg, srv
from ..compute.budget import Progress
from ..faults import Fault
from ..faults.parts import subjects_of
from ..formats.read.plan_file import plan_from_json
from ..formats.write.mission_document import whole_mission_document
from ..values.errors import CancelledError, EnduranceError, InputError, TourTimeError
from ..values.mission import Mission
from ..values.mission_parts import Pose, Target
from ..values.plan import Plan
from ..values.validation import listing
from .messages.airspace import airspace_message, wind_message
from .messages.conversions import origin_message, pose_message, targets_message, vehicle_fields
from .messages.error_codes import error_of
from .messages.terrain import fits_topics
from .reporting.messages import fault_from
from .support.private_node import PrivateNode
from .support.qos import RECENT

__all__ = ["PlannerClient"]

_REPORT_SECONDS = 5.0


def _mission_fields(mission: Mission) -> dict[str, Any]:
    return {
        "vehicle": [msg.Vehicle(**vehicle_fields(mission.vehicle))],
        "max_initial_time": [math.inf if mission.max_initial_time is None else mission.max_initial_time],
        "tracking_margin": [mission.tracking_margin],
        "origin": [origin_message(mission.origin)] if mission.origin else [],
        # A mission that is silent on these must not lift the ones that the node knows.
        "wind": [wind_message(mission.wind)] if mission.wind.speed else [],
        "airspace": [airspace_message(mission, Header())] if mission.has_zones else [],
    }


def _tour_fields(
    mission: Mission | None, targets: Sequence[Target] | None, start: Pose | None, max_initial_time: float | None
) -> dict[str, Any]:
    fields = _mission_fields(mission) if mission else {}
    if mission:
        targets = targets or mission.targets
        start = start or mission.start
    fields["targets"] = targets_message(targets or (), Header())
    if start:
        fields["start"] = [PoseStamped(pose=pose_message(start.x, start.y, 0.0, start.yaw))]
    return fields | ({} if max_initial_time is None else {"max_initial_time": [float(max_initial_time)]})


def _fits_plan_tour(mission: Mission) -> bool:
    has_heights = mission.terrain or any(target.height or target.max_range for target in mission.targets)
    return fits_topics(mission) and not has_heights and not mission.other_zones


def _windows_not_sent(names: Sequence[str]) -> Fault:
    return Fault(
        "windows_not_sent",
        "a list of targets has no field for the windows of {names}; send them in a mission that has a {key.launch}",
        subjects=subjects_of("target", names),
        names=listing(names),
    )


def _warning_of_lost_windows(plan: Plan, targets: Sequence[Target]) -> Plan:
    """Return a replan with a warning, if some of the targets that were sent have windows that the node never had."""
    kept = {target.name for target in plan.mission.targets if target.windows}
    lost = [target.name for target in targets if target.windows and target.name not in kept]
    if not lost:
        return plan
    return replace(plan, warnings=[*plan.warnings, _windows_not_sent(lost)])


def _unless_nan(seconds: float) -> float | None:
    return None if math.isnan(seconds) else seconds


def _error_of(reply: Any, refusals: Sequence[Fault]) -> Exception:
    """Return the error that a reply names, with the faults that the node reported for it."""
    message = refusals[0] if len(refusals) == 1 and refusals[0] == reply.message else reply.message
    error: Exception
    if reply.error_code == msg.ErrorCode.INFEASIBLE and getattr(reply, "smallest_time", 0):
        # The two share an error code, since a released message takes no new one.
        is_of_endurance = any(fault.code == "endurance_short" for fault in refusals)
        kind = EnduranceError if is_of_endurance else TourTimeError
        return kind(message, reply.smallest_time, reply.sorties_needed or None)
    if reply.error_code == msg.ErrorCode.CANCELLED and reply.plan_json:
        error = CancelledError(message)
        error.plan = plan_from_json(reply.plan_json)
        return error
    smallest = getattr(reply, "initial_time", None) or getattr(reply, "smallest_time", 0)
    return error_of(reply.error_code, message, smallest, refusals)


def _stated_flat(plan: Plan) -> Plan:
    """Return a plan whose mission states that the ground is level.

    A `PlanTour` request has no field for the statement that the ground is level.
    """
    warnings = [warning for warning in plan.warnings if warning.code != "flat_ground_assumed"]
    return replace(plan, mission=replace(plan.mission, flat_ground=True), warnings=warnings)


class PlannerClient:
    """Asks a running planner node for plans, from one thread at a time.

    It has its own ROS context and node, so it needs no `rclpy.init` and cannot deadlock a caller's executor.
    """

    def __init__(self, namespace: str = "") -> None:
        """Connect to a planner node.

        Args:
            namespace: the ROS namespace that the node runs in.
        """
        self._ros = PrivateNode("planner_client", namespace)
        self._node = self._ros.node
        self._reports: deque[msg.FaultReport] = deque(maxlen=RECENT.depth)
        self._node.create_subscription(msg.FaultReport, "faults", self._on_report, RECENT)
        self._continuing = self._node.create_client(srv.ContinueTour, "continue_tour")
        names = {"PlanTour": "plan_tour", "PlanMission": "plan_mission", "PlanBoundedTour": "plan_bounded_tour"}
        self._services = {kind: self._node.create_client(getattr(srv, kind), name) for kind, name in names.items()}
        self._actions = {kind: ActionClient(self._node, getattr(action, kind), name) for kind, name in names.items()}

    def __enter__(self) -> "PlannerClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release its ROS node. Leaving a `with` block does so too."""
        if self._ros.is_open:
            for client in self._actions.values():
                client.destroy()
            self._ros.close()

    def plan(
        self,
        mission: Mission | None = None,
        *,
        targets: Sequence[Target] | None = None,
        start: Pose | None = None,
        max_initial_time: float | None = None,
        method: str | None = None,
        time_limit: float | None = None,
        bound: float | None = None,
        preview: bool = False,
        timeout: float = 120.0,
        on_progress: Callable[[Progress], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> Plan:
        """Ask the node for a plan.

        Arguments override `mission`, and what neither gives comes from the node's topics and parameters. With
        `on_progress` or `cancelled` this uses the action, and otherwise the service. A mission that `plan_tour`
        cannot hold, such as one with terrain or a fleet, goes whole to `plan_mission`.

        Args:
            mission: what to plan.
            targets: what to image.
            start: the start pose. By default the aircraft's latest.
            max_initial_time: the most seconds until the first visit. Infinity lifts the limit.
            method: "best", "paper" or "greedy".
            time_limit: seconds to plan for. 0 is the fixed effort.
            bound: at most how many more seconds to spend on the plan's `lower_bound`, through `plan_bounded_tour`.
            preview: if True, the node does not publish the plan.
            timeout: seconds to wait for the answer.
            on_progress: called with the action's feedback.
            cancelled: polled while waiting. The goal is cancelled once it returns True.

        Returns:
            The node's plan.

        Raises:
            PlannerError: the one that the node names.
            TimeoutError: if no answer comes in time.
        """
        fields: dict[str, Any] = {"method": method or "", "preview": preview}
        fields["time_limit"] = [] if time_limit is None else [float(time_limit)]
        if mission and not _fits_plan_tour(mission):
            limit = mission.max_initial_time if max_initial_time is None else max_initial_time
            mission = replace(mission, targets=targets or mission.targets, start=start or mission.start)
            mission = replace(mission, max_initial_time=None if limit == math.inf else limit)
            kind = "PlanMission"
            fields["mission"] = json.dumps(whole_mission_document(mission))
        elif windowed := [target.name for target in targets or () if target.windows]:
            raise InputError(_windows_not_sent(windowed))
        else:
            kind = "PlanTour"
            fields = fields | _tour_fields(mission, targets, start, max_initial_time)
        if bound is not None:
            kind = "PlanBoundedTour"
            fields["bound"] = float(bound)
        deadline = time.monotonic() + timeout
        if on_progress or cancelled:
            goal = getattr(action, kind).Goal(**fields)
            reply = self._send_goal(self._actions[kind], goal, deadline, on_progress, cancelled)
        else:
            self._wait(self._services[kind].service_is_ready, deadline)
            reply = self._result(self._services[kind].call_async(getattr(srv, kind).Request(**fields)), deadline)
        plan = self._plan_of(reply)
        if mission and mission.flat_ground and plan.mission.terrain is None:
            return _stated_flat(plan)
        return plan

    def continue_tour(
        self, *, targets: Sequence[Target] | None = None, done: Sequence[str] = (), timeout: float = 120.0
    ) -> Plan:
        """Ask the node to plan on from the flight under way, keeping its dwell and its round.

        Args:
            targets: the targets as they now are. By default those that the node has. Each has the windows that it had
                in the mission that the node was given, whatever it has here.
            done: the names of targets that count as imaged in this round.
            timeout: seconds to wait for the answer.

        Returns:
            The node's new plan, which it has published.

        Raises:
            PlannerError: the one that the node names.
            TimeoutError: if no answer comes in time.
        """
        request = srv.ContinueTour.Request(targets=targets_message(targets or (), Header()), done=list(done))
        deadline = time.monotonic() + timeout
        self._wait(self._continuing.service_is_ready, deadline)
        plan = self._plan_of(self._result(self._continuing.call_async(request), deadline))
        return _warning_of_lost_windows(plan, targets or ())

    def _on_report(self, report: msg.FaultReport) -> None:
        self._reports.append(report)

    def _refusals_of(self, reply: Any) -> list[Fault]:
        """Return the faults of a refusal. Their report is sent first, but may arrive a moment later."""
        deadline = time.monotonic() + _REPORT_SECONDS
        while time.monotonic() < deadline:
            for report in reversed(self._reports):
                if report.refusals and report.message == reply.message:
                    return list(map(fault_from, report.refusals))
            self._ros.spin(0.02)
        return []

    def _plan_of(self, reply: Any) -> Plan:
        if reply.error_code != msg.ErrorCode.NONE:
            raise _error_of(reply, self._refusals_of(reply))
        return plan_from_json(reply.plan_json)

    def _wait(self, done: Callable[[], bool], deadline: float) -> None:
        while not done():
            if time.monotonic() > deadline:
                raise TimeoutError(f"no answer from 'plan_tour' in namespace '{self._node.get_namespace()}'")
            self._ros.spin(0.02)

    def _result(self, future: Future, deadline: float) -> Any:
        self._wait(future.done, deadline)
        return future.result()

    def _send_goal(
        self,
        client: ActionClient,
        goal: Any,
        deadline: float,
        on_progress: Callable[[Progress], None] | None,
        cancelled: Callable[[], bool] | None,
    ) -> Any:
        def on_feedback(message: Any) -> None:
            feedback = message.feedback
            best = _unless_nan(feedback.best_tour_time)
            proven = _unless_nan(getattr(feedback, "lower_bound", math.nan))
            if on_progress:
                on_progress(Progress(feedback.stage, feedback.fraction, best, proven))

        self._wait(client.server_is_ready, deadline)
        handle = self._result(client.send_goal_async(goal, on_feedback), deadline)
        result = handle.get_result_async()
        try:
            self._wait(lambda: result.done() or bool(cancelled and cancelled()), deadline)
        finally:
            if not result.done():
                handle.cancel_goal_async()
        return self._result(result, deadline).result
