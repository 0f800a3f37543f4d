"""`new --map`."""

import json

import pytest

from uav_surveillance_planner import load_mission

FIELD = [[17.826, 49.341], [17.832, 49.341], [17.832, 49.344], [17.826, 49.344], [17.826, 49.341]]
AREA = {"type": "Polygon", "coordinates": [FIELD]}
LINE = {"type": "LineString", "coordinates": FIELD[:3]}
POINT = {"type": "Point", "coordinates": [17.835, 49.342]}
MAP = ("--map", "--camera", "sony-rx1r-ii", "--resolution", "2cm")


@pytest.fixture
def new(cli, tmp_path):
    """Run `new` on some shapes, and give its status, its complaints and the mission that it wrote."""

    def run(shapes, *flags):
        features = [{"type": "Feature", "properties": {"name": each["type"]}, "geometry": each} for each in shapes]
        (file := tmp_path / "site.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        status, _, complaints = cli("new", file, *flags, "--terrain", "flat", "--out", tmp_path / "m.yaml")
        return status, complaints, None if status else load_mission(tmp_path / "m.yaml")

    return run


def test_a_camera_and_a_resolution_make_a_map(new, cli, tmp_path):
    _, complaints, mission = new([AREA], *MAP)
    assert mission.vehicle.altitude == 155
    assert (mission.targets[0].extent.overlap, mission.targets[0].extent.nadir) == ((0.75, 0.65), True)
    assert "above the 120 m that most rules allow; --altitude 120 gives 1.55 cm" in complaints
    assert "no --speed was given" in complaints
    assert "a map at 2 cm, with pictures up to 27 m apart and lanes up to 5" in cli("plan", tmp_path / "m.yaml")[1]


def test_a_greatest_height_lowers_a_map_over_level_ground_too(new):
    assert new([AREA], *MAP, "--max-height", "400ft")[2].vehicle.altitude == pytest.approx(121.92)


def test_overlaps_are_percentages_or_shares_and_a_line_takes_a_width(new):
    _, _, mission = new([AREA, LINE], *MAP, "--overlap", "70%", "0.3", "--width", "300ft")
    assert {(aim.extent.overlap, aim.extent.nadir) for aim in mission.targets} == {((0.7, 0.3), True)}
    assert [aim.extent.width for aim in mission.targets] == [None, pytest.approx(91.44)]


def test_a_map_is_flown_low_enough_for_the_points_beside_it(new, cli, tmp_path):
    assert new([AREA, POINT], *MAP)[2].vehicle.altitude == 148
    assert cli("plan", tmp_path / "m.yaml")[0] == 0


@pytest.mark.parametrize(
    ("shape", "flags", "said"),
    [
        (AREA, ("--map",), "--map needs --camera"),
        (AREA, MAP[:3], "--map needs --resolution"),
        (AREA, (*MAP, "--altitude", "200"), "gives 2.58 cm; for 2 cm, leave --altitude out, or give at most 155"),
        (AREA, (*MAP, "--altitude", "130", "--max-height", "120"), "--altitude 130 is above --max-height 120"),
        (AREA, (*MAP, "--width", "50"), "--width is for lines"),
        (AREA, MAP[1:], "give --speed and --altitude"),
        (POINT, MAP, "hold only points"),
    ],
)
def test_what_makes_no_map_is_refused(new, shape, flags, said):
    status, complaints, _ = new([shape], *flags)
    assert status
    assert said in complaints
