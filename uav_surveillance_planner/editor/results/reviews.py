"""The review of a flight's log, against a plan that is kept in the mission's folder."""

from pathlib import Path
from typing import Any

from ...errors import InputError
from ...formats.read.plan_file import load_plan
from ...operations.flight_review import review_flight
from ...plotting.page.content import page_content
from ..document.folder import Folder


def kept_plans(folder: Folder) -> list[str]:
    """Return the names of the folder's files that may be plans, the newest first."""
    names = []
    for name in folder.names(".json"):
        with open(folder.path / name, "rb") as file:
            if b'"format"' in file.read(100):
                names.append(name)
    return sorted(names, key=lambda name: -(folder.path / name).stat().st_mtime_ns)


def review(folder: Folder, plan_name: str, route: int, log: Path) -> dict[str, Any]:
    """Return the page's content for a log, judged against a plan of the folder."""
    plan = load_plan(folder.file_named(plan_name))
    for name in plan.mission.terrain.files if plan.mission.terrain else ():
        folder.locate(str(name))
    try:
        flight = review_flight(plan, log, route=route)
    except InputError as error:
        raise InputError(str(error).replace(str(log), log.name)) from None
    return page_content(flight.plan, [flight])
