"""The editor's shell in real Chromium, on screens of each size. Requests for tiles are caught, and never sent."""

import json
import math
import re

import pytest
from editor_pages import centre, click_map, drag, planned, press, row, type_into
from editors import MISSION
from playwright.sync_api import expect

from uav_surveillance_planner.editor import live_plan

LONGEST_HEADER = """() => {
  document.querySelector("h1").textContent = "a long name ".repeat(12);
  const figures = "59 min 29 s · 104.2 km · 4 routes · 90% battery left · about 2000 pictures";
  document.querySelector("#figures").textContent = figures;
  document.querySelector("#phase").textContent = "Compiling the planner, once only…";
  for (const part of document.querySelectorAll("#work > *")) part.hidden = false;
  return [document.querySelector("header").offsetHeight, document.documentElement.scrollWidth];
}"""
SHORTEST_HEADER = """() => {
  for (const part of document.querySelectorAll("h1, #figures, #phase")) part.textContent = "x";
  for (const part of document.querySelectorAll("#work > :not(#phase)")) part.hidden = true;
  return [document.querySelector("header").offsetHeight, document.documentElement.scrollWidth];
}"""


def test_the_headers_words_never_move_the_map_under_the_pointer(open_editor):
    page, _ = open_editor(None, has_touch=True)
    for width in (320, 680, 801, 1100, 1101):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(LONGEST_HEADER) == page.evaluate(SHORTEST_HEADER), width


def test_it_asks_before_its_first_request_to_a_tile_server(open_editor):
    page, editor = open_editor()
    page.get_by_label("Background").select_option("topo")
    page.locator("dialog").get_by_role("button", name="Cancel").click()
    expect(page.get_by_label("Background")).to_have_value("none")
    assert editor.asked == []
    page.get_by_label("Background").select_option("topo")
    with page.expect_request(re.compile("opentopomap")) as request:
        press(page, "Use it")
    assert editor.address.split("/")[3] not in str(request.value.headers)


def test_long_work_is_cancelled(open_editor, monkeypatch):
    monkeypatch.setattr(live_plan, "_SECONDS", (0.3, 600.0))
    page, _ = open_editor()
    expect(page.locator("#phase")).to_have_text("Improving…")
    press(page, "Cancel")
    expect(page.locator("header progress")).to_be_hidden()
    planned(page)


# Those of some parts that reach out of the screen, or whose middle or corners another part covers.
COVERED = """(selectors) => selectors.filter((selector) => {
  const part = document.querySelector(selector);
  part.style.pointerEvents = "auto";
  const { left, top, right, bottom } = part.getBoundingClientRect();
  const middle = [(left + right) / 2, (top + bottom) / 2];
  const pixels = [middle, [left + 4, top + 4], [right - 4, bottom - 4], [left + 4, bottom - 4], [right - 4, top + 4]];
  const isClear = pixels.every(([x, y]) => part.contains(document.elementFromPoint(x, y)));
  part.style.pointerEvents = "";
  return !isClear;
})"""
SMALLEST_BUTTON = """() => {
  const buttons = [...document.querySelectorAll("header button, main button, #finding label, #side-head button")];
  const boxes = buttons.map((each) => each.getBoundingClientRect()).filter((box) => box.width);
  return Math.min(...boxes.flatMap((box) => [box.width, box.height]));
}"""
WIDEST = """() => {
  const parts = [...document.querySelectorAll("header *, #tools *, #clock *, #strip *, aside *")];
  return Math.max(...parts.map((each) => each.getBoundingClientRect().right));
}"""
SMALL_SCREENS = [(844, 390), (740, 360), (390, 720), (360, 740)]


def resize(page, width, height):
    page.set_viewport_size({"width": width, "height": height})
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def test_the_map_has_most_of_a_small_screen_and_nothing_covers_its_controls(open_editor):
    # Without terrain there is a warning too.
    page, _ = open_editor(MISSION.replace("terrain: flat\n", ""), size=(390, 720), has_touch=True)
    planned(page)
    expect(page.locator("#strip")).to_be_visible()
    page.get_by_role("button", name="Area", exact=True).tap()
    for x, y in ((100, 150), (200, 150), (200, 200)):
        page.locator("#map").tap(position={"x": x, "y": y})
    for width, height in [*SMALL_SCREENS, (768, 1024)]:
        resize(page, width, height)
        box = page.locator("#map").bounding_box()
        assert box["width"] * box["height"] > 0.55 * width * height, (width, height)
        parts = ["#hint", "#finish", "#tools", "#go-to", "#background", "#figures", "#download", "#play", "#problems"]
        assert page.evaluate(COVERED, parts) == [], (width, height)
        assert page.evaluate(SMALLEST_BUTTON) >= 34, (width, height)
    page.locator("#finish").tap()
    page.get_by_role("button", name="Edit", exact=True).tap()
    expect(page.locator("#selection").get_by_label("Name", exact=True)).to_have_value("area 1")
    expect(page.locator("#selection")).to_be_in_viewport()


def test_the_strip_keeps_its_room_while_an_edit_is_planned(open_editor, monkeypatch):
    page, _ = open_editor(MISSION.replace("terrain: flat\n", ""), size=(390, 720), has_touch=True)
    expect(page.locator("#problems .warning")).to_be_visible()
    before = page.locator("#map").bounding_box()
    monkeypatch.setattr(live_plan.LivePlan, "_work", lambda *_: None)
    drag(page, "weir", -20, 0)
    expect(page.locator("#problems .warning")).to_be_hidden()
    assert page.locator("#map").bounding_box() == pytest.approx(before, abs=1)
    press(page, "Cancel")
    expect(page.locator("#strip")).to_be_hidden()


def test_enter_again_finishes_though_the_cross_has_moved_and_download_waits_for_a_drawing(open_editor):
    page, _ = open_editor()
    planned(page)
    page.get_by_role("button", name="Line", exact=True).press("Enter")
    click_map(page, (200, 200))
    page.keyboard.press("Enter")
    before = page.locator("#map").bounding_box()
    page.locator("#clock").evaluate("(clock) => { clock.style.height = '300px'; }")
    resize(page, 1280, 800)
    assert page.locator("#map").bounding_box()["height"] < before["height"] - 40
    page.keyboard.press("Enter")
    expect(row(page, "line 1")).to_be_visible()
    planned(page)
    press(page, "Line")
    click_map(page, (200, 400))
    page.locator("#download").click()
    expect(page.locator("#notice")).to_contain_text("not yet in the plan")
    expect(page.locator("dialog")).to_be_hidden()


@pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
def test_the_zones_of_a_file_do_not_widen_the_view_of_the_targets(open_editor, tmp_path):
    ring = [[10.0, 48.0], [10.1, 48.0], [10.1, 48.1], [10.0, 48.0]]
    (tmp_path / "far.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    page, _ = open_editor(MISSION + "keep_out: [{file: far.geojson}]\n")
    planned(page)
    assert math.dist(centre(page, "weir"), centre(page, "mill")) > 100


def test_the_time_of_a_tour_that_repeats_is_said_to_be_a_laps(open_editor):
    started = MISSION.replace("launch:", "start: {x: 0, y: 0, heading_deg: 0}\norigin:")
    page, _ = open_editor(started.replace(" endurance: 2700,", ""))
    expect(page.locator("#figures")).to_have_text(re.compile(r"^(\d+ min )?\d+ s a lap · "))


def test_a_refusal_stays_in_sight_however_a_form_is_scrolled(open_editor):
    page, _ = open_editor(f"{MISSION}laps: many\n", size=(390, 720), has_touch=True)
    expect(page.locator("#problems .refusal")).to_be_visible()
    page.get_by_role("button", name="Aircraft and site").tap()
    for width, height in [*SMALL_SCREENS, (768, 1024), (1400, 900)]:
        resize(page, width, height)
        page.locator("#panels").evaluate("(panels) => panels.scrollTo(0, panels.scrollHeight)")
        assert page.evaluate(COVERED, ["#problems .refusal", "#tools"]) == [], (width, height)
        assert page.evaluate(WIDEST) <= width + 0.5, (width, height)


def test_go_to_takes_places_as_they_are_written_and_answers_in_sight(open_editor):
    page, editor = open_editor(None, size=(390, 720))
    press(page, "Enter coordinates")
    expect(page.get_by_label("Go to")).to_be_focused()
    type_into(page, "Go to", "47,39")
    expect(page.locator("#notice")).to_contain_text("a latitude and a longitude")
    assert page.evaluate(COVERED, ["#notice", "#welcome"]) == []
    type_into(page, "Go to", "33,86° S 70,5 W")
    expect(page.locator("#notice")).to_be_hidden()
    expect(page.locator("#welcome")).to_be_hidden()
    press(page, "Point")
    with page.expect_response("**/do/edit"):
        page.keyboard.press("Enter")
    assert editor.get("mission")["things"][0]["place"] == pytest.approx([-33.86, -70.5], abs=1e-3)
