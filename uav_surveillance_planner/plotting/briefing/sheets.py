"""Lays out a flight's briefing, and the timetable of a plan's flights."""

import base64
import math
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...autopilot.mission.builder import AutopilotMission
from ...elevation.ground import terrain_credit
from ...review.outcome import FlightReview
from ...values.plan import Plan, flight_in
from ..tour import plot_plan
from .clock import timed_rows, times_explained, wait_rows, when, window_rows
from .facts import battery_left, flight_rows, launch_time, parameters_to_check, return_rows, target_rows
from .markup import bullets, columns_table, element, facts_table, page, small_bullets
from .words import duration


@dataclass(frozen=True)
class Briefing:
    """One exported route.

    Attributes:
        title: the route's.
        files: the name of each of its files, by what it holds: "Mission", "Parameters" or "Fence".
        warnings: all of the plan's and the export's, in the words that the reader knows.
        notes: what else the export found.
        unsafe_returns: as in its report, or None if the returns could not be tried.
        predicted: the flight on the autopilot's model, if it could be flown there.
    """

    title: str
    mission: AutopilotMission
    files: Mapping[str, str]
    warnings: Sequence[str]
    notes: Sequence[str]
    unsafe_returns: tuple[tuple[float, float], ...] | None
    predicted: FlightReview | None


def _on_its_own_clock(part: Plan) -> Plan:
    """Return a route whose picture has the briefing's times: unless it is timed, as if it were launched first."""
    flight = part.route.flight
    if flight is None or part.mission.is_timed:
        return part
    return replace(part, routes=[replace(part.route, flight=replace(flight, launch_time=0.0))])


def _map(part: Plan) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.png")
        plot_plan(_on_its_own_clock(part), path)
        picture = base64.b64encode(path.read_bytes()).decode()
    markup = f'<img alt="The planned track" src="data:image/png;base64,{picture}">'
    if credit := terrain_credit(part.mission):
        # The picture has it too, but may be printed too small to read.
        markup += f"<p>{element('small', credit)}</p>"
    return markup


def _heading(plan: Plan, title: str) -> str:
    if len(plan.routes) > 1 or plan.mission.fleet:
        return f"Briefing: {title}"
    return "Briefing"


def _flight_sheet(plan: Plan, plan_name: str, briefing: Briefing) -> str:
    context = briefing.mission.context
    part = context.plan
    flight = part.route.flight
    rows = list(briefing.files.items())
    is_kept_apart = bool(plan.mission.separation)
    times = f"Times count from its own {'lift-off' if flight and flight.takeoff else 'start'}."
    reached = "Reached after"
    if flight and part.mission.is_timed:
        rows += timed_rows(part, flight, is_kept_apart=is_kept_apart)
        times = times_explained(part.mission)
        reached = "Reached at"
    elif flight and len(plan.routes) > 1:
        rows.append(("Launch", launch_time(flight, is_kept_apart=is_kept_apart)))
    source = f"From {plan_name}, for" if plan_name else "For"
    pieces = [
        element("h1", _heading(plan, briefing.title)),
        element("p", f"{source} {context.autopilot.title}. {times} Headings are true."),
        facts_table([*rows, *flight_rows(context, briefing.predicted)]),
        element("h2", "Warnings"),
        bullets(briefing.warnings) if briefing.warnings else element("p", "There are none."),
        element("h2", "If it must come back"),
        facts_table(return_rows(briefing.mission, briefing.unsafe_returns)),
        element("h2", "Targets"),
        columns_table(("On the map", "Target", reached, "Imaged by"), target_rows(part, briefing.predicted)),
    ]
    if plan.skipped:
        pieces.append(element("p", f"No flight images {', '.join(each.target for each in plan.skipped)}."))
    if windows := window_rows(part):
        pieces += [element("h2", "Windows"), columns_table(("Target", "Window", "As planned", "It may be"), windows)]
    if waits := wait_rows(part):
        pieces += [element("h2", "Waits"), columns_table(("From", "For", "Before", "On"), waits)]
    if briefing.notes:
        pieces += [element("h2", "Notes"), bullets(briefing.notes)]
    # These are mostly on a second sheet, which must say whose it is.
    whose = f" of {briefing.title}" if len(plan.routes) > 1 else ""
    pieces += [element("h2", f"Track{whose}"), _map(part)]
    if parameters := parameters_to_check(briefing.mission):
        pieces.append(element("h2", f"Parameters{whose} to check by hand"))
        pieces.append(small_bullets(parameters))
    return "".join(pieces)


def _timetable_row(title: str, part: Plan, mission_file: str) -> list[str]:
    flight = flight_in(part.route)
    share = battery_left(part)
    return [
        title,
        when(part.mission, flight.launch_time) if flight.takeoff else "in the air",
        when(part.mission, flight.touchdown_time),
        duration(flight.flight_time),
        "" if share is None else f"{math.floor(100 * share)}%",
        mission_file,
    ]


def _timetable(plan: Plan, plan_name: str, mission_files: Mapping[str, str]) -> str:
    routes = sorted(zip(plan.titles, plan.parts, strict=True), key=lambda each: flight_in(each[1].route).launch_time)
    rows = [_timetable_row(title, part, mission_files.get(title, "")) for title, part in routes]
    explanation = times_explained(plan.mission) if plan.mission.is_timed else "Times count from the first launch."
    if plan.mission.separation:
        explanation += " The flights are kept apart by these times, so keep to them."
    if plan_name:
        explanation = f"From {plan_name}. {explanation}"
    headings = ("Flight", "Launch", "Touchdown", "In the air", "Battery left", "Mission")
    return element("h1", "Timetable") + element("p", explanation) + columns_table(headings, rows)


def has_timetable(plan: Plan) -> bool:
    return plan.mission.is_whole_flight and len(plan.routes) > 1


def timetable_page(plan: Plan, plan_name: str, mission_files: Mapping[str, str]) -> str:
    """Return the timetable of several whole flights as HTML. `mission_files` are by the routes' titles."""
    return page("Timetable", [_timetable(plan, plan_name, mission_files)])


def briefing_page(plan: Plan, plan_name: str, briefing: Briefing) -> str:
    """Return one route's briefing as HTML. `plan_name` is the file that the plan is kept in, if there is one."""
    return page(_heading(plan, briefing.title), [_flight_sheet(plan, plan_name, briefing)])
