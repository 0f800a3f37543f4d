"""Each operator by itself: what it keeps up equals a fresh evaluation, and undoing it leaves no trace."""

import itertools
import random
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest
from stepping import (
    MISSIONS,
    begin_step,
    costed_afresh,
    end_step,
    new_annealer,
    orders_of,
    refine_step,
    task_set_of,
    with_first_routes,
)

from uav_surveillance_planner import Plan
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.geometry.measures.endurance import with_its_times
from uav_surveillance_planner.planning.assemble.assemble import route_of
from uav_surveillance_planner.planning.assemble.flights.assembly import flight_of
from uav_surveillance_planner.planning.evaluate.model import NONE
from uav_surveillance_planner.planning.search import steps
from uav_surveillance_planner.planning.search.tours import tour_along
from uav_surveillance_planner.planning.space.seams.records import BLOCKED

STEPS = 25
# In seconds. It lets an operator make most of the moves that it draws.
ALLOWANCE = 200.0
# In seconds. The take-off and the landing that are built may each be 0.05 s off the search's.
AT_THE_ENDS = 0.11
SUMS = ("size", "cost", "way_in", "way_out", "priority", "required")
TIMES = ("time", "initial", "lap", "flight", "late_start", "late", "launch", "overdue", "out_of_turn", "postponed")
POSE = ["x", "y", "yaw", "radius", "variant"]


class Snapshot(NamedTuple):
    """Some routes as plain values."""

    orders: list[list[int]]
    poses: dict[int, tuple]


def snapshot_of(routes):
    orders = orders_of(routes)
    return Snapshot(orders, {task: routes.stops[POSE][task].item() for order in orders for task in order})


def tasks_by_route(snapshot):
    return [set(order) for order in snapshot.orders]


def laps_of(snapshot):
    """Return each route as the tasks that follow each other, whichever is first."""
    return [set(zip(order, order[1:] + order[:1], strict=True)) for order in snapshot.orders]


def routes_that_differ(before, after):
    pairs = zip(tasks_by_route(before), tasks_by_route(after), strict=True)
    return [(old, new) for old, new in pairs if old != new]


def has_recreated(before, after, _):
    return before != after


def has_reordered(before, after, _):
    assert tasks_by_route(before) == tasks_by_route(after)
    return before.orders != after.orders


def has_exchanged_strings(before, after, _):
    assert before.poses.keys() == after.poses.keys()
    assert len(routes_that_differ(before, after)) == 2
    return True


def has_exchanged_routes(before, after, bases):
    (first, new_first), (second, new_second) = routes_that_differ(before, after)
    assert new_first - bases == second - bases
    assert new_second - bases == first - bases
    return True


def has_split(before, after, bases):
    """The missions have one aircraft, which must come to its tasks in the same order as before."""
    old, new = ([[task for task in order if task not in bases] for order in each.orders] for each in (before, after))
    assert list(itertools.chain(*new)) == list(itertools.chain(*old))
    return sum(map(bool, new)) == sum(map(bool, old)) + 1


def has_shaken(before, after, _):
    assert before.orders == after.orders
    return before.poses != after.poses


def has_begun_elsewhere(before, after, _):
    assert laps_of(before) == laps_of(after)
    return before.orders != after.orders


# Each asserts what its operator must leave alone, and tells whether the operator did what its name says.
EFFECTS = {
    "RECREATE": has_recreated,
    "REORDER": has_reordered,
    "EXCHANGE_STRINGS": has_exchanged_strings,
    "EXCHANGE_ROUTES": has_exchanged_routes,
    "SPLIT": has_split,
    "SHAKE": has_shaken,
    "BEGIN_ELSEWHERE": has_begun_elsewhere,
}
WITH_SEVERAL_ROUTES = ("sorties", "fleet", "fleet with strips", "fleet of flights", "windows")
WITH_A_CHOICE_OF_FIRST_STOP = ("laps", "fleet with strips", "round")


def suits(operator, name, is_sketch):
    if operator == "SPLIT" or name.startswith("spare"):
        return operator == "SPLIT" and name.startswith("spare")
    if operator == "EXCHANGE_ROUTES" and name == "fleet":
        return False
    if operator.startswith("EXCHANGE"):
        return name in WITH_SEVERAL_ROUTES
    if operator == "BEGIN_ELSEWHERE":
        return name in WITH_A_CHOICE_OF_FIRST_STOP
    if operator == "SHAKE":
        return not is_sketch
    return name != "one target" or (operator == "RECREATE" and not is_sketch)


CASES = [
    pytest.param(operator, name, is_sketch, id=f"{operator.lower()}-{name}-{'sketch' if is_sketch else 'poses'}")
    for name in MISSIONS
    for operator in EFFECTS
    for is_sketch in (True, False)
    if suits(operator, name, is_sketch)
]


def assert_well_formed(annealer):
    """Each task is in at most one route, which may take it, and the tables by task agree with the orders."""
    routes = annealer.chain.trial
    model = routes.model
    orders = orders_of(routes)
    assert max(Counter(task for order in orders for task in order).values()) == 1
    route_of_task = np.full(len(model.tasks), NONE)
    for route, order in enumerate(orders):
        route_of_task[order] = route
        assert routes.position_of[order].tolist() == list(range(len(order)))
        is_base = model.tasks["is_base"][order]
        assert is_base.sum() == model.terms["bases"][route]
        assert (model.allowed[route, order] | is_base).all()
        assert not is_base[1:].any()
        assert (routes.stops["target"][order] == model.tasks["target"][order]).all()
        services = model.services[model.terms["aircraft"][route], order]
        variants = routes.stops["variant"][order]
        assert ((services["first_variant"] <= variants) & (variants < np.maximum(services["end_variant"], 1))).all()
        assert not routes.stops["is_first"][order[1:]].any()
    assert routes.route_of.tolist() == route_of_task.tolist()
    is_required = annealer.chain.is_wanted & (model.tasks["priority"] == 0)
    assert (route_of_task[is_required] != NONE).all()
    assert annealer.chain.is_wanted[route_of_task != NONE].all()


def assert_costed_truly(annealer, judge):
    routes = annealer.chain.trial
    fresh = costed_afresh(annealer, judge)
    assert orders_of(fresh) == orders_of(routes)
    held = routes.route_of != NONE
    # A sum that once held a blocked leg keeps that leg's rounding.
    close = {"rel": 1e-9, "abs": 1e-5}
    assert routes.stops["leg"][held].tolist() == pytest.approx(fresh.stops["leg"][held].tolist(), **close)
    for key in (*SUMS, *TIMES, "room"):
        assert routes.totals[key].tolist() == pytest.approx(fresh.totals[key].tolist(), **close), key


def state_of(routes):
    """Return all that a later step could read of some routes, to the last bit."""
    totals = routes.totals[[*SUMS, *TIMES, "room", "hope", "is_changed"]]
    held = routes.route_of != NONE
    stops = [repr(stop) for stop in routes.stops[held].tolist()]
    return orders_of(routes), totals.tolist(), stops, routes.route_of.tolist(), routes.position_of[held].tolist()


def assert_times_are_those_of_the_track(annealer):
    task_set = annealer.task_set
    routes = annealer.chain.trial
    for route, order in enumerate(orders_of(routes)):
        terms = routes.model.terms[route]
        totals = routes.totals[route]
        if len(order) == terms["bases"]:
            continue
        assert totals["cost"] < BLOCKED
        problem = task_set.routing.vehicle_problems[route].problem
        tour = tour_along(task_set, route, routes.stops[order], Budget())
        if terms["lands"]:
            flight = flight_of(problem, tour, int(terms["laps"]), Budget())
            built = with_its_times(Plan(problem.mission, [flight], imaged=[problem.mission.targets[0].name]).only(1))
            # The track has no waits yet, and only they make `flight` longer than the costs say.
            closing = routes.stops["leg"][order[-1]]
            cost = totals["way_in"] + terms["laps"] * totals["cost"] - closing + totals["way_out"]
            without_waits = (cost - terms["drift"] * terms["landing_x"]) * terms["seconds"]
            assert built.flight.flight_time == pytest.approx(without_waits, abs=AT_THE_ENDS)
        else:
            built = route_of(problem, problem.mission, tour, Budget())
        if terms["has_clock"]:
            assert totals["flight"] >= built.flight.flight_time - AT_THE_ENDS
            continue
        assert built.tour_time == pytest.approx(totals["lap"], abs=0.01)
        if terms["lands"]:
            assert built.flight.flight_time == pytest.approx(totals["flight"], abs=AT_THE_ENDS)
        if terms["has_way_in"] and terms["is_ring"]:
            # The tour may begin at another stop, if that is reached sooner.
            assert built.initial_time <= totals["initial"] + 0.01
        elif terms["has_way_in"]:
            assert built.initial_time == pytest.approx(totals["initial"], abs=AT_THE_ENDS)


def seeds_for(operator, annealer):
    """Only ruin and recreate takes a seed that is in no route."""
    seeds = annealer.seeds()
    if operator == "RECREATE":
        return seeds.tolist()
    return seeds[annealer.chain.trial.route_of[seeds] != NONE].tolist()


@pytest.mark.parametrize(("operator", "name", "is_sketch"), CASES)
def test_an_operators_change_in_cost_equals_a_fresh_evaluation(operator, name, is_sketch):
    task_set = task_set_of(name)
    annealer = with_first_routes(task_set, is_sketch)
    judge = new_annealer(task_set)
    chain = annealer.chain
    bases = set(np.flatnonzero(task_set.model.tasks["is_base"]).tolist())
    draw = random.Random(0)
    effects = 0
    for _ in range(STEPS):
        state = state_of(chain.trial)
        before = snapshot_of(chain.trial)
        is_made = begin_step(chain, getattr(steps, operator), draw.choice(seeds_for(operator, annealer)), ALLOWANCE)
        if is_made:
            assert_well_formed(annealer)
            assert_costed_truly(annealer, judge)
        if is_made and not is_sketch:
            refine_step(chain)
            assert_costed_truly(annealer, judge)
        if is_made:
            effects += EFFECTS[operator](before, snapshot_of(chain.trial), bases)
        is_open = chain.trial.totals["cost"].max() < BLOCKED
        keeps = bool(is_made and is_open and draw.random() < 0.5)
        end_step(chain, keeps)
        assert state_of(chain.trial) == state_of(chain.accepted)
        assert keeps or state_of(chain.trial) == state
        assert not chain.is_changed.any()
    assert effects
    if not is_sketch:
        assert_times_are_those_of_the_track(annealer)


def test_routes_are_not_exchanged_if_one_holds_a_target_that_is_kept_for_its_aircraft():
    annealer = with_first_routes(task_set_of("fleet"), is_sketch=True)
    state = state_of(annealer.chain.trial)
    for seed in annealer.seeds().tolist():
        assert not begin_step(annealer.chain, steps.EXCHANGE_ROUTES, seed, ALLOWANCE)
        end_step(annealer.chain, False)
        assert state_of(annealer.chain.trial) == state


@pytest.mark.parametrize("is_sketch", [True, False], ids=["sketch", "poses"])
@pytest.mark.parametrize("name", MISSIONS)
def test_the_operators_together_keep_their_routes_and_the_best_ones_true(name, is_sketch):
    task_set = task_set_of(name)
    annealer = with_first_routes(task_set, is_sketch)
    judge = new_annealer(task_set)
    ranks = [annealer.best().rank]
    for _ in range(8):
        steps.anneal(annealer.chain, annealer.seeds(), 10, 20.0, 20.0, 0.1)
        assert_well_formed(annealer)
        assert_costed_truly(annealer, judge)
        assert state_of(annealer.chain.trial) == state_of(annealer.chain.accepted)
        best = annealer.best()
        judge.resume(best, Budget(), is_sketch=is_sketch)
        assert tuple(judge.best().rank) == pytest.approx(tuple(best.rank), abs=1e-5)
        ranks.append(best.rank)
    rounded = [tuple(round(aim, 5) for aim in rank) for rank in ranks]
    assert rounded == sorted(rounded, reverse=True)
