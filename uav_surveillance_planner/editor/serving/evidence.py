"""Unpacks the one request that brings all of a review's files, so that none of them outlasts it.

Its body is a line of JSON, and then the bytes of each file that the line lists under `files`.
"""

from pathlib import Path
from typing import Any, BinaryIO

from ...formats.read.values.documents import parse_json
from ...values import limits
from ...values import validation as check
from ..document.folder import Folder

_CHUNK_BYTES = 2**20


def _copy(source: BinaryIO, path: Path, size: int) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "xb") as file:
        for start in range(0, size, _CHUNK_BYTES):
            file.write(source.read(min(_CHUNK_BYTES, size - start)))


def unpacked(body: Path, folder: Folder) -> tuple[dict[str, Any], list[Path]]:
    """Write a body's files beside it. Return its first line, and each log, table or folder of pictures.

    A file gives the number of its `source`, its `size`, and its `path` as a list of names. The first of those names
    is the source's own.
    """
    sources: dict[int, Path] = {}
    with open(body, "rb") as packed:
        order = parse_json(packed.readline(limits.MISSION_BYTES).decode(errors="replace"))
        check.instance("a review's request", order, dict)
        check.instance("files", order.get("files"), list)
        for entry in order["files"]:
            check.instance("a file", entry, dict)
            check.instance("a file's path", entry.get("path"), list)
            number = check.whole("source", entry.get("source"), 0, limits.FEATURES)
            first, *rest = [folder.file_named(str(name)).name for name in entry["path"] or [""]]
            # Two logs may have one name.
            sources[number] = body.parent / str(number) / first
            _copy(
                packed, sources[number].joinpath(*rest), check.whole("size", entry.get("size"), 0, limits.UPLOAD_BYTES)
            )
    return order, list(sources.values())
