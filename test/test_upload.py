import socket
import sys
from dataclasses import replace

import pytest
from builders import mission, target
from mavlink_peer import ARDUPILOT, PX4, Peer

from uav_surveillance_planner import Origin, Vehicle, plan_tour, save_plan

MISSION = mission(
    target("a", 4000, 0, view="full", loops=2),
    target("b", 0, 6000),
    vehicle=Vehicle(39, 753, 1000),
    origin=Origin(47, 8, 400),
    tracking_margin=40,
)


@pytest.fixture(scope="module")
def plan_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("upload") / "plan.json"
    save_plan(plan_tour(MISSION), path)
    return path


@pytest.fixture
def upload(cli, plan_file):
    def to(peer, *flags):
        with peer:
            return cli("upload", plan_file, "--connect", peer.address, "--turn-step", 45, *flags)

    return to


@pytest.mark.parametrize("autopilot", [ARDUPILOT, PX4])
def test_an_upload_is_stored_and_nothing_else_is_sent(upload, autopilot):
    peer = Peer(autopilot, boot=0.3)
    status, printed, _ = upload(peer, "--laps", 3)
    assert status == 0
    assert f"Uploaded {len(peer.items)} items" in printed
    assert all(kind.startswith("MISSION_") for kind in peer.heard - {"HEARTBEAT"})
    (jump,) = (item for item in peer.items if item["command"] == 177)
    # The jump lands on the first visit's entry, which is also where the mission ends.
    landed, last = peer.items[int(jump["param1"])], next(i for i in reversed(peer.items) if i["command"] == 16)
    assert (landed["x"], landed["y"], jump["param2"]) == (last["x"], last["y"], 2)


@pytest.mark.parametrize(
    "faults", [{"drop": 0.08, "seed": 1}, {"repeat": 0.5}, {"drop": 0.05, "repeat": 0.2}, {"lose_acks": True}], ids=str
)
def test_a_poor_link_still_delivers(upload, faults):
    clean, poor = Peer(), Peer(**faults)
    assert (upload(clean)[0], upload(poor)[0]) == (0, 0)
    assert poor.items == clean.items


@pytest.mark.parametrize(
    ("faults", "named"),
    [
        ({"reject": 4}, "rejected item 4: unsupported command"),
        ({"capacity": 5}, "rejected the mission: no space"),
        ({"silent_from": 6}, "stopped answering after 6 of"),
        ({"alter": lambda item: item | {"param3": item["param3"] * 0.9}}, "reads back with param3"),
        ({"alter": lambda item: item | {"x": item["x"] + 30}}, "reads back with latitude"),
        ({"vehicle": 2}, "not a fixed-wing"),
        ({"autopilot": PX4}, "is px4, not ardupilot"),
        ({"boot": 99}, "still starting up"),
        ({"drop": 1}, "no heartbeat"),
    ],
)
def test_a_failed_upload_exits_1_and_says_why(upload, faults, named):
    status, printed, message = upload(Peer(**faults), "--autopilot", "ardupilot", "--wait", 1.5)
    assert (status, printed) == (1, "")
    assert named in message


def test_the_address_is_never_defaulted_and_never_a_file(cli, plan_file):
    with pytest.raises(SystemExit, match="2"):
        cli("upload", plan_file)
    for address in ("", "udp:127.0.0.1", "udp:127.0.0.1:99999", sys.executable):
        assert cli("upload", plan_file, "--connect", address)[0] == 2


def test_a_refused_connection_is_a_plain_failure(cli, plan_file):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        status, _, message = cli("upload", plan_file, "--connect", f"tcp:127.0.0.1:{unheard.getsockname()[1]}")
    assert (status, "cannot connect" in message) == (1, True)


def test_an_invalid_plan_is_never_sent(cli, tmp_path):
    plan = plan_tour(MISSION)
    save_plan(replace(plan, mission=replace(MISSION, tracking_margin=900)), tmp_path / "p.json")
    with Peer() as peer:
        assert cli("upload", tmp_path / "p.json", "--connect", peer.address)[0] == 1
    assert not peer.heard
