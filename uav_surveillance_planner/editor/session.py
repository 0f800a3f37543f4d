"""One mission under edit: its draft, what the page shows of it, and its live plan."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import validation as check
from ..errors import InputError
from ..formats.read.mission_file import mission_from_document
from ..mission import Mission
from .adding.importing import with_file, with_targets_spelt_out
from .document.draft import Draft
from .document.edits import edited
from .document.folder import Folder, Stamp, stamp_of
from .document.placing import Placing
from .document.things import Thing, things_in
from .document.values import Values, entries_at, with_plain_keys
from .forms.problems import Blame, Problem
from .live_plan import LivePlan, Planning


class Session:
    """What every open page of one editor shares. `revision` rises with each change to the mission."""

    def __init__(self, mission_path: Path) -> None:
        self.folder = Folder(mission_path)
        self.live = LivePlan()
        self.revision = 0
        self._draft = Draft(self.folder)
        self._lock = threading.RLock()
        self._text_read: str | None = None
        self._sources: dict[Path, Stamp] = {}
        self._values: Values = {}
        self._mission: Mission | None = None
        self._things: list[Thing] = []
        self._faults: list[Problem] = []
        self._problems: tuple[object, list[Problem]] = (None, [])
        self._read()

    def _locate_source(self, name: str) -> Path:
        path = self.folder.locate(name)
        self._sources[path] = stamp_of(path)
        return path

    def _read(self) -> None:
        """Read the draft if it or a file that it names has changed, and plan it."""
        are_sources_same = all(stamp_of(path) == stamp for path, stamp in self._sources.items())
        if self._draft.text == self._text_read and are_sources_same:
            return
        self._sources = {}
        self._text_read = self._draft.text
        self._values = {}
        self._mission = None
        fault = None
        try:
            self._values = self._draft.values()
            if entries_at(self._values, "targets"):
                with check.recorded_notices() as notes:
                    mission = mission_from_document(self._values, self._locate_source)
                self._mission = replace(mission, notes=notes)
        except InputError as error:
            fault = error
        self.live.follow(self._mission)
        self._things = things_in(self._values, self._mission)
        self._faults = Blame(self._values, self._things).refusals(fault) if fault else []
        self.revision += 1

    def _current_problems(self, planning: Planning) -> list[Problem]:
        shown = self.live.shown if planning.is_current else None
        key = (self.revision, shown and shown.number, planning.refusal)
        if self._problems[0] != key:
            blame = Blame(self._values, self._things)
            refusals = blame.refusals(planning.refusal) if planning.refusal else self._faults
            warnings = [*(self._mission.notes if self._mission else ()), *(shown.plan.warnings if shown else ())]
            self._problems = key, refusals + blame.warnings(warnings)
        return self._problems[1]

    def status(self) -> dict[str, Any]:
        """Return the little that the page asks for several times a second."""
        with self._lock:
            draft = self._draft
            try:
                draft.follow_file()
            except InputError as error:
                draft.notice = str(error)
            self._read()
            planning = self.live.planning
            shown = self.live.shown if entries_at(self._values, "targets") else None
            return {
                "revision": self.revision,
                "isSaved": draft.is_saved,
                "canUndo": draft.can_undo,
                "canRedo": draft.can_redo,
                "hasConflict": draft.outside is not None,
                "notice": draft.notice,
                "phase": planning.phase,
                "stage": planning.stage,
                "fraction": planning.fraction,
                "isCurrent": planning.is_current,
                "plan": shown.number if shown else 0,
                "figures": shown.figures if shown else None,
                "problems": self._current_problems(planning),
            }

    def mission(self) -> dict[str, Any]:
        with self._lock:
            return {
                "revision": self.revision,
                "name": self.folder.mission_path.name,
                "isOnEarth": Placing(self._values).is_on_earth,
                "values": with_plain_keys(self._values),
                "things": self._things,
            }

    def _change(self, revision: Any, changed: Callable[[Values], Values]) -> None:
        # Paths hold indices, which are of one revision only.
        if revision != self.revision:
            raise InputError("the mission was changed elsewhere meanwhile; look at it, and try again")
        self._draft.change(changed(self._draft.values()))

    def _spell_out(self, values: Values) -> Values:
        if self._mission is None:
            raise InputError("mend the mission's faults first")
        return with_targets_spelt_out(values, self._mission)

    def _use_file(self, name: str, role: str) -> None:
        values, notes = with_file(self._draft.values(), self.folder, name, role)
        self._draft.change(values)
        self._draft.notice = "\n".join(notes)

    def act(self, action: str, body: dict[str, Any]) -> None:
        """Do what the page asks, by its name."""
        draft = self._draft
        actions: dict[str, Callable[[], None]] = {
            "edit": lambda: self._change(body.get("revision"), lambda values: edited(values, body.get("edits"))),
            "spell_out": lambda: self._change(self.revision, self._spell_out),
            "use_file": lambda: self._use_file(str(body.get("name")), str(body.get("role"))),
            "undo": draft.undo,
            "redo": draft.redo,
            "save": draft.save,
            "keep_own": lambda: draft.settle(keeps_own=True),
            "take_outside": lambda: draft.settle(keeps_own=False),
            "cancel": self.live.cancel,
            "plan": lambda: self.live.follow(self._mission),
            "dismiss": lambda: None,
        }
        with self._lock:
            draft.notice = ""
            actions[check.choice("action", action, actions)]()
            self._read()
