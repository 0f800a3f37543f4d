"""The windows that no flight could keep, whatever else it did. They are refused before any search."""

import math
from typing import NamedTuple

from ...faults import Fault, Figure, Subject
from ...faults.phrases import phrase
from ...geometry.measures.clock import window_text
from ...geometry.sight import longest_range
from ...geometry.timing import ground_radius, lap_time
from ...values.clock import Window
from ...values.mission import Mission
from ...values.mission_parts import Target
from .advice import Fix
from .clock_fixes import clock_error, room_for, smaller_margins, wider_windows

_ROUNDING_SECONDS = 0.01


class _Soonest(NamedTuple):
    """Lower bounds on the seconds aloft at which a visit begins, and on how long it lasts."""

    begins: float
    lasts: float


class UnfitWindow(NamedTuple):
    """Why a target fits none of its windows, and the fix that widens its last."""

    cause: Fault
    fix: Fix


def _soonest(own: Mission, target: Target) -> _Soonest:
    """Return what one aircraft needs if it flies straight, with all the wind behind it, and turns its tightest."""
    start = own.start
    # Where a line or an area is first seen depends on how it is cut up.
    metres = 0.0 if target.extent else math.hypot(target.x - start.x, target.y - start.y) - longest_range(own, target)
    lasts = target.dwell_time or target.loops * lap_time(own, ground_radius(own))
    return _Soonest(max(metres, 0.0) / (own.vehicle.speed + own.wind.speed), lasts)


def _earliest_end(mission: Mission, soonest: _Soonest, opens: float) -> float:
    """Return the time until which a window has to stay open, with the margin."""
    margin = mission.time_margin
    launch = max(opens - (1 - margin) * soonest.begins, 0.0)
    return launch + (1 + margin) * (soonest.begins + soonest.lasts)


def _cause(mission: Mission, target: Target, soonest: _Soonest, window: Window) -> Fault:
    opens, closes = window
    end = _earliest_end(mission, soonest, opens)
    reason = phrase("it cannot be imaged by then, even by a flight straight to it")
    if opens >= (1 - mission.time_margin) * soonest.begins:
        reason = phrase("its visit needs at least {needed:.0f}", needed=Figure(math.ceil(end - opens), "s"))
    return Fault(
        "window_too_short",
        "target '{name}' does not fit its {key.window}, {window}: {reason}{with_margin}. "
        "The window must be at least {wider:.0f} wider",
        subjects=[Subject("target", target.name)],
        name=target.name,
        window=window_text(mission, window),
        reason=reason,
        with_margin=phrase(", with the {key.time_margin}") if mission.time_margin else "",
        wider=Figure(math.ceil(end - closes), "s"),
    )


def unfit_window(mission: Mission, target: Target) -> UnfitWindow | None:
    """Return why no aircraft could visit a target in any of its windows, or None if one might."""
    aircraft = [name for name in mission.aircraft_names if target.is_open_to(name)]
    if not (target.windows and aircraft):
        return None
    soonests = [_soonest(mission.flown_by(name, [target]), target) for name in aircraft]
    lack, soonest, window = min(
        (_earliest_end(mission, soonest, window[0]) - window[1], soonest, window)
        for soonest in soonests
        for window in target.windows
    )
    if lack <= _ROUNDING_SECONDS:
        return None
    closing = window[1] + lack + room_for(sum(soonest))
    return UnfitWindow(_cause(mission, target, soonest, window), wider_windows(mission, target, [(window[0], closing)]))


def check_windows(mission: Mission) -> None:
    """Raise if a required target plainly fits none of its windows."""
    required = [target for target in mission.targets if target.priority is None]
    if unfit := list(filter(None, (unfit_window(mission, target) for target in required))):
        raise clock_error([each.cause for each in unfit], [each.fix for each in unfit], [smaller_margins(mission)])
