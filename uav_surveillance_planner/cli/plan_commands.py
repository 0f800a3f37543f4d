"""`example`, `schema`, `plan`, `pareto` and `verify`."""

import argparse
import json
import math
from dataclasses import asdict, replace
from pathlib import Path

from ..compute.budget import Progress
from ..examples import DEFAULT, example_names, example_text
from ..faults import Fault
from ..faults.fault import changed
from ..formats.files import write_atomically, written_together
from ..formats.read.mission_file import load_mission_and_sources
from ..formats.read.plan_file import load_plan, load_plan_for_its_order
from ..formats.read.values.mission_keys import mission_schema
from ..formats.write.plan_file import save_plan
from ..formats.write.visit_table import gap_percent, times_of, visit_table
from ..planning.problem.options import DEFAULT_SPACING, METHODS, SOLVERS, Options
from ..plotting.choice import draw, plot_format
from ..values.aircraft_performance import margin_advice
from ..values.errors import CancelledError, InfeasibleError, InputError, VerificationError
from ..values.mission import Mission
from ..values.plan import Plan
from ..values.validation import listing
from ..verification import find_violations
from .support.common import Commands, ProgressPrinter, add_terrain, check_outputs, command, tell, warn
from .support.interruption import Interruption
from .support.kept_views import cost_of_views, with_views_of
from .support.outcome import current_outcome
from .support.quantities import seconds
from .support.review_arguments import EVIDENCE_HELP, add_review_choices, review_choices

_MISSION_HELP = "a YAML or JSON mission file"


def add_to(commands: Commands) -> None:
    example = command(commands, "example", _example, "print a bundled mission", has_json=False)
    names = ", ".join(example_names())
    example.add_argument("name", nargs="?", default=DEFAULT, metavar="NAME", help=f"{names} (default: {DEFAULT})")

    command(
        commands,
        "schema",
        _schema,
        "print the JSON Schema of mission files, with which editors complete them",
        has_json=False,
    )

    plan = command(commands, "plan", _plan, "plan a tour and print its visits")
    plan.add_argument("mission", type=Path, nargs="?", metavar="MISSION", help=f"{_MISSION_HELP}; optional with --from")
    _add_shared(plan, "PLAN.json", "write the plan")
    plan.add_argument("--max-initial-time", type=seconds, metavar="S", help="replace the mission's max_initial_time")
    plan.add_argument("--max-tour-time", type=seconds, metavar="S", help="replace the mission's max_tour_time")
    plan.add_argument("--warm-start", type=Path, metavar="PLAN.json", help="begin the search from an earlier plan")
    plan.add_argument(
        "--keep-views", type=Path, metavar="PLAN.json", help="image each point from where an earlier plan did"
    )
    resuming = plan.add_argument_group("after a flight that was cut short")
    resuming.add_argument("--from", dest="flown", type=Path, metavar="PLAN.json", help="the plan that was flown")
    resuming.add_argument(
        "--log",
        type=Path,
        nargs="+",
        metavar="LOG",
        help=f"{EVIDENCE_HELP}. What they imaged is left out",
    )
    resuming.add_argument("--route", metavar="NAME", help="the route of the first log, if its track leaves a doubt")
    add_review_choices(resuming)
    add_terrain(plan)

    pareto = command(
        commands, "pareto", _pareto, "trade the initial time against the tour time, or that against priority"
    )
    pareto.add_argument("mission", type=Path, metavar="MISSION", help=_MISSION_HELP)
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
    parser.add_argument(
        "--bound", type=seconds, metavar="S", help="spend up to this much longer on proving how short a tour can be"
    )


def _options(arguments: argparse.Namespace) -> Options:
    return Options(**{name: getattr(arguments, name) for name in asdict(Options())})


def _mission_to_plan(arguments: argparse.Namespace) -> tuple[Mission | None, Plan | None]:
    """Return what is left to fly, if anything, and the plan that was cut short, if there was one."""
    if bool(arguments.flown) != bool(arguments.log):
        raise InputError(Fault("wrong_arguments", "--from PLAN.json and --log LOG go together"))
    if not arguments.flown and (arguments.route or arguments.terrain):
        raise InputError(
            Fault(
                "wrong_arguments",
                "--route and --terrain say more about the plan of --from; a mission names its own terrain",
            )
        )
    if not arguments.flown and (given := [name for name, value in review_choices(arguments).items() if value]):
        raise InputError(
            Fault("wrong_arguments", "--{flag} says how to read the logs or pictures of --log", flag=given[0])
        )
    if not (arguments.mission or arguments.flown):
        raise InputError(Fault("wrong_arguments", "give a MISSION, or --from PLAN.json and --log LOG"))
    mission = None
    sources = [arguments.flown, *arguments.log] if arguments.flown else []
    if arguments.mission:
        mission, own = load_mission_and_sources(arguments.mission, has_time_limit=arguments.max_tour_time is not None)
        sources += own
    if arguments.keep_views:
        sources.append(arguments.keep_views)
    check_outputs(sources, [arguments.out], arguments.plot)
    if not arguments.flown:
        return mission, None
    from ..operations.flight_review import reviews_of
    from ..operations.missed import imaged_in, without_imaged
    from ..operations.resuming import from_where_they_are
    from ..operations.reviewing.choices import Choices

    flown = load_plan(arguments.flown, arguments.terrain)
    flights = reviews_of(flown, arguments.log, arguments.route, Choices(**review_choices(arguments)))
    imaged = imaged_in(flown, flights)
    tell(f"left out as imaged: {listing(dict.fromkeys(imaged)) or 'none'}")
    left = without_imaged(mission or flown.mission, flown, flights)
    return left and from_where_they_are(left, flights), flown


def _planned(mission: Mission, options: Options, warm_start: Plan | None, bound: float | None) -> Plan:
    """Return the plan. Ctrl-C during its bound ends only that, and keeps what has been proven."""
    from ..planning.planner import plan_tour

    printer = ProgressPrinter()
    with Interruption() as interruption:

        def report(progress: Progress) -> None:
            if progress.stage == "bound":
                interruption.defer()
            printer(progress)

        try:
            return plan_tour(
                mission,
                **asdict(options),
                bound=bound,
                warm_start=warm_start,
                on_progress=report,
                cancelled=interruption.has_come,
            )
        except CancelledError as error:
            tell("interrupted; the plan has the bound that was proven so far")
            return error.plan


def _plan(arguments: argparse.Namespace) -> None:
    options = _options(arguments)
    mission, flown = _mission_to_plan(arguments)
    if mission is None:
        tell("the log shows every target as imaged, so there is nothing to plan")
        return
    if arguments.max_initial_time is not None:
        mission = replace(mission, max_initial_time=arguments.max_initial_time)
    if arguments.max_tour_time is not None:
        mission = replace(mission, max_tour_time=arguments.max_tour_time)
    warm_start = load_plan_for_its_order(arguments.warm_start) if arguments.warm_start else flown
    if arguments.keep_views:
        mission, earlier = with_views_of(mission, arguments.keep_views)
        warm_start = warm_start or earlier

    try:
        plan = _planned(mission, options, warm_start, arguments.bound)
    except InfeasibleError as error:
        if arguments.keep_views:
            (fault,) = error.refusals
            wording = "with the views of {earlier_plan} kept, " + fault.wording
            error.args = (changed(fault, wording=wording, earlier_plan=str(arguments.keep_views)),)
        raise
    warn(each for each in (*plan.warnings, *margin_advice(mission)) if each not in mission.notes)
    with written_together():
        if arguments.out:
            save_plan(plan, arguments.out)
        if arguments.plot:
            draw(plan, arguments.plot)
    current_outcome().plan = plan
    print(visit_table(plan))
    if plan.mission.terrain and plan.mission.is_whole_flight:
        print("the least height above the ground leaves out the take-off and the landing")
    if arguments.keep_views:
        print(cost_of_views(plan, options))


def _front_row(plan: Plan, is_of_priority: bool) -> str:
    if plan.lower_bound is not None:
        return f"{plan.longest_initial_time:.4f},{plan.longest_time:.4f},{plan.lower_bound:.2f}\n"
    if not is_of_priority:
        return f"{plan.longest_initial_time:.4f},{plan.longest_time:.4f}\n"
    return f"{math.ceil(100 * max(route.tour_time for route in plan.routes)) / 100:.2f},{plan.priority:.10g}\n"


def _pareto(arguments: argparse.Namespace) -> None:
    options = _options(arguments)
    mission, sources = load_mission_and_sources(arguments.mission, has_time_limit=bool(arguments.tour_times))
    check_outputs(sources, [arguments.out], arguments.plot)
    if arguments.plot:
        plot_format(arguments.plot, may_be_page=False)

    from ..planning.fronts.pareto import pareto_front, trades_priority

    front = pareto_front(
        mission,
        **asdict(options),
        initial_times=arguments.initial_times,
        tour_times=arguments.tour_times,
        bound=arguments.bound,
        on_progress=ProgressPrinter(),
    )
    warn(warning for plan in front for warning in plan.warnings if warning not in mission.notes)
    is_of_priority = trades_priority(mission, arguments.initial_times is not None)
    text = "max_tour_time,priority\n" if is_of_priority else "initial_time,tour_time\n"
    if front[0].lower_bound is not None:
        text = "initial_time,tour_time,lower_bound\n"
    text += "".join(_front_row(plan, is_of_priority) for plan in front)
    with written_together():
        if arguments.out:
            write_atomically(arguments.out, text)
        if arguments.plot:
            from ..plotting.front import plot_front

            plot_front(front, arguments.plot, is_of_priority=is_of_priority)
    print(text, end="")


def _verify(arguments: argparse.Namespace) -> None:
    plan = load_plan(arguments.plan, arguments.terrain)
    if faults := find_violations(plan):
        print("\n".join(faults))
        raise VerificationError(f"{arguments.plan} is not valid: do not fly it", refusals=faults)
    print(f"valid: {times_of(plan)}")
    if plan.lower_bound is not None:
        print(f"it states a gap of {gap_percent(plan)}; the proof is not stored, and was not repeated")


def _example(arguments: argparse.Namespace) -> None:
    print(example_text(arguments.name), end="")


def _schema(_: argparse.Namespace) -> None:
    print(json.dumps(mission_schema(), indent=1))
