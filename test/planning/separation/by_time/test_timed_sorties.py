"""Sorties against the clock: what a refusal blames, and the advice on a wait that another sortie would save."""

import math
from dataclasses import replace

import pytest
from surveys import area, survey

from uav_surveillance_planner import Airfield, InfeasibleError, Mission, Pose, Target, Vehicle, plan_tour


def test_a_land_by_that_is_too_soon_is_not_blamed_on_the_endurance():
    tilt = (math.radians(35), math.radians(70))
    # One flight could take in all three only by circling for two hours.
    targets = [
        Target(name, x, y, tilt=tilt, windows=[(opens, opens + 1200)])
        for name, x, y, opens in (
            ("quarry", 1400, 1600, 1800),
            ("farm", 2400, -2300, 7200),
            ("school", 3200, 900, 13800),
        )
    ]
    vehicle = Vehicle(18, 57, 100, endurance=3000)
    mission = Mission(vehicle, Pose(0, 0, 0), targets, launch=Airfield(0, 0), max_sorties=10, land_by=13850)
    with pytest.raises(InfeasibleError, match="land_by") as refusal:
        plan_tour(mission)
    assert "endurance" not in str(refusal.value)


def test_a_long_wait_with_a_sortie_to_spare_is_warned_of_and_the_advice_ends_it():
    tilt = (math.radians(35), math.radians(70))
    targets = [
        Target("quarry", 1400, 1600, tilt=tilt, windows=[(600, 900)]),
        Target("farm", 900, -700, tilt=tilt, windows=[(2400, 2700)]),
    ]
    vehicle = Vehicle(18, 57, 100, endurance=3000)
    mission = Mission(vehicle, Pose(0, 0, 0), targets, launch=Airfield(0, 0), max_sorties=3)

    def codes(plan):
        return [warning.code for warning in plan.warnings]

    assert "long_wait" in codes(plan_tour(mission))
    assert "long_wait" not in codes(plan_tour(replace(mission, max_sorties=1)))
    hops = plan_tour(replace(mission, max_tour_time=1200))
    assert "long_wait" not in codes(hops)
    assert len(hops.routes) == 2


def test_two_areas_with_windows_far_apart_get_a_sortie_each():
    """Neither's first lane is worth a sortie of its own, and one flight cannot fly two laps of both in time."""
    early = area("early", [(400, 0), (1000, 0), (1000, 500), (400, 500)])
    late = area("late", [(400, 700), (1000, 700), (1000, 1200), (400, 1200)])
    targets = [replace(early, windows=[(0, 900)]), replace(late, windows=[(1500, 2600)])]
    plan = plan_tour(survey(*targets, launch=Airfield(0, 0), laps=2, max_sorties=3))
    assert [set(route.order) for route in plan.routes] == [{"early"}, {"late"}]


def test_the_most_laps_are_only_as_many_as_keep_the_initial_time():
    """Many laps would suit the near target's later window, but the aircraft may not wait for that."""
    tilt = (math.radians(35), math.radians(80))
    targets = [
        Target("near", 200, 0, tilt=tilt, windows=[(0, 25), (400, 1500)]),
        Target("far", 900, 400, tilt=tilt, windows=[(190, 815)]),
    ]
    vehicle = Vehicle(20, 60, 120, endurance=2000)
    mission = Mission(vehicle, Pose(0, 0, 0), targets, recovery=Airfield(0, 300), laps="max", max_initial_time=15)
    assert plan_tour(mission).route.initial_time <= 15
