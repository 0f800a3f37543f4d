"""Finds the rasters that a mission's paths name: plain files, packed ones, and those of a folder."""

import gzip
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from ..faults import Fault, Subject
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError

# What a folder gave when plan format 2 was released. A stored plan's digest may cover these alone.
FIRST_SUFFIXES = (".tif", ".tiff", ".hgt", ".dt0", ".dt1", ".dt2")
# Naming the driver keeps GDAL from taking a file for one of its virtual or network formats.
DRIVERS = {
    ".tif": "GTiff",
    ".tiff": "GTiff",
    ".hgt": "SRTMHGT",
    ".dt0": "DTED",
    ".dt1": "DTED",
    ".dt2": "DTED",
    ".asc": "AAIGrid",
    ".bil": "EHdr",
    ".flt": "EHdr",
}
_KINDS = f"{', '.join(DRIVERS)}, plain or in a .zip or .gz"
# What GIS tools derive from heights, and the quality layers of AW3D30, ASTER, NASADEM and Copernicus.
_OTHER_LAYER = re.compile(
    r"hill.?shad|shaded|schummer|(?<![a-z])"
    r"(hs|shade|slope|aspect|roughness|tri|tpi|curvature|ndvi|ndsm|chm|mask|msk|stk|num|qa|wbm|swb|edm|flm|hem)"
    r"(?![a-z])"
)


@dataclass(frozen=True)
class RasterFile:
    """A raster as it now is, so that nothing remembered of it outlives a change.

    `member` is its name inside a zip. `collection` is the folder or zip that it was found in, if it was not named.
    """

    path: str
    size: int
    changed: int
    member: str = ""
    collection: str = ""

    @property
    def is_gzipped(self) -> bool:
        return self.path.lower().endswith(".gz")

    @property
    def name(self) -> str:
        """Return the file's name once it is unpacked."""
        if self.member:
            return PurePosixPath(self.member).name
        if self.is_gzipped:
            return Path(self.path).stem
        return Path(self.path).name

    @property
    def title(self) -> str:
        return f"{self.path}/{self.member}" if self.member else self.path

    @property
    def subject(self) -> Subject:
        return Subject("file", self.path)

    @property
    def gdal_path(self) -> str:
        if self.member:
            return f"/vsizip/{self.path}/{self.member}"
        return f"/vsigzip/{self.path}" if self.is_gzipped else self.path

    @property
    def is_named_as_another_layer(self) -> bool:
        return bool(_OTHER_LAYER.search(self.name.lower()))

    @contextmanager
    def unpacked(self) -> Iterator[IO[bytes] | gzip.GzipFile]:
        if self.member:
            with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as file:
                yield file
        else:
            with gzip.open(self.path) if self.is_gzipped else open(self.path, "rb") as file:
                yield file


def _is_raster(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return path.suffix in DRIVERS and not path.name.startswith(".")


def _members(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return sorted(filter(_is_raster, archive.namelist()))
    except (zipfile.BadZipFile, NotImplementedError) as error:
        raise InputError(
            Fault(
                "elevation_damaged",
                "{file} is not a readable zip archive",
                typed=": {detail}",
                file=path.name,
                detail=str(error),
            )
        ) from None


def _in_file(path: Path, folder: str = "") -> list[RasterFile]:
    status = path.stat()
    name = path.name.lower()
    if name.endswith(".zip"):
        members = _members(path)
        collection = folder or (str(path) if len(members) > 1 else "")
        return [RasterFile(str(path), status.st_size, status.st_mtime_ns, member, collection) for member in members]
    if _is_raster(name.removesuffix(".gz")):
        return [RasterFile(str(path), status.st_size, status.st_mtime_ns, "", folder)]
    return []


def _in_folder(folder: Path) -> list[RasterFile]:
    """Return the rasters in a folder.

    Downloads unpack into a folder for each tile, so those are looked in if this one has none of its own.
    """
    for pattern in ("[!.]*", "[!.]*/[!.]*"):
        files = sorted(each for each in folder.glob(pattern) if each.is_file())
        rasters = []
        for file in files:
            if file.suffix.lower() != ".zip" or zipfile.is_zipfile(file):
                rasters += _in_file(file, str(folder))
        if rasters:
            return rasters
    raise InputError(Fault("nothing_in_file", "the folder holds no elevation file: {kinds}", kinds=_KINDS))


def _at(path: Path) -> list[RasterFile]:
    if path.is_dir():
        return _in_folder(path)
    if not path.is_file():
        raise InputError(Fault("file_unreadable", "there is no such file or folder on this computer"))
    if rasters := _in_file(path):
        return rasters
    raise InputError(Fault("unknown_format", "an elevation file's name must end in {kinds}", kinds=_KINDS))


def rasters_in(paths: Sequence[str]) -> tuple[RasterFile, ...]:
    """Return each raster of some files and folders, in their order."""
    rasters: list[RasterFile] = []
    for path in map(Path, paths):
        with check.in_file(path):
            try:
                rasters += _at(path)
            except (OSError, ValueError) as error:
                raise InputError(
                    Fault("file_unreadable", "cannot be read: {detail}", detail=str(getattr(error, "strerror", error)))
                ) from None
    check.whole("the number of elevation files", len(rasters), 1, limits.TERRAIN_TILES)
    return tuple(rasters)
