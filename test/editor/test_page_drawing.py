"""The map's tools, in a real browser."""

import pytest
from editor_pages import centre, click_map, drag_from, handle, press, row, saved
from playwright.sync_api import expect

from uav_surveillance_planner import load_mission

FLEET = "fleet: [{name: hawk}, {name: kite}]\nseparation: {horizontal: 150, vertical: 20}\n"


def choose_station(page, title):
    press(page, "Launch, recovery and radio")
    page.get_by_role("menuitem", name=title, exact=True).click()


def test_a_double_click_makes_one_thing_and_undo_takes_back_a_corner(open_site):
    site = open_site()
    page = site.page
    press(page, "Point")
    page.mouse.dblclick(200, 150)
    press(page, "Keep-out circle")
    page.mouse.dblclick(300, 150)
    expect(handle(page, "zone 1")).to_be_focused()
    press(page, "Line")
    click_map(page, (100, 560), (200, 620), (300, 560))
    page.keyboard.press("Control+z")
    expect(page.locator("path.sketched")).to_have_count(2)
    page.mouse.dblclick(420, 680)
    values = site.values()
    assert [target["name"] for target in values["targets"][4:]] == ["point 1", "line 1"]
    assert (len(values["targets"][5]["line"]), len(values["keep_out"])) == (3, 2)


def test_a_line_snaps_to_pins_and_corners_unless_alt_is_held(open_site):
    site = open_site()
    page = site.page
    handle(page, "plot").click()
    mill, corner, weir = (centre(page, title) for title in ("mill", "Corner 3", "weir"))
    press(page, "Line")
    for x, y in (mill, corner):
        page.mouse.click(x + 5, y - 4)
    page.keyboard.down("Alt")
    page.mouse.click(weir[0] + 6, weir[1])
    page.keyboard.up("Alt")
    press(page, "Finish")
    site.values()
    things = {thing["name"]: thing for thing in site.editor.get("mission")["things"]}
    first, second, third = things["line 1"]["runs"][0]["places"]
    assert first == pytest.approx([47.398, 8.545], abs=1e-6)
    assert second == pytest.approx(things["plot"]["runs"][0]["places"][2], abs=1e-6)
    assert third[1] > things["weir"]["place"][1] + 5e-5
    drag_from(page, mill, 0, -30)
    assert (centre(page, "mill"), centre(page, "Corner 1")[1]) == (mill, pytest.approx(mill[1] - 30, abs=1))


def test_a_hole_is_drawn_only_inside_an_area_and_goes_with_its_corners(open_site):
    site = open_site()
    page = site.page
    x, y = centre(page, "plot")
    press(page, "Hole in an area")
    for right, down in ((-40, -40), (40, -40), (0, 160)):
        page.mouse.click(x + right, y + down)
    press(page, "Finish")
    expect(page.locator("#notice")).to_contain_text("inside one area")
    press(page, "Take back the last corner")
    page.mouse.click(x, y + 40)
    press(page, "Finish")
    (hole,) = site.targets()["plot"]["holes"]
    assert [200 < east < 600 and 200 < north < 600 for east, north in hole] == [True] * 3
    handle(page, "Corner 1 of hole 1").press("Delete")
    assert "holes" not in site.targets()["plot"]


def test_a_recovery_and_a_members_own_stations_are_placed(open_site):
    site = open_site(FLEET)
    page = site.page
    for title, x in (("Recovery", 150), ("kite's launch", 250), ("kite's recovery", 350)):
        choose_station(page, title)
        click_map(page, (x, 600))
    expect(handle(page, "kite's recovery")).to_be_focused()
    site.values()
    site.editor.path.write_text(site.editor.path.read_text().replace("laps: many\n", ""))
    mission = load_mission(site.editor.path)
    hawk, kite = mission.fleet
    assert mission.recovery.x < kite.launch.x < kite.recovery.x
    assert (hawk.launch, hawk.recovery) == (None, None)


def test_it_is_used_with_the_keyboard_alone(open_editor):
    page, editor = open_editor()

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    def tab_to(name, most=80):
        for _ in range(most):
            keys("Tab")
            if page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.innerText").startswith(name):
                return
        pytest.fail(f"Tab does not reach {name}")

    tab_to("Go to", most=20)
    tab_to("Point")
    keys("Enter", "Enter", "Escape")
    expect(row(page, "point 1")).to_be_visible()
    tab_to("Launch, recovery")
    keys("Enter", "ArrowDown", "Enter", "Enter")
    expect(handle(page, "recovery")).to_be_focused()
    keys("Shift+ArrowDown", "Escape")
    tab_to("weir")
    keys("Enter")
    tab_to("Move with the keys")
    keys("Enter", "Shift+ArrowRight")
    mission = saved(page, editor)
    weir, _, added = mission.targets
    assert (weir.x > 920, added.name, mission.recovery.y < added.y - 20) == (True, "point 1", True)
