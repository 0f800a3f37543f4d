"""A chain of arcs and lines on the ground, with places as east + i north."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...compute.arrays import Floats, Places
from ...values.mission_parts import Pose
from ...values.plan import Segment, Visit

_LEAST_METRES = 0.01


def _chords(yaw: Floats, curvature: Floats, length: Floats) -> Places:
    half = curvature * length / 2
    return np.asarray(length * np.sinc(half / math.pi) * np.exp(1j * (yaw + half)))


class Curve:
    """Arcs and lines that join smoothly, and go straight on beyond both ends.

    Attributes:
        curvatures: that of each segment. The first and the last are lines of no length, for going on.
        knots: the metres along it at which each segment begins.
        length: its metres in all.
    """

    def __init__(self, start: complex, yaw: float, curvatures: Sequence[float], lengths: Sequence[float]) -> None:
        self.curvatures = np.array([0.0, *curvatures, 0.0])
        self._lengths = np.array([0.0, *lengths, 0.0])
        turns = self.curvatures * self._lengths
        self.knots = np.cumsum(self._lengths) - self._lengths
        self._yaws = yaw + np.cumsum(turns) - turns
        chords = _chords(self._yaws, self.curvatures, self._lengths)
        self._starts = start + np.cumsum(chords) - chords
        self.length = float(self.knots[-1])

    @classmethod
    def of(cls, start: Pose, segments: Sequence[Segment]) -> "Curve":
        curvatures = [segment.curvature for segment in segments]
        return cls(complex(start.x, start.y), start.yaw, curvatures, [segment.length for segment in segments])

    def at(self, along: ArrayLike) -> tuple[Places, Floats, Floats]:
        """Return the places, the yaws and the curvatures at some distances. At a knot, the later segment counts."""
        metres = np.asarray(along, float)
        index = np.maximum(np.searchsorted(self.knots, metres, "right") - 1, 0)
        into = metres - self.knots[index]
        curvature = self.curvatures[index]
        yaw = self._yaws[index]
        return self._starts[index] + _chords(yaw, curvature, into), yaw + curvature * into, curvature

    def knots_between(self, first: float, last: float) -> Floats:
        """Return two distances, and the knots that lie between them."""
        inner = np.unique(self.knots[(self.knots > first + 1e-6) & (self.knots < last - 1e-6)])
        return np.concatenate([[first], inner, [last]])

    def curvatures_between(self, knots: Floats) -> Floats:
        """Return the curvature of each stretch between some distances, which include the curve's own knots."""
        middles = (knots[:-1] + knots[1:]) / 2
        return self.curvatures[np.maximum(np.searchsorted(self.knots, middles, "right") - 1, 0)]

    def stations(self, first: float, last: float, spacing: float, turn: float = math.inf) -> Floats:
        """Return distances at most `spacing` metres and `turn` radians apart, among which are the knots."""
        knots = self.knots_between(first, last)
        lengths = np.diff(knots)
        counts = np.ceil(np.maximum(lengths / spacing, np.abs(self.curvatures_between(knots)) * lengths / turn))
        marks = np.append(0, np.cumsum(np.maximum(counts, 1)))
        return np.interp(np.arange(marks[-1] + 1), marks, knots)

    def locate(self, places: Places) -> tuple[Floats, Floats]:
        """Return, for each place, how far along the curve its nearest point is, and how far away."""
        own = slice(1, -1)
        local = (places[:, None] - self._starts[own]) * np.exp(-1j * self._yaws[own])
        curvature = self.curvatures[own]
        lengths = self._lengths[own]
        bend = np.where(curvature == 0, 1.0, np.abs(curvature))
        turned = np.arctan2(bend * local.real, 1 - curvature * local.imag)
        # An arc's ends share the rest of its circle between them.
        spare = (math.tau - bend * lengths) / 2
        into = np.where(curvature == 0, local.real, ((turned + spare) % math.tau - spare) / bend).clip(0, lengths)
        distances = np.abs(local - _chords(np.zeros_like(into), curvature, into))
        rows = np.arange(len(places))
        nearest = distances.argmin(axis=1)
        return self.knots[own][nearest] + into[rows, nearest], distances[rows, nearest]

    def outline(self, first: float, last: float, right: float, left: float, turn: float = 0.02) -> Floats:
        """Return rows of x and y round the ground between two distances along it, and two to its left."""
        places, yaws, _ = self.at(self.stations(first, last, math.inf, turn))
        across = 1j * np.exp(1j * yaws)
        ring = np.concatenate([places + right * across, (places + left * across)[::-1]])
        return np.column_stack([ring.real, ring.imag])


def split_scan(visit: Visit, along: float) -> tuple[Visit | None, Visit | None]:
    """Return the scans before and after some metres of a visit's scan, with no legs. One with no length is None."""
    scan = visit.scan
    if scan is None or along <= _LEAST_METRES:
        return None, replace(visit, leg=())
    if along >= scan.length - _LEAST_METRES:
        return replace(visit, leg=()), None
    before: list[Segment] = []
    after: list[Segment] = []
    for segment in scan.track:
        share = min(max(along / (segment.length or 1.0), 0.0), 1.0)
        along -= segment.length
        for part, own in ((before, share), (after, 1 - share)):
            if own:
                part.append(Segment(segment.curvature, own * segment.length, own * segment.climb))
    first = replace(visit, leg=(), scan=replace(scan, track=before))
    return first, replace(first, pose=first.exit, scan=replace(scan, track=after))
