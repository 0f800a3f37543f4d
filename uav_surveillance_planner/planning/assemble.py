"""The paper's step 5: join legs and dwell loops into a plan, and have it verified."""

import math
from collections.abc import Sequence

from ..arrays import Records
from ..budget import Budget
from ..geometry.dubins import UnitPose
from ..geometry.timing import lap_time, path_time
from ..mission import Mission
from ..plan import Dwell, Plan, Route, Segment, Visit
from ..verification import verify_plan
from .legs import leg_pieces
from .problem import Problem


def _segments(problem: Problem, pieces: list[tuple[float, float]]) -> list[Segment]:
    joined: list[tuple[float, float]] = []
    for side, length in pieces:
        if joined and joined[-1][0] == side:
            joined[-1] = side, joined[-1][1] + length
        elif length > 1e-11:
            joined.append((side, length))
    return [Segment(side / problem.radius, length * problem.radius) for side, length in joined]


def assemble(problem: Problem, mission: Mission, tour: Records, warnings: Sequence[str], budget: Budget) -> Plan:
    """Return the verified plan that flies to the tour's first stop and round."""
    world = problem.world
    poses: list[UnitPose] = tour[["x", "y", "yaw", "cos", "sin"]].tolist()
    legs = [leg_pieces(world, a, b) for a, b in zip(poses, poses[1:] + poses[:1], strict=True)]
    if not tour["radius"].any() and sum(length for leg in legs for _, length in leg) < 1:
        legs[-1].append((1.0, math.tau))
    unit_lap = lap_time(mission, problem.radius)
    visits, tour_time = [], 0.0
    for pose, leg, (target, radius, cost) in zip(
        poses, legs, tour[["target", "radius", "dwell"]].tolist(), strict=True
    ):
        budget.check_cancel()
        dwell = None
        if radius:
            dwell = Dwell(round(cost / (abs(radius) * world.lap)), 1 / (radius * problem.radius))
            tour_time += dwell.loops * abs(radius) * unit_lap
        visit = Visit(mission.targets[target].name, problem.from_unit(*pose[:3]), dwell, _segments(problem, leg))
        tour_time += path_time(mission, visit.pose.yaw, visit.leg)
        visits.append(visit)
    initial = _segments(problem, leg_pieces(world, world.start, poses[0]))
    route = Route(path_time(mission, mission.start.yaw, initial), tour_time, initial, visits)
    plan = Plan(mission, [route], list(dict.fromkeys(warnings)))
    verify_plan(plan)
    return plan
