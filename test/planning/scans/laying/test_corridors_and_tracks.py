"""Corridors about lines, and recorded tracks."""

import math

import numpy as np
import pytest
import shapely
from surveys import FIXED, RIVER, SURVEYOR, assert_covered, line, stations, survey

from uav_surveillance_planner import plan_tour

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


@BOTH
@pytest.mark.parametrize("corners", [RIVER, THERE_AND_BACK], ids=["one way", "there and back"])
def test_a_recorded_track_takes_as_long_as_the_line_that_was_walked(vehicle, corners):
    assert _seconds(line("walk", _recorded(corners)), vehicle) < 1.05 * _seconds(line(), vehicle)
