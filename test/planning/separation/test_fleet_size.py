"""An aircraft may stay on the ground, so one more never makes a fleet land later."""

import math
import random
from dataclasses import replace

import pytest

from uav_surveillance_planner import (
    Airfield,
    FleetMember,
    InfeasibleError,
    Mission,
    Pose,
    Separation,
    Target,
    Vehicle,
    Wind,
    plan_tour,
)
from uav_surveillance_planner.planning.router import Router


def fleet_of(count, seed):
    draw = random.Random(seed)
    tilt = (math.radians(20), math.radians(70))
    targets = [Target(f"T{k}", draw.uniform(-2500, 2500), draw.uniform(-2500, 2500), tilt=tilt) for k in range(9)]
    return Mission(
        Vehicle(20, 70, 120, endurance=2500),
        Pose(0, 0, 0),
        targets,
        launch=Airfield(0, 0),
        fleet=[FleetMember(f"A{k}") for k in range(count)],
        separation=Separation(100, 30),
    )


@pytest.mark.parametrize("seed", range(2))
def test_six_aircraft_land_no_later_than_three(seed):
    assert plan_tour(fleet_of(6, seed)).last_touchdown <= plan_tour(fleet_of(3, seed)).last_touchdown + 1e-6


def test_each_aircraft_that_stays_on_the_ground_is_named():
    mission = fleet_of(4, 0)
    plan = plan_tour(replace(mission, targets=mission.targets[:2]))
    idle = set(mission.aircraft_names) - {route.aircraft for route in plan.routes}
    assert len(idle) >= 2
    for name in idle:
        assert sum(name in warning for warning in plan.warnings) == 1


def test_a_second_aircraft_is_not_sent_to_a_far_target_that_the_first_passes_anyway():
    mission = fleet_of(2, 0)
    places = ((-1416, 812, 0), (4764, 1583, 1), (3837, 2189, 1), (1834, 1534, 0))
    pairs = zip(mission.targets, places, strict=False)
    targets = [replace(target, x=x, y=y, loops=loops) for target, (x, y, loops) in pairs]
    launch = Airfield(0, 0, yaws=(0, math.pi))
    mission = replace(mission, targets=targets, launch=launch, separation=Separation(300, 50), wind=Wind(4, 4.516))
    assert (
        plan_tour(mission).last_touchdown <= plan_tour(replace(mission, fleet=mission.fleet[:1])).last_touchdown + 1e-6
    )


def test_a_fleet_that_is_refused_in_a_part_of_the_time_is_tried_again_with_the_rest(monkeypatch):
    plan = Router.plan
    seconds_given = []

    def refusing_at_first(router, routing, warm_starts, budget, seed):
        seconds_given.append(budget.seconds_left())
        if len(seconds_given) == 1:
            raise InfeasibleError("no way was found")
        return plan(router, routing, warm_starts, budget, seed)

    monkeypatch.setattr(Router, "plan", refusing_at_first)
    assert not plan_tour(fleet_of(2, 0), time_limit=0.3).skipped
    assert len(seconds_given) > 1
