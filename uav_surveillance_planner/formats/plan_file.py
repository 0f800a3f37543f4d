"""Reads and writes plan files."""

import json
from collections.abc import Sequence
from typing import Any

from .. import limits
from .. import validation as check
from ..errors import InputError
from ..mission import Pose
from ..plan import Dwell, Plan, Route, Segment, Visit
from .documents import parse_json
from .fields import Fields
from .files import FilePath, decode, read_bytes, write_atomically
from .mission_document import mission_document
from .mission_file import mission_from_document

FORMAT = 1


def _segment_entries(segments: Sequence[Segment]) -> list[dict[str, float]]:
    return [{"curvature": segment.curvature, "length": segment.length} for segment in segments]


def _route_entry(route: Route) -> dict[str, Any]:
    return {
        "initial_time": route.initial_time,
        "tour_time": route.tour_time,
        "initial": _segment_entries(route.initial),
        "visits": [
            {
                "target": visit.target,
                **{"x": visit.pose.x, "y": visit.pose.y, "yaw": visit.pose.yaw},
                "dwell": visit.dwell and {"loops": visit.dwell.loops, "curvature": visit.dwell.curvature},
                "leg": _segment_entries(visit.leg),
            }
            for visit in route.visits
        ],
    }


def plan_to_json(plan: Plan, indent: int | None = 1) -> str:
    document = {
        "format": FORMAT,
        "routes": [_route_entry(route) for route in plan.routes],
        "warnings": plan.warnings,
        "mission": mission_document(plan.mission),
    }
    return json.dumps(document, indent=indent, allow_nan=False) + "\n"


def save_plan(plan: Plan, path: FilePath) -> None:
    """Write a plan, with its mission, as JSON."""
    write_atomically(path, plan_to_json(plan))


def _segments(fields: Fields, key: str) -> list[Segment]:
    entries = fields.items(key)
    with check.located(key):
        return [Segment(values["curvature"], values["length"]) for values in (Fields(e, None) for e in entries)]


def _visit(entry: Any) -> Visit:
    fields, dwell = Fields(entry, None), None
    if "dwell" in fields:
        with check.located("dwell"):
            values = Fields(fields["dwell"], None)
            dwell = Dwell(values["loops"], values["curvature"])
    return Visit(fields["target"], Pose(fields["x"], fields["y"], fields["yaw"]), dwell, _segments(fields, "leg"))


def _route(entry: Any) -> Route:
    fields, visits = Fields(entry, None), []
    for number, visit in enumerate(fields.items("visits"), 1):
        with check.located(f"visit {number}"):
            visits.append(_visit(visit))
    return Route(fields["initial_time"], fields["tour_time"], _segments(fields, "initial"), visits)


def plan_from_json(text: str) -> Plan:
    fields = Fields(parse_json(text), None)
    if "format" not in fields:
        raise InputError("is not a plan: format is missing")
    if fields.number("format") != FORMAT:
        raise InputError(f"format is {fields['format']}, and this release reads only format {FORMAT}")
    document = fields["mission"]
    with check.located("mission"):
        mission = mission_from_document(document)
    warnings = [str(warning) for warning in fields.items("warnings")] if "warnings" in fields else []
    return Plan(mission, [_route(entry) for entry in fields.items("routes")], warnings)


def load_plan(path: FilePath) -> Plan:
    """Read a plan file. It is not verified here, so that a faulty one can be looked at."""
    with check.located(str(path)):
        return plan_from_json(decode(read_bytes(path, limits.PLAN_BYTES)))
