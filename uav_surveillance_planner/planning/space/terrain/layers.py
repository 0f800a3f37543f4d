"""The band that is left above or below other aircraft's tracks, or in the radio's sight."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from ....compute.arrays import Floats, Ints
from ....compute.budget import Budget
from ....elevation.ground import Ground
from ....elevation.lowlands import Heights
from ....geometry.measures.radio import radio_band
from ....geometry.track import Track
from ....values.flight_parts import Radio
from ....values.mission_parts import Separation
from ....values.plan import Plan
from .lattice import Lattice
from .relief import STEP_CELLS, Window, greatest_within

_FLOOR, _CEILING = range(2)
SPARE_METRES = 1.0


def _cells_along(tracks: Sequence[Track], window: Window) -> tuple[Ints, Ints, Floats]:
    """Return the row, the column and the height of points along some tracks, half a cell apart."""
    traces = [track.trace(window.cell / 2, 0.2) for track in tracks]
    rows = np.floor((np.concatenate([each.y for each in traces]) - window.south) / window.cell).astype(int)
    columns = np.floor((np.concatenate([each.x for each in traces]) - window.west) / window.cell).astype(int)
    return rows, columns, np.concatenate([each.z for each in traces])


def band_beside(
    band: Heights, lattice: Lattice, others: Sequence[Plan], apart: Separation, side: int, budget: Budget
) -> Heights:
    """Return a copy of a band, narrowed to keep apart from some routes. `side` is 1 to fly above them, and -1 below."""
    window = lattice.window
    band = band.copy()
    if not others:
        return band
    tracks = [Track(each, single_loops=True) for each in others]
    rows, columns, heights = _cells_along(tracks, window)
    reach = apart.horizontal / window.cell + STEP_CELLS / 2 + 0.5
    border = math.ceil(reach) + 2
    # Only the box around the tracks is worked on, and of that only what can touch the window.
    top = max(rows.min() - border, -border)
    bottom = min(rows.max() + border + 1, window.rows + border)
    left = max(columns.min() - border, -border)
    right = min(columns.max() + border + 1, window.columns + border)
    if bottom <= max(top, 0) or right <= max(left, 0) or top >= window.rows or left >= window.columns:
        return band
    nearest = np.full((bottom - top, right - left), -np.inf, np.float32)
    inside = (rows >= top) & (rows < bottom) & (columns >= left) & (columns < right)
    np.maximum.at(nearest, (rows[inside] - top, columns[inside] - left), side * heights[inside])
    bound = budget.wait_for(lambda: greatest_within(nearest, reach, -np.inf))
    # Between two tested places, each height may be off by the steepest slope over a cell.
    slopes = [float(np.abs(track.slopes).max()) for track in tracks]
    bound += apart.vertical + SPARE_METRES + 2 * window.cell * max(lattice.slope, *slopes)
    edge = band[max(top, 0) : bottom, max(left, 0) : right, _FLOOR if side > 0 else _CEILING]
    bound = bound[max(-top, 0) :, max(-left, 0) :][: edge.shape[0], : edge.shape[1]]
    edge[:] = side * np.maximum(side * edge, bound)
    return band


@functools.lru_cache(2)
def _heights_in_radio_sight(ground: Ground, window: Window, radio: Radio) -> tuple[Heights, Heights]:
    """Return the least and the greatest height that the radio reaches, all over each cell and a step beyond."""
    east, north = window.middles()
    floor, ceiling = (each.astype(np.float32) for each in radio_band(ground, radio, east, north[:, None]))
    reach = STEP_CELLS / 2 + 0.5
    return greatest_within(floor, reach, -np.inf), -greatest_within(-ceiling, reach, -np.inf)


def band_in_radio_sight(ground: Ground, band: Heights, window: Window, radio: Radio, spare: float) -> Heights:
    """Return a copy of a band, narrowed to `spare` metres inside the heights that the radio reaches."""
    floor, ceiling = _heights_in_radio_sight(ground, window, radio)
    band = band.copy()
    band[..., _FLOOR] = np.maximum(band[..., _FLOOR], floor + spare)
    band[..., _CEILING] = np.minimum(band[..., _CEILING], ceiling - spare)
    return band
