"""Messages in another frame than the planner's. Which of these tests runs depends on whether tf2_ros is installed."""

import math

import pytest
from builders import target
from geometry_msgs.msg import Quaternion, Transform, TransformStamped, Vector3
from rig import listed, stamped
from std_msgs.msg import Header
from uav_surveillance_planner.msg import ErrorCode, Tour

from uav_surveillance_planner import Pose
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.ros.messages.frames import HAS_TF2
from uav_surveillance_planner.ros.support.qos import SENSOR

TARGETS = [target("a", 3000, 0), target("b", 0, 4000)]


@pytest.mark.skipif(HAS_TF2, reason="tf2_ros is installed")
def test_without_tf2_the_node_says_what_is_missing(rig):
    rig.start_planner()
    reply = rig.plan(targets=listed(TARGETS, "survey"), start=[stamped()])
    assert reply.error_code == ErrorCode.WRONG_FRAME
    assert "'survey'" in reply.message
    assert "install tf2_ros" in reply.message
    assert "tf2_ros is not installed" in rig.log_of("planner_node")


@pytest.mark.skipif(not HAS_TF2, reason="tf2_ros is not installed")
def test_with_tf2_poses_and_targets_are_planned_once_their_transform_arrives(rig):
    from tf2_ros import StaticTransformBroadcaster

    frame = f"survey{rig.namespace.replace('/', '_')}"
    rig.start_planner(auto_replan=True, speed=39.0)
    rig.stream("pose", stamped(Pose(0, 500, 0), frame), SENSOR)
    rig.publish("targets", listed(TARGETS, frame))
    assert "tf2 cannot transform it" in rig.plan_until(ErrorCode.WRONG_FRAME).message

    # That frame is 100 m east of the map's origin, and its x axis points north.
    turned = Transform(translation=Vector3(x=100.0), rotation=Quaternion(z=math.sqrt(0.5), w=math.sqrt(0.5)))
    broadcaster = StaticTransformBroadcaster(rig.node)
    broadcaster.sendTransform(TransformStamped(header=Header(frame_id="map"), child_frame_id=frame, transform=turned))
    tour = rig.latched(Tour, "tour")
    mission = plan_from_json(tour.plan_json).mission
    assert tour.header.frame_id == "map"
    assert [(round(each.x), round(each.y)) for each in mission.targets] == [(100, 3000), (-3900, 0)]
    assert (mission.start.x, mission.start.y, mission.start.yaw) == pytest.approx((-400, 0, math.pi / 2), abs=1e-6)
