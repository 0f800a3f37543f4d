import math
from dataclasses import replace

import pytest
from builders import MAP, ORIGIN, assert_clear, mission, target, undisturbed_count
from mavlink_peer import ARDUPILOT, PX4, Peer

from uav_surveillance_planner import CircleZone, PolygonZone, Pose, Vehicle, plan_tour, save_plan

MISSION = mission(
    target("mast", 1200, -900, view="full", loops=1),
    target("barn", 300, -1200),
    start=Pose(700, -500, 0),
    vehicle=Vehicle(20, 70, 110),
    origin=ORIGIN,
    tracking_margin=17,
    clearance=17,
    keep_out=[
        PolygonZone("wall", [(250, 100), (1100, 100), (1100, 160), (250, 160)]),
        CircleZone("guy wires", 1200, -900, 60),
    ],
)
HOME = ORIGIN.lat, ORIGIN.lon, ORIGIN.elevation


@pytest.fixture(scope="module")
def plan_file(tmp_path_factory):
    save_plan(plan_tour(MISSION), path := tmp_path_factory.mktemp("in_flight") / "plan.json")
    return path


@pytest.fixture
def upload(cli, plan_file):
    def to(peer, *flags):
        with peer:
            return cli("upload", plan_file, "--connect", peer.address, "--system", 1, "--takeoff", *flags)

    return to


def flying(autopilot=ARDUPILOT, x=700, y=900, height=110, **state):
    """By default it heads west, with the wall between it and the new start."""
    position = *reversed(MAP(x, y, inverse=True)), ORIGIN.elevation + height
    usual = {"armed": True, "mode": "mission", "index": 23, "velocity": (-20, 0)}
    return Peer(autopilot, home=HOME, position=position, **usual | state)


def places(items, *commands):
    return [MAP(item["y"] * 1e-7, item["x"] * 1e-7) for item in items if item["command"] in commands]


@pytest.mark.parametrize("autopilot", [ARDUPILOT, PX4])
def test_an_armed_aircraft_is_left_alone_unless_asked(upload, autopilot):
    status, _, message = upload(peer := flying(autopilot))
    assert (status, "--in-flight" in message, peer.events, peer.mode) == (1, True, [], "mission")


@pytest.mark.parametrize(("autopilot", "first"), [(ARDUPILOT, 1), (PX4, 0)])
def test_it_waits_on_a_circle_and_then_flies_the_new_mission_from_its_start(upload, autopilot, first):
    peer = flying(autopilot)
    assert upload(peer, "--in-flight")[0] == 0
    assert peer.events == ["fence in hold", "mission in hold", f"mission from item {first}"]
    items = peer.items[first:]
    assert not places(items, 22), "it is in the air already"
    assert places(items, 31)[0] == pytest.approx(MAP(*peer.held_at[1::-1]), abs=0.02)
    waypoints = places(items, 16)
    assert min(math.dist(point, (700, -500)) for point in waypoints) < 0.02
    assert_clear(MISSION, [places(items, 31)[0], *waypoints])


@pytest.mark.parametrize(
    ("state", "status", "named"),
    [
        ({"height": 12}, 1, "taking off or landing"),
        ({"height": 0, "velocity": (0, 0)}, 1, "would take off at once"),
        ({"x": 700, "y": 130}, 3, "no room clear of the new mission's zones"),
        ({"refuse": [192]}, 1, "its mission was not touched"),
    ],
)
def test_an_unsafe_moment_is_refused_before_anything_is_sent(upload, state, status, named):
    result = upload(peer := flying(**state), "--in-flight")
    assert (result[0], named in result[2], peer.events, peer.mode) == (status, True, [], "mission")


def test_after_a_failed_transfer_it_keeps_circling(upload):
    status, _, message = upload(peer := flying(reject=9), "--in-flight")
    assert (status, "circles until told otherwise" in message, peer.mode) == (1, True, "hold")


@pytest.mark.parametrize(("state", "mode"), [({"mode": "return"}, "return"), ({"pilot_takes_over": True}, "manual")])
def test_a_mode_that_someone_else_chose_is_kept(upload, state, mode):
    status, _, message = upload(peer := flying(**state), "--in-flight")
    assert (status, peer.mode, peer.index, "mode" in message) == (0, mode, 1, True)


@pytest.mark.parametrize("autopilot", [ARDUPILOT, PX4])
def test_the_fence_is_uploaded_and_px4_accepts_an_orbit_round_a_zone(upload, autopilot):
    peer = Peer(autopilot, home=HOME)
    assert upload(peer)[0] == 0
    assert [(item["command"], item["param1"]) for item in peer.fence] == [(5002, 4)] * 4 + [(5004, 60)]
    assert places(peer.fence, 5004)[0] == pytest.approx((1200, -900), abs=0.02)


def test_the_aircrafts_own_fence_can_be_kept(upload):
    status, _, message = upload(peer := Peer(home=HOME, fence=[{"command": 5001}] * 5), "--no-fence")
    assert (status, len(peer.fence), "keeps its own fence of 5 points" in message) == (0, 5, True)


def test_setting_the_fences_type_keeps_its_other_bits(upload):
    peer = Peer(home=HOME)
    assert upload(peer, "--set-params")[0] == 0
    assert (peer.parameters["FENCE_TYPE"], peer.parameters["FENCE_ENABLE"]) == (5, 1)


def test_the_way_home_leads_to_the_aircrafts_own_home(upload):
    home = *reversed(MAP(700, 600, inverse=True)), ORIGIN.elevation
    peer = Peer(home=home)
    assert upload(peer)[0] == 0
    items = peer.items[: undisturbed_count([item["command"] for item in peer.items])]
    assert items[-1]["command"] == 20
    assert math.dist(places(items, 16)[-1], (700, 600)) == pytest.approx(70, abs=0.1)
    assert_clear(replace(MISSION, keep_out=MISSION.keep_out[:1]), places(items[1:], 16))
