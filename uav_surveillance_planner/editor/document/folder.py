"""The mission's folder, outside which the editor reads and writes nothing."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from ...faults import Fault
from ...formats.files import write_atomically
from ...formats.read.mission_file import path_beside
from ...values import validation as check
from ...values.errors import InputError

Stamp = tuple[int, int] | None


def stamp_of(path: Path) -> Stamp:
    """Return what changes when a file does, or None if there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class Folder:
    """The folder that a mission file is in.

    Attributes:
        key: tells this mission's file from any other, without giving away its path.
    """

    def __init__(self, mission_path: Path) -> None:
        self.mission_path = Path(os.path.realpath(mission_path))
        self.path = self.mission_path.parent
        self.key = hashlib.sha256(os.fsencode(self.mission_path)).hexdigest()[:16]

    def _holds(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self.path)

    def locate(self, name: str) -> Path:
        """Return the path of a file or a folder that the mission names."""
        if "\0" in name:
            raise InputError(Fault("bad_file_name", "{name} is not a file's name", name=check.shown(name)))
        path = path_beside(self.mission_path, name)
        if not self._holds(path) or not all(map(self._holds, self._read_with(path))):
            wording = "the path to {name} leads outside the mission's folder; copy it there, or drop it here"
            raise InputError(Fault("outside_folder", wording, name=check.shown(path.name or name)))
        return path

    def _read_with(self, path: Path) -> list[Path]:
        """Return the links among the files that are read with one: those inside it, or of the same stem."""
        if path.is_dir():
            others = list(path.rglob("*"))
        elif path.is_file():
            others = [other for other in path.parent.iterdir() if other.stem == path.stem]
        else:
            others = []
        return [other for other in others if other.is_symlink()]

    def file_named(self, name: str) -> Path:
        """Return the path for a name that has no folder in it."""
        is_plain = name == Path(name).name and name.isprintable() and "\\" not in name and len(name.encode()) < 200
        if not is_plain or not name.strip() or name.startswith("."):
            wording = "{name} cannot be a file's name here; rename it"
            raise InputError(Fault("bad_file_name", wording, name=check.shown(name)))
        return self.locate(name)

    def names(self, *endings: str) -> list[str]:
        """Return the names of its own files that have some endings."""
        files = (path for path in self.path.iterdir() if path.is_file() and self._holds(path))
        return sorted(path.name for path in files if path.name.lower().endswith(endings))

    def keep(self, kind: str, suffix: str, content: str | bytes) -> str:
        """Write a file such as `mission.plan-3.json` unless one holds the same, and return its name."""
        data = content.encode() if isinstance(content, str) else content
        for number in count(1):
            path = self.locate(f"{self.mission_path.stem}.{kind}-{number}{suffix}")
            if not path.exists():
                write_atomically(path, data)
            if path.read_bytes() == data:
                break
        return path.name

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Yield an empty folder inside this one, which is then removed."""
        with tempfile.TemporaryDirectory(prefix=".uav-tour-", dir=self.path) as name:
            yield Path(name)
