"""Edits, saving and outside changes, in a real browser."""

from editor_pages import press, row, type_into
from editors import MISSION
from playwright.sync_api import expect

AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"


def test_a_reload_and_a_change_from_outside_lose_nothing(open_editor):
    page, editor = open_editor()
    row(page, "weir").click()
    type_into(page, "Name", "sluice")
    expect(row(page, "sluice")).to_be_visible()
    page.reload()
    expect(row(page, "sluice")).to_be_visible()
    editor.path.write_text(MISSION + AREA)
    press(page, "Take the file's")
    expect(row(page, "plot")).to_be_visible()
    assert "sluice" in editor.path.with_name("mission.other-1.yaml").read_text()
