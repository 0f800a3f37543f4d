import gzip
import math
import random
from dataclasses import replace

import pytest
from builders import FLIGHTS
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_surveillance_planner import CircleZone, InputWarning, Origin, load_plan, review_flight, save_plan
from uav_surveillance_planner.values import limits

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
LOGS = [("photographed", "BIN"), ("photographed", "tlog"), ("px4", "ulg")]


def plan_of(flight):
    return FLIGHTS / flight / "plan.json"


def log_of(flight, kind):
    return FLIGHTS / flight / f"flight.{kind}.gz"


def bytes_of(flight, kind):
    return gzip.decompress(log_of(flight, kind).read_bytes())


@pytest.mark.parametrize("kind", ["BIN", "tlog"])
def test_a_missed_target_is_named(cli, kind, tmp_path):
    status, printed, message = cli(
        "review", plan_of("one_missed"), log_of("one_missed", kind), "--plot", tmp_path / "f.png"
    )
    assert (status, printed.count("imaged"), (tmp_path / "f.png").exists()) == (1, 7, True)
    assert message.splitlines()[-1] == "error: missed target 'weir'"
    assert "14.0 m RMS, 42.8 m at worst" in printed


def test_a_px4_log_with_no_pictures_is_judged_by_view_alone(cli):
    with pytest.warns(InputWarning, match="holds no pictures"):
        flight = review_flight(load_plan(plan_of("px4")), log_of("px4", "ulg"))
    assert (flight.faults, flight.worst_error) == ((), pytest.approx(4.4, abs=0.5))
    assert all(target.pictures is None and target.camera_seconds > 0.5 for target in flight.targets)
    assert cli("review", plan_of("px4"), log_of("px4", "ulg"), "--require-pictures")[0] == 1


@pytest.mark.parametrize("kind", ["BIN", "tlog"])
def test_each_picture_is_given_to_the_target_that_it_shows(kind):
    flight = review_flight(load_plan(plan_of("photographed")), log_of("photographed", kind))
    assert (flight.faults, flight.laps) == ((), 2)
    shown = {target.name: target.pictures for target in flight.targets}
    assert shown == {"wide": (*range(1, 44), *range(47, 90)), "p3": (44, 90), "p2": (45, 91), "p1": (46, 92)}
    assert flight.flown_time == pytest.approx(flight.planned_time, rel=0.02)


def test_a_picture_aimed_elsewhere_does_not_count():
    """The whole orbit is in view of a target at its edge too, but the camera looked at its centre."""
    plan = load_plan(plan_of("photographed"))
    wide = next(target for target in plan.mission.targets if target.name == "wide")
    moved = replace(wide, y=wide.y + 900, tilt=(0.05, 0.3), view="any")
    plan = replace(
        plan, mission=replace(plan.mission, targets=[moved if t is wide else t for t in plan.mission.targets])
    )
    result = review_flight(plan, log_of("photographed", "BIN"), field_of_view=math.radians(10)).targets[0]
    assert (result.in_view, result.fault) == (True, "no picture shows target 'wide'")


def test_a_zone_that_was_entered_is_named_unless_that_part_is_skipped(cli, tmp_path):
    plan = load_plan(plan_of("photographed"))
    # On the climb-out, which is no part of the plan.
    save_plan(
        replace(plan, mission=replace(plan.mission, keep_out=[CircleZone("barn", 250, 0, 30)])), tmp_path / "p.json"
    )
    status, _, message = cli("review", tmp_path / "p.json", log_of("photographed", "BIN"))
    assert (status, "violated keep-out zone 'barn'" in message) == (1, True)
    status, printed, _ = cli("review", tmp_path / "p.json", log_of("photographed", "BIN"), "--since", 85)
    assert (status, "entered no zone; closest" in printed) == (0, True)


@pytest.mark.parametrize(("flight", "kind"), LOGS)
@pytest.mark.parametrize("packed", [False, True])
def test_a_cut_off_log_is_judged_as_far_as_it_goes(cli, tmp_path, flight, kind, packed):
    whole = log_of(flight, kind).read_bytes() if packed else bytes_of(flight, kind)
    (tmp_path / "log").write_bytes(whole[: len(whole) * 42 // 100 + 3])
    status, printed, message = cli("review", plan_of(flight), tmp_path / "log")
    assert (status, "imaged" in printed, "unfinished" in printed) == (1, True, True)
    assert "which the flight never reached" in message


@pytest.mark.parametrize(("flight", "kind"), LOGS)
@pytest.mark.parametrize("seed", range(3))
def test_damage_gives_a_verdict_or_a_plain_error(cli, tmp_path, flight, kind, seed):
    data = bytearray(bytes_of(flight, kind))
    draw = random.Random(seed)
    for _ in range(10**seed):
        at = draw.randrange(20, len(data))
        data[at : at + 40] = draw.randbytes(draw.randrange(80))
    (tmp_path / "log").write_bytes(data)
    status, printed, message = cli("review", plan_of(flight), tmp_path / "log")
    assert ("cross-track" in printed and status < 2) or "error: " in message


def test_a_telemetry_log_of_two_aircraft_needs_a_choice(cli, tmp_path):
    stray = mavlink.MAVLink_global_position_int_message(5000, 473_900_000, 85_400_000, 0, 0, 0, 0, 0, 0)
    (tmp_path / "log").write_bytes(
        bytes(8) + stray.pack(mavlink.MAVLink(None, 2, 1)) + bytes_of("photographed", "tlog")
    )
    status, _, message = cli("review", plan_of("photographed"), tmp_path / "log")
    assert (status, "system 1 and 2; choose one with --system" in message) == (2, True)
    assert cli("review", plan_of("photographed"), tmp_path / "log", "--system", 1)[0] == 0


def test_the_log_of_another_place_fails():
    plan = load_plan(plan_of("photographed")).placed_at(Origin(-30, 140, 400))
    with pytest.warns(InputWarning, match="never joins"):
        assert len(review_flight(plan, log_of("photographed", "BIN")).faults) == 4


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (b"", "not a flight log"),
        (b"t,lat,lon\n", "not a flight log"),
        (b"\x7f\x81\0\0\0\0", "not a flight log"),
        (b"\xa3\x95\x80", "log: "),
        (None, "cannot be read"),
    ],
)
def test_what_is_no_log_is_refused(cli, tmp_path, content, named):
    if content is not None:
        (tmp_path / "log").write_bytes(content)
    status, _, message = cli("review", plan_of("px4"), tmp_path / "log")
    assert (status, named in message) == (2, True)


def test_a_log_that_unpacks_past_the_limit_is_refused(cli, monkeypatch):
    monkeypatch.setattr(limits, "LOG_BYTES", 500_000)
    assert "over the limit" in cli("review", plan_of("px4"), log_of("px4", "ulg"))[2]


@pytest.mark.parametrize(("flight", "kind"), [("old_layout", "BIN"), ("restarting_numbers", "tlog")])
def test_pictures_count_in_older_logs_and_when_their_numbers_restart(cli, flight, kind):
    status, printed, message = cli("review", plan_of(flight), log_of(flight, kind))
    assert (status, printed.count("imaged"), "damaged" in message) == (0, 3, False)
