"""Which stretches of the plan were due while a log holds no positions."""

import math

import numpy as np

from ...compute.arrays import Flags, Floats, Ints
from ...geometry.measures.samples import GAP_SECONDS
from ...values.plan import Plan
from ..safety.log_gaps import LogGap
from .stretches import Stretch, lap_of

# In each second of a gap, the aircraft may pass this many stretches. Most take seconds, but some legs are short.
_STRETCHES_A_SECOND = 2


def with_gaps(points: Floats, silences: Floats, stretch_count: int) -> tuple[Floats, Flags]:
    """Return points with enough NaN in each gap to pass the stretches there, and which of them are real.

    `silences` are the seconds of any gap before each point.
    """
    counts = np.minimum(np.ceil(silences * _STRETCHES_A_SECOND), stretch_count).astype(np.int64)
    bridged = np.insert(points, np.repeat(np.arange(len(points)), counts), math.nan, axis=0)
    return bridged, ~np.isnan(bridged[:, 0])


def _within_reach(stretches: list[Stretch], order: range, metres: float) -> list[int]:
    """Return the first of some stretches, as far as an aircraft gets along them in so many metres."""
    lengths = [stretches[index].line.length * max(stretches[index].loops, 1) for index in order[1:]]
    return list(order[: 2 + int(np.searchsorted(np.cumsum(lengths), metres))])


def _passed_in_gap(stretches: list[Stretch], before: int, after: int, metres: float) -> list[int]:
    """Return the stretches from that before a gap to that after it. The aircraft can fly `metres` meanwhile."""
    count = len(stretches)
    was_on_plan = 0 <= before < count
    is_on_plan = 0 <= after < count
    if was_on_plan and not is_on_plan:
        return _within_reach(stretches, range(before, count), metres)
    if is_on_plan and not was_on_plan:
        return _within_reach(stretches, range(after, -1, -1), metres)
    if not is_on_plan:
        return []
    if before <= after:
        return list(range(before, after + 1))
    repeat, closing = lap_of(stretches)
    return [*range(before, closing + 1), *range(repeat, after + 1)]


def passes_in_gaps(plan: Plan, stretches: list[Stretch], states: Ints, time: Floats) -> dict[LogGap, list[int]]:
    """Return the stretches that were due in each gap of a log."""
    speed = plan.mission.vehicle.speed + plan.mission.wind.speed
    passes = {}
    for index in np.flatnonzero(np.diff(time) > GAP_SECONDS).tolist():
        start, end = time[index : index + 2].tolist()
        before, after = states[index : index + 2].tolist()
        passes[start, end] = _passed_in_gap(stretches, before, after, speed * (end - start))
    return passes


def closes_a_lap(stretches: list[Stretch], passed: list[int]) -> bool:
    """Tell whether the last stretch of a lap lies wholly within a gap."""
    return any(stretches[index].closes_lap for index in passed[1:-1])


def gaps_by_visit(stretches: list[Stretch], passes: dict[LogGap, list[int]]) -> dict[int, list[LogGap]]:
    gaps: dict[int, list[LogGap]] = {}
    for gap, passed in passes.items():
        for visit in {stretches[index].visit for index in passed if stretches[index].images}:
            gaps.setdefault(visit, []).append(gap)
    return gaps
