"""A plan's flight, simulated or logged, and what it imaged."""

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from ..autopilot.export_context import ExportContext
from ..autopilot.files.mission_files import load_items
from ..autopilot.files.parameter_files import load_parameters
from ..autopilot.firmware import ARDUPLANE, Autopilot
from ..autopilot.mission.builder import build_mission
from ..autopilot.options import FlightOptions
from ..autopilot.parameters import Parameter, values_of, vital_faults
from ..compute.budget import Budget, Progress
from ..elevation.flat_ground import ground_conflict
from ..faults import Fault, Subject
from ..faults.fault import within
from ..formats.files import FilePath
from ..review.outcome import FIELD_OF_VIEW, FlightReview
from ..simulation.autopilots.mission_flight import MissionFlight
from ..simulation.flight import fly_plan
from ..values import validation as check
from ..values.errors import InfeasibleError, InputError
from ..values.mission_parts import Origin
from ..values.plan import Plan
from ..verification import find_violations, verify_plan
from .exporting import autopilot_named
from .joint_review import review_together
from .reviewing.choices import Choices
from .route_selection import RouteName, system_of


def _needed_with_items(plan: Plan, autopilot: Autopilot, options: FlightOptions) -> Sequence[Parameter]:
    """Return the parameters that the plan's own export relies on. Other items may fly a plan that has no export."""
    try:
        return build_mission(plan, autopilot, options).parameters
    except InfeasibleError as error:
        wording = "the parameters were not checked, since the plan cannot be exported: {cause}"
        check.notice(Fault("parameters_unchecked", wording, cause=error.refusals[0]))
        return []


def _mission_flight(
    plan: Plan, name: str, options: FlightOptions, items: FilePath | None, params: FilePath | None, budget: Budget
) -> tuple[MissionFlight, list[Fault]]:
    """Return the flight, and a fault for each vital parameter that the file gives wrong."""
    autopilot = autopilot_named(name)
    held = {} if params is None else load_parameters(Path(params))
    if items is not None:
        context = ExportContext(plan, autopilot, options)
        loaded = load_items(Path(items))
        if params is None:
            held = values_of(build_mission(plan, autopilot, options).parameters)
            faults = []
        else:
            faults = vital_faults(autopilot.name, _needed_with_items(plan, autopilot, options), held)
        with check.located(str(items)):
            return MissionFlight(context, loaded, held, budget), faults
    if not (options.home or options.landing):
        # The flight is the same anywhere on Earth.
        origin = plan.mission.origin or Origin(45, 0)
        plan = plan.placed_at(Origin(origin.lat, origin.lon, origin.elevation or 0.0))
    mission = build_mission(plan, autopilot, options)
    flight = MissionFlight(mission.context, mission.items, values_of(mission.parameters) | held, budget)
    return flight, vital_faults(autopilot.name, mission.parameters, held)


def simulate_flight(
    plan: Plan,
    autopilot: str | None = None,
    options: FlightOptions | None = None,
    *,
    route: RouteName = None,
    model: str = "auto",
    items: FilePath | None = None,
    params: FilePath | None = None,
    return_at: float | None = None,
    go_around_at: float | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> FlightReview:
    """Fly a route in simulation, and judge what it imaged and what it kept clear of.

    Args:
        plan: the plan.
        autopilot: "ardupilot" or "px4", to fly the exported items under a model of its guidance. By default an ideal
            path follower flies the plan itself.
        options: how the autopilot flies the plan.
        route: which of several routes, by its title or its number from 1.
        model: the ideal follower's aircraft: "point-mass", "jsbsim", or "auto" for JSBSim where it suits.
        items: a .waypoints file to fly in place of the export.
        params: a file of the aircraft's own parameters. A vital one that is wrong is a fault.
        return_at: the seconds from a whole flight's lift-off, or from a tour's start, at which the aircraft is told to
            return. Only that return is judged, down to its touchdown if it lands.
        go_around_at: metres above the field at which the landing is aborted. What the autopilot then flies is judged
            too. With this or `return_at`, the autopilot is ArduPlane by default.
        on_progress: called as the flight goes on.

    Returns:
        The review. The flight succeeded if its `faults` is empty.

    Raises:
        InputError: if an argument or a file is wrong.
        VerificationError: if an autopilot is to fly a plan that is not valid.
    """
    budget = Budget(on_progress=on_progress)
    whole = plan
    plan = plan.only(route)
    go_around_at = check.optional_number("go_around_at", go_around_at, 0, 1e4)
    if autopilot is None and (return_at is not None or go_around_at is not None):
        autopilot = ARDUPLANE.name
    if autopilot is not None:
        if model != "auto":
            raise InputError(
                Fault("cannot_simulate", "an autopilot's model has its own aircraft", typed="; leave out --model")
            )
        verify_plan(whole)
        flight, faults = _mission_flight(plan, autopilot, options or FlightOptions(), items, params, budget)
        if return_at is not None:
            return flight.with_return_at(check.number("return_at", return_at, 0), go_around_at).failed(*faults)
        with contextlib.nullcontext() if items is None else check.located(str(items)):
            return flight.whole(go_around_at).failed(*faults)
    if items or params or options not in (None, FlightOptions()):
        raise InputError(
            Fault(
                "cannot_simulate",
                "mission items, parameters and their options need an autopilot",
                typed="; give --autopilot",
            )
        )
    violations = find_violations(whole)[:3]
    faults = [within("the plan itself is not valid", each) for each in violations]
    if conflict := ground_conflict(plan.mission):
        faults.append(conflict)
    return fly_plan(plan, model, budget).failed(*faults)


def _paths(logs: FilePath | Sequence[FilePath]) -> list[Path]:
    given = [logs] if isinstance(logs, (str, os.PathLike)) else logs
    if not isinstance(given, Sequence) or not given or not all(isinstance(each, (str, os.PathLike)) for each in given):
        raise InputError(
            Fault(
                "review_choice_wrong",
                "a log must be a path, and several logs a list of paths, not {given}",
                given=check.shown(logs),
            )
        )
    return list(dict.fromkeys(map(Path, given)))


def _reviews(
    plan: Plan, logs: FilePath | Sequence[FilePath], choices: Choices, route: RouteName, *, is_only: bool
) -> list[FlightReview]:
    """Return the reviews of some logs or pictures. The first is thought to show `route`, which may be the only one."""
    from ..review.logs.log_file import is_log
    from .reviewing.logs import review_logs
    from .reviewing.pictures import review_pictures

    # A route is only safe if the others keep clear of it, so the whole plan is checked.
    verify_plan(plan)
    paths = _paths(logs)
    first = plan.routes.index(plan.only(route).route) if is_only or route is not None else 0
    if others := [path for path in paths if not is_log(path)]:
        if len(others) < len(paths):
            raise InputError(
                Fault(
                    "logs_with_pictures",
                    "is not a flight log; give either logs or pictures, and not both",
                    where=[str(others[0])],
                    subjects=[Subject("file", str(others[0]))],
                )
            )
        return review_together(review_pictures(plan, paths, choices, first if is_only else None))
    parts = plan.parts
    systems = [system_of(plan, part, None) for part in parts]
    if is_only or not (choices.system in systems or None in systems):
        # This refuses a system id that is another aircraft's.
        system_of(plan, parts[first], choices.system)
    return review_together(review_logs(plan, paths, systems, choices, first, is_only=is_only))


def review_flight(
    plan: Plan,
    log: FilePath | Sequence[FilePath],
    *,
    route: RouteName = None,
    system: int | None = None,
    since: float = 0.0,
    field_of_view: float = FIELD_OF_VIEW,
    require_pictures: bool = False,
    camera: int | None = None,
    heights: str | float | None = None,
    crs: str | None = None,
    day: str | None = None,
) -> FlightReview:
    """Judge the real flight of one route by its logs or its pictures. What they lack is issued as an `InputWarning`.

    Args:
        plan: the plan that was flown. Its mission needs an origin.
        log: a .BIN, .tlog or .ulg file; or a folder of geotagged pictures, or a table of them. Several logs, or several
            folders and tables, are joined. What they show of other routes is left out.
        route: which of several routes, by its title or its number from 1.
        system: which aircraft of a .tlog, by its MAVLink system id.
        since: each log is skipped up to this many seconds after the autopilot booted.
        field_of_view: the camera's full angle of view, in radians. A camera in the mission gives its own.
        require_pictures: whether a log with no pictures is a fault.
        camera: whose pictures count, by its number from 1. By default a log's first camera, and among pictures the
            one that fits the mission's camera.
        heights: what the pictures' heights are above: "sea", "launch", or the ellipsoid, which is given as the geoid's
            height there in metres. With "planned", they are taken to be at the planned height on the whole. By default
            it is worked out.
        crs: the grid of a table that gives eastings and northings, such as "EPSG:32632".
        day: which day's pictures count, where one folder or table holds several: a date such as "2025-06-30", or "all".

    Returns:
        The review. The flight succeeded if its `faults` is empty. Pictures alone tell nothing of its safety.

    Raises:
        InputError: if an argument is wrong, a file cannot be read, or the camera, day or heights are in doubt.
        VerificationError: if the plan is not valid.
    """
    choices = Choices(system, since, field_of_view, require_pictures, camera, heights, crs, day)
    return _reviews(plan, log, choices, route, is_only=True)[0]


def review_flights(
    plan: Plan,
    logs: FilePath | Sequence[FilePath],
    *,
    system: int | None = None,
    since: float = 0.0,
    field_of_view: float = FIELD_OF_VIEW,
    require_pictures: bool = False,
    camera: int | None = None,
    heights: str | float | None = None,
    crs: str | None = None,
    day: str | None = None,
) -> list[FlightReview]:
    """Judge every route of a plan that some logs or pictures show.

    Args:
        plan: the plan that was flown. Its mission needs an origin.
        logs: as for `review_flight`, in any order. One log may hold several routes, and one route span several logs.
        system: as for `review_flight`.
        since: as for `review_flight`.
        field_of_view: as for `review_flight`.
        require_pictures: as for `review_flight`.
        camera: as for `review_flight`.
        heights: as for `review_flight`.
        crs: as for `review_flight`.
        day: as for `review_flight`.

    Returns:
        The reviews, in the order flown. A route that nothing shows has none, so compare their number with the plan's.

    Raises:
        InputError: as for `review_flight`.
        VerificationError: if the plan is not valid.
    """
    choices = Choices(system, since, field_of_view, require_pictures, camera, heights, crs, day)
    return reviews_of(plan, logs, None, choices)


def reviews_of(
    plan: Plan, logs: FilePath | Sequence[FilePath], first_route: RouteName, choices: Choices
) -> list[FlightReview]:
    """Do as `review_flights`. Logs whose tracks leave a doubt are of the routes in order, from `first_route`."""
    return _reviews(plan, logs, choices, first_route, is_only=False)
