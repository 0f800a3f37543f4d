"""Makes a recording, in the mission's frame, of what a log was read into."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from ...compute.arrays import Flags, Floats, Ints, Places
from ...faults import Fault, Figure
from ...geometry.geodesy import LocalFrame
from ...geometry.pointing import Attitude
from ...values import limits
from ...values.errors import InputError, LimitError
from ...values.mission_parts import Target
from ...values.validation import notice
from ..recording import GAP_SECONDS, Pictures, Recording, Samples
from ..safety.contacts import LONG_SILENCE_SECONDS, runs_of
from .series import Row, Series

_STEP_SECONDS = 0.1
_NO_FIX_DEGREES = 0.1
LEAST_FLYING_SPEED = 5.0
# A picture is dated again if the aircraft passes this much nearer to its place within these seconds.
_NOTED_METRES = 2.0
_LATEST_PICTURE_SECONDS = 3.0
_GIMBAL_LOCK = math.radians(0.1)
NO_POSITIONS = Fault("no_positions", "holds no positions; the aircraft had no fix, or they were not logged")


def _in_order(rows: list[Row], width: int) -> Floats:
    """Drop rows that are damaged, repeated or late."""
    table = np.array(rows, float).reshape(-1, width)
    table = table[np.isfinite(table).all(1)]
    if len(table) > 2:
        # One damaged stamp far in the future must not make all that follow it late.
        table = table[np.append(table[:-1, 0] <= table[1:, 0] + GAP_SECONDS, True)]
    return table[np.diff(np.maximum.accumulate(table[:, 0]), prepend=-math.inf) > 0]


def _has_fix(frame: LocalFrame, lat: Floats, lon: Floats) -> Flags:
    """Tell which places are real. Until it has a fix, an autopilot gives zeros, or drifts a little from them."""
    is_mission_there = math.hypot(frame.origin.lat, frame.origin.lon) < 1.0
    return (np.abs(lat) <= 90) & (np.hypot(lat, lon) > (0.0 if is_mission_there else _NO_FIX_DEGREES))


def _local(frame: LocalFrame, places: Floats) -> list[Floats]:
    elevation = frame.origin.elevation
    height = places[:, 3] if elevation is None else places[:, 2] - elevation
    return [*frame.to_local_unchecked(places[:, 0], places[:, 1]), height]


def samples_of(series: Series, frame: LocalFrame) -> Samples | None:
    """Return the track at even steps of time, or None if there is none."""
    table = _in_order(series.places, 5)
    table = table[_has_fix(frame, table[:, 1], table[:, 2])]
    after_gaps = np.flatnonzero(np.diff(table[:, 0]) > GAP_SECONDS) + 1
    runs = [run for run in np.split(table[:, 0], after_gaps) if len(run) > 1]
    if not runs:
        return None
    seconds = sum(run[-1] - run[0] for run in runs)
    if seconds > limits.LOGGED_SECONDS:
        raise LimitError(
            Fault(
                "log_too_large",
                "holds {seconds:.0f} of flight; the limit is {limit:.0f}",
                seconds=Figure(float(seconds), "s"),
                limit=Figure(limits.LOGGED_SECONDS, "s"),
            )
        )
    local = _local(frame, table[:, 1:])
    parts = []
    for run in runs:
        time = np.linspace(run[0], run[-1], math.ceil((run[-1] - run[0]) / _STEP_SECONDS) + 1)
        x, y, height = (np.interp(time, table[:, 0], column) for column in local)
        parts.append([time, x, y, height, np.arctan2(np.gradient(y), np.gradient(x))])
    return Samples(*np.hstack(parts))


def _picture_rows(series: Series) -> list[Row]:
    """Return the pictures that the camera reported, or else its triggers."""
    if series.answering or not series.triggers:
        return series.pictures
    wording = "holds the camera's triggers, but no word from it that it took them, so each counts as a picture"
    notice(Fault("triggers_as_pictures", wording))
    return series.triggers


def _notice_skipped(numbers: Ints) -> None:
    steps = np.diff(numbers)
    if skipped := int((steps[steps > 1] - 1).sum()):
        notice(
            Fault(
                "picture_numbers_skip",
                "its pictures' numbers skip {count}. Either those were not taken, or the radio lost word of them; "
                "the aircraft's own log or the pictures tell which",
                count=skipped,
            )
        )


def _times_passed(samples: Samples, heard: Floats, places: Places) -> Floats:
    """Return when the aircraft passed each picture's place. A ground station's log dates it by the position before."""
    track = samples.x + 1j * samples.y
    candidates = samples.nearest(heard[:, None] + np.arange(0, _LATEST_PICTURE_SECONDS, _STEP_SECONDS))
    metres = np.abs(track[candidates] - places[:, None])
    passed = samples.time[candidates[np.arange(len(heard)), metres.argmin(axis=1)]]
    return np.where(metres[:, 0] - metres.min(axis=1) > _NOTED_METRES, passed, heard)


def _in_a_gap(samples: Samples, times: Floats) -> Flags:
    is_gap = np.diff(samples.time, prepend=samples.time[0], append=samples.time[-1]) > GAP_SECONDS
    return is_gap[np.searchsorted(samples.time, times)]


def _pictures(series: Series, samples: Samples, frame: LocalFrame) -> Pictures | None:
    if not series.has_camera:
        return None
    table = np.delete(np.array(_picture_rows(series), float).reshape(-1, 7), 1, axis=1)
    placed = _has_fix(frame, table[:, 2], table[:, 3])
    columns = [np.interp(table[:, 0], samples.time, column) for column in (samples.x, samples.y, samples.height)]
    for column, own in zip(columns, _local(frame, table[placed, 2:]), strict=True):
        column[placed] = np.where(np.isnan(own), column[placed], own)
    numbers = table[:, 1].astype(np.int64)
    if series.system is not None and not series.triggers:
        _notice_skipped(numbers)
    if len(np.unique(numbers)) < len(numbers):
        wording = "its pictures' numbers start again or repeat, so they are numbered in the order taken"
        notice(Fault("pictures_renumbered", wording))
        numbers = np.arange(1, len(numbers) + 1)
    time = table[:, 0] if series.system is None else _times_passed(samples, table[:, 0], columns[0] + 1j * columns[1])
    # Within a gap, the track cannot lend its place to a picture that has none.
    is_kept = placed.copy()
    is_kept[~placed] = ~_in_a_gap(samples, table[~placed, 0])
    return Pictures(numbers[is_kept], time[is_kept], *(column[is_kept] for column in columns))


def _attitude(series: Series, time: Floats) -> Attitude | None:
    logged = _in_order(series.attitudes, 4)
    if not len(logged):
        return None
    roll, pitch, heading = (np.interp(time, logged[:, 0], np.unwrap(logged[:, k])) for k in (1, 2, 3))
    return Attitude(math.pi / 2 - heading, -roll, pitch)


def _spans_the_last_flight(readings: Floats, samples: Samples) -> bool:
    """Tell whether the times of some readings reach from about the start of the last movement to about its end."""
    speeds = np.hypot(np.diff(samples.x), np.diff(samples.y)) / np.diff(samples.time)
    runs = runs_of(speeds > LEAST_FLYING_SPEED)
    if not runs:
        return True
    start, end = samples.time[list(runs[-1])]
    return bool(readings[0] < start + LONG_SILENCE_SECONDS and readings[-1] > end - LONG_SILENCE_SECONDS)


def _battery(series: Series, samples: Samples) -> Floats | None:
    logged = _in_order(series.battery, 2)
    logged = logged[(logged[:, 1] >= 0) & (logged[:, 1] <= 1)]
    # One that never changes is not measured.
    if not len(logged) or not np.ptp(logged[:, 1]):
        return None
    if not _spans_the_last_flight(logged[:, 0], samples):
        # Its nearest reading would stand for the rest, and promise too long an endurance.
        notice(Fault("battery_not_recorded", "holds the battery for only a part of the flight, so it is not measured"))
        return None
    return np.interp(samples.time, logged[:, 0], logged[:, 1])


def _boresight(series: Series, time: Floats) -> tuple[Floats, ...]:
    """Return the camera's direction at each time, east, north and up, in both readings of the mount's angles.

    A gimbal reports its angles from the horizon, and a servo mount from the airframe. Logs do not say which.
    """
    mount = np.delete(_in_order(series.mount, 6), 1, axis=1)
    attitudes = _in_order(series.attitudes, 4)
    if not len(mount) or not len(attitudes):
        return ()
    roll, pitch, yaw = (np.interp(mount[:, 0], attitudes[:, 0], np.unwrap(attitudes[:, k])) for k in (1, 2, 3))
    is_from_north = mount[:, 4] != 0
    pan = np.where(is_from_north, mount[:, 3] - yaw, mount[:, 3])
    level = Rotation.from_euler("ZY", np.column_stack([yaw + pan, mount[:, 2]]))
    airframe = Rotation.from_euler("ZYX", np.column_stack([yaw, pitch, roll]))
    # Straight down, ArduPilot's angles cannot tell roll from yaw and give 0, though the mount still levels the camera.
    mount_roll = np.where(np.abs(mount[:, 2] + math.pi / 2) < _GIMBAL_LOCK, -roll, mount[:, 1])
    carried = airframe * Rotation.from_euler("ZXY", np.column_stack([pan, mount_roll, mount[:, 2]]))
    nearest = np.rint(np.interp(time, mount[:, 0], np.arange(len(mount)))).astype(np.int64)
    is_stale = np.abs(mount[nearest, 0] - time) >= 1.0
    readings = []
    for rotation in (level, carried):
        north, east, down = rotation.apply([1.0, 0, 0])[nearest].T
        boresight = np.column_stack([east, north, -down])
        boresight[is_stale] = math.nan
        readings.append(boresight)
    return tuple(readings)


def _aim_heights(x: Floats, y: Floats, aimed: Sequence[Target]) -> Floats:
    nearest = (min(aimed, key=lambda t: math.dist((t.x, t.y), at), default=None) for at in zip(x, y, strict=True))
    return np.array([target.height if target else 0.0 for target in nearest])


def _commanded_boresight(
    series: Series, samples: Samples, frame: LocalFrame, aimed: Sequence[Target]
) -> tuple[Floats, ...]:
    """Return the camera's direction where only its region of interest is logged. With none, it looks up."""
    aims = _in_order(series.aims, 4)
    if not aims[:, 1].any():
        return ()
    x, y = frame.to_local_unchecked(aims[:, 2], aims[:, 3])
    current = np.searchsorted(aims[:, 0], samples.time, "right") - 1
    sight = np.column_stack(
        [x[current] - samples.x, y[current] - samples.y, _aim_heights(x, y, aimed)[current] - samples.height]
    )
    sight[(current < 0) | (aims[current, 1] == 0)] = 0, 0, 1
    return (sight / np.maximum(np.linalg.norm(sight, axis=1, keepdims=True), 1e-9),)


def _trigger_times(series: Series) -> Floats | None:
    if not (series.answering and series.triggers):
        return None
    return np.array([row[0] for row in series.triggers])


def recording_of(series: Series, frame: LocalFrame, source: str, aimed: Sequence[Target]) -> Recording:
    """Return the recording of a series of one camera.

    Where a log gives only the place that the camera was aimed at, the nearest of `aimed` gives its height.
    """
    samples = samples_of(series, frame)
    if samples is None:
        raise InputError(NO_POSITIONS)
    logged = _boresight(series, samples.time)
    return Recording(
        source=source,
        samples=samples,
        pictures=_pictures(series, samples, frame),
        boresight=logged or _commanded_boresight(series, samples, frame, aimed),
        is_only_commanded=not logged,
        attitude=_attitude(series, samples.time),
        battery=_battery(series, samples),
        triggers=_trigger_times(series),
    )
