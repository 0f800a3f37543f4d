"""Reads mission files."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from ...faults import Fault, Figure
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError, LimitError
from ...values.mission import Mission
from ..files import FilePath, decode, read_bytes
from .locating.sources import Locate, encoding_in
from .mission_reader import MissionReader, MissionReading
from .mission_sections import no_files
from .mission_sections import places_of as places_of
from .mission_sections import separation_from as separation_from
from .values.documents import parse_json, parse_yaml
from .values.fields import Fields

_TARGET_FILES = (".csv", ".tsv", ".xlsx", ".geojson", ".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".zip")


def load_mission(path: FilePath) -> Mission:
    """Read a mission file, and the files of targets and zones that it names.

    What is skipped or assumed is issued as an `InputWarning`, and kept in the mission's `notes`.

    Args:
        path: a YAML or JSON file.

    Returns:
        The mission, in metres from its origin.

    Raises:
        InputError: with every fault that was found.
    """
    return load_mission_and_sources(path)[0]


def path_beside(mission_path: Path, name: str) -> Path:
    """Return the path of a file that a mission names."""
    return mission_path.parent / name.strip().replace("\\", "/")


def load_mission_and_sources(path: FilePath, *, has_time_limit: bool = False) -> tuple[Mission, list[Path]]:
    """Return a mission, and every file that was read. With `has_time_limit` the caller sets a `max_tour_time`."""
    sources = [Path(path)]

    def beside(name: str) -> Path:
        sources.append(path_beside(sources[0], name))
        return sources[-1]

    with check.located(str(path)):
        suffix = sources[0].suffix.lower()
        if suffix in _TARGET_FILES:
            raise InputError(
                Fault(
                    "unknown_format",
                    "looks like a file of targets, not a mission",
                    typed="; 'uav-tour new' writes a mission for it",
                )
            )
        with check.recorded_notices() as notes:
            text = mission_text(read_bytes(path, limits.MISSION_BYTES))
            document = parse_json(text) if suffix == ".json" else parse_yaml(text)
            mission = mission_from_document(document, beside, has_time_limit=has_time_limit)
        return replace(mission, notes=notes), sources


def mission_text(data: bytes) -> str:
    """Decode a mission file. One that names a code page may be in it too."""
    stated = re.search(rb"(?m)^encoding: *[\"']?([\w-]+)", data)
    return decode(data, None, encoding_in(Fields({"encoding": stated[1].decode()}, None)) if stated else None)


def mission_from_document(document: Any, locate: Locate = no_files, *, has_time_limit: bool = False) -> Mission:
    """Read a mission from a file's values, and report all its faults at once.

    Without `locate` it is a plan's own mission, which was doubted enough when it was first read.
    """
    with check.in_mission():
        reader = MissionReader(document, locate, has_time_limit=has_time_limit)
        mission = reader.mission()
        reader.faults.raise_any()
    return cast(Mission, mission)


def read_what_is_sound(document: Any, locate: Locate) -> MissionReading:
    """Read as much as can be of a mission that may be unfinished or faulty, and find all its faults."""
    with check.in_mission():
        try:
            return MissionReader(document, locate, may_be_unplaced=True).reading()
        except InputError as error:
            return MissionReading(None, error.refusals)


def mission_from_text(text: str) -> Mission:
    """Read YAML or JSON. The files that it names are found from the working directory."""
    if len(text) > limits.PLAN_BYTES or (len(text) > limits.MISSION_BYTES and not text.startswith('{"')):
        raise LimitError(
            Fault(
                "over_limit",
                "the mission is over the limit of {limit}",
                limit=Figure(limits.MISSION_BYTES // 2**20, "MB"),
            )
        )
    with check.recorded_notices() as notes:
        mission = mission_from_document(parse_json(text) if text.startswith('{"') else parse_yaml(text), Path)
    return replace(mission, notes=notes)
