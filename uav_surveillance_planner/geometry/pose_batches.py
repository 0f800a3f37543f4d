"""Batches of candidate poses, stored with one array for each field, and the Dubins lengths between two batches."""

import math

import numpy as np

from ..compute.arrays import Floats, Record
from ..compute.jit import inlined, inner
from .dubins import COST_TOLERANCE, UnitPose, crossing_word, same_side_word, three_turn_word

BATCH_SIZE = 32
# How many numbers the processor works on at once.
LANES = 8
# Three turns can be the shortest path only between poses under 4 radii apart.
_THREE_TURNS_SQUARED = 16.0

POSE_BATCH = np.dtype(
    [
        ("x", "f8", BATCH_SIZE),
        ("y", "f8", BATCH_SIZE),
        ("yaw", "f8", BATCH_SIZE),
        ("cos", "f8", BATCH_SIZE),
        ("sin", "f8", BATCH_SIZE),
        ("z", "f8", BATCH_SIZE),  # metres above sea level; only over terrain
        ("radius", "f8", BATCH_SIZE),  # of the dwell circle; positive turns left, 0 is a fly-over
        ("dwell", "f8", BATCH_SIZE),  # its cost; infinite for a pose that may not be used
        ("target", "i8", BATCH_SIZE),  # the index of its region, or -1; kept up only with a camera
        ("look", "f8", BATCH_SIZE),  # of a scan, in radians to the left
        # The cheapest way here through earlier batches: its cost, last leg and last pose.
        ("total", "f8", BATCH_SIZE),
        ("leg", "f8", BATCH_SIZE),
        ("previous", "i8", BATCH_SIZE),
        ("count", "i8"),
        ("known_leg", "f8"),  # the cost from pose 0 to the next batch's pose 0, or infinite
    ],
    align=True,
)


@inlined
def pose_in(batch: Record, k: int) -> UnitPose:
    return batch.x[k], batch.y[k], batch.yaw[k], batch.cos[k], batch.sin[k]


@inlined
def exit_in(batch: Record, k: int) -> UnitPose:
    """Return where the leg from a visit begins. A fly-over and whole loops end at the pose where they began."""
    return pose_in(batch, k)


@inlined
def put_pose(batch: Record, k: int, pose: UnitPose, radius: float, dwell: float) -> None:
    batch.x[k], batch.y[k], batch.yaw[k], batch.cos[k], batch.sin[k] = pose
    batch.radius[k] = radius
    batch.dwell[k] = dwell


@inlined
def padded(count: int) -> int:
    """Round up to whole vectors: a few wasted lanes beat a scalar tail."""
    return (count + LANES - 1) // LANES * LANES


@inlined
def _line_word_length(a: UnitPose, b: UnitPose, side: float) -> float:
    dx, dy, turn = same_side_word(a, b, side, COST_TOLERANCE)
    first, line, last, _, _ = crossing_word(a, b, side, COST_TOLERANCE)
    return min(turn + math.sqrt(dx * dx + dy * dy), first + line + last)


@inlined
def _three_turn_length(a: UnitPose, b: UnitPose, side: float) -> float:
    dx, dy, _ = same_side_word(a, b, side, COST_TOLERANCE)
    first, middle, last = three_turn_word(a, b, side, dx, dy, COST_TOLERANCE)
    return first + middle + last


@inlined
def any_close(a: UnitPose, goals: Record) -> bool:
    """Tell whether three turns could be shortest to any goal."""
    close = 0
    for j in range(goals.count):
        if (goals.x[j] - a[0]) ** 2 + (goals.y[j] - a[1]) ** 2 < _THREE_TURNS_SQUARED:
            close += 1
    return close > 0


@inner
def _lengths_to_one(sources: Record, b: UnitPose, out: Floats) -> None:
    """Vectorise over the sources, where one goal would leave all lanes but one idle."""
    width = padded(sources.count)
    row = sources.count - 1
    for i in range(width):
        a = exit_in(sources, i)
        out[row, i] = min(_line_word_length(a, b, 1.0), _line_word_length(a, b, -1.0))
    close = 0
    for i in range(sources.count):
        a = exit_in(sources, i)
        if (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 < _THREE_TURNS_SQUARED:
            close += 1
    if close:
        for i in range(width):
            a = exit_in(sources, i)
            out[row, i] = min(out[row, i], min(_three_turn_length(a, b, 1.0), _three_turn_length(a, b, -1.0)))
    # The last row served as working space, and its own first entry is read before it is written.
    for i in range(sources.count):
        out[i, 0] = out[row, i]


@inner
def dubins_lengths(sources: Record, goals: Record, out: Floats) -> None:
    """Set `out[i, j]` to the shortest length from the exit of one batch's visit i to the entry of another's j."""
    if goals.count == 1:
        _lengths_to_one(sources, pose_in(goals, 0), out)
        return
    width = padded(goals.count)
    for i in range(sources.count):
        a = exit_in(sources, i)
        for j in range(width):
            b = pose_in(goals, j)
            out[i, j] = min(_line_word_length(a, b, 1.0), _line_word_length(a, b, -1.0))
        if any_close(a, goals):
            for j in range(width):
                b = pose_in(goals, j)
                out[i, j] = min(out[i, j], min(_three_turn_length(a, b, 1.0), _three_turn_length(a, b, -1.0)))
