"""A fleet that cannot be kept apart flies with some of its aircraft idle."""

from dataclasses import replace

import pytest
from whole_flights import RUNWAY, assert_whole, flying

from uav_surveillance_planner import FleetMember, Pose, Separation, SeparationError, plan_tour
from uav_surveillance_planner.planning.separation.fewer_aircraft import smaller_fleets

# Hawk and kite begin head on, and meet before either can turn away.
IN_THE_AIR = [
    FleetMember("hawk", start=Pose(0, 0, 0)),
    FleetMember("kite", start=Pose(160, 0, 3.14)),
    FleetMember("swift", start=Pose(0, 2000, 0)),
]


def in_the_air(*owners, fleet=IN_THE_AIR):
    """Return a mission of four targets, the first of which are each kept for one of the `owners`."""
    mission = flying(count=4, launch=None, recovery=RUNWAY, fleet=fleet, separation=Separation(150, 20))
    kept = [replace(aim, aircraft=[owner]) for aim, owner in zip(mission.targets, owners, strict=False)]
    return replace(mission, targets=[*kept, *mission.targets[len(kept) :]])


def test_smaller_fleets_all_have_the_aircraft_that_a_required_target_needs():
    assert smaller_fleets(in_the_air("kite"), None) == [("kite",), ("kite", "hawk"), ("kite", "swift")]


def test_a_large_fleet_is_tried_at_each_power_of_two():
    fleet = [FleetMember(f"U{k}", start=Pose(500 * k, 0, 0)) for k in range(10)]
    assert [len(names) for names in smaller_fleets(in_the_air(fleet=fleet), 1)] == [1, 2, 4, 8]


def test_whole_flights_leave_only_one_of_a_pair_that_must_meet_idle():
    plan = plan_tour(in_the_air("kite", "swift"))
    assert_whole(plan)
    assert plan.titles == ["kite", "swift"]
    assert any("hawk" in warning for warning in plan.warnings)


def test_whole_flights_that_need_both_of_a_pair_that_must_meet_are_refused():
    with pytest.raises(SeparationError):
        plan_tour(in_the_air("hawk", "kite"))
