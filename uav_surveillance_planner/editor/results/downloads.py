"""The files that the page offers."""

from pathlib import Path
from typing import Any

from ... import validation as check
from ...errors import InputError
from ...formats.write.exports import export_plan
from ...formats.write.plan_file import plan_to_json
from ...operations.exporting import export_mission
from ...operations.tracks import draw_plan
from ...plan import Plan
from ..document.folder import Folder
from .briefing import briefing_page

# The ending of each kind of file.
_ENDINGS = {
    "qgroundcontrol": ".plan",
    "missionplanner": ".waypoints",
    "fence": ".fence.waypoints",
    "parameters": ".param",
    "kml": ".kml",
    "briefing": ".briefing.html",
    "page": ".map.html",
}


def _write_for_autopilot(plan: Plan, kind: str, path: Path, autopilot: str, route: int) -> list[str]:
    """Write one of an autopilot's files, and return what to read before flying."""
    origin = plan.mission.origin
    if autopilot == "px4" and origin and origin.elevation is None and not plan.mission.terrain:
        raise InputError("PX4 needs the ground's height above sea level; give it under Aircraft and site, Ground")
    has_fence = bool(plan.mission.keep_out or plan.mission.boundary)
    items = path.with_name("items.plan" if kind in ("qgroundcontrol", "parameters") else "items.waypoints")
    fence = path.with_name("fence.waypoints") if kind == "fence" or (kind == "missionplanner" and has_fence) else None
    params = path if kind == "parameters" else None
    report = export_mission(plan, items, autopilot, params=params, route=route, fence=fence)
    if kind != "parameters":
        (fence if fence and kind == "fence" else items).replace(path)
    reminders = ["this file holds no fence; download the fence too"] if fence and kind != "fence" else []
    return [*reminders, *report.warnings, *report.notes]


def download(plan: Plan, folder: Folder, kind: str, autopilot: str, route: int) -> dict[str, Any]:
    """Return a file's name and text. The plan is kept in the folder, for `uav-tour upload` and for a review."""
    ending = _ENDINGS[check.choice("kind", kind, _ENDINGS)]
    plan_name = folder.keep("plan", ".json", plan_to_json(plan))
    stem = plan_name.removesuffix(".json")
    warnings: list[str] = []
    with folder.scratch() as scratch:
        path = scratch / f"download{'.params' if kind == 'parameters' and autopilot == 'px4' else ending}"
        if kind == "kml":
            export_plan(plan, path)
        elif kind == "page":
            draw_plan(plan, path)
        elif kind == "briefing":
            path.write_text(briefing_page(plan, plan_name, scratch), encoding="utf-8")
        else:
            warnings = _write_for_autopilot(plan, kind, path, autopilot, route)
            stem += f".route-{route}" if len(plan.routes) > 1 else ""
        text = path.read_text(encoding="utf-8")
    name = stem + path.name.removeprefix("download")
    return {"name": name, "text": text, "warnings": warnings, "plan": plan_name}
