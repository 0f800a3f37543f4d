"""Which of a feature's properties say how to image it, and a warning for the others."""

import re
from collections.abc import Collection
from typing import Any

from ....faults import Fault
from ....values import validation as check
from ..features.feature import LINE, POLYGON, Feature
from ..values.fields import Fields
from ..values.headings import key_of, known_columns, name_heading, resembles_a_requirement, squeezed
from ..values.times import clock_time_in, ends_of_range
from .scan_columns import LINE_COLUMNS, SCAN_COLUMNS, is_corridor_width, is_edge, is_meant

_POINT_COLUMNS = (
    *("view", "loops", "dwell_time", "dwell_minutes", "min_share"),
    *("azimuth_deg", "azimuth_from_deg", "azimuth_to_deg"),
)
# Map programs add these by themselves: how to draw a feature, and their own numbers, sizes and dates for it.
_STYLE_OR_RECORD = re.compile(
    r"(stroke|fill|marker|icon|style|umap|ogrstyle|font|display|gx).*|.*(colou?r|opacity)|label(scale|size)|"
    r"line(width|style|cap|join)|dasharray|weight|tessellate|extrude|visibility|draworder|altitudemode|snippet|"
    r"[fgou]?id|uuid|(object|global|osm)id\d*|ogcfid|shape(st)?(area|len|leng|length)|"
    r"coordtimes|coordinateproperties|timespan|inclusion|qlineplace"
)


def is_given(value: Any) -> bool:
    return value is not None and bool(str(value).strip())


def columns_of(feature: Feature, usable: Collection[str], defaults: Fields) -> dict[str, str]:
    """Return the heading of each property that counts for a feature, by its key.

    A file's columns serve all its features, so some are for another kind of shape.
    """
    given = [heading for heading, value in feature.properties.items() if is_given(value)]
    if feature.shape not in (LINE, POLYGON):
        return known_columns(given, set(usable) - set(SCAN_COLUMNS))
    meant = [heading for heading in given if is_meant(key_of(heading), feature.properties[heading])]
    columns = known_columns(meant, set(usable) - set(_POINT_COLUMNS))
    if "width" in columns and ("corridor_width" in columns or not is_corridor_width(feature, columns["width"])):
        del columns["width"]
    if feature.shape == POLYGON and not is_edge(feature, columns, defaults):
        return {key: heading for key, heading in columns.items() if key not in LINE_COLUMNS}
    return columns


def _unused_by(feature: Feature, used: Collection[str], usable: Collection[str]) -> list[str]:
    is_row = feature.decimal_marks is not None
    headings = tuple(heading for heading, value in feature.properties.items() if is_row or is_given(value))
    unused = []
    for heading in headings:
        value = feature.properties[heading]
        if heading in used or heading in (name_heading(headings), "q_line_place") or key_of(heading) == "elevation":
            continue
        # A cell that is empty, 0 or false asks for nothing.
        if key_of(heading) in usable and (not is_given(value) or str(value).lower() in ("0", "0.0", "false", "no")):
            continue
        if is_row or not _STYLE_OR_RECORD.fullmatch(squeezed(heading)):
            unused.append(heading)
    return unused


def _is_time_of_day(value: Any) -> bool:
    """Tell whether a cell is like 14:30 or 14:30-15:00. One with a date is more likely a record of when it was made."""
    ends = ends_of_range(str(value)) or (str(value),)
    times = [clock_time_in(end) for end in ends if end is not None]
    return all(time is not None and time.day is None for time in times)


def report_unused(features: list[Feature], usable: Collection[str], defaults: Fields, sequence: str | None) -> None:
    """Name the properties that change nothing. `sequence` is the heading that orders a joined line, if one does."""
    used_somewhere: set[str] = set()
    first_unused: dict[str, Feature] = {}
    for feature in features:
        with check.located(feature.title):
            used = columns_of(feature, usable, defaults).values()
        used_somewhere.update(used)
        for heading in _unused_by(feature, used, usable):
            first_unused.setdefault(heading, feature)
    alike: dict[str, None] = {}
    times_of_day: dict[str, None] = {}
    others: dict[str, None] = {}
    for heading, feature in first_unused.items():
        shown = check.shown(heading.strip())
        if heading == sequence:
            continue
        if key_of(heading) == "priority":
            check.notice(
                Fault(
                    "column_ignored",
                    "ignored {names}: priorities count only with a {key.max_tour_time}, an {key.endurance}, "
                    "a {key.land_by} or windows",
                    names=shown,
                )
            )
        elif heading in used_somewhere:
            others[f"{shown} (first in {feature.where})"] = None
        elif key_of(heading) not in usable and any(_is_time_of_day(each.properties.get(heading)) for each in features):
            times_of_day[shown] = None
        elif key_of(heading) not in usable and resembles_a_requirement(heading):
            alike[shown] = None
        else:
            others[shown] = None
    if times_of_day:
        check.notice(
            Fault(
                "column_ignored",
                "did not use the times of day in {names}. To image the targets at those times, "
                "call the columns opens and closes, or give one called window",
                names=check.listing(times_of_day),
            )
        )
    if alike:
        check.notice(
            Fault(
                "column_ignored",
                "did not use {names}, which may say how to image a target. The columns that do are {telling}",
                names=check.listing(alike),
                telling=_telling_columns(features),
            )
        )
    if others:
        noun = "properties" if features[0].decimal_marks is None else "columns"
        is_width = any(key_of(heading) == "width" and each.shape == LINE for heading, each in first_unused.items())
        advice = ". To image a strip of any width, call it corridor_width" if is_width else ""
        check.notice(
            Fault(
                "column_ignored",
                "ignored the {noun} {names}{advice}",
                noun=noun,
                names=check.listing(others),
                advice=advice,
            )
        )


def _telling_columns(features: list[Feature]) -> str:
    if all(feature.shape in (LINE, POLYGON) for feature in features):
        return (
            "overlap, frontlap, sidelap, resolution, corridor_width, edge, from_side, nadir, allow_gaps, "
            "window and tilt"
        )
    return (
        "view, loops, dwell_time, tilt_min_deg, tilt_max_deg, azimuth_from_deg, azimuth_to_deg, aim_height, "
        "max_range, window, opens, closes and, with a camera, resolution"
    )
