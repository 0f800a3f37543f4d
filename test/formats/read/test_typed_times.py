import json
from dataclasses import replace
from datetime import datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

import openpyxl
import pytest
import yaml

from uav_surveillance_planner import Change, InputError, InputWarning, Remedy, Subject, load_mission, save_mission
from uav_surveillance_planner.formats.read.mission_file import mission_from_document, mission_from_text
from uav_surveillance_planner.formats.read.values.documents import parse_yaml
from uav_surveillance_planner.formats.write.mission_document import mission_document
from uav_surveillance_planner.formats.write.remedying import with_remedy
from uav_surveillance_planner.values.clock import AUTOMATIC_TIME_MARGIN, NEVER

FLIGHT = """
vehicle: {speed: 20, turn_radius: 70, altitude: 110}
launch: {lat: 47, lon: 8}
target_defaults: {tilt_deg: [30, 90]}
"""
AT_ONE = "start_time: 2027-06-01T13:00:00+02:00\n"
GATE = "targets: [{name: gate, x: 900, y: 400}]\n"
HOUR = 3600
# From 14:30 to 15:00, with time zero at 13:00.
HALF_PAST_TWO = ((5400, 7200),)


def with_window(window, keys=AT_ONE):
    return f"{FLIGHT}{keys}targets:\n- name: gate\n  x: 900\n  y: 400\n  window: {window}\n"


def windows_of(window, keys=AT_ONE):
    return mission_from_text(with_window(window, keys)).targets[0].windows


def refusal_of(text):
    with pytest.raises(InputError) as raised:
        mission_from_text(text)
    (fault,) = raised.value.refusals
    return fault


@pytest.mark.parametrize(
    "window",
    [
        "[5400, 7200]",
        "[[5400, 7200]]",
        "[14:30, 15:00]",
        "['14:30', \"15:00:00\"]",
        "[2:30 pm, 3 PM]",
        "[90 min, 2 h]",
        "[5400, 15:00]",
        "[12:30Z, 13:00 UTC]",
        "[14:30+02:00, 14:00+01:00]",
        "[2027-06-01 14:30, 15:00]",
        "[2027-06-01T14:30:00, 2027-06-01T15:00:00]",
        "[2027-06-01T12:30:00Z, 2027-06-01T08:00:00-05:00]",
        "[01/06/2027 14:30, 6/1/2027 3:00 PM]",
        "[1.6.2027 14:30, 15:00]",
        "14:30-15:00",
        "14:30 – 15:00",
        "from 14:30 to 15:00",
        "[14:30-15:00]",
        "5400-7200",
        "2027-06-01 14:30-15:00",
        "2027-06-01T12:30Z/2027-06-01T13:00Z",
        "[[14:30, 14:50], [14:40, 15:00]]",
    ],
)
def test_each_way_to_type_a_window_gives_the_same_seconds(window):
    assert windows_of(window) == HALF_PAST_TWO


@pytest.mark.parametrize(
    "window",
    [
        "[[10:00, 11:00], [09:00, 09:30]]",
        "[09:00-09:30, 10:00-11:00]",
        "09:00-09:30; 10:00-11:00",
        "09:00-09:30, 10:00-11:00",
        "09:00-09:30 10:00-11:00",
        "[2027-06-01 09:00-09:30, 2027-06-01 10:00-11:00]",
    ],
)
def test_two_ranges_are_not_taken_for_two_times_with_zones(window):
    assert windows_of(window, "start_time: 2027-06-01 08:00+02:00\n") == ((HOUR, 1.5 * HOUR), (2 * HOUR, 3 * HOUR))


@pytest.mark.parametrize(
    ("start", "window", "hours"),
    [
        ("23:00", "[00:30, 01:00]", (1.5, 2)),
        ("23:00", "[23:30, 00:30]", (0.5, 1.5)),
        ("23:00", "[23:30, 24:00]", (0.5, 1)),
        ("13:00", "[22:00, 02:00]", (9, 13)),
        ("01:00", "[22:00, 02:00]", (-3, 1)),
        ("13:00", "[12:00, 14:00]", (-1, 1)),
        ("20:00", "[06:00, 21:00]", (-14, 1)),
        ("06:00", "[19:00, 20:00]", (13, 14)),
        ("13:00", "[00:00, 24:00]", (-13, 11)),
        ("13:00", "[2027-06-03 23:00, 01:00]", (58, 60)),
        ("01:00", "[23:30Z, 00:30Z]", (0.5, 1.5)),
    ],
)
def test_a_time_of_day_gets_the_day_that_was_meant(start, window, hours):
    assert windows_of(window, f"start_time: 2027-06-01 {start}+02:00\n") == ((hours[0] * HOUR, hours[1] * HOUR),)


@pytest.mark.parametrize(
    ("window", "seconds"),
    [
        ("[14:30, null]", (5400, NEVER)),
        ("after 14:30", (5400, NEVER)),
        ("[~, 15:00]", (0, 7200)),
        ("by 15:00", (0, 7200)),
    ],
)
def test_a_window_may_lack_an_end(window, seconds):
    assert windows_of(window) == (seconds,)


@pytest.mark.parametrize(
    ("window", "code", "words"),
    [
        ("[15:00, 14:30]", "bad_window", "from 15:00:00 to 14:30:00"),
        ("[14:30, 14:30]", "bad_window", "must close after it opens"),
        ("[900, 600]", "bad_window", "must close after it opens"),
        ("14:30", "bad_window", "an opening and a closing"),
        ("600", "bad_window", "an opening and a closing"),
        ("[600, 900, 1200]", "bad_window", "a list of 3"),
        ("[]", "bad_window", "an opening and a closing"),
        ("{opens: 600}", "bad_window", "a mapping"),
        ("[0930, 1000]", "bad_time", "a time of day or a length of time"),
        ("[14h30, 15h]", "bad_time", "a time of day or a length of time"),
        ("[14:75, 15:00]", "bad_time", "'14:75'"),
        ("[07/08/2027 14:30, 15:00]", "bad_time", "2027-08-07 or on 2027-07-08"),
        ("[01/06/27 14:30, 15:00]", "bad_time", "begin with the year"),
        ("2:30-3:00 pm", "bad_window", "such as 14:30 to 15:00"),
        ("10-20 min", "bad_window", "such as 14:30 to 15:00"),
        ("[15:00, 12:30Z]", "bad_window", "from 15:00:00 to 14:30:00"),
        ("2-3 pm", "bad_window", "such as 14:30 to 15:00"),
        ("[14:30 CEST, 15:00 CEST]", "bad_time", "hours from UTC"),
        ("[2026-06-01 14:30, 2026-06-01 15:00]", "bad_time", "365 days"),
        ("[09:00, 10:00]", "window_closed", "closes at 10:00:00, which is not after time zero, 2027-06-01 13:00"),
    ],
)
def test_a_doubtful_window_is_refused_by_its_target_and_field(window, code, words):
    fault = refusal_of(with_window(window))
    assert (fault.code, fault.path) == (code, ("targets", 0, "window"))
    assert words in fault
    assert "'gate'" in fault


def test_an_optional_target_that_has_closed_is_only_a_warning():
    with pytest.warns(InputWarning, match="closes at 10:00:00"):
        mission_from_text(with_window("[09:00, 10:00]\n  priority: 1"))


def test_a_plans_own_mission_may_have_windows_that_are_over():
    document = parse_yaml(with_window("[-900, -600]"))
    assert mission_from_document(document).targets[0].windows == ((-900, -600),)


@pytest.mark.parametrize(
    ("keys", "code", "words"),
    [
        ("", "start_time_needed", "needs a start_time"),
        ("start_time: 2027-06-01 13:00\n", "time_zone_needed", "has no time zone"),
        ("start_time: 13:00\n", "bad_time", "a date and a time"),
        ("start_time: 01/06/2027 13:00Z\n", "bad_time", "begin with the year"),
        ("start_time: 2027-06-01\n", "bad_time", "a date and a time"),
        ("start_time: 2027-02-30 13:00Z\n", "bad_time", "a date and a time"),
        ("start_time: 2027-06-01 13:00 Europe/Zurich\n", "bad_time", "hours from UTC"),
        ("start_tim: 2027-06-01 13:00Z\n", "unknown_key", "start_time"),
        (AT_ONE + "land_by: 12:00\n", "window_closed", "land_by is 12:00:00"),
        (AT_ONE + "time_margin: 5\n", "out_of_range", "such as 0.05 or 5%"),
    ],
)
def test_a_fault_of_the_clock_is_told_once(keys, code, words):
    fault = refusal_of(with_window("[14:30, 15:00]", keys))
    assert fault.code == code
    assert words in fault


@pytest.mark.parametrize(("typed", "share"), [("0.1", 0.1), ("10%", 0.1), ("Auto", AUTOMATIC_TIME_MARGIN)])
def test_the_time_margin_becomes_a_share(typed, share):
    assert mission_from_text(f"{FLIGHT}{GATE}time_margin: {typed}").time_margin == share


def test_a_target_takes_the_default_window_unless_it_says_any():
    text = FLIGHT.replace("90]}", "90], window: [14:30, 15:00]}") + AT_ONE
    mission = mission_from_text(text + "targets: [{name: a, x: 900, y: 0}, {name: b, x: 0, y: 900, window: any}]")
    assert [target.windows for target in mission.targets] == [HALF_PAST_TWO, ()]


def test_the_values_that_other_yaml_readers_make_are_read():
    document = yaml.safe_load(with_window("[2027-06-01 14:30:00, 2027-06-01T13:00:00Z]"))
    assert isinstance(document["start_time"], datetime)
    assert mission_from_document(document).targets[0].windows == HALF_PAST_TWO


def test_a_repeating_tour_refuses_windows_by_name():
    tour = with_window("[600, 900]").replace("launch: {lat: 47, lon: 8}", "start: {x: 0, y: 0, heading_deg: 0}")
    fault = refusal_of(tour)
    assert (fault.code, fault.subjects) == ("window_needs_flight", (Subject("target", "gate"),))


def test_a_start_time_keeps_its_offset_when_the_clocks_change():
    before_the_change = datetime(2027, 3, 28, 1, 30, tzinfo=ZoneInfo("Europe/Zurich"))
    mission = replace(mission_from_text(FLIGHT + GATE), start_time=before_the_change)
    assert mission.start_time.tzinfo == timezone(timedelta(hours=1))
    with pytest.raises(InputError, match="no time zone"):
        replace(mission, start_time=before_the_change.replace(tzinfo=None))


@pytest.mark.parametrize("name", ["saved.yaml", "saved.json"])
@pytest.mark.parametrize(
    ("seconds", "saved"),
    [
        ((5400, 7215), ["14:30", "15:00:15"]),
        ((5400, NEVER), ["14:30", None]),
        ((5400.5, 7200), [5400.5, "15:00"]),
        ((10 * HOUR, 12 * HOUR), ["23:00", "01:00"]),
        ((HOUR, 30 * HOUR), ["2027-06-01 14:00", "2027-06-02 19:00"]),
        ((-12.5 * HOUR, HOUR), ["00:30", "14:00"]),
    ],
)
def test_a_saved_mission_has_times_of_day_and_a_plans_has_seconds(tmp_path, name, seconds, saved):
    mission = mission_from_text(with_window(list(seconds), AT_ONE + "land_by: 16:00\ntime_margin: auto\n"))
    save_mission(mission, tmp_path / name)
    document = yaml.safe_load((tmp_path / name).read_text())
    assert (document["targets"][0]["window"], document["land_by"]) == (saved, "16:00")
    assert load_mission(tmp_path / name) == mission
    stored = json.loads(json.dumps(mission_document(mission)))
    assert (stored["targets"][0]["window"], stored["land_by"]) == (list(seconds), 3 * HOUR)
    assert mission_from_document(stored) == mission


def test_a_remedy_writes_times_of_day():
    remedy = Remedy([Change(("window",), [5400, 7260], Subject("target", "gate")), Change(("land_by",), 9000)])
    document = with_remedy(parse_yaml(with_window("[14:30, 15:00]")), remedy)
    assert (document["targets"][0]["window"], document["land_by"]) == (["14:30", "15:01"], "15:30")


def windows_in_file(folder, name):
    (folder / "mission.yaml").write_text(f"{FLIGHT}{AT_ONE}targets: {name}\n")
    return [target.windows for target in load_mission(folder / "mission.yaml").targets]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("window", "14:30-15:00"),
        ("Time window", '"[5400, 7200]"'),
        ("window (min)", "90 to 120"),
        ("opens,closes", "14:30,15:00"),
        ("Window start,Window end", "2:30:00 PM,3:00:00 PM"),
        ("Opens (UTC),Closes (UTC)", "12:30,13:00"),
        ("not_before,not_after", "5400,7200"),
    ],
)
def test_a_table_gives_windows_and_an_empty_cell_gives_none(tmp_path, headings, cells):
    blank = "," * headings.count(",")
    (tmp_path / "sites.csv").write_text(f"name,x,y,{headings}\na,900,0,{cells}\nb,0,900,{blank}\n")
    assert windows_in_file(tmp_path, "sites.csv") == [HALF_PAST_TWO, ()]


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("window", "morning", "not 'morning'"),
        ("opens,closes", "0.604167,0.625", "lasts under a second"),
        ("opens,closes", "14.30,15.00", "lasts under a second"),
        ("window,closes", "14:30-15:00,15:00", "not both"),
    ],
)
def test_a_doubtful_cell_is_refused_by_its_file_and_row(tmp_path, headings, cells, words):
    (tmp_path / "sites.csv").write_text(f"name,x,y,{headings}\na,900,0,{cells}\n")
    with pytest.raises(InputError, match=f"sites.csv.*row 2.*{words}"):
        windows_in_file(tmp_path, "sites.csv")


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("from,to", "14:30,15:00", "times of day in 'from', 'to'.*opens and closes"),
        ("earliest,latest", "2:30 pm,3 pm", "times of day in 'earliest', 'latest'"),
        ("when", "14:30-15:00", "times of day in 'when'"),
        ("surveyed", "2026-03-01 14:30", "ignored the columns 'surveyed'"),
        ("opens,closes", "1430,1500", "1430 is taken as seconds"),
        ("window", "930-1000", "930 is taken as seconds"),
        ("opens,closes", ",1500", "1500 is taken as seconds"),
    ],
)
def test_times_of_day_that_are_not_read_as_such_are_warned_of(tmp_path, headings, cells, words):
    (tmp_path / "sites.csv").write_text(f"name,x,y,{headings}\na,900,0,{cells}\n")
    with pytest.warns(InputWarning, match=words):
        windows_in_file(tmp_path, "sites.csv")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("headings", "cells"), [("opens (s),closes (s)", "600,900"), ("window", "10 min to 15 min")])
def test_a_window_with_its_unit_is_not_taken_for_times_of_day(tmp_path, headings, cells):
    (tmp_path / "sites.csv").write_text(f"name,x,y,{headings}\na,900,0,{cells}\n")
    assert windows_in_file(tmp_path, "sites.csv") == [((600, 900),)]


@pytest.mark.parametrize("window", ['["2:30", "3:30"]', '["11:00", "1:00"]'])
def test_an_afternoon_without_its_pm_is_told_how_to_write_it(window):
    assert "write an afternoon like 14:30" in str(refusal_of(with_window(window)))


@pytest.mark.parametrize(("keys", "window"), [("", "600-900"), ("land_by: 900\n", "")])
def test_with_a_clock_a_tables_priorities_count(tmp_path, keys, window):
    (tmp_path / "sites.csv").write_text(f"name,x,y,priority,window\na,900,0,20,{window}\n")
    (tmp_path / "mission.yaml").write_text(f"{FLIGHT}{keys}targets: sites.csv\n")
    assert load_mission(tmp_path / "mission.yaml").targets[0].priority == 20


def test_a_workbooks_own_times_are_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "x", "y", "opens", "closes"])
    book.active.append(["a", 900, 0, time(14, 30), datetime(2027, 6, 1, 15)])
    book.active.append(["b", 0, 900, None, time(15)])
    book.save(tmp_path / "sites.xlsx")
    assert windows_in_file(tmp_path, "sites.xlsx") == [HALF_PAST_TWO, ((0, 7200),)]


@pytest.mark.parametrize("window", [["14:30", "15:00"], [[5400, 7200]], '["14:30", "15:00"]', "(2:14:30,15:00)"])
def test_a_map_files_property_gives_a_window(tmp_path, window):
    point = {"type": "Point", "coordinates": [8.01, 47]}
    feature = {"type": "Feature", "geometry": point, "properties": {"name": "a", "window": window}}
    (tmp_path / "sites.geojson").write_text(json.dumps(feature))
    assert windows_in_file(tmp_path, "sites.geojson") == [HALF_PAST_TWO]
