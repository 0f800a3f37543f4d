"""Judges from a flown track alone whether a target was in view for its dwell."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..compute.arrays import Flags, Floats
from ..geometry.sight import azimuth_depth, tilt_depth
from ..values.mission_parts import Target
from .recording import GAP_SECONDS, Samples

# Rolling in and out rounds off the ends of a loop's turn, though not of a circuit round the target.
_LOOP_SLACK = 0.05
_ORBIT_SLACK = 0.01
_TIME_SLACK = 0.01


@dataclass(frozen=True)
class Verdict:
    """Whether a track imaged a target, with the loops and seconds of its best pass.

    `tilt` and `azimuth` say whether that limit alone would have let the target be imaged.
    """

    imaged: bool
    tilt: bool
    azimuth: bool
    loops: float
    seconds: float
    hidden: bool = False  # only the ground kept it from being imaged
    out_of_frame: bool = False  # it was in view, but the camera's frame held it too little
    exceeded_range: float | None = None  # its greatest range, if it would have met its tilt but for that


def _loops_in_frame(samples: Samples, angle: Floats, in_frame: Flags) -> float:
    """Return the loops' worth of time that a pass turned with its target in the frame."""
    turns = np.diff(angle)
    # Only the way round that the pass mostly goes.
    turns = np.maximum(turns * np.sign(angle.argmax() - angle.argmin()), 0.0)
    slowness = np.diff(samples.time) / np.maximum(np.hypot(np.diff(samples.x), np.diff(samples.y)), 1e-9)
    seconds = turns * slowness
    if not seconds.any():
        return 0.0
    return float(turns.sum() / math.tau * seconds[in_frame[1:]].sum() / seconds.sum())


def _is_enough_in_frame(target: Target, loops: float, seconds: float) -> bool:
    if not target.dwells:
        return True
    has_share = loops >= target.least_share * max(target.loops, 1) - _LOOP_SLACK
    return has_share and seconds >= target.dwell_time * (1 - _TIME_SLACK)


def _best_pass(
    target: Target, samples: Samples, in_view: Flags, in_frame: Flags | None = None
) -> tuple[bool, float, float]:
    """Return whether one unbroken pass is enough, with the best pass's loops and seconds.

    With `in_frame`, only what was flown with the target in the frame counts, and a dwell needs its share of that.
    """
    is_orbit = target.view == "full"
    needed = max(target.loops, 1) - (_ORBIT_SLACK if is_orbit else _LOOP_SLACK)
    passes = [(False, 0.0, 0.0)]
    for first, last in np.flatnonzero(np.diff(in_view, prepend=False, append=False)).reshape(-1, 2).tolist():
        part = slice(first, last)
        angle = np.arctan2(samples.y[part] - target.y, samples.x[part] - target.x) if is_orbit else samples.course[part]
        loops = float(np.ptp(np.unwrap(angle))) / math.tau
        seconds = float(np.ptp(samples.time[part]))
        enough = not target.dwells or (loops >= needed and seconds >= target.dwell_time * (1 - _TIME_SLACK))
        if in_frame is not None:
            loops = min(loops, _loops_in_frame(samples.part(part), np.unwrap(angle), in_frame[part]))
            seconds = float(np.diff(samples.time[part])[in_frame[part][1:]].sum())
            enough = enough and _is_enough_in_frame(target, loops, seconds) and bool(in_frame[part].any())
        passes.append((enough, loops, seconds))
    return max(passes)


def judge(
    target: Target,
    samples: Samples,
    allowance: float = 0.0,
    is_hidden: Flags | None = None,
    in_frame: Flags | None = None,
) -> Verdict:
    """Judge whether a track imaged a target.

    With an `allowance`, a place counts only that far inside the region.
    """
    unbroken = np.diff(samples.time, prepend=samples.time[:1]) <= GAP_SECONDS
    in_tilt = unbroken & (tilt_depth(target, samples.x, samples.y, samples.height) >= allowance)
    in_azimuth = unbroken & (azimuth_depth(target, samples.x, samples.y) >= allowance)
    in_view = in_tilt & in_azimuth
    imaged, loops, seconds = _best_pass(target, samples, in_view)
    if imaged and is_hidden is not None and is_hidden.any():
        in_view &= ~is_hidden
        imaged, loops, seconds = _best_pass(target, samples, in_view)
        if not imaged:
            return Verdict(False, True, True, loops, seconds, hidden=True)
    if imaged and in_frame is not None:
        imaged, loops, seconds = _best_pass(target, samples, in_view, in_frame)
        return Verdict(imaged, True, True, loops, seconds, out_of_frame=not imaged)
    tilt_met = imaged or _best_pass(target, samples, in_tilt)[0]
    azimuth_met = imaged or not target.azimuth or _best_pass(target, samples, in_azimuth)[0]
    exceeded_range = None
    if target.max_range and not tilt_met:
        depth = tilt_depth(replace(target, max_range=None), samples.x, samples.y, samples.height)
        if _best_pass(target, samples, unbroken & (depth >= allowance))[0]:
            exceeded_range = target.max_range
    return Verdict(imaged, tilt_met, azimuth_met, loops, seconds, exceeded_range=exceeded_range)
