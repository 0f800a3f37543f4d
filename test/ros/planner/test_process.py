import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from builders import MISSIONS, random_mission
from rcl_interfaces.srv import DescribeParameters
from rig import fields_of
from uav_surveillance_planner.srv import PlanTour

from uav_surveillance_planner import load_plan
from uav_surveillance_planner.ros.planner.parameters import AIRCRAFT_PARAMETERS, PLANNER_PARAMETERS


@pytest.mark.parametrize(
    "change",
    [
        {"speed": -1.0},
        {"speed": float("nan")},
        {"speed": "x"},
        {"method": "magic"},
        {"frame_id": "odom"},
        {"origin_lat": 91.0},
    ],
)
def test_a_bad_parameter_change_is_refused(planner, change):
    assert not planner.set_parameters(**change).successful


def test_a_parameter_change_reaches_the_next_plan(planner):
    fields = fields_of(random_mission(0, 3))
    before = planner.plan(**fields).tour_time
    assert planner.set_parameters(speed=78.0).successful
    assert planner.plan(**fields).tour_time == pytest.approx(before / 2)
    assert planner.set_parameters(speed=39.0).successful


def test_parameters_are_described_and_match_the_shipped_file(planner):
    text = (Path(__file__).parents[3] / "config/planner.yaml").read_text()
    # The launch files load it, so an aircraft in it would count as set by the user.
    assert yaml.safe_load(text)["/**"]["ros__parameters"].keys().isdisjoint(AIRCRAFT_PARAMETERS)
    shipped = yaml.safe_load(re.sub(r"# (?=\w+: )", "", text))["/**"]["ros__parameters"]
    assert repr(shipped) == repr({spec.name: spec.default for spec in PLANNER_PARAMETERS})
    described = planner.call(DescribeParameters, "planner_node/describe_parameters", names=list(shipped)).descriptors
    assert all(descriptor.description for descriptor in described)
    assert described[0].floating_point_range[0].from_value > 0


@pytest.mark.parametrize(
    ("executable", "parameters", "named"),
    [
        ("planner_node", {"turn_radius": -5.0}, "turn_radius"),
        ("planner_node", {"method": "magic"}, "method"),
        ("mission_publisher", {"mission_file": "no: such.yaml"}, "no: such.yaml"),
    ],
)
def test_bad_settings_stop_a_node_with_a_plain_message(rig, executable, parameters, named):
    assert rig.start_installed(executable, **parameters).wait(60) == 2
    assert named in rig.log_of(executable)
    assert "Traceback" not in rig.log_of(executable)


@pytest.mark.parametrize("method", ["best", "paper"])
def test_ctrl_c_exits_cleanly_in_mid_plan(rig, method):
    process = rig.ready_planner(rig.start_installed("planner_node", spacing=5))
    rig.service.call_async(PlanTour.Request(**fields_of(random_mission(0, 9), method=method, time_limit=[3000.0])))
    rig.idle(1.0)
    process.send_signal(signal.SIGINT)
    assert process.wait(20) == 0
    assert "Traceback" not in rig.log_of("planner_node")


def test_the_demo_writes_its_plan_and_picture(tmp_path):
    command = [
        sys.executable,
        "-m",
        "uav_surveillance_planner.ros.demos.plan",
        MISSIONS / "five_targets.yaml",
        tmp_path,
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    assert "water tower" in done.stdout
    assert load_plan(tmp_path / "plan.json").route.initial_time <= 65
    assert (tmp_path / "plan.png").stat().st_size > 10_000
