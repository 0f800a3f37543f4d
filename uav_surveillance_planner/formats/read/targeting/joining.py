"""The order in which a file's points are joined into a line. Its rows are often sorted as text, or not at all."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....faults import Fault, Figure
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Point, Target
from ..features.feature import Feature
from ..values.headings import squeezed
from ..values.numbers import parse_number

# Indices of points, in order along one line.
Order = list[int]
_SEQUENCE_HEADING = re.compile(
    r"(line|route|span|sort|point|tower|pole|pylon|structure|vertex)?(seq|sequence|order)(no|nr|num|number|id)?|"
    r"(chainage|stationing|milepost|kp)(m|km|ft)?|vertex(index|ind)|reihenfolge"
)
# The cosine of a turn of 120°, which no line of pylons makes.
_SHARPEST_TURN = -0.5
# Fewer points look like a chain in any order.
_FEWEST_REORDERED = 5
_LONGEST_SPANS = 6
_ADVICE = "To set the order, number the points in a column called sequence"


def _sequence_number(value: object) -> float | None:
    with suppress(InputError):
        # Surveyors write 1,250 m along a line as 1+250.
        return parse_number("sequence", re.sub(r"(?<=\d)\+", "", str(value)), ".,")
    return None


def sequence_heading(points: Sequence[Feature]) -> str | None:
    """Return the heading of a column that gives each point its own number along the line, if there is one."""
    for heading in points[0].properties if points else ():
        if _SEQUENCE_HEADING.fullmatch(squeezed(heading)):
            numbers = {_sequence_number(point.properties.get(heading)) for point in points}
            if None not in numbers and len(numbers) == len(points):
                return heading
    return None


def _natural_key(name: str) -> list[tuple[int, str]]:
    """Return a key that sorts T2 before T10."""
    return [(int(digits or -1), letters) for digits, letters in re.findall(r"(\d{1,18})|([^\W\d_]+)", name.casefold())]


def _spans(places: Floats, order: Order) -> Floats:
    return np.hypot(*np.diff(places[order], axis=0).T)


def _doubles_back(places: Floats, order: Order) -> bool:
    """Tell whether a line turns very sharply, or crosses itself."""
    steps = np.diff(places[order], axis=0)
    steps = steps[steps.any(axis=1)]
    directions = steps / np.hypot(*steps.T)[:, None]
    if ((directions[1:] * directions[:-1]).sum(axis=1) < _SHARPEST_TURN).any():
        return True
    return len(steps) > 2 and not shapely.LineString(places[order]).is_simple


def _shortest_network(places: Floats) -> list[Order]:
    """Return the minimum spanning tree of some places, by Prim's method, as lines between its ends and forks."""
    neighbours: list[list[int]] = [[] for _ in places]
    gaps = np.full(len(places), np.inf)
    nearest = np.zeros(len(places), int)
    is_outside = np.ones(len(places), bool)
    newest = 0
    for _ in range(len(places) - 1):
        is_outside[newest] = False
        gaps[newest] = np.inf
        distances = np.hypot(*(places - places[newest]).T)
        is_nearer = is_outside & (distances < gaps)
        gaps[is_nearer] = distances[is_nearer]
        nearest[is_nearer] = newest
        newest = int(gaps.argmin())
        neighbours[newest].append(int(nearest[newest]))
        neighbours[nearest[newest]].append(newest)

    first_end = next(index for index, own in enumerate(neighbours) if len(own) == 1)
    lines = []
    waiting = [[first_end, neighbours[first_end][0]]]
    while waiting:
        line = waiting.pop()
        onward = [index for index in neighbours[line[-1]] if index != line[-2]]
        if len(onward) == 1:
            line.append(onward[0])
            waiting.append(line)
        else:
            lines.append(line)
            waiting += [[line[-1], index] for index in onward]
    return lines


def _by_rows_or_names(places: Floats, names: Sequence[str]) -> tuple[Order, str]:
    """Return the order of the rows, or of the numbers in the names if that is shorter, and words for which it is."""
    rows = list(range(len(names)))
    by_name = sorted(rows, key=lambda index: _natural_key(names[index]))
    are_numbered = sum(any(map(str.isdigit, name)) for name in names) > len(names) / 2
    if are_numbered and _spans(places, by_name).sum() < _spans(places, rows).sum() - 1:
        return by_name, "the numbers in their names"
    return rows, ""


def _report_long_span(places: Floats, lines: list[Order], names: Sequence[str]) -> None:
    ends = [pair for line in lines for pair in pairwise(line)]
    spans = np.concatenate([_spans(places, line) for line in lines])
    if spans.max() > _LONGEST_SPANS * np.median(spans) > 0:
        first, second = (check.shown(names[index]) for index in ends[spans.argmax()])
        check.notice(
            Fault(
                "join_doubtful",
                "the span from {first} to {second} is {longest:.0f}, and most are about {usual:.0f}; "
                "check the points' order, and that they are of one line",
                first=first,
                second=second,
                longest=Figure(spans.max(), "m"),
                usual=Figure(np.median(spans), "m"),
            )
        )


def _chosen_lines(points: Sequence[Feature], places: Floats) -> list[Order]:
    sequence = sequence_heading(points)
    if sequence:
        numbers = [_sequence_number(point.properties[sequence]) or 0.0 for point in points]
        order = np.argsort(numbers).tolist()
        reason = ""
    else:
        order, reason = _by_rows_or_names(places, [point.name or "" for point in points])
    if _doubles_back(places, order):
        network = _shortest_network(places)
        spans = np.concatenate([_spans(places, line) for line in network])
        length = _spans(places, order).sum()
        lengths = f"{length:.0f} m long, and the shortest line through them is {spans.sum():.0f} m"
        is_roundabout = length - spans.sum() > np.median(spans) / 2
        is_plain = len(points) >= _FEWEST_REORDERED and (len(network) == 1 or length > 2 * spans.sum())
        if is_roundabout and is_plain and not sequence:
            check.notice(
                Fault(
                    "join_doubtful",
                    "in the points' order the line is {lengths}, so that one is imaged. {advice}",
                    lengths=lengths,
                    advice=_ADVICE,
                )
            )
            return network
        if is_roundabout:
            check.notice(
                Fault(
                    "join_doubtful",
                    "the line doubles back, so check the points' order: it is {lengths}. {advice}",
                    lengths=lengths,
                    advice=_ADVICE,
                )
            )
    if reason:
        check.notice(
            Fault("join_doubtful", "the rows are out of order, so the points were joined by {reason}", reason=reason)
        )
    return [order]


def joined_lines(points: Sequence[Feature], targets: Sequence[Target]) -> list[list[Point]]:
    """Return a line through some points, or a network if they fork. `targets` are what the points became."""
    corners = [(target.x, target.y) for target in targets]
    if len(set(corners)) < 2:
        raise InputError(Fault("bad_shape", "needs at least 2 points in different places"))
    places = np.array(corners)
    lines = _chosen_lines(points, places)
    _report_long_span(places, lines, [target.name for target in targets])
    return [[corners[index] for index in line] for line in lines if np.ptp(places[line], axis=0).any()]
