import re
from dataclasses import replace

import numpy as np
import pytest
from builders import MAP, target, undisturbed_count
from hills import RIDGE, ground_under, over, random_ridge_mission, write_ground
from pymavlink import mavwp
from pyproj import Proj

from uav_surveillance_planner import (
    FlightOptions,
    InfeasibleError,
    export_mission,
    export_plan,
    plan_tour,
    simulate_flight,
)
from uav_surveillance_planner.plotting.choice import draw


@pytest.fixture(scope="module")
def ridge_plan():
    return plan_tour(RIDGE)


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_items_are_above_sea_level_and_clear_the_ground(ridge_plan, autopilot, tmp_path):
    export_mission(ridge_plan, tmp_path / "m.waypoints", autopilot, FlightOptions(ending="loiter"))
    (loader := mavwp.MAVWPLoader()).load(str(tmp_path / "m.waypoints"))
    plane = Proj(proj="aeqd", lat_0=RIDGE.origin.lat, lon_0=RIDGE.origin.lon, ellps="WGS84")
    ground = ground_under(RIDGE)
    flown = loader.wpoints[1 : undisturbed_count([item.command for item in loader.wpoints])]
    line = np.array([(*plane(item.y, item.x), item.z) for item in flown if item.command == 16])
    dense = np.linspace(line[:-1], line[1:], 50).reshape(-1, 3)
    assert {item.frame for item in loader.wpoints if item.command == 16} == {0}
    assert (dense[:, 2] - ground(dense[:, 0], dense[:, 1])).min() >= RIDGE.terrain.min_height
    aims = np.array(
        [(*plane(item.y, item.x), item.z) for item in loader.wpoints if item.command in (195, 201) and item.x]
    )
    assert set((aims[:, 2] - ground(aims[:, 0], aims[:, 1])).round().tolist()) == {0, 30}


@pytest.mark.parametrize("autopilot", [None, "ardupilot", "px4"])
def test_a_simulation_flies_the_heights_and_reports_the_clearance(ridge_plan, autopilot):
    flight = simulate_flight(ridge_plan, autopilot)
    assert flight.faults == ()
    assert RIDGE.terrain.min_height - 5 < flight.least_clearance < 150
    assert np.ptp(flight.tour.height) > 50


@pytest.mark.parametrize("seed", range(3))
def test_other_missions_fly_with_laps(seed):
    flight = simulate_flight(plan_tour(random_ridge_mission(seed)), "ardupilot", FlightOptions(laps=2))
    tour = flight.tour
    least = (tour.height - ground_under(flight.plan.mission)(tour.x, tour.y)).min()
    assert (flight.laps, least > RIDGE.terrain.min_height - 10) == (2, True)
    # The circle on which it waits afterwards counts too, and may be as low as 30 m.
    assert 25 < flight.least_clearance <= least + 0.1


def test_a_review_sees_ground_that_hides_or_is_too_near(tmp_path):
    aim = target("a", 0, 0, (20, 30))
    plan = plan_tour(over(write_ground(tmp_path / "g.tif", lambda x, y: 0), aim, tracking_margin=10))
    other = write_ground(tmp_path / "h.tif", lambda x, y: 100.0 * (np.hypot(x, y) > 30))
    faults = "; ".join(simulate_flight(replace(plan, mission=over(other, aim))).faults)
    assert re.search("'a', which the ground hid.*came within", faults)


def test_the_climb_the_way_home_and_the_landing_are_checked(tmp_path):
    file = write_ground(tmp_path / "g.tif", lambda x, y: 100 + np.maximum(500 - 2 * np.hypot(x + 1000, y + 1000), 0))
    plan = plan_tour(over(file, target("a", 0, 0), target("b", 600, 600), tracking_margin=17))

    def export(**options):
        return export_mission(plan, tmp_path / "m.plan", "ardupilot", FlightOptions(**options))

    behind = MAP(-1000, -1800, inverse=True)[::-1]
    assert "launch only on a heading" in " ".join(export(takeoff=True, home=behind).warnings)
    with pytest.raises(InfeasibleError, match="the landing's approach"):
        export(landing=(*behind, 180))
    assert "RTL_ALTITUDE" in " ".join(export(takeoff=True, ending="rtl").parameters)
    for options in (FlightOptions(ending="rtl", home=behind, takeoff=True), FlightOptions(landing=(*behind, 90))):
        flight = simulate_flight(plan, "ardupilot", options)
        assert (flight.faults, flight.least_clearance > 40) == ((), True)


def test_kml_is_at_true_height_and_pictures_show_the_ground(ridge_plan, tmp_path):
    export_plan(ridge_plan, tmp_path / "t.kml")
    tour = re.search(r"<name>tour</name>.*?absolute.*?<coordinates>(.*?)<", (tmp_path / "t.kml").read_text(), re.S)[1]
    assert float(tour.split()[0].split(",")[2]) == pytest.approx(ridge_plan.route.visits[0].pose.z, abs=0.06)
    draw(ridge_plan, tmp_path / "t.svg")
    assert "<image" in (tmp_path / "t.svg").read_text()
