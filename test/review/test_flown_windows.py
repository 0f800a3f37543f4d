"""Flights judged against their windows and `land_by`. The log is of a real flight, which ran about 2% late."""

import functools
import json
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
import shapely
from builders import FLIGHTS
from waiting_flights import LANES, MIDDLE, ROUND, waiting, with_windows

from uav_surveillance_planner import load_plan, review_flight, review_flights, save_plan, simulate_flight
from uav_surveillance_planner.geometry.geodesy import frame_of
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.operations.missed import imaged_in, left_to_fly
from uav_surveillance_planner.review.alignment import align
from uav_surveillance_planner.review.live.monitor import FlightMonitor
from uav_surveillance_planner.review.logs import log_file
from uav_surveillance_planner.review.outcome import assess
from uav_surveillance_planner.review.report import flight_report

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
LOG = FLIGHTS / "whole_flight" / "flight.BIN.gz"
START = datetime(2035, 6, 1, 11, tzinfo=timezone.utc)
series_in = functools.cache(log_file._series_in)


@pytest.fixture
def logged(monkeypatch):
    """Review the log as if it had lifted off so many seconds after `START`, or held no date."""

    def review(plan, lift_off=None, change=lambda series: series):
        def dated(series):
            left_the_ground = next(row[0] for row in series.places if row[4] > 0.5)
            booted_at = None if lift_off is None else START.timestamp() + lift_off - left_the_ground
            return change(replace(series, booted_at=booted_at))

        monkeypatch.setattr(log_file, "_series_in", lambda path: list(map(dated, series_in(path))))
        return review_flight(plan, LOG)

    return review


def codes(faults):
    return [fault.code for fault in faults]


def test_with_no_start_time_the_lift_off_is_taken_to_be_on_time_and_that_is_said(logged):
    flight = logged(with_windows(waiting(laps=4, launch_time=500), land_by=1400), lift_off=9999)
    assert (flight.faults, flight.clock.is_measured, flight.clock.lift_off) == ((), False, pytest.approx(500))
    assert "clock_assumed" in codes(flight.caveats)
    assert [each.target for each in flight.windows] == ["weir", "silo", "barn"] * 4
    assert all(each.is_met and 10 < each.room < 33 for each in flight.windows)
    assert flight.landing_room == pytest.approx(900 - flight.battery.flight_time)
    assert "clock: the lift-off is taken to be on time, at 500 s" in flight_report(flight)


def test_a_logs_own_time_counts_against_a_start_time(logged):
    plan = with_windows(waiting(laps=4, launch_time=500), 30, 30, only=["silo"], start_time=START, land_by=1300)
    on_time = logged(plan, lift_off=500)
    assert (on_time.faults, on_time.clock.is_measured, "clock_assumed" in codes(on_time.caveats)) == ((), True, False)
    late = logged(plan, lift_off=525)
    assert codes(late.faults) == ["imaged_outside_window", "landed_late"]
    assert [each.room_after for each in late.windows] == pytest.approx(
        [each.room_after - 25 for each in on_time.windows]
    )
    assert late.faults[0].figures["by"].value == pytest.approx(-late.windows[-1].room_after)
    assert late.clock.lift_off == pytest.approx(525, abs=1)
    report = flight_report(late)
    for words in ("TOO LATE", "by which it lifted off at 11:08:4", "land_by 11:21:40: touched down at 11:21:5"):
        assert words in report
    assert "TOO EARLY" in flight_report(logged(plan, lift_off=460))
    assert "holds no date and time" in next(each for each in logged(plan).caveats if each.code == "clock_assumed")


@pytest.mark.parametrize("log", ["flight.BIN.gz", "flight.tlog.gz"])
def test_a_real_timed_wait_is_timed_by_the_satellites_and_is_as_its_model_predicts(log):
    """The ground station's own clock was years out."""
    plan = load_plan(FLIGHTS / "timed_wait" / "plan.json")
    flight = review_flight(plan, FLIGHTS / "timed_wait" / log)
    assert (flight.faults, flight.clock.is_measured) == ((), True)
    assert [each.begins for each in flight.windows] == pytest.approx([324, 633, 707], abs=1.5)
    (wait,) = flight.waits
    (predicted,) = simulate_flight(plan, "ardupilot").waits
    assert (wait.planned_turns, wait.turns, predicted.turns) == (11, 10, 10)
    assert predicted.seconds == pytest.approx(wait.seconds, rel=0.02)


def test_a_target_imaged_outside_its_window_is_left_to_fly(logged):
    plan = with_windows(ROUND, only=["weir"], start_time=START)
    again_later = [
        replace(each, windows=[*each.windows, (2000, 3000)]) if each.windows else each for each in plan.mission.targets
    ]
    plan = replace(plan, mission=replace(plan.mission, targets=again_later))
    flight = logged(plan, lift_off=70)
    weir = flight.targets[0]
    assert (weir.in_view, bool(weir.pictures), weir.fault.code) == (True, True, "imaged_outside_window")
    assert imaged_in(plan, [flight]) == ["silo", "barn"]
    assert [target.name for target in left_to_fly(plan, [flight]).targets] == ["weir"]


def test_a_review_keeps_its_verdict_when_the_missed_window_has_closed(cli, tmp_path):
    plan = load_plan(FLIGHTS / "timed_wait" / "plan.json")
    earlier = replace(plan.mission, start_time=plan.mission.start_time - timedelta(seconds=20))
    save_plan(replace(plan, mission=earlier), tmp_path / "p.json")
    log = FLIGHTS / "timed_wait" / "flight.BIN.gz"
    status, printed, message = cli("review", tmp_path / "p.json", log, "--missed", tmp_path / "m.yaml")
    assert (status, "MISSED, 14 s late" in printed, (tmp_path / "m.yaml").exists()) == (1, True, False)
    assert "nothing is left to fly" in message
    assert message.splitlines()[-1].startswith("error: target 'gate' was imaged 14 s too late")


def test_a_log_that_ends_in_the_air_after_land_by_is_late(logged):
    plan = with_windows(ROUND, only=[], start_time=START, land_by=780)
    flight = logged(plan, 200, lambda series: series.between(0, series.places[0][0] + 700))
    late = next(fault for fault in flight.faults if fault.code == "landed_late")
    assert ("was still in the air" in late, flight.landing_room) == (True, None)


def test_the_logs_of_one_flight_with_a_restart_keep_their_own_dates(monkeypatch, logged, tmp_path):
    plan = with_windows(ROUND, start_time=START, land_by=900)
    whole = logged(plan, lift_off=0)
    (series,) = log_file._series_in(LOG)
    cut = series.places[0][0] + 420
    later = series.between(cut + 4, np.inf).later_by(-cut)
    halves = {"a.BIN": series.between(0, cut), "b.BIN": replace(later, booted_at=series.booted_at + cut)}
    monkeypatch.setattr(log_file, "_series_in", lambda path: [halves[path.name]])
    for name in halves:
        (tmp_path / name).write_bytes(b"\xa3\x95")
    (flight,) = review_flights(plan, [tmp_path / "b.BIN", tmp_path / "a.BIN"])
    assert flight.clock.is_measured
    assert flight.landing_room == pytest.approx(whole.landing_room, abs=0.3)
    assert flight.windows[-1].begins == pytest.approx(whole.windows[-1].begins, abs=0.3)


def test_pictures_alone_say_that_they_do_not_judge_the_clock(logged, tmp_path):
    plan = with_windows(ROUND)
    taken = logged(plan).recording.pictures
    places = np.column_stack(frame_of(plan).to_geographic(taken.x, taken.y))
    rows = "".join(f"{number}.jpg,{lat},{lon},510\n" for number, (lat, lon) in enumerate(places))
    (tmp_path / "tags.csv").write_text("name,lat,lon,altitude\n" + rows)
    flight = review_flight(plan, tmp_path / "tags.csv")
    assert (flight.clock, flight.windows, "clock_not_judged" in codes(flight.caveats)) == (None, (), True)


@pytest.mark.parametrize("turns", [1, 3, 6])
def test_a_wait_with_other_turns_than_planned_is_no_dwell_and_moves_what_follows(turns):
    plan = with_windows(waiting((0, 3, 95, MIDDLE)))
    recording = simulate_flight(waiting((0, turns, 95, MIDDLE))).recording
    flight = assess(plan, recording, align(plan, recording.samples))
    (wait,) = flight.waits
    assert (wait.turns, wait.planned_turns, flight.laps, flight.worst_error < 2) == (turns, 3, 1, True)
    assert [target.extra_loops for target in flight.targets] == [0, 0, 0]
    delay = (turns - 3) * wait.planned_seconds / 3
    assert [each.room_before for each in flight.windows] == pytest.approx([30, 30 + delay, 30 + delay], abs=1)
    assert [bool(target.fault) for target in flight.targets] == [False, turns != 3, turns != 3]


def test_only_the_lanes_that_were_late_are_left_to_fly():
    lanes = LANES.parts[0]
    recording = simulate_flight(lanes).recording
    # The seventh lane begins after 237 s.
    plan = replace(
        lanes, mission=replace(lanes.mission, targets=[replace(lanes.mission.targets[0], windows=[(0, 235)])])
    )
    (area,) = assess(plan, recording, align(plan, recording.samples)).targets
    assert ([each.is_met for each in area.windows], area.fault.code) == ([True] * 6 + [False], "imaged_outside_window")
    last_strip = shapely.union_all([shapely.Polygon(outline) for outline in plan.route.visits[-1].strip_outlines])
    left = shapely.union_all(area.left_shapes)
    assert left.area > 1000
    assert last_strip.buffer(1).contains(left)


def test_simulate_gives_the_times_as_text_and_as_json(cli, tmp_path):
    plan = with_windows(waiting((0, 2, 95, MIDDLE), launch_time=60), only=["silo"], start_time=START, land_by=600)
    save_plan(plan, tmp_path / "p.json")
    status, printed, _ = cli("simulate", tmp_path / "p.json", "--json")
    outcome = json.loads(printed)
    (flight,) = outcome["flights"]
    (window,) = flight["windows"]
    assert (status, window["target"], window["is_met"], flight["waits"][0]["turns"]) == (0, "silo", True, 2)
    assert (window["room_before"], window["room_after"]) == pytest.approx((30, 30), abs=0.5)
    assert flight["landing_room"] == pytest.approx(600 - plan.last_touchdown, abs=1)
    assert "met, 30 s after it opened and 30 s before it closed" in outcome["output"]


def test_a_live_flight_does_not_count_a_glimpse_from_the_wait_before_a_window():
    plan = with_windows(waiting((None, 2, -95, "end")), only=["weir"])
    track = Track(plan)
    monitor = FlightMonitor()
    monitor.offer(plan)
    imaged_at = []
    for distance in np.arange(track.cruise_start, track.initial_length + 200, 20):
        monitor.observe(complex(*track.point_at(distance)[:2]), 110, distance / 20, distance / 20)
        if "weir" in monitor.standing(distance / 20).imaged:
            imaged_at.append(distance)
    assert imaged_at[0] == pytest.approx(track.initial_length, abs=120)
