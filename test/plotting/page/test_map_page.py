"""The page in real Chromium, offline. Requests for tiles are caught in the browser, and never sent."""

import json
import re
from dataclasses import replace

import pytest
from builders import FLIGHTS, small_mission, target
from cameras import camera, carrying
from hills import over, write_ground
from playwright.sync_api import expect
from surveys import area, line, survey
from whole_flights import HOVER, fleet_from_one_pad

from uav_surveillance_planner import (
    CircleZone,
    FleetMember,
    Radio,
    Separation,
    arrivals,
    load_plan,
    plan_tour,
    save_plan,
)
from uav_surveillance_planner.examples import example_path
from uav_surveillance_planner.faults import Fault, Subject
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.plotting.page.content import page_content

HOSTILE = "</script><img src=x onerror=document.title='run'>&amp; $style"


@pytest.fixture(scope="module")
def plan_file(tmp_path_factory):
    mission = small_mission(3, 4, keep_out=[CircleZone(HOSTILE, 1500, 1500, 100)], notes=[HOSTILE])
    mission = replace(mission, targets=[replace(mission.targets[0], name=HOSTILE), *mission.targets[1:]])
    save_plan(plan_tour(mission), path := tmp_path_factory.mktemp("page") / "plan.json")
    return path


def content_of(page):
    return json.loads(page.locator("#content").text_content())


def test_it_shows_everything_offline_and_names_stay_text(show, plan_file):
    page, asked = show("export", plan_file)
    assert [page.locator(kind).count() for kind in (".target", ".region", ".zone-area", "tbody tr")] == [4, 4, 1, 4]
    assert f"{Track(load_plan(plan_file)).tour_length / 1000:.1f} km" in page.locator("h2").inner_text()
    assert page.locator(".arrow").count() > 4
    for place in ("tbody", "#zones", "#warnings", ".leaflet-tooltip-pane"):
        assert HOSTILE in page.locator(place).text_content()
    assert (page.title(), page.locator("img[src=x]").count()) == ("Imaging tour: 4 targets", 0)
    assert "tile server" in page.locator("#tiles").inner_text()
    assert {address.split("/")[2][2:] for address in asked} == {"tile.opentopomap.org"}


def test_the_schedule_the_map_and_the_slider_are_linked(show, plan_file):
    page, _ = show("export", plan_file)
    rows = page.locator("tbody tr")
    before = page.locator(".aircraft").bounding_box()
    sight = page.locator(".sight").get_attribute("d")
    rows.nth(2).click()
    name = rows.nth(2).locator("td").nth(1).inner_text().split("\n")[0]
    assert f"in view: {name}" in page.locator("#now").text_content()
    assert page.locator(".aircraft").bounding_box() != before
    assert page.locator(".sight").get_attribute("d") != sight
    page.locator(".target").nth(1).dispatch_event("click")
    assert "selected" in rows.nth(1).get_attribute("class")
    page.locator("#time").fill("0")
    assert page.locator("#now").text_content().startswith("0:00 of")
    page.locator("#play").click()
    page.locator("#now").filter(has_not_text="0:00 of").wait_for()


def test_it_fits_a_phone(show, plan_file):
    page, _ = show("simulate", plan_file, width=360)
    assert (
        page.evaluate("[document.body, document.querySelector('aside')].map(e => e.scrollWidth <= 360)") == [True] * 2
    )
    assert page.locator("#map").bounding_box()["height"] > 300
    assert page.locator("h1").inner_text() == "4 of 4 targets imaged"


def test_a_mission_with_no_origin_asks_for_no_tiles(show):
    page, asked = show("plan", FLIGHTS.parent / "missions" / "five_targets.yaml")
    assert (asked, page.locator(".target").count()) == ([], 5)


def test_terrain_gives_relief_and_a_profile(show):
    page, _ = show("plan", example_path("ridge_patrol"), "--time-limit", 0.3)
    assert page.locator(".leaflet-image-layer").evaluate("picture => picture.naturalWidth") > 100
    assert page.locator("#profile polyline").count() == 1
    assert "above the ground" in page.locator("#now").text_content()
    least = min(
        height - ground
        for height, ground in zip(*map(content_of(page)["routes"][0]["motion"].get, ("height", "ground")), strict=True)
    )
    stated = re.search(r"least clearance (\d+) m", page.locator("h2").inner_text())
    assert int(stated[1]) == pytest.approx(least, abs=5)


def test_each_visit_has_its_footprint_and_resolution(show, tmp_path):
    save_plan(plan_tour(carrying(camera(), small_mission(4, 5)), time_limit=0.2), tmp_path / "plan.json")
    page, _ = show("export", tmp_path / "plan.json")
    assert page.locator("path.footprint").count() == 5
    assert page.locator("tbody").text_content().count("on target") == 5


def test_whole_flights_show_their_timetable_their_batteries_and_the_radios_shadow(show, tmp_path):
    plan = plan_tour(fleet_from_one_pad(radio=Radio(0, 0, 3, 5000)), time_limit=0.5)
    save_plan(plan, tmp_path / "plan.json")
    page, _ = show("export", tmp_path / "plan.json", width=380)
    states = page.locator("#timetable span")
    assert states.all_inner_texts().count("waiting") == len(plan.routes) - 1
    assert all(route["times"][1] <= route["motion"]["time"][-1] for route in content_of(page)["routes"])
    page.locator("#time").press("End")
    assert all(re.fullmatch(r"landed · battery \d+%", text) for text in states.all_inner_texts())
    assert page.locator("#profile .battery").count() == len(plan.routes)
    assert page.locator(".shadow").count() == 1


def test_a_hover_climbs_and_a_later_flight_alone_begins_at_its_launch(show, tmp_path):
    plan = plan_tour(fleet_from_one_pad(6), time_limit=0.3)
    save_plan(plan, tmp_path / "plan.json")
    last = max(plan.routes, key=lambda route: route.flight.launch_time)
    assert last.flight.launch_time > 0
    page, _ = show("export", tmp_path / "plan.json", "--route", last.aircraft)
    for seconds in (0, 4, 9):
        page.locator("#time").fill(str(seconds))
        assert f" · {HOVER.rate * seconds:.0f} m · " in page.locator("#now").text_content()


def test_each_of_several_routes_over_hills_has_its_clearance_and_its_height_above_the_ground(show, tmp_path):
    slope = write_ground(tmp_path / "slope.tif", lambda x, y: 400 + x / 50 + 0 * y)
    mission = over(
        slope,
        target("hut", 0, 900, aircraft=["hawk"]),
        target("far", 0, -900, aircraft=["kite"]),
        fleet=[FleetMember("hawk"), FleetMember("kite")],
        separation=Separation(100, 20),
    )
    save_plan(plan_tour(mission, time_limit=0.2), tmp_path / "plan.json")
    page, _ = show("export", tmp_path / "plan.json")
    assert ["least clearance" in text for text in page.locator("h2").all_inner_texts()] == [True, True]
    # The ground at the start is 380 m above the sea.
    heights = [route["motion"]["height"][0] - 380 for route in content_of(page)["routes"]]
    assert page.locator("#timetable span").all_inner_texts() == [f"{each:.0f} m above the ground" for each in heights]


def test_the_map_comes_first_on_small_screens(show, plan_file):
    page, _ = show("simulate", plan_file)
    for width, height in ((390, 720), (844, 390), (740, 360), (768, 1024)):
        page.set_viewport_size({"width": width, "height": height})
        expect(page.locator("#profile")).to_be_visible(visible=min(width, height) > 600)
        box = page.locator("#map").bounding_box()
        assert box["width"] * box["height"] > 0.5 * width * height
        for selector in ("#time", "#verdict b"):
            expect(page.locator(selector)).to_be_in_viewport(ratio=1)


def test_a_skipped_target_takes_its_reason_from_the_warning_that_is_about_it():
    plan = load_plan(FLIGHTS.parent / "stored" / "format2_three_aircraft.json")
    name = plan.skipped[0].target
    plan = replace(plan, skipped=[replace(plan.skipped[0], added_time=None)])
    own = Fault("target_skipped", "left out, as {reason}", subjects=[Subject("target", name)], reason="it is too far")
    other = Fault("target_skipped", "{reason}", subjects=[Subject("target", f"{name} 2")], reason="it is in a zone")
    assert page_content(replace(plan, warnings=[other, own]), ())["skipped"][0]["reason"] == "it is too far"
    # An older plan's warnings are only text, and stay in the general list.
    older = page_content(replace(plan, warnings=[f"skipped '{name}': it is too far"]), ())
    assert (older["skipped"][0]["reason"][:6], len(older["warnings"])) == ("no way", 1)


def test_lines_and_areas_show_their_swaths_and_their_gaps(show, tmp_path):
    plan = plan_tour(survey(line(allow_gaps=True), area(), keep_out=[CircleZone("heronry", 850, 200, 250)]))
    save_plan(plan, tmp_path / "plan.json")
    page, _ = show("export", tmp_path / "plan.json", width=380)
    assert page.locator("path.swath").count() == len(plan.route.visits)
    assert (page.locator("path.scanned").count(), page.locator("tbody tr").count()) == (2, 2)
    assert page.locator("path.gap").count() >= 1
    page.locator("#time").fill(str(round(arrivals(plan)[0].time + 2)))
    assert f"scanning {plan.route.order[0]}" in page.locator("#now").text_content()


def test_a_review_shows_the_picture_counts_and_the_thin_places(show):
    case = FLIGHTS / "lost_frames"
    page, _ = show("review", case / "plan.json", case / "flight.BIN", width=380)
    assert (page.locator("img.counts").count(), page.locator("path.thin").count()) == (1, 1)
    assert "198 triggers but 66 pictures" in page.locator(".schedule").text_content()


def test_the_schedule_is_one_stop_for_the_keyboard(show, plan_file):
    page, _ = show("export", plan_file)
    rows = page.locator("tbody tr")
    rows.first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert "selected" in rows.nth(1).get_attribute("class")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.tagName") == "SUMMARY"
    for _ in range(2):
        page.keyboard.press("Shift+Tab")
    assert not page.evaluate("Boolean(document.activeElement.closest('table'))")


def test_nothing_is_cut_off_at_a_phones_width(show):
    page, _ = show("plan", example_path("valley_flight"), "--time-limit", 0.5, width=320)
    page.locator("#time").fill("200")
    page.get_by_role("button", name="Profile").click()
    is_cut = "e => e.getBoundingClientRect().right > 320.5 || (e.clientWidth && e.scrollWidth > e.clientWidth + 1)"
    shown = "[...document.querySelectorAll('#clock :not(svg *), aside *')]"
    assert page.evaluate(f"{shown}.filter({is_cut}).map(e => e.outerHTML.slice(0, 80))") == []
    assert page.locator(".axis.heights span").last.inner_text().endswith(" m")
    assert page.locator(".axis.times span").count() == page.locator(".axis.charge span").count() == 3


def test_a_target_behind_a_wall_is_not_in_view(show, tmp_path):
    wall = write_ground(tmp_path / "wall.tif", lambda x, y: 400 + 55 * (abs(x + 60) < 25) + 0 * y)
    mission = over(wall, target("hut", 0, 0, (15, 90)), target("far", 1500, 0), band=(40, None))
    save_plan(plan_tour(mission), tmp_path / "plan.json")
    page, _ = show("export", tmp_path / "plan.json")
    stories = page.evaluate("""() => Array.from({length: 60}, (_, seconds) => {
        const slider = document.querySelector('#time');
        slider.value = seconds;
        slider.oninput();
        return document.querySelector('#now').textContent.split(' · ').at(-1);
    })""")
    assert list(dict.fromkeys(stories))[:3] == ["next: hut", "hidden by the ground: hut", "in view: hut"]


def test_a_zone_violation_is_in_the_title_and_not_folded_away(show):
    folder = FLIGHTS / "zone_entered"
    page, _ = show("simulate", folder / "plan.json", "--autopilot", "ardupilot", "--items", folder / "tour.waypoints")
    assert "other fault" in page.locator("h1").inner_text()
    assert "keep-out zone" in page.locator("#faults").inner_text()


def test_sorties_play_in_turn(show):
    page, _ = show("export", FLIGHTS.parent / "stored" / "format2_sorties.json")
    states = page.locator("#timetable span")
    page.locator("#time").fill("20")
    assert (states.nth(1).inner_text(), page.locator(".aircraft:visible").count()) == ("waiting", 1)
    page.locator("#time").fill(str(round(content_of(page)["routes"][1]["times"][0] + 5)))
    assert (states.nth(0).inner_text(), page.locator(".aircraft:visible").count()) == ("done", 1)


def test_a_fleet_has_names_and_heights_and_a_skipped_target_its_reason(show):
    path = FLIGHTS.parent / "stored" / "format2_three_aircraft.json"
    page, _ = show("export", path)
    names = [f"{part.route.aircraft}, {part.mission.vehicle.altitude:.0f} m" for part in load_plan(path).parts]
    assert page.locator(".aircraft b").all_inner_texts() == names
    assert re.search(r"optional, and the \d+ s that it would add do not fit", page.locator("#skipped").inner_text())


def test_no_tile_is_fetched_after_back_once_none_was_chosen(show, plan_file):
    page, asked = show("export", plan_file)
    page.locator("#tiles select").select_option("none")
    page.goto("about:blank")
    asked.clear()
    page.go_back()
    page.locator(".target").first.wait_for()
    assert (page.locator("#tiles select").input_value(), page.locator(".leaflet-tile").count()) == ("none", 0)
    assert asked == []


def test_a_label_selects_its_target_and_show_all_brings_the_tour_back(show, plan_file):
    page, _ = show("export", plan_file)
    before = page.locator(".track").bounding_box()
    page.locator(".label:visible", has_text="2. ").click()
    assert "selected" in page.locator("tbody tr").nth(1).get_attribute("class")
    page.locator("#map").press("ArrowLeft")
    page.locator(".leaflet-pan-anim").wait_for(state="detached")
    assert page.locator(".track").bounding_box() != before
    page.get_by_role("button", name="Show all").click()
    assert page.locator(".track").bounding_box() == pytest.approx(before, abs=2)
    # No corner of a region is farther than 2° round from the next, or rounded to a pixel.
    assert min(len(visit["region"][0]) for visit in content_of(page)["routes"][0]["visits"]) > 180
    assert "." in page.locator(".region").first.get_attribute("d")
