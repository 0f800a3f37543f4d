"""Targets from a spreadsheet or map file."""

import re
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, Any

from ...faults import Fault, Subject
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Target
from .extents import extent_with
from .features.feature import BROKEN, LINE, PLACEMARK, POINT, POLYGON, ROUTE, ROUTE_POINT, Feature, System, elevation_in
from .locating.places import Places
from .locating.sources import Source, layer_question
from .targeting.columns import columns_of, is_given, report_unused
from .targeting.scan_columns import SCAN_COLUMNS, scan_keys
from .targeting.window_columns import WINDOW_COLUMNS, has_window, window_keys
from .targets import scanned_target, target_from
from .values.documents import Bare
from .values.fields import Fields, as_number
from .values.headings import LENGTH_COLUMNS, known_columns, length_in, resolution_unit, squeezed
from .values.mission_keys import REQUIREMENT_KEYS, TARGET_KEYS
from .values.names import Names
from .values.numbers import cell_text, parse_number, tidy
from .values.priorities import RANK_ADVICE, look_like_ranks, parse_priority
from .values.units import RESOLUTIONS, parse_quantity
from .values.windows import Clock

if TYPE_CHECKING:
    from .targeting.shapes import ShapeReader

_RANGE_COLUMNS = {"tilt_deg": ("tilt_min_deg", "tilt_max_deg"), "azimuth_deg": ("azimuth_from_deg", "azimuth_to_deg")}
# A file may have a "resolution" for other reasons, so these count only in a mission with a camera.
CAMERA_COLUMNS = ("resolution", "min_share", *SCAN_COLUMNS)
_COLUMNS = (
    *(key for key in REQUIREMENT_KEYS if key not in CAMERA_COLUMNS),
    "dwell_minutes",
    *WINDOW_COLUMNS,
    *(column for pair in _RANGE_COLUMNS.values() for column in pair),
)
_COARSE_METRES = 0.5
_RANGE = re.compile(r"[\[(]? ?(-?[\d.]+) ?°? ?(?:-|to|\.\.|[,;/ ]) ?(-?[\d.]+) ?°? ?[\])]?")


def elevation_of(point: Feature) -> float | None:
    """Return the height of a point's ground above sea level, where its file gives one that can be read."""
    given = (heading for heading, value in point.properties.items() if is_given(value))
    heading = known_columns(given, ["elevation"]).get("elevation")
    if heading is None:
        return point.elevation
    # Read as 1.234, an elevation of 1,234 would hide a mountain.
    text = re.sub(r"^(\d{1,2}),(\d{3})$", r"\1\2", str(point.properties[heading]).strip())
    try:
        return elevation_in(length_in("elevation", heading, text, "."))
    except InputError:
        return None


def _value(key: str, heading: str, value: Any, decimal_marks: str | None) -> Any:
    """Return a property as a mission file would give it. Map programs often store numbers as text."""
    marks = "." if decimal_marks is None else decimal_marks
    if key in LENGTH_COLUMNS:
        return length_in(key, heading, value, marks)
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
    if key == "view":
        return Bare(cell_text(value))
    if key in _RANGE_COLUMNS:
        ends = _RANGE.fullmatch(tidy(value))
        is_decimal_comma = re.fullmatch(r"\d+,\d", tidy(value))
        if ends and not is_decimal_comma:
            return [Bare(end) for end in ends.groups()]
    if key.endswith("_deg"):
        # No angle is in the thousands.
        return parse_number(key, tidy(value).rstrip("° "), ".,")
    return parse_number(key, value, marks)


def _looks_like_centimetres(feature: Feature, heading: str, metres: float) -> bool:
    """Tell whether a resolution has no unit, and is coarser in metres than anybody asks of an aircraft."""
    has_unit = "m" in str(feature.properties[heading]).lower() or squeezed(heading).removesuffix("px").endswith("m")
    return metres >= _COARSE_METRES and not has_unit


def _with_ranges(values: dict[str, Any], defaults: Fields) -> dict[str, Any]:
    """Join the two columns of each range. A default can stand in for one end of the tilt."""
    for key, columns in _RANGE_COLUMNS.items():
        ends = [values.pop(column, None) for column in columns]
        if ends == [None, None]:
            continue
        if key in values:
            raise InputError(
                Fault(
                    "ambiguous_columns",
                    "give {column}, or {others}, not both",
                    column=key,
                    others=" and ".join(columns),
                )
            )
        if None in ends:
            missing = ends.index(None)
            if key != "tilt_deg" or key not in defaults:
                raise InputError(Fault("key_missing", "{column} is missing", column=columns[missing]))
            ends[missing] = defaults.pair(key)[missing]
        values[key] = ends
    return values


def _in_target(feature: Feature) -> AbstractContextManager[None]:
    return check.located(feature.title, subject=Subject("target", feature.name or feature.where))


class _TargetReader:
    """Makes targets of one file's points, and remembers what to report."""

    def __init__(self, defaults: Fields, places: Places, clock: Clock, columns: tuple[str, ...], names: Names) -> None:
        self._clock = clock
        self._columns = columns
        self._defaults = defaults
        self._places = places
        self._names = names
        self._priorities: list[float] = []
        self._renamed: list[str] = []
        self._single: dict[str, None] = {}
        self._coarse: dict[str, None] = {}

    def _requirements(self, point: Feature) -> dict[str, Any]:
        columns = columns_of(point, self._columns, self._defaults)
        values = {
            key: _value(key, heading, point.properties[heading], point.decimal_marks)
            for key, heading in columns.items()
            if key not in (*SCAN_COLUMNS, *WINDOW_COLUMNS)
        }
        if isinstance(values.get("priority"), (int, float)):
            self._priorities.append(values["priority"])
        if "resolution" in values and _looks_like_centimetres(point, columns["resolution"], values["resolution"]):
            self._coarse[check.shown(columns["resolution"])] = None
        values["elevation"] = elevation_of(point)
        for key in _RANGE_COLUMNS:
            # Such as a solar panel's own tilt.
            if key in values and not isinstance(values[key], list):
                self._single[check.shown(columns[key])] = None
                del values[key]
        if "dwell_minutes" in values:
            if "dwell_time" in values:
                raise InputError(Fault("ambiguous_columns", "two columns give {key.dwell_time}"))
            values["dwell_time"] = 60 * as_number("dwell_time", values.pop("dwell_minutes"))
        values |= window_keys(point, columns, self._clock)
        return _with_ranges(values, self._defaults) | scan_keys(point, columns, self._defaults)

    def _name(self, given: str) -> str:
        name = self._names.claim(given)
        if name != given:
            self._renamed.append(check.shown(name))
        return name

    def keys_of(self, feature: Feature) -> dict[str, Any]:
        with _in_target(feature):
            return self._requirements(feature)

    def targets(self, shapes: "ShapeReader", features: list[Feature]) -> list[Target]:
        """Return the target of a point, of a network of lines, or of a polygon, which may have to be several."""
        first = features[0]
        if first.shape not in (LINE, POLYGON):
            return [self.target(first)]
        with _in_target(first):
            keys = self._requirements(first)
            asked = Fields(keys, TARGET_KEYS)
            extents = [extent_with(asked, self._defaults, *corners) for corners in shapes.corners(features, asked)]
            own = (Fields({"name": self._name(first.name or first.where), **keys}, TARGET_KEYS) for _ in extents)
            return [
                scanned_target(fields, self._defaults, extent, self._clock)
                for fields, extent in zip(own, extents, strict=True)
            ]

    def joined(self, name: str, points: list[Feature], targets: list[Target]) -> Target:
        """Return a line through some points, whose `targets` they are, as high as the highest of them."""
        from .targeting.joining import joined_lines

        with check.located("join", "join"):
            lines = joined_lines(points, targets)
            own = Fields({"name": self._name(name), "height": max(each.height for each in targets)}, TARGET_KEYS)
            return scanned_target(own, self._defaults, extent_with(own, self._defaults, lines, []), self._clock)

    def target(self, point: Feature) -> Target:
        with _in_target(point):
            if point.fault:
                raise InputError(point.fault)
            name = self._name(point.name or point.where)
            keys = ("lon", "lat") if point.system == System.DEGREES else ("x", "y")
            place = dict(zip(keys, point.parts[0][0].tolist(), strict=True))
            own = Fields({"name": name, **place, **self._requirements(point)}, TARGET_KEYS)
            return target_from(own, self._defaults, self._places, self._clock)

    def report(self) -> None:
        if self._renamed:
            check.notice(
                Fault(
                    "names_numbered",
                    "some names are repeated, so these were numbered: {names}",
                    names=check.listing(self._renamed),
                )
            )
        if look_like_ranks(self._priorities):
            check.notice(
                Fault(
                    "priorities_look_like_ranks",
                    "the priorities look like ranks, but {advice}; if 1 is the first, reverse them",
                    advice=RANK_ADVICE,
                )
            )
        if self._coarse:
            check.notice(
                Fault(
                    "resolution_unit_assumed",
                    "{names} has no unit, so it is read as metres a pixel, which is very coarse; for centimetres, "
                    "call the column 'GSD (cm)'",
                    names=check.listing(self._coarse),
                )
            )
        if self._single:
            check.notice(
                Fault(
                    "column_ignored",
                    "ignored {names}: a camera's range needs two numbers, and it has one",
                    names=check.listing(self._single),
                )
            )


def _has_no_size(feature: Feature) -> bool:
    """Tell whether a line or a polygon has all its corners in one place, or has none."""
    return feature.shape in (LINE, POLYGON) and not (feature.parts[0] != feature.parts[0][:1]).any()


def _without_those_of_no_size(features: list[Feature]) -> list[Feature]:
    sized = [feature for feature in features if not _has_no_size(feature)]
    titles = check.listing((feature.title for feature in features if _has_no_size(feature)), "; ")
    if titles and not sized:
        raise InputError(
            Fault(
                "bad_shape",
                "{titles}: has no length; a line needs at least 2 different corners, and an area 3",
                titles=titles,
            )
        )
    if titles:
        check.notice(Fault("features_skipped", "skipped lines and outlines of no length: {titles}", titles=titles))
    return sized


def _report_closed_routes(routes: list[Feature]) -> None:
    """Name the routes that end where they begin, since each may have been drawn as an outline."""
    closed = [each for each in routes if len(each.parts[0]) > 3 and (each.parts[0][0] == each.parts[0][-1]).all()]
    if closed:
        titles = check.listing((each.title for each in closed), "; ")
        check.notice(
            Fault(
                "features_skipped",
                "these routes close, but only their points are imaged; for an area, save it as KML: {titles}",
                titles=titles,
            )
        )


def target_features(features: list[Feature], *, has_camera: bool) -> list[Feature]:
    """Return the features that are targets, and report the others. A broken one may have been a target."""
    kinds: tuple[str, ...] = (POINT if any(each.shape == POINT for each in features) else ROUTE_POINT, BROKEN)
    if has_camera:
        kinds += (LINE, POLYGON)
        # A route is its points, unless there are others; and a pin on an outline is only its label.
        has_route_points = ROUTE_POINT in kinds and any(each.shape == ROUTE_POINT for each in features)
        is_route = [has_route_points and each.shape == LINE and each.record == ROUTE for each in features]
        _report_closed_routes([each for each, route in zip(features, is_route, strict=True) if route])
        features = [each for each, route in zip(features, is_route, strict=True) if not (route or each.is_label)]
        features = _without_those_of_no_size(features)
    points = [each for each in features if each.shape in kinds]
    others = [each for each in features if each.shape not in (*kinds, ROUTE_POINT)]
    advice = ""
    typed = ""
    if any(each.shape in (LINE, POLYGON) for each in others):
        advice = ". Lines and areas need the vehicle's {key.camera}"
        typed = ", which 'uav-tour new' takes as --camera"
    if others:
        skipped = check.listing((f"{each.title}, a {each.shape}" for each in others), "; ")
        what = "points, lines and polygons" if has_camera else "points"
        check.notice(
            Fault(
                "features_skipped",
                "only {what} are targets, so skipped {skipped}" + advice,
                typed=typed,
                what=what,
                skipped=skipped,
            )
        )
    if not check.whole("the number of targets", len(points), 0, limits.TARGETS):
        raise InputError(Fault("nothing_in_file", "holds no points, so there are no targets" + advice, typed=typed))
    # Folders only sort a KML file's placemarks, but sheets and layers often hold quite different things.
    layered = [each for each in points if each.record != PLACEMARK]
    layers = dict.fromkeys(each.layers for each in layered)
    if len(layers) > 1:
        names = check.listing(check.shown("/".join(layer)) for layer in layers)
        raise InputError(
            Fault(
                "layer_needed",
                "has points in {names}; choose one",
                typed=", as in 'targets: {{file: ..., layer: ...}}'",
                names=names,
                **layer_question(layered),
            )
        )
    return points


def _names_of(feature: Feature) -> set[str | None]:
    return {feature.name or feature.where, feature.whole_name}


def _chosen_features(source: Source, places: Places, has_camera: bool) -> list[Feature]:
    """Return the features of a file that are targets, without those that the mission leaves out."""
    features = source.features(places)
    chosen = target_features(features, has_camera=has_camera)
    known = {name for feature in features for name in _names_of(feature)}
    for name in source.left_out:
        if name not in known:
            raise InputError(
                Fault("point_unknown", "{key.except}: it has no point called {given}", given=check.shown(name))
            )
    return [feature for feature in chosen if _names_of(feature).isdisjoint(source.left_out)]


def file_targets(
    source: Source, defaults: Fields, places: Places, clock: Clock, more_columns: tuple[str, ...], names: Names
) -> tuple[list[Target], bool]:
    """Return a file's targets, and whether it gave them in the mission's metres. `names` are those already taken."""
    # Missions whose targets are typed do not wait for shapely.
    from .targeting.joining import sequence_heading
    from .targeting.shapes import ShapeReader, networks

    columns = _COLUMNS + more_columns
    chosen = _chosen_features(source, places, has_camera=CAMERA_COLUMNS[0] in more_columns)
    # A window limits the time too, so that not every target may be imaged.
    if "window" in defaults or any(map(has_window, chosen)):
        columns += ("priority",)
    points = [feature for feature in chosen if feature.shape not in (LINE, POLYGON)]
    shapes = ShapeReader(places, columns, defaults)
    # With its origin lost the mission is refused anyway, and no shape can be measured.
    features = check.together(*(partial(shapes.in_metres, each) for each in (points if places.is_lost else chosen)))
    features = shapes.with_outlines_as_polygons(shapes.without_standing_tracks(features))
    report_unused(features, columns, defaults, sequence_heading(points) if source.joined_name else None)

    reader = _TargetReader(defaults, places, clock, columns, names)
    groups = check.together(*(partial(reader.targets, shapes, each) for each in networks(features, reader.keys_of)))
    targets = [target for group in groups for target in group]
    if source.joined_name and not places.is_lost:
        targets.append(reader.joined(source.joined_name, points, [target for target in targets if not target.extent]))
    shapes.report()
    reader.report()
    if chosen and not targets and not places.is_lost:
        raise InputError(
            Fault(
                "bad_shape",
                "{feature}: is too small to be a line or an area, and the file holds no other target",
                feature=chosen[0].title,
            )
        )
    return targets, any(feature.system != System.DEGREES for feature in chosen[:1])
