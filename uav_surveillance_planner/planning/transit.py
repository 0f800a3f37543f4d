"""Flights between two poses that are no part of a tour, such as the way home."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..values.mission import Mission, as_tour
from ..values.mission_parts import Pose
from ..values.plan import Segment
from .assemble.assemble import segments_of
from .problem.problem import Problem
from .space.seams.records import BLOCKED
from .space.seams.stops import stops_at
from .warmup import load_kernels


def _leg(problem: Problem, ends: tuple[Pose, Pose]) -> list[Segment] | None:
    stops = stops_at(problem.poses_to_unit(np.array([[pose.x, pose.y, pose.yaw] for pose in ends])))
    if problem.terrain_model is None:
        cost, pieces = problem.leg(*stops)
        return segments_of(problem, pieces) if cost < BLOCKED else None
    from .assemble.terrain_routes import terrain_leg

    stops["z"] = [math.nan if pose.z is None else pose.z for pose in ends]
    corridor = problem.terrain_model.corridor(*stops)
    return terrain_leg(problem, problem.terrain_model, corridor, tuple(stops["z"].tolist()))[1] if corridor else None


def transit_legs(mission: Mission, ends: Sequence[tuple[Pose, Pose]]) -> list[list[Segment] | None]:
    """Return, for each start and goal, the quickest leg found that is clear of zones and terrain, or None.

    Over terrain, a goal with no height is reached at any.
    """
    load_kernels((mission, "best"))
    reaching = [*mission.anchors, *((pose.x, pose.y) for pair in ends for pose in pair)]
    tour = as_tour(mission)
    problem = Problem(replace(tour, targets=tour.targets[:1]), reaching=reaching)
    return [_leg(problem, pair) for pair in ends]
