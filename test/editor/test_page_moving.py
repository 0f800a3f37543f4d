"""Selecting, moving and deleting things on the map, in a real browser."""

import numpy as np
import pytest
from editor_pages import centre, drag, drag_from, handle, planned, press, row, saved
from editors import MISSION
from playwright.sync_api import expect

AREA = "- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}\n"
PLOT = [[200, 200], [600, 200], [600, 600], [200, 600]]


def metres_a_pixel(page):
    """The mast is 400 m north of the weir."""
    return 400 / (centre(page, "weir")[1] - centre(page, "mast")[1])


def selected(page):
    return page.locator(".handle.selected").evaluate_all("(all) => all.map((each) => each.ariaLabel).sort()")


def shift_of(corners, earlier):
    """Return how far some corners have moved, and check that they moved as one."""
    shifts = np.subtract(corners, earlier)
    assert np.ptp(shifts, axis=0).max() < 0.3
    return shifts[0]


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


def test_a_drag_outlasts_the_servers_answer_to_the_drag_before_it(open_site):
    site = open_site()
    page = site.page
    scale = metres_a_pixel(page)
    held = []
    page.route("**/do/edit", lambda route: held.append(route), times=1)
    drag_from(page, centre(page, "weir"), 0, 40)
    x, y = centre(page, "plot")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 20, y)
    with page.expect_response("**/api/mission"):
        held[0].continue_()
    expect(page.locator("#undo")).to_be_enabled()
    assert centre(page, "plot") == pytest.approx((x + 20, y), abs=1)
    page.mouse.move(x + 50, y)
    page.mouse.up()
    targets = site.targets()
    assert targets["weir"]["y"] == pytest.approx(300 - 40 * scale, abs=3)
    assert shift_of(targets["plot"]["area"], PLOT) == pytest.approx([50 * scale, 0], abs=3)


def test_each_arrow_key_moves_a_step_and_a_delete_at_once_takes_only_its_thing(open_site):
    site = open_site()
    page = site.page
    scale = metres_a_pixel(page)
    handle(page, "weir").click()
    for step in range(10):
        page.keyboard.press("ArrowRight")
        if step in (3, 6):
            # The steps so far become an edit, whose answer comes among the next steps.
            page.wait_for_event("request", lambda request: request.url.endswith("do/edit"))
    before = site.targets()
    assert before.pop("weir")["x"] == pytest.approx(900 + 40 * scale, abs=2)
    for key in ("ArrowUp", "Delete", "Delete"):
        page.keyboard.press(key)
    assert site.targets() == before


def test_delete_takes_only_what_is_seen_to_be_selected(open_site):
    site = open_site()
    page = site.page
    handle(page, "plot").click()
    for elsewhere in (handle(page, "Add a corner after corner 1"), page.get_by_label("Background"), row(page, "weir")):
        elsewhere.press("Delete")
    page.locator("#selection input[type=checkbox]:visible").first.press("Delete")
    press(page, "Aircraft and site")
    page.keyboard.press("Delete")
    handle(page, "Corner 4").press("Delete")
    page.keyboard.press("Delete")
    assert site.targets()["plot"]["area"] == PLOT[:3]
    handle(page, "Corner 3").press("Delete")
    expect(page.locator("#notice")).to_contain_text("at least 3 corners")
    press(page, "Targets")
    row(page, "plot").press("Delete")
    assert list(site.targets()) == ["weir", "mill", "river"]


def test_a_small_zone_a_body_and_a_junction_each_move_as_one(open_site):
    site = open_site()
    page = site.page
    scale = metres_a_pixel(page)
    launch = centre(page, "launch")
    handle(page, "mast").click()
    expect(handle(page, "Corner 1")).to_be_visible()
    x, y = centre(page, "mast")
    drag_from(page, (x + 3, y + 3), 30, 0)
    x, y = centre(page, "plot")
    drag_from(page, (x - 40, y + 40), 0, 20)
    handle(page, "river").click()
    drag_from(page, centre(page, "Corner 2"), -30, 0)
    values = site.values()
    mast = [[880, 680], [920, 680], [920, 720], [880, 720]]
    assert shift_of(values["keep_out"][0]["polygon"], mast) == pytest.approx([30 * scale, 0], abs=3)
    assert shift_of(values["targets"][2]["area"], PLOT) == pytest.approx([0, -20 * scale], abs=3)
    main, branch = values["targets"][3]["line"]
    assert main[1] == branch[0] == pytest.approx([-400 - 30 * scale, 400], abs=3)
    assert centre(page, "launch") == launch


def test_a_click_selects_and_a_double_click_adds_only_what_was_clicked(open_site):
    site = open_site()
    page = site.page
    handle(page, "weir").click()
    x, y = centre(page, "plot")
    page.keyboard.down("Shift")
    page.mouse.click(x - 40, y + 40)
    page.keyboard.up("Shift")
    assert selected(page) == ["plot", "weir"]
    handle(page, "plot").click()
    page.mouse.dblclick(*centre(page, "Add a corner after corner 1"))
    assert len(site.targets()["plot"]["area"]) == 5
    page.mouse.dblclick(*centre(page, "Corner 2"))
    assert site.targets()["plot"]["area"] == PLOT


def test_a_finger_drags_a_pin_but_pans_from_a_shape_that_is_not_selected(open_site):
    site = open_site(size=(768, 1024), has_touch=True)
    page = site.page
    screen = page.context.new_cdp_session(page)

    def swipe(x, y):
        for kind, right in (("touchStart", 0), ("touchMove", 20), ("touchMove", 40)):
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + right, "y": y}]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    scale = metres_a_pixel(page)
    x, y = centre(page, "plot")
    swipe(*centre(page, "weir"))
    assert centre(page, "plot") == (x, y)
    swipe(x - 35, y + 35)
    targets = site.targets()
    assert (targets["weir"]["x"], targets["plot"]["area"]) == (pytest.approx(900 + 40 * scale, abs=4), PLOT)
    assert centre(page, "plot")[0] > x + 15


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
