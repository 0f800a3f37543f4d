import csv
import io
import json
from xml.etree import ElementTree

import pytest
from timed_flights import AT_ONE, LAUNCH_TIME, WAIT_SECONDS, barn_times, waiting_flight, with_clock

from uav_surveillance_planner.formats.read.plan_file import plan_from_json
from uav_surveillance_planner.formats.write.csv_schedule import plan_to_csv
from uav_surveillance_planner.formats.write.geojson import plan_to_geojson
from uav_surveillance_planner.formats.write.kml import plan_to_kml
from uav_surveillance_planner.formats.write.plan_file import plan_to_json
from uav_surveillance_planner.formats.write.timetable import timetable_document
from uav_surveillance_planner.formats.write.visit_table import visit_table
from uav_surveillance_planner.values.clock import NEVER


@pytest.fixture(scope="module")
def plan():
    windows = {"barn": [(720, 1200)], "weir": [(600, NEVER)]}
    return with_clock(waiting_flight(), windows, start_time=AT_ONE, land_by=1800, time_margin=0.05)


def barn_at(plan):
    seconds = round(LAUNCH_TIME + barn_times(plan)[0])
    return f"13:{seconds // 60}:{seconds % 60:02}"


def test_a_plan_with_a_clock_is_of_format_4_and_reads_back(plan):
    text = plan_to_json(plan)
    assert json.loads(text)["format"] == 4
    assert plan_from_json(text) == plan


def test_the_table_gives_times_of_day_each_wait_and_each_window(plan):
    text = visit_table(plan)
    begins, ends = barn_times(plan)
    assert "launch at 13:10:00:" in text
    assert "63 s before barn, on 2 circles of 100 m radius" in text
    assert f"to land by 13:30:00, it may be {int(1200 - 1.05 * plan.route.flight.flight_time)} s later" in text
    rows = [line.split() for line in text.splitlines()]
    barn = next(row for row in rows if row[0] == "barn")
    assert barn[1:5] == ["13:12:00", "to", "13:20:00", barn_at(plan)]
    assert barn[-2:] == [str(int(0.95 * begins - 120)), str(int(600 - 1.05 * ends))]
    weir = next(row for row in rows if row[0] == "weir")
    assert (weir[1:3], weir[-1]) == (["from", "13:10:00"], "any")


def test_laps_share_their_lines():
    text = visit_table(with_clock(waiting_flight(laps=3), {"barn": [(0, 9000)]}))
    assert text.count("wait at") == text.count("0 s to 9000 s") == 1
    assert "and again in 2 later laps" in text


def test_the_timetable_has_seconds_and_dates(plan):
    (flight,) = json.loads(json.dumps(timetable_document(plan)))
    assert (flight["launch_time"], flight["launch_at"]) == (600, "2027-06-01T13:10:00+02:00")
    assert [(wait["before"], wait["seconds"]) for wait in flight["waits"]] == [("barn", pytest.approx(WAIT_SECONDS))]
    weir, barn = flight["windows"]
    assert "closes" not in weir
    assert (barn["closes"], barn["begins_at"]) == (1200, f"2027-06-01T{barn_at(plan)}+02:00")


def test_a_schedule_has_dates_that_a_spreadsheet_reads(plan):
    _, silo, barn = csv.DictReader(io.StringIO(plan_to_csv(plan)))
    assert (barn["arrival_at"], barn["time_zone"]) == (f"2027-06-01 {barn_at(plan)}", "UTC+02:00")
    assert (barn["window"], barn["wait_time"]) == ("13:12:00 to 13:20:00", f"{WAIT_SECONDS:.2f}")
    assert (silo["window"], silo["wait_time"], silo["room_after"]) == ("", "0.00", "")


def test_maps_have_the_windows_and_the_waits(plan):
    shapes = [feature["properties"] for feature in json.loads(plan_to_geojson(plan))["features"]]
    facts = {(shape["kind"], shape["name"]): shape for shape in shapes}
    assert facts["target", "barn"]["window"] == "13:12:00 to 13:20:00"
    assert facts["target", "barn"]["arrival_at"] == f"2027-06-01T{barn_at(plan)}+02:00"
    assert facts["wait", "before barn"]["wait_time"] == pytest.approx(WAIT_SECONDS)
    texts = {element.text for element in ElementTree.fromstring(plan_to_kml(plan)).iter()}
    assert {"Waits", "before barn", "13:12:00 to 13:20:00", "2027-06-01T13:10:00+02:00"} <= texts
