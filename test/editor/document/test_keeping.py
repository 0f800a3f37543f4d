"""Undo, changes by other programs, drafts, and the form of the saved file."""

import codecs
import json
import shutil
from pathlib import Path

import pytest
import yaml
from editor_sessions import FAST_MISSION, FASTER, Desk, stop_planning
from editors import MISSION

from uav_surveillance_planner import InputError, load_mission

RELEASED = Path(__file__).with_name("released_draft")
LAPS = "laps: 2  # theirs\n"
AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"
HOME = [47.39, 8.54]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    stop_planning(monkeypatch)
    return Desk(tmp_path / "m.yaml")


def test_undo_and_redo_leave_a_change_from_outside_and_bring_comments_back(desk):
    text = MISSION.replace("y: 300}", "y: 300}  # by the lock")
    desk.replace_outside(MISSION, text)
    desk.edit(FASTER, {"do": "remove", "thing": desk.id_of("weir")})
    edited = desk.saved()
    desk.replace_outside("terrain:", LAPS + "terrain:")
    desk.do("undo")
    assert desk.saved() == text.replace("terrain:", LAPS + "terrain:")
    assert not desk.status()["canUndo"]
    desk.do("redo")
    assert desk.saved() == edited.replace("terrain:", LAPS + "terrain:")


def test_an_undo_that_meets_a_change_from_outside_leaves_it_and_says_so(desk):
    desk.edit(FASTER, {"do": "set", "path": ["vehicle", "altitude"], "value": 110})
    desk.saved()
    desk.replace_outside("speed: 22", "speed: 25")
    desk.do("undo")
    assert desk.status()["notice"] == "Another program has since changed airspeed, and its change stays"
    assert desk.saved() == MISSION.replace("speed: 20", "speed: 25")


def test_an_undo_leaves_what_another_program_wrote_even_if_the_user_once_wrote_the_same(desk):
    desk.edit(FASTER)
    desk.edit(FASTER | {"value": 23})
    desk.saved()
    desk.replace_outside("speed: 23", "speed: 22")
    desk.do("undo")
    desk.do("undo")
    assert desk.saved() == FAST_MISSION


def test_a_place_is_never_half_of_each(desk):
    desk.edit({"do": "move", "thing": desk.id_of("mill"), "place": [47.4, 8.55]})
    desk.saved()
    desk.replace_outside("lat: 47.4,", "lat: 47.41,")
    desk.do("undo")
    assert "lat: 47.41, lon: 8.55}" in desk.saved()


def test_moves_of_different_corners_are_merged_but_other_reshapings_clash(desk):
    desk.replace_outside(MISSION, MISSION + AREA)
    corners = desk.things()["plot"].runs[0].corners
    desk.edit({"do": "move", "thing": corners[0], "place": HOME})
    desk.replace_outside("[600, 600]", "[700, 700]")
    assert "[[0.0, 0.0], [600, 200], [700, 700], [200, 600]]" in desk.saved().replace("-0.0", "0.0")
    desk.edit({"do": "remove", "thing": corners[0]})
    desk.replace_outside("[600, 200], ", "")
    assert desk.status()["hasConflict"]


def test_unsaved_edits_and_a_change_from_outside_are_both_kept(desk):
    desk.edit(FASTER)
    desk.replace_outside("altitude: 100", "altitude: 90")
    assert "another program" in desk.status()["notice"]
    assert desk.saved() == FAST_MISSION.replace("altitude: 100", "altitude: 90")


@pytest.mark.parametrize("is_restarted", [False, True])
@pytest.mark.parametrize(("choice", "speed"), [("keep_own", 22), ("take_outside", 25)])
def test_a_choice_settles_only_the_clash_and_the_other_version_is_kept(desk, choice, speed, is_restarted):
    desk.edit(FASTER, {"do": "set", "path": ["vehicle", "altitude"], "value": 110})
    desk.replace_outside(MISSION, MISSION.replace("speed: 20", "speed: 25") + LAPS)
    desk = desk.restarted() if is_restarted else desk
    with pytest.raises(InputError, match="choose"):
        desk.do("save")
    desk.do(choice)
    desk = desk.restarted() if is_restarted else desk
    assert desk.saved() == MISSION.replace("speed: 20", f"speed: {speed}").replace("e: 100", "e: 110") + LAPS
    assert f"speed: {22 + 25 - speed}" in desk.path.with_name("m.other-1.yaml").read_text()


def test_a_half_written_file_loses_nothing(desk):
    weir = desk.id_of("weir")
    desk.replace_outside(MISSION, "targets: [")
    assert "not valid YAML" in desk.session.reading.error.refusals[0]
    desk.edit(FASTER)
    assert desk.status()["hasConflict"]
    desk.replace_outside("targets: [", MISSION + LAPS)
    assert (desk.saved(), desk.id_of("weir")) == (FAST_MISSION + LAPS, weir)


def test_a_broken_file_is_kept_before_it_is_saved_over(desk):
    desk.edit(FASTER)
    desk.replace_outside(MISSION, "targets: [")
    desk.do("keep_own")
    assert (desk.saved(), desk.path.with_name("m.other-1.yaml").read_text()) == (FAST_MISSION, "targets: [")


def test_an_edit_that_cannot_be_kept_is_refused_with_the_reason(desk):
    desk.path.with_name(".m.yaml.draft.lock").mkdir()
    with pytest.raises(InputError, match="no edit can be made"):
        desk.edit(FASTER)
    assert desk.saved() == MISSION


def test_a_file_outside_the_folder_is_refused_by_its_own_name(desk):
    with pytest.raises(InputError, match=r"'sites\.csv' leads outside"):
        desk.session.folder.locate(f"../{'elsewhere/' * 9}sites.csv")


def test_a_file_that_was_deleted_can_be_saved_again(desk):
    desk.path.unlink()
    assert not desk.status()["isSaved"]
    assert desk.restarted().saved() == MISSION


def test_unsaved_edits_outlast_the_editor_and_a_change_meanwhile(desk):
    desk.edit(FASTER)
    desk.session.close()
    desk = Desk(desk.path, MISSION + LAPS)
    assert "restored" in desk.status()["notice"]
    assert desk.saved() == FAST_MISSION + LAPS
    desk.do("undo")
    assert desk.saved() == MISSION + LAPS
    assert list(desk.path.parent.iterdir()) == [desk.path]


def test_two_editors_each_keep_their_own_draft(desk):
    desk.edit(FASTER)
    second = Desk(desk.path, None)
    assert second.status()["isSaved"]
    second.edit({"do": "set", "path": ["laps"], "value": 2})
    second.session.close()
    desk = desk.restarted()
    second = Desk(desk.path, None)
    desk.saved()
    assert second.restarted().saved() == FAST_MISSION + "laps: 2\n"


@pytest.mark.parametrize("had_conflict", [False, True])
def test_a_draft_of_an_earlier_release_opens(desk, had_conflict):
    shutil.copy(RELEASED / "mission.yaml", desk.path)
    kept = json.loads((RELEASED / "draft.json").read_text())
    # That release forgot the saved text while a choice was pending.
    desk.path.with_name(".m.yaml.draft").write_text(json.dumps(kept | {"saved": None} if had_conflict else kept))
    desk = desk.restarted()
    assert desk.status()["hasConflict"] == had_conflict
    desk.do("keep_own")
    assert desk.saved() == kept["text"]
    desk.do("undo")
    assert desk.saved() == kept["saved"]


FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "mixed": lambda text: text.replace("\n", "\r\n", 3).encode(),
    "utf-16": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "windows": lambda text: text.encode("cp1252"),
    "stated": lambda text: f"encoding: cp1250\n# Łódź\n{text}".encode("cp1250"),
    "unended": lambda text: text.rstrip().encode(),
}


@pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
@pytest.mark.parametrize("form", FORMS)
def test_saving_keeps_the_files_own_form(desk, form):
    text = MISSION.replace("The weir", "Mühle")
    desk = Desk(desk.path, FORMS[form](text))
    desk.edit({"do": "set", "thing": desk.id_of("mill"), "path": ["name"], "value": "Süd"})
    desk.do("save")
    assert desk.path.read_bytes() == FORMS[form](text.replace("mill", '"Süd"'))
    desk.edit({"do": "set", "thing": desk.id_of("weir"), "path": ["name"], "value": "堰"})
    desk.do("save")
    assert [target.name for target in load_mission(desk.path).targets] == ["堰", "Süd"]
    assert desk.status()["isSaved"]


@pytest.mark.parametrize("indent", [None, 4, "\t"])
def test_json_keeps_its_layout(desk, indent):
    values = yaml.safe_load(MISSION)
    desk = Desk(desk.path.with_name("m.json"), json.dumps(values, indent=indent))
    desk.edit(FASTER, {"do": "remove", "thing": desk.id_of("weir")}, {"do": "set", "path": ["laps"], "value": 2})
    values["vehicle"]["speed"] = 22
    del values["targets"][0]
    assert desk.saved() == json.dumps(values | {"laps": 2}, indent=indent)


def test_a_sections_comments_outlast_its_last_entry(desk):
    zones = "keep_out:  # agreed\n  # with the tower\n  - {name: mast, x: 50, y: 900, radius: 30}\n"
    desk = Desk(desk.path, MISSION.replace("targets:", zones + "targets:  # this week"))
    desk.edit(*({"do": "remove", "thing": desk.id_of(name)} for name in ("mast", "weir", "mill")))
    head = MISSION.partition("targets:")[0] + "# agreed\n  # with the tower\n"
    assert desk.saved() == head + "targets: []  # this week\n# the far one\n"
    desk.edit({"do": "add", "kind": "point", "places": [HOME]})
    assert desk.saved().startswith(head + "targets:  # this week\n- {name: point 1")
