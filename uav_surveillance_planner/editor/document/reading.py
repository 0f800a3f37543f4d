"""Reads the mission that is being edited, as far as its faults allow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ... import validation as check
from ...errors import InputError
from ...formats.read.mission_file import mission_from_document
from ...mission import Mission
from .folder import Folder, Stamp, stamp_of
from .things import Thing, things_in
from .values import Values, entries_at


@dataclass(frozen=True)
class Reading:
    """One revision of the mission. Nothing in it may be changed.

    Attributes:
        values: what its text holds.
        mission: None if it has a fault, or no target yet.
        error: its faults.
        notes: what the readers skipped or assumed.
        sources: the files that were read with it, each as it then was.
    """

    values: Values
    things: Sequence[Thing] = ()
    mission: Mission | None = None
    error: InputError | None = None
    notes: Sequence[str] = ()
    sources: dict[Path, Stamp] = field(default_factory=dict)

    @property
    def has_targets(self) -> bool:
        return bool(entries_at(self.values, "targets"))

    @property
    def have_sources_changed(self) -> bool:
        return any(stamp_of(path) != stamp for path, stamp in self.sources.items())


def reading_of(values: Values, folder: Folder) -> Reading:
    sources: dict[Path, Stamp] = {}

    def locate(name: str) -> Path:
        path = folder.locate(name)
        sources[path] = stamp_of(path)
        return path

    reading = Reading(values, sources=sources)
    if reading.has_targets:
        try:
            with check.recorded_notices() as notes:
                mission = mission_from_document(values, locate)
            reading = replace(reading, mission=replace(mission, notes=notes), notes=notes)
        except InputError as error:
            reading = replace(reading, error=error)
    return replace(reading, things=things_in(values, reading.mission))
