import math
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from builders import in_view, target
from geometry_msgs.msg import PoseStamped
from rig import listed
from uav_surveillance_planner.msg import Tour, TourProgress

from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.ros.support.qos import RELIABLE

MISSION = """
vehicle: {speed: 18, turn_radius: 45, altitude: 100}
start: {x: 0, y: 0, heading_deg: 90}
tracking_margin: 10
targets: [{name: a, x: 500, y: 0, view: full, loops: 2, tilt_deg: [22.5, 67.5]}]
"""
FIRST = [target("a", 500, 0, view="full", loops=2), target("b", 900, 700)]
ADDED = [target(f"new {index}", -300, 500 + 100 * index, loops=1) for index in range(2)]


def test_targets_added_in_mid_flight_are_imaged_with_no_jump(rig, tmp_path):
    (tmp_path / "m.yaml").write_text(MISSION)
    tours = rig.listen(Tour, "tour")
    progress = rig.listen(TourProgress, "progress")
    poses = rig.listen(PoseStamped, "pose", RELIABLE)
    rig.start("simulator_node", mission_file=str(tmp_path / "m.yaml"), speedup=25.0)
    aircraft = {"speed": 18.0, "turn_radius": 45.0, "altitude": 100.0, "tracking_margin": 10.0}
    rig.start_planner(auto_replan=True, replan_time_limit=0.3, replan_delay=0.5, **aircraft)
    publisher = rig.publish("targets", listed(FIRST))
    rig.until(lambda: progress and progress[-1].loops_done == 1)
    assert (progress[-1].current_target, progress[-1].loops_planned) == ("a", 2)

    for count in (1, 2, 2):
        publisher.publish(listed(FIRST + ADDED[:count]))
    rig.until(lambda: len(progress[-1].targets_imaged) == 4)
    assert [tour.plan_id for tour in tours] == [1, 2]
    assert progress[-1].plan_id == 2

    old, new = (plan_from_json(tour.plan_json) for tour in tours)
    trace = Track(old).trace(0.2)
    start = new.mission.start
    joins = (np.hypot(trace.x - start.x, trace.y - start.y) < 0.2) & (np.cos(trace.yaw - start.yaw) > 0.999)
    assert joins.any()
    assert max(abs(each.cross_track_error) for each in progress) < 8
    flown = np.array([(pose.pose.position.x, pose.pose.position.y) for pose in poses])
    assert all(in_view(aim, 100, *flown.T).any() for aim in ADDED)
    assert np.median([math.dist(a, b) for a, b in pairwise(flown)]) < 20


@pytest.mark.parametrize("executable", ["simulator_node", "mission_publisher"])
def test_ctrl_c_exits_cleanly(rig, tmp_path, executable):
    (tmp_path / "m.yaml").write_text(MISSION)
    poses = rig.listen(PoseStamped, "pose", RELIABLE)
    process = rig.start_installed(executable, mission_file=str(tmp_path / "m.yaml"))
    rig.until(lambda: poses)
    process.send_signal(2)
    assert (process.wait(20), rig.log_of(executable)) == (0, "")


def test_the_loop_runs_without_launch(tmp_path):
    (tmp_path / "m.yaml").write_text(MISSION)
    command = [sys.executable, "-m", "uav_surveillance_planner.ros.demos.fly", tmp_path / "m.yaml", "25"]
    assert "imaged all 1 targets" in subprocess.check_output(command, text=True, timeout=200)
