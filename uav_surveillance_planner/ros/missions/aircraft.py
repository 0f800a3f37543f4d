"""One aircraft, as its topics show it."""

import math
from dataclasses import dataclass, replace

from rclpy.node import Node
from std_msgs.msg import Bool

from ...geometry.track import height_offset
from ...review.live.monitor import Forecast
from ...values.errors import InputError
from ...values.mission import Mission, as_tour
from ..following.flight_watch import FlightWatch
from ..following.outputs import Outputs
from ..following.plan_ids import PlanIds
from ..following.poses import PoseListener
from ..messages.conversions import height_in, pose_from
from ..messages.frames import Frames
from ..messages.terrain import starting_at
from ..support.parameters import Settings
from ..support.qos import subscribe_to_latest

# An aircraft that is higher than this is not on the ground, whatever the errors of its barometer and of the terrain.
_AIRBORNE_METRES = 30.0
_TAXI_SPEED = 4.0


@dataclass
class Aircraft:
    """A fleet's member has a namespace of its own. A lone aircraft has the node's."""

    poses: PoseListener
    watch: FlightWatch
    outputs: Outputs
    is_withdrawn: bool = False

    @classmethod
    def in_namespace(cls, node: Node, namespace: str, settings: Settings, frames: Frames, ids: PlanIds) -> "Aircraft":
        prefix = f"{namespace}/"
        watch = FlightWatch(node, settings, prefix)
        aircraft = cls(PoseListener(node, frames, watch.observe, prefix), watch, Outputs(node, ids, prefix))
        subscribe_to_latest(node, Bool, f"{prefix}available", aircraft._on_available)
        return aircraft

    def _on_available(self, message: Bool) -> None:
        self.is_withdrawn = not message.data

    def absence(self, timeout: float) -> str:
        """Say why it cannot be given a route. One that has never sent a pose is yet to be launched."""
        if self.is_withdrawn:
            return "is withdrawn"
        if timeout and self.poses.message and self.poses.age > timeout:
            return "has a stale pose"
        return ""

    def has_reported(self, own: Mission) -> bool:
        """Tell whether all has been heard that a plan from its pose needs. `own` is the mission as it flies it."""
        if self.is_withdrawn:
            return True
        if own.launch and own.vehicle.endurance and self.is_at_height(own):
            return self.watch.battery_share is not None
        return self.poses.message is not None

    def is_at_height(self, own: Mission) -> bool:
        """Tell whether its latest pose is well above the ground. `own` is the mission as it flies it."""
        message = self.poses.converted()
        if message is None:
            return False
        height = height_in(message)
        if own.terrain:
            from ...elevation.ground import ground_of

            pose = pose_from(message)
            height += height_offset(own) - ground_of(own).height(pose.x, pose.y)
        return height >= min(_AIRBORNE_METRES, own.vehicle.altitude / 2)

    def is_in_the_air(self, own: Mission, timeout: float) -> bool:
        """Tell whether a fresh pose shows it at height, or faster than it would taxi."""
        try:
            now = self.poses.fresh(timeout)
            in_a_second = self.forecast(own, timeout, 1.0).start
        except InputError:
            return False
        return self.is_at_height(own) or math.dist((now.x, now.y), (in_a_second.x, in_a_second.y)) > _TAXI_SPEED

    def forecast(self, own: Mission, timeout: float, seconds: float, transfer_seconds: float = 0.0) -> Forecast:
        """Tell where it will be in so many seconds. `own` is the mission as it flies it."""
        message = self.poses.converted()
        # An aircraft that climbs on its rotors has set off, though it has not moved over the ground.
        has_lifted_off = own.launch is not None and self.is_at_height(own)
        own = replace(as_tour(own) if own.is_whole_flight else own, start=self.poses.fresh(timeout))
        if own.terrain:
            own = starting_at(own, height_in(message) + height_offset(own))
        forecast = self.watch.forecast(own, seconds, transfer_seconds)
        if has_lifted_off:
            forecast = replace(forecast, is_under_way=True)
        if own.terrain:
            return forecast
        return replace(forecast, start=replace(forecast.start, z=None))
