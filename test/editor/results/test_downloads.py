import base64
import dataclasses
import io
import json
import zipfile

import pytest
from editors import MISSION, editing

from uav_surveillance_planner import FlightOptions, load_plan, verify_plan
from uav_surveillance_planner.editor.results.export_options import OPTIONS

ZONED = (
    MISSION
    + "keep_out: [{name: mast, x: -600, y: -600, radius: 100}]\norigin: {lat: 47.39, lon: 8.54, elevation: 400}\n"
)
TOUR = MISSION.replace("launch: {lat: 47.39, lon: 8.54}", "start: {lat: 47.39, lon: 8.54, heading_deg: 0}")


def export(editor, autopilot="ardupilot", station="qgroundcontrol", **options):
    return editor.post("export", autopilot=autopilot, station=station, options=options)


def files_of(outcome):
    (flight,) = outcome["flights"]
    return {file["name"]: file["text"] for file in flight["files"]}


def test_the_dialog_has_every_option_of_an_export():
    assert {option.name for option in OPTIONS} == {field.name for field in dataclasses.fields(FlightOptions)}


def test_every_download_is_of_the_one_plan_that_is_kept_and_no_two_share_a_name(tmp_path):
    with editing(tmp_path / "mission.yaml", ZONED) as editor:
        assert editor.settled()["isCurrent"]
        ardupilot = export(editor, station="missionplanner")
        px4 = export(editor, "px4")
        for kind, mark in {"kml": "<kml", "page": "leaflet", "geojson": "Feature", "table": "weir"}.items():
            other = editor.post("download", kind=kind)
            assert (mark in other["file"]["text"], other["plan"]) == (True, "mission.plan-1.json"), kind
    files = files_of(ardupilot)
    stem = "mission.plan-1.arduplane"
    assert set(files) == {stem + end for end in (".waypoints", ".param", ".fence.waypoints", ".briefing.html")}
    assert "NAVL1_PERIOD" in files[f"{stem}.param"]
    assert "NPFG_PERIOD" in files_of(px4)["mission.plan-1.px4.params"]
    assert not files.keys() & files_of(px4).keys()
    with zipfile.ZipFile(io.BytesIO(base64.b64decode(ardupilot["archive"]["base64"]))) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == files
    verify_plan(load_plan(tmp_path / "mission.plan-1.json"))


@pytest.mark.parametrize("landing", ["47.39, 8.54, 270", "47,39; 8,54; 270", "47.39,8.54,270"])
def test_a_tours_options_are_typed_as_people_type_them(tmp_path, landing):
    with editing(tmp_path / "mission.yaml", TOUR) as editor:
        editor.settled()
        outcome = export(editor, landing=landing, camera="none", guidance_period="12,5 s")
    files = files_of(outcome)
    last = [
        item for item in json.loads(files["mission.plan-1.arduplane.plan"])["mission"]["items"] if item["command"] == 21
    ]
    assert last[0]["params"][4:6] == [47.39, 8.54]
    assert "NAVL1_PERIOD\t12.5" in files["mission.plan-1.arduplane.params"]


def test_a_wrong_option_is_named_by_its_label(editor):
    editor.settled()
    (refusal,) = export(editor, photo_interval="soon")["refusals"]
    assert refusal["message"].startswith("Time between pictures")
    (refusal,) = export(editor, turn_step="90")["refusals"]
    assert refusal["message"].startswith("Turn between waypoints")


def test_the_plan_of_an_earlier_mission_cannot_be_downloaded(editor):
    editor.settled()
    editor.edit({"do": "set", "path": ["vehicle", "speed"], "value": -1})
    assert "no plan" in editor.post("download", kind="kml")["error"]
    assert "flights" not in export(editor)


@pytest.mark.parametrize(("station", "other"), [("qgroundcontrol", "Mission Planner"), ("missionplanner", "QGround")])
def test_a_flight_has_the_plans_warnings_and_nothing_of_another_station_or_of_the_command(tmp_path, station, other):
    with editing(tmp_path / "mission.yaml", ZONED.replace("terrain: flat\n", "") + "max_sorties: 1\n") as editor:
        editor.settled()
        (flight,) = export(editor, station=station)["flights"]
    assert [problem["code"] for problem in flight["problems"]].count("flat_ground_assumed") == 1
    words = json.dumps([flight["problems"], flight["notes"], flight["parameters"]])
    assert other not in words + flight["files"][-1]["text"]
    assert "--" not in words
