"""A mission's text as it is being edited, with its history, and what its file holds meanwhile."""

import json
from collections import deque
from typing import Any

from ... import limits
from ... import validation as check
from ...errors import InputError
from ...formats.files import read_bytes, write_atomically
from ...formats.read.mission_file import mission_text
from ...formats.read.values.documents import parse_json, parse_yaml
from ...formats.write.yaml_edits import with_values
from .folder import Folder, stamp_of
from .identities import id_lists, identified, with_id_lists
from .values import copied

_UNDO_STEPS = 200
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


class Draft:
    """The text of one mission. Unsaved edits are kept in a hidden file beside it, so a stopped server loses none.

    Attributes:
        text: the mission as it is now.
        outside: the file's text, if it was changed from outside while there were unsaved edits. It awaits a choice.
        notice: the last thing that happened to the file, for the user.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._path = folder.mission_path
        self._kept_path = folder.locate(f".{self._path.name}.draft")
        self._is_json = self._path.suffix.lower() == ".json"
        self._undone: list[str] = []
        self._earlier: deque[str] = deque(maxlen=_UNDO_STEPS)
        self._stamp = stamp_of(self._path)
        # What the file held when it was last read or written; None if there was none.
        self._saved = self._file_text()
        self.text = self._saved if self._saved and self._saved.strip() else self._new_text()
        self.outside: str | None = None
        self.notice = ""
        self.done: dict[str, int] = {}
        self._values: tuple[str | None, dict[str, Any]] = (None, {})
        with check.located(str(self._path)):
            self.values()
        self._recover()

    def _new_text(self) -> str:
        if not self._is_json:
            return _NEW_MISSION
        import yaml

        return json.dumps(yaml.safe_load(_NEW_MISSION), indent=1) + "\n"

    def _file_text(self) -> str | None:
        if not self._path.exists():
            return None
        with check.located(str(self._path)):
            return mission_text(read_bytes(self._folder.locate(self._path.name), limits.MISSION_BYTES))

    def _recover(self) -> None:
        if not self._kept_path.exists():
            return
        with check.located(str(self._kept_path)):
            kept = parse_json(read_bytes(self._kept_path, 4 * limits.MISSION_BYTES).decode(errors="replace"))
            if not isinstance(kept, dict) or not isinstance(kept.get("text"), str):
                raise InputError("is not a draft of this editor; remove it")
        if kept["text"] == self._saved:
            return
        if kept.get("saved") != self._saved:
            self.outside = self._saved
        self._earlier.append(self.text)
        self.text = kept["text"]
        self.notice = "Your unsaved edits from last time were restored. Undo takes them back."

    @property
    def is_saved(self) -> bool:
        return self.text == self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def values(self) -> dict[str, Any]:
        """Return a copy of the mission's values, whose entries hold their ids."""
        if self._values[0] != self.text:
            self._values = self.text, identified(self._parsed(), self._values[1])
        values: dict[str, Any] = copied(self._values[1])
        return values

    def _parsed(self) -> dict[str, Any]:
        values = parse_json(self.text) if self._is_json else parse_yaml(self.text)
        if not isinstance(values, dict):
            raise InputError("is not a mission: expected keys with values")
        return values

    def _set_text(self, text: str) -> None:
        """Make some text the mission's, and keep it in the hidden file for as long as it is unsaved."""
        if text == self._saved and self.outside is None:
            self._kept_path.unlink(missing_ok=True)
        else:
            # With a choice pending, a restart has to ask again.
            saved = self._saved if self.outside is None else None
            write_atomically(self._kept_path, json.dumps({"saved": saved, "text": text}))
        self.text = text

    def _step_to(self, text: str) -> None:
        before = self.text
        self._set_text(text)
        if text != before:
            self._earlier.append(before)
            self._undone.clear()

    def change(self, values: dict[str, Any]) -> None:
        if self._is_json:
            text = json.dumps(values, indent=1, ensure_ascii=False) + "\n"
        else:
            text = with_values(self.text, values)
        if len(text.encode(errors="replace")) > limits.MISSION_BYTES:
            raise InputError(f"the mission would be over the limit of {limits.MISSION_BYTES // 2**20} MiB")
        lists = id_lists(identified(values, self.values()))
        self._step_to(text)
        self._values = text, with_id_lists(self._parsed(), lists)

    def undo(self) -> None:
        if self._earlier:
            before = self.text
            self._set_text(self._earlier[-1])
            self._earlier.pop()
            self._undone.append(before)

    def redo(self) -> None:
        if self._undone:
            before = self.text
            self._set_text(self._undone[-1])
            self._undone.pop()
            self._earlier.append(before)

    def follow_file(self, *, is_thorough: bool = False) -> None:
        """Take up a change to the file from outside, unless that would lose edits."""
        stamp = stamp_of(self._path)
        if stamp == self._stamp and not is_thorough:
            return
        text = self._file_text()
        self._stamp = stamp
        if text == self._saved:
            return
        was_saved = self.is_saved and self.outside is None
        self._saved = text
        self.outside = None
        if text is None or text == self.text:
            self._set_text(self.text)
        elif was_saved:
            self._step_to(text)
            self.notice = f"{self._path.name} was changed by another program, and has been read again."
        else:
            self.outside = text
            self._set_text(self.text)

    def settle(self, *, keeps_own: bool) -> None:
        """Choose between the edits and a change from outside. The other is kept in a file of its own."""
        if self.outside is None:
            return
        chosen, other = (self.text, self.outside) if keeps_own else (self.outside, self.text)
        name = self._folder.keep("other", self._path.suffix, other)
        self.outside = None
        self._step_to(chosen)
        self.notice = f"The other version is kept as {name}."

    def save(self) -> None:
        self.follow_file(is_thorough=True)
        if self.outside is not None:
            raise InputError(f"{self._path.name} was changed by another program; first choose which version to keep")
        write_atomically(self._folder.locate(self._path.name), self.text)
        self._saved = self.text
        self._stamp = stamp_of(self._path)
        self._set_text(self.text)
