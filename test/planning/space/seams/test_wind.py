import math
import re
from dataclasses import replace

import numpy as np
import pytest
from builders import assert_valid, mission, random_mission, target

from uav_surveillance_planner import InfeasibleError, Pose, VerificationError, Wind, plan_tour, verify_plan
from uav_surveillance_planner.geometry.timing import path_time
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.planning.problem.costs import leg_matrix
from uav_surveillance_planner.planning.problem.problem import Problem
from uav_surveillance_planner.planning.space.seams.stops import stops_at
from uav_surveillance_planner.values.plan import Segment


@pytest.mark.parametrize(("towards", "ground_speed"), [(0, 49), (math.pi, 29), (math.pi / 2, math.sqrt(39**2 - 100))])
def test_a_straight_approach_follows_the_wind_triangle(towards, ground_speed):
    plan = plan_tour(mission(target("a", 10000, 0, tilt=(90, 90)), wind=Wind(10, towards)))
    assert plan.route.initial_time == pytest.approx(10000 / ground_speed, rel=1e-5)
    assert abs(plan.route.visits[0].leg[0].curvature) == pytest.approx(1 / (750 * (49 / 39) ** 2))


@pytest.mark.parametrize("speed", [4, 20, 30])
def test_the_kernel_costs_what_the_leg_takes(speed):
    windy = mission(target("a", 0, 0), wind=Wind(speed, 0))
    problem = Problem(windy)
    poses = np.random.default_rng(speed).uniform(-3, 3, (25, 3))
    costs = leg_matrix(problem, stops_at(poses), stops_at(poses), lambda: None)
    for (i, j), cost in np.ndenumerate(costs):
        pieces = problem.leg(*stops_at(poses[[i, j]]))[1]
        segments = [Segment(side / problem.radius, length * problem.radius) for side, length in pieces]
        drift = speed / 39 * (poses[j, 0] - poses[i, 0])
        assert (cost - drift) * problem.seconds == pytest.approx(path_time(windy, poses[i, 2], segments), abs=0.005)


def test_times_along_the_track_match_a_fine_sum():
    plan = plan_tour(random_mission(1, 5, wind=Wind(5, 1.0)))
    track = Track(plan)
    trace = track.trace(spacing=5)
    off = np.angle(np.diff(trace.x + 1j * trace.y)) - 1.0
    seconds = np.diff(trace.distance) / (5 * np.cos(off) + np.sqrt(39**2 - (5 * np.sin(off)) ** 2))
    assert track.times(trace)[1:] == pytest.approx(np.cumsum(seconds), abs=0.01)
    assert track.duration == pytest.approx(plan.route.initial_time + plan.route.tour_time)


@pytest.mark.parametrize("speed", [3, 15, 30, 38.5])
@pytest.mark.parametrize("method", ["best", "greedy"])
def test_limits_and_dwell_times_hold_in_any_wind(speed, method):
    targets = [target("a", 9000, 2000, tilt=(10, 60), view="full", dwell_time=900), target("b", -7000, 9000)]
    free = mission(*targets, start=Pose(0, 0, 2), wind=Wind(speed, 0.7))
    limit = plan_tour(free, method=method).route.initial_time * (0.95 if method == "best" else 1.05)
    assert_valid(plan_tour(replace(free, max_initial_time=limit), method=method))


def test_the_limit_makes_use_of_a_tailwind():
    spots = [target("upwind", -6000, 3000), target("downwind", 7500, 3000)]
    plan = plan_tour(mission(*spots, start=Pose(0, 0, math.pi / 2), wind=Wind(15, 0), max_initial_time=170))
    assert plan.route.order[0] == "downwind"


def test_the_strongest_wind_offered_works_and_no_stronger(five_targets):
    with pytest.raises(InfeasibleError, match="'bridge' cannot hold a loop") as refusal:
        plan_tour(replace(five_targets, wind=Wind(12, 0)))
    strongest = float(re.search(r"strongest wind that works is ([\d.]+)", str(refusal.value))[1])
    unlimited = replace(five_targets, max_initial_time=None)
    assert_valid(plan_tour(replace(unlimited, wind=Wind(strongest, 0))))
    with pytest.raises(InfeasibleError):
        plan_tour(replace(unlimited, wind=Wind(strongest + 0.02, 0)))


def test_a_still_air_plan_is_not_valid_in_wind(five_plan):
    with pytest.raises(VerificationError, match=r"turns at 750\.00 m radius"):
        verify_plan(replace(five_plan, mission=replace(five_plan.mission, wind=Wind(3, 0))))
