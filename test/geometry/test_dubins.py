import itertools
import math

import numpy as np
import pytest
from builders import mission, target

from uav_surveillance_planner import Pose, Vehicle
from uav_surveillance_planner.geometry.dubins import shortest_word, unit_pose
from uav_surveillance_planner.geometry.track import pose_after
from uav_surveillance_planner.planning.problem.costs import leg_matrix
from uav_surveillance_planner.planning.problem.problem import Problem
from uav_surveillance_planner.planning.space.seams.stops import stops_at


@pytest.fixture(scope="module")
def ompl_length():
    base = pytest.importorskip("ompl.base")
    space = base.DubinsStateSpace(1.0)
    states = space.allocState(), space.allocState()

    def length(a, b):
        for state, (x, y, yaw) in zip(states, (a, b), strict=True):
            state.setX(x)
            state.setY(y)
            state.setYaw(yaw)
        return space.distance(*states)

    return length


def batch_lengths(sources, goals):
    problem = Problem(mission(target("a", 0, 0), vehicle=Vehicle(1, 1, 1)))
    return leg_matrix(problem, stops_at(np.array(sources)), stops_at(np.array(goals)), lambda: None)


def checked_word(a, b):
    word = shortest_word(unit_pose(*a), unit_pose(*b))
    pose = Pose(*a)
    for side, length in zip(word[:3], word[3:], strict=True):
        pose = pose_after(pose, side, length)
    assert math.dist((pose.x, pose.y), b[:2]) < 1e-7
    assert abs(math.remainder(pose.yaw - b[2], math.tau)) < 1e-7
    return word


def assert_both_kernels_match(poses, ompl_length):
    batch = batch_lengths(poses, poses)
    words = set()
    for (i, a), (j, b) in itertools.product(enumerate(poses), repeat=2):
        word = checked_word(a, b)
        expected = ompl_length(a, b)
        words.add(word[:3])
        assert sum(word[3:]) == pytest.approx(expected, abs=1e-6), (a, b)
        assert batch[i, j] == pytest.approx(expected, abs=1e-6), (a, b)
    return words


@pytest.mark.parametrize("span", [1, 3, 30])
def test_random_pairs_match_ompl(ompl_length, span):
    poses = np.random.default_rng(span).uniform(-1, 1, (70, 3)) * (span, span, math.pi)
    words = assert_both_kernels_match(poses.tolist(), ompl_length)
    assert len(words) == 6 or span == 30


def test_degenerate_pairs_match_ompl(ompl_length):
    """A lattice in whole radii holds equal poses, shared circles, touching circles and pure lines."""
    poses = list(itertools.product((0, 1, 2, 4), (0, 1, 2), np.arange(-1, 3) * math.pi / 2))
    assert len(assert_both_kernels_match(poses, ompl_length)) == 6


@pytest.mark.parametrize("error", list(itertools.product((-1e-9, 0, 1e-9), repeat=3)))
def test_goal_on_the_turn_circle_needs_no_extra_loop(error):
    goal = ((750 + error[0]) / 750, (750 + error[1]) / 750, math.pi / 2 + error[2])
    assert 750 * sum(checked_word((0, 0, 0), goal)[3:]) == pytest.approx(1178.1, abs=0.05)
    assert 750 * batch_lengths([(0, 0, 0)], [goal])[0, 0] == pytest.approx(1178.1, abs=0.05)


def test_a_part_of_a_path_is_never_longer_than_itself():
    draw = np.random.default_rng(1)
    for _ in range(500):
        start = pose = Pose(*draw.uniform(-50, 50, 3))
        lengths = draw.uniform(0, 3, 3) * draw.integers(0, 2, 3)
        for side, length in zip((draw.choice([-1, 1]), 0, draw.choice([-1, 1])), lengths, strict=True):
            pose = pose_after(pose, side, length)
        a, b = (start.x, start.y, start.yaw), (pose.x, pose.y, pose.yaw)
        assert sum(checked_word(a, b)[3:]) <= lengths.sum() + 1e-6
        assert batch_lengths([a], [b])[0, 0] <= lengths.sum() + 1e-6
