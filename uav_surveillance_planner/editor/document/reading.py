"""Reads the mission that is being edited, as far as its faults allow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...faults import Fault
from ...formats.read.mission_file import read_what_is_sound
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission
from .folder import Folder, Stamp, stamp_of
from .placing import has_beginning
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


def _is_about_beginning(fault: Fault) -> bool:
    return fault.path in (("start",), ("launch",)) or fault.code in ("origin_needed", "airfield_needed")


def reading_of(values: Values, folder: Folder) -> Reading:
    sources: dict[Path, Stamp] = {}

    def locate(name: str) -> Path:
        path = folder.locate(name)
        sources[path] = stamp_of(path)
        return path

    with check.recorded_notices() as notes:
        sound = read_what_is_sound(values, locate)
    mission = replace(sound.mission, notes=notes) if sound.mission else None
    # To have no target yet is no mistake.
    refusals = [fault for fault in sound.refusals if fault.code != "no_targets"]
    if not has_beginning(values) and not entries_at(values, "targets"):
        # The first thing that is drawn brings a launch with it.
        refusals = [fault for fault in refusals if not _is_about_beginning(fault)]
    error = check.refusal_of(refusals) if refusals else None
    return Reading(values, things_in(values, sound), mission, error, notes, sources)
