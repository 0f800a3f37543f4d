"""Whether aircraft's tracks keep apart, whenever each is flown, or for whole flights by their timetable.

Two stretches are apart if their middles are, by more than their lengths can make up. Any other pair is halved.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from ...compute.arrays import Flags, Floats
from ...faults import Fault
from ...faults.parts import subjects_of
from ...values.flight_parts import TIMING_DOUBT
from ...values.mission_parts import Separation
from ...values.plan import Plan
from .shapes import Piece, pieces_of
from .timing import seconds_to_fly

_METRES = 0.005
# Stretches this short that cannot be told apart count as too close.
_SHORTEST = 0.05
_PAIRS_AT_ONCE = 100_000
_ROWS_AT_ONCE = 64
_X, _Y, _HEADING, _CURVATURE, _LENGTH, _Z, _CLIMB, _LAUNCH, _ALOFT, _SECONDS = range(10)
# In a wind, time is taken to pass evenly along this many radians of an arc.
_EVEN_TURN = 0.25
# For telling when a stretch is short, where it may be vertical.
_METRES_A_SECOND = 5.0


def _row(piece: Piece, *times: float) -> tuple[float, ...]:
    place = piece.start
    return place.real, place.imag, piece.heading, piece.curvature, piece.length, piece.z, piece.climb, *times


def _flight_rows(plan: Plan, launch_time: float) -> Floats:
    mission = plan.mission

    @cache
    def rows_of(piece: Piece) -> list[tuple[float, ...]]:
        count = math.ceil(abs(piece.curvature) * piece.length / _EVEN_TURN) if mission.wind.speed else 1
        return [_row(part, launch_time, 0.0, seconds_to_fly(mission, part)) for part in piece.cut(max(count, 1))]

    rows = np.array([row for piece in pieces_of(plan, is_unrolled=True) for row in rows_of(piece)])
    rows[1:, _ALOFT] = np.cumsum(rows[:-1, _SECONDS])
    return rows


def _rows(plan: Plan) -> Floats:
    """Return a row for each piece that one route flies. Only those of a whole flight have times."""
    if plan.route.flight:
        return _flight_rows(plan, plan.route.flight.launch_time)
    start = plan.mission.start
    # The start counts even if the route has no length there.
    pieces = [Piece(complex(start.x, start.y), start.yaw, 0.0, 0.0, plan.route.start_z or 0.0), *pieces_of(plan)]
    rows = np.array([_row(piece, 0.0, 0.0, 0.0) for piece in pieces])
    if plan.mission.terrain is None:
        rows[:, _Z] = plan.mission.vehicle.altitude
    return rows


def _halves(rows: Floats) -> tuple[Floats, Floats]:
    first = rows.copy()
    first[:, [_LENGTH, _CLIMB, _SECONDS]] /= 2
    second = first.copy()
    turn = first[:, _CURVATURE] * first[:, _LENGTH]
    chord = first[:, _LENGTH] * np.sinc(turn / math.tau) * np.exp(1j * (first[:, _HEADING] + turn / 2))
    second[:, [_X, _Y, _HEADING, _Z]] += np.column_stack([chord.real, chord.imag, turn, first[:, _CLIMB]])
    second[:, _ALOFT] += first[:, _SECONDS]
    return first, second


def _may_meet(a: Floats, b: Floats, separation: Separation, *, is_exact: bool = False) -> Flags:
    """Tell whether some stretches may be too close, given their second halves, which begin at their middles.

    With `is_exact`, tell whether the middles themselves are too close.
    """

    def gap(column: int) -> Floats:
        return np.asarray(a[..., column] - b[..., column])

    def reach(column: int) -> Floats | float:
        return 0.0 if is_exact else np.abs(a[..., column]) + np.abs(b[..., column])

    # Tours have no times, so they always lack some.
    needed = separation.time + TIMING_DOUBT * (a[..., _ALOFT] + b[..., _ALOFT])
    return np.asarray(
        (np.hypot(gap(_X), gap(_Y)) - reach(_LENGTH) < separation.horizontal - _METRES)
        & (np.abs(gap(_Z)) - reach(_CLIMB) < separation.vertical - _METRES)
        & (np.abs(gap(_LAUNCH) + gap(_ALOFT)) - needed <= (1 + TIMING_DOUBT) * reach(_SECONDS))
    )


def _conflict(own: Floats, other: Floats, separation: Separation) -> complex | None:
    """Return a place on the first track at which some pair of rows is too close."""
    pending = [(own, other)]
    while pending:
        a, b = pending.pop()
        a_first, a_second = _halves(a)
        b_first, b_second = _halves(b)
        is_open = _may_meet(a_second, b_second, separation)
        reach = a_first + b_first
        is_short = reach[:, _LENGTH] + _METRES_A_SECOND * reach[:, _SECONDS] < _SHORTEST
        is_close = _may_meet(a_second, b_second, separation, is_exact=True) | (is_open & is_short)
        if is_close.any():
            return complex(*a_second[is_close.argmax(), :2])
        if is_open.any():
            a = np.concatenate([part[is_open] for part in (a_first, a_first, a_second, a_second)])
            b = np.concatenate([part[is_open] for part in (b_first, b_second, b_first, b_second)])
            pending += [
                (a[k : k + _PAIRS_AT_ONCE], b[k : k + _PAIRS_AT_ONCE]) for k in range(0, len(a), _PAIRS_AT_ONCE)
            ]
    return None


def _near_in_time_and_height(own: Floats, other: Floats, separation: Separation) -> Flags:
    """Tell for each of the other rows whether it comes near the times and the heights of some consecutive rows."""
    own_aloft = own[-1, _ALOFT] + own[-1, _SECONDS]
    other_aloft = other[:, _ALOFT] + other[:, _SECONDS]
    later = other[:, _LAUNCH] + other[:, _ALOFT] - (own[0, _LAUNCH] + own_aloft)
    earlier = own[0, _LAUNCH] + own[0, _ALOFT] - (other[:, _LAUNCH] + other_aloft)
    is_timely = np.maximum(later, earlier) <= separation.time + TIMING_DOUBT * (own_aloft + other_aloft)
    own_heights = np.append(own[:, _Z], own[:, _Z] + own[:, _CLIMB])
    above = other[:, _Z] + np.minimum(other[:, _CLIMB], 0.0) - own_heights.max()
    below = own_heights.min() - other[:, _Z] - np.maximum(other[:, _CLIMB], 0.0)
    return np.asarray(is_timely & (np.maximum(above, below) < separation.vertical - _METRES))


def _first_conflict(own: Floats, other: Floats, separation: Separation) -> complex | None:
    own_halves = _halves(own)[1]
    other_halves = _halves(other)[1]
    doubtful = []
    for first in range(0, len(own), _ROWS_AT_ONCE):
        batch = slice(first, first + _ROWS_AT_ONCE)
        near = np.flatnonzero(_near_in_time_and_height(own[batch], other, separation))
        rows, columns = np.nonzero(_may_meet(own_halves[batch, None], other_halves[near], separation))
        doubtful.append(np.column_stack([first + rows, near[columns]]))
    pairs = np.concatenate(doubtful)
    for first in range(0, len(pairs), _PAIRS_AT_ONCE):
        a, b = pairs[first : first + _PAIRS_AT_ONCE].T
        if (place := _conflict(own[a], other[b], separation)) is not None:
            return place
    return None


def close_pairs(parts: Sequence[Plan], separation: Separation) -> Iterator[tuple[str, str, complex]]:
    """Yield two aircraft and a place, for each two routes that are too close. One aircraft's sorties never meet."""
    if min(separation.horizontal, separation.vertical) <= _METRES:
        return
    routes = [(str(part.route.aircraft), _rows(part)) for part in parts]
    for (a, own), (b, other) in combinations(routes, 2):
        if a != b and (place := _first_conflict(own, other, separation)) is not None:
            yield a, b, place


def separation_faults(parts: Sequence[Plan], separation: Separation) -> list[Fault]:
    """Describe each two routes that are too close. Each of `parts` is one route."""
    return [
        Fault(
            "invalid_separation",
            "'{first}' and '{second}' are not separated at ({x:.0f}, {y:.0f})",
            subjects=subjects_of("aircraft", (a, b)),
            first=a,
            second=b,
            x=place.real,
            y=place.imag,
        )
        for a, b, place in close_pairs(parts, separation)
    ]
