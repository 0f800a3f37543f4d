"""The geotags of the pictures in a folder, and in those within it."""

import os
from pathlib import Path, PurePosixPath

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from .geotag import Geotag
from .tags import read_geotag

_DEVELOPED = (".jpg", ".jpeg", ".tif", ".tiff")
# Those that are no TIFF within cannot be read, and are named unless they have a JPEG.
_RAW = (".dng", ".arw", ".nef", ".cr2", ".pef", ".srw", ".iiq", ".3fr", ".cr3", ".raf", ".rw2", ".orf", ".heic")
SUFFIXES = (*_DEVELOPED, *_RAW)
# Mission Planner leaves the originals, and writes tagged copies with this ending.
_COPY = "_geotag"


def _picture_names(folder: Path) -> list[PurePosixPath]:
    """Return the pictures' paths within a folder, with the raw ones last. Hidden files are thumbnails or the like."""

    def refuse(error: OSError) -> None:
        raise InputError(
            Fault(
                "file_unreadable", "cannot be read: {detail}: {file}", detail=str(error.strerror), file=error.filename
            )
        )

    names = []
    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in files:
            path = Path(parent, name)
            if path.suffix.lower() in SUFFIXES and not name.startswith(".") and path.is_file():
                names.append(PurePosixPath(path.relative_to(folder).as_posix()))
        check.whole("the number of pictures", len(names), 0, limits.FEATURES)
    return sorted(names, key=lambda name: (name.suffix.lower() in _RAW, name))


def _notice_left_out(names: list[str], why: str) -> None:
    if names:
        check.notice(
            Fault(
                "features_skipped",
                "left out {counted} {why}: {names}",
                counted=check.counted(len(names), "picture"),
                why=why,
                names=check.listing(names),
            )
        )


def geotags_in_folder(folder: Path) -> list[Geotag]:
    """Return a geotag for each picture that has one. A raw file and its JPEG are one picture."""
    names = _picture_names(folder)
    if not names:
        raise InputError(
            Fault(
                "nothing_in_file",
                "holds no pictures; give a folder of JPEG, TIFF or raw files, or name each flight log",
            )
        )
    geotags = []
    # The places of the pictures with each name, less its suffix. A card's names come round again.
    places: dict[str, set[tuple[float, float]]] = {}
    untagged = []
    unread = []
    for name in names:
        try:
            geotag = read_geotag(folder / name, str(name))
        except InputError:
            unread.append(name)
            continue
        if geotag is None:
            untagged.append(name)
            continue
        known = places.setdefault(name.stem.lower().removesuffix(_COPY), set())
        place = round(geotag.lat, 5), round(geotag.lon, 5)
        if place not in known:
            known.add(place)
            geotags.append(geotag)
    if not geotags:
        raise InputError(
            Fault(
                "nothing_in_file",
                "has {counted}, but no geotag that can be read; tag them first, "
                "or give the flight's log or a table of their places",
                counted=check.counted(len(names), "picture"),
            )
        )
    copied = {PurePosixPath(each.name).stem.lower() for each in geotags}

    def has_no_twin(name: PurePosixPath) -> bool:
        stem = name.stem.lower()
        return stem + _COPY not in copied and not (name.suffix.lower() in _RAW and stem in copied)

    _notice_left_out([str(name) for name in untagged if has_no_twin(name)], "with no geotag")
    _notice_left_out([str(name) for name in unread if has_no_twin(name)], "that cannot be read")
    return geotags
