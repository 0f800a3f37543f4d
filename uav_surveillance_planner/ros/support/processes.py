"""Starts this package's nodes as child processes, on loopback, where `ros2 launch` is not to be had."""

import json
import os
import secrets
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ament_index_python.packages import get_package_prefix

from ...faults import Fault
from ...values.errors import PlannerError
from .private_node import PrivateNode
from .qos import LATCHED

_PACKAGE = "uav_surveillance_planner"
Process = subprocess.Popen[bytes]


def keep_to_loopback() -> None:
    """Give this process and its children a DDS domain that no aircraft on the network can hear."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = str(30 + secrets.randbelow(70))
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)


@contextmanager
def running_node(
    executable: str, parameters: Mapping[str, object], namespace: str = "/", log: IO[str] | None = None
) -> Iterator[Process]:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml", encoding="utf-8") as file:
        # In a file and quoted, so that a path is never read as YAML or as a flag.
        json.dump({"/**": {"ros__parameters": {"use_sim_time": False, **parameters}}}, file, ensure_ascii=False)
        file.flush()
        program = Path(get_package_prefix(_PACKAGE), "lib", _PACKAGE, executable)
        command = [str(program), "--ros-args", "-r", f"__ns:={namespace}", "--params-file", file.name]
        process = subprocess.Popen(command, stdout=log, stderr=log)
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def check_alive(processes: Sequence[Process]) -> None:
    for process in processes:
        if process.poll() is not None:
            raise PlannerError(
                Fault(
                    "node_stopped",
                    "a node stopped with status {status}; its own message is above",
                    status=process.returncode,
                )
            )


@contextmanager
def watching(kind: type, topic: str, processes: Sequence[Process]) -> Iterator[Iterator[Any]]:
    """Give a latched topic's messages as they come, for as long as the processes live."""
    ros = PrivateNode("watcher")
    arrived: list[Any] = []
    ros.node.create_subscription(kind, topic, arrived.append, LATCHED)

    def messages() -> Iterator[Any]:
        while True:
            check_alive(processes)
            ros.spin(0.1)
            if arrived:
                yield arrived.pop()

    try:
        yield messages()
    finally:
        ros.close()
