"""When a recorded flight came to each visit, and how long it stayed in each wait."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...compute.arrays import Ints
from ...geometry.measures.clock import Wait
from ...geometry.measures.samples import GAP_SECONDS, Samples
from .stretches import Stretch


@dataclass(frozen=True)
class Pass:
    """One arrival at a visit: its index, and on the recording's clock the times of that and of the next arrival."""

    visit: int
    begins: float
    until: float


@dataclass(frozen=True)
class FlownWait:
    """One wait, as it was flown.

    Attributes:
        target: the name of the target that it comes before.
        turns: how many circles were flown.
        seconds: how long they took.
        planned_turns: how many the plan has.
        planned_seconds: how long it gives them.
    """

    target: str
    turns: int
    seconds: float
    planned_turns: int
    planned_seconds: float


def flown_wait(wait: Wait, flown: Samples) -> FlownWait:
    """Measure a wait by the samples on its circle. They may reach a little beyond its entry, at either end."""
    bearings = np.unwrap(np.arctan2(flown.y - wait.y, flown.x - wait.x))
    seconds = float(np.ptp(flown.time))
    swept = abs(bearings[-1] - bearings[0]) / math.tau
    if np.diff(flown.time).max(initial=0.0) > GAP_SECONDS:
        # A gap in the log hides turns.
        swept = seconds * wait.turns / wait.seconds
    turns = round(swept)
    return FlownWait(wait.target, turns, seconds * turns / swept if turns else 0.0, wait.turns, wait.seconds)


def _entries(states: Ints) -> list[int]:
    """Return the first sample of each stay in a stretch."""
    return list(np.flatnonzero(np.diff(states, prepend=-1)).tolist())


def passes_of(stretches: list[Stretch], states: Ints, flown: Samples) -> tuple[Pass, ...]:
    """Return the arrivals of one flight. One within a gap in the log has no time, and is left out."""
    arrivals = [index for index in _entries(states) if index and stretches[states[index]].begins_visit]
    return tuple(
        Pass(stretches[states[first]].visit, float(flown.time[first]), float(flown.time[last]))
        for first, last in pairwise([*arrivals, len(states) - 1])
        if flown.time[first] - flown.time[first - 1] <= GAP_SECONDS
    )


def waits_flown(stretches: list[Stretch], states: Ints, flown: Samples) -> tuple[FlownWait, ...]:
    waits = []
    for first, end in pairwise([*_entries(states), len(states)]):
        if wait := stretches[states[first]].wait:
            waits.append(flown_wait(wait, flown.part(slice(first, end))))
    return tuple(waits)
