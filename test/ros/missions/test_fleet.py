import math
from dataclasses import replace

import numpy as np
import pytest
from builders import in_view, mission, target
from geometry_msgs.msg import PoseStamped, Vector3, Vector3Stamped
from nav_msgs.msg import Path
from rig import fields_of, listed, stamped
from std_msgs.msg import Bool, Header
from uav_surveillance_planner.msg import Airspace, ErrorCode, Tour, TourProgress, WaypointArray
from uav_surveillance_planner.srv import ContinueTour, PlanMission

from uav_surveillance_planner import Base, CancelledError, CircleZone, TourTimeError, load_mission, verify_plan
from uav_surveillance_planner.examples import example_path, example_text
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.ros.client import PlannerClient
from uav_surveillance_planner.ros.messages.airspace import zones_message
from uav_surveillance_planner.ros.support.qos import LATCHED, RELIABLE, SENSOR

FLEET = """
vehicle: {speed: 18, turn_radius: 45, altitude: 100}
tracking_margin: 15
fleet:
- {name: hawk, start: {x: -300, y: 0, heading_deg: 270}}
- {name: red kite, start: {x: 0, y: 300, heading_deg: 0}, vehicle: {altitude: 130}}
- {name: swift, start: {x: 300, y: 0, heading_deg: 90}, vehicle: {altitude: 160}}
separation: {horizontal: 100, vertical: 30}
target_defaults: {tilt_deg: [30, 90]}
targets: [{name: w1, x: -1500, y: 0}, {name: w2, x: -1500, y: 700}, {name: n1, x: 0, y: 1800},
  {name: n2, x: 700, y: 1800}, {name: e1, x: 1500, y: 0}, {name: e2, x: 1500, y: -700}]
"""
SPACES = {"hawk": "hawk", "red kite": "red_kite", "swift": "swift"}


def test_a_withdrawn_aircrafts_targets_are_imaged_by_the_others_and_so_are_a_silent_ones(rig, tmp_path):
    (path := tmp_path / "m.yaml").write_text(FLEET)
    aims = {aim.name: aim for aim in load_mission(path).targets}
    tours = {name: rig.listen(Tour, f"{space}/tour") for name, space in SPACES.items()}
    progress = {name: rig.listen(TourProgress, f"{space}/progress") for name, space in SPACES.items()}
    poses = rig.listen(PoseStamped, "hawk/pose", RELIABLE)
    rig.start_planner(auto_replan=True, replan_time_limit=0.3, pose_timeout=4.0)
    settings = {"mission_file": str(path), "speedup": 25.0, "model": "point-mass"}
    simulators = {
        name: rig.start("simulator_node", below=space, aircraft=name, **settings) for name, space in SPACES.items()
    }
    rig.start("mission_publisher", mission_file=str(path))
    rig.until(lambda: all(each and each[-1].targets_imaged for each in progress.values()), 90)
    orphans = set(tours["swift"][-1].order)

    rig.publish("swift/available", Bool(data=False))
    rig.until(
        lambda: orphans <= {name for own in ("hawk", "red kite") for name in progress[own][-1].targets_imaged}, 60
    )
    assert sorted([*tours["hawk"][-1].order, *tours["red kite"][-1].order]) == sorted(aims)
    assert not rig.latched(Path, "swift/path").poses

    simulators["red kite"].kill()
    rig.until(lambda: len(tours["hawk"][-1].order) == 6)
    rig.until(lambda: len(progress["hawk"][-1].targets_imaged) == 6, 90)
    flown = np.array([(pose.pose.position.x, pose.pose.position.y) for pose in poses])
    assert all(in_view(aim, 100, *flown.T).any() for aim in aims.values())


def test_the_service_takes_all_that_a_mission_file_says(rig):
    rig.start_planner()
    reply = rig.call(PlanMission, "plan_mission", mission=example_text("three_aircraft"))
    verify_plan(plan := plan_from_json(reply.plan_json))
    assert plan.mission.fleet == load_mission(example_path("three_aircraft")).fleet
    assert [route.topic_namespace for route in reply.routes] == ["hawk", "kite", "swift"]
    assert [(each.name, each.added_time) for each in reply.skipped] == [(s.target, s.added_time) for s in plan.skipped]
    published = rig.latched(WaypointArray, "kite/waypoints")
    assert [point.target for point in published.waypoints if point.target] == list(plan.routes[1].order[1:])
    assert math.hypot(*(getattr(published.waypoints[published.tour_start].position, axis) for axis in "xy")) < 1e-6

    for fields, named in [
        ({}, "give mission or"),
        ({"mission": "targets: ["}, "mission: "),
        ({"mission_file": "no.yaml"}, "no.yaml"),
    ]:
        refusal = rig.call(PlanMission, "plan_mission", **fields)
        assert (refusal.error_code, named in refusal.message) == (ErrorCode.INVALID_INPUT, True)
    assert rig.call(PlanMission, "plan_mission", mission=FLEET, from_poses=True).error_code == ErrorCode.NO_POSE


def test_the_client_sends_whole_what_plan_tour_cannot_hold(rig):
    rig.start_planner()
    aims = [target(name, x, 0) for name, x in (("east", 9000), ("west", -9000))]
    sorties = mission(*aims, base=Base(0, 0), max_tour_time=500)
    with PlannerClient(rig.namespace) as client:
        with pytest.raises(TourTimeError) as refusal:
            client.plan(sorties)
        plan = client.plan(replace(sorties, max_sorties=refusal.value.sorties), on_progress=lambda _: None)
        with pytest.raises(CancelledError):
            client.plan(replace(sorties, max_sorties=2), time_limit=60, cancelled=lambda: True)
    assert (len(plan.routes), tuple(rig.latched(Tour, "tour").order)) == (2, plan.routes[0].order)
    assert rig.call(ContinueTour, "continue_tour").error_code == ErrorCode.NO_POSE


def test_a_whole_mission_is_continued_with_changed_targets_zones_and_wind(rig):
    # The rig sends no pose while the client waits.
    rig.start_planner(replan_time_limit=0.3, pose_timeout=0)
    aims = [target(name, x, 0, priority=worth) for name, x, worth in (("east", 9000, 5), ("west", -9000, None))]
    rig.stream("pose", stamped(), SENSOR)
    with PlannerClient(rig.namespace) as client:
        client.plan(mission(*aims, base=Base(0, 3000), max_tour_time=2000))
        rig.until(lambda: rig.call(ContinueTour, "continue_tour", preview=True).error_code == ErrorCode.NONE)
        plan = client.continue_tour(targets=[*aims, target("north", 0, 9000)])
        assert (sorted(plan.route.order), plan.priority) == (["base", "east", "north", "west"], 5)
        assert (plan.route.continuation is not None, plan.mission.max_tour_time) == (True, 2000)

        rig.publish("other_zones", zones_message([CircleZone("far", 90e3, 0, 100)], Header()))
        rig.stream("wind", Vector3Stamped(vector=Vector3(x=3.0)), SENSOR)
        # Requests are refused until the zones that were announced have arrived.
        rig.until(lambda: '"other_zones"' in rig.call(ContinueTour, "continue_tour", preview=True).plan_json)
        rig.until(lambda: client.continue_tour().mission.wind.speed == 3)
        assert len(client.continue_tour().mission.targets) == 3


def test_a_fleets_replan_takes_the_targets_topic(rig):
    rig.start_planner(auto_replan=True, replan_time_limit=0.3)
    plan = plan_from_json(rig.call(PlanMission, "plan_mission", mission=FLEET).plan_json)
    tours = [rig.listen(Tour, f"{space}/tour") for space in SPACES.values()]
    rig.publish("targets", listed([*plan.mission.targets, target("new", 0, -1500, (30, 90))]))
    rig.until(lambda: any(each and "new" in each[-1].order for each in tours))


def test_far_zones_reach_a_request_that_comes_by_the_topics(rig):
    rig.start_planner()
    rig.publish("other_zones", zones_message([CircleZone("mast", 3500, 0, 800)], Header()))
    fields = fields_of(mission(target("a", 9000, 0)))
    reply = rig.plan_until(ErrorCode.NONE, lambda reply: "mast" in reply.plan_json, **fields)
    assert [zone.name for zone in plan_from_json(reply.plan_json).mission.keep_out] == ["mast"]


def test_no_kind_of_request_is_planned_while_far_zones_are_on_their_way(rig):
    rig.start_planner()
    publisher = rig.node.create_publisher(Airspace, "other_zones", LATCHED)
    rig.until(publisher.get_subscription_count)
    fields = fields_of(mission(target("a", 9000, 0)))
    assert "other_zones" in rig.plan_until(ErrorCode.NO_AIRSPACE, **fields).message
    assert rig.call(PlanMission, "plan_mission", mission=FLEET).error_code == ErrorCode.NO_AIRSPACE
    publisher.publish(zones_message([CircleZone("far", 90e3, 0, 100)], Header()))
    assert "far" in rig.plan_until(ErrorCode.NONE, **fields).plan_json
