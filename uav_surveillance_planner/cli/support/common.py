"""What the commands share: declaring themselves, checking output names, talking to the user."""

import argparse
import math
import os
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ...compute.budget import Progress
from ...faults import Fault
from ...plotting.choice import plot_format
from ...values.validation import file_error
from .outcome import current_outcome

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = object


PLOT_HELP = "as an .html map, or a .png, .svg, .pdf or .jpg"


def command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], None], summary: str, *, has_json: bool = True
) -> argparse.ArgumentParser:
    # Without abbreviations, a flag added later cannot break a script.
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    parser.set_defaults(run=run, json=False)
    if has_json:
        parser.add_argument("--json", action="store_true", help="print the outcome as JSON, with each fault's code")
    return parser


def add_terrain(parser: argparse.ArgumentParser) -> None:
    help_text = "where the plan's elevation file or folder now is; repeat it for several"
    parser.add_argument("--terrain", type=Path, action="append", metavar="PATH", help=help_text)


def _check_folder_of(path: Path) -> None:
    if os.path.exists(path) and not os.path.isfile(path):
        # A pipe or a device needs no room in its folder.
        return
    folder = next(each for each in Path(os.path.realpath(path)).parents if os.path.exists(each))
    if not folder.is_dir():
        raise file_error("output_unwritable", path, "cannot be written: {folder} is not a folder", folder=str(folder))
    if not os.access(folder, os.W_OK):
        raise file_error(
            "output_unwritable", path, "cannot be written: the folder {folder} is read-only", folder=str(folder)
        )


def check_outputs(inputs: Iterable[Path], outs: Iterable[Path | None], plot: Path | None = None) -> None:
    """Refuse before the work, not after it, an output that would be lost or would destroy an input."""
    if plot:
        plot_format(plot)
    taken = [os.path.realpath(path) for path in inputs]
    for path in filter(None, (*outs, plot)):
        if os.path.realpath(path) in taken:
            raise file_error("output_taken", path, "this command also reads or writes that file; choose another name")
        if os.path.isdir(path):
            raise file_error("output_unwritable", path, "is a folder; give a file's name")
        _check_folder_of(path)
        taken.append(os.path.realpath(path))


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def tell_of_compiling() -> None:
    tell("compiling the planner's kernels; this takes about a minute, and only once")


def warn(warnings: Iterable[Fault]) -> None:
    for warning in dict.fromkeys(warnings):
        current_outcome().warnings.append(warning)
        tell(f"warning: {warning}")


class ProgressPrinter:
    """A progress callback that stays quiet on short work, and then prints a line every second or two."""

    def __init__(self) -> None:
        self._due = math.inf
        self._has_told_of_compiling = False

    def __call__(self, progress: Progress) -> None:
        if progress.stage == "compiling":
            if not self._has_told_of_compiling:
                tell_of_compiling()
            self._has_told_of_compiling = True
        elif self._due == math.inf:
            self._due = time.monotonic() + 1.5
        elif time.monotonic() >= self._due:
            self._due = time.monotonic() + 2.0
            share = f" {progress.fraction:.0%}" if progress.fraction else "..."
            best = f", best tour {progress.tour_time:.1f} s" if progress.tour_time else ""
            proven = f", lower bound {progress.lower_bound:.1f} s" if progress.lower_bound else ""
            tell(f"{progress.stage}{share}{best}{proven}")
