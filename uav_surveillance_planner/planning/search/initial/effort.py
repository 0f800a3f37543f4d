"""Which missions are first solved as a close-enough TSP, and how much of their search that takes."""

import math
from dataclasses import dataclass

import numpy as np

from ....geometry.regions import region_of
from ....geometry.timing import ground_radius
from ....values.mission import Mission
from ...problem.kinds import is_plain_tour

FEW_TARGETS = 30
# In turn radii. Targets closer together than the first are ordered by their turns, which a CETSP tour only estimates.
_SPARSE = 4.0
_WIDE = 15.0


@dataclass(frozen=True)
class CetspEffort:
    """How much work goes into the straight-line tours, and how hot the annealing after them is."""

    share: float  # of a run
    # For each target, in one outline. Good orders differ in far places at once, so many short tries beat one long.
    steps: int
    coldest: float  # as a share of the mean edge
    heats: tuple[float, float]  # of the annealing that follows, as shares of the mean leg
    is_wide: bool = False  # the search on Dubins legs alone does badly


_FOR_SPARSE = CetspEffort(0.65, 110, 0.05, (0.3, 0.1))
_FOR_WIDE = CetspEffort(0.85, 400, 0.01, (0.02, 0.005), is_wide=True)
_FOR_WIDE_AMONG_OBSTACLES = CetspEffort(0.4, 400, 0.01, (0.1, 0.02), is_wide=True)


def cetsp_effort(mission: Mission) -> CetspEffort | None:
    """Return the effort for a mission's straight-line start, or None if it gets none.

    That start knows nothing of zones, the ground or limits. So among those, it is used only for wide regions.
    """
    points = [target for target in mission.targets if not target.extent]
    if len(points) <= FEW_TARGETS or mission.has_clock:
        return None
    own = mission.flown_by(mission.aircraft_names[0], points[:1])
    radius = ground_radius(own)
    sample = points[:: math.ceil(len(points) / 200)]
    is_open_sky = not (mission.terrain or mission.has_zones)
    if np.median([region_of(own, target).far for target in sample]) > _WIDE * radius:
        return _FOR_WIDE if is_open_sky else _FOR_WIDE_AMONG_OBSTACLES
    if not is_plain_tour(mission):
        return None
    area = np.prod(np.ptp([(target.x, target.y) for target in points], axis=0))
    return _FOR_SPARSE if area / len(points) > (_SPARSE * radius) ** 2 else None
