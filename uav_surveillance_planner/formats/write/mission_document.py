"""A mission as the values of a mission file, in local metres and with nothing left to look up."""

import math
from collections.abc import Sequence
from typing import Any

from ...geometry.compass import compass_of, degrees_of
from ...values.camera import Camera
from ...values.extent import MAP_OVERLAP, Extent, Plot, Point
from ...values.flight_parts import (
    USUAL_GLIDE,
    USUAL_GLIDE_RATIO,
    USUAL_TIME_APART,
    USUAL_TURN_HEIGHT,
    USUAL_TURNAROUND,
    Airfield,
)
from ...values.mission import Mission
from ...values.mission_parts import (
    FLAT,
    NOT_INHERITED,
    Base,
    CircleZone,
    FleetMember,
    HeightLimit,
    Pose,
    Target,
    Terrain,
    Vehicle,
    Zone,
)


def _bearing(yaw: float) -> float:
    compass = compass_of(yaw)
    return compass if abs(compass) <= 360 else compass % 360


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _camera(camera: Camera) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "sensor_mm": list(camera.sensor_mm),
        "pixels": list(camera.pixels),
        "focal_mm": camera.focal_mm,
    }
    if camera.min_interval:
        entry["min_interval"] = camera.min_interval
    if camera.pan:
        entry["pan_deg"] = [degrees_of(end) for end in camera.pan]
    if camera.tilt:
        entry["tilt_deg"] = [degrees_of(end) for end in camera.tilt]
    if camera.slew_rate:
        entry["slew_rate_deg"] = degrees_of(camera.slew_rate)
    if camera.fixed:
        entry["fixed"] = True
    return entry


def _vehicle(vehicle: Vehicle) -> dict[str, Any]:
    entry = _given(vars(vehicle))
    if vehicle.camera:
        entry["camera"] = _camera(vehicle.camera)
    if vehicle.hover:
        entry["hover"] = dict(vars(vehicle.hover))
    if vehicle.glide_ratio == USUAL_GLIDE_RATIO:
        del entry["glide_ratio"]
    return entry


def _terrain(terrain: Terrain) -> dict[str, Any]:
    file = list(terrain.files) if len(terrain.files) > 1 else terrain.files[0]
    return _given(
        {"file": file, "min_height": terrain.min_height, "max_height": terrain.max_height, "unit": terrain.unit}
    )


def _as_lists(lines: Sequence[Sequence[Point]]) -> list[list[list[float]]]:
    return [[list(corner) for corner in line] for line in lines]


def _plot(plot: Plot) -> dict[str, Any]:
    return _given({"name": plot.name, "area": _as_lists([plot.area])[0], "holes": _as_lists(plot.holes) or None})


def _extent(extent: Extent) -> dict[str, Any]:
    lines = _as_lists(extent.lines or [extent.area])
    entry: dict[str, Any] = {extent.kind: lines if len(lines) > 1 else lines[0]}
    entry["holes"] = _as_lists(extent.holes) or None
    entry["only_within"] = _as_lists(extent.only_within) or None
    entry["overlap"] = list(extent.overlap)
    entry["from_side"] = extent.from_side
    entry["allow_gaps"] = extent.allow_gaps or None
    # A plan that lacks the key looks aside, and a mission file that lacks it may not.
    if extent.nadir or extent.overlap[1] >= MAP_OVERLAP:
        entry["nadir"] = extent.nadir
    entry["width"] = extent.width
    entry["own_lanes"] = extent.own_lanes or None
    entry["plots"] = [_plot(plot) for plot in extent.plots] or None
    return entry


def _point(target: Target) -> dict[str, Any]:
    entry: dict[str, Any] = {"x": target.x, "y": target.y, "view": target.view}
    if target.dwell_time:
        entry["dwell_time"] = target.dwell_time
    else:
        entry["loops"] = target.loops
    if target.viewpoint:
        entry["viewpoint"] = _given(vars(target.viewpoint))
    return entry


def target_entry(target: Target) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": target.name}
    entry |= _extent(target.extent) if target.extent else _point(target)
    entry["tilt_deg"] = [degrees_of(end) for end in target.tilt]
    if target.azimuth:
        ends = [_bearing(end) for end in reversed(target.azimuth)]
        entry["azimuth_deg"] = [0.0, 360.0] if target.azimuth_width == math.tau else ends
    if target.height:
        entry["height"] = target.height
    entry["max_range"] = target.max_range
    entry["resolution"] = target.resolution
    entry["min_share"] = target.min_share
    entry["priority"] = target.priority
    if target.aircraft is not None:
        entry["aircraft"] = list(target.aircraft)
    if target.windows:
        windows = [list(window) for window in target.windows]
        entry["window"] = windows if len(windows) > 1 else windows[0]
    return _given(entry)


def _place(place: Pose | Base) -> dict[str, Any]:
    heading = None if place.yaw is None else _bearing(place.yaw)
    return _given({"x": place.x, "y": place.y, "heading_deg": heading, "z": getattr(place, "z", None)})


def _airfield(airfield: Airfield) -> dict[str, Any]:
    entry: dict[str, Any] = {"x": airfield.x, "y": airfield.y}
    if airfield.yaws:
        entry["heading_deg"] = [_bearing(yaw) for yaw in airfield.yaws]
    if airfield.glide != USUAL_GLIDE:
        entry["glide_deg"] = degrees_of(airfield.glide)
    return entry


def _airfields(owner: Mission | FleetMember) -> dict[str, Any]:
    return {key: _airfield(getattr(owner, key)) for key in ("launch", "recovery") if getattr(owner, key)}


def _flights(mission: Mission) -> dict[str, Any]:
    keys = _airfields(mission)
    defaults = {"turn_height": USUAL_TURN_HEIGHT, "reserve": None, "laps": 1, "turnaround": USUAL_TURNAROUND}
    for key, default in defaults.items():
        if getattr(mission, key) != default:
            keys[key] = getattr(mission, key)
    if mission.radio:
        keys["radio"] = _given(vars(mission.radio))
    return keys


def _clock(mission: Mission) -> dict[str, Any]:
    start_time = mission.start_time.isoformat() if mission.start_time else None
    keys = {"start_time": start_time, "time_margin": mission.time_margin or None, "land_by": mission.land_by}
    return _given(keys | {"elapsed": mission.elapsed or None})


def _member(member: FleetMember, shared: Vehicle) -> dict[str, Any]:
    entry = _given(vars(member))
    if member.vehicle:
        entry["vehicle"] = _vehicle(member.vehicle)
        for key in ("camera", "endurance", "hover"):
            if getattr(shared, key) and not getattr(member.vehicle, key):
                entry["vehicle"][key] = NOT_INHERITED
        if shared.glide_ratio != USUAL_GLIDE_RATIO:
            entry["vehicle"]["glide_ratio"] = member.vehicle.glide_ratio
    if member.start:
        entry["start"] = _place(member.start)
    return entry | _airfields(member)


def zone_entry(zone: Zone) -> dict[str, Any]:
    if isinstance(zone, CircleZone):
        return {"name": zone.name, "x": zone.x, "y": zone.y, "radius": zone.radius}
    return {"name": zone.name, "polygon": [list(corner) for corner in zone.polygon]}


def _airspace_and_ground(mission: Mission) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if mission.keep_out:
        keys["keep_out"] = [zone_entry(zone) for zone in mission.keep_out]
    if mission.boundary:
        keys["boundary"] = [list(corner) for corner in mission.boundary]
    if mission.clearance:
        keys["clearance"] = mission.clearance
    if mission.flat_ground:
        keys["terrain"] = FLAT
    elif mission.terrain:
        keys["terrain"] = _terrain(mission.terrain)
    return keys


def _routes(mission: Mission) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if mission.base:
        keys["base"] = _place(mission.base)
    if mission.max_tour_time:
        keys["max_tour_time"] = mission.max_tour_time
    if mission.max_sorties > 1:
        keys["max_sorties"] = mission.max_sorties
    if mission.fleet:
        keys["fleet"] = [_member(member, mission.vehicle) for member in mission.fleet]
    if mission.separation:
        keys["separation"] = dict(vars(mission.separation))
        if mission.separation.time == USUAL_TIME_APART:
            del keys["separation"]["time"]
    return keys


def mission_document(mission: Mission) -> dict[str, Any]:
    """Return a mission's keys as a plan stores them. Those at their defaults are left out."""
    document: dict[str, Any] = {"vehicle": _vehicle(mission.vehicle)}
    if mission.launch is None:
        document["start"] = _place(mission.start)
    if mission.max_initial_time is not None:
        document["max_initial_time"] = mission.max_initial_time
    if mission.origin:
        document["origin"] = _given(vars(mission.origin))
    if mission.tracking_margin:
        document["tracking_margin"] = mission.tracking_margin
    if mission.lead_in:
        document["lead_in"] = mission.lead_in
    if mission.wind.speed:
        from_deg = (compass_of(mission.wind.towards) - 180) % 360
        document["wind"] = {"speed": mission.wind.speed, "from_deg": from_deg}
    document |= _airspace_and_ground(mission)
    document |= _routes(mission)
    document |= _flights(mission)
    document |= _clock(mission)
    document["targets"] = [target_entry(target) for target in mission.targets]
    return document


def _height_limit(limit: HeightLimit) -> dict[str, Any]:
    return zone_entry(limit.zone) | {limit.edge: limit.height, "datum": limit.datum}


def unplanned_zones(mission: Mission) -> dict[str, Any]:
    """Return the keys of the zones that a track is only checked against. A plan keeps them beside its mission."""
    entries = {
        "other_zones": [zone_entry(zone) for zone in mission.other_zones],
        "height_limits": [_height_limit(limit) for limit in mission.height_limits],
    }
    return {key: listed for key, listed in entries.items() if listed}


def whole_mission_document(mission: Mission) -> dict[str, Any]:
    """Return a mission on its own, with all that a plan keeps beside it."""
    document = mission_document(mission) | unplanned_zones(mission)
    for entry, target in zip(document["targets"], mission.targets, strict=True):
        if target.elevation is not None:
            entry["elevation"] = target.elevation
    return document
