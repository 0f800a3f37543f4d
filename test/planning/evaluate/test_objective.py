"""The rank puts routes in the order of the aims."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from builders import SMALL_AIRCRAFT, mission, target
from sketches import Sketcher, routing_of

from uav_surveillance_planner import Airfield, Base, FleetMember, Separation
from uav_surveillance_planner.planning.evaluate import objective
from uav_surveillance_planner.planning.evaluate.model import IMAGED, NEW, WAITING
from uav_surveillance_planner.planning.evaluate.objective import Rank

# Only a kernel can call it.
_is_better = numba.njit(lambda rank, other: objective.is_better(rank, other))

# The corners of a square of 1 km, which takes 200 s to fly round.
A, B, C, D = range(4)
CORNERS = [(1000, 0), (2000, 0), (2000, 1000), (1000, 1000)]


def is_better(rank, other):
    return _is_better(Rank(*map(float, rank)), other)


def square(*own_keys, **more):
    keys = own_keys or [{}] * 4
    targets = [target(f"T{k}", *CORNERS[k], (45, 90), **keys[k]) for k in range(4)]
    return routing_of(mission(*targets, vehicle=SMALL_AIRCRAFT, **more))


def in_a_round(turns, deadlines=(np.inf,) * 4):
    routing = square()
    demands = [replace(each, turn=turns[k], deadline=deadlines[k]) for k, each in enumerate(routing.demands)]
    return Sketcher(replace(routing, demands=demands, in_rounds=[None]))


def assert_outranks(better, worse, aim):
    """The ranks first differ in one aim, and the kernels order them as Python does."""
    differing = [name for name in Rank._fields if getattr(better, name) != pytest.approx(getattr(worse, name))]
    assert differing[0] == aim
    assert better < worse
    assert is_better(better, np.array(worse))
    assert not is_better(worse, np.array(better))


def test_of_routes_that_are_alike_in_all_else_the_shorter_is_better():
    sketcher = Sketcher(square())
    round_the_edge = sketcher.rank([A, B, C, D])
    assert round_the_edge.time == pytest.approx(200, rel=0.1)
    assert_outranks(round_the_edge, sketcher.rank([A, C, B, D]), "time")


def test_a_limit_comes_before_any_priority():
    sketcher = Sketcher(square({}, {}, {"priority": 1e6}, {"priority": 1e6}, max_tour_time=150))
    within = sketcher.rank([A, B])
    assert within.fault == 0
    assert within.left_out == 2e6
    assert_outranks(within, sketcher.rank([A, B, C, D]), "fault")


def test_a_required_target_comes_before_a_limit():
    sketcher = Sketcher(square(max_tour_time=10))
    assert_outranks(sketcher.rank([A, C, B, D]), sketcher.rank([A]), "fault")


def test_a_window_comes_before_the_time():
    sketcher = Sketcher(square({}, {}, {"windows": [(0, 150)]}, {}, launch=Airfield(0, 0)))
    in_time = sketcher.rank([C, A, B, D])
    late = sketcher.rank([A, B, C, D])
    assert in_time.fault == 0
    assert in_time.time > late.time
    assert_outranks(in_time, late, "fault")


def test_priority_comes_before_the_count_of_targets_and_the_time():
    sketcher = Sketcher(square({}, {"priority": 1}, {"priority": 2.5}, {"priority": 1}))
    assert_outranks(sketcher.rank([A, C]), sketcher.rank([A, B, D]), "left_out")
    assert_outranks(sketcher.rank([A, C, B, D]), sketcher.rank([A, C]), "left_out")


def test_priority_comes_before_the_sorties():
    sketcher = Sketcher(square({}, {}, {}, {"priority": 0.01}, base=Base(0, 0), max_sorties=2))
    assert_outranks(sketcher.rank([A, B, C], [D]), sketcher.rank([A, B, C], []), "left_out")


def test_fewer_sorties_come_before_the_time():
    sketcher = Sketcher(square(base=Base(1500, 500), max_sorties=2))
    one = sketcher.rank([A, C, B, D], [])
    two = sketcher.rank([A, B], [C, D])
    assert one.time > two.time
    assert_outranks(one, two, "sorties")


def test_a_fleet_ends_soonest_however_much_it_flies_in_all():
    fleet = [FleetMember("hawk"), FleetMember("kite")]
    sketcher = Sketcher(square(base=Base(0, 500), fleet=fleet, separation=Separation(50, 20)))
    shared = [A, B], [C, D]
    alone = [A, B, C, D], []
    assert sketcher.routes(*shared).totals["time"].sum() > sketcher.routes(*alone).totals["time"].sum()
    assert_outranks(sketcher.rank(*shared), sketcher.rank(*alone), "time")


def test_in_a_round_the_turns_come_before_the_deadlines():
    sketcher = in_a_round([IMAGED, WAITING, IMAGED, WAITING], deadlines=(60, np.inf, np.inf, np.inf))
    in_turn = sketcher.rank([B, D, A, C])
    out_of_turn = sketcher.rank([A, B, C, D])
    assert in_turn.overdue > out_of_turn.overdue
    assert_outranks(in_turn, out_of_turn, "out_of_turn")


def test_in_a_round_a_deadline_comes_before_a_new_target():
    sketcher = in_a_round([WAITING, IMAGED, NEW, IMAGED], deadlines=(np.inf, 110, np.inf, np.inf))
    in_time = sketcher.rank([A, B, C, D])
    assert in_time.postponed == 1
    assert_outranks(in_time, sketcher.rank([A, C, B, D]), "overdue")


def test_in_a_round_a_new_target_comes_before_the_time():
    sketcher = in_a_round([WAITING, IMAGED, NEW, IMAGED])
    assert_outranks(sketcher.rank([A, C, B, D]), sketcher.rank([A, B, C, D]), "postponed")


def test_rounding_in_the_priority_does_not_outweigh_the_time():
    shorter = Rank(0, 0, 0.1 + 0.2, 0, 0, 1, 100)
    longer = Rank(0, 0, 0.3, 0, 0, 1, 101)
    assert is_better(shorter, np.array(longer))
    assert not is_better(longer, np.array(shorter))
