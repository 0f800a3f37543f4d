import cmath
import math
import random
import threading
from dataclasses import replace
from itertools import pairwise

import pytest
from builders import assert_valid, mission, mission_file, random_mission, target

from uav_surveillance_planner import Base, CancelledError, Pose, Vehicle, pareto_front, plan_tour
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.assemble.assemble import route_of
from uav_surveillance_planner.planning.problem.routing import routing_for
from uav_surveillance_planner.planning.problem.tasks.task_set import TaskSet
from uav_surveillance_planner.planning.search.annealer import Annealer
from uav_surveillance_planner.planning.search.effort import effort_for
from uav_surveillance_planner.planning.search.starts import begin_sketch
from uav_surveillance_planner.planning.search.steps import anneal
from uav_surveillance_planner.planning.warmup import load_kernels


def tour_time(some_mission, **options):
    plan = plan_tour(some_mission, **options)
    assert_valid(plan)
    return plan.route.tour_time


def transformed(original, shift=0j, turn=0.0, scale=1.0):
    def moved(place):
        point = complex(place.x, place.y) * cmath.rect(scale, turn) + shift
        return replace(place, x=point.real, y=point.imag)

    return replace(
        original,
        vehicle=Vehicle(*(scale * value for value in vars(original.vehicle).values() if value)),
        start=replace(moved(original.start), yaw=original.start.yaw + turn),
        targets=[
            replace(moved(aim), azimuth=aim.azimuth and tuple(end + turn for end in aim.azimuth))
            for aim in original.targets
        ],
    )


@pytest.mark.parametrize("seed", range(4))
def test_placement_scale_and_order_leave_the_tour_time_alone(seed):
    original = random_mission(seed, 6, max_initial_time=150 if seed % 2 else None)
    variants = [
        transformed(original, shift=4e6 - 7e6j),
        transformed(original, turn=1 + seed),
        transformed(original, scale=0.06),
        replace(original, targets=random.Random(seed).sample(original.targets, 6)),
    ]
    assert [tour_time(variant) for variant in variants] == pytest.approx([tour_time(original)] * 4, rel=2e-4)


@pytest.mark.parametrize("seed", range(5))
def test_best_beats_the_exact_optimum_of_a_fine_grid(seed):
    small = random_mission(seed, 5, span=3000 + 1000 * seed)
    assert tour_time(small) <= tour_time(small, method="paper", samples=150, solver="exact")


def test_two_distant_discs_give_a_stadium():
    """The two half circles touch the discs, whose edges are 8000 m apart."""
    discs = mission(target("a", 0, 5000, tilt=(45, 90)), target("b", 10000, 5000, tilt=(45, 90)))
    assert tour_time(discs) == pytest.approx((2 * (8000 - 1500) + math.tau * 750) / 39, rel=1e-5)


@pytest.mark.parametrize("name", ["dense_010", "mixed_010", "small_015"])
def test_the_fixed_effort_reaches_the_best_known_tours(name):
    best_known = {"dense_010": 242.83, "mixed_010": 1568.45, "small_015": 470.34}[name]
    assert tour_time(mission_file(name)) <= best_known * 1.005


@pytest.mark.parametrize("seed", range(3))
def test_the_search_never_loses_track_of_its_cost(seed):
    some = random_mission(seed, 14, span=3000, max_initial_time=60)
    task_set = TaskSet(routing_for(some, Budget(), {}, None, {}), [], Budget())
    problem = task_set.aircraft[0].problem
    annealer = Annealer(task_set, effort_for(task_set, 1.0), seed)
    annealer.load([], [], (), Budget())
    annealer.complete(Budget())
    routes = annealer.chain.accepted
    for _ in range(150):
        anneal(annealer.chain, annealer.seeds(), 3, 2.0 * problem.seconds, 0.0, 0.02)
        route = route_of(problem, problem.mission, routes.stops[routes.order[0]], Budget())
        assert route.tour_time == pytest.approx(routes.totals["time"][0])
        assert route.initial_time == pytest.approx(routes.totals["initial"][0])


def test_first_sketches_in_a_random_order_go_to_either_of_two_clusters():
    """The tour has time for only one cluster. The east has the higher priorities, but the west has more in all."""
    east = [target(f"E{k}", 9000, 50 * k, (80, 90), priority=3) for k in range(4)]
    west = [target(f"W{k}", -9000, 50 * k, (80, 90), priority=2) for k in range(8)]
    clusters = mission(*east, *west, vehicle=Vehicle(50, 1, 10), base=Base(0, 0), max_tour_time=480)
    load_kernels((clusters, "best"))
    task_set = TaskSet(routing_for(clusters, Budget(), {}, None, {}), [], Budget())

    def priority_left_out(seed, by_priority):
        annealer = Annealer(task_set, effort_for(task_set, 1.0), seed)
        begin_sketch(annealer, (), Budget(), by_priority=by_priority)
        return annealer.best().rank.left_out

    assert {priority_left_out(seed, True) for seed in range(12)} == {16}
    assert {priority_left_out(seed, False) for seed in range(12)} == {12, 16}


def test_the_first_target_need_not_be_the_nearest():
    """Only a wide, slow orbit of the near target is reached in time; the fly-over costs nothing extra."""
    targets = target("near", 1500, 2300, view="full", loops=3), target("ahead", 2700, 0, tilt=(45, 90))
    assert plan_tour(mission(*targets, max_initial_time=39)).route.order[0] == "near"
    assert plan_tour(mission(*targets, max_initial_time=48)).route.order[0] == "ahead"


def test_a_binding_limit_is_used_up(five_plan):
    assert 64.99 < five_plan.route.initial_time <= 65
    assert five_plan.route.tour_time < 1670


def test_a_seed_fixes_the_plan():
    some = random_mission(1, 8)
    assert plan_tour(some, seed=3) == plan_tour(some, seed=3, on_progress=lambda _: sum(range(200_000)))
    assert plan_tour(some, seed=3) != plan_tour(some, seed=4)


def test_the_shortest_time_limit_still_gives_a_valid_plan():
    assert_valid(plan_tour(random_mission(0, 300, span=40000, max_initial_time=500), time_limit=0.001))


def test_a_warm_start_is_never_made_worse():
    some = random_mission(2, 25, span=10000)
    first = plan_tour(some)
    assert tour_time(some, warm_start=first, time_limit=0.001, seed=1) <= first.route.tour_time + 1e-3


def test_a_warm_start_survives_a_changed_mission(five_targets, five_plan):
    kept = [
        replace(five_targets.targets[0], loops=0, view="any"),
        replace(five_targets.targets[4], loops=1, tilt=(0.2, 1)),
    ]
    for targets in ([*kept, target("new", 0, 0)], [target("new", 0, 0)]):
        changed = replace(five_targets, targets=targets, start=Pose(0, -3000, 1), max_initial_time=40)
        assert tour_time(changed, warm_start=five_plan) == pytest.approx(tour_time(changed), rel=1e-3)


@pytest.mark.parametrize("options", [{}, {"method": "paper", "solver": "lns"}, {"method": "greedy"}])
def test_cancel_ends_an_endless_search(options):
    polls = iter(range(10**9))
    with pytest.raises(CancelledError):
        plan_tour(random_mission(0, 9), time_limit=1e6, cancelled=lambda: next(polls) > 12, **options)


def test_the_front_falls_and_meets_the_reference(five_targets):
    front = pareto_front(five_targets)
    for sooner, later in pairwise(front):
        assert sooner.route.initial_time < later.route.initial_time
        assert sooner.route.tour_time > later.route.tour_time
    for limit, most in ((50, 1786), (65, 1670), (100, 1518), (150, 1500)):
        assert min(plan.route.tour_time for plan in front if plan.route.initial_time <= limit) <= most


def test_a_tight_limit_finds_thin_islands_of_reachable_poses(five_targets):
    """At 50 s the easiest island gives 1785.8 s, and a thin one 1767.4 s."""
    times = [tour_time(replace(five_targets, max_initial_time=50), seed=seed) for seed in range(3)]
    assert max(times) < 1770


def test_cancel_does_not_wait_for_work_that_cannot_poll():
    released = threading.Event()
    with pytest.raises(CancelledError):
        Budget(cancelled=lambda: True).wait_for(lambda: released.wait(60))
    released.set()
