"""Fills each kind of reply with a plan, and gives what to publish of it."""

import math
from collections.abc import Mapping

from rclpy.duration import Duration
from rclpy.time import Time
from std_msgs.msg import Header

from ...formats.write.plan_file import plan_to_json
from ...formats.write.visit_table import gap_percent, times_of
from ...msg import RoutePlan, SkippedTarget
from ...values.plan import Plan
from ..following.outputs import Reply, fill_route
from ..missions.namespaces import namespaces_of

_ROUTE_FIELDS = ("initial_path", "tour_path", "waypoints", "initial_time", "tour_time", "order", "plan_json")


def route_messages(plan: Plan, headers: Mapping[str | None, Header], spacing: float) -> list[RoutePlan]:
    """Return a message for each route. `headers` are by aircraft, each stamped with when its route begins."""
    spaces = namespaces_of(plan.mission)
    messages = []
    for part in plan.parts:
        name = part.route.aircraft or ""
        message = RoutePlan(aircraft=name, topic_namespace=spaces.get(name, ""))
        header = headers[part.route.aircraft]
        if flight := part.route.flight:
            launch = Time.from_msg(header.stamp) + Duration(seconds=flight.launch_time)
            header = Header(frame_id=header.frame_id, stamp=launch.to_msg())
        fill_route(message, part, header, spacing)
        messages.append(message)
    return messages


def fill_tour_reply(reply: Reply, plan: Plan, routes: list[RoutePlan]) -> None:
    """Fill a reply that has room for one route, with the first. Its `plan_json` has them all."""
    for field in _ROUTE_FIELDS:
        setattr(reply, field, getattr(routes[0], field))
    reply.warnings = list(plan.warnings)
    route = plan.routes[0]
    reply.message = f"{len(route.visits)} visits; initial time {route.initial_time:.1f} s, tour {route.tour_time:.1f} s"
    if plan.parts[0] is not plan or route.flight:
        reply.plan_json = plan_to_json(plan, None)
        reply.message = times_of(plan)
    if hasattr(reply, "lower_bound"):
        fill_bound(reply, plan)


def fill_bound(reply: Reply, plan: Plan) -> None:
    if plan.lower_bound is None:
        reply.lower_bound = math.nan
        reply.gap = math.nan
        return
    reply.lower_bound = plan.lower_bound
    reply.gap = plan.optimality_gap
    reply.message += f"; no tour is more than {gap_percent(plan)} shorter"


def fill_mission_reply(reply: Reply, plan: Plan, routes: list[RoutePlan]) -> None:
    reply.routes = routes
    worth = {target.name: target.priority or 0.0 for target in plan.mission.targets}
    for each in plan.skipped:
        added = math.nan if each.added_time is None else each.added_time
        reply.skipped.append(SkippedTarget(name=each.target, priority=worth[each.target], added_time=added))
    reply.priority = float(plan.priority)
    reply.plan_json = plan_to_json(plan, None)
    reply.warnings = list(plan.warnings)
    reply.message = times_of(plan)
