"""Corridors about lines, and recorded tracks."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from surveys import FIXED, RIVER, SURVEYOR, assert_covered, line, stations, survey

from uav_surveillance_planner import Camera, CircleZone, plan_tour

BOTH = pytest.mark.parametrize("vehicle", [SURVEYOR, FIXED], ids=["gimbal", "fixed"])
RING = [(200, 0), (800, 0), (800, 500), (200, 500), (200, 0)]
THERE_AND_BACK = [*RIVER, *RIVER[-2::-1]]


def _recorded(corners):
    """Return a line as a phone records it on a walk, with 3 m of noise and a pause."""
    drawn = shapely.LineString(corners)
    along = np.sort(np.append(np.arange(0, drawn.length, 3.0), np.full(80, 300.0)))
    fixes = shapely.get_coordinates(shapely.line_interpolate_point(drawn, along))
    return (fixes + np.random.default_rng(3).normal(0, 3, fixes.shape)).tolist()


def _seconds(aim, vehicle):
    plan = plan_tour(survey(aim, vehicle=vehicle, tracking_margin=40))
    assert_covered(plan)
    return plan.route.tour_time


@BOTH
@pytest.mark.parametrize("corners", [RIVER, RING], ids=["river", "ring"])
def test_a_corridor_is_covered_to_its_edges(vehicle, corners):
    assert_covered(plan_tour(survey(line("way", corners, width=160, overlap=(0.6, 0.6)), vehicle=vehicle)))


def test_a_corridors_lanes_follow_its_bends():
    plan = plan_tour(survey(line(width=120, overlap=(0.6, 0.6))))
    assert len(plan.route.visits) == 3
    assert all(any(segment.curvature for segment in visit.scan.track) for visit in plan.route.visits)


def test_a_corridor_is_seen_from_its_side():
    aim = line("bank", [(200, 0), (1000, 0)], width=60, from_side="left", tilt=(0.4, math.pi / 2))
    plan = plan_tour(survey(aim))
    assert_covered(plan)
    assert all(stations(visit)[0].imag.min() > 30 for visit in plan.route.visits)


def test_a_corridor_that_can_be_seen_only_from_the_wrong_side_is_a_gap():
    branches = [
        [(187, 188), (109, 279), (52, 385), (1, 493), (-48, 603), (-168, 616)],
        [(-48, 603), (-61, 544), (-56, 484), (-34, 428), (-23, 369), (-3, 313)],
        [(1, 493), (-59, 503), (-116, 486), (-143, 432), (-175, 381), (-209, 332)],
    ]
    aim = line("banks", width=40, from_side="right", tilt=(math.radians(30), math.radians(80)), allow_gaps=True)
    aim = replace(aim, extent=replace(aim.extent, lines=branches), height=10)
    vehicle = replace(SURVEYOR, altitude=120, camera=Camera((23.5, 15.6), (6000, 4000), 16))
    plan = plan_tour(survey(aim, vehicle=vehicle, keep_out=[CircleZone("mast", 26, 439, 170)]))
    (gap,) = plan.gaps
    assert math.hypot(gap.x - 26, gap.y - 439) < 40


@BOTH
@pytest.mark.parametrize("corners", [RIVER, THERE_AND_BACK], ids=["one way", "there and back"])
def test_a_recorded_track_takes_as_long_as_the_line_that_was_walked(vehicle, corners):
    assert _seconds(line("walk", _recorded(corners)), vehicle) < 1.05 * _seconds(line(), vehicle)
