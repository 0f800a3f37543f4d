"""The hidden file that holds a mission's unsaved edits. Each running editor has one of its own."""

import json
import os
import re
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO, Any

from ....faults import Fault
from ....formats.files import read_bytes, write_atomically
from ....formats.read.values.documents import parse_json
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..folder import Folder

if sys.platform == "win32":
    import msvcrt

    def _lock(file: IO[bytes]) -> None:
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: IO[bytes]) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _locked(path: Path) -> IO[bytes] | None:
    """Return an open file that only this editor holds, or None if another does. A lock ends with its process."""
    file = path.open("ab")
    try:
        _lock(file)
        # Its last holder may have removed it meanwhile.
        if os.path.samestat(os.fstat(file.fileno()), path.stat()):
            return file
    except (BlockingIOError, PermissionError, FileNotFoundError):
        pass
    except OSError:
        # Some network drives have no locks.
        return file
    file.close()
    return None


class DraftFile:
    """One of `.mission.yaml.draft`, `.mission.yaml.draft-2` and so on, held by a lock for as long as it is in use.

    Attributes:
        others: how many more drafts of stopped editors were found when this one was taken up.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._name = f".{folder.mission_path.name}.draft"
        self._path: Path | None = None
        self._held: IO[bytes] | None = None
        self.others = 0

    def _claim(self, name: str, *, exists: bool) -> bool:
        """Take a draft that exists, or a name that has none, unless another editor holds it."""
        self._held = _locked(self._folder.locate(f"{name}.lock"))
        if self._held is None:
            return False
        self._path = self._folder.locate(name)
        if self._path.exists() != exists:
            self.release()
        return self._held is not None

    def take_up(self) -> dict[str, Any] | None:
        """Take the newest draft that no running editor holds, and return what is in it."""
        pattern = re.escape(self._name) + r"(-\d+)?"
        paths = [path for path in self._folder.path.iterdir() if re.fullmatch(pattern, path.name)]
        free = []
        for path in paths:
            if self._claim(path.name, exists=True):
                free.append((path.stat().st_mtime_ns, path))
                self.release()
        if not free or not self._claim((newest := max(free)[1]).name, exists=True):
            return None
        self.others = len(free) - 1
        with check.located(str(newest)):
            kept = parse_json(read_bytes(newest, 8 * limits.MISSION_BYTES).decode(errors="replace"))
            if not isinstance(kept, dict) or not isinstance(kept.get("text"), str):
                raise InputError(Fault("not_a_draft", "is not a draft of this editor; remove it"))
        return kept

    def write(self, kept: dict[str, Any]) -> None:
        names = (self._name if number == 1 else f"{self._name}-{number}" for number in count(1))
        try:
            while self._path is None:
                self._claim(next(names), exists=False)
            write_atomically(self._path, json.dumps(kept))
        except (InputError, OSError) as error:
            cause = error.refusals[0] if isinstance(error, InputError) else error.strerror
            wording = "no edit can be made, since unsaved edits cannot be kept in the mission's folder ({cause})"
            raise InputError(Fault("file_unwritable", wording, cause=cause)) from None

    def remove(self) -> None:
        if self._path:
            self._path.unlink(missing_ok=True)
        self.release()

    def release(self) -> None:
        """Leave the draft to the next editor."""
        if self._held:
            # Windows cannot remove an open file, which is then merely left.
            with suppress(OSError):
                os.unlink(self._held.name)
            self._held.close()
        self._held = None
        self._path = None
