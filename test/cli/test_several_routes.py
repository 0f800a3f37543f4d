import csv
import json
import re
from dataclasses import replace

import pytest
from builders import FLIGHTS
from defusedxml import ElementTree
from pymavlink import mavwp

from uav_surveillance_planner import Base, InputError, load_mission, load_plan, plan_tour, save_plan, upload_mission
from uav_surveillance_planner.examples import example_path

NAMES = ["hawk", "kite", "swift"]
SORTIES = """
vehicle: {speed: 18, max_bank_deg: 35, altitude: 100}
start: {lat: 47.39, lon: 8.54, heading_deg: 90}
base: {lat: 47.39, lon: 8.54}
target_defaults: {tilt_deg: [30, 90]}
targets: t.csv
"""


@pytest.fixture(scope="module")
def plan_file(tmp_path_factory):
    save_plan(
        plan_tour(load_mission(example_path("three_aircraft"))), path := tmp_path_factory.mktemp("fleet") / "p.json"
    )
    return path


def test_the_table_shows_every_route_and_what_is_skipped(cli):
    status, out, _ = cli("plan", example_path("three_aircraft"), "--time-limit", 0.3)
    assert (status, re.findall(r"(?m)^(hawk|kite|swift)$", out), out.count(" base ")) == (0, NAMES, 3)
    assert re.search(r"skipped old mine: priority 1, would add \d", out)


def test_maps_and_schedules_tell_the_routes_apart(cli, plan_file, tmp_path):
    for name in ("t.csv", "t.kml", "t.geojson"):
        assert cli("export", plan_file, "--out", tmp_path / name, "--plot", tmp_path / "t.svg")[0] == 0
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert list(dict.fromkeys(row["route"] for row in rows)) == [*NAMES, "skipped"]
    tours = [
        f["properties"]
        for f in json.loads((tmp_path / "t.geojson").read_text())["features"]
        if f["properties"]["kind"] == "tour"
    ]
    assert [(each["route"], each["altitude"]) for each in tours] == list(zip(NAMES, (100, 130, 160), strict=True))
    colours = {each["stroke"] for each in tours}
    assert (
        len(colours)
        == len({each.text for each in ElementTree.parse(tmp_path / "t.kml").iterfind(".//{*}Placemark//{*}color")})
        == 3
    )
    assert all(colour in (tmp_path / "t.svg").read_text() for colour in colours)


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_export_writes_a_mission_a_route_that_lands_at_the_base(cli, plan_file, tmp_path, autopilot):
    flags = "--autopilot", autopilot, "--takeoff", "--ending", "land"
    status, out, errors = cli("export", plan_file, "--out", tmp_path / "m.waypoints", *flags)
    assert (status, sorted(path.name for path in tmp_path.iterdir())) == (0, [f"m_{name}.waypoints" for name in NAMES])
    for name, route, seconds in zip(
        NAMES, load_plan(plan_file).routes, re.findall(r"takes about (\d+) s", out), strict=True
    ):
        (loader := mavwp.MAVWPLoader()).load(str(tmp_path / f"m_{name}.waypoints"))
        assert (loader.wpoints[-1].command, loader.wpoints[-1].x, loader.wpoints[-1].y) == pytest.approx(
            (21, 47.39, 8.54)
        )
        assert route.tour_time + 100 < int(seconds) < route.tour_time + 350
        assert f"{name}: the whole flight takes about {seconds} s, and max_tour_time is 300 s" in errors


def test_an_upload_needs_a_route_and_that_routes_own_system(plan_file):
    with pytest.raises(InputError, match="--route: hawk, kite, swift"):
        upload_mission(load_plan(plan_file), "udpin:127.0.0.1:0")
    with pytest.raises(InputError, match="'kite' has system 2"):
        upload_mission(load_plan(plan_file), "udpin:127.0.0.1:0", route="kite", system=1)


@pytest.mark.parametrize("flags", [("--model", "point-mass"), ("--autopilot", "ardupilot", "--laps", 2)])
def test_simulate_flies_them_all_and_gives_the_closest_approach(cli, plan_file, tmp_path, flags):
    status, out, errors = cli("simulate", plan_file, *flags, "--plot", tmp_path / "f.html")
    assert (status, out.count("cross-track error")) == (0, 3), errors
    assert re.search(r"closest approach: '\w+' and '\w+', \d m apart and (29|30|31) m in height", out)


def test_review_writes_a_mission_of_what_was_missed(cli, plan_file, tmp_path):
    flown = FLIGHTS / "one_missed"
    status, out, _ = cli("review", flown / "plan.json", flown / "flight.BIN.gz", "--missed", tmp_path / "again.yaml")
    again = load_mission(tmp_path / "again.yaml")
    assert (status, [aim.name for aim in again.targets]) == (1, re.findall(r"(?m)^(.*?)  .*MISSED", out))
    assert plan_tour(again).route.order == (again.targets[0].name,)
    assert "each of hawk, kite, swift" in cli("review", plan_file, flown / "flight.BIN.gz")[2]


def test_a_priority_column_counts_only_with_a_limit(tmp_path):
    (tmp_path / "t.csv").write_text("name,x,y,Priority\na,900,0,\nb,0,900,4\n")
    (path := tmp_path / "m.yaml").write_text(SORTIES)
    with pytest.warns(UserWarning, match="Priority"):
        assert [aim.priority for aim in load_mission(path).targets] == [None, None]
    path.write_text(SORTIES + "max_tour_time: 500\n")
    assert [aim.priority for aim in load_mission(path).targets] == [None, 4]
    assert replace(load_mission(path).base, x=0, y=0) == Base(0, 0)


def test_a_members_keys_replace_the_missions_one_by_one(tmp_path):
    fleet = "fleet: [{name: 7, vehicle: {speed: 36}}, {name: b, vehicle: {turn_radius: 99}}]\n"
    fleet += "separation: {horizontal: 0, vertical: 0}"
    (path := tmp_path / "m.yaml").write_text(SORTIES.replace("t.csv", "[{name: a, x: 900, y: 0, aircraft: 7}]") + fleet)
    whole = load_mission(path)
    assert [each.turn_radius for each in whole.vehicles] == pytest.approx([4 * whole.vehicle.turn_radius, 99])
    path.write_text(path.read_text().replace("aircraft: 7", "aircraft: [bb]"))
    with pytest.raises(InputError, match=r"target 'a': there is no aircraft 'bb'; did you mean 'b'"):
        load_mission(path)
