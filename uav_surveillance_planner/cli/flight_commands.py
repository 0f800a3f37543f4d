"""`simulate` and `review`."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from ..elevation.flat_ground import flat_ground_warnings
from ..faults import Fault
from ..formats.files import write_atomically, written_together
from ..plotting.choice import draw
from ..values.aircraft_performance import margin_advice
from ..values.errors import InfeasibleError, InputError, VerificationError
from ..values.plan import Plan
from ..verification.checks.shares import share_faults
from .support.common import PLOT_HELP, Commands, ProgressPrinter, check_outputs, command, tell, warn
from .support.flight_arguments import (
    add_flight_options,
    add_plan,
    chosen_routes,
    flight_options,
    load_transit_kernels,
    placed_plan,
    shown_plan,
)
from .support.outcome import current_outcome
from .support.quantities import seconds
from .support.review_arguments import EVIDENCE_HELP, add_review_choices, review_choices

if TYPE_CHECKING:
    from ..review.outcome import FlightReview

_PLOT_HELP = f"draw the flown track over the planned one, {PLOT_HELP}"


def add_to(commands: Commands) -> None:
    simulate = command(commands, "simulate", _simulate, "fly a plan on a simulated aircraft and judge its images")
    add_plan(simulate)
    add = simulate.add_argument
    add("--plot", type=Path, metavar="FILE", help=_PLOT_HELP)
    add("--model", default="auto", help="jsbsim or point-mass (default: JSBSim where it suits)")
    add("--items", type=Path, metavar="FILE.waypoints", help="with --autopilot: fly these in place of a fresh export")
    add("--params", type=Path, metavar="FILE", help="with --autopilot: read the aircraft's parameters")
    add("--return-at", type=seconds, metavar="S", help="fly a failsafe's return this long after lift-off or the start")
    add("--go-around-at", type=float, metavar="HEIGHT", help="abort the landing this many metres above the field")
    add_flight_options(simulate, "fly the exported items under a model of its guidance")

    review = command(commands, "review", _review, "judge from logs or pictures what was imaged and kept clear of")
    add_plan(review)
    add = review.add_argument
    add("log", type=Path, nargs="+", metavar="LOG", help=EVIDENCE_HELP)
    add("--missed", type=Path, metavar="MISSION.yaml", help="write a mission of the targets that were missed")
    add("--geotags", type=Path, metavar="FILE.csv", help="write each picture's time, place, attitude and targets")
    add("--plot", type=Path, metavar="FILE", help=_PLOT_HELP)
    add_review_choices(review)
    add("--field-of-view", type=float, default=60.0, metavar="DEG", help="if the mission has no camera (default: 60)")
    add("--require-pictures", action="store_true", help="fail a log that holds no pictures")


def _report(plan: Plan, routes: list[str], flights: list["FlightReview"]) -> None:
    from ..review.clock_report import clock_document
    from ..review.report import flight_report

    for route, flight in zip(routes, flights, strict=True):
        print(f"{route}\n{flight_report(flight)}\n" if len(plan.routes) > 1 else flight_report(flight))
        if plan.mission.has_clock:
            current_outcome().flights.append({"route": route, **clock_document(flight)})
    if plan.mission.separation:
        from ..review.routes.approach import closest_approach

        if approach := closest_approach(flights, plan.mission.separation):
            print(approach)
        elif plan.mission.fleet and len(flights) > 1 and flights[0].recording.is_only_pictures:
            print("nor is the aircraft's separation judged without their logs")


def _draw(plan: Plan, flights: list["FlightReview"], plot: Path | None) -> None:
    if plot and not share_faults(plan):
        draw(plan, plot, flights)


def _conclude(plan: Plan, flights: list["FlightReview"]) -> None:
    from ..review.routes.verdicts import faults_of

    if faults := faults_of(plan, flights):
        warn(margin_advice(plan.mission))
        raise VerificationError("; ".join(faults), refusals=faults)


def _simulate(arguments: argparse.Namespace) -> None:
    from ..operations.flight_review import simulate_flight
    from ..operations.joint_review import review_together
    from ..simulation.choice import why_not_jsbsim

    check_outputs(filter(None, [arguments.plan, arguments.items, arguments.params]), [], arguments.plot)
    plan = placed_plan(arguments)
    options = flight_options(arguments)
    routes = chosen_routes(plan, arguments)
    warn(flat_ground_warnings(plan.mission))
    has_autopilot = arguments.autopilot or arguments.return_at is not None or arguments.go_around_at is not None
    if has_autopilot:
        load_transit_kernels(plan, options)
    elif arguments.model == "auto":
        for obstacle in dict.fromkeys(filter(None, (why_not_jsbsim(plan.only(route).mission) for route in routes))):
            tell(f"not using JSBSim: {obstacle}")
    if arguments.items and len(routes) > 1:
        raise InputError(Fault("wrong_arguments", "--items are one route's; say which with --route"))
    choices = {name: getattr(arguments, name) for name in ("model", "items", "params", "return_at", "go_around_at")}
    flights = [
        simulate_flight(plan, arguments.autopilot, options, route=route, **choices, on_progress=ProgressPrinter())
        for route in routes
    ]
    flights = review_together(flights)
    if not has_autopilot:
        tell("this path follower is ideal; --autopilot ardupilot or px4 predicts a real one")
    shown = shown_plan(plan, arguments)
    _report(shown, routes, flights)
    _draw(shown, flights, arguments.plot)
    _conclude(shown, flights)


def _reviewed(plan: Plan, arguments: argparse.Namespace) -> list["FlightReview"]:
    """Return the reviews of the chosen route, or else of each that was flown, in the order flown."""
    from ..operations.flight_review import review_flight, review_flights

    choices = review_choices(arguments)
    choices["field_of_view"] = math.radians(arguments.field_of_view)
    choices["require_pictures"] = arguments.require_pictures
    if arguments.route is None:
        return review_flights(plan, arguments.log, **choices)
    return [review_flight(plan, arguments.log, route=arguments.route, **choices)]


def _review(arguments: argparse.Namespace) -> None:
    from ..formats.write.mission_file import save_mission
    from ..operations.missed import left_to_fly
    from ..review.geotags import geotags_csv

    check_outputs([arguments.plan, *arguments.log], [arguments.missed, arguments.geotags], arguments.plot)
    plan = placed_plan(arguments)
    flown = _reviewed(plan, arguments)
    by_index = {plan.routes.index(flight.plan.route): flight for flight in flown}
    flights = [by_index[index] for index in sorted(by_index)]
    routes = [plan.titles[index] for index in sorted(by_index)]
    shown = shown_plan(plan, arguments)
    _report(shown, routes, flights)
    why_none = "no target was missed"
    try:
        missed = left_to_fly(plan, flown, is_whole_plan=arguments.route is None) if arguments.missed else None
    except InfeasibleError as error:
        # That every missed window has closed must not take the place of the review's own verdict.
        warn(error.refusals)
        why_none = "nothing is left to fly"
        missed = None
    with written_together():
        if arguments.geotags:
            write_atomically(arguments.geotags, geotags_csv(routes, flights))
        if missed:
            save_mission(missed, arguments.missed)
        _draw(shown, flights, arguments.plot)
    if missed:
        tell(f"wrote the {len(missed.targets)} that were missed to {arguments.missed}")
    elif arguments.missed:
        stale = "; the file that is there is an earlier one" if arguments.missed.is_file() else ""
        tell(f"{why_none}, so {arguments.missed} was not written{stale}")
    _conclude(shown, flights)
