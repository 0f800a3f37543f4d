import cmath
import math
import random
from dataclasses import replace

import pytest
from builders import assert_valid, mission, random_mission, target
from effort import search_briefly

from uav_surveillance_planner import Vehicle, Wind, plan_tour
from uav_surveillance_planner.planning.search.initial.effort import cetsp_effort

HIGH = Vehicle(50, 1, 1000)


def test_hundreds_of_overlapping_discs_are_served_by_the_square_that_four_of_them_fix():
    draw = random.Random(0)
    corners = [6000 * 1j**k for k in range(4)]
    on_edges = [5000 * 1j**k * (1 + (1j - 1) * draw.random()) for k in range(4) for _ in range(60)]
    places = corners + [place + cmath.rect(900 * draw.random(), draw.uniform(0, 7)) for place in on_edges]
    discs = mission(*(target(f"T{k}", p.real, p.imag, (45, 90)) for k, p in enumerate(places)), vehicle=HIGH)
    assert plan_tour(discs).route.tour_time == pytest.approx(4 * 5000 * math.sqrt(2) / 50, rel=3e-4)


@pytest.mark.parametrize("seed", range(6))
def test_outlined_missions_of_every_kind_of_target_are_valid(seed):
    search_briefly()
    span, vehicle = (30_000, Vehicle(39, 750, 1000)) if seed % 2 else (4000, Vehicle(20, 40, 1000))
    whole = replace(random_mission(seed, 40, span), vehicle=vehicle, wind=Wind(seed % 3 / 2, 1))
    assert cetsp_effort(whole).is_wide == (seed % 2 == 0)
    assert_valid(plan_tour(replace(whole, max_initial_time=400 if seed < 2 else None), seed=seed))


@pytest.mark.parametrize("step", [0, 1, 3000])
def test_targets_in_one_place_or_in_a_line_are_outlined_too(step):
    aims = [target(f"T{k}", 9000 + step * k, 0, (45, 90)) for k in range(35)]
    expected = max(2 * (34 * step - 2000), 0) + math.tau
    assert plan_tour(mission(*aims, vehicle=HIGH)).route.tour_time * 50 == pytest.approx(expected, abs=5)
