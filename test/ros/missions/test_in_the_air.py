import json
from dataclasses import replace

import pytest
from geometry_msgs.msg import PoseWithCovarianceStamped
from rig import fields_of, stamped
from sensor_msgs.msg import BatteryState
from uav_surveillance_planner.msg import ErrorCode, FlightProgress, Tour
from uav_surveillance_planner.srv import ContinueTour, PlanMission
from whole_flights import HOVER, PAD, RUNWAY, assert_whole, flying

from uav_surveillance_planner import FleetMember, Pose, Separation
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.formats.write.mission_document import whole_mission_document
from uav_surveillance_planner.ros.support.qos import RELIABLE, SENSOR

FLIGHT = flying(count=2)


def ask(rig, mission, **fields):
    text = json.dumps(whole_mission_document(mission))
    return rig.call(PlanMission, "plan_mission", mission=text, time_limit=[0.1], **fields)


def ask_until(rig, mission, accept, **fields):
    return rig.until(lambda: accept(reply := ask(rig, mission, **fields)) and reply)


def is_planned(reply):
    return reply.error_code == ErrorCode.NONE


def test_an_aircraft_in_the_air_is_never_sent_a_take_off_and_keeps_its_landing(rig):
    rig.start_planner()
    pose = stamped(Pose(RUNWAY.x, RUNWAY.y, 0))
    rig.stream("pose", pose, SENSOR)
    assert plan_from_json(ask_until(rig, FLIGHT, is_planned, from_poses=True).plan_json).route.flight.takeoff
    rig.publish("initialpose", PoseWithCovarianceStamped(), RELIABLE)
    rig.until(lambda: "the mission begins at its launch" in rig.log_of("planner_node"), 10)

    pose.pose = stamped(Pose(400, 300, 1)).pose
    pose.pose.position.z = 110.0
    refusal = ask_until(rig, FLIGHT, lambda reply: not is_planned(reply), from_poses=True, preview=True)
    assert "nothing on 'battery'" in refusal.message
    assert "begins with a take-off" in ask(rig, FLIGHT).message
    assert is_planned(ask(rig, FLIGHT, preview=True))
    assert "has no landing" in rig.plan(**fields_of(FLIGHT), time_limit=[0.05]).message
    assert rig.latched(Tour, "tour").plan_id == 1

    # As MAVROS reports two packs.
    for location, share in (("id0", 0.5), ("id1", 0.9)):
        rig.stream("battery", BatteryState(location=location, percentage=share), SENSOR)
    rig.idle(0.2)
    plan = plan_from_json(ask_until(rig, FLIGHT, is_planned, from_poses=True).plan_json)
    assert_whole(plan)
    assert (plan.route.flight.takeoff, plan.mission.start.x, plan.mission.start.y) == (None, 400, 300)
    assert (plan.mission.vehicle.endurance, plan.mission.reserve) == (1200, 480)
    assert plan_from_json(rig.call(ContinueTour, "continue_tour", time_limit=[0.1]).plan_json).mission.launch is None
    progress = rig.listen(FlightProgress, "flight_progress")
    rig.until(lambda: len(progress) > 3)
    assert [each.endurance_left for each in progress[1:]] == pytest.approx([1200] * len(progress[1:]), abs=1)


def test_only_the_members_that_are_in_the_air_lose_their_take_off(rig):
    rig.start_planner(battery_pack="0")
    members = [FleetMember("hawk"), FleetMember("kite")]
    fleet = flying(count=2, launch=PAD, hover=HOVER, fleet=members, separation=Separation(150, 20))
    targets = [replace(aim, aircraft=[member.name]) for aim, member in zip(fleet.targets, members, strict=True)]
    aloft = stamped(Pose(900, 900, 0))
    aloft.pose.position.z = 110.0
    rig.stream("hawk/pose", aloft, SENSOR)
    rig.stream("kite/pose", stamped(Pose(PAD.x, PAD.y, 0)), SENSOR)
    # As ArduPilot's own interface reports two packs.
    for frame, share in (("0", 0.75), ("1", 0.1)):
        battery = BatteryState(percentage=share)
        battery.header.frame_id = frame
        rig.stream("hawk/battery", battery, SENSOR)
    reply = ask(rig, replace(fleet, targets=targets), from_poses=True)
    assert is_planned(reply), reply.message
    assert_whole(plan := plan_from_json(reply.plan_json))
    flights = {part.route.aircraft: (bool(part.mission.launch), part.mission.vehicle.endurance) for part in plan.parts}
    assert flights == {"hawk": (False, 1800), "kite": (True, 2400)}
