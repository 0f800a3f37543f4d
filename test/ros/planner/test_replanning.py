import math

import pytest
from builders import SMALL_AIRCRAFT, mission, target
from geometry_msgs.msg import Vector3Stamped
from rig import fields_of, listed, stamped
from stepped_clock import SteppedClock, seconds
from uav_surveillance_planner.msg import ErrorCode, TargetProgressArray, Tour, TourProgress, Vehicle
from uav_surveillance_planner.srv import ContinueTour

from uav_surveillance_planner import InputError
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.geometry.measures.schedule import schedule
from uav_surveillance_planner.ros.client import PlannerClient
from uav_surveillance_planner.ros.support.qos import RELIABLE

MISSION = """
vehicle: {speed: 20, turn_radius: 70, altitude: 110}
start: {x: 0, y: 0, heading_deg: 90}
tracking_margin: 15
targets: [{name: a, x: 500, y: 0, tilt_deg: [22.5, 67.5]}]
"""
# The margin is more than is flown in one step of the clock, so a pose on each side of a loop is in view.
AIRCRAFT = {"speed": 20, "turn_radius": 70, "altitude": 110, "tracking_margin": 25}
FIRST = [
    target("a", 500, 0, view="full", loops=3),
    target("b", 1200, 700, loops=1),
    target("c", 600, 1500),
    target("d", -500, 900, loops=1),
]


def test_a_stream_of_changes_starves_no_target_on_the_simulators_clock(rig, tmp_path):
    (tmp_path / "m.yaml").write_text(MISSION)
    tours = rig.listen(Tour, "tour")
    progress = rig.listen(TourProgress, "progress")
    ages = rig.listen(TargetProgressArray, "target_progress")
    clock = SteppedClock(rig)
    rig.start("simulator_node", mission_file=str(tmp_path / "m.yaml"), use_sim_time=True)
    rig.start_planner(auto_replan=True, replan_time_limit=0.05, replan_delay=0, use_sim_time=True, **AIRCRAFT)
    clock.step()
    publisher = rig.publish("targets", listed(FIRST))
    targets = list(FIRST)
    first = plan_from_json(rig.until(lambda: tours)[0].plan_json)
    began = seconds(tours[0].header.stamp)
    due = {each.target.name: each.time + each.dwell_time for each in schedule(first)}

    def imaged():
        return {each.name for each in ages[-1].targets if not math.isnan(each.seconds_since_imaged)}

    clock.run_to(began + 5)
    clock.latest(ages)
    while not imaged() >= set(due):
        now = clock.now - began
        targets = [*targets[:4], *targets[4:][-2:], target(f"new {now:.0f}", 700 * math.cos(now), 700 * math.sin(now))]
        count = len(tours)
        publisher.publish(listed(targets))
        rig.until(lambda count=count: len(tours) > count)
        # Progress names a plan from when the aircraft reaches its start, which is the plan's stamp.
        stamp = seconds(tours[-1].header.stamp)
        clock.run_to(stamp - 1)
        assert clock.latest(progress).plan_id == tours[-2].plan_id or stamp - 1 <= began + now
        clock.run_to(stamp + 4)
        assert clock.latest(progress).plan_id == tours[-1].plan_id
        clock.run_to(began + now + 30)
        clock.latest(ages)
        assert all(clock.now - began < due[name] + first.route.tour_time / 2 for name in set(due) - imaged())

    assert len(tours) > 6
    assert any(plan_from_json(tour.plan_json).route.continuation.target for tour in tours[1:])
    oldest = max(each.seconds_since_imaged for each in ages[-1].targets if each.name in due)
    assert 100 < oldest < clock.now - began


def test_a_manager_continues_what_it_asked_for_and_names_targets_done(rig):
    rig.start_planner(pose_timeout=0)
    assert "call plan_tour first" in rig.call(ContinueTour, "continue_tour").message
    rig.stream("pose", stamped(), RELIABLE)
    asked = fields_of(mission(*FIRST), vehicle=[Vehicle(**vars(SMALL_AIRCRAFT))], tracking_margin=[15.0])
    order = rig.plan(**asked).order
    rig.until(lambda: rig.call(ContinueTour, "continue_tour", preview=True).error_code == ErrorCode.NONE)
    ages = rig.listen(TargetProgressArray, "target_progress")
    with PlannerClient(rig.namespace) as client:
        plan = client.continue_tour(done=order[:2])
        with pytest.raises(InputError, match="there is no target 'z'"):
            client.continue_tour(done=["z"])
    assert (plan.mission.vehicle, plan.mission.tracking_margin, plan.warnings) == (SMALL_AIRCRAFT, 15, ())
    assert set(plan.route.order[:2]) == set(order[2:])
    rig.until(lambda: ages and {each.name for each in ages[-1].targets if each.waiting} == set(order[2:]))


def test_a_missing_clock_is_reported(rig):
    rig.start_planner(use_sim_time=True)
    rig.until(lambda: "nothing has arrived on /clock" in rig.log_of("planner_node"))


def test_a_plain_publisher_meets_no_subscription_that_it_cannot_serve(rig):
    rig.start_planner()
    publisher = rig.publish("wind", Vector3Stamped(), RELIABLE)
    rig.idle(0.5)
    assert len(rig.node.get_subscriptions_info_by_topic("wind")) == publisher.get_subscription_count() == 1
