"""A plan as one curve that can be traced, timed and followed."""

import bisect
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from ..compute.arrays import Floats, Ints
from ..faults import Fault
from ..values import limits
from ..values.errors import LimitError
from ..values.mission import Mission
from ..values.mission_parts import Pose
from ..values.plan import Plan, Segment, Slope
from .timing import flight_times

_HALVINGS = 45


class Phase(IntEnum):
    """Which part of a route a piece of track belongs to."""

    INITIAL = 0
    DWELL = 1
    LEG = 2
    TAKEOFF = 3
    FINAL = 4
    LANDING = 5
    SCAN = 6


@dataclass(frozen=True)
class Trace:
    """Points on a track, with the piece that each lies on."""

    x: Floats
    y: Floats
    yaw: Floats
    curvature: Floats
    distance: Floats
    piece: Ints
    z: Floats  # above flat ground, or over terrain above sea level

    @property
    def points(self) -> Floats:
        return np.column_stack([self.x, self.y])


def _moved(x: float, y: float, yaw: float, curvature: float, length: float) -> tuple[float, float, float]:
    half = curvature * length / 2
    chord = length * math.sin(half) / half if half else length
    return x + chord * math.cos(yaw + half), y + chord * math.sin(yaw + half), yaw + 2 * half


def pose_after(pose: Pose, curvature: float, length: float, climb: float = 0.0) -> Pose:
    return Pose(*_moved(pose.x, pose.y, pose.yaw, curvature, length), None if pose.z is None else pose.z + climb)


def start_of(plan: Plan) -> Pose:
    """Return where the track begins, with the height that the planner chose.

    A take-off begins it on the ground, or if it is vertical at its top.
    """
    route = plan.route
    if route.flight and (takeoff := route.flight.takeoff):
        rise = 0.0 if takeoff.length else takeoff.climb
        return replace(plan.mission.start, yaw=takeoff.yaw, z=(route.start_z or 0.0) + rise)
    return replace(plan.mission.start, z=route.start_z)


def airborne_start(plan: Plan) -> Pose:
    """Return where the initial manoeuvre begins, which is after any take-off."""
    start = start_of(plan)
    flight = plan.route.flight
    if flight and flight.takeoff and flight.takeoff.length:
        return pose_after(start, 0.0, flight.takeoff.length, flight.takeoff.climb)
    return start


def transitions_of(plan: Plan) -> tuple[list[Segment], list[Segment]]:
    """Return the level straights on which a VTOL leaves its rotors and goes back to them. Each list has one or none."""
    flight = plan.route.flight
    if flight is None or plan.mission.vehicle.hover is None:
        return [], []
    first = plan.route.initial[:1] if flight.takeoff else []
    first, last = ([each for each in end if not (each.curvature or each.climb)] for end in (first, flight.final[-1:]))
    return first, last


def cruise_start_of(plan: Plan) -> Pose:
    """Return where the aircraft is first free to turn: its start, or the end of its take-off and any transition."""
    return pose_after(airborne_start(plan), 0.0, sum(segment.length for segment in transitions_of(plan)[0]))


def hover_seconds(mission: Mission, slope: Slope | None) -> float:
    """Return how long a vertical take-off or landing takes; 0 for any other."""
    hover = mission.vehicle.hover
    return abs(slope.climb) / hover.rate if hover and slope else 0.0


def height_offset(mission: Mission) -> float:
    """Return a track's height at the origin's elevation, from which a live aircraft's is measured."""
    return (mission.origin.elevation or 0.0) if mission.terrain and mission.origin else 0.0


def height_of(mission: Mission, pose: Pose) -> float:
    return mission.vehicle.altitude if pose.z is None else pose.z


def pieces_from(pose: Pose, segments: Iterable[Segment]) -> Iterable[tuple[Pose, Segment]]:
    """Pair each segment with the pose that it starts from."""
    for segment in segments:
        yield pose, segment
        pose = pose_after(pose, segment.curvature, segment.length, segment.climb)


def _piece_rows(plan: Plan, single_loops: bool) -> tuple[list[tuple[float, ...]], list[list[int]]]:
    """Return a row for each piece of a route, and for each lap the index of each visit's first.

    A row holds x, y, yaw, curvature, length, height, slope, phase and the number of the visit.
    """
    rows: list[tuple[float, ...]] = []

    def add(pose: Pose, segments: Iterable[Segment], phase: Phase, visit: int) -> Pose:
        for segment in segments:
            height = height_of(plan.mission, pose)
            slope = segment.climb / (segment.length or 1.0)
            rows.append((pose.x, pose.y, pose.yaw, segment.curvature, segment.length, height, slope, phase, visit))
            pose = pose_after(pose, segment.curvature, segment.length, segment.climb)
        return pose

    def add_lap(*, is_closed: bool) -> list[int]:
        first_pieces = []
        for index, visit in enumerate(visits):
            first_pieces.append(len(rows))
            if visit.dwell:
                loops = 1 if single_loops else visit.dwell.loops
                length = math.tau * visit.dwell.radius * loops
                add(visit.entry, [Segment(visit.dwell.curvature, length)], Phase.DWELL, index)
            if visit.scan:
                add(visit.entry, visit.scan.track, Phase.SCAN, index)
            if is_closed or index + 1 < len(visits):
                add(visit.exit, visit.leg, Phase.LEG, index)
        return first_pieces

    visits = plan.route.visits
    flight = plan.route.flight
    if flight and flight.takeoff and flight.takeoff.length:
        add(start_of(plan), [Segment(0.0, flight.takeoff.length, flight.takeoff.climb)], Phase.TAKEOFF, 0)
    add(airborne_start(plan), plan.route.initial, Phase.INITIAL, 0)
    if flight is None:
        return rows, [add_lap(is_closed=True)]
    count = min(flight.laps, 2) if single_loops else flight.laps
    laps = []
    if count > 1:
        before = len(rows)
        first_pieces = add_lap(is_closed=True)
        lap_rows = rows[before:]
        rows += lap_rows * (count - 2)
        laps = [[piece + lap * len(lap_rows) for piece in first_pieces] for lap in range(count - 1)]
    laps.append(add_lap(is_closed=False))
    leaving = replace(visits[-1].exit, z=height_of(plan.mission, visits[-1].exit))
    approach = add(leaving, flight.final, Phase.FINAL, len(visits) - 1)
    drop = flight.landing.climb if flight.landing.length else 0.0
    add(approach, [Segment(0.0, flight.landing.length, drop)], Phase.LANDING, len(visits) - 1)
    return rows, laps


class Track:
    """The initial manoeuvre and one lap of the tour. Distances past the end repeat the tour.

    A whole flight has all its laps, and its take-off and landing. Where those are vertical they take time, but no
    distance.

    Attributes:
        visit_distances: the metres at which each visit of the first lap begins.
        lap_distances: the same, with a row for each lap.
        tour_length: the metres of one lap.
        takeoff_length: the metres at which the initial manoeuvre begins.
        final_distance: those at which the way home begins, or else the `length`.
        landing_distance: those at which the landing begins, or else the `length`.
        cruise_start: those at which the take-off is over, with the straight on which a VTOL leaves its rotors.
        cruise_end: those at which the landing begins, with the straight on which a VTOL slows down.
    """

    def __init__(self, plan: Plan, *, single_loops: bool = False) -> None:
        """Lay out a plan's only route. With `single_loops` each dwell is one circle, and there are at most two laps."""
        self.mission: Mission = plan.mission
        flight = plan.route.flight
        self.repeats = flight is None and not plan.route.is_open
        rows, laps = _piece_rows(plan, single_loops)
        first_pieces = laps[0]
        columns = np.array(rows).T
        self._x, self._y, self._yaw, self._curvature, self._length, self._z, self._slope = columns[:7]
        self.phase, self.visit = columns[7:].astype(np.int64)
        self._starts = np.concatenate([[0.0], np.cumsum(self._length)])
        durations = flight_times(self.mission, self._yaw, self._curvature, self._length)
        self._times = np.concatenate([[0.0], np.cumsum(durations)])
        if flight:
            self._times += hover_seconds(self.mission, flight.takeoff)
        self.visit_distances: Floats = self._starts[first_pieces]
        self.visit_times: Floats = self._times[first_pieces]
        self._rows = rows
        self._start_list = self._starts.tolist()
        self.duration = float(self._times[-1])
        self.length = float(self._starts[-1])
        self.initial_length = float(self.visit_distances[0])
        self.lap_distances: Floats = self._starts[np.array(laps)]
        self.takeoff_length = float(self._length[self.phase == Phase.TAKEOFF].sum())
        self.landing_distance = self.length - float(self._length[self.phase == Phase.LANDING].sum())
        self.final_distance = self.landing_distance - float(self._length[self.phase == Phase.FINAL].sum())
        lap_end = float(self.lap_distances[1, 0]) if laps[1:] else self.final_distance
        self.tour_length = lap_end - self.initial_length
        self.cruise_start = self.takeoff_length
        self.cruise_end = self.landing_distance
        if flight:
            self.duration += hover_seconds(self.mission, flight.landing)
            first, last = transitions_of(plan)
            self.cruise_start += sum(segment.length for segment in first)
            self.cruise_end -= sum(segment.length for segment in last)

    def at(self, distances: ArrayLike) -> Trace:
        distance = np.atleast_1d(np.asarray(distances, float))
        repeated = np.array(self.length)
        if self.repeats:
            repeated = self.initial_length + (distance - self.initial_length) % self.tour_length
        distance = np.where(distance > self.length, repeated, np.maximum(distance, 0.0))
        piece = np.minimum(np.searchsorted(self._starts, distance, "right") - 1, len(self._length) - 1)
        along = distance - self._starts[piece]
        half = self._curvature[piece] * along / 2
        chord = along * np.sinc(half / math.pi)
        heading = self._yaw[piece] + half
        x = self._x[piece] + chord * np.cos(heading)
        y = self._y[piece] + chord * np.sin(heading)
        return Trace(
            x, y, heading + half, self._curvature[piece], distance, piece, self._z[piece] + self._slope[piece] * along
        )

    def point_at(self, distance: float) -> tuple[float, float, float]:
        """Return x, y and yaw like `at`, many times faster for one point."""
        if not self.repeats:
            distance = min(distance, self.length)
        if distance > self.length:
            distance = self.initial_length + (distance - self.initial_length) % self.tour_length
        piece = min(max(bisect.bisect(self._start_list, distance) - 1, 0), len(self._rows) - 1)
        x, y, yaw, curvature = self._rows[piece][:4]
        return _moved(x, y, yaw, curvature, distance - self._start_list[piece])

    def pose_at(self, distance: float) -> Pose:
        x, y, yaw = self.point_at(distance)
        return Pose(
            x, y, math.remainder(yaw, math.tau), float(self.at(distance).z[0]) if self.mission.terrain else None
        )

    def segments(self, first: float, last: float) -> list[Segment]:
        """Return the arcs and lines between two distances."""
        segments = []
        while last - first > 1e-6:
            here = self.at(first + 1e-7)
            length = min(float(self._starts[here.piece[0] + 1] - here.distance[0]) + 1e-7, last - first)
            segments.append(Segment(float(here.curvature[0]), length, float(self._slope[here.piece[0]]) * length))
            first += length
        return segments

    def spread(self, count: int) -> Trace:
        """Return the middles of `count` equal stretches."""
        return self.at(self.length * (np.arange(count) + 0.5) / count)

    def first_visit_in(self, trace: Trace) -> int:
        """Return the index of the point where the initial manoeuvre ends and the tour begins."""
        return int(np.isin(self.phase[trace.piece], (Phase.TAKEOFF, Phase.INITIAL)).sum())

    def times(self, trace: Trace) -> Floats:
        """Return the seconds from the start pose to each point."""
        along = trace.distance - self._starts[trace.piece]
        partial = flight_times(self.mission, self._yaw[trace.piece], trace.curvature, along)
        return np.asarray(self._times[trace.piece] + partial)

    def seconds_at(self, distance: float) -> float:
        return float(self.times(self.at(distance))[0])

    def distance_at(self, seconds: float) -> float:
        """Return how far along the track the aircraft is, at a time within its `duration`."""
        piece = min(max(int(np.searchsorted(self._times, seconds, "right")) - 1, 0), len(self._length) - 1)
        yaw = self._yaw[[piece]]
        curvature = self._curvature[[piece]]
        short = 0.0
        far = float(self._length[piece])
        for _ in range(_HALVINGS):
            middle = (short + far) / 2
            if self._times[piece] + flight_times(self.mission, yaw, curvature, np.array([middle]))[0] <= seconds:
                short = middle
            else:
                far = middle
        return float(self._starts[piece] + short)

    def trace(self, spacing: float = math.inf, turn: float = math.radians(5)) -> Trace:
        """Sample every piece's start, the end, and points at most `spacing` and `turn` apart."""
        counts = np.ceil(np.maximum(self._length / spacing, np.abs(self._curvature) * self._length / turn))
        counts = np.maximum(counts, self._length > 0).astype(np.int64)
        if counts.sum() >= limits.PATH_POINTS * 10:
            wording = "the track needs {count} points; the limit is {limit}"
            raise LimitError(
                Fault("too_large_to_plan", wording, count=int(counts.sum()), limit=limits.PATH_POINTS * 10)
            )
        piece = np.repeat(np.arange(len(counts)), counts)
        step = np.arange(len(piece)) - np.repeat(np.cumsum(counts) - counts, counts)
        distances = self._starts[piece] + self._length[piece] * step / counts[piece]
        return self.at(np.append(distances, self.length))

    @property
    def slopes(self) -> Floats:
        """Return the metres that each piece gains in a metre."""
        return np.asarray(self._slope)

    @property
    def total_turn(self) -> float:
        return float(np.abs(self._curvature) @ self._length)
