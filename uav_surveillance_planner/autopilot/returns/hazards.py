"""A coarse map of the ground and the zones, on which many returns can be compared at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...compute.arrays import Flags, Floats, Ints, Places
from ...geometry.airspace import Barrier
from ...geometry.measures.close_passes import CLOSE_METRES
from ...geometry.measures.tall_targets import tall_targets
from ...review.returns import safe_height
from ...values.mission import Mission
from ...values.plan import Plan
from ..ground_checks import ground_range
from ..transits.circuits import circle_size

# How far a spiral, or a turn for home, reaches from where it begins, in circle radii.
REACH_RADII = 2.0
_LEAST_STRAY = 25.0
_MOST_CELLS = 250
# Seconds of flight that it is worth to avoid a metre beside a zone, and a metre in one or over unknown ground.
_TOLL_BESIDE = 1.0
_TOLL_WITHIN = 20.0


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight lines on the map, with the cells of some points along each on the last axis."""

    cells: Ints
    lengths: Floats
    shares: Floats


def _over_a_top(mission: Mission) -> float:
    """Return what to add to a mast's top, so that the least clearance from that ground is no close pass."""
    return CLOSE_METRES - safe_height(mission)


class HazardMap:
    """The highest known ground near each cell, with any mast or wire, and a toll for the zones there.

    Attributes:
        beside: the highest ground that an aircraft on a line through the cell may stray over.
        around: the highest that it may pass over if it turns or spirals there.
        toll: the seconds that avoiding a metre of the cell is worth.
        is_open: whether there is room to turn in the cell, clear of the zones.
    """

    def __init__(self, plan: Plan, area: shapely.Geometry, barriers: Sequence[Barrier]) -> None:
        mission = plan.mission
        self.reach = REACH_RADII * circle_size(mission)
        world = shapely.box(*area.buffer(2 * self.reach).bounds)
        west, south, east, north = world.bounds
        size = max(east - west, north - south)
        self._step = max(_LEAST_STRAY / 2, size / _MOST_CELLS)
        self._corner = complex(west, south)
        x, y = np.meshgrid(np.arange(west, east, self._step), np.arange(south, north, self._step))
        self._rows, self._columns = x.shape
        stray = max(_LEAST_STRAY, mission.tracking_margin, self._step)
        self._line_points = 2 + math.ceil(size / (2 * stray))
        ground = np.zeros(x.shape)
        if mission.terrain:
            ground = ground_range(mission, x + 1j * y, self._step / 2)[1]
        is_unknown = np.isinf(ground)
        ground[is_unknown] = ground[~is_unknown].min(initial=0.0)
        for tall in tall_targets(mission, plan.other_targets):
            posts = tall.places[:, 0] + 1j * tall.places[:, 1]
            is_on_the_map = shapely.contains_xy(world, tall.places) & np.isfinite(tall.tops)
            np.maximum.at(
                ground.ravel(), self.cells(posts[is_on_the_map]), tall.tops[is_on_the_map] + _over_a_top(mission)
            )
        self.beside = self._highest_within(ground, stray)
        self.around = self._highest_within(ground, self.reach)

        def is_barred_within(metres: float) -> Flags:
            barred = shapely.union_all([barrier.barred(metres, world) for barrier in barriers])
            return np.asarray(shapely.contains_xy(barred, x, y) | is_unknown).ravel()

        self.toll = np.zeros(x.size)
        self.toll[is_barred_within(self._step / 2)] += _TOLL_WITHIN
        self.toll[is_barred_within(1.5 * stray)] += _TOLL_BESIDE
        self.is_open = ~is_barred_within(self.reach / 2 + stray)

    def _highest_within(self, ground: Floats, metres: float) -> Floats:
        if not np.ptp(ground):
            return ground.ravel()
        from scipy.ndimage import maximum_filter

        cells = metres / self._step
        offsets = np.arange(-math.ceil(cells), math.ceil(cells) + 1)
        disc = np.hypot.outer(offsets, offsets) <= cells + 0.5
        return np.asarray(maximum_filter(ground, footprint=disc, mode="nearest")).ravel()

    def cells(self, points: Places) -> Ints:
        offsets = points - self._corner
        rows = np.clip(np.rint(offsets.imag / self._step), 0, self._rows - 1)
        columns = np.clip(np.rint(offsets.real / self._step), 0, self._columns - 1)
        return np.asarray(rows * self._columns + columns, np.int64)

    def lines(self, starts: Places, ends: Places) -> Lines:
        """Return the lines between two arrays of points, which broadcast together."""
        shares = np.linspace(0, 1, self._line_points)
        spans = ends - starts
        return Lines(self.cells(starts[..., None] + spans[..., None] * shares), np.abs(spans), shares)

    def tolls(self, lines: Lines) -> Floats:
        return np.asarray(self.toll[lines.cells].mean(axis=-1) * lines.lengths)
