"""Plans whole missions, publishes each aircraft's route, and shares the targets out again when one is lost.

The methods that take `cancelled` run on the worker's thread.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from rclpy.node import Node
from std_msgs.msg import Header

from ... import limits
from ... import validation as check
from ...compute.budget import Budget, Progress
from ...errors import InputError
from ...formats.read.mission_file import load_mission, mission_from_text
from ...formats.write.plan_file import plan_to_json
from ...formats.write.visit_table import times_of
from ...mission import Mission
from ...msg import RoutePlan, SkippedTarget
from ...plan import Plan
from ...planning.planner import plan_or_refuse, plan_tour
from ...planning.problem.options import Options
from ..following.flight_watch import FlightWatch
from ..following.outputs import Outputs, Reply, fill_route
from ..following.plan_ids import PlanIds
from ..following.poses import PoseListener
from ..messages.error_codes import StalePoseError
from ..support.clocks import steady_timer
from ..support.parameters import Settings
from .aircraft import Aircraft, start_ahead
from .namespaces import namespaces_of
from .sharing_out import as_much_as_fits, without

Cancelled = Callable[[], bool]
# A new subscription takes about this long to hear its first message.
_DISCOVERY_SECONDS = 3.0
_DELIVERY_SECONDS, _DELIVERY_SECONDS_A_TARGET = 0.8, 0.004
_FIXED_EFFORT_SECONDS = 3.0


@dataclass(frozen=True)
class OwnAircraft:
    """The node's own topics, which serve a mission with no fleet."""

    poses: PoseListener
    watch: FlightWatch
    outputs: Outputs


def _mission_in(request: Any) -> Mission:
    if bool(request.mission) == bool(request.mission_file):
        raise InputError("give mission or mission_file, and not both")
    if request.mission_file:
        return load_mission(request.mission_file)
    with check.located("mission"):
        return mission_from_text(request.mission)


class MissionDesk:
    """`complete` adds to a mission what the node's topics know. `on_change` tells that an aircraft came or went."""

    def __init__(
        self,
        node: Node,
        settings: Callable[[], Settings],
        own: OwnAircraft,
        ids: PlanIds,
        complete: Callable[[Mission], Mission],
        on_change: Callable[[], None],
    ) -> None:
        self._node, self._settings, self._own, self._ids, self._complete = node, settings, own, ids, complete
        self._aircraft: dict[str, Aircraft] = {}
        # The mission as it was asked for, and the plan in force.
        self._latest: tuple[Mission, Plan] | None = None
        self._own_then = own.outputs.latest
        self._absences, self._on_change = dict[str, str](), on_change
        steady_timer(node, 0.2, self._look_for_absences)

    @property
    def has_fleet(self) -> bool:
        """Tell whether the last plan that was published is a fleet's."""
        return bool(self._latest and self._latest[0].fleet) and self._own.outputs.latest is self._own_then

    def check_fleet(self) -> None:
        if self._absences:
            raise StalePoseError("; ".join(f"'{name}' {why}" for name, why in self._absences.items()))

    def _members(self, mission: Mission) -> dict[str, Aircraft]:
        return {
            name: self._aircraft[space] for name, space in namespaces_of(mission).items() if space in self._aircraft
        }

    def _absent(self, mission: Mission) -> dict[str, str]:
        timeout = self._settings()["pose_timeout"]
        return {name: why for name, each in self._members(mission).items() if (why := each.absence(timeout))}

    def _look_for_absences(self) -> None:
        if (
            self.has_fleet
            and (latest := self._latest)
            and (absences := self._absent(latest[0])).keys() != self._absences.keys()
        ):
            self._absences = absences
            self._node.get_logger().warning(
                "; ".join(f"'{name}' {why}" for name, why in absences.items()) or "every aircraft is available"
            )
            self._on_change()

    def _add_aircraft(self, mission: Mission, budget: Budget) -> None:
        """Topics are made on the executor's thread."""
        new, frame_id = set(namespaces_of(mission).values()) - self._aircraft.keys(), self._settings()["frame_id"]
        check.whole(
            "the number of aircraft that this node has heard of", len(new) + len(self._aircraft), 0, 2 * limits.ROUTES
        )
        task = self._node.executor.create_task(
            lambda: self._aircraft.update({space: Aircraft(self._node, space, frame_id, self._ids) for space in new})
        )
        while not task.done():
            budget.check_cancel()
            time.sleep(0.005)

    def _from_poses(self, mission: Mission, time_limit: float | None, *, needs_all: bool) -> Mission:
        """Each route starts where its aircraft will be once the plan has reached it."""
        seconds = (
            1.1 * (time_limit or _FIXED_EFFORT_SECONDS)
            + _DELIVERY_SECONDS
            + _DELIVERY_SECONDS_A_TARGET * len(mission.targets)
        )
        ahead, members = (
            partial(start_ahead, timeout=self._settings()["pose_timeout"], seconds=seconds),
            self._members(mission),
        )
        if not mission.fleet:
            return replace(mission, start=ahead(mission, self._own.poses, self._own.watch))
        fleet = [
            replace(each, start=ahead(mission.flown_by(each.name), own.poses, own.watch))
            if needs_all or own.poses.message
            else each
            for each, own in ((each, members[each.name]) for each in mission.fleet)
        ]
        return replace(mission, fleet=fleet)

    def _await_poses(self, mission: Mission, budget: Budget) -> None:
        deadline, members = time.monotonic() + _DISCOVERY_SECONDS, self._members(mission).values()
        while time.monotonic() < deadline and not all(each.poses.message or each.absence(0) for each in members):
            budget.check_cancel()
            time.sleep(0.02)

    def _fill(self, reply: Reply, plan: Plan) -> None:
        settings, spaces = self._settings(), namespaces_of(plan.mission)
        header = Header(frame_id=settings["frame_id"], stamp=self._node.get_clock().now().to_msg())
        for part in plan.parts:
            name = part.route.aircraft or ""
            reply.routes.append(route := RoutePlan(aircraft=name, topic_namespace=spaces.get(name, "")))
            fill_route(route, part, header, settings["path_spacing"])
        worth = {target.name: target.priority or 0.0 for target in plan.mission.targets}
        for each in plan.skipped:
            added = math.nan if each.added_time is None else each.added_time
            reply.skipped.append(SkippedTarget(name=each.target, priority=worth[each.target], added_time=added))
        reply.priority, reply.plan_json = float(plan.priority), plan_to_json(plan, None)
        reply.warnings, reply.message = list(plan.warnings), times_of(plan)

    def _publish(self, asked: Mission, plan: Plan, reply: Reply, sortie: int) -> None:
        routes, earlier = list(zip(plan.parts, reply.routes, strict=True)), self._latest
        idle = (self._members(earlier[0]) if earlier else {}) | self._members(asked)
        for part, route in routes if asked.fleet else routes[sortie : sortie + 1]:
            own = idle.pop(route.aircraft) if asked.fleet else self._own
            own.watch.follow(own.outputs.publish(part, route), None)
        for each in idle.values():
            each.outputs.clear(reply.routes[0].tour_path.header)
        self._latest, self._own_then = (asked, plan), self._own.outputs.latest

    def plan(
        self, request: Any, reply: Reply, on_progress: Callable[[Progress], None] | None, cancelled: Cancelled
    ) -> Reply:
        asked, settings, budget = _mission_in(request), self._settings(), Budget(cancelled=cancelled)
        limit = (
            check.number("time_limit", next(iter(request.time_limit), settings["time_limit"]), 0, limits.NODE_SECONDS)
            or None
        )
        if request.from_poses or not request.preview:
            self._add_aircraft(asked, budget)
        if request.from_poses:
            self._await_poses(asked, budget)
        absences = self._absent(asked)
        mission = self._complete(without(asked, absences) if absences else asked)
        plan = plan_tour(
            self._from_poses(mission, limit, needs_all=True) if request.from_poses else mission,
            method=request.method or "best",
            time_limit=limit,
            seed=next(iter(request.seed), settings["seed"]),
            warm_start=self._latest[1] if request.warm_start and self._latest else None,
            on_progress=on_progress,
            cancelled=cancelled,
        )
        if request.sortie > len(plan.routes):
            raise InputError(f"sortie is {request.sortie}, and the plan has only {len(plan.routes)}")
        self._fill(reply, plan)
        budget.check_cancel()
        if not request.preview:
            self._absences = absences
            self._publish(asked, plan, reply, max(request.sortie, 1) - 1)
        return reply

    def replan(self, reply: Reply, cancelled: Cancelled) -> Reply:
        """Plan the latest fleet's mission for the aircraft that are left. The initial time binds only a first plan."""
        if self._latest is None:
            raise InputError("no mission has been planned")
        (asked, earlier), settings = self._latest, self._settings()
        mission, limit = self._complete(without(asked, self._absent(asked))), settings["replan_time_limit"]
        mission = replace(
            mission, max_initial_time=None, fleet=[replace(each, max_initial_time=None) for each in mission.fleet]
        )

        def planner(mission: Mission) -> Plan:
            mission = self._from_poses(mission, limit, needs_all=False)
            options = Options(time_limit=limit, seed=settings["seed"])
            return plan_or_refuse(mission, options, earlier, cancelled=cancelled)

        self._fill(reply, plan := as_much_as_fits(planner, mission))
        Budget(cancelled=cancelled).check_cancel()
        self._publish(asked, plan, reply, 0)
        return reply
