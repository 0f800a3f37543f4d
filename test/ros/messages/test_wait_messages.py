"""A wait in the path, the waypoints and the markers."""

import math
from dataclasses import replace
from pathlib import Path

import pytest
from std_msgs.msg import Header
from stepped_clock import seconds
from uav_surveillance_planner.msg import Waypoint

from uav_surveillance_planner import load_plan
from uav_surveillance_planner.geometry.measures.clock import waits_of
from uav_surveillance_planner.ros.messages.markers import markers
from uav_surveillance_planner.ros.messages.paths import paths, waypoints

STORED = Path(__file__).parents[2] / "plotting" / "timed_flight.json"


def with_wait_first(plan):
    """Return the same flight, but for its wait being flown as soon as the visit before it is over."""
    (wait,) = waits_of(plan)
    visits = list(plan.route.visits)
    leg = list(visits[wait.after].leg)
    visits[wait.after] = replace(visits[wait.after], leg=[leg.pop(wait.segment), *leg])
    return replace(plan, routes=[replace(plan.route, visits=visits)])


@pytest.mark.parametrize("change", [lambda plan: plan, with_wait_first])
def test_a_wait_is_a_waypoint_of_its_own_and_takes_its_time_in_the_path(change):
    plan = change(load_plan(STORED))
    (wait,) = waits_of(plan)
    points = waypoints(plan, Header()).waypoints
    (index,) = [index for index, each in enumerate(points) if each.kind == Waypoint.TRANSIT and each.loops]
    point = points[index]
    assert (point.loops, point.centre.x, point.centre.y, point.radius) == pytest.approx(
        (9, wait.x, wait.y, wait.radius)
    )
    assert (point.time, point.dwell_time) == pytest.approx((wait.begins, 9 * math.tau * wait.radius / 20))
    assert points[index + 1].time == pytest.approx(wait.ends)
    assert [each.target for each in points if each.target] == ["weir", "mill", "barn"]

    poses = paths(plan, Header(), 50)[1].poses
    circling = [each.pose.position for each in poses if wait.begins < seconds(each.header.stamp) < wait.ends]
    assert len(circling) > 9 * 18
    assert all(math.dist((each.x, each.y), (wait.x, wait.y)) == pytest.approx(wait.radius) for each in circling)
    assert "waits" in {marker.ns for marker in markers(plan, Header()).markers}
