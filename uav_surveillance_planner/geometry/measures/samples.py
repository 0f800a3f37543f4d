"""A track as it was flown, sample by sample."""

from dataclasses import dataclass, fields

import numpy as np

from ...compute.arrays import Floats, Ints

# Nothing is known of the track across a longer silence.
GAP_SECONDS = 5.0


@dataclass(frozen=True)
class Samples:
    """A flown track: seconds, metres east, north and up, and the course in radians."""

    time: Floats
    x: Floats
    y: Floats
    height: Floats
    course: Floats

    def nearest(self, times: Floats) -> Ints:
        """Return the index of the sample nearest to each time."""
        return np.rint(np.interp(times, self.time, np.arange(len(self.time)))).astype(np.int64)

    def part(self, which: slice | Ints) -> "Samples":
        return Samples(*(getattr(self, field.name)[which] for field in fields(self)))

    def unbroken_runs(self, which: Ints) -> list[Ints]:
        """Split some indices, in order, wherever over `GAP_SECONDS` pass between two."""
        return np.split(which, np.flatnonzero(np.diff(self.time[which]) > GAP_SECONDS) + 1)
