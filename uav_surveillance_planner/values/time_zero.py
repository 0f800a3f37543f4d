"""Moves a mission's time zero. A replan's is its own start, so its windows, `land_by` and `start_time` move with it."""

from dataclasses import replace

from . import limits
from .clock import moment_at
from .mission import Mission
from .mission_parts import Target

_FARTHEST = limits.SECONDS - 1


def _within_limits(seconds: float) -> float:
    return min(max(seconds, -_FARTHEST), _FARTHEST)


def _with_windows_moved(target: Target, seconds: float) -> Target:
    if not target.windows:
        return target
    windows = []
    for window in target.windows:
        opens, closes = (_within_limits(time - seconds) for time in window)
        # A window that is moved past the limit of all times may not be left empty.
        windows.append((opens, closes if closes > opens else opens + 1))
    return replace(target, windows=windows)


def with_time_zero_at(mission: Mission, seconds: float) -> Mission:
    """Return the same mission on a clock that reads 0 when its own reads `seconds`.

    Windows that have closed by then are kept, as negative times, and so is a `land_by` that has passed.
    """
    if not seconds:
        return mission
    return replace(
        mission,
        targets=[_with_windows_moved(target, seconds) for target in mission.targets],
        land_by=None if mission.land_by is None else _within_limits(mission.land_by - seconds),
        start_time=mission.start_time and moment_at(mission.start_time, seconds),
        elapsed=_within_limits(mission.elapsed + seconds),
    )


def time_zero_of(mission: Mission, on_clock_of: Mission) -> float:
    """Return a mission's time zero, as the clock of another version of that mission reads it."""
    if mission.start_time and on_clock_of.start_time:
        return mission.start_time.timestamp() - on_clock_of.start_time.timestamp()
    return mission.elapsed - on_clock_of.elapsed


def has_opened(target: Target) -> bool:
    """Tell whether a target could be imaged at some time up to time zero."""
    return not target.windows or target.windows[0][0] <= 0


def has_closed(target: Target) -> bool:
    """Tell whether a target's last window is over by time zero."""
    return bool(target.windows) and target.windows[-1][1] <= 0


def without_clock(mission: Mission) -> Mission:
    """Return a mission with no windows and no `land_by`, for judging where a track goes apart from when."""
    if not mission.has_clock:
        return mission
    return replace(mission, targets=[replace(target, windows=()) for target in mission.targets], land_by=None)
