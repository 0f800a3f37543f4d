"""An autopilot's north-east-down telemetry as east-north-up messages."""

import math
from collections.abc import Callable

from rclpy.node import Node
from sensor_msgs.msg import BatteryState, NavSatFix, NavSatStatus

from ...autopilot.link.connection import Message
from ...geometry.geodesy import LocalFrame
from ...values.errors import InputError
from ...values.mission_parts import Origin
from ..support.aircraft_state import StatePublisher, battery_message
from ..support.parameters import Settings
from ..support.qos import RELIABLE


class Telemetry:
    """Publishes an autopilot's pose, odometry, fix and battery.

    With an origin, poses are about it. Without, they are in the autopilot's own local frame.
    """

    def __init__(self, node: Node, settings: Settings, origin: Callable[[], Origin | None]) -> None:
        self._node = node
        self._origin = origin
        self._body = settings["body_frame_id"]
        self._state = StatePublisher(node, settings)
        self._fix = node.create_publisher(NavSatFix, "fix", RELIABLE)
        self._battery = node.create_publisher(BatteryState, "battery", RELIABLE)
        self._attitude: Message = None

    def on_message(self, message: Message) -> None:
        kind = message.get_type()
        try:
            if kind == "ATTITUDE":
                self._attitude = message
            elif kind == "SYS_STATUS" and message.battery_remaining >= 0:
                stamp = self._node.get_clock().now()
                self._battery.publish(battery_message(message.battery_remaining / 100, stamp))
            elif kind == "LOCAL_POSITION_NED" and not self._origin():
                self._publish((message.y, message.x, -message.z), complex(message.vy, message.vx), -message.vz, 0.0)
            elif kind == "GLOBAL_POSITION_INT" and (message.lat or message.lon):
                self._on_global_position(message)
        except InputError as error:
            self._node.get_logger().warning(f"no pose: {error}", throttle_duration_sec=10)

    def _on_global_position(self, message: Message) -> None:
        # The autopilot's height is above sea level, and a fix's would be above the ellipsoid.
        fix = NavSatFix(latitude=message.lat * 1e-7, longitude=message.lon * 1e-7, altitude=math.nan)
        fix.header.frame_id = self._body
        fix.header.stamp = self._node.get_clock().now().to_msg()
        fix.status.status = NavSatStatus.STATUS_FIX
        self._fix.publish(fix)
        if origin := self._origin():
            frame = LocalFrame(origin)
            x, y = frame.to_local(fix.latitude, fix.longitude)
            height = message.relative_alt / 1000 if origin.elevation is None else message.alt / 1000 - origin.elevation
            velocity = complex(message.vy, message.vx) / 100
            self._publish((x, y, height), velocity, -message.vz / 100, frame.convergence(x, y))

    def _publish(self, position: tuple[float, float, float], velocity: complex, climb: float, turn: float) -> None:
        if attitude := self._attitude:
            velocity *= complex(math.cos(turn), math.sin(turn))
            angles = (attitude.roll, -attitude.pitch, math.pi / 2 - attitude.yaw + turn)
            self._state.publish(position, (velocity.real, velocity.imag, climb), angles)
