"""One mission under edit: its draft, what the page shows of it, and its live plan."""

import secrets
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..faults import Fault
from ..planning.advice.skipped import skipped_faults
from ..values import validation as check
from ..values.errors import InputError, PlannerError
from ..values.mission import Mission
from .document.edits import Viewed, edited
from .document.folder import Folder
from .document.identities import id_lists
from .document.keeping.draft import Draft
from .document.keeping.views import Views
from .document.placing import Placing
from .document.reading import Reading, reading_of
from .document.values import Values, with_plain_keys
from .forms.problems import Problem, problems_of
from .forms.voice import said
from .live_plan import LivePlan, Planning

Body = dict[str, Any]


class Session:
    """What every open page of one editor shares.

    Attributes:
        revision: rises with each change to the mission.
        reading: the mission as it is now.
        actions: what the page may ask for with `server.act`, by name. Each takes the request's body, runs once and
            in its turn, and may return an answer.
        describers: each adds some keys to what the page is told of a revision.
    """

    def __init__(self, mission_path: Path) -> None:
        self.folder = Folder(mission_path)
        self.live = LivePlan()
        # A page must never take the revision of an earlier run for one of this run.
        self.revision = secrets.randbelow(2**24) * 2**24
        self.reading = Reading({})
        self.describers: list[Callable[[Reading], dict[str, Any]]] = []
        self._draft = Draft(self.folder)
        self._lock = threading.RLock()
        self._version_read: object = None
        self._problems: tuple[object, list[Problem]] = (None, [])
        # How the last request of each page ended, in case the page did not hear.
        self._outcomes: dict[str, Any] = {}
        self._views = Views()
        self._notice_told = ""
        # The last name of every thing that there has been, by its id.
        self._names: dict[str, str] = {}
        self.actions: dict[str, Callable[[Body], Any]] = {
            "edit": self._edit,
            "undo": lambda body: self._draft.undo(is_of_earlier_run="seen" in body),
            "redo": lambda _: self._draft.redo(),
            "save": lambda _: self._draft.save(),
            "keep_own": lambda _: self._draft.settle(keeps_own=True),
            "take_outside": lambda _: self._draft.settle(keeps_own=False),
            "cancel": lambda _: self.live.cancel(),
            "plan": lambda _: self.live.follow(self.reading.mission),
            "dismiss": lambda _: self.tell(""),
            "look": lambda _: None,
        }
        self._read()

    def _read(self) -> None:
        """Read the draft if it or a file that it names has changed, and plan it."""
        draft = self._draft
        # With unsaved edits, the user goes on with those, and is asked to choose.
        unreadable = draft.unreadable if draft.is_saved else None
        if (draft.version, unreadable) == self._version_read and not self.reading.have_sources_changed:
            return
        self._version_read = (draft.version, unreadable)
        self.reading = reading_of(draft.values(), self.folder)
        if unreadable:
            self.reading = replace(self.reading, mission=None, error=unreadable)
        self._names |= {thing.id: thing.name for thing in self.reading.things}
        self.live.follow(self.reading.mission)
        self.revision += 1
        if draft.written_outside:
            self._views.record(self.revision, draft.written_outside)
            draft.written_outside = set()

    def _follow_file(self, *, is_thorough: bool = False) -> None:
        try:
            self._draft.follow_file(is_thorough=is_thorough)
        except InputError as error:
            self._draft.notice = error.refusals[0]
        self._read()

    def _current_problems(self, planning: Planning) -> list[Problem]:
        shown = self.live.shown if planning.is_current else None
        key = (self.revision, shown and shown.number, planning.refusal)
        if self._problems[0] != key:
            warnings = [*self.reading.notes, *([*shown.plan.warnings, *skipped_faults(shown.plan)] if shown else ())]
            self._problems = key, problems_of(self.reading, planning.refusal, warnings)
        return self._problems[1]

    def status(self) -> dict[str, Any]:
        """Return the little that the page asks for several times a second."""
        with self._lock:
            self._follow_file()
            draft = self._draft
            self._notice_told = draft.notice
            planning = self.live.planning
            shown = self.live.shown if self.reading.has_targets else None
            return {
                "revision": self.revision,
                "isSaved": draft.is_saved,
                "canUndo": draft.can_undo,
                "canRedo": draft.can_redo,
                "hasConflict": draft.has_conflict,
                "conflict": said(draft.conflict) if draft.conflict else "",
                "notice": said(draft.notice) if isinstance(draft.notice, Fault) else draft.notice,
                "phase": planning.phase,
                "stage": planning.stage,
                "fraction": planning.fraction,
                "isCurrent": planning.is_current,
                "plan": shown.number if shown else 0,
                "figures": shown.figures if shown else None,
                "problems": self._current_problems(planning),
            }

    def mission(self) -> dict[str, Any]:
        """Return what the page shows of the mission's revision."""
        with self._lock:
            values = self.reading.values
            described = {
                "revision": self.revision,
                "key": self.folder.key,
                "name": self.folder.mission_path.name,
                "isOnEarth": Placing(values).is_on_earth,
                "values": with_plain_keys(values),
                "lists": id_lists(values),
                "things": self.reading.things,
            }
            for describe in self.describers:
                described |= describe(self.reading)
            return described

    def sound_mission(self) -> Mission:
        """Return the mission as it is now, and refuse if it has faults."""
        if self.reading.mission is None:
            raise InputError(Fault("mission_has_faults", "mend the mission's faults first"))
        return self.reading.mission

    def values(self) -> Values:
        """Return a copy of the mission's values as they are now."""
        with self._lock:
            return self._draft.values()

    def change(self, changed: Callable[[Values], Values]) -> None:
        """Make one step of undo, with a function that takes a copy of the mission's values and returns new ones."""
        with self._lock:
            self._draft.change(changed(self._draft.values()))
            self._read()

    def tell(self, notice: str) -> None:
        """Show the user a notice, until the next action."""
        self._draft.notice = notice

    def close(self) -> None:
        """Stop planning, and leave any unsaved edits to the next editor."""
        with self.live.paused():
            self._draft.close()

    def _edit(self, body: Body) -> None:
        before = self._draft.values()
        unseen = self._views.unseen(body.get("revision", self.revision), body.get("seen"), before)
        values, gone = edited(before, body.get("edits"), Viewed(body.get("revision") == self.revision, unseen.renamed))
        self._draft.change(values)
        if unseen.written and unseen.is_overwritten(before, self._draft.values()):
            self.tell("Your edit has replaced a change that was made elsewhere meanwhile. Undo brings that back.")
        if gone:
            name = self._names.get(gone[0])
            wording = "an edit was dropped, since {thing} is no longer in the mission"
            raise InputError(Fault("thing_gone", wording, thing=f"'{name}'" if name else "what it was made to"))

    def _outcome_of(self, action: str, body: Body) -> Any:
        """Do an action, and return its answer or its refusal."""
        # A notice stays until the user has had the chance to read it.
        if action != "look" and self._draft.notice is self._notice_told:
            self._draft.notice = ""
        self._follow_file(is_thorough=True)
        try:
            return self.actions[check.choice("action", action, self.actions)](body)
        except (PlannerError, OSError) as error:
            return error
        finally:
            self._read()

    def act(self, action: str, body: Body) -> Any:
        """Do what the page asks, by its name. A page numbers its requests, so one that is sent again is done once."""
        page = str(body.get("page", ""))
        with self._lock:
            if not page:
                self._outcomes[page] = self._outcome_of(action, body)
            elif (number := check.whole("number", body.get("number"), 1, 2**53)) > self._draft.done.get(page, 0):
                self._draft.done[page] = number
                self._outcomes[page] = None
                self._outcomes[page] = self._outcome_of(action, body)
            outcome = self._outcomes.get(page)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome
