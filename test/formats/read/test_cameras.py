import json
import math
from dataclasses import replace
from pathlib import Path

import pytest
from map_files import load_with

from uav_surveillance_planner import Camera, InputError, InputWarning, load_plan, named_camera, plan_tour, save_plan
from uav_surveillance_planner.formats.read.values.named_cameras import CAMERAS, GIMBALS

OPTICS = {"sensor_mm": [23.5, 15.6], "pixels": [6000, 4000], "focal_mm": 35}


def vehicle(camera):
    return {"speed": 18, "max_bank_deg": 35, "altitude": 100, "camera": camera}


def test_other_keys_amend_a_named_camera(tmp_path):
    entry = {"name": "Sony-A6000", "gimbal": "siyi", "focal_mm": 50, "tilt_deg": [0, 90]}
    camera = load_with(tmp_path, vehicle=vehicle(entry)).vehicle.camera
    assert camera == replace(named_camera("sony-a6000", "siyi"), focal_mm=50, tilt=(0, math.pi / 2))
    assert math.degrees(camera.pan[1]) == pytest.approx(135)
    assert load_with(tmp_path, vehicle=vehicle("sony-a6000")).vehicle.camera == named_camera("sony-a6000")


def test_each_bundled_name_is_in_the_manual_and_each_camera_has_square_pixels():
    manual = (Path(__file__).parents[3] / "docs" / "camera.md").read_text()
    assert not [name for name in (*CAMERAS, *GIMBALS) if f"`{name}`" not in manual]
    for name in CAMERAS:
        camera = named_camera(name)
        assert camera.sensor_mm[0] / camera.pixels[0] == pytest.approx(camera.sensor_mm[1] / camera.pixels[1], rel=0.01)


@pytest.mark.parametrize(
    ("entry", "named"),
    [
        ("sony-a600", "sony-a6000"),
        ("siyi", "only a gimbal"),
        ({"focal_mm": 35}, "sensor_mm is missing"),
        (OPTICS | {"pan_deg": [90, -90]}, "pan_deg must go from a lesser"),
        (OPTICS | {"tilt_deg": [0, 120]}, "tilt_deg"),
        (OPTICS | {"pixels": [6000.5, 4000]}, "pixels"),
        (OPTICS | {"fixed": "perhaps"}, "fixed must be true or false"),
        (OPTICS | {"fixed": True, "gimbal": "siyi"}, "not both"),
        (OPTICS | {"slew": 60}, "slew"),
    ],
)
def test_a_fault_is_named(tmp_path, entry, named):
    with pytest.raises(InputError, match=f"camera: .*{named}"):
        load_with(tmp_path, vehicle=vehicle(entry))


def test_a_sheets_resolution_counts_only_with_a_camera(tmp_path):
    files = {"t.csv": "name,x,y,GSD (cm/px)\na,0,500,2.5\nb,500,0,\n"}
    keys = {"targets": "t.csv", "start": {"x": 0, "y": 0, "heading_deg": 0}}
    targets = load_with(tmp_path, files, vehicle=vehicle("sony-a6000"), **keys).targets
    assert [target.resolution for target in targets] == [0.025, None]
    assert load_with(tmp_path, files, **keys).targets[0].resolution is None


def test_a_fleet_of_mixed_cameras_is_stored_whole(tmp_path):
    fleet = [
        {"name": "hawk"},
        {"name": "kite", "vehicle": {"altitude": 130, "camera": OPTICS | {"fixed": True}}},
        {"name": "swift", "vehicle": {"altitude": 160, "camera": "none"}},
    ]
    keys = {"fleet": fleet, "separation": {"horizontal": 50, "vertical": 30}}
    plan = plan_tour(load_with(tmp_path, vehicle=vehicle({"name": "sony-a6000", "gimbal": "siyi"}), **keys))
    save_plan(plan, tmp_path / "plan.json")
    assert [bool(each.camera) for each in plan.mission.vehicles] == [True, True, False]
    assert load_plan(tmp_path / "plan.json") == plan
    assert json.loads((tmp_path / "plan.json").read_text())["format"] == 3


def test_a_sensor_and_its_pixels_must_agree(tmp_path):
    with pytest.raises(InputError, match=r"camera: .*swap the two numbers of both"):
        load_with(tmp_path, vehicle=vehicle(OPTICS | {"pixels": [4000, 6000]}))
    portrait = OPTICS | {"sensor_mm": [15.6, 23.5], "pixels": [4000, 6000]}
    assert not load_with(tmp_path, vehicle=vehicle(portrait)).notes


def test_a_cropped_picture_is_named_and_is_refused_for_a_scan(tmp_path):
    cropped = vehicle(OPTICS | {"pixels": [6000, 3376]})
    (note,) = load_with(tmp_path, vehicle=cropped).notes
    assert "give sensor_mm [23.5, 13.22]" in note
    with pytest.raises(InputError, match="different shapes"):
        load_with(tmp_path, vehicle=cropped, targets=[{"name": "road", "line": [[0, 0], [900, 0]]}])
    with pytest.warns(InputWarning, match="different shapes"):
        Camera((23.5, 15.6), (6000, 3376), 35)
