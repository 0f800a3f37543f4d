"""The times for which a log holds no positions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...compute.arrays import Floats
from ...faults import Figure
from ...geometry.measures.samples import GAP_SECONDS
from ...values.validation import listing

# The seconds, on the recording's clock, of the last position before a gap and of the first after it.
LogGap = tuple[float, float]


def gaps_in(time: Floats) -> list[LogGap]:
    return [(float(time[index]), float(time[index + 1])) for index in np.flatnonzero(np.diff(time) > GAP_SECONDS)]


def gaps_in_words(gaps: Sequence[LogGap]) -> str:
    return listing(f"from {start:.0f} to {end:.0f} s" for start, end in gaps)


def gap_figures(gaps: Sequence[LogGap]) -> dict[str, Any]:
    """Return a fault's figures for some gaps: all of them in words, and the times at which each starts and ends."""
    return {
        "gaps": gaps_in_words(gaps),
        "starts": [Figure(start, "s") for start, _ in gaps],
        "ends": [Figure(end, "s") for _, end in gaps],
    }
