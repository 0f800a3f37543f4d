"""A flight as one line of corners, in which a loiter takes up no length.

Turns are corners too, since autopilots track back-to-back loiter arcs badly.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...compute.arrays import Floats
from ...geometry.track import pieces_from, pose_after
from ...values.mission_parts import Pose
from ...values.plan import Segment
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..items import STORAGE_METRES
from .quantised_visits import QuantisedVisit
from .stored_waits import StoredWait

# Closer waypoints than this many seconds are passed before the autopilot can turn for them.
_SHORTEST_HOP = 1.5

# The circles of a dwell or of a wait.
Circles = QuantisedVisit | StoredWait


@dataclass
class Corner:
    """A corner of the flight's polyline, `along` metres from its beginning."""

    point: complex
    along: float
    z: float
    loiter: Circles | None = None  # flown from here
    is_visit: bool = False


class Polyline:
    """A flight as a polyline with heights, which grows as it is built."""

    def __init__(self, first: complex, course: float, z: float) -> None:
        self.corners = [Corner(first, 0.0, z)]
        self.waits: list[float] = []  # how far along each is
        self._first_course = course
        self._table: tuple[Any, ...] = np.zeros(1), np.array([first]), np.array([z])

    @property
    def last(self) -> Corner:
        return self.corners[-1]

    def extend(self, points: Iterable[complex], segments: Sequence[Segment]) -> None:
        """Add corners at some points. They lie along the segments, and take their heights."""
        first = self.last
        count = len(self.corners)
        for point in points:
            # Autopilots pass a leg of no length at once, wherever the aircraft is.
            step = abs(point - self.last.point)
            if step > 0.05:
                self.corners.append(Corner(point, self.last.along + step, first.z))
        along, heights = np.cumsum([(0.0, first.z), *((each.length, each.climb) for each in segments)], axis=0).T
        if np.ptp(heights):
            for corner in self.corners[count:]:
                share = (corner.along - first.along) / (self.last.along - first.along)
                corner.z = float(np.interp(share * along[-1], along, heights))

    def loiter(self, circles: Circles) -> None:
        """Fly the circles of a dwell or a wait from the last corner."""
        self.close()
        self.last.loiter = circles
        if isinstance(circles, StoredWait):
            self.waits.append(self.last.along)

    def close(self) -> None:
        """Give a loiter at the last corner a corner to leave for."""
        if self.last.loiter:
            self.corners.append(Corner(self.last.point, self.last.along, self.last.z))

    def _between_corners(self, along: ArrayLike, column: int) -> Any:
        if len(self._table[0]) != len(self.corners):
            self._table = tuple(np.array([getattr(c, name) for c in self.corners]) for name in ("along", "point", "z"))
        return np.asarray(np.interp(np.asarray(along, float), self._table[0], self._table[column]))

    def points(self, along: ArrayLike) -> NDArray[np.complex128]:
        return self._between_corners(along, 1)

    def heights(self, along: ArrayLike) -> Floats:
        return self._between_corners(along, 2)

    def point(self, along: float) -> complex:
        return complex(self.points(along))

    def course(self, along: float) -> float:
        chord = self.point(along + 1) - self.point(along - 1)
        return cmath.phase(chord) if chord else self._first_course

    def away_from(self, along: float, distance: float) -> float:
        """Return where the polyline first gets a straight-line distance from one of its points."""
        places = along + distance * np.linspace(1, math.pi / 2, 40)
        far = np.abs(self.points(places) - self.point(along)) >= distance - 1e-6
        return float(places[far.argmax()])


def point_of(pose: Pose) -> complex:
    return complex(pose.x, pose.y)


def _arc_points(start: Pose, arc: Segment, step: float, outside: bool) -> list[complex]:
    """Return the corners after the start of chords inside an arc, or of tangents outside it."""
    turn = abs(arc.curvature) * arc.length
    count = max(math.ceil(turn / step - 1e-9), 1)
    poses = [pose_after(start, arc.curvature, arc.length * k / count) for k in range(count + 1)]
    if not outside:
        return [point_of(pose) for pose in poses[1:]]
    reach = math.tan(turn / count / 2) / abs(arc.curvature)
    return [*(point_of(pose) + cmath.rect(reach, pose.yaw) for pose in poses[:-1]), point_of(poses[-1])]


class TurnWaypoints:
    """The turning of lines and arcs into waypoints that keep clear of the zones."""

    def __init__(self, context: ExportContext) -> None:
        hop = _SHORTEST_HOP * context.speed
        usual = min(max(hop / context.mission.vehicle.turn_radius, math.radians(10)), math.radians(30))
        self._airspace = context.airspace
        self.step = context.options.turn_step or usual
        self._least_gap = hop / 4

    def _first_clear(self, start: complex, choices: list[list[complex]], *end: complex) -> list[complex]:
        """Return the first choice of points whose lines are clear of the zones.

        If none is clear, the check of the finished items will refuse them.
        """
        for points in choices:
            lines = (Piece.between(a, b) for a, b in pairwise([start, *points, *end]))
            if not any(self._airspace.violated_by(line, -STORAGE_METRES / 2) for line in lines):
                return points
        return choices[0]

    def _piece_corners(self, start: Pose, segment: Segment, sag: float) -> list[complex]:
        """Return the corners along one segment.

        Where an arc hugs a zone its chords would cut in, so go outside it, or more finely.
        """
        widest = min(self.step, math.sqrt(8 * sag * abs(segment.curvature))) if segment.curvature else self.step
        variants = [(1.0, False)]
        if segment.curvature and self._airspace.has_barriers:
            variants = [(step, outside) for step in (1, 0.5, 0.2, 0.05) for outside in (False, True)]
        return self._first_clear(point_of(start), [_arc_points(start, segment, widest * k, out) for k, out in variants])

    def waypoints(
        self, start: Pose, segments: Sequence[Segment], first: complex, last: complex, sag: float = math.inf
    ) -> list[complex]:
        """Return the points strictly between a leg's ends, which rounding has moved to `first` and `last`.

        Their lines cut no more than about `sag` metres inside its arcs.
        """
        points = [point for piece in pieces_from(start, segments) for point in self._piece_corners(*piece, sag)]
        thinned: list[complex] = []
        for point in points[:-1]:
            if min(abs(point - (thinned or [first])[-1]), abs(point - last)) > self._least_gap:
                thinned.append(point)
        return self._first_clear(first, [thinned, points[:-1], [point_of(start), *points]], last)
