"""Reads mission files."""

import math
from pathlib import Path
from typing import Any

from .. import limits
from .. import validation as check
from ..errors import InputError
from ..mission import Mission, Pose, Target, Vehicle
from .compass import yaw_of
from .documents import parse_json, parse_yaml
from .fields import Fields
from .files import FilePath, decode, read_bytes

_MISSION_KEYS = ("vehicle", "start", "targets", "max_initial_time")
_TARGET_KEYS = ("name", "x", "y", "view", "loops", "tilt_deg", "azimuth_deg")


def load_mission(path: FilePath) -> Mission:
    """Read a mission from a YAML or JSON file."""
    with check.located(str(path)):
        text = decode(read_bytes(path, limits.MISSION_BYTES))
        return mission_from_document(parse_json(text) if Path(path).suffix.lower() == ".json" else parse_yaml(text))


def mission_from_document(document: Any) -> Mission:
    fields = Fields(document, _MISSION_KEYS)
    vehicle, start, entries = fields["vehicle"], fields["start"], fields.items("targets")
    with check.located("vehicle"):
        values = Fields(vehicle, ("speed", "turn_radius", "altitude"))
        vehicle = Vehicle(values.number("speed"), values.number("turn_radius"), values.number("altitude"))
    with check.located("start"):
        values = Fields(start, ("x", "y", "heading_deg"))
        start = Pose(values.number("x"), values.number("y"), yaw_of(values.number("heading_deg", -360, 360)))
    check.whole("the number of targets", len(entries), 0, limits.TARGETS)
    targets = []
    for number, entry in enumerate(entries, 1):
        name = entry.get("name") if isinstance(entry, dict) else None
        with check.located(f"target {check.shown(name)}" if name else f"target {number}"):
            targets.append(_target(Fields(entry, _TARGET_KEYS)))
    return Mission(vehicle, start, targets, max_initial_time=fields.optional_number("max_initial_time"))


def _target(fields: Fields) -> Target:
    low, high = fields.pair("tilt_deg", -math.inf, math.inf)
    if not 0 < low <= high <= 90:
        raise InputError(f"tilt_deg must go from low to high, above 0 and up to 90, not [{low:g}, {high:g}]")
    azimuth = None
    if "azimuth_deg" in fields:
        first, last = fields.pair("azimuth_deg", -720, 720)
        azimuth = yaw_of(last), yaw_of(first)
    return Target(
        fields.text("name"),
        fields.number("x"),
        fields.number("y"),
        tilt=(math.radians(low), math.radians(high)),
        view=fields.values.get("view", "angle" if azimuth else "any"),
        azimuth=azimuth,
        loops=check.whole("loops", fields.optional_number("loops") or 0, 0, limits.LOOPS),
    )
