"""Areas that lie together share their lanes."""

from dataclasses import replace

import pytest
import shapely
from surveys import area, assert_covered, imaged_ground, survey

from uav_surveillance_planner import (
    Airfield,
    CircleZone,
    FleetMember,
    Pose,
    Separation,
    Wind,
    continue_tour,
    load_plan,
    plan_tour,
    save_plan,
)
from uav_surveillance_planner.planning.coverage.shared_lanes import with_shared_lanes
from uav_surveillance_planner.planning.solve import as_planned
from uav_surveillance_planner.values.flight_state import FlownSoFar


def _box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def _plots(growth=0, **more):
    """Return six plots of 200 m by 150 m, which overlap or lie apart by twice their growth."""
    corners = [(x, y) for x in (300, 500, 700) for y in (0, 150)]
    boxes = [_box(x - growth, y - growth, x + 200 + growth, y + 150 + growth) for x, y in corners]
    return [area(f"P{number}", box, **more) for number, box in enumerate(boxes, 1)]


def _names(mission):
    return [target.name for target in mission.targets]


@pytest.mark.parametrize("growth", [0, -4, 20], ids=["adjoining", "across a ditch", "overlapping"])
def test_plots_take_as_long_as_their_union(growth):
    plots = _plots(growth)
    plan = plan_tour(survey(*plots))
    union = area(corners=_box(300 - growth, -growth, 900 + growth, 300 + growth))
    assert plan.route.tour_time == pytest.approx(plan_tour(survey(union)).route.tour_time, rel=0.01)
    assert_covered(plan)
    (joined,) = plan.mission.targets
    assert all(imaged_ground(plan, joined).covers(shapely.Polygon(plot.extent.area)) for plot in plots)


def test_the_plan_keeps_each_plots_name_and_says_what_it_joined(tmp_path):
    plan = plan_tour(survey(*_plots()))
    save_plan(plan, tmp_path / "p.json")
    (joined,) = load_plan(tmp_path / "p.json").mission.targets
    assert joined.name == "P1 + 5 more"
    assert [(plot.name, plot.area) for plot in joined.extent.plots] == [(p.name, p.extent.area) for p in _plots()]
    assert any("'P6' share their lanes, as the one target 'P1 + 5 more'" in warning for warning in plan.warnings)


@pytest.mark.parametrize("other", [{"overlap": (0.6, 0.6)}, {"height": 20}, {"priority": 3}, {"own_lanes": True}])
def test_an_area_with_other_needs_keeps_its_own_lanes(other):
    mission = survey(*_plots()[:5], _plots(**other)[5])
    assert _names(with_shared_lanes(mission)) == ["P1 + 4 more", "P6"]


def test_only_areas_with_the_same_windows_are_joined():
    plots = [replace(plot, windows=[(600, 1800 if plot.name == "P6" else 2400)]) for plot in _plots()]
    joined, apart = with_shared_lanes(replace(survey(*_plots()), targets=plots, launch=Airfield(0, 0))).targets
    assert (joined.name, joined.windows, apart.windows) == ("P1 + 4 more", ((600, 2400),), ((600, 1800),))


def test_areas_stay_apart_across_a_zone_or_a_wide_gap():
    west = area("west", _box(0, 0, 200, 400))
    east = area("east", _box(215, 0, 400, 400))
    assert _names(with_shared_lanes(survey(west, east))) == ["west + east"]
    assert _names(with_shared_lanes(survey(west, east, keep_out=[CircleZone("mast", 207, 200, 5)]))) == ["west", "east"]
    assert _names(with_shared_lanes(survey(west, area("east", _box(260, 0, 400, 400))))) == ["west", "east"]


def test_a_fleet_on_repeating_tours_may_still_take_a_plot_each():
    fleet = [FleetMember("a", start=Pose(0, 0, 0)), FleetMember("b", start=Pose(1500, 0, 3))]
    mission = survey(*_plots(), fleet=fleet, separation=Separation(100, 20))
    assert with_shared_lanes(mission) is mission


def test_a_replan_joins_what_the_plan_in_force_joined_and_no_more():
    mission = survey(*_plots())
    plan = plan_tour(mission)
    added = replace(mission, targets=[*mission.targets, area("P7", _box(900, 0, 1100, 300))], wind=Wind(5, 1.0))
    assert as_planned(added, FlownSoFar(plan)).targets == (*plan.mission.targets, added.targets[-1])
    assert continue_tour(plan, 60, mission).mission.targets == plan.mission.targets


def test_plots_that_are_done_stay_joined_on_a_tour_that_repeats():
    mission = survey(*_plots())
    plan = plan_tour(mission)
    in_part = continue_tour(plan, 60, mission, done=["P2"])
    assert in_part.mission.targets == plan.mission.targets
    assert any("'P1 + 5 more' is still imaged whole, with 'P2'" in warning for warning in in_part.warnings)
    by_plots = continue_tour(plan, 60, done=_names(mission))
    assert by_plots.routes == continue_tour(plan, 60, done=["P1 + 5 more"]).routes
    assert not any("still imaged" in warning for warning in by_plots.warnings)
