import functools
import itertools
import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from builders import SMALL_AIRCRAFT, START, assert_clear, in_view, mission, target
from effort import full_effort
from hills import assert_flyable, over, random_ridge_mission, write_ground
from scipy.spatial import KDTree

from uav_surveillance_planner import (
    Base,
    CancelledError,
    CircleZone,
    FleetMember,
    InitialTimeError,
    InputError,
    Pose,
    Separation,
    SeparationError,
    TourTimeError,
    VerificationError,
    Wind,
    load_plan,
    pareto_front,
    plan_tour,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.geometry.track import Track

KINDS = [{"tilt": (45, 90)}, {"tilt": (15, 70), "loops": 1}, {"tilt": (15, 70), "view": "full", "loops": 1}]
KINDS.append({"tilt": (20, 60), "azimuth": (300, 60)})
FREE = Separation(0, 0)
APART = Separation(200, 30)
BASE = Base(0, 0)


def scattered(seed, count, span=1500, optional=0.0, **more):
    draw = random.Random(seed)
    aims = [
        target(f"T{k}", draw.uniform(-span, span), draw.uniform(-span, span), **draw.choice(KINDS))
        for k in range(count)
    ]
    aims = [replace(aim, priority=draw.randint(1, 9)) if draw.random() < optional else aim for aim in aims]
    return mission(*aims, vehicle=SMALL_AIRCRAFT, **more)


def member(name, start=None, **vehicle):
    return FleetMember(name, vehicle=replace(SMALL_AIRCRAFT, **vehicle), start=start)


def longest(plan):
    return max(route.tour_time for route in plan.routes)


def tour_times(whole):
    """Return the time of any share, from the search for one tour. A base is a target seen from straight above."""

    @functools.cache
    def time_of(aircraft, share):
        own = replace(whole.flown_by(aircraft), base=None, max_tour_time=None)
        aims = [replace(own.targets[k], priority=None) for k in share]
        if whole.base:
            aims.append(target("home", whole.base.x, whole.base.y, (90, 90)))
        return plan_tour(replace(own, targets=aims)).route.tour_time if share else 0.0

    return time_of


def every_sharing(count, routes):
    for owners in itertools.product(range(routes), repeat=count):
        yield [tuple(k for k in range(count) if owners[k] == route) for route in range(routes)]


def assert_apart(plan):
    traces = [Track(part).trace(3.0, 0.05) for part in plan.parts]
    for a, b in itertools.combinations(traces, 2):
        near = KDTree(a.points).sparse_distance_matrix(
            KDTree(b.points), plan.mission.separation.horizontal - 0.01, output_type="ndarray"
        )
        assert (np.abs(a.z[near["i"]] - b.z[near["j"]]) >= plan.mission.separation.vertical - 0.01).all()


@pytest.mark.parametrize("seed", range(3))
def test_a_fleets_longest_tour_is_that_of_brute_force(seed):
    fleet = [member("slow", speed=16), member("fast", speed=24, turn_radius=100, altitude=150)]
    whole = scattered(seed, 5, fleet=fleet, separation=FREE, base=BASE if seed else None)
    time_of = tour_times(whole)
    best = min(max(time_of("slow", a), time_of("fast", b)) for a, b in every_sharing(5, 2))
    with full_effort():
        plan = plan_tour(whole)
    assert longest(plan) == pytest.approx(best, rel=2e-3)


@pytest.mark.parametrize("seed", range(2))
def test_priority_then_the_number_of_sorties_then_the_total_are_those_of_brute_force(seed):
    whole = scattered(seed, 5, optional=1.0, base=BASE, max_sorties=2, max_tour_time=200)
    time_of = tour_times(whole)
    with full_effort():
        plan = plan_tour(whole)
    ranks = [
        (sum(whole.targets[k].priority for k in out), bool(a) + bool(b), time_of(None, a) + time_of(None, b))
        for a, b, out in every_sharing(5, 3)
        if max(time_of(None, a), time_of(None, b)) <= 200
    ]
    left_out = sum(aim.priority for aim in whole.targets) - plan.priority
    assert (left_out, len(plan.routes), sum(r.tour_time for r in plan.routes)) == pytest.approx(min(ranks), rel=2e-3)


def random_shared_mission(seed):
    draw = random.Random(seed)
    more = {"wind": Wind(draw.choice([0, 3]), seed), "max_tour_time": draw.choice([None, 400, 700])}
    more["base"] = draw.choice([None, BASE, Base(100, 50, 1.0)])
    if seed % 3 == 0:
        more["keep_out"] = [CircleZone("z", 600, 600, 150)]
    if seed % 2:
        starts = [Pose(900 * k - 900, -1700, 1.5) for k in range(3)]
        rise = 30 if more["base"] else draw.choice([0, 30])
        size = draw.randint(1, 3)
        more["fleet"] = [member(f"U{k}", starts[k], speed=18 + 2 * k, altitude=110 + rise * k) for k in range(size)]
        more["separation"] = APART
        if not more["base"]:
            more["max_initial_time"] = draw.choice([None, 80])
    elif more["base"]:
        more["max_sorties"] = draw.randint(1, 4)
    return scattered(seed, draw.randint(1, 12), optional=draw.choice([0, 0.5, 1]), **more)


# In this one alone, no aircraft reaches a target within its max_initial_time.
TOO_FAR = 25


def test_a_random_mission_that_is_too_far_is_refused_with_a_limit_that_works():
    whole = random_shared_mission(TOO_FAR)
    with pytest.raises(InitialTimeError, match="max_initial_time = 80 s") as refusal:
        plan_tour(whole)
    plan = plan_tour(whole.with_initial_limit(refusal.value.smallest))
    assert 80 < plan.longest_initial_time <= refusal.value.smallest


@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed != TOO_FAR])
def test_random_missions_get_a_valid_plan(seed):
    whole = random_shared_mission(seed)
    plan = plan_tour(whole, seed=seed)
    for part in plan.parts:
        assert_clear(whole, Track(part).trace(5, 0.01).points)
        assert Track(part).duration - part.route.initial_time <= (whole.max_tour_time or math.inf) + 1e-6
        poses = {visit.target: visit.pose for visit in part.route.visits}
        for aim in part.mission.targets:
            assert in_view(
                aim, part.mission.vehicle.altitude, np.array([poses[aim.name].x]), np.array([poses[aim.name].y])
            )
    if whole.fleet:
        assert_apart(plan)


def test_a_refusal_gives_a_time_and_a_number_of_sorties_that_work():
    whole = scattered(1, 10, base=BASE, max_tour_time=330)
    with pytest.raises(TourTimeError, match=r"least max_tour_time found is \d+ s, or max_sorties: \d") as refusal:
        plan_tour(whole)
    assert longest(plan_tour(replace(whole, max_tour_time=refusal.value.smallest))) > 0.99 * refusal.value.smallest
    assert len(plan_tour(replace(whole, max_sorties=9)).routes) == refusal.value.sorties


def test_a_skipped_target_has_the_time_that_it_would_add_and_an_impossible_one_none():
    aims = [target("near", 1000, 0, (90, 90)), target("far", 3000, 0, (90, 90), priority=9)]
    aims.append(target("narrow", 0, 900, (60, 61), azimuth=(0, 5), loops=1, priority=1))
    plan = plan_tour(mission(*aims, vehicle=SMALL_AIRCRAFT, base=BASE, max_tour_time=200))
    assert [(each.target, each.added_time) for each in plan.skipped] == [
        ("far", pytest.approx(200, abs=2)),
        ("narrow", None),
    ]
    assert any("skipped 'narrow'" in warning for warning in plan.warnings)


def test_a_target_of_little_worth_is_taken_however_far_if_it_fits():
    whole = scattered(2, 8, optional=1.0, base=BASE, max_tour_time=3000)
    far = target("far", 20_000, 0, priority=0.01)
    assert not plan_tour(replace(whole, targets=[*whole.targets, far])).skipped


def test_each_aircraft_keeps_to_its_own_targets_and_limits():
    fleet = [FleetMember("a", max_tour_time=150), FleetMember("b", start=Pose(1500, 1500, 3), max_initial_time=70)]
    whole = scattered(3, 9, fleet=fleet, separation=FREE)
    whole = replace(whole, targets=[replace(whole.targets[0], aircraft=["a"]), *whole.targets[1:]])
    a, b = plan_tour(whole).routes
    assert ("T0" in a.order, a.tour_time <= 150, b.initial_time <= 70) == (True, True, True)


def test_aircraft_at_one_height_get_their_own_ground():
    fleet = [member("west", Pose(-500, 0, 1.5)), member("east", Pose(500, 0, 1.5))]
    plan = plan_tour(scattered(4, 14, 2500, fleet=fleet, separation=APART))
    assert len(plan.routes) == 2
    assert_apart(plan)


def test_where_tracks_must_meet_the_refusal_gives_heights_that_work():
    whole = scattered(5, 8, base=BASE, fleet=[member("a"), member("b", altitude=120), member("c")], separation=APART)
    whole = replace(whole, targets=[replace(aim, aircraft=["abc"[k % 3]]) for k, aim in enumerate(whole.targets)])
    with pytest.raises(SeparationError, match="a 110 m, c 140 m, b 170 m"):
        plan_tour(whole)
    assert_apart(plan_tour(replace(whole, fleet=[member("a"), member("b", altitude=170), member("c", altitude=140)])))


@pytest.mark.parametrize("seed", range(2))
def test_over_terrain_aircraft_of_one_altitude_pass_the_base_at_different_heights(seed):
    hilly = random_ridge_mission(seed, 4)
    aims = [replace(aim, aircraft=["ab"[k % 2]]) for k, aim in enumerate(hilly.targets)]
    fleet = [FleetMember("a"), FleetMember("b")]
    plan = plan_tour(
        replace(hilly, targets=aims, base=Base(hilly.start.x, hilly.start.y), fleet=fleet, separation=APART),
    )
    assert len(plan.routes) == 2
    assert_apart(plan)
    for part in plan.parts:
        assert_flyable(part)


def test_a_band_too_thin_for_two_is_refused(tmp_path):
    aims = target("w", -900, 0, (45, 90), aircraft=["a"]), target("e", 900, 0, (45, 90), aircraft=["b"])
    pair = {"base": BASE, "fleet": [FleetMember("a"), FleetMember("b")], "separation": APART}
    thin = over(write_ground(tmp_path / "g.tif", lambda x, y: 100), *aims, band=(90, 110), **pair)
    with pytest.raises(SeparationError, match=r"It plans with (max_height|no target's `aircraft`)"):
        plan_tour(thin)


@pytest.fixture(scope="module")
def shared_plan():
    fleet = [member("a"), member("b", altitude=140)]
    return plan_tour(
        scattered(6, 14, optional=0.7, base=Base(0, 0, 2), fleet=fleet, separation=APART, max_tour_time=330)
    )


def test_a_plan_of_several_routes_is_stored_whole_and_repeats_with_its_seed(shared_plan, tmp_path):
    save_plan(shared_plan, tmp_path / "p.json")
    document = json.loads((tmp_path / "p.json").read_text())
    loaded = load_plan(tmp_path / "p.json")
    assert (document["format"], document["skipped"]) == (2, [each.target for each in shared_plan.skipped])
    assert (loaded.routes, loaded.skipped, loaded.mission.fleet[1]) == (
        shared_plan.routes,
        shared_plan.skipped,
        member("b", altitude=140),
    )
    assert plan_tour(shared_plan.mission).routes == shared_plan.routes
    with pytest.raises(InputError, match=r"plan\.routes"):
        _ = shared_plan.route
    assert shared_plan.only("b").route == shared_plan.only(2).route == shared_plan.routes[1]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"separation": Separation(200, 31)}, "not separated"),
        ({"max_tour_time": 200}, "over 200 s"),
        ({"base": Base(1, 0, 2)}, "pass over the base"),
        ({"base": Base(0, 0, 2.1)}, "another heading"),
        ({"fleet": [member("a"), member("c")]}, "no aircraft 'b'"),
        ({"fleet": [], "separation": None}, "max_sorties is 1"),
    ],
)
def test_the_verifier_holds_a_plan_to_each_rule(shared_plan, change, named):
    with pytest.raises(VerificationError, match=named):
        verify_plan(replace(shared_plan, mission=replace(shared_plan.mission, **change)))


def test_a_warm_start_is_not_lost_and_a_cancel_is_heard(shared_plan):
    assert plan_tour(shared_plan.mission, time_limit=0.02, warm_start=shared_plan).priority >= shared_plan.priority
    reports = []
    with pytest.raises(CancelledError):
        plan_tour(shared_plan.mission, on_progress=reports.append, cancelled=lambda: bool(reports))


def test_the_front_trades_the_tour_time_against_priority():
    front = pareto_front(scattered(7, 10, optional=0.8, base=BASE))
    assert len(front) > 4
    assert all(a.priority < b.priority and longest(a) < longest(b) for a, b in itertools.pairwise(front))
    assert not front[-1].skipped


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"max_sorties": 2}, "needs a base"),
        ({"base": BASE, "max_sorties": 60, "fleet": [member("a"), member("b")]}, "aircraft times max_sorties"),
        ({"fleet": [member("a")]}, "separation"),
        ({"fleet": [member("a"), member("a")], "separation": FREE}, "used 2 times"),
        ({"fleet": [member("a", speed=2)], "separation": FREE, "wind": Wind(3, 0)}, "aircraft 'a': wind"),
    ],
)
def test_keys_that_do_not_go_together_are_named(more, named):
    with pytest.raises(InputError, match=named):
        mission(target("t", 9000, 0), start=START, **more)


def test_the_papers_methods_refuse_clearly():
    with pytest.raises(InputError, match="need method 'best'"):
        plan_tour(scattered(0, 3, base=BASE), method="greedy")
