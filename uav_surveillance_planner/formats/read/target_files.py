"""Targets from a spreadsheet or map file."""

import re
from functools import partial
from typing import Any

from ... import limits
from ... import validation as check
from ...errors import InputError
from ...mission_parts import Target
from .extents import extent_with
from .features.feature import BROKEN, LINE, POINT, POLYGON, ROUTE_POINT, Feature, System, elevation_in
from .locating.places import Places
from .locating.sources import Source
from .shape_files import extents_of, networks
from .targets import POINT_KEYS, scanned_target, target_from
from .values.documents import Bare
from .values.fields import Fields, as_number
from .values.headings import (
    LENGTH_COLUMNS,
    is_in_feet,
    key_of,
    known_columns,
    name_heading,
    resembles_a_requirement,
    resolution_unit,
)
from .values.mission_keys import REQUIREMENT_KEYS, TARGET_KEYS
from .values.names import Names
from .values.numbers import cell_text, parse_number, tidy
from .values.priorities import RANK_ADVICE, look_like_ranks, parse_priority
from .values.units import LENGTHS, RESOLUTIONS, parse_quantity

_RANGE_COLUMNS = {"tilt_deg": ("tilt_min_deg", "tilt_max_deg"), "azimuth_deg": ("azimuth_from_deg", "azimuth_to_deg")}
# A file may have a "resolution" for other reasons, so these count only in a mission with a camera.
_SCAN_COLUMNS = ("overlap", "from_side", "allow_gaps", "edge")
CAMERA_COLUMNS = ("resolution", "min_share", *_SCAN_COLUMNS)
_COLUMNS = (
    *(key for key in REQUIREMENT_KEYS if key not in CAMERA_COLUMNS),
    "dwell_minutes",
    *(column for pair in _RANGE_COLUMNS.values() for column in pair),
)
_NEEDS_CAMERA = "Lines and areas need the vehicle's camera, which 'uav-tour new' takes as --camera"
_RANGE = re.compile(r"[\[(]? ?(-?[\d.]+) ?°? ?(?:-|to|\.\.|[,;/ ]) ?(-?[\d.]+) ?°? ?[\])]?")


def _is_given(value: Any) -> bool:
    return value is not None and bool(str(value).strip())


def _length(key: str, heading: str, value: Any, decimal_marks: str) -> float:
    unit = LENGTHS["ft"] if is_in_feet(heading) else 1.0
    if isinstance(value, str):
        return parse_quantity(key, value, LENGTHS, decimal_marks, unit)
    return check.number(key, value) * unit


def elevation_of(point: Feature) -> float | None:
    """Return the height of a point's ground above sea level, where its file gives one that can be read."""
    given = (heading for heading, value in point.properties.items() if _is_given(value))
    heading = known_columns(given, ["elevation"]).get("elevation")
    if heading is None:
        return point.elevation
    # Read as 1.234, an elevation of 1,234 would hide a mountain.
    text = re.sub(r"^(\d{1,2}),(\d{3})$", r"\1\2", str(point.properties[heading]).strip())
    try:
        return elevation_in(_length("elevation", heading, text, "."))
    except InputError:
        return None


def _value(key: str, heading: str, value: Any, decimal_marks: str | None) -> Any:
    """Return a property as a mission file would give it. Map programs often store numbers as text."""
    marks = "." if decimal_marks is None else decimal_marks
    if key in LENGTH_COLUMNS:
        return _length(key, heading, value, marks)
    if key == "resolution":
        return parse_quantity(key, str(value), RESOLUTIONS, marks, resolution_unit(heading))
    if isinstance(value, list):
        return [Bare(item) if isinstance(item, str) else item for item in value]
    if not isinstance(value, str):
        return value
    if key == "aircraft":
        return [name.strip() for name in re.split(r"[;,|]", cell_text(value)) if name.strip()]
    if key == "priority":
        priority = parse_priority(value, marks)
        return "required" if priority is None else priority
    if key in ("view", "from_side", "allow_gaps", "edge"):
        return Bare(cell_text(value))
    if key in (*_RANGE_COLUMNS, "overlap"):
        ends = _RANGE.fullmatch(tidy(value))
        is_decimal_comma = re.fullmatch(r"\d+,\d", tidy(value))
        if ends and not is_decimal_comma:
            return [Bare(end) for end in ends.groups()]
    if key.endswith("_deg"):
        # No angle is in the thousands.
        return parse_number(key, tidy(value).rstrip("° "), ".,")
    return parse_number(key, value, marks)


def _with_ranges(values: dict[str, Any], defaults: Fields) -> dict[str, Any]:
    """Join the two columns of each range. A default can stand in for one end of the tilt."""
    for key, columns in _RANGE_COLUMNS.items():
        ends = [values.pop(column, None) for column in columns]
        if ends == [None, None]:
            continue
        if key in values:
            raise InputError(f"give {key}, or {' and '.join(columns)}, not both")
        if None in ends:
            missing = ends.index(None)
            if key != "tilt_deg" or key not in defaults:
                raise InputError(f"{columns[missing]} is missing")
            ends[missing] = defaults.pair(key)[missing]
        values[key] = ends
    return values


class _TargetReader:
    """Makes targets of one file's points, and remembers what to report."""

    def __init__(self, defaults: Fields, places: Places, columns: tuple[str, ...], names: Names) -> None:
        self._columns = columns
        self._defaults = defaults
        self._places = places
        self._names = names
        self._priorities: list[float] = []
        self._renamed: list[str] = []
        self._single: dict[str, None] = {}

    def _requirements(self, point: Feature) -> dict[str, Any]:
        columns = known_columns((key for key, value in point.properties.items() if _is_given(value)), self._columns)
        values = {
            key: _value(key, heading, point.properties[heading], point.decimal_marks)
            for key, heading in columns.items()
        }
        if isinstance(values.get("priority"), (int, float)):
            self._priorities.append(values["priority"])
        values["elevation"] = elevation_of(point)
        for key in _RANGE_COLUMNS:
            # Such as a solar panel's own tilt.
            if key in values and not isinstance(values[key], list):
                self._single[check.shown(columns[key])] = None
                del values[key]
        if "dwell_minutes" in values:
            if "dwell_time" in values:
                raise InputError("two columns give dwell_time")
            values["dwell_time"] = 60 * as_number("dwell_time", values.pop("dwell_minutes"))
        # A file's columns serve all its features, of which some are points and some are not.
        unused = _SCAN_COLUMNS if point.shape in (POINT, ROUTE_POINT) else POINT_KEYS
        return {key: value for key, value in _with_ranges(values, self._defaults).items() if key not in unused}

    def _name(self, given: str) -> str:
        name = self._names.claim(given)
        if name != given:
            self._renamed.append(check.shown(name))
        return name

    def keys_of(self, feature: Feature) -> dict[str, Any]:
        with check.located(feature.title):
            return self._requirements(feature)

    def targets(self, features: list[Feature]) -> list[Target]:
        """Return the target of a point, of a network of lines, or of a polygon, which may have to be several."""
        first = features[0]
        if first.shape not in (LINE, POLYGON):
            return [self.target(first)]
        with check.located(first.title):
            keys = self._requirements(first)
            extents = extents_of(features, Fields(keys, TARGET_KEYS), self._defaults, self._places)
            own = (Fields({"name": self._name(first.name or first.where), **keys}, TARGET_KEYS) for _ in extents)
            return [scanned_target(fields, self._defaults, extent) for fields, extent in zip(own, extents, strict=True)]

    def joined(self, name: str, points: list[Target]) -> Target:
        """Return a line through some points in their order, as high as the highest of them."""
        with check.located("join", "join"):
            height = max((point.height for point in points), default=0.0)
            own = Fields({"name": self._name(name), "height": height}, TARGET_KEYS)
            extent = extent_with(own, self._defaults, [[(point.x, point.y) for point in points]], [])
            return scanned_target(own, self._defaults, extent)

    def target(self, point: Feature) -> Target:
        with check.located(point.title):
            if point.shape == BROKEN:
                raise InputError(point.fault)
            name = self._name(point.name or point.where)
            keys = ("lon", "lat") if point.system == System.DEGREES else ("x", "y")
            place = dict(zip(keys, point.parts[0][0].tolist(), strict=True))
            own = Fields({"name": name, **place, **self._requirements(point)}, TARGET_KEYS)
            return target_from(own, self._defaults, self._places)

    def report(self) -> None:
        if self._renamed:
            check.notice(f"some names are repeated, so these were numbered: {check.listing(self._renamed)}")
        if look_like_ranks(self._priorities):
            check.notice(f"the priorities look like ranks, but {RANK_ADVICE}; if 1 is the first, reverse them")
        if self._single:
            check.notice(f"ignored {check.listing(self._single)}: a camera's range needs two numbers, and it has one")


def _report_unused(points: list[Feature], columns: tuple[str, ...]) -> None:
    layouts = dict.fromkeys(
        (tuple(key for key, value in each.properties.items() if each.decimal_marks is not None or _is_given(value)))
        for each in points
    )
    unused = dict.fromkeys(
        heading.strip()
        for headings in layouts
        for heading in headings
        if key_of(heading) not in (*columns, "elevation") and heading not in (name_heading(headings), "q_line_place")
    )
    for heading in [heading for heading in unused if key_of(heading) == "priority"]:
        check.notice(f"ignored {check.shown(heading)}: priorities count only with a max_tour_time")
        del unused[heading]
    if alike := [heading for heading in unused if resembles_a_requirement(heading)]:
        check.notice(
            f"did not use {check.listing(map(check.shown, alike))}, which may say how to image a target. "
            "The columns that do are view, loops, dwell_time, tilt_min_deg, tilt_max_deg, azimuth_from_deg, "
            "azimuth_to_deg, aim_height, max_range and, with a camera, resolution"
        )
    others = [heading for heading in unused if heading not in alike]
    is_table = points[0].decimal_marks is not None
    if is_table and others:
        check.notice(f"ignored the columns {check.listing(map(check.shown, others))}")


def target_features(features: list[Feature], *, has_camera: bool) -> list[Feature]:
    """Return the features that are targets, and report the others. A broken one may have been a target."""
    kinds: tuple[str, ...] = (POINT if any(each.shape == POINT for each in features) else ROUTE_POINT, BROKEN)
    if has_camera:
        kinds += (LINE, POLYGON)
        # A route is its points, unless there are others; and a pin on an outline is only its label.
        has_route_points = ROUTE_POINT in kinds and any(each.shape == ROUTE_POINT for each in features)
        is_route = [has_route_points and each.shape == LINE and each.where.startswith("route") for each in features]
        features = [each for each, route in zip(features, is_route, strict=True) if not (route or each.is_label)]
    points = [each for each in features if each.shape in kinds]
    others = [each for each in features if each.shape not in (*kinds, ROUTE_POINT)]
    needs_camera = any(each.shape in (LINE, POLYGON) for each in others)
    if others:
        skipped = check.listing((f"{each.title}, a {each.shape}" for each in others), "; ")
        what = "points, lines and polygons" if has_camera else "points"
        check.notice(f"only {what} are targets, so skipped {skipped}{f'. {_NEEDS_CAMERA}' if needs_camera else ''}")
    if not check.whole("the number of targets", len(points), 0, limits.TARGETS):
        raise InputError(f"holds no points, so there are no targets{f'. {_NEEDS_CAMERA}' if needs_camera else ''}")
    # Folders only sort a KML file's placemarks, but sheets and layers often hold quite different things.
    layers = dict.fromkeys(each.layers for each in points if not each.where.startswith("placemark"))
    if len(layers) > 1:
        names = check.listing(check.shown("/".join(layer)) for layer in layers)
        raise InputError(f"has points in {names}; choose one, as in 'targets: {{file: ..., layer: ...}}'")
    return points


def _without(points: list[Feature], left_out: tuple[str, ...]) -> list[Feature]:
    names = [point.name or point.where for point in points]
    for name in left_out:
        if name not in names:
            raise InputError(f"except: it has no point called {check.shown(name)}")
    return [point for point, name in zip(points, names, strict=True) if name not in left_out]


def file_targets(
    source: Source, defaults: Fields, places: Places, more_columns: tuple[str, ...], names: Names
) -> tuple[list[Target], bool]:
    """Return a file's targets, and whether it gave them in the mission's metres. `names` are those already taken."""
    points = target_features(source.features(places), has_camera=CAMERA_COLUMNS[0] in more_columns)
    reader = _TargetReader(defaults, places, _COLUMNS + more_columns, names)
    _report_unused(points, _COLUMNS + more_columns)
    groups = networks(_without(points, source.left_out), reader.keys_of)
    targets = [target for own in check.together(*(partial(reader.targets, each) for each in groups)) for target in own]
    if source.joined_name:
        targets.append(reader.joined(source.joined_name, [target for target in targets if not target.extent]))
    reader.report()
    return targets, points[0].system != System.DEGREES
