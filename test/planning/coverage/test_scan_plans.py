"""Lines and areas are covered, alone and with each other feature."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from builders import ORIGIN
from cameras import camera
from hills import CLIMBER, ground_under, over, write_ground
from surveys import FIELD, FIXED, MAST, SURVEYOR, area, assert_covered, left_unimaged, line, scans, stations, survey
from whole_flights import RUNWAY, assert_whole

from uav_surveillance_planner import (
    Base,
    CancelledError,
    CircleZone,
    FleetMember,
    InfeasibleError,
    InputError,
    Pose,
    Separation,
    Wind,
    pareto_front,
    plan_tour,
    verify_plan,
)
from uav_surveillance_planner.geometry.scans.gaps import left_by

SQUARE = [(300, 0), (1500, 0), (1500, 1200), (300, 1200)]
LAKE = [(600, 300), (1200, 300), (1200, 900), (600, 900)]
GIMBALLED = replace(SURVEYOR, camera=camera(focal_mm=20))
HIGHER = replace(SURVEYOR, altitude=150)
ON_THE_RIVER = CircleZone("heronry", 750, 275, 200)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"vehicle": GIMBALLED, "tracking_margin": 15},
        {"wind": Wind(6, 1.0), "tracking_margin": 10},
        {"keep_out": [CircleZone("farm", 1050, 750, 60)], "clearance": 10},
        {"base": Base(0, 0), "max_initial_time": 60},
    ],
    ids=lambda more: next(iter(more), "plain"),
)
def test_a_line_an_area_and_a_point_share_one_tour(more):
    plan = plan_tour(survey(**more))
    assert_covered(plan)
    assert set(plan.route.order) - {"base"} == {"river", "field", "mast"}


def test_a_seed_fixes_the_plan():
    assert plan_tour(survey(), seed=3) == plan_tour(survey(), seed=3)


def test_planning_can_be_cancelled():
    with pytest.raises(CancelledError):
        plan_tour(survey(), cancelled=lambda: True)


@pytest.mark.full_effort
def test_a_scan_follows_a_gentle_ring_with_no_detour():
    ring = [(1000 * math.cos(angle), 1000 * math.sin(angle)) for angle in np.linspace(0, math.tau, 61)]
    plan = plan_tour(survey(line("dyke", ring)))
    assert_covered(plan)
    assert plan.route.tour_time < 1.02 * math.tau * 1000 / 20
    assert any(segment.curvature for visit in plan.route.visits for segment in visit.scan.track)


def test_a_branching_network_with_sharp_corners_is_one_target():
    roads = line("roads", [(0, 500), (800, 500), (800, 1300)], [(400, 500), (400, -200)], [(800, 900), (1500, 600)])
    assert_covered(plan_tour(survey(roads, vehicle=GIMBALLED)))


def test_a_large_hole_is_not_scanned():
    holed = plan_tour(survey(area("shore", SQUARE, holes=[LAKE])))
    whole = plan_tour(survey(area("shore", SQUARE)))
    assert_covered(holed)
    lengths = [sum(visit.scan.length for visit in plan.route.visits) for plan in (holed, whole)]
    assert lengths[0] < lengths[1]


@pytest.mark.parametrize(("side", "sign"), [("left", 1), ("right", -1)])
def test_the_aircraft_keeps_to_the_given_side(side, sign):
    coast = line("coast", [(0, 500), (2000, 500)], from_side=side, tilt=(math.radians(25), math.radians(50)))
    plan = plan_tour(survey(coast))
    assert_covered(plan)
    for visit in plan.route.visits:
        assert (sign * (stations(visit)[0].imag - 500) >= 110 / math.tan(math.radians(50))).all()


def test_a_fixed_camera_scans_straight_and_settles_first():
    plan = plan_tour(survey(line("road", [(0, 500), (1000, 500)]), vehicle=FIXED, lead_in=80))
    assert_covered(plan)
    (visit,) = plan.route.visits
    assert (visit.scan.look, {segment.curvature for segment in visit.scan.track}) == (0, {0})
    assert abs(visit.pose.x - 500) >= 580 - 0.01


def test_over_a_hill_the_lanes_close_up_where_the_ground_is_near(tmp_path):
    file = write_ground(tmp_path / "hill.tif", lambda x, y: 400 + 70 * np.exp(-((x - 400) ** 2 + (y - 900) ** 2) / 2e5))
    plan = plan_tour(over(file, area(), line(), vehicle=replace(CLIMBER, camera=SURVEYOR.camera)))
    verify_plan(plan)
    x, y = np.mgrid[205:900:20, 705:1300:20].reshape(2, -1)
    inside = shapely.contains_xy(shapely.Polygon(FIELD), x, y)
    points = (x + 1j * y)[inside]
    ground = ground_under(plan.mission)(points.real, points.imag)
    seen = np.zeros(len(points), bool)
    for visit in scans(plan, "field"):
        places, left = stations(visit)
        climbs = [each.climb / 200 for each in visit.scan.track for _ in range(200)]
        heights = visit.pose.z + np.append(0, np.cumsum(climbs))
        offsets = (points[:, None] - places) / left
        looks = np.arctan2(offsets.real, heights - ground[:, None])
        seen |= ((abs(offsets.imag) < 2.5) & (abs(looks - visit.scan.look) <= math.atan(23.5 / 40))).any(axis=1)
    assert seen.all()


@pytest.mark.parametrize(
    "more",
    [
        {"base": Base(0, 0), "max_tour_time": 450, "max_sorties": 5},
        {"fleet": [FleetMember("hawk"), FleetMember("kite", vehicle=HIGHER)], "separation": Separation(100, 30)},
    ],
    ids=["sorties", "fleet"],
)
def test_a_large_area_is_shared_between_routes(more):
    plan = plan_tour(survey(area("forest", SQUARE, overlap=(0.2, 0.3)), **more))
    assert_covered(plan)
    assert sum("forest" in route.order for route in plan.routes) > 1
    for part in plan.parts:
        verify_plan(part)


def test_whole_flights_of_a_fleet_share_an_area_and_keep_apart():
    fleet = {"fleet": [FleetMember("hawk"), FleetMember("kite")], "separation": Separation(100, 20)}
    vehicle = replace(SURVEYOR, endurance=1500)
    mission = survey(area("forest", SQUARE), MAST, vehicle=vehicle, launch=RUNWAY, origin=ORIGIN, flat_ground=True)
    plan = plan_tour(replace(mission, **fleet))
    assert_whole(plan)
    assert len(plan.routes) == 2


def test_an_optional_area_is_flown_whole_or_not_at_all():
    targets = [line(priority=1), area("forest", SQUARE, priority=5)]
    plan = plan_tour(survey(*targets, base=Base(0, 0), max_tour_time=250))
    assert ([each.target for each in plan.skipped], plan.priority) == (["forest"], 1)
    assert not scans(plan, "forest")


def test_a_part_under_a_zone_is_refused_with_its_place_and_its_size():
    with pytest.raises(InfeasibleError, match=r"'river': 2\d\d m at x = 750, y = 275.*'heronry'.*allow_gaps: true"):
        plan_tour(survey(line(), keep_out=[ON_THE_RIVER]))


def test_with_allow_gaps_the_rest_is_planned_and_the_gap_reported():
    plan = plan_tour(survey(line(allow_gaps=True), keep_out=[ON_THE_RIVER]))
    verify_plan(plan)
    unimaged = left_unimaged(plan, "river").length
    assert 150 < unimaged <= sum(gap.size for gap in plan.gaps) + 1 < 800
    assert any("'river'" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("aim", "named"),
    [
        (area(resolution=0.005), "must be imaged from within .* altitude"),
        (area(overlap=(0.95, 0)), "min_interval"),
    ],
)
def test_a_camera_that_cannot_scan_is_refused_with_the_limit_that_binds(aim, named):
    slow = replace(SURVEYOR, camera=replace(SURVEYOR.camera, min_interval=1.0))
    with pytest.raises(InfeasibleError, match=f"'field' cannot be scanned: .*{named}"):
        plan_tour(survey(aim, vehicle=slow))


def test_the_papers_methods_refuse_scans_by_name():
    with pytest.raises(InputError, match="line"):
        plan_tour(survey(), method="greedy")


def test_a_front_trades_the_first_arrival_against_the_tour():
    front = pareto_front(survey(), initial_times=[25, 60])
    for plan in front:
        assert_covered(plan)
    assert front[0].route.initial_time <= 25


def test_aircraft_at_one_altitude_each_take_the_areas_on_their_own_side():
    east = area("east", [(x + 100, y) for x, y in SQUARE])
    west = area("west", [(-x / 2 - 400, y / 2) for x, y in SQUARE])
    fleet = [FleetMember("hawk", start=Pose(300, -300, 1.5)), FleetMember("kite", start=Pose(-400, -300, 1.5))]
    plan = plan_tour(survey(east, west, fleet=fleet, separation=Separation(100, 30)))
    assert_covered(plan)
    assert {route.aircraft: set(route.order) for route in plan.routes} == {"hawk": {"east"}, "kite": {"west"}}


def test_a_branch_that_runs_the_other_way_is_left_by_its_neighbours_strip():
    east = [(0, 500), (1000, 500)]
    plan = plan_tour(survey(line("banks", east, from_side="left")))
    both = line("banks", east, [(900, 500), (100, 500)], from_side="left")
    (left,) = left_by(plan.routes, both)
    assert list(left.coords) == [(900, 500), (100, 500)]
