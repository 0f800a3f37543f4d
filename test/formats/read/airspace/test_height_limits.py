import numpy as np
import pytest
import shapely
from builders import ORIGIN
from hills import write_ground
from map_files import collection, feature, load_with

from uav_surveillance_planner import load_plan, plan_tour, save_plan
from uav_surveillance_planner.geometry.track import Track

# Between the targets, over a hill whose top is at 700 m.
AREA = shapely.box(ORIGIN.lon - 0.002, ORIGIN.lat - 0.003, ORIGIN.lon + 0.002, ORIGIN.lat + 0.003)


def plan_under(tmp_path, floor):
    write_ground(tmp_path / "g.tif", lambda x, y: 700 - 0.03 * np.hypot(x, y))
    mission = load_with(
        tmp_path,
        {"z.geojson": collection(feature(AREA, name="area", floor=floor))},
        vehicle={"speed": 20, "turn_radius": 70, "altitude": 100, "climb_rate": 3, "sink_rate": 3},
        start={"lat": ORIGIN.lat, "lon": ORIGIN.lon - 0.015, "heading_deg": 90},
        targets=[
            {"name": name, "lat": ORIGIN.lat, "lon": ORIGIN.lon + east} for name, east in (("w", -0.01), ("e", 0.01))
        ],
        terrain={"file": "g.tif", "min_height": 50},
        keep_out="z.geojson",
    )
    return plan_tour(mission)


def crosses(plan):
    trace = Track(plan).trace(5.0)
    return (np.hypot(trace.x + plan.mission.start.x - 1132, trace.y) < 150).any()


def test_a_tour_passes_under_a_floor_that_it_stays_below(tmp_path):
    plan = plan_under(tmp_path, "1500 m AMSL")
    assert [limit.name for limit in plan.mission.height_limits] == ["area"]
    assert crosses(plan)
    save_plan(plan, tmp_path / "p.json")
    assert load_plan(tmp_path / "p.json").mission.height_limits == plan.mission.height_limits


@pytest.mark.parametrize("floor", ["730 m AMSL", "100 ft AGL"])
def test_a_tour_goes_round_a_floor_that_it_would_pass(tmp_path, floor):
    plan = plan_under(tmp_path, floor)
    assert [zone.name for zone in plan.mission.keep_out] == ["area"]
    assert not crosses(plan)
