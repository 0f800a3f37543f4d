"""The schedule of one flight: when to launch it, where it waits, and how late it is.

The search and the assembly both use it, the first on estimated times and the second on those of the track. Times
*aloft* count from lift-off. A real aircraft may be a share of them, the margin, early or late, so a window must hold
the visit's earliest beginning and its latest end.

Every lap of a flight is the same, with the same waits. So once the length of a lap is fixed, the windows of a visit's
later laps can be moved back onto its first, and the flight is scheduled as if it had one lap.
"""

import math

import numpy as np
from numba import from_dtype, types

from ...compute.arrays import Floats, Record, Records
from ...compute.jit import TABLE, inlined, inner, kernel, linked

# A visit that has windows. The visits of a flight's first lap are listed in the order flown.
TIMED_VISIT = np.dtype(
    [
        ("begins", "f8"),  # seconds aloft, if the flight never waits
        ("ends", "f8"),
        ("first_window", "i8"),  # its rows in a table of windows, which are sorted and do not overlap
        ("end_window", "i8"),
        ("position", "i8"),  # among all the flight's visits. A wait before position 0 is not flown again in later laps
        # The schedule sets these.
        ("window", "i8"),  # the row that its first lap is in
        ("opens", "f8"),  # between these two times its first lap puts every lap in a window
        ("closes", "f8"),
        ("has_later", "?"),  # whether a later window follows the one that `closes`
        ("wait", "f8"),  # the seconds of circling in the leg before it
        ("late", "f8"),  # the seconds by which it misses its windows, if the visits before it had been in time
    ],
    align=True,
)

SCHEDULE = np.dtype(
    [
        ("margin", "f8"),
        ("earliest_launch", "f8"),
        ("is_on_ground", "?"),  # otherwise it is "launched" at the earliest, and can only wait on circles
        ("land_by", "f8"),
        ("shortest_wait", "f8"),  # one circle
        ("tolerated_wait", "f8"),  # to save more waiting than this, the flight is put off to later windows
        ("initial_room", "f8"),  # in the air, up to this much waiting is moved from the laps to before the first visit
        ("laps", "i8"),
        ("lap", "f8"),  # the seconds of one closed lap, without waits
        ("flight", "f8"),  # the seconds from lift-off to touchdown, without waits
        # The schedule sets these.
        ("launch", "f8"),
        ("latest_launch", "f8"),  # for the same windows
        ("initial_wait", "f8"),  # before the first visit
        ("lap_wait", "f8"),  # between the visits of each lap
        ("closing_wait", "f8"),  # in the leg from one lap to the next
        ("added_to_lap", "f8"),  # what those two are meant to add up to
        ("waited", "f8"),  # in the whole flight
        ("late", "f8"),  # the visits' `late`, the seconds past `land_by`, and any that the laps overrun
    ],
    align=True,
)

OPENS = 0
CLOSES = 1
_ROUNDING = 1e-6
_MOST_LAUNCHES_TRIED = 12
_MOST_LAPS_TRIED = 40
# Each range of a lap's lengths that the windows allow is tried in so many steps, of at least so many seconds.
_STEPS_A_RANGE = 12
_FINEST_STEP = 0.5


@inlined
def _window_for(visit: Record, windows: Floats, earliest: float, latest: float) -> int:
    """Return the first window that a visit between two times is in, or could wait for. Failing that, its last."""
    for window in range(visit.first_window, visit.end_window - 1):
        wait = max(windows[window, OPENS] - earliest, 0.0)
        if latest + wait <= windows[window, CLOSES] + _ROUNDING / 2:
            return window
    return int(visit.end_window - 1)


@inner
def _choose_window(schedule: Record, visit: Record, windows: Floats, earliest: float, latest: float) -> None:
    """Give a visit between two times the first windows, one for each lap, that it is in or could wait for."""
    period = schedule.lap + schedule.added_to_lap
    wait = 0.0
    while True:
        visit.opens = -math.inf
        visit.closes = math.inf
        for lap in range(schedule.laps - 1, -1, -1):
            if_fast = lap * (1.0 - schedule.margin) * period
            if_slow = lap * (1.0 + schedule.margin) * period
            visit.window = _window_for(visit, windows, earliest + wait + if_fast, latest + wait + if_slow)
            visit.opens = max(visit.opens, windows[visit.window, OPENS] - if_fast)
            if windows[visit.window, CLOSES] - if_slow < visit.closes:
                visit.closes = windows[visit.window, CLOSES] - if_slow
                visit.has_later = visit.window + 1 < visit.end_window
        # To wait for one lap's window may put another lap past its own.
        if schedule.laps == 1 or visit.opens <= earliest + wait + _ROUNDING:
            return
        wait = visit.opens - earliest


@inner
def _choose_windows(schedule: Record, visits: Records, windows: Floats, launch: float) -> bool:
    """Give each visit the first windows that a launch at that time allows. Tell whether any has later ones."""
    has_later = False
    delay = launch
    for visit in visits:
        earliest = delay + (1.0 - schedule.margin) * visit.begins
        _choose_window(schedule, visit, windows, earliest, delay + (1.0 + schedule.margin) * visit.ends)
        delay += max(visit.opens - earliest, 0.0)
        has_later |= visit.has_later
    return has_later


@inner
def _choose_launch(schedule: Record, visits: Records) -> float:
    """Launch as late as saves waiting, but not so late that a window closes.

    An aircraft in the air cannot. Return the seconds for which it circles before its first visit instead.
    """
    fastest = 1.0 - schedule.margin
    slowest = 1.0 + schedule.margin
    earliest = schedule.earliest_launch
    without_waits = earliest
    latest = schedule.land_by - slowest * (schedule.flight + (schedule.laps - 1) * schedule.added_to_lap)
    for visit in visits:
        without_waits = max(without_waits, visit.opens - fastest * visit.begins)
        latest = min(latest, visit.closes - slowest * visit.ends)
    schedule.latest_launch = latest
    if schedule.is_on_ground:
        schedule.launch = max(min(without_waits, latest), earliest)
        return 0.0
    schedule.launch = earliest
    room = min((latest - earliest) / slowest, schedule.initial_room)
    if without_waits - earliest <= _ROUNDING or room < schedule.shortest_wait:
        return 0.0
    return float(min(max((without_waits - earliest) / fastest, schedule.shortest_wait), room))


@inner
def _fly_first_lap(schedule: Record, visits: Records, windows: Floats, early_wait: float) -> float:
    """Set each visit's wait and lateness, and the wait between laps. Return the delay at the lap's end.

    After a late visit the clock is put back, so that one delay counts once. That is the time warp of Nagata, Bräysy
    and Dullaert (2010).
    """
    fastest = 1.0 - schedule.margin
    slowest = 1.0 + schedule.margin
    schedule.initial_wait = early_wait
    schedule.lap_wait = 0.0
    delay = early_wait
    last_to_wait = 0
    # By how much the last wait could be longer, with the visits since then still in time.
    last_room = 0.0
    for index in range(len(visits)):
        visit = visits[index]
        while True:
            lack = (visit.opens - schedule.launch) / fastest - visit.begins - delay
            lengthens_last_wait = lack < schedule.shortest_wait and lack <= last_room
            wait = 0.0 if lack <= _ROUNDING else lack if lengthens_last_wait else max(lack, schedule.shortest_wait)
            earliest = schedule.launch + fastest * (visit.begins + delay + wait)
            latest = schedule.launch + slowest * (visit.ends + delay + wait)
            if latest <= visit.closes + _ROUNDING or not visit.has_later:
                break
            _choose_window(schedule, visit, windows, earliest, latest)
        visit.wait = 0.0
        if wait > 0.0 and not lengthens_last_wait:
            last_to_wait = index
            last_room = math.inf
        visits[last_to_wait].wait += wait
        if visits[last_to_wait].position == 0:
            schedule.initial_wait += wait
        else:
            schedule.lap_wait += wait
        last_room = max(min(last_room - wait, (visit.closes - latest) / slowest), 0.0)
        visit.late = latest - visit.closes if latest > visit.closes + _ROUNDING else 0.0
        delay += wait - visit.late / slowest
    rest = schedule.added_to_lap - schedule.lap_wait
    schedule.closing_wait = 0.0
    if rest <= _ROUNDING:
        return delay
    if rest < schedule.shortest_wait and rest <= last_room and schedule.lap_wait > 0.0:
        visits[last_to_wait].wait += rest
        schedule.lap_wait += rest
        return delay + rest
    schedule.closing_wait = max(rest, schedule.shortest_wait)
    return delay


@inner
def _fly(schedule: Record, visits: Records, windows: Floats, early_wait: float) -> None:
    """Fill in the waits and the lateness that follow from the schedule's launch."""
    delay = _fly_first_lap(schedule, visits, windows, early_wait)
    in_later_laps = (schedule.laps - 1) * (schedule.lap_wait + schedule.closing_wait)
    schedule.waited = schedule.initial_wait + schedule.lap_wait + in_later_laps
    touchdown = schedule.launch + (1.0 + schedule.margin) * (schedule.flight + delay + in_later_laps)
    overrun = in_later_laps - (schedule.laps - 1) * schedule.added_to_lap
    schedule.late = touchdown - schedule.land_by if touchdown > schedule.land_by + _ROUNDING else 0.0
    schedule.late += overrun if overrun > schedule.laps * _ROUNDING else 0.0
    for visit in visits:
        schedule.late += visit.late


@inner
def _launch_for_whole_circles(schedule: Record, visits: Records) -> float:
    """Return the earlier launch that lengthens the first wait to one circle, or by a rest of a lap that is less."""
    rest = schedule.added_to_lap - schedule.lap_wait
    fastest = 1.0 - schedule.margin
    earliest = schedule.earliest_launch
    for visit in visits:
        opening = visit.opens - fastest * visit.begins
        if visit.wait > 0.0:
            wait = visit.wait + rest if 0.0 < rest < schedule.shortest_wait else schedule.shortest_wait
            return float(min(max(earliest, opening - fastest * wait), schedule.launch))
        earliest = max(earliest, opening)
    return float(schedule.launch)


@inner
def _fly_in_windows_from(schedule: Record, visits: Records, windows: Floats, soonest: float) -> bool:
    """Fill in the best schedule for the first windows that a launch at `soonest` allows. Tell if there are more."""
    has_later_windows = _choose_windows(schedule, visits, windows, soonest)
    _fly(schedule, visits, windows, _choose_launch(schedule, visits))
    if not (schedule.is_on_ground and schedule.waited > 0.0 and (schedule.late > 0.0 or has_later_windows)):
        return has_later_windows
    usual = schedule.launch
    as_usual = (schedule.late, schedule.waited)
    _choose_windows(schedule, visits, windows, soonest)
    for launch in (_launch_for_whole_circles(schedule, visits), usual):
        schedule.launch = launch
        _choose_windows(schedule, visits, windows, soonest)
        _fly(schedule, visits, windows, 0.0)
        if launch == usual or (schedule.late, schedule.waited) < as_usual:
            break
    return has_later_windows


@inner
def _fly_from_best_launch(schedule: Record, visits: Records, windows: Floats) -> None:
    """With several windows to a visit, try ever later launches, as Belhaiza, Hansen and Laporte (2014) do."""
    launch = schedule.earliest_launch
    best_launch = launch
    last_tried = launch
    least = (math.inf, math.inf)
    for _ in range(_MOST_LAUNCHES_TRIED):
        has_later_windows = _fly_in_windows_from(schedule, visits, windows, launch)
        last_tried = launch
        if (schedule.late, schedule.waited) < least:
            least = (schedule.late, schedule.waited)
            best_launch = launch
        is_good = schedule.late == 0.0 and schedule.waited <= schedule.tolerated_wait
        if is_good or not (has_later_windows and schedule.is_on_ground) or schedule.latest_launch < launch:
            break
        launch = max(schedule.latest_launch, launch) + 1.0
    if last_tried != best_launch:
        _fly_in_windows_from(schedule, visits, windows, best_launch)


@inner
def _next_range(schedule: Record, visit: Record, windows: Floats, laps_apart: int, added: float) -> tuple[float, float]:
    """Return the next range of seconds that can be added to a lap, so that two laps of a visit are both in windows."""
    fastest = 1.0 - schedule.margin
    slowest = 1.0 + schedule.margin
    span = slowest * visit.ends - fastest * visit.begins
    best = (math.inf, math.inf)
    for first in range(visit.first_window, visit.end_window):
        for second in range(first, visit.end_window):
            least = (windows[second, OPENS] - windows[first, CLOSES] + span) / (fastest * laps_apart) - schedule.lap
            most = (windows[second, CLOSES] - windows[first, OPENS] - span) / (slowest * laps_apart) - schedule.lap
            least = max(least, 0.0)
            if most >= max(least, added) and least < best[0]:
                best = (least, most)
    return best


@inner
def _next_added_to_lap(schedule: Record, visits: Records, windows: Floats, added: float) -> tuple[float, float]:
    """Return the least seconds, from some on, that each visit lets a lap be longer by, and the step to the next."""
    while True:
        before = added
        narrowest = math.inf
        for visit in visits:
            for laps_apart in (1, schedule.laps - 1):
                least, most = _next_range(schedule, visit, windows, laps_apart, added)
                if least == math.inf:
                    return math.inf, math.inf
                added = max(added, least)
                narrowest = min(narrowest, most - least)
        if added == before:
            return added, max(narrowest / _STEPS_A_RANGE, _FINEST_STEP)


@inner
def _lengthen_laps(schedule: Record, visits: Records, windows: Floats) -> None:
    """Try ever longer laps, until the flight is in time. Failing that, keep the length with which it is least late."""
    least = (schedule.late, schedule.waited)
    best = 0.0
    added = schedule.shortest_wait
    for _ in range(_MOST_LAPS_TRIED):
        added, step = _next_added_to_lap(schedule, visits, windows, added)
        if added == math.inf:
            break
        schedule.added_to_lap = added
        _fly_from_best_launch(schedule, visits, windows)
        if schedule.late == 0.0:
            return
        if (schedule.late, schedule.waited) < least:
            least = (schedule.late, schedule.waited)
            best = added
        # Where the waits within a lap are a little longer than was meant, just that length is likely to do.
        overrun = schedule.lap_wait - added
        added += max(overrun, step / 4) if 0.0 < overrun < step else step
    schedule.added_to_lap = best
    _fly_from_best_launch(schedule, visits, windows)


_TYPES = from_dtype(SCHEDULE), from_dtype(TIMED_VISIT)[::1], TABLE


@linked(types.void(*_TYPES), "clock")
def make_schedule(schedule: Record, visits: Records, windows: Floats) -> None:
    """Fill in the schedule that is least late, and then waits least in the air."""
    schedule.added_to_lap = 0.0
    _fly_from_best_launch(schedule, visits, windows)
    if schedule.laps == 1 or schedule.late == 0.0 or len(visits) == 0:
        return
    has_a_choice = not schedule.is_on_ground and schedule.lap_wait > 0.0
    for visit in visits:
        has_a_choice |= visit.end_window - visit.first_window > 1
    if has_a_choice:
        _lengthen_laps(schedule, visits, windows)


@kernel(*_TYPES, feature="clock")
def fill_schedule(schedule: Record, visits: Records, windows: Floats) -> None:
    """Do the work of `make_schedule`, for a caller in Python."""
    make_schedule(schedule, visits, windows)
