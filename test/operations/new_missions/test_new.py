import numpy as np
import pytest
from builders import MAP, ORIGIN
from hills import write_ground

from uav_surveillance_planner import load_mission, load_plan

PINS = {"Car park": (0, 0), "a": (600, 0), "b": (900, 500)}


@pytest.fixture
def new(cli, tmp_path, monkeypatch):
    """Write a sheet of pins, with a column of ground elevations if they are given, and a mission for it."""
    monkeypatch.chdir(tmp_path)

    def run(*flags, elevations=()):
        rows = [[name, *map(str, MAP(*place, inverse=True))] for name, place in PINS.items()]
        rows.insert(0, ["name", "lon", "lat"])
        if elevations:
            for row, cell in zip(rows, ["Ground Elevation (m)", *elevations], strict=True):
                row.append(str(cell))
        (tmp_path / "pins.csv").write_text("\n".join(map(",".join, rows)))
        return cli("new", "pins.csv", "--speed", "40mph", "--altitude", "400ft", "--out", "m.yaml", *flags)

    return run


def test_units_and_a_named_start(new):
    assert new("--start", "Car park")[0] == 0
    mission = load_mission("m.yaml")
    assert (mission.vehicle.speed, mission.vehicle.altitude) == pytest.approx((17.8816, 121.92))
    assert (mission.origin.lat, mission.origin.lon) == pytest.approx((ORIGIN.lat, ORIGIN.lon))
    assert [aim.name for aim in mission.targets] == ["a", "b"]


def test_an_unknown_unit_or_pin_is_named(new, cli, capsys):
    status, _, message = new("--start", "Carpark")
    assert (status, "Carpark" in message) == (2, True)
    with pytest.raises(SystemExit, match="2"):
        cli("new", "pins.csv", "--speed", "40ft", "--altitude", "100")
    assert "mph" in capsys.readouterr().err


@pytest.mark.parametrize(("flags", "is_warned"), [((), True), (("--terrain", "flat"), False)])
def test_every_step_says_that_flat_ground_is_assumed_until_it_is_stated(new, cli, flags, is_warned):
    steps = [
        new(*flags),
        cli("plan", "m.yaml", "--out", "p.json"),
        cli("export", "p.json", "--autopilot", "ardupilot", "--out", "m.waypoints"),
        cli("simulate", "p.json"),
    ]
    assert [(status, "assumes flat ground" in message) for status, _, message in steps] == [(0, is_warned)] * 4


def test_level_ground_leads_to_its_elevation_which_px4_needs(new, tmp_path):
    assert "PX4 needs" in new("--terrain", "flat")[2]
    path = tmp_path / "m.yaml"
    before = load_mission(path)
    path.write_text(path.read_text().replace("# origin:", "origin:").replace("METRES", "420"))
    after = load_mission(path)
    assert after.origin.elevation == 420
    assert (after.targets[0].x, after.targets[0].y) == pytest.approx(
        (before.targets[0].x, before.targets[0].y), abs=0.01
    )


@pytest.mark.parametrize("flags", [(), ("--terrain", "flat")])
def test_a_sheet_whose_own_elevations_meet_the_track_is_not_exported(new, cli, tmp_path, flags):
    new(*flags, elevations=(400, 450, 600))
    assert cli("plan", "m.yaml", "--out", "p.json")[0] == 0
    status, _, message = cli("export", "p.json", "--autopilot", "px4", "--out", "m.plan")
    assert (status, "target 'b', at 600 m" in message, (tmp_path / "m.plan").exists()) == (3, True, False)
    assert cli("simulate", "p.json")[0] == 1


def test_terrain_is_one_step_and_the_plan_gives_its_heights(new, cli, tmp_path):
    write_ground(tmp_path / "g.tif", lambda x, y: 500 + 0.05 * np.hypot(x, y))
    assert new("--terrain", "g.tif")[0] == 0
    status, printed, message = cli("plan", "m.yaml", "--out", "p.json")
    assert (status, load_plan("p.json").mission.terrain.min_height) == (0, pytest.approx(61, abs=1))
    assert "height above the ground: least" in printed
    assert "no max_height" in message


def test_a_priority_column_counts_when_the_limit_is_a_flag(cli, tmp_path):
    rows = "name,x,y,priority\nnear,300,0,5\nnext,300,300,20\nfar,9000,0,1"
    (tmp_path / "t.csv").write_text(rows)
    (tmp_path / "m.yaml").write_text(
        "vehicle: {speed: 18, turn_radius: 50, altitude: 100}\nstart: {x: 0, y: 0, heading_deg: 0}\n"
        "target_defaults: {tilt_deg: [30, 60]}\ntargets: t.csv"
    )
    assert cli("plan", tmp_path / "m.yaml", "--max-tour-time", "5min", "--out", tmp_path / "p.json")[0] == 0
    assert [each.target for each in load_plan(tmp_path / "p.json").skipped] == ["far"]
