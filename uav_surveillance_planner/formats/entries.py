"""The entry by which a mission names a file, and the remedies that answer a question about that file."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from ..faults import Change, FieldPath, Remedy

LAYER_KEYS = ("layer", "sheet", "folder")


@dataclass(frozen=True)
class FileEntry:
    """Where and how a mission names a file. `keys` are those of its mapping, and a bare path has none."""

    name: str
    path: FieldPath
    keys: tuple[str, ...] = ()

    def setting(self, key: str, value: Any) -> Remedy:
        """Return the remedy that gives the entry one key."""
        if not self.keys:
            return Remedy([Change(self.path, {"file": str(self.name), key: value})])
        changes = [Change((*self.path, key), value)]
        if key in LAYER_KEYS:
            rivals = [each for each in LAYER_KEYS if each != key and each in self.keys]
            changes += [Change((*self.path, each), None) for each in rivals]
        return Remedy(changes)


_entry: ContextVar[FileEntry | None] = ContextVar("entry", default=None)


@contextmanager
def reading_entry(entry: FileEntry) -> Iterator[None]:
    """Say which entry names the file that is read inside."""
    token = _entry.set(entry)
    try:
        yield
    finally:
        _entry.reset(token)


def remedies_in_entry(key: str, choices: Iterable[Any]) -> list[Remedy]:
    """Return a remedy for each choice of a key, in the entry of the file that is being read. It may have no entry."""
    entry = _entry.get()
    if entry is None or not entry.path:
        return []
    return [entry.setting(key, choice) for choice in choices]
