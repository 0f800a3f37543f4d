"""Forms and refusals, in a real browser."""

from editor_pages import HOSTILE, planned, press, row, saved, type_into
from playwright.sync_api import expect

from uav_surveillance_planner.editor import live_plan


def test_many_targets_are_edited_at_once_in_the_forms_units(open_editor, monkeypatch):
    # Each of these edits interrupts a search.
    monkeypatch.setattr(live_plan, "_SECONDS", (0.3, 600.0))
    page, editor = open_editor()
    press(page, "Select all targets")
    type_into(page, "Loops", "2")
    type_into(page, "Resolution", "4")
    press(page, "Aircraft and site")
    type_into(page, "Endurance", "30")
    page.get_by_text("Wind", exact=True).click()
    type_into(page, "Wind speed", "3")
    mission = saved(page, editor)
    assert [(aim.loops, aim.resolution) for aim in mission.targets] == [(2, 0.04)] * 2
    assert (mission.vehicle.endurance, mission.wind.speed) == (1800, 3)


def test_a_fault_is_shown_on_its_field_and_its_thing_and_names_stay_text(open_editor):
    page, _ = open_editor()
    row(page, "weir").click()
    type_into(page, "Name", HOSTILE)
    type_into(page, "Loops", "many")
    expect(page.locator("#selection .field .problem")).to_contain_text(HOSTILE)
    expect(page.locator(".handle.refused")).to_have_attribute("aria-label", HOSTILE)
    expect(page.locator("#download")).to_be_disabled()
    type_into(page, "Loops", "")
    planned(page)
    assert (page.locator("img[src=x]").count(), page.title()) == (0, "mission.yaml (unsaved)")
