"""How many pictures hold each place of a line or an area, how they overlap there, and how sharp they are.

The forward overlap at a place is the mean of a lane's pictures over one picture's length about it. The side overlap is
that of the two lanes between which it lies. Past the end of a lane, or outside the outermost lane, there is no
neighbour to overlap. A place there only has to be near enough to the last picture or lane.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ...compute.arrays import Flags, Floats, Ints, Places
from ...values.extent import USUAL_OVERLAP, Extent
from ...values.mission import Mission
from ...values.mission_parts import Target, extent_in
from .footprints import Footprints, ground_heights

# An overlap may fall short by this share of a picture.
OVERLAP_TOLERANCE = 0.05
# Places are measured in blocks, each against the few pictures that can reach it, so that memory stays small.
_BLOCK_PLACES = 256
_BLOCK_PAIRS = 200_000
# Lanes are neighbours only if they run within 30° of one direction.
_PARALLEL_COSINE = math.cos(math.radians(30))
_LEAST_METRES = 1e-6


def needed_overlaps(extent: Extent) -> tuple[float, float]:
    """Return the least forward and side overlap that pass. Either is minus infinity if it is not judged.

    An overlap as small as the default is only a guard against gaps, so the gaps judge it. A bare line has no lanes.
    """
    forward, side = (asked - OVERLAP_TOLERANCE if asked > USUAL_OVERLAP[0] else -math.inf for asked in extent.overlap)
    return forward, -math.inf if extent.is_bare_line else side


@dataclass(frozen=True)
class Measures:
    """What some pictures give at each of some places. A figure is NaN where there is nothing to measure.

    Attributes:
        pictures: how many hold it, and are sharp enough.
        views: how many hold it, however coarsely.
        resolution: the metres that a pixel spans in the sharpest picture that holds it.
        forward: the overlap along the track.
        pair: that of only the two pictures between whose middles it lies.
        side: the overlap across the track.
        off_lane: how far it is from the nearest lane's middle, as a share of the way to the pictures' side.
        lone_side: the side overlap that it has if no second lane counts.
        seam: the place midway between its two lanes. With one lane, it is the nearest place that the lane serves.
    """

    pictures: Ints
    views: Ints
    resolution: Floats
    forward: Floats
    pair: Floats
    side: Floats
    off_lane: Floats
    lone_side: Floats
    seam: Places

    @classmethod
    def of_nothing(cls, count: int) -> "Measures":
        """Return the measures of some places that no picture holds."""
        return cls(
            pictures=np.zeros(count, np.int64),
            views=np.zeros(count, np.int64),
            resolution=np.full(count, math.nan),
            forward=np.full(count, math.nan),
            pair=np.full(count, math.nan),
            side=np.full(count, math.nan),
            off_lane=np.full(count, math.nan),
            lone_side=np.full(count, math.nan),
            seam=np.full(count, complex(math.nan)),
        )


class _Block:
    """Some places against some pictures. Each table has a row for each place, and a column for each picture."""

    def __init__(self, target: Target, places: Places, heights: Floats, pictures: Footprints) -> None:
        self._target = target
        self._extent = extent_in(target)
        self._places = places
        self._pictures = pictures
        self._offsets = places[:, None] - pictures.places
        self._drop = pictures.z - heights[:, None]
        on_course = self._offsets * pictures.ahead.conjugate()
        self._beside = on_course.imag
        self._along = on_course.real - pictures.shift
        # To the picture's neighbour on the place's side; NaN at the end of a pass.
        self._steps = np.where(self._along >= 0, pictures.to_next, pictures.to_previous)
        cos, sin = np.cos(pictures.look), np.sin(pictures.look)
        depth = np.maximum(self._beside * sin + self._drop * cos, _LEAST_METRES)
        self._half_width = depth * pictures.half_across
        # From -1 at the picture's right side to 1 at its left.
        self._across = (self._beside * cos - self._drop * sin) / self._half_width
        # Other pictures than a map's are spaced by their length over level ground, however a slope stretches them.
        height = self._drop if self._extent.nadir else pictures.height
        self._length = np.maximum(2 * pictures.half_along * height / cos, _LEAST_METRES)
        # Tilt and range are judged as the place comes abeam, as they are planned.
        self._range = np.sqrt(self._drop**2 + self._beside**2)

    def in_frame(self) -> Flags:
        """Tell whether each picture's true frame holds each place."""
        depth, across, up = (
            self._offsets.real * axis[:, 0] + self._offsets.imag * axis[:, 1] - self._drop * axis[:, 2]
            for axis in self._pictures.axes.swapaxes(0, 1)
        )
        return np.asarray((np.abs(across) <= depth) & (np.abs(up) <= depth))

    def abreast(self) -> Flags:
        """Tell whether each place is within each picture's length, and is nearer to it than the next picture is."""
        along = np.abs(self._along)
        return np.asarray((along <= self._length / 2) & ~(along > self._steps) & (np.abs(self._across) <= 1))

    def in_view(self, directions: Places) -> Flags:
        """Tell whether each picture is within the target's tilt and side. A map's counts to the edge of its frame."""
        target = self._target
        is_in_view = self._drop > 0
        if not self._extent.nadir:
            sine = self._drop / np.maximum(self._range, _LEAST_METRES)
            is_in_view &= (sine >= math.sin(target.tilt[0])) & (sine <= math.sin(target.tilt[1]) + 1e-12)
        elif target.max_range:
            is_in_view &= self._range <= target.max_range
        if self._extent.from_side:
            to_aircraft = -1j * self._pictures.ahead * self._beside
            is_in_view &= ((to_aircraft / directions[:, None]).imag > 0) == (self._extent.from_side == "left")
        return is_in_view

    def distances(self) -> Floats:
        """Return the metres that set each picture's scale at each place."""
        return self._drop if self._extent.nadir else self._range

    def off_lane(self, is_used: Flags) -> Floats:
        return np.where(is_used, np.abs(self._across), math.inf)

    def forwards(self, off_lane: Floats) -> tuple[Floats, Floats]:
        """Return each place's `forward` and `pair`: the best of the lanes that it is near enough to, or the nearest."""
        pictures = self._pictures
        needed, needed_side = needed_overlaps(self._extent)
        nearest = off_lane.min(axis=1, keepdims=True)
        is_near = off_lane <= np.clip(nearest + OVERLAP_TOLERANCE, min(1 - needed_side, 1), 1)

        def best_overlap(metres: Floats) -> Floats:
            least = np.fmin.reduce(np.where(is_near, metres / self._length, math.nan), axis=1)
            return np.asarray(np.maximum(1 - least, 0))

        mean = best_overlap(np.where(self._along >= 0, pictures.advance_ahead, pictures.advance_behind))
        # A camera that is fired by distance may take its last picture a whole spacing before the end of a lane.
        last_advance = np.fmax(pictures.advance_ahead, pictures.advance_behind)
        past_end = best_overlap(np.where(np.isnan(self._steps), np.fmax(np.abs(self._along), last_advance), math.nan))
        forward = np.where(np.isnan(mean), past_end, mean)
        forward[(past_end >= needed) & ~(mean >= needed)] = math.nan
        return forward, best_overlap(self._steps)

    def sides(self, off_lane: Floats, margin: float) -> tuple[Floats, Floats, Places]:
        """Return each place's `side`, `lone_side` and `seam`."""
        pictures = self._pictures
        rows = np.arange(len(self._places))
        nearest = off_lane.argmin(axis=1)
        near = off_lane[rows, nearest]
        half_width = self._half_width[rows, nearest]
        outward = 1j * pictures.ahead[nearest] * np.where(self._across[rows, nearest] >= 0, 1, -1)
        alike = (outward.conjugate()[:, None] * (1j * pictures.ahead)).real * np.sign(self._across)
        is_beyond = (alike < -_PARALLEL_COSINE) & (pictures.passes != pictures.passes[nearest, None])
        far = np.where(is_beyond, off_lane, math.inf).min(axis=1)
        far[np.isinf(far)] = math.nan
        near[np.isinf(near)] = math.nan
        # An aircraft may be off its outermost lane by the margin, but by no more than a quarter of the spacing.
        usable = 1 - self._extent.overlap[1]
        lone_side = 1 - np.maximum(near - np.minimum(margin / half_width, usable / 2), 0)
        to_seam = np.where(np.isnan(far), np.minimum(usable + OVERLAP_TOLERANCE - near, 0), (far - near) / 2)
        return 1 - (near + far) / 2, lone_side, self._places + outward * half_width * to_seam


class OverlapGauge:
    """Measures some pictures on one line or area.

    Attributes:
        is_shown: for each picture, whether it holds any of the places that have been measured.
    """

    def __init__(self, mission: Mission, target: Target, pictures: Footprints) -> None:
        self._mission = mission
        self._target = target
        self._pictures = pictures
        self.is_shown = np.zeros(len(pictures), bool)
        self._terrain = None
        if mission.terrain:
            from ...verification.checks.terrain import TerrainCheck

            self._terrain = TerrainCheck(mission)

    def _blocks(self, places: Places, heights: Floats, rows: Ints, columns: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield the numbers of some places that lie together, and of the pictures that can reach them."""
        x, y = places[rows].real, places[rows].imag
        taken = self._pictures.places[columns]
        away = np.abs(taken - taken.real.clip(x.min(), x.max()) - 1j * taken.imag.clip(y.min(), y.max()))
        drop = self._pictures.z[columns] - heights[rows].min()
        columns = columns[away <= drop * self._pictures.spread[columns]]
        if not len(columns):
            return
        if len(rows) == 1 or (len(rows) <= _BLOCK_PLACES and len(rows) * len(columns) <= _BLOCK_PAIRS):
            yield rows, columns
            return
        in_order = rows[np.argsort(x if np.ptp(x) > np.ptp(y) else y)]
        for half in np.array_split(in_order, 2):
            yield from self._blocks(places, heights, half, columns)

    def _in_sight(self, places: Places, heights: Floats, pictures: Footprints, is_asked: Flags) -> Flags:
        if self._terrain is None or not is_asked.any():
            return is_asked
        rows, columns = np.nonzero(is_asked)
        is_in_sight = np.zeros_like(is_asked)
        is_in_sight[rows, columns] = self._terrain.are_in_sight(
            places[rows], heights[rows], pictures.places[columns], pictures.z[columns]
        )
        return is_in_sight

    def _raw(self, places: Places, directions: Places) -> Measures:
        """Return the measures at some places, where any two lanes that hold a place count as neighbours."""
        found = Measures.of_nothing(len(places))
        heights = ground_heights(self._mission, places) + self._target.height
        known = np.flatnonzero(np.isfinite(heights))
        blocks = self._blocks(places, heights, known, np.arange(len(self._pictures))) if len(known) else ()
        for rows, columns in blocks:
            pictures = self._pictures.part(columns)
            block = _Block(self._target, places[rows], heights[rows], pictures)
            in_frame = block.in_frame()
            abreast = block.abreast()
            is_seen = block.in_view(directions[rows]) & (in_frame | abreast)
            is_seen = self._in_sight(places[rows], heights[rows], pictures, is_seen)
            distances = block.distances()
            is_sharp = is_seen & (distances <= pictures.reach)
            holds = is_sharp & in_frame
            self.is_shown[columns] |= holds.any(axis=0)
            found.pictures[rows] = holds.sum(axis=1)
            found.views[rows] = (is_seen & in_frame).sum(axis=1)
            resolutions = np.where(is_seen & in_frame, distances * pictures.pixel_angle, math.nan)
            found.resolution[rows] = np.fmin.reduce(resolutions, axis=1)
            off_lane = block.off_lane(is_sharp & abreast)
            found.off_lane[rows] = off_lane.min(axis=1)
            found.forward[rows], found.pair[rows] = block.forwards(off_lane)
            sides = block.sides(off_lane, self._mission.tracking_margin)
            found.side[rows], found.lone_side[rows], found.seam[rows] = sides
        return found

    def at(self, places: Places, directions: Places, ground: shapely.Geometry) -> Measures:
        """Return the measures at some places of a target. `ground` is all of it that the pictures are meant to hold.

        `directions` are those of a line at its places.
        """
        found = self._raw(places, directions)
        extent = extent_in(self._target)
        side = found.side
        if extent.is_bare_line:
            side[:] = math.nan
            return found
        needed = needed_overlaps(extent)[1]
        # Two lanes are no neighbours if a notch of the area lies between them, or a lane in another direction.
        doubtful = np.flatnonzero(side < needed)
        seams = found.seam[doubtful]
        shapely.prepare(ground)
        is_apart = ~shapely.contains_xy(ground, seams.real, seams.imag)
        inside = np.flatnonzero(~is_apart)
        is_apart[inside] = 1 - self._raw(seams[inside], directions[doubtful[inside]]).off_lane >= needed
        side[doubtful[is_apart]] = math.nan
        is_too_far = np.isnan(side) & (found.lone_side < needed)
        side[is_too_far] = found.lone_side[is_too_far]
        return found
