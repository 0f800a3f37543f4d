"""Maps: straight down, on even lanes, as far apart as the overlap allows."""

import math
from dataclasses import replace

import numpy as np
import pytest
from cameras import camera
from hills import CLIMBER, over, write_ground
from surveys import FIXED, SURVEYOR, area, assert_covered, line, survey

from uav_surveillance_planner import (
    CircleZone,
    InfeasibleError,
    InputWarning,
    VerificationError,
    Wind,
    plan_tour,
    verify_plan,
)
from uav_surveillance_planner.planning.coverage.refusals import gap_refusal
from uav_surveillance_planner.values.plan import Gap

MAP = (0.75, 0.65)
BOX = [(300, 0), (1100, 0), (1100, 300), (300, 300)]
# From the surveyor's 110 m.
PICTURE = 110 * 23.5 / 20
RESOLUTION = 110 * SURVEYOR.camera.pixel_angle


def _lanes(plan):
    return sorted(visit.pose.y for visit in plan.route.visits)


@pytest.mark.parametrize(
    ("vehicle", "side", "count"),
    # A fixed camera gets a lane more where fewer would leave it under 3 points of overlap to spare.
    [(SURVEYOR, 0.6, 6), (SURVEYOR, 0.8, 12), (FIXED, 0.6, 7), (FIXED, 0.63, 7), (FIXED, 0.8, 13)],
)
def test_a_map_has_even_lanes_that_look_down_whatever_the_margin(vehicle, side, count):
    aim = area(corners=BOX, overlap=(0.75, side), resolution=RESOLUTION)
    plan = plan_tour(survey(aim, vehicle=vehicle, tracking_margin=17))
    assert _lanes(plan) == pytest.approx((np.arange(count) + 0.5) * 300 / count, abs=0.01)
    assert {visit.scan.look for visit in plan.route.visits} == {0.0}
    assert_covered(plan)


def test_the_whole_picture_still_has_to_hold_the_margin():
    plan = plan_tour(survey(area(corners=BOX, overlap=(0.5, 0.5)), tracking_margin=50))
    assert len(plan.route.visits) == math.ceil(300 / (PICTURE - 2 * 50))
    assert_covered(plan)


def test_a_maps_lanes_run_on_by_one_picture():
    plan = plan_tour(survey(area(corners=BOX, overlap=MAP)))
    spacing = 0.25 * 110 * 15.6 / 20
    assert [visit.scan.length for visit in plan.route.visits] == pytest.approx([800 + 2 * spacing] * 7, abs=0.2)


def test_a_fixed_camera_stays_level_until_it_is_past_the_edge():
    plan = plan_tour(survey(area(corners=BOX, overlap=MAP), vehicle=FIXED, lead_in=100))
    for visit in plan.route.visits:
        assert abs(visit.pose.x - 700) == pytest.approx(400 + 100, abs=0.1)
        assert abs(visit.exit.x - 700) == pytest.approx(400 + 2.5 * 20, abs=0.1)


def test_a_map_on_a_gimbal_has_room_to_settle_on_each_lane_and_a_search_needs_none():
    for visit in plan_tour(survey(area(corners=BOX, overlap=MAP), lead_in=100)).route.visits:
        assert abs(visit.pose.x - 700) == pytest.approx(400 + 100, abs=0.1)
    search = survey(area(corners=BOX))
    assert plan_tour(replace(search, lead_in=100)).route == plan_tour(search).route


def test_a_lane_leaves_its_place_only_for_a_zone():
    zone = CircleZone("barn", 700, -20, 40)
    plan = plan_tour(survey(area(corners=BOX, overlap=MAP, allow_gaps=True), keep_out=[zone]))
    verify_plan(plan)
    even = (np.arange(1, 7) + 0.5) * 300 / 7
    assert all(np.isclose(_lanes(plan), y, atol=0.01).any() for y in even)


def test_gentle_ground_costs_a_map_one_lane_at_most(tmp_path):
    ground = write_ground(tmp_path / "farm.tif", lambda x, y: 300 + 6 * np.sin(x / 200) * np.cos(y / 260), half=1800)
    vehicle = replace(CLIMBER, camera=SURVEYOR.camera)
    plan = plan_tour(over(ground, area(corners=BOX, overlap=MAP, resolution=RESOLUTION), vehicle=vehicle))
    assert len(plan.route.visits) <= 7 + 1
    assert np.ptp(np.diff(_lanes(plan))) < 0.01


def test_a_map_of_too_steep_a_slope_is_refused_with_the_heights_that_it_has(tmp_path):
    ground = write_ground(tmp_path / "cone.tif", lambda x, y: 500 - 0.7 * np.minimum(np.hypot(x - 400, y - 60), 150))
    vehicle = replace(CLIMBER, camera=replace(SURVEYOR.camera, min_interval=1.0))
    aim = area(corners=[(340, 0), (460, 0), (460, 120), (340, 120)], overlap=MAP, resolution=RESOLUTION)
    with pytest.raises(InfeasibleError, match=r"stay 103 to 110 m above.* a lower speed, or a coarser resolution"):
        plan_tour(over(ground, aim, vehicle=vehicle))


def test_the_resolution_limits_a_maps_height():
    with pytest.raises(InfeasibleError, match="within 100 m, and the aircraft is 110 m above"):
        plan_tour(survey(area(overlap=MAP, resolution=100 * SURVEYOR.camera.pixel_angle)))


def test_a_camera_that_is_too_slow_is_refused_with_figures_that_work():
    vehicle = replace(SURVEYOR, camera=replace(SURVEYOR.camera, min_interval=1.5))
    aim = area(corners=BOX, overlap=MAP, resolution=RESOLUTION)
    with pytest.raises(
        InfeasibleError, match=r"at most 65% of overlap.* 14\.[23] m/s.* 0\.0302 from an altitude of 154"
    ):
        plan_tour(survey(aim, vehicle=vehicle))
    assert plan_tour(survey(area(corners=BOX, overlap=(0.65, 0.65)), vehicle=vehicle))
    assert plan_tour(survey(aim, vehicle=replace(vehicle, speed=14.2)))
    assert plan_tour(survey(replace(aim, resolution=0.0302), vehicle=replace(vehicle, altitude=154)))


def test_lanes_lie_across_a_wind_that_the_camera_cannot_keep_up_with():
    vehicle = replace(SURVEYOR, camera=replace(SURVEYOR.camera, min_interval=1.0))
    long_field = area(corners=[(300, 0), (1500, 0), (1500, 400), (300, 400)], overlap=MAP)
    plan = plan_tour(survey(long_field, vehicle=vehicle, wind=Wind(5, 0.0)))
    assert all(abs(math.sin(visit.pose.yaw)) > 0.9 for visit in plan.route.visits)


def test_straight_down_is_the_default_only_where_nothing_rules_it_out():
    assert area(overlap=MAP).extent.nadir
    assert not area(overlap=(0.75, 0.49)).extent.nadir
    assert not line(overlap=MAP, from_side="left").extent.nadir
    with pytest.warns(InputWarning, match="tilt ends at 60°"):
        assert not area(overlap=MAP, tilt=(math.radians(30), math.radians(60))).extent.nadir
    oblique = replace(SURVEYOR, camera=camera(tilt=(0, 60)))
    with pytest.warns(InputWarning, match="cannot look straight down"):
        assert not survey(area(overlap=MAP), vehicle=oblique).targets[0].extent.nadir
    with pytest.raises(InfeasibleError, match="it asks for nadir, and the camera cannot look straight down"):
        plan_tour(survey(area(nadir=True), vehicle=oblique))


def test_a_tilt_of_just_90_degrees_means_straight_down():
    aim = area(tilt=(math.pi / 2, math.pi / 2))
    assert aim == area(nadir=True)


def test_the_verifier_refuses_a_map_that_looks_aside():
    plan = plan_tour(survey(area(corners=BOX, overlap=MAP, nadir=False, tilt=(0.3, math.pi / 2))))
    assert any(visit.scan.look for visit in plan.route.visits)
    with pytest.raises(VerificationError, match="does not look straight down"):
        verify_plan(replace(plan, mission=survey(area(corners=BOX, overlap=MAP))))


def test_a_gap_over_hills_is_not_blamed_on_a_nearby_zone_alone(tmp_path):
    ground = write_ground(tmp_path / "slope.tif", lambda x, y: 900 + 0.4 * x, half=1800)
    aim = area(corners=BOX, overlap=MAP)
    mission = over(ground, aim, vehicle=replace(CLIMBER, camera=SURVEYOR.camera))
    mission = replace(mission, keep_out=[CircleZone("farm", 600, 100, 20)])
    refusal = gap_refusal(mission, aim, [Gap(aim.name, 500, 100, 3000)], has_strips=True)
    assert "clear of keep-out zone 'farm', within the band of heights" in str(refusal)
