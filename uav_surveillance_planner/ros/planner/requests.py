"""Turns a request, the topics and the parameters into a mission and options."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ...faults import Fault, Figure
from ...geometry.airspace import with_more_airspace, with_other_zones
from ...geometry.compass import yaw_of
from ...geometry.track import height_offset
from ...msg import MissionHeights, TargetArray
from ...planning.problem.options import Options
from ...srv import PlanMission, PlanTour
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.mission_parts import FLAT, Pose, Target, Wind
from ..messages.airspace import airspace_from, wind_from, zones_from
from ..messages.conversions import height_in, origin_from, pose_from, targets_from, vehicle_from
from ..messages.error_codes import NoAirspaceError, NoOriginError, NoTargetsError
from ..messages.places import LocationReader
from ..messages.terrain import starting_at, states_flat_ground, with_aims, with_terrain
from ..support.origin import origin_of
from ..support.parameters import Settings
from .inputs import TopicSnapshot
from .parameters import AIRCRAFT_PARAMETERS, camera_of, terrain_of, vehicle_of

# The service's request or the action's goal, which have the same fields.
Request = Any
Value = TypeVar("Value")
_UNLISTED_KEYS = ("height", "max_range", "resolution", "min_share", "priority", "aircraft", "viewpoint", "windows")


@dataclass(frozen=True)
class RequestContext:
    """A request, with the topics and parameters of that moment."""

    request: Request
    snapshot: TopicSnapshot
    settings: Settings


def as_plan_request(other: Any, **more: Any) -> Request:
    """Return a `PlanTour` request with the fields that another kind of request shares with it."""
    shared = PlanTour.Request.get_fields_and_field_types().keys() & other.get_fields_and_field_types()
    return PlanTour.Request(**{field: getattr(other, field) for field in shared}, **more)


def as_mission_request(other: Any) -> Request:
    """Return a `PlanMission` request likewise. It is refused if it has any field that only `PlanTour` could use."""
    own = PlanMission.Request.get_fields_and_field_types().keys()
    empty = PlanTour.Request()
    for field in empty.get_fields_and_field_types():
        if field not in own and getattr(other, field) != getattr(empty, field):
            raise InputError(Fault("wrong_request", "give mission or {field}, and not both", field=field), field=field)
    return PlanMission.Request(**{field: getattr(other, field) for field in own & other.get_fields_and_field_types()})


def carried_on(now: RequestContext, earlier: RequestContext) -> Request:
    """Return a replan's request, filled in from the one before.

    What the request behind the published plan gave still holds, unless a topic or parameter has spoken since.
    """

    def is_same(*names: str) -> bool:
        return all(repr(now.settings[name]) == repr(earlier.settings[name]) for name in names)

    holds = {
        "vehicle": is_same(*AIRCRAFT_PARAMETERS),
        "tracking_margin": is_same("tracking_margin"),
        "origin": is_same("origin_lat", "origin_lon", "origin_elevation"),
        "wind": now.snapshot.wind is earlier.snapshot.wind and is_same("wind_speed", "wind_from_deg"),
        "airspace": True,
    }
    request = as_plan_request(now.request)
    for field, still_holds in holds.items():
        if still_holds and not getattr(request, field):
            setattr(request, field, getattr(earlier.request, field))
    if not request.targets.targets and now.snapshot.targets is earlier.snapshot.targets:
        request.targets = earlier.request.targets
    return request


def _targets_in(message: TargetArray, snapshot: TopicSnapshot, places: LocationReader) -> list[Target]:
    return targets_from(snapshot.frames.convert("the target list", message, is_lasting=True), places)


def _with_listed_targets(whole: Mission, listed: Sequence[Target], given: Sequence[Target]) -> Mission:
    """Return the mission with new targets. What a message has no field for comes from the `given`, by name.

    A list holds only points, so the lines and areas stay as they are.
    """
    earlier = {target.name: target for target in given}
    targets = [target for target in whole.targets if target.extent]
    scanned = {target.name for target in targets}
    for target in (each for each in listed if each.name not in scanned):
        if old := earlier.get(target.name):
            target = replace(target, **{key: getattr(old, key) for key in _UNLISTED_KEYS})
        targets.append(target)
    return replace(whole, targets=targets)


def whole_carried_on(whole: Mission, given: Sequence[Target], now: RequestContext, earlier: RequestContext) -> Mission:
    """Return a whole mission as a request, or a topic that has spoken since, has changed it.

    `given` are the targets that it first had.
    """
    request = now.request
    snapshot = now.snapshot
    settings = now.settings
    whole = replace(whole, origin=whole.origin or origin_of(settings, snapshot.origin))
    places = LocationReader(whole.origin)
    if request.targets.targets:
        whole = _with_listed_targets(whole, _targets_in(request.targets, snapshot, places), given)
    elif snapshot.targets and snapshot.lists_heard != earlier.snapshot.lists_heard:
        whole = _with_listed_targets(whole, _targets_in(snapshot.targets, snapshot, places), given)
    elif clicked := snapshot.clicked[len(earlier.snapshot.clicked) :]:
        whole = replace(whole, targets=[*whole.targets, *targets_from(TargetArray(targets=list(clicked)), places)])
    if request.wind or snapshot.wind is not earlier.snapshot.wind:
        whole = replace(whole, wind=_wind_of(request, snapshot, settings))
    return _with_airspace(whole, _given(request.airspace, None), snapshot)


def aircraft_warnings(context: RequestContext) -> list[Fault]:
    if context.request.vehicle or context.snapshot.is_aircraft_set:
        return []
    vehicle = vehicle_of(context.settings)
    return [
        Fault(
            "built_in_aircraft",
            "planned for the built-in aircraft ({speed}, {radius} turns, {altitude} high)",
            typed="; set speed, turn_radius and altitude, or publish mission_settings",
            speed=Figure(vehicle.speed, "m/s", "vehicle.speed"),
            radius=Figure(vehicle.turn_radius, "m", "turn_radius"),
            altitude=Figure(vehicle.altitude, "m", "altitude"),
        )
    ]


def _given(optional: Sequence[Value], otherwise: Value) -> Value:
    return optional[0] if len(optional) else otherwise


def options_of(request: Request, settings: Settings) -> Options:
    method = request.method or settings["method"]
    spacing = _given(request.spacing, None)
    samples = _given(request.samples, None)
    if method != "best" and spacing is None and samples is None:
        if settings["samples"]:
            samples = settings["samples"]
        else:
            spacing = settings["spacing"]
    solver = request.solver or (settings["solver"] if method == "paper" else "auto")
    time_limit = check.number("time_limit", _given(request.time_limit, settings["time_limit"]), 0, limits.NODE_SECONDS)
    seed = _given(request.seed, settings["seed"])
    return Options(method, spacing, samples, None if solver == "auto" else solver, time_limit or None, seed)


def _start_from(message: Any) -> Pose:
    with check.located("start"):
        return pose_from(message)


def _wind_of(request: Request, snapshot: TopicSnapshot, settings: Settings) -> Wind:
    if request.wind:
        return wind_from(request.wind[0])
    if snapshot.wind:
        return wind_from(snapshot.frames.convert("the wind", snapshot.wind, is_lasting=True).vector)
    if settings["wind_speed"]:
        return Wind(settings["wind_speed"], yaw_of(settings["wind_from_deg"] + 180))
    return Wind()


def _with_airspace(mission: Mission, airspace: Any, snapshot: TopicSnapshot) -> Mission:
    if airspace is None:
        return mission
    airspace = snapshot.frames.convert("the airspace", airspace, is_lasting=True)
    return with_more_airspace(mission, **airspace_from(airspace, LocationReader(mission.origin)))


def _with_topic_airspace(mission: Mission, snapshot: TopicSnapshot, settings: Settings, *, has_own: bool) -> Mission:
    """Return the mission with the topics' zones, which always hold. A request's own only add to them."""
    if snapshot.airspace is None and settings["require_airspace"] and not has_own:
        raise NoAirspaceError(Fault("no_airspace", "require_airspace is on, and nothing has arrived on 'airspace'"))
    if snapshot.awaits_other_zones:
        raise NoAirspaceError(Fault("no_airspace", "'other_zones' has a publisher, but nothing has arrived yet"))
    mission = _with_airspace(mission, snapshot.airspace, snapshot)
    if snapshot.other_zones is None:
        return mission
    others = snapshot.frames.convert("other_zones", snapshot.other_zones, is_lasting=True)
    return with_other_zones(mission, zones_from(others, LocationReader(mission.origin)))


def completed(mission: Mission, snapshot: TopicSnapshot, settings: Settings) -> Mission:
    """Return a whole mission with the node's zones added, and its origin and wind where the mission has none."""
    origin = mission.origin or origin_of(settings, snapshot.origin)
    wind = mission.wind if mission.wind.speed else _wind_of(PlanTour.Request(), snapshot, settings)
    mission = replace(mission, origin=origin, wind=wind)
    has_own = bool(mission.has_zones or mission.other_zones or mission.height_limits)
    return _with_topic_airspace(mission, snapshot, settings, has_own=has_own)


def _with_heights(mission: Mission, context: RequestContext, pose: Any) -> Mission:
    heights = context.snapshot.heights or MissionHeights()
    if heights.aims:
        mission = with_aims(mission, heights.aims)
    is_stated_flat = states_flat_ground(heights)
    terrain = heights.terrain
    if is_stated_flat or not terrain:
        terrain = terrain_of(context.settings)
    if not terrain:
        return replace(mission, flat_ground=is_stated_flat or context.settings["terrain_file"] == FLAT)
    if mission.origin is None or mission.origin.elevation is None:
        raise NoOriginError(
            Fault(
                "origin_not_heard",
                "terrain needs an origin with an elevation, from which z is measured; 0 is sea level",
            )
        )
    mission = with_terrain(mission, terrain[0])
    return starting_at(mission, height_in(pose) + height_offset(mission)) if pose else mission


def mission_of(context: RequestContext, start: Callable[[], Pose], pose: Any) -> Mission:
    """Return the mission that a request, the topics and the parameters give.

    If the request has no start, `start` is called for one, and the message `pose` gives its height.
    """
    request = context.request
    snapshot = context.snapshot
    settings = context.settings
    listed = request.targets if request.targets.targets else snapshot.targets
    if listed is None or not listed.targets:
        raise NoTargetsError(Fault("targets_not_heard", "targets is empty, both in the request and on the topic"))
    if snapshot.settings_fault and not request.vehicle:
        raise NoTargetsError(
            Fault(
                "aircraft_not_set",
                "the targets lack their aircraft and limits: {reason}",
                reason=snapshot.settings_fault,
            )
        )
    origin = origin_from(request.origin[0]) if request.origin else origin_of(settings, snapshot.origin)
    places = LocationReader(origin)
    targets = _targets_in(listed, snapshot, places)
    usual_limit = math.inf if settings["max_initial_time"] < 0 else settings["max_initial_time"]
    limit = _given(request.max_initial_time, usual_limit)
    if request.start:
        pose = snapshot.frames.convert("start", request.start[0])
    vehicle = vehicle_from(request.vehicle[0]) if request.vehicle else vehicle_of(settings)
    mission = Mission(
        replace(vehicle, camera=camera_of(settings)),
        _start_from(pose) if request.start else start(),
        targets,
        max_initial_time=None if limit == math.inf else limit,
        tracking_margin=_given(request.tracking_margin, settings["tracking_margin"]),
        origin=origin,
        wind=_wind_of(request, snapshot, settings),
    )
    mission = _with_airspace(mission, _given(request.airspace, None), snapshot)
    mission = _with_topic_airspace(mission, snapshot, settings, has_own=bool(request.airspace))
    return _with_heights(mission, context, pose)
