import json

import pytest
from map_files import load_with

from uav_surveillance_planner import InputError, Vehicle, load_mission
from uav_surveillance_planner.values.aircraft_performance import doubts_about

SITES = """Site,Latitude,Longitude,Loops,Notes
North dam,52.2215,-3.5710,,check spillway
Pump house,52.2172,-3.5588,1,
Wind mast,52.2261,-3.5499,,
Ford,52.2089,-3.5741,,
"""


@pytest.mark.parametrize(("speed", "altitude"), [(18, 100), (14, 60), (25, 120), (39, 600)])
def test_a_new_mission_plans_and_flies(cli, tmp_path, speed, altitude):
    sites = tmp_path / "my: sites #1.csv"
    mission = tmp_path / "a" / "m.yaml"
    plan = tmp_path / "p.json"
    sites.write_text(SITES)
    assert cli("new", sites, "--speed", speed, "--altitude", altitude, "--out", mission)[0] == 0
    status, printed, said = cli("plan", mission, "--out", plan)
    assert (status, said.count("warning"), "assumes flat ground" in said, " km" in printed) == (0, 2, True, True)
    assert "ignored the columns 'Notes'" in json.loads(plan.read_text())["warnings"][0]
    assert "elevation" not in mission.read_text()
    assert cli("simulate", plan, "--autopilot", "ardupilot")[0] == 0
    assert cli("new", sites, "--speed", 1, "--altitude", 1, "--out", mission)[0] == 2


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("table", "flags", "is_on_earth"),
    [
        ("X,Y\n8.52,47.405\n8.58,47.402\n", [], True),
        ("X,Y\n463780,5250290\n468306,5249931\n", ["--crs", "EPSG:32632"], True),
        ("x,y\n0,0\n4540,300\n", [], False),
    ],
)
def test_a_new_mission_from_bare_numbers(cli, tmp_path, table, flags, is_on_earth):
    (tmp_path / "t.csv").write_text(table)
    assert (
        cli("new", tmp_path / "t.csv", "--speed", 18, "--altitude", 100, "--out", tmp_path / "m.yaml", *flags)[0] == 0
    )
    mission = load_mission(tmp_path / "m.yaml")
    assert bool(mission.origin) == is_on_earth
    assert mission.targets[1].x - mission.targets[0].x == pytest.approx(4530, abs=15)


def test_a_new_mission_starts_clear_of_its_zones(cli, tmp_path):
    (tmp_path / "t.csv").write_text(SITES)
    (tmp_path / "z.csv").write_text("lat,lon,radius\n52.2089,-3.581,300\n")
    flags = "--speed", 18, "--altitude", 100, "--keep-out", tmp_path / "z.csv"
    assert cli("new", tmp_path / "t.csv", *flags, "--out", tmp_path / "m.yaml")[0] == 0
    assert cli("plan", tmp_path / "m.yaml")[0] == 0


def test_a_missions_errors_come_together(cli, tmp_path):
    (tmp_path / "t.csv").write_text(SITES)
    (tmp_path / "m.yaml").write_text(
        "vehicle: {speed: fast, max_bank_deg: 30}\nstart: {lat: 52.2, lon: -3.57}\ntargets: t.csv\nclearence: 5\n"
        "wind: {speed: 3}\n"
    )
    status, _, said = cli("plan", tmp_path / "m.yaml")
    errors = [line for line in said.splitlines() if line.startswith("error: ") and "m.yaml" in line]
    named = "'clearance'", "speed must be", "altitude is missing", "heading_deg", "3 more like it", "from_deg"
    assert status == 2
    assert all(word in line for word, line in zip(named, errors, strict=True))


def test_a_spreadsheet_given_as_a_mission_leads_to_new(cli, tmp_path):
    assert "uav-tour new" in cli("plan", tmp_path / "sites.csv")[2]


@pytest.mark.parametrize(
    ("vehicle", "named"),
    [(Vehicle(30, 33, 100), "70° of bank"), (Vehicle(120, 2000, 100), "m/s"), (Vehicle(18, 50, 5), "altitude")],
)
def test_an_implausible_aircraft_is_doubted(vehicle, named):
    assert named in doubts_about(vehicle)[0]
    assert not doubts_about(Vehicle(18, 50, 100))


@pytest.mark.parametrize(
    ("stray", "cause"), [("7.49,9.06", "swapped"), ("9.06,7.9", "check its coordinates")], ids=["swapped", "typo"]
)
def test_a_target_far_from_the_others_is_warned_about(tmp_path, stray, cause):
    table = f"lat,lon\n9.06,7.49\n9.07,7.47\n{stray}\n9.05,7.5\n"
    mission = load_with(tmp_path, {"t.csv": table}, targets="t.csv", start={"lat": 9.05, "lon": 7.48, "heading_deg": 0})
    assert [note for note in mission.notes if "'row 4' is" in note and cause in note] == list(mission.notes)
    assert len(mission.notes) == 1


def test_a_lost_sign_is_named_near_greenwich_and_far_from_it(tmp_path):
    def load(lon):
        table = f"lat,lon\n51.5,-{lon}\n51.51,-{lon}\n51.52,{lon}\n"
        return load_with(
            tmp_path, {"t.csv": table}, targets="t.csv", start={"lat": 51.5, "lon": -lon, "heading_deg": 0}
        )

    assert "sign looks wrong" in load(0.4).notes[0]
    with pytest.raises(InputError, match="sign looks wrong"):
        load(5.0)
