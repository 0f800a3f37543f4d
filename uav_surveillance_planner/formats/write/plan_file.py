"""Writes plan files."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...faults.documents import fault_document
from ...faults.fault import REMARK
from ...values.extent import MAP_OVERLAP
from ...values.flight_state import with_visits_from
from ...values.mission import Mission, has_keys_of_flights
from ...values.mission_parts import Pose, Target
from ...values.plan import Continuation, Flight, Plan, Route, Scan, Segment
from ..files import FilePath, write_atomically
from .mission_document import mission_document, unplanned_zones


def _segment_entries(segments: Sequence[Segment]) -> list[dict[str, float]]:
    return [
        {"curvature": segment.curvature, "length": segment.length} | ({"climb": segment.climb} if segment.climb else {})
        for segment in segments
    ]


def _scan_entry(scan: Scan) -> dict[str, Any]:
    return {"look": scan.look, "track": _segment_entries(scan.track), "strip": scan.strip}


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
                **({"scan": _scan_entry(visit.scan)} if visit.scan else {}),
                "leg": _segment_entries(visit.leg),
            }
            for visit in route.visits
        ],
        **({"continuation": _continuation_entry(route.continuation)} if route.continuation else {}),
        **(_flight_entries(route.flight) if route.flight else {}),
    }


def _flight_entries(flight: Flight) -> dict[str, Any]:
    entries = {key: getattr(flight, key) for key in ("launch_time", "laps", "flight_time", "endurance_used")}
    if flight.return_z is not None:
        entries["return_z"] = flight.return_z
    if flight.takeoff:
        entries["takeoff"] = dict(vars(flight.takeoff))
    entries["final"] = _segment_entries(flight.final)
    entries["landing"] = dict(vars(flight.landing))
    return entries


def _continuation_entry(continuation: Continuation) -> dict[str, Any]:
    entry = {key: getattr(continuation, key) for key in ("after", "target", "segment", "loops_flown")}
    if continuation.deadlines:
        entry["waiting"] = continuation.waiting
        entry["promises"] = {name: {"due": due, "tour_time": tour} for name, due, tour in continuation.deadlines}
        entry["drift_room"] = continuation.drift_room
    if continuation.this_round:
        entry["this_round"] = continuation.this_round
    if continuation.completing_visits:
        entry["completing_visits"] = dict(continuation.completing_visits)
    if continuation.shortfall:
        entry["shortfall"] = continuation.shortfall
    if continuation.land_by is not None:
        entry["land_by"] = continuation.land_by
    if continuation.separation:
        entry["separation"] = dict(vars(continuation.separation))
    if continuation.laps_left is not None:
        entry |= {key: getattr(continuation, key) for key in ("drain", "reserve", "laps_left", "sorties_left")}
    return entry


def _stored_route(mission: Mission, route: Route) -> dict[str, Any]:
    """Return a route as a plan file holds it.

    In a file, a tour begins at the base. So the visits before that are flown in the initial manoeuvre as well.
    """
    before_base = next((index for index, name in enumerate(route.order) if mission.is_base(name)), 0)
    if not before_base or route.continuation is None:
        return _route_entry(route)
    from ...geometry.timing import path_time

    initial = list(route.initial)
    seconds = route.initial_time
    own = mission.flown_by(route.aircraft)
    for visit in route.visits[:before_base]:
        onward = [*visit.imaging_track, *visit.leg]
        initial += onward
        seconds += path_time(own, visit.entry.yaw, onward)
    entry = _route_entry(replace(with_visits_from(route, before_base), initial_time=seconds, initial=initial))
    joins = {"visit": len(route.visits) - before_base, "segment": len(route.initial), "time": route.initial_time}
    entry["continuation"]["joins"] = joins
    return entry


def _has_keys_of_maps(target: Target) -> bool:
    extent = target.extent
    if extent is None:
        return False
    return bool(extent.nadir or extent.overlap[1] >= MAP_OVERLAP or extent.width or extent.own_lanes or extent.plots)


def _format_for(mission: Mission) -> int:
    if mission.has_clock or mission.start_time or mission.time_margin or mission.elapsed:
        return 4
    if mission.has_viewpoints or any(_has_keys_of_maps(target) for target in mission.targets):
        return 4
    if mission.uses_camera or mission.lead_in or mission.is_whole_flight or has_keys_of_flights(mission):
        return 3
    vehicle = mission.vehicle
    has_aims = any(target.height or target.max_range for target in mission.targets)
    has_heights = mission.terrain or mission.flat_ground or vehicle.climb_rate or vehicle.sink_rate
    return 2 if has_aims or has_heights or not mission.is_one_tour else 1


def _add_imaging(plan: Plan, entries: list[dict[str, Any]]) -> None:
    """Add each visit's resolution and seconds on target. They are for others to read, and are not read back."""
    from ...geometry.measures.imaging import imaging_of
    from ...geometry.measures.scans import scans_of

    for part, entry in zip(plan.parts, entries, strict=True):
        found = imaging_of(part)
        scans = {part.route.visits[index].pose: scan for index, scan in scans_of(part).items()}
        for visit in entry["visits"]:
            if (
                scan := scans.get(Pose(visit["x"], visit["y"], visit["yaw"], visit.get("z")))
                if "scan" in visit
                else None
            ):
                visit["resolution"] = round(scan.resolution, 6)
                visit["picture_spacing"] = round(scan.spacing, 2)
            if imaging := found.get(visit["target"]):
                visit["resolution"] = round(imaging.resolution, 6)
                visit["seconds_on_target"] = round(imaging.seconds, 2)


def plan_to_json(plan: Plan, indent: int | None = 1) -> str:
    document: dict[str, Any] = {
        "format": _format_for(plan.mission),
        "routes": [_stored_route(plan.mission, route) for route in plan.routes],
        "warnings": plan.warnings,
        "mission": mission_document(plan.mission),
    }
    if faults := [fault for fault in plan.warnings if fault.code != REMARK]:
        document["faults"] = list(map(fault_document, faults))
    if plan.lower_bound is not None:
        document["lower_bound"] = plan.lower_bound
    if plan.mission.uses_camera:
        _add_imaging(plan, document["routes"])
    if not plan.mission.is_one_tour:
        document["skipped"] = [each.target for each in plan.skipped]
        document["added_times"] = {each.target: each.added_time for each in plan.skipped}
    if plan.imaged:
        document["imaged"] = plan.imaged
    if plan.gaps:
        document["gaps"] = [vars(gap) for gap in plan.gaps]
    if plan.mission.terrain:
        from ...elevation.ground import terrain_digest

        document["terrain_digest"] = terrain_digest(plan.mission)
    document |= unplanned_zones(plan.mission)
    if elevations := {each.name: each.elevation for each in plan.mission.targets if each.elevation is not None}:
        document["target_elevations"] = elevations
    if plan.run:
        document["run"] = {"method": plan.run.method, "seed": plan.run.seed, "time_limit": plan.run.time_limit}
    return json.dumps(document, indent=indent, allow_nan=False) + "\n"


def save_plan(plan: Plan, path: FilePath) -> None:
    """Write a plan as JSON, in the oldest format that holds it. The file is replaced atomically.

    Args:
        plan: the plan.
        path: the file.

    Raises:
        InputError: if the file cannot be written.
    """
    write_atomically(path, plan_to_json(plan))
