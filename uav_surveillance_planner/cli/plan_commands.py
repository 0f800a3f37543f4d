"""`example`, `plan`, `pareto` and `verify`."""

import argparse
import math
from dataclasses import asdict, replace
from pathlib import Path

from ..errors import VerificationError
from ..examples import DEFAULT, example_names, example_text
from ..formats.files import write_atomically
from ..formats.read.mission_file import load_mission_and_sources
from ..formats.read.plan_file import load_plan, load_plan_for_its_order
from ..formats.write.plan_file import save_plan
from ..formats.write.visit_table import times_of, visit_table
from ..handling import margin_advice
from ..plan import Plan
from ..planning.problem.options import DEFAULT_SPACING, METHODS, SOLVERS, Options
from ..plotting.choice import draw, plot_format
from ..verification import find_violations
from .common import Commands, ProgressPrinter, add_terrain, check_outputs, command, warn
from .quantities import seconds


def add_to(commands: Commands) -> None:
    example = command(commands, "example", _example, "print a bundled mission")
    names = ", ".join(example_names())
    example.add_argument("name", nargs="?", default=DEFAULT, metavar="NAME", help=f"{names} (default: {DEFAULT})")

    plan = command(commands, "plan", _plan, "plan a tour and print its visits")
    _add_shared(plan, "PLAN.json", "write the plan")
    plan.add_argument("--max-initial-time", type=seconds, metavar="S", help="replace the mission's max_initial_time")
    plan.add_argument("--max-tour-time", type=seconds, metavar="S", help="replace the mission's max_tour_time")
    plan.add_argument("--warm-start", type=Path, metavar="PLAN.json", help="resume from an earlier plan")

    pareto = command(
        commands, "pareto", _pareto, "trade the initial time against the tour time, or that against priority"
    )
    _add_shared(pareto, "FRONT.csv", "write the front, which is also printed")
    pareto.add_argument(
        "--initial-times", type=seconds, nargs="+", metavar="S", help="the limits to try (default: the whole range)"
    )
    pareto.add_argument(
        "--tour-times", type=seconds, nargs="+", metavar="S", help="with priorities, the max_tour_times to try"
    )

    verify = command(commands, "verify", _verify, "check a plan against the mission inside it")
    verify.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")
    add_terrain(verify)


def _add_shared(parser: argparse.ArgumentParser, out_name: str, out_help: str) -> None:
    parser.add_argument("mission", type=Path, metavar="MISSION", help="a YAML or JSON mission file")
    parser.add_argument("--out", type=Path, metavar=out_name, help=out_help)
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw it as .png, .svg, .pdf or .jpg; a tour also as an .html map"
    )
    parser.add_argument("--method", choices=METHODS, default="best", help="default: best")
    sampling = parser.add_mutually_exclusive_group()
    sampling.add_argument(
        "--spacing",
        type=int,
        metavar="1..7",
        help=f"grid for paper and greedy; 7 is finest (default: {DEFAULT_SPACING})",
    )
    sampling.add_argument("--samples", type=int, metavar="N", help="random poses a target, in place of a grid")
    parser.add_argument("--solver", choices=SOLVERS, help="for paper (default: lkh if elkai is installed, else lns)")
    parser.add_argument("--time-limit", type=seconds, metavar="S", help="plan for this long (default: a fixed effort)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def _options(arguments: argparse.Namespace) -> Options:
    return Options(**{name: getattr(arguments, name) for name in asdict(Options())})


def _plan(arguments: argparse.Namespace) -> None:
    options = _options(arguments)
    mission, sources = load_mission_and_sources(arguments.mission, has_time_limit=arguments.max_tour_time is not None)
    check_outputs(sources, [arguments.out], arguments.plot)
    if arguments.max_initial_time is not None:
        mission = replace(mission, max_initial_time=arguments.max_initial_time)
    if arguments.max_tour_time is not None:
        mission = replace(mission, max_tour_time=arguments.max_tour_time)
    warm_start = load_plan_for_its_order(arguments.warm_start) if arguments.warm_start else None

    from ..planning.planner import plan_tour

    plan = plan_tour(mission, **asdict(options), warm_start=warm_start, on_progress=ProgressPrinter())
    warn(each for each in (*plan.warnings, *margin_advice(mission)) if each not in mission.notes)
    if arguments.out:
        save_plan(plan, arguments.out)
    if arguments.plot:
        draw(plan, arguments.plot)
    print(visit_table(plan))


def _front_row(plan: Plan) -> str:
    if plan.mission.is_one_tour:
        return f"{plan.route.initial_time:.4f},{plan.route.tour_time:.4f}\n"
    return f"{math.ceil(100 * max(route.tour_time for route in plan.routes)) / 100:.2f},{plan.priority:.10g}\n"


def _pareto(arguments: argparse.Namespace) -> None:
    options = _options(arguments)
    mission, sources = load_mission_and_sources(arguments.mission, has_time_limit=bool(arguments.tour_times))
    check_outputs(sources, [arguments.out], arguments.plot)
    if arguments.plot:
        plot_format(arguments.plot, may_be_page=False)

    from ..planning.pareto import pareto_front

    front = pareto_front(
        mission,
        **asdict(options),
        initial_times=arguments.initial_times,
        tour_times=arguments.tour_times,
        on_progress=ProgressPrinter(),
    )
    warn(warning for plan in front for warning in plan.warnings if warning not in mission.notes)
    text = "initial_time,tour_time\n" if mission.is_one_tour else "max_tour_time,priority\n"
    text += "".join(map(_front_row, front))
    if arguments.out:
        write_atomically(arguments.out, text)
    if arguments.plot:
        from ..plotting.front import plot_front

        plot_front(front, arguments.plot)
    print(text, end="")


def _verify(arguments: argparse.Namespace) -> None:
    plan = load_plan(arguments.plan, arguments.terrain)
    if faults := find_violations(plan):
        print("\n".join(faults))
        raise VerificationError(f"{arguments.plan} is not valid: do not fly it")
    print(f"valid: {times_of(plan)}")


def _example(arguments: argparse.Namespace) -> None:
    print(example_text(arguments.name), end="")
