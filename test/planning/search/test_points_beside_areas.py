"""Missions over hills that have both points and areas, which one search plans together."""

import random
from dataclasses import replace

import pytest
from builders import target
from hills import RIDGE
from surveys import SURVEYOR, area

from uav_surveillance_planner import CircleZone, TourTimeError, Wind, plan_tour
from uav_surveillance_planner.compute.annealing import Schedule


def points_over_hills(count, seed=0):
    draw = random.Random(seed)
    targets = []
    for number in range(count):
        place = draw.uniform(-1300, 1300), draw.uniform(-1300, 1300)
        targets.append(target(f"T{number}", *place, (20, 70), loops=int(number % 3 == 2)))
    return replace(RIDGE, vehicle=replace(RIDGE.vehicle, camera=SURVEYOR.camera), targets=targets)


def square(name, x, y, side):
    return area(name, [(x, y), (x + side, y), (x + side, y + side), (x, y + side)])


def take_fraction_of_the_steps(monkeypatch, fraction):
    begin = Schedule.__init__
    monkeypatch.setattr(Schedule, "__init__", lambda own, budget, steps: begin(own, budget, int(fraction * steps)))


def test_a_tiny_area_on_one_of_the_points_adds_only_a_few_per_cent(monkeypatch):
    take_fraction_of_the_steps(monkeypatch, 0.25)
    points = points_over_hills(12)
    first = points.targets[0]
    with_area = replace(points, targets=[*points.targets, square("tiny", first.x, first.y, 20)])
    assert plan_tour(with_area).route.tour_time <= 1.04 * plan_tour(points).route.tour_time


def test_the_limit_that_a_refusal_advises_plans_with_as_little_search(monkeypatch):
    """The fewest steps stand for a very short time limit, and give the same result on every machine."""
    take_fraction_of_the_steps(monkeypatch, 0.0)
    points = points_over_hills(3)
    targets = [*points.targets, square("field", 300, -900, 300)]
    zones = [CircleZone("mast", 0, -300, 100)]
    mission = replace(points, targets=targets, keep_out=zones, wind=Wind(1.1, 0.7), max_tour_time=150)
    with pytest.raises(TourTimeError) as refusal:
        plan_tour(mission)
    (change,) = refusal.value.refusals[0].remedies[0].changes
    assert change.path == ("max_tour_time",)
    assert refusal.value.smallest <= change.value <= 1.15 * refusal.value.smallest
    assert plan_tour(mission.with_tour_limit(change.value)).route.tour_time <= change.value
