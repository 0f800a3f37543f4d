"""The one place that reads and writes files."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ..faults import Fault, Figure, Key, Subject
from ..values.errors import InputError, LimitError
from ..values.validation import notice
from .entries import remedies_in_entry

FilePath = str | os.PathLike[str]
# What each file is to hold, or None for one that is to go.
_Changes = dict[FilePath, bytes | None]

_held_back: ContextVar[_Changes | None] = ContextVar("held_back", default=None)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows's code pages for western and central Europe, Cyrillic, Greek, Turkish, the Baltic and East Asia.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "shift_jis", "gbk", "big5", "euc_kr")


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            Fault("file_unreadable", "cannot be read: {detail}", detail=str(getattr(error, "strerror", error)))
        ) from None
    if len(data) > limit:
        raise LimitError(
            Fault("over_limit", "the file is over the limit of {limit}", limit=Figure(limit // 2**20, "MiB"))
        )
    return data


def encoding_question(data: bytes) -> dict[str, Any]:
    """Return the parts of a fault that asks for an encoding: those that can read some text, and a sample of each."""
    samples = {}
    for encoding in _CODE_PAGES:
        with suppress(UnicodeError):
            text = data.decode(encoding)
            word = re.search(r"[\w ]{0,15}[^\x00-\x7f]+[\w ]{0,15}", text)
            if word and "\0" not in text:
                samples[encoding] = word[0].strip()[:40]
    return {
        "answer": Key("encoding"),
        "choices": list(samples),
        "samples": list(samples.values()),
        "remedies": remedies_in_entry("encoding", samples),
    }


def decode(data: bytes, declared: str | None = None, legacy: str | None = None) -> str:
    """Decode by the byte-order mark, else the declared encoding, else UTF-8, else `legacy` or Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:4]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or [declared or "utf-8", "utf-8", legacy or "cp1252"]:
        try:
            text = data.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text:
            if encoding == "cp1252" and encoding not in (declared, legacy):
                notice(
                    Fault(
                        "encoding_assumed",
                        "is not UTF-8, so it was read as Windows-1252; "
                        "if a name looks wrong, give its '{key.encoding}'",
                        **encoding_question(data),
                    )
                )
            # Some tools add a second mark, or end the file with Ctrl-Z.
            return (re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text).lstrip("\ufeff").rstrip("\x1a")
    raise InputError(
        Fault(
            "encoding_needed",
            "is not text in UTF-8, UTF-16 or {tried}; save it as UTF-8, or give its '{key.encoding}'",
            tried=legacy or "Windows-1252",
            **encoding_question(data),
        )
    )


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Leave either the old file or the whole new one, never a part."""
    with _changes() as changes:
        changes[path] = content.encode() if isinstance(content, str) else content


def remove(path: FilePath) -> None:
    with _changes() as changes:
        changes[path] = None


@contextmanager
def written_together() -> Iterator[None]:
    """Hold back every write and removal inside, and then make them all or none. An exception inside makes none."""
    with _changes():
        yield


@contextmanager
def _changes() -> Iterator[_Changes]:
    """Yield the changes that are being held back. The outermost block makes them as it ends."""
    changes = _held_back.get()
    if changes is not None:
        yield changes
        return
    changes = {}
    token = _held_back.set(changes)
    try:
        yield changes
    finally:
        _held_back.reset(token)
    _make(changes)


@contextmanager
def _writing(name: FilePath) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(
            Fault(
                "file_unwritable",
                "{file}: cannot be written: {detail}",
                subjects=[Subject("file", str(name))],
                file=name,
                detail=str(getattr(error, "strerror", error)),
            )
        ) from None


class _Swap:
    """One file's change, in steps that can be undone. With `data` of None the file is removed."""

    def __init__(self, name: FilePath, data: bytes | None) -> None:
        self.name = name
        self._data = data
        self._path = Path(os.path.realpath(name))
        self._new = self._path.with_name(f".{secrets.token_hex(8)}.part")
        self._old = self._new.with_suffix(".old")
        self._is_set_aside = False

    def prepare(self) -> None:
        if self._data is None:
            return
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with open(self._new, "xb") as file:
            file.write(self._data)
            file.flush()
            os.fsync(file.fileno())
        if self._path.exists():
            shutil.copymode(self._path, self._new)

    def set_old_aside(self) -> None:
        if self._path.exists():
            self._path.replace(self._old)
        self._is_set_aside = True

    def put_in_place(self) -> None:
        if self._data is None:
            self._path.unlink(missing_ok=True)
        else:
            self._new.replace(self._path)

    def undo(self) -> None:
        if self._old.exists():
            self._old.replace(self._path)
        elif self._is_set_aside:
            self._path.unlink(missing_ok=True)

    def drop_old(self) -> None:
        self._old.unlink(missing_ok=True)

    def drop_new(self) -> None:
        self._new.unlink(missing_ok=True)


def _swap_all(swaps: list[_Swap]) -> None:
    """Put prepared files in place. The old ones all go first, so that not even a power cut leaves old beside new."""
    try:
        # A lone file is replaced in one step.
        for swap in swaps if len(swaps) > 1 else ():
            with _writing(swap.name):
                swap.set_old_aside()
        for swap in swaps:
            with _writing(swap.name):
                swap.put_in_place()
    except BaseException:
        for swap in swaps:
            with suppress(OSError):
                swap.undo()
        raise
    for swap in swaps:
        with suppress(OSError):
            swap.drop_old()


def _make(changes: _Changes) -> None:
    swaps: list[_Swap] = []
    streams: dict[FilePath, bytes] = {}
    try:
        for name, data in changes.items():
            with _writing(name):
                if data is not None and Path(name).exists() and not Path(name).is_file():
                    # A pipe or a device must be written to, not replaced.
                    streams[name] = data
                else:
                    swaps.append(_Swap(name, data))
                    swaps[-1].prepare()
        for name, data in streams.items():
            with _writing(name):
                Path(name).write_bytes(data)
        _swap_all(swaps)
    finally:
        for swap in swaps:
            with suppress(OSError):
                swap.drop_new()
