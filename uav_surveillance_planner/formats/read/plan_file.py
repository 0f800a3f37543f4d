"""Reads plan files."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...faults import Fault, Subject
from ...faults.documents import fault_from_document
from ...faults.fault import as_fault
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.flight_state import with_visits_from
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import (
    FORMAT,
    Continuation,
    Dwell,
    Flight,
    Gap,
    Plan,
    Route,
    Run,
    Scan,
    Segment,
    Skipped,
    Slope,
    Visit,
)
from ..files import FilePath, decode, read_bytes
from .airspace.typed import height_limits_in, other_zones_in
from .locating.places import Places
from .mission_file import mission_from_document, separation_from
from .values.documents import parse_json
from .values.fields import Fields
from .values.mission_keys import SEPARATION_KEYS


def _segments(fields: Fields, key: str) -> list[Segment]:
    entries = fields.items(key)
    segments = []
    for index, entry in enumerate(entries):
        with check.located(key, key, index):
            row = Fields(entry, None)
            segments.append(Segment(row["curvature"], row["length"], row.values.get("climb", 0.0)))
    return segments


def _scan(visit: Fields) -> Scan | None:
    if "scan" not in visit:
        return None
    with check.located("scan", "scan"):
        fields = Fields(visit["scan"], None)
        return Scan(fields["look"], _segments(fields, "track"), fields.values.get("strip"))


def _visit(entry: Any) -> Visit:
    fields = Fields(entry, None)
    dwell = None
    if "dwell" in fields:
        with check.located("dwell", "dwell"):
            values = Fields(fields["dwell"], None)
            dwell = Dwell(values["loops"], values["curvature"])
    return Visit(
        fields["target"],
        Pose(fields["x"], fields["y"], fields["yaw"], fields.values.get("z")),
        dwell,
        _segments(fields, "leg"),
        _scan(fields),
    )


def _continuation(route: Fields) -> Continuation | None:
    if "continuation" not in route:
        return None
    with check.located("continuation", "continuation"):
        fields = Fields(route["continuation"], None)
        dwell = [fields[key] for key in ("target", "segment", "loops_flown")] if "target" in fields else []
        continuation = Continuation(fields["after"], *dwell)
        continuation = replace(continuation, this_round=fields.values.get("this_round", 0))
        continuation = replace(continuation, shortfall=fields.values.get("shortfall", 0.0))
        continuation = replace(continuation, land_by=fields.values.get("land_by"))
        if "completing_visits" in fields:
            check.instance("completing_visits", fields["completing_visits"], dict)
            continuation = replace(continuation, completing_visits=list(fields["completing_visits"].items()))
        if "separation" in fields:
            separation = fields.section("separation", SEPARATION_KEYS, separation_from)
            continuation = replace(continuation, separation=separation)
        if "laps_left" in fields:
            keys = {key: fields[key] for key in ("drain", "laps_left", "sorties_left")}
            continuation = replace(continuation, reserve=fields.values.get("reserve"), **keys)
        if "promises" not in fields:
            return continuation
        check.instance("promises", fields["promises"], dict)
        deadlines = []
        for name, entry in fields["promises"].items():
            deadline = Fields(entry, None)
            deadlines.append((name, deadline["due"], deadline["tour_time"]))
        waiting = fields.items("waiting")
        return replace(continuation, waiting=waiting, deadlines=deadlines, drift_room=fields["drift_room"])


def _from_where_it_joins(route: Route, entry: Any) -> Route:
    """Return a replanned route that begins its tour where it joins it.

    A replan's initial manoeuvre is stored as far as the base, though it joins the tour before that.
    """
    with check.located("continuation: joins", "continuation", "joins"):
        fields = Fields(entry, None)
        first = check.whole("visit", fields["visit"], 1, len(route.visits) - 1)
        count = check.whole("segment", fields["segment"], 0, len(route.initial))
        onward = [segment for visit in route.visits[first:] for segment in (*visit.imaging_track, *visit.leg)]
        if onward != list(route.initial[count:]):
            raise InputError(Fault("not_a_plan", "initial does not follow the tour from there to the base"))
        return replace(with_visits_from(route, first), initial_time=fields["time"], initial=route.initial[:count])


def _run(fields: Fields) -> Run | None:
    if "run" not in fields:
        return None
    with check.located("run", "run"):
        run = Fields(fields["run"], None)
        return Run(run["method"], run["seed"], run.values.get("time_limit"))


def _slope(route: Fields, key: str) -> Slope:
    entry = route[key]
    with check.located(key, key):
        fields = Fields(entry, None)
        return Slope(fields["yaw"], fields["length"], fields["climb"])


def _flight(route: Fields) -> Flight | None:
    if "landing" not in route:
        return None
    return Flight(
        _slope(route, "takeoff") if "takeoff" in route else None,
        _segments(route, "final"),
        _slope(route, "landing"),
        route["laps"],
        route["flight_time"],
        route["endurance_used"],
        route["launch_time"],
        route.values.get("return_z"),
    )


def _route(entry: Any) -> Route:
    fields = Fields(entry, None)
    visits = []
    for number, visit in enumerate(fields.items("visits"), 1):
        with check.located(f"visit {number}", "visits", number - 1):
            visits.append(_visit(visit))
    route = Route(
        fields["initial_time"],
        fields["tour_time"],
        _segments(fields, "initial"),
        visits,
        _continuation(fields),
        fields.values.get("start_z"),
        fields.values.get("aircraft"),
        _flight(fields),
    )
    if route.continuation and "joins" in fields["continuation"]:
        return _from_where_it_joins(route, fields["continuation"]["joins"])
    return route


def _skipped(fields: Fields) -> list[Skipped]:
    times = fields.values.get("added_times", {})
    check.instance("added_times", times, dict)
    names = fields.items("skipped") if "skipped" in fields else []
    return [Skipped(name, times.get(check.label("skipped", name))) for name in names]


def _gaps(plan: Fields) -> list[Gap]:
    gaps = []
    for index, entry in enumerate(plan.items("gaps") if "gaps" in plan else []):
        with check.located("gaps", "gaps", index):
            fields = Fields(entry, None)
            gaps.append(Gap(fields["target"], fields["x"], fields["y"], fields["size"]))
    return gaps


def _warnings(plan: Fields) -> list[Fault]:
    """Return its warnings, each with what `faults` says of it. Older releases stored only their text."""
    messages = [str(warning) for warning in plan.items("warnings")] if "warnings" in plan else []
    entries = plan.items("faults") if "faults" in plan else []
    try:
        faults = {str(fault): fault for fault in map(fault_from_document, entries)}
    except (AttributeError, LookupError, TypeError):
        raise InputError(Fault("not_a_plan", "its faults are not as a plan has them"), field="faults") from None
    return [as_fault(faults.get(message, message)) for message in messages]


def _readings(paths: list[str]) -> Iterator[list[str]]:
    """Yield the paths, then only the kinds of file that a folder gave when format 2 was released."""
    from ...elevation.listing import FIRST_SUFFIXES, rasters_in

    yield paths
    if plain := [raster.path for raster in rasters_in(paths) if raster.path.lower().endswith(FIRST_SUFFIXES)]:
        yield plain


def _on_its_ground(mission: Mission, digest: Any, elsewhere: Sequence[FilePath], folder: Path | None) -> Mission:
    """Find the terrain that the plan was made on: where it is said to be now, where it was, or beside the plan."""
    from ...elevation.ground import terrain_digest

    if mission.terrain is None:
        fault = Fault("other_terrain", "was planned over flat ground", typed=", so it has no use for --terrain")
        raise InputError(fault)
    files = [Path(file) for file in elsewhere or mission.terrain.files]
    if folder and not elsewhere:
        files = [file if file.exists() or not (folder / file.name).exists() else folder / file.name for file in files]
    if missing := [file for file in files if not file.exists()]:
        raise InputError(
            Fault(
                "terrain_moved",
                "its terrain is not at {file}",
                typed="; say where it is with --terrain",
                subjects=[Subject("file", str(missing[0]))],
                file=str(missing[0]),
            )
        )
    for paths in _readings(list(map(str, files))):
        placed = replace(mission, terrain=replace(mission.terrain, files=paths))
        if terrain_digest(placed) == digest:
            return placed
    raise InputError(
        Fault(
            "other_terrain",
            "{file} is not the ground that it was planned on",
            typed="; give that with --terrain, or plan again",
            subjects=[Subject("file", str(files[0]))],
            file=str(files[0]),
        )
    )


def plan_from_json(text: str, terrain: Sequence[FilePath] = (), folder: Path | None = None) -> Plan:
    fields = Fields(parse_json(text), None)
    plan = _plan(fields)
    if plan.mission.terrain or terrain:
        return replace(plan, mission=_on_its_ground(plan.mission, fields.values.get("terrain_digest"), terrain, folder))
    return plan


def _with_side_looks(document: Any) -> Any:
    """Return a plan's mission with `nadir` false by default. A plan that lacks the key was free to look aside."""
    if not isinstance(document, dict):
        return document
    return {"target_defaults": {"nadir": False}} | document


def _plan(fields: Fields) -> Plan:
    if "format" not in fields:
        raise InputError(Fault("not_a_plan", "is not a plan: format is missing"))
    if fields.number("format") not in range(1, FORMAT + 1):
        raise InputError(
            Fault(
                "newer_plan",
                "format is {format}, and this release reads only formats up to {newest}",
                format=fields["format"],
                newest=FORMAT,
            )
        )
    document = fields["mission"]
    with check.located("mission", "mission"):
        mission = mission_from_document(_with_side_looks(document))
    if "other_zones" in fields:
        mission = replace(mission, other_zones=other_zones_in(fields, Places(None)))
    if "height_limits" in fields:
        mission = replace(mission, height_limits=height_limits_in(fields, Places(None)))
    if "target_elevations" in fields:
        check.instance("target_elevations", elevations := fields["target_elevations"], dict)
        targets = [replace(target, elevation=elevations.get(target.name)) for target in mission.targets]
        mission = replace(mission, targets=targets)
    warnings = _warnings(fields)
    routes = []
    for index, entry in enumerate(fields.items("routes")):
        with check.located("", "routes", index):
            routes.append(_route(entry))
    imaged = fields.items("imaged") if "imaged" in fields else []
    lower_bound = fields.values.get("lower_bound")
    return Plan(mission, routes, warnings, _skipped(fields), _run(fields), imaged, _gaps(fields), lower_bound)


def load_plan(path: FilePath, terrain: FilePath | Sequence[FilePath] | None = None) -> Plan:
    """Read a plan file of any released format. It is not verified here, so that a faulty one can be looked at.

    Args:
        path: the file.
        terrain: where its elevation files are, if they have moved.

    Returns:
        The plan.

    Raises:
        InputError: if the file is no plan, or its terrain is not found.
    """
    elsewhere = [terrain] if isinstance(terrain, (str, os.PathLike)) else terrain or ()
    with check.located(str(path)):
        return plan_from_json(decode(read_bytes(path, limits.PLAN_BYTES)), elsewhere, Path(path).parent)


def load_plan_for_its_order(path: FilePath) -> Plan:
    """Read a plan as a warm start. That is only a hint, so its terrain need not be there."""
    with check.located(str(path)):
        return _plan(Fields(parse_json(decode(read_bytes(path, limits.PLAN_BYTES))), None))
