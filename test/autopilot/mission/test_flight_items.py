import math

import pytest
from builders import MAP, ORIGIN
from mavlink_peer import ARDUPILOT, PX4, Peer
from whole_flights import HOVER, PAD, flying

from uav_surveillance_planner import (
    TransferError,
    plan_tour,
    simulate_flight,
    upload_mission,
)

LAUNCH = (*MAP(PAD.x, PAD.y, inverse=True)[::-1], ORIGIN.elevation)
PX4_VTOL = 22


@pytest.fixture(scope="module")
def plans():
    return {"runway": plan_tour(flying()), "vtol": plan_tour(flying(launch=PAD, hover=HOVER))}


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
@pytest.mark.parametrize(("kind", "commands"), [("runway", (22, 21)), ("vtol", (84, 85))])
def test_the_items_take_off_and_land_as_planned(plans, export, autopilot, kind, commands):
    status, _, items = export(plans[kind], autopilot)
    landing = plans[kind].route.flight.landing
    assert status == 0
    assert (items[1].command, items[-1].command) == commands
    assert items[1].frame == (3 if autopilot == "ardupilot" else 0)
    approach, touchdown = (complex(*MAP(item.y, item.x)) for item in items[-2:])
    assert touchdown == pytest.approx(complex(PAD.x, PAD.y), abs=0.05)
    assert abs(touchdown - approach) == pytest.approx(landing.length or 160, abs=0.05)
    assert (items[-2].command, items[-2].frame, items[-2].z) == ((16, 3, 50) if kind == "runway" else (16, 0, 470))
    assert (items[-1].frame, items[-1].z) == (3, 0), "a landing on the launch is above home"


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
@pytest.mark.parametrize(("laps", "jumps"), [(1, []), (2, []), (5, [3])])
def test_every_lap_is_flown_and_the_last_leads_home(export, autopilot, laps, jumps):
    plan = plan_tour(flying(1, 4, laps=laps))
    items = export(plan, autopilot)[2]
    assert [item.param2 for item in items if item.command == 177 and item.param1 < item.seq] == jumps
    review = simulate_flight(plan, autopilot)
    assert (review.faults, review.laps) == ((), laps)
    assert review.flown_time == pytest.approx(review.planned_time, rel=0.05)


@pytest.mark.parametrize(
    "flags", [["--laps", 2], ["--ending", "rtl"], ["--land", 47.39, 8.54, 0], ["--takeoff-heading", 0]]
)
def test_a_flag_that_would_change_the_flight_is_refused_by_name(plans, export, flags):
    status, said, _ = export(plans["runway"], "ardupilot", *flags)
    assert status == 2
    assert f"leave out {flags[0]}" in said


@pytest.mark.parametrize(
    ("kind", "autopilot", "state", "named"),
    [
        ("vtol", ARDUPILOT, {}, "no QuadPlane"),
        ("runway", ARDUPILOT, {"parameters": {"Q_ENABLE": 1, "Q_OPTIONS": 0}}, "is a QuadPlane"),
        ("vtol", PX4, {}, "no VTOL"),
        ("runway", PX4, {"vehicle": PX4_VTOL}, "PX4 VTOL"),
        ("runway", ARDUPILOT, {"home": (LAUNCH[0] + 0.005, *LAUNCH[1:])}, "from the plan's launch"),
        ("runway", ARDUPILOT, {"armed": True, "position": (*LAUNCH[:2], 530), "velocity": (20, 0)}, "take-off"),
    ],
)
def test_the_wrong_aircraft_is_refused(plans, kind, autopilot, state, named):
    with Peer(autopilot, **{"home": LAUNCH} | state) as peer, pytest.raises(TransferError, match=named):
        upload_mission(plans[kind], peer.address, system=1, in_flight=True)
    assert peer.items == []


@pytest.mark.parametrize(("spare", "is_warned"), [(0, False), (-1, True)])
def test_a_battery_that_holds_less_than_the_flight_and_its_reserve_is_warned_of(plans, spare, is_warned):
    plan = plans["vtol"]
    needed = math.ceil(100 * plan.route.flight.endurance_used / 2400 + 20)
    with Peer(home=LAUNCH, parameters={"Q_ENABLE": 1}, battery=needed + spare) as peer:
        report = upload_mission(plan, peer.address, system=1)
    assert any("the battery holds" in warning for warning in report.warnings) == is_warned
