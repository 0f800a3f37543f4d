"""The geofences of QGroundControl and Mission Planner. Each shape says whether it keeps the aircraft in."""

from typing import Any

import numpy as np

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ..values.numbers import parse_number
from .feature import POINT, POLYGON, Feature, positions
from .geojson import member

_CORNER_IN = 5001
_CORNER_OUT = 5002
_CIRCLE_IN = 5003
_CIRCLE_OUT = 5004
_NO_FENCE = Fault("nothing_in_file", "is an autopilot's mission with no fence in it")


def _fence(number: int, corners: Any, keeps_in: Any, radius: Any = None) -> Feature:
    """Return a fence's polygon or circle. Ground stations give the latitude first."""
    with check.located(f"fence {number}"):
        check.instance("inclusion", keeps_in, bool, type(None))
        parts = [positions(corners)[:, ::-1]]
    if radius is None:
        return Feature(f"fence {number}", POLYGON, parts, {"inclusion": keeps_in})
    return Feature(f"fence {number}", POINT, parts, {"inclusion": keeps_in, "radius_m": radius})


def plan_fence_features(document: dict[str, Any]) -> list[Feature]:
    """Read a QGroundControl .plan."""
    fence = document.get("geoFence")
    if not isinstance(fence, dict):
        fence = {}
    shapes: list[tuple[Any, Any, Any]] = [(fence["polygon"], True, None)] if fence.get("polygon") else []
    if "polygons" in fence:
        for entry in member(fence, "polygons", list):
            shapes.append((member(entry, "polygon", list), entry.get("inclusion", ""), None))
    if "circles" in fence:
        for entry in member(fence, "circles", list):
            centre = member(entry.get("circle") if isinstance(entry, dict) else None, "center", list)
            shapes.append(([centre], entry.get("inclusion", ""), entry["circle"].get("radius") or 0))
    if not shapes:
        raise InputError(_NO_FENCE)
    return [_fence(number, *shape) for number, shape in enumerate(shapes, 1)]


def _numbers(text: str, count: int) -> list[list[float]]:
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.split()
        if cells and not line.lstrip().startswith(("#", "QGC")):
            with check.located(f"line {number}"):
                if len(cells) != count:
                    raise InputError(
                        Fault("file_malformed", "has {given} values, not {count}", given=len(cells), count=count)
                    )
                rows.append([parse_number("each value", cell, ".,") for cell in cells])
    return rows


def waypoint_fence_features(text: str) -> list[Feature]:
    """Read a .waypoints file of fence items, in which each corner gives its polygon's number of corners."""
    items = np.array(_numbers(text, 12)).reshape(-1, 12)
    items = items[np.isin(items[:, 3], (_CORNER_IN, _CORNER_OUT, _CIRCLE_IN, _CIRCLE_OUT))][:, [3, 4, 8, 9]]
    features: list[Feature] = []
    while len(items):
        command, size = items[0, :2].tolist()
        is_circle = command in (_CIRCLE_IN, _CIRCLE_OUT)
        count = 1 if is_circle else int(size)
        if not 0 < count <= len(items) or (items[:count, :2] != (command, size)).any():
            raise InputError(
                Fault(
                    "file_malformed",
                    "fence {number} does not have the {size:g} corners that it states",
                    number=len(features) + 1,
                    size=size,
                )
            )
        keeps_in = command in (_CORNER_IN, _CIRCLE_IN)
        features.append(_fence(len(features) + 1, items[:count, 2:].tolist(), keeps_in, size if is_circle else None))
        items = items[count:]
    if not features:
        raise InputError(_NO_FENCE)
    return features


def corner_list_features(text: str, is_fence: bool) -> list[Feature]:
    """Read a .poly, which may be either kind, or a .fen, which keeps in and begins with the place to return to."""
    corners = _numbers(text, 2)
    if is_fence:
        return [_fence(1, corners[1:], True)]
    return [_fence(1, corners, None)]
