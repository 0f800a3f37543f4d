"""What is said of a runway: the wind on it, and the headings that it could have."""

import json
import math
import re
from dataclasses import replace

import pytest
from builders import ORIGIN, small_mission, target
from whole_flights import HOVER, flying

from uav_surveillance_planner import Airfield, InfeasibleError, PolygonZone, Wind, plan_tour
from uav_surveillance_planner.geometry.compass import yaw_of
from uav_surveillance_planner.geometry.measures.runway_wind import runway_wind_warnings

EASTWARD = Airfield(0, 0, [0.0])
# It is open only to the east, so a flight takes off eastward and lands westward.
BAY = PolygonZone(
    "bay",
    [(300, 150), (-100, 150), (-100, -150), (300, -150), (300, -250), (-200, -250), (-200, 250), (300, 250)],
)


def one_target(launch, **more):
    return replace(flying(launch=launch, **more), targets=[target("A", 1500, 300, (30, 80))])


def test_plan_and_export_warn_of_a_tail_wind_and_of_a_reserve_like_a_share(export):
    plan = plan_tour(one_target(EASTWARD, wind=Wind(6, 0), reserve=0.25))
    status, said, _ = export(plan)
    assert status == 0
    for text in (said, "\n".join(plan.warnings)):
        assert "the take-off on a heading of 90° has a tail wind of 6.0 m/s" in text
        assert "the landing on a heading of 90° has a tail wind of 6.0 m/s" in text
        assert "looks like a share" in text

    def warnings_in(wind, hover=None):
        vehicle = replace(plan.mission.vehicle, hover=hover)
        return runway_wind_warnings(replace(plan, mission=replace(plan.mission, wind=wind, vehicle=vehicle)))

    assert "has a cross wind of 6.0 m/s" in warnings_in(Wind(6, math.pi / 2))[0]
    assert not warnings_in(Wind(6, math.pi / 2), HOVER)
    assert not warnings_in(Wind(4, math.pi / 2))
    assert not warnings_in(Wind(9, math.pi))


@pytest.mark.parametrize(("heading", "is_downwind"), [(90, True), (270, False)])
def test_the_ends_that_an_export_adds_to_a_tour_get_the_same_warnings(export, heading, is_downwind):
    plan = plan_tour(small_mission(1, 2, wind=Wind(4, 0)))
    flags = ["--takeoff", "--takeoff-heading", heading, "--land", ORIGIN.lat, ORIGIN.lon, heading]
    status, said, items = export(plan, "ardupilot", *flags)
    assert status == 0
    for what in ("take-off", "landing"):
        assert (f"the {what} on a heading of {heading}° has a tail wind of 4.0 m/s" in said) == is_downwind
    assert (items[1].y > ORIGIN.lon) == is_downwind


@pytest.mark.parametrize("heading", [0, 90, 270])
def test_a_runway_that_is_open_at_one_end_is_advised_two_headings_that_plan(heading):
    mission = one_target(Airfield(0, 0, [yaw_of(heading)]), keep_out=[BAY])
    with pytest.raises(InfeasibleError, match="heading_deg would work as the list") as refusal:
        plan_tour(mission)
    advised = json.loads(re.search(r"\[.*\]", str(refusal.value))[0])
    assert advised == [90, 270]
    flight = plan_tour(replace(mission, launch=Airfield(0, 0, map(yaw_of, advised)))).route.flight
    assert (math.cos(flight.takeoff.yaw), math.cos(flight.landing.yaw)) == pytest.approx((1, -1))


def test_no_heading_is_advised_that_leaves_no_landing():
    # In an east wind, the one open approach has a tail wind.
    mission = one_target(Airfield(0, 0, [yaw_of(30)]), keep_out=[BAY], wind=Wind(3, math.pi))
    with pytest.raises(InfeasibleError, match="no heading gives it a landing; move it"):
        plan_tour(mission)
