import json

import pytest

from uav_surveillance_planner import load_mission
from uav_surveillance_planner.values.clock import AUTOMATIC_TIME_MARGIN

NEW = ("--speed", 20, "--altitude", 100, "--terrain", "flat")
FLIGHT = ("--launch", 47, 8, "--endurance", "40min")
AT_ONE = ("--start-time", "2027-06-01T13:00+02:00")


@pytest.fixture
def sites(tmp_path):
    (tmp_path / "sites.csv").write_text("name,lat,lon,opens,closes\ngate,47.01,8,14:30,14:40\n")
    return tmp_path / "sites.csv"


@pytest.fixture
def mission(cli, sites, tmp_path):
    assert cli("new", sites, *NEW, *FLIGHT, *AT_ONE, "--out", tmp_path / "m.yaml")[0] == 0
    return tmp_path / "m.yaml"


@pytest.mark.parametrize(
    ("flags", "named"), [(FLIGHT, "--start-time"), (AT_ONE, "--launch"), ((*FLIGHT, "--start-time", "13:00"), "a date")]
)
def test_new_names_the_flag_that_windows_need(cli, sites, flags, named):
    status, _, complaints = cli("new", sites, *NEW, *flags)
    assert status == 2
    assert named in complaints


def test_a_table_with_times_of_day_gives_a_launch_at_a_time_of_day(cli, mission):
    assert load_mission(mission).time_margin == AUTOMATIC_TIME_MARGIN
    outcome = json.loads(cli("plan", mission, "--time-limit", 0.1, "--json")[1])
    (flight,) = outcome["timetable"]
    (window,) = flight["windows"]
    assert flight["launch_at"].startswith("2027-06-01T14:")
    assert f"launch at {flight['launch_at'][11:19]}" in outcome["output"]
    assert "2027-06-01T14:30:00+02:00" <= window["begins_at"] <= window["closes_at"] == "2027-06-01T14:40:00+02:00"


@pytest.mark.parametrize("arguments", [("pareto",), ("plan", "--method", "paper"), ("plan", "--method", "greedy")])
def test_what_cannot_keep_a_clock_refuses_it(cli, mission, arguments):
    status, printed, complaints = cli(*arguments, mission)
    assert (status, printed) == (2, "")
    assert "launch" in complaints or "whole flight" in complaints
