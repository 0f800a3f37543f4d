import math
from dataclasses import replace

import pytest
from uav_surveillance_planner.msg import FaultReport
from whole_flights import flying

from uav_surveillance_planner import (
    Change,
    EnduranceError,
    Fault,
    Figure,
    Remedy,
    Subject,
    TourTimeError,
    apply_remedy,
)
from uav_surveillance_planner.ros.client import PlannerClient
from uav_surveillance_planner.ros.reporting.messages import fault_from, fault_message


def test_a_message_holds_all_of_a_fault_in_the_units_of_ros():
    weir = Subject("target", "weir")
    remedy = Remedy([Change(("tilt_deg",), [10, 90], weir), Change(("reserve",), None)])
    fault = Fault("refused", "{a} {n}", subjects=[weir], remedies=[remedy], path=("targets", 2), a=Figure(90, "°"), n=3)
    heard = fault_from(fault_message(fault))
    assert (heard, heard.subjects, heard.remedies, heard.path) == ("90° 3", (weir,), (remedy,), ("targets", 2))
    assert heard.figures == {"a": Figure(pytest.approx(math.pi / 2), "rad"), "n": 3}


def test_a_client_hears_each_refusals_fault_and_its_remedy_plans(rig):
    rig.start_planner()
    mission = flying(endurance=200)
    with PlannerClient(rig.namespace) as client:
        with pytest.raises(TourTimeError):
            client.plan(replace(flying(), max_tour_time=20))
        with pytest.raises(EnduranceError) as refusal:
            client.plan(mission)
        (fault,) = refusal.value.refusals
        assert (fault.code, fault) == ("endurance_short", str(refusal.value))
        plan = client.plan(apply_remedy(mission, fault.remedies[0]))
    report = rig.latched(FaultReport, "faults")
    assert not report.refusals
    assert [each.code for each in report.warnings] == [warning.code for warning in plan.warnings]
