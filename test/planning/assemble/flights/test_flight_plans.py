import math
import re
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from builders import target
from hills import CLIMBER, ground_under, over, write_ground
from whole_flights import HOVER, PAD, RUNWAY, assert_whole, fleet_from_one_pad, flying

from uav_surveillance_planner import (
    Airfield,
    CircleZone,
    EnduranceError,
    FleetMember,
    InfeasibleError,
    InputError,
    Radio,
    Separation,
    Wind,
    load_mission,
    load_plan,
    pareto_front,
    plan_tour,
    sample_track,
    save_plan,
)
from uav_surveillance_planner.examples import example_path


def with_endurance(mission, seconds, **more):
    return replace(mission, vehicle=replace(mission.vehicle, endurance=seconds), **more)


@pytest.fixture(scope="module")
def plan():
    return plan_tour(flying())


def test_a_runway_flight_climbs_and_descends_within_its_rates(plan):
    assert_whole(plan)
    flight = plan.route.flight
    track = sample_track(plan)
    rates = np.diff(track.z) / np.diff(track.time)
    assert (track.z[0], track.z[-1], track.z.max()) == pytest.approx((0, 0, 110), abs=1e-6)
    assert -2.001 < rates.min() < 0 < rates.max() < 3.001
    assert flight.landing.length == pytest.approx(50 / math.tan(math.radians(4)))
    assert abs(math.sin(flight.takeoff.yaw)) + abs(math.sin(flight.landing.yaw)) < 1e-9


def test_it_is_stored_whole(plan, tmp_path):
    save_plan(plan, tmp_path / "plan.json")
    assert load_plan(tmp_path / "plan.json") == plan


@pytest.mark.parametrize("towards", [0.3, math.pi - 0.3])
def test_it_takes_off_and_lands_into_the_wind(towards):
    flight = plan_tour(flying(count=3, wind=Wind(4, towards))).route.flight
    assert max(math.cos(slope.yaw - towards) for slope in (flight.takeoff, flight.landing)) < 0


def test_a_vtol_hovers_at_both_ends():
    plan = plan_tour(flying(launch=PAD, hover=HOVER))
    assert_whole(plan)
    assert (plan.route.flight.takeoff.length, plan.route.flight.landing.length) == (0, 0)


def test_an_aircraft_in_the_air_has_no_takeoff():
    plan = plan_tour(flying(launch=None, recovery=RUNWAY))
    assert_whole(plan)
    assert plan.route.flight.takeoff is None


def test_the_most_laps_leave_no_room_for_another():
    plan = plan_tour(flying(laps="max"))
    assert_whole(plan)
    flight = plan.route.flight
    assert flight.laps > 2
    assert flight.endurance_used + plan.route.tour_time > 0.8 * 2400


def test_a_refusal_gives_an_endurance_and_sorties_that_both_do():
    mission = replace(flying(3, 10), reserve=0)
    short = with_endurance(mission, 0.85 * plan_tour(mission).route.flight.endurance_used)
    with pytest.raises(EnduranceError, match=r"endurance: .* or max_sorties") as refusal:
        plan_tour(short)
    assert_whole(plan_tour(with_endurance(mission, refusal.value.smallest)))
    sorties = plan_tour(replace(short, max_sorties=refusal.value.sorties))
    assert_whole(sorties)
    flights = sorted((route.flight for route in sorties.routes), key=lambda flight: flight.launch_time)
    assert len(flights) > 1
    assert all(b.launch_time == pytest.approx(a.touchdown_time + 300) for a, b in pairwise(flights))


def test_the_endurance_decides_which_priorities_fit(plan):
    mission = plan.mission
    far = replace(target("far", 30_000, 0), priority=9)
    optional = [replace(aim, priority=1) for aim in mission.targets]
    chosen = plan_tour(replace(mission, targets=[*optional, far]))
    assert [each.target for each in chosen.skipped] == ["far"]


def test_a_fleet_from_one_pad_is_never_in_one_place_within_a_minute():
    plan = plan_tour(fleet_from_one_pad())
    assert_whole(plan)
    assert len(plan.routes) > 1
    for first, second in combinations(plan.parts, 2):
        a, b = sample_track(first, 40), sample_track(second, 40)
        is_near = (np.hypot(a.x[:, None] - b.x, a.y[:, None] - b.y) < 150) & (np.abs(a.z[:, None] - b.z) < 20)
        gaps = first.route.flight.launch_time + a.time[:, None] - second.route.flight.launch_time - b.time
        assert np.abs(gaps[is_near]).min() >= 60


def test_over_hills_the_radio_always_sees_the_aircraft_and_the_return_clears_the_ground():
    plan = plan_tour(load_mission(example_path("valley_flight")))
    assert_whole(plan)
    radio = plan.mission.radio
    ground = ground_under(plan.mission)
    track = sample_track(plan, 50)
    shares = np.linspace(0, 1, 200)[:, None]
    antenna = ground(np.array([radio.x]), np.array([radio.y]))[0] + radio.height
    under = ground(radio.x + shares * (track.x - radio.x), radio.y + shares * (track.y - radio.y))
    assert (antenna + shares * (track.z - antenna) - under).min() > 0
    assert ground(shares * track.x, shares * track.y).max() + 60 <= plan.route.flight.return_z


def test_a_target_out_of_the_radios_range_is_named():
    mission = flying(radio=Radio(0, 0, 3, 2500))
    with pytest.raises(InfeasibleError, match=r"radio.*'far'"):
        plan_tour(replace(mission, targets=[*mission.targets, target("far", 4000, 0)]))


def test_a_runway_that_faces_a_hill_is_refused_with_headings_that_work(tmp_path):
    write_ground(tmp_path / "hill.tif", lambda x, y: 100 + np.clip(x - 100, 0, 600) / 2 + 0 * y)
    mission = over(tmp_path / "hill.tif", target("A", -900, 500), vehicle=CLIMBER, launch=Airfield(0, 0, [0.0]))
    with pytest.raises(InfeasibleError, match=r"no take-off.*heading_deg would work") as refusal:
        plan_tour(mission)
    yaw = math.radians(90 - int(re.search(r"any of (\d+)", str(refusal.value))[1]))
    assert_whole(plan_tour(replace(mission, launch=Airfield(0, 0, [yaw]), recovery=Airfield(0, 0))))


def test_a_zone_off_one_end_of_the_runway_turns_the_takeoff_round():
    plan = plan_tour(flying(keep_out=[CircleZone("mast", 0, -200, 30)]))
    assert math.cos(plan.route.flight.takeoff.yaw) == pytest.approx(-1)


def test_a_front_is_refused_by_name():
    with pytest.raises(InputError, match="launch"):
        pareto_front(flying())


def test_aircraft_that_start_in_one_place_in_the_air_are_not_refused_while_one_can_fly():
    fleet = [FleetMember("hawk"), FleetMember("kite")]
    mission = flying(count=8, launch=None, recovery=RUNWAY, fleet=fleet, separation=Separation(150, 20))
    plan = plan_tour(mission)
    assert_whole(plan)
    assert len(plan.routes) == 1
