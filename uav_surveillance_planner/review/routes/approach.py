"""How close a fleet's flown tracks came, whenever each was flown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from ...compute.arrays import Floats
from ...faults import Fault, Figure
from ...faults.parts import subjects_of
from ...geometry.track import Track
from ...values.mission_parts import Separation
from ..outcome import FlightReview

_MOST_SAMPLES = 200_000
# Real tracks stray, so they may use up this share of the separation.
_LEAST_SHARE = 0.5


@dataclass(frozen=True)
class Approach:
    """The closest that two aircraft came, in metres.

    `share` is of the separation, in whichever direction has the most left.
    """

    first: str
    second: str
    horizontal: float
    vertical: float
    share: float
    seconds: float = 0.0

    def __str__(self) -> str:
        text = (
            f"closest approach: '{self.first}' and '{self.second}', "
            f"{self.horizontal:.0f} m apart and {self.vertical:.0f} m in height"
        )
        return f"{text}, {self.seconds:.0f} s apart by their timetable" if self.seconds else text

    @property
    def fault(self) -> Fault | None:
        if self.share >= _LEAST_SHARE:
            return None
        return Fault(
            "separation_lost",
            "'{first}' and '{second}' lost their separation",
            subjects=subjects_of("aircraft", (self.first, self.second)),
            first=self.first,
            second=self.second,
            horizontal=Figure(self.horizontal, "m"),
            vertical=Figure(self.vertical, "m"),
        )


def _points(flight: FlightReview) -> Floats:
    """Return rows of east, north, height and seconds. Only a whole flight has a time, which is its timetable's."""
    tour = flight.tour
    seconds = np.zeros(len(tour.time))
    if planned := flight.plan.route.flight:
        track = Track(flight.plan)
        seconds = planned.launch_time + track.seconds_at(track.cruise_start) + tour.time - tour.time[0]
    return np.column_stack([tour.x, tour.y, tour.height, seconds])[:: math.ceil(len(seconds) / _MOST_SAMPLES)]


def _approach(first: FlightReview, second: FlightReview, separation: Separation) -> Approach:
    asks = separation.horizontal > 0 and separation.vertical > 0
    metres = [separation.horizontal, separation.horizontal, separation.vertical] if asks else [1.0] * 3
    scale = np.array([*metres, max(separation.time, 1.0)])
    a = _points(first)
    b = _points(second)
    # The separation is a cylinder, and the tree knows only spheres. The nearest few by either are much the same.
    nearest = KDTree(b / scale).query(a / scale, list(range(1, min(8, len(b)) + 1)))[1]
    offsets = (a[:, None] - b[nearest]).reshape(-1, 4)
    across = np.hypot(offsets[:, 0], offsets[:, 1])
    up, seconds = np.abs(offsets[:, 2:]).T
    shares = np.max([across / scale[0], up / scale[2], seconds / scale[3]], axis=0)
    k = int((shares + 0.05 * np.linalg.norm(offsets / scale, axis=1)).argmin())
    return Approach(
        first=str(first.plan.route.aircraft),
        second=str(second.plan.route.aircraft),
        horizontal=float(across[k]),
        vertical=float(up[k]),
        share=float(shares[k]) if asks else math.inf,
        seconds=float(seconds[k]),
    )


def closest_approach(flights: Sequence[FlightReview], separation: Separation | None) -> Approach | None:
    """Return the closest approach of any two aircraft, or None. One aircraft's sorties are flown in turn."""
    tracked = [flight for flight in flights if len(flight.tour.time) and not flight.recording.is_only_pictures]
    pairs = combinations(tracked, 2)
    pairs_aloft = [(a, b) for a, b in pairs if a.plan.route.aircraft != b.plan.route.aircraft]
    found = [_approach(*pair, separation) for pair in pairs_aloft] if separation else []
    return min(found, key=lambda each: (each.share, math.hypot(each.horizontal, each.vertical)), default=None)
