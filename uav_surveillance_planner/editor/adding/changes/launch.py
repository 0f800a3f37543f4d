"""Gives a mission its first launch, and finds a place for one that new zones or a boundary would bar."""

from collections.abc import Sequence

import numpy as np
import shapely
from pyproj import Geod
from shapely.ops import nearest_points

from ....faults import Fault
from ....faults.fault import within
from ....formats.read.features.feature import Feature, System
from ....formats.read.locating.sources import Locate
from ....geometry.airspace import Barrier, barrier_of
from ....values.errors import InputError
from ...document.placing import Place, Placing
from ...document.shape_edits import ShapeEdits
from ...document.values import Values, value_at
from ..sketches import places_of_part
from ..trials import beginning_of, read_quietly

_NEAR_DEGREES = 1.0
# The most of these that there is room for is left between a launch and barred ground.
_ROOMS_METRES = (450.0, 300.0, 200.0, 100.0, 50.0, 10.0)
_SEARCH_METRES = 50e3


def check_on_earth(features: Sequence[Feature]) -> None:
    """Refuse places in metres while the user has not chosen what they are measured from."""
    if any(each.system != System.DEGREES and not each.fault for each in features):
        raise InputError(
            Fault("launch_needed_first", "holds no latitudes and longitudes; place the launch first, as their origin")
        )


def _places_of(features: Sequence[Feature], placing: Placing) -> list[Place]:
    return [place for each in features for part in each.parts[:1] for place in places_of_part(each, part, placing)]


def with_first_launch(values: Values, features: Sequence[Feature]) -> Values:
    """Return a mission's values with a launch to the south of some features."""
    found = _places_of(features, Placing(values))
    if not found:
        faults = (within(each.title, each.fault) for each in features if each.fault)
        raise InputError(next(faults, Fault("nothing_in_file", "holds no place that can be read")))
    places = np.array(found)
    # A recorded track may hold a wild fix, such as 0, 0.
    is_near = np.abs(places - np.median(places, axis=0)).max(axis=1) <= _NEAR_DEGREES
    editing = ShapeEdits(values)
    editing.begin_near(min((places[is_near] if is_near.any() else places).tolist()))
    return editing.values


def metres_from_launch(values: Values, features: Sequence[Feature]) -> float:
    """Return how far the nearest of some features is from a mission's launch, or 0 if that is not known."""
    placing = Placing(values)
    places = _places_of(features, placing)
    if not places or placing.places.origin is None or not value_at(values, ["launch"]):
        return 0.0
    lat, lon = placing.chart.places(beginning_of(values, placing))[0]
    lats, lons = np.array(places).T
    _, _, metres = Geod(ellps="WGS84").inv(np.full_like(lons, lon), np.full_like(lats, lat), lons, lats)
    return float(np.min(metres))


def with_launch_beside(values: Values, features: Sequence[Feature]) -> Values:
    """Return a mission's values with its launch moved to where some features would have been given one."""
    fresh = with_first_launch({}, features)
    editing = ShapeEdits(values)
    editing.move(["launch"], Placing(fresh).place_of(fresh["launch"]))
    return editing.values


class Site:
    """A mission's launch or start, among its zones and its boundary."""

    def __init__(self, values: Values, locate: Locate) -> None:
        self._placing = Placing(values)
        self._launch = shapely.Point(beginning_of(values, self._placing))
        reading = read_quietly(values, locate)
        self._barriers = list(map(barrier_of, reading.zones))
        if reading.boundary:
            self._barriers.append(Barrier("the boundary", shapely.Polygon(reading.boundary), is_boundary=True))

    @property
    def is_launch_barred(self) -> bool:
        return any(barrier.gap(self._launch) <= 0 for barrier in self._barriers)

    def open_place(self) -> Place | None:
        """Return the nearest place with room for a launch, or None if there is none."""
        boundaries = [barrier.shape for barrier in self._barriers if barrier.is_boundary]
        world = boundaries[0].envelope if boundaries else self._launch.buffer(_SEARCH_METRES)
        near = [barrier for barrier in self._barriers if barrier.is_boundary or barrier.gap(world) < _ROOMS_METRES[0]]
        for room in _ROOMS_METRES:
            free = world.difference(shapely.union_all([barrier.barred(room, world) for barrier in near]))
            if not free.is_empty:
                point = nearest_points(free, self._launch)[0]
                return self._placing.chart.places((point.x, point.y))[0]
        return None
