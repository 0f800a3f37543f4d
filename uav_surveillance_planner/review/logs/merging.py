"""Finds the logs that hold one and the same flight, and makes one of them."""

from dataclasses import replace

import numpy as np

from ...compute.arrays import Flags, Floats
from ...geometry.geodesy import LocalFrame
from ..recording import GAP_SECONDS, Samples
from ..safety.contacts import LONG_SILENCE_SECONDS
from .recordings import LEAST_FLYING_SPEED, samples_of
from .series import TABLES, Row, Series
from .stays import Boot, speed_over

# Two logs of one flight agree this well, nearly all of the time. A sparse one cuts the corners.
_SAME_PLACE_METRES = 15.0
_SAME_SHARE = 0.95
# Any two logs may agree while the aircraft stands.
_LEAST_MOVE_METRES = 50.0
# A ground station's log dates a picture by the position before it.
_SAME_PICTURE_SECONDS = 2.5


def _is_covered(samples: Samples, times: Floats) -> Flags:
    """Tell for each time whether a track is known then."""
    after = np.clip(np.searchsorted(samples.time, times), 1, len(samples.time) - 1)
    start = samples.time[after - 1]
    end = samples.time[after]
    return (start <= times) & (times <= end) & (end - start <= GAP_SECONDS)


def _flies_on(first: Samples, second: Samples) -> bool:
    """Tell whether a track takes up in the air where another ends, on the same clock."""
    seconds = second.time[0] - first.time[-1]
    speeds = speed_over(first.part(slice(-2, None))), speed_over(second.part(slice(2)))
    if not -LONG_SILENCE_SECONDS < seconds < LONG_SILENCE_SECONDS or min(speeds) < LEAST_FLYING_SPEED:
        return False
    metres = np.hypot(second.x[0] - first.x[-1], second.y[0] - first.y[-1])
    return bool(metres <= 2 * max(speeds) * abs(seconds) + _SAME_PLACE_METRES)


def _are_one_flight(first: Boot, second: Boot) -> bool:
    systems = {first.series.system, second.series.system} - {None}
    if len(systems) > 1:
        return False
    track = first.samples
    shared = second.samples.part(np.flatnonzero(_is_covered(track, second.samples.time)))
    if len(shared.time) and np.hypot(np.ptp(shared.x), np.ptp(shared.y)) >= _LEAST_MOVE_METRES:
        east = np.interp(shared.time, track.time, track.x) - shared.x
        north = np.interp(shared.time, track.time, track.y) - shared.y
        return bool(np.mean(np.hypot(east, north) <= _SAME_PLACE_METRES) >= _SAME_SHARE)
    return _flies_on(track, second.samples) or _flies_on(second.samples, track)


def _is_new_picture(known: list[Row], rows: list[Row], is_covered: Flags) -> Flags:
    """Tell which pictures or triggers of one log another does not hold. Two logs may number them differently."""
    times, _, numbers = np.array(known)[:, :3].T
    is_new = []
    for (time, _, number, *_), was_logging in zip(rows, is_covered.tolist(), strict=True):
        apart = np.abs(times - time)
        has_number = (numbers[apart <= GAP_SECONDS] == number).any()
        is_new.append(not (has_number or (was_logging and apart.min() <= _SAME_PICTURE_SECONDS)))
    return np.array(is_new, bool)


def _filled_in(base: Boot, other: Series) -> Series:
    """Return a boot's series, with whatever another log of it adds."""
    series = replace(
        base.series,
        booted_at=base.series.booted_at or other.booted_at,
        system=base.series.system or other.system,
        answering=base.series.answering | other.answering,
        has_camera=base.series.has_camera or other.has_camera,
    )
    for name in TABLES:
        known = getattr(series, name)
        rows = getattr(other, name)
        if known and rows:
            is_covered = _is_covered(base.samples, np.array([row[0] for row in rows]))
            is_new = _is_new_picture(known, rows, is_covered) if name in ("pictures", "triggers") else ~is_covered
            rows = [rows[index] for index in np.flatnonzero(is_new).tolist()]
        setattr(series, name, sorted([*known, *rows], key=lambda row: row[0]) if rows else known)
    return series


def _merged(first: Boot, second: Boot, frame: LocalFrame) -> Boot:
    # The aircraft's own log has more positions in a second than the radio carries.
    base, other = sorted((first, second), key=lambda boot: -len(boot.series.places) / len(boot.samples.time))
    series = _filled_in(base, other.series)
    logs = tuple(dict.fromkeys(first.logs + second.logs))
    return Boot(logs, first.position, series, samples_of(series, frame) or base.samples)


def without_repeats(boots: list[Boot], frame: LocalFrame) -> list[Boot]:
    """Return some boots, with those that are one flight merged: a log given twice, cut in two, or of two kinds."""
    found: list[Boot] = []
    for boot in boots:
        merged = boot
        same = [each for each in found if _are_one_flight(each, boot)]
        for each in reversed(same):
            merged = _merged(each, merged, frame)
        index = found.index(same[0]) if same else len(found)
        found = [each for each in found if each not in same]
        found.insert(index, merged)
    return found
