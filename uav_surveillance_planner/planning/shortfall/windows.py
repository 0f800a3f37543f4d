"""The refusal of flights that miss the clock: which windows conflict, and how much wider they must be."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...faults import Fault, Figure, Key
from ...faults.parts import subjects_of
from ...faults.phrases import phrase
from ...geometry.measures.clock import WindowedVisit, landing_room, time_text, waits_of, window_text, windowed_visits
from ...values.clock import Window
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan, flight_in
from ..refusing.advice import Fix, setting
from ..refusing.clock_fixes import (
    ClockError,
    clock_error,
    later_landing,
    room_for,
    smaller_margins,
    together,
    wider_windows,
)
from ..refusing.limits import longer_limit, path_of_limit
from .room import endurance_for, with_room

_ROUNDING_SECONDS = 1e-3
# A visit that begins this soon after its opening has waited for it.
_AT_ITS_OPENING_SECONDS = 0.5


class _Delay(NamedTuple):
    """What holds a flight up, in words, and the visit whose opening does so, if one does."""

    words: str
    awaited: WindowedVisit | None = None

    @property
    def names(self) -> list[str]:
        return [self.awaited.visit.target] if self.awaited else []


class _Conflict(NamedTuple):
    """One thing that the flights miss, and the fix that allows it. It would also do to open `awaited` sooner."""

    cause: Fault
    fix: Fix
    seconds: float
    awaited: WindowedVisit | None = None


def _target_of(mission: Mission, visit: WindowedVisit) -> Target:
    return next(target for target in mission.targets if target.name == visit.visit.target)


def _awaited_by(part: Plan, aloft: float) -> WindowedVisit | None:
    """Return the last visit before some time aloft for whose opening a flight launched later, or circled."""
    waits = waits_of(part)
    awaited = None
    previous_ends = 0.0
    for each in windowed_visits(part):
        has_circled = any(previous_ends <= wait.begins < each.visit.begins for wait in waits)
        is_at_opening = abs(each.room_before) < _AT_ITS_OPENING_SECONDS and each.window[0] > 0
        if each.visit.begins < aloft and (has_circled or is_at_opening):
            awaited = each
        previous_ends = each.visit.ends
    return awaited


def _sortie_before(mission: Mission, parts: Sequence[Plan], part: Plan) -> Plan | None:
    """Return the sortie after whose turnaround a flight is launched at once."""
    launch = flight_in(part.route).launch_time
    for other in parts:
        ready = flight_in(other.route).touchdown_time + mission.turnaround
        if other.route.aircraft == part.route.aircraft and abs(launch - ready) < _AT_ITS_OPENING_SECONDS:
            return other
    return None


def _delay_of(mission: Mission, parts: Sequence[Plan], part: Plan, aloft: float) -> _Delay:
    """Return what keeps a flight from being sooner at some time aloft."""
    flight = flight_in(part.route)
    if awaited := _awaited_by(part, aloft):
        opens = time_text(mission, awaited.window[0])
        name = awaited.visit.target
        return _Delay(phrase("since '{name}' comes first and opens at {opens}", name=name, opens=opens), awaited)
    if before := _sortie_before(mission, parts, part):
        earlier = _delay_of(mission, parts, before, math.inf)
        if earlier.awaited:
            return _Delay(phrase("{earlier}, in an earlier sortie", earlier=earlier.words), earlier.awaited)
        return _Delay(phrase("since an earlier sortie and the {key.turnaround} come first"))
    if flight.takeoff and flight.launch_time > _AT_ITS_OPENING_SECONDS and mission.fleet:
        launch = time_text(mission, flight.launch_time)
        return _Delay(phrase("since it has to keep apart from other aircraft, and launches at {time}", time=launch))
    rivals = [each for each in windowed_visits(part) if each.visit.begins < aloft]
    when = time_text(mission, flight.launch_time)
    words = phrase("though it takes off at {time}" if flight.takeoff else "though it sets off at {time}", time=when)
    if rivals:
        rival = min(rivals, key=lambda each: each.room_after)
        closes = time_text(mission, rival.window[1])
        wording = "{takes_off}, since '{name}' comes first and closes at {closes}"
        words = phrase(wording, takes_off=words, name=rival.visit.target, closes=closes)
    return _Delay(words)


def _with_margin(mission: Mission) -> str:
    return phrase(" with the {key.time_margin}") if mission.time_margin else ""


def _span_of(each: WindowedVisit) -> Window:
    """Return the window that a visit would be in, with room for a slightly other flight."""
    opens, closes = each.window
    room = room_for(each.visit.ends)
    if each.room_before < -_ROUNDING_SECONDS:
        opens += each.room_before - room
    if each.room_after < -_ROUNDING_SECONDS:
        closes += room - each.room_after
    return opens, closes


def _missed_window(mission: Mission, parts: Sequence[Plan], part: Plan, each: WindowedVisit, fix: Fix) -> _Conflict:
    opens, closes = each.window
    if each.room_after > each.room_before:
        wording = "is there at {time}{with_margin}, and no room was found for a circle to wait on"
        if flight_in(part.route).laps > 1:
            wording = "is there at {time}{with_margin}, since all its laps are alike"
        time = time_text(mission, opens + each.room_before)
        delay = _Delay("")
    else:
        wording = "is done there at {time}{with_margin}, {delay}"
        time = time_text(mission, math.ceil(closes - each.room_after))
        delay = _delay_of(mission, parts, part, each.visit.begins)
        is_own_opening = each.room_before < _AT_ITS_OPENING_SECONDS and opens > 0
        if is_own_opening or delay.names == [each.visit.target]:
            delay = _Delay(phrase("though it begins there as the window opens"))
    seconds = -min(each.room_before, 0.0) - min(each.room_after, 0.0)
    cause = Fault(
        "window_missed",
        "no way was found to image '{name}' in its {key.window}, {window}: the best flight {how}. "
        "The window must be {wider:.0f} wider",
        subjects=subjects_of("target", dict.fromkeys([each.visit.target, *delay.names])),
        name=each.visit.target,
        window=window_text(mission, each.window),
        how=phrase(wording, time=time, with_margin=_with_margin(mission), delay=delay.words),
        wider=Figure(math.ceil(seconds), "s"),
    )
    return _Conflict(cause, fix, seconds, delay.awaited)


def _missed_windows(mission: Mission, parts: Sequence[Plan]) -> Iterator[_Conflict]:
    """Yield a conflict for each target that is missed, about its worst visit. Its fix allows all its visits."""
    missed: dict[str, list[tuple[Plan, WindowedVisit]]] = {}
    for part in parts:
        for each in windowed_visits(part):
            if each.room < -_ROUNDING_SECONDS:
                missed.setdefault(each.visit.target, []).append((part, each))
    for visits in missed.values():
        part, worst = min(visits, key=lambda pair: pair[1].room)
        fix = wider_windows(mission, _target_of(mission, worst), [_span_of(each) for _, each in visits])
        yield _missed_window(mission, parts, part, worst, fix)


def _late_landing(mission: Mission, parts: Sequence[Plan]) -> Iterator[_Conflict]:
    last = min(parts, key=lambda part: landing_room(part) or 0.0)
    seconds = -(landing_room(last) or 0.0)
    if mission.land_by is None or seconds <= _ROUNDING_SECONDS:
        return
    delay = _delay_of(mission, parts, last, math.inf)
    cause = Fault(
        "lands_too_late",
        "no way was found to keep {key.land_by}, {given}: the best flight lands at {time}{with_margin}, {delay}. "
        "That is {late:.0f} too late",
        subjects=subjects_of("target", delay.names),
        path=("land_by",),
        given=time_text(mission, mission.land_by),
        time=time_text(mission, math.ceil(mission.land_by + seconds)),
        with_margin=_with_margin(mission),
        delay=delay.words,
        late=Figure(math.ceil(seconds), "s"),
    )
    later = mission.land_by + seconds + room_for(flight_in(last.route).flight_time)
    yield _Conflict(cause, later_landing(mission, later), seconds, delay.awaited)


def _excess_and_needed(part: Plan, key: str) -> tuple[float, int]:
    """Return by how many seconds a flight is over one of its limits, and the limit that would do."""
    own = part.mission
    if key == "endurance":
        used = flight_in(part.route).endurance_used
        return used - own.usable_endurance, math.ceil(endurance_for(own, used))
    seconds = part.route.tour_time if key == "max_tour_time" else part.route.initial_time
    limit = getattr(own, key)
    return -math.inf if limit is None else seconds - limit, with_room(own, seconds)


def _circling_in_words(mission: Mission, part: Plan, awaited: WindowedVisit | None) -> str:
    """Say between which two windows a flight has to circle."""
    waited = Figure(sum(wait.seconds for wait in waits_of(part)), "s")
    if awaited is None or not waited.value:
        return ""
    opens = time_text(mission, awaited.window[0])
    wording = ". It circles for {waited:.0f}, since '{name}' opens at {opens}"
    words = phrase(wording, waited=waited, name=awaited.visit.target, opens=opens)
    earlier = [each for each in windowed_visits(part) if each.visit.begins < awaited.visit.begins]
    if not (earlier and flight_in(part.route).takeoff):
        return words
    first = min(earlier, key=lambda each: each.room_after)
    closes = time_text(mission, first.window[1])
    return phrase("{circles} and '{name}' closes at {closes}", circles=words, name=first.visit.target, closes=closes)


def _limits_passed(mission: Mission, parts: Sequence[Plan]) -> Iterator[_Conflict]:
    for key in ("endurance", "max_tour_time", "max_initial_time"):
        over = [(part, *_excess_and_needed(part, key)) for part in parts]
        over = [each for each in over if each[1] > 0]
        if not over:
            continue
        part, excess, _ = max(over, key=lambda each: each[1])
        needed = max(each[2] for each in over)
        awaited = _awaited_by(part, math.inf)
        cause = Fault(
            "clock_over_limit",
            "no way was found to keep the clock within the {limit}: the best flight is {excess:.0f} over{circling}",
            subjects=subjects_of("target", [awaited.visit.target] if awaited else []),
            path=path_of_limit(key),
            limit=Key(key),
            excess=Figure(math.ceil(excess), "s"),
            circling=_circling_in_words(mission, part, awaited),
        )
        fix = Fix(setting(path_of_limit(key), needed).words, longer_limit(mission, key, needed).changes)
        yield _Conflict(cause, fix, excess, awaited)


def _sooner_openings(mission: Mission, conflicts: Sequence[_Conflict]) -> list[Fix]:
    """Return the fix that opens sooner each window that holds a flight up, if one is behind every conflict."""
    fixes = []
    for conflict in sorted(conflicts, key=lambda each: each.seconds):
        if conflict.awaited is None:
            return []
        opens, closes = conflict.awaited.window
        sooner = max(opens - conflict.seconds - room_for(conflict.awaited.visit.ends), min(opens, 0.0))
        fixes.append(wider_windows(mission, _target_of(mission, conflict.awaited), [(sooner, min(closes, opens + 1))]))
    return [together(fixes)]


def clock_refusal(mission: Mission, parts: Sequence[Plan], *, is_crowded: bool = False) -> ClockError:
    """Return the refusal for the least late flights that were found, each with its launch time and its waits.

    At least one of them misses the clock, or keeps it only by going over a limit. It `is_crowded` if each
    could have kept the clock alone.
    """
    over_limits = list(_limits_passed(mission, parts))
    conflicts = [*_missed_windows(mission, parts), *_late_landing(mission, parts), *over_limits]
    alternatives = [_sooner_openings(mission, conflicts), smaller_margins(mission)]
    if over_limits and all(part.mission.launch for part in parts):
        # An aircraft may wait on the ground between two sorties.
        alternatives.append([setting(("max_sorties",), mission.max_sorties + 1)])
    return clock_error(
        [each.cause for each in conflicts], [each.fix for each in conflicts], alternatives, is_crowded=is_crowded
    )
