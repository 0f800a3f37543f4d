"""Streams of replans of a tour, whose targets and wind change in flight: whether each target keeps its deadline."""

import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from harness import Bench

from uav_surveillance_planner import InfeasibleError

# The tests fly the same streams, and judge them by the same record.
sys.path.append(str(Path(__file__).parents[1] / "test"))
from changing_flight import fly_random_stream

_STREAMS = 2000
_CHANGES = 8
_SCANNED_SHARE = 0.35
_MOST_TOURS_LATE = 0.5
# The shares of the deadlines that may be missed by more than that.
_MISSED_IN_STEADY_WIND = 1e-4
_MISSED_IN_CHANGING_WIND = 6e-3


@dataclass(frozen=True)
class _Deadline:
    seed: int
    target: str
    tours_late: float
    tour_time: float
    has_wind_changed: bool
    is_warned_of: bool

    def __str__(self) -> str:
        return f"seed {self.seed}, '{self.target}': {self.tours_late:.2f} tours of {self.tour_time:.0f} s"


@dataclass(frozen=True)
class _Stream:
    deadlines: Sequence[_Deadline] = ()
    cpu_seconds: float = 0.0
    refusal: str = ""


def _flown(scanned_share: float, seed: int) -> _Stream:
    began = time.process_time()
    try:
        flight = fly_random_stream(seed, _CHANGES, scanned_share=scanned_share)
    except InfeasibleError as error:
        return _Stream(refusal=f"seed {seed}: {error}")
    deadlines = [
        _Deadline(seed, owed.name, owed.tours_late, owed.tour_time, flight.gusts_during(owed) > 0, owed.is_warned_of)
        for owed in flight.deadlines
    ]
    return _Stream(deadlines, time.process_time() - began)


def _missed(deadlines: Sequence[_Deadline]) -> list[_Deadline]:
    """Return those that are over half a tour late, the latest first."""
    missed = [each for each in deadlines if each.tours_late > _MOST_TOURS_LATE]
    return sorted(missed, key=lambda each: -each.tours_late)


def _judge(bench: Bench, title: str, deadlines: Sequence[_Deadline], most_share: float) -> None:
    missed = _missed(deadlines)
    claim = f"{title}, at most {100 * most_share:g}% of the deadlines are missed by over half a tour"
    measured = "; ".join([f"{len(missed)} of {len(deadlines)}", *map(str, missed[:5])])
    bench.target(claim, len(missed) <= most_share * len(deadlines), measured)


def _fly_streams(bench: Bench, title: str, scanned_share: float) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        seeds = range(bench.sampled(_STREAMS))
        streams = list(pool.map(partial(_flown, scanned_share), seeds, chunksize=5))
    print(f"  {len(streams)} streams {title}, in {sum(each.cpu_seconds for each in streams):.0f} s of CPU")
    refusals = [each.refusal for each in streams if each.refusal]
    bench.target(f"{title}, no replan is refused", not refusals, "; ".join([f"{len(refusals)} are", *refusals[:5]]))
    deadlines = [deadline for stream in streams for deadline in stream.deadlines]
    steady = [each for each in deadlines if not each.has_wind_changed]
    changing = [each for each in deadlines if each.has_wind_changed]
    _judge(bench, f"{title} in a steady wind", steady, _MISSED_IN_STEADY_WIND)
    _judge(bench, f"{title} in a changing wind", changing, _MISSED_IN_CHANGING_WIND)
    silent = [each for each in _missed(deadlines) if not each.is_warned_of]
    measured = "; ".join([f"{len(silent)} are not", *map(str, silent[:5])])
    bench.target(f"{title}, each such miss is warned of", not silent, measured)


def point_streams(bench: Bench) -> None:
    _fly_streams(bench, "of points", 0.0)


def scan_streams(bench: Bench) -> None:
    _fly_streams(bench, "with lines and areas", _SCANNED_SHARE)
