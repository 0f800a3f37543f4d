"""Makes the edits that the page asks for, each to the thing that it names."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...faults import Fault, FieldPath
from ...values import validation as check
from ...values.errors import InputError
from .identities import identified, paths_by_id
from .key_edits import KEY_EDITS
from .placing import Placing
from .shape_edits import SHAPE_EDITS, ShapeEdits
from .values import Steps, Values, copied, id_of, value_at

_NEW_ID = re.compile(r"#\w{1,40}")


class Editing(ShapeEdits):
    """Every edit that there is, made to a copy of a mission's `values`."""


@dataclass(frozen=True)
class Viewed:
    """What the user was looking at when some edits were made.

    Attributes:
        is_current: whether that is the mission as it still is, so that a place in a list means the same entry.
        renamed: the id that each entry has now, where the page knows it by another.
    """

    is_current: bool = True
    renamed: Mapping[str, str] = field(default_factory=dict)


def _is_finite(value: Any) -> bool:
    if isinstance(value, (dict, list)):
        return all(map(_is_finite, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, float) or math.isfinite(value)


class _Batch(Editing):
    """The edits of one request, which are one step of undo."""

    def __init__(self, values: Values, viewed: Viewed) -> None:
        super().__init__(values)
        self._viewed = viewed
        self._paths = paths_by_id(self.values)
        self.gone: list[str] = []

    def _entry_path(self, entry_id: str) -> FieldPath | None:
        path = self._paths.get(entry_id, ())
        if path and id_of(value_at(self.values, path)) == entry_id:
            return path
        # Most often an earlier edit has only shifted it in its list.
        siblings = value_at(self.values, path[:-1])
        for index, sibling in enumerate(siblings if isinstance(siblings, list) else ()):
            if id_of(sibling) == entry_id:
                return (*path[:-1], index)
        self._paths = paths_by_id(self.values)
        return self._paths.get(entry_id)

    def _path_of(self, thing: str) -> FieldPath | None:
        """Return where a thing is now, or None if it is gone."""
        first, *keys = thing.split("/")
        path: FieldPath | None = (first,)
        if first.startswith("#"):
            path = self._entry_path(first) or self._entry_path(self._viewed.renamed.get(first, first))
        if path is None or value_at(self.values, (*path, *keys)) is None:
            return None
        return (*path, *keys)

    def _check_steps(self, start: FieldPath, steps: Steps) -> None:
        """Refuse a place in a list of things that was counted in an older mission."""
        if self._viewed.is_current:
            return
        for length, step in enumerate(steps):
            if isinstance(step, int) and id_of(value_at(self.values, (*start, *steps[:length], 0))):
                raise InputError(Fault("edit_outdated", "the mission changed meanwhile; look at it, and try again"))

    def make(self, edit: dict[str, Any]) -> None:
        arguments = dict(edit)
        name = check.choice("do", arguments.pop("do"), (*KEY_EDITS, *SHAPE_EDITS))
        thing = arguments.pop("thing", None)
        new_id = arguments.pop("id", None)
        if not _is_finite(arguments) or not (new_id is None or _NEW_ID.fullmatch(new_id)):
            raise ValueError(edit)
        start = self._path_of(thing) if thing else ()
        if start is None:
            # To delete what is gone already is no loss.
            if name != "remove":
                self.gone.append(thing)
            return
        steps = arguments.pop("path", ())
        self._check_steps(start, steps)
        if start or steps:
            arguments["path"] = [*start, *steps]
        earlier = copied(self.values) if new_id else {}
        getattr(self, name)(**arguments)
        if new_id:
            self.values = identified(self.values, earlier, new_id)
            self._placing = Placing(self.values)


def edited(values: Values, edits: Any, viewed: Viewed | None = None) -> tuple[Values, list[str]]:
    """Return some values after a list of edits, and the ids of the things that were gone, whose edits were dropped.

    An edit is such as `{"do": "set", "thing": "#3f9a1c", "path": ["loops"], "value": 2}`. It calls the method of
    `Editing` that `do` names, with the whole path and the other keys. `id` is the id for what the edit adds.
    """
    batch = _Batch(values, viewed or Viewed())
    try:
        for edit in edits:
            batch.make(edit)
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(Fault("bad_request", "that edit does not fit the mission; reload the page")) from None
    return batch.values, batch.gone
