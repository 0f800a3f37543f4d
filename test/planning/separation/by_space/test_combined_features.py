import math
import random
import re
from dataclasses import replace

import pytest
from builders import SMALL_AIRCRAFT, mission, target
from hills import over, write_ground

from uav_surveillance_planner import (
    Base,
    CircleZone,
    FleetMember,
    InitialTimeError,
    Pose,
    Separation,
    SeparationError,
    pareto_front,
    plan_tour,
)
from uav_surveillance_planner.compute import annealing
from uav_surveillance_planner.planning.search.initial.effort import cetsp_effort

STAR = [target(f"T{k}", 1500 * math.cos(k * math.pi / 3), 1500 * math.sin(k * math.pi / 3)) for k in range(6)]
HIGHER = replace(SMALL_AIRCRAFT, altitude=150)
PAIR = {"fleet": [FleetMember("hawk"), FleetMember("kite", vehicle=HIGHER)], "separation": Separation(100, 30)}
LEVEL = {"fleet": [FleetMember(name) for name in ("hawk", "kite", "owl")], "separation": Separation(100, 30)}
BASED = mission(*STAR, vehicle=SMALL_AIRCRAFT, base=Base(0, 0))


@pytest.mark.full_effort
def test_a_fleet_shares_its_sorties_evenly(cli, tmp_path):
    # No tour of 145 s holds two of the targets, so there are six, and three each is the least longest sum.
    plan = plan_tour(replace(BASED, max_tour_time=145, max_sorties=4, **PAIR))
    assert plan.titles == [f"{name} sortie {number}" for name in ("hawk", "kite") for number in (1, 2, 3)]
    assert plan.longest_time == pytest.approx(sum(route.tour_time for route in plan.routes[:3]))
    assert plan.only("kite sortie 2").route == plan.routes[4]


def test_the_initial_time_limits_the_way_to_the_base():
    away = replace(BASED, start=Pose(-600, 0, 0), max_initial_time=20)
    with pytest.raises(InitialTimeError, match="the base cannot be reached") as refusal:
        plan_tour(away)
    assert refusal.value.smallest == pytest.approx(600 / 20, abs=0.05)
    assert plan_tour(replace(away, max_initial_time=refusal.value.smallest)).route.initial_time <= 30.05


@pytest.mark.parametrize("more", [{}, {"max_sorties": 2, **PAIR}], ids=["base", "fleet with sorties"])
def test_the_front_trades_the_way_to_the_base_against_the_tours(more):
    front = pareto_front(replace(BASED, targets=STAR[1:3], start=Pose(0, 600, -math.pi / 2), **more))
    initial = [max(route.initial_time for route in plan.routes) for plan in front]
    longest = [plan.longest_time for plan in front]
    assert len(front) > 1
    assert (initial, longest) == (sorted(initial), sorted(longest, reverse=True))


def test_the_front_of_a_fleet_with_sorties_trades_time_against_priority():
    optional = replace(BASED, targets=[replace(aim, priority=1) for aim in STAR], max_sorties=2, **PAIR)
    assert [plan.priority for plan in pareto_front(optional, tour_times=[145, 400])] == [4, 6]


def test_aircraft_that_cannot_be_kept_apart_are_left_idle():
    plan = plan_tour(replace(BASED, **LEVEL))
    assert (len(plan.routes), len(plan.route.visits)) == (1, 7)
    assert sum("no way was found to keep it apart" in warning for warning in plan.warnings) == 2


def test_the_one_that_flies_is_the_one_that_a_target_needs():
    assert plan_tour(replace(BASED, targets=[replace(STAR[0], aircraft=["owl"]), *STAR[1:]], **LEVEL)).titles == ["owl"]


def test_a_fleet_that_needs_them_all_is_refused_with_altitudes_that_plan():
    aims = [replace(aim, aircraft=[name]) for aim, name in zip(STAR, ("hawk", "kite"), strict=False)]
    needed = replace(BASED, targets=aims, **LEVEL)
    with pytest.raises(SeparationError, match="It plans with") as refusal:
        plan_tour(needed)
    altitudes = dict(re.findall(r"(\w+) (\d+) m", str(refusal.value)))
    fleet = [FleetMember(name, vehicle=replace(SMALL_AIRCRAFT, altitude=int(z))) for name, z in altitudes.items()]
    assert plan_tour(replace(needed, fleet=fleet)).titles == ["hawk", "kite"]


@pytest.mark.full_effort
def test_a_seed_fixes_the_plan_whatever_the_machines_pace(monkeypatch):
    shared = replace(BASED, **PAIR)
    plans = []
    for seconds in (1e-9, 10.0):
        monkeypatch.setattr(annealing, "_BURST_SECONDS", seconds)
        plans.append(plan_tour(shared, seed=3))
    assert plans[0] == plans[1]


@pytest.mark.full_effort
def test_a_view_from_any_distance_does_not_widen_the_terrain_that_is_read(tmp_path):
    file = write_ground(tmp_path / "g.tif", lambda x, y: 500 + 0.01 * x + 0 * y)
    plan = plan_tour(over(file, target("a", 0, 500, (0.01, 90), max_range=1e7)))
    assert plan.route.tour_time == pytest.approx(math.tau * 70 / 20, rel=0.01)


@pytest.mark.parametrize("kind", ["zones", "terrain", "fleet"])
def test_overlapping_regions_start_from_straight_lines_among_every_feature(kind, tmp_path):
    draw = random.Random(0)
    places = [(draw.uniform(-1500, 1500), draw.uniform(-1500, 1500)) for _ in range(40)]
    aims = [target(f"T{k}", *place, (5, 90)) for k, place in enumerate(places)]
    wide = {
        "zones": mission(*aims, vehicle=SMALL_AIRCRAFT, keep_out=[CircleZone("z", 300, 300, 80)]),
        "terrain": over(write_ground(tmp_path / "g.tif", lambda x, y: 500 + 0.001 * x + 0 * y), *aims),
        "fleet": mission(*aims, vehicle=SMALL_AIRCRAFT, **PAIR),
    }[kind]
    assert cetsp_effort(wide).is_wide
    # Each target is seen from 1,250 m, so a ring of 700 m radius sees them all.
    assert plan_tour(wide).longest_time < math.tau * 700 / 20
