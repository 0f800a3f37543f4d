"""A lower bound on the length of every track from a pose of one cell to a pose of another.

The shortest track is one of six words (Dubins, 1957). Each word is bounded from an interval that holds the heading of
its middle piece. The words that begin with a right turn are bounded as their mirror images.
"""

import math
from typing import NamedTuple

from ....compute.arrays import Record
from ....compute.jit import inlined, inner
from ..relaxed.patches import support
from ..relaxed.plane import angle_of, arcsine, direction, dot, length, scaled, spread_of, unit, wrapped, y_scaled
from ..relaxed.turns import left_turn_excess


class Headings(NamedTuple):
    """An interval of headings, from `angle` leftward by `width`. `first` and `last` are its ends as unit vectors."""

    angle: float
    width: float
    first: complex
    last: complex


@inlined
def _mirrored(vector: complex, side: float) -> complex:
    return complex(vector.real, side * vector.imag)


@inlined
def _headings(cell: Record, side: float) -> Headings:
    if side > 0.0:
        return Headings(cell.first_angle, cell.width, cell.first, cell.last)
    return Headings(-cell.first_angle - cell.width, cell.width, cell.last.conjugate(), cell.first.conjugate())


@inlined
def _least_left_turn(first_angle: float, width: float, goal_angle: float, goal_width: float) -> float:
    """Return the angle from the end of one interval to the start of another; negative if they overlap."""
    return wrapped(goal_angle + goal_width - first_angle) - width - goal_width


@inlined
def _turn_excess(dual: complex, source: Headings, goal: Headings) -> float:
    """Return the least excess of a left turn from one interval of headings into another."""
    angle = _least_left_turn(source.angle, source.width, goal.angle, goal.width)
    return left_turn_excess(dual, source.last, angle, goal.first)


@inlined
def _any_turn_excess(dual: complex, source: Headings, goal: Headings) -> float:
    return min(_turn_excess(dual, source, goal), _turn_excess(dual, goal, source))


@inner
def _progress(source: Record, goal: Record, dual: complex, y_scale: float) -> float:
    """Return the least of: the progress along a dual variable, plus the source's potential, less the goal's."""
    backward = y_scaled(dual - source.slope, y_scale)
    forward = y_scaled(dual - goal.slope, y_scale)
    leaving = dot(backward, source.patch.hub) + support(source.patch, backward)
    arriving = dot(forward, goal.patch.hub) - support(goal.patch, -forward)
    return arriving - leaving


@inlined
def _left_line_left(dual: complex, source: Headings, goal: Headings, line_angle: float, spread: float) -> float:
    """Return the excess of LSL, which turns left all the way from the source's heading, past the line's."""
    to_line = _least_left_turn(source.angle, 0.0, line_angle - spread, 2 * spread)
    earliest = max(to_line, 0.0)
    onward = _least_left_turn(source.angle + earliest, 0.0, goal.angle, goal.width)
    return left_turn_excess(dual, source.last, earliest + onward - source.width, goal.first)


@inlined
def _left_line_right(dual: complex, source: Headings, goal: Headings, centres: complex, uncertainty: float) -> float:
    """Return the excess of LSR, given the vector between its circles' centres."""
    distance = length(centres)
    spread = spread_of(distance, uncertainty)
    least_slant = arcsine(2.0 / (distance + uncertainty))
    most_slant = arcsine(2.0 / max(distance - uncertainty, 2.0))
    first_angle = angle_of(centres) - spread + least_slant
    first = direction(first_angle)
    line = Headings(first_angle, 2 * spread + most_slant - least_slant, first, first)
    # A right turn from the line to the goal costs what a left turn back would.
    both_turns = _turn_excess(dual, source, line) + _turn_excess(dual, goal, line)
    return max(both_turns, _any_turn_excess(dual, source, goal))


@inlined
def _left_right_left(source: Headings, goal: Headings, angle: float, distance: float, uncertainty: float) -> float:
    """Return the length of LRL, given the direction and the distance between its outer circles' centres."""
    spread = spread_of(distance, uncertainty)
    # Half of the middle turn. The headings where the turns meet are that far either side of `angle`.
    least_half = math.pi - arcsine((distance + uncertainty) / 4)
    most_half = math.pi - arcsine(max(distance - uncertainty, 0.0) / 4)
    width = 2 * spread + most_half - least_half
    first_turn = max(_least_left_turn(source.angle, source.width, angle - spread + least_half, width), 0.0)
    last_turn = max(_least_left_turn(angle - spread - most_half, width, goal.angle, goal.width), 0.0)
    # The length is also twice the middle turn plus the net turn, which is known up to whole circles.
    least_net = first_turn + last_turn - 2 * most_half
    net = least_net + _least_left_turn(source.angle + least_net, source.width, goal.angle, goal.width)
    return max(first_turn + 2 * least_half + last_turn, 4 * least_half + net)


@inner
def _least_of_three_words(source: Record, goal: Record, side: float, y_scale: float) -> float:
    """Return the least cost of the words that first turn to one side."""
    leaving = _headings(source, side)
    arriving = _headings(goal, side)
    chord = _mirrored(y_scaled(goal.patch.hub - source.patch.hub, y_scale), side)
    source_left = 1j * _mirrored(source.middle, side)
    goal_left = 1j * _mirrored(goal.middle, side)
    uncertainty = source.patch.reach + goal.patch.reach + (source.width + goal.width) / 2
    # Any dual variable gives a bound. The line's direction is best, and where that is uncertain the cells' headings.
    lean = scaled(_mirrored(source.middle + goal.middle, side), uncertainty / 4)

    centres = chord + goal_left - source_left
    distance = length(centres)
    angle = angle_of(centres)
    dual = unit(centres + lean)
    excess = _left_line_left(dual, leaving, arriving, angle, spread_of(distance, uncertainty))
    least = _progress(source, goal, _mirrored(dual, side), y_scale) + excess
    if distance - uncertainty <= 4.0:
        three_turns = _left_right_left(leaving, arriving, angle, distance, uncertainty)
        least = min(least, _progress(source, goal, 0j, y_scale) + three_turns)

    centres = chord - goal_left - source_left
    if length(centres) + uncertainty >= 2.0:
        line = math.sqrt(max(dot(centres, centres) - 4.0, 0.0))
        dual = unit(scaled(unit(centres * complex(line, 2.0)), line) + lean)
        excess = _left_line_right(dual, leaving, arriving, centres, uncertainty)
        least = min(least, _progress(source, goal, _mirrored(dual, side), y_scale) + excess)
    return least


@inner
def least_leg(source: Record, goal: Record, y_scale: float) -> float:
    """Return a lower bound on a leg's length, plus the potential at its start, less the potential at its end."""
    # Between large cells the words' bounds are loose, and a bound that holds for any track is often higher.
    excess = _any_turn_excess(source.dual, _headings(source, 1.0), _headings(goal, 1.0))
    any_track = _progress(source, goal, source.dual, y_scale) + excess
    left_first = _least_of_three_words(source, goal, 1.0, y_scale)
    right_first = _least_of_three_words(source, goal, -1.0, y_scale)
    return max(any_track, min(left_first, right_first))
