"""Every aircraft in the air gets a route: the plain plan, the recall, the holding circles and the laps."""

import math
from dataclasses import replace

import pytest
from builders import target
from whole_flights import HOVER, PAD, assert_whole, flying

from uav_surveillance_planner import (
    CancelledError,
    CircleZone,
    FleetMember,
    Separation,
    arrivals,
    continue_tour,
    load_mission,
    load_plan,
    plan_tour,
    pose_at,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.examples import example_path
from uav_surveillance_planner.planning.replan.flights.progress import is_running_short
from uav_surveillance_planner.review.live.course import flight_state_at

HOME = ("(airfield)",)
# Too short for any search, so that the plain plan is the answer on every machine.
NO_TIME = 1e-3


def pair(**more):
    """Two VTOLs from one pad, each with a target of its own: one far to the east, the other as far to the west."""
    targets = [
        target("east", PAD.x + 3000, PAD.y, aircraft=["hawk"]),
        target("west", PAD.x - 3000, PAD.y, aircraft=["kite"]),
    ]
    fleet = [FleetMember("hawk"), FleetMember("kite")]
    mission = flying(launch=PAD, hover=HOVER, **more)
    return replace(mission, targets=targets, fleet=fleet, separation=Separation(150, 20))


@pytest.fixture(scope="module")
def fleet():
    return plan_tour(pair())


@pytest.fixture(scope="module")
def single():
    return plan_tour(flying(3, 4))


def in_launch_order(plan):
    return sorted(plan.parts, key=lambda part: part.route.flight.launch_time)


def route_of(plan, part):
    return plan.only(part.route.aircraft).route


def turns_in(route):
    return sum(
        int(abs(each.curvature) * each.length / math.tau + 1e-9) for each in [*route.initial, *route.flight.final]
    )


def assert_takes_over(new, old, seconds):
    own = new.only(old.route.aircraft)
    there = pose_at(old, seconds + own.route.flight.launch_time - old.route.flight.launch_time)
    assert (own.mission.start.x, own.mission.start.y) == pytest.approx((there.x, there.y), abs=0.01)


def equally_far_out(fleet):
    """Return the time at which the first aircraft, on its way back, is as far from the pad as the second."""
    first, second = in_launch_order(fleet)

    def gap(seconds):
        poses = (pose_at(part, seconds - part.route.flight.launch_time) for part in (first, second))
        one, other = (math.hypot(pose.x - PAD.x, pose.y - PAD.y) for pose in poses)
        return abs(one - other)

    return min(range(round(first.route.initial_time), round(first.route.initial_time) + 70, 5), key=gap)


@pytest.mark.parametrize("share", [0.01, 0.1, 0.3, 0.5, 0.7, 0.85])
def test_with_no_time_to_search_the_flight_carries_on_as_planned(single, share):
    seconds = share * single.last_touchdown
    new = continue_tour(single, seconds, time_limit=NO_TIME)
    assert_whole(new)
    assert not new.skipped
    assert seconds + new.last_touchdown <= single.last_touchdown + 0.01
    assert {*new.imaged, *new.route.order} >= set(single.route.order)


def test_the_plain_plan_finishes_a_dwell_and_so_does_its_replan(single):
    dwell = next(each for each in arrivals(single) if each.end_time > each.time + 10)
    new = continue_tour(continue_tour(single, dwell.time + 3, time_limit=NO_TIME), 2.0, time_limit=NO_TIME)
    assert_whole(new)
    assert new.route.continuation.target == dwell.target
    assert new.last_touchdown == pytest.approx(single.last_touchdown - dwell.time - 5, abs=0.01)


@pytest.mark.parametrize("laps", [1, 3])
def test_a_stream_of_plain_plans_keeps_to_the_first_track(laps):
    mission = flying(count=2, laps=laps)
    plan = plan_tour(replace(mission, targets=[replace(each, loops=1, dwell_time=0) for each in mission.targets]))
    new = plan
    for step in range(1, int((plan.route.initial_time + plan.route.tour_time - 50) / 7)):
        new = continue_tour(new, 50.0 if step == 1 else 7.0, time_limit=NO_TIME)
        there = pose_at(plan, 43 + 7 * step + new.route.flight.launch_time)
        assert (new.mission.start.x, new.mission.start.y) == pytest.approx((there.x, there.y), abs=0.01)


def test_the_plain_plan_does_not_carry_on_into_a_new_zone(single):
    ahead = pose_at(single, single.route.initial_time + single.route.tour_time)
    zoned = replace(single.mission, keep_out=[CircleZone("fire", ahead.x, ahead.y, 30)])
    new = continue_tour(single, single.route.initial_time, zoned, time_limit=NO_TIME)
    assert_whole(new)
    assert new.route.order == HOME
    assert any("the time limit ran out" in warning for warning in new.warnings)


def test_a_callers_cancel_is_not_taken_for_the_end_of_the_time(single):
    with pytest.raises(CancelledError):
        continue_tour(single, 60.0, cancelled=lambda: True)


def test_after_its_last_target_and_in_its_descent_an_aircraft_is_routed_home(single):
    mission = replace(single.mission, targets=[replace(each, priority=2.0) for each in single.mission.targets])
    plan = replace(single, mission=mission)
    flight = plan.route.flight
    before_landing = flight.flight_time - flight.landing.length / 20 - 5
    for seconds in (arrivals(plan)[-1].end_time + 1, before_landing):
        new = continue_tour(plan, seconds, endurance_left=300)
        assert_whole(new)
        assert_takes_over(new, plan, seconds)
        assert (new.route.order, new.skipped) == (HOME, ())
    # 5 s above the turn height, at 2 m/s.
    assert new.mission.vehicle.altitude == pytest.approx(60, abs=0.1)
    assert continue_tour(new, 1.0, mission).last_touchdown == pytest.approx(new.last_touchdown - 1, abs=0.01)


def test_replans_in_a_vertical_takeoff_all_take_over_at_one_moment(fleet):
    first, second = in_launch_order(fleet)
    moments = []
    for seconds in (1.0, 12.0, 24.0, 30.0):
        new = continue_tour(fleet, seconds, time_limit=NO_TIME)
        assert_takes_over(new, first, seconds)
        moments.append(seconds + route_of(new, first).flight.launch_time)
    assert moments == pytest.approx([moments[0]] * 4, abs=0.01)
    early = continue_tour(fleet, 1.0, time_limit=NO_TIME)
    again = continue_tour(early, 2.0, time_limit=NO_TIME)
    assert 3 + route_of(again, first).flight.launch_time == pytest.approx(moments[0], abs=0.01)
    # The first still hovers over the pad, although no new route holds that part of its flight.
    assert 3 + route_of(again, second).flight.launch_time > 60


def test_an_aircraft_that_can_only_turn_back_gives_up_its_climb(single):
    new = continue_tour(single, 18.0, endurance_left=500)
    assert_whole(new)
    assert (new.route.order, new.route.flight.launch_time) == (HOME, 0)
    assert new.mission.vehicle.altitude < single.mission.vehicle.altitude


def test_over_hills_there_is_a_way_home_from_all_along_the_flight():
    mission = load_mission(example_path("valley_flight"))
    plan = plan_tour(replace(mission, targets=mission.targets[:2]))
    for share in (0.02, 0.3, 0.5, 0.7):
        seconds = share * plan.last_touchdown
        new = continue_tour(plan, seconds, endurance_left=100, time_limit=NO_TIME)
        verify_plan(new)
        assert_takes_over(new, plan, seconds)
        assert new.route.order == HOME
        assert seconds + new.last_touchdown < plan.last_touchdown + 0.01


def test_a_landed_aircraft_bars_nothing(fleet):
    first, second = in_launch_order(fleet)
    seconds = first.route.flight.touchdown_time + 1
    new = continue_tour(fleet, seconds, endurance_left={second.route.aircraft: 300})
    assert new.mission.separation == fleet.mission.separation
    assert (new.route.aircraft, turns_in(new.route)) == (second.route.aircraft, 0)


def test_the_aircraft_with_endurance_to_spare_waits_on_circles(fleet):
    first, second = in_launch_order(fleet)
    seconds = equally_far_out(fleet)
    new = continue_tour(fleet, seconds, endurance_left={second.route.aircraft: 500}, time_limit=NO_TIME)
    assert_whole(new)
    assert new.mission.separation == fleet.mission.separation
    short, full = route_of(new, second), route_of(new, first)
    assert (short.order, turns_in(short)) == (HOME, 0)
    assert turns_in(full) > 0
    assert full.flight.touchdown_time > short.flight.touchdown_time + 60
    # Only a flight with circles ahead can still be shortened, if its battery then turns out worse.
    is_short = [is_running_short(flight_state_at(new.only(route.aircraft), 1.0), 200) for route in (short, full)]
    assert is_short == [False, True]


@pytest.mark.parametrize(("left", "said"), [(560, "s apart, and not 60 s"), (100, "CANNOT be kept apart")])
def test_aircraft_that_cannot_wait_are_given_an_order_of_landing(fleet, left, said, tmp_path):
    seconds = equally_far_out(fleet)
    new = continue_tour(fleet, seconds, endurance_left={"hawk": left, "kite": left}, time_limit=NO_TIME)
    assert_whole(new)
    for part in fleet.parts:
        assert_takes_over(new, part, seconds)
    (warning,) = (each for each in new.warnings if said in each)
    sooner, later = sorted(new.routes, key=lambda route: route.flight.touchdown_time)
    assert warning.index(sooner.aircraft) < warning.index(later.aircraft)
    save_plan(new, tmp_path / "plan.json")
    again = continue_tour(load_plan(tmp_path / "plan.json"), 1.0, time_limit=NO_TIME)
    assert any("apart" in each for each in again.warnings), "the lesser separation is not taken for the mission's own"


@pytest.mark.parametrize("change", [{"withdrawn": ["hawk"]}, {"endurance_left": {"hawk": 700}}])
def test_one_aircraft_leaving_does_not_land_the_other(watch, change):
    new = continue_tour(watch, 1000.0, **change)
    assert_whole(new)
    assert new.only("kite").route.flight.flight_time > 0.8 * (watch.only("kite").last_touchdown - 1000)


@pytest.fixture(scope="module")
def watch():
    return plan_tour(pair(endurance=3000, laps="max"))


def test_most_laps_take_only_the_sorties_that_the_targets_need():
    near = plan_tour(flying(count=3, laps="max", max_sorties=5))
    assert (len(near.routes), near.mission.max_sorties) == (1, 5)
    # Each of two groups is most of a battery away.
    groups = [target(f"{side} {y}", side * 6000, y) for side in (1, -1) for y in (0, 400)]
    far = plan_tour(replace(flying(endurance=1200, laps="max", max_sorties=4), targets=groups))
    assert_whole(far)
    assert len(far.routes) == 2
