"""A plan's flight, simulated or logged, and what it imaged."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from .. import validation as check
from ..autopilot.export_context import ExportContext
from ..autopilot.files.mission_files import load_items
from ..autopilot.files.parameter_files import load_parameters
from ..autopilot.firmware import ARDUPLANE, Autopilot
from ..autopilot.mission.builder import build_mission
from ..autopilot.options import FlightOptions
from ..autopilot.parameters import Parameter, values_of, vital_faults
from ..compute.budget import Budget, Progress
from ..elevation.flat_ground import ground_conflict
from ..errors import InfeasibleError, InputError
from ..formats.files import FilePath
from ..geometry.geodesy import frame_of
from ..geometry.sight import aimed_targets
from ..mission_parts import Origin
from ..plan import Plan
from ..review.alignment import align
from ..review.outcome import FIELD_OF_VIEW, FlightReview, assess
from ..simulation.autopilots.mission_flight import MissionFlight
from ..simulation.flight import fly_plan
from ..verification import find_violations, verify_plan
from .exporting import autopilot_named
from .missed import imaged_in as imaged_in
from .missed import without_imaged as without_imaged
from .route_selection import RouteName, system_of, verified_route


def _needed_with_items(plan: Plan, autopilot: Autopilot, options: FlightOptions) -> Sequence[Parameter]:
    """Return the parameters that the plan's own export relies on. Other items may fly a plan that has no export."""
    try:
        return build_mission(plan, autopilot, options).parameters
    except InfeasibleError as error:
        check.notice(f"the parameters were not checked, since the plan cannot be exported: {error}")
        return []


def _mission_flight(
    plan: Plan, name: str, options: FlightOptions, items: FilePath | None, params: FilePath | None, budget: Budget
) -> tuple[MissionFlight, list[str]]:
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
            raise InputError("an autopilot's model has its own aircraft; leave out --model")
        verify_plan(whole)
        flight, faults = _mission_flight(plan, autopilot, options or FlightOptions(), items, params, budget)
        if return_at is not None:
            return flight.with_return_at(check.number("return_at", return_at, 0), go_around_at).failed(*faults)
        with contextlib.nullcontext() if items is None else check.located(str(items)):
            return flight.whole(go_around_at).failed(*faults)
    if items or params or options not in (None, FlightOptions()):
        raise InputError("mission items, parameters and their options need --autopilot")
    violations = find_violations(whole)[:3]
    faults = [f"the plan itself is not valid: {each}" for each in violations]
    if conflict := ground_conflict(plan.mission):
        faults.append(conflict)
    return fly_plan(plan, model, budget).failed(*faults)


def review_flight(
    plan: Plan,
    log: FilePath,
    *,
    route: RouteName = None,
    system: int | None = None,
    since: float = 0.0,
    field_of_view: float = FIELD_OF_VIEW,
    require_pictures: bool = False,
) -> FlightReview:
    """Judge a real flight's log against its plan. What the log lacks is issued as an `InputWarning`.

    Args:
        plan: the plan that was flown. Its mission needs an origin.
        log: a .BIN, .tlog or .ulg file.
        route: which of several routes, by its title or its number from 1.
        system: which aircraft of a .tlog, by its MAVLink system id.
        since: the log is skipped up to this many seconds after the autopilot booted.
        field_of_view: the camera's full angle of view, in radians. A camera in the mission gives its own.
        require_pictures: whether a log with no pictures is a fault.

    Returns:
        The review. The flight succeeded if its `faults` is empty.

    Raises:
        InputError: if an argument is wrong, or the log cannot be read.
        VerificationError: if the plan is not valid.
    """
    from ..review.logs.log_file import read_log

    whole = plan
    plan = verified_route(plan, route)
    check.angle("field_of_view", field_of_view, 0.1, 360)
    if system is not None:
        system = check.whole("system", system, 1, 255)
    elif ".tlog" in Path(log).name.lower():
        system = system_of(whole, plan, None)
    since = check.number("since", since, 0)
    with check.recorded_notices() as notes:
        recording = read_log(Path(log), frame_of(plan), system, since, [*aimed_targets(plan.mission).values()])
        review = assess(plan, recording, align(plan, recording.samples), 0.0, field_of_view)
        review = _with_lacks_noticed(review, log, require_pictures)
    return replace(review, caveats=tuple(note.replace(str(log), Path(log).name, 1) for note in notes))


def _with_lacks_noticed(review: FlightReview, log: FilePath, require_pictures: bool) -> FlightReview:
    """Give notice of what a log lacks, and return its review with any fault for that."""
    recording = review.recording
    camera = review.plan.mission.vehicle.camera
    with check.located(str(log)):
        if not review.laps:
            begun = len(review.tour.time)
            check.notice(
                "ends or leaves the plan before the tour is closed" if begun else "never joins this plan's track"
            )
        if recording.pictures is None and require_pictures:
            return review.failed("the log holds no pictures")
        if recording.pictures is None:
            check.notice("holds no pictures, so only the view is judged")
        elif not recording.boresight and camera is None:
            check.notice("does not say where the camera pointed, so any picture taken in view counts")
        elif not recording.boresight and camera and not camera.fixed:
            check.notice("does not say where the camera pointed, so any picture in view and within its limits counts")
        if camera and not recording.attitude:
            check.notice("holds no attitudes, so they are estimated from the track")
    return review


def reviews_of(plan: Plan, logs: Sequence[FilePath], first_route: RouteName = None) -> list[FlightReview]:
    """Return the reviews of some logs. They are of the plan's routes in order, from `first_route`."""
    first = 0 if first_route is None else plan.routes.index(plan.only(first_route).route)
    if first + len(logs) > len(plan.routes):
        raise InputError(f"there are {len(logs)} logs, and only {len(plan.routes) - first} routes for them")
    return [review_flight(plan, log, route=number) for number, log in enumerate(logs, first + 1)]
