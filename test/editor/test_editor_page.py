"""The editor in real Chromium, with its real server. Requests for tiles are caught in the browser, and never sent."""

import re

import pytest
from editor_pages import drag, planned, press, row, saved
from editors import MISSION
from playwright.sync_api import expect

from uav_surveillance_planner.editor import live_plan

AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"


def test_things_are_dragged_reshaped_and_deleted_and_that_is_undone(open_editor):
    page, editor = open_editor(MISSION + AREA)
    planned(page)
    drag(page, "weir", 0, 150)
    assert editor.settled()["isCurrent"]
    visited = [visit["place"] for visit in editor.get("plan")["content"]["routes"][0]["visits"]]
    assert editor.get("mission")["things"][0]["place"] in visited
    row(page, "plot").click()
    drag(page, "Corner 3", 40, 0)
    assert saved(page, editor).targets[2].extent.area[2][0] > 620
    drag(page, "Add a corner after corner 1", 0, 30)
    expect(page.get_by_label("Corner 5", exact=True)).to_be_visible()
    page.get_by_label("Corner 1", exact=True).click(button="right")
    expect(page.get_by_label("Corner 5", exact=True)).to_be_hidden()
    page.locator(".label", has_text="mill").click()
    page.keyboard.press("Delete")
    weir, plot = saved(page, editor).targets
    assert (weir.y < 200, len(plot.extent.area)) == (True, 4)
    for _ in range(5):
        page.keyboard.press("Control+z")
    saved(page, editor)
    assert editor.path.read_text() == MISSION + AREA


LONGEST_HEADER = """() => {
  document.querySelector("h1").textContent = "a long name ".repeat(12);
  const figures = "63:29 min · 104.2 km · 4 routes · 90% battery left · about 2000 pictures";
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


@pytest.mark.parametrize("has_touch", [False, True])
def test_the_headers_words_never_move_the_map_under_the_pointer(open_editor, has_touch):
    page, _ = open_editor(has_touch=has_touch)
    for width in (320, 375, 720, 721, 900, 1200, 1201, 1280, 1600):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(LONGEST_HEADER) == page.evaluate(SHORTEST_HEADER), width


def test_it_is_used_with_the_keyboard_alone(open_editor):
    page, editor = open_editor()

    def tab_to(name):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.innerText ?? ''").split("\n")[0] == name:
                page.keyboard.press("Enter")
                return
        pytest.fail(f"Tab never reaches {name}")

    tab_to("Point")
    page.keyboard.press("Enter")
    expect(row(page, "point 1")).to_be_visible()
    page.keyboard.press("Escape")
    tab_to("weir")
    tab_to("Move with the keys")
    with page.expect_response("**/do/edit"):
        page.keyboard.press("Shift+ArrowRight")
    weir, _, added = saved(page, editor).targets
    assert (weir.x > 920, added.name) == (True, "point 1")


@pytest.mark.parametrize("size", [(820, 1100), (360, 740)], ids=["tablet", "phone"])
def test_it_fits_a_touch_screen(open_editor, size):
    page, _ = open_editor(size=size, has_touch=True)
    planned(page)
    page.get_by_role("button", name="Keep-out circle").tap()
    page.locator("#map").tap(position={"x": 250, "y": 60})
    expect(page.locator("#selection").get_by_label("Radius")).to_have_value("100")
    page.get_by_role("button", name="Aircraft and site").tap()
    shown = "[...document.querySelectorAll('header *, #tools *, #clock > *, aside *')]"
    assert page.evaluate(f"{shown}.filter(e => e.getBoundingClientRect().right > innerWidth + 0.5).length") == 0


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


def test_two_thousand_targets_are_drawn_on_a_canvas_and_still_dragged(open_editor):
    rows = "".join(f"- {{name: T{k}, x: {300 * (k % 50)}, y: {300 * (k // 50)}}}\n" for k in range(2000))
    # A fault keeps the planner from taking the test's time.
    page, editor = open_editor(f"{MISSION}{rows}laps: many\n")
    # To find a row by its accessible name, Playwright would work out that of every row.
    wanted = row(page, "T1000")
    expect(wanted).to_have_accessible_name("T1000 point")
    wanted.click()
    assert (page.locator(".handle").count(), page.locator("#map canvas").count()) == (2, 1)
    with page.expect_response("**/do/edit"):
        drag(page, "T1000", 30, 0)
    assert float(editor.get("mission")["values"]["targets"][1002]["x"]) > 100
