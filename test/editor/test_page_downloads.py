"""A whole job up to its downloads, in a real browser."""

import re
import zipfile

from editor_pages import click_map, planned, press, row, saved, type_into
from editors import MISSION
from playwright.sync_api import expect

SORTIES = """\
vehicle: {speed: 20, turn_radius: 70, altitude: 100, endurance: 420}
launch: {lat: 47.39, lon: 8.54}
terrain: flat
max_sorties: 2
target_defaults: {tilt_deg: [30, 90]}
targets: [{name: weir, x: 2000, y: 0}, {name: mill, x: -2000, y: 0}]
"""


def downloaded(page, holds):
    with page.expect_download() as download:
        page.get_by_role("button", name=re.compile(f"^{holds}: ")).click()
    return download.value.path().read_text(encoding="utf-8")


def opened(browser, html):
    page = browser.new_page()
    page.set_content(html)
    return page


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
    expect(page.locator("#figures")).to_have_text(re.compile(r"\d+.* min.* · .* km · \d+% battery left · about \d+ p"))
    expect(page.locator("path.swath").nth(1)).to_be_attached()
    press(page, "The ground is level")
    mission = saved(page, editor)
    assert (len(mission.targets), mission.is_whole_flight, mission.flat_ground) == (4, True, True)

    planned(page)
    press(page, "Download…")
    press(page, "Prepare the files")
    briefing = opened(browser, downloaded(page, "Briefing"))
    assert "area 1" in briefing.inner_text("body")
    assert len(re.findall(rb"/Type\s*/Page\b", briefing.pdf(format="Letter"))) == 2
    assert editor.asked == []


def test_each_of_several_flights_has_its_own_named_files_and_briefing(open_editor, browser):
    page, _ = open_editor(SORTIES)
    planned(page)
    press(page, "Download…")
    press(page, "Prepare the files")
    with page.expect_download() as download:
        press(page, "Download all, as a .zip")
    with zipfile.ZipFile(download.value.path()) as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    timetable = opened(browser, files["mission.plan-1.arduplane.timetable.html"])
    assert timetable.locator("tbody tr").count() == 2
    for number in (1, 2):
        stem = f"mission.plan-1.arduplane.sortie_{number}"
        briefing = opened(browser, files[f"{stem}.briefing.html"]).inner_text("body")
        assert f"Briefing: sortie {number}" in briefing
        assert ("weir" in briefing) != ("mill" in briefing)
        assert f"{stem}.plan" in files
        assert f"{stem}.plan" in briefing
        assert f"{stem}.plan" in timetable.inner_text("body")


def test_the_choices_are_remembered_by_the_next_editor_and_files_of_other_choices_are_withdrawn(open_editor):
    page, _ = open_editor(MISSION + "origin: {lat: 47.39, lon: 8.54, elevation: 400}\n")
    planned(page)
    press(page, "Download…")
    page.get_by_label("Autopilot").select_option("PX4")
    page.get_by_text("Options", exact=True).click()
    page.locator("dialog").get_by_label("Time between pictures").fill("3,5")
    press(page, "Prepare the files")
    expect(page.locator(".offered-files")).to_contain_text("mission.plan-1.px4.plan")
    page.get_by_label("Autopilot").select_option("ArduPlane")
    expect(page.locator(".offered-files")).to_have_count(0)

    page, _ = open_editor(None)
    planned(page)
    press(page, "Download…")
    expect(page.get_by_label("Autopilot")).to_have_value("px4")
    expect(page.locator("dialog").get_by_label("Time between pictures")).to_be_visible()
    expect(page.locator("dialog").get_by_label("Time between pictures")).to_have_value("3,5")


def test_px4s_refusal_leads_to_the_height_of_level_ground(open_editor):
    page, _ = open_editor(MISSION.replace("terrain: flat\n", ""))
    planned(page)
    press(page, "The ground is level")
    expect(page.locator("#problems")).not_to_contain_text("flat ground")
    planned(page)
    press(page, "Download…")
    page.get_by_label("Autopilot").select_option("PX4")
    press(page, "Prepare the files")
    press(page, "Give the ground's height…")
    page.get_by_label("Its height above sea level").fill("412")
    press(page, "It is level")
    expect(page.locator("dialog")).to_be_hidden()
    planned(page)
    press(page, "Download…")
    press(page, "Prepare the files")
    assert "(512 m above sea level)" in downloaded(page, "Briefing")


def test_the_files_are_withdrawn_when_another_program_changes_the_mission(open_editor):
    page, editor = open_editor(MISSION)
    planned(page)
    press(page, "Download…")
    press(page, "Prepare the files")
    expect(page.locator(".offered-files")).to_be_visible()
    earlier = editor.get("status")["revision"]
    editor.path.write_text(MISSION.replace("x: 900", "x: 700"), encoding="utf-8")
    expect(page.locator("dialog")).to_contain_text("The mission has changed")
    expect(page.locator("dialog button")).to_have_text(["Close"])
    planned(page)
    assert "changed meanwhile" in editor.post("download", kind="kml", revision=earlier)["error"]
