"""Starts a node as a process of its own, forked from a server that has already imported it and loaded the kernels.

That saves some seconds for each node. Tests of starting and stopping run the installed executables instead.
"""

import importlib
import json
import multiprocessing
import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import effort

MODULES = {
    "planner_node": "uav_surveillance_planner.ros.planner.node",
    "simulator_node": "uav_surveillance_planner.ros.simulator.node",
    "mavlink_bridge": "uav_surveillance_planner.ros.bridge.node",
    "mission_publisher": "uav_surveillance_planner.ros.mission_publisher.node",
}
_FORKING = multiprocessing.get_context("forkserver")


def prepare_server():
    """The server takes this process's environment when the first node is started."""
    folders = [str(folder) for folder in Path(__file__).parents[:2]]
    os.environ["PYTHONPATH"] = os.pathsep.join([os.environ.get("PYTHONPATH", ""), *folders])
    _FORKING.set_forkserver_preload([*MODULES.values(), "loaded_kernels"])


def _run(executable, arguments, log, searches_briefly):
    if searches_briefly:
        effort.search_briefly()
    with open(log, "w") as file:
        for descriptor in (1, 2):
            os.dup2(file.fileno(), descriptor)
    sys.argv = [executable, *arguments]
    sys.exit(importlib.import_module(MODULES[executable]).main())


class ForkedNode:
    """The part of `subprocess.Popen` that the tests use."""

    def __init__(self, process):
        self._process = process
        self.kill = process.kill

    def poll(self):
        return self._process.exitcode

    def wait(self, seconds=None):
        self._process.join(seconds)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self._process.pid, number)


@contextmanager
def forked_node(executable, parameters, namespace, log):
    file = log.with_suffix(".parameters.yaml")
    file.write_text(json.dumps({"/**": {"ros__parameters": {"use_sim_time": False, **parameters}}}))
    log.write_text("")
    arguments = ["--ros-args", "-r", f"__ns:={namespace}", "--params-file", str(file)]
    process = _FORKING.Process(target=_run, args=(executable, arguments, log, effort.is_brief()))
    process.start()
    node = ForkedNode(process)
    try:
        yield node
    finally:
        node.send_signal(signal.SIGINT)
        if node.wait(10) is None:
            node.kill()
            node.wait()
