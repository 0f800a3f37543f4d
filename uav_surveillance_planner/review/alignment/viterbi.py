"""The Viterbi pass that gives each sample of a flight a stretch of the plan, in order, or none."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from ...compute.arrays import Flags, Floats, Ints
from .gaps import with_gaps
from .stretches import Stretch, closing_stretch, lap_of, track_errors

_BLOCK = 2048
# A sample that is farther from a stretch than this many times the reach costs no more.
_FARTHEST_REACHES = 4
# How a sample comes to its stretch.
_STAYS, _ADVANCES, _ENTERS = range(3)
# A flight is taken to join the plan after its start only if that fits better, by this many samples right on the track.
_LATE_ENTRY_SAMPLES = 20


def _traced_back(moves: NDArray[np.int8], wrapped: Flags, lap: tuple[int, int], last: int, state: int) -> Ints:
    """Follow the Viterbi pass back from the `last` sample of the plan, which is in stretch `state`.

    `lap` gives the first and the last stretch of the lap that may repeat.
    """
    samples, count = moves.shape
    states = np.full(samples, -1)
    if last >= 0:
        states[last + 1 :] = count
    while last >= 0 and state >= 0:
        states[last] = state
        if moves[last, state] == _ENTERS:
            break
        if moves[last, state] == _ADVANCES:
            state = lap[1] if state == lap[0] and wrapped[last] else state - 1
        last -= 1
    return states


def _costs(points: Floats, tree: shapely.STRtree, reach: float) -> Floats:
    """Return the cost of matching each point with each line of a tree, which is their distance less `reach`.

    A point that is matched with no line costs nothing, so only a line within `reach` is better than none.
    """
    is_unknown = np.isnan(points[:, 0])
    known = np.nan_to_num(points)
    farthest = _FARTHEST_REACHES * reach
    rows, columns = tree.query(shapely.box(*(known - farthest).T, *(known + farthest).T))
    distances = shapely.distance(shapely.points(known)[rows], tree.geometries[columns])
    costs = np.full((len(points), len(tree.geometries)), farthest - reach)
    costs[rows, columns] = np.minimum(distances, farthest) - reach
    costs[is_unknown] = 0.0
    return costs


def _best_states(points: Floats, stretches: list[Stretch], reach: float, *, anywhere: bool) -> tuple[Ints, float]:
    """Return each point's stretch, and the cost of that match. It is -1 before the plan, and `len(stretches)` after it.

    The plan is entered at its start, or else `anywhere`. A point that is NaN stands for a moment in a gap.
    """
    count = len(stretches)
    repeat, closing = lap_of(stretches)
    tree = shapely.STRtree([stretch.line for stretch in stretches])
    total = np.full(count, math.inf)
    arriving = np.zeros(count)
    moves = np.full((len(points), count), _STAYS, np.int8)
    wrapped = np.zeros(len(points), bool)
    best = 0.0
    last = -1
    state = 0
    for first in range(0, len(points), _BLOCK):
        for index, cost in enumerate(_costs(points[first : first + _BLOCK], tree, reach), first):
            arriving[0] = 0.0
            arriving[1:] = total[:-1]
            if closing >= 0 and total[closing] < arriving[repeat]:
                arriving[repeat] = total[closing]
                wrapped[index] = True
            moves[index, arriving < total] = _ADVANCES
            np.minimum(arriving, total, out=total)
            if anywhere:
                moves[index, total > 0] = _ENTERS
                np.minimum(total, 0.0, out=total)
            total += cost
            cheapest = int(total.argmin())
            if total[cheapest] < best:
                best = float(total[cheapest])
                last = index
                state = cheapest
    return _traced_back(moves, wrapped, (repeat, closing), last, state), best


def matched_states(points: Floats, silences: Floats, stretches: list[Stretch], reach: float) -> Ints:
    """Return each point's stretch, in a flight that begins the plan at its start unless it clearly does not."""
    bridged, is_real = with_gaps(points, silences, len(stretches))
    states, cost = _best_states(bridged, stretches, reach, anywhere=False)
    states = states[is_real]
    inside = (states >= 0) & (states < len(stretches))
    is_complete = states[inside].max(initial=-1) >= closing_stretch(stretches, reach)
    if is_complete and track_errors(points[inside], stretches, states[inside]).max() <= 2 * reach:
        return states
    late_states, late_cost = _best_states(bridged, stretches, reach, anywhere=True)
    return late_states[is_real] if late_cost < cost - _LATE_ENTRY_SAMPLES * reach else states
