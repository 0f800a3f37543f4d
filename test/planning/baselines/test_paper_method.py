import math
from dataclasses import replace

import numpy as np
import pytest
from builders import assert_valid, mission, random_mission, target

from uav_surveillance_planner import InputError, LimitError, pareto_front, plan_tour
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.baselines import method as sampled
from uav_surveillance_planner.planning.baselines.sampling import sample_stops
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.problem.problem import Problem


def samples_of(aim, **options):
    return sample_stops(Problem(mission(aim)), Options("paper", **options), Budget())


@pytest.mark.parametrize(
    ("spacing", "radii", "angles"), [(1, 3, 2), (2, 5, 2), (3, 5, 4), (4, 9, 4), (5, 9, 8), (6, 17, 8), (7, 17, 16)]
)
def test_grid_sizes_follow_the_spacing_table(spacing, radii, angles):
    """The ring is 2000 m wide, and each grid point takes as many headings as there are angles."""
    assert len(samples_of(target("a", 0, 0), spacing=spacing)) == radii * angles * angles


def test_sampling_by_count_gives_that_many_circles_of_the_turn_radius():
    stops = samples_of(target("a", 0, 0, loops=1), samples=37)
    assert len(np.unique(stops["x"])) == 37
    assert set(stops["radius"]) == {-1.0, 1.0}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.full_effort
def test_the_three_solvers_agree_on_a_small_graph(seed):
    pytest.importorskip("elkai")
    small = random_mission(seed, 5)
    plans = {name: plan_tour(small, method="paper", samples=12, solver=name) for name in ("exact", "lns", "lkh")}
    for plan in plans.values():
        assert_valid(plan)
    optimum = plans["exact"].route.tour_time
    assert plans["lns"].route.tour_time == pytest.approx(optimum)
    assert optimum - 1e-6 <= plans["lkh"].route.tour_time <= optimum * 1.02
    assert plan_tour(small, method="greedy", samples=12).route.tour_time >= optimum - 1e-6


def test_the_limit_holds_and_costs_tour_time(five_targets):
    options = {"method": "paper", "spacing": 4, "solver": "exact"}
    limited = plan_tour(replace(five_targets, max_initial_time=80), **options)
    assert_valid(limited)
    assert limited.route.tour_time > plan_tour(replace(five_targets, max_initial_time=None), **options).route.tour_time


def test_greedy_takes_the_nearest_target_each_time():
    row = [target(name, x, 0, tilt=(80, 90)) for name, x in (("c", 30000), ("a", 5000), ("b", 12000), ("d", -40000))]
    assert plan_tour(mission(*row), method="greedy", spacing=5).route.order == ("a", "b", "c", "d")


def test_without_elkai_the_paper_method_says_what_it_used(monkeypatch):
    monkeypatch.setattr(sampled, "lkh_is_installed", lambda: False)
    assert "elkai is not installed" in plan_tour(random_mission(0, 3), method="paper").warnings[0]


def test_a_time_limit_stops_lkh_and_still_gives_a_plan():
    pytest.importorskip("elkai")
    plan = plan_tour(random_mission(0, 12), method="paper", spacing=4, solver="lkh", time_limit=0.2)
    assert_valid(plan)
    assert "ran out of time" in plan.warnings[0]


@pytest.mark.parametrize("options", [{"samples": 5000}, {"samples": 10**9}, {"samples": 900, "solver": "exact"}])
def test_oversized_graphs_are_refused(options):
    with pytest.raises(LimitError, match="limit"):
        plan_tour(random_mission(0, 8), method="paper", **options)


@pytest.mark.parametrize(
    "options", [{"method": "fast"}, {"spacing": 8}, {"samples": 0}, {"time_limit": math.nan}, {"seed": -1}]
)
def test_bad_options_are_named(five_targets, options):
    with pytest.raises(InputError, match=next(iter(options))):
        plan_tour(five_targets, **options)


def test_a_finer_grid_lowers_the_front(five_targets):
    coarse, fine = (pareto_front(five_targets, method="paper", spacing=spacing, solver="exact") for spacing in (2, 5))
    assert fine[0].route.initial_time < coarse[0].route.initial_time
    assert fine[-1].route.tour_time < coarse[-1].route.tour_time
