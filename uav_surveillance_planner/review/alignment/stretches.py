"""The planned track, cut into the short stretches that a flight is matched with."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ...compute.arrays import Floats, Ints
from ...geometry.measures.clock import Wait, waits_of
from ...geometry.timing import ground_radius
from ...geometry.track import Track
from ...values.plan import Plan

_MOST_STRETCHES = 2000


@dataclass(frozen=True)
class Stretch:
    """A short part of the planned track, or one dwell or wait, with the radians that it turns."""

    line: shapely.LineString | shapely.Point
    visit: int
    turn: float
    loops: int = 0
    closes_lap: bool = False
    images: bool = False  # it holds its visit's pose, its dwell or a part of its scan
    begins_visit: bool = False
    wait: Wait | None = None


def _waits_along(plan: Plan, track: Track) -> dict[int, list[tuple[float, Wait]]]:
    """Return each wait with its metres along a track of single loops, by the number of the visit before it.

    Visits are numbered on through the laps, and the initial manoeuvre is -1.
    """
    visits = plan.route.visits
    beginnings = track.lap_distances.ravel().tolist()
    found: dict[int, list[tuple[float, Wait]]] = {}
    for wait in waits_of(plan):
        number = -1 if wait.after is None else wait.lap * len(visits) + wait.after
        if number + 1 < len(beginnings):
            leg = plan.route.initial if wait.after is None else visits[wait.after].leg
            entry = beginnings[number + 1] - sum(segment.length for segment in leg[wait.segment :])
            found.setdefault(number, []).append((entry, wait))
    return found


def stretches_of(plan: Plan) -> list[Stretch]:
    track = Track(plan, single_loops=True)
    radius = ground_radius(plan.mission)
    longest = max(radius, track.length / _MOST_STRETCHES)

    def stretch(first: float, last: float, visit: int, loops: int = 0) -> Stretch:
        trace = track.at(np.linspace(first, last, 121 if loops else 9))
        turn = float(np.diff(np.unwrap(trace.yaw)).sum()) * (loops or 1)
        # Older GEOS warns of each distance to a line with no length.
        line = shapely.LineString(trace.points) if last - first > 1e-6 else shapely.Point(trace.points[0])
        return Stretch(line, visit, turn, loops)

    def cut(first: float, last: float, visit: int, imaging_end: float) -> list[Stretch]:
        cuts = np.linspace(first, last, max(math.ceil((last - first) / longest), 1) + 1)
        return [replace(stretch(a, b, visit), images=a <= imaging_end) for a, b in pairwise(cuts.tolist())]

    found: list[Stretch] = []
    count = len(plan.route.visits)
    waits = _waits_along(plan, track)
    ends = [track.cruise_start, *track.lap_distances.ravel().tolist(), track.cruise_end]
    for number, (first, last) in enumerate(pairwise(ends), -1):
        visit = number % count if number >= 0 else -1
        scan = plan.route.visits[visit].scan if visit >= 0 else None
        imaging_end = first + (scan.length if scan else 0.0) if visit >= 0 else -math.inf
        own_first = len(found)
        if visit >= 0 and (dwell := plan.route.visits[visit].dwell):
            dwell_end = min(first + math.tau * dwell.radius, last)
            found.append(replace(stretch(first, dwell_end, visit, dwell.loops), images=True))
            first = dwell_end
        for entry, wait in waits.get(number, ()):
            circle = math.tau * wait.radius
            found += cut(first, entry, visit, imaging_end)
            found.append(replace(stretch(entry, entry + circle, visit, wait.turns), wait=wait))
            first = entry + wait.turns * circle
        found += cut(first, last, visit, imaging_end)
        found[own_first] = replace(found[own_first], begins_visit=visit >= 0)
        if number == count - 1 and not (plan.route.flight and plan.route.is_open):
            found[-1] = replace(found[-1], closes_lap=True)
    return found


def lap_of(stretches: list[Stretch]) -> tuple[int, int]:
    """Return the first and the last stretch of the lap that may repeat. The last is -1 if none does."""
    repeat = next(index for index, stretch in enumerate(stretches) if stretch.visit == 0)
    return repeat, next((index for index, stretch in enumerate(stretches) if stretch.closes_lap), -1)


def closing_stretch(stretches: list[Stretch], reach: float) -> int:
    index = len(stretches) - 1
    left = stretches[-1].line.length
    while left < reach and index and stretches[index - 1].visit >= 0 and not stretches[index - 1].loops:
        index -= 1
        left += stretches[index].line.length
    return index


def track_errors(points: Floats, stretches: list[Stretch], states: Ints) -> Floats:
    """Return each sample's distance from the planned track.

    A sample may be given the stretch next to its own, so those count too.
    """
    lines = np.array([stretch.line for stretch in stretches])
    places = shapely.points(points)
    return np.min([shapely.distance(places, lines[np.clip(states + k, 0, len(lines) - 1)]) for k in (-1, 0, 1)], 0)
