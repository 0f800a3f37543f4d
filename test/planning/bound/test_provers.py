"""Each prover alone, for a fixed number of steps, against valid tours and known optima."""

import cmath
import math
from dataclasses import replace

import pytest
from builders import AIRCRAFT, LAP, mission, random_airspace, random_mission, small_mission, target
from cameras import camera, carrying
from hills import random_ridge_mission

from uav_surveillance_planner import Pose, Wind, plan_tour
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.planning.bound.cells.covers import first_sites
from uav_surveillance_planner.planning.bound.cells.floor import floor_of
from uav_surveillance_planner.planning.bound.one_tree.subsets import SubsetSearch
from uav_surveillance_planner.planning.bound.orders import nodes, tree
from uav_surveillance_planner.planning.bound.orders.bounding import OrderBounds
from uav_surveillance_planner.planning.bound.relaxed.relaxation import Relaxation

# A prover stops at the tour that it is given. With a longer one, a fault can take it past the true one.
HEADROOM = 1.05
DISC = (45, 90)


@pytest.fixture(autouse=True)
def _little_patience(monkeypatch):
    """The headroom cannot be proven, and each failure to do so takes three times as long as the last."""
    monkeypatch.setattr(nodes, "_MOST_FAILURES", 1)


def proven(relaxation, prover, steps):
    for _ in range(steps):
        if not prover.is_finished:
            prover.step(Budget())
    return relaxation.proven_seconds(prover.bound)


def by_orders(own, tour_time, steps=60):
    relaxation = Relaxation(own)
    firsts = first_sites(relaxation.plane, relaxation.sites)
    ceiling = relaxation.added_length(HEADROOM * tour_time)
    return proven(relaxation, tree.OrderTree(relaxation, firsts, floor_of(relaxation), ceiling, 1e-3), steps)


def by_one_trees(own, tour_time):
    relaxation = Relaxation(own)
    return proven(relaxation, SubsetSearch(relaxation, relaxation.added_length(HEADROOM * tour_time), 0), 8)


def round_a_polygon(corners, size, **more):
    """Return discs of 1 km, and the seconds round the regular polygon whose rounded corners just touch them."""
    places = [cmath.rect(size + 750 + 1000, math.tau * corner / corners) for corner in range(corners)]
    discs = [target(f"T{index}", place.real, place.imag, DISC) for index, place in enumerate(places)]
    return mission(*discs, **more), LAP + 2 * corners * size * math.sin(math.pi / corners) / AIRCRAFT.speed


KNOWN_OPTIMA = {
    "a circle": (mission(target("a", 3000, 0, DISC)), LAP),
    "an orbit": (mission(target("a", 3000, 0, (30, 45), view="full", loops=3)), 3 * LAP * 1000 / 750),
    "a timed dwell": (mission(target("a", 3000, 0, (15, 90), dwell_time=1.2 * LAP)), 1.2 * LAP),
    "two discs": round_a_polygon(2, 3000),
    "a tight triangle": round_a_polygon(3, 300),
    "a pentagon": round_a_polygon(5, 4000),
}


@pytest.mark.parametrize("name", KNOWN_OPTIMA)
def test_orders_come_close_to_a_known_optimum_and_never_pass_it(name):
    own, shortest = KNOWN_OPTIMA[name]
    assert 0.99 * shortest < by_orders(own, shortest) <= shortest


def test_one_trees_come_close_to_a_known_optimum_and_never_pass_it():
    own, shortest = round_a_polygon(14, 20_000)
    assert 0.99 * shortest < by_one_trees(own, shortest) <= shortest


def test_one_trees_take_targets_in_a_row():
    own = mission(*(target(f"T{index}", 3000 * index, 0, DISC) for index in range(12)))
    there_and_back = 2 * (33_000 - 2 * 1000) / AIRCRAFT.speed
    assert 0.5 * there_and_back < by_one_trees(own, there_and_back) <= plan_tour(own).route.tour_time


def timed(own):
    return replace(own, targets=[replace(aim, loops=0, dwell_time=170) if aim.loops else aim for aim in own.targets])


# Each mission has the share of its tour that is to be proven, so that a bound of nothing cannot pass.
FEW_TARGETS = {
    "far apart": (random_mission(1, 5), 0.97),
    "crowded": (random_mission(2, 5, span=1500), 0.85),
    "wind": (random_mission(3, 4, wind=Wind(6, 1.0)), 0.95),
    "strong wind": (random_mission(4, 4, span=9000, wind=Wind(14, -2.0)), 0.9),
    "a limit": (random_mission(5, 4, max_initial_time=120), 0.95),
    "a limit in wind": (random_mission(6, 4, max_initial_time=90, wind=Wind(6, 2.5)), 0.95),
    "timed dwells": (timed(random_mission(7, 4)), 0.95),
    "a margin": (small_mission(8, 5), 0.97),
    "zones": (random_airspace(1, 4), 0.7),
    "terrain": (random_ridge_mission(2), 0.7),
    "a camera": (carrying(camera(), small_mission(9, 4)), 0.8),
}


@pytest.mark.parametrize("name", FEW_TARGETS)
def test_orders_never_prove_more_than_a_valid_tour(name):
    own, share = FEW_TARGETS[name]
    tour_time = plan_tour(own).route.tour_time
    assert share * tour_time < by_orders(own, tour_time) <= tour_time


@pytest.mark.parametrize(("seed", "wind"), [(0, Wind()), (1, Wind(6, 1.0))])
def test_one_trees_never_prove_more_than_a_valid_tour(seed, wind):
    own = random_mission(seed, 20, span=30_000, wind=wind)
    tour_time = plan_tour(own).route.tour_time
    assert 0.95 * tour_time < by_one_trees(own, tour_time) <= tour_time


def test_a_limit_on_the_initial_time_raises_the_bound():
    """The near disc can be reached in time only at its far side from the other."""
    discs = target("near", 2000, 0, DISC), target("far", 9000, 0, DISC)
    free = mission(*discs, start=Pose(0, 0, 0))
    limited = replace(free, max_initial_time=27)
    tour_time = plan_tour(limited).route.tour_time
    assert 1.1 * plan_tour(free).route.tour_time < by_orders(limited, tour_time) <= tour_time


@pytest.mark.parametrize("side", [1, -1])
def test_a_limit_that_forces_either_way_round_is_never_overcharged(side):
    """The tree holds an order or its reverse, so in one of these mirror images it holds the tour backwards."""
    places = {"first": (2000, 0), "second": (9000, 3000 * side), "third": (-4000, 4000 * side)}
    own = mission(*(target(name, x, y, (80, 90)) for name, (x, y) in places.items()), start=Pose(0, 0, 0))
    own = replace(own, max_initial_time=50)
    tour_time = plan_tour(own).route.tour_time
    assert 0.98 * tour_time < by_orders(own, tour_time) <= tour_time


def test_a_full_tree_gives_up_proving_but_forgets_no_tour(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_NODES", 2)
    own = random_mission(3, 9)
    tour_time = plan_tour(own).route.tour_time
    assert 0 < by_orders(own, tour_time) <= tour_time


def test_a_full_tree_never_proves_more_than_the_lowest_node_that_it_gave_up(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_NODES", 2)
    relaxation = Relaxation(random_mission(3, 4))
    orders = tree.OrderTree(relaxation, relaxation.sites[:0], floor=0.0, upper_bound=100.0, tolerance=1e-3)
    successors = iter([[nodes.Node(bound, (0, 1)) for bound in (30.0, 10.0, 20.0)], [nodes.Node(90.0, (0, 1))]])
    monkeypatch.setattr(orders.solver, "successors", lambda *_: next(successors))
    orders.step(Budget())
    assert orders.bound == 10
    orders.step(Budget())
    assert orders.bound == 20
    assert orders.is_finished


@pytest.mark.parametrize("seed", [2, 5])
def test_a_crowded_order_proves_more_without_some_layers_and_never_more_than_its_tour(seed):
    own = random_mission(seed, 8, span=2500)
    route = plan_tour(own).route
    names = [aim.name for aim in own.targets]
    order = tuple(names.index(visit.target) for visit in route.visits)
    relaxation = Relaxation(own)
    solver = nodes.NodeSolver(OrderBounds(relaxation, relaxation.sites[:0]))
    node = nodes.Node(0.0, order, layers=order)
    goal = relaxation.added_length(HEADROOM * route.tour_time)
    thinned = solver.with_fewer_layers(node, goal, Budget())
    assert thinned.order == order
    assert set(thinned.layers) < set(order)
    assert solver._attempt(node, goal, Budget()).bound < thinned.bound
    assert relaxation.proven_seconds(thinned.bound) <= route.tour_time
