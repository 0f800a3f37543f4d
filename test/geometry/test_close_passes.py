"""Masts and wires as obstacles. The tracks are written out, so that each distance can be worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from builders import MAP, ORIGIN, SMALL_AIRCRAFT, mission, target
from hills import over, write_ground

from uav_surveillance_planner import Airfield, Extent, Hover, Plan, Pose, Route, Segment, Target, Visit
from uav_surveillance_planner.geometry.measures.clearance import clearance_warnings, close_pass_warnings
from uav_surveillance_planner.geometry.measures.close_passes import close_passes
from uav_surveillance_planner.values.plan import Flight, Skipped, Slope

WEST = target("west", -300, 0, height=30)
EAST = target("east", 300, 0, height=50)
WIRE = Target.scanned("wire", Extent(lines=[[(-300, 0), (300, 0)]]), height=50)
BARN = target("barn", 2000, 0)


def plan_of(some_mission, visited="west"):
    route = Route(0, 0, [], [Visit(visited, Pose(0, 900, 0, 500), None, [Segment(0.01, 628)])], start_z=500)
    return Plan(some_mission, [route])


def crossing(plan, x, z, **more):
    """Fly north at 20 m/s, with a sample only at each end."""
    return close_passes(plan, [x, x], [-500, 500], [z, z], [0, 50], **more)


@pytest.mark.parametrize("own_height", [50, 0])
def test_a_wire_runs_from_top_to_top(own_height):
    plan = plan_of(mission(WEST, EAST, replace(WIRE, height=own_height)))
    (found,) = crossing(plan, 0, 48)
    assert (found.target, found.is_wire) == ("wire", True)
    assert (found.distance, found.time) == pytest.approx((8, 25), abs=0.2)
    assert not crossing(plan, 0, 61)
    assert str(*crossing(plan, 0, 10)) == "through or under the wire 'wire'"


def test_a_wire_spans_a_valley_and_follows_a_ridge(tmp_path):
    valley = write_ground(tmp_path / "v.tif", lambda x, y: 100 + np.abs(x) / 5 + 0 * y, half=1000)
    plan = plan_of(over(valley, WEST, EAST, WIRE, band=(50, 500)))
    # The feet are at 160 m, so the middle is at 200 m, which is 100 m above the valley's floor.
    assert crossing(plan, 0, 208)[0].distance == pytest.approx(8, abs=0.2)
    assert "is imaged 50 m above the ground, but from top to top it is 30 to 100 m up" in clearance_warnings(plan)[0]
    ridge = write_ground(tmp_path / "r.tif", lambda x, y: 200 - np.abs(x) / 5 + 0 * y, half=1000)
    assert crossing(plan_of(over(ridge, WEST, EAST, WIRE)), 0, 248)[0].distance == pytest.approx(8, abs=0.3)


def test_a_road_that_ends_at_a_mast_is_no_wire():
    road = Target.scanned("road", Extent(lines=[[(-300, 0), (0, 0), (300, 0)]]))
    assert not crossing(plan_of(mission(WEST, EAST, road)), -150, 10)


def test_each_pass_of_a_mast_is_found_and_straying_widens_it():
    plan = plan_of(mission(WEST))
    there_and_back = close_passes(plan, [-310, -310, -285], [-500, 500, -500], [20, 20, 20], [0, 50, 100])
    assert [each.distance for each in there_and_back] == pytest.approx([2.5, 10], abs=0.2)
    assert not crossing(plan, -330, 20)
    assert crossing(plan, -330, 20, stray=15)[0].distance == pytest.approx(30, abs=0.1)


def test_a_raised_area_is_solid():
    roof = Target.scanned("roof", Extent(area=[(-200, -200), (200, -200), (200, 200), (-200, 200)]), height=40)
    (found,) = close_passes(plan_of(mission(WEST, roof)), [-50, 50], [0, 0], [52, 52], [0, 5])
    assert (found.target, found.distance) == ("roof", 12)


def test_one_route_is_measured_against_the_targets_of_the_others():
    plan = plan_of(mission(BARN, WEST, EAST, WIRE), "barn")
    part = replace(plan, imaged=["west", "east", "wire"]).only(1)
    assert [each.name for each in part.mission.targets] == ["barn"]
    assert crossing(part, 0, 48) == crossing(plan, 0, 48) != []


@pytest.mark.parametrize("hover", [None, Hover(2, 4)])
def test_a_take_off_and_a_landing_are_named(hover):
    run = 0 if hover else 500
    masts = [target("first", 0.2 * run, 8, height=25), target("last", 3000 - 0.2 * run, -12, height=25)]
    vehicle = replace(SMALL_AIRCRAFT, altitude=50, hover=hover)
    ends = {"launch": Airfield(0, 0), "recovery": Airfield(3000, 0)}
    flight = Flight(Slope(0, run, 50), [Segment(0, 1000 - run)], Slope(0, run, -50))
    route = Route(0, 0, [Segment(0, 2000 - run)], [Visit("barn", Pose(2000, 0, 0), None, [])], flight=flight)
    takeoff, landing = close_pass_warnings(Plan(mission(BARN, *masts, vehicle=vehicle, **ends), [route]))
    assert takeoff.startswith("the take-off passes 8 m from 'first'")
    assert landing.startswith("the landing passes 12 m from 'last'")


def test_an_export_names_a_close_pass(export):
    mast = target("mast", 0, 0, height=100)
    overhead = target("barn", 0, 0, tilt=(45, 90))
    visit = Visit("barn", Pose(0, 0, 0), None, [Segment(1 / 100, math.tau * 100)])
    route = Route(25, math.tau * 5, [Segment(0, 500)], [visit])
    whole = mission(overhead, replace(mast, priority=1), vehicle=SMALL_AIRCRAFT, start=Pose(-500, 0, 0), origin=ORIGIN)
    status, said, _ = export(Plan(whole, [route], skipped=[Skipped("mast")]))
    assert status == 0, said
    assert "the track passes 10 m from 'mast'" in said


def test_an_export_names_the_masts_at_the_take_off_and_the_landing_that_it_adds(export):
    masts = [target("ahead", 60, 0, height=30, priority=1), target("short", -100, -1000, height=30, priority=1)]
    visit = Visit("barn", Pose(2000, 0, 0), None, [Segment(1 / 100, math.tau * 100)])
    route = Route(100, math.tau * 5, [Segment(0, 2000)], [visit])
    whole = mission(target("barn", 2000, 0, tilt=(45, 90)), *masts, vehicle=SMALL_AIRCRAFT, origin=ORIGIN)
    plan = Plan(whole, [route], skipped=[Skipped("ahead"), Skipped("short")])
    lon, lat = MAP(0, -1000, inverse=True)

    def said(*headings, landing):
        flags = "--home", ORIGIN.lat, ORIGIN.lon, "--land", lat, lon, landing, "--takeoff", *headings
        return export(plan, "ardupilot", *flags)[1]

    eastward = said(landing=90)
    assert "on some headings, the take-off passes through 'ahead'" in eastward
    assert "the landing passes through 'short'" in eastward
    westward = said("--takeoff-heading", 270, landing=270)
    assert "Wrote home" in westward
    assert "take-off passes" not in westward
    assert "landing passes" not in westward
