"""What a DJI job asks for. Its KMZ holds the job as drawn in template.kml, and the lanes made of it in waylines.wpml.

The elements follow the WPML pages of DJI's Cloud API.
"""

from typing import Any
from xml.etree.ElementTree import Element

from ....faults import Fault, Figure
from ....values import validation as check
from ..values.numbers import parse_number

_STRAIGHT_DOWN_DEG = -90
_OBLIQUE_MODES = ("smartObliqueEnable", "quickOrthoMappingEnable", "facadeWaylineEnable")


def _number(placemark: Element, tag: str) -> float | None:
    text = (placemark.findtext(f".//{tag}") or "").strip()
    return parse_number(f"wpml:{tag}", text) if text else None


def _looks_aside(placemark: Element, template: str) -> bool:
    if template == "mapping3d" or any(_number(placemark, tag) for tag in _OBLIQUE_MODES):
        return True
    is_fixed = (placemark.findtext("gimbalPitchMode") or "").strip() == "fixed"
    return is_fixed and _number(placemark, "gimbalPitchAngle") not in (None, _STRAIGHT_DOWN_DEG)


def _strip_width(placemark: Element) -> float:
    left = _number(placemark, "leftExtend") or 0.0
    right = _number(placemark, "rightExtend") or 0.0
    if left != right:
        check.notice(
            Fault(
                "job_setting_ignored",
                "reaches {left} to the left and {right} to the right; both sides get the greater",
                left=Figure(left, "m"),
                right=Figure(right, "m"),
            )
        )
    return 2 * max(left, right)


def mapping_properties(placemark: Element, template: str) -> dict[str, Any]:
    """Return what the area or strip of a mapping job asks for. `template` is its folder's `templateType`."""
    properties: dict[str, Any] = {"nadir": True}
    missing = []
    for heading, tag in (("forward overlap", "orthoCameraOverlapH"), ("side overlap", "orthoCameraOverlapW")):
        percent = _number(placemark, tag)
        if percent is None:
            missing.append(heading)
        else:
            properties[heading] = f"{percent:g}%"
    if missing:
        check.notice(
            Fault(
                "job_setting_ignored",
                "gives no {missing} for a camera, so {key.target_defaults} serve; a lidar's is not used",
                missing=" or ".join(missing),
            )
        )
    if template == "mappingStrip":
        properties["corridor width"] = _strip_width(placemark)
    if margin := _number(placemark, "margin"):
        check.notice(
            Fault(
                "job_setting_ignored",
                "its margin of {margin} is not added; the shape is imaged as it was drawn",
                margin=Figure(margin, "m"),
            )
        )
    if _looks_aside(placemark, template):
        check.notice(Fault("job_setting_ignored", "asks for oblique pictures, but is imaged only from straight above"))
    return properties


def is_waypoint(placemark: Element) -> bool:
    return placemark.find("index") is not None and placemark.find("Point") is not None
