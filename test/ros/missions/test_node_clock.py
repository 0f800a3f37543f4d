"""A mission's clock on the node's: stamps, windows that outlast a new list of targets, and the simulator's launch."""

import json
import time
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest
from builders import target
from rig import listed
from stepped_clock import SteppedClock, seconds
from uav_surveillance_planner.msg import ErrorCode, FlightProgress, Tour
from uav_surveillance_planner.srv import ContinueTour, PlanMission
from whole_flights import flying

from uav_surveillance_planner import InputError
from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.formats.write.mission_document import whole_mission_document
from uav_surveillance_planner.ros.client import PlannerClient

NOON = datetime(2027, 6, 1, 12, tzinfo=timezone(timedelta(hours=2)))
GATE = target("gate", 600, 0)
MILL = target("mill", 900, 900)


def timed(opens, closes, start_time=None):
    return replace(flying(), targets=[replace(GATE, windows=[(opens, closes)])], start_time=start_time)


def ask(rig, mission, **fields):
    text = json.dumps(whole_mission_document(mission))
    return rig.call(PlanMission, "plan_mission", mission=text, time_limit=[0.05], **fields)


def in_hours(hours):
    return datetime.now(timezone.utc).replace(microsecond=0) + timedelta(hours=hours)


def moment_of(name, waypoints):
    """Return when a target is imaged, on the node's clock."""
    (visit,) = [each for each in waypoints.waypoints if each.target == name]
    return seconds(waypoints.header.stamp) + visit.time


def codes_in(reply):
    return [warning.code for warning in plan_from_json(reply.plan_json).warnings]


@pytest.mark.parametrize("hours", [2, -2])
def test_a_window_is_kept_on_the_nodes_clock_whether_time_zero_is_to_come_or_has_passed(planner, hours):
    start_time = in_hours(hours)
    reply = ask(planner, timed(3 * 3600, 3 * 3600 + 60, start_time), preview=True)
    assert reply.error_code == ErrorCode.NONE, reply.message
    (route,) = reply.routes
    assert 0 <= round(moment_of("gate", route.waypoints) - start_time.timestamp() - 3 * 3600, 3) <= 60
    plan = plan_from_json(reply.plan_json)
    launch = plan.mission.start_time.timestamp() + plan.route.flight.launch_time
    assert seconds(route.initial_path.poses[0].header.stamp) == pytest.approx(launch, abs=1e-3)
    assert ("time_zero_passed" in codes_in(reply)) == (hours < 0)


def test_nothing_is_launched_before_time_zero(planner):
    start_time = in_hours(2)
    (route,) = ask(planner, timed(-3600, 3600, start_time), preview=True).routes
    assert seconds(route.waypoints.header.stamp) == pytest.approx(start_time.timestamp(), abs=1e-3)


def test_with_no_start_time_time_zero_is_when_the_plan_is_ready(planner):
    asked = time.time()
    reply = ask(planner, timed(600, 660), preview=True)
    launch_time = plan_from_json(reply.plan_json).route.flight.launch_time
    assert launch_time > 500
    assert asked < seconds(reply.routes[0].waypoints.header.stamp) - launch_time < time.time()


def test_a_window_that_has_closed_and_a_date_that_is_far_off_are_refused(planner):
    closed = ask(planner, timed(600, 660, in_hours(-2)), preview=True)
    assert (closed.error_code, "'gate'" in closed.message) == (ErrorCode.INFEASIBLE, True)
    far_off = ask(planner, timed(600, 660, in_hours(24 * 400)), preview=True)
    assert (far_off.error_code, "400 days from the node's clock" in far_off.message) == (ErrorCode.INVALID_INPUT, True)


def test_the_client_does_not_drop_the_windows_of_a_bare_list(planner):
    with PlannerClient(planner.namespace) as client, pytest.raises(InputError, match="windows of gate"):
        client.plan(targets=timed(600, 660).targets)


def start_simulation(rig, tmp_path, now):
    (tmp_path / "m.json").write_text(json.dumps(whole_mission_document(timed(0, 1000))))
    clock = SteppedClock(rig, now)
    rig.start("simulator_node", mission_file=str(tmp_path / "m.json"), model="point-mass", use_sim_time=True)
    rig.start_planner(use_sim_time=True)
    clock.step()
    return clock


def replanned(rig, *targets):
    reply = rig.call(ContinueTour, "continue_tour", targets=listed(targets), time_limit=[0.3])
    assert reply.error_code == ErrorCode.NONE, reply.message
    return reply


def test_the_simulator_launches_on_time_and_replans_keep_the_window_by_name(rig, tmp_path):
    zero = round(NOON.timestamp())
    clock = start_simulation(rig, tmp_path, zero - 20)
    assert ask(rig, timed(120, 150, NOON)).error_code == ErrorCode.NONE

    # On the ground, a list leaves the gate out, and the next one has it again.
    clock.run_to(zero - 15)
    replanned(rig, MILL)
    reply = replanned(rig, GATE)
    assert 120 <= round(moment_of("gate", reply.waypoints) - zero, 3) <= 150
    launch = seconds(reply.waypoints.header.stamp)
    rig.until(lambda: rig.log_of("simulator_node").count("flying on") == 3)
    touchdown = launch + plan_from_json(reply.plan_json).route.flight.flight_time
    reports = rig.listen(FlightProgress, "flight_progress")
    # The first is latched, and may be of an earlier plan at this same moment.
    rig.until(lambda: reports)
    progress = clock.latest(reports)
    assert clock.now + progress.time_to_touchdown == pytest.approx(touchdown, abs=1)
    while clock.now + 20 < launch:
        clock.step(10)
    clock.run_to(launch)
    on_the_runway = clock.odometry[-1].pose.pose.position
    assert (on_the_runway.x, on_the_runway.y) == pytest.approx((-300, -200))
    # A replan begins as far ahead as the clock runs while it is made, which must not be past the gate.
    while clock.now < launch + 20:
        clock.step()
        time.sleep(0.2)
    assert clock.odometry[-1].pose.pose.position.z > 30

    reply = replanned(rig, GATE, MILL)
    plan = plan_from_json(reply.plan_json)
    mission = plan.mission
    ((opens, closes),) = mission.targets[0].windows
    assert mission.launch is None
    begins = mission.start_time.timestamp() + plan.route.flight.launch_time
    assert seconds(reply.waypoints.header.stamp) == pytest.approx(begins, abs=1e-3)
    assert (opens, closes) == pytest.approx(
        [zero + end - mission.start_time.timestamp() for end in (120, 150)], abs=1e-3
    )
    assert 120 <= round(moment_of("gate", reply.waypoints) - zero, 3) <= 150


def test_on_the_simulators_own_clock_a_start_time_is_rehearsed(rig, tmp_path):
    (tmp_path / "m.json").write_text(json.dumps(whole_mission_document(timed(0, 1000))))
    rig.start("simulator_node", mission_file=str(tmp_path / "m.json"), use_sim_time=True)
    rig.start_planner(use_sim_time=True)
    rig.until(lambda: seconds(ask(rig, timed(0, 1000), preview=True).routes[0].waypoints.header.stamp) > 0)
    reply = ask(rig, timed(600, 660, NOON))
    assert "start_time_rehearsed" in codes_in(reply)
    assert 500 < seconds(rig.latched(Tour, "tour").header.stamp) < 1e6
