"""An autopilot mission as files, with what its model predicts."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ..autopilot.files.mission_files import (
    MISSION_PLANNER,
    QGROUNDCONTROL,
    ground_station_notes,
    holds_fence,
    mission_text,
    waypoints_text,
)
from ..autopilot.files.parameter_files import parameter_text
from ..autopilot.firmware import AUTOPILOTS, Autopilot
from ..autopilot.mission.builder import AutopilotMission, build_mission
from ..autopilot.mission.fence import fence_items
from ..autopilot.options import FlightOptions
from ..autopilot.parameters import parameter_sentences, parameter_warnings_of, values_of
from ..compute.budget import Budget
from ..faults import Fault, Subject
from ..faults.fault import changed, within
from ..formats.files import FilePath, write_atomically, written_together
from ..formats.write.route_files import fence_beside
from ..review.outcome import FlightReview
from ..simulation.autopilots.mission_flight import MissionFlight, flight_seconds
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError
from ..values.plan import Plan
from .return_survey import survey_returns
from .route_selection import RouteName, fleet_warnings, verified_route


@dataclass(frozen=True)
class MissionReport:
    """What was written for an autopilot, or sent to one.

    Attributes:
        autopilot: "ardupilot" or "px4".
        item_count: how many mission items there are.
        parameters: the autopilot's parameters that the mission relies on, each as a sentence.
        warnings: what to read before flying, each as a `Fault`.
        notes: what else was done or found, each as a `Fault`.
        flight_time: seconds, with any climb and landing. It is infinite if the tour repeats for ever.
        unsafe_returns: the stretches from which a return to launch would meet the ground or a zone, each as two
            times in seconds after the start.
    """

    autopilot: str
    item_count: int
    parameters: tuple[str, ...]
    warnings: tuple[Fault, ...]
    notes: tuple[Fault, ...] = ()
    flight_time: float = 0.0
    unsafe_returns: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class MissionFiles:
    """One route's mission, the text of each of its files, and their report.

    `names` has each file by what it holds: "Mission", "Parameters" or "Fence". `predicted` is the flight on the
    autopilot's model, if it could be flown there.
    """

    mission: AutopilotMission
    texts: dict[FilePath, str]
    names: dict[str, FilePath]
    report: MissionReport
    predicted: FlightReview | None


def autopilot_named(name: str) -> Autopilot:
    return AUTOPILOTS[check.choice("autopilot", name, AUTOPILOTS)]


def _prediction(mission: AutopilotMission, parameters: Mapping[str, float]) -> tuple[FlightReview | None, list[Fault]]:
    """Return the flight on the autopilot's model, and its faults."""
    if flight_seconds(mission.context) > limits.PREDICTED_SECONDS:
        return None, [
            Fault(
                "not_predicted", "the flight is too long to predict here", typed="; use 'uav-tour simulate --autopilot'"
            )
        ]
    flight = MissionFlight(mission.context, mission.items, parameters, Budget()).whole()
    model = f"predicted on {mission.context.autopilot.title}"
    return flight, [within(model, fault) for fault in flight.faults]


def _report_and_prediction(
    mission: AutopilotMission, held: Mapping[str, float]
) -> tuple[MissionReport, FlightReview | None]:
    parameters = {**values_of(mission.parameters), **held}
    report = MissionReport(
        autopilot=mission.context.autopilot.name,
        item_count=len(mission.items) - 1,
        parameters=parameter_sentences(mission.parameters),
        warnings=(*mission.warnings, *parameter_warnings_of(mission.parameters)),
        flight_time=mission.seconds,
    )
    try:
        predicted, faults = _prediction(mission, parameters)
        survey = survey_returns(mission, parameters)
    except InputError as error:
        warning = Fault("not_predicted", "the flight cannot be predicted: {cause}", cause=error.refusals[0])
        return replace(report, warnings=(warning, *report.warnings)), None
    # What will go wrong comes first, since every mission has some of the other warnings.
    warnings = (*faults, *survey.warnings, *report.warnings)
    return replace(report, warnings=warnings, unsafe_returns=survey.stretches), predicted


def mission_report(mission: AutopilotMission, held: Mapping[str, float]) -> MissionReport:
    """Report a mission with what its model predicts. `held` are the aircraft's own parameters, where known."""
    return _report_and_prediction(mission, held)[0]


def _ground_station_warnings(mission: AutopilotMission, *, is_plan_file: bool, has_fence_file: bool) -> list[Fault]:
    if has_fence_file or not mission.fence.barriers:
        return []
    fix = "write one with --fence FILE.waypoints, or use 'uav-tour upload'"
    if not is_plan_file:
        return [Fault("fence_not_loaded", "a .waypoints file holds no fence; export a .plan", typed=", " + fix)]
    if mission.context.autopilot.is_ardupilot:
        wording = "Mission Planner ignores a .plan's fence, and then the aircraft will not arm"
        return [Fault("fence_not_loaded", wording, typed="; " + fix, station=MISSION_PLANNER)]
    return []


def _wrong_name(name: FilePath, wording: str) -> InputError:
    return check.file_error("output_name_wrong", name, wording)


def _check_distinct(*names: FilePath | None) -> None:
    taken = set()
    for name in filter(None, names):
        if os.path.realpath(name) in taken:
            raise _wrong_name(name, "the mission, its parameters and its fence each need a file of their own")
        taken.add(os.path.realpath(name))


def mission_files(
    plan: Plan,
    path: FilePath,
    autopilot: str,
    options: FlightOptions | None,
    params: FilePath | None,
    fence: FilePath | None = None,
) -> MissionFiles:
    """Return the text of each file for one route, so that nothing is written unless all can be."""
    is_plan_file = holds_fence(Path(path))
    mission = build_mission(plan, autopilot_named(autopilot), options or FlightOptions())
    warnings = []
    enables_fence = params is not None and mission.fence.barriers and mission.context.autopilot.is_ardupilot
    if enables_fence and fence is None and not is_plan_file:
        fence = fence_beside(Path(path))
        warnings.append(
            Fault(
                "fence_file_needed",
                "the parameters enable the fence, so the aircraft will not arm without one: load {file} on Mission "
                "Planner's fence page",
                typed=", or use 'uav-tour upload'. To fly with no fence, give --no-fence",
                subjects=[Subject("file", str(fence))],
                file=str(fence),
                option="fence",
            )
        )
    _check_distinct(path, params, fence)
    texts = {path: mission_text(mission, Path(path))}
    if fence is not None:
        if holds_fence(Path(fence)):
            raise _wrong_name(fence, "a fence's name must end in .waypoints")
        if not mission.fence.barriers:
            raise InputError(
                Fault(
                    "nothing_to_fence",
                    "the plan has no zone or boundary to fence",
                    typed="; leave out --fence",
                    where=[str(fence)],
                )
            )
        # Row 0 is home in this format, whatever it lists.
        texts[fence] = waypoints_text([mission.items[0], *fence_items(mission.context, mission.fence)])
    elif not is_plan_file and params is None:
        # With its fence enabled and none loaded, ArduPlane would refuse to arm.
        mission = replace(mission, parameters=[each for each in mission.parameters if not each.is_for_fence])
    if params is not None:
        texts[params] = parameter_text(mission, Path(params))
    report, predicted = _report_and_prediction(mission, {})
    warnings += _ground_station_warnings(mission, is_plan_file=is_plan_file, has_fence_file=fence is not None)
    notes = ground_station_notes(mission)
    if any(item.is_takeoff for item in mission.items) and not is_plan_file:
        wording = "for QGroundControl, export a .plan: it loads this take-off as incomplete"
        notes.append(Fault("ground_station_quirk", wording, station=QGROUNDCONTROL))
    report = replace(report, warnings=(*report.warnings, *warnings), notes=(*report.notes, *notes))
    names = {"Mission": path, "Parameters": params, "Fence": fence}
    written = {holds: name for holds, name in names.items() if name is not None}
    return MissionFiles(mission, texts, written, report, predicted)


def warnings_of_route(plan: Plan, title: str) -> list[Fault]:
    """Return a plan's warnings but for those of its other routes. The route's own do not name it."""
    own = Subject("route", title)
    warnings = []
    for fault in plan.warnings:
        routes = [subject for subject in fault.subjects if subject.kind == "route"]
        if not routes or own in routes:
            warnings.append(changed(fault, where=[place for place in fault.where if place != title]))
    return warnings


def title_of(plan: Plan, part: Plan) -> str:
    return plan.titles[plan.routes.index(part.route)]


def briefing_text(
    plan: Plan, plan_name: str, title: str, files: MissionFiles, say: Callable[[Fault], str] = str
) -> str:
    """Return the briefing of one route of a plan, as HTML. `say` words each fault for its reader."""
    from ..plotting.briefing.sheets import Briefing, briefing_page

    report = files.report
    # The briefing has the flight's own launch time, and keeps to one clock.
    of_the_fleet = [fault for fault in fleet_warnings(plan) if fault.code != "launch_timetable"]
    warnings = [*report.warnings, *of_the_fleet, *warnings_of_route(plan, title)]
    were_returns_tried = not any(fault.code == "not_predicted" and "cause" in fault.figures for fault in warnings)
    briefing = Briefing(
        title=title,
        mission=files.mission,
        files={holds: Path(name).name for holds, name in files.names.items()},
        warnings=list(dict.fromkeys(map(say, warnings))),
        notes=list(map(say, report.notes)),
        unsafe_returns=report.unsafe_returns if were_returns_tried else None,
        predicted=files.predicted,
    )
    return briefing_page(plan, plan_name, briefing)


def check_briefing_name(name: FilePath) -> None:
    if Path(name).suffix.lower() not in (".html", ".htm"):
        raise _wrong_name(name, "a briefing's name must end in .html")


def export_mission(
    plan: Plan,
    path: FilePath,
    autopilot: str,
    options: FlightOptions | None = None,
    *,
    params: FilePath | None = None,
    route: RouteName = None,
    fence: FilePath | None = None,
    briefing: FilePath | None = None,
) -> MissionReport:
    """Verify a plan, and write one of its routes as a mission for an autopilot.

    The files are replaced together, or not at all.

    Args:
        plan: the plan. Its mission needs an origin.
        path: the file, whose name ends in .waypoints or .plan.
        autopilot: "ardupilot" or "px4".
        options: how the plan is flown.
        params: a file for the parameters that the mission needs.
        route: which of several routes, by its title or its number from 1.
        fence: a .waypoints file for the geofence, as Mission Planner loads it. ArduPlane's parameters enable the
            fence, so with `params` and a .waypoints mission it is by default NAME.fence.waypoints, beside that.
        briefing: an .html file for the crew to print, with the flight's times, heights, returns and warnings.

    Returns:
        What was written, with the warnings to read before flying.

    Raises:
        InputError: if an argument is wrong.
        InfeasibleError: if the autopilot cannot fly it as asked.
        VerificationError: if the plan is not valid.
    """
    if briefing is not None:
        check_briefing_name(briefing)
    part = verified_route(plan, route)
    files = mission_files(part, path, autopilot, options, params, fence)
    texts = dict(files.texts)
    if briefing is not None:
        texts[briefing] = briefing_text(plan, "", title_of(plan, part), files)
    with written_together():
        for name, text in texts.items():
            write_atomically(name, text)
    return replace(files.report, warnings=files.report.warnings + fleet_warnings(plan))
