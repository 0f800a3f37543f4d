"""Writes mission files."""

import json
from pathlib import Path

import yaml

from ...values.mission import Mission
from ..files import FilePath, write_atomically
from .mission_document import whole_mission_document


def save_mission(mission: Mission, path: FilePath) -> None:
    """Write a mission file, with its targets and zones spelt out in metres. The file is replaced atomically.

    Args:
        mission: the mission.
        path: the file. It is JSON if its name ends in .json, and otherwise YAML.

    Raises:
        InputError: if the file cannot be written.
    """
    document = whole_mission_document(mission)
    if Path(path).suffix.lower() == ".json":
        write_atomically(path, json.dumps(document, indent=1) + "\n")
    else:
        write_atomically(path, yaml.safe_dump(document, sort_keys=False, default_flow_style=None, allow_unicode=True))
