"""Whether pieces keep within the band above the ground, and lines of sight clear it. It reads the file's own cells."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...compute.arrays import Flags, Floats, Ints
from ...elevation.ground import ground_of
from ...faults import Fault, Figure
from ...values.mission import Mission
from ...values.mission_parts import Target
from .airspace import Points
from .shapes import Piece

# What a height may be wrong by, against files that are good to metres.
METRES = 0.25
_STEPS_A_CELL = 3
_FINER = 8
_BATCH = 400_000
# Takes the numbers of some lines and a share of the way along each, and gives the room there.
_Room = Callable[[Ints, Floats], Floats]


def _least_room(lengths: Floats, step: float, room: _Room) -> Floats:
    """Return the least room along each line; minus infinity over unknown ground.

    Steps are shorter than a cell, so no ridge fits between two. Its crest can, so tight places get a closer look.
    """
    counts = np.ceil(lengths / step).astype(np.int64) + 2
    least = np.full(len(lengths), np.inf)
    for batch in np.split(np.arange(len(counts)), np.flatnonzero(np.diff(np.cumsum(counts) // _BATCH)) + 1):
        lines = np.repeat(batch, counts[batch])
        widths = 1 / (counts[lines] - 1)
        shares = (np.arange(len(lines)) - np.repeat(np.cumsum(counts[batch]) - counts[batch], counts[batch])) * widths
        for _ in range(3):
            if not len(lines):
                break
            found = np.nan_to_num(room(lines, shares), nan=-np.inf, neginf=-np.inf)
            np.minimum.at(least, lines, found)
            with np.errstate(invalid="ignore"):
                change = np.where(np.diff(lines) == 0, np.abs(np.diff(found)), 0.0)
            before, after = np.append(0, change), np.append(change, 0)
            is_tight = (found + METRES < np.maximum(before, after)) & (least[lines] >= -METRES) & (shares > 0)
            lines = np.repeat(lines[is_tight], _FINER + 1)
            widths = np.repeat(widths[is_tight], _FINER + 1)
            offsets = np.tile(np.linspace(-1, 1, _FINER + 1), is_tight.sum())
            shares = np.clip(np.repeat(shares[is_tight], _FINER + 1) + offsets * widths, 0, 1)
            widths = widths * 2 / _FINER
    return least


def disc_offsets(radius: float, spacing: float, most_rings: int) -> Points:
    """Return offsets that cover a disc, the first of which is none."""
    count = min(math.ceil(radius / spacing), most_rings)
    rings = [radius * k / count * np.exp(2j * math.pi * np.arange(8 * k) / (8 * k)) for k in range(1, count + 1)]
    return np.concatenate([[0j], *rings])


class TerrainCheck:
    """A mission's terrain, to test heights and lines of sight against."""

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self.ground = ground_of(mission)
        self._step = self.ground.cell / _STEPS_A_CELL

    def _room_above(self, pieces: Sequence[Piece], offsets: Points, sign: int, height: float) -> Floats:
        starts = np.array([piece.start for piece in pieces])
        heading, curvature, length, z, climb = np.array(
            [(p.heading, p.curvature, p.length, p.z, p.climb) for p in pieces]
        ).T

        def room(lines: Ints, shares: Floats) -> Floats:
            own, offset = np.divmod(lines, len(offsets))
            half = curvature[own] * length[own] * shares / 2
            chord = length[own] * shares * np.sinc(half / math.pi) * np.exp(1j * (heading[own] + half))
            points = starts[own] + chord + offsets[offset]
            return sign * (z[own] + climb[own] * shares - self.ground.heights(points.real, points.imag) - height)

        return _least_room(np.repeat(length, len(offsets)), self._step, room).reshape(len(pieces), -1).min(axis=1)

    def clearances(self, pieces: Sequence[Piece], margin: float = 0.0) -> Floats:
        """Return each piece's least height above the ground, when moved sideways by up to `margin`."""
        least = self._mission.terrain.min_height if self._mission.terrain else 0.0
        return least + self._room_above(pieces, disc_offsets(margin, self.ground.cell / 2, 5), 1, least)

    def least_heights(self, pieces: Sequence[Piece]) -> Floats:
        """Return each piece's least height above the ground straight below it."""
        return self._room_above(pieces, np.zeros(1, complex), 1, 0.0)

    def greatest_heights(self, pieces: Sequence[Piece]) -> Floats:
        """Return each piece's greatest height above the ground; infinity over unknown ground."""
        return -self._room_above(pieces, np.zeros(1, complex), -1, 0.0)

    def height_faults(self, pieces: Sequence[Piece]) -> list[Fault | None]:
        """Return what is wrong with each piece's height, or an empty text."""
        band = self._mission.terrain
        if band is None or not pieces:
            return [None] * len(pieces)
        lowest = self.clearances(pieces, self._mission.tracking_margin).tolist()
        over = [0.0] * len(pieces)
        if band.max_height is not None:
            over = (-self._room_above(pieces, np.zeros(1, complex), -1, band.max_height)).tolist()

        def fault(least: float, excess: float) -> Fault | None:
            if least == -math.inf:
                return Fault("invalid_height", "passes over unknown ground")
            if least < band.min_height - METRES:
                wording = "comes within {least:.1f} of the ground, under {key.min_height}"
                return Fault("invalid_height", wording, least=Figure(float(least), "m"))
            if excess > METRES:
                return Fault(
                    "invalid_height", "is {excess:.1f} over {key.max_height}", excess=Figure(float(excess), "m")
                )
            return None

        return list(map(fault, lowest, over))

    def aim_of(self, target: Target) -> float:
        return self.ground.height(target.x, target.y) + target.height

    def line_rooms(self, foot: complex, height: float, places: Points, z: Floats, earth: float = math.inf) -> Floats:
        """Return how far each line from one point keeps above the ground, which bulges as a globe of radius `earth`."""
        lengths = np.abs(places - foot)

        def room(lines: Ints, shares: Floats) -> Floats:
            points = foot + shares * (places[lines] - foot)
            bulge = shares * (1 - shares) * lengths[lines] ** 2 / (2 * earth)
            return height + shares * (z[lines] - height) - self.ground.heights(points.real, points.imag) - bulge

        return _least_room(lengths, self._step, room)

    def are_in_sight(self, feet: Points, heights: Floats, places: Points, z: Floats) -> Flags:
        """Tell for each line from a point of its own whether it keeps above the ground."""
        lengths = np.abs(places - feet)
        # Ground hides nothing from a line that is steeper than it is anywhere near.
        slopes = self.ground.steepest(feet.real, feet.imag, float(lengths.max(initial=0.0)))
        doubtful = np.flatnonzero(~(z - heights > slopes * np.maximum(lengths, METRES)))

        def room(lines: Ints, shares: Floats) -> Floats:
            own = doubtful[lines]
            points = feet[own] + shares * (places[own] - feet[own])
            return heights[own] + shares * (z[own] - heights[own]) - self.ground.heights(points.real, points.imag)

        is_in_sight = np.ones(len(feet), bool)
        is_in_sight[doubtful] = _least_room(lengths[doubtful], self._step, room) >= -METRES
        return is_in_sight

    def sight_rooms(self, target: Target, places: Points, z: Floats) -> Floats:
        """Return how far each line of sight keeps above the ground."""
        return self.line_rooms(complex(target.x, target.y), self.aim_of(target), places, z)

    def hides(self, target: Target, centre: complex, radius: float, z: float, margin: float) -> bool:
        """Tell whether the ground hides a target from anywhere on a circle, or within `margin` of it."""
        spacing = self.ground.cell / 2
        offsets = disc_offsets(margin, spacing / 2, 6)
        if radius:
            radii = radius + np.linspace(-margin, margin, 2 * min(math.ceil(margin / spacing), 2) + 1)
            count = min(max(math.ceil(math.tau * (radius + margin) / spacing), 36), 360)
            offsets = np.outer(radii, np.exp(2j * math.pi * np.arange(count) / count)).ravel().astype(complex)
        return bool(
            self.sight_rooms(target, np.add(offsets, centre, dtype=complex), np.full(len(offsets), z)).min() < -METRES
        )
