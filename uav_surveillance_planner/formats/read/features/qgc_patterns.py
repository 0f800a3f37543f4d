"""The surveys, corridor scans and structure scans of a QGroundControl plan, as targets.

The keys follow QGroundControl's "Plan File Format".
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from .feature import EMPTY, LINE, POLYGON, Feature, Shape, features_of, point_at, positions
from .geojson import member, optional_object

_PATTERNS = {"survey": "survey", "CorridorScan": "corridor scan", "StructureScan": "structure scan"}
# MAVLink's commands to fly to a place, to circle it, and to point the camera at it.
_PLACE_COMMANDS = (16, 17, 18, 19, 82, 195, 201)
NO_PATTERN = Fault(
    "nothing_in_file",
    "is an autopilot's mission with no survey, corridor scan or structure scan. Its waypoints and its fence say "
    "where to fly, not what to image; a fence goes under '{key.boundary}' or '{key.keep_out}'",
)


def _section(parent: Any, key: str) -> dict[str, Any]:
    return optional_object(parent, key) or {}


def _picture_properties(item: dict[str, Any]) -> dict[str, Any]:
    """Return the overlaps and the resolution of a survey or a corridor. One with a manual camera has none."""
    camera = _section(_section(item, "TransectStyleComplexItem"), "CameraCalc")
    forward, side, centimetres = (camera.get(key) for key in ("FrontalOverlap", "SideOverlap", "ImageDensity"))
    if not camera and not item.get("manualGrid"):
        # Surveys up to version 3 have other keys.
        camera = _section(item, "camera")
        forward, side, centimetres = map(camera.get, ("imageFrontalOverlap", "imageSideOverlap", "groundResolution"))
    properties: dict[str, Any] = {"nadir": True}
    if forward is None or side is None:
        check.notice(
            Fault(
                "job_setting_ignored",
                "gives no overlaps, so it has those of {key.target_defaults}; its own spacing is not used",
            )
        )
    else:
        properties["overlap"] = f"{forward}% {side}%"
    if centimetres:
        properties["resolution (cm)"] = centimetres
    return properties


def _is_cross_grid(survey: dict[str, Any]) -> bool:
    # Surveys up to version 3 have the second key.
    return bool(_section(survey, "TransectStyleComplexItem").get("Refly90Degrees") or survey.get("refly90Degrees"))


def _shapes(item: dict[str, Any]) -> Iterator[Shape]:
    kind = item["complexItemType"]
    # Ground stations give the latitude first.
    corners = positions(member(item, "polyline" if kind == "CorridorScan" else "polygon", list))[:, ::-1]
    if not len(corners):
        raise InputError(Fault("bad_shape", "has no corners"))
    if kind == "survey":
        if _is_cross_grid(item):
            check.notice(
                Fault("job_setting_ignored", "asks for a second set of lanes at 90°, but is imaged on one set only")
            )
        yield Shape(POLYGON, [corners], _picture_properties(item))
    elif kind == "CorridorScan":
        width = check.number("CorridorWidth", item.get("CorridorWidth"))
        yield Shape(LINE, [corners], _picture_properties(item) | {"corridor width": width})
    else:
        check.notice(
            Fault(
                "job_setting_ignored",
                "became one full orbit of its middle, since an aeroplane cannot fly along its walls",
            )
        )
        middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
        yield point_at(*middle, view="full", loops=1, structure_height=item.get("StructureHeight"))


def _report_the_rest(document: dict[str, Any], items: list[dict[str, Any]]) -> None:
    if count := sum(item.get("command") in _PLACE_COMMANDS for item in items):
        check.notice(
            Fault(
                "features_skipped",
                "only its patterns are targets, so skipped {counted}",
                counted=check.counted(count, "waypoint"),
            )
        )
    fence = _section(document, "geoFence")
    if any(fence.get(key) for key in ("polygon", "polygons", "circles")):
        check.notice(
            Fault(
                "features_skipped",
                "its fence is no target, "
                "and is kept to only if '{key.keep_out}' or '{key.boundary}' names this file too",
            )
        )


def pattern_features(document: dict[str, Any]) -> list[Feature]:
    """Read what a .plan asks to have imaged."""
    listed = _section(document, "mission").get("items")
    items = [item for item in listed if isinstance(item, dict)] if isinstance(listed, list) else []
    patterns = [item for item in items if str(item.get("complexItemType")) in _PATTERNS]
    if not patterns:
        raise InputError(NO_PATTERN)
    features = []
    for number, item in enumerate(patterns, 1):
        where = f"{_PATTERNS[item['complexItemType']]} {number}"
        with check.located(where):
            features += features_of(Feature(where, EMPTY), partial(_shapes, item))
    _report_the_rest(document, items)
    return features
