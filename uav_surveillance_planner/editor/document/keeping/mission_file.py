"""The mission's own file, which keeps its encoding, its byte-order mark and its line ends."""

import json
import re
from collections import Counter
from contextlib import suppress
from difflib import SequenceMatcher

from ....formats.files import read_bytes, write_atomically
from ....formats.read.mission_file import mission_text
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..folder import Folder, stamp_of

_LINE_END = re.compile(r"\r*\n|\r")
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
# With these, a byte-order mark is decoded as a character, and so is written back.
_WIDE_ENCODINGS = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")


def _encoding_of(data: bytes) -> str:
    """Return the encoding that the reader of missions takes some bytes to be in."""
    text = mission_text(data)
    stated = re.findall(r"(?m)^encoding:\W*([\w-]+)", text)
    for encoding in ("utf-8", *stated, "cp1252", *_WIDE_ENCODINGS):
        with suppress(UnicodeError, LookupError):
            if _LINE_END.sub("\n", data.decode(encoding)).lstrip("\ufeff").rstrip("\x1a") == text:
                return encoding
    return "utf-8"


def _with_line_ends(text: str, earlier: str) -> str:
    """Return some text in which each line of an earlier text ends as it did, and each new line as most did."""
    ends = Counter(_LINE_END.findall(earlier))
    usual = max(ends, key=ends.__getitem__, default="\n")
    old_lines = _LINE.findall(earlier)
    new_lines = _LINE.findall(text)
    lines = [line.replace("\n", usual) for line in new_lines]
    if len(ends) > 1:
        matcher = SequenceMatcher(None, [_LINE_END.sub("\n", line) for line in old_lines], new_lines, autojunk=False)
        for old, new, size in matcher.get_matching_blocks():
            lines[new : new + size] = old_lines[old : old + size]
    return "".join(lines)


def _escaped(character: str, encoding: str, is_json: bool) -> str:
    """Return a character, or its escape if an encoding lacks it. The editor writes such text only in quotes."""
    try:
        character.encode(encoding)
    except UnicodeError:
        return json.dumps(character)[1:-1] if is_json else f"\\U{ord(character):08x}"
    return character


def in_form_of(earlier: bytes, text: str, *, is_json: bool) -> bytes:
    """Return the bytes of some text, in the form of a file's earlier bytes."""
    encoding = _encoding_of(earlier)
    whole = earlier.decode(encoding)
    marks = whole[: len(whole) - len(whole.lstrip("\ufeff"))]
    ending = whole[len(whole.rstrip("\x1a")) :]
    lines = _with_line_ends(text, whole.lstrip("\ufeff").rstrip("\x1a"))
    escapes = {ord(each): _escaped(each, encoding, is_json) for each in set(text)}
    data = (marks + lines.translate(escapes) + ending).encode(encoding)
    with suppress(InputError):
        if mission_text(data) == text.translate(escapes):
            return data
    # The key `encoding` was changed, and the file's own would now be misread. UTF-8 never is.
    return lines.encode()


class MissionFile:
    """The file that a mission is saved in.

    Attributes:
        data: what it held when it was last read or written; None if there was no file.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.path = folder.mission_path
        self.is_json = self.path.suffix.lower() == ".json"
        self._stamp = stamp_of(self.path)
        self.data = self._read()
        # The last bytes that were text, whose form a save keeps.
        self._form = b""

    def _read(self) -> bytes | None:
        if not self.path.exists():
            return None
        with check.located(str(self.path)):
            return read_bytes(self._folder.locate(self.path.name), limits.MISSION_BYTES)

    def text(self) -> str:
        text = mission_text(self.data or b"")
        self._form = self.data or self._form
        return text

    def read_again(self, *, is_thorough: bool) -> bool:
        """Tell whether another program has changed it. Unless `is_thorough`, its time and size are trusted."""
        stamp = stamp_of(self.path)
        if stamp == self._stamp and not is_thorough:
            return False
        earlier = self.data
        self.data = self._read()
        self._stamp = stamp
        return self.data != earlier

    def write(self, text: str) -> None:
        data = in_form_of(self._form, text, is_json=self.is_json)
        write_atomically(self._folder.locate(self.path.name), data)
        self.data = self._form = data
        # Another program may write before the file could be stamped, so it is read again.
        self._stamp = None
