"""The spacing of a scan's pictures, on one lane to the east at 110 m and 20 m/s. Its frames are 129.25 by 85.8 m."""

import math
from dataclasses import replace

import pytest
import shapely
from cameras import camera
from shapely.affinity import rotate, translate
from surveys import SURVEYOR, line, survey

from uav_surveillance_planner import Plan, Pose, Wind
from uav_surveillance_planner.geometry.measures.scans import scans_of, slow_camera_warnings
from uav_surveillance_planner.geometry.scans.triggering import triggering_of
from uav_surveillance_planner.values.plan import Route, Scan, Segment, Visit

FRAME = 85.8
GUST_SHIFT = 110 * math.tan(math.radians(6))
LANE = Visit("road", Pose(0, 0, 0), dwell=None, leg=[], scan=Scan(0.0, [Segment(0.0, 1000.0)], (-30, 30)))
CALM = Wind()
TAIL_WIND = Wind(5, 0.0)
HEAD_WIND = Wind(5, math.pi)


def lane_mission(overlap=0.6, wind=CALM, height=0, nadir=False, focal_mm=20, **own):
    vehicle = replace(SURVEYOR, camera=camera(pan=None, tilt=None, slew=None, focal_mm=focal_mm, **own))
    road = line("road", [(0, 0), (1000, 0)], overlap=(overlap, 0), height=height, nadir=nadir)
    return survey(road, vehicle=vehicle, wind=wind)


def triggering(**choices):
    mission = lane_mission(**choices)
    return triggering_of(mission, mission.targets[0], LANE)


def warnings(**choices):
    return slow_camera_warnings(Plan(lane_mission(**choices), [Route(0, 0, [], [LANE])]))


def test_a_gimbal_needs_no_allowance_in_any_wind():
    assert triggering(wind=Wind(5, math.pi / 2)).spacing == pytest.approx(0.4 * FRAME, abs=0.011)


def test_the_overlap_is_kept_on_top_of_the_target():
    assert triggering(height=30).spacing == pytest.approx(0.4 * FRAME * 80 / 110, abs=0.011)


def test_a_crabbed_fixed_camera_keeps_its_overlap_when_a_gust_pitches_it():
    spacing = triggering(fixed=True, wind=Wind(5, math.pi / 2)).spacing
    crab = math.asin(5 / 20)
    frame = rotate(shapely.box(0, 0, FRAME, 129.25), crab, use_radians=True)
    following = translate(frame, spacing + GUST_SHIFT * math.cos(crab), GUST_SHIFT * math.sin(crab))
    assert frame.intersection(following).area / frame.area == pytest.approx(0.6, abs=0.01)


def test_a_long_lens_takes_at_most_twice_the_pictures():
    assert triggering(fixed=True, focal_mm=100).spacing == pytest.approx(0.2 * FRAME / 5, abs=0.011)


@pytest.mark.parametrize(
    ("wind", "min_interval", "spacing"),
    [(HEAD_WIND, 1.0, 0.4 * FRAME - GUST_SHIFT), (TAIL_WIND, 1.0, 1.1 * 25), (TAIL_WIND, 1.3, 0.4 * FRAME)],
    ids=["the whole allowance", "a reserve for the ground speed", "never more than the overlap asks"],
)
def test_the_allowance_is_as_much_as_the_camera_can_give_on_that_lane(wind, min_interval, spacing):
    found = triggering(fixed=True, wind=wind, min_interval=min_interval)
    assert found.spacing == pytest.approx(spacing, abs=0.011)
    assert found.interval >= min_interval


def test_a_camera_that_is_too_slow_for_the_allowance_is_named():
    (warning,) = warnings(fixed=True, wind=TAIL_WIND, min_interval=1.3)
    # With no allowance, the gust's 11.6 m cost 13 points of the frame.
    assert warning.startswith("target 'road': where a gust pitches the fixed camera")
    assert "from 60% to 47%" in warning
    assert not warnings(fixed=True, wind=HEAD_WIND, min_interval=1.3)
    assert not warnings(wind=TAIL_WIND, min_interval=1.3)


def test_a_camera_that_is_too_slow_for_a_high_target_is_named():
    (warning,) = warnings(height=30, wind=TAIL_WIND, min_interval=1.3)
    assert "at its height of 30 m, the forward overlap may fall from 60% to 45%" in warning


@pytest.mark.parametrize(("nadir", "metres"), [(True, 110), (False, math.hypot(110, 30))])
def test_only_a_map_has_one_scale_across_its_strip(nadir, metres):
    (scan,) = scans_of(Plan(lane_mission(nadir=nadir), [Route(0, 0, [], [LANE])])).values()
    assert scan.resolution == pytest.approx(metres * 23.5 / (20 * 6000))
