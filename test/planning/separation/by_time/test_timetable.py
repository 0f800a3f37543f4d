"""Flights that are built without waits are given the launch times and the circles that keep the clock."""

import math
from dataclasses import replace
from functools import cache

import pytest
from builders import small_mission
from whole_flights import flying

from uav_surveillance_planner import (
    Airfield,
    FleetMember,
    Plan,
    Separation,
    Target,
    Wind,
    plan_tour,
    verify_plan,
)
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.compute.jit import link
from uav_surveillance_planner.geometry.measures.clock import landing_room, timed_visits, waits_of, windowed_visits
from uav_surveillance_planner.planning.assemble.flights.waits import shortest_wait
from uav_surveillance_planner.planning.separation.by_time.timetable import margin_warnings, timetabled
from uav_surveillance_planner.values.flight_state import FlownSoFar

FIELD = Airfield(-300, -200, (0.0,))


@cache
def planned(kind):
    """A plan with no clock, whose flights the tests give windows."""
    mission = flying(count=4, endurance=4000)
    if kind == "wind":
        mission = replace(mission, wind=Wind(6, 1.0))
    if kind == "aloft":
        mission = replace(mission, launch=None, recovery=FIELD, start=small_mission(1, 4).start)
    if kind in ("two laps", "most laps"):
        mission = replace(mission, laps=2 if kind == "two laps" else "max")
    if kind == "fleet":
        owners = ["hawk", "hawk", "kite", "kite"]
        targets = [replace(each, aircraft=[name]) for each, name in zip(mission.targets, owners, strict=True)]
        high = replace(mission.vehicle, altitude=mission.vehicle.altitude + 40)
        fleet = [FleetMember("hawk"), FleetMember("kite", vehicle=high)]
        mission = replace(mission, targets=targets, fleet=fleet, separation=Separation(60, 20, 30))
    return plan_tour(mission)


def with_clock(plan, windows, **more):
    targets = [replace(target, windows=windows.get(target.name, ())) for target in plan.mission.targets]
    return replace(plan, mission=replace(plan.mission, targets=targets, **more))


def timetable_of(plan):
    link("clock")
    return timetabled(plan.mission, plan.parts, FlownSoFar(), Budget())


def kept(plan):
    """Return the plan with its timetable, which has to keep the clock and every other rule."""
    timetable = timetable_of(plan)
    assert timetable.late == [0] * len(plan.routes)
    timed = Plan(plan.mission, timetable.routes)
    verify_plan(timed)
    for part in timed.parts:
        assert all(visit.room > -1e-3 for visit in windowed_visits(part))
        assert (landing_room(part) or 0) > -1e-3
    return timed


def window_round(visit, delay, room=1.0):
    return [(visit.begins + delay - room, visit.ends + delay + room)]


def test_an_aircraft_on_the_ground_launches_later_and_does_not_circle():
    plan = planned("plain")
    visit = timed_visits(plan)[2]
    timed = kept(with_clock(plan, {visit.target: [(1000, 2000)]}))
    assert timed.route.flight.launch_time == pytest.approx(1000 - visit.begins, abs=0.05)
    assert timed.route.flight.flight_time == plan.route.flight.flight_time


@pytest.mark.parametrize("kind", ["plain", "wind"])
@pytest.mark.parametrize("turns", [1.01, 1.9, 7.3])
def test_a_wider_circle_waits_exactly_as_long_as_is_needed(kind, turns):
    plan = planned(kind)
    first, _, third, _ = timed_visits(plan)
    seconds = turns * shortest_wait(plan.mission)
    windows = {first.target: window_round(first, 100, 0.1), third.target: window_round(third, 100.2 + seconds, 0.1)}
    (wait,) = waits_of(kept(with_clock(plan, windows)))
    assert (wait.target, wait.turns) == (third.target, math.floor(turns))
    assert wait.seconds == pytest.approx(seconds, abs=0.05)


def test_a_wait_of_less_than_a_circle_is_made_up_to_one_by_an_earlier_launch():
    plan = planned("plain")
    first, _, third, _ = timed_visits(plan)
    windows = {first.target: [(0, first.ends + 100)], third.target: window_round(third, 105)}
    timed = kept(with_clock(plan, windows))
    assert [wait.turns for wait in waits_of(timed)] == [1]


def test_with_a_margin_a_flight_that_circles_may_be_launched_ten_seconds_late():
    plan = planned("plain")
    first, _, third, _ = timed_visits(plan)
    timed = kept(with_clock(plan, {first.target: [(0, 300)], third.target: [(900, 1200)]}, time_margin=0.05))
    assert min(visit.room_after for visit in windowed_visits(timed)) == pytest.approx(10, abs=0.1)


def test_an_aircraft_that_is_flying_circles_for_its_first_window_with_the_margin():
    plan = planned("aloft")
    visit = timed_visits(plan)[1]
    timed = kept(with_clock(plan, {visit.target: [(900, 1400)]}, time_margin=0.1))
    assert timed.route.flight.launch_time == 0
    assert timed_visits(timed)[1].begins == pytest.approx(1000, abs=0.05)


def test_a_wait_goes_before_the_first_visit_where_it_would_break_max_tour_time():
    plan = planned("aloft")
    visit = timed_visits(plan)[2]
    timed = kept(with_clock(plan, {visit.target: [(1500, 2000)]}, max_tour_time=plan.route.tour_time + 1))
    assert [wait.after for wait in waits_of(timed)] == [None]


def test_the_second_lap_waits_for_a_second_window():
    plan = planned("two laps")
    visits = timed_visits(plan)
    windows = {visits[1].target: window_round(visits[1], 50) + window_round(visits[5], 250)}
    timed = kept(with_clock(plan, windows))
    assert sum(wait.seconds for wait in waits_of(timed)) == pytest.approx(198, abs=0.5)


def test_the_most_laps_are_those_that_keep_the_clock():
    plan = planned("most laps")
    assert plan.route.flight.laps > 3
    in_third_lap = timed_visits(plan)[2 * 4 + 1]
    assert kept(with_clock(plan, {in_third_lap.target: [(0, in_third_lap.ends + 1)]})).route.flight.laps == 3
    land_by = plan.route.flight.flight_time - 1
    assert kept(with_clock(plan, {}, land_by=land_by)).route.flight.laps == plan.route.flight.laps - 1


def test_a_late_flight_says_by_how_much_and_does_not_wait_in_vain():
    plan = planned("plain")
    first, _, third, _ = timed_visits(plan)
    windows = {first.target: [(2000, 3000)], third.target: [(0, 1000)]}
    timetable = timetable_of(with_clock(plan, windows))
    assert timetable.late == pytest.approx([1000 + third.ends - first.begins], abs=0.1)
    assert timetable.held_until == [None]
    assert not waits_of(timetable.parts[0])


def two_sorties():
    first = planned("plain")
    halves = [plan_tour(replace(first.mission, targets=first.mission.targets[k : k + 2])) for k in (0, 2)]
    return Plan(replace(first.mission, max_sorties=2), [half.route for half in halves])


def test_sorties_are_flown_in_the_order_of_their_windows():
    plan = two_sorties()
    first, second = (route.order[0] for route in plan.routes)
    timed = kept(with_clock(plan, {first: [(100, 5000)], second: [(0, 400)]}))
    assert [route.order[0] for route in timed.routes] == [second, first]
    assert timed.routes[1].flight.launch_time == pytest.approx(timed.routes[0].flight.touchdown_time + 300)


def last_visits(plan):
    return [timed_visits(part)[-1] for part in plan.parts]


def test_the_aircraft_with_the_earlier_window_launches_first():
    plan = planned("fleet")
    for urgent, visit in enumerate(last_visits(plan)):
        timed = kept(with_clock(plan, {visit.target: [(0, visit.ends + 1)]}))
        assert timed.routes[urgent].flight.launch_time < 1 < timed.routes[1 - urgent].flight.launch_time


def test_an_aircraft_launches_early_and_circles_where_both_are_due_to_leave_at_once():
    plan = planned("fleet")
    windows = {visit.target: window_round(visit, 600, 3) for visit in last_visits(plan)}
    timed = kept(with_clock(plan, windows))
    assert min(route.flight.launch_time for route in timed.routes) < 570


def test_a_flight_that_another_holds_on_the_ground_says_until_when():
    plan = planned("fleet")
    timetable = timetable_of(with_clock(plan, {visit.target: [(0, visit.ends + 1)] for visit in last_visits(plan)}))
    late = int(timetable.late[1] > 0)
    assert timetable.late[1 - late] == 0
    assert timetable.held_until[late] == timetable.parts[late].route.flight.launch_time > 30
    assert timetable.late[late] == pytest.approx(timetable.held_until[late] - 1)


def test_a_fleet_keeps_apart_by_its_margin_if_it_can_and_is_otherwise_warned():
    plan = planned("fleet")
    usual, careful = (kept(with_clock(plan, {}, time_margin=margin)) for margin in (0.05, 0.4))
    assert careful.last_touchdown > usual.last_touchdown + 10
    assert margin_warnings(careful) == []
    land_by = max(route.flight.launch_time + 1.4 * route.flight.flight_time for route in usual.routes) + 1
    (warning,) = margin_warnings(kept(with_clock(plan, {}, time_margin=0.4, land_by=land_by)))
    assert warning.code == "apart_without_margin"


def test_one_aircraft_takes_all_where_two_could_not_both_be_there_in_time():
    mission = planned("plain").mission
    first = Target("first", 900, 0, tilt=(math.radians(30), math.radians(90)), windows=[(0, 80)])
    second = replace(first, name="beside", y=60, aircraft=["kite"])
    fleet = [FleetMember("hawk"), FleetMember("kite")]
    plan = plan_tour(replace(mission, targets=[first, second], fleet=fleet, separation=Separation(150, 20)))
    assert [route.aircraft for route in plan.routes] == ["kite"]
