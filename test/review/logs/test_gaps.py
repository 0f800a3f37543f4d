"""Real logs, with all that they hold of some seconds taken out."""

import functools
import math
from dataclasses import replace

import pytest
from builders import FLIGHTS

from uav_surveillance_planner import CircleZone, Subject, load_plan, review_flight, review_together
from uav_surveillance_planner.review.logs import log_file
from uav_surveillance_planner.review.logs.series import TABLES
from uav_surveillance_planner.review.report import flight_report

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
series_in = functools.cache(log_file._series_in)


@pytest.fixture
def reviewed(monkeypatch):
    def review(name, start=0, end=0, tables=TABLES, **changes):
        def with_gap(series):
            kept = {table: [row for row in getattr(series, table) if not start < row[0] < end] for table in tables}
            return replace(series, **kept)

        monkeypatch.setattr(log_file, "_series_in", lambda path: list(map(with_gap, series_in(path))))
        plan = load_plan(FLIGHTS / name / "plan.json")
        return review_flight(replace(plan, mission=replace(plan.mission, **changes)), FLIGHTS / name / "flight.BIN.gz")

    return review


def codes_by_target(flight):
    return {fault.subjects[0].name: fault.code for fault in flight.faults}


def test_a_target_passed_in_a_gap_is_not_recorded_and_one_that_was_seen_to_be_missed_still_is(reviewed):
    whole = reviewed("one_missed")
    flight = reviewed("one_missed", 243, 283)
    assert codes_by_target(flight) == {"roof": "target_not_recorded", "weir": "target_missed"}
    roof = next(target for target in flight.targets if target.name == "roof")
    assert (roof.is_in_gap, roof.arrival, roof.fault.subjects) == (True, None, (Subject("target", "roof"),))
    assert roof.fault == "target 'roof' was not recorded: it was due during a gap in the log, from 243 to 283 s"
    assert "NOT RECORDED" in flight_report(flight)
    assert (flight.laps, flight.worst_error, flight.flown_time) == pytest.approx(
        (1, whole.worst_error, whole.flown_time), abs=0.2
    )


@pytest.mark.parametrize(("start", "end"), [(149, 157), (300, 390), (432, 472)])
def test_a_gap_is_neither_track_error_nor_a_lost_loop(reviewed, start, end):
    flight = reviewed("one_missed", start, end)
    assert flight.worst_error < 43
    assert not any(target.extra_loops for target in flight.targets)


def test_a_tour_that_ends_in_a_gap_is_not_said_to_have_been_left(reviewed):
    codes = {caveat.code for caveat in reviewed("one_missed", 432, 472).caveats}
    assert codes == {"log_gaps", "plan_end_not_recorded", "no_pictures"}


def test_a_lap_that_closes_in_a_gap_counts_and_the_next_lap_gives_no_arrival(reviewed):
    flight = reviewed("photographed", 242, 300)
    assert (flight.faults, flight.laps) == ((), 2)
    assert [target.name for target in flight.targets if target.arrival is None] == ["p3", "p2", "p1"]


def test_lanes_flown_in_a_gap_are_not_recorded(reviewed):
    flight = reviewed("field", 327, 367)
    (fault,) = flight.faults
    assert (fault.code, fault.figures["cause"].code) == ("target_not_recorded", "scan_incomplete")
    assert flight.targets[0].quality.causes[0] == "the log has a gap from 327 to 367 s"
    assert flight.worst_error < 12
    assert [each.faults for each in review_together([flight, reviewed("field")])] == [(), ()]


def test_the_zones_are_said_not_to_be_judged_in_a_gap(reviewed):
    flight = reviewed("one_missed", 243, 283, keep_out=[CircleZone("far", 9000, 9000, 50)])
    assert [remark.code for remark in flight.safety.remarks] == ["safety_not_recorded"]


def test_the_logged_battery_is_apart_from_the_planned_one_and_a_gap_does_not_change_it(reviewed):
    whole = reviewed("whole_flight")
    assert (whole.battery.share_left, whole.battery.planned_share_left) == pytest.approx((0.85, 0.654), abs=0.001)
    with_gap = reviewed("whole_flight", 505, 595)
    assert (with_gap.battery, with_gap.laps) == (whole.battery, 4)
    unlogged = reviewed("whole_flight", 0, math.inf, ["battery"]).battery
    assert (unlogged.share_left, unlogged.planned_share_left) == (None, whole.battery.planned_share_left)


def test_a_battery_that_falls_silent_in_flight_gives_no_endurance(reviewed):
    """Its last reading would stand for the touchdown, and promise twice the true endurance."""
    battery = reviewed("whole_flight", 450, math.inf, ["battery"]).battery
    assert (battery.share_left, battery.endurance) == (None, None)
