"""The .waypoints and QGroundControl .plan formats."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...faults import Fault, Subject
from ...formats.files import decode, read_bytes
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ..items import Command, Frame, Item
from ..mission.builder import AutopilotMission

SUFFIXES = (".waypoints", ".plan")
_HEADER = "QGC WPL 110"
_FIXED_WING = 1
# QGroundControl writes this MAV_TYPE for every VTOL.
_VTOL = 20
_ALTITUDE_MODES = {Frame.ABOVE_HOME: 1, Frame.SEA_LEVEL: 2}
# A fault that holds for only one ground station has it as its figure `station`.
QGROUNDCONTROL = "qgroundcontrol"
MISSION_PLANNER = "missionplanner"
_ANY_HEIGHT_IN_MISSION_PLANNER = (Command.TAKEOFF, Command.LAND, Command.RETURN_TO_LAUNCH)


def waypoints_text(items: Sequence[Item]) -> str:
    lines = [_HEADER]
    for index, item in enumerate(items):
        # Mission Planner rejects NaN. It stands only for a yaw, which an aeroplane ignores.
        values = [0.0 if math.isnan(value) else value for value in (*item.params, item.lat, item.lon, item.altitude)]
        numbers = [f"{value:.7f}" for value in values]
        is_current = index == 0
        lines.append("\t".join(map(str, [index, int(is_current), int(item.frame), int(item.command), *numbers, 1])))
    return "\n".join(lines) + "\n"


def _simple_item(number: int, item: Item) -> dict[str, Any]:
    entry = {
        "type": "SimpleItem",
        "autoContinue": True,
        "command": item.command,
        "doJumpId": number,
        "frame": item.frame,
        "params": [None if math.isnan(value) else value for value in (*item.params, item.lat, item.lon, item.altitude)],
    }
    if mode := _ALTITUDE_MODES.get(Frame(item.frame)):
        entry |= {"Altitude": item.altitude, "AltitudeMode": mode, "AMSLAltAboveTerrain": None}
    return entry


def _geofence(mission: AutopilotMission) -> dict[str, Any]:
    circles = []
    polygons = []
    for barrier in mission.fence.barriers:
        places = [list(mission.context.frame.place(x, y)) for x, y in barrier.corners()]
        entry = {"version": 1, "inclusion": barrier.is_boundary}
        if barrier.radius:
            circles.append({**entry, "circle": {"center": places[0], "radius": barrier.radius}})
        else:
            # The format winds clockwise, as only the boundary does already.
            polygons.append({**entry, "polygon": places if barrier.is_boundary else places[::-1]})
    return {"version": 2, "circles": circles, "polygons": polygons}


def _plan_text(mission: AutopilotMission) -> str:
    home, *items = mission.items
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "uav-tour",
        "mission": {
            "version": 2,
            "firmwareType": mission.context.autopilot.mavlink_id,
            "vehicleType": _VTOL if any(item.command == Command.VTOL_LAND for item in items) else _FIXED_WING,
            "globalPlanAltitudeMode": 0,
            # It only estimates times, and Mission Planner reads it as an integer.
            "cruiseSpeed": max(round(mission.context.speed), 1),
            "hoverSpeed": 5,
            "plannedHomePosition": [home.lat, home.lon, home.altitude],
            "items": [_simple_item(number, item) for number, item in enumerate(items, 1)],
        },
        "geoFence": _geofence(mission),
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def holds_fence(path: Path) -> bool:
    """Tell the formats apart, and refuse any other name."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(
            Fault(
                "output_name_wrong",
                "an autopilot mission's name must end in {endings}",
                where=[str(path)],
                subjects=[Subject("file", str(path))],
                endings=" or ".join(SUFFIXES),
            )
        )
    return path.suffix.lower() == ".plan"


def mission_text(mission: AutopilotMission, path: Path) -> str:
    return _plan_text(mission) if holds_fence(path) else waypoints_text(mission.items)


def ground_station_notes(mission: AutopilotMission) -> list[Fault]:
    """Return what a ground station will make of items that the autopilot flies as meant."""
    notes = []
    steering = [item for item in mission.items[1:] if item.steers]
    if any(item.is_loiter and not item.has_place for item in steering):
        notes.append(
            Fault(
                "ground_station_quirk",
                "QGroundControl may draw a leg to 0°, 0°: leave it, since that item circles where the aircraft is",
                station=QGROUNDCONTROL,
            )
        )
    lowest = min(item.altitude for item in steering if item.command not in _ANY_HEIGHT_IN_MISSION_PLANNER)
    if lowest < 0 and mission.context.autopilot.is_ardupilot:
        notes.append(
            Fault(
                "ground_station_quirk",
                "Mission Planner writes this mission only with its Alt Warn at {lowest} or less",
                lowest=math.floor(lowest),
                station=MISSION_PLANNER,
            )
        )
    return notes


def _row_item(line: str) -> Item:
    try:
        _, _, frame, command, a, b, c, d, lat, lon, altitude, _, *_ = map(float, line.split())
    except ValueError:
        raise InputError(
            Fault("autopilot_file_malformed", "expected 12 numbers, not {given}", given=check.shown(line))
        ) from None
    a, b, c, lat, lon = (check.number("each value", value, -1e7, 1e7) for value in (a, b, c, lat, lon))
    return Item(
        check.whole("command", command, 0, 65535), (a, b, c, d), check.whole("frame", frame, 0, 255), lat, lon, altitude
    )


def load_items(path: Path) -> list[Item]:
    """Read a .waypoints file. Its first row is home."""
    with check.in_file(path):
        header, *lines = decode(read_bytes(path, limits.MISSION_BYTES)).strip().splitlines() or [""]
        if header.split() != _HEADER.split():
            raise InputError(
                Fault(
                    "autopilot_file_malformed",
                    "is not a .waypoints file, whose first line is '{header}'",
                    header=_HEADER,
                )
            )
        items = []
        for number, line in enumerate(lines, 2):
            if line.strip() and not line.lstrip().startswith("#"):
                with check.located(f"line {number}"):
                    items.append(_row_item(line))
        return items
