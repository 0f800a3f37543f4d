"""The saved page of a review, which never shows what was planned as if it had been flown."""

import gzip
import json

import pytest
from builders import FLIGHTS

ONE_MISSED = FLIGHTS / "one_missed"
SORTIES = FLIGHTS / "two_sorties"


def figures_of(page):
    """Return each row of the comparison as flown and as planned, by its label."""
    rows = page.locator(".comparison tbody tr").all_inner_texts()
    return {label: values for label, *values in (row.replace("\xa0", " ").split("\t") for row in rows)}


def story_at(page, seconds):
    page.locator("#time").fill(str(round(seconds)))
    return page.locator("#now").text_content()


def route_of(page, index=0):
    return json.loads(page.locator("#content").text_content())["routes"][index]


def test_the_logged_battery_stands_beside_the_planned_one(show):
    page, _ = show("review", FLIGHTS / "whole_flight" / "plan.json", FLIGHTS / "whole_flight" / "flight.BIN.gz")
    assert page.locator("#verdict b").inner_text().startswith("Complete.")
    figures = figures_of(page)
    # The plan uses 831 s of 2400 s. The log is in the air for 790 s.
    assert (figures["Battery left"], figures["Time in the air"]) == (["85%", "65%"], ["13:10", "12:56"])
    assert " · 1 m · " in story_at(page, 0)
    page.locator("#time").press("End")
    assert "battery 85%" in page.locator("#now").text_content()
    assert page.locator(".legend span").all_inner_texts()[:2] == ["flown", "planned"]
    dashes = "line => getComputedStyle(line).strokeDasharray"
    for flown, planned in ((".flown", ".track"), ("#profile .height", "#profile .planned-height")):
        assert page.locator(flown).evaluate(dashes) == "none" != page.locator(planned).evaluate(dashes)


def test_a_log_with_no_battery_says_so_and_gives_its_own_clearance(show):
    case = FLIGHTS / "go_around"
    page, _ = show(
        "review", case / "plan.json", case / "flight.BIN.gz", "--terrain", FLIGHTS.parent / "stored" / "ridge.tif"
    )
    figures = figures_of(page)
    assert figures["Battery left"] == ["not in the log", "93%"]
    assert figures["Greatest height above the ground"] == ["164 m", "140 m"]
    assert "–" not in figures["Least clearance"]
    assert "battery" not in story_at(page, 60)
    assert page.locator("#profile .battery").count() == 0


def test_a_missed_target_is_named_in_the_verdict_and_as_it_is_passed(show):
    page, _ = show("review", ONE_MISSED / "plan.json", ONE_MISSED / "flight.BIN.gz")
    assert page.locator("#verdict b").inner_text() == "Not complete. Missed: weir."
    assert page.locator(".failed").all_inner_texts() == [
        "missed: in view for 0.61 loops and 17\xa0s, and it needs 1 loop"
    ]
    page.locator(".schedule tr", has_text="weir").click()
    assert page.locator("#now").text_content().endswith("missed: weir")
    # It arrives at 221 s, and circles for 22 s.
    assert story_at(page, 210).endswith("nearing weir, which was missed")
    assert story_at(page, 240).endswith("missed: weir")
    assert story_at(page, 260).endswith("next: pylon")


def test_a_target_in_a_gap_is_not_recorded_and_the_gap_stays_open(show, tmp_path):
    whole = gzip.decompress((ONE_MISSED / "flight.BIN.gz").read_bytes())
    first, last = (whole.index(b"\xa3\x95", len(whole) * share // 100) for share in (39, 43))
    (tmp_path / "gap.BIN").write_bytes(whole[:first] + whole[last:])
    page, _ = show("review", ONE_MISSED / "plan.json", tmp_path / "gap.BIN")
    assert "In a gap in the log: roof." in page.locator("#verdict").inner_text()
    assert "not recorded" in page.locator(".schedule tr", has_text="roof").inner_text()
    assert int(figures_of(page)["Farthest off track"][0].removesuffix(" m")) < 50
    assert [page.locator(each).count() for each in ("#profile .height", "#profile rect", ".log-gap")] == [2, 1, 2]
    assert story_at(page, sum(route_of(page)["unlogged"][0]) / 2).endswith("the log has a gap here")
    assert page.locator(".aircraft").is_hidden()
    assert page.locator(".flown").get_attribute("d").count("M") == 2
    assert "over 5 s" in page.locator("#caveats").inner_text()
    assert story_at(page, 260).endswith("next: pylon")


def test_a_later_sortie_begins_at_its_launch_or_waits_on_the_ground(show):
    page, _ = show("review", SORTIES / "plan.json", SORTIES / "flight.tlog.gz", "--route", "2")
    assert float(page.locator("#time").get_attribute("max")) == pytest.approx(192, abs=2)
    assert " · 0 m · " in story_at(page, 0)
    page, _ = show("review", SORTIES / "plan.json", SORTIES / "flight.tlog.gz")
    launch = route_of(page, 1)["times"][0]
    story_at(page, launch - 5)
    assert (page.locator("#timetable span").last.inner_text(), page.locator(".aircraft:visible").count()) == (
        "waiting",
        0,
    )
    story_at(page, launch + 2)
    assert 0 < int(page.locator("#timetable span").last.inner_text().split()[0]) < 15
