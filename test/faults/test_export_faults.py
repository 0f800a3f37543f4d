"""What an export says, as a front end with no flags needs it."""

from dataclasses import fields

import pytest
from remedies import document_of, faults_of

from uav_surveillance_planner import FlightOptions, Subject, export_mission

WINDY = """
origin: {lat: 47.39, lon: 8.54, elevation: 400}
wind: {speed: 4, from_deg: 270}
keep_out: [{name: farm, x: 400, y: 350, radius: 60}]
"""


def exported(text, path, autopilot, **options):
    def said(plan):
        report = export_mission(plan, path, autopilot, FlightOptions(**options))
        return [*report.warnings, *report.notes]

    return {fault.code: fault for fault in faults_of(document_of(text), then=said)[1]}


@pytest.mark.parametrize(
    ("autopilot", "options", "expected"),
    [
        ("px4", {}, {"landing_demanded": "landing"}),
        ("ardupilot", {"takeoff": True}, {"launch_headings_limited": "takeoff_heading"}),
        ("ardupilot", {"landing": (47.39, 8.54, 90)}, {"runway_wind": "landing"}),
        ("ardupilot", {"max_items": 4}, {"too_many_items": "max_items"}),
    ],
)
def test_advice_names_its_option_and_keeps_flags_out_of_its_wording(autopilot, options, expected, tmp_path):
    faults = exported(WINDY, tmp_path / "m.waypoints", autopilot, **options)
    named = {code: fault.figures["option"] for code, fault in faults.items() if "option" in fault.figures}
    assert expected.items() <= named.items()
    assert set(named.values()) <= {field.name for field in fields(FlightOptions)}
    assert not faults.keys() & {"remark", "refused"}
    assert not [fault for fault in faults.values() if "--" in fault.wording]


def test_a_return_that_would_cross_a_zone_has_it_as_its_subject(tmp_path):
    faults = exported(WINDY, tmp_path / "m.plan", "px4")
    assert faults["return_crosses"].subjects == (Subject("zone", "farm"),)
