import math

import pytest
from builders import mission, target
from mavlink_peer import Peer, mavlink
from nav_msgs.msg import Odometry
from rig import fields_of
from std_srvs.srv import Trigger
from uav_surveillance_planner.msg import ErrorCode

from uav_surveillance_planner import Origin
from uav_surveillance_planner.geometry.geodesy import LocalFrame
from uav_surveillance_planner.ros.messages.conversions import pose_from
from uav_surveillance_planner.ros.support.qos import SENSOR

ORIGIN = {"origin_lat": 47.0, "origin_lon": 8.0, "origin_elevation": 400.0}


def flying_north_east():
    """300 m east and 700 m north of the origin, with the nose east and a drift to the north."""
    lat, lon = (round(degrees * 1e7) for degrees in LocalFrame(Origin(47, 8)).place(300, 700))
    return [
        mavlink.MAVLink_attitude_message(0, 0, 0, math.pi / 2, 0, 0, 0),
        mavlink.MAVLink_global_position_int_message(0, lat, lon, 1_400_000, 990_000, 2000, 2000, 0, 9000),
        mavlink.MAVLink_local_position_ned_message(0, 700, 300, -1000, 20, 20, 0),
    ]


@pytest.mark.parametrize("origin", [ORIGIN, {}], ids=["about the origin", "the autopilot's own frame"])
def test_the_pose_is_east_north_up(rig, origin):
    with Peer() as peer:
        peer.telemetry = flying_north_east()
        heard = rig.listen(Odometry, "odom", SENSOR)
        rig.start("mavlink_bridge", connect=peer.address, **origin)
        odometry = rig.until(lambda: heard)[-1]
    pose = odometry.pose.pose
    assert (pose.position.x, pose.position.y, pose.position.z) == pytest.approx((300, 700, 1000), abs=0.02)
    assert pose.orientation.w == pytest.approx(1)
    assert pose_from(odometry).yaw == pytest.approx(math.pi / 4, abs=1e-3)


def test_it_uploads_only_when_asked(rig):
    with Peer(drop=0.02) as peer:
        process = rig.start_installed("mavlink_bridge", connect=peer.address)
        rig.start_planner(**ORIGIN)
        refusal = rig.call(Trigger, "upload_mission")
        assert (refusal.success, "no plan" in refusal.message) == (False, True)
        assert rig.plan(**fields_of(mission(target("a", 4000, 0, loops=1)))).error_code == ErrorCode.NONE
        rig.idle(0.5)
        assert peer.heard <= {"HEARTBEAT", "COMMAND_LONG"}, "the older request for streams is saved to the parameters"
        reply = rig.until(lambda: (reply := rig.call(Trigger, "upload_mission")).success and reply)
        assert f"uploaded {len(peer.items)} items" in reply.message
        assert (peer.armed, peer.mode, "PARAM_SET" in peer.heard) == (False, "manual", False)
        peer.armed = True
        assert "is armed" in rig.call(Trigger, "upload_mission").message
        process.send_signal(2)
        assert process.wait(20) == 0


def test_it_will_not_start_without_an_address(rig):
    assert rig.start_installed("mavlink_bridge").wait(60) == 2
    assert "connect" in rig.log_of("mavlink_bridge")
