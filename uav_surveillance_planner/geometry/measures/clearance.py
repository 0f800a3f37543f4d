"""How far a plan's track keeps from the ground, and from the targets that stand on it."""

import math

import numpy as np

from ... import validation as check
from ...plan import Plan
from ..sight import aimed_targets
from ..track import Trace, Track

_NEAR_TOP_METRES = 20.0
_FINEST_METRES = 2.0
_MOST_POINTS = 200_000


def _fine_trace(route: Plan) -> Trace:
    track = Track(route, single_loops=True)
    return track.trace(max(_FINEST_METRES, track.length / _MOST_POINTS))


def heights_above_ground(route: Plan) -> tuple[float, float]:
    """Return the least and greatest height of one route over its terrain, in metres."""
    from ...elevation.ground import ground_of

    trace = _fine_trace(route)
    heights = trace.z - ground_of(route.mission).heights(trace.x, trace.y)
    return float(np.nanmin(heights)), float(np.nanmax(heights))


def _gaps_to_tops(plan: Plan) -> dict[str, float]:
    """Return how near the track comes to each target that it could come near. A target is a mast of its `height`."""
    mission = plan.mission
    lowest = mission.terrain.min_height if mission.terrain else min(each.altitude for each in mission.vehicles)
    # On a slope, the ground within reach of a target is lower than its foot.
    reach = 2 * _NEAR_TOP_METRES if mission.terrain else _NEAR_TOP_METRES
    names = [target.name for target in mission.targets if target.height + reach > lowest]
    if not names:
        return {}
    from scipy.spatial import KDTree

    traces = [_fine_trace(route) for route in plan.parts]
    points = np.concatenate([np.column_stack([trace.x, trace.y, trace.z]) for trace in traces])
    tree = KDTree(points[:, :2])
    aimed = aimed_targets(mission)
    gaps = {}
    for target in (aimed[name] for name in names):
        x, y, z = points[tree.query_ball_point((target.x, target.y), _NEAR_TOP_METRES)].T
        distances = np.hypot(np.hypot(x - target.x, y - target.y), np.maximum(z - target.height, 0.0))
        gaps[target.name] = float(distances.min(initial=math.inf))
    return gaps


def clearance_warnings(plan: Plan) -> list[str]:
    warnings = []
    if plan.mission.terrain and plan.mission.terrain.max_height is None:
        highest = max(heights_above_ground(route)[1] for route in plan.parts)
        warnings.append(
            f"terrain has no max_height, and the track rises to {highest:.0f} m above the ground; "
            "set it to what the law allows"
        )
    near = sorted((gap, name) for name, gap in _gaps_to_tops(plan).items() if gap < _NEAR_TOP_METRES)
    if near:
        key = "min_height" if plan.mission.terrain else "the altitude"
        listed = check.listing(f"'{name}' ({gap:.0f} m)" for gap, name in near)
        warnings.append(
            f"the track passes within {_NEAR_TOP_METRES:g} m of the top of {listed}; "
            f"raise {key}, or put a keep_out zone round each"
        )
    return warnings
