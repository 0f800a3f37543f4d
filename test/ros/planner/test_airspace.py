import json
import math
from dataclasses import replace

import pytest
from builders import MISSIONS, ORIGIN, assert_valid, mission, mission_file, target
from geometry_msgs.msg import Vector3, Vector3Stamped
from rclpy.time import Time
from rig import fields_of, listed, stamped
from std_msgs.msg import Header
from uav_surveillance_planner.msg import ErrorCode, Tour
from uav_surveillance_planner.srv import PlanMission
from visualization_msgs.msg import MarkerArray

from uav_surveillance_planner import CircleZone, FleetMember, Separation, Wind
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.formats.write.mission_document import whole_mission_document
from uav_surveillance_planner.ros.client import PlannerClient
from uav_surveillance_planner.ros.messages.airspace import airspace_message
from uav_surveillance_planner.ros.support.qos import SENSOR

ZONED = mission(target("a", 9000, 0, loops=1), keep_out=[CircleZone("mast", 3500, 0, 800)], clearance=50)


def test_a_request_carries_zones_and_wind(planner):
    fields = fields_of(ZONED, airspace=[airspace_message(ZONED, Header())], wind=[Vector3(y=5.0)])
    reply = planner.plan(**fields)
    plan = plan_from_json(reply.plan_json)
    assert_valid(plan)
    assert (plan.mission.keep_out, plan.mission.wind.speed) == (ZONED.keep_out, 5)
    ends = [Time.from_msg(reply.tour_path.poses[index].header.stamp) for index in (0, -1)]
    assert (ends[1] - ends[0]).nanoseconds / 1e9 == pytest.approx(reply.tour_time)
    assert {marker.ns for marker in planner.latched(MarkerArray, "markers").markers} >= {"airspace", "wind"}
    assert planner.plan(**fields | {"wind": [Vector3(x=50.0)]}).error_code == ErrorCode.INVALID_INPUT
    fields["airspace"][0].keep_out[0].centre.x = 950.0
    assert planner.plan(**fields).error_code == ErrorCode.NO_ROUTE_FOUND


def test_the_client_sends_a_whole_mission(planner):
    trap = replace(mission_file("zones_trap"), wind=Wind(2, 1))
    with PlannerClient(planner.namespace) as client:
        planned = client.plan(trap).mission
    assert (planned.keep_out, planned.boundary, planned.clearance) == (trap.keep_out, trap.boundary, 10)
    assert planned.wind.towards % math.tau == pytest.approx(1)


def test_topics_give_airspace_and_wind_and_a_change_replans(rig):
    rig.start_planner(require_airspace=True, auto_replan=True, replan_time_limit=0.2, speed=39.0)
    tours = rig.listen(Tour, "tour")
    wind = Vector3Stamped()
    rig.stream("pose", stamped(), SENSOR)
    rig.stream("wind", wind, SENSOR)
    rig.publish("targets", listed(ZONED.targets))
    rig.plan_until(ErrorCode.NO_AIRSPACE)
    assert not tours
    rig.publish("airspace", airspace_message(ZONED, Header(frame_id="map")))
    assert plan_from_json(rig.until(lambda: tours)[0].plan_json).mission.keep_out == ZONED.keep_out
    wind.vector.x = 4.0
    rig.until(lambda: plan_from_json(tours[-1].plan_json).mission.wind.speed == 4)


def test_the_mission_publisher_passes_on_the_zones(rig):
    rig.start_planner()
    rig.start("mission_publisher", mission_file=str(MISSIONS / "zones_trap.yaml"))
    assert len(plan_from_json(rig.latched(Tour, "tour").plan_json).mission.keep_out) == 3


OWN_ZONE = CircleZone("own", -3000, -3000, 100)
BOX = [(-9e3, -9e3), (15e3, -9e3), (15e3, 9e3), (-9e3, 9e3)]


@pytest.mark.parametrize(
    "own",
    [{"keep_out": [OWN_ZONE], "clearance": 10}, {"boundary": BOX}, {"clearance": 120}],
    ids=lambda own: list(own)[-1],
)
def test_a_requests_own_airspace_adds_to_the_topics(rig, own):
    rig.start_planner()
    asked = mission(*ZONED.targets, **own)
    rig.publish("airspace", airspace_message(ZONED, Header(frame_id="map")))
    rig.plan_until(ErrorCode.NONE, lambda reply: "mast" in reply.plan_json, **fields_of(asked))
    replies = [
        rig.call(PlanMission, "plan_mission", mission=json.dumps(whole_mission_document(asked))),
        rig.plan(**fields_of(asked, airspace=[airspace_message(asked, Header())])),
    ]
    for plan in (plan_from_json(reply.plan_json) for reply in replies):
        assert {*plan.mission.keep_out} == {*ZONED.keep_out, *asked.keep_out}
        assert (plan.mission.boundary, plan.mission.clearance) == (asked.boundary, max(50, asked.clearance))
        assert_valid(plan)


def test_a_fleets_replan_keeps_its_own_zones_and_the_topics(rig):
    rig.start_planner(auto_replan=True, replan_time_limit=0.2)
    fleet = mission(
        *ZONED.targets, fleet=[FleetMember("hawk")], separation=Separation(100, 30), keep_out=[OWN_ZONE], clearance=120
    )
    rig.call(PlanMission, "plan_mission", mission=json.dumps(whole_mission_document(fleet)))
    tours = rig.listen(Tour, "hawk/tour")
    rig.publish("airspace", airspace_message(ZONED, Header(frame_id="map")))
    rig.until(lambda: tours and "mast" in tours[-1].plan_json)
    planned = plan_from_json(tours[-1].plan_json).mission
    assert ({*planned.keep_out}, planned.clearance) == ({*ZONED.keep_out, OWN_ZONE}, 120)


def test_flat_ground_that_a_mission_states_is_not_warned_of(rig, tmp_path):
    rig.start_planner()
    placed = replace(ZONED, origin=ORIGIN)
    stated = replace(placed, flat_ground=True)
    with PlannerClient(rig.namespace) as client:
        assert "flat ground" in " ".join(client.plan(placed, preview=True).warnings)
        assert "flat ground" not in " ".join(client.plan(stated, preview=True).warnings)
    (tmp_path / "m.json").write_text(json.dumps(whole_mission_document(stated)))
    rig.start("mission_publisher", mission_file=str(tmp_path / "m.json"))
    assert plan_from_json(rig.latched(Tour, "tour").plan_json).mission.flat_ground
