"""Puts the stays that flew one route in order, and on one clock."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...compute.arrays import Floats
from ...faults import Fault, Figure
from ...values import validation as check
from ..recording import GAP_SECONDS
from ..safety.contacts import LONG_SILENCE_SECONDS
from .recordings import LEAST_FLYING_SPEED
from .series import TABLES, Series
from .stays import Stay, speed_over


@dataclass(frozen=True)
class Joined:
    """Some stays as one series. `starts` are the times at which each flight after the first begins.

    `zeros` gives, from the time at which each stay begins, the UTC seconds at which the series' clock read 0.
    """

    series: Series
    starts: list[float]
    zeros: list[tuple[float, float | None]]

    def utc_at(self, times: Floats) -> Floats | None:
        """Return the UTC seconds at some times, or None unless every stay has a date, and those are in order."""
        beginnings, zeros = np.array(self.zeros, float).T
        utc = times + zeros[np.maximum(np.searchsorted(beginnings, times, "right") - 1, 0)]
        return utc if np.isfinite(utc).all() and (np.diff(utc) > 0).all() else None


def _by_the_calendar(stays: Sequence[Stay]) -> list[Stay] | None:
    """Return stays in the order of their dates, or None unless all have dates that one aircraft could have flown."""
    spans = {}
    for stay in stays:
        if (booted_at := stay.boot.series.booted_at) is None:
            return None
        spans[stay] = booted_at + stay.samples.time[0], booted_at + stay.samples.time[-1]
    ordered = sorted(stays, key=spans.__getitem__)
    return ordered if all(spans[a][1] <= spans[b][0] for a, b in pairwise(ordered)) else None


def in_order_flown(stays: Sequence[Stay], progress: Callable[[Stay], float]) -> list[Stay]:
    """Sort stays by their dates. Without those, a log keeps its own order, and logs go by their `progress`.

    A log that has no progress along the plan is last, since it most likely flew again what the others missed.
    """
    by_log: dict[str, list[float]] = {}
    for stay in stays:
        by_log.setdefault(stay.boot.logs[0], []).append(progress(stay))

    def place(stay: Stay) -> tuple[float, str, int, float]:
        log = stay.boot.logs[0]
        return max(filter(math.isfinite, by_log[log]), default=math.inf), log, stay.boot.position, stay.start

    in_log_order = sorted(stays, key=place)
    if len(by_log) == 1:
        return in_log_order
    return _by_the_calendar(stays) or in_log_order


def without_idle(stays: Sequence[Stay]) -> list[Stay]:
    """Leave out what never left the ground, unless only that shows the aircraft to be down again."""
    flown = [stay for stay in stays if not stay.is_idle]
    if not flown:
        return [stays[-1]]
    ends_in_the_air = speed_over(flown[-1].samples.part(slice(-2, None))) >= LEAST_FLYING_SPEED
    return [*flown, stays[-1]] if ends_in_the_air and stays[-1].is_idle else flown


def _notice_gaps(stays: Sequence[Stay]) -> None:
    count = 0
    for stay in stays:
        count += int(np.count_nonzero(np.diff(stay.samples.time) > GAP_SECONDS))
        if stay.goes_on:
            count += 1
    if count:
        check.notice(
            Fault(
                "log_gaps",
                "has {gaps} of over {seconds} in its positions; nothing is judged within a gap",
                gaps=check.counted(count, "gap"),
                count=count,
                seconds=Figure(GAP_SECONDS, "s"),
            )
        )


def _trimmed(stay: Stay) -> Series:
    """Return a stay's rows, without those from long before or after its track, which could lie within another's."""
    time = stay.samples.time
    margin = LONG_SILENCE_SECONDS / 2
    return stay.series.between(time[0] - margin, time[-1] + margin)


def joined(stays: Sequence[Stay]) -> Joined:
    """Join stays, which are in order. One from another boot is moved in time to follow the one before it."""
    _notice_gaps(stays)
    zeros = [(-math.inf, stays[0].boot.series.booted_at)]
    if len(stays) == 1:
        return Joined(stays[0].series, [], zeros)
    parts = [stays[0].series.between(-math.inf, stays[0].samples.time[-1] + LONG_SILENCE_SECONDS / 2)]
    starts = []
    offset = 0.0
    for before, stay in pairwise(stays):
        start = float(stay.samples.time[0])
        if stay.boot is not before.boot:
            earliest = offset + before.samples.time[-1] + LONG_SILENCE_SECONDS
            offset = max(math.ceil(earliest - start), 0)
            if offset:
                name = Path(stay.boot.logs[0]).name
                check.notice(
                    Fault(
                        "clock_restarts",
                        "the clock starts again in {log}, so {offset:.0f} are added to the times from there on",
                        log=name,
                        offset=Figure(offset, "s"),
                    )
                )
        parts.append(_trimmed(stay).later_by(offset))
        booted_at = stay.boot.series.booted_at
        earliest_row = min((row[0] for row in parts[-1].places), default=start + offset)
        zeros.append((earliest_row, None if booted_at is None else booted_at - offset))
        if not (stay.goes_on and stay.boot is before.boot and stay.start == before.end):
            starts.append(start + offset)
    series = replace(
        parts[0],
        answering=frozenset().union(*(part.answering for part in parts)),
        has_camera=any(part.has_camera for part in parts),
    )
    for name in TABLES:
        setattr(series, name, [row for part in parts for row in getattr(part, name)])
    # These are interpolated, so a flight that lacks them would be given another's.
    if not all(part.attitudes for part in parts):
        series.attitudes = []
    if not parts[-1].battery:
        series.battery = []
    return Joined(series, starts, zeros)
