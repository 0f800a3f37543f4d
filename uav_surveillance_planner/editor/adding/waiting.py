"""Dropped files, which wait outside the mission's folder until they are accepted."""

import filecmp
import re
import shutil
import tempfile
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from ...faults import Fault
from ...values.errors import InputError
from ..document.folder import Folder

_RASTER_SIDECARS = (".prj", ".hdr", ".stx", ".tfw", ".blw")
# The files that are read with one of each ending. Their own ending takes the place of its.
_SIDECARS = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd"),
    **dict.fromkeys((".tif", ".tiff", ".asc", ".bil", ".flt", ".asc.gz"), _RASTER_SIDECARS),
}
# These follow the whole name of the file that they are read with.
_APPENDED = (".aux.xml", ".xml", ".msk", ".ovr", "-wal", "-shm")
_NEVER_ALONE = (*_SIDECARS[".shp"], *_RASTER_SIDECARS, ".aux.xml", ".shp.xml", ".msk", ".ovr", "-wal", "-shm")
_COPYING_PREFIX = ".uav-tour-adding-"
# No copy takes this long, so an older one is what a crash left.
_STALE_SECONDS = 3600


def _sidecar_names(name: str) -> set[str]:
    """Return the names, in lower case, of all the files that would be read with one."""
    name = name.lower()
    names = {name + ending for ending in _APPENDED}
    for own_ending, endings in _SIDECARS.items():
        if name.endswith(own_ending):
            names |= {name.removesuffix(own_ending) + ending for ending in endings}
    return names


def _numbered(name: str, number: int) -> str:
    """Return such as "zones-2.shp.xml". The first is the name itself."""
    stem, dot, endings = name.partition(".")
    return name if number == 1 else f"{stem}-{number}{dot}{endings}"


@dataclass(frozen=True)
class DroppedFile:
    """A file that waits, with its sidecars.

    Attributes:
        path: where it is read from.
        name: the name that it was dropped under.
        kept_name: the name that it has, or will have, in the mission's folder.
        copies: what must be copied there, by name. It is empty if the folder has the same file already.
        sidecars: the names of the dropped files that are read with it.
    """

    path: Path
    name: str
    kept_name: str
    copies: Mapping[str, Path]
    sidecars: list[str]

    @property
    def is_sidecar(self) -> bool:
        return self.name.lower().endswith(_NEVER_ALONE)

    def is_version_of(self, name: str) -> bool:
        """Tell whether a file of the folder has this one's name, or that name with a number."""
        stem, dot, endings = self.name.partition(".")
        return bool(re.fullmatch(rf"{re.escape(stem)}(-\d+)?{re.escape(dot + endings)}", name, re.IGNORECASE))


class Batch:
    """The files of one drop, in a temporary folder."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._directory = tempfile.TemporaryDirectory(prefix="uav-tour-waiting-", ignore_cleanup_errors=True)
        self.path = Path(self._directory.name)

    def discard(self) -> None:
        self._directory.cleanup()

    def place_for(self, name: str) -> Path:
        """Return where a new file is to wait."""
        path = self.path / self._folder.file_named(name).name
        if path.name.lower() in (each.name.lower() for each in self.path.iterdir()):
            raise InputError(Fault("dropped_twice", "another of these files has the same name; add it afterwards"))
        return path

    def _is_in_folder(self, copies: Mapping[str, Path]) -> bool:
        for name, own in copies.items():
            other = self._folder.path / name
            if other.is_symlink() or not other.is_file() or not filecmp.cmp(other, own, shallow=False):
                return False
        return True

    def _dropped(self, name: str, dropped_names: Collection[str]) -> DroppedFile:
        """Return a file under the first name that is free in the folder, or that the same file has there."""
        sidecars = _sidecar_names(name)
        own_names = [name, *(other for other in dropped_names if other.lower() in sidecars)]
        taken = {path.name.lower() for path in self._folder.path.iterdir()}
        taken |= {other.lower() for other in dropped_names if other not in own_names}
        for number in count(1):
            kept_name = _numbered(name, number)
            copies = {_numbered(own, number): self.path / own for own in own_names}
            # A sidecar that is there already would change how the file is read.
            if taken.isdisjoint({kept_name.lower(), *_sidecar_names(kept_name)}):
                return DroppedFile(self.path / name, name, kept_name, copies, own_names[1:])
            if self._is_in_folder(copies):
                break
        return DroppedFile(self._folder.locate(kept_name), name, kept_name, {}, own_names[1:])

    def files(self) -> dict[str, DroppedFile]:
        """Return each file that is no sidecar of another, by its name."""
        names = sorted(path.name for path in self.path.iterdir())
        sidecars = {sidecar for name in names for sidecar in _sidecar_names(name)}
        return {name: self._dropped(name, names) for name in names if name.lower() not in sidecars}


def remove_stale_copies(folder: Folder) -> None:
    """Remove what a crash in the middle of a copy has left in the mission's folder."""
    for path in folder.path.glob(f"{_COPYING_PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _STALE_SECONDS:
                shutil.rmtree(path)


@contextmanager
def copied_in(folder: Folder, copies: Mapping[str, Path]) -> Iterator[None]:
    """Copy some files into the mission's folder, by name, and take them out again if what follows fails."""
    with ExitStack() as undoing:
        with tempfile.TemporaryDirectory(prefix=_COPYING_PREFIX, dir=folder.path) as hidden:
            for name, source in copies.items():
                path = folder.locate(name)
                whole = shutil.copyfile(source, Path(hidden, path.name))
                if path.exists():
                    raise InputError(changed_meanwhile())
                if not path.parent.exists():
                    path.parent.mkdir()
                    undoing.callback(path.parent.rmdir)
                whole.rename(path)
                undoing.callback(path.unlink)
        yield
        undoing.pop_all()


def changed_meanwhile() -> Fault:
    return Fault("adding_outdated", "the mission or its folder changed meanwhile, so nothing was added; look again")
