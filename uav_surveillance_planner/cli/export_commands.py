"""`export` and `upload`."""

import argparse
import math
from pathlib import Path
from typing import TYPE_CHECKING

from ..autopilot.firmware import AUTOPILOTS
from ..elevation.flat_ground import flat_ground_warnings
from ..faults import Fault
from ..formats.files import FilePath, write_atomically, written_together
from ..formats.write.route_files import clear_leftovers, paths_for_routes
from ..plotting.choice import draw
from ..values.errors import InfeasibleError, InputError
from ..values.plan import Plan
from ..values.validation import file_error, titled
from ..verification import verify_plan
from .support.common import PLOT_HELP, Commands, check_outputs, command, tell, warn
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

if TYPE_CHECKING:
    from ..operations.exporting import MissionReport


def add_to(commands: Commands) -> None:
    export = command(commands, "export", _export, "write a plan for an autopilot, a map or a spreadsheet")
    add = export.add_argument
    add("--out", type=Path, metavar="FILE", help=".waypoints or .plan; .kml, .geojson or .csv")
    add("--plot", type=Path, metavar="FILE", help=f"draw the plan {PLOT_HELP}")
    add(
        "--params", type=Path, metavar="FILE", help="write the parameters needed: .param, or .params for QGroundControl"
    )
    add("--fence", type=Path, metavar="FILE.waypoints", help="write the geofence, as Mission Planner loads it")
    add("--briefing", type=Path, metavar="FILE.html", help="write a page for each flight's crew, and any timetable")
    add_plan(export)
    add_flight_options(export, "needed for .waypoints and .plan")

    upload = command(commands, "upload", _upload, "send a plan to an autopilot and read it back")
    add = upload.add_argument
    add("--connect", required=True, metavar="ADDRESS", help="tcp:, udpin: or udpout:HOST:PORT, or a serial device")
    add("--baud", type=int, default=57600, help="for a serial device (default: 57600)")
    add("--wait", type=seconds, default=30, metavar="S", help="for the autopilot to be ready (default: 30)")
    add("--system", type=int, metavar="ID", help="the vehicle's system id, where the link carries several")
    add("--source-system", type=int, default=254, metavar="ID", help="ours, if it heeds only one (default: 254)")
    add("--in-flight", action="store_true", help="replace the mission of an armed aircraft, and fly the new one")
    add("--set-params", action="store_true", help="set the parameters that are wrong")
    add("--ignore-home", action="store_true", help="upload though its home is far from the mission or its elevation")
    add_plan(upload)
    add_flight_options(upload, "refuse any other (default: the one that answers)")


def _print_report(headline: str, report: "MissionReport", title: str = "", routes: int = 1) -> None:
    warn(titled(title, warning, routes) for warning in report.warnings)
    current_outcome().notes += [titled(title, note, routes) for note in report.notes]
    lasts = "repeats for ever" if report.flight_time == math.inf else f"takes about {report.flight_time:.0f} s"
    print(
        "; ".join([headline, *report.notes, f"the flight {lasts}"]) + ". The mission relies on:",
        *report.parameters,
        sep="\n  ",
    )


def _timetable(plan: Plan, arguments: argparse.Namespace, missions: list[Path | None]) -> dict[FilePath, str]:
    """Return the timetable that goes with the briefings of several whole flights, by its file."""
    if not (arguments.briefing and len(missions) > 1 and plan.mission.is_whole_flight):
        return {}
    from ..plotting.briefing.sheets import timetable_page

    names = {title: path.name for title, path in zip(plan.titles, missions, strict=True) if path}
    return {arguments.briefing.with_suffix(".timetable.html"): timetable_page(plan, arguments.plan.name, names)}


def _export_missions(plan: Plan, arguments: argparse.Namespace) -> None:
    from ..operations.exporting import briefing_text, check_briefing_name, mission_files, title_of
    from ..operations.route_selection import fleet_warnings

    verify_plan(plan)
    options = flight_options(arguments)
    load_transit_kernels(plan, options)
    routes = chosen_routes(plan, arguments)
    if arguments.briefing:
        check_briefing_name(arguments.briefing)
    named = arguments.out, arguments.params, arguments.fence, arguments.briefing
    outs, params, fences, briefings = (paths_for_routes(path, plan) if len(routes) > 1 else [path] for path in named)
    texts = _timetable(plan, arguments, outs)
    check_outputs([arguments.plan], [*outs, *params, *fences, *briefings, *map(Path, texts)], arguments.plot)
    reports = []
    for route, out, own_params, fence, briefing in zip(routes, outs, params, fences, briefings, strict=True):
        part = plan.only(route)
        try:
            files = mission_files(part, str(out), arguments.autopilot, options, own_params, fence)
        except InfeasibleError as error:
            raise InfeasibleError(titled(route, error.refusals[0], len(routes))) from None
        texts |= files.texts
        if briefing:
            texts[briefing] = briefing_text(plan, arguments.plan.name, title_of(plan, part), files)
        reports.append(files.report)
    with written_together():
        for path, text in texts.items():
            write_atomically(path, text)
        _draw(plan, arguments)
        leftovers = clear_leftovers(filter(None, named), [Path(path) for path in texts], plan)
    for route, out, report in zip(routes, outs, reports, strict=True):
        _print_report(f"Wrote home and {report.item_count} items to {out}", report, route, len(routes))
    warn([*fleet_warnings(plan), *leftovers])


def _draw(plan: Plan, arguments: argparse.Namespace) -> None:
    if arguments.plot:
        draw(shown_plan(plan, arguments), arguments.plot)


def _export(arguments: argparse.Namespace) -> None:
    from ..autopilot.files.mission_files import SUFFIXES
    from ..formats.write.exports import export_plan
    from ..geometry.measures.clearance import close_pass_warnings

    for_autopilot = arguments.params or arguments.fence or arguments.briefing
    if not arguments.out and (arguments.autopilot or for_autopilot or not arguments.plot):
        raise InputError(Fault("wrong_arguments", "give --out FILE to write to"))
    check_outputs([arguments.plan], [arguments.out, arguments.params], arguments.plot)
    plan = placed_plan(arguments)
    if arguments.autopilot:
        _export_missions(plan, arguments)
        return
    if arguments.out and (for_autopilot or arguments.out.suffix.lower() in SUFFIXES):
        name = for_autopilot or arguments.out
        names = " or ".join(AUTOPILOTS)
        raise file_error("wrong_arguments", name, "an autopilot mission needs --autopilot {names}", names=names)
    shown = shown_plan(plan, arguments)
    with written_together():
        if arguments.out:
            export_plan(shown, arguments.out)
        else:
            verify_plan(plan)
        _draw(plan, arguments)
    warn([*flat_ground_warnings(plan.mission), *close_pass_warnings(shown)])


def _upload(arguments: argparse.Namespace) -> None:
    from ..operations.uploading import upload_mission

    plan = placed_plan(arguments)
    options = flight_options(arguments)
    load_transit_kernels(plan, options, in_flight=arguments.in_flight)
    names = "route", "autopilot", "system", "source_system", "baud", "wait", "in_flight", "set_params", "ignore_home"
    choices = {name: getattr(arguments, name) for name in names}
    report = upload_mission(plan, arguments.connect, options, **choices, on_progress=lambda step: tell(step.stage))
    _print_report(f"Uploaded {report.item_count} items, and they read back the same", report)
