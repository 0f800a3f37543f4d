"""Figures in the wrong unit, which would give a valid plan that is not safe."""

from dataclasses import replace

import pytest
from whole_flights import fleet_from_one_pad, flying

from uav_surveillance_planner import FleetMember, Separation
from uav_surveillance_planner.planning.problem.unit_slips import slip_warnings

FLIGHT = flying(endurance=2400)
FLEET = fleet_from_one_pad()


def with_vehicle(**changes):
    return replace(FLIGHT, vehicle=replace(FLIGHT.vehicle, **changes))


@pytest.mark.parametrize(
    ("mission", "words"),
    [
        (replace(FLIGHT, reserve=0.25), "for 25% of the endurance, write reserve: 600"),
        (replace(FLIGHT, reserve=20), "write reserve: 480, and for 20 minutes, 1200"),
        (replace(with_vehicle(endurance=None), reserve=300), "the reserve is ignored"),
        (replace(FLEET, reserve=0.2), "reserve is 0.2 s"),
        (replace(FLEET, fleet=[FleetMember("hawk"), FleetMember("kite", reserve=0.2)]), "aircraft 'kite': reserve"),
        (replace(FLIGHT, max_sorties=2, turnaround=5), "for minutes, write 300"),
        (replace(FLEET, separation=Separation(150, 20, 2)), "for minutes, write 120"),
        (replace(FLEET, separation=Separation(0.3, 20)), "horizontal is only 0.3"),
        (with_vehicle(climb_rate=500), "climb_rate of 500"),
        (with_vehicle(glide_ratio=0.1), "glide_ratio of 0.1"),
    ],
)
def test_a_slip_gets_one_warning(mission, words):
    (warning,) = slip_warnings(mission)
    assert words in warning


@pytest.mark.parametrize("mission", [FLIGHT, FLEET, replace(FLIGHT, reserve=0), replace(FLIGHT, reserve=120)])
def test_usual_figures_get_none(mission):
    assert not slip_warnings(mission)
