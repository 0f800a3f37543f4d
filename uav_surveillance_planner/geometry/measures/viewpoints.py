"""How far a plan's visits are off their targets' viewpoints."""

import math

from ...values.mission_parts import Target, Viewpoint
from ...values.plan import Plan, Visit
from ..sight import aimed_targets
from ..track import height_of


def _miss(target: Target, viewpoint: Viewpoint, visit: Visit, height: float) -> float:
    """Return the most metres between a visit, which is `height` above the target's ground, and a viewpoint."""
    centre = visit.dwell.centre(visit.pose) if visit.dwell else (visit.pose.x, visit.pose.y)
    radius = visit.dwell.radius if visit.dwell else 0.0
    off_centre = math.dist(centre, (target.x + viewpoint.east, target.y + viewpoint.north))
    upward = 0.0 if viewpoint.height is None else height - viewpoint.height
    return math.hypot(off_centre + abs(radius - viewpoint.radius), upward)


def viewpoint_misses(plan: Plan) -> dict[str, float]:
    """Return the metres by which each visit to a target with a viewpoint is off it, by the target's name."""
    if not plan.mission.has_viewpoints:
        return {}
    targets = {target.name: target for target in plan.mission.targets}
    aimed = aimed_targets(plan.mission)
    misses = {}
    for part in plan.parts:
        for visit in part.route.visits:
            target = targets.get(visit.target)
            if target and target.viewpoint:
                ground = aimed[target.name].height - target.height
                height = height_of(part.mission, visit.pose) - ground
                misses[target.name] = _miss(target, target.viewpoint, visit, height)
    return misses
