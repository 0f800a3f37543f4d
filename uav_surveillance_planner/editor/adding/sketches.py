"""The shapes of a file, in the page's places and with few enough corners for a small preview."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats
from ...formats.read.features.feature import LINE, POINT, POLYGON, ROUTE_POINT, Feature, System
from ...geometry.airspace import barrier_of
from ...values.mission_parts import Point, Target, Zone
from ..document.placing import Place, Placing

MOST_SKETCHES = 600
_MOST_CORNERS = 120


@dataclass(frozen=True)
class Sketch:
    """A point, a line or a ring. `kind` is "target", "zone", "boundary", "launch", "cover", or "unknown"."""

    kind: str
    places: list[Place]
    is_closed: bool = False


def _thinned(corners: Sequence[Sequence[float]] | Floats) -> Floats:
    points = np.asarray(corners, float)
    if len(points) <= _MOST_CORNERS:
        return points
    return np.vstack([points[:: math.ceil(len(points) / _MOST_CORNERS)], points[-1:]])


def places_of_part(feature: Feature, part: Floats, placing: Placing) -> list[Place]:
    """Return the places of some of a feature's corners, or none if they cannot be put on the mission's map."""
    if feature.system == System.DEGREES:
        on_earth = part[(np.abs(part) <= (360, 90)).all(axis=1)] if placing.is_on_earth else part[:0]
        return [[lat, placing.chart.unbroken(lon)] for lon, lat in on_earth.tolist()]
    if placing.is_on_earth and placing.places.origin is None:
        return []
    return placing.chart.places(part[np.isfinite(part).all(axis=1)])


def feature_sketches(features: Sequence[Feature], placing: Placing) -> list[Sketch]:
    """Return the shapes of a file whose role is not known yet."""
    drawn = [each for each in features if each.shape in (POINT, ROUTE_POINT, LINE, POLYGON)][:MOST_SKETCHES]
    sketches = [
        Sketch("unknown", places_of_part(each, _thinned(each.parts[0]), placing), each.shape == POLYGON)
        for each in drawn
    ]
    return [sketch for sketch in sketches if sketch.places]


def target_sketches(targets: Sequence[Target], placing: Placing) -> list[Sketch]:
    sketches = []
    for target in targets[:MOST_SKETCHES]:
        extent = target.extent
        runs = [[(target.x, target.y)]] if extent is None else list(extent.lines or [extent.area])
        is_area = bool(extent and extent.area)
        sketches += [Sketch("target", placing.chart.places(_thinned(run)), is_area) for run in runs]
    return sketches


def airspace_sketches(zones: Sequence[Zone], boundary: Sequence[Point] | None, placing: Placing) -> list[Sketch]:
    rings = [("zone", barrier_of(zone).outline()) for zone in zones[:MOST_SKETCHES]]
    if boundary:
        rings.append(("boundary", np.array(boundary)))
    return [Sketch(kind, placing.chart.places(_thinned(ring)), is_closed=True) for kind, ring in rings]
