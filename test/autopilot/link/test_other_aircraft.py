"""Aircraft and links that differ from today's plain airplane."""

from dataclasses import replace

import pytest
from builders import ORIGIN, small_mission
from mavlink_peer import ARDUPILOT, PX4, Peer, mavlink

from uav_surveillance_planner import CircleZone, FlightOptions, TransferError, plan_tour, upload_mission

HOME = (ORIGIN.lat, ORIGIN.lon, ORIGIN.elevation)
VTOL = mavlink.MAV_TYPE_VTOL_TILTROTOR


@pytest.fixture(scope="module")
def plan():
    return plan_tour(replace(small_mission(0, 3), keep_out=[CircleZone("mast", 1500, 1500, 100)]))


def test_a_quadplane_takes_off_to_a_height_above_home(plan):
    with Peer(home=HOME, vehicle=VTOL) as peer:
        upload_mission(plan, peer.address, options=FlightOptions(takeoff=True), system=1)
    (takeoff,) = (item for item in peer.items if item["command"] == 22)
    assert (takeoff["frame"], takeoff["z"]) == (3, 60)


@pytest.mark.parametrize(
    ("autopilot", "state", "named"),
    [
        (PX4, {"vehicle": VTOL}, "PX4 VTOL"),
        (PX4, {"drops_fence": True}, "dropped a part"),
        (ARDUPILOT, {"mavlink_1": True}, "MAVLink 1"),
        (ARDUPILOT, {"signs": True}, "signing"),
    ],
)
def test_what_cannot_fly_the_mission_is_refused_by_name(plan, autopilot, state, named):
    with Peer(autopilot, home=HOME, **state) as peer, pytest.raises(TransferError, match=named):
        upload_mission(plan, peer.address, system=1)
    assert peer.items == []


def test_parameters_are_checked_and_set_under_their_older_names(plan):
    peer = Peer(home=HOME, parameters={"TRIM_ARSPD_CM": 1200, "LIM_ROLL_CD": 4500})
    del peer.parameters["AIRSPEED_CRUISE"], peer.parameters["ROLL_LIMIT_DEG"]
    with peer:
        upload_mission(plan, peer.address, system=1, set_params=True)
    assert peer.parameters["TRIM_ARSPD_CM"] == pytest.approx(2000, rel=0.04)
    assert peer.parameters["LIM_ROLL_CD"] == 5300
