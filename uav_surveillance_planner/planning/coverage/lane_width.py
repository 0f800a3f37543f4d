"""How far apart a map's lanes lie over uneven ground, where the overlap has to hold on every rise."""

import math
from collections.abc import Callable

from .lanes import turn_metres
from .laying.strips import Strip
from .scanner import Scanner

# The widths that are tried, as fractions of the width that level ground allows.
_FRACTIONS = (1.0, 0.93, 0.86, 0.78, 0.7, 0.6, 0.5)
_LANES_TRIED = 6
# A patch that a lane cannot image takes about this many narrower lanes.
_LANES_A_PATCH = 2.5


def _extra_metres(scanner: Scanner, lane: Strip) -> float:
    """Return about how far the aircraft flies to image one lane's ground, beyond the lane itself and one turn."""
    parts = [part for part, _ in scanner.parts(lane)]
    missed = lane.length - sum(part.length for part in parts)
    if len(parts) == 1 and missed < 1e-6:
        return 0.0
    turn = turn_metres(scanner.problem.mission)
    patches = max(len(parts) - 1, 1)
    return patches * turn + _LANES_A_PATCH * (missed + patches * turn) - missed


def width_over_terrain(scanner: Scanner, lay: Callable[[float], list[Strip]]) -> float:
    """Return the width of lanes that makes a map quickest. `lay` gives the map's lanes for a width.

    Wide lanes are few, but leave the aircraft little choice of height, so that the ground breaks them up.
    """
    turn = turn_metres(scanner.problem.mission)
    least = math.inf
    best = scanner.looks.width(0.0)
    for fraction in _FRACTIONS:
        width = fraction * scanner.looks.width(0.0)
        lanes = lay(width)
        metres = sum(lane.length + turn for lane in lanes)
        if not lanes or metres >= least:
            break
        every = math.ceil(len(lanes) / _LANES_TRIED)
        tried = lanes[every // 2 :: every]
        metres += sum(_extra_metres(scanner, lane) for lane in tried) * len(lanes) / len(tried)
        if metres < least:
            least = metres
            best = width
    return best
