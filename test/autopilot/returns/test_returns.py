import re
from dataclasses import replace

import numpy as np
import pytest
from builders import MAP, small_mission, target, undisturbed_count
from hills import ground_under, over, write_ground
from mavlink_peer import ARDUPILOT, PX4, Peer
from pymavlink import mavwp

from uav_surveillance_planner import (
    CircleZone,
    FlightOptions,
    InfeasibleError,
    Pose,
    TransferError,
    export_mission,
    plan_tour,
    simulate_flight,
    upload_mission,
)

RIDGE_TOP = 620


def valleys(x, y):
    """Home is at the origin. A ridge to the east of it ends in the north."""
    return 400 + (RIDGE_TOP - 400) * np.exp(-(((x - 900) / 200) ** 2) - (np.maximum(y - 300, 0) / 200) ** 2)


@pytest.fixture(scope="module")
def behind_a_ridge(tmp_path_factory):
    file = write_ground(tmp_path_factory.mktemp("ground") / "g.tif", valleys)
    aims = [target("far", 1600, -300), target("farther", 1800, 400)]
    return plan_tour(over(file, *aims, start=Pose(0, 0, 1), tracking_margin=17))


def test_arduplane_gets_an_escape_sequence_above_the_ridge(behind_a_ridge, tmp_path):
    report = export_mission(behind_a_ridge, tmp_path / "m.waypoints", "ardupilot")
    (loader := mavwp.MAVWPLoader()).load(str(tmp_path / "m.waypoints"))
    items = loader.wpoints
    own = items[: undisturbed_count([item.command for item in items])]
    assert own[-1].command == 17, "an undisturbed flight must not run on into an escape"
    assert 189 not in [item.command for item in own]
    markers = [item for item in items if item.command == 189]
    assert len({item.z for item in markers}) == 1, "or releases that count height would take another marker"
    assert markers[0].z >= RIDGE_TOP + 50
    assert "RTL_AUTOLAND = 2" in " ".join(report.parameters)


def test_px4_gets_a_return_height_above_the_ridge(behind_a_ridge, tmp_path):
    report = export_mission(behind_a_ridge, tmp_path / "m.plan", "px4")
    assert float(re.search(r"RTL_RETURN_ALT >= (\d+)", " ".join(report.parameters))[1]) >= RIDGE_TOP + 50 - 400


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
@pytest.mark.parametrize("share", [0.3, 0.6, 0.9])
def test_a_return_from_behind_the_ridge_clears_it_and_ends_over_home(behind_a_ridge, autopilot, share):
    route = behind_a_ridge.route
    flight = simulate_flight(behind_a_ridge, autopilot, return_at=route.initial_time + share * route.tour_time)
    flown = flight.recording.samples
    assert flight.faults == ()
    assert (flown.height - ground_under(behind_a_ridge.mission)(flown.x, flown.y)).min() > 30
    assert np.hypot(flown.x[-1], flown.y[-1]) < 200


@pytest.fixture(scope="module")
def behind_a_mast():
    aims = [target("behind", 1500, 0), target("aside", 0, 1500)]
    return plan_tour(replace(small_mission(0), targets=aims, keep_out=[CircleZone("mast", 700, 0, 150)], clearance=30))


def test_arduplanes_returns_go_round_a_zone(behind_a_mast, tmp_path):
    plan = behind_a_mast
    report = export_mission(plan, tmp_path / "m.plan", "ardupilot")
    assert sum(last - first for first, last in report.unsafe_returns) < 10
    for first, last in export_mission(plan, tmp_path / "m.plan", "px4").unsafe_returns:
        assert simulate_flight(plan, "ardupilot", return_at=(first + last) / 2).faults == ()


def test_a_return_through_a_zone_is_named_and_simulate_shows_it(behind_a_mast, tmp_path):
    plan = behind_a_mast
    report = export_mission(plan, tmp_path / "m.plan", "px4")
    assert "a return would cross" in " ".join(report.warnings)
    first, last = max(report.unsafe_returns, key=lambda stretch: stretch[1] - stretch[0])
    assert "mast" in " ".join(simulate_flight(plan, "px4", return_at=(first + last) / 2).faults)
    times = np.linspace(1, plan.route.initial_time + plan.route.tour_time - 1, 12)
    unnamed = [time for time in times if not any(a <= time <= b for a, b in report.unsafe_returns)]
    assert len(unnamed) > 5
    assert [simulate_flight(plan, "px4", return_at=time).faults for time in unnamed] == [()] * len(unnamed)


@pytest.mark.parametrize(
    ("autopilot", "name", "unsafe"), [(ARDUPILOT, "RTL_AUTOLAND", 0), (PX4, "RTL_RETURN_ALT", 100.0)]
)
def test_an_aircraft_whose_return_is_unsafe_gets_no_mission_until_it_is_set(behind_a_ridge, autopilot, name, unsafe):
    lon, lat = MAP(0, 0, inverse=True)
    with Peer(autopilot, home=(lat, lon, 400.0), parameters={name: unsafe}) as peer:
        with pytest.raises(TransferError, match=f"{name} is"):
            upload_mission(behind_a_ridge, peer.address, system=1)
        assert peer.items == []
        upload_mission(behind_a_ridge, peer.address, system=1, set_params=True)
    assert peer.parameters[name] > unsafe


def test_a_higher_return_altitude_is_never_lowered(behind_a_ridge):
    lon, lat = MAP(0, 0, inverse=True)
    with Peer(home=(lat, lon, 400.0), parameters={"RTL_ALTITUDE": 900.0}) as peer:
        upload_mission(behind_a_ridge, peer.address, system=1, set_params=True)
    assert peer.parameters["RTL_ALTITUDE"] == 900


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_a_take_off_towards_the_ridge_is_warned_of_or_refused(behind_a_ridge, autopilot, tmp_path):
    def export(**options):
        home = MAP(300, -300, inverse=True)[::-1]
        return export_mission(behind_a_ridge, tmp_path / "m.plan", autopilot, FlightOptions(home=home, **options))

    assert "launch only on a heading of" in " ".join(export(takeoff=True).warnings)
    assert "launch only" not in " ".join(export(takeoff_heading=270).warnings)
    with pytest.raises(InfeasibleError, match="on a heading of 90°"):
        export(takeoff_heading=90)
