"""A flight with a clock, in the picture, the briefing and the map page.

It is launched at 13:20:16, images 'weir', circles for 212 s, and dwells on 'mill' in the second of its two windows.
"""

import html
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect
from waiting_flights import waiting, with_windows

from uav_surveillance_planner import load_plan, simulate_flight
from uav_surveillance_planner.geometry.measures.clock import waits_of
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.plotting.briefing.clock import timed_rows, wait_rows
from uav_surveillance_planner.plotting.briefing.sheets import timetable_page
from uav_surveillance_planner.plotting.choice import draw
from uav_surveillance_planner.plotting.page.content import page_content
from uav_surveillance_planner.plotting.timing.waits import arrow_places
from uav_surveillance_planner.plotting.timing.windows import use_words, window_uses
from uav_surveillance_planner.plotting.tour import draw_plan

STORED = Path(__file__).with_name("timed_flight.json")


@pytest.fixture(scope="module")
def plan():
    return load_plan(STORED)


def launched_later(plan, seconds):
    flight = plan.route.flight
    return replace(plan, routes=[replace(plan.route, flight=replace(flight, launch_time=flight.launch_time + seconds))])


def in_seconds(plan):
    return replace(plan, mission=replace(plan.mission, start_time=None))


def outcomes(plan):
    return [use_words(plan.mission, use) for use in window_uses(plan)]


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_every_window_is_said_to_be_met_missed_or_not_used(plan):
    assert outcomes(plan) == ["met at 13:20:59", "not used", "met from 13:25:06 to 13:25:28"]
    assert outcomes(in_seconds(plan)) == ["met at 1259 s", "not used", "met from 1506 s to 1528 s"]
    assert outcomes(launched_later(plan, 30))[0] == "missed by 30 s, imaged at 13:21:29"


def test_the_picture_has_clock_times_from_the_launch_and_shows_the_wait_and_the_windows(plan):
    figure, axes = draw_plan(plan)
    windows = figure.axes[-1]
    assert axes.get_title() == "3 targets in 1 flight, from 13:20:16 to 13:27:00"
    assert "wait" in axes.get_legend_handles_labels()[1]
    assert windows.get_xlim() == pytest.approx((1216, 1620), abs=0.5)
    assert (windows.get_xticks()[0], windows.get_xticklabels()[0].get_text()) == (1260, "13:21")
    assert [label.get_text() for label in windows.get_yticklabels()] == ["weir", "mill"]
    assert [(bar.get_x(), bar.get_width()) for bar in windows.patches] == [(1200, 60), (300, 300), (1500, 180)]


def test_a_flight_to_one_target_is_in_the_legend(plan):
    alone = replace(plan.route, visits=plan.route.visits[-1:])
    sorties = replace(plan, mission=replace(plan.mission, max_sorties=2), routes=[plan.route, alone])
    assert " sortie 2, 404 s" in draw_plan(sorties)[1].get_legend_handles_labels()[1]


def test_no_arrow_is_spent_on_a_wait(plan):
    (wait,) = waits_of(plan)
    arrows = arrow_places(plan, Track(plan), 20)
    assert len(arrows.x) >= 20
    assert not np.any((wait.distance < arrows.distance) & (arrows.distance < wait.distance + 20 * wait.seconds))


def test_the_briefing_gives_the_launch_the_windows_and_the_wait_as_clock_times(cli, tmp_path):
    files = "--out", tmp_path / "m.plan", "--briefing", tmp_path / "b.html"
    status, _, complaints = cli("export", STORED, "--autopilot", "ardupilot", *files)
    assert status == 0, complaints
    text = text_of((tmp_path / "b.html").read_text(encoding="utf-8"))
    for words in (
        "Clock times are on 2027-06-01, UTC+02:00.",
        "Launch At 13:20:16.",
        "Touchdown At 13:27:00. It must be down by 13:32:00.",
        "3 barn 13:25:59",
        "mill 13:25:00 to 13:28:00 met from 13:25:06 to 13:25:28 6 s early, or 2 min 32 s late",
        "13:21:16 3 min 32 s mill 9 circles of 75 m radius",
    ):
        assert words in text


def test_with_no_start_time_a_briefing_counts_from_time_zero(plan):
    plan = in_seconds(plan)
    rows = dict(timed_rows(plan, plan.route.flight, is_kept_apart=False))
    assert rows["Launch"].startswith("At 20 min 16 s after time zero.")
    assert wait_rows(plan)[0][0] == "21 min 16 s"


def test_a_timetable_dates_a_flight_on_the_next_day(plan):
    late = launched_later(plan, 11 * 3600).route
    sorties = replace(plan, mission=replace(plan.mission, max_sorties=2), routes=[plan.route, late])
    text = text_of(timetable_page(sorties, "", {}))
    assert "sortie 1 13:20:16 13:27:00" in text
    assert "sortie 2 2027-06-02 00:20:16 2027-06-02 00:27:00" in text


def test_the_page_plays_from_the_launch_in_clock_times_and_names_the_wait(plan, browser, tmp_path):
    draw(plan, tmp_path / "map.html")
    # The times are the mission's, wherever the reader is.
    with browser.new_context(offline=True, timezone_id="America/Denver") as context:
        page = context.new_page()
        page.goto((tmp_path / "map.html").as_uri(), timeout=120_000)
        expect(page.locator("h2.route")).to_contain_text("launch at 13:20:16, touchdown at 13:27:00")
        expect(page.locator("td.time")).to_have_text(["13:20:59", "13:25:06", "13:25:59"])
        expect(page.locator("small.met").last).to_contain_text("13:25:00 to 13:28:00: met from 13:25:06")
        expect(page.locator(".label.wait")).to_have_text("wait 212 s")
        expect(page.locator("#now")).to_have_text(re.compile("^13:20:16 · 0 m"))
        page.locator("#time").fill("1400")
        expect(page.locator("#now")).to_have_text(re.compile("^13:23:20 .* waiting on circles, before mill$"))
        page.locator("#time").press("End")
        expect(page.locator("#now")).to_contain_text("13:27:00")


def test_a_review_says_which_targets_were_imaged_outside_their_windows():
    late = launched_later(with_windows(waiting(), 30, 30, only=["silo"]), 100)
    content = page_content(late, [simulate_flight(late, model="point-mass")])
    (route,) = content["routes"]
    (silo,) = [visit for visit in route["visits"] if visit["name"] == "silo"]
    assert content["review"]["words"] == "Not complete. Imaged outside its window: silo."
    assert re.fullmatch(r"imaged \d+\ss too late for its window", silo["result"])
    assert [phrase["kind"] for phrase in silo["timing"]] == ["window"]
    assert any(remark.startswith("window of 'silo'") for remark in route["remarks"])
