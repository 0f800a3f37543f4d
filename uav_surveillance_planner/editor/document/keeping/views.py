"""What a page had not yet seen when it made an edit."""

from collections import deque
from dataclasses import dataclass
from typing import Any

from ....faults import Fault
from ....values.errors import InputError
from ..identities import renamed_ids, with_id_lists, with_ids_renamed
from ..values import Values
from .merging import changed_ids

_CHANGES_KEPT = 200


@dataclass(frozen=True)
class Unseen:
    """How the mission differs from the one that a page showed.

    Attributes:
        renamed: the present id of each entry that the page knows by an id of an earlier run of the editor.
        written: the ids of the values that other programs have written since.
    """

    renamed: dict[str, str]
    written: set[str]

    def is_overwritten(self, before: Values, after: Values) -> bool:
        """Tell whether a change replaces or deletes any value that another program wrote."""
        changed = changed_ids(before, after)
        return any(own in changed or own.partition("/")[0] in changed for own in self.written)


def _since_restart(seen: Values, values: Values) -> Unseen:
    renamed = renamed_ids(seen, values)
    return Unseen(renamed, changed_ids(with_ids_renamed(seen, renamed), values))


class Views:
    """Keeps enough of the past to tell what any page had not seen."""

    def __init__(self) -> None:
        self._outside: deque[tuple[int, set[str]]] = deque(maxlen=_CHANGES_KEPT)
        self._runs: dict[str, Unseen] = {}

    def record(self, revision: int, written: set[str]) -> None:
        """Note the values that another program wrote, which a revision is the first to hold."""
        self._outside.append((revision, written))

    def unseen(self, revision: Any, seen: Any, values: Values) -> Unseen:
        """Return what is new since a revision, or since the mission that a page has `seen` in an earlier run."""
        try:
            if not seen:
                return Unseen({}, {own for first, written in self._outside if first > revision for own in written})
            # Later edits would mislead a second matching.
            if seen["run"] not in self._runs:
                self._runs[seen["run"]] = _since_restart(with_id_lists(seen["values"], seen["lists"]), values)
            return self._runs[seen["run"]]
        except (AttributeError, LookupError, TypeError):
            raise InputError(Fault("bad_request", "that edit does not fit the mission; reload the page")) from None
