"""A whole job up to its downloads, in a real browser."""

import re

from editor_pages import click_map, planned, press, row, saved, type_into
from playwright.sync_api import expect


def test_a_whole_job_is_drawn_planned_and_downloaded_offline(open_editor, browser):
    page, editor = open_editor(None)
    type_into(page, "Go to", "47.39, 8.54")
    press(page, "Point")
    click_map(page, (400, 300), (520, 220))
    expect(row(page, "point 2")).to_be_visible()
    press(page, "Line")
    click_map(page, (200, 200), (260, 160), (330, 170), (330, 170))
    expect(row(page, "line 1")).to_be_visible()
    press(page, "Area")
    click_map(page, (560, 320), (620, 320), (620, 380))
    press(page, "Finish")
    expect(row(page, "area 1")).to_be_visible()
    planned(page)
    expect(page.locator("#figures")).to_have_text(re.compile(r"\d+:\d\d min · .* km · \d+% battery left · about \d+ p"))
    assert page.locator("path.swath").count() > 1
    press(page, "The ground is level")
    mission = saved(page, editor)
    assert (len(mission.targets), mission.is_whole_flight, mission.flat_ground) == (4, True, True)

    planned(page)
    press(page, "Download…")
    with page.expect_download() as download:
        press(page, "Briefing to print")
    briefing = browser.new_page()
    briefing.set_content(download.value.path().read_text())
    assert "area 1" in briefing.inner_text("body")
    assert len(re.findall(rb"/Type\s*/Page\b", briefing.pdf(format="Letter"))) == 1
    assert editor.asked == []
