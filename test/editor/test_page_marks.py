"""How the map shows what is refused, skipped or joined, in a real browser."""

import re

from editor_pages import centre, handle, planned
from editors import MISSION
from playwright.sync_api import expect

PLOTS = """\
- {name: west plot, area: [[200, 200], [400, 200], [400, 600], [200, 600]]}
- {name: east plot, area: [[410, 200], [600, 200], [600, 600], [410, 600]]}
"""


def test_a_click_on_a_refused_thing_shows_its_fault_beside_it(open_editor):
    page, _ = open_editor(MISSION.replace("name: weir,", "name: weir, loops: many,"), size=(844, 390))
    expect(page.locator(".handle.refused")).to_have_attribute("aria-label", "weir")
    handle(page, "weir").click()
    expect(page.locator("#callout")).to_contain_text("many")
    expect(page.locator("#callout")).to_be_in_viewport(ratio=1)
    handle(page, "mill").click()
    expect(page.locator("#callout")).to_be_hidden()


def test_a_skipped_target_looks_skipped_and_joined_plots_stay_apart(open_editor):
    far = "- {name: far barn, x: 4000, y: 0, loops: 200, priority: 1}\n"
    far += far.replace("far barn, x: 4000", "far silo, x: -4000")
    page, editor = open_editor(MISSION + PLOTS + far)
    planned(page)
    expect(page.locator("#phase")).to_have_text("Planned, 2 skipped")
    expect(page.locator(".handle.skipped")).to_have_count(2)
    for name in ("far barn", "far silo"):
        handle(page, name).click()
        expect(page.locator("#callout")).to_contain_text(f"Skipped '{name}'")
    assert [plot["name"] for plot in editor.get("plan")["content"]["plots"]] == ["west plot", "east plot"]
    x, y = centre(page, "east plot")
    page.mouse.click(x, y + 25)
    expect(page.locator(".handle.selected")).to_have_attribute("aria-label", "east plot")
    expect(handle(page, "west plot")).not_to_have_class(re.compile("skipped"))
