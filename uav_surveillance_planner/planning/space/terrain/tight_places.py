"""Heights for a target that leaves less room than the rasters' caution needs, found from the file's own cells."""

import math
from collections.abc import Iterator

import numpy as np

from ....compute.arrays import Floats
from ....geometry.sight import aimed_targets
from ....mission import Mission
from ....mission_parts import Target
from ....verification.shapes import Piece
from ....verification.terrain import Relief

_SPARE_METRES = 0.5
_MOST_TRIED = 40


def _floor_of(relief: Relief, circle: Piece, margin: float, least: float, guess: float) -> float:
    """The clearance is exact only where it is tight, so it is measured at about the right height."""
    return guess + least - float(relief.clearances([circle.at_height(guess)], margin)[0]) + _SPARE_METRES


def tight_heights(
    mission: Mission, target: Target, centres: Floats, radii: Floats
) -> Iterator[tuple[int, float, float]]:
    """Yield the index of each circle that serves, small ones first, with its least and greatest height."""
    relief, band, margin, (low, high) = Relief(mission), mission.terrain, mission.tracking_margin, target.tilt
    aimed = aimed_targets(mission)[target.name]
    least, most = (band.min_height, band.max_height or math.inf) if band else (0.0, math.inf)
    middles = centres[:, 0] + 1j * centres[:, 1]
    distances, turns = np.abs(middles - complex(aimed.x, aimed.y)), np.exp(2j * math.pi * np.arange(48) / 48)
    rims = middles[:, None, None] + (radii[:, None, None] + np.array([0, -margin, margin])[:, None]) * turns
    ground, farthest = relief.ground.heights(rims.real, rims.imag), distances + radii + margin
    lowest = np.maximum(ground.max(axis=(1, 2)) + least, aimed.height + farthest * math.tan(low) * (low < math.pi / 2))
    highest = np.minimum(
        ground[:, 0].min(axis=1) + most,
        aimed.height + np.sqrt(np.maximum((aimed.max_range or 0) ** 2 - farthest**2, 0)),
    )
    if high < math.pi / 2:
        highest = np.minimum(highest, aimed.height + (np.abs(distances - radii) - margin) * math.tan(high))
    fitting = np.flatnonzero(lowest <= highest)
    for index in fitting[np.lexsort(((lowest - highest)[fitting], radii[fitting].round(-1)))][:_MOST_TRIED].tolist():
        shape, top = Piece.circle(complex(middles[index]), float(radii[index])), float(highest[index])
        bottom = max(float(lowest[index]), _floor_of(relief, shape, margin, least, float(lowest[index])))
        top = top if most == math.inf else min(top, float(ground[index, 0].min()) + most - 0.05 * (most - least))
        for z in (bottom, (bottom + top) / 2, top) if bottom <= top else ():
            if not relief.hides(target, complex(middles[index]), float(radii[index]), z - 1.0, margin):
                yield index, z, top
                break
