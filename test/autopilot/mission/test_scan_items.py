"""The camera's items along a scan, as pymavlink reads them."""

import math

import pytest
from builders import ORIGIN
from pymavlink.dialects.v20 import ardupilotmega as mavlink
from surveys import FIXED, area, line, survey

from uav_surveillance_planner import plan_tour, simulate_flight
from uav_surveillance_planner.geometry.measures.scans import scans_of

TRIGGER = mavlink.MAV_CMD_DO_SET_CAM_TRIGG_DIST
MOUNT = mavlink.MAV_CMD_DO_MOUNT_CONTROL
PLACED = {"origin": ORIGIN, "flat_ground": True, "tracking_margin": 15}


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_a_fixed_camera_triggers_by_distance_and_stops_in_the_turns(export, autopilot):
    plan = plan_tour(survey(area(overlap=(0.6, 0)), vehicle=FIXED, **PLACED))
    status, _, items = export(plan, autopilot)
    spacings = [item.param1 for item in items if item.command == TRIGGER]
    while not spacings[0]:
        del spacings[0]
    assert status == 0
    # The overlap's spacing, less what a gust's 6° of pitch moves the frame.
    spacing = 0.4 * 110 * 15.6 / 20 - 110 * math.tan(math.radians(6))
    assert spacings[: 2 * len(plan.route.visits)] == pytest.approx([spacing, 0] * len(plan.route.visits), abs=0.011)
    assert MOUNT not in {item.command for item in items}


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_the_model_takes_the_pictures_that_the_plan_counts_and_one_past_the_end(autopilot):
    plan = plan_tour(survey(line("road", [(0, 500), (2000, 500)], overlap=(0.75, 0)), vehicle=FIXED, **PLACED))
    (scan,) = scans_of(plan).values()
    (visit,) = plan.route.visits
    pictures = simulate_flight(plan, autopilot).recording.pictures
    # The stop may wait up to 1.5 s for a waypoint that is there already.
    assert scan.pictures - 1 <= len(pictures.time) <= scan.pictures + math.ceil(1.5 * 20 / scan.spacing)
    assert math.hypot(pictures.x[-1] - visit.pose.x, pictures.y[-1] - visit.pose.y) > visit.scan.length - 2


def test_a_gimbal_is_held_square_to_the_track_towards_the_line(export):
    plan = plan_tour(survey(line("coast", [(0, 500), (2000, 500)], from_side="left", tilt=(0.4, 0.9)), **PLACED))
    (visit,) = plan.route.visits
    *scanning, last = [(item.param1, item.param3) for item in export(plan)[2] if item.command == MOUNT]
    assert last == (0, 0), "ArduPlane would keep the scan's angles, and land with the lens down"
    ((pitch, yaw),) = set(scanning)
    is_eastbound = abs(visit.pose.yaw) < 1
    assert yaw == (90 if is_eastbound else -90)
    assert pitch == pytest.approx(math.degrees(abs(visit.scan.look)) - 90, abs=0.06)


def test_too_many_items_are_refused_with_the_sorties_that_would_fit(export):
    plan = plan_tour(survey(area(overlap=(0.2, 0.5)), vehicle=FIXED, **PLACED))
    status, printed, _ = export(plan, "ardupilot", "--max-items", 50)
    assert status
    assert "sorties would fit" in printed
