"""Time in a node whose own clock may be simulated, or may never start."""

import time
from collections.abc import Callable

from rclpy.callback_groups import CallbackGroup
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.timer import Timer

_CLOCK_PATIENCE = 5.0
_LONGEST_PAUSE = 1.0


class RunningTime:
    """Real seconds, without those for which a simulated clock was paused or held up.

    Attributes:
        reading: what that clock read when it was last looked at.
    """

    def __init__(self) -> None:
        self.reading = 0.0
        self._looked_at = time.monotonic()
        self._seconds = 0.0

    def at(self, reading: float) -> float:
        """Return the seconds so far, now that the clock has some reading."""
        now = time.monotonic()
        passed = now - self._looked_at
        if self.reading:
            passed = min(passed, max(reading - self.reading, _LONGEST_PAUSE))
        self._seconds += passed
        self._looked_at = now
        self.reading = reading
        return self._seconds


def seconds_now(node: Node) -> float:
    return float(node.get_clock().now().nanoseconds * 1e-9)


def uses_sim_time(node: Node) -> bool:
    return bool(node.get_parameter("use_sim_time").value)


def steady_timer(
    node: Node, seconds: float, callback: Callable[[], object], group: CallbackGroup | None = None
) -> Timer:
    """Return a timer that keeps real time, whatever /clock does."""
    return node.create_timer(seconds, callback, group, Clock(clock_type=ClockType.STEADY_TIME))


def warn_of_missing_clock(node: Node) -> None:
    def check() -> None:
        if uses_sim_time(node) and not seconds_now(node):
            advice = "use_sim_time is on, and nothing has arrived on /clock; start a simulator, or turn it off"
            node.get_logger().warning(advice, throttle_duration_sec=30)

    steady_timer(node, _CLOCK_PATIENCE, check)
