"""Serves plans, replans and fronts, and publishes the plan."""

import math
import traceback
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.action.server import ServerGoalHandle
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node

from ... import action, srv
from ...compute.budget import Progress
from ...faults import Fault
from ...faults.parts import subjects_of
from ...formats.write.plan_file import plan_to_json
from ...msg import ErrorCode
from ...planning.warmup import warm_up
from ...values.errors import CancelledError, EnduranceError, InitialTimeError, PlannerError, TourTimeError
from ..following.flight_watch import FlightWatch
from ..following.outputs import Outputs, Reply
from ..following.plan_ids import PlanIds
from ..messages.error_codes import StalePoseError, code_of
from ..messages.frames import HAS_TF2
from ..missions.aircraft import Aircraft
from ..missions.state import MissionState
from ..reporting.publisher import FaultPublisher
from ..support.debounce import Debouncer
from ..support.parameters import declare
from ..support.qos import CALLS
from ..support.runner import run_node
from ..support.services import serve
from ..support.worker import Job, Worker
from . import jobs
from .diagnostics import Diagnostics
from .inputs import Inputs
from .jobs import BoundedTourJob, FrontJob, MissionJob, TourJob
from .parameters import PLANNER_PARAMETERS
from .replanning import ReplanJob
from .replies import fill_bound
from .requests import Request
from .rviz_tools import RvizTools

_RETRY_SECONDS = 1.0
# Nothing announces the end of these, as a new target list or airspace announces itself.
_WORTH_RETRYING = (ErrorCode.NO_POSE, ErrorCode.STALE_POSE, ErrorCode.NO_ORIGIN, ErrorCode.BUSY)
# Makes the job for a request, given the type of its reply and where to report progress.
_JobMaker = Callable[[Request, type, Callable[[Progress], None] | None], Job]


def _refusal(reply_type: type, error: Exception) -> Reply:
    reply = reply_type(error_code=code_of(error), message=str(error) or repr(error))
    if isinstance(error, (InitialTimeError, TourTimeError, EnduranceError)):
        for field in {"initial_time", "smallest_time"} & reply.get_fields_and_field_types().keys():
            setattr(reply, field, float(error.smallest))
    if isinstance(error, (TourTimeError, EnduranceError)) and error.sorties and hasattr(reply, "sorties_needed"):
        reply.sorties_needed = error.sorties
    if isinstance(error, CancelledError) and error.plan:
        reply.tour_time = error.plan.route.tour_time
        reply.plan_json = plan_to_json(error.plan, None)
        fill_bound(reply, error.plan)
    return reply


class PlannerNode(Node):
    """The `planner_node` node."""

    def __init__(self) -> None:
        super().__init__("planner_node")
        self._settings = declare(self, PLANNER_PARAMETERS)
        ids = PlanIds(self)
        watch = FlightWatch(self, self._settings())
        outputs = Outputs(self, ids)
        self._changes = Debouncer(self, lambda: self._settings()["replan_delay"], self._plan_unasked)
        self._inputs = Inputs(self, self._settings, watch.observe, self._on_change)
        self._worker = Worker(self)
        warm_up(lambda: self.get_logger().info("compiling kernels; this takes about a minute, and only once"))
        own = Aircraft(self._inputs.poses, watch, outputs)
        self._state = MissionState(self, self._settings, own, ids, self._on_change)
        self._faults = FaultPublisher(self, "faults")
        self._diagnostics = Diagnostics(self, self._check_poses, self._facts)
        self._actions = [
            self._offer_action(action.PlanBoundedTour, "plan_bounded_tour", partial(self._job, BoundedTourJob)),
            self._offer_action(action.PlanMission, "plan_mission", partial(self._job, MissionJob)),
            self._offer_action(action.PlanTour, "plan_tour", partial(self._job, TourJob)),
        ]
        self._offer(srv.PlanBoundedTour, "plan_bounded_tour", partial(self._job, BoundedTourJob))
        self._offer(srv.PlanMission, "plan_mission", partial(self._job, MissionJob))
        self._offer(srv.ContinueTour, "continue_tour", partial(self._job, ReplanJob))
        self._offer(srv.ParetoFront, "pareto_front", partial(self._job, FrontJob))
        self._offer(srv.PlanTour, "plan_tour", partial(self._job, TourJob))
        RvizTools(self, self._inputs, self._state, self._settings, self._changes.poke)
        self.get_logger().info("ready")

    def destroy_node(self) -> None:
        self._worker.close()
        for server in self._actions:
            server.destroy()
        super().destroy_node()

    def _facts(self) -> dict[str, object]:
        snapshot = self._inputs.snapshot
        latest = self._state.own.outputs.latest
        facts: dict[str, object] = {"targets": len(snapshot.targets.targets) if snapshot.targets else 0}
        facts["requests under way"] = self._worker.job_count
        if latest:
            facts |= {"plan_id": latest.plan_id, "tour_time": f"{latest.plan.route.tour_time:.2f}"}
        return facts

    def _check_poses(self) -> None:
        if self._state.fleet_mission is None:
            self._inputs.start(self._settings())
        elif absences := self._state.absences:
            reasons = "; ".join(f"'{name}' {why}" for name, why in absences.items())
            absent = subjects_of("aircraft", absences)
            raise StalePoseError(Fault("stale_pose", "{reasons}", subjects=absent, reasons=reasons))

    def _offer(self, service: Any, name: str, make: _JobMaker) -> None:
        async def answer(request: Request, _: Reply) -> Reply:
            return await self._answer(make(request, service.Response, None), service.Response)

        serve(self, service, name, answer)

    def _offer_action(self, kind: Any, name: str, make: _JobMaker) -> ActionServer:
        async def execute(goal: ServerGoalHandle) -> Reply:
            return await self._execute(kind, make, goal)

        profiles = {f"{part}_service_qos_profile": CALLS for part in ("goal", "result", "cancel")}
        return ActionServer(
            self, kind, name, execute, callback_group=ReentrantCallbackGroup(), cancel_callback=self._cancel, **profiles
        )

    async def _execute(self, kind: Any, make: _JobMaker, goal: ServerGoalHandle) -> Reply:
        def feed_back(progress: Progress) -> None:
            best = math.nan if progress.tour_time is None else progress.tour_time
            fraction = float(progress.fraction)
            feedback = kind.Feedback(stage=progress.stage, fraction=fraction, best_tour_time=best)
            if hasattr(feedback, "lower_bound"):
                feedback.lower_bound = math.nan if progress.lower_bound is None else progress.lower_bound
            goal.publish_feedback(feedback)

        if goal.is_cancel_requested:
            error = CancelledError(Fault("cancelled", "the goal was cancelled"))
            result = _refusal(kind.Result, error)
            self._faults.publish_refusal(result.message, error)
        else:
            result = await self._answer(
                make(goal.request, kind.Result, feed_back), kind.Result, bytes(goal.goal_id.uuid)
            )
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

    def _on_change(self) -> None:
        if self._settings()["auto_replan"]:
            self._changes.poke()

    async def _plan_unasked(self) -> None:
        job = self._job(ReplanJob, srv.ContinueTour.Request(), srv.ContinueTour.Response, None, unasked=True)
        reply = await self._answer(job, srv.ContinueTour.Response)
        awaits_transform = HAS_TF2 and reply.error_code == ErrorCode.WRONG_FRAME
        if reply.error_code in _WORTH_RETRYING or awaits_transform:
            self._changes.poke(_RETRY_SECONDS)

    def _job(
        self,
        kind: type[jobs.Job],
        request: Request,
        reply_type: type,
        on_progress: Callable[[Progress], None] | None,
        **more: Any,
    ) -> Job:
        parts = self.get_clock(), self._inputs, self._state
        return kind(*parts, self._inputs.take_snapshot(), self._settings(), request, reply_type, on_progress, **more)

    async def _answer(self, job: Job, reply_type: type, key: Hashable | None = None) -> Reply:
        try:
            reply = await self._worker.run(job, key)
            self.get_logger().info("; ".join([reply.message, *reply.warnings]))
            self._faults.publish_warnings(reply.message, reply.warnings)
        except Exception as error:
            reply = _refusal(reply_type, error)
            self.get_logger().warning(reply.message if isinstance(error, PlannerError) else traceback.format_exc())
            self._faults.publish_refusal(reply.message, error)
        if reply.error_code != ErrorCode.CANCELLED:
            self._diagnostics.record(reply.error_code == ErrorCode.NONE, reply.message)
        return reply


def main() -> int:
    return run_node(PlannerNode)
