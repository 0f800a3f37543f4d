"""What turning adds to the length of a track.

A leg's dual variable, `dual`, is any vector of length at most 1. The leg's length is its progress along that vector,
plus its excess, which is the integral of 1 - dual · heading. The excess is never negative, and the heading takes a
length of 1 to turn by a radian.
"""

import math

import numpy as np

from ....compute.arrays import Record
from ....compute.jit import inlined, inner
from .patches import support
from .plane import angle_of, cross, direction, dot, length, scaled, unit, wrapped, y_scaled

# The directions, in the plane, of all the chords from one patch to another.
CONE = np.dtype(
    [
        ("right", "c16"),  # its right edge, as a unit vector
        ("left", "c16"),
        ("angle", "f8"),  # of its right edge
        ("width", "f8"),  # 2π if the patches are not known to be apart
    ],
    align=True,
)
_BISECTIONS = 7
_ROUNDING = 1e-9


@inlined
def left_turn_excess(dual: complex, first: complex, angle: float, last: complex) -> float:
    """Return the least excess of a left turn by an angle, from the heading `first` to the heading `last`."""
    return max(angle - cross(dual, last - first), 0.0)


@inlined
def least_progress(source: Record, goal: Record, dual: complex, y_scale: float) -> float:
    """Return the least progress along a dual variable, from a point of one patch to a point of another patch."""
    on_ground = y_scaled(dual, y_scale)
    return dot(on_ground, goal.hub - source.hub) - support(source, on_ground) - support(goal, -on_ground)


@inner
def _widest_swing(source: Record, goal: Record, ahead: complex, side: float, y_scale: float) -> float:
    """Return an angle by which a direction can swing to one side, with every chord still making progress along it."""
    swing = 0.0
    step = math.pi / 4
    for _ in range(_BISECTIONS):
        if least_progress(source, goal, ahead * direction(side * (swing + step)), y_scale) > _ROUNDING:
            swing += step
        step /= 2
    return swing


@inner
def fit_cone(cone: Record, source: Record, goal: Record, y_scale: float) -> None:
    """Make a cone that holds the direction of every chord from one patch to another."""
    ahead = unit(y_scaled(goal.hub - source.hub, y_scale))
    cone.width = math.tau
    if least_progress(source, goal, ahead, y_scale) <= _ROUNDING:
        return
    # A chord is within a right angle of every direction along which it makes progress.
    to_right = math.pi / 2 - _widest_swing(source, goal, ahead, 1.0, y_scale)
    to_left = math.pi / 2 - _widest_swing(source, goal, ahead, -1.0, y_scale)
    cone.right = ahead * direction(-to_right)
    cone.left = ahead * direction(to_left)
    cone.angle = angle_of(cone.right)
    cone.width = to_right + to_left


@inlined
def reverse_cone(reverse: Record, cone: Record) -> None:
    """Make the cone of the same chords, flown the other way."""
    reverse.right = -cone.right
    reverse.left = -cone.left
    reverse.angle = cone.angle + math.pi
    reverse.width = cone.width


@inner
def within_cone(cone: Record, dual: complex) -> complex:
    """Return the nearest dual variable that points into a cone, as `corner_excess` needs."""
    if cone.width == math.tau:
        return dual
    is_ahead = dot(cone.right + cone.left, dual) >= 0.0
    if is_ahead and cross(cone.right, dual) >= 0.0 and cross(dual, cone.left) >= 0.0:
        return dual
    edge = cone.right if dot(cone.right, dual) > dot(cone.left, dual) else cone.left
    return scaled(edge, max(dot(edge, dual), 0.0))


@inlined
def left_corner_excess(back: Record, back_dual: complex, onward: Record, onward_dual: complex) -> float:
    """Return the least excess of a left turn at a visit, over its two legs. The result may be negative.

    Both cones and both dual variables point away from the visit. Exchanging the legs gives the excess of a right turn.
    """
    widths = back.width + onward.width
    angle = wrapped(onward.angle + onward.width - back.angle - math.pi) - widths
    if angle <= 0.0:
        return -math.inf
    return angle + cross(back_dual, back.left) - cross(onward_dual, onward.right) - length(back_dual + onward_dual)


@inlined
def corner_excess(back: Record, back_dual: complex, onward: Record, onward_dual: complex) -> float:
    """Return the least excess of turning either way at a visit, over its two legs."""
    left = left_corner_excess(back, back_dual, onward, onward_dual)
    right = left_corner_excess(onward, onward_dual, back, back_dual)
    return max(min(left, right), 0.0)
