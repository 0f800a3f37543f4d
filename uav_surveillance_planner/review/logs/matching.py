"""Tells from its track which of a plan's routes each stay in the air flew."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from ...compute.arrays import Floats, Ints, Places
from ...geometry.track import Phase, Track
from ...values.plan import Plan
from ..alignment import reach_of
from ..recording import Samples
from .stays import Stay

_SPACING_METRES = 4.0
_MOST_POINTS = 100_000
# A track has ten samples a second, and one of them is enough here.
_EVERY = 10
# A stay shows a route once it has followed it for this long.
_LEAST_SECONDS = 5.0
# Routes that share a track are told apart by their height, and then by the order of the logs.
_HEIGHT_WEIGHT = 0.2
_HEIGHT_METRES = 15.0
_ORDER_WEIGHT = 0.02
# A place is a route's own if every other route is this much farther from it.
_OWN_METRES = 5.0


class RouteTrack:
    """A route's track from its take-off's end to its landing, to which flown places are compared."""

    def __init__(self, route: Plan) -> None:
        self._track = Track(route, single_loops=True)
        self.length = self._track.cruise_end - self._track.cruise_start
        self.reach = reach_of(route)
        count = min(int(self.length / _SPACING_METRES) + 2, _MOST_POINTS)
        self.trace = self._track.at(np.linspace(self._track.cruise_start, self._track.cruise_end, count))
        self._places = KDTree(self.trace.points)
        self._tree = KDTree(self._points(self.trace.x, self.trace.y, self.trace.yaw))

    def _points(self, x: Floats, y: Floats, course: Floats) -> Floats:
        """Return places with their courses, so that a lane flown the other way is far off."""
        return np.column_stack([x, y, self.reach * np.cos(course), self.reach * np.sin(course)])

    def nearest(self, samples: Samples) -> tuple[Floats, Ints]:
        """Return each sample's distance from the track, and the index of the nearest point of `trace`."""
        distances, index = self._tree.query(self._points(samples.x, samples.y, samples.course))
        return distances, index

    def nearest_to(self, places: Places) -> tuple[Floats, Ints]:
        """Do as `nearest`, for places with no course."""
        distances, index = self._places.query(np.column_stack([places.real, places.imag]))
        return distances, index

    def metres_to_visits(self, places: Places) -> Floats:
        """Return how far each place is from the nearest scan, dwell or fly-over."""
        is_imaging = np.isin(self._track.phase[self.trace.piece], (Phase.SCAN, Phase.DWELL))
        points = np.vstack([self.trace.points[is_imaging], self._track.at(self._track.visit_distances).points])
        return np.asarray(KDTree(points).query(np.column_stack([places.real, places.imag]))[0])

    def visit_ahead(self, index: Ints) -> Ints:
        """Return the visit that some points of `trace` are in or are just about to reach, or -1 before the first."""
        ahead = self.trace.distance[index] + self.reach / 2
        reached = np.searchsorted(self._track.lap_distances.ravel(), ahead, "right") - 1
        return np.where(reached < 0, -1, reached % len(self._track.visit_distances))

    def seconds_on(self, stay: Stay) -> float:
        """Return for about how long a stay follows the track. A second counts for less the farther off it is."""
        samples = _thinned(stay)
        distances, index = self.nearest(samples)
        closeness = np.maximum(1 - distances / self.reach, 0.0)
        level = 1 / (1 + ((samples.height - self.trace.z[index]) / _HEIGHT_METRES) ** 2)
        return float(closeness @ (1 - _HEIGHT_WEIGHT * (1 - level)))

    def metres_from(self, stay: Stay) -> float:
        return float(self.nearest(_thinned(stay))[0].min())

    def progress(self, stay: Stay) -> float:
        """Return how far along the route a stay mostly is, from 0 to 1; NaN if it does not follow the route."""
        distances, index = self.nearest(_thinned(stay))
        # Every flight from one launch begins alike.
        on_track = index[(distances < self.reach) & (self.trace.distance[index] >= self._track.initial_length)]
        return float(np.median(on_track)) / len(self.trace.x) if len(on_track) >= _LEAST_SECONDS else math.nan


def _thinned(stay: Stay) -> Samples:
    return stay.samples.part(slice(None, None, _EVERY))


def cut_between_routes(stay: Stay, tracks: Sequence[RouteTrack]) -> list[Stay]:
    """Cut a stay that flies several routes with no landing between them."""
    if len(tracks) < 2:
        return [stay]
    samples = _thinned(stay)
    distances = np.array([track.nearest(samples)[0] for track in tracks])
    least, next_least = np.sort(distances, axis=0)[:2]
    steps = np.hypot(np.diff(samples.x, prepend=samples.x[:1]), np.diff(samples.y, prepend=samples.y[:1]))
    flown = []
    for track, own in zip(tracks, distances, strict=True):
        is_own = (own == least) & (own < track.reach / 2) & (next_least - least > _OWN_METRES)
        if steps[is_own].sum() > track.length / 3:
            flown.append(is_own)
    flown.sort(key=lambda is_own: float(np.median(np.flatnonzero(is_own))))
    cuts = set()
    for first, second in pairwise(flown):
        lead = np.cumsum(first) - np.cumsum(second)
        best = np.flatnonzero(lead == lead.max())
        # Between the two routes, the aircraft is most likely to have come down where it was lowest.
        lowest = best[samples.height[best] <= samples.height[best].min() + 1.0]
        cuts.add(float(samples.time[lowest[len(lowest) // 2]]))
    return stay.cut_at(sorted(time for time in cuts if samples.time[0] < time < samples.time[-1]))


def route_of(stay: Stay, tracks: dict[int, RouteTrack], expected: int) -> int | None:
    """Return the index of the route that a stay follows best, or None if it follows none."""
    seconds = {index: track.seconds_on(stay) for index, track in tracks.items()}
    if expected in seconds:
        seconds[expected] *= 1 + _ORDER_WEIGHT
    best = max(seconds, key=seconds.__getitem__)
    return best if seconds[best] >= _LEAST_SECONDS else None
