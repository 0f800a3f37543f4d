"""Parses the command line and turns errors into exit statuses."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import NoReturn

from .. import __version__
from ..faults import Fault
from ..values.errors import InfeasibleError, InputError, PlannerError, missing_package_advice
from ..values.validation import notices_to
from . import edit_command, export_commands, flight_commands, new_command, plan_commands
from .support.common import warn
from .support.outcome import begin_outcome, current_outcome

_INTERRUPTED = 130
_STATUSES = ((InputError, 2), (InfeasibleError, 3), (PlannerError, 1))


class _Parser(argparse.ArgumentParser):
    """A parser whose complaints are also part of the outcome."""

    def error(self, message: str) -> NoReturn:
        current_outcome().refusals.append(Fault("wrong_arguments", "{message}", message=message))
        super().error(message)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="uav-tour",
        description="Plan the shortest repeatable imaging tour for a fixed-wing aircraft.",
        epilog="Exit status: 0 done, 1 a check or transfer failed, 2 bad input, 3 infeasible.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (edit_command, new_command, plan_commands, export_commands, flight_commands):
        module.add_to(commands)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    """Run a command, and return its exit status."""
    refusals = current_outcome().refusals
    try:
        with notices_to(lambda message: warn([message])):
            arguments.run(arguments)
    except PlannerError as error:
        refusals += error.refusals
        lines = str(error).split("\n") if isinstance(error, InputError) else [error]
        print(*(f"error: {line}" for line in lines), sep="\n", file=sys.stderr)
        return next(status for kind, status in _STATUSES if isinstance(error, kind))
    except ModuleNotFoundError as error:
        refusals.append(Fault("package_missing", "{advice}", advice=missing_package_advice(error)))
        print(f"error: {refusals[-1]}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        refusals.append(Fault("interrupted", "interrupted"))
        print(refusals[-1], file=sys.stderr)
        return _INTERRUPTED
    return 0


def _parse_and_run(words: Sequence[str]) -> int:
    outcome = current_outcome()
    try:
        arguments = build_parser().parse_args(words)
    except SystemExit as stop:
        if outcome.refusals and "--json" in words:
            print(outcome.as_json(stop.code, ""))
        raise
    if not arguments.json:
        return _run(arguments)
    with redirect_stdout(io.StringIO()) as printed:
        status = _run(arguments)
    print(outcome.as_json(status, printed.getvalue()))
    return status


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Importing numba makes many long-lived objects; sweeping them again and again is a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    begin_outcome()
    status = 0
    try:
        status = _parse_and_run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status
