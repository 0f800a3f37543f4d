"""Serves PlanTour as a service and as an action, and publishes the plan."""

import math
import traceback
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from functools import partial

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from std_msgs.msg import Header

from .. import action, srv
from ..budget import Progress
from ..errors import CancelledError, InitialTimeError, PlannerError
from ..mission import Mission
from ..msg import ErrorCode
from ..plan import Plan
from ..planning.planner import plan_tour
from ..planning.warmup import warm_up
from .debounce import Debouncer
from .diagnostics import Diagnostics
from .error_codes import code_of
from .inputs import Inputs
from .outputs import Outputs, Reply, fill_reply
from .parameters import declare
from .planner_parameters import PLANNER_PARAMETERS
from .requests import Request, mission_of, options_of
from .runner import run_node
from .rviz_tools import RvizTools
from .worker import Job, Worker


def _relaxed(planner: Callable[[Mission], Plan], mission: Mission) -> Plan:
    """With no caller to hear a refusal, a late first visit beats never imaging a new target."""
    try:
        return planner(mission)
    except InitialTimeError as error:
        plan = planner(replace(mission, max_initial_time=error.smallest))
        warning = f"max_initial_time {mission.max_initial_time:g} s cannot be met, so {error.smallest:g} s was used"
        return replace(plan, warnings=[*plan.warnings, warning])


class PlannerNode(Node):
    def __init__(self) -> None:
        super().__init__("planner_node")
        self._settings = declare(self, PLANNER_PARAMETERS)
        self._inputs, self._outputs, self._worker = Inputs(self, self._settings), Outputs(self), Worker(self)
        warm_up(lambda: self.get_logger().info("compiling kernels; this takes under a minute, and only once"))
        self._diagnostics = Diagnostics(self, lambda: self._inputs.start(self._settings()), self._facts)
        group = ReentrantCallbackGroup()
        self.create_service(srv.PlanTour, "plan_tour", self._serve, callback_group=group)
        self._action = ActionServer(
            self, action.PlanTour, "plan_tour", self._execute, callback_group=group, cancel_callback=self._cancel
        )
        changes = Debouncer(self, lambda: self._settings()["replan_delay"], self._plan_unasked)
        RvizTools(self, self._inputs, self._settings, changes.poke)
        self.get_logger().info("ready")

    def destroy_node(self) -> None:
        self._worker.close()
        self._action.destroy()
        super().destroy_node()

    def _facts(self) -> dict[str, object]:
        heard, latest = self._inputs.heard, self._outputs.latest
        facts: dict[str, object] = {"targets": len(heard.targets.targets) if heard.targets else 0}
        facts["requests under way"] = self._worker.job_count
        if latest:
            facts |= {"plan_id": latest.plan_id, "tour_time": f"{latest.plan.route.tour_time:.2f}"}
        return facts

    async def _serve(self, request: Request, _: Reply) -> Reply:
        return await self._answer(self._job(request, srv.PlanTour.Response), srv.PlanTour.Response)

    async def _execute(self, goal: ServerGoalHandle) -> Reply:
        def feed_back(progress: Progress) -> None:
            best = math.nan if progress.tour_time is None else progress.tour_time
            fraction = float(progress.fraction)
            goal.publish_feedback(
                action.PlanTour.Feedback(stage=progress.stage, fraction=fraction, best_tour_time=best)
            )

        result = action.PlanTour.Result(error_code=ErrorCode.CANCELLED, message="the goal was cancelled")
        if not goal.is_cancel_requested:
            job = self._job(goal.request, action.PlanTour.Result, feed_back)
            result = await self._answer(job, action.PlanTour.Result, bytes(goal.goal_id.uuid))
        if result.error_code == ErrorCode.NONE:
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return result

    def _cancel(self, goal: ServerGoalHandle) -> CancelResponse:
        self._worker.cancel(bytes(goal.goal_id.uuid))
        return CancelResponse.ACCEPT

    async def _plan_unasked(self) -> None:
        request = srv.PlanTour.Request(warm_start=True)
        await self._answer(self._job(request, srv.PlanTour.Response, unasked=True), srv.PlanTour.Response)

    def _job(
        self,
        request: Request,
        reply_type: type,
        on_progress: Callable[[Progress], None] | None = None,
        unasked: bool = False,
    ) -> Job:
        """Fix the targets and parameters now. The pose is read when planning starts."""
        heard, settings = self._inputs.heard, self._settings()

        def job(cancelled: Callable[[], bool]) -> Reply:
            header = Header(frame_id=settings["frame_id"], stamp=self.get_clock().now().to_msg())
            options = options_of(request, settings)
            mission = mission_of(request, heard, settings, lambda: self._inputs.start(settings))
            latest = self._outputs.latest
            planner: Callable[[Mission], Plan] = partial(
                plan_tour,
                **asdict(options),
                warm_start=latest.plan if latest and request.warm_start else None,
                on_progress=on_progress,
                cancelled=cancelled,
            )
            plan = _relaxed(planner, mission) if unasked and settings["relax_initial_time"] else planner(mission)
            reply = reply_type()
            fill_reply(reply, plan, header, settings["path_spacing"])
            if cancelled():
                raise CancelledError("planning was cancelled")
            if not request.preview:
                self._outputs.publish(plan, reply)
            return reply

        return job

    async def _answer(self, job: Job, reply_type: type, key: Hashable | None = None) -> Reply:
        try:
            reply = await self._worker.run(job, key)
            self.get_logger().info("; ".join([reply.message, *reply.warnings]))
        except Exception as error:
            reply = reply_type(error_code=code_of(error), message=str(error) or repr(error))
            if isinstance(error, InitialTimeError):
                reply.initial_time = error.smallest
            self.get_logger().warning(reply.message if isinstance(error, PlannerError) else traceback.format_exc())
        if reply.error_code != ErrorCode.CANCELLED:
            self._diagnostics.record(reply.error_code == ErrorCode.NONE, reply.message)
        return reply


def main() -> int:
    return run_node(PlannerNode)
