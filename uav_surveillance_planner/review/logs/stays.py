"""Cuts a log into its stays in the air."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...geometry.geodesy import LocalFrame
from ...values.plan import Plan
from ..recording import Samples
from ..safety.contacts import LONG_SILENCE_SECONDS, hops_of
from ..safety.stages import ground_under
from .recordings import samples_of
from .series import Series


@dataclass(frozen=True, eq=False)
class Boot:
    """What was logged of one aircraft between switching it on and off.

    `logs` are the files that hold it. `position` is its place among the boots of the first of them.
    """

    logs: tuple[str, ...]
    position: int
    series: Series
    samples: Samples


@dataclass(frozen=True, eq=False)
class Stay:
    """A part of a boot that holds at most one stay in the air, with the time on the ground round it.

    One that `goes_on` follows a silence in the air, so it may be more of the flight before it. One that `is_idle`
    never leaves the ground.
    """

    boot: Boot
    start: float
    end: float
    goes_on: bool = False
    is_idle: bool = False

    @property
    def samples(self) -> Samples:
        samples = self.boot.samples
        return samples.part(slice(*np.searchsorted(samples.time, [self.start, self.end])))

    @property
    def series(self) -> Series:
        return self.boot.series.between(self.start, self.end)

    def cut_at(self, times: list[float]) -> list["Stay"]:
        edges = [self.start, *times, self.end]
        return [
            replace(self, start=start, end=end, goes_on=self.goes_on and start == self.start)
            for start, end in pairwise(edges)
        ]


def speed_over(samples: Samples) -> float:
    """Return the speed along a short track."""
    return float(np.hypot(np.ptp(samples.x), np.ptp(samples.y)) / np.ptp(samples.time))


def boot_of(log: str, position: int, series: Series, frame: LocalFrame) -> Boot | None:
    """Return a series with its track, or None if it has none."""
    samples = samples_of(series, frame)
    return Boot((log,), position, series, samples) if samples else None


def stays_of(boot: Boot, route: Plan) -> list[Stay]:
    """Cut a boot between each landing and the next take-off, and at each long silence in the air.

    `route` is any of the aircraft's routes, for its ground and its way of landing.
    """
    samples = boot.samples
    time = samples.time
    clearances = samples.height - ground_under(route.mission, samples.x, samples.y)
    hops = hops_of(route, samples, clearances, False)
    if not hops:
        return [Stay(boot, -math.inf, math.inf, is_idle=True)]
    # For each cut's time, whether the flight goes on there.
    cuts = {float(time[before.last] + time[after.first]) / 2: False for before, after in pairwise(hops)}
    for index in np.flatnonzero(np.diff(time) >= LONG_SILENCE_SECONDS).tolist():
        if any(hop.first <= index < hop.last for hop in hops):
            cuts[float(time[index] + time[index + 1]) / 2] = True
    edges = [-math.inf, *sorted(cuts), math.inf]
    return [Stay(boot, start, end, cuts.get(start, False)) for start, end in pairwise(edges)]
