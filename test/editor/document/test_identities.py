"""An edit reaches the thing that it names, once, or else none."""

import json

import pytest
from editor_sessions import FASTER, Desk, stop_planning
from editors import MISSION

from uav_surveillance_planner import InputError
from uav_surveillance_planner.editor.document.values import value_at

AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"
HOME = [47.39, 8.54]
RING = [[8.542, 47.392], [8.546, 47.392], [8.544, 47.395], [8.542, 47.392]]
POLYGON = json.dumps({"type": "Polygon", "coordinates": [RING]})
FENCE = json.dumps({"type": "Polygon", "coordinates": [[[8.5, 47.3], [8.6, 47.3], [8.55, 47.5], [8.5, 47.3]]]})


@pytest.fixture
def desk(tmp_path, monkeypatch):
    stop_planning(monkeypatch)
    return Desk(tmp_path / "m.yaml", MISSION + AREA)


def code_of(action):
    with pytest.raises(InputError) as caught:
        action()
    return caught.value.refusals[0].code


def test_a_second_delete_is_harmless_and_any_other_edit_to_a_gone_thing_is_dropped(desk):
    weir = desk.id_of("weir")
    for _ in range(2):
        desk.edit({"do": "remove", "thing": weir})
    with pytest.raises(InputError, match="dropped, since 'weir' is no longer"):
        desk.edit({"do": "move", "thing": weir, "place": HOME})
    assert desk.saved() == (MISSION + AREA).replace("- {name: weir, x: 900, y: 300}\n", "")


def test_a_corner_is_found_after_others_have_come_and_gone(desk):
    first, second, third, _ = desk.things()["plot"].runs[0].corners
    desk.edit({"do": "insert_corner", "thing": second, "place": HOME, "id": "#new"})
    desk.edit({"do": "remove", "thing": first}, revision=0)
    desk.edit({"do": "move", "thing": third, "place": HOME}, {"do": "remove", "thing": "#new"}, revision=0)
    assert "[[600, 200], [0.0, 0.0], [200, 600]]" in desk.saved().replace("-0.0", "0.0")


def test_what_a_page_adds_has_the_ids_that_the_page_expects(desk):
    desk.edit({"do": "add", "id": "#a", "kind": "line", "places": [HOME, [47.4, 8.55]]})
    line = desk.things()["line 1"]
    assert (line.id, line.runs[0].corners) == ("#a", ["#a.1", "#a.2"])


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("weir,", "sluice,", "sluice"),
        ("900", "950", "weir"),
        ("targets:\n", "targets:\n- {name: a, x: 1, y: 1}\n", "weir"),
    ],
)
def test_an_id_outlasts_a_change_from_outside_and_an_undo(desk, old, new, name):
    weir = desk.id_of("weir")
    desk.replace_outside(old, new)
    desk.edit({"do": "remove", "thing": weir})
    assert name not in desk.things()
    desk.do("undo")
    assert desk.id_of(name) == weir


def test_another_thing_in_the_same_row_of_the_file_is_not_the_same_thing(desk):
    weir = desk.id_of("weir")
    desk.replace_outside("weir, x: 900", "barn, x: 100")
    assert code_of(lambda: desk.edit({"do": "move", "thing": weir, "place": HOME})) == "thing_gone"


def test_a_file_that_stood_alone_is_removed_alone(desk):
    desk.replace_outside("terrain: flat", "keep_out: a.geojson")
    (reference,) = desk.session.mission()["lists"]["keep_out"]
    desk.edit({"do": "add", "kind": "circle", "places": [HOME]})
    desk.edit({"do": "remove", "thing": reference})
    assert [zone["name"] for zone in desk.session.values()["keep_out"]] == ["zone 1"]


def test_a_request_that_is_sent_again_is_done_once_even_after_a_restart(desk):
    request = {"page": "p", "number": 1, "edits": [{"do": "add", "kind": "point", "places": [HOME]}]}
    desk.do("edit", **request)
    desk.do("edit", **request)
    desk = desk.restarted()
    desk.do("edit", **request)
    desk.do("edit", **request | {"page": "another"})
    assert list(desk.things()) == ["weir", "mill", "plot", "point 1", "point 2", "launch"]


def test_an_edit_from_before_a_restart_finds_its_thing(desk):
    mill = desk.id_of("mill")
    seen = desk.session.mission() | {"run": "1"}
    desk = desk.restarted()
    desk.replace_outside("- {name: weir, x: 900, y: 300}\n", "")
    for _ in range(2):
        desk.edit({"do": "remove", "thing": mill}, seen=seen, revision=0)
    assert list(desk.things()) == ["plot", "launch"]


@pytest.mark.parametrize("is_restarted", [False, True])
def test_an_edit_says_if_it_replaces_a_change_that_its_page_had_not_seen(desk, is_restarted):
    weir, mill = desk.id_of("weir"), desk.id_of("mill")
    seen = desk.session.mission()
    stamp = {"revision": seen["revision"], "seen": seen | {"run": "1"} if is_restarted else None}
    desk = desk.restarted() if is_restarted else desk
    desk.replace_outside("x: 900", "x: 950")
    desk.edit({"do": "move", "thing": mill, "place": HOME}, **stamp)
    assert "replaced" not in desk.status()["notice"]
    desk.edit({"do": "move", "thing": weir, "place": HOME}, **stamp)
    assert "replaced" in desk.status()["notice"]
    desk.do("undo")
    assert "x: 950" in desk.saved()


def test_an_undo_from_before_a_restart_does_not_take_the_whole_draft(desk):
    desk.edit(FASTER)
    desk = desk.restarted()
    assert code_of(lambda: desk.do("undo", seen={})) == "undo_lost"
    assert value_at(desk.session.values(), ["vehicle", "speed"]) == "22"


@pytest.mark.parametrize("radius", ["'150,5'", "0", "-3", "", "wide"])
def test_a_zone_with_a_bad_radius_stays(desk, radius):
    desk.replace_outside("terrain: flat", f"keep_out:\n- {{name: mast, x: 50, y: 900, radius: {radius}}}")
    assert desk.things()["mast"].place
    assert desk.status()["problems"]


def test_a_bad_value_takes_only_itself_off_the_map(desk):
    desk.replace_outside("[600, 200]", "[600, far]")
    desk.replace_outside("lat: 47.398", "lat: north")
    desk.replace_outside("lon: 8.54}", "lon: 8.54, heding: 3}")
    things = desk.things()
    assert (len(things["plot"].runs[0].places), things["mill"].place) == (3, None)
    assert things["launch"].place == pytest.approx(HOME)
    assert things["weir"].place


@pytest.mark.parametrize("text", [MISSION + "laps: many\n", MISSION.partition("targets:")[0], None])
def test_the_things_of_files_are_drawn_with_a_typo_or_no_target(desk, text):
    desk.path.with_name("zones.geojson").write_text(POLYGON)
    desk.path.with_name("fence.geojson").write_text(FENCE)
    desk = Desk(desk.path.with_name("other.yaml"), text)
    assert len(desk.status()["problems"]) == ("many" in (text or ""))
    desk.session.change(lambda values: values | {"keep_out": ["zones.geojson"], "boundary": "fence.geojson"})
    things = {thing.kind: thing for thing in desk.things().values()}
    assert (things["zone"].file, things["boundary"].file) == ("zones.geojson", "fence.geojson")
    assert things["zone"].reference == desk.session.mission()["lists"]["keep_out"][0]
    assert min(things["zone"].runs[0].places) == pytest.approx([47.392, 8.542], abs=1e-4)


def test_the_targets_of_a_file_stay_whatever_else_is_wrong(desk):
    desk.path.with_name("sites.csv").write_text("name,x,y\nbarn,500,500\n")
    desk.replace_outside("targets:\n", "wind: gusty\ntargets:\n- sites.csv\n")
    assert desk.things()["barn"].file == "sites.csv"


def test_a_mistake_shows_before_there_is_a_target(desk):
    desk = Desk(desk.path.with_name("new.yaml"), None)
    desk.edit({"do": "set", "path": ["vehicle", "speed"], "value": -1})
    assert [fault.path for fault in desk.session.reading.error.refusals] == [("vehicle", "speed")]
