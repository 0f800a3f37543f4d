from collections import Counter
from itertools import pairwise

import pytest
from builders import mission, target
from rig import fields_of
from uav_surveillance_planner.msg import ErrorCode, Vehicle
from uav_surveillance_planner.srv import ParetoFront, PlanTour

from uav_surveillance_planner.ros.support.qos import CALLS

ONE = mission(target("a", 4000, 0))


def test_each_point_of_the_front_can_be_asked_for(planner, five_targets):
    fields = fields_of(five_targets)
    front = planner.call(ParetoFront, "pareto_front", **fields)
    assert (front.error_code, len(front.points) >= 3) == (ErrorCode.NONE, True)
    assert all(a.initial_time < b.initial_time and a.tour_time > b.tour_time for a, b in pairwise(front.points))
    for point in (front.points[0], front.points[-1]):
        reply = planner.plan(**fields, max_initial_time=[point.max_initial_time], preview=True)
        assert reply.tour_time == pytest.approx(point.tour_time, rel=0.01)
    refusal = planner.call(ParetoFront, "pareto_front", initial_times=[0.1], **fields)
    assert (refusal.error_code, refusal.points) == (ErrorCode.INITIAL_TIME_TOO_SHORT, [])


@pytest.mark.parametrize(
    ("count", "queue"), [(20, {}), (80, {"qos_profile": CALLS})], ids=["usual client", "deep client"]
)
def test_every_call_of_a_burst_gets_a_plan_or_busy(planner, count, queue):
    client = planner.node.create_client(PlanTour, "plan_tour", **queue)
    planner.until(client.service_is_ready)
    # The limit spaces the replies out, since the usual client has room for only ten that it has not yet read.
    request = PlanTour.Request(**fields_of(ONE), time_limit=[0.05], preview=True)
    # Until the node has acknowledged a first request, the usual client keeps only its last ten.
    assert planner.result(client.call_async(request)).error_code == ErrorCode.NONE
    calls = [client.call_async(request) for _ in range(count)]
    codes = Counter(planner.result(call).error_code for call in calls)
    assert codes[ErrorCode.NONE] + codes[ErrorCode.BUSY] == count
    assert codes[ErrorCode.NONE] >= 20


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tilt_min": 30.0, "tilt_max": 60.0}, "tilt_min is 30, but angles are radians: 30° is 0.5236"),
        ({"view": 1, "azimuth_from": 10.0, "azimuth_to": 18.0}, "azimuth_to is 18, but angles are radians"),
        ({"tilt_min": 0.0, "tilt_max": 0.0}, "tilt_max is not set"),
        ({"tilt_min": 0.0}, "tilt_min is not set"),
    ],
)
def test_degrees_and_a_missing_tilt_are_named(planner, change, words):
    fields = fields_of(ONE)
    for name, value in change.items():
        setattr(fields["targets"].targets[0], name, value)
    assert f"target 'a': {words}" in planner.plan(**fields).message


def test_a_bank_in_degrees_is_named(planner):
    vehicle = Vehicle(speed=20.0, max_bank=30.0, altitude=100.0)
    assert "max_bank is 30, but angles are radians" in planner.plan(**fields_of(ONE), vehicle=[vehicle]).message
