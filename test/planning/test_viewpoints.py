"""A target with a viewpoint is imaged from there, or from the nearest place that serves, with a warning."""

import math
from dataclasses import replace

import pytest
from builders import SMALL_AIRCRAFT, mission, target
from cameras import camera, carrying
from hills import over, write_ground

from uav_surveillance_planner import (
    Airfield,
    CircleZone,
    Dwell,
    Extent,
    FleetMember,
    InputError,
    Plan,
    Pose,
    Route,
    Separation,
    Target,
    VerificationError,
    Viewpoint,
    Visit,
    Wind,
    continue_tour,
    pareto_front,
    plan_tour,
    verify_plan,
)
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.bound.relaxed.relaxation import Relaxation
from uav_surveillance_planner.planning.problem.routing import routing_for
from uav_surveillance_planner.planning.search.warm_starts import warm_starts_from

MAST = target("mast", 600, 0, (20, 90), viewpoint=Viewpoint(-40, 90, height=110))
DAM = target("dam", 0, 700, (15, 90), loops=1, viewpoint=Viewpoint(30, -20, radius=80, height=110))


def inspection(*targets, **more):
    return mission(*(targets or (MAST, DAM)), **{"vehicle": SMALL_AIRCRAFT} | more)


def view_of(plan, name):
    """Return the x and y of a fly-over or of a circle's centre, and the radius."""
    (visit,) = (visit for route in plan.routes for visit in route.visits if visit.target == name)
    if visit.dwell:
        return *visit.dwell.centre(visit.pose), visit.dwell.radius
    return visit.pose.x, visit.pose.y, 0


def moves(plan):
    return [warning for warning in plan.warnings if warning.startswith("views have moved")]


def assert_kept(plan):
    assert view_of(plan, "mast") == pytest.approx((560, 90, 0))
    assert view_of(plan, "dam") == pytest.approx((30, 680, 80))
    assert not moves(plan)


@pytest.mark.parametrize(
    "more", [{}, {"wind": Wind(1, 2)}, {"launch": Airfield(-300, -300)}], ids=["calm", "wind", "whole flight"]
)
def test_a_fly_over_and_a_dwell_keep_to_their_viewpoints(more):
    assert_kept(plan_tour(inspection(**more)))


def test_so_does_every_plan_of_a_front():
    for plan in pareto_front(inspection(), initial_times=[40, 80]):
        assert_kept(plan)


def test_so_do_points_among_scans():
    road = Target.scanned("road", Extent(lines=[[(0, -200), (300, -200)]]))
    plan = plan_tour(carrying(camera(pan=None), inspection(MAST, DAM, road)))
    assert_kept(plan)


def test_a_stronger_wind_widens_the_circle_about_its_centre_and_says_so():
    plan = plan_tour(inspection(wind=Wind(4, 0)))
    # 70 m × (24 / 20)² is 100.8 m.
    assert view_of(plan, "dam") == pytest.approx((30, 680, 100.8))
    assert moves(plan) == [
        "views have moved, because the tightest circle in this wind has a radius of 101 m: 'dam' by 20.8 m"
    ]


def test_a_new_margin_moves_a_view_by_no_more_than_it_must():
    # At 45° from 110 m up, the region ends 110 m from the target.
    edge = target("mast", 600, 0, (45, 90), viewpoint=Viewpoint(0, 110))
    plan = plan_tour(inspection(edge, tracking_margin=15))
    assert view_of(plan, "mast") == pytest.approx((600, 95, 0), abs=0.1)
    assert moves(plan) == ["views have moved, because the tracking_margin is 15 m: 'mast' by 15.0 m"]


@pytest.mark.parametrize("key", ["keep_out", "other_zones"])
def test_a_zone_on_the_viewpoint_moves_the_view_to_beside_it(key):
    plan = plan_tour(inspection(**{key: [CircleZone("crane", 550, 90, 30)]}))
    assert 20 <= math.dist(view_of(plan, "mast")[:2], (560, 90)) < 25
    assert "keep-out zone 'crane' is in the way: 'mast' by 2" in moves(plan)[0]


def test_a_gimbal_that_cannot_look_so_steeply_moves_the_view_outward():
    overhead = target("mast", 600, 0, (20, 90), viewpoint=Viewpoint(0, 20))
    plan = plan_tour(carrying(camera(tilt=(0, 45)), inspection(overhead)))
    assert view_of(plan, "mast") == pytest.approx((600, 110, 0), abs=1)
    assert "the camera's limits" in moves(plan)[0]


def test_the_aircraft_at_the_viewpoints_height_gets_the_target_though_another_is_nearer():
    fleet = [
        FleetMember("high", vehicle=replace(SMALL_AIRCRAFT, altitude=150), start=Pose(500, 0, 0)),
        FleetMember("low", start=Pose(-900, 0, 0)),
    ]
    plan = plan_tour(inspection(fleet=fleet, separation=Separation(100, 30)))
    assert [route.aircraft for route in plan.routes] == ["low"]
    assert_kept(plan)


def test_another_altitude_keeps_the_place_and_names_the_difference():
    plan = plan_tour(inspection(MAST, vehicle=replace(SMALL_AIRCRAFT, altitude=140)))
    assert view_of(plan, "mast") == pytest.approx((560, 90, 0))
    assert moves(plan) == ["views have moved, because the altitude is 140 m, and not 110 m: 'mast' by 30.0 m"]


def test_over_terrain_the_height_is_kept_too(tmp_path):
    write_ground(tmp_path / "slope.tif", lambda x, y: 300 + 0.05 * x)
    plan = plan_tour(over(tmp_path / "slope.tif", MAST, DAM))
    assert_kept(plan)
    assert {visit.target: visit.pose.z for visit in plan.route.visits} == pytest.approx({"mast": 440, "dam": 410})


@pytest.mark.parametrize("is_whole_flight", [False, True])
def test_a_replan_in_a_wind_that_has_risen_is_not_refused(is_whole_flight):
    more = {}
    if is_whole_flight:
        more = {"launch": Airfield(-300, -300), "fleet": [FleetMember("hawk")], "separation": Separation(100, 30)}
    plan = plan_tour(inspection(**more))
    replan = continue_tour(plan, 5, replace(plan.mission, wind=Wind(4, 0)), seed=1)
    assert view_of(replan, "mast") == pytest.approx((560, 90, 0))
    assert view_of(replan, "dam") == pytest.approx((30, 680, 100.8))
    assert len(moves(replan)) == 1


@pytest.mark.parametrize("change", [{"east": 32}, {"radius": 82}, {"height": 112}])
def test_the_verifier_refuses_a_visit_that_is_off_its_viewpoint(change):
    plan = plan_tour(inspection(DAM))
    moved = replace(DAM, viewpoint=replace(DAM.viewpoint, **change))
    with pytest.raises(VerificationError, match=r"'dam' is 2\.000 m off its viewpoint, over 1 m"):
        verify_plan(replace(plan, mission=inspection(moved)))


def test_the_bound_is_for_the_viewpoints_and_their_tolerance():
    relaxation = Relaxation(inspection())
    sites = relaxation.sites
    assert sites["centre"] * relaxation.metres == pytest.approx([560 + 90j, 30 + 680j])
    assert sites["near"] * relaxation.metres == pytest.approx([0, 79], abs=0.03)
    assert sites["far"] * relaxation.metres == pytest.approx([1, 81], abs=0.03)


def test_the_papers_method_and_a_line_refuse_a_viewpoint():
    with pytest.raises(InputError, match="method 'paper' samples its own views"):
        plan_tour(inspection(), method="paper")
    with pytest.raises(InputError, match="viewpoint is for a point"):
        Target.scanned("road", Extent(lines=[[(0, 0), (300, 0)]]), viewpoint=Viewpoint(0, 0))


@pytest.mark.parametrize(("yaw", "targets"), [(0, [1]), (math.pi / 2, [0, 1])], ids=["facing it", "passing it"])
def test_a_warm_start_leaves_out_a_viewpoint_whose_earlier_heading_faces_a_new_zone(yaw, targets):
    visits = [Visit("mast", Pose(560, 90, yaw), None, ()), Visit("dam", Pose(30, 600, 0), Dwell(1, 1 / 80), ())]
    earlier = Plan(inspection(), [Route(0, 0, (), visits)])
    task = routing_for(inspection(keep_out=[CircleZone("crane", 600, 90, 35)]), Budget(), {}, None, {})
    ((tour,),) = warm_starts_from(task, earlier)
    assert tour["target"].tolist() == targets
