import os
import uuid
from contextlib import ExitStack

import pytest
import rclpy
from effort import full_effort
from forked_nodes import prepare_server
from rig import Rig

from uav_surveillance_planner.ros.support.processes import keep_to_loopback


@pytest.fixture(scope="session", autouse=True)
def _loopback_ros(tmp_path_factory):
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros_home"))
    keep_to_loopback()
    prepare_server()
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    yield
    rclpy.shutdown()


def _new_rig(folder):
    with ExitStack() as cleanup:
        yield Rig(f"/test_{uuid.uuid4().hex[:8]}", folder, cleanup)


@pytest.fixture
def rig(tmp_path):
    """An empty namespace."""
    yield from _new_rig(tmp_path)


@pytest.fixture(scope="module")
def planner(tmp_path_factory):
    """A planner shared by a module's tests, which publish no input and restore what they set."""
    for shared in _new_rig(tmp_path_factory.mktemp("ros")):
        # Some of them judge how good its plans are.
        with full_effort():
            shared.start_planner()
        yield shared
