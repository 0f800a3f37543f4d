import pytest
from builders import LAP, assert_valid, in_view, mission, random_mission, target

from uav_surveillance_planner import InfeasibleError, LimitError, plan_tour
from uav_surveillance_planner.geometry.regions import circle_outline


@pytest.mark.parametrize(("seconds", "loops"), [(1, 1), (LAP, 1), (LAP + 1, 2), (3 * LAP, 3)])
def test_dwell_time_takes_the_fewest_whole_loops(seconds, loops):
    plan = plan_tour(mission(target("a", 5000, 0, dwell_time=seconds)), method="greedy")
    assert plan.route.visits[0].dwell.loops == loops


@pytest.mark.parametrize("view", ["any", "full"])
@pytest.mark.full_effort
def test_one_wider_loop_beats_two_tight_ones(view):
    route = plan_tour(mission(target("a", 5000, 0, view=view, dwell_time=150))).route
    assert (route.visits[0].dwell.loops, route.tour_time) == (1, pytest.approx(150))


def test_an_endless_dwell_is_refused():
    with pytest.raises(LimitError, match="target 'a': dwell_time"):
        plan_tour(mission(target("a", 5000, 0, dwell_time=1e6)))


@pytest.mark.parametrize("method", ["best", "greedy"])
@pytest.mark.parametrize("seed", range(4))
def test_an_aircraft_off_track_by_the_margin_still_sees_every_target(seed, method):
    plan = plan_tour(random_mission(seed, 7, tracking_margin=60), method=method)
    assert_valid(plan)
    aims = {aim.name: aim for aim in plan.mission.targets}
    for visit in plan.route.visits:
        centre = visit.dwell.centre(visit.pose) if visit.dwell else (visit.pose.x, visit.pose.y)
        for error in (-60, 60):
            ring = circle_outline(*centre, (visit.dwell.radius if visit.dwell else 0) + error, 360)
            assert in_view(aims[visit.target], 1000, *ring.T).all()


def test_a_margin_that_leaves_no_region_is_named():
    with pytest.raises(InfeasibleError, match="'a' has no visibility region left with tracking_margin 30"):
        plan_tour(mission(target("a", 5000, 0, tilt=(44, 45)), tracking_margin=30))
