"""Where a track, planned or flown, passes close to a mast, a wire or any other target that has a height."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...compute.arrays import Floats, Ints
from ...values import validation as check
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from .tall_targets import TallTarget, ground_under, tall_targets

# An elevation file, and so a top, can be out by this much.
CLOSE_METRES = 20.0
_FINEST_METRES = 2.0
_MOST_SAMPLES = 2_000_000
_SAMPLES_AT_ONCE = 5_000


@dataclass(frozen=True)
class ClosePass:
    """The nearest moment of one pass by a target that has a height.

    Attributes:
        target: its name.
        is_wire: whether it is a line.
        distance: the metres to it. Under a wire, or through a mast, that is 0.
        time: the track's own time there.
        x: the aircraft's metres east of the origin.
        y: its metres north of the origin.
        z: its height, as the track gives it.
    """

    target: str
    is_wire: bool
    distance: float
    time: float
    x: float
    y: float
    z: float

    def __str__(self) -> str:
        what = f"the wire '{self.target}'" if self.is_wire else f"'{self.target}'"
        if self.distance < _FINEST_METRES:
            return f"through or under {what}" if self.is_wire else f"through {what}"
        return f"{self.distance:.0f} m from {what}"


def _resampled(rows: Floats) -> Floats:
    """Return rows of x, y, z and time at even, short steps along a track."""
    rows = rows[np.isfinite(rows).all(axis=1)]
    if len(rows) < 2:
        return rows
    steps = np.linalg.norm(np.diff(rows[:, :3], axis=0), axis=1)
    flown = np.concatenate([[0.0], np.cumsum(steps)])
    count = min(math.ceil(flown[-1] / _FINEST_METRES), _MOST_SAMPLES) + 1
    wanted = np.linspace(0.0, flown[-1], count)
    return np.column_stack([np.interp(wanted, flown, column) for column in rows.T])


def _near_posts(tall: list[TallTarget], samples: Floats, stray: float) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield, for samples that are close to a post: the index of its target, that of the sample, and the distance."""
    from scipy.spatial import KDTree

    owners = np.repeat(np.arange(len(tall)), [len(each.tops) for each in tall])
    tops = np.concatenate([each.tops for each in tall])
    low = np.flatnonzero(samples[:, 2] < np.nanmax(tops, initial=-math.inf) + CLOSE_METRES)
    posts = KDTree(np.concatenate([each.places for each in tall]))
    for first in range(0, len(low), _SAMPLES_AT_ONCE):
        batch = low[first : first + _SAMPLES_AT_ONCE]
        pairs = KDTree(samples[batch, :2]).sparse_distance_matrix(posts, CLOSE_METRES + stray, output_type="ndarray")
        indices = batch[pairs["i"]]
        beside = pairs["v"]
        above = np.maximum(samples[indices, 2] - tops[pairs["j"]], 0.0)
        is_close = np.hypot(np.maximum(beside - stray, 0.0), above) < CLOSE_METRES
        yield owners[pairs["j"][is_close]], indices[is_close], np.hypot(beside, above)[is_close]


def _near_roofs(mission: Mission, tall: list[TallTarget], samples: Floats) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield the same for the samples that are low over an area, whose posts only stand round its edge."""
    import shapely

    for owner, each in enumerate(tall):
        extent = each.target.extent
        if extent is None or not extent.area:
            continue
        roof = shapely.Polygon(extent.area, extent.holes)
        indices = np.flatnonzero(shapely.contains_xy(roof, samples[:, 0], samples[:, 1]))
        above = samples[indices, 2] - ground_under(mission, samples[indices, :2]) - each.target.height
        is_close = above < CLOSE_METRES
        yield np.full(is_close.sum(), owner), indices[is_close], np.maximum(above[is_close], 0.0)


def _pass_at(target: Target, distance: float, sample: Floats) -> ClosePass:
    x, y, z, time = sample.tolist()
    is_wire = target.extent is not None and bool(target.extent.lines)
    return ClosePass(target.name, is_wire, distance, time, x, y, z)


def close_passes(
    plan: Plan, x: ArrayLike, y: ArrayLike, z: ArrayLike, time: ArrayLike, *, stray: float = 0.0
) -> list[ClosePass]:
    """Find each pass of a track within `CLOSE_METRES` of a target that has a height.

    Args:
        plan: a plan, or one of its parts. The targets of the other routes count too.
        x: the samples' metres east of the origin. The track runs straight from each to the next.
        y: their metres north of the origin.
        z: their metres above flat ground, or over terrain above sea level.
        time: their seconds.
        stray: the metres by which the aircraft may be to either side of this track. It is 0 for one that was flown.

    Returns:
        The passes, the nearest first.
    """
    tall = tall_targets(plan.mission, plan.other_targets)
    if not tall:
        return []
    samples = _resampled(np.column_stack([x, y, z, time]).astype(float))
    near = [*_near_posts(tall, samples, stray), *_near_roofs(plan.mission, tall, samples)]
    if not any(len(owners) for owners, _, _ in near):
        return []
    owners, indices, distances = (np.concatenate(column) for column in zip(*near, strict=True))
    order = np.lexsort((indices, owners))
    is_new_pass = (np.diff(owners[order]) != 0) | (np.diff(indices[order]) > 1)
    passes = []
    for members in np.split(order, np.flatnonzero(is_new_pass) + 1):
        nearest = members[distances[members].argmin()]
        passes.append(_pass_at(tall[owners[nearest]].target, float(distances[nearest]), samples[indices[nearest]]))
    return sorted(passes, key=lambda each: (each.distance, each.time))


def passes_in_words(passes: Iterable[ClosePass], *, with_times: bool = False) -> str:
    """List the nearest pass of each target, to follow the word "passes"."""
    nearest: dict[str, ClosePass] = {}
    for each in sorted(passes, key=lambda each: each.distance):
        nearest.setdefault(each.target, each)
    return check.listing(f"{each} at {each.time:.0f} s" if with_times else str(each) for each in nearest.values())
