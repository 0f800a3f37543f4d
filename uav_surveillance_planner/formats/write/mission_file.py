"""Writes mission files."""

import json
from pathlib import Path
from typing import Any

import yaml

from ...values.mission import Mission
from ..files import FilePath, write_atomically
from .mission_document import whole_mission_document
from .times import time_entry, window_entry


def _readable_document(mission: Mission) -> dict[str, Any]:
    """Return a mission's values, with times of day in place of seconds if it has a `start_time`."""
    document = whole_mission_document(mission)
    if mission.land_by is not None:
        document["land_by"] = time_entry(mission.start_time, mission.land_by)
    for entry, target in zip(document["targets"], mission.targets, strict=True):
        if target.windows:
            entry["window"] = window_entry(mission.start_time, target.windows)
    return document


def save_mission(mission: Mission, path: FilePath) -> None:
    """Write a mission file, with its targets and zones spelt out in metres. The file is replaced atomically.

    Args:
        mission: the mission.
        path: the file. It is JSON if its name ends in .json, and otherwise YAML.

    Raises:
        InputError: if the file cannot be written.
    """
    document = _readable_document(mission)
    if Path(path).suffix.lower() == ".json":
        write_atomically(path, json.dumps(document, indent=1) + "\n")
    else:
        write_atomically(path, yaml.safe_dump(document, sort_keys=False, default_flow_style=None, allow_unicode=True))
