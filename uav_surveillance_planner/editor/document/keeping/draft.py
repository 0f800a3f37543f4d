"""A mission as it is being edited: the user's steps, and what other programs do to its file meanwhile."""

import json
from collections import deque
from collections.abc import Sequence
from typing import Any

import yaml

from ....faults import Fault, Key
from ....values import validation as check
from ....values.errors import InputError
from ..folder import Folder
from ..identities import identified
from ..values import Values, copied
from .draft_file import DraftFile
from .merging import changed_ids
from .mission_file import MissionFile
from .versions import Step, Version, merged

_UNDO_STEPS = 200
_MOST_NAMED = 5
_NEW_MISSION = """\
# Metres, seconds and m/s. Bearings are degrees clockwise from north.
vehicle: {speed: 18, max_bank_deg: 30, altitude: 100, endurance: 2700, camera: {name: sony-a6000, focal_mm: 20}}
# Each sortie lands with a fifth of its endurance, and the next gets a full battery.
max_sorties: 10
# For targets that do not say. The tilt is the camera's, below the horizon.
target_defaults: {tilt_deg: [30, 90]}
# Room for an autopilot's errors, inside each view and outside each zone.
tracking_margin: auto
clearance: auto
targets: []
"""


def _named(clashes: Sequence[str | Key]) -> list[str | Key]:
    return [*clashes[:_MOST_NAMED], "and more"] if len(clashes) > _MOST_NAMED else list(clashes)


class Draft:
    """One mission under edit. Unsaved edits are kept in a hidden file beside it, so a stopped server loses none.

    A change to the file by another program is merged in at once, and is never a step of undo. Where it clashes with
    unsaved edits, the user's values are put back over it as one more step, which must be kept or dropped before a save.

    Attributes:
        version: the mission as it is now.
        unreadable: why the file cannot be read, if another program has left it so.
        done: the number of the last request of each page. It is kept with the edits, so none is ever made twice.
        written_outside: the ids of the values that other programs have written, since this was last emptied.
        notice: the last thing that happened, for the user.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._file = MissionFile(folder)
        self._draft_file = DraftFile(folder)
        self._steps: deque[Step] = deque(maxlen=_UNDO_STEPS)
        self._undone: list[Step] = []
        self._restored: Step | None = None
        self._conflicts: list[Step] = []
        # The names of what the conflicts are about, where those are known.
        self._clashes: list[str | Key] = []
        self.unreadable: InputError | None = None
        self.done: dict[str, int] = {}
        self.written_outside: set[str] = set()
        self.notice = ""
        with check.located(str(self._file.path)):
            text = self._file.text()
            # What the file last held that could be read, and whether it still does.
            self._base = self._version_of(text if text.strip() else self._new_text(), {})
        self._is_base_in_file = bool(text.strip())
        # The base of the edits, as it was before any conflict that awaits a choice.
        self._agreed: Version | None = self._base if self._is_base_in_file else None
        self.version = self._base
        self._values = self.version.values()
        if kept := self._draft_file.take_up():
            self._restore(kept)

    def _new_text(self) -> str:
        return json.dumps(yaml.safe_load(_NEW_MISSION), indent=1) + "\n" if self._file.is_json else _NEW_MISSION

    def _version_of(self, text: str, earlier: Values, ids: Any = None) -> Version:
        if isinstance(ids, dict):
            return Version(text, ids, self._file.is_json)
        return Version.of_text(text, earlier, is_json=self._file.is_json)

    def _restore(self, kept: dict[str, Any]) -> None:
        """Take up the unsaved edits of an editor that was stopped. The draft of an older release has no ids."""
        self.done = kept.get("done", {})
        in_file = self._base
        try:
            own = self._version_of(kept["text"], self._values, kept.get("ids"))
            agreed = self._version_of(kept["saved"], own.values(), kept.get("saved_ids")) if kept.get("saved") else None
        except InputError:
            name = self._folder.keep("other", self._file.path.suffix, kept["text"])
            self._draft_file.remove()
            self.notice = f"Your unsaved text from last time cannot be read as a mission. It is kept as {name}."
            return
        self.version = own
        self._values = own.values()
        self._base = agreed or in_file
        self._agreed = agreed
        self._restored = Step(self._base, own)
        if self._is_base_in_file and own.text == in_file.text:
            self._base = own
        elif not self._is_base_in_file or agreed:
            self._steps.append(self._restored)
        if self._is_base_in_file:
            self._merge_in(in_file.text, has_base=agreed is not None)
        if not self.is_saved:
            self.notice = "Your unsaved edits from last time were restored. Undo takes them back."
        if self._draft_file.others:
            self.notice += " Another editor also left unsaved edits. They are restored when you next open the mission."

    def close(self) -> None:
        self._draft_file.release()

    @property
    def is_saved(self) -> bool:
        return self._is_base_in_file and self.version.text == self._base.text

    @property
    def has_conflict(self) -> bool:
        """Whether the user must choose between unsaved edits and what another program wrote."""
        return bool(self._conflicts) or (self.unreadable is not None and not self.is_saved)

    @property
    def conflict(self) -> Fault | None:
        """What the user must choose about, if anything."""
        if not self.has_conflict:
            return None
        if self.unreadable:
            wording = "you have unsaved edits, and another program has left the file unreadable ({cause})"
            return Fault("file_conflict", wording, cause=self.unreadable.refusals[0])
        if self._clashes:
            wording = "you and another program have both changed {names}. Its other changes are already here"
            return Fault("file_conflict", wording, names=_named(self._clashes))
        return Fault("file_conflict", "another program has changed the file, and you have unsaved edits")

    @property
    def can_undo(self) -> bool:
        return bool(self._steps)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def values(self) -> Values:
        """Return a copy of the mission's values, whose entries hold their ids."""
        values: Values = copied(self._values)
        return values

    def _become(self, version: Version) -> None:
        """Make a version the mission, and keep it in the hidden file for as long as it is unsaved."""
        values = self._values if version == self.version else version.values()
        if self._is_base_in_file and version.text == self._base.text:
            self._draft_file.remove()
            self._conflicts = []
            self._base = self._agreed = version
        else:
            saved = {"saved": self._agreed.text, "saved_ids": self._agreed.ids} if self._agreed else {"saved": None}
            self._draft_file.write({"text": version.text, "ids": version.ids, "done": self.done, **saved})
        self.version = version
        self._values = values

    def change(self, values: Values) -> None:
        """Make one step of the user's."""
        before = self.version
        after = before.holding(identified(values, self._values))
        if after != before:
            self._become(after)
            self._steps.append(Step(before, after))
            self._undone.clear()

    def _take_back(self, step: Step) -> Step | None:
        """Take back a step, and return the change that this made, if any."""
        before = self.version
        after, clashes = step.taken_back(before)
        self._become(after)
        if clashes:
            wording = "another program has since changed {names}, and its change stays"
            self.notice = Fault("outside_change_stays", wording, names=_named(clashes))
        return Step(before, after) if after != before else None

    def undo(self, *, is_of_earlier_run: bool = False) -> None:
        """Take back the last step. An undo that was asked of a stopped editor was not meant for its whole draft."""
        if is_of_earlier_run and (not self._steps or self._steps[-1] in (self._restored, *self._conflicts)):
            raise InputError(Fault("undo_lost", "an undo was dropped, since the editor was started again meanwhile"))
        if not self._steps:
            return
        undoing = self._take_back(self._steps[-1])
        self._end_conflicts([self._steps.pop()])
        if undoing:
            self._undone.append(undoing)

    def redo(self) -> None:
        if not self._undone:
            return
        redoing = self._take_back(self._undone[-1])
        self._undone.pop()
        if redoing:
            self._steps.append(redoing)

    def _merge_in(self, text: str, *, has_base: bool = True) -> None:
        """Make the file's new text the base, and carry the unsaved edits over to it."""
        base = self._base
        outside = base if text == base.text else self._version_of(text, base.values())
        clashes: list[str | Key] = []
        if self.version.text == outside.text:
            theirs = ours = outside = self.version
        elif not has_base:
            theirs, ours = outside, self.version
        else:
            theirs, ours, clashes = self._both_ways(outside)
        overwritten = changed_ids(base.values(), outside.values())
        self.written_outside |= overwritten
        for step in (*self._steps, *self._undone):
            step.overwritten |= overwritten
        if ours != theirs:
            earlier = self._clashes if self._conflicts else []
            self._clashes = earlier + [name for name in clashes if name not in earlier]
            self._conflicts.append(Step(theirs, ours))
            self._steps.append(self._conflicts[-1])
        self._base = outside
        self._is_base_in_file = True
        if not self._conflicts:
            self._agreed = outside
        # What was read is taken up even if the draft then cannot be written.
        self.version = ours
        self._values = ours.values()
        self._become(ours)
        if ours != theirs:
            self.notice = ""
        elif outside.text != base.text:
            kept = "" if self.is_saved else " Your unsaved edits are kept too."
            self.notice = f"{self._file.path.name} was changed by another program, and has been read again.{kept}"

    def _both_ways(self, outside: Version) -> tuple[Version, Version, list[str | Key]]:
        """Return the edits merged with a version from outside: where that wins each clash, and where they do."""
        if self.version == self._base:
            return outside, outside, []
        try:
            theirs, clashes = merged(self._base, self.version, outside)
            ours = merged(self._base, self.version, outside, prefers_own=True)[0] if clashes else theirs
        except InputError:
            # The edits cannot be written into the new text, so the choice is between two whole versions.
            return outside, self.version, []
        return theirs, ours, clashes

    def follow_file(self, *, is_thorough: bool = False) -> None:
        """Take up any change to the file from outside."""
        if not self._file.read_again(is_thorough=is_thorough):
            return
        self.unreadable = None
        removed = f"{self._file.path.name} was removed by another program. Save writes it again."
        if self.notice == removed:
            self.notice = ""
        if self._file.data is None:
            self.notice = removed
            self._is_base_in_file = False
            self._end_conflicts(self._conflicts)
            self._become(self.version)
            return
        try:
            with check.located(self._file.path.name):
                text = self._file.text()
                self._version_of(text, {})
        except InputError as error:
            # It may be only half written, so the last good version stays the base.
            self.unreadable = error
            return
        self._merge_in(text)

    def _end_conflicts(self, steps: Sequence[Step]) -> None:
        """Record that some conflicts need no choice any more, so that a restart does not ask again."""
        if any(step in self._conflicts for step in steps):
            self._conflicts = [step for step in self._conflicts if step not in steps]
            if not self._conflicts:
                self._agreed = self._base
                self._become(self.version)

    def settle(self, *, keeps_own: bool) -> None:
        """Choose between the edits and a change from outside, where they clash. The other is kept in its own file."""
        if not self.has_conflict:
            return
        other = (self._file.data or b"") if keeps_own else self.version.text
        name = self._folder.keep("other", self._file.path.suffix, other)
        if keeps_own and self.unreadable:
            self.unreadable = None
            self._is_base_in_file = False
        elif self.unreadable:
            self.change(self._base.values())
            self._become(self._base)
        elif not keeps_own:
            for step in self._conflicts[::-1]:
                self._take_back(step)
                if step in self._steps:
                    self._steps.remove(step)
        self._end_conflicts(self._conflicts)
        self.notice = f"The other version is kept as {name}."

    def save(self) -> None:
        self.follow_file(is_thorough=True)
        if self.has_conflict:
            wording = "{file} was changed by another program; first choose which version to keep"
            raise InputError(Fault("file_conflict", wording, file=self._file.path.name))
        if self.is_saved:
            return
        self._file.write(self.version.text)
        self._base = self.version
        self._is_base_in_file = True
        self._become(self.version)
