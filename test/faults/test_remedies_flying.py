"""The remedies of exports and uploads: each is applied, and the mission is planned and exported again."""

import pytest
from remedies import assert_remedies_work
from whole_flights import flying

from uav_surveillance_planner import FlightOptions, export_mission, plan_tour
from uav_surveillance_planner.autopilot.export_context import ExportContext
from uav_surveillance_planner.autopilot.firmware import AUTOPILOTS
from uav_surveillance_planner.autopilot.link.preflight import elevation_warnings
from uav_surveillance_planner.autopilot.link.remote_vehicle import Place

PLACED = "origin: {lat: 47.39, lon: 8.54, elevation: 400}\n"
HIGH = "vehicle: {speed: 39, turn_radius: 750, altitude: 1000}\n"
# With so little in reserve, the flight takes in the far targets, and lands with next to nothing.
STRETCHED = """
vehicle: {speed: 20, turn_radius: 70, altitude: 110, endurance: 560}
launch: {x: 0, y: 0, heading_deg: 90}
reserve: 5
targets:
  - {name: near, x: 250, y: 0}
  - {name: middle, x: 2000, y: 0, priority: 1}
  - {name: far, x: 4300, y: 0, priority: 1}
"""
SURVEY = """
vehicle:
  speed: 20
  turn_radius: 70
  altitude: 110
  camera: {sensor_mm: [23.5, 15.6], pixels: [6000, 4000], focal_mm: 20, fixed: true}
base: {x: 0, y: 0}
targets: [{name: field, area: [[300, 0], [900, 0], [900, 900], [300, 900]]}]
"""
CASES = [
    ("too_many_loops", "targets: [{name: a, x: 900, y: 0, loops: 300}]", "ardupilot", {}),
    ("too_many_loops", "targets: [{name: a, x: 900, y: 0, dwell_time: 20000}]", "ardupilot", {}),
    (
        "loop_too_wide",
        HIGH + "targets: [{name: a, x: 9000, y: 0, view: full, dwell_time: 430, tilt_deg: [15, 30]}]",
        "ardupilot",
        {},
    ),
    ("too_many_items", SURVEY, "ardupilot", {"max_items": 60, "turn_step": 0.5}),
    ("go_around_battery_short", STRETCHED, "ardupilot", {}),
    ("return_battery_short", STRETCHED, "px4", {}),
    ("battery_failsafe_early", STRETCHED, "ardupilot", {}),
]
ALSO_TESTED = ["home_off_elevation"]


@pytest.mark.parametrize(("code", "text", "autopilot", "options"), CASES, ids=[case[0] for case in CASES])
def test_an_exports_remedy_works(code, text, autopilot, options, tmp_path):
    def warnings_of(plan):
        reports = [
            export_mission(plan, tmp_path / "m.plan", autopilot, FlightOptions(**options), route=title)
            for title in plan.titles
        ]
        return [warning for report in reports for warning in report.warnings]

    assert_remedies_work(code, PLACED + text, then=warnings_of)


def test_no_reserve_is_offered_that_takes_most_of_the_battery():
    plan = plan_tour(flying(count=1, endurance=1650))
    context = ExportContext(plan, AUTOPILOTS["px4"], FlightOptions())
    assert [len(context.reserve_remedies(seconds)) for seconds in (600, 1400)] == [1, 0]


def test_the_origin_takes_the_elevation_of_the_aircrafts_home():
    home = Place(47.39, 8.54, 431.4)
    fault = assert_remedies_work("home_off_elevation", PLACED, then=lambda plan: elevation_warnings(plan, home))
    assert fault.figures["measured"].value == 431
