"""The areas that a zone file bars. One near the mission that is not understood is refused."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Fault, Figure, Key, Subject
from ....faults.fault import changed
from ....faults.parts import subjects_of
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ...entries import remedies_in_entry
from ..features.feature import BROKEN, EMPTY, LINE, LINK, PICTURE, POINT, POLYGON, ROUTE_POINT, Feature, System
from ..locating.outliers import GRID_METRES, grid_numbers, slips
from ..locating.places import Places
from ..locating.sources import Source
from .drawings import closes, corner_rows_joined, with_labels_marked
from .hours import has_hours
from .levels import FlightHeights, Level, ceiling_of, floor_of
from .outlines import WORLD_METRES, CrossingError, polygon_in_metres, to_metres
from .properties import Role, radius_of, role_of, squeezed_properties

_NEAR_METRES = 5000.0
# Over terrain, the heights of zones this far away are still checked against the track.
_CHECKED_TIMES_NEAR = 10
_DOUBTFUL_GAP_METRES = 100e3
# Only a proposal, for the user to accept or change.
_PROPOSED_RADIUS = 200
_LINKED = Fault(
    "link_not_followed", "links to another file, which is not followed; save that file and name it in the mission"
)


@dataclass(frozen=True)
class Area:
    """A shape in metres, or a point grown by `radius`."""

    name: str
    shape: shapely.Geometry
    radius: float = 0.0
    role: Role = Role.UNSTATED
    is_rough: bool = False  # only a circle round it, since it is far away or not understood
    level: Level | None = None  # the floor or ceiling that a flight over terrain is expected to clear


@dataclass(frozen=True)
class Surroundings:
    """Where the flight will be: `hull` holds the start and every target's region, and tracks keep within `reach`."""

    places: Places
    start: shapely.Point
    anchors: shapely.MultiPoint  # the start and the targets
    hull: shapely.Geometry
    reach: float
    heights: FlightHeights

    @property
    def near(self) -> float:
        return max(_NEAR_METRES, self.reach)


def _name(feature: Feature) -> str:
    text = feature.name or feature.where
    if not text.isprintable():
        text = "".join(c for c in text if unicodedata.category(c) not in ("Cc", "Cs", "Cn")).strip() or feature.where
    return text[: limits.NAME_CHARACTERS]


def _bounding_circles(features: Sequence[Feature], places: Places) -> Floats:
    """Return rows of x, y and radius that cover each feature; NaN for one that has no place."""
    boxes = np.full((len(features), 4), np.nan)
    for box, feature in zip(boxes, features, strict=True):
        if feature.parts and len(feature.parts[0]):
            box[:2] = feature.parts[0].min(axis=0)
            box[2:] = feature.parts[0].max(axis=0)
    in_degrees = np.array([feature.system == System.DEGREES for feature in features])
    is_on_earth = (np.abs(boxes) <= (360, 90, 360, 90)).all(axis=1)
    boxes[in_degrees & ~is_on_earth] = np.nan
    middles = (boxes[:, :2] + boxes[:, 2:]) / 2
    corners = [boxes[:, [x, y]] for x in (0, 2) for y in (1, 3)]
    points = np.stack([middles, *corners], axis=1)
    mapped = in_degrees & np.isfinite(middles[:, 0])
    if mapped.any():
        points[mapped] = to_metres(places.frame, points[mapped].reshape(-1, 2)).reshape(-1, 5, 2)
    radii = 1.02 * np.linalg.norm(points - points[:, :1], axis=2).max(axis=1)
    # The projection cannot show how large these are.
    spans = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
    radii[in_degrees & (spans > 30)] = math.inf
    return np.column_stack([points[:, 0], radii])


def _why_placeless(feature: Feature) -> Fault:
    if feature.fault:
        return feature.fault
    if feature.shape == LINK:
        return _LINKED
    return Fault("bad_coordinates", "has no valid latitude and longitude")


def _why_no_area(feature: Feature) -> Fault:
    if feature.shape == LINK:
        return _LINKED
    if feature.shape not in (POINT, LINE):
        return Fault("bad_shape", "is a {shape}, which has no area", shape=feature.shape)
    question: dict[str, Any] = {
        "shape": feature.shape,
        "answer": Key("radius"),
        "choices": [Figure(_PROPOSED_RADIUS, "m")],
        "remedies": remedies_in_entry("radius", [_PROPOSED_RADIUS]),
    }
    if feature.shape == POINT:
        return Fault(
            "radius_needed",
            "is a point with no radius; give it one, or the file one",
            typed=" as in {{file: ..., radius: 200}}, or choose a layer",
            **question,
        )
    return Fault(
        "radius_needed",
        "is a line that does not close; close it, give the file a radius to keep from it, or choose a layer",
        **question,
    )


class _AreaReader:
    """Turns one file's features into areas, and gathers remarks on them.

    Its methods take a feature's bounding `circle`, and its `gap` in metres from the mission.
    """

    def __init__(self, source: Source, around: Surroundings, is_boundary: bool, is_small: bool) -> None:
        self._source = source
        self._around = around
        self._is_boundary = is_boundary
        self._is_small = is_small
        self.remarks: dict[str, list[tuple[float, Feature]]] = defaultdict(list)

    def _remark(self, what: str, feature: Feature, gap: float) -> None:
        self.remarks[what].append((gap, feature))

    def _exact(self, feature: Feature, radius: float, error: float) -> tuple[shapely.Geometry, float]:
        """Return a feature's shape in metres, grown by its outline's `error`, and the radius if it is a point."""
        frame = self._around.places.frame if feature.system == System.DEGREES else None
        if feature.shape == POLYGON:
            shape = polygon_in_metres(None if self._is_boundary else frame, self._rings(feature))
            if error and not self._is_boundary:
                shape = shape.buffer(error, 1, join_style="mitre")
            return shape, 0.0
        points = to_metres(frame, feature.parts[0])
        if feature.shape == POINT:
            return shapely.Point(points[0]), radius
        line = shapely.LineString(np.vstack([points, points[-1:]]))
        # Its round ends are cut by chords.
        return line.buffer(radius / math.cos(math.pi / 12), 4), 0.0

    def _rings(self, feature: Feature) -> Sequence[Floats]:
        """Return a polygon's rings. A boundary's are projected here, with straight edges: to grow it is unsafe."""
        if self._is_boundary and feature.system == System.DEGREES:
            return [to_metres(self._around.places.frame, ring) for ring in feature.parts]
        return feature.parts

    def _cleared_level(self, feature: Feature, properties: Mapping[str, Any], gap: float) -> Level | None:
        """Return the floor that the flight is wholly under, or the ceiling that it is wholly over."""
        floor = floor_of(properties)
        for level in filter(None, (floor, ceiling_of(properties))):
            if self._around.heights.is_clear_of(level):
                return level
        if floor and self._around.heights.is_clear_of(floor) is None and gap < self._around.near:
            why = "is not clear"
            if floor.is_above_ground is False:
                why = "is above sea level, and the flight's height there is not known"
            self._remark(f"kept from the ground up, as the floor {why}", feature, gap)
        return None

    def _is_out_of_the_way(self, feature: Feature, level: Level, gap: float) -> bool:
        """Return whether a zone that the flight clears can be left out. Over terrain, a near one is still checked."""
        side = "above" if level.edge == "floor" else "below"
        if self._around.heights.is_over_terrain and gap < _CHECKED_TIMES_NEAR * self._around.near:
            self._remark(f"expected to be {side} the flight", feature, gap)
            return False
        self._remark(f"left out, as wholly {side} the flight", feature, gap)
        return True

    def _remark_on_limits(
        self, feature: Feature, properties: Mapping[str, Any], level: Level | None, gap: float
    ) -> None:
        """Remark on a near zone that bars more than its file says."""
        if gap >= self._around.near:
            return
        if level is None and self._around.heights.might_pass_over(properties):
            self._remark("kept out of at every height, as the ceiling is ignored", feature, gap)
        if has_hours(properties):
            self._remark("kept out of at all times, as the times of activity are ignored", feature, gap)

    def _is_far(self, circle: Floats, gap: float) -> bool:
        """Return whether a zone is so far away that its bounding circle can stand for it."""
        if self._is_small and gap <= limits.GEOGRAPHIC_METRES:
            return False
        return bool(gap > max(self._around.near, 4 * circle[2]))

    def _exact_or_hull(
        self, feature: Feature, radius: float, error: Any, is_keep_out: bool, gap: float
    ) -> tuple[shapely.Geometry, float]:
        try:
            return self._exact(feature, radius, abs(error) if isinstance(error, float) else 0.0)
        except CrossingError:
            # The user cannot mend a country's airspace, and the hull covers whatever was meant.
            if error is None or not is_keep_out:
                raise
        self._remark("taken as their convex hulls, as their outlines cross", feature, gap)
        hull = shapely.get_coordinates(shapely.multipoints(feature.parts[0]).convex_hull)
        return self._exact(replace(feature, parts=[hull]), radius, 0.0)

    def _understood(self, feature: Feature, circle: Floats, gap: float) -> Area | None:
        """Return a feature's area, or None if it bars nothing. Raise InputError if it is not understood."""
        if feature.shape == BROKEN or math.isnan(gap):
            raise InputError(_why_placeless(feature))
        properties = squeezed_properties(feature)
        role = role_of(properties)
        is_keep_out = role == Role.KEEP_OUT or (role != Role.KEEP_IN and not self._is_boundary)
        if feature.shape == LINE and closes(feature.parts[0]):
            feature = replace(feature, shape=POLYGON)
        radius = 0.0
        assumption = ""
        if feature.shape != POLYGON:
            radius, assumption = radius_of(properties, feature.decimal_marks) or (self._source.radius or 0.0, "")
        gap -= radius

        if is_keep_out and gap > WORLD_METRES:
            self._remark("left out, as over 500 km away", feature, gap)
            return None
        if is_keep_out and role == Role.OPEN:
            self._remark("left out, as the file says that they restrict nothing", feature, gap)
            return None
        level = self._cleared_level(feature, properties, gap) if is_keep_out else None
        if level and self._is_out_of_the_way(feature, level, gap):
            return None
        has_area = feature.shape == POLYGON or (radius and feature.shape in (POINT, LINE))
        if not has_area:
            if feature.is_label or self._is_boundary:
                self._remark("skipped, as they have no area", feature, gap)
                return None
            raise InputError(_why_no_area(feature))

        if assumption and gap < 10 * self._around.near:
            self._remark(f"the radius {assumption}", feature, gap)
        if is_keep_out:
            self._remark_on_limits(feature, properties, level, gap)
        elif self._around.heights.might_pass_over(properties) or has_hours(properties):
            self._remark("only the outline is kept to, and the ceiling and times are ignored", feature, gap)
        if is_keep_out and self._is_far(circle, gap):
            return Area(_name(feature), shapely.Point(circle[:2]), circle[2] + 1.01 * radius + 1, role, True, level)
        shape, radius = self._exact_or_hull(feature, radius, properties.get("outlineerrorm"), is_keep_out, gap)
        return Area(_name(feature), shape, radius, role, level=level)

    def area(self, feature: Feature, circle: Floats, gap: float) -> Area | None:
        """Return a feature's area. One that is not understood is refused if near, and made a circle if far."""
        if feature.shape == ROUTE_POINT:
            return None
        if feature.shape in (EMPTY, PICTURE):
            self._remark(f"skipped, as each is a {feature.shape}", feature, 0.0)
            return None
        with check.located(feature.title, subject=Subject("zone", _name(feature))):
            try:
                return self._understood(feature, circle, gap)
            except InputError:
                # A radius that cannot be read may be a large one.
                has_radius = any("radius" in key for key in squeezed_properties(feature))
                if self._is_boundary or not gap > self._around.near * (20 if has_radius else 1):
                    raise
        self._remark("not understood, but far from the mission", feature, gap)
        if gap < WORLD_METRES and circle[2] < limits.EXTENT_METRES:
            return Area(_name(feature), shapely.Point(circle[:2]), circle[2] + 1, is_rough=True)
        return None


def _check_units(features: list[Feature], gaps: Floats, around: Surroundings) -> None:
    """Refuse zones in metres that all lie as far away as a national grid's numbers would put them."""
    in_metres = np.array([feature.system != System.DEGREES for feature in features])
    if not around.places.origin or not in_metres.any():
        return
    if (gaps[in_metres] > max(2 * around.near, GRID_METRES)).all():
        corners = (feature.parts[0][0] for feature in features if feature.system != System.DEGREES)
        raise InputError(grid_numbers(around.places.origin, tuple(next(corners))))


def _check_slips(features: list[Feature], circles: Floats, gaps: Floats, nearest: float, around: Surroundings) -> None:
    """Report far zones that would be near if their latitude and longitude were swapped, or a sign changed."""
    in_degrees = np.array([feature.system == System.DEGREES for feature in features])
    suspects = np.flatnonzero(in_degrees & (gaps > 2 * around.near))
    if not len(suspects):
        return
    for cause, moved in slips(around.places, circles[suspects, :2]):
        moved_gaps = shapely.distance(around.hull, shapely.points(moved)) - circles[suspects, 2]
        for index in suspects[moved_gaps < around.near].tolist():
            fault = Fault(
                "far_from_the_rest",
                "{zone} is {distance:.0f} from the mission; {cause}",
                subjects=[Subject("zone", _name(features[index]))],
                zone=features[index].title,
                distance=Figure(float(gaps[index]) / 1000, "km"),
                cause=cause,
            )
            if nearest > 2 * around.near or gaps[index] > limits.GEOGRAPHIC_METRES:
                raise InputError(fault)
            check.notice(changed(fault, wording=fault.wording + ", unless it is meant to be there"))


def _check_placing(features: list[Feature], circles: Floats, gaps: Floats, around: Surroundings) -> None:
    """Report zones that a mistake may have moved far away, where they would be lost without a word."""
    _check_units(features, gaps, around)
    nearest = float(np.min(gaps, initial=math.inf, where=np.isfinite(gaps) | (gaps < 0)))
    # In a country's file, some zones are bound to mirror others.
    if len(features) <= limits.ZONES or nearest > _DOUBTFUL_GAP_METRES:
        _check_slips(features, circles, gaps, nearest, around)
    if _DOUBTFUL_GAP_METRES < nearest < math.inf:
        fault = Fault(
            "far_from_the_rest",
            "its nearest zone is {distance:.0f} from the mission; check the file, and its {key.crs}",
            distance=Figure(nearest / 1000, "km"),
        )
        if nearest > limits.GEOGRAPHIC_METRES:
            raise InputError(fault)
        check.notice(fault)


def _gaps_to_mission(features: list[Feature], circles: Floats, around: Surroundings) -> Floats:
    """Return a lower bound on each feature's distance from the mission."""
    with np.errstate(invalid="ignore"):
        gaps: Floats = shapely.distance(around.hull, shapely.points(np.nan_to_num(circles[:, :2]))) - circles[:, 2]
    # A long outline's circle can reach the mission though the outline is far from it.
    for index in np.flatnonzero((gaps < around.near) & (circles[:, 2] > around.near) & np.isfinite(gaps)).tolist():
        frame = around.places.frame if features[index].system == System.DEGREES else None
        hull = shapely.multipoints(to_metres(frame, features[index].parts[0])).convex_hull
        gaps[index] = max(gaps[index], around.hull.distance(hull) - 0.05 * circles[index, 2])
    return gaps


def _report(what: str, nearest_first: list[Feature]) -> None:
    """Give notice of what was done with some zones."""
    names = check.listing(check.shown(each.name) if each.name else each.where for each in nearest_first)
    subjects = subjects_of("zone", map(_name, nearest_first[: limits.ZONES]))
    check.notice(Fault("zones_interpreted", "{what}: {names}", subjects=subjects, what=what, names=names))


def file_areas(source: Source, around: Surroundings, *, is_boundary: bool = False) -> list[Area]:
    """Return the areas in a zone file, and give notice of what was left out or assumed."""
    features = source.features(around.places, are_zones=True)
    if not source.radius:
        features = corner_rows_joined(features, is_boundary)
    features = with_labels_marked(features)
    if all(feature.shape in (EMPTY, PICTURE) for feature in features):
        raise InputError(Fault("nothing_in_file", "holds no zones: no polygon, and no point with a radius"))
    circles = _bounding_circles(features, around.places)
    gaps = _gaps_to_mission(features, circles, around)
    reader = _AreaReader(source, around, is_boundary, len(features) <= limits.ZONES)
    faults = check.Faults()
    areas = [faults.attempt(reader.area, *each) for each in zip(features, circles, gaps.tolist(), strict=True)]
    faults.raise_any()
    radii = [area.radius if area and not area.is_rough else 0 for area in areas]
    _check_placing(features, circles, gaps - radii, around)
    for what, remarked in reader.remarks.items():
        _report(what, [feature for _, feature in sorted(remarked, key=lambda each: each[0])])
    return [area for area in areas if area]
