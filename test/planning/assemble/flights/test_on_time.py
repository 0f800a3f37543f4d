"""A circle to wait on keeps every rule of a leg."""

import math
from dataclasses import replace

import pytest
from cameras import camera
from timed_flights import waiting_flight, with_clock

from uav_surveillance_planner import CircleZone, Continuation, Hover, Scan, Segment, verify_plan
from uav_surveillance_planner.compute.jit import link
from uav_surveillance_planner.geometry.measures.clock import timed_visits
from uav_surveillance_planner.geometry.track import pose_after
from uav_surveillance_planner.planning.assemble.flights.flight_clock import FlightClock
from uav_surveillance_planner.planning.assemble.flights.on_time import on_time
from uav_surveillance_planner.planning.assemble.flights.waits import (
    circle_for,
    home_leg,
    places_in,
    shortest_wait,
    with_circles,
)
from uav_surveillance_planner.planning.separation.by_time.circles import HoldingCircle, most_circles
from uav_surveillance_planner.planning.space.camera.description import run_metres


def with_vehicle(plan, **keys):
    return replace(plan, mission=replace(plan.mission, vehicle=replace(plan.mission.vehicle, **keys)))


def with_route(plan, **keys):
    return replace(plan, routes=[replace(plan.route, **keys)])


def far_side_of(circle):
    return pose_after(circle.place.pose, 1 / circle.radius, math.pi * abs(circle.radius))


def blocked(plan, circle):
    far = far_side_of(circle)
    zone = CircleZone(f"z{len(plan.mission.keep_out)}", far.x, far.y, 0.5)
    return replace(plan, mission=replace(plan.mission, keep_out=[*plan.mission.keep_out, zone], clearance=0))


@pytest.mark.parametrize("leg", range(5))
def test_a_circle_in_any_leg_is_valid_and_adds_just_its_seconds(leg):
    plan = waiting_flight(laps=2)
    waited = with_circles(plan, [circle_for(plan, [leg], 61.5)])
    verify_plan(waited)
    times_flown = 2 if leg in (1, 2) else 1
    assert waited.route.flight.flight_time - plan.route.flight.flight_time == pytest.approx(61.5 * times_flown)


def test_where_zones_leave_no_room_it_tries_other_places_then_an_earlier_leg_then_the_tightest_circle():
    plan = waiting_flight()
    seconds = 1.5 * shortest_wait(plan.mission)
    tried = []
    while circle := circle_for(plan, [2, 1], seconds):
        tried.append((circle.turns, circle.place.leg))
        plan = blocked(plan, circle)
    assert list(dict.fromkeys(tried)) == [(1, 2), (1, 1), (2, 2), (2, 1)]
    assert tried.count((1, 2)) > 4


def test_a_flight_with_no_room_for_its_circle_is_infinitely_late():
    link("clock")
    plan = waiting_flight()
    weir, silo, _ = timed_visits(plan)
    while circle := circle_for(plan, [1], 5 * shortest_wait(plan.mission)):
        plan = blocked(plan, circle)
    # The zones stand on the tightest circles, which any that is a little wider also meets.
    plan = replace(plan, mission=replace(plan.mission, clearance=3))
    opens = silo.begins + 5 * shortest_wait(plan.mission) - 1
    windows = {"weir": [(0, weir.ends + 0.01)], "silo": [(opens + 1.02, 5000)]}
    assert on_time(FlightClock(with_clock(plan, windows)), 0.0).late == math.inf


def test_a_wait_that_is_too_long_for_a_plan_to_hold_has_no_circle():
    assert circle_for(waiting_flight(), [1], 9e6) is None


def test_no_circle_is_within_the_cameras_run_beside_a_fly_over():
    plan = waiting_flight()
    weir, *others = plan.route.visits
    plan = with_route(plan, visits=[replace(weir, leg=[Segment(0.0, 4.0), Segment(0.0, 60.0)]), *others])
    assert 4 < run_metres(plan.mission) < 64
    assert {place.metres for place in places_in(plan, 1)} == {0, 4, 64}
    assert {place.metres for place in places_in(with_vehicle(plan, camera=camera()), 1)} == {64}


def test_no_circle_is_between_two_scans_that_share_a_lead_in():
    plan = waiting_flight()
    weir, silo, barn = plan.route.visits
    first, second = (replace(each, dwell=None, scan=Scan(0.0, [Segment(0.0, 100.0)])) for each in (weir, silo))
    assert places_in(with_route(plan, visits=[first, second, barn]), 1)
    assert not places_in(with_route(plan, visits=[replace(first, leg=[]), second, barn]), 1)


def test_no_circle_interrupts_a_vtols_transitions_or_the_dwell_that_a_replan_finishes():
    plan = with_vehicle(waiting_flight(), hover=Hover(2, 4))
    straight = Segment(0.0, 400.0)
    turn = Segment(0.01, 200.0)
    plan = with_route(
        plan, initial=[straight, turn, straight], flight=replace(plan.route.flight, final=[turn, straight])
    )
    assert min(place.metres for place in places_in(plan, 0)) == 400
    assert max(place.metres for place in places_in(plan, home_leg(plan.route))) == 200
    resumed = with_route(plan, continuation=Continuation(0.0, "silo", 1))
    assert min(place.metres for place in places_in(resumed, 0)) == 600


def test_circles_that_keep_aircraft_apart_stop_short_of_a_closing():
    plan = waiting_flight()
    plan = with_route(plan, flight=replace(plan.route.flight, launch_time=0.0))
    turn = shortest_wait(plan.mission)
    windows = {"barn": [(0, timed_visits(plan)[-1].ends + 2.5 * turn)]}
    plan = with_clock(plan, windows, land_by=plan.route.flight.flight_time + 4.5 * turn)
    before_visits, on_way_home = (circle_for(plan, [leg], turn) for leg in (0, home_leg(plan.route)))
    assert most_circles(plan, HoldingCircle(plan.mission, before_visits, 0.0)) == (2, 2)
    assert most_circles(plan, HoldingCircle(plan.mission, on_way_home, 0.0)) == (4, 4)
