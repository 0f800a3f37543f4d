import math

import pytest
from builders import MISSIONS, target
from geometry_msgs.msg import Twist, TwistStamped, Vector3
from nav_msgs.msg import Odometry
from rig import listed, stamped
from std_msgs.msg import Header
from uav_surveillance_planner.msg import ErrorCode, Tour

from uav_surveillance_planner import Pose
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.ros.support.qos import LATCHED, RELIABLE, SENSOR

TARGETS = [target("a", 5000, 0)]


def start_in(reply):
    start = plan_from_json(reply.plan_json).mission.start
    return start.x, start.y, start.yaw


def test_targets_come_from_latched_and_volatile_publishers(rig):
    early = rig.node.create_publisher(type(listed([])), "targets", LATCHED)
    early.publish(listed(TARGETS))
    rig.start_planner()
    rig.stream("pose", stamped(Pose(10, 20, 1)), SENSOR)
    reply = rig.plan_until(ErrorCode.NONE)
    assert reply.order == ["a"]
    assert start_in(reply) == pytest.approx((10, 20, 1))

    rig.stream("targets", listed([target("b", 0, 5000)]), RELIABLE).timer_period_ns = 200_000_000
    assert rig.plan_until(ErrorCode.NONE, lambda reply: reply.order != ["a"]).order == ["b"]


def test_each_pose_fault_has_its_own_code(rig):
    rig.start_planner(pose_timeout=0.5)
    ask = {"targets": listed(TARGETS)}
    assert rig.plan(**ask).error_code == ErrorCode.NO_POSE
    pose = stamped(frame="base_link")
    stream = rig.stream("pose", pose, SENSOR)
    assert "base_link" in rig.plan_until(ErrorCode.WRONG_FRAME, **ask).message
    pose.header.frame_id = "map"
    pose.header.stamp.sec = 1000
    rig.plan_until(ErrorCode.STALE_POSE, **ask)
    pose.header.stamp.sec = 0
    rig.plan_until(ErrorCode.NONE, **ask)
    stream.cancel()
    rig.plan_until(ErrorCode.STALE_POSE, **ask)


def test_odometry_or_a_twist_gives_the_ground_track_not_the_nose(rig):
    rig.start_planner(frame_id="base_link")
    ask = {"targets": listed(TARGETS, ""), "preview": True}
    # As ArduPilot's own interface sends them: both are east-north-up, and both name the body's frame.
    rig.stream("pose", stamped(Pose(5, 6, math.pi / 2), "base_link"), SENSOR)
    twist = TwistStamped(header=Header(frame_id="base_link"), twist=Twist(linear=Vector3(x=-20.0, y=20.0)))
    rig.stream("twist", twist, SENSOR)
    rig.plan_until(ErrorCode.NONE, lambda reply: start_in(reply) == pytest.approx((5, 6, 3 * math.pi / 4)), **ask)
    twist.header.frame_id = "other"
    rig.plan_until(ErrorCode.NONE, lambda reply: start_in(reply) == pytest.approx((5, 6, math.pi / 2)), **ask)
    assert "'twist' is not used" in rig.log_of("planner_node")

    odometry = Odometry()
    odometry.pose.pose = stamped(Pose(1, 2, math.pi / 2)).pose
    odometry.twist.twist.linear.x = 30.0
    odometry.twist.twist.linear.y = -30.0
    rig.stream("odom", odometry, SENSOR)
    reply = rig.plan_until(ErrorCode.NONE, lambda reply: start_in(reply)[0] != 5, **ask)
    assert start_in(reply) == pytest.approx((1, 2, math.pi / 4))


def test_the_mission_publisher_sets_the_aircraft_and_gets_a_tour(rig):
    rig.start("mission_publisher", mission_file=str(MISSIONS / "small_015.yaml"))
    rig.start_planner()
    tour = rig.latched(Tour, "tour")
    assert plan_from_json(tour.plan_json).mission.vehicle.turn_radius == 45
    assert len(tour.order) == 15
    assert tour.initial_time <= 23
