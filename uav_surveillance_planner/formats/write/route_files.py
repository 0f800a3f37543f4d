"""The names of an export's files, and the files of an earlier export that could be taken for them."""

import glob
import itertools
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...faults import Fault
from ...faults.parts import subjects_of
from ...values import limits
from ...values import validation as check
from ...values.plan import Plan
from ..files import read_bytes, remove, write_atomically

_FENCE = ".fence"
_LONGEST_LABEL = 40


def fence_beside(mission: Path) -> Path:
    """Return the default name of the fence that goes with a .waypoints mission."""
    return mission.with_stem(mission.stem + _FENCE)


def _label(title: str) -> str:
    return re.sub(r"[^\w-]+", "_", title)[:_LONGEST_LABEL]


def paths_for_routes(path: Path | None, plan: Plan) -> list[Path | None]:
    """Return a file for each route. Its name has the aircraft's, if those stay distinct in a file's name."""
    labels = [_label(title) if plan.mission.fleet else "" for title in plan.titles]
    if len({label.lower() for label in labels}) < len(labels):
        labels = [f"{number}_{label}".rstrip("_") for number, label in enumerate(labels, 1)]
    return [path and path.with_stem(f"{path.stem}_{label}") for label in labels]


def _family(path: Path) -> dict[Path, str]:
    """Return the files that any export under one name could have written, each with its route's label."""
    labels = {path: "", fence_beside(path): ""}
    for file in sorted(path.parent.glob(f"{glob.escape(path.stem)}_*{glob.escape(path.suffix)}")):
        labels[file] = file.stem.removeprefix(f"{path.stem}_").removesuffix(_FENCE)
    return {file: label for file, label in labels.items() if file.is_file()}


def _are_of_routes(labels: Iterable[str], plan: Plan) -> set[str]:
    """Return those of some labels that are surely routes': numbers that count up from 1, and the fleet's names."""
    given = set(labels)
    numbers = itertools.takewhile(given.__contains__, map(str, itertools.count(1)))
    aircraft = {_label(member.name) for member in plan.mission.fleet}
    return {*numbers, *(label for label in given if re.sub(r"_sortie_\d+$", "", label) in aircraft)}


def _warning_of(code: str, wording: str, files: Iterable[Path]) -> Fault:
    names = list(map(str, files))
    return Fault(code, wording, subjects=subjects_of("file", names), files=check.listing(names))


def clear_leftovers(names: Iterable[Path], written: Sequence[Path], plan: Plan) -> list[Fault]:
    """Rename the other routes' files of an export that is being replaced, and return warnings of those and the like.

    `names` are as the user gave them, and `written` the files that are about to be written. A file that only looks
    like a route's may be the user's own, so it is left alone.
    """
    new = {os.path.realpath(path) for path in written}
    renamed: dict[Path, None] = {}
    alike: dict[Path, None] = {}
    for name in names:
        family = _family(name)
        routes = _are_of_routes(family.values(), plan)
        is_replacing = any(label in routes and os.path.realpath(file) in new for file, label in family.items())
        for file, label in family.items():
            if os.path.realpath(file) in new:
                continue
            if is_replacing and label in routes and not file.is_symlink():
                renamed[file] = None
            else:
                alike[file] = None
    for file in renamed:
        with check.located(str(file)):
            write_atomically(f"{file}.old", read_bytes(file, limits.MISSION_BYTES))
        remove(file)
    warnings = []
    if renamed:
        wording = "left from an earlier export, so they now end in .old: {files}"
        warnings.append(_warning_of("earlier_export_renamed", wording, renamed))
    if others := [file for file in alike if file not in renamed]:
        wording = "not part of this export, though named like it, so do not fly them with it: {files}"
        warnings.append(_warning_of("file_like_export", wording, others))
    return warnings
