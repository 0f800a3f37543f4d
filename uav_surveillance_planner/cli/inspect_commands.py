"""`verify` and `example`."""

import argparse
from pathlib import Path

from ..errors import VerificationError
from ..examples import DEFAULT, example_names, example_path
from ..formats.plan_file import load_plan
from ..verification import find_violations
from .common import Commands, command


def add_to(commands: Commands) -> None:
    verify = command(commands, "verify", _verify, "check a plan against the mission inside it")
    verify.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")

    example = command(commands, "example", _example, "print a bundled mission")
    names = ", ".join(example_names())
    example.add_argument("name", nargs="?", default=DEFAULT, metavar="NAME", help=f"{names} (default: {DEFAULT})")


def _verify(arguments: argparse.Namespace) -> None:
    plan = load_plan(arguments.plan)
    if faults := find_violations(plan):
        print("\n".join(faults))
        raise VerificationError(f"{arguments.plan} is not valid: do not fly it")
    print(f"valid: initial time {plan.route.initial_time:.2f} s, tour time {plan.route.tour_time:.2f} s")


def _example(arguments: argparse.Namespace) -> None:
    print(example_path(arguments.name).read_text(encoding="utf-8"), end="")
