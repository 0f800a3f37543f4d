"""Writes plan files."""

import json
from collections.abc import Sequence
from typing import Any

from ...mission import Mission
from ...plan import Plan, Route, Segment
from ..files import FilePath, write_atomically
from .mission_document import mission_document, unplanned_zones


def _segment_entries(segments: Sequence[Segment]) -> list[dict[str, float]]:
    return [
        {"curvature": segment.curvature, "length": segment.length} | ({"climb": segment.climb} if segment.climb else {})
        for segment in segments
    ]


def _route_entry(route: Route) -> dict[str, Any]:
    return {
        **({"aircraft": route.aircraft} if route.aircraft else {}),
        "initial_time": route.initial_time,
        "tour_time": route.tour_time,
        **({} if route.start_z is None else {"start_z": route.start_z}),
        "initial": _segment_entries(route.initial),
        "visits": [
            {
                "target": visit.target,
                **{"x": visit.pose.x, "y": visit.pose.y, "yaw": visit.pose.yaw},
                **({} if visit.pose.z is None else {"z": visit.pose.z}),
                "dwell": visit.dwell and {"loops": visit.dwell.loops, "curvature": visit.dwell.curvature},
                "leg": _segment_entries(visit.leg),
            }
            for visit in route.visits
        ],
        **({"continuation": vars(route.continuation)} if route.continuation else {}),
    }


def _format_for(mission: Mission) -> int:
    vehicle, has_aims = mission.vehicle, any(target.height or target.max_range for target in mission.targets)
    has_heights = mission.terrain or mission.flat_ground or vehicle.climb_rate or vehicle.sink_rate
    return 2 if has_aims or has_heights or not mission.is_one_tour else 1


def plan_to_json(plan: Plan, indent: int | None = 1) -> str:
    document = {
        "format": _format_for(plan.mission),
        "routes": [_route_entry(route) for route in plan.routes],
        "warnings": plan.warnings,
        "mission": mission_document(plan.mission),
    }
    if not plan.mission.is_one_tour:
        document["skipped"] = [each.target for each in plan.skipped]
        document["added_times"] = {each.target: each.added_time for each in plan.skipped}
    if plan.mission.terrain:
        from ...elevation.ground import terrain_digest

        document["terrain_digest"] = terrain_digest(plan.mission)
    document |= unplanned_zones(plan.mission)
    if elevations := {each.name: each.elevation for each in plan.mission.targets if each.elevation is not None}:
        document["target_elevations"] = elevations
    return json.dumps(document, indent=indent, allow_nan=False) + "\n"


def save_plan(plan: Plan, path: FilePath) -> None:
    """Write a plan, with its mission, as JSON."""
    write_atomically(path, plan_to_json(plan))
