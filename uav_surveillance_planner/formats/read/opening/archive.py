"""Zip archives: a KMZ, or zipped shapefiles and other map files. They are unpacked in memory alone."""

import io
import posixpath
import zipfile
import zlib
from urllib.parse import unquote

from ....faults import Fault, Figure
from ....values import limits
from ....values.errors import InputError, LimitError


class Archive:
    """A zip archive in memory. One inside another, its `parent`, shares the limits on size with it."""

    def __init__(self, data: bytes, parent: "Archive | None" = None) -> None:
        self._outermost: Archive = parent._outermost if parent else self
        self._depth: int = parent._depth + 1 if parent else 1
        self._unpacked_bytes = 0
        self._member_count = 0
        if self._depth > limits.ARCHIVE_NESTING:
            raise LimitError(
                Fault(
                    "over_limit", "archives are nested past the limit of {limit} levels", limit=limits.ARCHIVE_NESTING
                )
            )
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
            raise InputError(
                Fault("file_malformed", "is not a readable KMZ, workbook or zip archive: {detail}", detail=str(error))
            ) from None
        members = self._zip.infolist()
        whole = self._outermost
        whole._member_count += len(members)
        whole._unpacked_bytes += sum(member.file_size for member in members)
        if whole._member_count > limits.ARCHIVE_MEMBERS or whole._unpacked_bytes > limits.UNPACKED_BYTES:
            raise LimitError(
                Fault(
                    "over_limit",
                    "the archive is over the limit of {files} files or {size} unpacked",
                    files=limits.ARCHIVE_MEMBERS,
                    size=Figure(limits.UNPACKED_BYTES // 2**20, "MiB"),
                )
            )
        # Other methods cannot be stopped part-way, and Google Earth does not read them either.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise InputError(Fault("unknown_format", "the archive's compression is not the usual one; save it again"))
        self._members = {m.filename.replace("\\", "/"): m for m in members if "__MACOSX" not in m.filename}
        self.names = list(self._members)

    def ending_in(self, *suffixes: str) -> list[str]:
        return [name for name in self.names if name.lower().endswith(suffixes)]

    def find(self, link: str, beside: str = "") -> str | None:
        """Return the member that a relative link names, whatever its case."""
        wanted = posixpath.normpath(posixpath.join(posixpath.dirname(beside), unquote(link).replace("\\", "/"))).lower()
        return next((name for name in self.names if name.lower() == wanted), None)

    def read(self, name: str) -> bytes:
        if self._members[name].file_size > limits.FEATURE_FILE_BYTES:
            raise LimitError(
                Fault(
                    "over_limit",
                    "a file inside is over the limit of {limit}",
                    limit=Figure(limits.FEATURE_FILE_BYTES // 2**20, "MiB"),
                )
            )
        try:
            with self._zip.open(self._members[name]) as file:
                return file.read(limits.FEATURE_FILE_BYTES)
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
            raise InputError(
                Fault("file_malformed", "is not a readable KMZ, workbook or zip archive: {detail}", detail=str(error))
            ) from None
