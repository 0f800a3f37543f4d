import cmath
import math
import random
from dataclasses import replace
from importlib.resources import files

import pytest
from builders import LAP, assert_valid, mission, random_mission, target
from changing_flight import ChangingFlight, fly_random_stream

from uav_surveillance_planner import (
    CircleZone,
    Continuation,
    InputError,
    PolygonZone,
    Pose,
    VerificationError,
    Wind,
    load_mission,
    load_plan,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.planning import iterations

ORBIT = target("orbit", 4000, 0, view="full", loops=3)
OTHERS = target("north", 4000, 8000, tilt=(45, 90)), target("west", -5000, 5000, tilt=(45, 90))


@pytest.fixture(autouse=True)
def _brief_search(monkeypatch):
    """The deadlines do not rest on how good the free search's tour is."""
    monkeypatch.setattr(iterations, "_REPLAN_EFFORT", 0.02)


@pytest.fixture
def dwelling():
    """A flight that is 1.4 loops into a dwell of three."""
    flight = ChangingFlight(mission(ORBIT, *OTHERS, tracking_margin=30, max_initial_time=150))
    radius = flight.plan.route.visits[0].dwell.radius
    assert flight.plan.route.order[0] == "orbit"
    flight.fly(flight.plan.route.initial_time + 1.4 * math.tau * radius / 39)
    return flight


@pytest.mark.parametrize("first_seed", range(0, 40, 20))
def test_no_target_is_half_a_tour_late_however_the_mission_changes(first_seed):
    """A change of wind widens the turns, and may force the one under way to be flown again."""
    for seed in range(first_seed, first_seed + 20):
        flight = fly_random_stream(seed, 6)
        for owed in flight.deadlines:
            assert owed.kept <= owed.due + owed.tour_time / 2 + 1.15 * LAP * flight.gusts_during(owed), (seed, owed)
        assert not flight.unseen(), seed


@pytest.mark.parametrize(
    "seed",
    [183, 334, 585, 717],
    ids=["two imagings at one place", "room for a drift costs a turn", "jumps in a short tour", "jumps in a long one"],
)
@pytest.mark.full_effort
def test_rare_streams_keep_their_deadlines_too(seed, monkeypatch):
    """These seeds were found with the search at its full effort."""
    monkeypatch.undo()
    assert max(owed.tours_late for owed in fly_random_stream(seed, 8).deadlines) <= 0.5


@pytest.mark.parametrize("change", ["a new target", "the wind"])
def test_a_change_every_two_minutes_starves_no_target(change):
    original = load_mission(files("uav_surveillance_planner") / "examples" / "fire_watch.yaml")
    flight = ChangingFlight(original)
    draw = random.Random(0)
    deadline = flight.plan.route.initial_time + 1.5 * flight.plan.route.tour_time
    while flight.time < deadline:
        flight.fly(120)
        if change == "the wind":
            flight.replan(wind=Wind(2.5 - flight.mission.wind.speed, 1.0))
        else:
            new = replace(random_mission(draw.randrange(1000), 1).targets[0], name=f"new {len(flight.plans)}")
            flight.replan(targets=[*flight.mission.targets, new])
    assert {owed.name for owed in flight.kept} >= {aim.name for aim in original.targets}
    assert max(owed.tours_late for owed in flight.deadlines) <= 0.5
    assert not flight.unseen()


def test_the_dwell_under_way_is_finished_and_its_loops_count(dwelling):
    due = dwelling.open["orbit"].due
    for number in range(3):
        plan = dwelling.replan(targets=[*dwelling.mission.targets, target(f"new {number}", 5000, 2000 * number)])
        assert_valid(plan)
        assert (plan.route.continuation.target, plan.route.order[0] != "orbit") == ("orbit", True)
        dwelling.fly(30)
    dwelling.fly(400)
    # A new target may be imaged just where the dwell ends.
    orbit = next(owed for owed in dwelling.kept if owed.name == "orbit")
    assert (dwelling.kept[0].kept, orbit.kept) == pytest.approx((due, due), abs=0.01)


def test_a_dwell_is_left_when_its_target_is_gone_or_done(dwelling):
    plan = dwelling.replan(done=["orbit"])
    assert (plan.route.continuation.target, plan.route.order[-1]) == (None, "orbit")
    assert dwelling.replan(targets=OTHERS).route.continuation.target is None


@pytest.mark.parametrize("bearing", range(0, 360, 45))
def test_loops_round_the_old_place_do_not_count_once_a_target_has_jumped(dwelling, bearing):
    step = cmath.rect(1000, math.radians(bearing))
    plan = dwelling.replan(targets=[replace(ORBIT, x=ORBIT.x + step.real, y=ORBIT.y + step.imag), *OTHERS])
    assert plan.route.continuation.target is None


def test_a_dwell_that_a_zone_now_bars_is_flown_elsewhere(dwelling):
    x, y, _ = dwelling.track.point_at(dwelling.distance + math.pi * dwelling.plan.route.visits[0].dwell.radius)
    plan = dwelling.replan(keep_out=[CircleZone("new", x, y, 60)])
    assert_valid(plan)
    dwelling.fly(900)
    assert (dwelling.kept[0].name, dwelling.unseen()) == ("orbit", [])


def test_waiting_targets_come_first_and_the_initial_time_binds_no_more(dwelling):
    dwelling.fly(dwelling.open["orbit"].due - dwelling.time + 5)
    plan = dwelling.replan(max_initial_time=1)
    assert (plan.route.order[-1], plan.mission.max_initial_time) == ("orbit", None)


def test_a_new_target_that_would_make_others_late_waits_for_the_next_round(dwelling):
    order = dwelling.replan(targets=[ORBIT, *OTHERS, target("far", 4000, -40000, loops=1)]).route.order
    assert order.index("far") > max(order.index("north"), order.index("west"))


def test_a_zone_that_makes_a_target_late_is_warned_of():
    flight = ChangingFlight(mission(*OTHERS, start=Pose(4000, -9000, math.pi / 2)))
    wall = PolygonZone("wall", [(-30000, -4000), (30000, -4000), (30000, -3500), (-30000, -3500)])
    (warning,) = flight.replan(keep_out=[wall]).warnings
    flight.fly(3000)
    late = {owed.name for owed in flight.kept if owed.tours_late > 0.5}
    assert (warning.code, {subject.name for subject in warning.subjects}) == ("target_late", late)
    assert late == {"north", "west"}


def test_a_round_does_not_begin_with_the_target_that_ended_the_last():
    flight = ChangingFlight(mission(*(target(f"T{k}", 9000 * k, 6000 * (k % 2), loops=1) for k in range(4))))
    last = flight.plan.route.order[-1]
    flight.fly(flight.open[last].due + 1)
    assert flight.replan().route.order[-1] == last


def test_targets_that_are_done_before_a_round_begins_come_after_all_others():
    flight = ChangingFlight(mission(*(target(f"T{k}", 9000 * k, 6000 * (k % 2), loops=1) for k in range(4))))
    order = flight.plan.route.order
    flight.fly(5)
    assert set(flight.replan(done=order[:2]).route.order[:2]) == set(order[2:])


def test_an_unknown_name_cannot_be_done(dwelling):
    with pytest.raises(InputError, match="done: there is no target 'orbitt'"):
        dwelling.replan(done=["orbitt"])


def test_a_continuing_plan_is_stored_whole_and_its_dwell_is_verified(dwelling, tmp_path):
    plan = dwelling.replan(targets=[ORBIT, OTHERS[0]])
    save_plan(plan, tmp_path / "plan.json")
    assert load_plan(tmp_path / "plan.json").route == plan.route
    with pytest.raises(VerificationError, match="'north' leaves the view while its dwell is finished"):
        verify_plan(replace(plan, routes=[replace(plan.route, continuation=Continuation(0, "north"))]))
    with pytest.raises(InputError, match="segment 99 of initial is not an arc"):
        replace(plan.route, continuation=Continuation(0, "orbit", 99))
