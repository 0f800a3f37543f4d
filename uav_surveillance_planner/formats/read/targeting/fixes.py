"""The faults of a recorded track: fixes that repeat, and wild ones that lie far off it."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....compute.arrays import Flags, Floats

# Nearer than this, a stray fix is noise, which the planner smooths.
_LEAST_JUMP_METRES = 30.0
# A jump is this many times as long as the steps before and after it.
_JUMP_STEPS = 5
# And, where the fixes have times, this many times as fast as the track usually goes.
_JUMP_SPEEDS = 2.5
# A jump with no way back is weaker evidence, so it must be longer.
_ONE_WAY_STEPS = 30
_LEAST_ONE_WAY_METRES = 100.0
_MOST_WILD_IN_A_ROW = 10
_NEIGHBOURS = 15
# A shorter line does not show what its usual step is.
_FEWEST_FIXES = 8


class Stray(NamedTuple):
    """Fixes in a row that lie far off a line, by their indices in it, and how far the farthest is."""

    indices: list[int]
    farthest: int
    metres: float
    is_spur: bool = False  # there is a sign that the line really goes there


class Jump(NamedTuple):
    """A long step with no way back, such as where a recording was paused. `fix` is the index of the fix before it."""

    fix: int
    metres: float


def _seconds(times: Sequence[str], count: int) -> Floats | None:
    """Return the time of each fix, or None unless all have one. Their zone is left off, since they share it."""
    try:
        moments = np.array([time.strip()[:19].removesuffix("Z") for time in times], "datetime64[s]")
    except ValueError:
        return None
    return moments.astype(float) if len(moments) == count and not np.isnat(moments).any() else None


class Track:
    """A line in metres, searched for steps that are far longer than those about them."""

    def __init__(self, corners: Floats, times: Sequence[str]) -> None:
        is_new = np.r_[True, np.diff(corners, axis=0).any(axis=1)]
        # A fix that repeats counts once. Each place stands for the fixes from its start to the next one's.
        self._starts = np.r_[np.flatnonzero(is_new), len(corners)]
        self._places = corners[is_new]
        self._steps = np.hypot(*np.diff(self._places, axis=0).T)
        self._seconds = _seconds(times, len(corners))
        self.strays: list[Stray] = []
        self.jumps: list[Jump] = []
        if len(self._places) >= _FEWEST_FIXES:
            self._search()

    def _usual_steps(self) -> Floats:
        """Return the usual length of the steps about each step: the median before it or after it, if that is more."""
        count = min(_NEIGHBOURS, len(self._steps))
        medians = np.median(np.lib.stride_tricks.sliding_window_view(self._steps, count), axis=1)
        indices = np.arange(len(self._steps))
        before = medians[np.maximum(indices - count, 0)]
        after = medians[np.minimum(indices + 1, len(medians) - 1)]
        return np.maximum(before, after)

    def _way_back(self, step: int, usual: float) -> int | None:
        """Return the place at which the line is back from the jump at a step, if it soon is."""
        last = min(step + 1 + _MOST_WILD_IN_A_ROW, len(self._places) - 1)
        for back in range(step + 2, last + 1):
            if self._steps[back - 1] < _JUMP_STEPS * usual / 2:
                continue
            progress = math.dist(self._places[step], self._places[back])
            if progress < min(self._steps[step], self._steps[back - 1]) / 2 + (back - step) * usual:
                return back
        return None

    @cached_property
    def _is_too_fast(self) -> Flags | None:
        """Whether each step is faster than the track can have gone, if its times tell."""
        if self._seconds is None or not np.ptp(self._seconds):
            return None
        speeds = self._steps / np.maximum(np.diff(self._seconds)[self._starts[1:-1] - 1], 1)
        return speeds > _JUMP_SPEEDS * np.percentile(speeds, 75)

    def _is_spur(self, step: int, back: int) -> bool:
        """Tell whether a way out and back is real, as in a track that was simplified or drawn."""
        if self._is_too_fast is not None:
            return not (self._is_too_fast[step] or self._is_too_fast[back - 1])
        # A receiver comes back to the very same place only while it stands, and then its fixes repeat.
        has_repeats = len(self._places) < self._starts[-1]
        return not has_repeats and bool((self._places[step] == self._places[back]).all())

    def _add_stray(self, first: int, end: int, anchor: int, is_spur: bool = False) -> None:
        """Record the places from `first` up to `end` as lying far from the sound place `anchor`."""
        gaps = np.hypot(*(self._places[first:end] - self._places[anchor]).T)
        indices = list(range(self._starts[first], self._starts[end]))
        self.strays.append(Stray(indices, int(self._starts[first + gaps.argmax()]), float(gaps.max()), is_spur))

    def _search(self) -> None:
        usual = self._usual_steps()
        count = len(self._places)
        # Only a few fixes are wild, so a short line has fewer at either end.
        few = min(_MOST_WILD_IN_A_ROW, count // _FEWEST_FIXES)
        sound_from = 0
        for step in np.flatnonzero(self._steps > np.maximum(_JUMP_STEPS * usual, _LEAST_JUMP_METRES)).tolist():
            if step < sound_from:
                continue
            back = self._way_back(step, usual[step])
            if back is not None:
                self._add_stray(step + 1, back, step, self._is_spur(step, back))
                sound_from = back
            elif self._steps[step] < max(_ONE_WAY_STEPS * usual[step], _LEAST_ONE_WAY_METRES):
                continue
            elif step < few:
                # A receiver begins where it last was, or where the nearest mast is.
                self._add_stray(sound_from, step + 1, step + 1)
                sound_from = step + 1
            elif step >= count - 1 - few:
                self._add_stray(step + 1, count, step)
                return
            else:
                self.jumps.append(Jump(int(self._starts[step]), float(self._steps[step])))
