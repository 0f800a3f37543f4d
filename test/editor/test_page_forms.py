"""Forms and refusals, in a real browser."""

import json
import re

import pytest
import yaml
from editor_pages import HOSTILE, planned, press, row, saved, type_into
from editors import MISSION
from form_values import DRAWN, FLEET, items_in, values_of
from playwright.sync_api import expect

from uav_surveillance_planner.editor import live_plan
from uav_surveillance_planner.editor.forms.items import Input
from uav_surveillance_planner.editor.forms.layout import settings_form
from uav_surveillance_planner.formats.read.values.mission_keys import VEHICLE_KEYS
from uav_surveillance_planner.formats.read.values.schema_types import number

ZONE = "keep_out: [{name: mast, x: -600, y: 0, radius: 100}]\n"


def field(page, label):
    return page.locator("aside").get_by_label(label, exact=True).filter(visible=True).first


def problem_at(page, key):
    return page.locator(f'.field[data-keys~="{key}"] .problem').filter(visible=True)


def listed(page):
    return page.locator("#problems > li")


def unfold(page, *titles):
    """Open the settings, and then each of some folds inside the one before."""
    press(page, "Aircraft and site")
    inside = page.locator("#settings")
    for title in titles:
        summary = inside.locator("summary", has_text=re.compile(f"^{title}")).filter(visible=True).last
        inside = summary.locator("..")
        if inside.get_attribute("open") is None:
            summary.click()
    return inside


def test_many_targets_are_edited_at_once_in_the_forms_units(open_editor, monkeypatch):
    # Each of these edits interrupts a search.
    monkeypatch.setattr(live_plan, "_SECONDS", (0.3, 600.0))
    page, editor = open_editor()
    press(page, "Select all targets")
    type_into(page, "Loops", "2")
    type_into(page, "Resolution", "4")
    unfold(page, "Wind")
    type_into(page, "Endurance", "0,5 h")
    type_into(page, "Flying height", "400 ft")
    type_into(page, "Wind speed", "3")
    expect(field(page, "Endurance")).to_have_value("30")
    mission = saved(page, editor)
    assert [(aim.loops, aim.resolution) for aim in mission.targets] == [(2, 0.04)] * 2
    assert (mission.vehicle.endurance, mission.vehicle.altitude, mission.wind.speed) == (1800, 121.92, 3)


def test_another_camera_brings_its_own_lens_and_a_cleared_field_goes_back_to_it(open_editor):
    page, editor = open_editor()
    camera = unfold(page, "Camera", "More").locator("..")
    expect(camera).to_contain_text("2 cm/px straight down from 100 m")
    field(page, "Camera model").select_option("flir-duo-pro-r")
    # 100 m · 10.88 mm / (19 mm · 640 pixels)
    expect(camera).to_contain_text("8.9 cm/px")
    expect(field(page, "Focal length")).to_have_attribute("placeholder", "19")
    expect(field(page, "Focal length")).to_have_value("")
    expect(field(page, "Sensor size, up")).to_have_attribute("placeholder", "8.704")
    type_into(page, "Sensor size, across", "11")
    expect(field(page, "Sensor size, up")).to_have_value("8.704")
    type_into(page, "Sensor size, across", "")
    expect(field(page, "Sensor size, up")).to_have_value("")
    saved(page, editor)
    assert yaml.safe_load(editor.path.read_text())["vehicle"]["camera"] == {"name": "flir-duo-pro-r"}


def test_a_short_battery_is_marked_on_its_field_with_a_button_in_minutes(open_editor):
    page, editor = open_editor(MISSION.replace("2700", "200"))
    listed(page).get_by_role("button", name="Show").click()
    expect(problem_at(page, "endurance").or_(page.locator("#selection .problem")).first).to_contain_text("3.33 min")
    remedy = listed(page).get_by_role("button", name="Set the endurance")
    minutes = re.fullmatch(r"Set the endurance to ([\d.]+) min", remedy.inner_text())[1]
    remedy.dblclick()
    planned(page)
    assert saved(page, editor).vehicle.endurance == pytest.approx(60 * float(minutes))
    press(page, "Undo")
    unfold(page)
    expect(field(page, "Endurance")).to_have_value("3.333333")
    expect(field(page, "Endurance")).to_have_attribute("aria-invalid", "true")


def test_a_refused_value_is_quoted_in_its_fields_unit_and_unfolds_it(open_editor):
    page, _ = open_editor(MISSION + "turnaround: -300\n")
    expect(listed(page)).to_contain_text("Turnaround must be at least 0 min, not -5 min")
    press(page, "Show")
    expect(field(page, "Turnaround")).to_be_focused()
    type_into(page, "Endurance", "-5")
    expect(problem_at(page, "endurance")).to_contain_text("not -5 min")
    expect(field(page, "Endurance")).to_have_value("-5")
    page.keyboard.press("Escape")
    expect(field(page, "Endurance")).to_have_value("45")
    expect(listed(page)).to_have_count(1)


def test_a_bad_radius_stays_in_its_field_and_hides_nothing(open_editor):
    page, editor = open_editor(MISSION + ZONE)
    row(page, "mast").click()
    for text, words in (("0", "at least"), ("", "needed"), ("1,500", "thousands"), (HOSTILE, HOSTILE)):
        type_into(page, "Radius", text)
        expect(problem_at(page, "radius")).to_contain_text(words)
    row(page, "weir").click()
    press(page, "Show")
    expect(field(page, "Radius")).to_have_value(HOSTILE)
    expect(page.locator("#map").get_by_label("mast", exact=True)).to_be_visible()
    assert page.locator("img[src=x]").count() == 0
    type_into(page, "Radius", "150,5")
    expect(field(page, "Radius")).to_have_value("150.5")
    expect(listed(page)).to_have_count(0)
    assert saved(page, editor).keep_out[0].radius == 150.5


def test_a_mistake_under_the_defaults_is_one_message_on_its_own_field(open_editor):
    page, _ = open_editor()
    unfold(page, "Defaults for targets")
    type_into(page, "Camera tilt, to", "20")
    expect(listed(page)).to_have_count(1)
    expect(listed(page)).to_contain_text("Defaults for targets: camera tilt")
    expect(problem_at(page, "tilt_deg")).to_be_in_viewport()
    type_into(page, "Camera tilt, from", "")
    expect(problem_at(page, "tilt_deg").first).to_contain_text("needs both")


def test_a_resolution_beyond_the_lens_is_mended_for_a_target_of_a_file(open_editor, tmp_path):
    (tmp_path / "sites.csv").write_text("name,x,y,resolution\nsilo,500,500,0.009\n")
    page, editor = open_editor(MISSION + "- sites.csv\n")
    expect(listed(page)).to_contain_text("0.9 cm/px")
    expect(row(page, "silo")).to_contain_text("refused")
    assert "turn" not in listed(page).inner_text()
    listed(page).get_by_role("button", name="Set the resolution of 'silo'").click()
    planned(page)
    assert saved(page, editor).targets[2].resolution > 0.009


def test_a_fleet_is_renamed_and_removed_with_no_refusal_left(open_editor):
    page, editor = open_editor(FLEET)
    unfold(page, "Fleet", "hawk")
    type_into(page, "Name", "")
    expect(problem_at(page, "name")).to_contain_text("Name is needed")
    type_into(page, "Name", HOSTILE)
    press(page, "Give it its own launch")
    expect(page.locator("summary:focus")).to_have_text("Launch")
    expect(row(page, "launch")).to_have_count(2)
    mission = saved(page, editor)
    assert [aim.aircraft for aim in mission.targets] == [(HOSTILE,), (HOSTILE, "kite")]
    assert (bool(mission.fleet[0].launch), page.locator("img[src=x]").count()) == (True, 0)
    press(page, "Remove the fleet")
    assert not saved(page, editor).fleet
    planned(page)


def test_skipped_targets_are_marked_and_counted(open_editor):
    page, _ = open_editor(MISSION.replace("2700", "600") + "- {name: far, x: 9000, y: 0, priority: 1}\n")
    expect(row(page, "far")).to_contain_text("skipped")
    expect(page.locator("#phase")).to_contain_text("skipped")
    expect(row(page, "weir")).not_to_contain_text("skipped")


def test_a_typo_shows_before_any_target_and_is_mended_in_the_page(open_editor, tmp_path):
    ring = [[8.53, 47.39], [8.532, 47.39], [8.532, 47.392], [8.53, 47.39]]
    zone = {"type": "Feature", "properties": {"name": "yard"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
    (tmp_path / "zones.geojson").write_text(json.dumps(zone))
    sound = MISSION[: MISSION.index("targets:\n-")] + "keep_out: zones.geojson\ntargets: []\n"
    page, editor = open_editor(sound.replace("speed", "pace") + "colour: red\nclearence: 20\n")
    expect(row(page, "yard")).to_be_visible()
    listed(page).get_by_role("button", name="Take it as").click()
    unfold(page)
    field(page, "The key that pace is meant for").select_option(label="Airspeed")
    press(page, "Rename pace")
    press(page, "Remove colour")
    expect(listed(page)).to_have_count(0)
    assert yaml.safe_load(editor.saved_text()) == yaml.safe_load(sound + "clearance: 20")


def test_a_new_row_of_the_table_can_be_edited_and_a_revision_keeps_what_is_half_typed(open_editor, monkeypatch):
    monkeypatch.setitem(VEHICLE_KEYS, "wing_span", number("From tip to tip", 0, 50))
    page, editor = open_editor()
    unfold(page, "Aircraft", "More")
    field(page, "Wing span").press_sequentially("2,")
    editor.edit({"do": "set", "path": ["vehicle", "speed"], "value": 22})
    expect(field(page, "Airspeed")).to_have_value("22")
    page.keyboard.type("4")
    saved(page, editor)
    assert yaml.safe_load(editor.path.read_text())["vehicle"]["wing_span"] == 2.4


def test_the_page_draws_every_field_of_the_settings(open_editor):
    page, _ = open_editor(DRAWN[0])
    fields = [item for item in items_in(settings_form(values_of(DRAWN[0]))) if isinstance(item, Input)]
    expected = sorted(" ".join(own.keys or map(str, own.path[-1:])) for own in fields)
    drawn = page.locator("#settings .field:has(input, select, textarea)")
    expect(drawn).to_have_count(len(expected))
    assert sorted(drawn.evaluate_all("all => all.map(each => each.dataset.keys)")) == expected
