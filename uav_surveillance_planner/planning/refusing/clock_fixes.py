"""The changes that give a mission's clock more room, in the form that its file has them."""

import math
from collections.abc import Sequence

from ...faults import Change, Fault, Subject
from ...faults.phrases import phrase, strung
from ...values.clock import Window, checked_windows, moment_at, seconds_text, stays_open
from ...values.errors import InfeasibleError, SeparationError
from ...values.mission import Mission
from ...values.mission_parts import Target
from .advice import Fix, and_more, offering, setting

_LISTED = 5
_HALF_A_DAY_SECONDS = 43_200
# A search with another seed or less time finds slightly other flights.
_ROOM_SECONDS = 5.0
_ROOM_SHARE = 0.02


class ClockError(InfeasibleError):
    """No flights were found that keep a mission's windows and `land_by`.

    Attributes:
        fixes: the changes that together give the flights that were found the time that they lack.
        alternatives: other ways out, each as ever greater changes. They are offered only once they are seen to plan.
    """

    fixes: Sequence[Fix] = ()
    alternatives: Sequence[Sequence[Fix]] = ()


class CrowdedClockError(ClockError, SeparationError):
    """Each flight could keep the clock, but not while they keep apart. Fewer aircraft may do better."""


def clock_error(
    causes: Sequence[Fault], fixes: Sequence[Fix], alternatives: Sequence[Sequence[Fix]], *, is_crowded: bool = False
) -> ClockError:
    """Return the refusal with some causes, of which the last offers the fixes."""
    unlisted = [each.name for cause in causes[_LISTED:] for each in cause.subjects[:1]]
    *firsts, last = [*causes[:_LISTED], and_more(unlisted)] if unlisted else causes
    faults = [*firsts, offering(last, [together(fixes)])]
    kind = CrowdedClockError if is_crowded else ClockError
    error = kind(faults[0] if not firsts else "\n".join(faults), refusals=faults if firsts else ())
    error.targets = tuple(dict.fromkeys(each.name for cause in causes for each in cause.subjects))
    error.fixes = fixes
    error.alternatives = alternatives
    return error


def room_for(aloft: float) -> float:
    """Return the seconds to allow beyond what a visit needs, if it is so many seconds into its flight."""
    return _ROOM_SECONDS + _ROOM_SHARE * aloft


def _as_typed(mission: Mission, times: Sequence[float]) -> list[str | float]:
    """Return some times as seconds, or with a `start_time` as clock times. All have dates if one needs its own."""
    zero = mission.start_time
    if zero is None or zero.microsecond or any(time != round(time) for time in times):
        return [round(time) if time == round(time) else time for time in times]
    if all(moment_at(zero, time).date() == zero.date() and time > -_HALF_A_DAY_SECONDS for time in times):
        return [seconds_text(zero, time) for time in times]
    return [f"{moment_at(zero, time):%Y-%m-%d %H:%M:%S}" for time in times]


def _window_as_typed(mission: Mission, window: Window) -> list[str | float | None]:
    return [*_as_typed(mission, window[:1]), None] if stays_open(window) else [*_as_typed(mission, window)]


def _in_yaml(value: object) -> str:
    if isinstance(value, list):
        return "[" + ", ".join(map(_in_yaml, value)) + "]"
    return "null" if value is None else f'"{value}"' if isinstance(value, str) else str(value)


def wider_windows(mission: Mission, target: Target, spans: Sequence[Window]) -> Fix:
    """Return the fix that widens a target's windows so that they hold some spans of time."""
    whole = [(math.floor(first), math.ceil(last)) for first, last in spans]
    windows = [_window_as_typed(mission, window) for window in checked_windows([*target.windows, *whole])]
    value = windows if len(windows) > 1 else windows[0]
    words = phrase("{key.window}: {value} for '{name}'", value=_in_yaml(value), name=target.name)
    return Fix(words, [Change(("window",), value, Subject("target", target.name))])


def later_landing(mission: Mission, seconds: float) -> Fix:
    (value,) = _as_typed(mission, [math.ceil(seconds)])
    return Fix(phrase("{key.land_by}: {value}", value=_in_yaml(value)), [Change(("land_by",), value)])


def smaller_margins(mission: Mission) -> list[Fix]:
    """Return fixes that halve the `time_margin`, and that do without it."""
    margins = dict.fromkeys([math.floor(50 * mission.time_margin) / 100, 0]) if mission.time_margin else {}
    return [setting(("time_margin",), margin) for margin in margins]


def together(fixes: Sequence[Fix]) -> Fix:
    """Return the one fix that makes the changes of several. Of two that change the same keys, the later counts."""
    kept = list({tuple((change.subject, change.path) for change in fix.changes): fix for fix in fixes}.values())
    words = [fix.words for fix in kept[:_LISTED]]
    if len(kept) > _LISTED:
        words.append(phrase("{count} more changes", count=len(kept) - _LISTED))
    return Fix(strung(words, " and "), [change for fix in kept for change in fix.changes])
