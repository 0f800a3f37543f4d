"""The lines and polygons of a map file as the corners of targets."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Point
from ..airspace.outlines import to_metres
from ..features.feature import LINE, POLYGON, Feature, System
from ..locating.places import Places
from ..values.fields import Fields
from .columns import columns_of
from .fixes import Track
from .mending import SLIVER_SQUARE_METRES, is_tangled, mended, polygons_in, rings_of, thinned
from .scan_columns import LINE_COLUMNS, is_edge, is_from_open_street_map

# A receiver that stands still wanders about this far.
_STANDING_METRES = 10.0
# A line of this many corners may be a recording, though its file does not say so.
_DENSE_CORNERS = 100
# An outline that is drawn by hand may stop short of its start by this fraction of its size, or run past it.
_OUTLINE_GAP = 0.12
_NARROWEST_OUTLINE_METRES = 10.0

_INSIDE_NOT_IMAGED = Fault(
    "shapes_interpreted", "these lines close, and their insides are not imaged", typed="; for that, give 'edge: false'"
)
_INSIDE_IMAGED = Fault(
    "shapes_interpreted",
    "these lines close, so their insides are imaged",
    typed="; for the line alone, give 'edge: true'",
)


class Corners(NamedTuple):
    """One target's network of lines, or else its outline and holes, in the mission's metres."""

    lines: list[list[Point]]
    rings: list[list[Point]]


def _corner_lists(parts: list[Floats]) -> list[list[Point]]:
    return [[(x, y) for x, y in part.tolist()] for part in parts]


def _place_text(feature: Feature, index: int) -> str:
    x, y = feature.parts[0][index].tolist()
    return f"lat {y:.5f}, lon {x:.5f}" if feature.system == System.DEGREES else f"x {x:.0f}, y {y:.0f}"


def _enclosed_by(line: Floats) -> shapely.Polygon | None:
    """Return the ground inside a line that ends about where it begins, and goes once round some."""
    gap = math.dist(line[0], line[-1])
    if len(line) < 4 or gap > _OUTLINE_GAP * np.ptp(line, axis=0).max():
        return None
    polygon = shapely.Polygon(line)
    if not polygon.is_valid:
        if is_tangled([line]):
            return None
        parts = polygons_in(shapely.make_valid(polygon))
        polygon = max(parts, key=shapely.area, default=shapely.Polygon())
        if polygon.area <= 0.9 * sum(part.area for part in parts):
            return None
    # A line that goes out and comes back beside itself encloses only a thread.
    is_wide = 2 * polygon.area >= _NARROWEST_OUTLINE_METRES * polygon.length
    return polygon if is_wide and gap <= _OUTLINE_GAP * math.sqrt(polygon.area) else None


def _close_together(lines: list[Floats]) -> bool:
    """Tell whether several lines make one loop, as the sides of a field do when each is drawn by itself."""
    if len(lines) < 2:
        return False
    merged = shapely.line_merge(shapely.MultiLineString(lines))
    return isinstance(merged, shapely.LineString) and _enclosed_by(shapely.get_coordinates(merged)) is not None


class ShapeReader:
    """Makes one file's lines and polygons fit to scan, and remembers what it changed in them."""

    def __init__(self, places: Places, usable: Collection[str], defaults: Fields) -> None:
        self._places = places
        self._usable = usable
        self._defaults = defaults
        self._remarks: dict[str, dict[str, None]] = defaultdict(dict)

    def _remark(self, what: str, feature: Feature, detail: str = "") -> None:
        self._remarks[what][f"{feature.title}{detail}"] = None

    def _without_wild_fixes(self, feature: Feature, line: Floats) -> Floats:
        """Return a track without its wild fixes. A drawn line keeps its spurs, which look just the same."""
        track = Track(line, feature.times)
        wild = []
        for stray in track.strays:
            detail = f", {stray.metres:.0f} m off at {_place_text(feature, stray.farthest)}"
            if feature.is_recorded and not stray.is_spur:
                self._remark("left out wild fixes", feature, detail)
                wild += stray.indices
            else:
                self._remark("kept spurs that may be wild fixes; if so, delete them", feature, detail)
        for jump in track.jumps if feature.is_recorded else ():
            detail = f", {jump.metres:.0f} m from {_place_text(feature, jump.fix)}"
            self._remark("these tracks have a long step with no fixes, which is imaged as straight", feature, detail)
        return np.delete(line, wild, axis=0)

    def in_metres(self, feature: Feature) -> Feature:
        """Return a line or a polygon in the mission's metres, and a point as it is."""
        if feature.shape not in (LINE, POLYGON):
            return feature
        with check.located(feature.title):
            frame = self._places.frame if feature.system == System.DEGREES else None
            parts = [to_metres(frame, part) for part in feature.parts]
            if not all(np.isfinite(part).all() for part in parts):
                raise InputError(Fault("bad_coordinates", "has a corner that is not on Earth"))
        if feature.shape == LINE and (feature.is_recorded or len(parts[0]) >= _DENSE_CORNERS):
            parts = [self._without_wild_fixes(feature, parts[0])]
        return replace(feature, parts=parts, system=System.X_AND_Y)

    def without_standing_tracks(self, features: list[Feature]) -> list[Feature]:
        kept = []
        for feature in features:
            is_track = feature.shape == LINE and feature.is_recorded
            if is_track and np.ptp(feature.parts[0], axis=0).max() < _STANDING_METRES:
                self._remark("skipped tracks or segments of next to no length", feature)
            else:
                kept.append(feature)
        return kept

    def _as_outline(self, line: Feature, others: shapely.STRtree) -> Feature:
        """Return a closed line as a polygon, unless there is a sign that the line itself is wanted."""
        with check.located(line.title):
            columns = columns_of(line, self._usable, self._defaults)
            edge = is_edge(line, columns, self._defaults)
        if edge or any(key in columns for key in LINE_COLUMNS):
            return line
        is_in_network = len(others.query(shapely.LineString(line.parts[0]), "intersects")) > 0
        has_line_defaults = any(key in self._defaults for key in LINE_COLUMNS)
        if edge is None and (line.is_recorded or is_in_network or has_line_defaults or is_from_open_street_map(line)):
            self._remark(_INSIDE_NOT_IMAGED, line)
            return line
        self._remark(_INSIDE_IMAGED, line)
        return replace(line, shape=POLYGON)

    def with_outlines_as_polygons(self, features: list[Feature]) -> list[Feature]:
        lines = {index: each for index, each in enumerate(features) if each.shape == LINE}
        closed = {index for index, line in lines.items() if _enclosed_by(line.parts[0])}
        open_lines = defaultdict(list)
        for index in lines.keys() - closed:
            open_lines[lines[index].whole_name].append(shapely.LineString(lines[index].parts[0]))
        networks = {name: shapely.STRtree(open_lines[name]) for name in {lines[index].whole_name for index in closed}}
        return [
            self._as_outline(each, networks[each.whole_name]) if index in closed else each
            for index, each in enumerate(features)
        ]

    def _polygons(self, feature: Feature, rings: list[Floats]) -> list[shapely.Polygon]:
        """Return a polygon, or if it is unsound the parts that it encloses."""
        polygons = []
        if len(rings[0]) >= 3:
            polygons = [shapely.Polygon(rings[0], [ring for ring in rings[1:] if len(np.unique(ring, axis=0)) >= 3])]
        if polygons and not polygons[0].is_valid:
            polygons, crosses = mended(polygons[0])
            if polygons and crosses:
                self._remark("each of these crosses itself, so the parts that it encloses are imaged", feature)
            elif polygons:
                self._remark("mended outlines that touch themselves", feature)
        polygons = [polygon for polygon in polygons if polygon.area >= SLIVER_SQUARE_METRES]
        if not polygons:
            self._remark(f"skipped polygons of under {SLIVER_SQUARE_METRES:g} m²", feature)
        return polygons

    def corners(self, features: list[Feature], own: Fields) -> list[Corners]:
        """Return the corners of a network of lines or of a polygon; one for each part, if the polygon falls apart."""
        first = features[0]
        parts, moved = thinned([part for feature in features for part in feature.parts])
        if moved:
            self._remark("thinned shapes that have too many corners", first, f", by up to {moved:g} m")
        if first.shape == LINE:
            lines = [part for part in parts if np.ptp(part, axis=0).any()]
            if "edge" not in own and "edge" not in self._defaults and _close_together(lines):
                self._remark("the pieces of these lines close, and their insides are not imaged", first)
            return [Corners(_corner_lists(lines), [])]
        polygons = self._polygons(first, parts)
        return [Corners([], _corner_lists(rings_of(polygon))) for polygon in polygons]

    def report(self) -> None:
        for what, titles in self._remarks.items():
            check.notice(Fault("shapes_interpreted", "{what}: {names}", what=what, names=check.listing(titles, "; ")))


def networks(features: list[Feature], keys_of: Callable[[Feature], object]) -> list[list[Feature]]:
    """Return the features of each target.

    Lines are one target if they are parts of one feature, or have the same name or none, and ask for the same.
    """
    groups: dict[object, list[Feature]] = {}
    for index, feature in enumerate(features):
        key: object = index
        if feature.shape == LINE:
            feature = replace(feature, name=feature.whole_name)
            key = feature.name, repr(keys_of(feature))
        groups.setdefault(key, []).append(feature)
    return list(groups.values())
