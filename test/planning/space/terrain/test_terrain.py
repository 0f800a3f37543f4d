import json
import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from builders import AIRCRAFT, assert_clear, mission, target
from changing_flight import ChangingFlight
from hills import RIDGE, assert_flyable, ground_under, over, random_ridge_mission, write_ground

from uav_surveillance_planner import (
    CircleZone,
    InfeasibleError,
    InputError,
    NoRouteFoundError,
    Pose,
    VerificationError,
    Wind,
    load_plan,
    pareto_front,
    plan_tour,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.planning.space.terrain.tight_places import tight_heights

ABOVE = {"tilt": (60, 90)}


@pytest.fixture
def ground(tmp_path):
    return lambda height, name="g.tif", **more: write_ground(tmp_path / name, height, **more)


@pytest.mark.parametrize("seed", range(12))
def test_random_missions_on_real_ground_in_wind_and_among_zones(seed):
    zones = [CircleZone("z", 0, 0, 150)] if seed % 2 else []
    plan = plan_tour(random_ridge_mission(seed, 1 + seed % 4, wind=Wind(seed % 3, seed), keep_out=zones))
    assert_flyable(plan)
    assert_clear(plan.mission, Track(plan).trace(5, 0.01).points)


@pytest.mark.full_effort
def test_on_level_ground_it_flies_at_its_altitude_and_no_longer_than_when_flat(ground):
    hilly = over(ground(lambda x, y: 400), target("a", 900, 0, (90, 90)), target("b", 0, 900, (90, 90)))
    plan = plan_tour(hilly)
    assert plan.route.tour_time == pytest.approx(plan_tour(replace(hilly, terrain=None)).route.tour_time, rel=1e-3)
    assert Track(plan).trace().z == pytest.approx(520, abs=0.01)


@pytest.mark.full_effort
def test_a_leg_goes_round_a_peak_that_it_cannot_climb(ground):
    peak = ground(lambda x, y: np.maximum(1500 - 5 * np.hypot(x, y), 0))
    plan = plan_tour(over(peak, target("a", -1200, 0, **ABOVE), target("b", 1200, 0, **ABOVE), band=(50, 150)))
    assert_flyable(plan)
    assert plan.route.tour_time < 1.2 * 4800 / 20


@pytest.mark.full_effort
def test_a_leg_circles_or_winds_up_a_slope_that_is_too_steep(ground):
    plan = plan_tour(
        over(
            ground(lambda x, y: 1000 + 0.3 * x),
            target("a", -900, 0, **ABOVE),
            target("b", 900, 0, **ABOVE),
            band=(50, 150),
        )
    )
    assert_flyable(plan)
    rise = np.ptp([visit.pose.z for visit in plan.route.visits])
    assert 2 * rise / 3 <= plan.route.tour_time < 1.15 * 2 * rise / 3
    assert rise < 0.3 * 1800 - 60


def test_heights_are_chosen_with_the_order_and_keep_near_the_altitude():
    plan = plan_tour(RIDGE)
    trace = Track(plan).trace(10)
    assert np.median(trace.z - ground_under(RIDGE)(trace.x, trace.y)) < 200
    slopes = [segment.climb / segment.length for visit in plan.route.visits for segment in visit.leg]
    assert (np.abs(np.diff(slopes)) > 1e-3).sum() <= 6 * len(RIDGE.targets)


def test_a_void_is_neither_flown_over_nor_looked_across(ground):
    holed = ground(lambda x, y: np.where((np.abs(x) < 200) & (np.abs(y) < 400), np.nan, 100))
    assert_flyable(plan_tour(over(holed, target("a", -900, 0), target("b", 900, 0), target("edge", 260, 0))))


def test_an_orbit_with_only_metres_to_spare_is_found(ground):
    holed = ground(lambda x, y: np.where(np.abs(x - 100) < 1, np.nan, 100))
    assert_flyable(plan_tour(over(holed, target("a", 0, 0, view="full", loops=1), tracking_margin=5)))


@pytest.mark.parametrize("options", [{"method": "paper", "solver": "lns", "samples": 40}, {"method": "greedy"}])
def test_the_papers_methods(options):
    assert_flyable(plan_tour(random_ridge_mission(1), **options))


def test_an_initial_limit_a_warm_start_and_the_front():
    limited = replace(RIDGE, start=replace(RIDGE.start, z=400), max_initial_time=60)
    plan = plan_tour(limited)
    assert (plan.route.start_z, plan.route.initial_time <= 60) == (400, True)
    assert plan_tour(limited, warm_start=plan).route.tour_time < 1.05 * plan.route.tour_time
    for point in pareto_front(limited, initial_times=[40, 90]):
        assert_flyable(point)


def test_replans_keep_to_the_terrain():
    flight = ChangingFlight(RIDGE)
    for number in range(4):
        flight.fly(70)
        assert_flyable(flight.replan(targets=[*flight.mission.targets, target(f"new {number}", 300 * number, -200)]))


@pytest.mark.parametrize(
    ("height", "aim", "band", "error", "named"),
    [
        (lambda x, y: 0, target("t", 5000, 0), (50, None), InfeasibleError, "'t' is off the elevation file"),
        (
            lambda x, y: np.where(np.hypot(x, y) < 30, np.nan, 0),
            target("t", 0, 0),
            (50, None),
            InfeasibleError,
            "'t' is over a void",
        ),
        (
            lambda x, y: 0,
            target("t", 0, 0, max_range=120),
            (200, None),
            InfeasibleError,
            "no route exists to target 't'",
        ),
        (
            lambda x, y: np.where(np.hypot(x, y) < 25, 0, 90),
            target("t", 0, 0, (20, 45)),
            (50, None),
            NoRouteFoundError,
            "'t'.*hidden",
        ),
        (
            lambda x, y: 2000 + 0.5 * x,
            target("t", 0, 0, (15, 75), loops=1),
            (60, 90),
            NoRouteFoundError,
            "'t'.*no level loop",
        ),
    ],
    ids=range(5),
)
def test_a_refusal_names_the_target_and_claims_only_what_is_proven(ground, height, aim, band, error, named):
    with pytest.raises(error, match=named) as refusal:
        plan_tour(over(ground(height), aim, band=band))
    assert type(refusal.value) is error


def test_a_start_under_the_ground_is_told_its_heights(ground):
    with pytest.raises(InfeasibleError, match="z is above sea level, so give 500 m"):
        plan_tour(over(ground(lambda x, y: 400), target("a", 0, 0), band=(50, 150), start=Pose(-900, 0, 0, 120)))


@pytest.mark.parametrize("offset", [0.0, 0.37, 0.5])
def test_the_verifier_does_not_step_over_a_ridge_of_one_cell(ground, offset):
    aims = target("a", -900 + 20 * offset, 0, (90, 90)), target("b", 900, 0, (90, 90))
    plan = plan_tour(over(ground(lambda x, y: 0), *aims))
    ridge = ground(lambda x, y: 71.0 * (x == 0), "ridge.tif")
    with pytest.raises(VerificationError, match="under min_height"):
        verify_plan(replace(plan, mission=over(ridge, *aims)))


def test_the_verifier_checks_sight_the_ceiling_and_the_rates(ground):
    aim = target("a", 0, 0, (20, 30))
    plan = plan_tour(over(ground(lambda x, y: 0), aim, start=Pose(-1500, 0, 0, 60)))
    wall = ground(lambda x, y: 35.0 * (np.abs(np.hypot(x, y) - 40) < 15), "wall.tif")
    changes = {
        "hidden by the ground": {"terrain": replace(plan.mission.terrain, files=[wall], min_height=0)},
        "over max_height": {"terrain": replace(plan.mission.terrain, max_height=55)},
        "too steep": {"vehicle": replace(plan.mission.vehicle, climb_rate=0.01)},
        "starts at a height": {"start": Pose(-1500, 0, 0, 61)},
    }
    for named, change in changes.items():
        with pytest.raises(VerificationError, match=named):
            verify_plan(replace(plan, mission=replace(plan.mission, **change)))


def test_a_plan_finds_its_ground_and_refuses_any_other(ground, tmp_path, cli):
    file = ground(lambda x, y: 0.05 * x)
    saved = tmp_path / "plans" / "p.json"
    save_plan(plan := plan_tour(over(file, target("a", 0, 0), target("b", 900, 0))), saved)
    assert (json.loads(saved.read_text())["format"], load_plan(saved).routes) == (2, plan.routes)
    moved = shutil.move(file, tmp_path / "moved.tif")
    assert "--terrain" in cli("verify", saved)[2]
    assert cli("verify", saved, "--terrain", moved)[0] == 0
    ground(lambda x, y: 0.05 * x + 1)
    with pytest.raises(InputError, match="not the ground that it was planned on"):
        load_plan(saved)


def test_height_and_range_work_over_flat_ground():
    plan = plan_tour(mission(target("mast", 5000, 0, (30, 60), height=400, max_range=800), target("b", -5000, 0)))
    pose = next(visit.pose for visit in plan.route.visits if visit.target == "mast")
    assert math.hypot(pose.x - 5000, pose.y, AIRCRAFT.altitude - 400) == pytest.approx(800, abs=0.1)
    with pytest.raises(InfeasibleError, match=r"max_range; 1154.8 m would work"):
        plan_tour(mission(target("a", 5000, 0, (30, 60), max_range=900)))


def test_a_tight_place_behind_a_wall_gets_only_heights_that_see_over_it(ground):
    hilly = over(ground(lambda x, y: 1000 + 100 * (np.abs(x - 100) < 30)), target("a", 0, 0, (10, 80)))
    places = np.array([[300.0, 0.0], [-300.0, 0.0]])
    least = {row: low for row, low, _ in tight_heights(hilly, hilly.targets[0], places, np.zeros(2))}
    # The wall's near edge is 100 m high at 80 m.
    assert least[0] >= 1000 + 300 * 100 / 80
    assert least[1] < 1060


def test_a_fly_over_stays_in_view_when_the_aircraft_is_a_little_low(ground):
    aims = [target(name, x, 0, (20, 70), max_range=600) for name, x in (("a", -1500), ("b", 1500))]
    plan = plan_tour(over(ground(lambda x, y: 400), *aims, tracking_margin=20))
    for visit in plan.route.visits:
        farthest = 20 + min(math.hypot(visit.pose.x - aim.x, visit.pose.y) for aim in aims)
        assert visit.pose.z - 8 >= 400 + farthest * math.tan(math.radians(20)) - 0.01
