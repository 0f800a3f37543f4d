"""`verify`, `simulate` and `example`."""

import argparse
from pathlib import Path

from ..errors import VerificationError
from ..examples import DEFAULT, example_names, example_path
from ..formats.plan_file import load_plan
from ..verification import find_violations
from .common import Commands, ProgressPrinter, check_outputs, command, tell


def add_to(commands: Commands) -> None:
    verify = command(commands, "verify", _verify, "check a plan against the mission inside it")
    verify.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")

    simulate = command(commands, "simulate", _simulate, "fly a plan on a simulated aircraft and judge its images")
    simulate.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")
    simulate.add_argument("--plot", type=Path, metavar="FILE", help="draw the flown track over the planned one")
    simulate.add_argument("--model", default="auto", help="jsbsim or point-mass (default: JSBSim where it suits)")

    example = command(commands, "example", _example, "print a bundled mission")
    names = ", ".join(example_names())
    example.add_argument("name", nargs="?", default=DEFAULT, metavar="NAME", help=f"{names} (default: {DEFAULT})")


def _verify(arguments: argparse.Namespace) -> None:
    plan = load_plan(arguments.plan)
    if faults := find_violations(plan):
        print("\n".join(faults))
        raise VerificationError(f"{arguments.plan} is not valid: do not fly it")
    print(f"valid: initial time {plan.route.initial_time:.2f} s, tour time {plan.route.tour_time:.2f} s")


def _simulate(arguments: argparse.Namespace) -> None:
    from ..simulation.aircraft import why_not_jsbsim
    from ..simulation.flight import flight_report, fly

    check_outputs([arguments.plan], None, arguments.plot)
    plan = load_plan(arguments.plan)
    if arguments.model == "auto" and (obstacle := why_not_jsbsim(plan.mission)):
        tell(f"not using JSBSim: {obstacle}")
    violations = find_violations(plan)
    flight = fly(plan, arguments.model, ProgressPrinter())
    print(flight_report(flight))
    if arguments.plot and sorted(plan.route.order) == sorted(flight.verdicts):
        from ..plotting.flight import plot_flight

        plot_flight(flight, arguments.plot)
    if faults := flight.faults + [f"the plan itself is not valid: {violation}" for violation in violations[:3]]:
        raise VerificationError("; ".join(faults))


def _example(arguments: argparse.Namespace) -> None:
    print(example_path(arguments.name).read_text(encoding="utf-8"), end="")
