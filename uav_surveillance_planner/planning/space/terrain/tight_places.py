"""Heights for a target that leaves less room than the rasters' caution needs, found from the file's own cells."""

import math
from collections.abc import Iterator

import numpy as np

from ....compute.arrays import Floats, Records
from ....geometry.sight import aimed_targets
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....verification.checks.shapes import Piece
from ....verification.checks.terrain import TerrainCheck

_SPARE_METRES = 0.5
_MOST_TRIED = 40


def _floor_of(terrain_check: TerrainCheck, circle: Piece, margin: float, least: float, guess: float) -> float:
    """Return the least height at which a circle keeps `least` metres above the ground.

    The clearance is exact only where it is tight, so it is measured at about the right height.
    """
    return guess + least - float(terrain_check.clearances([circle.at_height(guess)], margin)[0]) + _SPARE_METRES


def _heights_within_tilt(aimed: Target, middles: Records, radii: Floats, margin: float) -> tuple[Floats, Floats]:
    """Return the least and greatest height at which each circle is within a target's tilt and range."""
    low, high = aimed.tilt
    distances = np.abs(middles - complex(aimed.x, aimed.y))
    farthest = distances + radii + margin
    least_slope = math.tan(low) if low < math.pi / 2 else 0.0
    lowest = aimed.height + farthest * least_slope
    highest = aimed.height + np.sqrt(np.maximum((aimed.max_range or 0) ** 2 - farthest**2, 0))
    if high < math.pi / 2:
        highest = np.minimum(highest, aimed.height + (np.abs(distances - radii) - margin) * math.tan(high))
    return lowest, highest


def _ground_under(terrain_check: TerrainCheck, middles: Records, radii: Floats, margin: float) -> tuple[Floats, Floats]:
    """Return the lowest ground under each circle, and the highest within the margin of it."""
    bearings = np.exp(2j * math.pi * np.arange(48) / 48)
    rims = middles[:, None, None] + (radii[:, None, None] + np.array([0, -margin, margin])[:, None]) * bearings
    ground = terrain_check.ground.heights(rims.real, rims.imag)
    return ground[:, 0].min(axis=1), ground.max(axis=(1, 2))


def tight_heights(
    mission: Mission, target: Target, centres: Floats, radii: Floats
) -> Iterator[tuple[int, float, float]]:
    """Yield the index of each circle that serves, small ones first, with its least and greatest height."""
    terrain_check = TerrainCheck(mission)
    band = mission.terrain
    margin = mission.tracking_margin
    least, most = (band.min_height, band.max_height or math.inf) if band else (0.0, math.inf)
    middles = centres[:, 0] + 1j * centres[:, 1]
    lowest, highest = _heights_within_tilt(aimed_targets(mission)[target.name], middles, radii, margin)
    lowest_ground, highest_ground = _ground_under(terrain_check, middles, radii, margin)
    lowest = np.maximum(lowest, highest_ground + least)
    highest = np.minimum(highest, lowest_ground + most)
    fitting = np.flatnonzero(lowest <= highest)
    roomiest_first = np.lexsort(((lowest - highest)[fitting], radii[fitting].round(-1)))
    for index in fitting[roomiest_first][:_MOST_TRIED].tolist():
        centre = complex(middles[index])
        radius = float(radii[index])
        bottom = float(lowest[index])
        bottom = max(bottom, _floor_of(terrain_check, Piece.circle(centre, radius), margin, least, bottom))
        top = float(highest[index])
        if most < math.inf:
            top = min(top, float(lowest_ground[index]) + most - 0.05 * (most - least))
        if bottom > top:
            continue
        for z in (bottom, (bottom + top) / 2, top):
            if not terrain_check.hides(target, centre, radius, z - 1.0, margin):
                yield index, z, top
                break
