"""Each wrong value here is one that the firmware's source shows to change a flight."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path

import pytest
from builders import ORIGIN, small_mission, target
from hills import over, write_ground
from mavlink_peer import ARDUPILOT, PX4, Peer
from surveys import line, survey
from whole_flights import HOVER, PAD, flying

from uav_surveillance_planner import CircleZone, FlightOptions, Pose, TransferError, plan_tour, simulate_flight
from uav_surveillance_planner.autopilot.files.mission_files import ground_station_notes
from uav_surveillance_planner.autopilot.files.parameter_files import parameter_text
from uav_surveillance_planner.autopilot.firmware import AUTOPILOTS
from uav_surveillance_planner.autopilot.items import Command, Frame, Item
from uav_surveillance_planner.autopilot.link.connection import Link
from uav_surveillance_planner.autopilot.link.parameter_checks import check_parameters
from uav_surveillance_planner.autopilot.link.remote_vehicle import RemoteVehicle
from uav_surveillance_planner.autopilot.mission.builder import build_mission
from uav_surveillance_planner.autopilot.parameters import parameter_sentences, values_of, vital_faults
from uav_surveillance_planner.autopilot.parameters.table import rows_of
from uav_surveillance_planner.operations.exporting import mission_report

QUADPLANE = {"Q_ENABLE": 1}
DORMANT_CIRCLE = {"FENCE_ENABLE": 0, "FENCE_TYPE": 2, "FENCE_RADIUS": 300.0}


@pytest.fixture(scope="module")
def missions(tmp_path_factory):
    """Each kind of plan's mission, built when it is first asked for."""
    file = write_ground(tmp_path_factory.mktemp("ground") / "g.tif", lambda x, y: 400 + 0.02 * x + 0 * y)
    coast = line("coast", [(0, 500), (600, 500)], from_side="left", tilt=(0.4, 0.9))
    kinds = {
        "hills": over(file, target("far", 900, -300), start=Pose(0, 0, 1), tracking_margin=17),
        "runway": flying(count=2),
        "pad": flying(count=2, launch=PAD, hover=HOVER),
        "zones": small_mission(0, 2, keep_out=[CircleZone("far", 5000, 5000, 50)]),
        "scan": survey(coast, origin=ORIGIN, flat_ground=True, tracking_margin=15),
    }
    plans = {}
    built = {}

    def mission(kind, autopilot):
        if kind not in plans:
            plans[kind] = plan_tour(kinds[kind])
        if (kind, autopilot) not in built:
            built[kind, autopilot] = build_mission(plans[kind], AUTOPILOTS[autopilot], FlightOptions())
        return built[kind, autopilot]

    return mission


def check(mission, changes, *, may_set=False, is_flying=False, lacks=(), **faults):
    """Check a stock aircraft that has loaded the mission's file, and then had some changes. Return its warnings too."""
    autopilot = mission.context.autopilot
    stock = {row.name: row.stock for row in rows_of(autopilot.name)}
    loaded = {name: type(stock[name])(value) for name, value in values_of(mission.parameters).items()}
    peer = Peer(PX4 if autopilot.is_px4 else ARDUPILOT, parameters=stock | loaded | changes, **faults)
    for name in lacks:
        del peer.parameters[name]
    with peer, contextlib.closing(Link(peer.address, 57600, 1, 254)) as link:
        vehicle = RemoteVehicle(link, link.ready_autopilot(None, 5))
        checked = check_parameters(vehicle, mission.parameters, may_set=may_set, is_flying=is_flying)
    return peer.parameters, " ".join(checked.warnings)


@pytest.mark.parametrize(
    ("kind", "autopilot", "others", "name", "wrong", "right"),
    [
        ("pad", "ardupilot", QUADPLANE, "Q_OPTIONS", 0b110000, 0b100000),
        ("pad", "ardupilot", {}, "Q_ENABLE", 2, 1),
        ("pad", "ardupilot", {"BATT_MONITOR": 4}, "BATT_FS_CRT_ACT", 2, 1),
        ("runway", "ardupilot", {}, "MIS_OPTIONS", 0b1100, 0b1000),
        ("runway", "ardupilot", {}, "ALT_OFFSET", 20, None),
        ("hills", "ardupilot", QUADPLANE, "Q_RTL_MODE", 2, None),
        ("hills", "ardupilot", QUADPLANE, "Q_GUIDED_MODE", 1, 0),
        ("hills", "ardupilot", {"FENCE_AUTOENABLE": 3}, "FENCE_ACTION", 6, None),
        ("hills", "ardupilot", {}, "FS_LONG_ACTN", 5, 1),
        ("runway", "px4", {}, "FW_LND_ABORT", 3, 2),
        ("hills", "ardupilot", {}, "TECS_CLMB_MAX", 1.5, None),
        ("hills", "px4", {}, "FW_T_CLMB_MAX", 1.5, None),
        ("hills", "px4", {}, "FW_T_CLMB_R_SP", 1.5, None),
    ],
)
def test_a_value_that_can_lose_the_aircraft_is_refused_or_set(missions, kind, autopilot, others, name, wrong, right):
    mission = missions(kind, autopilot)
    changes = others | {name: wrong}
    advice = "give --set-params" if right is not None else f"Set {name} yourself"
    with pytest.raises(TransferError, match=f"{name} is {wrong} on the aircraft.*{advice}"):
        check(mission, changes, may_set=right is None)
    if right is not None:
        assert check(mission, changes, may_set=True)[0][name] == right


def test_a_climb_limit_with_nothing_to_spare_is_only_named(missions):
    mission = missions("hills", "ardupilot")
    rate = float(mission.context.mission.vehicle.rates[0])
    assert check(mission, {"TECS_CLMB_MAX": rate})[1].count("TECS_CLMB_MAX is") == 1


def test_a_fence_that_the_flight_would_breach_is_not_switched_on(missions, monkeypatch):
    mission = missions("zones", "ardupilot")
    named = "FENCE_RADIUS is 300 on the aircraft: once FENCE_ENABLE is set"
    assert named in check(mission, DORMANT_CIRCLE)[1]
    held, warnings = check(mission, DORMANT_CIRCLE | {"WP_MAX_RADIUS": 50}, may_set=True, is_flying=True)
    assert (held["FENCE_ENABLE"], held["WP_MAX_RADIUS"], named in warnings) == (0, 0, True)
    assert check(mission, DORMANT_CIRCLE | {"FENCE_RADIUS": 30000.0}, may_set=True)[0]["FENCE_ENABLE"] == 1
    setter = "uav_surveillance_planner.autopilot.link.parameter_checks.set_parameter"
    monkeypatch.setattr(setter, lambda *_: pytest.fail("it set a parameter before it refused"))
    with pytest.raises(TransferError, match=f"{named}.*Set FENCE_RADIUS yourself"):
        check(mission, DORMANT_CIRCLE, may_set=True)


@pytest.mark.parametrize("return_at", [None, 20])
def test_a_simulation_fails_on_a_vital_value_in_its_file(missions, tmp_path, return_at):
    plan = missions("hills", "ardupilot").context.plan
    (tmp_path / "m.param").write_text("RTL_AUTOLAND,0\nFS_LONG_ACTN,2\n")
    faults = simulate_flight(plan, "ardupilot", params=tmp_path / "m.param", return_at=return_at).faults
    assert [fault.split(":")[0] for fault in faults if "file" in fault] == ["RTL_AUTOLAND is 0 in the parameter file"]


def test_what_a_file_lacks_counts_as_stock_and_is_not_named(missions):
    parameters = missions("runway", "px4").parameters
    assert len(vital_faults("px4", parameters, {"FW_LND_ABORT": 3})) == 1
    assert vital_faults("px4", parameters, {"FW_LND_ABORT": 3, "FW_LND_USETER": 0}) == []
    assert vital_faults("px4", parameters, {}) == []


def test_in_the_air_a_vital_value_is_only_named(missions):
    assert "ALT_OFFSET is 20" in check(missions("runway", "ardupilot"), {"ALT_OFFSET": 20}, is_flying=True)[1]


@pytest.mark.parametrize(
    ("kind", "autopilot", "changes", "named"),
    [
        ("hills", "ardupilot", {"BATT_MONITOR": 4, "BATT_FS_LOW_ACT": 5}, "BATT_FS_LOW_ACT"),
        ("hills", "ardupilot", {"MIS_OPTIONS": 2}, "MIS_OPTIONS"),
        ("runway", "ardupilot", {"BATT_MONITOR": 4, "BATT_CAPACITY": 10000, "BATT_LOW_MAH": 100.0}, "BATT_LOW_MAH"),
        ("pad", "ardupilot", QUADPLANE | {"Q_TRANS_DECEL": 0.1}, "Q_TRANS_DECEL"),
        ("zones", "ardupilot", {"FENCE_TYPE": 6}, "FENCE_RADIUS"),
        ("runway", "px4", {"NAV_RCL_ACT": 5}, "NAV_RCL_ACT"),
    ],
)
def test_what_is_the_operators_to_choose_is_named_and_never_set(missions, kind, autopilot, changes, named):
    held, warnings = check(missions(kind, autopilot), changes, may_set=True)
    assert f"{named} is {held[named]:g} on the aircraft" in warnings
    assert {name: held[name] for name in changes} == changes


@pytest.mark.parametrize(
    ("kind", "autopilot", "changes", "silent"),
    [
        ("hills", "ardupilot", {"Q_RTL_MODE": 3, "Q_GUIDED_MODE": 1, "FENCE_ACTION": 6}, "Q_ FENCE_"),
        ("hills", "ardupilot", {"BATT_MONITOR": 4, "BATT_FS_LOW_ACT": 2, "FS_LONG_ACTN": 1}, "BATT_ FS_"),
        ("runway", "ardupilot", {"BATT_MONITOR": 4, "BATT_CAPACITY": 10000, "BATT_LOW_MAH": 2000.0}, "BATT_LOW"),
        ("runway", "px4", {"FW_LND_ABORT": 3, "SYS_HAS_NUM_DIST": 1}, "FW_LND"),
        ("runway", "px4", {"FW_LND_ABORT": 3, "FW_LND_USETER": 0}, "FW_LND"),
    ],
)
def test_a_safe_choice_is_neither_named_nor_set(missions, kind, autopilot, changes, silent):
    held, warnings = check(missions(kind, autopilot), changes, may_set=True)
    assert not [prefix for prefix in silent.split() if prefix in warnings]
    assert {name: held[name] for name in changes} == changes


def test_a_battery_with_no_action_is_given_a_return(missions):
    assert check(missions("hills", "ardupilot"), {"BATT_MONITOR": 4}, may_set=True)[0]["BATT_FS_LOW_ACT"] == 1


def test_a_threshold_covers_the_return_and_says_if_it_would_end_the_flight(missions):
    roomy = missions("runway", "ardupilot")
    plan = roomy.context.plan
    vehicle = replace(plan.mission.vehicle, endurance=plan.route.flight.endurance_used + 20)
    tight = build_mission(
        replace(plan, mission=replace(plan.mission, vehicle=vehicle, reserve=10)),
        AUTOPILOTS["ardupilot"],
        FlightOptions(),
    )
    for mission in (roomy, tight):
        (threshold,) = (each for each in mission.parameters if each.name == "BATT_LOW_MAH")
        assert threshold.allowed.low * mission.context.mission.vehicle.endurance > mission.failsafe.endurance > 0
        assert ("cuts this flight short" in str(threshold)) == (mission is tight)
    (warning,) = (each for each in mission_report(tight, {}).warnings if "cuts this flight short" in each)
    reserve = int(re.search(r"'reserve: (\d+)'", warning)[1])
    assert reserve == pytest.approx(threshold.allowed.low * vehicle.endurance + 0.5, abs=0.501)


def test_px4_scans_need_a_mount_that_takes_angles(missions):
    assert "MNT_MODE_IN is 2" in check(missions("scan", "px4"), {"MNT_MODE_IN": 2})[1]
    assert "MNT_MODE_IN" not in check(missions("runway", "px4"), {"MNT_MODE_IN": 2})[1]


def test_hover_speeds_are_judged_in_each_versions_unit(missions):
    mission = missions("pad", "ardupilot")
    newer = check(mission, QUADPLANE | {"Q_WP_SPD_UP": 2.5, "Q_WP_SPD_DN": 1.5})[1]
    older = QUADPLANE | {"Q_WP_SPEED_UP": 250.0, "Q_WP_SPEED_DN": 150.0}
    older = check(mission, older, lacks=("Q_WP_SPD_UP", "Q_WP_SPD_DN"))[1]
    assert ("Q_WP_SPD_DN >= 2.5" in newer, "Q_WP_SPEED_DN >= 250" in older) == (True, True)
    assert "_UP" not in newer + older


def test_parameters_that_an_aircraft_need_not_have_cost_no_warning_and_no_wait(missions, monkeypatch):
    waits = []
    ask = Link.ask
    monkeypatch.setattr(Link, "ask", lambda *arguments: waits.append(ask(*arguments)) or waits[-1])
    lacks = {row.name for row in rows_of("ardupilot") if row.name.startswith(("Q_", "SOAR_"))}
    assert "did not give" not in check(missions("hills", "ardupilot"), {}, lacks=lacks)[1]
    assert waits
    assert None not in waits, "a request timed out"


def test_a_file_overwrites_no_choice_and_fits_ardupilots_line_buffer(missions):
    lines = parameter_text(missions("hills", "ardupilot"), Path("m.parm")).splitlines()
    assert not [line for line in lines if line.startswith(("BATT_", "FS_", "Q_", "MIS_OPTIONS", "FENCE_ACTION"))]
    assert max(map(len, lines)) < 99


def test_an_export_leads_with_what_is_vital_and_folds_what_is_usually_right(missions):
    first, second, *others, last = parameter_sentences(missions("hills", "ardupilot").parameters)
    assert (first.startswith("TECS_CLMB_MAX >="), first.endswith("(vital)")) == (True, True)
    assert (second.startswith("RTL_AUTOLAND = 2"), second.endswith("(vital)")) == (True, True)
    assert ("Q_RTL_MODE" in last, "Q_RTL_MODE" in " ".join(others)) == (True, False)


def test_what_a_ground_station_will_misread_is_noted(missions):
    mission = missions("zones", "ardupilot")
    plain = [item for item in mission.items if item.has_place]
    spiral = Item(Command.LOITER_TO_ALTITUDE, (1, 80, 0, 1), Frame.SEA_LEVEL, altitude=200)
    low = Item(Command.VTOL_LAND, frame=Frame.SEA_LEVEL, lat=52.3, lon=4.7, altitude=-4.5)
    assert ground_station_notes(replace(mission, items=plain)) == []
    drawn, refused = ground_station_notes(replace(mission, items=[*plain, spiral, low]))
    assert ("0°, 0°" in drawn, "Alt Warn at -5" in refused) == (True, True)
