"""The .waypoints and QGroundControl .plan formats."""

import json
import math
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..formats.files import write_atomically
from .autopilots import AUTOPILOTS
from .builder import AutopilotMission
from .geofence import geofence
from .items import Frame, Item

SUFFIXES = (".waypoints", ".plan")
_FIXED_WING = 1
_ALTITUDE_MODES = {Frame.ABOVE_HOME: 1, Frame.SEA_LEVEL: 2}


def _waypoints_text(mission: AutopilotMission) -> str:
    lines = ["QGC WPL 110"]
    for index, item in enumerate(mission.items):
        numbers = [f"{value:.7f}" for value in (*item.params, item.lat, item.lon, item.altitude)]
        lines.append("\t".join(map(str, [index, int(not index), int(item.frame), int(item.command), *numbers, 1])))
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


def _plan_text(mission: AutopilotMission) -> str:
    home, *items = mission.items
    document = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "uav-tour",
        "mission": {
            "version": 2,
            "firmwareType": AUTOPILOTS[mission.options.autopilot].mavlink_id,
            "vehicleType": _FIXED_WING,
            "globalPlanAltitudeMode": 0,
            "cruiseSpeed": mission.plan.mission.vehicle.speed,
            "hoverSpeed": 5,
            "plannedHomePosition": [home.lat, home.lon, home.altitude],
            "items": [_simple_item(number, item) for number, item in enumerate(items, 1)],
        },
        "geoFence": geofence(mission.plan),
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def save_mission(mission: AutopilotMission, path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: an autopilot mission's name must end in {' or '.join(SUFFIXES)}")
    write_atomically(path, _plan_text(mission) if path.suffix.lower() == ".plan" else _waypoints_text(mission))
