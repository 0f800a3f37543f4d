"""Tells which of a plan's routes took each picture."""

from collections.abc import Sequence

import numpy as np

from ...compute.arrays import Flags, Floats, Ints, Places
from ...review.logs.matching import RouteTrack
from .picture_track import are_in_lanes

# A route that only passes a place, with its camera off, counts as this much farther from it.
_PASSING_METRES = 30.0
# The next picture along a lane is of another route only if that brings the pictures this much nearer in all.
_CHANGE_METRES = 100.0
# Pictures that are more than this many usual steps apart need not be of one flight.
_LONGEST_STEPS = 4.0


def _follows_on(places: Places) -> Flags:
    """Tell for each picture but the first whether it seems to have been taken just after the one listed before it."""
    steps = np.abs(np.diff(places))
    if not are_in_lanes(places):
        return np.zeros(len(steps), bool)
    return np.asarray(steps < _LONGEST_STEPS * np.median(steps))


def _cheapest_routes(metres: Floats, changes: Floats) -> Ints:
    """Return a column for each row of `metres`, with the least sum. A change after a row adds that row's `changes`."""
    totals = metres.copy()
    for index, change in enumerate(changes.tolist()):
        totals[index + 1] += np.minimum(totals[index], totals[index].min() + change)
    routes = totals.argmin(axis=1)
    for index in reversed(range(len(changes))):
        if totals[index, routes[index + 1]] < totals[index].min() + changes[index]:
            routes[index] = routes[index + 1]
    return np.asarray(routes)


def routes_of(places: Places, tracks: Sequence[RouteTrack]) -> Ints:
    """Return the index of each picture's track. Routes cross, so the nearest is not always the one that took it."""
    if len(tracks) == 1:
        return np.zeros(len(places), np.int64)
    metres = [
        np.minimum(track.metres_to_visits(places), track.nearest_to(places)[0] + _PASSING_METRES) for track in tracks
    ]
    changes = np.where(_follows_on(places), _CHANGE_METRES, 0.0)
    return _cheapest_routes(np.column_stack(metres), changes)
