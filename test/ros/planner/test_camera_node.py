import pytest
from builders import mission, small_mission, target
from cameras import assert_in_frame, camera, carrying
from rig import fields_of, listed
from uav_surveillance_planner.msg import Tour, VisitImagingArray
from visualization_msgs.msg import MarkerArray

from uav_surveillance_planner import Viewpoint, named_camera
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.ros.client import PlannerClient


def test_the_camera_parameter_limits_the_plan_and_each_visit_is_reported(rig):
    rig.start_planner()
    assert not rig.set_parameters(camera="sony-a600").successful
    assert rig.set_parameters(camera="{name: sony-a6000, gimbal: siyi}").successful
    plan = plan_from_json(rig.plan(**fields_of(small_mission(4, 5))).plan_json)
    assert plan.mission.vehicle.camera == named_camera("sony-a6000", "siyi")
    assert_in_frame(plan)
    visits = rig.latched(VisitImagingArray, "imaging").visits
    assert [(visit.target, len(visit.footprint)) for visit in visits] == [(name, 4) for name in plan.route.order]
    (footprints,) = [marker for marker in rig.latched(MarkerArray, "markers").markers if marker.ns == "footprints"]
    assert len(footprints.points) == 5 * 8


def test_the_client_sends_a_missions_own_camera(rig):
    rig.start_planner()
    with PlannerClient(rig.namespace) as client:
        plan = client.plan(carrying(camera(), small_mission(4, 5)))
    assert plan.mission.vehicle.camera.pixels == (6000, 4000)
    assert_in_frame(plan)


def test_a_viewpoint_reaches_the_planner_and_follows_a_target_that_a_list_moves(rig):
    rig.start_planner(auto_replan=True, replan_time_limit=0.2)
    with PlannerClient(rig.namespace) as client:
        plan = client.plan(mission(target("mast", 4000, 0, viewpoint=Viewpoint(-300, 900))))
    (visit,) = plan.route.visits
    assert (visit.pose.x, visit.pose.y) == pytest.approx((3700, 900))
    tours = rig.listen(Tour, "tour")
    rig.publish("targets", listed([target("mast", 5000, 0)]))
    rig.until(lambda: tours and plan_from_json(tours[-1].plan_json).mission.targets[0].x == 5000)
    (visit,) = plan_from_json(tours[-1].plan_json).route.visits
    assert (visit.pose.x, visit.pose.y) == pytest.approx((4700, 900))
