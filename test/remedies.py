"""Checks that a fault's remedies work. Each test/faults/test_remedies*.py lists its missions by code in `CASES`."""

import warnings
from dataclasses import replace
from pathlib import Path

from uav_surveillance_planner import PlannerError, plan_tour
from uav_surveillance_planner.formats.read.mission_file import mission_from_document
from uav_surveillance_planner.formats.read.values.documents import parse_yaml
from uav_surveillance_planner.formats.write.remedying import with_remedy
from uav_surveillance_planner.values import validation as check

USUAL = """
vehicle: {speed: 20, turn_radius: 70, altitude: 110}
start: {x: 0, y: 0, heading_deg: 90}
target_defaults: {tilt_deg: [30, 90]}
targets: [{name: a, x: 900, y: 0}, {name: b, x: 900, y: 700}]
"""


def document_of(text):
    """Return a mission file's values: those of `USUAL`, with the keys of some YAML in their place."""
    own = parse_yaml(text)
    usual = parse_yaml(USUAL)
    if "launch" in own:
        del usual["start"]
    return usual | own


def faults_of(document, folder=Path(), then=None):
    """Return whether a mission plans, and its refusals or else its warnings.

    `then` takes the plan and returns more faults, such as those of its export.
    """
    try:
        with warnings.catch_warnings(), check.recorded_notices() as notes:
            warnings.simplefilter("ignore")
            mission = mission_from_document(document, folder.joinpath)
        plan = plan_tour(replace(mission, notes=notes))
        return True, [*plan.warnings, *(then(plan) if then else ())]
    except PlannerError as error:
        return False, list(error.refusals)


def assert_remedies_work(code, text, folder=Path(), then=None):
    """Check that a mission gives a code, and that with each of its remedies it plans without it. Return the fault."""
    document = document_of(text)
    _, faults = faults_of(document, folder, then)
    fault = next((each for each in faults if each.code == code), None)
    assert fault is not None, [(each.code, each) for each in faults]
    assert fault.remedies, fault
    for remedy in fault.remedies:
        plans, left = faults_of(with_remedy(document, remedy), folder, then)
        assert plans, (remedy, left)
        assert not [each for each in left if each.code == code and each.subjects == fault.subjects], (remedy, left)
    return fault
