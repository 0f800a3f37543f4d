import html
import re
from dataclasses import replace

import numpy as np
import pytest
from builders import ORIGIN, target
from hills import over, write_ground
from whole_flights import PAD, fleet_from_one_pad

from uav_surveillance_planner import (
    Fault,
    FleetMember,
    InputError,
    export_mission,
    plan_tour,
    sample_track,
    save_plan,
    simulate_flight,
)
from uav_surveillance_planner.plotting.briefing.sheets import timetable_page
from uav_surveillance_planner.plotting.briefing.words import duration

LONG_NAME = "the <b>hawk</b> of the northern fire district, second crew"
COUNT_LINES = """cell => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
}"""


def text_of(path):
    markup = re.sub(r"<style>.*</style>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]*>", " ", markup))


def printed(browser, markup):
    """Return a page that is laid out as on a sheet of A4."""
    page = browser.new_page(viewport={"width": 703, "height": 1032})
    page.emulate_media(media="print")
    page.set_content(markup)
    return page


@pytest.mark.parametrize(
    ("seconds", "words"), [(0, "0 s"), (59.6, "1 min 00 s"), (750, "12 min 30 s"), (3725, "1 h 02 min 05 s")]
)
def test_a_time_has_its_units(seconds, words):
    assert duration(seconds) == words


def test_each_flight_of_a_fleet_has_its_own_briefing_and_all_are_in_the_timetable(cli, tmp_path):
    mission = fleet_from_one_pad(6)
    plan = plan_tour(replace(mission, fleet=[FleetMember(LONG_NAME), *mission.fleet[1:]]))
    save_plan(plan, tmp_path / "p.json")
    files = "--out", tmp_path / "m.plan", "--briefing", tmp_path / "b.html"
    status, _, complaints = cli("export", tmp_path / "p.json", "--autopilot", "ardupilot", *files)
    assert status == 0, complaints
    timetable = text_of(tmp_path / "b.timetable.html")
    pages = {path.stem.removeprefix("b_"): text_of(path) for path in tmp_path.glob("b_*.html")}
    assert len(pages) == len(plan.routes) > 1
    for title, route in zip(plan.titles, plan.routes, strict=True):
        ((label, page),) = [(label, page) for label, page in pages.items() if f"Briefing: {title} " in page]
        assert (tmp_path / f"m_{label}.plan").exists()
        assert f"m_{label}.plan" in page
        assert f"m_{label}.plan" in timetable
        flight = route.flight
        assert re.search(
            rf"{re.escape(title)} +{duration(flight.launch_time)} +{duration(flight.touchdown_time)}", timetable
        )
        assert f"{duration(flight.flight_time)} in the air" in page
        assert f"Track of {title} " in page
        assert not any(other in page for other in plan.titles if other != title)
        assert f"lands with {int(100 - 100 * flight.endurance_used / 2400)}%" in page
        assert re.findall(r"(\w+) +\d[\d mins]+ s +(?:fly-over|\d+ loop)", page) == list(route.order)


def test_over_hills_it_gives_the_real_heights_the_returns_and_every_warning_whole(tmp_path, browser):
    def valley(x, y):
        return 400 - 170 * np.exp(-(((x - 500) / 120) ** 2)) + 0 * y

    mission = over(write_ground(tmp_path / "valley.tif", valley), target("far", 1500, 0), launch=PAD)
    plan = plan_tour(replace(mission, vehicle=replace(mission.vehicle, endurance=2400)))
    warnings = [Fault("remark", "{words}", words=f"warning {number} " + 60 * "long ") for number in range(9)]
    plan = replace(plan, warnings=warnings)
    report = export_mission(plan, tmp_path / "m.plan", "px4", briefing=tmp_path / "b.html")
    with printed(browser, (tmp_path / "b.html").read_text(encoding="utf-8")) as sheet:
        page = sheet.inner_text("body")
    track = sample_track(plan, 2)
    greatest = int(re.search(r"to (\d+) m above the ground", page)[1])
    assert greatest == pytest.approx((track.z - valley(track.x, track.y)).max(), abs=3)
    assert greatest > 200
    assert report.warnings
    assert all(warning.strip() in page for warning in (*report.warnings, *warnings))
    assert "It climbs to at least" in page
    assert "…" not in page
    assert re.search(r"(?s)to check by hand.*FW_T_CLMB_MAX >= ", page)


def test_a_tour_has_one_too_and_a_wrong_name_writes_nothing(five_plan, tmp_path):
    plan = five_plan.placed_at(ORIGIN)
    with pytest.raises(InputError, match=r"b\.pdf: .* \.html"):
        export_mission(plan, tmp_path / "m.plan", "ardupilot", briefing=tmp_path / "b.pdf")
    assert not list(tmp_path.iterdir())
    export_mission(plan, tmp_path / "m.plan", "ardupilot", briefing=tmp_path / "b.html")
    assert "with no landing" in text_of(tmp_path / "b.html")


def test_it_counts_the_pictures_that_the_items_take_and_marks_a_predicted_miss(five_plan, tmp_path):
    plan = five_plan.placed_at(ORIGIN)
    export_mission(plan, tmp_path / "m.plan", "ardupilot", briefing=tmp_path / "b.html")
    page = text_of(tmp_path / "b.html")
    flown = simulate_flight(plan, "ardupilot")
    assert f"about {len(flown.recording.pictures.time)} pictures" in page
    missed = {each.name for each in flown.targets if not each.in_view}
    assert missed
    assert page.count("see the warnings") == len(missed)
    assert re.search("Warnings +predicted on", page)


def test_eight_flights_with_long_names_are_printed_whole_and_no_time_is_broken(browser):
    mission = fleet_from_one_pad(2)
    plan = plan_tour(replace(mission, fleet=[FleetMember(LONG_NAME)]))
    route = plan.routes[0]
    flights = [replace(route.flight, launch_time=700.0 * number) for number in range(8)]
    plan = replace(plan, routes=[replace(route, flight=flight) for flight in flights])
    with printed(browser, timetable_page(plan, "p.json", dict.fromkeys(plan.titles, 60 * "m"))) as page:
        assert page.locator("td:nth-child(1)").all_inner_texts() == list(plan.titles)
        launches = page.locator("td:nth-child(2)")
        assert launches.all_inner_texts() == [duration(flight.launch_time) for flight in flights]
        assert {cell.evaluate(COUNT_LINES) for cell in launches.all()} == {1}
        assert page.evaluate("document.documentElement.scrollWidth") <= 703
