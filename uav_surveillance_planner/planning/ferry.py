"""Flights between two poses that are no part of a tour, such as the way home."""

import numpy as np

from ..geometry.dubins import unit_pose
from ..mission import Mission, Pose
from ..plan import Segment
from .assemble import segments_of
from .problem import Problem
from .warmup import load_kernels
from .world import BLOCKED


def ferry_leg(mission: Mission, start: Pose, goal: Pose) -> list[Segment] | None:
    """Return the quickest leg found that is clear of the zones, or None."""
    load_kernels((mission, "best"))
    problem = Problem(mission)
    ends = problem.poses_to_unit(np.array([[pose.x, pose.y, pose.yaw] for pose in (start, goal)]))
    cost, pieces = problem.leg(*(unit_pose(*end) for end in ends.tolist()))
    return segments_of(problem, pieces) if cost < BLOCKED else None
