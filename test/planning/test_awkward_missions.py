import math
import re
from dataclasses import replace

import pytest
from builders import LAP, assert_valid, mission, random_mission, target

from uav_surveillance_planner import InfeasibleError, InitialTimeError, Pose, Vehicle, plan_tour

# The half-angle at which a sector reaching 2414 m just holds a 750 m circle.
TIGHT = math.degrees(math.asin(750 / (1000 / math.tan(math.radians(22.5)) - 750)))
FAR = target("far", 9000, 4000)

AWKWARD = {
    "one orbit": mission(target("a", 4000, 0, view="full", loops=2)),
    "lone fly-over": mission(target("a", 4000, 1000)),
    "coincident fly-overs": mission(*(target(name, 4000, 0) for name in "abc")),
    "coincident orbits": mission(*(target(name, 4000, 0, view="full", loops=1) for name in "abc")),
    "sector across north": mission(target("a", 4000, 0, azimuth=(315, 45), loops=1), FAR),
    "sector over 180°": mission(target("a", 4000, 0, azimuth=(20, 340), loops=1), FAR),
    "sector all round": mission(target("a", 4000, 0, azimuth=(0, 360), loops=1), FAR),
    "sliver of a sector": mission(target("a", 4000, 0, azimuth=(10, 10.01)), FAR),
    "sector that barely holds its circle": mission(target("a", 4000, 0, azimuth=(-TIGHT, TIGHT), loops=1), FAR),
    "narrow ring": mission(target("a", 4000, 0, tilt=(44, 45), loops=1), FAR),
    "ring of no width": mission(target("a", 4000, 0, tilt=(45, 45), view="full", loops=1), FAR),
    "tilt up to 90°": mission(target("a", 4000, 0, tilt=(50, 90), loops=1), FAR),
    "straight down only": mission(target("a", 4000, 0, tilt=(90, 90)), FAR),
    "start on a target": mission(target("a", 0, 0, tilt=(45, 90)), FAR),
    "coordinates in the millions": mission(
        target("a", 5e6 + 4000, -9e6, loops=1), target("b", 5e6, -9e6 + 7000), start=Pose(5e6, -9e6, 1)
    ),
}
SETTINGS = [
    {},
    {"method": "paper", "spacing": 1, "solver": "lns"},
    {"method": "paper", "samples": 1, "solver": "exact"},
    {"method": "greedy", "spacing": 4},
]


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_missions_plan(name, settings):
    assert_valid(plan_tour(AWKWARD[name], **settings))


@pytest.mark.parametrize(
    ("name", "laps"), [("one orbit", 2), ("lone fly-over", 1), ("coincident fly-overs", 1), ("coincident orbits", 3)]
)
@pytest.mark.full_effort
def test_tours_that_need_no_transit_are_whole_circles(name, laps):
    assert plan_tour(AWKWARD[name]).route.tour_time == pytest.approx(laps * LAP, rel=1e-4)


@pytest.mark.full_effort
def test_a_lone_target_is_entered_at_its_near_edge():
    plan = plan_tour(mission(target("a", 5000, 0, tilt=(45, 90))))
    assert plan.route.initial_time == pytest.approx(4000 / 39, abs=0.01)


@pytest.mark.parametrize("limit", [0, 1, 2])
@pytest.mark.parametrize(
    "first",
    [target("a", 300, 1200), target("a", 0, 1000, loops=1), target("a", 0, 1300, view="full", loops=1)],
    ids=["fly-over", "loop", "orbit"],
)
def test_a_start_in_view_meets_a_tiny_limit(first, limit):
    plan = plan_tour(mission(first, FAR, target("c", -7000, 0), max_initial_time=limit))
    assert_valid(plan)
    assert plan.route.order[0] == "a"


def test_full_view_without_loops_warns():
    assert "no 360° view" in plan_tour(mission(target("a", 4000, 0, view="full"))).warnings[0]


@pytest.mark.parametrize(
    "fields",
    [
        {"tilt": (60, 80), "view": "full"},
        {"tilt": (60, 90)},
        {"tilt": (30, 45), "azimuth": (0, 170)},
        {"tilt": (22.5, 67.5), "azimuth": (0, 30)},
    ],
)
def test_every_fix_offered_for_an_impossible_loop_works(fields):
    with pytest.raises(InfeasibleError, match="target 'silo' cannot hold a loop") as refusal:
        plan_tour(mission(FAR, target("silo", 0, 4000, loops=1, **fields)))
    message = str(refusal.value)
    fixes = [{"tilt": (float(a), float(b))} for a, b in re.findall(r"\[([\d.]+), ([\d.]+)\]", message)]
    fixes += [{"azimuth": (0, float(width))} for width in re.findall(r"([\d.]+)° wide", message)]
    assert fixes
    for fix in fixes:
        assert_valid(plan_tour(mission(FAR, target("silo", 0, 4000, loops=1, **fields | fix))))


def test_the_smallest_initial_time_is_the_true_one():
    with pytest.raises(InitialTimeError, match=r"102\.57 s, at target 'a'"):
        plan_tour(mission(target("a", 5000, 0, tilt=(45, 90)), FAR, max_initial_time=10))


@pytest.mark.parametrize("method", ["best", "greedy"])
@pytest.mark.parametrize("seed", range(6))
def test_the_smallest_initial_time_can_be_met(seed, method):
    too_soon = replace(random_mission(seed, 3), start=Pose(11000, 0, seed), max_initial_time=1)
    with pytest.raises(InitialTimeError) as refusal:
        plan_tour(too_soon, method=method)
    assert_valid(plan_tour(replace(too_soon, max_initial_time=refusal.value.smallest), method=method, seed=5))
    with pytest.raises(InitialTimeError):
        plan_tour(replace(too_soon, max_initial_time=refusal.value.smallest - 0.02), method=method)


@pytest.mark.parametrize("speed", [0.5, 2000])
def test_an_implausible_speed_is_a_warning_only(speed):
    plan = plan_tour(mission(target("a", 3000, 0), vehicle=Vehicle(speed, 750, 1000)))
    assert any("unusual" in warning for warning in plan.warnings)


@pytest.mark.parametrize("turn", [0.3, math.pi / 2, 2.5, 4.0])
@pytest.mark.parametrize(("side", "beyond"), [(1, 0.01), (-1, 1.0)])
def test_a_point_just_outside_the_turn_circle_is_reached_by_one_turn(turn, side, beyond):
    place = (750 + beyond) * math.sin(turn), side * (750 - (750 + beyond) * math.cos(turn))
    with pytest.raises(InitialTimeError) as refusal:
        plan_tour(mission(target("a", *place, (90, 90)), max_initial_time=1))
    assert refusal.value.smallest == pytest.approx(750 * turn / 39, abs=0.05)


def test_a_thin_ring_and_a_tight_loop_beside_the_turn_circle_are_reached_by_one_turn():
    ring = target("ring", 1500, 750, (53.13, 53.14))
    tight = target("tight", 1501, 750, (53.13, 53.13), view="full", loops=1)
    for aim in (ring, tight):
        assert plan_tour(mission(aim, max_initial_time=31)).route.initial_time <= 31
