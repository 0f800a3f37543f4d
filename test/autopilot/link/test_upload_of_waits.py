from dataclasses import replace
from datetime import datetime, timezone

import pytest
from mavlink_peer import ARDUPILOT, PX4, Peer
from waiting_flights import MIDDLE, in_the_air, waiting, with_windows

from uav_surveillance_planner import upload_mission
from uav_surveillance_planner.geometry.geodesy import frame_of

PLAN = with_windows(waiting((0, 3, -95, MIDDLE)), 60, 60)
HOME = 47.39, 8.54, 400.0


def codes(faults):
    return [fault.code for fault in faults]


def circles(peer):
    return [item["command"] for item in peer.items if item["command"] in (18, 19)]


@pytest.mark.parametrize("autopilot", [ARDUPILOT, PX4])
def test_a_timed_wait_reads_back_and_a_launch_time_that_has_passed_is_named(autopilot):
    plan = replace(PLAN, mission=replace(PLAN.mission, start_time=datetime(2020, 1, 1, tzinfo=timezone.utc)))
    with Peer(autopilot, home=HOME) as peer:
        report = upload_mission(plan, peer.address, system=1, set_params=True)
    assert circles(peer)[0] == 19
    assert {"launch_time", "launch_time_passed"} <= set(codes(report.warnings))
    assert peer.parameters.get("WP_LOITER_RAD") == (95 if autopilot == ARDUPILOT else None)


@pytest.mark.parametrize(("radius", "command"), [(95, 19), (60, 18)])
def test_in_flight_a_wait_counts_turns_if_the_aircraft_has_another_radius(radius, command):
    rest = with_windows(in_the_air(PLAN), 60, 60)
    start = rest.mission.start
    position = *frame_of(rest).place(start.x - 300, start.y - 300), 510.0
    state = {"armed": True, "mode": "mission", "velocity": (20, 0), "parameters": {"WP_LOITER_RAD": radius}}
    with Peer(ARDUPILOT, home=HOME, position=position, **state) as peer:
        report = upload_mission(rest, peer.address, system=1, in_flight=True)
    assert (circles(peer), peer.mode) == ([command, 18, 18], "mission")
    assert ("waits_counted" in codes(report.notes)) == (command == 18)
    assert not any("WP_LOITER_RAD" in warning for warning in report.warnings)
