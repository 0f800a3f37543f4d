"""A replan scans only what is still uncovered."""

import cmath
import math
from dataclasses import replace

import pytest
from builders import ORIGIN, target
from changing_flight import ChangingFlight, fly_random_stream, moved
from surveys import FIXED, SURVEYOR, area, assert_covered, imaged_ground, line, shape_of, survey
from whole_flights import RUNWAY, assert_whole

from uav_surveillance_planner import (
    Base,
    Continuation,
    Pose,
    arrivals,
    continue_tour,
    load_plan,
    plan_tour,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.review.live.course import flight_state_at
from uav_surveillance_planner.values.flight_state import completing_visits

FOREST = area("forest", [(300, 0), (1500, 0), (1500, 1200), (300, 1200)])
NEW = target("new", -300, 900, (30, 80))


def scanned_metres(plan):
    return sum(visit.scan.length for route in plan.routes for visit in route.visits if visit.scan)


def test_a_whole_flight_leaves_out_the_lanes_that_it_has_flown(tmp_path):
    vehicle = replace(SURVEYOR, endurance=2400)
    plan = plan_tour(survey(FOREST, vehicle=vehicle, launch=RUNWAY, origin=ORIGIN, flat_ground=True))
    lanes = arrivals(plan)
    half = len(lanes) // 2
    within_a_lane = (lanes[half].time + lanes[half].end_time) / 2
    rest = continue_tour(plan, within_a_lane, replace(plan.mission, targets=[FOREST, NEW]))
    assert_whole(rest)
    assert "new" in rest.route.order
    assert scanned_metres(rest) < 0.65 * scanned_metres(plan)

    flown = replace(plan, routes=[replace(plan.route, visits=plan.route.visits[: half + 1])])
    neither = shape_of(FOREST).difference(imaged_ground(flown, FOREST)).difference(imaged_ground(rest, FOREST))
    assert neither.is_empty
    save_plan(rest, tmp_path / "rest.json")
    verify_plan(load_plan(tmp_path / "rest.json"))


def test_a_repeating_tour_still_covers_all_and_begins_with_what_the_round_lacks():
    plan = plan_tour(survey(FOREST, line()))
    lanes = arrivals(plan)
    half = len(lanes) // 2
    rest = continue_tour(plan, lanes[half].time - 1, replace(plan.mission, targets=[FOREST, line(), NEW]))
    assert_covered(rest)
    flown = {(round(visit.pose.x), round(visit.pose.y)) for visit in plan.route.visits[:half]}
    first = next(visit for visit in rest.route.visits if visit.scan)
    assert (round(first.pose.x), round(first.pose.y)) not in flown


def test_a_replan_that_is_part_way_through_an_area_and_has_a_base_is_stored_whole(tmp_path):
    """A file lists the visits from the base, so the number of the visit that completes the area changes there."""
    plan = plan_tour(survey(FOREST, base=Base(0, 0)))
    lanes = [each for each in arrivals(plan) if each.target == "forest"]
    rest = continue_tour(plan, lanes[len(lanes) // 2].time + 5)
    assert rest.route.continuation.completing_visits
    assert rest.route.order[0] == "forest"
    save_plan(rest, tmp_path / "rest.json")
    assert load_plan(tmp_path / "rest.json").routes == rest.routes


def test_a_round_waits_for_a_target_until_its_last_visit():
    plan = plan_tour(survey())
    first, *_, last = (each for each in arrivals(plan) if each.target == "field")
    before = flight_state_at(plan, first.end_time + 1).round
    assert "field" in before.waiting
    assert before.deadlines["field"].due == pytest.approx(last.end_time)


def test_a_large_new_area_waits_for_the_next_round():
    """Its lanes take nearly four times as long as the tour of the points, which it once delayed by all of that."""
    places = [(827, 619), (-579, 27), (681, -472), (200, 979), (-524, 614), (-599, 983), (745, 965), (552, 957)]
    points = [target(f"T{number}", *place, (20, 70)) for number, place in enumerate(places)]
    vehicle = replace(SURVEYOR, altitude=120, camera=replace(SURVEYOR.camera, focal_mm=35))
    flight = ChangingFlight(survey(*points, vehicle=vehicle, start=Pose(0, 0, 0)))
    tour_time = flight.plan.route.tour_time
    flight.fly(58)
    plan = flight.replan(targets=[*points, area("g", [(-600, -300), (300, -300), (300, 600), (-600, 600)])])
    assert plan.route.tour_time > 3 * tour_time
    assert (plan.warnings, "g" in plan.route.continuation.waiting) == ((), False)
    flight.fly(2 * plan.route.tour_time)
    assert "g" in {owed.name for owed in flight.kept}
    assert max(owed.tours_late for owed in flight.deadlines) <= 0.3 + 1e-3


@pytest.mark.parametrize("seed", range(1, 5))
def test_no_target_is_half_a_tour_late_among_lines_and_areas(seed):
    flight = fly_random_stream(seed, 5, scanned_share=0.35)
    assert any(plan.mission.has_scans for plan in flight.plans)
    assert [owed for owed in flight.deadlines if owed.tours_late > 0.5 and not flight.gusts_during(owed)] == []


@pytest.fixture(scope="module", params=[{}, {"vehicle": FIXED, "lead_in": 60}], ids=["gimbal", "lead-in"])
def along_a_lane(request):
    """A plan of the forest, and the seconds at which it is half way along its middle lane."""
    plan = plan_tour(survey(FOREST, **request.param))
    lane = arrivals(plan)[len(plan.route.visits) // 2]
    return plan, (lane.time + lane.end_time) / 2


def test_a_lane_under_way_is_flown_straight_on_and_the_area_is_no_later(along_a_lane, tmp_path):
    plan, seconds = along_a_lane
    rest = continue_tour(plan, seconds)
    assert rest.route.initial_time < 0.1
    assert rest.route.visits[0].pose.yaw == pytest.approx(rest.mission.start.yaw, abs=1e-6)
    complete = arrivals(rest)[completing_visits(rest.route)["forest"]].end_time
    assert seconds + complete == pytest.approx(arrivals(plan)[-1].end_time, abs=0.05 * plan.route.tour_time)
    save_plan(rest, tmp_path / "rest.json")
    assert load_plan(tmp_path / "rest.json").route == rest.route


def test_the_cuts_of_several_replans_do_not_add_up(along_a_lane):
    plan, seconds = along_a_lane
    rest = continue_tour(plan, seconds)
    for _ in range(3):
        rest = continue_tour(rest, 4.0)
    assert len(rest.route.visits) == len(plan.route.visits) + 1


def test_an_area_that_drifts_keeps_its_lanes_and_what_was_scanned(along_a_lane):
    plan, seconds = along_a_lane
    rest = continue_tour(plan, seconds, replace(plan.mission, targets=[moved(FOREST, 3 + 4j)]))
    assert_covered(rest)
    assert scanned_metres(rest) < 1.03 * scanned_metres(plan)
    complete = arrivals(rest)[completing_visits(rest.route)["forest"]].end_time
    assert seconds + complete < arrivals(plan)[-1].end_time + 0.15 * plan.route.tour_time


def test_a_line_that_drifts_aside_within_the_swath_is_flown_straight_on():
    road = line("road", [(0, 0), (3000, 0)])
    plan = plan_tour(survey(road))
    lane = plan.route.visits[0]
    # The lane may have the road at the edge of its swath, so the road drifts towards the middle.
    step = cmath.rect(math.copysign(8, -lane.scan.strip[0]), lane.pose.yaw + math.pi / 2)
    scan = arrivals(plan)[0]
    seconds = (scan.time + scan.end_time) / 2
    rest = continue_tour(plan, seconds, replace(plan.mission, targets=[moved(road, step)]))
    assert_covered(rest)
    assert rest.route.initial_time < 0.1
    complete = arrivals(rest)[completing_visits(rest.route)["road"]].end_time
    assert seconds + complete == pytest.approx(scan.end_time, abs=0.1)


def test_an_older_replan_still_says_where_its_round_ends(along_a_lane):
    plan, _ = along_a_lane
    older = replace(plan, routes=[replace(plan.route, continuation=Continuation(0, this_round=2))])
    rest = continue_tour(older, 0.0)
    complete = arrivals(rest)[completing_visits(rest.route)["forest"]].end_time
    assert complete < arrivals(plan)[3].end_time
