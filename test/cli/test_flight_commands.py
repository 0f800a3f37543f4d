import gzip
import json

import pytest
from builders import FLIGHTS
from whole_flights import assert_whole, fleet_from_one_pad

from uav_surveillance_planner import InputError, load_mission, load_plan, plan_tour, review_flight, save_plan
from uav_surveillance_planner.examples import example_path

SITES = example_path("five_targets").with_name("sites.csv")
PLAN = FLIGHTS / "whole_flight" / "plan.json"
LOG = FLIGHTS / "whole_flight" / "flight.BIN.gz"
MISSION = """
vehicle: {speed: 20, turn_radius: 70, altitude: 100, endurance: 2700}
targets: [{name: A, x: 900, y: 0, tilt_deg: [30, 90]}]
"""


def test_new_writes_a_whole_flight_from_a_launch_and_an_endurance(cli, tmp_path):
    lat, lon = SITES.read_text().splitlines()[1].split(",")[1:3]
    path = tmp_path / "m.yaml"
    flags = ["--speed", 18, "--altitude", 100, "--endurance", "45min", "--out", path]
    assert "--launch" in cli("new", SITES, *flags)[2]
    assert cli("new", SITES, *flags, "--launch", lat, lon, "--vtol")[0] == 0
    status, printed, _ = cli("plan", path, "--out", tmp_path / "p.json")
    assert status == 0
    assert "vertically" in printed
    assert "of 2700 s" in printed
    assert_whole(load_plan(tmp_path / "p.json"))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ("launch: {x: 0, y: 0}\nstart: {x: 0, y: 0, heading_deg: 0}", "start"),
        ("launch: {x: 0, y: 0}\nbase: {x: 0, y: 0}", "base"),
        ("launch: {x: 0, y: 0}\nreserve: 2700", "reserve"),
        ("launch: {x: 0, y: 0}\nlaps: many", "laps"),
        ("launch: {x: 0, y: 0}\nturn_height: 150", "turn_height"),
        ("launch: {x: 0, y: 0, heading_deg: [90, east]}", "heading_deg"),
        ("start: {x: 0, y: 0, heading_deg: 0}\nlaps: 2", "laps"),
    ],
)
def test_a_wrong_key_is_named(tmp_path, keys, named):
    (tmp_path / "m.yaml").write_text(MISSION + keys)
    with pytest.raises(InputError, match=named):
        load_mission(tmp_path / "m.yaml")


def test_the_exports_give_each_flights_times(cli, tmp_path):
    plan = plan_tour(fleet_from_one_pad())
    save_plan(plan, path := tmp_path / "p.json")
    last = max(route.flight.launch_time for route in plan.routes)
    assert f"at {last:.0f} s" in cli("export", path, "--autopilot", "ardupilot", "--out", tmp_path / "m.plan")[2]
    for name in ("p.geojson", "p.csv", "p.kml"):
        assert cli("export", path, "--out", tmp_path / name)[0] == 0
    facts = [each["properties"] for each in json.loads((tmp_path / "p.geojson").read_text())["features"]]
    assert max(each["launch_time"] for each in facts if each["kind"] == "tour") == last
    assert f"{last:.2f}" in (tmp_path / "p.csv").read_text()
    status, printed, _ = cli("simulate", path, "--plot", tmp_path / "flown.png")
    assert status == 0
    assert "apart by their timetable" in printed


@pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
def test_a_logged_flight_gives_its_time_its_laps_and_its_endurance(cli):
    review = review_flight(load_plan(PLAN), LOG)
    battery = review.battery
    assert (review.faults, review.laps, battery.has_landed) == ((), 4, True)
    assert battery.flight_time == pytest.approx(795, abs=5)
    assert battery.endurance * battery.share_used == pytest.approx(795 + 55, abs=6)
    assert f"endurance: {battery.endurance // 10 * 10:.0f}" in cli("review", PLAN, LOG)[1]


def test_a_log_that_ends_in_the_air_is_resumed_from_there(cli, tmp_path):
    whole = gzip.decompress(LOG.read_bytes())
    (log := tmp_path / "cut.BIN").write_bytes(whole[: len(whole) // 7])
    assert cli("plan", "--from", PLAN, "--log", log, "--out", tmp_path / "rest.json")[0] == 0
    cli("review", PLAN, log, "--missed", tmp_path / "missed.yaml")
    for mission in (load_plan(tmp_path / "rest.json").mission, load_mission(tmp_path / "missed.yaml")):
        assert (mission.launch, mission.recovery.x) == (None, 0)
        assert abs(complex(mission.start.x, mission.start.y)) > 500
        assert 1500 < mission.vehicle.endurance < 2350
        assert 0 < len(mission.targets) < 3
