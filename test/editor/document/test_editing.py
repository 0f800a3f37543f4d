"""Edits, their history, and the file that they end in."""

import pytest
from editors import MISSION, editing

from uav_surveillance_planner import load_mission

FASTER = {"do": "set", "path": ["vehicle", "speed"], "value": 22}
FAST_MISSION = MISSION.replace("speed: 20", "speed: 22")
RING = [[47.392, 8.542], [47.392, 8.546], [47.395, 8.544]]


def test_saving_changes_only_what_was_edited_and_keeps_each_places_form(editor):
    editor.edit(FASTER, {"do": "move", "path": ["targets", 0], "place": [47.39, 8.54]})
    editor.edit({"do": "move", "path": ["targets", 1], "place": [47.4, 8.55]})
    assert editor.path.read_text() == MISSION
    moved = FAST_MISSION.replace("x: 900, y: 300", "x: 0.0, y: 0.0").replace("47.398, lon: 8.545", "47.4, lon: 8.55")
    assert editor.saved_text().replace("-0.0", "0.0") == moved
    assert list(editor.path.parent.iterdir()) == [editor.path]


def test_moving_the_launch_leaves_what_is_in_metres_where_it_was(editor):
    before = editor.get("mission")["things"][0]
    editor.edit({"do": "move", "path": ["launch"], "place": [47.385, 8.53]})
    assert editor.get("mission")["things"][0] == before


def test_undo_and_redo_step_through_the_edits(editor):
    editor.edit(FASTER)
    editor.edit({"do": "remove", "path": ["targets", 0]})
    editor.post("do/undo")
    assert editor.saved_text() == FAST_MISSION
    editor.post("do/undo")
    assert (editor.saved_text(), editor.get("status")["canUndo"]) == (MISSION, False)
    editor.post("do/redo")
    assert editor.saved_text() == FAST_MISSION


@pytest.mark.parametrize("name", ["new.yaml", "new.json"])
def test_a_new_mission_takes_every_kind_of_thing(tmp_path, name):
    boundary = [[47.37, 8.5], [47.37, 8.6], [47.42, 8.55]]
    drawn = {"point": RING[:1], "line": RING, "area": RING, "circle": [[47.4, 8.55]], "radio": [[47.39, 8.54]]}
    with editing(tmp_path / name, None) as editor:
        for kind, places in (drawn | {"zone": [[lat + 0.01, lon] for lat, lon in RING], "boundary": boundary}).items():
            assert editor.edit({"do": "add", "kind": kind, "places": places}) is None
        assert editor.edit({"do": "add_entry", "path": ["fleet"]}) is None
        assert editor.settled()["isCurrent"]
        editor.saved_text()
    mission = load_mission(tmp_path / name)
    assert [aim.name for aim in mission.targets] == ["point 1", "line 1", "area 1"]
    assert (len(mission.keep_out), len(mission.boundary), len(mission.fleet), mission.radio.height) == (2, 3, 2, 2)


def test_a_change_to_a_file_that_the_mission_names_is_planned_too(editor):
    (sites := editor.path.with_name("sites.csv")).write_text("name,x,y\nA,500,500\n")
    editor.edit({"do": "set", "path": ["targets"], "value": "sites.csv"})
    editor.settled()
    sites.write_text("name,x,y\nA,500,500\nB,900,0\n")
    editor.settled()
    assert editor.get("plan")["content"]["title"] == "2 targets"
