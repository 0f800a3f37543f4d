"""`plan_tour` with a bound. Its seconds are never used up here: each proof closes its gap, or is cancelled."""

import threading
from dataclasses import replace

import pytest
from builders import assert_valid, mission, random_mission, small_mission, target
from surveys import line, survey
from whole_flights import flying

from uav_surveillance_planner import (
    Base,
    CancelledError,
    FleetMember,
    InputError,
    Separation,
    continue_tour,
    plan_tour,
)
from uav_surveillance_planner.verification import find_violations

ENDLESS = 3000
THREE = mission(
    target("a", 5000, 0, (80, 90)),
    target("b", 0, 6000, view="full", loops=1),
    target("c", -4000, 0, (80, 90)),
)
CROWDED = random_mission(0, 25, span=4000)


@pytest.fixture(scope="module")
def bounded():
    return plan_tour(THREE, bound=ENDLESS)


@pytest.mark.full_effort
def test_it_stops_when_the_gap_closes(bounded):
    assert_valid(bounded)
    assert bounded.route.tour_time == pytest.approx(plan_tour(THREE).route.tour_time, rel=1e-4)
    assert 0 < bounded.optimality_gap <= 0.001
    assert bounded.optimality_gap == pytest.approx(1 - bounded.lower_bound / bounded.route.tour_time)


def test_a_plan_has_no_bound_unless_one_is_asked_for(five_plan):
    assert (five_plan.lower_bound, five_plan.optimality_gap) == (None, None)


def test_the_least_time_still_gives_a_bound():
    plan = plan_tour(CROWDED, time_limit=0.1, bound=0.001)
    assert 0 < plan.lower_bound < plan.route.tour_time


def test_a_shorter_tour_that_is_met_becomes_the_plan(bounded):
    greedy = plan_tour(THREE, method="greedy")
    plan = plan_tour(THREE, method="greedy", bound=ENDLESS)
    assert_valid(plan)
    assert plan.route.tour_time == pytest.approx(bounded.route.tour_time, rel=1e-3)
    assert plan.run.method == "best"
    assert f"a shorter tour than the {greedy.route.tour_time:.2f} s of method 'greedy'" in plan.warnings[-1]


def test_a_cancel_keeps_the_plan_and_what_was_proven():
    bounds = []

    def note(progress):
        if progress.stage == "bound":
            bounds.append(progress.lower_bound)

    others = set(threading.enumerate())
    with pytest.raises(CancelledError) as cancel:
        plan_tour(CROWDED, time_limit=0.2, bound=ENDLESS, on_progress=note, cancelled=lambda: len(set(bounds)) > 2)
    plan = cancel.value.plan
    assert_valid(plan)
    assert bounds == sorted(bounds)
    assert bounds[-1] <= plan.lower_bound < plan.route.tour_time
    for thread in set(threading.enumerate()) - others:
        thread.join(60)
        assert not thread.is_alive()


def test_a_cancel_before_the_bound_has_no_plan():
    with pytest.raises(CancelledError) as cancel:
        plan_tour(THREE, bound=ENDLESS, cancelled=lambda: True)
    assert cancel.value.plan is None


FEW = small_mission(1, 3)
NOT_OFFERED = {
    "a base": replace(FEW, base=Base(0, 0)),
    "a fleet": replace(FEW, fleet=[FleetMember("a"), FleetMember("b")], separation=Separation(50, 10)),
    "a launch or a recovery": flying(count=2),
    "lines or areas": survey(line()),
    "priorities": replace(FEW, targets=[replace(aim, priority=1) for aim in FEW.targets], max_tour_time=900),
}


@pytest.mark.parametrize("feature", NOT_OFFERED)
def test_any_other_mission_is_planned_and_told_that_it_has_no_bound(feature):
    plan = plan_tour(NOT_OFFERED[feature], time_limit=0.3, bound=ENDLESS)
    assert plan.lower_bound is None
    assert f"no bound is offered for a mission with {feature};" in plan.warnings[-1]
    claimed = replace(plan, lower_bound=1.0)
    assert find_violations(claimed) == [f"it has a lower_bound, and none is offered for a mission with {feature}"]


def test_a_bound_above_its_own_tour_is_a_fault(bounded):
    (fault,) = find_violations(replace(bounded, lower_bound=bounded.route.tour_time + 0.1))
    assert "above its own tour" in fault


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), float("inf"), "10", True])
def test_wrong_seconds_are_named(seconds):
    with pytest.raises(InputError, match=r"^bound "):
        plan_tour(THREE, bound=seconds)


def test_a_bound_is_not_carried_to_another_mission(bounded):
    fewer = replace(THREE, targets=THREE.targets[:2])
    assert plan_tour(fewer, warm_start=bounded).lower_bound is None
    assert continue_tour(bounded, 30.0).lower_bound is None
    assert continue_tour(bounded, 30.0, done=["c"]).lower_bound is None
