from dataclasses import replace

import numpy as np
import pytest
import shapely
from builders import assert_clear
from map_files import barred, collection, feature, in_metres, load_with

from uav_surveillance_planner import (
    CircleZone,
    FlightOptions,
    VerificationError,
    export_mission,
    load_plan,
    pareto_front,
    plan_tour,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.values import limits


def load_shapes(tmp_path, shapes):
    return load_with(tmp_path, {"z.geojson": collection(*map(feature, shapes))}, keep_out="z.geojson")


def assert_none_lost(mission, shapes):
    covered = barred([*mission.keep_out, *mission.other_zones]).buffer(0.01)
    shapely.prepare(covered)
    assert all(covered.contains(in_metres(shape)) for shape in shapes)


def assert_clear_of(plan, shapes):
    track = shapely.LineString(Track(plan).trace(turn=0.01).points)
    assert not shapely.intersects(track, shapely.buffer([in_metres(shape) for shape in shapes], -0.01)).any()


def test_a_countrys_zones_are_all_kept_though_few_are_planned_round(tmp_path):
    places = np.random.default_rng(1).uniform((7.5, 46.8), (9.5, 48.0), (1500, 2))
    shapes = [shapely.Point(place).buffer(0.001, 3) for place in places]
    mission = load_shapes(tmp_path, shapes)
    assert 0 < len(mission.keep_out) < 20
    assert_none_lost(mission, shapes)
    save_plan(plan := plan_tour(mission), tmp_path / "p.json")
    assert_clear_of(plan, shapes)
    assert load_plan(tmp_path / "p.json").mission.other_zones == plan.mission.other_zones


def test_more_zones_in_the_way_than_the_planner_holds(tmp_path):
    cells = [(8.505 + 0.0031 * i, 47.3795 + 0.002 * j) for i in range(25) for j in range(13)]
    shapes = [shapely.Point(cell).buffer(0.0001, 1) for cell in cells]
    mission = load_shapes(tmp_path, shapes)
    assert len(mission.keep_out) <= limits.ZONES < len(shapes)
    assert_clear_of(plan_tour(mission), shapes)


def test_a_grids_touching_cells_become_one_zone(tmp_path):
    shapes = [
        shapely.box(8.53 + i / 1000, 47.385 + j / 1000, 8.53 + (i + 1) / 1000, 47.385 + (j + 1) / 1000)
        for i in range(25)
        for j in range(12)
    ]
    mission = load_shapes(tmp_path, shapes)
    assert len(mission.keep_out) == 1
    assert_none_lost(mission, shapes)


def test_a_ragged_outline_is_simplified_outward_only(tmp_path):
    turns = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)
    radii = 0.3 + 0.002 * np.sin(300 * turns) + np.random.default_rng(0).uniform(0, 1e-5, len(turns))
    shape = shapely.Polygon(np.column_stack([8.55 + radii * np.cos(turns), 47.712 + radii * np.sin(turns)]))
    mission = load_shapes(tmp_path, [shape])
    assert_none_lost(mission, [shape])
    start = shapely.Point(0, 0)
    assert barred(mission.keep_out).distance(start) > in_metres(shape).distance(start) - 15


@pytest.mark.full_effort
def test_an_other_zone_that_the_track_meets_is_planned_round(five_plan):
    track = Track(five_plan)
    middle = track.at(track.visit_distances[1] - 1500)
    mission = replace(five_plan.mission, other_zones=[CircleZone("met", middle.x[0], middle.y[0], 300)])
    with pytest.raises(VerificationError, match="violates keep-out zone 'met'"):
        verify_plan(replace(five_plan, mission=mission))
    assert [zone.name for zone in plan_tour(mission).mission.keep_out] == ["met"]
    (plan,) = pareto_front(mission, initial_times=[65])
    assert_clear(replace(mission, keep_out=mission.other_zones), Track(plan).trace(turn=0.01).points)


def test_the_way_home_goes_round_an_other_zone(tmp_path):
    mission = load_with(tmp_path)
    plan = plan_tour(replace(mission, other_zones=[CircleZone("far", 1000, -6000, 2000)]))
    options = FlightOptions(ending="rtl", home=(47.29, 8.51))
    report = export_mission(plan, tmp_path / "t.plan", "ardupilot", options)
    assert '"radius": 2000' in (tmp_path / "t.plan").read_text()
    assert not [warning for warning in report.warnings if "violated" in warning]
