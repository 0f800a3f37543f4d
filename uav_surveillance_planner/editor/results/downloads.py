"""The files of a plan that are for people and other programs, and the choices that the last export was made with."""

import json
from contextlib import suppress
from typing import Any

from ...formats.files import read_bytes, write_atomically
from ...formats.write.exports import export_plan
from ...formats.write.plan_file import plan_to_json
from ...operations.tracks import draw_plan
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.plan import Plan
from ..document.folder import Folder
from .exports import File

# The ending of each kind of file.
_ENDINGS = {"page": ".map.html", "kml": ".kml", "geojson": ".geojson", "table": ".csv"}


def keep_plan(plan: Plan, folder: Folder) -> str:
    """Keep a plan in the folder, for `uav-tour upload` and for a review, and return its name."""
    return folder.keep("plan", ".json", plan_to_json(plan))


def other_file(plan: Plan, plan_name: str, folder: Folder, kind: str) -> File:
    name = plan_name.removesuffix(".json") + _ENDINGS[check.choice("kind", kind, _ENDINGS)]
    with folder.scratch() as scratch:
        if kind == "page":
            draw_plan(plan, scratch / name)
        else:
            export_plan(plan, scratch / name)
        return File(kind, name, (scratch / name).read_bytes().decode())


def _choices_name(folder: Folder) -> str:
    return f".{folder.mission_path.name}.export"


def remember_choices(folder: Folder, choices: dict[str, Any]) -> None:
    """Keep them beside the mission. A browser would forget them, since each editor has an address of its own."""
    write_atomically(folder.locate(_choices_name(folder)), json.dumps(choices))


def remembered_choices(folder: Folder) -> Any:
    """Return the last export's choices, or None. Without them the dialog only asks again."""
    with suppress(InputError, ValueError):
        return json.loads(read_bytes(folder.locate(_choices_name(folder)), limits.MISSION_BYTES))
    return None
