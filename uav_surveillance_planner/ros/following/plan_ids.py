"""Plan ids that keep rising when the node is restarted."""

import time

from rclpy.node import Node

from ...formats.files import write_atomically
from ...values.errors import PlannerError
from ..support.runner import kept_file

_LARGEST = 2**32 - 1


class PlanIds:
    """A source of rising plan ids.

    The last one is kept in a file under ROS_HOME. Where that cannot be done, they count on from the time.
    """

    def __init__(self, node: Node) -> None:
        self._node = node
        self._path = kept_file(node, "last_plan_id")
        try:
            self._last = int(self._path.read_text(encoding="ascii"))
        except FileNotFoundError:
            self._last = 0
        except (OSError, ValueError):
            self._last = -1
        if not 0 <= self._last < _LARGEST or not self._save():
            self._last = int(time.time())

    def _save(self) -> bool:
        try:
            write_atomically(self._path, f"{self._last}\n")
        except PlannerError as error:
            self._node.get_logger().warning(f"the last plan id cannot be kept: {error}", once=True)
            return False
        return True

    def take(self, above: int) -> int:
        """Return the next id. `above` is one known to be in use, such as the one that an autopilot holds."""
        self._last = max(self._last, above) % _LARGEST + 1
        self._save()
        return self._last
