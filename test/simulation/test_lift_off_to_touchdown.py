from dataclasses import replace

import numpy as np
import pytest
from builders import target
from hills import CLIMBER, over, write_ground
from whole_flights import HOVER, PAD, flying

from uav_surveillance_planner import Airfield, FlightOptions, InputError, plan_tour, save_plan, simulate_flight
from uav_surveillance_planner.autopilot.firmware import ARDUPLANE
from uav_surveillance_planner.autopilot.items import Frame
from uav_surveillance_planner.autopilot.mission.builder import build_mission
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.simulation.autopilots.mission_flight import MissionFlight


@pytest.fixture(scope="module")
def runway():
    return plan_tour(flying(count=1))


@pytest.fixture(scope="module")
def vtol():
    return plan_tour(flying(count=1, launch=PAD, hover=HOVER))


@pytest.mark.parametrize("autopilot", [None, "ardupilot", "px4"])
@pytest.mark.parametrize("kind", ["runway", "vtol"])
def test_a_flight_runs_from_the_ground_to_the_ground_on_its_planned_endurance(request, kind, autopilot):
    plan = request.getfixturevalue(kind)
    flight = simulate_flight(plan, autopilot)
    assert (flight.faults, flight.go_arounds) == ((), ())
    assert flight.recording.samples.height[[0, -1]] == pytest.approx([0, 0], abs=1.5)
    assert flight.touchdown.distance < 10
    used = plan.mission.vehicle.endurance - flight.endurance_left
    assert used == pytest.approx(plan.route.flight.endurance_used, rel=0.05)


def test_every_lap_of_a_whole_flight_counts():
    flight = simulate_flight(plan_tour(flying(count=2, laps=3)), "ardupilot")
    assert flight.laps == 3


def test_a_vertical_go_around_is_not_taken_for_a_touchdown(vtol):
    assert [each.height for each in simulate_flight(vtol, go_around_at=8).go_arounds] == [pytest.approx(8, abs=0.5)]


def test_arduplane_goes_around_and_lands_again(runway):
    flight = simulate_flight(runway, go_around_at=8)
    assert flight.faults == ()
    assert [each.height for each in flight.go_arounds] == [pytest.approx(8, abs=1.5)]
    assert flight.touchdown.time > flight.go_arounds[0].time + 30
    assert flight.touchdown.distance < 60


def test_a_go_around_that_empties_the_battery_fails(runway, cli, tmp_path):
    vehicle = replace(runway.mission.vehicle, endurance=runway.route.flight.endurance_used + 30)
    save_plan(replace(runway, mission=replace(runway.mission, vehicle=vehicle, reserve=20)), tmp_path / "p.json")
    assert cli("simulate", tmp_path / "p.json", "--autopilot", "ardupilot")[0] == 0
    status, printed, message = cli("simulate", tmp_path / "p.json", "--go-around-at", 8)
    assert (status, "went around at" in printed, "the battery would be empty at" in message) == (1, True, True)


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_a_return_on_the_final_approach_lets_the_landing_go_on(runway, autopilot):
    whole = simulate_flight(runway, autopilot)
    flight = simulate_flight(runway, autopilot, return_at=whole.touchdown.time - 15)
    assert (flight.faults, flight.touchdown.time) == ((), whole.touchdown.time)
    assert flight.endurance_left == whole.endurance_left


def test_a_return_counts_from_lift_off_and_waits_for_the_take_offs_end(runway):
    assert simulate_flight(runway, return_at=40).tour.time[0] == pytest.approx(40, abs=0.2)
    assert simulate_flight(runway, return_at=0).tour.height[0] == pytest.approx(50, abs=6)


@pytest.mark.parametrize(("height", "named"), [(-1, "go_around_at"), (200, "the landing begins 5")])
def test_a_height_that_is_not_on_the_approach_is_refused(runway, height, named):
    with pytest.raises(InputError, match=named):
        simulate_flight(runway, go_around_at=height)


def test_a_landing_above_home_is_flown_as_one_above_sea_level(tmp_path):
    file = write_ground(tmp_path / "g.tif", lambda x, y: np.full_like(x, 400.0))
    plan = plan_tour(over(file, target("farm", 300, 900), vehicle=CLIMBER, launch=Airfield(0, 0, (0.0,))))
    mission = build_mission(plan, ARDUPLANE, FlightOptions())
    times = []
    for frame, altitude in ((Frame.SEA_LEVEL, 400.0), (Frame.ABOVE_HOME, 0.0)):
        items = [replace(item, frame=frame, altitude=altitude) if item.is_landing else item for item in mission.items]
        touchdown = MissionFlight(mission.context, items, {}, Budget()).whole().touchdown
        assert touchdown.distance < 20
        times.append(touchdown.time)
    assert times[0] == times[1]
