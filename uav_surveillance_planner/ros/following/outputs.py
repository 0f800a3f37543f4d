"""Fills replies with a plan and publishes it."""

from dataclasses import dataclass
from typing import Any

from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from ...formats.write.plan_file import plan_to_json
from ...msg import FlightPlan, ScanPlan, Tour, VisitImagingArray, WaypointArray
from ...values.plan import Plan
from ..messages.flights import flight_message
from ..messages.imaging import scan_plan, visit_imaging
from ..messages.markers import markers
from ..messages.paths import paths, waypoints
from ..support.qos import LATCHED
from .plan_ids import PlanIds

# A service's response or the action's result, which have the same fields.
Reply = Any


def fill_route(reply: Reply, plan: Plan, header: Header, spacing: float) -> None:
    route = plan.route
    reply.initial_path, reply.tour_path = paths(plan, header, spacing)
    reply.waypoints = waypoints(plan, header)
    reply.initial_time = route.initial_time
    reply.tour_time = route.tour_time
    reply.order = list(route.order)
    reply.plan_json = plan_to_json(plan, None)


@dataclass(frozen=True)
class Published:
    """A plan, with the id that it was published under, and its stamp in seconds."""

    plan_id: int
    plan: Plan
    begins: float


class Outputs:
    """The topics on which one aircraft gets its route."""

    def __init__(self, node: Node, ids: PlanIds, prefix: str = "") -> None:
        self._path = node.create_publisher(Path, f"{prefix}path", LATCHED)
        self._waypoints = node.create_publisher(WaypointArray, f"{prefix}waypoints", LATCHED)
        self._markers = node.create_publisher(MarkerArray, f"{prefix}markers", LATCHED)
        self._imaging = node.create_publisher(VisitImagingArray, f"{prefix}imaging", LATCHED)
        self._scans = node.create_publisher(ScanPlan, f"{prefix}scans", LATCHED)
        self._flight = node.create_publisher(FlightPlan, f"{prefix}flight", LATCHED)
        self._tour = node.create_publisher(Tour, f"{prefix}tour", LATCHED)
        self._ids = ids
        self.latest: Published | None = None

    def publish(self, plan: Plan, reply: Reply, id_in_use: int = 0) -> Published:
        """Publish a route. Every message is built before any is sent, so that the topics never disagree."""
        header = reply.tour_path.header
        plan_id = self._ids.take(id_in_use)
        shared = {field: getattr(reply, field) for field in ("initial_time", "tour_time", "order", "plan_json")}
        path = Path(header=header, poses=reply.initial_path.poses[:-1] + reply.tour_path.poses)
        imaging = VisitImagingArray(header=header, plan_id=plan_id, visits=visit_imaging(plan))
        scans = scan_plan(plan, header, plan_id)
        drawing = markers(plan, header, imaging.visits, scans.scans)
        tour = Tour(header=header, plan_id=plan_id, **shared)
        flight = flight_message(plan, header, plan_id) if plan.route.flight else None
        self.latest = Published(plan_id, plan, header.stamp.sec + header.stamp.nanosec * 1e-9)
        if flight:
            self._flight.publish(flight)
        self._path.publish(path)
        self._waypoints.publish(reply.waypoints)
        self._markers.publish(drawing)
        self._imaging.publish(imaging)
        self._scans.publish(scans)
        self._tour.publish(tour)
        return self.latest

    def clear(self, header: Header) -> None:
        """Show that the aircraft has no route. `tour` keeps its last, which is all that it has to fly."""
        self._path.publish(Path(header=header))
        self._waypoints.publish(WaypointArray(header=header))
        self._imaging.publish(VisitImagingArray(header=header))
        self._scans.publish(ScanPlan(header=header))
        self._markers.publish(MarkerArray(markers=[Marker(header=header, action=Marker.DELETEALL)]))
