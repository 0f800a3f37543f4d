"""Missions in which the search has little or nothing to choose from, or whose priorities are awkward to add up."""

from dataclasses import replace

import pytest
from builders import small_mission, target
from effort import search_briefly
from surveys import area, survey
from whole_flights import flying

from uav_surveillance_planner import CircleZone, InfeasibleError, InitialTimeError, Pose, plan_tour
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.problem.routing import routing_for
from uav_surveillance_planner.planning.problem.tasks.task_set import TaskSet
from uav_surveillance_planner.planning.search.annealer import Annealer
from uav_surveillance_planner.planning.search.effort import effort_for
from uav_surveillance_planner.planning.warmup import load_kernels


@pytest.fixture(autouse=True)
def _brief(_effort):
    search_briefly()


def with_priorities(mission, priorities):
    targets = [replace(aim, priority=priority) for aim, priority in zip(mission.targets, priorities, strict=True)]
    return replace(mission, targets=targets)


def with_first_routes(mission, seed):
    load_kernels((mission, "best"))
    task_set = TaskSet(routing_for(mission, Budget(), {}, None, {}), [], Budget())
    annealer = Annealer(task_set, effort_for(task_set, 1.0), seed)
    annealer.load([], [], (), Budget())
    annealer.complete(Budget())
    return annealer


def test_a_lone_optional_area_that_cannot_be_imaged_is_refused_by_its_name():
    mission = survey(area(priority=2), keep_out=[CircleZone("range", 500, 1000, 900)], start=Pose(0, -600, 0))
    with pytest.raises(InfeasibleError, match="'field'"):
        plan_tour(mission)


def test_a_small_priority_still_counts_beside_huge_ones():
    assert not plan_tour(with_priorities(small_mission(1, 4), [1e9, 1e9, 0.5, 1])).skipped


def test_a_target_with_a_priority_of_zero_is_left_out_even_where_it_lies_on_the_way():
    mission = small_mission(0, 4)
    twins = [target(f"beside {aim.name}", aim.x, aim.y, (15, 90), priority=0) for aim in mission.targets]
    plan = plan_tour(replace(mission, targets=[*mission.targets, *twins]))
    assert [skipped.target for skipped in plan.skipped] == [twin.name for twin in twins]


def test_the_same_targets_left_out_give_the_same_priority_whatever_the_order_of_the_rest():
    mission = with_priorities(small_mission(3, 12), [0.1 * number for number in range(1, 13)])
    annealer = with_first_routes(mission, 0)
    (order,), (stops,) = annealer.best().orders, annealer.best().stops
    figures = set()
    for _ in range(20):
        shuffled = annealer.draw.permutation(10)
        annealer.load([order[shuffled]], [stops[shuffled]], (), Budget())
        figures.add(annealer.best().rank.left_out)
    assert len(figures) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_first_route_of_optional_targets_begins_in_time(seed):
    mission = with_priorities(small_mission(seed, 8, max_initial_time=25, max_tour_time=200), range(1, 9))
    first = with_first_routes(mission, seed).best()
    assert len(first.orders[0])
    assert not first.totals["late_start"].any()


def test_a_flight_that_reaches_none_of_its_optional_targets_in_time_is_refused_for_that():
    with pytest.raises(InitialTimeError):
        plan_tour(with_priorities(flying(1, 3, max_initial_time=3), [1, 2, 3]))
