"""The life of a node's process: a clear error for bad settings, a clean exit on Ctrl-C, and files that outlast it."""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from ...values.errors import PlannerError
from .clocks import warn_of_missing_clock


def kept_file(node: Node, subject: str) -> Path:
    """Return a path under ROS_HOME for what a node of this name, in this domain, must still know after a restart."""
    name = quote(f"{node.context.get_domain_id()}{node.get_fully_qualified_name()}", safe="")
    home = Path(os.path.expanduser(os.environ.get("ROS_HOME") or "~/.ros"))
    return home / "uav_surveillance_planner" / f"{subject}_{name}"


def _on_stop_signals(handler: Callable[..., object]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def run_node(make_node: Callable[[], Node]) -> int:
    # Start-up may be deep in a compiler that swallows exceptions, and has nothing to tidy yet.
    _on_stop_signals(lambda *_: os._exit(0))
    try:
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        node = make_node()
        warn_of_missing_clock(node)
    except (PlannerError, RuntimeError) as error:
        print(f"error: {error}", file=sys.stderr)
        rclpy.try_shutdown()
        return 2
    stopping = threading.Event()
    _on_stop_signals(lambda *_: stopping.set())
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    while not stopping.is_set():
        try:
            executor.spin_once(timeout_sec=0.1)
        except Exception:
            # One bad message or vanished client must not end the node.
            node.get_logger().error(traceback.format_exc())
    # launch repeats the terminal's Ctrl-C, and Python drops its own handlers as it exits.
    _on_stop_signals(signal.SIG_IGN)  # type: ignore[arg-type]
    node.destroy_node()
    rclpy.shutdown()
    return 0
